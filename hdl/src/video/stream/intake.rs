//! Turns the stream's beats into the words of its queue.

use rust_hdl::prelude::*;

use super::Beat;
use crate::step::Parts;

/// From the top: the frame was cut to its odd lines, the end of a line, the first pixel kept, and the colour.
pub(super) type Word = Bits<27>;

/// For an interlaced mode, keeps only the lines of the field that comes next. It adds no latency.
#[derive(LogicBlock, Parts, Default)]
pub(super) struct Intake {
    pub clock: Signal<In, Clock>,
    pub beat: Signal<In, Beat>,
    pub has_room: Signal<In, Bit>,
    pub interlaced: Signal<In, Bit>,
    /// Asynchronous. It is sampled at each start of frame.
    pub wants_odd: Signal<In, Bit>,
    pub keep: Signal<Out, Bit>,
    pub word: Signal<Out, Word>,
    wants_odd_here: BitSynchronizer,
    skips_line: DFF<Bit>,
    /// The start of frame was in a skipped line, and goes with the next pixel that is kept.
    owes_start: DFF<Bit>,
    skips: Signal<Local, Bit>,
    owes: Signal<Local, Bit>,
    marks: Signal<Local, Bits<3>>,
    colour: Signal<Local, Bits<24>>,
}

impl Logic for Intake {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, skips_line, owes_start);
        clock!(self, clock, wants_odd_here);
        self.wants_odd_here.sig_in.next = self.wants_odd.val();
        self.skips.next = self.skips_line.q.val();
        self.owes.next = self.owes_start.q.val();
        if self.beat.val().first {
            self.skips.next = self.interlaced.val() & self.wants_odd_here.sig_out.val();
            self.owes.next = false;
        }
        self.keep.next = self.beat.val().valid & !self.skips.val();
        if self.beat.val().valid & self.has_room.val() {
            self.skips_line.d.next = self.interlaced.val() & (self.skips.val() ^ self.beat.val().last);
            self.owes_start.d.next = self.skips.val() & (self.beat.val().first | self.owes.val());
        }

        self.marks.next = 0.into();
        if self.owes.val() {
            self.marks.next = 0b101.into();
        } else if self.beat.val().first {
            self.marks.next = 0b001.into();
        }
        if self.beat.val().last {
            self.marks.next = self.marks.val() | 0b010;
        }
        self.colour.next = self.beat.val().rgb;
        self.word.next = ((self.marks.val().index() << 24) | self.colour.val().index()).to_bits();
    }
}
