//! A parallel RGB input (MIPI DPI), with its EDID.
//!
//! ```text
//!   clock:        pins -> meter -+-> beats, for the stream's FIFO
//!                                '-> cue ---> video_clock: starts the raster
//!   ctrl_clock:   rate of `clock`, and the meter's verdict -> good
//!                 DDC lines <-> EDID
//! ```

mod ddc;
mod meter;
mod rate;

use eyebox_panels::{Dpi, Plan};
use rust_hdl::prelude::*;

use crate::bits::Slice;
use crate::step::Parts;
use crate::video::{Beat, Fifo};
use ddc::EdidTarget;
use meter::Meter;
use rate::RateCheck;

/// How far the panel's raster runs behind the source's, in cycles of `clock`. It covers both clock crossings.
const LAG_CYCLES: u32 = 32;

/// Checks the input, and ties the panel's raster to it. `video_clock` must be locked to `clock`.
#[derive(LogicBlock, Parts)]
pub(crate) struct DpiInput {
    /// The next four are sampled as it rises.
    pub clock: Signal<In, Clock>,
    pub rgb: Signal<In, Bits<24>>,
    pub de: Signal<In, Bit>,
    pub hsync: Signal<In, Bit>,
    pub vsync: Signal<In, Bit>,
    /// Two cycles after the pins, or more while it waits for `ready`.
    pub beat: Signal<Out, Beat>,
    pub ready: Signal<In, Bit>,

    pub video_clock: Signal<In, Clock>,
    /// Asynchronous.
    pub may_run: Signal<In, Bit>,
    /// Rises at the first cue after `may_run` has, and falls three cycles after it.
    pub run: Signal<Out, Bit>,

    pub ctrl_clock: Signal<In, Clock>,
    /// The rate is right, and so has the timing been for a whole frame. Straight from a register.
    pub good: Signal<Out, Bit>,
    /// Asynchronous.
    pub scl_in: Signal<In, Bit>,
    pub sda_in: Signal<In, Bit>,
    pub sda_low: Signal<Out, Bit>,

    meter: Meter,
    /// Only where the stream's own FIFO is too short.
    overflow: Vec<Fifo<Bits<26>>>,
    marks: Signal<Local, Bits<2>>,
    colour: Signal<Local, Bits<24>>,
    rate: RateCheck,
    edid: EdidTarget,
    timing_here: BitSynchronizer,
    is_good: DFF<Bit>,
    may_run_here: BitSynchronizer,
    cue_here: BitSynchronizer,
    cue_seen: DFF<Bit>,
    running: DFF<Bit>,
}

impl DpiInput {
    pub fn new(plan: &Plan, input: &Dpi) -> Self {
        // In 480i the field with the top line is the later one, and is due two lines of the source after that line
        // came. A line and a half, 1,080 pixels, must then wait.
        let needs_overflow = plan.mode.interlace.is_some_and(|fields| fields.top_field == 1);
        Self {
            clock: Signal::default(),
            rgb: Signal::default(),
            de: Signal::default(),
            hsync: Signal::default(),
            vsync: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
            video_clock: Signal::default(),
            may_run: Signal::default(),
            run: Signal::default(),
            ctrl_clock: Signal::default(),
            good: Signal::default(),
            scl_in: Signal::default(),
            sda_in: Signal::default(),
            sda_low: Signal::default(),
            meter: Meter::new(&input.mode, cue_position(plan, input)),
            overflow: Vec::from_iter(needs_overflow.then(Fifo::default)),
            marks: Signal::default(),
            colour: Signal::default(),
            rate: RateCheck::new(&input.accepted_hz, plan.clocks.ctrl_hz),
            edid: EdidTarget::new(&input.edid(), plan.clocks.ctrl_hz),
            timing_here: BitSynchronizer::default(),
            is_good: DFF::default(),
            may_run_here: BitSynchronizer::default(),
            cue_here: BitSynchronizer::default(),
            cue_seen: DFF::default(),
            running: DFF::default(),
        }
    }
}

/// When the panel's raster must start, in cycles after the source's first pixel.
fn cue_position(plan: &Plan, input: &Dpi) -> u32 {
    let (line, frame) = (plan.mode.horizontal, plan.mode.vertical);
    let (first_shown, lead) = match plan.mode.interlace {
        None => (0, (frame.sync + frame.back_porch) * line.total() + line.sync + line.back_porch),
        // The first field may begin with the source's second line. Its own lines take two cycles a pixel.
        Some(fields) => {
            (fields.top_field as u32 * line.total(), 2 * (fields.picture_start[0] * line.total() - line.active))
        }
    };
    let cycles = input.mode.frame_pixels() as u32;
    (cycles + first_shown + LAG_CYCLES - lead) % cycles
}

impl Logic for DpiInput {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, meter);
        self.meter.rgb.next = self.rgb.val();
        self.meter.de.next = self.de.val();
        self.meter.hsync.next = self.hsync.val();
        self.meter.vsync.next = self.vsync.val();
        self.meter.rate_is_right.next = self.rate.is_right.val();
        self.beat.next = self.meter.beat.val();
        self.colour.next = self.meter.beat.val().rgb;
        self.marks.next = 0.into();
        if self.meter.beat.val().first {
            self.marks.next = 0b01.into();
        }
        if self.meter.beat.val().last {
            self.marks.next = self.marks.val() | 0b10;
        }
        for i in 0..self.overflow.len() {
            self.overflow[i].write_clock.next = self.clock.val();
            self.overflow[i].read_clock.next = self.clock.val();
            self.overflow[i].push.next = self.meter.beat.val().valid;
            self.overflow[i].word.next = ((self.marks.val().index() << 24) | self.colour.val().index()).to_bits();
            self.overflow[i].pop.next = self.ready.val();
            self.beat.next.valid = self.overflow[i].has_head.val();
            self.beat.next.rgb = self.overflow[i].head.val().get_bits::<24>(0);
            self.beat.next.first = self.overflow[i].head.val().get_bit(24);
            self.beat.next.last = self.overflow[i].head.val().get_bit(25);
        }

        self.may_run_here.clock.next = self.video_clock.val();
        self.cue_here.clock.next = self.video_clock.val();
        self.cue_seen.clock.next = self.video_clock.val();
        self.running.clock.next = self.video_clock.val();
        self.may_run_here.sig_in.next = self.may_run.val();
        self.cue_here.sig_in.next = self.meter.cue.val();
        self.cue_seen.d.next = self.cue_here.sig_out.val();
        self.running.d.next = self.may_run_here.sig_out.val()
            & (self.running.q.val() | (self.cue_here.sig_out.val() != self.cue_seen.q.val()));
        self.run.next = self.running.q.val();

        self.rate.clock.next = self.ctrl_clock.val();
        self.edid.clock.next = self.ctrl_clock.val();
        self.timing_here.clock.next = self.ctrl_clock.val();
        self.is_good.clock.next = self.ctrl_clock.val();
        self.rate.measured_clock.next = self.clock.val();
        self.timing_here.sig_in.next = self.meter.is_right.val();
        self.is_good.d.next = self.rate.is_right.val() & self.timing_here.sig_out.val();
        self.good.next = self.is_good.q.val();
        self.edid.scl_in.next = self.scl_in.val();
        self.edid.sda_in.next = self.sda_in.val();
        self.sda_low.next = self.edid.sda_low.val();
    }
}
