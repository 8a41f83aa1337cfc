//! The temperature register. "Temperature Detection" in each datasheet.

use crate::SECOND;
use crate::registers::Registers;

/// The datasheets say "a few seconds".
pub(crate) const SETTLING_PS: u64 = 5 * SECOND / 2;
const FRAMES_PER_UPDATE: u64 = 4;
/// Added to the reading in turn, modulo 256, until it has settled.
const WILD_ERRORS: [u8; 5] = [97, 131, 64, 180, 113];

#[derive(Debug)]
pub(crate) struct Thermometer {
    pub celsius: f64,
    started_ps: u64,
    next_update_clock: u64,
    updates: usize,
}

impl Thermometer {
    /// A sensor that leaves reset at this time and PCLK cycle.
    pub fn new(celsius: f64, time_ps: u64, clocks: u64) -> Self {
        Self { celsius, started_ps: time_ps, next_update_clock: clocks, updates: 0 }
    }

    pub fn advance(&mut self, time_ps: u64, clocks: u64, registers: &mut Registers) {
        let Some(sensor) = registers.sheet.temperature.filter(|_| clocks >= self.next_update_clock) else { return };
        let interval = FRAMES_PER_UPDATE * registers.frame_clocks();
        self.next_update_clock = clocks + interval - (clocks - self.next_update_clock) % interval;
        self.updates = (self.updates + 1) % WILD_ERRORS.len();
        let settled = time_ps.saturating_sub(self.started_ps) >= SETTLING_PS;
        let reading = ((self.celsius - sensor.offset_c) / sensor.slope).round() as u8;
        registers.set(sensor.register, reading.wrapping_add(if settled { 0 } else { WILD_ERRORS[self.updates] }));
    }
}
