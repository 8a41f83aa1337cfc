//! The benchmark's results.

/// One measure.
pub struct Row {
    pub measure: &'static str,
    pub measured: String,
    pub baseline: String,
    /// In words, and whether it was met.
    pub target: Option<(&'static str, bool)>,
}

pub fn markdown(rows: &[Row]) -> String {
    let line = |Row { measure, measured, baseline, target }: &Row| {
        let target = target.map(|(words, met)| format!("{words}: {}", if met { "met" } else { "**missed**" }));
        format!("| {measure} | {measured} | {baseline} | {} |\n", target.unwrap_or_default())
    };
    format!(
        "| Measure | eyebox | Peer or baseline | Target |\n|---|---|---|---|\n{}",
        String::from_iter(rows.iter().map(line))
    )
}

/// The middle one of an odd number of values.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
