//! The two steps of a DSI panel's power ladder that come after the release of reset: the link, then video.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// Stands on top of the [`PowerLadder`](super::power::PowerLadder), and lets no step down reach it until both its own
/// are undone. A step that comes too early is ignored.
#[derive(LogicBlock, Parts, Default)]
pub(super) struct LinkLadder {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe. The outputs follow in the next cycle, straight from registers.
    pub step: Signal<In, Bit>,
    /// The direction, sampled with `step`.
    pub up: Signal<In, Bit>,
    /// `step`, for the ladder below.
    pub step_below: Signal<Out, Bit>,
    /// The ladder below is at its top.
    pub awake: Signal<In, Bit>,
    /// While 0, both steps are undone: without a clock the link cannot finish its frame.
    pub video_good: Signal<In, Bit>,
    /// A command has lane 0, so the link may not start.
    pub commanding: Signal<In, Bit>,
    /// The link has a frame to finish, so it may not stop. Asynchronous.
    pub link_active: Signal<In, Bit>,
    pub link_enable: Signal<Out, Bit>,
    pub video_run: Signal<Out, Bit>,
    active_here: BitSynchronizer,
    link_is_on: DFF<Bit>,
    video_is_on: DFF<Bit>,
}

impl Logic for LinkLadder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, link_is_on, video_is_on);
        clock!(self, clock, active_here);
        self.active_here.sig_in.next = self.link_active.val();
        self.step_below.next = self.step.val() & !self.link_is_on.q.val();
        if !self.video_good.val() {
            self.link_is_on.d.next = false;
            self.video_is_on.d.next = false;
        } else if self.step.val() & self.up.val() {
            self.link_is_on.d.next = self.link_is_on.q.val() | (self.awake.val() & !self.commanding.val());
            self.video_is_on.d.next = self.link_is_on.q.val();
        } else if self.step.val() {
            self.link_is_on.d.next =
                self.link_is_on.q.val() & (self.video_is_on.q.val() | self.active_here.sig_out.val());
            self.video_is_on.d.next = false;
        }
        self.link_enable.next = self.link_is_on.q.val();
        self.video_run.next = self.video_is_on.q.val();
    }
}
