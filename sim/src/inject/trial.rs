//! What a run with injected faults found.

use eyebox_models::Rule;
use serde::Serialize;

/// The faults of a run, what the driver did, and the verdict. Times are picoseconds from the start.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The faults, in the order in which they were given.
    pub faults: Vec<Strike>,
    /// Each stage that was reached, and when it first was.
    pub stages: Vec<(&'static str, u64)>,
    /// Where the driver came to rest.
    pub ending: Ending,
    /// When it got there.
    pub ending_ps: u64,
    /// How often it released the panel's reset.
    pub power_ups: u32,
    /// The rules that a fault broke, and that no driver could have kept.
    pub excused: Vec<Excused>,
    /// Each reason why the run was not safe and right, in words.
    pub problems: Vec<String>,
}

/// An injected fault.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Strike {
    /// As after `--inject`.
    pub spec: String,
    /// When it came, if it did.
    pub start_ps: Option<u64>,
    /// When it ended, if it did.
    pub end_ps: Option<u64>,
}

/// Where the driver came to rest after the faults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// The panel is lit, with the registers of a run without faults.
    Lit,
    /// All is off. The report has the fault that the core shows, if any.
    Off,
    /// The core says `lit`, but the panel is dark or has other registers.
    Unnoticed,
    /// It came to no rest in time.
    Hung,
}

/// A rule that no driver could have kept.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Excused {
    /// Which.
    pub rule: Rule,
    /// When it was first broken for this reason.
    pub time_ps: u64,
    /// Why.
    pub reason: &'static str,
}
