//! A D-PHY transmitter whose drivers switch at any picosecond. Bit k of every lane begins at k UI.

use std::collections::VecDeque;
use std::ops::Range;

use eyebox_models::{DsiReceiver, LanePins, Violation};

use super::packets::{EOTP, Line};
use super::sink::Sink;
use crate::rules::Judged;

pub const CLOCK: u8 = 0x10;
/// What a lane carries while its high-speed driver is off.
const RUBBISH: u32 = 0xA7A7_A7A7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drive {
    Lp(u8),
    Hs,
    /// With LP-10 against it.
    Fighting,
}

/// In picoseconds. `zero` and `clk_zero` include their prepare times.
#[derive(Clone, Copy)]
pub struct Times {
    pub lpx: f64,
    pub prepare: f64,
    pub zero: f64,
    pub trail: f64,
    /// LP-00 between the trail and LP-11.
    pub release: f64,
    pub exit: f64,
    pub clk_prepare: f64,
    pub clk_zero: f64,
    pub clk_pre: f64,
    pub clk_post: f64,
    pub clk_trail: f64,
    pub init: f64,
}

pub struct Transmitter<S> {
    pub sink: S,
    pub times: Times,
    pub lanes: usize,
    pub ui: f64,
    pub now: f64,
    /// The place of a sync byte's first bit in its byte period.
    pub offset: u64,
    /// Bits by which lane 1 is late.
    pub skew: u64,
    pub sync: u8,
    pub wrong_trail: bool,
    pub eotp: bool,
    pub gated: bool,
    /// The bits in which the clock runs.
    pub clock: Range<u64>,
    /// Every change of the drivers so far.
    pub wire: Vec<(u64, LanePins)>,
    pins: LanePins,
    changes: Vec<(u64, u8, Drive)>,
    words: VecDeque<u32>,
    next_word: u64,
    /// The first byte of the next frame, counted over all lanes.
    next_frame: Option<u64>,
}

impl<S: Sink> Transmitter<S> {
    /// Off, and set to D-PHY's least times.
    pub fn new(sink: S, lanes: usize, ui: f64) -> Self {
        let times = Times {
            lpx: 50e3,
            prepare: 40e3 + 4.0 * ui,
            zero: 145e3 + 10.0 * ui,
            trail: 60e3 + 4.0 * ui,
            release: 0.0,
            exit: 100e3,
            clk_prepare: 38e3,
            clk_zero: 300e3,
            clk_pre: 8.0 * ui,
            clk_post: 60e3 + 52.0 * ui,
            clk_trail: 60e3,
            init: 100e6,
        };
        let (wire, pins, changes, words) = Default::default();
        let (offset, skew, sync, wrong_trail, eotp, gated) = (0, 0, 0xB8, false, false, false);
        let (now, clock, next_word, next_frame) = (0.0, 0..0, 0, None);
        Self {
            sink,
            times,
            lanes,
            ui,
            now,
            offset,
            skew,
            sync,
            wrong_trail,
            eotp,
            gated,
            clock,
            wire,
            pins,
            changes,
            words,
            next_word,
            next_frame,
        }
    }

    pub fn data_lanes(&self) -> u8 {
        (1 << self.lanes) - 1
    }

    pub fn drive(&mut self, time: f64, lanes: u8, drive: Drive) {
        self.changes.push((time.round() as u64, lanes, drive));
    }

    /// Each low-power state in turn, for LPX.
    pub fn states(&mut self, lanes: u8, states: &[u8]) {
        for &state in states {
            self.drive(self.now, lanes, Drive::Lp(state));
            self.wait(self.times.lpx);
        }
    }

