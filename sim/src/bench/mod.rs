//! A core, a board's wiring and a panel model, stepped together.
//!
//! ```text
//!          rails, reset_n ------------------------>
//! engine   scl, sda <---- open drain, BusFaults --->   model
//!          PCLK, video ---- pads_enable ---------->
//!          or the DSI lanes ---------------------->
//!          uart_rx, uart_tx <---> Serial
//! ```

mod bus;
mod lanes;
mod parallel;
mod replay;
mod serial;
mod slow_switch;
mod tamper;
mod trace;
mod wiring;

use std::any::Any;
use std::io::{self, Write};
use std::time::Duration;

use eyebox_hdl::{ControlOutputs, Inputs, LaneOutputs, SourceOutputs, VideoOutputs};
use eyebox_models::{PanelModel, Picture};
use eyebox_panels::Plan;

use crate::model::Specimen;
use crate::pin_timing::VsyncMeter;
use crate::time::{NANOSECOND_PS, Ticker, picoseconds};
use crate::{Engine, Feed, Model, PinTiming, feed};
pub use bus::BusFaults;
pub(crate) use bus::{ACKNOWLEDGE, Bus, Position};
use replay::Replay;
pub use serial::Serial;
use slow_switch::SlowSwitch;
use trace::Trace;

/// The state of the video clock's source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VideoClock {
    /// It runs, and `video_locked` is 1.
    Running,
    /// It has stopped, and `video_locked` is 0.
    Lost,
    /// It has stopped, but `video_locked` is still 1.
    LostUnannounced,
}

/// A feed, and its clock.
struct Fed {
    feed: Box<dyn Feed>,
    ticks: Ticker,
    outputs: SourceOutputs,
}

impl Fed {
    fn new(feed: Box<dyn Feed>, start_ps: u64) -> Self {
        Self { ticks: Ticker::new(feed.clock_hz().into(), start_ps), feed, outputs: SourceOutputs::default() }
    }
}

/// A core wired to a panel model. It starts with `enable` low and both clocks running.
///
/// It moves in whole cycles of the control clock. A change to an input or a fault applies from the next one.
pub struct Bench<E> {
    engine: E,
    plan: Plan,
    model: Model,
    panel: Specimen,
    now_ps: u64,
    ctrl_ticks: Ticker,
    /// Two for each cycle: the core's edge, then PCLK's rise, which DSI lacks.
    video_ticks: Ticker,
    pclk_due: bool,
    video_clock: VideoClock,
    enable: bool,
    /// What the engine was last given.
    inputs: Option<Inputs>,
    outputs: ControlOutputs,
    video: VideoOutputs,
    lanes: LaneOutputs,
    /// SCL and SDA, as the panel was last given them.
    bus_levels: (bool, bool),
    /// When the panel must next be told the time.
    advance_ps: u64,
    pub(crate) bus: Bus,
    /// Supplies that stay up without the core, until it has switched them all on.
    held_rails: u8,
    slow_switch: Option<SlowSwitch>,
    /// A control pin or a line of the bus has moved.
    moved: bool,
    replay: Option<Replay>,
    serial: Serial,
    fed: Option<Fed>,
    rails_kept_order: bool,
    vsync_meter: VsyncMeter,
    trace: Option<Trace>,
}

impl<E: Engine> Bench<E> {
    /// Wires a core that was made from `plan`, and has not yet run, to an unpowered panel.
    pub fn new(engine: E, plan: &Plan, model: Model) -> Self {
        Self {
            outputs: engine.control_outputs(),
            video: engine.video_outputs(),
            engine,
            plan: plan.clone(),
            panel: model.build(plan),
            model,
            now_ps: 0,
            ctrl_ticks: Ticker::new(plan.clocks.ctrl_hz.into(), 0),
            video_ticks: video_ticks(plan, 0),
            pclk_due: false,
            video_clock: VideoClock::Running,
            enable: false,
            inputs: None,
            lanes: LaneOutputs::default(),
            bus_levels: (true, true),
            advance_ps: 0,
            bus: Bus::idle(),
            held_rails: 0,
            slow_switch: None,
            moved: false,
            replay: None,
            serial: Serial::default(),
            fed: feed::for_plan(plan, None).map(|feed| Fed::new(feed, 0)),
            rails_kept_order: true,
            vsync_meter: VsyncMeter::default(),
            trace: None,
        }
    }

    /// Runs until `done`, which is asked before each control cycle, or for `limit`. Returns whether it was done.
    pub fn run_until(&mut self, limit: Duration, mut done: impl FnMut(&Self) -> bool) -> bool {
        let end_ps = self.now_ps.saturating_add(picoseconds(limit));
        let finished = loop {
            let finished = done(self);
            if finished || self.now_ps >= end_ps {
                break finished;
            }
            self.step();
        };
        self.panel.advance(self.now_ps);
        finished
    }

    /// Runs for `time`.
    pub fn run_for(&mut self, time: Duration) {
        self.run_until(time, |_| false);
    }

