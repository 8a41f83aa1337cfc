//! Pixels from another clock domain, as in AXI4-Stream video (AMD UG934).
//!
//! ```text
//!   source_clock:  beat -> intake -> FIFO
//!   clock:                           FIFO -> reader -> pixel
//! ```
//!
//! For a DSI link the FIFO is one of pairs, and the reader gives two pixels at a time.

mod fifo;
mod intake;
mod pairs;
mod testcard;

use eyebox_panels::Mode;
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;
pub(crate) use fifo::Fifo;
use intake::{Intake, Word};
use pairs::PairQueue;
pub use testcard::TestcardStream;

/// What a source offers in one cycle of its clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub(crate) struct Beat {
    pub rgb: Bits<24>,
    /// The first pixel of a frame.
    pub first: Bit,
    /// The last pixel of a line.
    pub last: Bit,
    pub valid: Bit,
}

/// Shows a stream on a raster that never waits for it.
///
/// A frame is black from its first pixel that is late or wrongly marked. What is left of it is dropped, and the next
/// start of frame waits for the raster's. Its strobes are the timing generator's outputs of the same names.
#[derive(LogicBlock, Parts)]
pub(super) struct Stream {
    pub source_clock: Signal<In, Clock>,
    /// Taken if it is valid while `ready`.
    pub beat: Signal<In, Beat>,
    /// It comes from registers on `source_clock`.
    pub ready: Signal<Out, Bit>,

    pub clock: Signal<In, Clock>,
    /// While 0, the stream is dropped as it comes.
    pub run: Signal<In, Bit>,
    pub de: Signal<In, Bit>,
    /// 1 in the last cycle of each pixel period. Only that cycle's `pixel` counts.
    pub advance: Signal<In, Bit>,
    pub last_pixel: Signal<In, Bit>,
    pub active_line: Signal<In, Bit>,
    /// This field shows lines 1, 3, 5 and so on. Always 0 in a progressive mode.
    pub odd_lines: Signal<In, Bit>,
    /// One cycle after `de`, straight from a register.
    pub pixel: Signal<Out, Bits<24>>,
    /// The pixel to its right, if they come [in pairs](Self::in_pairs).
    pub second_pixel: Signal<Out, Bits<24>>,
    /// Toggles at the end of each frame that was not as the source meant it, from the first that began well.
    pub spoilt: Signal<Out, Bit>,

    interlaced: Constant<Bit>,
    intake: Intake,
    /// One of these two is empty.
    singles: Vec<Fifo<Word>>,
    pairs: Vec<PairQueue>,
    colour: DFF<Bits<24>>,
    /// Only with pairs.
    second_colour: Vec<DFF<Bits<24>>>,
    /// A pixel of this frame has been due.
    begun: DFF<Bit>,
    /// Each pixel of this frame has been right so far.
    showing: DFF<Bit>,
    /// The last frame was whole, so the queue's head should start the next.
    in_step: DFF<Bit>,
    had_surplus: DFF<Bit>,
    has_started: DFF<Bit>,
    next_is_odd: DFF<Bit>,
    spoilt_parity: DFF<Bit>,
    has_room: Signal<Local, Bit>,
    has_head: Signal<Local, Bit>,
    head: Signal<Local, Word>,
    head_ends_line: Signal<Local, Bit>,
    pop: Signal<Local, Bit>,
    second_shown: Signal<Local, Bits<24>>,
    due: Signal<Local, Bit>,
    at_start: Signal<Local, Bit>,
    fits: Signal<Local, Bit>,
    surplus: Signal<Local, Bit>,
}

impl Stream {
    /// Cycles from `de` to its `pixel`.
    pub const LATENCY: usize = 1;

    pub fn new(mode: &Mode) -> Self {
        Self::with_queue(mode, None)
    }

    /// Gives two pixels at each `advance`. A start of frame is late unless it comes `lead_cycles` before it is due.
    pub fn in_pairs(mode: &Mode, lead_cycles: u32) -> Self {
        Self::with_queue(mode, Some(PairQueue::new(lead_cycles)))
    }

    fn with_queue(mode: &Mode, pairs: Option<PairQueue>) -> Self {
        Self {
            source_clock: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
            clock: Signal::default(),
            run: Signal::default(),
            de: Signal::default(),
            advance: Signal::default(),
            last_pixel: Signal::default(),
            active_line: Signal::default(),
            odd_lines: Signal::default(),
            pixel: Signal::default(),
            second_pixel: Signal::default(),
            spoilt: Signal::default(),
            interlaced: Constant::new(mode.interlace.is_some()),
            intake: Intake::default(),
            second_colour: pairs.iter().map(|_| DFF::default()).collect(),
            singles: Vec::from_iter(pairs.is_none().then(Fifo::default)),
            pairs: Vec::from_iter(pairs),
            colour: DFF::default(),
            begun: DFF::default(),
            showing: DFF::default(),
            in_step: DFF::default(),
            had_surplus: DFF::default(),
            has_started: DFF::default(),
            next_is_odd: DFF::default(),
            spoilt_parity: DFF::default(),
            has_room: Signal::default(),
            has_head: Signal::default(),
            head: Signal::default(),
            head_ends_line: Signal::default(),
            pop: Signal::default(),
            second_shown: Signal::default(),
            due: Signal::default(),
            at_start: Signal::default(),
            fits: Signal::default(),
            surplus: Signal::default(),
        }
    }
}

