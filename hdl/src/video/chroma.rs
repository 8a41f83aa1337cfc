//! 4:4:4 to 4:2:2, with chroma sited on the even pixels. ITU-R BT.601.

use rust_hdl::prelude::*;

use crate::bits::*;
use crate::step::Parts;

/// Halves the chroma of lines of an even width with a 1-2-1 filter. The first pixel stands in for its left neighbour.
///
/// Cr runs one pixel behind Cb. In each step one of the two is then at the centre of the filter and the other at its
/// side, so they share the adders.
#[derive(LogicBlock, Parts, Default)]
pub(super) struct ChromaFilter {
    pub clock: Signal<In, Clock>,
    /// Takes a step. It must go on in blanking.
    pub advance: Signal<In, Bit>,
    /// `ycbcr` is a pixel of the picture.
    pub de: Signal<In, Bit>,
    pub ycbcr: Signal<In, Bits<24>>,
    /// Y above Cb or Cr, [`Self::LATENCY_STEPS`] after `ycbcr`.
    pub word: Signal<Out, Bits<16>>,

    odd: DFF<Bit>,
    past_first: DFF<Bit>,
    past_second: DFF<Bit>,
    late_cr: DFF<Bits<8>>,
    left: DFF<Bits<8>>,
    centre: DFF<Bits<8>>,
    side: DFF<Bits<8>>,
    partial: DFF<Bits<10>>,
    chroma: DFF<Bits<8>>,
    /// The last three, the oldest on top.
    lumas: DFF<Bits<24>>,
    next_centre: Signal<Local, Bits<8>>,
}

impl ChromaFilter {
    /// Steps from `ycbcr` to `word`.
    pub const LATENCY_STEPS: usize = 3;
}

impl Logic for ChromaFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, odd, past_first, past_second, late_cr, left, centre, side, partial, chroma, lumas);
        self.next_centre.next = self.ycbcr.val().get_bits::<8>(8);
        if self.odd.q.val() {
            self.next_centre.next = self.late_cr.q.val();
        }
        if self.advance.val() {
            self.odd.d.next = self.de.val() & !self.odd.q.val();
            self.past_first.d.next = self.de.val();
            self.past_second.d.next = self.de.val() & self.past_first.q.val();
            self.late_cr.d.next = self.ycbcr.val().get_bits::<8>(0);
            self.centre.d.next = self.next_centre.val();
            if self.odd.q.val() {
                self.side.d.next = self.ycbcr.val().get_bits::<8>(8);
            } else {
                self.side.d.next = self.late_cr.q.val();
            }
            if self.past_second.q.val() {
                self.left.d.next = self.side.q.val();
            } else {
                self.left.d.next = self.next_centre.val();
            }
            // The 1 rounds to the nearest, and halves down.
            self.partial.d.next = (self.left.q.val().index() + ((self.centre.q.val().index() << 1) | 1)).to_bits();
            self.chroma.d.next = ((self.partial.q.val().index() + self.side.q.val().index()) >> 2).to_bits();
            self.lumas.d.next =
                (((self.lumas.q.val().index() & 0xffff) << 8) | (self.ycbcr.val().index() >> 16)).to_bits();
        }
        self.word.next = (((self.lumas.q.val().index() >> 8) & 0xff00) | self.chroma.q.val().index()).to_bits();
    }
}

/// The same filter, for two pixels at a time.
#[derive(LogicBlock, Parts, Default)]
pub(super) struct PairFilter {
    pub clock: Signal<In, Clock>,
    /// 0 between lines.
    pub de: Signal<In, Bit>,
    /// The next two are a pair of the picture.
    pub advance: Signal<In, Bit>,
    pub even: Signal<In, Bits<24>>,
    pub odd: Signal<In, Bits<24>>,
    /// Y above Cb, [`Self::LATENCY`] cycles after `even`.
    pub even_word: Signal<Out, Bits<16>>,
    /// Y above Cr.
    pub odd_word: Signal<Out, Bits<16>>,

    past_first: DFF<Bit>,
    /// The last odd pixel: on the right of its own pair, and then on the left of the next.
    side: DFF<Bits<24>>,
    even_luma: DFF<Bits<8>>,
    /// Cr, then Cb.
    partial: [DFF<Bits<10>>; 2],
    chroma: [DFF<Bits<8>>; 2],
    /// The odd one on top.
    lumas: DFF<Bits<16>>,
    left: Signal<Local, Bits<24>>,
}

impl PairFilter {
    /// Cycles from a pair to its words.
    pub const LATENCY: usize = 2;
}

impl Logic for PairFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, past_first, side, even_luma, lumas);
        self.past_first.d.next = self.de.val() & (self.past_first.q.val() | self.advance.val());
        if self.advance.val() {
            self.side.d.next = self.odd.val();
        }
        self.left.next = self.even.val();
        if self.past_first.q.val() {
            self.left.next = self.side.q.val();
        }
        for i in 0..2 {
            self.partial[i].clock.next = self.clock.val();
            self.chroma[i].clock.next = self.clock.val();
            self.partial[i].d.next = (((self.left.val().index() >> (8 * i)) & 0xff)
                + ((((self.even.val().index() >> (8 * i)) & 0xff) << 1) | 1))
                .to_bits();
            self.chroma[i].d.next =
                ((self.partial[i].q.val().index() + ((self.side.q.val().index() >> (8 * i)) & 0xff)) >> 2).to_bits();
        }
        self.even_luma.d.next = self.even.val().get_bits::<8>(16);
        self.lumas.d.next = (((self.side.q.val().index() >> 8) & 0xff00) | self.even_luma.q.val().index()).to_bits();
        self.even_word.next = (((self.lumas.q.val().index() & 0xff) << 8) | self.chroma[1].q.val().index()).to_bits();
        self.odd_word.next = ((self.lumas.q.val().index() & 0xff00) | self.chroma[0].q.val().index()).to_bits();
    }
}
