//! Shows a still picture from block RAM.
//!
//! ```text
//! raster -> spans -> address -> store -> colour -> black bars -> pixel
//!                              4 cycles  2 cycles   1 cycle
//! ```
//!
//! Two pixels side by side show the same stored column or neighbouring ones. So to give two at a time, the even and the
//! odd columns each get a reader, and nothing is stored twice.

mod colour;
mod reader;
mod span;
mod store;

use eyebox_panels::{Mode, Still};
use rust_hdl::prelude::*;

use crate::step::Parts;
use reader::Reader;
use span::{Places, Span};

/// What to do with the readers' colours when they come.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Choice {
    first_shows: Bit,
    second_shows: Bit,
    first_is_odd: Bit,
    second_is_odd: Bit,
}

/// Draws what [`Still::pixel`] defines. Its strobes are those of the pattern generator.
#[derive(LogicBlock, Parts)]
pub(super) struct StillSource {
    pub clock: Signal<In, Clock>,
    pub de: Signal<In, Bit>,
    pub advance: Signal<In, Bit>,
    /// Moves down one line of the whole picture, so a field skips the other's lines.
    pub next_line: Signal<In, Bit>,
    pub active_line: Signal<In, Bit>,
    /// From a register, [`Self::LATENCY`] cycles after `de`, and meaningless in blanking.
    pub pixel: Signal<Out, Bits<24>>,
    /// The pixel to its right, if there are two to a step.
    pub second_pixel: Signal<Out, Bits<24>>,

    across: Span,
    down: Span,
    /// Of every column, unless there is a second reader for the odd ones.
    reader: Reader,
    /// These three are empty with one pixel to a step.
    odd_reader: Vec<Reader>,
    at_odd_column: Vec<DFF<Bit>>,
    second_painted: Vec<DFF<Bits<24>>>,
    choice_delay: Vec<DFF<Choice>>,
    painted: DFF<Bits<24>>,
    steps: Signal<Local, Places>,
    reader_steps: Signal<Local, Bit>,
    choice: Signal<Local, Choice>,
    first_colour: Signal<Local, Bits<24>>,
    second_colour: Signal<Local, Bits<24>>,
}

impl StillSource {
    /// Cycles from `de` to its `pixel`.
    pub const LATENCY: usize = Reader::LATENCY + 1;

    /// Each `advance` gives `pixels_per_step` pixels: 1 or 2.
    pub fn new(mode: &Mode, still: &Still, pixels_per_step: u32) -> Self {
        let (left, top) = still.corner((mode.width(), mode.height()));
        Self {
            clock: Default::default(),
            de: Default::default(),
            advance: Default::default(),
            next_line: Default::default(),
            active_line: Default::default(),
            pixel: Default::default(),
            second_pixel: Default::default(),
            across: Span::new(left, still.stored.0, still.shown.0, pixels_per_step),
            down: Span::new(top, still.stored.1, still.shown.1, 1),
            reader: Reader::new(still, 0, pixels_per_step),
            odd_reader: (1..pixels_per_step).map(|first| Reader::new(still, first, pixels_per_step)).collect(),
            at_odd_column: (1..pixels_per_step).map(|_| DFF::default()).collect(),
            second_painted: (1..pixels_per_step).map(|_| DFF::default()).collect(),
            choice_delay: (0..Reader::LATENCY).map(|_| DFF::default()).collect(),
            painted: Default::default(),
            steps: Default::default(),
            reader_steps: Default::default(),
            choice: Default::default(),
            first_colour: Default::default(),
            second_colour: Default::default(),
        }
    }
}

impl Logic for StillSource {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, across, down, reader, painted);
        self.across.restart.next = !self.de.val();
        self.across.advance.next = self.advance.val();
        self.down.restart.next = !self.active_line.val();
        self.down.advance.next = self.next_line.val();

        self.steps.next = self.across.step.val();
        self.reader_steps.next = self.steps.val().any();
        self.choice.next = self.choice_delay[0].q.val();
        self.choice.next.first_shows = self.across.showing.val().get_bit(0) & self.down.showing.val().any();
        self.choice.next.second_shows = self.across.showing.val().get_bit(1) & self.down.showing.val().any();
        self.choice.next.first_is_odd = false;
        self.choice.next.second_is_odd = false;
        for i in 0..self.odd_reader.len() {
            self.at_odd_column[i].clock.next = self.clock.val();
            self.at_odd_column[i].d.next = self.de.val() & (self.at_odd_column[i].q.val() ^ self.steps.val().xor());
            self.choice.next.first_is_odd = self.at_odd_column[i].q.val();
            self.choice.next.second_is_odd = self.at_odd_column[i].q.val() ^ self.steps.val().get_bit(0);
            // A reader moves on as its column is left behind.
            self.reader_steps.next = self.steps.val().all() | (self.steps.val().any() & !self.at_odd_column[i].q.val());
            self.odd_reader[i].next_column.next =
                self.steps.val().all() | (self.steps.val().any() & self.at_odd_column[i].q.val());
            self.odd_reader[i].clock.next = self.clock.val();
            self.odd_reader[i].de.next = self.de.val();
            self.odd_reader[i].active_line.next = self.active_line.val();
            self.odd_reader[i].next_row.next = self.down.step.val().any();
        }
        self.reader.de.next = self.de.val();
        self.reader.active_line.next = self.active_line.val();
        self.reader.next_column.next = self.reader_steps.val();
        self.reader.next_row.next = self.down.step.val().any();

        for i in 0..self.choice_delay.len() {
            self.choice_delay[i].clock.next = self.clock.val();
            self.choice_delay[i].d.next = self.choice.val();
            self.choice.next = self.choice_delay[i].q.val();
        }
        self.first_colour.next = self.reader.rgb.val();
        self.second_colour.next = 0.into();
        for i in 0..self.odd_reader.len() {
            if self.choice.val().first_is_odd {
                self.first_colour.next = self.odd_reader[i].rgb.val();
            }
            self.second_painted[i].clock.next = self.clock.val();
            if !self.choice.val().second_shows {
                self.second_painted[i].d.next = 0.into();
            } else if self.choice.val().second_is_odd {
                self.second_painted[i].d.next = self.odd_reader[i].rgb.val();
            } else {
                self.second_painted[i].d.next = self.reader.rgb.val();
            }
            self.second_colour.next = self.second_painted[i].q.val();
        }
        self.painted.d.next = 0.into();
        if self.choice.val().first_shows {
            self.painted.d.next = self.first_colour.val();
        }
        self.pixel.next = self.painted.q.val();
        self.second_pixel.next = self.second_colour.val();
    }
}
