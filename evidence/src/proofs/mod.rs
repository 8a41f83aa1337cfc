//! The `proofs` command. `docs/proofs.md` states what is proved, and on what assumptions.

mod check;
mod guard;
mod modules;
mod pads;
mod power;
mod rules;
mod subject;
mod video;
mod witness;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::thread;

use anyhow::{Result, ensure};
use eyebox_toolchain::{Tool, Toolchain};

use check::Check;
use subject::Subject;

#[derive(clap::Args)]
pub struct Proofs {
    /// Run only the checks whose line of output holds this text
    #[arg(default_value = "", hide_default_value = true)]
    filter: String,
    /// Where each check leaves its sources, its log and any counterexample
    #[arg(long, default_value = "out/proofs")]
    out: PathBuf,
}

impl Proofs {
    pub fn run(&self) -> Result<()> {
        let mut entries = all_checks()?;
        entries.retain(|entry| entry.line().to_lowercase().contains(&self.filter.to_lowercase()));
        ensure!(!entries.is_empty(), "no check matches `{}`; try guard, power, pads, timing or fifo", self.filter);
        run_all(&entries, &self.out)
    }
}

/// A check, and the designs that it stands for: those whose logic is the same where it looks.
struct Entry {
    topic: &'static str,
    designs: Vec<String>,
    check: Check,
}

impl Entry {
    fn line(&self) -> String {
        let Self { topic, designs, check } = self;
        format!("{topic:<6} {:<7} {} ({})", check.goal.word(), check.claim, designs.join(", "))
    }

    fn folder(&self) -> String {
        let name = format!("{} {} {}", self.topic, self.designs[0], self.check.claim).to_lowercase();
        name.replace(|c: char| !c.is_ascii_alphanumeric(), "-")
    }
}

fn all_checks() -> Result<Vec<Entry>> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut add = |topic, subject: &Subject, checks: Vec<Check>| {
        for check in checks {
            match entries.iter_mut().find(|entry| entry.check == check) {
                Some(entry) => entry.designs.push(subject.name.clone()),
                None => entries.push(Entry { topic, designs: vec![subject.name.clone()], check }),
            }
        }
    };
    for subject in Subject::each_panel()? {
        add("guard", &subject, guard::checks(&subject)?);
        add("power", &subject, power::checks(&subject)?);
        add("pads", &subject, pads::checks(&subject)?);
        if subject.plan.dsi.is_none() {
            add("timing", &subject, video::timing_checks(&subject)?);
        }
    }
    for subject in Subject::other_rates()? {
        add("guard", &subject, guard::checks(&subject)?.into_iter().filter(Check::is_proof).collect());
    }
    for subject in Subject::other_rasters()? {
        add("timing", &subject, video::timing_checks(&subject)?);
    }
    for subject in Subject::streams()? {
        add("fifo", &subject, video::fifo_checks(&subject)?);
    }
    Ok(entries)
}

/// Runs one check on each processor, and prints each outcome as it comes.
fn run_all(entries: &[Entry], out: &Path) -> Result<()> {
    let toolchain = Toolchain::default();
    toolchain.find(Tool::Sby)?;
    let (queue, failures) = (Mutex::new(entries.iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().expect("no thread panics with the lock").next();
    let work = || {
        while let Some(entry) = next() {
            let outcome = entry.check.run(&toolchain, &out.join(entry.folder()));
            println!("{:<6} {}", if outcome.is_ok() { "ok" } else { "FAILED" }, entry.line());
            if let Err(error) = outcome {
                failures.lock().expect("no thread panics with the lock").push(format!("{}: {error:#}", entry.line()));
            }
        }
    };
    let processors = thread::available_parallelism().map_or(1, usize::from);
    thread::scope(|scope| (0..processors).for_each(|_| _ = scope.spawn(work)));
    let failures = failures.into_inner()?;
    ensure!(failures.is_empty(), "{} of {} checks failed\n\n{}", failures.len(), entries.len(), failures.join("\n\n"));
    println!("All {} checks passed.", entries.len());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::check::Bench;
    use super::*;

    /// One design for each of the three guards, one that is interlaced, and one with a FIFO.
    const SAMPLE: [&str; 5] =
        ["gz061pbc01", "gz065pkc01", "gdoj049fhp", "gz061pbc01 in 576i bt656", "gz061pbc01 with a stream"];

    #[test]
    fn every_proof_holds_and_one_of_each_kind_is_reached_and_broken() {
        let mut entries = all_checks().unwrap();
        let has = |entry: &Entry, design| entry.designs.iter().any(|name| name == design);
        assert!(SAMPLE.iter().all(|design| entries.iter().any(|entry| has(entry, design))));
        entries.retain(|entry| entry.check.is_proof() || SAMPLE.iter().any(|design| has(entry, design)));
        run_all(&entries, tempfile::tempdir().unwrap().path()).unwrap();
    }

    #[test]
    fn a_wrong_answer_fails_the_run() {
        let stuck_on = "module eyebox_core(input ctrl_clock, output [2:0] rail_enable, output pads_enable, reset_n);
            assign {rail_enable, pads_enable, reset_n} = 5'b11100;
        endmodule";
        let bench = Bench::new("power.sv", stuck_on.to_owned()).define("RAILS", 3);
        let entry = |check| Entry { topic: "power", designs: vec!["stuck on".to_owned()], check };
        let entries = [entry(bench.clone().proves("order")), entry(bench.reaches("down again"))];
        let error = run_all(&entries, tempfile::tempdir().unwrap().path()).unwrap_err().to_string();
        assert!(error.starts_with("2 of 2 checks failed"), "{error}");
        assert!(error.contains("DONE (FAIL") && error.contains("DONE (PASS"), "{error}");
    }
}
