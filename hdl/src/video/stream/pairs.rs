//! A queue that takes one pixel at a time and gives two.

use rust_hdl::prelude::*;

use super::Fifo;
use super::intake::Word;
use crate::step::Parts;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Pair {
    left: Word,
    right: Word,
}

/// Holds 4,096 pixels, which is the longest line. Its ports are those of [`Fifo`].
///
/// A start of frame always begins a pair. If it also had to end one, it is in both, and marks the earlier as wrong.
#[derive(LogicBlock, Parts)]
pub(super) struct PairQueue {
    pub write_clock: Signal<In, Clock>,
    pub has_room: Signal<Out, Bit>,
    pub push: Signal<In, Bit>,
    pub word: Signal<In, Word>,
    pub read_clock: Signal<In, Clock>,
    /// A start of frame is hidden for its first cycles at the head, so that the source gets a lead on the reader.
    pub has_head: Signal<Out, Bit>,
    pub head: Signal<Out, Word>,
    /// The word after `head`.
    pub second: Signal<Out, Word>,
    /// Removes both, if `has_head`.
    pub pop: Signal<In, Bit>,
    /// Removes both, hidden or not.
    pub drain: Signal<In, Bit>,

    lead_cycles: Constant<Bits<16>>,
    single: DFF<Word>,
    has_single: DFF<Bit>,
    /// The FIFO has a register on each side, as its flags and its memory are slow.
    incoming: DFF<Pair>,
    has_incoming: DFF<Bit>,
    fifo: Fifo<Pair, 11, 12>,
    outgoing: DFF<Pair>,
    has_outgoing: DFF<Bit>,
    waited_cycles: DFF<Bits<16>>,
    has_waited: DFF<Bit>,
    accepts: Signal<Local, Bit>,
    left: Signal<Local, Word>,
    is_offered: Signal<Local, Bit>,
    refills: Signal<Local, Bit>,
}

impl PairQueue {
    pub fn new(lead_cycles: u32) -> Self {
        Self {
            write_clock: Signal::default(),
            has_room: Signal::default(),
            push: Signal::default(),
            word: Signal::default(),
            read_clock: Signal::default(),
            has_head: Signal::default(),
            head: Signal::default(),
            second: Signal::default(),
            pop: Signal::default(),
            drain: Signal::default(),
            lead_cycles: Constant::new(lead_cycles.min(u16::MAX.into()).to_bits()),
            single: DFF::default(),
            has_single: DFF::default(),
            incoming: DFF::default(),
            has_incoming: DFF::default(),
            fifo: Fifo::default(),
            outgoing: DFF::default(),
            has_outgoing: DFF::default(),
            waited_cycles: DFF::default(),
            has_waited: DFF::default(),
            accepts: Signal::default(),
            left: Signal::default(),
            is_offered: Signal::default(),
            refills: Signal::default(),
        }
    }
}

impl Logic for PairQueue {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, write_clock, single, has_single, incoming, has_incoming);
        self.accepts.next = !(self.has_single.q.val() & self.has_incoming.q.val());
        self.has_room.next = self.accepts.val();
        self.fifo.write_clock.next = self.write_clock.val();
        self.fifo.push.next = self.has_incoming.q.val();
        self.fifo.word.next = self.incoming.q.val();
        if self.has_incoming.q.val() {
            self.has_incoming.d.next = !self.fifo.has_room.val();
        } else {
            self.has_incoming.d.next = self.has_single.q.val() & self.push.val();
            self.incoming.d.next.left = self.single.q.val();
            self.incoming.d.next.right = self.word.val();
        }
        if self.push.val() & self.accepts.val() {
            self.single.d.next = self.word.val();
            self.has_single.d.next = !self.has_single.q.val() | self.word.val().get_bit(24);
        }

        dff_setup!(self, read_clock, outgoing, has_outgoing, waited_cycles, has_waited);
        self.left.next = self.outgoing.q.val().left;
        self.is_offered.next = self.has_outgoing.q.val() & (self.has_waited.q.val() | !self.left.val().get_bit(24));
        self.refills.next = !self.has_outgoing.q.val() | self.drain.val() | (self.pop.val() & self.is_offered.val());
        self.fifo.read_clock.next = self.read_clock.val();
        self.fifo.pop.next = self.refills.val();
        if self.refills.val() {
            self.outgoing.d.next = self.fifo.head.val();
            self.has_outgoing.d.next = self.fifo.has_head.val();
            self.waited_cycles.d.next = 0.into();
            self.has_waited.d.next = false;
        } else {
            self.waited_cycles.d.next = self.waited_cycles.q.val() + 1;
            self.has_waited.d.next = self.has_waited.q.val() | (self.waited_cycles.q.val() == self.lead_cycles.val());
        }
        self.has_head.next = self.is_offered.val();
        self.head.next = self.left.val();
        self.second.next = self.outgoing.q.val().right;
    }
}
