//! I2C bus times. NXP UM10204 rev. 7, table 11.

use super::Finding;
use crate::{NS, Rule, US};

/// The limits of one speed mode, in picoseconds.
#[derive(Debug)]
struct Mode {
    name: &'static str,
    period: u64,
    low: u64,
    high: u64,
    start_hold: u64,
    start_setup: u64,
    stop_setup: u64,
    bus_free: u64,
    data_setup: u64,
    data_valid: u64,
}

const STANDARD: Mode = Mode {
    name: "standard",
    period: 10 * US,
    low: 4_700 * NS,
    high: 4_000 * NS,
    start_hold: 4_000 * NS,
    start_setup: 4_700 * NS,
    stop_setup: 4_000 * NS,
    bus_free: 4_700 * NS,
    data_setup: 250 * NS,
    data_valid: 3_450 * NS,
};

const FAST: Mode = Mode {
    name: "fast",
    period: 2_500 * NS,
    low: 1_300 * NS,
    high: 600 * NS,
    start_hold: 600 * NS,
    start_setup: 600 * NS,
    stop_setup: 600 * NS,
    bus_free: 1_300 * NS,
    data_setup: 100 * NS,
    data_valid: 900 * NS,
};

/// The panels' floor of 10 kHz.
const LONGEST_PERIOD: u64 = 100 * US;

/// Judges the time between edges. Every standard-mode minimum is above fast mode's, so one mode covers both.
#[derive(Debug)]
pub(super) struct Timing {
    mode: &'static Mode,
    /// How far a measured time may be from the truth.
    pub resolution_ps: u64,
    rose: Option<u64>,
    /// The rise before the last.
    rose_before: Option<u64>,
    /// The rise for the present byte's first bit.
    byte_began: Option<u64>,
    fell: Option<u64>,
    started: Option<u64>,
    stopped: Option<u64>,
    /// The master's last move of SDA since SCL fell.
    data_moved: Option<u64>,
    /// The shortest unstretched clock period of the present byte.
    shortest_period: Option<u64>,
    pub findings: Vec<Finding>,
}

fn micros(time_ps: u64) -> f64 {
    time_ps as f64 / US as f64
}

impl Timing {
    pub fn new(standard_mode: bool) -> Self {
        Self {
            mode: if standard_mode { &STANDARD } else { &FAST },
            resolution_ps: 0,
            rose: None,
            rose_before: None,
            byte_began: None,
            fell: None,
            started: None,
            stopped: None,
            data_moved: None,
            shortest_period: None,
            findings: Vec::new(),
        }
    }

    /// The limits that no measured time can be shown to miss.
    pub fn unresolved(&self) -> Vec<Rule> {
        let limits = [
            (Rule::I2cTooFast, self.mode.period),
            (Rule::I2cLowTime, self.mode.low),
            (Rule::I2cHighTime, self.mode.high),
            (Rule::I2cStartHold, self.mode.start_hold),
            (Rule::I2cStartSetup, self.mode.start_setup),
            (Rule::I2cStopSetup, self.mode.stop_setup),
            (Rule::I2cBusFree, self.mode.bus_free),
            (Rule::I2cDataSetup, self.mode.data_setup),
            (Rule::I2cDataValid, self.mode.data_valid),
        ];
        limits.into_iter().filter(|&(_, limit)| self.resolution_ps >= limit).map(|(rule, _)| rule).collect()
    }

    /// Whether the two edges of a legal START or STOP can fall into one sample.
    pub fn is_coarse(&self) -> bool {
        self.resolution_ps > self.mode.start_hold.min(self.mode.stop_setup)
    }

    /// Whether SCL has been high for longer than its last period.
    pub fn rests(&self, now: u64) -> bool {
        self.rose_before
            .zip(self.rose)
            .is_some_and(|(before, rose)| now.saturating_sub(rose) > rose.saturating_sub(before))
    }

    /// The edges so far were only a capture's first levels.
    pub fn forget_edges(&mut self) {
        (self.fell, self.started, self.data_moved) = (None, None, None);
    }

