//! `--inject`.

use clap::Args;
use eyebox_input::Refusal;
use eyebox_panels::Plan;
use eyebox_sim::{Ending, Injection, Report, Strike};
use sha2::{Digest, Sha256};

/// The faults of a simulation, as the user words them.
#[derive(Args)]
pub struct InjectOptions {
    /// A fault to inject, such as nack:byte=12 or sda-stuck:at=lit,for=5ms. Repeatable
    ///
    /// Faults: nack, stretch, scl-stuck, sda-stuck, spike, bad-read, no-panel, wrong-panel, enable-drop, clock-loss,
    /// panel-reset, fpga-restart.
    ///
    /// When: at=start|supplies|reset|reload|configure|lit|power-down, then byte=N and bit=0..8 on the bus, then
    /// after=TIME. How long: for=TIME or for=ever.
    ///
    /// The run passes if the panel ends lit and right, or off with the right fault, and no rule was broken that a
    /// driver could have kept.
    #[arg(long, value_name = "SPEC", conflicts_with_all = ["duration", "temperature"])]
    inject: Vec<String>,
}

impl InjectOptions {
    /// Refuses a fault that cannot be read, or that this design cannot have.
    pub fn check(&self, plan: &Plan) -> Result<Vec<Injection>, Refusal> {
        let check = |text: &String| text.parse().and_then(|fault: Injection| fault.check(plan).map(|()| fault));
        self.inject.iter().map(check).collect()
    }
}

/// The faults' part of the default folder's name: the first one's kind, and a digest, since the whole can be long.
pub fn variant(faults: &[Injection]) -> Option<String> {
    let specs = Vec::from_iter(faults.iter().map(Injection::to_string));
    let kind = specs.first()?.split(':').next()?;
    Some(format!("{kind} {:.6}", format!("{:x}", Sha256::digest(specs.join(" ")))))
}

/// What was injected and what the driver did, as labelled lines. Nothing for a run without faults.
pub fn story(report: &Report) -> Vec<(&'static str, String)> {
    let Some(trial) = &report.injected else { return Vec::new() };
    let mut lines = Vec::from_iter(trial.faults.iter().map(|fault| ("injected", describe(fault))));
    let ending = match (trial.ending, &report.fault) {
        (Ending::Lit, _) => "lit and right".to_owned(),
        (Ending::Off, Some(fault)) => format!("off with fault {} ({})", fault.code, fault.name),
        (Ending::Off, None) => "off with no fault".to_owned(),
        (Ending::Unnoticed, _) => "noticed nothing: the panel is dark or wrong, though the core says `lit`".to_owned(),
        _ => "hung".to_owned(),
    };
    let power_ups = format!("{} power-up{}", trial.power_ups, if trial.power_ups == 1 { "" } else { "s" });
    lines.push(("driver", format!("{ending} from {}, after {power_ups}", time(trial.ending_ps))));
    for excused in &trial.excused {
        let rule = excused.rule.summary().trim_end_matches('.');
        lines.push(("unavoidable", format!("at {}, \"{rule}\": {}", time(excused.time_ps), excused.reason)));
    }
    lines
}

fn describe(Strike { spec, start_ps, end_ps, .. }: &Strike) -> String {
    match (*start_ps, *end_ps) {
        (None, _) => format!("{spec}, which never came"),
        (Some(start_ps), None) => format!("{spec}, from {} on", time(start_ps)),
        (Some(start_ps), Some(end_ps)) if time(start_ps) == time(end_ps) => format!("{spec}, at {}", time(start_ps)),
        (Some(start_ps), Some(end_ps)) => format!("{spec}, from {} to {}", time(start_ps), time(end_ps)),
    }
}

fn time(time_ps: u64) -> String {
    format!("{:.3} ms", time_ps as f64 / 1e9)
}
