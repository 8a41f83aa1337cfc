//! The plan's source: one pixel a step for a parallel bus, and two for a DSI link.

use eyebox_panels::{DsiLink, Mode, Plan};
use rust_hdl::prelude::*;

use super::pattern::PatternGenerator;
use super::still::StillSource;
use super::stream::Stream;
use super::{Beat, Raster};
use crate::step::Parts;

/// Covers the crossing of the clocks, and the wait for a pair's second pixel.
const LEAD_SLACK_CYCLES: u32 = 8;
/// The byte clock may be faster than the mode asks, by one part in this many.
const CLOCK_TOLERANCE: u32 = 64;

/// How long before the link a source at the pixel rate must begin a line, to end it first.
fn lead_cycles(mode: &Mode, link: DsiLink) -> u32 {
    let source_cycles =
        (u64::from(link.line_cycles) * u64::from(mode.width())).div_ceil(mode.horizontal.total().into());
    let (source_cycles, link_cycles) = (source_cycles as u32, mode.width() * link.bytes_per_pixel / link.lanes);
    (source_cycles + source_cycles / CLOCK_TOLERANCE).saturating_sub(link_cycles) + LEAD_SLACK_CYCLES
}

/// Paints the raster with a pattern, a still or a stream.
#[derive(LogicBlock, Parts)]
pub(super) struct PixelSource {
    pub clock: Signal<In, Clock>,
    /// While 0, a stream is dropped as it comes.
    pub run: Signal<In, Bit>,
    pub raster: Signal<In, Raster>,
    /// 1 in the last cycle of each step.
    pub advance: Signal<In, Bit>,
    /// These five are as in [`super::Video`].
    pub pattern: Signal<In, Bits<4>>,
    pub source_clock: Signal<In, Clock>,
    pub beat: Signal<In, Beat>,
    pub ready: Signal<Out, Bit>,
    pub spoilt: Signal<Out, Bit>,
    /// Red, green and blue, [`Self::latency`] cycles after `advance`.
    pub pixel: Signal<Out, Bits<24>>,
    /// The pixel to its right, for a DSI link.
    pub second_pixel: Signal<Out, Bits<24>>,

    in_pairs: Constant<Bit>,
    /// Two stages of synchroniser, or none.
    pattern_samples: Vec<DFF<Bits<4>>>,
    /// All but one of the sources are empty. There is a pattern generator for each pixel of a step.
    patterns: Vec<PatternGenerator>,
    still: Vec<StillSource>,
    stream: Vec<Stream>,
    steady_pattern: Signal<Local, Bits<4>>,
    stream_ready: Signal<Local, Bit>,
    stream_spoilt: Signal<Local, Bit>,
    left: Signal<Local, Bits<24>>,
    right: Signal<Local, Bits<24>>,
}

impl PixelSource {
    pub fn latency(plan: &Plan) -> usize {
        match plan.source.still() {
            Some(_) => StillSource::LATENCY,
            None if plan.source.is_streamed() => Stream::LATENCY,
            None => PatternGenerator::LATENCY,
        }
    }

    pub fn new(plan: &Plan) -> Self {
        let (mode, has_patterns) = (&plan.mode, plan.source.pattern().is_some());
        let step_px = if plan.dsi.is_some() { 2 } else { 1 };
        let painter = |first| PatternGenerator::for_columns(mode.width(), mode.height(), first, step_px);
        let stream = || match plan.dsi {
            Some(link) => Stream::in_pairs(mode, lead_cycles(mode, link)),
            None => Stream::new(mode),
        };
        Self {
            clock: Signal::default(),
            run: Signal::default(),
            raster: Signal::default(),
            advance: Signal::default(),
            pattern: Signal::default(),
            source_clock: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
            spoilt: Signal::default(),
            pixel: Signal::default(),
            second_pixel: Signal::default(),
            in_pairs: Constant::new(plan.dsi.is_some()),
            pattern_samples: (0..2).filter(|_| has_patterns && plan.host_link).map(|_| DFF::default()).collect(),
            patterns: (0..step_px).filter(|_| has_patterns).map(painter).collect(),
            still: Vec::from_iter(plan.source.still().map(|still| StillSource::new(mode, still, step_px))),
            stream: Vec::from_iter(plan.source.is_streamed().then(stream)),
            steady_pattern: Signal::default(),
            stream_ready: Signal::default(),
            stream_spoilt: Signal::default(),
            left: Signal::default(),
            right: Signal::default(),
        }
    }
}

impl Logic for PixelSource {
    #[hdl_gen]
    fn update(&mut self) {
        self.left.next = 0.into();
        self.right.next = 0.into();
        self.steady_pattern.next = self.pattern.val();
        for i in 0..self.pattern_samples.len() {
            self.pattern_samples[i].clock.next = self.clock.val();
            self.pattern_samples[i].d.next = self.steady_pattern.val();
            self.steady_pattern.next = self.pattern_samples[i].q.val();
        }
        for i in 0..self.patterns.len() {
            self.patterns[i].clock.next = self.clock.val();
            self.patterns[i].pattern.next = self.steady_pattern.val();
            self.patterns[i].advance.next = self.advance.val();
            self.patterns[i].de.next = self.raster.val().de;
            self.patterns[i].last_pixel.next = self.raster.val().last_pixel & ((i == 1) | !self.in_pairs.val());
            self.patterns[i].next_line.next = self.raster.val().next_line;
            self.patterns[i].active_line.next = self.raster.val().active_line;
            self.patterns[i].last_line.next = self.raster.val().last_line;
            if i == 0 {
                self.left.next = self.patterns[i].pixel.val();
            } else {
                self.right.next = self.patterns[i].pixel.val();
            }
        }
        for i in 0..self.still.len() {
            self.still[i].clock.next = self.clock.val();
            self.still[i].advance.next = self.advance.val();
            self.still[i].de.next = self.raster.val().de;
            self.still[i].next_line.next = self.raster.val().next_line;
            self.still[i].active_line.next = self.raster.val().active_line;
            self.left.next = self.still[i].pixel.val();
            self.right.next = self.still[i].second_pixel.val();
        }
        self.stream_ready.next = false;
        self.stream_spoilt.next = false;
        for i in 0..self.stream.len() {
            self.stream[i].source_clock.next = self.source_clock.val();
            self.stream[i].beat.next = self.beat.val();
            self.stream[i].clock.next = self.clock.val();
            self.stream[i].run.next = self.run.val();
            self.stream[i].advance.next = self.advance.val();
            self.stream[i].de.next = self.raster.val().de;
            self.stream[i].last_pixel.next = self.raster.val().last_pixel;
            self.stream[i].active_line.next = self.raster.val().active_line;
            self.stream[i].odd_lines.next = self.raster.val().odd_lines;
            self.stream_ready.next = self.stream[i].ready.val();
            self.stream_spoilt.next = self.stream[i].spoilt.val();
            self.left.next = self.stream[i].pixel.val();
            self.right.next = self.stream[i].second_pixel.val();
        }
        // An output that is assigned twice glitches in an event-driven simulator, and can wake its parent for ever.
        self.ready.next = self.stream_ready.val();
        self.spoilt.next = self.stream_spoilt.val();
        self.pixel.next = self.left.val();
        self.second_pixel.next = self.right.val();
    }
}
