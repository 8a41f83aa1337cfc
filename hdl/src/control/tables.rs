//! The memory for the firmware's tables, which it reaches through a pointer.

use eyebox_firmware::isa::TABLE_BYTES;
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;

/// An iCE40 block RAM holds 512 bytes. Only as many are used as the tables need.
const BANK_BITS: usize = 9;
const POINTER_BITS: usize = clog2(TABLE_BYTES);

/// `value` follows the pointer, or a write, two cycles after its strobe.
#[derive(LogicBlock, Parts)]
pub(super) struct Tables {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe.
    pub request: Signal<In, Bit>,
    /// The argument of the firmware's table port: 0 sets the pointer's low byte, 1 its high byte, and 2 writes.
    pub command: Signal<In, Bits<2>>,
    pub given: Signal<In, Bits<8>>,
    pub value: Signal<Out, Bits<8>>,
    pointer: DFF<Bits<POINTER_BITS>>,
    banks: Vec<RAM<Bits<8>, BANK_BITS>>,
}

impl Tables {
    /// `None` if there are no contents.
    pub fn new(contents: &[u8]) -> Option<Self> {
        let bank = |bytes: &[u8]| {
            let padded = bytes.iter().copied().chain(std::iter::repeat(0)).take(1 << BANK_BITS);
            padded.map(|byte| byte.to_bits()).into()
        };
        (!contents.is_empty()).then(|| Self {
            clock: Signal::default(),
            request: Signal::default(),
            command: Signal::default(),
            given: Signal::default(),
            value: Signal::default(),
            pointer: DFF::default(),
            banks: contents.chunks(1 << BANK_BITS).map(bank).collect(),
        })
    }
}

impl Logic for Tables {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pointer);
        if self.request.val() & (self.command.val() == 0) {
            self.pointer.d.next = ((self.pointer.q.val().index() & 0x1F00) | self.given.val().index()).to_bits();
        } else if self.request.val() & (self.command.val() == 1) {
            self.pointer.d.next =
                ((self.pointer.q.val().index() & 0xFF) | ((self.given.val().index() & 0x1F) << 8)).to_bits();
        }
        self.value.next = 0.into();
        for i in 0..self.banks.len() {
            self.banks[i].read_clock.next = self.clock.val();
            self.banks[i].write_clock.next = self.clock.val();
            self.banks[i].read_address.next = self.pointer.q.val().get_bits::<BANK_BITS>(0);
            self.banks[i].write_address.next = self.pointer.q.val().get_bits::<BANK_BITS>(0);
            self.banks[i].write_data.next = self.given.val();
            self.banks[i].write_enable.next = false;
            if self.pointer.q.val().get_bits::<4>(9).index() == i {
                self.value.next = self.banks[i].read_data.val();
                self.banks[i].write_enable.next = self.request.val() & self.command.val().get_bit(1);
            }
        }
    }
}
