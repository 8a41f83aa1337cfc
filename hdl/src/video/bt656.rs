//! Interlaced timing, and the codes that carry it. ITU-R BT.656.

use eyebox_panels::{Interlace, Mode};
use rust_hdl::prelude::*;

use crate::step::Parts;

/// A word of a line, from 0 at the start of EAV; or a line of a frame, from 1.
type Position = Bits<13>;

/// FF, 00, 00 and XY.
const CODE_WORDS: u32 = 4;

/// Counts out the words, lines and fields of one interlaced mode, at two cycles a pixel.
///
/// ```text
/// | EAV | 80 10 80 10 ... | SAV | Cb Y Cr Y ... |
/// ```
///
/// Line 1 starts two cycles after `run` rises, and the strobes are idle one cycle after it falls.
#[derive(LogicBlock, Parts)]
pub(super) struct Bt656Timing {
    pub clock: Signal<In, Clock>,
    /// It must be 0 in the first cycle.
    pub run: Signal<In, Bit>,
    /// 1 during each word of the picture.
    pub de: Signal<Out, Bit>,
    /// 1 during the last word of each line of the picture.
    pub last_pixel: Signal<Out, Bit>,
    /// The inverse of V. It changes with the second word of a line.
    pub active_line: Signal<Out, Bit>,
    /// 1 in the bottom line of the whole picture, which only one field has.
    pub last_line: Signal<Out, Bit>,
    /// While `active_line` is 1, a strobe for each line of the whole picture that is passed: drawn, or skipped.
    pub next_line: Signal<Out, Bit>,
    /// F. It changes with the second word of a line.
    pub second_field: Signal<Out, Bit>,
    /// The timing code or blanking for a word, late by the latency given to [`Self::new`].
    pub filler: Signal<Out, Bits<8>>,

    word_mask: Constant<Position>,
    before_eav: Constant<Position>,
    before_sav: Constant<Position>,
    before_picture: Constant<Position>,
    before_last_word: Constant<Position>,
    odd_latency: Constant<Bit>,
    line_mask: Constant<Position>,
    lines: Constant<Position>,
    field_start: [Constant<Position>; 2],
    picture_start: [Constant<Position>; 2],
    blanking_start: [Constant<Position>; 2],
    bottom_line: Constant<Position>,
    starts_in_second_field: Constant<Bit>,
    second_field_on_top: Constant<Bit>,

    started: DFF<Bit>,
    word: DFF<Position>,
    /// Also set while stopped, which resets `word`.
    last_word: DFF<Bit>,
    first_word: DFF<Bit>,
    second_word: DFF<Bit>,
    in_picture: DFF<Bit>,
    coming_line: DFF<Position>,
    field: DFF<Bit>,
    active: DFF<Bit>,
    at_bottom: DFF<Bit>,
    /// Bit n is set while word n of a code is being made.
    code_word: DFF<Bits<4>>,
    /// H.
    in_eav: DFF<Bit>,
    fill: DFF<Bits<8>>,
    xy: Signal<Local, Bits<8>>,
}

impl Bt656Timing {
    /// # Panics
    ///
    /// If a line has no room for its two codes, or its picture is shorter than the latency.
    pub fn new(mode: &Mode, interlace: Interlace, filler_latency_cycles: usize) -> Self {
        let (words, lines, field_height) = (2 * mode.horizontal.total(), mode.vertical.total(), mode.height() / 2);
        let (blank_words, latency) = (words - 2 * mode.width(), filler_latency_cycles as u32);
        assert!(blank_words >= 2 * CODE_WORDS && 2 * mode.width() >= latency, "{} is too small for BT.656", mode.name);
        let at = |position: u32| Constant::new(position.to_bits());
        Self {
            clock: Default::default(),
            run: Default::default(),
            de: Default::default(),
            last_pixel: Default::default(),
            active_line: Default::default(),
            last_line: Default::default(),
            next_line: Default::default(),
            second_field: Default::default(),
            filler: Default::default(),
            word_mask: at(words.next_power_of_two() - 1),
            // `code_word` and `fill` take a cycle each.
            before_eav: at(latency - 2),
            before_sav: at(blank_words - CODE_WORDS + latency - 2),
            before_picture: at(blank_words - 1),
            before_last_word: at(words - 2),
            odd_latency: Constant::new(latency % 2 == 1),
            line_mask: at((lines + 1).next_power_of_two() - 1),
            lines: at(lines),
            field_start: interlace.field_start.map(at),
            picture_start: interlace.picture_start.map(at),
            blanking_start: interlace.picture_start.map(|start| at((start + field_height - 1) % lines + 1)),
            bottom_line: at(interlace.picture_start[1 - interlace.top_field] + field_height - 1),
            starts_in_second_field: Constant::new(interlace.field_start[0] > 1),
            second_field_on_top: Constant::new(interlace.top_field == 1),
            started: Default::default(),
            word: Default::default(),
            last_word: Default::default(),
            first_word: Default::default(),
            second_word: Default::default(),
            in_picture: Default::default(),
            coming_line: Default::default(),
            field: Default::default(),
            active: Default::default(),
            at_bottom: Default::default(),
            code_word: Default::default(),
            in_eav: Default::default(),
            fill: Default::default(),
            xy: Default::default(),
        }
    }
}

