//! Draws the test patterns that [`Pattern::pixel`] defines.

use eyebox_panels::Pattern;
use rust_hdl::prelude::*;

use super::ruler::Ruler;
use super::testcard::Testcard;
use crate::bits::*;
use crate::step::Parts;

/// The value of [`PatternGenerator::pattern`] that selects `pattern`.
pub(crate) fn pattern_number(pattern: Pattern) -> Bits<4> {
    pattern.number().to_bits()
}

/// A set of channels: 4 is red, 2 is green and 1 is blue.
pub(super) type Channels = Bits<3>;

/// One pixel, before it is spread over 24 bits, and where it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Paint {
    /// The channels that are at 255.
    full: Channels,
    /// Also at 255. The test card's letters are its deepest logic, so they join `full` after the register.
    letter: Channels,
    /// Of the others, those that are at `level`. The rest are at 0.
    ramp: Channels,
    level: Bits<8>,
    past_first_pixel: Bit,
    past_first_line: Bit,
}

/// A source of test patterns, with no memory. Its strobes are the timing generator's outputs of the same names.
#[derive(LogicBlock, Parts)]
pub(super) struct PatternGenerator {
    pub clock: Signal<In, Clock>,
    /// An index into [`Pattern::ALL`]; higher numbers are black. Tied to a constant, it prunes the other patterns.
    pub pattern: Signal<In, Bits<4>>,
    pub de: Signal<In, Bit>,
    /// 1 in the last cycle of each pixel period. Only that cycle's `pixel` counts.
    pub advance: Signal<In, Bit>,
    /// Moves down one line of the whole picture.
    pub next_line: Signal<In, Bit>,
    pub last_pixel: Signal<In, Bit>,
    pub active_line: Signal<In, Bit>,
    pub last_line: Signal<In, Bit>,
    /// Red, green and blue, [`Self::LATENCY`] cycles after `de`, and meaningless in blanking. It is one gate behind
    /// registers, and that gate fits in the cells of the next stage's 24 registers.
    pub pixel: Signal<Out, Bits<24>>,

    starts_inside: Constant<Bit>,
    across: Ruler<8>,
    down: Ruler<5>,
    card: Testcard,
    paint: DFF<Paint>,
    next_paint: Signal<Local, Paint>,
    parity: Signal<Local, Bits<6>>,
    colour: Signal<Local, Bits<24>>,
}

impl PatternGenerator {
    /// Cycles from `de` to its `pixel`.
    pub const LATENCY: usize = 1;

    pub fn new(width: u32, height: u32) -> Self {
        Self::for_columns(width, height, 0, 1)
    }

    /// Draws column `first`, and every `stride`th after it. `last_pixel` is for the picture's last column alone.
    pub fn for_columns(width: u32, height: u32, first: u32, stride: u32) -> Self {
        Self {
            clock: Default::default(),
            pattern: Default::default(),
            de: Default::default(),
            advance: Default::default(),
            next_line: Default::default(),
            last_pixel: Default::default(),
            active_line: Default::default(),
            last_line: Default::default(),
            pixel: Default::default(),
            starts_inside: Constant::new(first > 0),
            across: Ruler::new(width, first, stride),
            down: Ruler::new(height, 0, 1),
            card: Testcard::new(),
            paint: Default::default(),
            next_paint: Default::default(),
            parity: Default::default(),
            colour: Default::default(),
        }
    }
}

impl Logic for PatternGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, across, down, paint);
        self.across.restart.next = !self.de.val();
        self.across.advance.next = self.advance.val();
        self.down.restart.next = !self.active_line.val();
        self.down.advance.next = self.next_line.val();
        self.next_paint.next = self.paint.q.val();
        self.next_paint.next.past_first_pixel =
            self.de.val() & (self.advance.val() | self.paint.q.val().past_first_pixel);
        self.next_paint.next.past_first_line =
            self.active_line.val() & (self.paint.q.val().past_first_line | self.next_line.val());
        self.parity.next = self.across.steps.val() ^ self.down.steps.val();
        self.card.column.next = self.across.scaled.val().get_bits::<5>(3);
        self.card.row.next = self.down.scaled.val();
        self.card.odd_pixel.next = self.parity.val().get_bit(0);

        self.next_paint.next.level = self.across.scaled.val();
        self.next_paint.next.letter = 0.into();
        self.next_paint.next.full = 0.into();
        self.next_paint.next.ramp = 0.into();
        // In the order of `Pattern::ALL`. The border, 4, is drawn below, and 6 is black.
        match self.pattern.val().index() {
            0 => {
                self.next_paint.next.full = self.card.full.val();
                self.next_paint.next.ramp = self.card.ramp.val();
                self.next_paint.next.letter = self.card.letter.val();
            }
            1 => self.next_paint.next.full = self.card.bar.val(),
            2 => self.next_paint.next.ramp = 0b111.into(),
            3 => {
                if !self.parity.val().get_bit(5) {
                    self.next_paint.next.full = 0b111.into();
                }
            }
            5 => self.next_paint.next.full = 0b111.into(),
            7 => self.next_paint.next.full = 0b100.into(),
            8 => self.next_paint.next.full = 0b010.into(),
            9 => self.next_paint.next.full = 0b001.into(),
            _ => self.next_paint.next.full = 0.into(),
        }
        if ((self.pattern.val() == 0) | (self.pattern.val() == 4))
            & (!(self.paint.q.val().past_first_pixel | self.starts_inside.val())
                | !self.paint.q.val().past_first_line
                | self.last_pixel.val()
                | self.last_line.val())
        {
            self.next_paint.next.full = 0b111.into();
        }
        self.paint.d.next = self.next_paint.val();

        self.colour.next = 0.into();
        for channel in 0..3 {
            if ((self.paint.q.val().full.index() | self.paint.q.val().letter.index()) & (1 << channel)) != 0 {
                self.colour.next = (self.colour.val().index() | (0xff << (8 * channel))).to_bits();
            } else if (self.paint.q.val().ramp.index() & (1 << channel)) != 0 {
                self.colour.next =
                    (self.colour.val().index() | (self.paint.q.val().level.index() << (8 * channel))).to_bits();
            }
        }
        self.pixel.next = self.colour.val();
    }
}
