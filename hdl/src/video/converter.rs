//! RGB to YCbCr. ITU-R BT.601.
//!
//! Each output is a sum of at most eight shifted copies of G, B - G and R - G, so greys have no colour at all.
//!
//! ```text
//! rgb -> register -> differences -> 12 pairs -> 6 quads -> 3 sums
//! ```

use eyebox_panels::Range;
use rust_hdl::prelude::*;

use crate::step::Parts;

const FRACTION_BITS: u32 = 4;
/// Eight whole bits and the fraction. Sums wrap, which lets an offset be negative.
type Fixed = Bits<12>;
const FIXED_MASK: u32 = (256 << FRACTION_BITS) - 1;
const TERMS_PER_SUM: usize = 8;

/// A field of [`Converter::operands`]. The differences have 255 added, so that nothing is signed.
#[derive(Clone, Copy)]
struct Operand {
    position: u32,
    max: u32,
    at_black: u32,
}

const G: Operand = Operand { position: 4, max: 255, at_black: 0 };
const B_G: Operand = Operand { position: 12, max: 511, at_black: 255 };
const R_G: Operand = Operand { position: 21, max: 511, at_black: 255 };

/// The output for black, with what rounds it; then operands, each with a signed power of two that divides it.
type Recipe = (f64, &'static [(Operand, i32)]);

/// Y, Cb and Cr. The largest terms come first, so that the small ones share narrow adders.
fn recipes(range: Range) -> [Recipe; 3] {
    match range {
        // Pure blue and red are 255.5. Rounding a little low keeps them from wrapping, with no limiter.
        Range::Full => [
            (0.5, &[(G, 1), (R_G, 4), (B_G, 8), (R_G, 16), (R_G, -64), (B_G, -64), (B_G, 256), (R_G, 512)]),
            (128.4, &[(B_G, 2), (R_G, -8), (R_G, -32), (R_G, -64), (R_G, 256)]),
            (128.4, &[(R_G, 2), (B_G, -16), (B_G, -64), (B_G, -256)]),
        ],
        Range::Studio => [
            (16.5, &[(G, 1), (R_G, 4), (G, -8), (B_G, 8), (B_G, -32), (G, -64), (R_G, 128), (B_G, 256)]),
            (128.5, &[(B_G, 2), (R_G, -8), (B_G, -16), (R_G, -64), (R_G, -128), (B_G, 512)]),
            (128.5, &[(R_G, 2), (R_G, -16), (B_G, -16), (B_G, -128), (R_G, 512), (B_G, -1024)]),
        ],
    }
}

/// `((operands >> shift) & mask) ^ flip`. Inside the mask, `flip` negates; outside, it is a part of the sum's offset.
#[derive(Clone, Copy, Default)]
struct Term {
    shift: u32,
    mask: u32,
    flip: u32,
}

fn terms((black, parts): Recipe) -> [Term; TERMS_PER_SUM] {
    let unit = f64::from(1 << FRACTION_BITS);
    let mut terms = [Term::default(); TERMS_PER_SUM];
    let mut offset = black * unit;
    for (term, &(operand, divisor)) in terms.iter_mut().zip(parts) {
        let places = divisor.unsigned_abs().ilog2();
        let mask = (operand.max << FRACTION_BITS) >> places;
        let (flip, at_black) = if divisor < 0 { (mask, operand.max - operand.at_black) } else { (0, operand.at_black) };
        *term = Term { shift: operand.position + places - FRACTION_BITS, mask, flip };
        let weight = unit / f64::from(divisor.abs());
        let mean_truncation = (1.0 - weight).max(0.0) / 2.0;
        offset += mean_truncation - f64::from(at_black) * weight;
    }
    // The offset needs no adder of its own: it rides in a spare term, or in bits that the terms leave empty.
    let mut offset = offset.floor() as i32 as u32 & FIXED_MASK;
    for term in terms.iter_mut().take(parts.len() + 1).rev() {
        term.flip |= offset & !term.mask;
        offset &= term.mask;
    }
    assert_eq!(offset, 0, "the terms have room for the offset");
    terms
}

/// Converts a pixel in every cycle, to within 1 of the real-valued result, with one adder to a stage.
#[derive(LogicBlock, Parts)]
pub(super) struct Converter {
    pub clock: Signal<In, Clock>,
    /// Red, green and blue, from the top.
    pub rgb: Signal<In, Bits<24>>,
    /// Y, Cb and Cr, from the top, [`Self::LATENCY`] cycles after `rgb`.
    pub ycbcr: Signal<Out, Bits<24>>,

    shift: [Constant<Bits<5>>; 24],
    mask: [Constant<Fixed>; 24],
    flip: [Constant<Fixed>; 24],
    /// The bits that each sum can reach, so that synthesis prunes the others.
    pair_mask: [Constant<Fixed>; 12],
    quad_mask: [Constant<Fixed>; 6],
    /// With green inverted, to be subtracted.
    sample: DFF<Bits<24>>,
    operands: DFF<Bits<32>>,
    pairs: [DFF<Fixed>; 12],
    quads: [DFF<Fixed>; 6],
    sums: [DFF<Fixed>; 3],
    blue_difference: Signal<Local, Bits<9>>,
    red_difference: Signal<Local, Bits<9>>,
    left: Signal<Local, Fixed>,
    right: Signal<Local, Fixed>,
}

impl Converter {
    /// Cycles from `rgb` to `ycbcr`.
    pub const LATENCY: usize = 5;

    pub fn new(range: Range) -> Self {
        let terms = recipes(range).map(terms).concat();
        let reach = |group: usize, size: usize| {
            let most: u32 = terms[group * size..][..size].iter().map(|term| term.mask | term.flip).sum();
            Constant::new((((most + 1).next_power_of_two() - 1) & FIXED_MASK).to_bits())
        };
        Self {
            clock: Default::default(),
            rgb: Default::default(),
            ycbcr: Default::default(),
            shift: std::array::from_fn(|i| Constant::new(terms[i].shift.to_bits())),
            mask: std::array::from_fn(|i| Constant::new(terms[i].mask.to_bits())),
            flip: std::array::from_fn(|i| Constant::new(terms[i].flip.to_bits())),
            pair_mask: std::array::from_fn(|i| reach(i, 2)),
            quad_mask: std::array::from_fn(|i| reach(i, 4)),
            sample: Default::default(),
            operands: Default::default(),
            pairs: Default::default(),
            quads: Default::default(),
            sums: Default::default(),
            blue_difference: Default::default(),
            red_difference: Default::default(),
            left: Default::default(),
            right: Default::default(),
        }
    }
}

impl Logic for Converter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sample, operands);
        self.sample.d.next = self.rgb.val() ^ 0x00ff00;
        self.blue_difference.next =
            ((self.sample.q.val().index() & 0xff) + ((self.sample.q.val().index() >> 8) & 0xff)).to_bits();
        self.red_difference.next =
            ((self.sample.q.val().index() >> 16) + ((self.sample.q.val().index() >> 8) & 0xff)).to_bits();
        self.operands.d.next = ((self.red_difference.val().index() << 21)
            | (self.blue_difference.val().index() << 12)
            | (((self.sample.q.val().index() >> 4) & 0xff0) ^ 0xff0))
            .to_bits();
        for i in 0..12 {
            self.pairs[i].clock.next = self.clock.val();
            self.left.next = (((self.operands.q.val().index() >> self.shift[2 * i].val().index())
                & self.mask[2 * i].val().index())
                ^ self.flip[2 * i].val().index())
            .to_bits();
            self.right.next = (((self.operands.q.val().index() >> self.shift[2 * i + 1].val().index())
                & self.mask[2 * i + 1].val().index())
                ^ self.flip[2 * i + 1].val().index())
            .to_bits();
            self.pairs[i].d.next = (self.left.val() + self.right.val()) & self.pair_mask[i].val();
        }
        for i in 0..6 {
            self.quads[i].clock.next = self.clock.val();
            self.quads[i].d.next =
                (self.pairs[2 * i].q.val() + self.pairs[2 * i + 1].q.val()) & self.quad_mask[i].val();
        }
        for i in 0..3 {
            self.sums[i].clock.next = self.clock.val();
            self.sums[i].d.next = self.quads[2 * i].q.val() + self.quads[2 * i + 1].q.val();
        }
        self.ycbcr.next = (((self.sums[0].q.val().index() & 0xff0) << 12)
            | ((self.sums[1].q.val().index() & 0xff0) << 4)
            | (self.sums[2].q.val().index() >> 4))
            .to_bits();
    }
}
