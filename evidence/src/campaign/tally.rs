//! The campaign's figures.

use std::collections::BTreeMap;
use std::fmt;

use eyebox_models::Rule;
use eyebox_sim::Ending;

use super::cases::Case;
use super::subject::Verdict;

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub runs: usize,
    pub lit: usize,
    pub off: usize,
    pub unnoticed: usize,
    pub hung: usize,
    pub failed: usize,
    longest_ps: u64,
}

#[derive(Default)]
pub struct Tally {
    pub by_kind: BTreeMap<&'static str, Counts>,
    pub by_design: BTreeMap<String, Counts>,
    pub all: Counts,
    /// The runs in which each excuse was needed.
    excused: BTreeMap<(&'static str, Rule), usize>,
    pub repeated: usize,
    pub failures: Vec<String>,
}

impl Tally {
    pub fn count(&mut self, case: &Case, verdict: &Verdict) {
        let of_design = self.by_design.entry(case.subject.options.clone()).or_default();
        for counts in [self.by_kind.entry(case.kind).or_default(), of_design, &mut self.all] {
            counts.runs += 1;
            *match verdict.ending {
                Ending::Lit => &mut counts.lit,
                Ending::Off => &mut counts.off,
                Ending::Unnoticed => &mut counts.unnoticed,
                _ => &mut counts.hung,
            } += 1;
            counts.failed += usize::from(!verdict.problems.is_empty());
            counts.longest_ps = counts.longest_ps.max(verdict.took_ps);
        }
        for excused in &verdict.excused {
            *self.excused.entry((excused.reason, excused.rule)).or_default() += 1;
        }
        self.note(case, &verdict.problems);
    }

    pub fn count_repeat(&mut self, case: &Case, problems: &[String]) {
        self.repeated += 1;
        self.note(case, problems);
    }

    fn note(&mut self, case: &Case, problems: &[String]) {
        self.failures.extend((!problems.is_empty()).then(|| case.failure(problems)));
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{:56}   runs    lit    off unnoticed hung failed longest", "")?;
        let kinds = self.by_kind.iter().map(|(kind, counts)| (*kind, counts));
        let designs = self.by_design.iter().map(|(design, counts)| (&design[..], counts));
        for (name, counts) in kinds.chain(designs).chain([("all", &self.all)]) {
            let Counts { runs, lit, off, unnoticed, hung, failed, longest_ps } = counts;
            let longest_s = *longest_ps as f64 / 1e12;
            writeln!(out, "{name:56} {runs:6} {lit:6} {off:6} {unnoticed:9} {hung:4} {failed:6} {longest_s:5.2} s")?;
        }
        writeln!(out, "\nRuns with a rule that no driver could keep:")?;
        for ((reason, rule), runs) in &self.excused {
            writeln!(out, "{runs:6} {rule:?}: {reason}")?;
        }
        let failed = self.failures.len() - self.all.failed;
        write!(out, "\n{} runs were repeated pin by pin; {failed} of them failed or ended otherwise", self.repeated)
    }
}
