//! The low-power states of one lane: the way into and out of high speed, and escape mode.

use super::LanePins;
use super::times::{CLOCK_LANE, Times, lane_name};
use crate::report::Report;
use crate::{Rule, US};

/// Escape commands, as bytes whose bit 0 goes first.
const LOW_POWER_DATA: u8 = 0x87;
const ULTRA_LOW_POWER: u8 = 0x78;
const RESET_TRIGGER: u8 = 0x46;
/// A lane that is not back in LP-11 this long after its burst is not coming.
const GIVEN_UP_PS: u64 = 10 * US;

/// What is on the two wires.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Level {
    #[default]
    Lp00,
    Lp01,
    Lp10,
    Lp11,
    Hs,
}

impl Level {
    pub fn of(pins: LanePins, lane: usize) -> Self {
        match [pins.hs_enable, pins.lp_p, pins.lp_n].map(|bits| bits >> lane & 1) {
            [1, ..] => Level::Hs,
            [_, 0, 0] => Level::Lp00,
            [_, 0, _] => Level::Lp01,
            [_, _, 0] => Level::Lp10,
            _ => Level::Lp11,
        }
    }

    fn name(self) -> &'static str {
        ["LP-00", "LP-01", "LP-10", "LP-11", "high speed"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    /// The transmitter is off.
    #[default]
    Off,
    /// LP-11, with the rule that says for how long.
    Stop(Rule),
    HsRequest,
    Prepare,
    HighSpeed,
    /// The high-speed driver is off and LP-11 is still to come.
    Leaving,
    LpRequest,
    Bridge,
    EscapeRequest,
    Escape(Escape),
    UltraLowPower,
    Waking,
    /// Nothing is judged until LP-11: after an error, or in a turnaround.
    Lost,
    /// The same, as a capture begins.
    Unseen,
    /// The first LP-11 of a capture, which may have begun before it.
    FirstStop,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Escape {
    Command,
    Data,
    Triggered,
}

/// What a change means to the rest of the receiver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    HsRequested,
    /// With the time at which LP-00 began.
    HsBegan(u64),
    HsEnded,
    DataByte(u8),
    DataEnded,
}

#[derive(Debug, Default)]
pub(super) struct Lane {
    pub level: Level,
    /// When the last burst's trail began.
    pub trail_ps: f64,
    since_ps: u64,
    state: State,
    bits: u8,
    shift: u8,
}

impl Lane {
    pub fn unseen() -> Self {
        Self { state: State::Unseen, ..Self::default() }
    }

