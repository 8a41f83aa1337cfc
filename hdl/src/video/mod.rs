//! The video domain.
//!
//! ```text
//! run -> synchroniser -> timing -+-> source -> encoder -> output -> pins
//!          2 cycles              |   1 or 7    0 to 12    1 cycle
//!                                +-- syncs ---------------^
//! ```
//!
//! A DSI core has a `Payload` in its place, with the same sources.

mod bt656;
mod chroma;
mod converter;
mod encoder;
mod output;
mod pattern;
mod payload;
mod ruler;
mod source;
mod still;
mod stream;
mod testcard;
#[cfg(test)]
mod tests;
mod timing;

use eyebox_panels::Plan;
use rust_hdl::prelude::*;

use crate::step::Parts;
use bt656::Bt656Timing;
use encoder::Encoder;
use output::OutputStage;
pub(crate) use pattern::pattern_number;
pub(crate) use payload::Payload;
use source::PixelSource;
pub use stream::TestcardStream;
pub(crate) use stream::{Beat, Fifo};
pub use timing::TimingGenerator;

/// Where the raster is, for a source. Each field but the last is the timing generator's output of that name.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Raster {
    de: Bit,
    last_pixel: Bit,
    next_line: Bit,
    active_line: Bit,
    last_line: Bit,
    /// This field shows lines 1, 3, 5 and so on.
    odd_lines: Bit,
}

/// All that runs on the video clock. Every output comes straight from a register.
#[derive(LogicBlock, Parts)]
pub(crate) struct Video {
    pub clock: Signal<In, Clock>,
    /// Asynchronous. Three cycles after it falls, and from power-on, every output but `frame` is 0, whatever the
    /// polarity of the syncs. Four cycles after it rises `pclk_enable` does, and two cycles later a frame starts, with
    /// the leading edges of both syncs or with line 1's EAV. A YCbCr format adds its encoder's latency to the four.
    pub run: Signal<In, Bit>,
    /// See [`pattern_number`]. Steady, or with a host link asynchronous: a change may spoil one pixel.
    pub pattern: Signal<In, Bits<4>>,
    /// These four are those of [`stream::Stream`], and do nothing unless the source is streamed.
    pub source_clock: Signal<In, Clock>,
    pub beat: Signal<In, Beat>,
    pub ready: Signal<Out, Bit>,
    pub spoilt: Signal<Out, Bit>,
    /// As the plan's format lays it out. 0 in blanking, except in BT.656, which keeps `de` and the syncs at 0 instead.
    pub data: Signal<Out, Bits<24>>,
    pub de: Signal<Out, Bit>,
    pub hsync: Signal<Out, Bit>,
    pub vsync: Signal<Out, Bit>,
    pub pclk_enable: Signal<Out, Bit>,
    /// Toggles as the last line of each picture ends, in its second field if it has two.
    /// Stopping and starting leave it as it is.
    pub frame: Signal<Out, Bit>,

    run_sample: DFF<Bit>,
    running: DFF<Bit>,
    /// One of these two is empty.
    progressive: Vec<TimingGenerator>,
    interlaced: Vec<Bt656Timing>,
    /// Only where a pixel takes two cycles.
    second_cycle: Vec<DFF<Bit>>,
    second_field_on_top: Constant<Bit>,
    source: PixelSource,
    nowhere: Constant<Raster>,
    raster: Signal<Local, Raster>,
    /// Not in RGB.
    encoder: Vec<Encoder>,
    pins: OutputStage,
    was_active_line: DFF<Bit>,
    frame_parity: DFF<Bit>,
    advance: Signal<Local, Bit>,
    in_last_field: Signal<Local, Bit>,
    bus: Signal<Local, Bits<24>>,
}

impl Video {
    pub fn new(plan: &Plan) -> Self {
        let source_latency_cycles = PixelSource::latency(plan);
        let (mode, clocks_per_pixel) = (&plan.mode, plan.format.clocks_per_pixel());
        let embedded_codes = !plan.format.has_separate_syncs();
        assert_eq!(mode.interlace.is_some(), embedded_codes, "BT.656, and nothing else, is interlaced");
        let latency_cycles = Encoder::latency(plan.format, source_latency_cycles);
        let progressive = (!embedded_codes)
            .then(|| TimingGenerator::with_clocks_per_pixel([mode.horizontal, mode.vertical], clocks_per_pixel));
        Self {
            clock: Default::default(),
            run: Default::default(),
            pattern: Default::default(),
            source_clock: Default::default(),
            beat: Default::default(),
            ready: Default::default(),
            spoilt: Default::default(),
            data: Default::default(),
            de: Default::default(),
            hsync: Default::default(),
            vsync: Default::default(),
            pclk_enable: Default::default(),
            frame: Default::default(),
            run_sample: Default::default(),
            running: Default::default(),
            progressive: Vec::from_iter(progressive),
            interlaced: Vec::from_iter(mode.interlace.map(|fields| Bt656Timing::new(mode, fields, latency_cycles))),
            second_cycle: (1..clocks_per_pixel).map(|_| DFF::default()).collect(),
            second_field_on_top: Constant::new(mode.interlace.is_some_and(|fields| fields.top_field == 1)),
            source: PixelSource::new(plan),
            nowhere: Constant::new(Raster::default()),
            raster: Default::default(),
            encoder: Vec::from_iter(Encoder::new(plan.format, plan.range, source_latency_cycles)),
            pins: OutputStage::new(latency_cycles, embedded_codes),
            was_active_line: Default::default(),
            frame_parity: Default::default(),
            advance: Default::default(),
            in_last_field: Default::default(),
            bus: Default::default(),
        }
    }
}

