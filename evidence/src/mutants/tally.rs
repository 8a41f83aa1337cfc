//! The counts of verdicts, as a table.

use super::mutation::Operator;
use super::verdict::Verdict;

const HEADING: &str = "\
| | Mutants | Violation | Picture | Warning only | Equivalent | Survived | Caught, of all | Caught, of those not equivalent |
|---|---|---|---|---|---|---|---|---|";

pub struct Entry {
    pub panel: &'static str,
    pub operator: Operator,
    pub verdict: Verdict,
}

/// By panel, by operator, and in all. `entries` are in order of panel.
pub fn table(entries: &[Entry]) -> String {
    let by_panel = entries.chunk_by(|one, other| one.panel == other.panel).map(|own| row(own[0].panel, own.iter()));
    let by_operator = Operator::ALL.map(|it| row(it.name(), entries.iter().filter(|entry| entry.operator == it)));
    let rows = by_panel.chain(by_operator).chain([row("All", entries.iter())]).flatten();
    Vec::from_iter([HEADING.to_owned()].into_iter().chain(rows)).join("\n")
}

/// `None` if there is nothing to count.
fn row<'a>(name: &str, entries: impl Iterator<Item = &'a Entry>) -> Option<String> {
    let mut counts = [0_u32; 5];
    for entry in entries {
        counts[match entry.verdict {
            Verdict::Violation(_) => 0,
            Verdict::Picture(_) => 1,
            Verdict::Warning(_) => 2,
            Verdict::Equivalent => 3,
            Verdict::Survived => 4,
        }] += 1;
    }
    let ([violation, picture, warning, equivalent, _], all) = (counts, counts.iter().sum::<u32>());
    let [of_all, of_distinct] = [all, all - equivalent].map(|whole| match whole {
        0 => String::new(),
        _ => format!("{:.1} %", 100.0 * f64::from(violation + picture + warning) / f64::from(whole)),
    });
    let counts = counts.map(|count| count.to_string()).join(" | ");
    (all > 0).then(|| format!("| {name} | {all} | {counts} | {of_all} | {of_distinct} |"))
}