impl Logic for Stream {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, colour, begun, showing, in_step, had_surplus, has_started, next_is_odd, spoilt_parity);
        self.intake.clock.next = self.source_clock.val();
        self.intake.beat.next = self.beat.val();
        self.intake.interlaced.next = self.interlaced.val();
        self.intake.wants_odd.next = self.next_is_odd.q.val();
        for i in 0..self.singles.len() {
            self.singles[i].write_clock.next = self.source_clock.val();
            self.singles[i].push.next = self.intake.keep.val();
            self.singles[i].word.next = self.intake.word.val();
            self.singles[i].read_clock.next = self.clock.val();
            self.has_room.next = self.singles[i].has_room.val();
            self.has_head.next = self.singles[i].has_head.val();
            self.head.next = self.singles[i].head.val();
            self.head_ends_line.next = self.last_pixel.val();
        }
        for i in 0..self.pairs.len() {
            self.pairs[i].write_clock.next = self.source_clock.val();
            self.pairs[i].push.next = self.intake.keep.val();
            self.pairs[i].word.next = self.intake.word.val();
            self.pairs[i].read_clock.next = self.clock.val();
            self.pairs[i].drain.next = !self.run.val();
            self.has_room.next = self.pairs[i].has_room.val();
            self.has_head.next = self.pairs[i].has_head.val();
            self.head.next = self.pairs[i].head.val();
            self.head_ends_line.next = false;
        }
        self.intake.has_room.next = self.has_room.val();
        self.ready.next = self.has_room.val();

        self.due.next = self.de.val() & self.advance.val();
        self.at_start.next = self.head.val().get_bit(24);
        self.fits.next = self.has_head.val() & (self.head.val().get_bit(25) == self.head_ends_line.val());
        if self.begun.q.val() {
            self.fits.next = self.fits.val() & self.showing.q.val() & !self.at_start.val();
        } else {
            self.fits.next =
                self.fits.val() & self.at_start.val() & (self.head.val().get_bit(26) == self.odd_lines.val());
        }
        self.has_started.d.next = self.has_started.q.val() | (self.due.val() & self.fits.val());
        self.surplus.next = self.has_head.val() & !self.at_start.val() & !self.showing.q.val();
        // A start of frame that has come early waits; any other word that is due goes, right or wrong.
        self.pop.next =
            !self.run.val() | self.surplus.val() | (self.due.val() & !(self.begun.q.val() & self.at_start.val()));
        for i in 0..self.singles.len() {
            self.singles[i].pop.next = self.pop.val();
        }
        self.colour.d.next = 0.into();
        if self.fits.val() {
            self.colour.d.next = self.head.val().get_bits::<24>(0);
        }
        self.pixel.next = self.colour.q.val();

        self.second_shown.next = 0.into();
        for i in 0..self.pairs.len() {
            self.pairs[i].pop.next = self.pop.val();
            self.fits.next = self.fits.val()
                & !self.pairs[i].second.val().get_bit(24)
                & (self.pairs[i].second.val().get_bit(25) == self.last_pixel.val());
            self.second_colour[i].clock.next = self.clock.val();
            self.second_colour[i].d.next = 0.into();
            if self.fits.val() {
                self.second_colour[i].d.next = self.pairs[i].second.val().get_bits::<24>(0);
            }
            self.second_shown.next = self.second_colour[i].q.val();
        }
        self.second_pixel.next = self.second_shown.val();

        self.had_surplus.d.next = self.had_surplus.q.val() | (self.surplus.val() & self.in_step.q.val());
        if self.due.val() {
            self.begun.d.next = true;
            self.showing.d.next = self.fits.val();
            self.in_step.d.next = false;
            self.next_is_odd.d.next = self.interlaced.val() & !self.odd_lines.val();
        } else if self.begun.q.val() & !self.active_line.val() {
            self.begun.d.next = false;
            self.showing.d.next = false;
            self.in_step.d.next = self.showing.q.val();
            self.had_surplus.d.next = false;
            self.spoilt_parity.d.next = self.spoilt_parity.q.val()
                ^ (self.has_started.q.val() & (!self.showing.q.val() | self.had_surplus.q.val()));
        }
        if !self.run.val() {
            self.has_started.d.next = false;
            self.in_step.d.next = false;
        }
        self.spoilt.next = self.spoilt_parity.q.val();
    }
}
