//! I2C controller. NXP UM10204 rev. 7.
//!
//! ```text
//!          | Low      | Rise | High | Edge, after a START or a STOP only
//!   SCL  --.__________/-------------------
//!   SDA  =====X=====================X=====
//! ```
//!
//! A byte that was disturbed must never be completed, since the panel would store a value that the guard has not seen.
//! So when a line is low that should be high, the controller stops clocking, waits for both lines, and makes a START,
//! which empties every target's shift register. It waits for ever; the time-out is the firmware's.
//!
//! Only a target that was addressed to read stores nothing, and it may be the one that holds SDA. So there the
//! controller first gives up to eight more clocks, until SDA is free.

use rust_hdl::prelude::*;

use super::timing::I2cTiming;
use crate::bits::Slice;
use crate::control::SpikeFilter;
use crate::step::Parts;

/// Enough for half a period of 10 kHz at 100 MHz.
const TIMER_BITS: usize = 13;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Low,
    Rise,
    High,
    Edge,
}

/// Commands are one-cycle strobes, one at a time, and are ignored while `busy`.
#[derive(LogicBlock, Parts)]
pub(super) struct I2cController {
    pub clock: Signal<In, Clock>,
    /// While 0, the controller lets go of the bus and forgets the transfer.
    pub awake: Signal<In, Bit>,
    /// A START, or a repeated one.
    pub start: Signal<In, Bit>,
    pub stop: Signal<In, Bit>,
    /// Sends `to_send`, which is sampled with the strobe.
    pub write: Signal<In, Bit>,
    /// Receives a byte.
    pub read: Signal<In, Bit>,
    /// Acknowledges that byte, which asks for another. Sampled with `read`.
    pub acknowledge: Signal<In, Bit>,
    /// One clock with SDA released.
    pub pulse: Signal<In, Bit>,
    pub to_send: Signal<In, Bits<8>>,
    /// From the cycle after a command.
    pub busy: Signal<Out, Bit>,
    /// From a START until a STOP has been seen on the line.
    pub open: Signal<Out, Bit>,
    /// From a `start` until a STOP or a disturbance.
    pub intact: Signal<Out, Bit>,
    /// The last byte on the line. Valid until the next command.
    pub received: Signal<Out, Bits<8>>,
    /// That byte was not acknowledged, or the transfer is not intact.
    pub nack: Signal<Out, Bit>,
    /// Asynchronous.
    pub scl_in: Signal<In, Bit>,
    /// Asynchronous.
    pub sda_in: Signal<In, Bit>,
    /// `scl_in`, filtered.
    pub scl: Signal<Out, Bit>,
    /// `sda_in`, filtered.
    pub sda: Signal<Out, Bit>,
    pub scl_low: Signal<Out, Bit>,
    pub sda_low: Signal<Out, Bit>,

    // The timer counts up, so it first has all the 1 bits of a number when it equals it.
    hold_end: Constant<Bits<TIMER_BITS>>,
    low_end: Constant<Bits<TIMER_BITS>>,
    high_end: Constant<Bits<TIMER_BITS>>,
    timer_mask: Constant<Bits<TIMER_BITS>>,
    low_done: Signal<Local, Bit>,
    last_bit: Signal<Local, Bit>,
    sends_data: Signal<Local, Bit>,
    may_clock_on: Signal<Local, Bit>,
    disturbed: Signal<Local, Bit>,
    next_phase: Signal<Local, Phase>,

    scl_filter: SpikeFilter,
    sda_filter: SpikeFilter,
    phase: DFF<Phase>,
    timer: DFF<Bits<TIMER_BITS>>,
    /// Bits leave at the top and enter at the bottom: eight of data, then the acknowledge.
    shifter: DFF<Bits<9>>,
    bits_done: DFF<Bits<4>>,
    starting: DFF<Bit>,
    stopping: DFF<Bit>,
    writing: DFF<Bit>,
    acknowledging: DFF<Bit>,
    whole_byte: DFF<Bit>,
    /// From a START until the eighth bit after it has been sent.
    at_address: DFF<Bit>,
    /// That bit asked to read.
    target_sends: DFF<Bit>,
    is_open: DFF<Bit>,
    is_intact: DFF<Bit>,
    pulls_scl: DFF<Bit>,
    pulls_sda: DFF<Bit>,
}

