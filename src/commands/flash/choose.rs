//! Which builds fit what the user asked for.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use eyebox_boards::{Board, Pin};
use eyebox_input::Refusal;
use eyebox_panels::{Panel, Request};
use serde_json::Value;

use super::built::BuildRecord;
use crate::config::Config;
use crate::fit::fit;
use crate::options::{DEFAULT_OUT, load_adapter, load_board};
use crate::report::Choices;
use crate::text::table;

/// What `--board` and `--config` say of the build.
pub struct Expected {
    board: Option<Board>,
    /// The config file's design, as a report would give it.
    request: Option<Value>,
    /// The config file's adapter, and the pins that it gives.
    adapter: Option<(String, Vec<Pin>)>,
}

impl Expected {
    /// `board` wins over the config file's.
    pub fn new(board: Option<&str>, config: Option<&Path>) -> Result<Self> {
        let config = config.map(Config::read).transpose()?.unwrap_or_default();
        let board = board.or(config.board.as_deref()).map(load_board).transpose()?;
        let Some(panel) = &config.panel else { return Ok(Self { board, request: None, adapter: None }) };
        let Config { mode, format, source, settings, adapter, .. } = config;
        let request = Request { mode, format, source, settings, ..Request::new(Panel::load(panel)?) };
        let adapter = match (adapter, &board) {
            (Some(file), Some(board)) => {
                let (target, _) = fit(&request, &board.clone().with_adapter(load_adapter(&file)?))?;
                Some((file, target.pins().to_vec()))
            }
            _ => None,
        };
        Ok(Self { board, request: Some(serde_json::to_value(Choices::new(&request.plan()?))?), adapter })
    }

    /// openFPGALoader's name for the board, if the user named one that has it.
    pub fn programmer(&self) -> Option<&str> {
        self.board.as_ref()?.programmer()
    }

    /// Refuses a build for another board, pin-out or panel. The rest may differ, as flags win over a config file.
    pub fn check(&self, report: &BuildRecord, bitstream: &Path) -> Result<(), Refusal> {
        let refuse = |built_for: &str, wanted: &str| {
            Err(Refusal::new(
                format!("{} was built for {built_for}, not for {wanted}", bitstream.display()),
                format!("run `eyebox build` for {wanted}; the wrong bitstream can damage the board or the panel"),
            ))
        };
        let built = &report.board;
        match &self.board {
            Some(board) if board.name() != built.name => return refuse(&built.name, board.name()),
            Some(board) if board.device() != built.device => return refuse(&built.device, board.device()),
            _ => {}
        }
        let is_moved = |pin: &Pin| built.pins.iter().any(|was| was.signal == pin.signal && was.ball != pin.ball);
        if let Some((file, _)) = self.adapter.as_ref().filter(|(_, pins)| pins.iter().any(is_moved)) {
            return refuse("another pin-out", file);
        }
        match self.request.as_ref().and_then(|request| request["panel"].as_str()) {
            Some(panel) if panel != report.panel() => refuse(report.panel(), panel),
            _ => Ok(()),
        }
    }

    /// The folder of the one build in `./out` that fits. A stale one counts, so that it is never passed over unseen.
    pub fn search(&self) -> Result<PathBuf, Refusal> {
        let subfolders = fs::read_dir(DEFAULT_OUT).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut dirs: Vec<_> = subfolders.chain([DEFAULT_OUT.into()]).collect();
        dirs.sort();
        let builds = dirs.into_iter().filter_map(|dir| BuildRecord::read(&dir).ok().map(|report| (dir, report)));
        let (fitting, others): (Vec<_>, Vec<_>) = builds.partition(|(dir, report)| {
            self.check(report, dir).is_ok() && self.request.as_ref().is_none_or(|request| *request == report.request)
        });
        let list = |builds: &[(PathBuf, BuildRecord)]| {
            let rows = builds.iter().map(|(dir, report)| [dir.display().to_string(), report.to_string()]);
            table("    ", rows).trim_end().to_owned()
        };
        match fitting.as_slice() {
            [(dir, _)] => Ok(dir.clone()),
            [] if others.is_empty() => Err(Refusal::new(
                format!("there is no build in ./{DEFAULT_OUT}"),
                "run `eyebox build` first, or give the folder that it wrote",
            )),
            [] => Err(Refusal::new(
                format!("each build in ./{DEFAULT_OUT} is for another board or design:\n{}", list(&others)),
                "run `eyebox build` with the same --board or --config, or give the folder that it wrote",
            )),
            several => Err(Refusal::new(
                format!("{} builds in ./{DEFAULT_OUT} fit:\n{}", several.len(), list(several)),
                "give the folder of the one to flash",
            )),
        }
    }
}
