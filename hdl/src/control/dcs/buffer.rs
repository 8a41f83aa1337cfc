//! Holds one command and its parameters, and is their write guard.

use eyebox_panels::WriteRule;
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::control::rules::Rules;
use crate::step::Parts;

/// Takes a data type, the bytes, and an end. It refuses the whole packet if
///
/// - a parameter is forbidden. Its address is the command, then its index;
/// - there is none, and the first may take no value;
/// - a short packet has not exactly two bytes, or a long one has none or more than 255;
/// - it needs a window, and is too long for one.
#[derive(LogicBlock, Parts)]
pub(super) struct PacketBuffer {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe, at most in every third cycle, and never while a packet is being sent.
    pub request: Signal<In, Bit>,
    /// The argument of the firmware's bus port: 1 gives the data type, 3 a byte, and 2 ends the packet.
    pub command: Signal<In, Bits<3>>,
    /// Steady from the cycle before `request`.
    pub to_send: Signal<In, Bits<8>>,
    pub needs_window: Signal<In, Bit>,
    /// With the `request` that ends a packet, unless it is refused.
    pub send: Signal<Out, Bit>,
    /// The last packet that was ended is not sent.
    pub refused: Signal<Out, Bit>,
    pub data_type: Signal<Out, Bits<8>>,
    pub is_long: Signal<Out, Bit>,
    /// How many bytes it holds.
    pub length: Signal<Out, Bits<8>>,
    pub address: Signal<In, Bits<8>>,
    /// The byte at `address`, a cycle later.
    pub stored: Signal<Out, Bits<8>>,

    window_bytes: Constant<Bits<9>>,
    wire_bytes: Signal<Local, Bits<9>>,
    is_whole: Signal<Local, Bit>,
    index: Signal<Local, Bits<8>>,
    type_given: DFF<Bits<8>>,
    code: DFF<Bits<8>>,
    count: DFF<Bits<8>>,
    /// A packet has begun, and all of it is allowed so far.
    is_sound: DFF<Bit>,
    was_refused: DFF<Bit>,
    bytes: RAM<Bits<8>, 8>,
    rules: Rules,
}

impl PacketBuffer {
    /// `window_bytes` counts the header and the CRC.
    pub fn new(rules: &[WriteRule<u16>], window_bytes: usize) -> Self {
        Self {
            clock: Signal::default(),
            request: Signal::default(),
            command: Signal::default(),
            to_send: Signal::default(),
            needs_window: Signal::default(),
            send: Signal::default(),
            refused: Signal::default(),
            data_type: Signal::default(),
            is_long: Signal::default(),
            length: Signal::default(),
            address: Signal::default(),
            stored: Signal::default(),
            window_bytes: Constant::new(window_bytes.min(Bits::<9>::mask().index()).to_bits()),
            wire_bytes: Signal::default(),
            is_whole: Signal::default(),
            index: Signal::default(),
            type_given: DFF::default(),
            code: DFF::default(),
            count: DFF::default(),
            is_sound: DFF::default(),
            was_refused: DFF::default(),
            bytes: (0..=u8::MAX).map(|_| bits(0)).into(),
            rules: Rules::new(rules),
        }
    }
}

impl Logic for PacketBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, type_given, code, count, is_sound, was_refused);
        clock!(self, clock, rules);
        self.index.next = self.count.q.val() - 1;
        self.rules.address.next = ((self.code.q.val().index() << 8) | self.index.val().index()).to_bits();
        self.rules.value.next = self.to_send.val();

        self.bytes.read_clock.next = self.clock.val();
        self.bytes.write_clock.next = self.clock.val();
        self.bytes.read_address.next = self.address.val();
        self.bytes.write_address.next = self.count.q.val();
        self.bytes.write_data.next = self.to_send.val();
        self.bytes.write_enable.next = self.request.val() & (self.command.val() == 3);
        self.stored.next = self.bytes.read_data.val();
        self.data_type.next = self.type_given.q.val();
        self.length.next = self.count.q.val();
        self.refused.next = self.was_refused.q.val();

        self.is_long.next =
            (self.type_given.q.val().get_bits::<4>(0) > 8) & (self.type_given.q.val().get_bits::<4>(0) < 15);
        if self.is_long.val() {
            self.wire_bytes.next = bit_cast::<9, 8>(self.count.q.val()) + 6;
            self.is_whole.next = (self.count.q.val() > 1) | ((self.count.q.val() == 1) & !self.rules.is_closed.val());
        } else {
            self.wire_bytes.next = 4.into();
            self.is_whole.next = self.count.q.val() == 2;
        }
        self.send.next = self.request.val()
            & (self.command.val() == 2)
            & self.is_sound.q.val()
            & self.is_whole.val()
            & (!self.needs_window.val() | (self.wire_bytes.val() <= self.window_bytes.val()));

        if self.request.val() & (self.command.val() == 1) {
            self.type_given.d.next = self.to_send.val();
            self.count.d.next = 0.into();
            self.is_sound.d.next = true;
        } else if self.request.val() & (self.command.val() == 2) {
            self.was_refused.d.next = !self.send.val();
            self.is_sound.d.next = false;
        } else if self.request.val() & (self.command.val() == 3) {
            self.count.d.next = self.count.q.val() + 1;
            if self.count.q.val() == 0 {
                self.code.d.next = self.to_send.val();
            } else if (self.count.q.val() == 255) | !self.rules.allows.val() {
                self.is_sound.d.next = false;
            }
        }
    }
}
