//! D-PHY escape mode on one lane, in spaced-one-hot coding. `xy` is x on the positive wire and y on the negative.
//!
//! ```text
//!   | Entering                | Mark, Space, for each bit | Leaving     |
//!     11 11 11 11 10 00 01 00   10 00 (a 1), 01 00 (a 0)    10 11 11 11
//! ```
//!
//! The LP-11 at each end outlasts HS-EXIT, even where the link was cut off in a burst.

use rust_hdl::prelude::*;

use crate::step::Parts;

/// The states around the bits.
pub(super) const FRAMING_STATES: u64 = 12;
/// At most, from a change of `window` to the first state on the outputs: the wait for a clock edge, the
/// synchroniser's second register, the change of phase and the output register, with one to spare for a late sample.
pub(super) const LATENCY_CYCLES: u64 = 5;

const TIMER_BITS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Idle,
    Waiting,
    Entering,
    Mark,
    Space,
    Leaving,
}

/// Every state lasts equally long, and only one wire changes at a time.
#[derive(LogicBlock, Parts)]
pub(super) struct EscapeMode {
    pub clock: Signal<In, Clock>,
    /// While 0, the lane is in LP-11.
    pub awake: Signal<In, Bit>,
    /// One-cycle strobe; ignored while `busy`.
    pub start: Signal<In, Bit>,
    /// From the cycle after `start`.
    pub busy: Signal<Out, Bit>,
    /// While 1, a transmission begins only as `window` changes.
    pub needs_window: Signal<In, Bit>,
    /// Asynchronous.
    pub window: Signal<In, Bit>,
    /// The bit to send. It must be valid from two cycles after `start` or `take`.
    pub data: Signal<In, Bit>,
    /// One-cycle strobe: `data` is sent.
    pub take: Signal<Out, Bit>,
    /// There is no further bit. Sampled from the cycle after `take`.
    pub done: Signal<In, Bit>,
    /// One inverter behind a register.
    pub positive: Signal<Out, Bit>,
    /// The same.
    pub negative: Signal<Out, Bit>,
    /// From a register: `positive` and `negative` show the states of a transmission.
    pub has_lane: Signal<Out, Bit>,

    last_cycle: Constant<Bits<TIMER_BITS>>,
    timer_mask: Constant<Bits<TIMER_BITS>>,
    state_ends: Signal<Local, Bit>,
    window_here: BitSynchronizer,
    window_before: DFF<Bit>,
    stage: DFF<Stage>,
    timer: DFF<Bits<TIMER_BITS>>,
    /// Counts the states of `Entering` and of `Leaving`.
    states: DFF<Bits<3>>,
    positive_low: DFF<Bit>,
    negative_low: DFF<Bit>,
    transmitting: DFF<Bit>,
}

impl EscapeMode {
    pub fn new(state_cycles: u16) -> Self {
        Self {
            clock: Signal::default(),
            awake: Signal::default(),
            start: Signal::default(),
            busy: Signal::default(),
            needs_window: Signal::default(),
            window: Signal::default(),
            data: Signal::default(),
            take: Signal::default(),
            done: Signal::default(),
            positive: Signal::default(),
            negative: Signal::default(),
            has_lane: Signal::default(),
            last_cycle: Constant::new((state_cycles - 1).to_bits()),
            timer_mask: Constant::new((u32::from(state_cycles).next_power_of_two() - 1).to_bits()),
            state_ends: Signal::default(),
            window_here: BitSynchronizer::default(),
            window_before: DFF::default(),
            stage: DFF::default(),
            timer: DFF::default(),
            states: DFF::default(),
            positive_low: DFF::default(),
            negative_low: DFF::default(),
            transmitting: DFF::default(),
        }
    }
}

impl Logic for EscapeMode {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, window_before, stage, timer, states, positive_low, negative_low, transmitting);
        clock!(self, clock, window_here);
        self.window_here.sig_in.next = self.window.val();
        self.window_before.d.next = self.window_here.sig_out.val();
        self.state_ends.next = self.timer.q.val() == self.last_cycle.val();
        self.busy.next = self.stage.q.val() != Stage::Idle;
        self.take.next = self.state_ends.val() & (self.stage.q.val() == Stage::Mark);
        self.positive.next = !self.positive_low.q.val();
        self.negative.next = !self.negative_low.q.val();
        self.has_lane.next = self.transmitting.q.val();
        self.transmitting.d.next = (self.stage.q.val() != Stage::Idle) & (self.stage.q.val() != Stage::Waiting);

        self.timer.d.next = (self.timer.q.val() + 1) & self.timer_mask.val();
        if self.state_ends.val() {
            self.timer.d.next = 0.into();
            self.states.d.next = self.states.q.val() + 1;
        }
        self.positive_low.d.next = false;
        self.negative_low.d.next = false;
        match self.stage.q.val() {
            Stage::Waiting => {
                self.timer.d.next = 0.into();
                self.states.d.next = 0.into();
                if !self.needs_window.val() | (self.window_here.sig_out.val() != self.window_before.q.val()) {
                    self.stage.d.next = Stage::Entering;
                }
            }
            Stage::Entering => {
                self.positive_low.d.next = self.states.q.val() > 4;
                self.negative_low.d.next = (self.states.q.val() > 3) & (self.states.q.val() != 6);
                if self.state_ends.val() & self.states.q.val().all() {
                    self.stage.d.next = Stage::Mark;
                }
            }
            Stage::Mark => {
                self.positive_low.d.next = !self.data.val();
                self.negative_low.d.next = self.data.val();
                if self.state_ends.val() {
                    self.stage.d.next = Stage::Space;
                }
            }
            Stage::Space => {
                self.positive_low.d.next = true;
                self.negative_low.d.next = true;
                self.states.d.next = 0.into();
                if self.state_ends.val() & self.done.val() {
                    self.stage.d.next = Stage::Leaving;
                } else if self.state_ends.val() {
                    self.stage.d.next = Stage::Mark;
                }
            }
            Stage::Leaving => {
                self.negative_low.d.next = self.states.q.val() == 0;
                if self.state_ends.val() & (self.states.q.val() == 3) {
                    self.stage.d.next = Stage::Idle;
                }
            }
            _ => {
                self.timer.d.next = 0.into();
                self.states.d.next = 0.into();
                if self.start.val() {
                    self.stage.d.next = Stage::Waiting;
                }
            }
        }
        if !self.awake.val() {
            self.stage.d.next = Stage::Idle;
            self.positive_low.d.next = false;
            self.negative_low.d.next = false;
        }
    }
}
