//! The firmware's sense of time.

use std::time::Duration;

use eyebox_firmware::isa::TICK;
use rust_hdl::prelude::*;

use crate::step::Parts;

/// Enough for a tick at 100 MHz.
const COUNT_BITS: usize = 17;

/// Long enough for a signal to cross to the slowest video clock and back.
const BEAT: Duration = Duration::from_micros(20);

/// A free-running timer whose period is at least [`TICK`].
#[derive(LogicBlock, Parts)]
pub(super) struct Ticker {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe that clears `elapsed`.
    pub clear: Signal<In, Bit>,
    /// One-cycle strobes, at least [`BEAT`] and less than four times that apart.
    pub beat: Signal<Out, Bit>,
    /// There has been a tick since `clear`.
    pub elapsed: Signal<Out, Bit>,
    /// There has been a tick. Block RAM can read as zero just after configuration, so the soft core waits for this.
    pub started: Signal<Out, Bit>,
    last: Constant<Bits<COUNT_BITS>>,
    mask: Constant<Bits<COUNT_BITS>>,
    beat_mask: Constant<Bits<COUNT_BITS>>,
    tick: Signal<Local, Bit>,
    count: DFF<Bits<COUNT_BITS>>,
    has_elapsed: DFF<Bit>,
    has_started: DFF<Bit>,
}

impl Ticker {
    pub fn new(clock_hz: u32) -> Self {
        let [cycles, beat_cycles] =
            [TICK, BEAT].map(|time| (time.as_nanos() * u128::from(clock_hz)).div_ceil(1_000_000_000) as u64);
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            beat: Signal::default(),
            elapsed: Signal::default(),
            started: Signal::default(),
            last: Constant::new(bits(cycles - 1)),
            mask: Constant::new(bits(cycles.next_power_of_two() - 1)),
            beat_mask: Constant::new(bits(beat_cycles.next_power_of_two() - 1)),
            tick: Signal::default(),
            count: DFF::default(),
            has_elapsed: DFF::default(),
            has_started: DFF::default(),
        }
    }
}

impl Logic for Ticker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, has_elapsed, has_started);
        self.tick.next = (self.count.q.val() & self.last.val()) == self.last.val();
        self.beat.next = (self.count.q.val() & self.beat_mask.val()) == self.beat_mask.val();
        self.count.d.next = (self.count.q.val() + 1) & self.mask.val();
        if self.tick.val() {
            self.count.d.next = 0.into();
        }
        self.has_elapsed.d.next = self.tick.val() | (self.has_elapsed.q.val() & !self.clear.val());
        self.has_started.d.next = self.tick.val() | self.has_started.q.val();
        self.elapsed.next = self.has_elapsed.q.val();
        self.started.next = self.has_started.q.val();
    }
}