    /// Replaces the feed, which at first shows the test card.
    pub fn set_feed(&mut self, feed: Box<dyn Feed>) {
        self.fed = Some(Fed::new(feed, self.now_ps));
    }

    /// Replaces the feed with a well-behaved one of `picture`, which has the mode's size, if the source takes a feed.
    pub fn feed_picture(&mut self, picture: &Picture) {
        if let Some(feed) = feed::for_plan(&self.plan, Some(picture)) {
            self.set_feed(feed);
        }
    }

    /// The feed, to disturb it, if it is an `F`.
    pub fn feed<F: Feed>(&mut self) -> Option<&mut F> {
        (self.fed.as_mut()?.feed.as_mut() as &mut dyn Any).downcast_mut()
    }

    /// Each rule of the feed's that the core has broken, such as a timing of the SDRAM.
    pub fn feed_complaints(&self) -> Vec<&'static str> {
        self.fed.as_ref().map_or_else(Vec::new, |fed| fed.feed.complaints())
    }

    /// Drives `enable`.
    pub fn set_enable(&mut self, enable: bool) {
        self.enable = enable;
    }

    /// Stops or restarts the video clock.
    pub fn set_video_clock(&mut self, state: VideoClock) {
        if self.video_clock != VideoClock::Running {
            self.video_ticks = video_ticks(&self.plan, self.now_ps);
        }
        self.video_clock = state;
    }

    /// The disturbances on the I2C bus, to change at any time.
    pub fn bus_faults(&mut self) -> &mut BusFaults {
        &mut self.bus.faults
    }

    /// Lets each DDC line go, or pulls it low, as the source would. Gives SDA's level.
    ///
    /// The core's own pull reaches the line only through this call, so make it several times in each bit.
    pub fn drive_ddc(&mut self, scl: bool, sda: bool) -> bool {
        let level = !self.engine.ddc(scl, sda) && sda;
        self.engine.ddc(scl, level);
        level
    }

    /// The host's end of the serial line.
    pub fn serial(&mut self) -> &mut Serial {
        &mut self.serial
    }

    /// Sets the panel's temperature, which starts at 25 °C.
    pub fn set_temperature(&mut self, celsius: f64) {
        self.panel.set_temperature(celsius);
    }

    /// Resets the panel from inside, with no sign on the core's pins.
    pub fn glitch_panel(&mut self) {
        self.panel.glitch(self.now_ps);
    }

    /// Streams a VCD file to `sink` from now on, in nanoseconds, with one-bit wires only so that sigrok reads it.
    ///
    /// `pclk` and `data0` to `data23` would take gigabytes, so they are `x` but for 4096 cycles from the start of the
    /// first lit line. `pclk_running` stands in for the rest. For DSI, the same goes for `hs_data`.
    pub fn start_trace(&mut self, sink: impl Write + Send + 'static) -> io::Result<()> {
        let mut trace = Trace::new(Box::new(sink), self.plan.dsi.is_some())?;
        trace.control(self.now_ps, &self.outputs, &self.wanted_inputs(), self.is_pclk_running());
        trace.video(self.now_ps, self.pads(), false);
        trace.lanes(self.now_ps, self.lanes);
        self.trace = Some(trace);
        Ok(())
    }

    /// Ends the trace, if there is one, and returns the first error in writing it.
    pub fn finish_trace(&mut self) -> io::Result<()> {
        self.trace.take().map_or(Ok(()), |trace| trace.finish(self.now_ps))
    }

    /// The simulated time so far.
    pub fn now(&self) -> Duration {
        Duration::from_nanos(self.now_ps / NANOSECOND_PS)
    }

    /// The core's control outputs.
    pub fn outputs(&self) -> ControlOutputs {
        self.outputs
    }

    /// The panel, with all that it has seen.
    pub fn panel(&self) -> &dyn PanelModel {
        &*self.panel
    }

    /// The engine.
    pub fn engine(&self) -> &E {
        &self.engine
    }

    /// Whether the supplies, reset, the video pads, the bus and `lit` are all off.
    pub fn is_off(&self) -> bool {
        let ControlOutputs { rail_enable, reset_n, pads_enable, scl_low, sda_low, lit, .. } = self.outputs;
        rail_enable == 0 && !(reset_n || pads_enable || scl_low || sda_low || lit)
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    /// What the panel should receive.
    pub(crate) fn source_picture(&self) -> Picture {
        self.fed.as_ref().map_or_else(|| feed::own_picture(&self.plan), |fed| fed.feed.picture())
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn is_enabled(&self) -> bool {
        self.enable
    }

    pub(crate) fn video_clock(&self) -> VideoClock {
        self.video_clock
    }

    pub(crate) fn rails_kept_order(&self) -> bool {
        self.rails_kept_order
    }

    pub(crate) fn timing(&self) -> Option<PinTiming> {
        self.vsync_meter.timing(self.panel.timing()?)
    }
}

fn video_ticks(plan: &Plan, start_ps: u64) -> Ticker {
    Ticker::new(2 * u64::from(plan.clocks.video_hz), start_ps)
}
