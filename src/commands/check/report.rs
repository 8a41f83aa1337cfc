//! The `report.json` of a check. `docs/check.md` describes each key.

use anyhow::Result;
use eyebox_captures::{Facts, Findings};
use eyebox_models::{MeasuredTiming, Unjudged};
use eyebox_sim::Model;
use serde::Serialize;
use serde_json::Value;

use super::listing::Transfers;
use super::summary::failures;
use crate::report::{FILE_FORMAT, VERSION};

/// The keys that hold a moment, as against a length of time.
const MOMENTS: [&str; 3] = ["time_ps", "start_ps", "end_ps"];

#[derive(Serialize)]
pub struct Report<'a> {
    format: u32,
    eyebox: &'static str,
    pub error: Option<String>,
    passed: bool,
    lit: bool,
    violations: Value,
    warnings: Value,
    notes: &'a [String],
    file: &'a str,
    capture: &'a Facts,
    model: &'a Model,
    unjudged: &'a [Unjudged],
    timing: Option<MeasuredTiming>,
    transfer_count: u64,
    transfers: Value,
    commands: Value,
    events: Value,
}

impl<'a> Report<'a> {
    pub fn new(
        file: &'a str,
        model: &'a Model,
        capture: &'a Facts,
        findings: &'a Findings,
        transfers: &Transfers,
    ) -> Result<Self> {
        let error = || format!("the capture failed:\n  {}", failures(capture, findings).join("\n  "));
        Ok(Self {
            format: FILE_FORMAT,
            eyebox: VERSION,
            error: (!findings.passed()).then(error),
            passed: findings.passed(),
            lit: findings.lit,
            violations: in_file_time(&findings.violations, capture)?,
            warnings: in_file_time(&findings.warnings, capture)?,
            notes: &findings.notes,
            file,
            capture,
            model,
            unjudged: &findings.unjudged,
            timing: findings.timing,
            transfer_count: transfers.count,
            transfers: in_file_time(&transfers.kept, capture)?,
            commands: in_file_time(&findings.commands, capture)?,
            events: in_file_time(&findings.events, capture)?,
        })
    }
}

/// The model's times are never negative, but the user looks them up in a file whose times may be.
fn in_file_time(entries: &[impl Serialize], capture: &Facts) -> Result<Value> {
    let mut entries = serde_json::to_value(entries)?;
    for entry in entries.as_array_mut().into_iter().flatten() {
        for key in MOMENTS {
            if let Some(time_ps) = entry[key].as_i64() {
                entry[key] = (time_ps + capture.origin_ps).into();
            }
        }
    }
    Ok(entries)
}
