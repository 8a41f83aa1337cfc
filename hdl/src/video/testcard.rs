//! The layout of the test card, inside its border.

use eyebox_panels::Pattern;
use rust_hdl::prelude::*;

use super::pattern::Channels;
use crate::step::Parts;

/// A set of rows, or of columns, of the test card's 32 by 32 grid. A look-up in it is smaller than two comparators.
type Cells = Constant<Bits<32>>;

fn cells(members: impl Iterator<Item = usize>) -> Cells {
    Constant::new(members.map(|member| 1_u32 << member).sum::<u32>().to_bits())
}

fn letter(first_column: usize) -> Constant<Bits<64>> {
    let covered = (0..64).filter(|cell| Pattern::letter_covers(first_column + cell % 8, cell / 8));
    Constant::new(covered.map(|cell| 1_u64 << cell).sum::<u64>().to_bits())
}

/// What one cell of the test card shows. It has no registers.
#[derive(LogicBlock, Parts)]
pub(super) struct Testcard {
    pub column: Signal<In, Bits<5>>,
    pub row: Signal<In, Bits<5>>,
    /// Whether the pixel's x + y is odd.
    pub odd_pixel: Signal<In, Bit>,
    /// The channel whose letter covers this cell.
    pub letter: Signal<Out, Channels>,
    /// The channels that are at 255, letters aside.
    pub full: Signal<Out, Channels>,
    /// The channels that rise from left to right.
    pub ramp: Signal<Out, Channels>,
    /// The colour bar of this column, whatever the row.
    pub bar: Signal<Out, Channels>,

    /// For blue, green and red: 8 by 8 cells, row after row.
    letters: [Constant<Bits<64>>; 3],
    fine_checker_rows: Cells,
    fine_checker_columns: Cells,
    bar_rows: Cells,
    /// For blue, green and red.
    ramp_rows: [Cells; 3],
    /// For blue, green and red.
    bar_columns: [Cells; 3],
    letter_here: Signal<Local, Channels>,
    full_here: Signal<Local, Channels>,
    ramp_here: Signal<Local, Channels>,
    bar_here: Signal<Local, Channels>,
}

impl Testcard {
    pub fn new() -> Self {
        let grey_rows = 28..=30;
        Self {
            column: Default::default(),
            row: Default::default(),
            odd_pixel: Default::default(),
            letter: Default::default(),
            full: Default::default(),
            ramp: Default::default(),
            bar: Default::default(),
            letters: [16, 8, 0].map(letter),
            fine_checker_rows: cells(1..=7),
            fine_checker_columns: cells(24..=30),
            bar_rows: cells(9..=15),
            ramp_rows: [24..=27, 20..=23, 17..=19].map(|rows| cells(rows.chain(grey_rows.clone()))),
            // Counting the bars from 0, blue is off where bit 0 is set, green where bit 2 is, and red where bit 1 is.
            bar_columns: [0, 2, 1].map(|bit| cells((0..32).filter(|column| (column / 4) >> bit & 1 == 0))),
            letter_here: Default::default(),
            full_here: Default::default(),
            ramp_here: Default::default(),
            bar_here: Default::default(),
        }
    }
}

impl Logic for Testcard {
    #[hdl_gen]
    fn update(&mut self) {
        self.bar_here.next = 0.into();
        self.ramp_here.next = 0.into();
        for i in 0..3 {
            self.bar_here.next =
                self.bar_here.val().replace_bit(i, self.bar_columns[i].val().get_bit(self.column.val().index()));
            self.ramp_here.next =
                self.ramp_here.val().replace_bit(i, self.ramp_rows[i].val().get_bit(self.row.val().index()));
        }
        self.letter_here.next = 0.into();
        for i in 0..3 {
            // Each letter has eight columns and eight rows.
            if ((self.column.val().index() >> 3) == (2 - i)) && ((self.row.val().index() >> 3) == 0) {
                self.letter_here.next = self.letter_here.val().replace_bit(
                    i,
                    self.letters[i].val().get_bit((self.row.val().index() << 3) | (self.column.val().index() & 7)),
                );
            }
        }
        self.full_here.next = 0.into();
        if self.fine_checker_rows.val().get_bit(self.row.val().index())
            && self.fine_checker_columns.val().get_bit(self.column.val().index())
            && !self.odd_pixel.val()
        {
            self.full_here.next = 0b111.into();
        }
        if self.bar_rows.val().get_bit(self.row.val().index()) && self.column.val().any() {
            self.full_here.next = self.bar_here.val();
        }
        self.letter.next = self.letter_here.val();
        self.full.next = self.full_here.val();
        self.ramp.next = self.ramp_here.val();
        self.bar.next = self.bar_here.val();
    }
}
