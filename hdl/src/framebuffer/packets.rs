//! The packets that carry a picture, and their receipts. `docs/protocol.md` specifies both.

use eyebox_firmware::upload::BAUD;
use rust_hdl::prelude::*;

use super::SDRAM_HZ;
use crate::bits::Slice;
use crate::control::{BitTimer, Receiver};
use crate::step::Parts;

const BIT_CYCLES: u64 = (SDRAM_HZ / BAUD) as u64;

/// Undoes the stuffing, checks the length and the CRC, and keeps the block.
///
/// A block stays for the four bytes that it takes another to begin: time enough for two turns of the controller.
#[derive(LogicBlock, Parts)]
pub(super) struct PacketReceiver {
    pub clock: Signal<In, Clock>,
    /// Asynchronous.
    pub rx: Signal<In, Bit>,
    /// Until this rises it is deaf, and the block is all zeros.
    pub listen: Signal<In, Bit>,
    /// One-cycle strobe, at the end of a sound packet.
    pub arrived: Signal<Out, Bit>,
    /// These two are steady from long before `arrived` until a byte after it.
    pub tag: Signal<Out, Bits<8>>,
    pub number: Signal<Out, Bits<16>>,
    pub fetch: Signal<In, Bits<8>>,
    /// That word of the block, one cycle later.
    pub word: Signal<Out, Bits<16>>,

    polynomial: Constant<Bits<32>>,
    residue: Constant<Bits<32>>,
    preset: Constant<Bits<32>>,
    receiver: Receiver,
    memory: RAM<Bits<16>, 8>,
    has_stuffed: DFF<Bit>,
    stuffed: DFF<Bits<8>>,
    /// Bytes until the next code.
    run: DFF<Bits<8>>,
    owes_zero: DFF<Bit>,
    has_plain: DFF<Bit>,
    /// The last three bytes, the newest lowest.
    plain: DFF<Bits<24>>,
    header: DFF<Bits<24>>,
    /// Counts from 1021, so that the block is at 0 to 511. It stops at 640.
    place: DFF<Bits<10>>,
    unchecked: DFF<Bits<8>>,
    /// A one for each bit of `unchecked`.
    unchecked_bits: DFF<Bits<8>>,
    crc: DFF<Bits<32>>,
    is_sound: DFF<Bit>,
    has_arrived: DFF<Bit>,
    shifted: Signal<Local, Bits<24>>,
    halved: Signal<Local, Bits<32>>,
}

impl Default for PacketReceiver {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            rx: Signal::default(),
            listen: Signal::default(),
            arrived: Signal::default(),
            tag: Signal::default(),
            number: Signal::default(),
            fetch: Signal::default(),
            word: Signal::default(),
            polynomial: Constant::new(bits(0xEDB8_8320)),
            residue: Constant::new(bits(0xDEBB_20E3)),
            preset: Constant::new(bits(0xFFFF_FFFF)),
            receiver: Receiver::new(BIT_CYCLES),
            memory: (0..256).map(|_| bits(0)).into(),
            has_stuffed: DFF::default(),
            stuffed: DFF::default(),
            run: DFF::default(),
            owes_zero: DFF::default(),
            has_plain: DFF::default(),
            plain: DFF::default(),
            header: DFF::default(),
            place: DFF::default(),
            unchecked: DFF::default(),
            unchecked_bits: DFF::default(),
            crc: DFF::default(),
            is_sound: DFF::default(),
            has_arrived: DFF::default(),
            shifted: Signal::default(),
            halved: Signal::default(),
        }
    }
}

