//! The `mutants` command: changes each write and delay of each program, and sees what notices. See docs/mutants.md.

mod mutation;
mod observation;
mod programs;
mod survivors;
mod tally;
#[cfg(test)]
mod tests;
mod trial;
mod verdict;

use anyhow::{Context, Result, ensure};
use eyebox_panels::Panel;

use crate::cores::on_all_cores;
use mutation::Mutant;
use programs::{PROGRAMS, Program};
use survivors::{Explained, MANUAL};
use tally::Entry;
use trial::{Laboratory, Trial, needs_pins};
use verdict::Verdict;

#[derive(clap::Args)]
pub struct Mutants {
    /// Only this panel's programs
    #[arg(long)]
    panel: Option<String>,
    /// Only the mutants whose `PROGRAM: NAME` holds this, such as `8BH` or `bt656: cut`. Repeatable
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Run the whole core for every mutant, and replay no video. It takes seconds for each
    #[arg(long)]
    pin_by_pin: bool,
}

impl Mutants {
    pub fn run(&self) -> Result<()> {
        self.run_against(&Explained::in_manual(MANUAL))
    }

    fn run_against(&self, explained: &Explained) -> Result<()> {
        let panel = self.panel.as_deref().map(Panel::named).transpose()?;
        let listed = |program: &'static Program| Ok((program, program.mutants().context(program.name)?));
        let programs = PROGRAMS.iter().map(listed).collect::<Result<Vec<_>>>()?;
        let mut problems = explained.unknown(|name, mutant| {
            programs.iter().any(|(program, own)| program.name == name && own.iter().any(|it| it.name == mutant))
        });
        let (mut laboratory, mut entries) = (Laboratory::default(), Vec::new());
        for (program, mutants) in &programs {
            let label = |mutant: &Mutant| format!("{}: {}", program.name, mutant.name);
            let is_chosen = |mutant: &&Mutant| {
                panel.as_ref().is_none_or(|panel| panel.name() == program.panel())
                    && (self.only.is_empty() || self.only.iter().any(|text| label(mutant).contains(text)))
            };
            let (whole, replayed): (Vec<_>, Vec<_>) =
                mutants.iter().filter(is_chosen).partition(|mutant| self.pin_by_pin || needs_pins(program, mutant));
            for (mutants, at_pins) in [(whole, true), (replayed, false)].iter().filter(|(it, _)| !it.is_empty()) {
                let trial = if *at_pins { laboratory.pin_by_pin(program) } else { laboratory.replayed(program) };
                let verdicts = trial.and_then(|trial| judge_all(&trial, mutants)).context(program.name)?;
                for (mutant, verdict) in mutants.iter().zip(verdicts) {
                    println!("{:<48} was {:<10} {verdict}", label(mutant), mutant.original);
                    problems.extend(explained.disagreement(program.name, &mutant.name, &verdict));
                    entries.push(Entry { panel: program.panel(), operator: mutant.operator, verdict });
                }
            }
        }
        ensure!(!entries.is_empty(), "no mutant was chosen\n  help: run without --only to see their names");
        println!("\n{}", tally::table(&entries));
        ensure!(
            problems.is_empty(),
            "{}\n  help: close the hole, or bring the table of survivors in docs/mutants.md up to date",
            problems.join("\n")
        );
        Ok(())
    }
}

/// The verdicts in order, found on every core.
fn judge_all(trial: &Trial, mutants: &[&Mutant]) -> Result<Vec<Verdict>> {
    on_all_cores(mutants, |mutant| trial.judge(mutant).context(mutant.name.clone())).into_iter().collect()
}
