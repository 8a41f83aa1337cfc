//! A bitstream, and the report that vouches for it.

use std::fmt;
use std::path::{Path, PathBuf};

use eyebox_input::{Refusal, read_text};
use serde::Deserialize;
use serde_json::Value;

use crate::output::{MARKER, sha256_of_file};
use crate::report::{FILE_FORMAT, REPORT};

const BUILD_AGAIN: &str = "run `eyebox build` again";

/// A bitstream that is the one which its report describes.
pub struct Built {
    /// Its file.
    pub bitstream: PathBuf,
    /// Its report.
    pub report: BuildRecord,
}

/// What `flash` reads of the `report.json` of a build that succeeded.
#[derive(Deserialize)]
pub struct BuildRecord {
    /// The simulation ran and passed.
    pub verified: bool,
    /// The design, with its defaults filled in.
    pub request: Value,
    /// What it was built for.
    pub board: BoardRecord,
    bitstream: BitstreamRecord,
}

/// The board in a report.
#[derive(Deserialize)]
pub struct BoardRecord {
    /// As after `--board`.
    pub name: String,
    /// The FPGA.
    pub device: String,
    /// openFPGALoader's name for the board.
    pub programmer: Option<String>,
    /// The wires to the panel.
    #[serde(default)]
    pub pins: Vec<PinRecord>,
}

/// One wire in a report.
#[derive(Deserialize)]
pub struct PinRecord {
    /// As in an adapter file.
    pub signal: String,
    /// The FPGA's package pin.
    pub ball: String,
}

#[derive(Deserialize)]
struct BitstreamRecord {
    file: PathBuf,
    sha256: String,
}

impl Built {
    /// `path` is a build's folder, or a bitstream in one.
    pub fn open(path: &Path) -> Result<Self, Refusal> {
        let is_dir = path.metadata().map(|file| file.is_dir()).map_err(|error| {
            Refusal::new(format!("cannot open {}: {error}", path.display()), "give a folder that `eyebox build` wrote")
        })?;
        let dir = if is_dir { path } else { path.parent().unwrap_or(path) };
        let marker = dir.join(MARKER);
        if marker.exists() {
            return Err(Refusal::new(
                format!(
                    "the latest run in this folder failed or is still going, so any bitstream there is stale: see {}",
                    marker.display()
                ),
                "build until that succeeds; or, to flash the earlier bitstream after all, delete that note",
            ));
        }
        let report = BuildRecord::read(dir)?;
        let bitstream = if is_dir { dir.join(&report.bitstream.file) } else { path.to_owned() };
        report.bitstream.check(&bitstream)?;
        Ok(Self { bitstream, report })
    }
}

impl BuildRecord {
    /// Reads the report in `dir`, and refuses one that tells of no bitstream.
    pub fn read(dir: &Path) -> Result<Self, Refusal> {
        let path = dir.join(REPORT);
        let refuse = |problem: &str, help: &str| Refusal::new(format!("{} {problem}", path.display()), help);
        if !path.exists() {
            return Err(refuse(
                "is missing, so nothing says which board a bitstream here is for",
                "give a folder that `eyebox build` wrote, and keep the report with its bitstream",
            ));
        }
        let damaged = |error| refuse(&format!("is not a report of eyebox: {error}"), BUILD_AGAIN);
        let report: Value = serde_json::from_str(&read_text("report", &path)?).map_err(damaged)?;
        if let Some(format) = report["format"].as_u64().filter(|&format| format != u64::from(FILE_FORMAT)) {
            let problem = format!("is of format {format}; this eyebox reads format {FILE_FORMAT}");
            return Err(refuse(&problem, "flash with the eyebox that made it, or build again"));
        }
        if let Some(error) = report["error"].as_str() {
            let problem = format!("is of a run that failed: {}", error.lines().next().unwrap_or_default());
            return Err(refuse(&problem, "build until that succeeds"));
        }
        if report["bitstream"].is_null() {
            return Err(refuse("tells of no bitstream", "only `eyebox build` makes one"));
        }
        serde_json::from_value(report).map_err(damaged)
    }

    /// The panel's name.
    pub fn panel(&self) -> &str {
        self.choice("panel")
    }

    fn choice(&self, key: &str) -> &str {
        self.request[key].as_str().unwrap_or("?")
    }
}

impl fmt::Display for BuildRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let choices = ["mode", "format", "source"].map(|key| self.choice(key)).join(", ");
        write!(f, "{} on {}, {choices}", self.panel(), self.board.name)
    }
}

impl BitstreamRecord {
    fn check(&self, file: &Path) -> Result<(), Refusal> {
        let name = file.display();
        // openFPGALoader takes the kind of a file from its ending.
        if file.extension() != self.file.extension() {
            return Err(Refusal::new(
                format!("{name} does not end as this build's bitstream, {}, does", self.file.display()),
                "give that file, or its folder",
            ));
        }
        // A pipe or a device may never end.
        if file.metadata().is_ok_and(|own| !own.is_file()) {
            return Err(Refusal::new(format!("{name} is not a regular file"), BUILD_AGAIN));
        }
        let sha256 =
            sha256_of_file(file).map_err(|error| Refusal::new(format!("cannot read {name}: {error}"), BUILD_AGAIN))?;
        if sha256 == self.sha256 {
            return Ok(());
        }
        Err(Refusal::new(
            format!(
                "{name} is not the bitstream of the {REPORT} beside it: its sha256 is {sha256}, not {}",
                self.sha256
            ),
            BUILD_AGAIN,
        ))
    }
}
