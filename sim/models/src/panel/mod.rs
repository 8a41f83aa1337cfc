//! A parallel panel as its pins see it.

mod bus;
mod capture;
mod chip;
mod power;
mod replay;

use std::sync::Arc;

use chip::Chip;

use crate::i2c::Target;
use crate::steady::Port;
use crate::{Command, LinkTiming, PanelModel, RegisterAccess, Sight, SteadyVideo, Unjudged, Warning, glass, light};
use crate::{Datasheet, Dropped, Event, MeasuredTiming, Picture, RegisterState, Transfer, VideoPins, Violation};

/// How this particular panel is wired and built.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// The level of SERADD.
    pub address_pin_high: bool,
    /// The master claims I2C standard mode, so those limits apply as well as fast mode's.
    pub standard_mode: bool,
    /// The panel's temperature at the start.
    pub temperature_c: f64,
    /// The reset value of the factory-trimmed register, if it differs from the datasheet's.
    pub trim: Option<u8>,
}

impl Default for Options {
    fn default() -> Self {
        Self { address_pin_high: false, standard_mode: false, temperature_c: 25.0, trim: None }
    }
}

/// The levels of the supplies and control lines. The default is unpowered, with the bus idle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ControlPins {
    /// The logic supply.
    pub vdd: bool,
    /// The analog supply.
    pub van: bool,
    /// Reset, active low.
    pub reset_n: bool,
    /// The I2C clock line.
    pub scl: bool,
    /// The I2C data line, the panel's own pull included.
    pub sda: bool,
}

impl Default for ControlPins {
    fn default() -> Self {
        Self { vdd: false, van: false, reset_n: false, scl: true, sda: true }
    }
}

/// The model of a panel with a parallel video port and I2C control.
#[derive(Debug)]
pub struct ParallelPanel {
    chip: Chip,
    bus: Target,
}

impl ParallelPanel {
    /// An unpowered panel, with every push-pull pin low.
    pub fn new(datasheet: Datasheet, options: Options) -> Self {
        Self { chip: Chip::new(datasheet, options), bus: Target::new(options.standard_mode) }
    }

    /// A supply or control line changed.
    pub fn control(&mut self, time_ps: u64, pins: ControlPins) {
        self.advance(time_ps);
        let pins = self.chip.as_seen(pins);
        if self.chip.report.scope.is_capture() && self.chip.joined_ps.is_none() {
            self.chip.join(pins);
        }
        let was_running = self.chip.is_running();
        self.chip.set_supplies(pins);
        let cut_short = if was_running && !self.chip.is_running() { self.bus.reset() } else { None };
        let mut findings = self.bus.lines(time_ps, pins.scl, pins.sda, &mut self.chip);
        // The pull-ups may hang on the panel's supplies, so edges mean nothing without them.
        findings.retain(|_| self.chip.powered);
        for (rule, detail) in findings.into_iter().chain(cut_short) {
            if self.chip.report.scope.excuses(rule) {
                self.chip.forget();
            }
            self.chip.violate(rule, detail);
        }
    }

    /// A rising edge of PCLK, with the levels that it samples.
    #[inline]
    pub fn pclk_rise(&mut self, time_ps: u64, pins: VideoPins) {
        self.chip.pclk_rise(time_ps, pins);
    }

    /// The video pins changed while PCLK is not running.
    pub fn video_levels(&mut self, time_ps: u64, pins: VideoPins) {
        self.advance(time_ps);
        self.chip.video_pins = pins;
        self.chip.judge_unpowered_pins();
    }
}

impl PanelModel for ParallelPanel {
    fn sda_low(&self) -> bool {
        self.bus.sda_low()
    }

    fn advance(&mut self, time_ps: u64) {
        self.chip.advance(time_ps);
        if let Some((rule, detail)) = self.bus.advance(time_ps).filter(|_| self.chip.powered) {
            self.chip.violate(rule, detail);
        }
    }

    fn set_temperature(&mut self, celsius: f64) {
        self.chip.thermometer.celsius = celsius;
    }

    fn glitch(&mut self, time_ps: u64) {
        self.advance(time_ps);
        if self.chip.is_running() {
            // A transfer that this cuts short is not the driver's doing.
            self.bus.reset();
            self.chip.glitch();
        }
    }

    fn is_lit(&self) -> bool {
        self.chip.lit_since_clock.is_some()
    }

    fn is_powered(&self) -> bool {
        self.chip.powered
    }

    fn lit_frames(&self) -> u64 {
        self.chip.lit_frames
    }

    fn glass(&self) -> Picture {
        if self.is_lit() {
            glass::render(&self.chip.registers, self.received(), self.chip.moving_frames())
        } else {
            glass::dark(&self.chip.registers)
        }
    }

    fn received(&self) -> Option<Picture> {
        self.chip.receiver.raster.picture()
    }

    fn received_samples(&self) -> Option<Picture> {
        self.chip.receiver.raster.samples()
    }

    fn luminance(&self) -> Option<f64> {
        self.chip.registers.luminance().map(|lit| if self.is_lit() { lit } else { 0.0 })
    }

    fn relative_luminance(&self) -> Option<f64> {
        let lit = light::relative(&self.chip.registers, self.chip.thermometer.celsius)?;
        Some(if self.is_lit() { lit } else { 0.0 })
    }

    fn register(&self, address: u16) -> u8 {
        u8::try_from(address).map_or(0, |address| self.chip.registers.get(address))
    }

    fn registers(&self) -> Vec<RegisterState> {
        self.chip.registers.states()
    }

    fn register_name(&self, address: u16) -> Option<&str> {
        self.chip.registers.sheet.register(address.try_into().ok()?).map(|register| register.name.as_str())
    }

    fn timing(&self) -> Option<MeasuredTiming> {
        self.chip.timing
    }

    fn violations(&self) -> &[Violation] {
        &self.chip.report.violations
    }

    fn warnings(&self) -> &[Warning] {
        &self.chip.report.warnings
    }

    fn transfers(&self) -> &[Transfer] {
        self.bus.transfers()
    }

    fn take_transfers(&mut self) -> Vec<Transfer> {
        self.bus.take_transfers()
    }

    fn limit_sight(&mut self, sight: Sight) {
        if sight != Sight::FULL {
            self.chip.limit_sight(sight);
            self.bus.listen(&mut self.chip.report.scope);
        }
    }

    fn unjudged(&self) -> Vec<Unjudged> {
        self.chip.report.unjudged(|rule| self.chip.has_rule(rule))
    }

    fn events(&self) -> &[Event] {
        &self.chip.report.events
    }

    fn dropped(&self) -> Dropped {
        Dropped { transfers: self.bus.dropped(), events: self.chip.report.dropped_events, commands: 0 }
    }

    fn accesses(&self, transfer: &Transfer) -> (Vec<RegisterAccess>, Vec<RegisterAccess>) {
        (transfer.writes(), transfer.reads())
    }

    fn commands(&self) -> &[Command] {
        &[]
    }

    fn link(&self) -> Option<LinkTiming> {
        None
    }

    fn steady_video(&self) -> Option<SteadyVideo> {
        Some(SteadyVideo(Port::Parallel(Arc::new(self.chip.receiver.recording()?))))
    }

    fn replay_video(&mut self, time_ps: u64, video: Option<&SteadyVideo>) {
        self.advance(time_ps);
        self.chip.set_replay(video.and_then(SteadyVideo::parallel));
    }
}