    pub fn change(&mut self, lane: usize, now: u64, to: Level, times: &mut Times, report: &mut Report) -> Option<Step> {
        use {Level::*, State::*};
        let (from, since) = (std::mem::replace(&mut self.level, to), std::mem::replace(&mut self.since_ps, now));
        let (was, clock) = (self.state, lane == CLOCK_LANE);
        let held = match (was, to) {
            (Stop(_), Lp00) | (Off | HighSpeed | Leaving | UltraLowPower | Lost | Unseen | FirstStop, _) => None,
            (Stop(rule), _) => Some(rule),
            (Prepare, _) => Some(if clock { Rule::ClkPrepare } else { Rule::HsPrepare }).filter(|_| to == Hs),
            (Waking, _) => Some(Rule::Wakeup),
            _ => Some(Rule::Lpx),
        };
        if let Some(rule) = held {
            times.judge(rule, lane, since as f64, now as f64, report);
        }
        let was = if was == FirstStop { Stop(Rule::Lpx) } else { was };
        let mut step = (was == HighSpeed).then_some(Step::HsEnded);
        self.state = match (was, from, to) {
            (Off, _, Lp11) => Stop(Rule::Init),
            (Stop(_), _, Lp00) => Off,
            (Stop(_), _, Lp01) => {
                step = Some(Step::HsRequested);
                HsRequest
            }
            (HsRequest, _, Lp00) => Prepare,
            (Prepare, _, Hs) => {
                step = Some(Step::HsBegan(since));
                HighSpeed
            }
            (HighSpeed, _, Lp00) => Leaving,
            (HighSpeed | Leaving, _, Lp11) => {
                times.judge(Rule::Eot, lane, self.trail_ps, now as f64, report);
                Stop(Rule::HsExit)
            }
            (Stop(_), _, Lp10) => LpRequest,
            (LpRequest, _, Lp00) if clock => UltraLowPower,
            (LpRequest, _, Lp00) => Bridge,
            (Bridge, _, Lp10) if lane == 0 => Lost,
            (Bridge, _, Lp01) => EscapeRequest,
            (EscapeRequest, _, Lp00) => {
                self.bits = 0;
                Escape(self::Escape::Command)
            }
            (Escape(_), Lp00, Lp01 | Lp10) => was,
            (Escape(phase), _, Lp00) => {
                let byte = self.take_bit(from == Lp10);
                step = byte.filter(|_| phase == self::Escape::Data).map(Step::DataByte);
                byte.filter(|_| phase == self::Escape::Command).map_or(was, |byte| command(lane, now, byte, report))
            }
            (Escape(phase), Lp10, Lp11) => {
                if phase == self::Escape::Command || (phase == self::Escape::Data && self.bits > 0) {
                    let detail = format!("{} left escape mode after {} bits of a byte", lane_name(lane), self.bits);
                    report.violate(now, Rule::EscapeMode, detail);
                }
                Stop(Rule::Lpx)
            }
            (UltraLowPower, _, Lp10) => Waking,
            (Waking | Lost, _, Lp11) => Stop(Rule::Lpx),
            (Unseen, _, Lp11) => FirstStop,
            (Lost | Unseen, ..) => was,
            _ => {
                let (lane, from, next) = (lane_name(lane), from.name(), to.name());
                report.violate(now, Rule::LineSequence, format_args!("{lane} went from {from} to {next} out of turn"));
                if to == Lp11 { Stop(Rule::Lpx) } else { Lost }
            }
        };
        if was == Escape(self::Escape::Data) && self.state != was { Some(Step::DataEnded) } else { step }
    }

    /// Replayed bursts take the lane over: it is in LP-11 between them, and INIT is behind it.
    pub fn join_replay(&mut self, lane: usize, now: u64, times: &mut Times, report: &mut Report) {
        use State::*;
        if self.state == Stop(Rule::Init) {
            times.judge(Rule::Init, lane, self.since_ps as f64, now as f64, report);
        }
        if matches!(self.state, Stop(_) | HsRequest | Prepare | HighSpeed | Leaving) {
            (self.state, self.level, self.since_ps) = (Stop(Rule::Lpx), Level::Lp11, 0);
        }
    }

    /// Under replayed bursts, LP-00 need not mean that the transmitter was off.
    pub fn waive_init(&mut self) {
        if self.state == State::Stop(Rule::Init) {
            self.state = State::Stop(Rule::Lpx);
        }
    }

    fn take_bit(&mut self, one: bool) -> Option<u8> {
        (self.shift, self.bits) = (self.shift >> 1 | u8::from(one) << 7, (self.bits + 1) % 8);
        (self.bits == 0).then_some(self.shift)
    }

    pub fn advance(&mut self, lane: usize, now: u64, times: &mut Times, report: &mut Report) {
        if self.state == State::Leaving && now.saturating_sub(self.since_ps) > GIVEN_UP_PS {
            times.judge(Rule::Eot, lane, self.trail_ps, now as f64, report);
            self.state = State::Off;
        }
    }
}

fn command(lane: usize, now: u64, byte: u8, report: &mut Report) -> State {
    match (byte, lane) {
        (LOW_POWER_DATA, 0) => State::Escape(Escape::Data),
        (RESET_TRIGGER, 0) => State::Escape(Escape::Triggered),
        (ULTRA_LOW_POWER, _) => State::UltraLowPower,
        _ => {
            let detail = format!("{} takes no escape command 0x{byte:02X}, read with bit 0 first", lane_name(lane));
            report.violate(now, Rule::EscapeMode, detail);
            State::Lost
        }
    }
}
