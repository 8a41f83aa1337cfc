//! The write guard, between the soft core and the I2C controller.
//!
//! It follows each transfer, and passes only `START address register [value]` and `START address read...`.
//! A second value would run on into the next register, so there is none.

use eyebox_panels::WriteRule;
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;

/// A word of the table has one bit for each class of register that may take the byte as a value, then the class of
/// the register that the byte names. Class 0 takes nothing, so a memory that reads as zero forbids all.
const CLASSES: usize = 27;
const UNGUARDED: usize = 1;

/// What the next byte would be.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Position {
    Nothing,
    Address,
    Register,
    Value,
    Reading,
}

/// Passes a command on in the same cycle, or refuses it.
#[derive(LogicBlock, Parts)]
pub(super) struct WriteGuard {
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
    pub pulse: Signal<Out, Bit>,
    /// The last request was a value that the register's rule forbids.
    pub refused: Signal<Out, Bit>,

    asks_to_write: Signal<Local, Bit>,
    forbidden: Signal<Local, Bit>,
    position: DFF<Position>,
    register_class: DFF<Bits<5>>,
    was_refused: DFF<Bit>,
    rules: SyncROM<Bits<32>, 8>,
}

impl WriteGuard {
    pub fn new(rules: &[WriteRule]) -> Self {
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
            pulse: Signal::default(),
            refused: Signal::default(),
            asks_to_write: Signal::default(),
            forbidden: Signal::default(),
            position: DFF::default(),
            register_class: DFF::default(),
            was_refused: DFF::default(),
            rules: table(rules).into_iter().map(|word| word.to_bits()).into(),
        }
    }
}

fn table(rules: &[WriteRule]) -> [u32; 256] {
    let everything: Vec<u8> = (0..=u8::MAX).collect();
    let mut classes: Vec<&[u8]> = vec![&[], &everything];
    let mut class_of = [UNGUARDED; 256];
    for rule in rules {
        class_of[usize::from(rule.address)] =
            classes.iter().position(|known| *known == rule.allowed).unwrap_or_else(|| {
                classes.push(&rule.allowed);
                classes.len() - 1
            });
    }
    assert!(classes.len() <= CLASSES, "a plan has no more sets of values than the table holds");
    let mut words = class_of.map(|class| (class as u32) << CLASSES);
    for (class, allowed) in classes.iter().enumerate() {
        allowed.iter().for_each(|&value| words[usize::from(value)] |= 1 << class);
    }
    words
}

impl Logic for WriteGuard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, position, register_class, was_refused);
        self.rules.clock.next = self.clock.val();
        self.rules.address.next = self.to_send.val();
        self.forbidden.next = (self.position.q.val() == Position::Value)
            & !self.rules.data.val().get_bit(self.register_class.q.val().index());

        self.asks_to_write.next = self.request.val() & (self.command.val() == 3) & self.intact.val();
        self.pulse.next = self.request.val() & (self.command.val() == 0) & !self.open.val();
        self.start.next = self.request.val() & (self.command.val() == 1);
        self.stop.next = self.request.val() & (self.command.val() == 2);
        self.write.next = self.asks_to_write.val()
            & !self.forbidden.val()
            & (self.position.q.val() != Position::Nothing)
            & (self.position.q.val() != Position::Reading);
        self.read.next = self.request.val()
            & (self.command.val() == 4)
            & self.intact.val()
            & (self.position.q.val() == Position::Reading);
        self.refused.next = self.was_refused.q.val();

        if self.request.val() {
            self.was_refused.d.next = self.asks_to_write.val() & self.forbidden.val();
        }
        if self.start.val() {
            self.position.d.next = Position::Address;
        } else if self.write.val() {
            self.register_class.d.next = self.rules.data.val().get_bits::<5>(27);
            if (self.position.q.val() == Position::Address) & self.to_send.val().get_bit(0) {
                self.position.d.next = Position::Reading;
            } else if self.position.q.val() == Position::Address {
                self.position.d.next = Position::Register;
            } else if self.position.q.val() == Position::Register {
                self.position.d.next = Position::Value;
            } else {
                self.position.d.next = Position::Nothing;
            }
        }
    }
}
