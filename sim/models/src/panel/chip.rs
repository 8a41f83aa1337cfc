//! The panel behind its I2C target: its state, and what PCLK and video do to it.

use super::bus::Port;
use super::replay::Replay;
use super::{ControlPins, Options};
use crate::datasheet::Format;
use crate::registers::Registers;
use crate::report::Report;
use crate::thermometer::Thermometer;
use crate::video::{Clock, Frame, Judge, Progress, Receiver, Upset};
use crate::{Datasheet, EventKind, MeasuredTiming, Rule, VideoPins};

/// Fields that end in `_clock` count PCLK cycles.
#[derive(Debug)]
pub(super) struct Chip {
    pub now_ps: u64,
    pub pins: ControlPins,
    pub video_pins: VideoPins,
    pub powered: bool,
    /// Since when the panel has had both supplies with RESET low, unless that was before a capture began.
    pub in_reset_since_ps: Option<u64>,
    /// When a capture began.
    pub joined_ps: Option<u64>,
    /// When RESET last rose.
    pub released_ps: Option<u64>,
    /// When RESET rose, until the reload is over.
    pub reload_since_clock: Option<u64>,
    /// The last reset, or write that shapes the video.
    pub shaped_clock: u64,
    /// Whether that was seen to happen.
    pub saw_shaping: bool,
    /// The last write, or read of an unknown register, until the settings after it have been judged.
    pub written_ps: Option<u64>,
    pub movement_clock: u64,
    pub lit_since_clock: Option<u64>,
    /// When the test pattern's present frame began.
    pub pattern_clock: u64,
    pub lit_frames: u64,
    pub timing: Option<MeasuredTiming>,
    pub clock: Clock,
    pub receiver: Receiver,
    pub replay: Option<Replay>,
    pub registers: Registers,
    pub thermometer: Thermometer,
    pub port: Port,
    pub report: Report,
}

impl Chip {
    pub fn new(sheet: Datasheet, options: Options) -> Self {
        let registers = Registers::new(sheet, options.trim);
        Self {
            now_ps: 0,
            pins: ControlPins::default(),
            video_pins: VideoPins::default(),
            powered: false,
            in_reset_since_ps: Some(0),
            joined_ps: None,
            released_ps: None,
            reload_since_clock: None,
            shaped_clock: 0,
            saw_shaping: true,
            written_ps: None,
            movement_clock: 0,
            lit_since_clock: None,
            pattern_clock: 0,
            lit_frames: 0,
            timing: None,
            clock: Clock::default(),
            receiver: Receiver::new(registers.sheet.size, registers.format()),
            replay: None,
            thermometer: Thermometer::new(options.temperature_c, 0, 0),
            port: Port::new(registers.sheet.address | u8::from(options.address_pin_high)),
            report: Report::citing(registers.sheet.sections.clone()),
            registers,
        }
    }

    pub fn violate(&mut self, rule: Rule, detail: impl ToString) {
        self.report.violate(self.now_ps, rule, detail);
    }

    pub fn clocks(&self) -> u64 {
        self.clock.last.clocks
    }

    pub fn moving_frames(&self) -> u64 {
        (self.clocks() - self.movement_clock) / self.registers.frame_clocks()
    }

    pub fn shows_video(&self) -> bool {
        self.receiver.raster.format != Format::TestPattern
    }

    #[inline]
    pub fn pclk_rise(&mut self, time_ps: u64, pins: VideoPins) {
        if !self.clock.is_in_step(time_ps) {
            self.follow_clock(time_ps);
        }
        self.clock.count(time_ps);
        self.video_pins = pins;
        if !self.powered {
            self.clocked_without_power(time_ps);
        } else if self.receiver.clock(self.clock.last, pins) {
            self.follow_video(time_ps);
        }
    }

    #[cold]
    pub fn clocked_without_power(&mut self, time_ps: u64) {
        self.report.violate(time_ps, Rule::UnpoweredPin, "PCLK rose while a supply was off");
    }

    #[cold]
    fn follow_clock(&mut self, time_ps: u64) {
        self.now_ps = time_ps;
        self.notice_stopped_clock();
        let upset = self.clock.follow(time_ps);
        self.note_upset(upset);
    }

    pub fn note_upset(&mut self, upset: Upset) {
        match upset {
            Upset::Started => self.report.event(self.now_ps, EventKind::PclkStarted),
            Upset::Changed { from_ps, to_ps } if self.lit_since_clock.is_some() => {
                self.violate(Rule::PclkUnstable, format_args!("PCLK's period went from {from_ps} ps to {to_ps} ps"));
            }
            Upset::Changed { .. } | Upset::Measured => {}
        }
    }

    fn notice_stopped_clock(&mut self) {
        if !self.clock.notice_stop(self.now_ps) {
            return;
        }
        let last = self.clock.last;
        self.report.event(last.time_ps, EventKind::PclkStopped);
        if self.lit_since_clock.is_some() {
            self.report.violate(last.time_ps, Rule::PclkStopped, "PCLK stopped while the panel was lit");
        }
        self.receiver.restart(self.registers.format(), last);
    }

