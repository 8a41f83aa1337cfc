//! Counts events of another clock domain.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// Each change of `toggle` must last two cycles, and is counted three cycles later.
#[derive(LogicBlock, Parts, Default)]
pub(super) struct ToggleCounter {
    pub clock: Signal<In, Clock>,
    /// Asynchronous.
    pub toggle: Signal<In, Bit>,
    /// Modulo 256, straight from a register.
    pub count: Signal<Out, Bits<8>>,
    here: BitSynchronizer,
    changes: DFF<Bits<8>>,
    seen: DFF<Bit>,
}

impl Logic for ToggleCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, changes, seen);
        clock!(self, clock, here);
        self.here.sig_in.next = self.toggle.val();
        self.seen.d.next = self.here.sig_out.val();
        if self.here.sig_out.val() != self.seen.q.val() {
            self.changes.d.next = self.changes.q.val() + 1;
        }
        self.count.next = self.changes.q.val();
    }
}
