//! Counts the lines of a frame, and tells the player which comes next.

use rust_hdl::prelude::*;

use super::player::Address;
use crate::step::Parts;

/// A frame has at most ten segments, and one more starts the link.
const SEGMENT_BITS: usize = 4;
/// The shortest line. The schedule takes three cycles to answer.
pub(super) const REST_CYCLES: usize = 4;

/// Lines that are all alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(super) struct Segment {
    pub line: Address,
    /// One less than the number of lines.
    pub repeats: Bits<12>,
    pub following: Bits<SEGMENT_BITS>,
    /// Unless the link is to run, `stop_line` takes the place of `line`, and segment 0 follows.
    pub may_stop: Bit,
    pub stop_line: Address,
}

#[derive(LogicBlock, Parts)]
pub(super) struct Schedule {
    pub clock: Signal<In, Clock>,
    /// Synchronous: back to segment 0.
    pub reset: Signal<In, Bit>,
    pub run: Signal<In, Bit>,
    /// One-cycle strobe: the player has taken `next_line`. At least [`REST_CYCLES`] apart.
    pub line_taken: Signal<In, Bit>,
    pub next_line: Signal<Out, Address>,
    segments: SyncROM<Segment, SEGMENT_BITS>,
    segment: DFF<Bits<SEGMENT_BITS>>,
    lines_taken: DFF<Bits<12>>,
    /// These three describe the line on offer, and change together.
    offered: DFF<Address>,
    stops: DFF<Bit>,
    ends_segment: DFF<Bit>,
}

impl Schedule {
    pub fn new(segments: &[Segment]) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            run: Signal::default(),
            line_taken: Signal::default(),
            next_line: Signal::default(),
            segments: segments.iter().copied().into(),
            segment: DFF::default(),
            lines_taken: DFF::default(),
            offered: DFF::default(),
            stops: DFF::default(),
            ends_segment: DFF::default(),
        }
    }
}

impl Logic for Schedule {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, segment, lines_taken, offered, stops, ends_segment);
        self.segments.clock.next = self.clock.val();
        self.segments.address.next = self.segment.q.val();
        if self.segments.data.val().may_stop & !self.run.val() {
            self.offered.d.next = self.segments.data.val().stop_line;
            self.stops.d.next = true;
        } else {
            self.offered.d.next = self.segments.data.val().line;
            self.stops.d.next = false;
        }
        self.ends_segment.d.next = self.lines_taken.q.val() == self.segments.data.val().repeats;

        if self.reset.val() | (self.line_taken.val() & self.stops.q.val()) {
            self.segment.d.next = 0.into();
            self.lines_taken.d.next = 0.into();
        } else if self.line_taken.val() & self.ends_segment.q.val() {
            self.segment.d.next = self.segments.data.val().following;
            self.lines_taken.d.next = 0.into();
        } else if self.line_taken.val() {
            self.lines_taken.d.next = self.lines_taken.q.val() + 1;
        }
        self.next_line.next = self.offered.q.val();
    }
}