impl I2cController {
    pub fn new(timing: I2cTiming) -> Self {
        let last = |cycles: u32| Constant::new((cycles - 1).to_bits());
        Self {
            clock: Signal::default(),
            awake: Signal::default(),
            start: Signal::default(),
            stop: Signal::default(),
            write: Signal::default(),
            read: Signal::default(),
            acknowledge: Signal::default(),
            pulse: Signal::default(),
            to_send: Signal::default(),
            busy: Signal::default(),
            open: Signal::default(),
            intact: Signal::default(),
            received: Signal::default(),
            nack: Signal::default(),
            scl_in: Signal::default(),
            sda_in: Signal::default(),
            scl: Signal::default(),
            sda: Signal::default(),
            scl_low: Signal::default(),
            sda_low: Signal::default(),
            hold_end: last(timing.hold_cycles),
            low_end: last(timing.low_cycles),
            high_end: last(timing.high_cycles),
            timer_mask: last(timing.low_cycles.max(timing.high_cycles).next_power_of_two()),
            low_done: Signal::default(),
            last_bit: Signal::default(),
            sends_data: Signal::default(),
            may_clock_on: Signal::default(),
            disturbed: Signal::default(),
            next_phase: Signal::default(),
            scl_filter: SpikeFilter::new(timing.filter_samples),
            sda_filter: SpikeFilter::new(timing.filter_samples),
            phase: DFF::default(),
            timer: DFF::default(),
            shifter: DFF::default(),
            bits_done: DFF::default(),
            starting: DFF::default(),
            stopping: DFF::default(),
            writing: DFF::default(),
            acknowledging: DFF::default(),
            whole_byte: DFF::default(),
            at_address: DFF::default(),
            target_sends: DFF::default(),
            is_open: DFF::default(),
            is_intact: DFF::default(),
            pulls_scl: DFF::default(),
            pulls_sda: DFF::default(),
        }
    }
}

