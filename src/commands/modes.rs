//! `eyebox modes --panel P`.

use std::collections::BTreeSet;

use anyhow::Result;
use clap::Args;
use eyebox_panels::{Format, ListedMode, Panel};
use serde_json::{Value, json};

use crate::console::Console;
use crate::text::table;

const LEGEND: &str = "\
Each figure is PCLK in MHz; * marks a format's default mode. The pins include I2C, reset and the supply switches.
--mode also takes any other WxH@Hz within the panel's limits (add rb for reduced blanking), or an X11 modeline.
";

const DSI_LEGEND: &str = "\
Each figure is the default rate of a lane in Mb/s; * marks a format's default mode. A board may be slower.
--mode also takes any other WxH@Hz within the panel's limits, WxH for the best rate that fits, or an X11 modeline.
";

/// The arguments of `eyebox modes`.
#[derive(Args)]
pub struct Modes {
    /// A name from `eyebox panels`, or a panel file (FILE.toml)
    #[arg(long)]
    panel: String,
}

impl Modes {
    /// Lists the modes that the panel takes, in each of its formats.
    pub fn run(&self, console: &Console) -> Result<()> {
        let panel = Panel::load(&self.panel)?;
        let listed = panel.modes();
        let entries: Vec<_> = listed.iter().map(|entry| as_json(&panel, entry)).collect();
        let text = if panel.is_dsi() { as_dsi_text(&panel, &listed) } else { as_text(&panel, &listed) };
        console.answer(&entries, &text)
    }
}

fn as_text(panel: &Panel, listed: &[ListedMode]) -> String {
    let formats = panel.formats();
    let row = |name: &str, standard: &str, cell: &dyn Fn(Format) -> String| {
        Vec::from_iter([name.to_owned(), standard.to_owned()].into_iter().chain(formats.iter().copied().map(cell)))
    };
    let mut rows = vec![
        row("--mode", "timing", &|format| format.name().to_owned()),
        row("", "", &|format| format!("{} pins", panel.pin_count(format))),
    ];
    for entries in listed.chunk_by(|a, b| a.mode.name == b.mode.name) {
        let widened = if entries.iter().any(|entry| entry.widened) { ", widened" } else { "" };
        let clock = |format| match entries.iter().find(|entry| entry.format == format) {
            Some(entry) => format!("{}{}", f64::from(video_hz(entry)) / 1e6, if entry.is_default { " *" } else { "" }),
            None => "-".to_owned(),
        };
        rows.push(row(&entries[0].mode.name, &format!("{}{widened}", entries[0].standard), &clock));
    }
    format!("{}\n{}{LEGEND}", panel.title(), table("  ", rows))
}

fn as_dsi_text(panel: &Panel, listed: &[ListedMode]) -> String {
    let counts = BTreeSet::from_iter(listed.iter().flat_map(|entry| entry.lane_bps.keys()));
    let heading = |&&lanes: &&u32| if lanes == 1 { "1 lane".to_owned() } else { format!("{lanes} lanes") };
    let mut rows = vec![Vec::from_iter(["--mode", "--format"].map(str::to_owned))];
    rows[0].extend(counts.iter().map(heading));
    for entry in listed {
        let rate = |lanes| entry.lane_bps.get(lanes).map_or("-".to_owned(), |&bps| bps.div_ceil(1_000_000).to_string());
        let name = format!("{}{}", entry.mode.name, if entry.is_default { " *" } else { "" });
        rows.push([name, entry.format.name().to_owned()].into_iter().chain(counts.iter().copied().map(rate)).collect());
    }
    format!("{}\n{}{DSI_LEGEND}", panel.title(), table("  ", rows))
}

fn as_json(panel: &Panel, entry: &ListedMode) -> Value {
    json!({
        "mode": entry.mode,
        "format": entry.format.name(),
        "standard": entry.standard,
        "widened": entry.widened,
        "default": entry.is_default,
        "video_clock_hz": video_hz(entry),
        "lane_bps": entry.lane_bps,
        "pins": panel.pin_count(entry.format),
    })
}

/// On a DSI panel, the byte clock with all lanes.
fn video_hz(entry: &ListedMode) -> u32 {
    entry.lane_bps.values().next_back().map_or(entry.mode.video_clock_hz(entry.format), |bps| bps / 8)
}
