//! The bits of a low-power transmission, least significant first: the entry command, then one packet.

use eyebox_panels::packet;
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;

/// Low-power data transmission: 11100001 on the wire.
const ENTRY_COMMAND: u8 = 0x87;
/// x^16 + x^12 + x^5 + 1, reversed.
const CRC_POLYNOMIAL: u16 = 0x8408;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Field {
    Done,
    Entry,
    DataType,
    First,
    Second,
    Ecc,
    Payload,
    Crc,
}

/// The packet must stay as it is from `start` until `done`.
#[derive(LogicBlock, Parts)]
pub(super) struct Serialiser {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe.
    pub start: Signal<In, Bit>,
    /// One-cycle strobe: goes on to the next bit.
    pub take: Signal<In, Bit>,
    /// Valid two cycles after either strobe.
    pub data: Signal<Out, Bit>,
    /// From the cycle after the last bit is taken.
    pub done: Signal<Out, Bit>,
    pub data_type: Signal<In, Bits<8>>,
    pub is_long: Signal<In, Bit>,
    pub length: Signal<In, Bits<8>>,
    pub address: Signal<Out, Bits<8>>,
    /// The buffer's byte at `address`, a cycle later.
    pub stored: Signal<In, Bits<8>>,

    entry_command: Constant<Bits<8>>,
    polynomial: Constant<Bits<16>>,
    octet: Signal<Local, Bits<8>>,
    following: Signal<Local, Field>,
    next_address: Signal<Local, Bits<8>>,
    field: DFF<Field>,
    /// Bits since the start of the header, or of the CRC.
    count: DFF<Bits<5>>,
    pointer: DFF<Bits<8>>,
    /// The ECC so far, and then the CRC.
    check: DFF<Bits<16>>,
    /// What each bit of the header adds to the ECC, which is linear.
    ecc_terms: ROM<Bits<16>, 5>,
}

impl Serialiser {
    pub fn new() -> Self {
        let ecc_of_bit = |bit| packet::short((1u32 << bit) as u8, (1u32 << bit >> 8) as u16)[3];
        Self {
            clock: Signal::default(),
            start: Signal::default(),
            take: Signal::default(),
            data: Signal::default(),
            done: Signal::default(),
            data_type: Signal::default(),
            is_long: Signal::default(),
            length: Signal::default(),
            address: Signal::default(),
            stored: Signal::default(),
            entry_command: Constant::new(ENTRY_COMMAND.to_bits()),
            polynomial: Constant::new(CRC_POLYNOMIAL.to_bits()),
            octet: Signal::default(),
            following: Signal::default(),
            next_address: Signal::default(),
            field: DFF::default(),
            count: DFF::default(),
            pointer: DFF::default(),
            check: DFF::default(),
            ecc_terms: (0..24).map(|bit| ecc_of_bit(bit).to_bits()).into(),
        }
    }
}

impl Logic for Serialiser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, field, count, pointer, check);
        self.ecc_terms.address.next = self.count.q.val();
        self.address.next = self.pointer.q.val();
        self.done.next = self.field.q.val() == Field::Done;
        self.next_address.next = self.pointer.q.val() + 1;

        self.octet.next = self.stored.val();
        self.following.next = Field::Done;
        match self.field.q.val() {
            Field::Entry => {
                self.octet.next = self.entry_command.val();
                self.following.next = Field::DataType;
            }
            Field::DataType => {
                self.octet.next = self.data_type.val();
                self.following.next = Field::First;
            }
            Field::First => {
                if self.is_long.val() {
                    self.octet.next = self.length.val();
                }
                self.following.next = Field::Second;
            }
            Field::Second => {
                if self.is_long.val() {
                    self.octet.next = 0.into();
                }
                self.following.next = Field::Ecc;
            }
            Field::Ecc => {
                self.octet.next = self.check.q.val().get_bits::<8>(0);
                if self.is_long.val() {
                    self.following.next = Field::Payload;
                }
            }
            Field::Payload => {
                self.following.next = Field::Payload;
                if self.next_address.val() == self.length.val() {
                    self.following.next = Field::Crc;
                }
            }
            _ => {
                self.octet.next = self.check.q.val().get_bits::<8>(8);
                if !self.count.q.val().get_bit(3) {
                    self.octet.next = self.check.q.val().get_bits::<8>(0);
                    self.following.next = Field::Crc;
                }
            }
        }
        self.data.next = self.octet.val().get_bit(self.count.q.val().get_bits::<3>(0).index());

        if self.take.val() {
            self.count.d.next = self.count.q.val() + 1;
            if self.field.q.val() == Field::Payload {
                self.check.d.next = (self.check.q.val().index() >> 1).to_bits();
                if self.check.q.val().get_bit(0) != self.data.val() {
                    self.check.d.next = ((self.check.q.val().index() >> 1) ^ self.polynomial.val().index()).to_bits();
                }
            } else if self.data.val() & (self.field.q.val() != Field::Crc) {
                self.check.d.next = self.check.q.val() ^ self.ecc_terms.data.val();
            }
        }
        if self.take.val() & self.count.q.val().get_bits::<3>(0).all() {
            self.field.d.next = self.following.val();
            if self.field.q.val() == Field::Payload {
                self.pointer.d.next = self.next_address.val();
                self.count.d.next = 0.into();
            } else if self.field.q.val() == Field::Ecc {
                self.check.d.next = 0xFFFF.into();
            } else if (self.field.q.val() == Field::First) & !self.is_long.val() {
                self.pointer.d.next = self.next_address.val();
            }
        }
        if self.start.val() {
            self.field.d.next = Field::Entry;
            // Like the ECC, the entry command has the counts that add nothing to it.
            self.count.d.next = 24.into();
            self.pointer.d.next = 0.into();
            self.check.d.next = 0.into();
        }
    }
}
