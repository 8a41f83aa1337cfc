//! A panel whose description has been read and checked.

use std::path::Path;
use std::sync::Arc;

use eyebox_input::{Refusal, TomlFile, find_by_name, names_a_file, read_text};
use serde::Deserialize;

use crate::description::{Common, Description};
use crate::settings::Settings;
use crate::spelling::parse_respelt;
use crate::validate::validate;
use crate::{Format, Mode, Setting, dsi};

/// The version of the panel file that this crate reads.
const FILE_FORMAT: u32 = 1;

/// The name and text of each file in `data/`.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// A microdisplay. It is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    kind: Kind,
    /// Its file, in the standard spelling and without comments.
    file: Arc<str>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Parallel(Arc<Description>),
    Dsi(Arc<dsi::Description>),
}

impl Panel {
    /// The built-in panels, in order of name.
    pub fn all() -> Vec<Self> {
        BUILT_IN.iter().map(Self::built_in).collect()
    }

    /// The built-in panel called `name`, in any letter case.
    pub fn named(name: &str) -> Result<Self, Refusal> {
        find_by_name("panel", name, BUILT_IN.iter().map(|entry| (entry.0.trim_end_matches(".toml"), entry)))
            .map(Self::built_in)
    }

    /// The built-in panel of that name, or the panel in that TOML file.
    pub fn load(name_or_file: &str) -> Result<Self, Refusal> {
        if names_a_file(name_or_file) {
            Self::parse(name_or_file, &read_text("panel file", Path::new(name_or_file))?)
        } else {
            Self::named(name_or_file)
        }
    }

    fn built_in(&(file, text): &(&str, &str)) -> Self {
        Self::parse(file, text).expect("a test validates every built-in panel")
    }

    /// Reads and checks the text of a panel file. A refusal starts with `origin`, such as the file's path.
    pub fn parse(origin: &str, text: &str) -> Result<Self, Refusal> {
        let file = parse_respelt(origin, text)?;
        check_version(origin, &file)?;
        let kind = if describes_dsi(&file) {
            file.read().map(|description| Kind::Dsi(Arc::new(description)))
        } else {
            file.read().map(|description| Kind::Parallel(Arc::new(description)))
        };
        let kind = kind.map_err(|refusal| if lacks_version(&file, &refusal) { no_version(origin) } else { refusal })?;
        let checked = match &kind {
            Kind::Parallel(description) => validate(description),
            Kind::Dsi(description) => description.validate(),
        };
        checked.map_err(|flaw| file.blame(flaw))?;
        Ok(Self { kind, file: file.standard_text().into() })
    }

    /// Whether its video comes over MIPI DSI, and not over a parallel bus.
    pub fn is_dsi(&self) -> bool {
        self.dsi().is_some()
    }

    /// The name as it is typed after `--panel`.
    pub fn name(&self) -> &str {
        self.common().name
    }

    /// The name as the datasheet prints it.
    pub fn title(&self) -> &str {
        self.common().title
    }

    /// One line for a listing.
    pub fn summary(&self) -> &str {
        self.common().summary
    }

    /// Width in pixels, without the spare ones.
    pub fn width(&self) -> u32 {
        self.common().glass.width_px.into()
    }

    /// Height in pixels, without the spare ones.
    pub fn height(&self) -> u32 {
        self.common().glass.height_px.into()
    }

    /// The mode that fills the glass, which the panel expects after reset.
    pub fn native_mode(&self) -> Mode {
        self.common().native_mode()
    }

    /// The formats that it takes: one at least. The first is the default.
    pub fn formats(&self) -> Vec<Format> {
        match &self.kind {
            Kind::Parallel(description) => description.formats.keys().copied().collect(),
            Kind::Dsi(description) => description.formats.keys().copied().collect(),
        }
    }

    /// The FPGA pins that it needs in `format`, those of the supply switches included. A DSI panel has all its lanes.
    pub fn pin_count(&self, format: Format) -> u32 {
        let syncs = if format.has_separate_syncs() { ["DE", "HSYNC"].len() } else { 0 };
        let parallel = format.data_lines().count_ones() + (syncs + ["PCLK", "SCL", "SDA", "RESET"].len()) as u32;
        self.dsi().map_or(parallel, dsi::Description::signal_pins) + self.common().supplies.len() as u32
    }

    /// The text of its panel file, without the comments.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Whether its file says just what a built-in one does.
    pub fn is_built_in(&self) -> bool {
        let own_name = BUILT_IN.iter().filter(|(file, _)| file.contains(self.name()));
        own_name
            .filter_map(|(file, text)| parse_respelt(file, text).ok())
            .any(|file| file.standard_text() == *self.file)
    }

    /// The keys of `--set` for this panel.
    pub fn settings(&self) -> Vec<Setting> {
        match &self.kind {
            Kind::Parallel(description) => Settings::list(description),
            Kind::Dsi(description) => description.list_settings(),
        }
    }

    /// This panel, as a description that the settings have adjusted has it.
    pub(crate) fn adjusted(&self, description: &Description) -> Self {
        Self { kind: Kind::Parallel(Arc::new(description.clone())), file: self.file.clone() }
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.kind
    }

    pub(crate) fn common(&self) -> Common<'_> {
        match &self.kind {
            Kind::Parallel(description) => description.common(),
            Kind::Dsi(description) => description.common(),
        }
    }

    pub(crate) fn parallel(&self) -> Option<&Description> {
        if let Kind::Parallel(description) = &self.kind { Some(description) } else { None }
    }

    pub(crate) fn dsi(&self) -> Option<&dsi::Description> {
        if let Kind::Dsi(description) = &self.kind { Some(description) } else { None }
    }
}

/// The lanes tell too, so that a misspelt `[dsi]` is refused as that.
fn describes_dsi(file: &TomlFile) -> bool {
    let (root, has) = (file.root(), |key| file.root().get(key).is_some());
    has("dsi") || (!has("parallel") && root.children().iter().any(|table| table.get("lanes").is_some()))
}

/// Runs first, so that a newer file is refused for its version and not for one of its new keys.
fn check_version(origin: &str, file: &TomlFile) -> Result<(), Refusal> {
    #[derive(Deserialize)]
    struct Header {
        format: Option<u32>,
    }
    match file.read::<Header>()?.format {
        None | Some(FILE_FORMAT) => Ok(()),
        Some(other) => Err(Refusal::new(
            format!("{origin} is a panel file of format {other}; this eyebox reads format {FILE_FORMAT}"),
            format!("use the eyebox that the file was written for, or rewrite it in format {FILE_FORMAT}"),
        )),
    }
}

/// Whether `format` is left out, and not misspelt.
fn lacks_version(file: &TomlFile, refusal: &Refusal) -> bool {
    file.root().get("format").is_none() && refusal.is_about("format")
}

fn no_version(origin: &str) -> Refusal {
    Refusal::new(
        format!("{origin} does not say which format it is in"),
        format!("start a panel file with `format = {FILE_FORMAT}`"),
    )
}
