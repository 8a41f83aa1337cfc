//! The write guard for I2C with 16-bit register addresses.
//!
//! It passes only `START address high low [[zero] value]` and `START address read...`. The zero is the high byte of
//! 16-bit data. A second value would run on into the next register, so there is none.

use eyebox_panels::WriteRule;
use rust_hdl::prelude::*;

use crate::control::rules::Rules;
use crate::step::Parts;

/// What the next byte would be.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Place {
    Nothing,
    Address,
    High,
    Low,
    Zero,
    Value,
    Reading,
}

/// Passes a command on in the same cycle, or refuses it.
#[derive(LogicBlock, Parts)]
pub(super) struct WideGuard {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe, while the controller is not busy.
    pub request: Signal<In, Bit>,
    /// The argument of the firmware's bus port.
    pub command: Signal<In, Bits<3>>,
    /// Steady from the cycle before `request`.
    pub to_send: Signal<In, Bits<8>>,
    /// From the controller.
    pub open: Signal<In, Bit>,
    /// From the controller.
    pub intact: Signal<In, Bit>,
    pub start: Signal<Out, Bit>,
    pub stop: Signal<Out, Bit>,
    pub write: Signal<Out, Bit>,
    pub read: Signal<Out, Bit>,
    /// With `read`.
    pub acknowledge: Signal<Out, Bit>,
    pub pulse: Signal<Out, Bit>,
    /// The last request was a value that the register's rule forbids.
    pub refused: Signal<Out, Bit>,

    has_wide_data: Constant<Bit>,
    asks_to_write: Signal<Local, Bit>,
    forbidden: Signal<Local, Bit>,
    place: DFF<Place>,
    /// The register, shifted in a byte at a time.
    register: DFF<Bits<16>>,
    was_refused: DFF<Bit>,
    rules: Rules,
}

impl WideGuard {
    pub fn new(rules: &[WriteRule<u16>], has_wide_data: bool) -> Self {
        Self {
            clock: Signal::default(),
            request: Signal::default(),
            command: Signal::default(),
            to_send: Signal::default(),
            open: Signal::default(),
            intact: Signal::default(),
            start: Signal::default(),
            stop: Signal::default(),
            write: Signal::default(),
            read: Signal::default(),
            acknowledge: Signal::default(),
            pulse: Signal::default(),
            refused: Signal::default(),
            has_wide_data: Constant::new(has_wide_data),
            asks_to_write: Signal::default(),
            forbidden: Signal::default(),
            place: DFF::default(),
            register: DFF::default(),
            was_refused: DFF::default(),
            rules: Rules::new(rules),
        }
    }
}

impl Logic for WideGuard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, register, was_refused);
        clock!(self, clock, rules);
        self.rules.address.next = self.register.q.val();
        self.rules.value.next = self.to_send.val();
        self.forbidden.next = ((self.place.q.val() == Place::Value) & !self.rules.allows.val())
            | ((self.place.q.val() == Place::Zero) & self.to_send.val().any());

        self.asks_to_write.next = self.request.val() & (self.command.val() == 3) & self.intact.val();
        self.pulse.next = self.request.val() & (self.command.val() == 0) & !self.open.val();
        self.start.next = self.request.val() & (self.command.val() == 1);
        self.stop.next = self.request.val() & (self.command.val() == 2);
        self.write.next = self.asks_to_write.val()
            & !self.forbidden.val()
            & (self.place.q.val() != Place::Nothing)
            & (self.place.q.val() != Place::Reading);
        self.read.next = self.request.val()
            & self.command.val().get_bit(2)
            & self.intact.val()
            & (self.place.q.val() == Place::Reading);
        self.acknowledge.next = self.command.val().get_bit(0);
        self.refused.next = self.was_refused.q.val();

        if self.request.val() {
            self.was_refused.d.next = self.asks_to_write.val() & self.forbidden.val();
        }
        if self.write.val() & ((self.place.q.val() == Place::High) | (self.place.q.val() == Place::Low)) {
            self.register.d.next =
                (((self.register.q.val().index() & 0xFF) << 8) | self.to_send.val().index()).to_bits();
        }
        if self.start.val() {
            self.place.d.next = Place::Address;
        } else if self.write.val() {
            if (self.place.q.val() == Place::Address) & self.to_send.val().get_bit(0) {
                self.place.d.next = Place::Reading;
            } else if self.place.q.val() == Place::Address {
                self.place.d.next = Place::High;
            } else if self.place.q.val() == Place::High {
                self.place.d.next = Place::Low;
            } else if (self.place.q.val() == Place::Low) & self.has_wide_data.val() {
                self.place.d.next = Place::Zero;
            } else if self.place.q.val() == Place::Value {
                self.place.d.next = Place::Nothing;
            } else {
                self.place.d.next = Place::Value;
            }
        }
    }
}
