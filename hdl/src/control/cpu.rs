//! The soft core. `eyebox_firmware::isa` defines its instructions.
//!
//! ```text
//!   fetch            read                       execute
//!   program[pc] ---> data[v], links[k], pc + 1 ---> accumulator, pc, data, links, ports
//! ```

use std::iter::repeat;

use eyebox_firmware::Program;
use eyebox_firmware::isa::{DATA_BYTES, LINKS, PROGRAM_WORDS};
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;

const ADDRESS_BITS: usize = clog2(PROGRAM_WORDS);
/// The program memory has a second bank only if the program needs one.
const BANK_BITS: usize = ADDRESS_BITS - 1;

/// Executes one instruction in three cycles.
#[derive(LogicBlock, Parts)]
pub(super) struct Cpu {
    pub clock: Signal<In, Clock>,
    /// Nothing is fetched while this is 0.
    pub run: Signal<In, Bit>,
    /// Which flag a jump tests.
    pub flag_number: Signal<Out, Bits<4>>,
    /// That flag's level, in the same cycle.
    pub flag: Signal<In, Bit>,
    /// The input that `port` names, in the same cycle.
    pub received: Signal<In, Bits<8>>,
    /// One-cycle strobe: an `out` instruction.
    pub sends: Signal<Out, Bit>,
    /// The output, with `sends`; or else the input.
    pub port: Signal<Out, Bits<4>>,
    /// Valid with `sends`.
    pub argument: Signal<Out, Bits<4>>,
    /// Steady from two cycles before `sends`.
    pub value: Signal<Out, Bits<8>>,

    /// The last addition went beyond 255.
    pub carry: Signal<Out, Bit>,

    sum: Signal<Local, Bits<9>>,
    word: Signal<Local, Bits<17>>,
    operand: Signal<Local, Bits<8>>,
    jumps: Signal<Local, Bit>,
    calls: Signal<Local, Bit>,
    /// A return, a store or an `out`.
    moves: Signal<Local, Bit>,
    computes: Signal<Local, Bit>,

    reading: DFF<Bit>,
    executing: DFF<Bit>,
    pc: DFF<Bits<ADDRESS_BITS>>,
    accumulator: DFF<Bits<8>>,
    carried: DFF<Bit>,
    pc_mask: Constant<Bits<ADDRESS_BITS>>,
    /// The top bit of the address that was fetched.
    in_second_bank: DFF<Bit>,
    code: Vec<SyncROM<Bits<17>, BANK_BITS>>,
    data: RAM<Bits<8>, { clog2(DATA_BYTES) }>,
    links: RAM<Bits<ADDRESS_BITS>, { clog2(LINKS as usize) }>,
}

impl Cpu {
    pub fn new(program: &Program) -> Self {
        let bank =
            |words: &[u32]| words.iter().chain(repeat(&0)).take(1 << BANK_BITS).map(|word| word.to_bits()).into();
        let code: Vec<_> = program.words().chunks(1 << BANK_BITS).map(bank).collect();
        Self {
            clock: Signal::default(),
            run: Signal::default(),
            flag_number: Signal::default(),
            flag: Signal::default(),
            received: Signal::default(),
            sends: Signal::default(),
            port: Signal::default(),
            argument: Signal::default(),
            value: Signal::default(),
            carry: Signal::default(),
            sum: Signal::default(),
            word: Signal::default(),
            operand: Signal::default(),
            jumps: Signal::default(),
            calls: Signal::default(),
            moves: Signal::default(),
            computes: Signal::default(),
            reading: DFF::default(),
            executing: DFF::default(),
            pc: DFF::default(),
            accumulator: DFF::default(),
            carried: DFF::default(),
            pc_mask: Constant::new(((code.len() << BANK_BITS) - 1).to_bits()),
            in_second_bank: DFF::default(),
            code,
            data: (0..DATA_BYTES).map(|_| bits(0)).into(),
            links: (0..LINKS).map(|_| bits(0)).into(),
        }
    }
}

impl Logic for Cpu {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reading, executing, pc, accumulator, carried, in_second_bank);
        self.reading.d.next = self.run.val() & !self.reading.q.val() & !self.executing.q.val();
        self.executing.d.next = self.reading.q.val();

        self.in_second_bank.d.next = self.pc.q.val().get_bit(10);
        self.word.next = 0.into();
        for i in 0..self.code.len() {
            self.code[i].clock.next = self.clock.val();
            self.code[i].address.next = self.pc.q.val().get_bits::<BANK_BITS>(0);
            if (i == 0) | self.in_second_bank.q.val() {
                self.word.next = self.code[i].data.val();
            }
        }
        self.jumps.next = self.executing.q.val() & !self.word.val().get_bit(15);
        self.calls.next = self.executing.q.val() & (self.word.val().get_bits::<3>(13) == 4);
        self.moves.next = self.executing.q.val() & (self.word.val().get_bits::<3>(13) == 5);
        self.computes.next = self.executing.q.val() & (self.word.val().get_bits::<2>(14) == 3);

        self.flag_number.next = self.word.val().get_bits::<4>(10);
        self.sends.next = self.moves.val() & self.word.val().get_bit(9);
        self.port.next = self.word.val().get_bits::<4>(0);
        self.argument.next = self.word.val().get_bits::<4>(4);
        self.value.next = self.accumulator.q.val();

        self.data.read_clock.next = self.clock.val();
        self.data.write_clock.next = self.clock.val();
        self.data.read_address.next = self.word.val().get_bits::<8>(0);
        self.data.write_address.next = self.word.val().get_bits::<8>(0);
        self.data.write_data.next = self.accumulator.q.val();
        self.data.write_enable.next = self.moves.val() & self.word.val().get_bit(8);

        self.links.read_clock.next = self.clock.val();
        self.links.write_clock.next = self.clock.val();
        self.links.read_address.next = self.word.val().get_bits::<3>(10);
        self.links.write_address.next = self.word.val().get_bits::<3>(10);
        self.links.write_data.next = self.pc.q.val();
        self.links.write_enable.next = self.calls.val();

        if self.reading.q.val() {
            self.pc.d.next = (self.pc.q.val() + 1) & self.pc_mask.val();
        } else if self.moves.val() & (self.word.val().get_bits::<2>(8) == 0) {
            self.pc.d.next = self.links.read_data.val() & self.pc_mask.val();
        } else if self.calls.val() | (self.jumps.val() & (self.flag.val() == self.word.val().get_bit(14))) {
            self.pc.d.next = (((self.word.val().index() >> 6) & 0x400) | (self.word.val().index() & 0x3FF)).to_bits();
        }

        if self.word.val().get_bit(9) {
            self.operand.next = self.received.val();
        } else if self.word.val().get_bit(8) {
            self.operand.next = self.data.read_data.val();
        } else {
            self.operand.next = self.word.val().get_bits::<8>(0);
        }
        self.sum.next = bit_cast::<9, 8>(self.accumulator.q.val()) + bit_cast::<9, 8>(self.operand.val());
        self.carry.next = self.carried.q.val();
        if self.computes.val() {
            match self.word.val().get_bits::<3>(10).index() {
                0 => self.accumulator.d.next = self.operand.val(),
                1 => self.accumulator.d.next = self.accumulator.q.val() & self.operand.val(),
                2 => self.accumulator.d.next = self.accumulator.q.val() | self.operand.val(),
                3 => self.accumulator.d.next = self.accumulator.q.val() ^ self.operand.val(),
                _ => {
                    self.accumulator.d.next = self.sum.val().get_bits::<8>(0);
                    self.carried.d.next = self.sum.val().get_bit(8);
                }
            }
        }
    }
}
