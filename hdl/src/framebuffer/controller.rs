//! A controller for 16-bit SDR SDRAM, such as Micron's MT48LC16M16A2, that moves blocks of 256 words.
//!
//! ```text
//! cycle     0         3     4    ...   258   260            263
//! command   ACTIVE    READ  READ ...   READ  PRECHARGE      the next
//! ```
//!
//! The pauses are for [`SDRAM_HZ`](super::SDRAM_HZ). `docs/framebuffer.md` has the times that they keep.

use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;

pub(super) const BLOCK_CYCLES: u32 = 263;
pub(super) const REFRESH_CYCLES: u32 = 8;
/// 7.5 µs. The chip needs 8,192 refreshes in 64 ms, which is one in 7.8 µs.
pub(super) const REFRESH_PERIOD_CYCLES: u32 = 750;

/// Half a row.
pub(super) type BlockNumber = Bits<14>;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Row {
    Closed,
    Moving,
    Spent,
}

/// It counts on one more register outside it on each pin, both ways. Each output to the chip comes from a register.
#[derive(LogicBlock, Parts)]
pub(super) struct Controller {
    pub clock: Signal<In, Clock>,
    /// These four ask for a block. They are sampled in the cycle before `started`.
    pub wanted: Signal<In, Bit>,
    pub wants_write: Signal<In, Bit>,
    pub wanted_bank: Signal<In, Bit>,
    pub wanted_block: Signal<In, BlockNumber>,
    /// One-cycle strobe.
    pub started: Signal<Out, Bit>,
    /// The word of the block that `to_write` must give in the next cycle.
    pub fetch: Signal<Out, Bits<8>>,
    pub to_write: Signal<In, Bits<16>>,
    /// One-cycle strobe, just before the first word of a block that is read.
    pub block_arrives: Signal<Out, Bit>,
    pub has_word: Signal<Out, Bit>,
    pub word: Signal<Out, Bits<16>>,

    /// RAS, CAS and WE from the top, active high. It is also 0 for "no operation".
    pub command: Signal<Out, Bits<3>>,
    pub bank: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<13>>,
    pub is_initialised: Signal<Out, Bit>,
    pub dq_out: Signal<Out, Bits<16>>,
    /// 1 from a write's ACTIVE to its PRECHARGE, so its own timing is slack.
    pub dq_enable: Signal<Out, Bit>,
    pub dq_in: Signal<In, Bits<16>>,

    last_tick: Constant<Bits<10>>,
    timer: DFF<Bits<10>>,
    chore_is_due: DFF<Bit>,
    /// Refresh periods since the clock started, until the chip is initialised.
    age: DFF<Bits<6>>,
    initialised: DFF<Bit>,
    row: DFF<Row>,
    /// A one for each cycle that must pass without a command.
    pause: DFF<Bits<7>>,
    column: DFF<Bits<8>>,
    upper_half: DFF<Bit>,
    writing: DFF<Bit>,
    has_started: DFF<Bit>,
    /// Each READ, on its way through two pad registers, a CAS latency of 3, and the capture.
    reads: DFF<Bits<7>>,
    command_pins: DFF<Bits<3>>,
    bank_pin: DFF<Bit>,
    address_pins: DFF<Bits<13>>,
    outgoing: DFF<Bits<16>>,
    incoming: DFF<Bits<16>>,
    next_column: Signal<Local, Bits<8>>,
    earlier_reads: Signal<Local, Bits<7>>,
}

impl Default for Controller {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            wanted: Signal::default(),
            wants_write: Signal::default(),
            wanted_bank: Signal::default(),
            wanted_block: Signal::default(),
            started: Signal::default(),
            fetch: Signal::default(),
            to_write: Signal::default(),
            block_arrives: Signal::default(),
            has_word: Signal::default(),
            word: Signal::default(),
            command: Signal::default(),
            bank: Signal::default(),
            address: Signal::default(),
            is_initialised: Signal::default(),
            dq_out: Signal::default(),
            dq_enable: Signal::default(),
            dq_in: Signal::default(),
            last_tick: Constant::new((REFRESH_PERIOD_CYCLES - 1).to_bits()),
            timer: DFF::default(),
            chore_is_due: DFF::default(),
            age: DFF::default(),
            initialised: DFF::default(),
            row: DFF::default(),
            pause: DFF::default(),
            column: DFF::default(),
            upper_half: DFF::default(),
            writing: DFF::default(),
            has_started: DFF::default(),
            reads: DFF::default(),
            command_pins: DFF::default(),
            bank_pin: DFF::default(),
            address_pins: DFF::default(),
            outgoing: DFF::default(),
            incoming: DFF::default(),
            next_column: Signal::default(),
            earlier_reads: Signal::default(),
        }
    }
}

