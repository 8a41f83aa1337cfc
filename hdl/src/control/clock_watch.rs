//! Notices a lost video clock, even if `video_locked` stays high.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// At each beat, changes a probe that the video domain must echo before the next.
#[derive(LogicBlock, Parts, Default)]
pub(super) struct ClockWatch {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe.
    pub beat: Signal<In, Bit>,
    /// One-cycle strobe that sets `good`.
    pub arm: Signal<In, Bit>,
    /// Asynchronous.
    pub locked: Signal<In, Bit>,
    pub probe: Signal<Out, Bit>,
    /// `probe` after registers in the video domain. Asynchronous.
    pub echo: Signal<In, Bit>,
    /// Falls, and stays low, when `locked` falls or within two beats of the clock's last edge.
    pub good: Signal<Out, Bit>,
    locked_here: BitSynchronizer,
    echo_here: BitSynchronizer,
    sent: DFF<Bit>,
    is_good: DFF<Bit>,
}

impl Logic for ClockWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sent, is_good);
        clock!(self, clock, locked_here, echo_here);
        self.locked_here.sig_in.next = self.locked.val();
        self.echo_here.sig_in.next = self.echo.val();
        if self.beat.val() {
            self.sent.d.next = !self.echo_here.sig_out.val();
        }
        self.is_good.d.next = (self.is_good.q.val() | self.arm.val())
            & self.locked_here.sig_out.val()
            & !(self.beat.val() & (self.echo_here.sig_out.val() != self.sent.q.val()));
        self.probe.next = self.sent.q.val();
        self.good.next = self.is_good.q.val();
    }
}
