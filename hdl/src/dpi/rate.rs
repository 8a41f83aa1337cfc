//! Measures one clock against another.

use std::ops::RangeInclusive;

use rust_hdl::prelude::*;

use crate::step::Parts;

/// A window has at least this many cycles of the reference, so one cycle is at most 0.025 % of it.
const LEAST_WINDOW_CYCLES: u64 = 4096;

/// Enough for a window of a 1 MHz reference at any pixel rate.
type Divider = Bits<22>;
/// Enough for a window of twice the least length, at a third of the rate.
type Count = Bits<15>;

/// Times a power of two of `measured_clock`'s cycles, again and again.
#[derive(LogicBlock, Parts)]
pub(super) struct RateCheck {
    pub measured_clock: Signal<In, Clock>,
    /// The reference.
    pub clock: Signal<In, Clock>,
    /// The last window had the right length, and this one is not overdue. Straight from a register.
    pub is_right: Signal<Out, Bit>,
    /// The bit of `divider` that changes once in each window.
    tap: Constant<Divider>,
    divider_mask: Constant<Divider>,
    before_shortest: Constant<Count>,
    longest: Constant<Count>,
    divider: DFF<Divider>,
    parity: DFF<Bit>,
    parity_here: BitSynchronizer,
    parity_seen: DFF<Bit>,
    count: DFF<Count>,
    long_enough: DFF<Bit>,
    overdue: DFF<Bit>,
    verdict: DFF<Bit>,
}

impl RateCheck {
    pub fn new(accepted_hz: &RangeInclusive<u32>, reference_hz: u32) -> Self {
        let [slowest, fastest, reference] = [*accepted_hz.start(), *accepted_hz.end(), reference_hz].map(u64::from);
        let window = (LEAST_WINDOW_CYCLES * fastest).div_ceil(reference).next_power_of_two();
        Self {
            measured_clock: Signal::default(),
            clock: Signal::default(),
            is_right: Signal::default(),
            tap: Constant::new(bits(window)),
            divider_mask: Constant::new(bits(2 * window - 1)),
            // `count` is one less than the window's length, and the synchroniser may move an end by a cycle.
            before_shortest: Constant::new(bits(window * reference / fastest - 3)),
            longest: Constant::new(bits((window * reference).div_ceil(slowest))),
            divider: DFF::default(),
            parity: DFF::default(),
            parity_here: BitSynchronizer::default(),
            parity_seen: DFF::default(),
            count: DFF::default(),
            long_enough: DFF::default(),
            overdue: DFF::default(),
            verdict: DFF::default(),
        }
    }
}

impl Logic for RateCheck {
    #[hdl_gen]
    fn update(&mut self) {
        self.divider.clock.next = self.measured_clock.val();
        self.parity.clock.next = self.measured_clock.val();
        self.divider.d.next = (self.divider.q.val() + 1) & self.divider_mask.val();
        self.parity.d.next = (self.divider.q.val() & self.tap.val()).any();

        clock!(self, clock, parity_here, parity_seen, count, long_enough, overdue, verdict);
        self.parity_here.sig_in.next = self.parity.q.val();
        self.parity_seen.d.next = self.parity_here.sig_out.val();
        self.count.d.next = self.count.q.val() + 1;
        self.long_enough.d.next = self.long_enough.q.val() | (self.count.q.val() == self.before_shortest.val());
        self.overdue.d.next = self.overdue.q.val() | (self.count.q.val() == self.longest.val());
        self.verdict.d.next = self.verdict.q.val() & !self.overdue.q.val();
        if self.parity_here.sig_out.val() != self.parity_seen.q.val() {
            self.count.d.next = 0.into();
            self.long_enough.d.next = false;
            self.overdue.d.next = false;
            self.verdict.d.next = self.long_enough.q.val() & !self.overdue.q.val();
        }
        self.is_right.next = self.verdict.q.val();
    }
}