impl Logic for Controller {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, timer, chore_is_due, age, initialised, row, pause, column, upper_half, writing);
        dff_setup!(self, clock, has_started, reads, command_pins, bank_pin, address_pins, outgoing, incoming);
        self.command_pins.d.next = 0.into();
        self.has_started.d.next = false;
        self.pause.d.next = self.pause.q.val() >> 1;
        self.earlier_reads.next = self.reads.q.val() << 1;
        self.reads.d.next = self.earlier_reads.val();
        self.next_column.next = self.column.q.val();

        if !self.pause.q.val().get_bit(0) {
            if self.row.q.val() == Row::Moving {
                self.command_pins.d.next = 0b011.into(); // WRITE
                if !self.writing.q.val() {
                    self.command_pins.d.next = 0b010.into(); // READ
                    self.reads.d.next = self.earlier_reads.val() | 1;
                }
                self.address_pins.d.next = self.column.q.val().index().to_bits();
                if self.upper_half.q.val() {
                    self.address_pins.d.next = (self.column.q.val().index() | 0x100).to_bits();
                }
                self.next_column.next = self.column.q.val() + 1;
                if self.column.q.val().all() {
                    self.row.d.next = Row::Spent;
                    self.pause.d.next = 0b1.into(); // tWR
                }
            } else if self.row.q.val() == Row::Spent {
                self.command_pins.d.next = 0b101.into(); // PRECHARGE
                self.pause.d.next = 0b11.into(); // tRP
                self.row.d.next = Row::Closed;
                self.writing.d.next = false;
            } else if self.chore_is_due.q.val() {
                // 32 periods of rest, then PRECHARGE, eight of REFRESH, the mode, and REFRESH for ever.
                self.chore_is_due.d.next = false;
                self.pause.d.next = 0b111_1111.into(); // tRFC
                self.address_pins.d.next = 0x400.into(); // All banks.
                if !self.initialised.q.val() {
                    self.age.d.next = self.age.q.val() + 1;
                }
                if self.age.q.val() == 32 {
                    self.command_pins.d.next = 0b101.into();
                } else if self.age.q.val() == 41 {
                    self.command_pins.d.next = 0b111.into(); // LOAD MODE REGISTER
                    self.address_pins.d.next = 0x030.into(); // A CAS latency of 3, and bursts of one word.
                    self.initialised.d.next = true;
                } else if self.age.q.val().get_bit(5) {
                    self.command_pins.d.next = 0b110.into(); // AUTO REFRESH
                }
            } else if self.wanted.val() & self.initialised.q.val() {
                self.command_pins.d.next = 0b100.into(); // ACTIVE
                self.pause.d.next = 0b11.into(); // tRCD
                self.bank_pin.d.next = self.wanted_bank.val();
                self.address_pins.d.next = self.wanted_block.val().get_bits::<13>(1);
                self.upper_half.d.next = self.wanted_block.val().get_bit(0);
                self.writing.d.next = self.wants_write.val();
                self.has_started.d.next = true;
                self.row.d.next = Row::Moving;
            }
        }
        self.timer.d.next = self.timer.q.val() + 1;
        if self.timer.q.val() == self.last_tick.val() {
            self.timer.d.next = 0.into();
            self.chore_is_due.d.next = true;
        }

        self.column.d.next = self.next_column.val();
        self.fetch.next = self.next_column.val();
        self.outgoing.d.next = self.to_write.val();
        self.incoming.d.next = self.dq_in.val();
        self.started.next = self.has_started.q.val();
        self.block_arrives.next = self.reads.q.val().get_bit(5) & !self.reads.q.val().get_bit(6);
        self.has_word.next = self.reads.q.val().get_bit(6);
        self.word.next = self.incoming.q.val();
        self.command.next = self.command_pins.q.val();
        self.bank.next = self.bank_pin.q.val();
        self.address.next = self.address_pins.q.val();
        self.is_initialised.next = self.initialised.q.val();
        self.dq_out.next = self.outgoing.q.val();
        self.dq_enable.next = self.writing.q.val();
    }
}
