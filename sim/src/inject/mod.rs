//! Faults that are injected into a run, and the verdict on what the driver did. `docs/faults.md` describes them.
//!
//! ```text
//! syntax -> Injection -> saboteur -> bench
//!                           course -> Record -> oracle (and its table) -> Trial
//! ```

mod course;
mod oracle;
mod saboteur;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod trial;

use std::time::Duration;

use eyebox_input::Refusal;
use eyebox_panels::{Panel, Plan, Transport};

use crate::Model;
pub use trial::{Ending, Excused, Strike, Trial};

/// The inputs of an I2C device ignore spikes up to this long. UM10204 table 10.
const FILTERED: Duration = Duration::from_nanos(50);

/// One fault, and when it comes. It is written as for `eyebox sim --inject`.
///
/// ```
/// let injection: eyebox_sim::Injection = "SDA-stuck: at=lit, for=5 ms".parse()?;
/// assert_eq!(injection.to_string(), "sda-stuck:at=lit,for=5ms");
/// # Ok::<(), eyebox_input::Refusal>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Injection {
    kind: Kind,
    /// It comes in this stage, then at this byte and bit of the bus, and then after this time.
    stage: Stage,
    clock: Option<(u32, u8)>,
    after: Duration,
    lasts: Lasts,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Nack,
    Stretch { by: Duration },
    Stuck(Line),
    Spike(Line),
    BadRead,
    NoPanel,
    WrongPanel { name: Option<String> },
    EnableDrop,
    ClockLoss { announced: bool },
    PanelReset,
    FpgaRestart { rides_through: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Line {
    Scl,
    Sda,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Start,
    Supplies,
    Reset,
    Reload,
    Configure,
    Lit,
    PowerDown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lasts {
    Once,
    For(Duration),
    Ever,
}

impl Injection {
    /// Refuses a fault that this design cannot have.
    pub fn check(&self, plan: &Plan) -> Result<(), Refusal> {
        if is_blind(plan) && (self.clock.is_some() || self.kind.is_on_the_bus()) {
            let cause = format!("`{self}` needs an I2C bus, and this design sends its commands as DCS");
            return Err(Refusal::new(cause, "inject a fault that is not on the bus, or use --set commands=i2c"));
        }
        let Kind::WrongPanel { name: Some(name) } = &self.kind else { return Ok(()) };
        self.wrong_panel(plan).map(drop).ok_or_else(|| {
            let cause = format!("`{name}` is no other built-in panel with the video port of {}", plan.panel.title());
            Refusal::new(cause, format!("give panel={}", others(plan).join(" or panel=")))
        })
    }

    /// The model that takes the place of the plan's, if this fault is a wrong panel.
    fn wrong_panel(&self, plan: &Plan) -> Option<Model> {
        let Kind::WrongPanel { name } = &self.kind else { return None };
        Model::named(&others(plan).into_iter().find(|other| name.as_ref().is_none_or(|name| name == other))?)
    }

    /// Only the core's input sees it, since the panel must filter it out.
    fn is_filtered(&self) -> bool {
        matches!((&self.kind, self.lasts), (Kind::Spike(_), Lasts::For(time)) if time <= FILTERED)
    }

    /// The line that it holds low.
    fn grounds(&self) -> Option<Line> {
        match self.kind {
            Kind::Stuck(line) | Kind::Spike(line) if !self.is_filtered() => Some(line),
            _ => None,
        }
    }
}

impl Kind {
    fn is_on_the_bus(&self) -> bool {
        matches!(self, Self::Stuck(_) | Self::Spike(_) | Self::NoPanel) || self.waits_for_a_clock()
    }

    /// It strikes at the first clock of the bus that it can spoil.
    fn waits_for_a_clock(&self) -> bool {
        matches!(self, Self::Nack | Self::Stretch { .. } | Self::BadRead)
    }
}

/// Over DCS the core hears nothing from the panel.
fn is_blind(plan: &Plan) -> bool {
    plan.sequence.script().is_some_and(|script| script.transport == Transport::Dcs)
}

/// The other built-in panels that have the same kind of video port.
fn others(plan: &Plan) -> Vec<String> {
    let names = Panel::all().into_iter().map(|panel| panel.name().to_owned());
    let fits = |name: &str| Model::named(name).is_some_and(|model| model.is_dsi() == plan.dsi.is_some());
    names.filter(|name| name != plan.panel.name() && fits(name)).collect()
}
