//! A driver that wiggles a model's pins: supplies, PCLK with video, and bit-banged I2C.

use eyebox_models::{ControlPins, Datasheet, Options, PanelModel, ParallelPanel, Rule, SteadyVideo, VideoPins};

use crate::parts::Part;
use crate::video::{Mode, Video, assert_picture};

pub const NS: u64 = 1_000;
pub const MS: u64 = 1_000_000 * NS;

/// The master's timing, in nanoseconds.
#[derive(Clone, Copy)]
pub struct BusTimes {
    pub low: u64,
    pub high: u64,
    /// From SCL falling to SDA moving.
    pub data: u64,
    pub start_hold: u64,
    pub start_setup: u64,
    pub stop_setup: u64,
    pub free: u64,
}

pub const FAST: BusTimes =
    BusTimes { low: 1600, high: 900, data: 300, start_hold: 900, start_setup: 900, stop_setup: 900, free: 1600 };
pub const STANDARD: BusTimes =
    BusTimes { low: 5000, high: 5000, data: 300, start_hold: 5000, start_setup: 5000, stop_setup: 5000, free: 5000 };

pub struct Bench {
    pub panel: ParallelPanel,
    pub part: Part,
    pub video: Video,
    /// Stands for the clock and the words of `video`.
    pub replay: Option<SteadyVideo>,
    pub times: BusTimes,
    pub address: u8,
    pub now_ps: u64,
    /// What a logic analyser would see of the control pins.
    pub wire: Vec<(u64, ControlPins)>,
    /// `sda` is the master's own output.
    pins: ControlPins,
    next_word: usize,
    next_edge_ps: Option<u64>,
}

impl Bench {
    /// Unpowered.
    pub fn new(part: Part, sheet: Datasheet, options: Options, video: Video) -> Self {
        let (panel, pins) = (ParallelPanel::new(sheet, options), ControlPins::default());
        let (replay, wire, next_edge_ps) = Default::default();
        Self {
            panel,
            part,
            video,
            replay,
            times: FAST,
            address: 0x54,
            now_ps: 0,
            wire,
            pins,
            next_word: 0,
            next_edge_ps,
        }
    }

    /// Unpowered, with the panel's native video ready.
    pub fn cold(part: Part) -> Self {
        Self::new(part, part.datasheet(), Options::default(), part.native.rgb())
    }

    /// Out of reset. The panel has no reload to wait for, which saves five frames in tests of other things.
    pub fn awake_with(part: Part, options: Options, video: Video) -> Self {
        let mut sheet = part.datasheet();
        sheet.reload_frames = 0;
        let mut bench = Self::new(part, sheet, options, video);
        bench.power_up(5 * MS);
        bench
    }

    pub fn awake(part: Part, video: Video) -> Self {
        Self::awake_with(part, Options::default(), video)
    }

    /// Lit after `writes`, with a whole frame shown.
    pub fn showing(part: Part, video: Video, writes: &[(u8, u8)]) -> Self {
        let mut bench = Self::awake(part, video);
        bench.write_all(writes);
        bench.light();
        bench
    }

    /// The same, for RGB video in a mode that is set up before `writes`.
    pub fn in_mode(part: Part, mode: Mode, writes: &[(u8, u8)]) -> Self {
        Self::showing(part, mode.rgb(), &[&part.mode_writes(mode), writes].concat())
    }

    pub fn power_up(&mut self, reset_ps: u64) {
        self.set(|pins| pins.vdd = true);
        self.set(|pins| pins.van = true);
        self.start_clock();
        self.wait(reset_ps);
        self.set(|pins| pins.reset_n = true);
    }

    /// Two frames hold a whole one wherever they begin.
    pub fn light(&mut self) {
        self.frames(2);
        self.write_all(&[self.part.light_on]);
        self.frames(2);
    }

    pub fn power_down(&mut self) {
        self.write_all(&[self.part.light_off]);
        self.set(|pins| pins.reset_n = false);
        self.wait(MS);
        self.stop_clock();
        self.wait(MS);
        self.set(|pins| pins.van = false);
        self.set(|pins| pins.vdd = false);
    }

    pub fn set(&mut self, change: impl FnOnce(&mut ControlPins)) {
        change(&mut self.pins);
        // The second call carries the panel's answer on SDA.
        for _ in 0..2 {
            self.panel.control(self.now_ps, ControlPins { sda: self.sda(), ..self.pins });
        }
        self.wire.push((self.now_ps, ControlPins { sda: self.sda(), ..self.pins }));
    }

    fn sda(&self) -> bool {
        self.pins.sda && !self.panel.sda_low()
    }