impl Logic for I2cController {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, timer, shifter, bits_done, starting, stopping, writing, whole_byte);
        dff_setup!(self, clock, acknowledging, at_address, target_sends, is_open, is_intact, pulls_scl, pulls_sda);
        clock!(self, clock, scl_filter, sda_filter);
        self.scl_filter.line.next = self.scl_in.val();
        self.sda_filter.line.next = self.sda_in.val();
        self.scl.next = self.scl_filter.level.val();
        self.sda.next = self.sda_filter.level.val();
        self.scl_low.next = self.pulls_scl.q.val();
        self.sda_low.next = self.pulls_sda.q.val();
        self.busy.next = self.phase.q.val() != Phase::Idle;
        self.open.next = self.is_open.q.val();
        self.intact.next = self.is_intact.q.val();
        self.received.next = self.shifter.q.val().get_bits::<8>(1);
        self.nack.next = self.shifter.q.val().get_bit(0) | !self.is_intact.q.val();

        self.low_done.next = (self.timer.q.val() & self.low_end.val()) == self.low_end.val();
        self.last_bit.next = self.bits_done.q.val().get_bit(3) | !self.whole_byte.q.val();
        self.sends_data.next = self.writing.q.val() & !self.bits_done.q.val().get_bit(3);
        self.may_clock_on.next = self.target_sends.q.val() & self.is_open.q.val() & !self.bits_done.q.val().get_bit(3);
        self.disturbed.next = self.is_open.q.val() & !self.scl.val();
        self.timer.d.next = (self.timer.q.val() + 1) & self.timer_mask.val();
        self.next_phase.next = self.phase.q.val();

        match self.phase.q.val() {
            Phase::Low => {
                self.disturbed.next = false;
                if (self.timer.q.val() & self.hold_end.val()) == self.hold_end.val() {
                    self.pulls_sda.d.next = self.stopping.q.val()
                        | (self.sends_data.val() & !self.shifter.q.val().get_bit(8))
                        | (self.acknowledging.q.val() & self.bits_done.q.val().get_bit(3));
                }
                if self.at_address.q.val() & self.writing.q.val() & self.bits_done.q.val().get_bit(3) {
                    self.at_address.d.next = false;
                    self.target_sends.d.next = self.shifter.q.val().get_bit(0);
                }
                if self.low_done.val() {
                    self.next_phase.next = Phase::Rise;
                }
            }
            Phase::Rise => {
                self.disturbed.next = false;
                self.timer.d.next = 0.into();
                if self.scl.val() & (self.sda.val() | !self.starting.q.val() | self.may_clock_on.val()) {
                    self.next_phase.next = Phase::High;
                }
            }
            Phase::High => {
                if !self.sda.val()
                    & !self.pulls_sda.q.val()
                    & ((self.starting.q.val() & !self.may_clock_on.val()) | self.sends_data.val())
                {
                    self.disturbed.next = true;
                }
                if (self.timer.q.val() & self.high_end.val()) == self.high_end.val() {
                    self.timer.d.next = 0.into();
                    self.bits_done.d.next = self.bits_done.q.val() + 1;
                    self.shifter.d.next = ((self.shifter.q.val().index() << 1) & 0x1FF).to_bits();
                    if self.sda.val() {
                        self.shifter.d.next = (((self.shifter.q.val().index() << 1) & 0x1FF) | 1).to_bits();
                    }
                    if self.starting.q.val() & !self.sda.val() {
                        self.next_phase.next = Phase::Low;
                    } else if self.starting.q.val() | self.stopping.q.val() {
                        self.pulls_sda.d.next = self.starting.q.val();
                        self.at_address.d.next = self.starting.q.val();
                        self.target_sends.d.next = self.target_sends.q.val() & self.stopping.q.val();
                        self.next_phase.next = Phase::Edge;
                    } else if self.last_bit.val() {
                        self.next_phase.next = Phase::Idle;
                    } else {
                        self.next_phase.next = Phase::Low;
                    }
                }
            }
            Phase::Edge => {
                if self.low_done.val() {
                    self.next_phase.next = Phase::Idle;
                    if self.stopping.q.val() & self.sda.val() & self.scl.val() {
                        self.is_open.d.next = false;
                        self.is_intact.d.next = false;
                    } else if self.stopping.q.val() & self.is_open.q.val() {
                        self.disturbed.next = true;
                    }
                }
            }
            _ => {
                self.timer.d.next = 0.into();
                self.bits_done.d.next = 0.into();
                self.starting.d.next = self.start.val();
                self.stopping.d.next = self.stop.val();
                self.writing.d.next = self.write.val();
                self.acknowledging.d.next = self.read.val() & self.acknowledge.val();
                self.whole_byte.d.next = self.write.val() | self.read.val();
                if self.write.val() {
                    self.shifter.d.next = (self.to_send.val().index() << 1).to_bits();
                }
                if self.start.val() {
                    self.is_open.d.next = true;
                    self.is_intact.d.next = true;
                }
                if self.start.val() & !self.is_open.q.val() {
                    self.next_phase.next = Phase::Rise;
                } else if self.start.val() | self.stop.val() | self.write.val() | self.read.val() | self.pulse.val() {
                    self.next_phase.next = Phase::Low;
                }
            }
        }

        if self.disturbed.val() {
            self.next_phase.next = Phase::Rise;
            self.starting.d.next = true;
            self.stopping.d.next = false;
            self.writing.d.next = false;
            self.acknowledging.d.next = false;
            self.at_address.d.next = false;
            self.target_sends.d.next = self.target_sends.q.val();
            self.bits_done.d.next = 0.into();
            self.is_intact.d.next = false;
            self.pulls_sda.d.next = false;
        }
        if !self.awake.val() {
            self.next_phase.next = Phase::Idle;
            self.is_open.d.next = false;
            self.is_intact.d.next = false;
            self.pulls_sda.d.next = false;
        }
        self.phase.d.next = self.next_phase.val();
        self.pulls_scl.d.next = self.next_phase.val() == Phase::Low;
    }
}
