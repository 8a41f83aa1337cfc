//! The I2C controller's times, in cycles. NXP UM10204 rev. 7, tables 10 and 11.

use eyebox_input::Refusal;
use eyebox_panels::Bus;

const STANDARD_MODE_KHZ: u32 = 100;
/// The slowest fall of either line.
const FALL_NS: u64 = 300;
/// The slowest rise, which lengthens each period because the controller waits for it.
const RISE_NS: u64 = 1000;
/// Inputs ignore spikes up to this long.
const SPIKE_NS: u64 = 50;
/// With fewer, SDA cannot be placed between SCL's fall and the time at which it must be valid.
const MIN_CYCLES_PER_BIT: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct I2cTiming {
    /// How many samples must agree before an input changes.
    pub filter_samples: u32,
    /// From pulling SCL low to moving SDA.
    pub hold_cycles: u32,
    /// SCL low. Also the wait after a START or a STOP.
    pub low_cycles: u32,
    /// SCL high, counted from when the controller sees it.
    pub high_cycles: u32,
}

impl I2cTiming {
    pub fn new(bus: &Bus, clock_hz: u32) -> Result<Self, Refusal> {
        let needed_hz = bus.khz * 1000 * MIN_CYCLES_PER_BIT;
        if clock_hz < needed_hz {
            return Err(Refusal::new(
                format!("I2C at {} kHz needs a control clock of {needed_hz} Hz; this one has {clock_hz}", bus.khz),
                format!("use a faster clock, or --set i2c-khz={}", clock_hz / 1000 / MIN_CYCLES_PER_BIT),
            ));
        }
        let at_least = |ns: u64| (ns * u64::from(clock_hz)).div_ceil(1_000_000_000) as u32;
        let at_most = |ns: u64| (ns * u64::from(clock_hz) / 1_000_000_000) as u32;
        // The high time is also the set-up time of a repeated START, which is the longer of the two.
        let (low_ns, high_ns) = if bus.khz <= STANDARD_MODE_KHZ { (4700, 4700) } else { (1300, 600) };

        // A target that stretches lets go between two samples, which can shorten that period by a cycle.
        let asked_period = clock_hz.div_ceil(bus.khz * 1000) + 1;
        let period = asked_period.min(at_most(1_000_000 / u64::from(bus.min_khz) - RISE_NS));
        let low_cycles = (period / 2).max(at_least(low_ns + FALL_NS));
        let line_high_cycles = period.saturating_sub(low_cycles).max(at_least(high_ns) + 1);

        let filter_samples = at_most(SPIKE_NS) + 2;
        // The first sample, those of the filter, its output, and the controller's change of state.
        let latency_cycles = filter_samples + 3;
        let high_cycles = line_high_cycles.saturating_sub(latency_cycles).max(1);
        Ok(Self { filter_samples, hold_cycles: at_least(FALL_NS), low_cycles, high_cycles })
    }
}
