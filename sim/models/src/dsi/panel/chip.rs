//! The panel behind its receiver and its I2C target: its state, its light, and what video does to them.

use super::bus::Port;
use super::power::Supplies;
use super::registers::Memory;
use super::replay::{Replay, Streak};
use super::{DsiControlPins, DsiOptions};
use crate::dsi::link::{Frame, Link, Matrix, Notice};
use crate::dsi::sheet::Functions;
use crate::dsi::{DsiDatasheet, DsiLight, LanePins};
use crate::glass::Placement;
use crate::report::{Report, Subject};
use crate::{EventKind, NS, Picture, Rule};

/// How far from the typical refresh rate goes without a warning.
const REFRESH_TOLERANCE: f64 = 0.05;

#[derive(Debug)]
pub(super) struct Chip {
    pub sheet: DsiDatasheet,
    pub options: DsiOptions,
    pub now_ps: u64,
    pub pins: DsiControlPins,
    /// Whether a capture has given its first levels.
    pub has_joined: bool,
    pub lane_pins: LanePins,
    pub supplies: Supplies,
    pub memory: Memory,
    pub port: Port,
    pub link: Link,
    pub replay: Option<Replay>,
    /// One for each violation.
    pub streaks: Vec<Streak>,
    pub has_video: bool,
    pub lit_since_ps: Option<u64>,
    pub lit_frames: u64,
    pub report: Report,
    /// Takes the link's findings while the panel is not listening.
    unheard: Report,
}

impl Chip {
    pub fn new(mut sheet: DsiDatasheet, options: DsiOptions) -> Self {
        sheet.rails.truncate(3);
        Self {
            report: Report::citing(sheet.sections.clone()),
            sheet,
            options,
            now_ps: 0,
            pins: DsiControlPins::default(),
            has_joined: false,
            lane_pins: LanePins::default(),
            supplies: Supplies::new(),
            memory: Memory::default(),
            port: Port::default(),
            link: Link::default(),
            replay: None,
            streaks: Vec::new(),
            has_video: false,
            lit_since_ps: None,
            lit_frames: 0,
            unheard: Report::default(),
        }
    }

    pub fn violate(&mut self, rule: Rule, detail: impl ToString) {
        self.report.violate(self.now_ps, rule, detail);
    }

    pub fn warn(&mut self, topic: &'static str, detail: impl ToString) {
        self.report.warn_of(self.now_ps, Subject::Topic(topic), detail);
    }

    #[inline]
    pub fn with_link(&mut self, time_ps: u64, step: impl FnOnce(&mut Link, &mut Report)) {
        step(&mut self.link, if self.supplies.running { &mut self.report } else { &mut self.unheard });
        if !self.link.protocol.notices.is_empty() {
            self.follow_link(time_ps);
        }
    }

    pub fn lanes(&mut self, time_ps: u64, pins: LanePins) {
        self.play(time_ps);
        self.with_link(time_ps, |link, report| link.lanes(time_ps, pins, report));
        (self.now_ps, self.lane_pins) = (time_ps, pins);
        self.judge_unpowered_pins();
    }

    pub fn advance(&mut self, time_ps: u64) {
        self.play(time_ps);
        self.with_link(time_ps, |link, report| link.advance(time_ps, report));
        self.now_ps = time_ps;
        self.notice_abandoned_flip();
        self.count_bist_frames();
    }

    #[cold]
    fn follow_link(&mut self, time_ps: u64) {
        self.now_ps = time_ps;
        for notice in std::mem::take(&mut self.link.protocol.notices) {
            match notice {
                Notice::Command(command) => self.take_command(&command),
                _ if !self.is_running() && !self.has_video => {}
                Notice::Other(data_type) => {
                    self.warn(
                        "packet",
                        format_args!("a packet of type {data_type:02X} was ignored: it is not modelled"),
                    );
                }
                Notice::FrameBegan(start_ps) => self.begin_frame(start_ps),
                Notice::Pictured(start_ps) => self.show_frame(start_ps),
                Notice::Closed => {
                    self.follow_streaks();
                    self.judge_timing();
                }
                Notice::VideoStopped(last_ps) => self.end_video(last_ps),
            }
        }
    }

    fn begin_frame(&mut self, start_ps: u64) {
        if !std::mem::replace(&mut self.has_video, true) {
            self.report.event(start_ps, EventKind::VideoStarted);
            self.judge_setup(start_ps);
        }
        self.judge_lanes();
        self.memory.awake_frames += 1;
        self.memory.awaits_frame = false;
        self.memory.moving_frames += 1;
        self.follow_light(start_ps);
    }

    fn end_video(&mut self, last_ps: u64) {
        self.has_video = false;
        self.report.event(last_ps, EventKind::VideoStopped);
        if self.shows_video() && self.sheet.light == DsiLight::Dcs && self.is_running() {
            self.warn("video", "video stopped while the display was on");
        }
        self.follow_light(last_ps.max(self.lit_since_ps.unwrap_or(0)));
    }

