//! What a run found.

use eyebox_firmware::Fault;
use eyebox_models::{
    Command, Dropped, Event, LinkTiming, PanelModel, Picture, RegisterAccess, RegisterState, Transfer, Violation,
    Warning,
};
use serde::Serialize;

use crate::time::MILLISECOND_PS;
use crate::{Model, PictureCheck, PinTiming, SoakReport, Trial};

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The evidence.
    pub report: Report,
    /// The glass while it was lit.
    pub frame: Option<Picture>,
}

/// The evidence of one power-up and power-down. Times are picoseconds from the start.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The panel showed a whole frame with its light on, and the core said `lit`.
    pub lit: bool,
    /// Each rule that was broken.
    pub violations: Vec<Violation>,
    /// Each register that was used in a doubtful way.
    pub warnings: Vec<Warning>,
    /// What an [`Fpga`](crate::Fpga) did wrong at its balls, beyond the model's rules, and the core at its source's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pin_faults: Vec<&'static str>,
    /// The fault that the core showed.
    pub fault: Option<FaultReport>,
    /// The run ended with every supply and pin off, and the supplies only ever moved in order.
    pub powered_down: bool,
    /// `rusthdl` or `verilator`.
    pub engine: &'static str,
    /// Why `auto` could not use Verilator.
    pub engine_fallback: Option<String>,
    /// The model that judged.
    pub model: Model,
    /// The length of the run.
    pub simulated_ps: u64,
    /// The received picture against the source's, if the panel lit.
    pub picture: Option<PictureCheck>,
    /// Why this design's picture cannot be checked, if it cannot.
    pub picture_unchecked: Option<&'static str>,
    /// The video timing before the power-down.
    pub timing: Option<PinTiming>,
    /// What the panel measured of a DSI link.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<LinkTiming>,
    /// White's luminance before the power-down, where the datasheet has a formula.
    pub luminance_cd_m2: Option<f64>,
    /// The registers before the power-down.
    pub registers: Vec<RegisterState>,
    /// What happened while the panel stayed lit, if it was asked to and lit at all.
    pub soak: Option<SoakReport>,
    /// The faults that were injected, and what the driver did. It alone then decides whether the run passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub injected: Option<Trial>,
    /// The traffic on the I2C bus.
    pub transfers: Vec<NamedTransfer>,
    /// The commands on a DSI link.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub commands: Vec<Command>,
    /// The panel's timeline.
    pub events: Vec<Event>,
    /// How many transfers and events did not fit in their logs.
    pub dropped: Dropped,
}

impl Report {
    /// Lit with the source's picture, no violation, no fault, and powered down in order. With injected faults: the
    /// ending was safe and right.
    pub fn passed(&self) -> bool {
        self.problems().is_empty()
    }

    /// Each reason why the run did not pass, in words.
    pub fn problems(&self) -> Vec<String> {
        if let Some(trial) = &self.injected {
            return trial.problems.clone();
        }
        let mut problems = Vec::new();
        if let Some(FaultReport { code, name, summary, advice }) = &self.fault {
            problems.push(format!("the core showed fault {code} ({name}): {summary}\n  help: {advice}"));
        }
        if !self.lit {
            problems.push("the panel did not light".to_owned());
        }
        if let Some(time_ps) = self.soak.as_ref().and_then(|soak| soak.interrupted_ps) {
            let time_ms = time_ps as f64 / MILLISECOND_PS as f64;
            problems.push(format!("at {time_ms:.3} ms, the panel stopped being lit before its time"));
        }
        problems.extend(self.violations.iter().map(Violation::to_string));
        problems.extend(self.pin_faults.iter().map(|&fault| fault.to_owned()));
        match &self.picture {
            Some(picture) => problems.extend(picture.problem()),
            None if self.lit && self.picture_unchecked.is_none() => {
                problems.push("the panel received no picture".to_owned())
            }
            None => {}
        }
        if !self.powered_down {
            problems.push("the panel was not powered down in order".to_owned());
        }
        problems
    }
}

/// A code on the core's `fault` port.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FaultReport {
    /// The code.
    pub code: u8,
    /// Its name.
    pub name: &'static str,
    /// What it means.
    pub summary: &'static str,
    /// What to check.
    pub advice: &'static str,
}

impl FaultReport {
    /// `None` for 0, which is no fault.
    pub(crate) fn from_code(code: u8) -> Option<Self> {
        let known = |fault: Fault| (fault.name(), fault.summary(), fault.advice());
        let unknown = ("unknown", "No fault has this code.", "Report it as a bug in eyebox.");
        let (name, summary, advice) = Fault::from_code(code).map_or(unknown, known);
        (code != 0).then_some(Self { code, name, summary, advice })
    }
}

/// An I2C transfer, and what it did to the registers.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NamedTransfer {
    /// The bytes on the wire.
    #[serde(flatten)]
    pub wire: Transfer,
    /// The registers written.
    pub writes: Vec<NamedAccess>,
    /// The registers read.
    pub reads: Vec<NamedAccess>,
}

/// A value that went to or came from a register.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NamedAccess {
    /// The register's address.
    pub register: u16,
    /// Its name in the model, if it has one.
    pub name: Option<String>,
    /// The value.
    pub value: u8,
}

impl NamedTransfer {
    /// `wire` as `panel` frames and names it.
    pub fn new(wire: &Transfer, panel: &dyn PanelModel) -> Self {
        let name = |RegisterAccess { register, value }| NamedAccess {
            register,
            name: panel.register_name(register).map(str::to_owned),
            value,
        };
        let [writes, reads] =
            <[_; 2]>::from(panel.accesses(wire)).map(|accesses| accesses.into_iter().map(name).collect());
        Self { wire: wire.clone(), writes, reads }
    }
}
