//! The `campaign` command. `docs/faults.md` describes it.

mod cases;
mod random;
mod subject;
mod survey;
mod tally;
#[cfg(test)]
mod tests;

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use eyebox_panels::Panel;
use eyebox_toolchain::Toolchain;

use crate::cores::on_all_cores;
use cases::Case;
use subject::{Subject, Verdict};
use tally::Tally;

/// A campaign has at least this many runs, unless it is asked for fewer.
const LEAST_RUNS: usize = 10_000;

/// These kinds are the likeliest to fail, so they run first.
const GARBLING: [&str; 3] = ["stuck", "longer spike", "two faults"];

#[derive(clap::Args)]
pub struct Campaign {
    /// How many runs. Fewer than the default are spread evenly over the kinds [default: every case, at least 10000]
    #[arg(long, value_name = "N")]
    runs: Option<NonZero<usize>>,

    /// Chooses the phases, the lengths and the pairs
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// Only this built-in panel
    #[arg(long, value_name = "P")]
    panel: Option<String>,

    /// Only the kinds whose name holds this, such as `stuck`. Repeatable
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,

    /// How many runs of each kind are repeated pin by pin on the whole core
    #[arg(long, value_name = "N", default_value_t = 2)]
    repeats: usize,
}

impl Campaign {
    pub fn run(&self) -> Result<()> {
        let panels =
            self.panel.as_deref().map_or_else(|| Ok(Panel::all()), |name| Panel::named(name).map(|one| vec![one]))?;
        let subjects = prepare(&panels, &Toolchain::default())?;
        let mut cases = cases::choose(&subjects, self.seed, self.runs.map(NonZero::get));
        cases.retain(|case| self.only.is_empty() || self.only.iter().any(|text| case.kind.contains(text)));
        ensure!(!cases.is_empty(), "no run was chosen\n  help: `--runs 200` without --only lists the kinds");
        cases.sort_by_key(|case| !GARBLING.iter().any(|text| case.kind.contains(text)));
        eprintln!("{} runs to make", cases.len());
        let tally = carry_out(&cases, self.repeats)?;
        println!("seed {}\n{tally}", self.seed);
        ensure!(tally.failures.is_empty(), "{} runs failed", tally.failures.len());
        Ok(())
    }
}

fn prepare(panels: &[Panel], toolchain: &Toolchain) -> Result<Vec<Subject>> {
    let variants = Vec::from_iter(panels.iter().flat_map(subject::variants));
    on_all_cores(&variants, |(panel, commands)| Subject::new(panel, *commands, toolchain)).into_iter().collect()
}

fn carry_out(cases: &[Case], repeats: usize) -> Result<Tally> {
    let done = AtomicUsize::new(0);
    let verdicts = on_all_cores(cases, |case| {
        let verdict = case.subject.run_fast(&case.faults);
        if !verdict.problems.is_empty() {
            eprintln!("{}", case.failure(&verdict.problems));
        }
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if done.is_multiple_of(1000) {
            eprintln!("{done} of {} runs", cases.len());
        }
        verdict
    });
    let mut tally = Tally::default();
    cases.iter().zip(&verdicts).for_each(|(case, verdict)| tally.count(case, verdict));

    let repeated = cases::to_repeat(cases, repeats);
    let again = on_all_cores(&repeated, |&index| cases[index].subject.run_pin_by_pin(&cases[index].faults));
    for (index, again) in repeated.into_iter().zip(again) {
        let problems = disagreement(&verdicts[index], again?);
        if !problems.is_empty() {
            eprintln!("{}", cases[index].failure(&problems));
        }
        tally.count_repeat(&cases[index], &problems);
    }
    Ok(tally)
}

/// The rules that are excused may differ, as replayed video has no bursts to cut.
fn disagreement(fast: &Verdict, pin_by_pin: Verdict) -> Vec<String> {
    let [first, second] = [fast, &pin_by_pin].map(|verdict| (verdict.ending, verdict.fault, verdict.power_ups));
    let differs = format!("the ending, fault and power-ups were {first:?} with replayed video, {second:?} pin by pin");
    pin_by_pin.problems.into_iter().chain((first != second).then_some(differs)).collect()
}
