//! The control domain's say over the lanes.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// Gates, with no register after them, so that the control domain wins when `video_clock` has stopped. Each input
/// comes from a register and moves an output only one way, so none can cause a glitch.
///
/// The link can neither begin an escape sequence nor take bits out of one, even on a clock at the wrong rate.
#[derive(LogicBlock, Parts, Default)]
pub(crate) struct Gates {
    /// These three are the link's.
    pub link_hs_enable: Signal<In, Bits<5>>,
    pub link_lp_p: Signal<In, Bits<5>>,
    pub link_lp_n: Signal<In, Bits<5>>,
    /// While 0, every lane is in LP-00.
    pub pads_enable: Signal<In, Bit>,
    /// While 0, LP-11 takes the link's place.
    pub link_enable: Signal<In, Bit>,
    /// 0 pulls that wire of lane 0 low.
    pub escape_p: Signal<In, Bit>,
    pub escape_n: Signal<In, Bit>,
    /// While 1, the link has no say over lane 0.
    pub escaping: Signal<In, Bit>,
    pub hs_enable: Signal<Out, Bits<5>>,
    pub lp_p: Signal<Out, Bits<5>>,
    pub lp_n: Signal<Out, Bits<5>>,
    linked: Signal<Local, Bits<5>>,
    may_p: Signal<Local, Bits<5>>,
    may_n: Signal<Local, Bits<5>>,
}

impl Logic for Gates {
    #[hdl_gen]
    fn update(&mut self) {
        self.linked.next = 0.into();
        if self.link_enable.val() & self.escaping.val() {
            self.linked.next = 0x1E.into();
        } else if self.link_enable.val() {
            self.linked.next = 0x1F.into();
        }
        self.may_p.next = 0.into();
        self.may_n.next = 0.into();
        if self.pads_enable.val() {
            self.may_p.next = bit_cast::<5, 1>(self.escape_p.val().into()) | 0x1E;
            self.may_n.next = bit_cast::<5, 1>(self.escape_n.val().into()) | 0x1E;
        }
        self.hs_enable.next = self.link_hs_enable.val() & self.linked.val();
        // An escape sequence begins with LP-10.
        self.lp_p.next = self.may_p.val() & ((self.link_lp_p.val() & self.link_lp_n.val()) | !self.linked.val());
        self.lp_n.next = self.may_n.val() & (self.link_lp_n.val() | !self.linked.val());
    }
}
