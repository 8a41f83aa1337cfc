//! A check's result in words.

use std::path::Path;

use eyebox_captures::{Facts, Findings, PeriodSource, Sampling};
use eyebox_models::{Rule, Violation};
use eyebox_sim::Model;

use super::listing::{LISTING, Transfers};
use crate::report::REPORT;
use crate::simulation::FRAME;
use crate::text::table;

const MAX_WARNINGS: usize = 20;
const LINE_CHARS: usize = 100;

/// A time of the model's, as the file has it.
pub fn milliseconds(time_ps: u64, origin_ps: i64) -> String {
    format!("{:.6} ms", (time_ps as f64 + origin_ps as f64) / 1e9)
}

/// Each reason why the capture does not pass.
pub fn failures(facts: &Facts, findings: &Findings) -> Vec<String> {
    let describe = |Violation { time_ps, rule, section, detail, count, .. }: &Violation| {
        let repeats = if *count > 1 { format!(", {count} times") } else { String::new() };
        let time = milliseconds(*time_ps, facts.origin_ps);
        format!("at {time}, {detail} (section {section}{repeats}) [{}]", rule_name(*rule))
    };
    findings.violations.iter().map(describe).chain(findings.problems.iter().cloned()).collect()
}

/// The notes and the warnings, for standard error.
pub fn cautions(facts: &Facts, findings: &Findings) -> Vec<String> {
    let mut lines: Vec<_> = findings.notes.iter().map(|note| format!("note: {note}")).collect();
    for warning in findings.warnings.iter().take(MAX_WARNINGS) {
        lines.push(format!("warning: at {}, {}", milliseconds(warning.time_ps, facts.origin_ps), warning.detail));
    }
    let more = findings.warnings.len().saturating_sub(MAX_WARNINGS);
    lines.extend((more > 0).then(|| format!("warning: {more} more are in {REPORT}")));
    lines
}

pub fn text(
    file: &str,
    model: &Model,
    facts: &Facts,
    findings: &Findings,
    transfers: &Transfers,
    dir: &Path,
) -> String {
    let mut rows = Vec::new();
    let mut say = |label: &str, text: String| rows.push([label.to_owned(), text]);
    let source =
        |(pin, signal): (&String, &String)| if pin == signal { pin.clone() } else { format!("{pin}={signal}") };
    for (index, line) in wrapped(facts.signals.iter().map(source)).into_iter().enumerate() {
        say(if index == 0 { "signals" } else { "" }, line);
    }
    say("sampling", format!("{}, over {}", sampling(facts.sampling), milliseconds(facts.duration_ps, 0)));
    if let Some(address) = facts.address {
        let Transfers { count, for_others, refused, .. } = transfers;
        let counts = format!("transfers: {count}, with a NACK: {refused}, for other devices: {for_others}");
        say("I2C", format!("the panel is at 0x{address:02X}; {counts}"));
    }
    if !findings.commands.is_empty() {
        say("DSI", format!("commands on lane 0: {}", findings.commands.len()));
    }
    say("light", if findings.lit { "switched on" } else { "not seen to come on" }.to_owned());

    let mut reasons: Vec<String> = Vec::new();
    for reason in findings.unjudged.iter().map(|unjudged| unjudged.reason.to_string()) {
        reasons.extend((!reasons.contains(&reason)).then_some(reason));
    }
    for reason in reasons {
        let rules = findings.unjudged.iter().filter(|unjudged| unjudged.reason == reason);
        say("not judged", format!("{reason}:"));
        wrapped(rules.map(|unjudged| rule_name(unjudged.rule)))
            .into_iter()
            .for_each(|line| say("", format!("  {line}")));
    }
    let files = [("transfers", LISTING), ("report", REPORT)];
    for (label, name) in findings.frame.iter().map(|_| ("picture", FRAME)).chain(files) {
        say(label, dir.join(name).display().to_string());
    }
    let verdict = match (findings.passed(), findings.unjudged.len()) {
        (false, _) => "FAILED".to_owned(),
        (true, 0) => "Passed: no rule was broken.".to_owned(),
        (true, unjudged) => format!("Passed, as far as the capture shows: {unjudged} rules could not be judged."),
    };
    let kind = if model.generic { "generic" } else { "datasheet" };
    format!("{file} against {} ({kind} model)\n{}{verdict}\n", model.name, table("  ", rows))
}

fn sampling(Sampling { period_ps, source, .. }: Sampling) -> String {
    let period_ns = period_ps as f64 / 1e3;
    match source {
        PeriodSource::Option => format!("every {period_ns} ns, by --sample-rate"),
        PeriodSource::File => format!("every {period_ns} ns, as the file states"),
        PeriodSource::Timescale => format!("exact to {period_ns} ns, the simulator's timescale"),
        _ => format!("every {period_ns} ns or less, inferred from the times (--sample-rate overrides it)"),
    }
}

/// As `report.json` and the manual spell it.
fn rule_name(rule: Rule) -> String {
    serde_json::to_value(rule).ok().and_then(|name| name.as_str().map(str::to_owned)).unwrap_or_default()
}

/// A list with commas, on as many lines as it takes.
fn wrapped(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        lines.last_mut().into_iter().for_each(|line| line.push(','));
        match lines.last_mut().filter(|line| line.len() + item.len() < LINE_CHARS) {
            Some(line) => *line += &format!(" {item}"),
            None => lines.push(item),
        }
    }
    lines
}
