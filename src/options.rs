//! The options that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use eyebox_boards::{Adapter, Board};
use eyebox_input::{Refusal, names_a_file, read_text};
use eyebox_panels::{Clocks, Panel, Plan, Request};
use eyebox_toolchain::{Toolchain, ToolchainOptions};

use crate::config::{Config, Lines};
use crate::console::Console;
use crate::still::add_still;

/// Where the default `--out` folders go.
pub const DEFAULT_OUT: &str = "out";
/// Well below any file system's limit.
const MAX_FOLDER_NAME_CHARS: usize = 120;

/// What to make, and where to put it.
#[derive(Args)]
pub struct DesignOptions {
    /// A name from `eyebox panels`, or a panel file (FILE.toml)
    #[arg(long, required_unless_present = "config")]
    panel: Option<String>,

    /// The video mode, such as 800x600@60, 576i or an X11 modeline; see `eyebox modes` [default: the panel's own]
    #[arg(long)]
    mode: Option<String>,

    /// rgb888, ycbcr444, ycbcr422, ycbcr422-8 or bt656 [default: rgb888]
    #[arg(long)]
    format: Option<String>,

    /// The picture, as pattern:NAME, image:FILE, stream, framebuffer or dpi [default: pattern:testcard]
    #[arg(long)]
    source: Option<String>,

    /// A setting from `eyebox panels NAME`; repeatable
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = parse_setting)]
    settings: Vec<(String, String)>,

    /// A file that holds the options above, the board and the adapter. Flags win over it
    #[arg(long, value_name = "FILE.toml")]
    config: Option<PathBuf>,

    /// The folder for the results [default: a folder in ./out, named for the design]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// The flags laid over the config file.
pub struct Wanted {
    /// The design, with its panel loaded. Planning checks the rest.
    pub request: Request,
    /// The config file's.
    board: Option<String>,
    adapter: Option<String>,
    lines: Lines,
    out: Option<PathBuf>,
}

impl DesignOptions {
    /// Reads the config file and the panel.
    pub fn resolve(&self) -> Result<Wanted, Refusal> {
        let mut config = self.config.as_deref().map(Config::read).transpose()?.unwrap_or_default();
        let flags = [&self.panel, &self.mode, &self.format, &self.source].into_iter().flatten();
        config.lines.forget(flags.chain(self.settings.iter().map(|(key, _)| key)));
        let panel = self.panel.clone().or(config.panel).ok_or_else(|| {
            Refusal::new(
                "no panel is named",
                "give --panel, or a line such as panel = \"gz061pbc01\" in the config file",
            )
        })?;
        let mut request = Request::new(Panel::load(&panel).map_err(|refusal| config.lines.blame(refusal))?);
        request.mode = self.mode.clone().or(config.mode);
        request.format = self.format.clone().or(config.format);
        request.source = self.source.clone().or(config.source);
        request.settings = [config.settings, self.settings.clone()].concat();
        request.read_init_script()?;
        let Config { board, adapter, lines, .. } = config;
        Ok(Wanted { request, board, adapter, lines, out: self.out.clone() })
    }
}

impl Wanted {
    /// Runs `plan` on the request. A refusal of a word of the config file points at its line.
    pub fn planned<T>(&self, plan: impl FnOnce(&Request) -> Result<T, Refusal>) -> Result<T, Refusal> {
        plan(&self.request).map_err(|refusal| self.lines.blame(refusal))
    }

    /// `--out`, or a folder named for the panel, the options given, and `variant`: the board or the control clock.
    pub fn out_dir(&self, variant: Option<&str>) -> PathBuf {
        self.out.clone().unwrap_or_else(|| {
            let Request { panel, mode, format, source, settings, .. } = &self.request;
            let source = source.as_deref().and_then(|source| source.rsplit([':', '/', '\\']).next());
            let choices = [Some(panel.name()), variant, mode.as_deref(), format.as_deref(), source];
            let settings = settings.iter().flat_map(|(key, value)| [key.as_str(), value.as_str()]);
            Path::new(DEFAULT_OUT).join(folder_name(choices.into_iter().flatten().chain(settings)))
        })
    }
}

/// The board, and how the panel is wired to it.
#[derive(Args)]
pub struct BoardOptions {
    /// A name from `eyebox boards`, or a board file (FILE.toml)
    #[arg(long, required_unless_present = "config")]
    board: Option<String>,

    /// Your own pin-out, in place of the board's default
    #[arg(long, value_name = "FILE.toml")]
    adapter: Option<String>,
}

