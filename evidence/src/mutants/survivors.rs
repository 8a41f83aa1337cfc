//! The manual's table of survivors, which must agree with the verdicts.

use super::verdict::Verdict;

pub const MANUAL: &str = include_str!("../../../docs/mutants.md");
const HEADING: &str = "| Programs | Mutants | Why they survive |";

/// Each explained mutant, after its program.
pub struct Explained<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Explained<'a> {
    /// A row with a reason explains each of its mutants in each of its programs. Names stand between backticks.
    pub fn in_manual(manual: &'a str) -> Self {
        let names = |cell: &'a str| cell.split('`').skip(1).step_by(2);
        let mut pairs = Vec::new();
        for table in manual.split(HEADING).skip(1) {
            for row in table.lines().skip(1).take_while(|line| line.starts_with('|')) {
                if let [_, programs, mutants, reason, ..] = Vec::from_iter(row.split('|'))[..]
                    && !reason.trim().is_empty()
                {
                    pairs.extend(names(programs).flat_map(|program| names(mutants).map(move |name| (program, name))));
                }
            }
        }
        Self(pairs)
    }

    /// How a verdict disagrees with the table, if it does.
    pub fn disagreement(&self, program: &str, mutant: &str, verdict: &Verdict) -> Option<String> {
        match (*verdict == Verdict::Survived, self.0.contains(&(program, mutant))) {
            (true, false) => Some(format!("{program}: `{mutant}` survived, and has no explanation")),
            (false, true) => Some(format!("{program}: `{mutant}` has an explanation, and needs none ({verdict})")),
            _ => None,
        }
    }

    /// Each entry that `exists` denies.
    pub fn unknown(&self, exists: impl Fn(&str, &str) -> bool) -> Vec<String> {
        let unknown = self.0.iter().filter(|(program, mutant)| !exists(program, mutant));
        unknown.map(|(program, mutant)| format!("{program}: there is no mutant `{mutant}` to explain")).collect()
    }
}
