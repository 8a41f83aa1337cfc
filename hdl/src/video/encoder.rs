//! Puts RGB pixels on the bus in a YCbCr format.

use eyebox_panels::{Format, Range};
use rust_hdl::prelude::*;

use super::chroma::ChromaFilter;
use super::converter::Converter;
use crate::bits::*;
use crate::step::Parts;

/// Converts, then halves the chroma, serialises and limits as far as the format asks. It knows nothing of the source
/// but its latency.
#[derive(LogicBlock, Parts)]
pub(super) struct Encoder {
    pub clock: Signal<In, Clock>,
    /// 1 during each pixel of the picture.
    pub de: Signal<In, Bit>,
    /// 1 in the last cycle of each pixel period, blanking included.
    pub advance: Signal<In, Bit>,
    /// Sampled the source's latency after `advance`.
    pub rgb: Signal<In, Bits<24>>,
    /// What BT.656 sends, in this same cycle, if no pixel is due.
    pub filler: Signal<In, Bits<8>>,
    /// The bus, [`Self::latency`] cycles after `de`. Only in BT.656 does it mean anything in blanking.
    pub data: Signal<Out, Bits<24>>,

    serial: Constant<Bit>,
    embedded_codes: Constant<Bit>,
    /// Whether `advance` is half a pixel out by the time that its pixel is converted.
    out_of_phase: Constant<Bit>,
    converted_tap: Constant<Bits<24>>,
    output_tap: Constant<Bits<24>>,
    converter: Converter,
    filter: Vec<ChromaFilter>,
    /// Bit n is `de` as it was n + 1 cycles ago.
    past_de: DFF<Bits<24>>,
    octet: DFF<Bits<8>>,
    step: Signal<Local, Bit>,
    bus: Signal<Local, Bits<24>>,
}

impl Encoder {
    /// Cycles from `de` to `data`.
    pub fn latency(format: Format, source_latency_cycles: usize) -> usize {
        source_latency_cycles
            + match format {
                Format::Rgb888 => 0,
                Format::Ycbcr444 => Converter::LATENCY,
                Format::Ycbcr422 => Converter::LATENCY + ChromaFilter::LATENCY_STEPS,
                Format::Ycbcr422Serial | Format::Bt656 => Converter::LATENCY + 2 * ChromaFilter::LATENCY_STEPS + 1,
            }
    }

    /// `None` for RGB, which goes to the bus as it is.
    pub fn new(format: Format, range: Range, source_latency_cycles: usize) -> Option<Self> {
        let serial = format.clocks_per_pixel() == 2;
        let converted_cycles = source_latency_cycles + Converter::LATENCY;
        let tap = |cycles: usize| Constant::new((1_usize << (cycles - 1)).to_bits());
        (format != Format::Rgb888).then(|| Self {
            clock: Default::default(),
            de: Default::default(),
            advance: Default::default(),
            rgb: Default::default(),
            filler: Default::default(),
            data: Default::default(),
            serial: Constant::new(serial),
            embedded_codes: Constant::new(!format.has_separate_syncs()),
            out_of_phase: Constant::new(serial && converted_cycles % 2 == 1),
            converted_tap: tap(converted_cycles),
            output_tap: tap(Self::latency(format, source_latency_cycles)),
            converter: Converter::new(range),
            filter: (format != Format::Ycbcr444).then(ChromaFilter::default).into_iter().collect(),
            past_de: Default::default(),
            octet: Default::default(),
            step: Default::default(),
            bus: Default::default(),
        })
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, converter, past_de, octet);
        self.past_de.d.next = ((self.past_de.q.val().index() & 0x7fffff) << 1).to_bits();
        if self.de.val() {
            self.past_de.d.next = (((self.past_de.q.val().index() & 0x7fffff) << 1) | 1).to_bits();
        }
        self.step.next = self.advance.val() ^ self.out_of_phase.val();
        self.converter.rgb.next = self.rgb.val();
        self.bus.next = self.converter.ycbcr.val();
        for i in 0..self.filter.len() {
            self.filter[i].clock.next = self.clock.val();
            self.filter[i].advance.next = self.step.val();
            self.filter[i].de.next = (self.past_de.q.val() & self.converted_tap.val()).any();
            self.filter[i].ycbcr.next = self.converter.ycbcr.val();
            self.bus.next = self.filter[i].word.val().index().to_bits();
        }

        if self.step.val() {
            self.octet.d.next = self.bus.val().get_bits::<8>(8);
        } else {
            self.octet.d.next = self.bus.val().get_bits::<8>(0);
        }
        if self.serial.val() {
            self.bus.next = (self.octet.q.val().index() << 8).to_bits();
        }
        if self.embedded_codes.val() {
            // 00 and FF belong to the timing codes. Only the lowest bit has to change.
            if !(self.past_de.q.val() & self.output_tap.val()).any() {
                self.bus.next = (self.filler.val().index() << 8).to_bits();
            } else if self.octet.q.val().get_bits::<7>(1) == 0 {
                self.bus.next = self.bus.val() | 0x0100;
            } else if self.octet.q.val().get_bits::<7>(1) == 0x7f {
                self.bus.next = self.bus.val() & 0xfe00;
            }
        }
        self.data.next = self.bus.val();
    }
}
