//! A DSI panel as its pins see it.

mod blanking;
mod brightness;
mod bus;
mod capture;
mod chip;
mod dcs;
mod flip;
mod gdoj049fhp;
mod gz065pkc01;
mod keys;
mod power;
mod registers;
mod replay;
mod setup;

use std::sync::Arc;

use chip::Chip;

use super::sheet::Functions;
use super::{Command, DsiDatasheet, LanePins, LinkTiming};
use crate::i2c::Target;
use crate::steady::Port;
use crate::{Dropped, Event, MeasuredTiming, PanelModel, Picture, RegisterAccess, RegisterState, Rule, Transfer};
use crate::{Sight, SteadyVideo, Unjudged, Violation, Warning};

/// How this particular panel is wired.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DsiOptions {
    /// The level of SERADD or RL_SEL.
    pub address_pin_high: bool,
    /// The level of IM0, on a panel that takes both: commands come by I2C if it is high, else as DCS.
    pub im0_high: bool,
    /// The master claims I2C standard mode, so those limits apply as well as fast mode's.
    pub standard_mode: bool,
    /// What the temperature register reads.
    pub temperature_reading: u8,
}

/// The levels of the supplies and control lines. The default is unpowered, with the bus idle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DsiControlPins {
    /// The logic, positive analog and negative analog supplies. Those that the panel lacks are ignored.
    pub rails: [bool; 3],
    /// Reset, active low.
    pub reset_n: bool,
    /// The I2C clock line.
    pub scl: bool,
    /// The I2C data line, the panel's own pull included.
    pub sda: bool,
}

impl Default for DsiControlPins {
    fn default() -> Self {
        Self { rails: [false; 3], reset_n: false, scl: true, sda: true }
    }
}

/// The model of a panel with a DSI port.
#[derive(Debug)]
pub struct DsiPanel {
    chip: Chip,
    bus: Target,
}

impl DsiPanel {
    /// An unpowered panel, with every lane low.
    pub fn new(datasheet: DsiDatasheet, options: DsiOptions) -> Self {
        Self { chip: Chip::new(datasheet, options), bus: Target::new(options.standard_mode) }
    }

    /// A supply or control line changed.
    pub fn control(&mut self, time_ps: u64, pins: DsiControlPins) {
        self.advance(time_ps);
        let pins = self.chip.as_seen(pins);
        if self.chip.report.scope.is_capture() && !self.chip.has_joined {
            self.chip.join(pins);
        }
        let (was_running, old) = (self.chip.is_running(), self.chip.pins);
        self.chip.set_supplies(pins);
        let cut_short = if was_running && !self.chip.is_running() { self.bus.reset() } else { None };
        let mut findings = self.bus.lines(time_ps, pins.scl, pins.sda, &mut self.chip);
        if old.scl && pins.scl && !old.sda && pins.sda {
            self.chip.end_segment();
        }
        // The pull-ups may hang on the logic supply. Only GZ065PKC01 has a slowest clock.
        let has_floor = self.chip.sheet.functions == Functions::Gz065pkc01;
        findings.retain(|&(rule, _)| pins.rails[0] && (has_floor || rule != Rule::I2cTooSlow));
        for (rule, detail) in findings.into_iter().chain(cut_short) {
            if self.chip.report.scope.excuses(rule) {
                self.chip.forget();
            }
            self.chip.violate(rule, detail);
        }
    }

    /// A lane's driver changed. See [`super::DsiReceiver::lanes`].
    pub fn lanes(&mut self, time_ps: u64, pins: LanePins) {
        self.chip.lanes(time_ps, pins);
    }

    /// One byte period at high speed. See [`super::DsiReceiver::eight_bits`].
    #[inline]
    pub fn eight_bits(&mut self, time_ps: u64, hs_data: u32, hs_clock: u8) {
        self.chip.with_link(time_ps, |link, report| link.eight_bits(time_ps, hs_data, hs_clock, report));
    }
}

impl PanelModel for DsiPanel {
    fn sda_low(&self) -> bool {
        self.bus.sda_low()
    }

    fn advance(&mut self, time_ps: u64) {
        self.chip.advance(time_ps);
        if let Some((rule, detail)) = self.bus.advance(time_ps).filter(|_| self.chip.pins.rails[0]) {
            self.chip.violate(rule, detail);
        }
    }

    /// Neither datasheet has a formula, so the register keeps [`DsiOptions::temperature_reading`].
    fn set_temperature(&mut self, _celsius: f64) {}

    fn glitch(&mut self, time_ps: u64) {
        self.advance(time_ps);
        if self.chip.is_running() {
            // A transfer that this cuts short is not the driver's doing.
            self.bus.reset();
            self.chip.glitch();
        }
    }

    fn is_lit(&self) -> bool {
        self.chip.lit_since_ps.is_some()
    }

    fn is_powered(&self) -> bool {
        self.chip.is_powered()
    }

    fn lit_frames(&self) -> u64 {
        self.chip.lit_frames
    }

    fn glass(&self) -> Picture {
        let (width, height) = self.chip.sheet.size;
        self.chip.lit_glass().unwrap_or_else(|| Picture::from_fn(width, height, |_, _| [0; 3]))
    }

    fn received(&self) -> Option<Picture> {
        self.chip.received()
    }

    fn received_samples(&self) -> Option<Picture> {
        self.chip.link.protocol.video.picture(None)
    }

    fn luminance(&self) -> Option<f64> {
        None
    }

    fn relative_luminance(&self) -> Option<f64> {
        self.chip.brightness().map(|lit| if self.is_lit() { lit } else { 0.0 })
    }

    fn register(&self, address: u16) -> u8 {
        self.chip.register(address)
    }

    fn registers(&self) -> Vec<RegisterState> {
        self.chip.register_states()
    }

    fn register_name(&self, address: u16) -> Option<&str> {
        self.chip.sheet.register(address).map(|register| register.name.as_str())
    }

    fn timing(&self) -> Option<MeasuredTiming> {
        self.chip.link.protocol.video.closed.as_ref()?.timing()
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
        let commands = self.chip.link.protocol.dropped_commands;
        Dropped { transfers: self.bus.dropped(), events: self.chip.report.dropped_events, commands }
    }

    fn accesses(&self, transfer: &Transfer) -> (Vec<RegisterAccess>, Vec<RegisterAccess>) {
        transfer.accesses(2, self.chip.value_bytes())
    }

    fn commands(&self) -> &[Command] {
        &self.chip.link.protocol.commands
    }

    fn link(&self) -> Option<LinkTiming> {
        self.chip.link.timing()
    }

    fn steady_video(&self) -> Option<SteadyVideo> {
        Some(SteadyVideo(Port::Dsi(Arc::new(self.chip.recording()?))))
    }

    fn replay_video(&mut self, time_ps: u64, video: Option<&SteadyVideo>) {
        self.advance(time_ps);
        self.chip.set_replay(video.and_then(SteadyVideo::dsi));
    }
}
