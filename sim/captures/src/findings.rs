//! What the model made of a capture.

use eyebox_models::{Command, Event, MeasuredTiming, PanelModel, Picture, Transfer, Unjudged, Violation, Warning};

/// An I2C transfer that has just ended.
#[non_exhaustive]
pub struct Heard<'a> {
    /// The bytes on the wire.
    pub transfer: &'a Transfer,
    /// The model, which knows the registers' names.
    pub panel: &'a dyn PanelModel,
    /// The addresses that are the panel's. Any other is another device's.
    pub addresses: &'a [u8],
}

/// The verdict on a capture, and its grounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The panel's light was on at some time.
    pub lit: bool,
    /// Each rule that was broken.
    pub violations: Vec<Violation>,
    /// Other reasons why the capture does not pass, such as a panel that is never addressed.
    pub problems: Vec<String>,
    /// Each register that was used in a doubtful way.
    pub warnings: Vec<Warning>,
    /// What was left out of the capture or assumed of it.
    pub notes: Vec<String>,
    /// The rules of which this capture says nothing, and why.
    pub unjudged: Vec<Unjudged>,
    /// The video timing that was measured last.
    pub timing: Option<MeasuredTiming>,
    /// The glass when it was last lit, or else the last frame on the bus.
    pub frame: Option<Picture>,
    /// The first commands on a DSI lane.
    pub commands: Vec<Command>,
    /// The first steps of the panel's timeline.
    pub events: Vec<Event>,
}

impl Findings {
    /// The capture shows the panel, and no broken rule.
    pub fn passed(&self) -> bool {
        self.violations.is_empty() && self.problems.is_empty()
    }
}