impl Logic for PacketReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_stuffed, stuffed, run, owes_zero, has_plain, plain, header, place);
        dff_setup!(self, clock, unchecked, unchecked_bits, crc, is_sound, has_arrived);
        clock!(self, clock, receiver);
        self.receiver.line.next = self.rx.val();
        self.stuffed.d.next = self.receiver.value.val();
        self.has_stuffed.d.next = self.receiver.arrived.val() & self.listen.val();

        self.halved.next = self.crc.q.val() >> 1;
        self.unchecked.d.next = self.unchecked.q.val() >> 1;
        self.unchecked_bits.d.next = self.unchecked_bits.q.val() >> 1;
        if self.unchecked_bits.q.val().get_bit(0) {
            self.crc.d.next = self.halved.val();
            if self.crc.q.val().get_bit(0) != self.unchecked.q.val().get_bit(0) {
                self.crc.d.next = self.halved.val() ^ self.polynomial.val();
            }
        }
        self.is_sound.d.next = (self.crc.q.val() == self.residue.val()) & (self.place.q.val() == 516);

        self.memory.write_clock.next = self.clock.val();
        self.memory.write_address.next = self.place.q.val().get_bits::<8>(1);
        self.memory.write_data.next = self.plain.q.val().get_bits::<16>(0);
        self.memory.write_enable.next = self.has_plain.q.val() & !self.place.q.val().get_bit(9);
        self.memory.read_clock.next = self.clock.val();
        self.memory.read_address.next = self.fetch.val();
        self.word.next = self.memory.read_data.val();
        if self.has_plain.q.val() {
            self.unchecked.d.next = self.plain.q.val().get_bits::<8>(0);
            self.unchecked_bits.d.next = 0xFF.into();
            if self.place.q.val().all() {
                self.header.d.next = self.plain.q.val();
            }
            if self.place.q.val().get_bits::<3>(7) != 0b101 {
                self.place.d.next = self.place.q.val() + 1;
            }
        }

        self.has_plain.d.next = false;
        self.has_arrived.d.next = false;
        self.shifted.next = self.plain.q.val() << 8;
        if self.has_stuffed.q.val() {
            if !self.stuffed.q.val().any() {
                self.has_arrived.d.next = self.is_sound.q.val();
                self.crc.d.next = self.preset.val();
                self.place.d.next = 1021.into();
                self.run.d.next = 0.into();
                self.owes_zero.d.next = false;
            } else if self.run.q.val().any() {
                self.run.d.next = self.run.q.val() - 1;
                self.plain.d.next = (self.shifted.val().index() | self.stuffed.q.val().index()).to_bits();
                self.has_plain.d.next = true;
            } else {
                self.run.d.next = self.stuffed.q.val() - 1;
                self.owes_zero.d.next = !self.stuffed.q.val().all();
                self.has_plain.d.next = self.owes_zero.q.val();
                if self.owes_zero.q.val() {
                    self.plain.d.next = self.shifted.val();
                }
            }
        }
        self.arrived.next = self.has_arrived.q.val();
        self.tag.next = self.header.q.val().get_bits::<8>(16);
        self.number.next = self.header.q.val().get_bits::<16>(0);
    }
}

/// Sends a receipt, which takes 56 bit times.
#[derive(LogicBlock, Parts)]
pub(super) struct ReceiptSender {
    pub clock: Signal<In, Clock>,
    /// One-cycle strobe. The two values must be steady from the next cycle until the receipt has gone.
    pub send: Signal<In, Bit>,
    pub tag: Signal<In, Bits<8>>,
    pub held: Signal<In, Bits<16>>,
    /// One inverter behind a register.
    pub tx: Signal<Out, Bit>,
    bit_timer: BitTimer,
    bytes_left: DFF<Bits<3>>,
    /// The bits still to go, the last of which is the stop bit's 1.
    queued: DFF<Bits<10>>,
    sends_low: DFF<Bit>,
    value: Signal<Local, Bits<8>>,
}

impl Default for ReceiptSender {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            send: Signal::default(),
            tag: Signal::default(),
            held: Signal::default(),
            tx: Signal::default(),
            bit_timer: BitTimer::new(BIT_CYCLES),
            bytes_left: DFF::default(),
            queued: DFF::default(),
            sends_low: DFF::default(),
            value: Signal::default(),
        }
    }
}

impl Logic for ReceiptSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bytes_left, queued, sends_low);
        clock!(self, clock, bit_timer);
        self.bit_timer.hold.next = false;
        match self.bytes_left.q.val().index() {
            4 => self.value.next = self.held.val().get_bits::<8>(8),
            3 => self.value.next = self.held.val().get_bits::<8>(0),
            2 => self.value.next = !self.held.val().get_bits::<8>(8),
            1 => self.value.next = !self.held.val().get_bits::<8>(0),
            _ => self.value.next = self.tag.val(),
        }
        if self.bit_timer.middle.val() {
            self.sends_low.d.next = self.queued.q.val().any() & !self.queued.q.val().get_bit(0);
            self.queued.d.next = self.queued.q.val() >> 1;
            if !self.queued.q.val().any() & self.bytes_left.q.val().any() {
                self.queued.d.next = ((self.value.val().index() << 1) | 0x200).to_bits();
                self.bytes_left.d.next = self.bytes_left.q.val() - 1;
            }
        }
        if self.send.val() {
            self.bytes_left.d.next = 5.into();
        }
        self.tx.next = !self.sends_low.q.val();
    }
}