    pub fn shows_video(&self) -> bool {
        self.lit_since_ps.is_some() && self.memory.bist.is_none()
    }

    pub fn follow_light(&mut self, time_ps: u64) {
        // In a capture, the light stands for its switch.
        let (memory, is_capture) = (&self.memory, self.report.scope.is_capture());
        let has_woken = memory.awake_frames > self.sheet.wake_frames || is_capture;
        let switched_on = match self.sheet.light {
            DsiLight::Dcs => memory.awake && memory.display_on && has_woken,
            DsiLight::Register { address, mask, on } => {
                (self.register(address) ^ on) & mask == 0 && self.knows((None, address))
            }
        };
        let is_ready = (self.has_video || is_capture) && (self.is_set_up() || memory.unknown.setup);
        let lit = self.is_running() && (memory.bist.is_some() || (switched_on && is_ready));
        if lit != self.lit_since_ps.is_some() {
            self.lit_since_ps = lit.then_some(time_ps);
            self.report.event(time_ps, if lit { EventKind::LightOn } else { EventKind::LightOff });
            if self.shows_video() {
                self.judge_idle_default();
            }
        }
    }

    pub fn judge_lanes(&mut self) {
        let Some((lanes, ui)) = self.link.width() else { return };
        let (least, most) = self.sheet.lanes.clone().into_inner();
        if !(least..=most).contains(&lanes) {
            let allowed = if least == most { least.to_string() } else { format!("{least} to {most}") };
            self.violate(Rule::LaneCount, format_args!("the link has {lanes} lanes; the panel takes {allowed}"));
        }
        let (least, most) = (*self.sheet.ui_ps.start() as f64, *self.sheet.ui_ps.end() as f64);
        if ui.ps + ui.error_ps < least || ui.ps - ui.error_ps > most {
            let [found, least, most] = [ui.ps, least, most].map(|time_ps| time_ps / NS as f64);
            self.violate(
                Rule::UnitInterval,
                format_args!("the UI is {found:.4} ns; the panel takes {least} to {most} ns"),
            );
        }
    }

    fn show_frame(&mut self, start_ps: u64) {
        let Some(frame) = self.link.protocol.video.shown.clone().filter(|_| self.shows_video()) else { return };
        self.lit_frames += u64::from(self.lit_since_ps.is_some_and(|since_ps| since_ps <= start_ps));
        // Settings that take several writes are judged only once a whole frame has followed them.
        if start_ps < self.memory.shaped_ps {
            return;
        }
        if !self.sheet.pixel_types.contains(&frame.data_type) {
            self.violate(Rule::PixelFormat, format_args!("the panel takes no pixels of type {:02X}", frame.data_type));
        }
        match self.sheet.functions {
            Functions::None => self.judge_size(frame.size()),
            Functions::Gz065pkc01 => self.judge_gz065pkc01(&frame),
            Functions::Gdoj049fhp => self.judge_gdoj049fhp(&frame),
        }
    }

    pub fn judge_size(&mut self, (width, height): (u32, u32)) {
        let (least, most) = (self.sheet.min_size, self.sheet.size);
        if !(least.0..=most.0).contains(&width) || !(least.1..=most.1).contains(&height) {
            let limits = format!("{}x{} to {}x{}", least.0, least.1, most.0, most.1);
            self.violate(Rule::PictureSize, format!("the picture is {width}x{height}; the panel takes {limits}"));
        }
    }

    fn judge_timing(&mut self) {
        let judged = |frame: &Frame| frame.rows > 0 && self.shows_video();
        let Some(frame) = self.link.protocol.video.closed.clone().filter(judged) else { return };
        self.judge_blanking(&frame);
        let found = frame.refresh_hz();
        if let Some(typical) = self.sheet.typical_refresh_hz.filter(|hz| (found / hz - 1.0).abs() > REFRESH_TOLERANCE) {
            self.warn(
                "refresh",
                format_args!("the refresh rate is {found:.2} Hz; the datasheet names only {typical} Hz"),
            );
        }
    }

    pub fn received(&self) -> Option<Picture> {
        let matrix = if self.sheet.functions == Functions::Gz065pkc01 { self.matrix() } else { Matrix::BT601 };
        self.link.protocol.video.picture(Some(matrix))
    }

    pub fn lit_glass(&self) -> Option<Picture> {
        self.lit_since_ps?;
        match self.sheet.functions {
            Functions::Gz065pkc01 => self.gz065pkc01_glass(),
            Functions::Gdoj049fhp => self.gdoj049fhp_glass(),
            Functions::None => {
                let (source, glass) = (self.received()?, self.sheet.size);
                let size = (source.width, source.height);
                let corner = crate::glass::centred(glass, size);
                Some(Placement { glass, corner, size, flip: (false, false) }.draw(&source, |level| level))
            }
        }
    }
}