    pub fn start_clock(&mut self) {
        match &self.replay {
            Some(video) => self.panel.replay_video(self.now_ps, Some(video)),
            None => self.next_edge_ps = Some(self.now_ps),
        }
    }

    pub fn stop_clock(&mut self) {
        self.next_edge_ps = None;
        self.panel.replay_video(self.now_ps, None);
        self.panel.video_levels(self.now_ps, VideoPins::default());
    }

    pub fn wait(&mut self, time_ps: u64) {
        let end_ps = self.now_ps + time_ps;
        while self.now_ps < end_ps {
            self.now_ps = end_ps.min(self.now_ps + MS);
            self.catch_up_clock();
            self.panel.advance(self.now_ps);
        }
    }

    fn catch_up_clock(&mut self) {
        let Some(mut edge_ps) = self.next_edge_ps else { return };
        while edge_ps <= self.now_ps {
            self.panel.pclk_rise(edge_ps, self.video.words[self.next_word]);
            self.next_word = if self.next_word + 1 == self.video.words.len() { 0 } else { self.next_word + 1 };
            edge_ps += self.video.period_ps;
        }
        self.next_edge_ps = Some(edge_ps);
    }

    pub fn clocks(&mut self, clocks: u64) {
        self.wait(clocks * self.video.period_ps);
    }

    pub fn frames(&mut self, frames: u64) {
        self.clocks(frames * self.video.words.len() as u64);
    }

    /// Runs until the frame's first word is the next.
    pub fn finish_frame(&mut self) {
        self.clocks((self.video.words.len() - self.next_word) as u64);
    }

    /// From SCL falling to SCL rising.
    pub fn low_period(&mut self, sda: bool) {
        self.wait(self.times.data * NS);
        self.set(|pins| pins.sda = sda);
        self.wait((self.times.low - self.times.data) * NS);
        self.set(|pins| pins.scl = true);
    }

    /// Returns the line's level.
    pub fn bit(&mut self, level: bool) -> bool {
        self.low_period(level);
        let sampled = self.sda();
        self.wait(self.times.high * NS);
        self.set(|pins| pins.scl = false);
        sampled
    }

    pub fn start(&mut self) {
        if !self.pins.scl {
            self.low_period(true);
            self.wait(self.times.start_setup * NS);
        }
        self.set(|pins| pins.sda = false);
        self.wait(self.times.start_hold * NS);
        self.set(|pins| pins.scl = false);
    }

    pub fn stop(&mut self) {
        self.low_period(false);
        self.wait(self.times.stop_setup * NS);
        self.set(|pins| pins.sda = true);
        self.wait(self.times.free * NS);
    }

    /// A START and then `bytes`, for as long as they are acknowledged. Returns whether all were.
    pub fn send(&mut self, bytes: &[u8]) -> bool {
        self.start();
        bytes.iter().all(|byte| {
            for place in (0..8).rev() {
                self.bit(byte >> place & 1 == 1);
            }
            !self.bit(true)
        })
    }

    /// Returns whether the panel acknowledged.
    pub fn try_write(&mut self, register: u8, value: u8) -> bool {
        let acked = self.send(&[self.address << 1, register, value]);
        self.stop();
        acked
    }

    pub fn write_all(&mut self, writes: &[(u8, u8)]) {
        for &(register, value) in writes {
            assert!(self.try_write(register, value), "no acknowledge for {register:02X}H");
        }
    }

    pub fn read(&mut self, register: u8) -> u8 {
        assert!(self.send(&[self.address << 1, register]) && self.send(&[self.address << 1 | 1]));
        let value = (0..8).fold(0, |value, _| value << 1 | u8::from(self.bit(true)));
        self.bit(true);
        self.stop();
        value
    }

    pub fn broken_rules(&self) -> Vec<Rule> {
        let mut rules: Vec<_> = self.panel.violations().iter().map(|violation| violation.rule).collect();
        rules.sort();
        rules
    }

    pub fn warned_registers(&self) -> Vec<u8> {
        self.panel.warnings().iter().map(|warning| warning.register.unwrap() as u8).collect()
    }

    #[track_caller]
    pub fn assert_clean(&self) {
        assert_eq!(self.panel.violations(), [], "{}", self.part.name);
        assert_eq!(self.panel.warnings(), [], "{}", self.part.name);
    }

    /// Lit, with nothing reported and this on the glass.
    #[track_caller]
    pub fn assert_shows(&self, expected: impl Fn(u32, u32) -> [u8; 3]) {
        self.assert_clean();
        assert!(self.panel.is_lit() && self.panel.lit_frames() > 0);
        assert_picture(&self.panel.glass(), (self.part.native.width, self.part.native.height), expected);
    }
}