    #[cold]
    pub fn follow_video(&mut self, time_ps: u64) {
        self.now_ps = time_ps;
        let Progress { completed, closed } = self.receiver.take_progress();
        if closed {
            self.timing = self.receiver.raster.previous.as_ref().and_then(Frame::timing).or(self.timing);
            // Where a capture does not show the light, video that repeats is taken to be meant for the glass.
            if self.is_running() && !self.knows_light() && self.shows_video() {
                self.judge(self.receiver.raster.steady_previous().cloned());
            }
        }
        let Some(lit_since) = self.lit_since_clock.filter(|_| self.shows_video()) else { return };
        self.lit_frames += u64::from(completed.is_some_and(|start| start >= lit_since));
        if closed {
            self.judge(self.receiver.raster.previous.clone());
        }
    }

    /// Judges the settings and `frame`, unless the registers changed under it. Returns whether they did not.
    pub fn judge(&mut self, frame: Option<Frame>) -> bool {
        let mut judge = Judge { time_ps: self.now_ps, registers: &self.registers, report: &mut self.report };
        if self.lit_since_clock.is_some() {
            judge.settings();
        }
        frame.filter(|frame| frame.start.clocks > self.shaped_clock).map(|frame| judge.frame(&frame)).is_some()
    }

    pub fn advance(&mut self, time_ps: u64) {
        self.play(time_ps);
        self.now_ps = time_ps;
        self.notice_stopped_clock();
        if !self.is_running() {
            return;
        }
        self.follow_reload();
        if !self.report.scope.is_capture() {
            self.thermometer.advance(time_ps, self.clocks(), &mut self.registers);
        }
        if self.lit_since_clock.is_none() {
            return;
        }
        let frame_clocks = self.registers.frame_clocks();
        if !self.report.scope.sight.video {
            self.judge_settled(time_ps);
        } else if self.shows_video() {
            self.notice_stopped_video(frame_clocks);
        } else if self.clocks() - self.pattern_clock >= frame_clocks {
            let frames = (self.clocks() - self.pattern_clock) / frame_clocks;
            self.pattern_clock += frames * frame_clocks;
            self.lit_frames += frames;
            self.judge(None);
        }
    }

    fn notice_stopped_video(&mut self, frame_clocks: u64) {
        let raster = &self.receiver.raster;
        let frame_clocks = raster.previous.as_ref().and_then(Frame::clocks).unwrap_or(frame_clocks);
        let no_line = self.clocks() - raster.last_line_clock > frame_clocks;
        let no_frame = raster
            .current
            .as_ref()
            .is_some_and(|frame| self.clocks() - frame.start.clocks > frame_clocks.saturating_mul(3));
        if (no_line || no_frame) && self.sees_frames() {
            let what = if no_line { "no line of video came for a whole frame" } else { "no frame began for three" };
            self.violate(Rule::VideoStopped, format_args!("{what} while the panel was lit"));
            self.receiver.restart(self.registers.format(), self.clock.last);
        }
    }

    /// Takes up the format and size that the registers now hold.
    pub fn reshape(&mut self) {
        (self.shaped_clock, self.saw_shaping) = (self.clocks(), true);
        self.receiver.valid_lines = self.registers.sizes().valid.1;
        if self.registers.format() != self.receiver.raster.format {
            self.pattern_clock = self.clocks();
            self.receiver.restart(self.registers.format(), self.clock.last);
        }
    }

    /// The registers have changed. `knew_light`: a capture had shown the switch's position before.
    pub fn follow_light(&mut self, knew_light: bool) {
        let light = self.registers.sheet.light;
        let is_on = self.registers.get(light.register) == light.on && self.knows_light();
        match (self.lit_since_clock.is_some(), is_on) {
            (false, true) => self.light_on(knew_light),
            (true, false) => self.light_off(),
            _ => {}
        }
        if is_on {
            self.witness_light();
        }
    }

    fn light_on(&mut self, was_dark: bool) {
        (self.lit_since_clock, self.pattern_clock) = (Some(self.clocks()), self.clocks());
        self.report.event(self.now_ps, EventKind::LightOn);
        if self.clock.stable_since_ps.is_none() {
            self.violate(Rule::PclkStopped, "the panel was lit with PCLK stopped");
        }
        let frame = self.receiver.raster.last_complete().filter(|_| self.shows_video()).cloned();
        let has_frame = self.judge(frame);
        if !(was_dark && self.saw_shaping && self.sees_frames()) {
            return;
        }
        self.report.scope.witness(&[Rule::LightBeforeVideo]);
        if !has_frame && self.shows_video() {
            let detail = "the panel was lit before a whole frame had followed the last geometry or format write";
            self.violate(Rule::LightBeforeVideo, detail);
        }
    }

    pub fn light_off(&mut self) {
        // A frame is judged when the next begins, which for this one would be in the dark.
        let frame = self.receiver.raster.current.clone().filter(|frame| frame.complete && self.shows_video());
        self.judge(frame);
        self.darken();
    }

    pub fn darken(&mut self) {
        if self.lit_since_clock.take().is_some() {
            self.report.event(self.now_ps, EventKind::LightOff);
        }
    }
}
