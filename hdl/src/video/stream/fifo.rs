//! A queue between two clocks, with Gray-coded pointers.

use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;

/// Holds 2^`A` words. A word reaches `head` two or three cycles of `read_clock` after its write.
///
/// A pointer has `P` bits: one more than an address, which tells full from empty.
#[derive(LogicBlock, Parts)]
pub(crate) struct Fifo<T: Synth, const A: usize = 10, const P: usize = 11> {
    pub write_clock: Signal<In, Clock>,
    /// It comes from registers of the write side alone.
    pub has_room: Signal<Out, Bit>,
    /// Adds `word`, if there is room.
    pub push: Signal<In, Bit>,
    pub word: Signal<In, T>,
    pub read_clock: Signal<In, Clock>,
    pub has_head: Signal<Out, Bit>,
    /// The oldest word, while `has_head`.
    pub head: Signal<Out, T>,
    /// Removes the head, if there is one.
    pub pop: Signal<In, Bit>,

    /// Pointers that are a whole lap apart differ in their top two Gray bits.
    lap: Constant<Bits<P>>,
    writer: Side<A, P>,
    reader: Side<A, P>,
    memory: RAM<T, A>,
}

impl<T: Synth, const A: usize, const P: usize> Default for Fifo<T, A, P> {
    fn default() -> Self {
        const { assert!(P == A + 1) };
        Self {
            write_clock: Signal::default(),
            has_room: Signal::default(),
            push: Signal::default(),
            word: Signal::default(),
            read_clock: Signal::default(),
            has_head: Signal::default(),
            head: Signal::default(),
            pop: Signal::default(),
            lap: Constant::new((0b11_u32 << (P - 2)).to_bits()),
            writer: Side::default(),
            reader: Side::default(),
            memory: (0..1 << A).map(|_| T::default()).into(),
        }
    }
}

impl<T: Synth, const A: usize, const P: usize> Logic for Fifo<T, A, P> {
    #[hdl_gen]
    fn update(&mut self) {
        self.writer.clock.next = self.write_clock.val();
        self.reader.clock.next = self.read_clock.val();
        self.writer.other.next = self.reader.gray.val();
        self.reader.other.next = self.writer.gray.val();

        self.has_room.next = self.writer.difference.val() != self.lap.val();
        self.writer.step.next = self.push.val() & (self.writer.difference.val() != self.lap.val());
        self.memory.write_clock.next = self.write_clock.val();
        self.memory.write_enable.next = self.writer.step.val();
        self.memory.write_address.next = self.writer.address.val();
        self.memory.write_data.next = self.word.val();

        self.has_head.next = self.reader.difference.val().any();
        self.reader.step.next = self.pop.val() & self.reader.difference.val().any();
        self.memory.read_clock.next = self.read_clock.val();
        self.memory.read_address.next = self.reader.next_address.val();
        self.head.next = self.memory.read_data.val();
    }
}

/// One side's pointer, and its view of the other's.
#[derive(LogicBlock, Parts, Default)]
struct Side<const A: usize, const P: usize> {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bit>,
    /// Asynchronous.
    pub other: Signal<In, Bits<P>>,
    /// Straight from a register.
    pub gray: Signal<Out, Bits<P>>,
    /// `gray` exclusive-or `other` as it was two cycles ago.
    pub difference: Signal<Out, Bits<P>>,
    pub address: Signal<Out, Bits<A>>,
    /// What `address` will be in the next cycle.
    pub next_address: Signal<Out, Bits<A>>,
    count: DFF<Bits<P>>,
    code: DFF<Bits<P>>,
    other_sample: DFF<Bits<P>>,
    other_here: DFF<Bits<P>>,
    following: Signal<Local, Bits<P>>,
}

impl<const A: usize, const P: usize> Logic for Side<A, P> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, code, other_sample, other_here);
        self.other_sample.d.next = self.other.val();
        self.other_here.d.next = self.other_sample.q.val();
        self.gray.next = self.code.q.val();
        self.difference.next = self.code.q.val() ^ self.other_here.q.val();
        self.address.next = self.count.q.val().get_bits::<A>(0);
        self.next_address.next = self.count.q.val().get_bits::<A>(0);
        self.following.next = self.count.q.val() + 1;
        if self.step.val() {
            self.count.d.next = self.following.val();
            self.code.d.next = (self.following.val().index() ^ (self.following.val().index() >> 1)).to_bits();
            self.next_address.next = self.following.val().get_bits::<A>(0);
        }
    }
}
