//! Brings an I2C line into the control domain.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// One sample that may be metastable, and enough for a 100 MHz clock.
const HISTORY_BITS: usize = 8;

/// Synchronises a line and ignores its spikes. The latency is the number of samples, plus two cycles.
#[derive(LogicBlock, Parts)]
pub(crate) struct SpikeFilter {
    pub clock: Signal<In, Clock>,
    /// Asynchronous.
    pub line: Signal<In, Bit>,
    pub level: Signal<Out, Bit>,
    window: Constant<Bits<HISTORY_BITS>>,
    history: DFF<Bits<HISTORY_BITS>>,
    filtered: DFF<Bit>,
}

impl SpikeFilter {
    /// `level` follows once `samples` in a row agree.
    pub fn new(samples: u32) -> Self {
        Self {
            clock: Signal::default(),
            line: Signal::default(),
            level: Signal::default(),
            window: Constant::new(bits(((1 << samples) - 1) << 1)),
            history: DFF::default(),
            filtered: DFF::default(),
        }
    }
}

impl Logic for SpikeFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, history, filtered);
        self.history.d.next = ((self.history.q.val().index() << 1) & 0xFF).to_bits();
        if self.line.val() {
            self.history.d.next = (((self.history.q.val().index() << 1) & 0xFF) | 1).to_bits();
        }
        self.filtered.d.next = ((self.history.q.val() & self.window.val()) == self.window.val())
            | (self.filtered.q.val() & (self.history.q.val() & self.window.val()).any());
        self.level.next = self.filtered.q.val();
    }
}
