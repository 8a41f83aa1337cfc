//! The order of the supplies, the pads, video and reset, kept by construction.

use rust_hdl::prelude::*;

use super::link_ladder::LinkLadder;
use crate::bits::Slice;
use crate::step::Parts;

/// Three supplies at most, the pads, video and reset.
const STEPS: usize = 6;

/// A ladder that can only be climbed or descended a step at a time, whatever the firmware does.
///
/// After the supplies and the pads, a parallel panel has video and then reset. A DSI panel has reset, and then the
/// steps of the [`LinkLadder`], which alone uses the last three inputs.
#[derive(LogicBlock, Parts)]
pub(super) struct PowerLadder {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe. The outputs follow in the next cycle, straight from registers.
    pub step: Signal<In, Bit>,
    /// The direction, sampled with `step`.
    pub up: Signal<In, Bit>,
    pub video_good: Signal<In, Bit>,
    pub commanding: Signal<In, Bit>,
    pub link_active: Signal<In, Bit>,
    pub rail_enable: Signal<Out, Bits<3>>,
    pub pads_enable: Signal<Out, Bit>,
    pub video_run: Signal<Out, Bit>,
    pub reset_n: Signal<Out, Bit>,
    pub link_enable: Signal<Out, Bit>,
    rails: Constant<Bits<2>>,
    rail_mask: Constant<Bits<3>>,
    step_mask: Constant<Bits<STEPS>>,
    /// Its bit of `above_rails`.
    reset_step: Constant<Bits<2>>,
    above_rails: Signal<Local, Bits<3>>,
    moves: Signal<Local, Bit>,
    runs_video: Signal<Local, Bit>,
    runs_link: Signal<Local, Bit>,
    /// A 1 for each step taken, from bit 0 up.
    taken: DFF<Bits<STEPS>>,
    /// Only for a DSI panel.
    top: Vec<LinkLadder>,
}

impl PowerLadder {
    pub fn new(rails: usize, is_dsi: bool) -> Self {
        let reset_step: usize = if is_dsi { 1 } else { 2 };
        Self {
            clock: Signal::default(),
            step: Signal::default(),
            up: Signal::default(),
            video_good: Signal::default(),
            commanding: Signal::default(),
            link_active: Signal::default(),
            rail_enable: Signal::default(),
            pads_enable: Signal::default(),
            video_run: Signal::default(),
            reset_n: Signal::default(),
            link_enable: Signal::default(),
            rails: Constant::new(rails.to_bits()),
            rail_mask: Constant::new(bits((1 << rails) - 1)),
            step_mask: Constant::new(bits((1 << (rails + reset_step + 1)) - 1)),
            reset_step: Constant::new(reset_step.to_bits()),
            above_rails: Signal::default(),
            moves: Signal::default(),
            runs_video: Signal::default(),
            runs_link: Signal::default(),
            taken: DFF::default(),
            top: Vec::from_iter(is_dsi.then(LinkLadder::default)),
        }
    }
}

impl Logic for PowerLadder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, taken);
        self.rail_enable.next = self.taken.q.val().get_bits::<3>(0) & self.rail_mask.val();
        self.above_rails.next = self.taken.q.val().get_bits::<3>(self.rails.val().index());
        self.pads_enable.next = self.above_rails.val().get_bit(0);
        self.reset_n.next = self.above_rails.val().get_bit(self.reset_step.val().index());

        self.moves.next = self.step.val();
        self.runs_video.next = self.above_rails.val().get_bit(1);
        self.runs_link.next = false;
        for i in 0..self.top.len() {
            self.top[i].clock.next = self.clock.val();
            self.top[i].step.next = self.step.val();
            self.top[i].up.next = self.up.val();
            self.top[i].awake.next = self.reset_n.val();
            self.top[i].video_good.next = self.video_good.val();
            self.top[i].commanding.next = self.commanding.val();
            self.top[i].link_active.next = self.link_active.val();
            self.moves.next = self.top[i].step_below.val();
            self.runs_video.next = self.top[i].video_run.val();
            self.runs_link.next = self.top[i].link_enable.val();
        }
        // Assigned once, so that they do not glitch in an event-driven simulator.
        self.video_run.next = self.runs_video.val();
        self.link_enable.next = self.runs_link.val();

        if self.moves.val() & self.up.val() {
            self.taken.d.next = (((self.taken.q.val().index() << 1) | 1) & self.step_mask.val().index()).to_bits();
        } else if self.moves.val() {
            self.taken.d.next = (self.taken.q.val().index() >> 1).to_bits();
        }
    }
}