    /// Plays everything that comes before the end of the wait.
    pub fn wait(&mut self, time: f64) {
        self.now += time;
        self.changes.sort_by_key(|change| change.0);
        let due = self.changes.partition_point(|change| change.0 <= self.now.round() as u64);
        for (time_ps, lanes, drive) in self.changes.drain(..due).collect::<Vec<_>>() {
            self.play_words(time_ps);
            let (hs, lp) = match drive {
                Drive::Lp(state) => (0, state),
                Drive::Hs => (1, 0),
                Drive::Fighting => (1, 0b10),
            };
            let set = |old: u8, level: u8| old & !lanes | (level * lanes);
            let LanePins { hs_enable, lp_p, lp_n } = self.pins;
            self.pins = LanePins { hs_enable: set(hs_enable, hs), lp_p: set(lp_p, lp >> 1), lp_n: set(lp_n, lp & 1) };
            self.sink.lanes(time_ps, self.pins);
            self.wire.push((time_ps, self.pins));
        }
        // A byte that reaches beyond now is not known yet.
        self.play_words((self.now - 8.0 * self.ui) as u64);
    }

    fn play_words(&mut self, until_ps: u64) {
        if self.pins.hs_enable == 0 {
            let skipped = ((until_ps as f64 / (8.0 * self.ui)) as u64).saturating_sub(self.next_word);
            self.words.drain(..self.words.len().min(skipped as usize));
            self.next_word += skipped;
        }
        loop {
            let (first, time_ps) = (8 * self.next_word, (8.0 * self.next_word as f64 * self.ui).round() as u64);
            if time_ps >= until_ps {
                return;
            }
            let clock = [0, 2, 4, 6].iter().map(|bit| u8::from(self.clock.contains(&(first + bit))) << bit).sum();
            self.sink.eight_bits(time_ps, self.words.pop_front().unwrap_or(RUBBISH), clock);
            self.next_word += 1;
        }
    }

    fn put(&mut self, lane: usize, bit: u64, byte: u8) {
        let (word, shift) = ((bit / 8 - self.next_word) as usize, bit % 8);
        self.words.resize(self.words.len().max(word + 2), RUBBISH);
        let (mask, bits) = ((0xFFu16 << shift).to_le_bytes(), (u16::from(byte) << shift).to_le_bytes());
        for half in 0..2 {
            let old = self.words[word + half] & !(u32::from(mask[half]) << (8 * lane));
            self.words[word + half] = old | u32::from(bits[half]) << (8 * lane);
        }
    }

    pub fn init(&mut self) {
        self.drive(self.now, self.data_lanes() | CLOCK, Drive::Lp(0b11));
        self.wait(self.times.init);
    }

    pub fn start_clock(&mut self) {
        let Times { lpx, clk_prepare, clk_zero, clk_pre, .. } = self.times;
        let first = (((self.now + lpx + clk_zero) / self.ui).ceil() as u64).next_multiple_of(2);
        let edge = (first as f64 + 0.5) * self.ui;
        self.drive(self.now, CLOCK, Drive::Lp(0b01));
        self.drive(edge - clk_zero, CLOCK, Drive::Lp(0b00));
        self.drive(edge - clk_zero + clk_prepare, CLOCK, Drive::Hs);
        self.clock = first..u64::MAX;
        self.wait(edge + clk_pre - self.now);
    }

    /// Straight after a burst, whose HS-EXIT counts towards CLK-POST.
    pub fn stop_clock(&mut self) {
        let Times { exit, clk_post, clk_trail, .. } = self.times;
        self.clock.end = ((self.now - exit + clk_post) / self.ui - 0.5).ceil() as u64 | 1;
        let off = (self.clock.end as f64 + 0.5) * self.ui + clk_trail;
        self.drive(off, CLOCK, Drive::Lp(0b11));
        self.wait(off + exit - self.now);
    }

    /// The first byte period in which a sync byte can begin.
    fn earliest_word(&self) -> u64 {
        let clock = if self.gated { self.clock_lead() } else { 0.0 };
        ((self.now + clock + self.times.lpx + self.times.zero) / self.ui / 8.0).ceil() as u64
    }

    fn clock_lead(&self) -> f64 {
        self.times.lpx + self.times.clk_zero + self.times.clk_pre + 3.0 * self.ui
    }

    pub fn burst(&mut self, bytes: &[u8]) {
        self.burst_at(self.earliest_word(), bytes);
    }