impl Logic for Video {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, run_sample, running, source, pins, was_active_line, frame_parity);
        self.run_sample.d.next = self.run.val();
        self.running.d.next = self.run_sample.q.val();
        self.advance.next = true;
        for i in 0..self.second_cycle.len() {
            self.second_cycle[i].clock.next = self.clock.val();
            self.second_cycle[i].d.next = self.running.q.val() & !self.second_cycle[i].q.val();
            self.advance.next = self.second_cycle[i].q.val();
        }

        self.raster.next = self.nowhere.val();
        for i in 0..self.progressive.len() {
            self.progressive[i].clock.next = self.clock.val();
            self.progressive[i].run.next = self.running.q.val();
            self.raster.next.de = self.progressive[i].de.val();
            self.raster.next.last_pixel = self.progressive[i].last_pixel.val();
            self.raster.next.next_line = self.progressive[i].last_pixel.val();
            self.raster.next.active_line = self.progressive[i].active_line.val();
            self.raster.next.last_line = self.progressive[i].last_line.val();
            self.pins.early_de.next = self.progressive[i].de.val();
            self.pins.early_hsync.next = self.progressive[i].hsync.val();
            self.pins.early_vsync.next = self.progressive[i].vsync.val();
            self.in_last_field.next = self.progressive[i].active_line.val();
            for j in 0..self.encoder.len() {
                self.encoder[j].de.next = self.progressive[i].de.val();
                self.encoder[j].filler.next = 0.into();
            }
        }
        for i in 0..self.interlaced.len() {
            self.interlaced[i].clock.next = self.clock.val();
            self.interlaced[i].run.next = self.running.q.val();
            self.raster.next.de = self.interlaced[i].de.val();
            self.raster.next.last_pixel = self.interlaced[i].last_pixel.val();
            self.raster.next.next_line = self.interlaced[i].next_line.val();
            self.raster.next.active_line = self.interlaced[i].active_line.val();
            self.raster.next.last_line = self.interlaced[i].last_line.val();
            self.raster.next.odd_lines = self.interlaced[i].second_field.val() != self.second_field_on_top.val();
            self.pins.early_de.next = false;
            self.pins.early_hsync.next = false;
            self.pins.early_vsync.next = false;
            self.in_last_field.next = self.interlaced[i].active_line.val() & self.interlaced[i].second_field.val();
            self.encoder[i].de.next = self.interlaced[i].de.val();
            self.encoder[i].filler.next = self.interlaced[i].filler.val();
        }

        self.source.run.next = self.running.q.val();
        self.source.raster.next = self.raster.val();
        self.source.advance.next = self.advance.val();
        self.source.pattern.next = self.pattern.val();
        self.source.source_clock.next = self.source_clock.val();
        self.source.beat.next = self.beat.val();
        self.ready.next = self.source.ready.val();
        self.spoilt.next = self.source.spoilt.val();

        self.bus.next = self.source.pixel.val();
        for i in 0..self.encoder.len() {
            self.encoder[i].clock.next = self.clock.val();
            self.encoder[i].advance.next = self.advance.val();
            self.encoder[i].rgb.next = self.source.pixel.val();
            self.bus.next = self.encoder[i].data.val();
        }

        self.pins.run.next = self.running.q.val();
        self.pins.pixel.next = self.bus.val();
        self.data.next = self.pins.data.val();
        self.de.next = self.pins.de.val();
        self.hsync.next = self.pins.hsync.val();
        self.vsync.next = self.pins.vsync.val();
        self.pclk_enable.next = self.pins.pclk_enable.val();

        // A stop ends the active lines too, and must not count as a frame.
        self.was_active_line.d.next = self.in_last_field.val() & self.running.q.val();
        self.frame_parity.d.next =
            self.frame_parity.q.val() ^ (self.was_active_line.q.val() & !self.in_last_field.val());
        self.frame.next = self.frame_parity.q.val();
    }
}
