//! The payload of a DSI link's pixel packets. MIPI DSI: 24-bit RGB, and 16-bit YCbCr 4:2:2.
//!
//! The byte clock is the only one, and four lanes take up to two pixels in a cycle of it, so all runs on pairs.
//!
//! ```text
//! take -> cadence -> source -> converters -> chroma filter -> gearbox -> word
//!         2 cycles   1 or 7        5 and 2, in YCbCr          2 cycles
//! ```

mod cadence;
mod gearbox;

use eyebox_panels::{Format, Plan};
use rust_hdl::prelude::*;

use super::Beat;
use super::chroma::PairFilter;
use super::converter::Converter;
use super::source::PixelSource;
use crate::step::Parts;
use cadence::Cadence;
use gearbox::{Bytes, Gearbox};

/// Bit n is a strobe as it was n + 1 cycles ago.
type History = Bits<16>;

/// Gives the bytes of each line of the picture, a word for all lanes in each cycle.
#[derive(LogicBlock, Parts)]
pub(crate) struct Payload {
    /// The byte clock.
    pub clock: Signal<In, Clock>,
    /// 1 from at least a blank line before the first picture. While it is 0, a stream is dropped as it comes.
    pub run: Signal<In, Bit>,
    /// 1 throughout the lines of the picture, their blanking included.
    pub active_line: Signal<In, Bit>,
    /// 1 throughout the last of them.
    pub last_line: Signal<In, Bit>,
    /// 1 for each word of a line, without a gap, from at least two cycles after `active_line` rises.
    pub take: Signal<In, Bit>,
    /// These five are as in [`super::Video`].
    pub pattern: Signal<In, Bits<4>>,
    pub source_clock: Signal<In, Clock>,
    pub beat: Signal<In, Beat>,
    pub ready: Signal<Out, Bit>,
    pub spoilt: Signal<Out, Bit>,
    /// Lane n in byte n, from a register, [`Self::latency`] cycles after `take`. The bytes are R, G and B, or Cb, Y0,
    /// Cr and Y1. Unused lanes are 0, and so is all between lines.
    pub word: Signal<Out, Bits<32>>,

    /// The bits of a [`History`] that are in step with the filter's input, and with the gearbox's.
    filter_tap: Constant<History>,
    gearbox_tap: Constant<History>,
    cadence: Cadence,
    source: PixelSource,
    /// These three are empty in RGB.
    even_converter: Vec<Converter>,
    odd_converter: Vec<Converter>,
    filter: Vec<PairFilter>,
    gearbox: Gearbox,
    past_de: DFF<History>,
    past_advance: DFF<History>,
    even: Signal<Local, Bytes>,
    odd: Signal<Local, Bytes>,
}

impl Payload {
    /// Cycles from `take` to its `word`.
    pub fn latency(plan: &Plan) -> usize {
        Cadence::LATENCY + Self::pair_latency(plan) + Gearbox::LATENCY
    }

    /// Cycles from `advance` to the bytes of its pair.
    fn pair_latency(plan: &Plan) -> usize {
        let encoder = if plan.format == Format::Rgb888 { 0 } else { Converter::LATENCY + PairFilter::LATENCY };
        PixelSource::latency(plan) + encoder
    }

    /// # Panics
    ///
    /// If the plan has no DSI link.
    pub fn new(plan: &Plan) -> Self {
        let link = plan.dsi.expect("only a DSI core has a payload");
        let is_ycbcr = plan.format != Format::Rgb888;
        let tap = |cycles: usize| Constant::new((1_usize << (cycles - 1)).to_bits());
        Self {
            clock: Signal::default(),
            run: Signal::default(),
            active_line: Signal::default(),
            last_line: Signal::default(),
            take: Signal::default(),
            pattern: Signal::default(),
            source_clock: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
            spoilt: Signal::default(),
            word: Signal::default(),
            filter_tap: tap(PixelSource::latency(plan) + Converter::LATENCY),
            gearbox_tap: tap(Self::pair_latency(plan)),
            cadence: Cadence::new(link, plan.mode.width()),
            source: PixelSource::new(plan),
            even_converter: Vec::from_iter(is_ycbcr.then(|| Converter::new(plan.range))),
            odd_converter: Vec::from_iter(is_ycbcr.then(|| Converter::new(plan.range))),
            filter: Vec::from_iter(is_ycbcr.then(PairFilter::default)),
            gearbox: Gearbox::new(link),
            past_de: DFF::default(),
            past_advance: DFF::default(),
            even: Signal::default(),
            odd: Signal::default(),
        }
    }
}

impl Logic for Payload {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, cadence, source, gearbox, past_de, past_advance);
        self.cadence.take.next = self.take.val();
        self.cadence.active_line.next = self.active_line.val();
        self.cadence.last_line.next = self.last_line.val();
        self.past_de.d.next = ((self.past_de.q.val().index() & 0x7fff) << 1).to_bits();
        if self.cadence.raster.val().de {
            self.past_de.d.next = (((self.past_de.q.val().index() & 0x7fff) << 1) | 1).to_bits();
        }
        self.past_advance.d.next = ((self.past_advance.q.val().index() & 0x7fff) << 1).to_bits();
        if self.cadence.advance.val() {
            self.past_advance.d.next = (((self.past_advance.q.val().index() & 0x7fff) << 1) | 1).to_bits();
        }

        self.source.run.next = self.run.val();
        self.source.raster.next = self.cadence.raster.val();
        self.source.advance.next = self.cadence.advance.val();
        self.source.pattern.next = self.pattern.val();
        self.source.source_clock.next = self.source_clock.val();
        self.source.beat.next = self.beat.val();
        self.ready.next = self.source.ready.val();
        self.spoilt.next = self.source.spoilt.val();

        // Red goes first.
        self.even.next = (((self.source.pixel.val().index() & 0xff) << 16)
            | (self.source.pixel.val().index() & 0xff00)
            | (self.source.pixel.val().index() >> 16))
            .to_bits();
        self.odd.next = (((self.source.second_pixel.val().index() & 0xff) << 16)
            | (self.source.second_pixel.val().index() & 0xff00)
            | (self.source.second_pixel.val().index() >> 16))
            .to_bits();
        for i in 0..self.filter.len() {
            self.even_converter[i].clock.next = self.clock.val();
            self.even_converter[i].rgb.next = self.source.pixel.val();
            self.odd_converter[i].clock.next = self.clock.val();
            self.odd_converter[i].rgb.next = self.source.second_pixel.val();
            self.filter[i].clock.next = self.clock.val();
            self.filter[i].de.next = (self.past_de.q.val() & self.filter_tap.val()).any();
            self.filter[i].advance.next = (self.past_advance.q.val() & self.filter_tap.val()).any();
            self.filter[i].even.next = self.even_converter[i].ycbcr.val();
            self.filter[i].odd.next = self.odd_converter[i].ycbcr.val();
            self.even.next = self.filter[i].even_word.val().index().to_bits();
            self.odd.next = self.filter[i].odd_word.val().index().to_bits();
        }

        self.gearbox.take.next = (self.past_de.q.val() & self.gearbox_tap.val()).any();
        self.gearbox.advance.next = (self.past_advance.q.val() & self.gearbox_tap.val()).any();
        self.gearbox.even.next = self.even.val();
        self.gearbox.odd.next = self.odd.val();
        self.word.next = self.gearbox.word.val();
    }
}
