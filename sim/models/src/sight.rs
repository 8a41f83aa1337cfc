//! What a capture shows of a panel, and the rules that it leaves open.

use serde::Serialize;

use crate::Rule;
use crate::Rule::*;

/// Which pins a capture has, and how finely it tells time. For [`crate::PanelModel::limit_sight`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sight {
    /// The port that carries commands: SCL and SDA, or the low-power levels of DSI lane 0.
    pub bus: bool,
    /// Every supply.
    pub supplies: bool,
    /// RESET.
    pub reset: bool,
    /// PCLK, DE and HSYNC. A DSI panel ignores this, as no logic analyser sees into a burst.
    pub video: bool,
    /// The data lines too.
    pub data: bool,
    /// How far a measured time may be from the truth.
    pub resolution_ps: u64,
}

impl Sight {
    /// No capture: the model is the panel, from before power-up.
    pub const FULL: Self = Self { bus: true, supplies: true, reset: true, video: true, data: true, resolution_ps: 0 };
}

impl Default for Sight {
    fn default() -> Self {
        Self::FULL
    }
}

/// A rule that a capture neither breaks nor shows to be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unjudged {
    /// Which rule.
    pub rule: Rule,
    /// What it demands.
    pub summary: &'static str,
    /// What the capture lacks.
    pub reason: &'static str,
}

pub(crate) const NO_BUS: &str = "the commands are not in the capture";
pub(crate) const NO_SUPPLIES: &str = "the supplies are not in the capture";
pub(crate) const NO_RESET: &str = "RESET is not in the capture";
pub(crate) const NO_VIDEO: &str = "the video is not in the capture";
pub(crate) const NO_POWER_UP: &str = "the capture shows no whole power-up";
pub(crate) const NO_SHUTDOWN: &str = "the capture shows no whole shutdown";
pub(crate) const UNKNOWN_REGISTERS: &str = "they depend on registers whose values the capture does not show";
pub(crate) const TOO_COARSE: &str = "the sample period is too long";

/// What one write can break.
pub(crate) const WRITE_RULES: [Rule; 5] = [ReadOnlyRegister, FixedBits, ValueRange, ReservedCode, DamagingValue];

/// The rules from `first` to `last`, in the order of [`Rule::ALL`].
pub(crate) fn span(first: Rule, last: Rule) -> &'static [Rule] {
    &Rule::ALL[first as usize..=last as usize]
}

/// Each overrides those before it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Gap {
    Awaited,
    Partial,
    Hidden,
}

/// The sight, and why each rule is not judged in full.
#[derive(Debug)]
pub(crate) struct Scope {
    pub sight: Sight,
    gaps: [Option<(Gap, &'static str)>; Rule::ALL.len()],
}

impl Default for Scope {
    fn default() -> Self {
        Self::new(Sight::FULL)
    }
}

impl Scope {
    pub fn new(sight: Sight) -> Self {
        Self { sight, gaps: [None; Rule::ALL.len()] }
    }

    pub fn is_capture(&self) -> bool {
        self.sight != Sight::FULL
    }

    fn open(&mut self, gap: Gap, rules: &[Rule], reason: &'static str) {
        for &rule in rules {
            let slot = &mut self.gaps[rule as usize];
            if slot.is_none_or(|(known, _)| known < gap) {
                *slot = Some((gap, reason));
            }
        }
    }

    /// Unless `is_seen`, no breach of these counts: it would rest on levels that were made up.
    pub fn require(&mut self, is_seen: bool, rules: &[Rule], reason: &'static str) {
        if !is_seen {
            self.open(Gap::Hidden, rules, reason);
        }
    }

    /// Unless `is_seen`, a breach of these counts but may be missed.
    pub fn doubt(&mut self, is_seen: bool, rules: &[Rule], reason: &'static str) {
        if !is_seen {
            self.open(Gap::Partial, rules, reason);
        }
    }

    /// These are unjudged until [`Self::witness`] says otherwise.
    pub fn await_occasion(&mut self, rules: &[Rule], reason: &'static str) {
        self.open(Gap::Awaited, rules, reason);
    }

    /// An occasion to judge these has come.
    pub fn witness(&mut self, rules: &[Rule]) {
        for &rule in rules {
            self.gaps[rule as usize].take_if(|(gap, _)| *gap == Gap::Awaited);
        }
    }

    /// An occasion to judge `rule` has come, and went unused.
    pub fn miss(&mut self, rule: Rule, why: &'static str) {
        if let Some((Gap::Awaited, reason)) = &mut self.gaps[rule as usize] {
            *reason = why;
        }
    }

    /// Whether a finding on the bus means that the analyser may have lost edges, and with them writes.
    pub fn excuses(&mut self, rule: Rule) -> bool {
        let is_loss = rule == I2cBrokenByte && self.hides(rule);
        self.doubt(!is_loss, &WRITE_RULES, TOO_COARSE);
        is_loss
    }

    pub fn hides(&self, rule: Rule) -> bool {
        matches!(self.gaps[rule as usize], Some((Gap::Hidden, _)))
    }

    pub fn unjudged(&self) -> impl Iterator<Item = Unjudged> {
        let gaps = Rule::ALL.iter().zip(self.gaps);
        gaps.filter_map(|(&rule, gap)| Some(Unjudged { rule, summary: rule.summary(), reason: gap?.1 }))
    }
}
