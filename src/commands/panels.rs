//! `eyebox panels [NAME]`.

use anyhow::Result;
use clap::Args;
use eyebox_panels::{Format, Panel, Pattern, Setting};
use serde_json::{Value, json};

use crate::console::Console;
use crate::text::{megahertz, table};

/// The arguments of `eyebox panels`.
#[derive(Args)]
pub struct Panels {
    /// The panel to show, or a panel file (FILE.toml) to check and show
    name: Option<String>,
}

impl Panels {
    /// Lists the built-in panels, or describes one panel.
    pub fn run(&self, console: &Console) -> Result<()> {
        if let Some(name) = &self.name {
            let panel = Panel::load(name)?;
            return console.answer(&as_json(&panel), &as_text(&panel));
        }
        let panels = Panel::all();
        let row = |panel: &Panel| [panel.name().to_owned(), panel.native_mode().name, panel.summary().to_owned()];
        console.answer(&panels.iter().map(as_json).collect::<Vec<_>>(), &table("", panels.iter().map(row)))
    }
}

fn as_text(panel: &Panel) -> String {
    let mode = panel.native_mode();
    let facts = [
        ["mode".to_owned(), format!("{}, {}", mode.name, megahertz(mode.pixel_clock_hz))],
        ["video".to_owned(), video(panel).to_owned()],
        ["formats".to_owned(), format_names(panel).join(", ")],
        ["patterns".to_owned(), Pattern::ALL.map(Pattern::name).join(", ")],
    ];
    let heading = ["--set", "values", "default", ""].map(str::to_owned);
    let row = |setting: Setting| [setting.key.to_owned(), setting.values, setting.default, setting.help.to_owned()];
    let settings = table("  ", [heading].into_iter().chain(panel.settings().into_iter().map(row)));
    format!("{}: {}\n{}\n{settings}", panel.title(), panel.summary(), table("  ", facts))
}

fn video(panel: &Panel) -> &'static str {
    if panel.is_dsi() { "dsi" } else { "parallel" }
}

fn format_names(panel: &Panel) -> Vec<&'static str> {
    panel.formats().into_iter().map(Format::name).collect()
}

fn as_json(panel: &Panel) -> Value {
    let entry = |setting: Setting| {
        let Setting { key, values, default, help, .. } = setting;
        json!({ "key": key, "values": values, "default": default, "help": help })
    };
    json!({
        "name": panel.name(),
        "title": panel.title(),
        "summary": panel.summary(),
        "video": video(panel),
        "width": panel.width(),
        "height": panel.height(),
        "native_mode": panel.native_mode(),
        "formats": format_names(panel),
        "settings": panel.settings().into_iter().map(entry).collect::<Vec<_>>(),
    })
}