    /// LP-01 begins now, or as late as it can if the burst is far off.
    fn burst_at(&mut self, word: u64, bytes: &[u8]) {
        assert!(word >= self.earliest_word(), "no time for LP-11 before this burst");
        let (Times { lpx, prepare, zero, trail, release, exit, .. }, ui) = (self.times, self.ui);
        self.wait((word - self.earliest_word()) as f64 * 8.0 * ui);
        if self.gated {
            self.start_clock();
        }
        let (bytes, mut end) = ([bytes, if self.eotp { &EOTP } else { &[] }].concat(), 0f64);
        for lane in 0..self.lanes {
            let sync = 8 * word + self.offset + if lane == 1 { self.skew } else { 0 };
            let (bridge, mut bit, mut last) = (sync as f64 * ui - zero, sync, 0);
            assert!(bridge - self.now >= lpx - 0.5);
            (((bridge + prepare) / ui) as u64..sync).step_by(8).for_each(|bit| self.put(lane, bit, 0));
            for &byte in [self.sync].iter().chain(bytes.iter().skip(lane).step_by(self.lanes)) {
                self.put(lane, bit, byte);
                (bit, last) = (bit + 8, byte >> 7);
            }
            let (off, level) = (bit as f64 * ui + trail, if (last == 1) == self.wrong_trail { 0xFF } else { 0 });
            (bit..(off / ui).ceil() as u64).for_each(|bit| self.put(lane, bit, if level == 0 { 0xFE } else { 0x01 }));
            let steps = [(self.now, 0b01), (bridge, 0b00), (off, 0b00), (off + release, 0b11)];
            steps.into_iter().for_each(|(time, state)| self.drive(time, 1 << lane, Drive::Lp(state)));
            self.drive(bridge + prepare, 1 << lane, Drive::Hs);
            end = end.max(off + release);
        }
        self.wait(end + exit - self.now);
        if self.gated {
            self.stop_clock();
        }
    }

    /// Escape mode's entry and then `bits` of `bytes`, up to a space.
    pub fn enter_escape(&mut self, lanes: u8, bytes: &[u8], bits: usize) {
        self.states(lanes, &[0b10, 0b00, 0b01, 0b00]);
        (0..bits).for_each(|bit| self.states(lanes, &[1 << (bytes[bit / 8] >> (bit % 8) & 1), 0b00]));
    }

    pub fn low_power(&mut self, bytes: &[u8]) {
        self.enter_escape(1, &[&[0x87], bytes].concat(), 8 + 8 * bytes.len());
        self.states(1, &[0b10, 0b11]);
    }

    /// Lines that follow the last ones without a gap, unless `pause` has been called.
    pub fn send(&mut self, lines: &[Line]) {
        let lanes = self.lanes as u64;
        let mut place = self.next_frame.unwrap_or(self.earliest_word() * lanes);
        for run in lines.split_inclusive(|line| line.bytes.len() < line.period) {
            self.burst_at(place / lanes, &run.iter().map(|line| &line.bytes[..]).collect::<Vec<_>>().concat());
            place += run.iter().map(|line| line.period as u64).sum::<u64>();
        }
        self.next_frame = Some(place);
    }

    pub fn frames(&mut self, count: usize, lines: &[Line]) {
        (0..count).for_each(|_| self.send(lines));
    }

    pub fn pause(&mut self) {
        self.next_frame = None;
    }

    /// Lets the model see everything up to now. Returns that time.
    pub fn settle(&mut self) -> u64 {
        let now_ps = self.now.round() as u64;
        self.play_words(now_ps);
        self.sink.advance(now_ps);
        now_ps
    }
}

impl Transmitter<DsiReceiver> {
    /// After INIT, with the clock running.
    pub fn ready(lanes: usize, ui: f64, change: impl FnOnce(&mut Self)) -> Self {
        let mut transmitter = Self::new(DsiReceiver::new(), lanes, ui);
        change(&mut transmitter);
        transmitter.init();
        if !transmitter.gated {
            transmitter.start_clock();
        }
        transmitter
    }
}

impl<S: Sink> Judged for Transmitter<S> {
    fn violations(mut self) -> Vec<Violation> {
        self.settle();
        self.sink.violations().to_vec()
    }
}