impl Logic for Bt656Timing {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, started, word, last_word, first_word, second_word, in_picture, code_word, fill);
        dff_setup!(self, clock, coming_line, field, active, at_bottom, in_eav);
        self.started.d.next = self.run.val();
        self.word.d.next = (self.word.q.val() + 1) & self.word_mask.val();
        if self.last_word.q.val() {
            self.word.d.next = 0.into();
        }
        // A counter's first arrival at a position shows in that position's 1-bits alone.
        self.last_word.d.next = !(self.run.val() & self.started.q.val())
            | (!self.last_word.q.val()
                & ((self.word.q.val() & self.before_last_word.val()) == self.before_last_word.val()));
        self.first_word.d.next = self.run.val() & self.started.q.val() & self.last_word.q.val();
        self.second_word.d.next = self.first_word.q.val();
        self.in_picture.d.next = self.run.val()
            & self.active.q.val()
            & !self.last_word.q.val()
            & (self.in_picture.q.val()
                | ((self.word.q.val() & self.before_picture.val()) == self.before_picture.val()));

        if !self.run.val() {
            self.coming_line.d.next = 1.into();
            self.field.d.next = self.starts_in_second_field.val();
            self.active.d.next = false;
        } else if self.first_word.q.val() {
            self.coming_line.d.next = (self.coming_line.q.val() + 1) & self.line_mask.val();
            if (self.coming_line.q.val() & self.lines.val()) == self.lines.val() {
                self.coming_line.d.next = 1.into();
            }
            self.field.d.next = (self.coming_line.q.val() == self.field_start[1].val())
                | (self.field.q.val() & (self.coming_line.q.val() != self.field_start[0].val()));
            self.active.d.next = (self.coming_line.q.val() == self.picture_start[0].val())
                | (self.coming_line.q.val() == self.picture_start[1].val())
                | (self.active.q.val()
                    & (self.coming_line.q.val() != self.blanking_start[0].val())
                    & (self.coming_line.q.val() != self.blanking_start[1].val()));
            self.at_bottom.d.next = self.coming_line.q.val() == self.bottom_line.val();
        }

        self.code_word.d.next = ((self.code_word.q.val().index() & 0b0111) << 1).to_bits();
        if (self.word.q.val() == self.before_eav.val()) | (self.word.q.val() == self.before_sav.val()) {
            self.code_word.d.next = 1.into();
            self.in_eav.d.next = self.word.q.val() == self.before_eav.val();
        }
        // Each of F, V and H sets its own bit and turns over three of the four protection bits.
        self.xy.next = 0x80.into();
        if self.field.q.val() {
            self.xy.next = self.xy.val() ^ 0x47;
        }
        if !self.active.q.val() {
            self.xy.next = self.xy.val() ^ 0x2b;
        }
        if self.in_eav.q.val() {
            self.xy.next = self.xy.val() ^ 0x1d;
        }
        if self.code_word.q.val().get_bit(0) {
            self.fill.d.next = 0xff.into();
        } else if self.code_word.q.val().get_bit(3) {
            self.fill.d.next = self.xy.val();
        } else if self.code_word.q.val().any() {
            self.fill.d.next = 0.into();
        } else if self.word.q.val().get_bit(0) ^ self.odd_latency.val() {
            self.fill.d.next = 0x80.into();
        } else {
            self.fill.d.next = 0x10.into();
        }

        self.de.next = self.in_picture.q.val();
        self.last_pixel.next = self.in_picture.q.val() & self.last_word.q.val();
        self.active_line.next = self.active.q.val();
        self.last_line.next = self.at_bottom.q.val();
        self.second_field.next = self.field.q.val();
        self.filler.next = self.fill.q.val();
        // The top field skips in the first word, where its first line is not yet active. The other skips before each.
        if self.field.q.val() == self.second_field_on_top.val() {
            self.next_line.next = self.last_word.q.val() | self.first_word.q.val();
        } else {
            self.next_line.next = self.last_word.q.val() | self.second_word.q.val();
        }
    }
}
