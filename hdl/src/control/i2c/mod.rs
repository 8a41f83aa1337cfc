//! The soft core's way to an I2C panel. No command reaches the controller but through a guard.
//!
//! ```text
//! request --> write guard --> controller --> scl_low, sda_low
//! ```

mod controller;
mod guard;
mod timing;
mod wide_guard;

use eyebox_input::Refusal;
use eyebox_panels::{Plan, Transport};
use rust_hdl::prelude::*;

use crate::step::Parts;
use controller::I2cController;
use guard::WriteGuard;
use timing::I2cTiming;
use wide_guard::WideGuard;

/// Apart from `request`, `command` and `refused`, its ports are those of [`I2cController`].
#[derive(LogicBlock, Parts)]
pub(super) struct I2cPort {
    pub clock: Signal<In, Clock>,
    pub awake: Signal<In, Bit>,
    /// One-cycle strobe; ignored while `busy`.
    pub request: Signal<In, Bit>,
    /// The argument of the firmware's bus port.
    pub command: Signal<In, Bits<3>>,
    /// Steady from the cycle before `request`.
    pub to_send: Signal<In, Bits<8>>,
    pub busy: Signal<Out, Bit>,
    pub open: Signal<Out, Bit>,
    pub received: Signal<Out, Bits<8>>,
    pub nack: Signal<Out, Bit>,
    /// The last request was a value that the register's rule forbids.
    pub refused: Signal<Out, Bit>,
    pub scl_in: Signal<In, Bit>,
    pub sda_in: Signal<In, Bit>,
    pub scl: Signal<Out, Bit>,
    pub sda: Signal<Out, Bit>,
    pub scl_low: Signal<Out, Bit>,
    pub sda_low: Signal<Out, Bit>,

    bus: I2cController,
    /// One of these two is empty.
    guard: Vec<WriteGuard>,
    wide_guard: Vec<WideGuard>,
}

impl I2cPort {
    pub fn new(Plan { sequence, clocks, .. }: &Plan) -> Result<Self, Refusal> {
        Ok(Self {
            clock: Signal::default(),
            awake: Signal::default(),
            request: Signal::default(),
            command: Signal::default(),
            to_send: Signal::default(),
            busy: Signal::default(),
            open: Signal::default(),
            received: Signal::default(),
            nack: Signal::default(),
            refused: Signal::default(),
            scl_in: Signal::default(),
            sda_in: Signal::default(),
            scl: Signal::default(),
            sda: Signal::default(),
            scl_low: Signal::default(),
            sda_low: Signal::default(),
            bus: I2cController::new(I2cTiming::new(&sequence.bus, clocks.ctrl_hz)?),
            guard: Vec::from_iter(sequence.registers().map(|registers| WriteGuard::new(&registers.guard))),
            wide_guard: Vec::from_iter(
                sequence
                    .script()
                    .map(|script| WideGuard::new(&script.guard, script.transport == Transport::I2cWideData)),
            ),
        })
    }
}

impl Logic for I2cPort {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, bus);
        self.bus.awake.next = self.awake.val();
        self.bus.to_send.next = self.to_send.val();
        self.bus.scl_in.next = self.scl_in.val();
        self.bus.sda_in.next = self.sda_in.val();
        self.busy.next = self.bus.busy.val();
        self.open.next = self.bus.open.val();
        self.received.next = self.bus.received.val();
        self.nack.next = self.bus.nack.val();
        self.scl.next = self.bus.scl.val();
        self.sda.next = self.bus.sda.val();
        self.scl_low.next = self.bus.scl_low.val();
        self.sda_low.next = self.bus.sda_low.val();
        for i in 0..self.guard.len() {
            self.guard[i].clock.next = self.clock.val();
            self.guard[i].request.next = self.request.val() & !self.bus.busy.val();
            self.guard[i].command.next = self.command.val();
            self.guard[i].to_send.next = self.to_send.val();
            self.guard[i].open.next = self.bus.open.val();
            self.guard[i].intact.next = self.bus.intact.val();
            self.bus.start.next = self.guard[i].start.val();
            self.bus.stop.next = self.guard[i].stop.val();
            self.bus.write.next = self.guard[i].write.val();
            self.bus.read.next = self.guard[i].read.val();
            self.bus.acknowledge.next = false;
            self.bus.pulse.next = self.guard[i].pulse.val();
            self.refused.next = self.guard[i].refused.val();
        }
        for i in 0..self.wide_guard.len() {
            self.wide_guard[i].clock.next = self.clock.val();
            self.wide_guard[i].request.next = self.request.val() & !self.bus.busy.val();
            self.wide_guard[i].command.next = self.command.val();
            self.wide_guard[i].to_send.next = self.to_send.val();
            self.wide_guard[i].open.next = self.bus.open.val();
            self.wide_guard[i].intact.next = self.bus.intact.val();
            self.bus.start.next = self.wide_guard[i].start.val();
            self.bus.stop.next = self.wide_guard[i].stop.val();
            self.bus.write.next = self.wide_guard[i].write.val();
            self.bus.read.next = self.wide_guard[i].read.val();
            self.bus.acknowledge.next = self.wide_guard[i].acknowledge.val();
            self.bus.pulse.next = self.wide_guard[i].pulse.val();
            self.refused.next = self.wide_guard[i].refused.val();
        }
    }
}
