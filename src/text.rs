//! Tables, units and JSON as text.

use std::path::Path;

use anyhow::Result;
use serde::Serialize;

/// Lines up `rows` in columns. Each line starts with `indent`.
pub fn table(indent: &str, rows: impl IntoIterator<Item = impl AsRef<[String]>>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let width = |column| rows.iter().filter_map(|row| Some(row.as_ref().get::<usize>(column)?.chars().count())).max();
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &[String]| {
        let cells: String = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  ")).collect();
        format!("{indent}{}\n", cells.trim_end())
    };
    rows.iter().map(|row| line(row.as_ref())).collect()
}

/// Such as `39.84375 MHz`: exact, without trailing zeros.
pub fn megahertz(hz: u32) -> String {
    format!("{} MHz", f64::from(hz) / 1e6)
}

/// Indented, with a final newline.
pub fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string_pretty(value)? + "\n")
}

/// As a shell takes it, for a command that the user may copy.
pub fn quoted(path: &Path) -> String {
    let text = path.to_string_lossy();
    shlex::try_quote(&text).map_or_else(|_| text.to_string(), String::from)
}

/// A lane's rate, such as `612.5 Mb/s`.
pub fn megabits(bps: u32) -> String {
    format!("{} Mb/s", (f64::from(bps) / 1e5).round() / 10.0)
}