impl BoardOptions {
    /// The flags win over the config file.
    pub fn load(&self, wanted: &Wanted) -> Result<Board, Refusal> {
        let name = self.board.as_ref().or(wanted.board.as_ref()).ok_or_else(|| {
            let help = "give --board with a name from `eyebox boards`, or put it in the config file";
            Refusal::new("no board is named", help)
        })?;
        let board = load_board(name).map_err(|refusal| wanted.lines.blame(refusal))?;
        let Some(file) = self.adapter.as_ref().or(wanted.adapter.as_ref()) else { return Ok(board) };
        Ok(board.with_adapter(load_adapter(file)?))
    }
}

/// The clocks of a design that has no board to fix them.
#[derive(Args)]
pub struct ClockOptions {
    /// The frequency of ctrl_clock, such as 12000000 or 12.5MHz [default: 12MHz]
    #[arg(long, value_name = "HZ", value_parser = parse_hz)]
    ctrl_clock: Option<u32>,
}

impl ClockOptions {
    /// Plans for the mode's nominal video clock.
    pub fn plan(&self, request: &Request) -> Result<Plan, Refusal> {
        let nominal = request.plan()?;
        let plan = match self.ctrl_clock {
            Some(ctrl_hz) => request.plan_at(Clocks { ctrl_hz, ..nominal.clocks })?,
            None => nominal,
        };
        add_still(plan, request, None)
    }

    /// This option's part of the default folder's name.
    pub fn variant(&self) -> Option<String> {
        self.ctrl_clock.map(|hz| format!("{hz}hz"))
    }
}

/// How outside tools may be had.
#[derive(Args)]
pub struct ToolOptions {
    /// Never install a missing tool into the cache (also EYEBOX_NO_INSTALL=1)
    #[arg(long)]
    no_install: bool,
}

impl ToolOptions {
    /// A toolchain whose notices go to `console`.
    pub fn toolchain(&self, console: &Console) -> Toolchain {
        let console = console.clone();
        let notify = Arc::new(move |notice: &str| console.note(&format!("note: {notice}")));
        Toolchain::new(ToolchainOptions { allow_install: !self.no_install, notify })
    }
}

/// The built-in board of that name, or the board in that TOML file.
pub fn load_board(name_or_file: &str) -> Result<Board, Refusal> {
    if names_a_file(name_or_file) {
        Board::parse(name_or_file, &read_text("board file", Path::new(name_or_file))?)
    } else {
        Board::named(name_or_file)
    }
}

/// The pin-out in that TOML file.
pub fn load_adapter(file: &str) -> Result<Adapter, Refusal> {
    Adapter::parse(file, &read_text("adapter file", Path::new(file))?)
}

fn folder_name<'a>(parts: impl Iterator<Item = &'a str>) -> String {
    let words = parts.flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric())).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("-").to_lowercase().chars().take(MAX_FOLDER_NAME_CHARS).collect()
}

/// Splits `KEY=VALUE`.
pub fn parse_setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write KEY=VALUE, such as i2c-khz=400")?;
    Ok((key.to_owned(), value.to_owned()))
}

fn parse_hz(text: &str) -> Result<u32, String> {
    let text = text.trim().to_lowercase().replace('_', "");
    let with_unit = |(unit, scale)| Some((text.strip_suffix(unit)?, scale));
    let (number, scale) =
        [("mhz", 1e6), ("khz", 1e3), ("hz", 1.0)].into_iter().find_map(with_unit).unwrap_or((&text, 1.0));
    let hz = number.trim().parse::<f64>().ok().map(|number| (number * scale).round());
    let hz = hz.filter(|hz| (1.0..=f64::from(u32::MAX)).contains(hz));
    hz.map(|hz| hz as u32).ok_or_else(|| format!("give 1 to {} Hz, such as 12000000 or 12.5MHz", u32::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frequency_may_have_a_unit() {
        for text in ["12500000", "12_500_000", "12.5e6", "12.5MHz", "12500 kHz", "12500000hz"] {
            assert_eq!(parse_hz(text), Ok(12_500_000), "{text}");
        }
        for text in ["", "0", "-1", "nan", "inf", "5000MHz", "12 GHz", "fast"] {
            assert!(parse_hz(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_folder_name_is_one_short_path_component() {
        assert_eq!(folder_name(["Panel", "800x600@60", "../x"].into_iter()), "panel-800x600-60-x");
        assert_eq!(folder_name(["on"; 1000].into_iter()).len(), MAX_FOLDER_NAME_CHARS);
    }
}