    fn at_least(&mut self, rule: Rule, what: &str, since: Option<u64>, now: u64, limit: u64) {
        let least = limit.saturating_sub(self.resolution_ps);
        if let Some(took) = since.map(|since| now.saturating_sub(since)).filter(|&took| took < least) {
            let (took, mode, limit) = (micros(took), self.mode.name, micros(limit));
            self.findings.push((rule, format!("{what} was {took:.3} µs; {mode} mode needs {limit} µs")));
        }
    }

    fn too_slow(&mut self, what: &str, took: u64) {
        if took.saturating_sub(self.resolution_ps) > LONGEST_PERIOD {
            let detail = format!("{what} {:.3} µs inside a byte; 10 kHz allows 100 µs a clock", micros(took));
            self.findings.push((Rule::I2cTooSlow, detail));
        }
    }

    pub fn data_moved(&mut self, now: u64) {
        self.data_moved = Some(now);
    }

    /// `inside_byte`: the previous clock belongs to the same byte.
    pub fn scl_rose(&mut self, now: u64, inside_byte: bool) {
        self.at_least(Rule::I2cLowTime, "SCL's low time", self.fell, now, self.mode.low);
        self.at_least(Rule::I2cTooFast, "SCL's period", self.rose, now, self.mode.period);
        self.at_least(Rule::I2cDataSetup, "the data set-up time", self.data_moved, now, self.mode.data_setup);
        if let (true, Some(rose), Some(fell)) = (inside_byte, self.rose, self.fell) {
            let (high, low) = (fell.saturating_sub(rose), now.saturating_sub(fell));
            // The line does not show who holds it low: a low far longer than the high is taken for a stretch.
            if low <= high.saturating_mul(2) {
                self.shortest_period = Some(self.shortest_period.unwrap_or(u64::MAX).min(high.saturating_add(low)));
            }
        }
        if !inside_byte {
            self.byte_began = Some(now);
        }
        self.rose_before = self.rose.replace(now);
    }

    /// `bit`: which of a byte's nine clocks this ends, counted from 0, if any.
    pub fn scl_fell(&mut self, now: u64, bit: Option<u8>) {
        self.at_least(Rule::I2cHighTime, "SCL's high time", self.rose, now, self.mode.high);
        let started = self.started.take();
        self.at_least(Rule::I2cStartHold, "the START hold time", started, now, self.mode.start_hold);
        if let (Some(bit), Some(rose)) = (bit, self.rose) {
            self.judge_data_valid(rose);
            if bit == 8 {
                // A sample's doubt weighs an eighth as much on eight periods.
                let (began, limit) = (self.byte_began.filter(|_| self.resolution_ps > 0), 8 * self.mode.period);
                self.at_least(Rule::I2cTooFast, "the time for eight periods of SCL", began, rose, limit);
                let period = self.shortest_period.take();
                self.too_slow("SCL's shortest period was", period.unwrap_or(0));
            } else if bit > 0 {
                self.too_slow("SCL stayed high for", now.saturating_sub(rose));
            }
        }
        self.fell = Some(now);
        self.data_moved = None;
    }

    /// Note 3 of the table waives tVD for a device that stretches the low period, as any slow master does.
    fn judge_data_valid(&mut self, rose: u64) {
        let (Some(fell), Some(moved)) = (self.fell, self.data_moved) else { return };
        let took = moved.saturating_sub(fell);
        let longest_low = rose.saturating_sub(fell).saturating_add(self.resolution_ps);
        if longest_low < 2 * self.mode.low && took.saturating_sub(self.resolution_ps) > self.mode.data_valid {
            let (took, mode, limit) = (micros(took), self.mode.name, micros(self.mode.data_valid));
            let detail = format!("SDA moved {took:.3} µs after SCL fell; {mode} mode allows {limit} µs");
            self.findings.push((Rule::I2cDataValid, detail));
        }
    }

    pub fn start(&mut self, now: u64) {
        match self.stopped.take() {
            None => self.at_least(Rule::I2cStartSetup, "the START set-up time", self.rose, now, self.mode.start_setup),
            stopped => self.at_least(Rule::I2cBusFree, "the bus's idle time", stopped, now, self.mode.bus_free),
        }
        self.started = Some(now);
        self.shortest_period = None;
    }

    pub fn stop(&mut self, now: u64) {
        self.at_least(Rule::I2cStopSetup, "the STOP set-up time", self.rose, now, self.mode.stop_setup);
        self.started = None;
        self.stopped = Some(now);
    }
}
