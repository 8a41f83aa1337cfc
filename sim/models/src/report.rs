//! What a model found, kept in bounded memory.

use std::fmt;

use serde::Serialize;

use crate::sight::Scope;
use crate::{MS, Rule, Unjudged};

/// A broken rule: its first occurrence, and how often it was broken.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Violation {
    /// When it was first seen.
    pub time_ps: u64,
    /// Which rule.
    pub rule: Rule,
    /// The section of the datasheet, or of the standard named.
    pub section: String,
    /// What happened the first time, in plain words.
    pub detail: String,
    /// How often it happened.
    pub count: u64,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { time_ps, section, detail, count, .. } = self;
        let repeats = if *count > 1 { format!(", {count} times") } else { String::new() };
        write!(f, "at {:.3} ms, {detail} (section {section}{repeats})", *time_ps as f64 / MS as f64)
    }
}

/// Something that the datasheet neither describes nor forbids, or only advises against.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Warning {
    /// When it was first seen.
    pub time_ps: u64,
    /// The register concerned, if there is one.
    pub register: Option<u16>,
    /// What happened the first time, in plain words.
    pub detail: String,
    /// How often it happened.
    pub count: u64,
}

/// A step on the panel's timeline.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Event {
    /// When.
    pub time_ps: u64,
    /// What.
    pub kind: EventKind,
}

/// What happened at an [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EventKind {
    /// The logic supply rose.
    VddOn,
    /// The logic supply fell.
    VddOff,
    /// The analog supply rose.
    VanOn,
    /// The analog supply fell.
    VanOff,
    /// The negative analog supply rose.
    VeeOn,
    /// The negative analog supply fell.
    VeeOff,
    /// RESET rose.
    ResetReleased,
    /// RESET fell.
    ResetAsserted,
    /// The first edge of PCLK.
    PclkStarted,
    /// The last edge of PCLK.
    PclkStopped,
    /// The first frame began on a DSI link.
    VideoStarted,
    /// The last line began on a DSI link.
    VideoStopped,
    /// The panel lit.
    LightOn,
    /// The panel went dark.
    LightOff,
}

/// How many entries came after a log was full.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Dropped {
    /// I2C transfers.
    pub transfers: u64,
    /// Timeline events.
    pub events: u64,
    /// Writes on a DSI link.
    #[serde(skip_serializing_if = "is_zero")]
    pub commands: u64,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

const MAX_EVENTS: usize = 1024;
const MAX_WARNINGS: usize = 1024;

/// What tells one warning from another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    Register {
        page: Option<u8>,
        address: u16,
    },
    /// One misuse of a register, which another warning on that register must not hide.
    Misuse {
        address: u16,
        topic: &'static str,
    },
    Topic(&'static str),
}

const THE_REST: Subject = Subject::Topic("the rest");

/// One violation for each rule, one warning for each subject, and the first events.
#[derive(Debug, Default)]
pub(crate) struct Report {
    pub scope: Scope,
    pub sections: Vec<(Rule, String)>,
    pub violations: Vec<Violation>,
    pub warnings: Vec<Warning>,
    /// What each warning is about.
    subjects: Vec<Subject>,
    pub events: Vec<Event>,
    pub dropped_events: u64,
}

impl Report {
    pub fn citing(sections: Vec<(Rule, String)>) -> Self {
        Self { sections, ..Self::default() }
    }

    pub fn violate(&mut self, time_ps: u64, rule: Rule, detail: impl ToString) {
        self.violate_in(time_ps, rule, None, detail);
    }

    /// `detail` is formatted only the first time, so a rule broken at every clock edge stays cheap.
    pub fn violate_in(&mut self, time_ps: u64, rule: Rule, section: Option<&str>, detail: impl ToString) {
        if self.scope.hides(rule) {
            return;
        }
        if let Some(known) = self.violations.iter_mut().find(|known| known.rule == rule) {
            known.count += 1;
            return;
        }
        let own = self.sections.iter().find(|(other, _)| *other == rule).map(|(_, section)| section.as_str());
        let section = section.or(own).unwrap_or(rule.section()).to_owned();
        self.violations.push(Violation { time_ps, rule, section, detail: detail.to_string(), count: 1 });
    }

    /// `has_rule`: whether the panel can break a rule at all.
    pub fn unjudged(&self, has_rule: impl Fn(Rule) -> bool) -> Vec<Unjudged> {
        let is_broken = |rule| self.violations.iter().any(|violation| violation.rule == rule);
        self.scope.unjudged().filter(|open| has_rule(open.rule) && !is_broken(open.rule)).collect()
    }

    pub fn warn(&mut self, time_ps: u64, register: u8, detail: String) {
        self.warn_of(time_ps, Subject::Register { page: None, address: register.into() }, detail);
    }

    pub fn warn_of(&mut self, time_ps: u64, subject: Subject, detail: impl ToString) {
        if let Some(known) = self.subjects.iter().position(|&known| known == subject) {
            self.warnings[known].count += 1;
            return;
        }
        if self.warnings.len() >= MAX_WARNINGS && subject != THE_REST {
            return self.warn_of(time_ps, THE_REST, "further warnings are only counted");
        }
        let register = match subject {
            Subject::Register { address, .. } | Subject::Misuse { address, .. } => Some(address),
            Subject::Topic(_) => None,
        };
        self.subjects.push(subject);
        self.warnings.push(Warning { time_ps, register, detail: detail.to_string(), count: 1 });
    }

    pub fn event(&mut self, time_ps: u64, kind: EventKind) {
        if self.events.len() == MAX_EVENTS {
            self.dropped_events += 1;
            return;
        }
        // A stopped clock is noticed only some time after its last edge.
        let place = self.events.partition_point(|event| event.time_ps <= time_ps);
        self.events.insert(place, Event { time_ps, kind });
    }
}
