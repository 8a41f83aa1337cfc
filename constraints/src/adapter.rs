//! Adapter pin-outs: which header pin carries which signal.

use std::collections::BTreeMap;

use eyebox_input::{Located, Refusal, find_by_name, unknown_name};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::{LaneSignal, parse_versioned};

const BUILT_IN: [(&str, &str); 7] = [
    ("alchitry-cu", include_str!("../data/adapters/alchitry-cu.toml")),
    ("alchitry-cu-v2", include_str!("../data/adapters/alchitry-cu-v2.toml")),
    ("icebreaker", include_str!("../data/adapters/icebreaker.toml")),
    ("ulx3s", include_str!("../data/adapters/ulx3s.toml")),
    ("ecp5-evn", include_str!("../data/adapters/ecp5-evn.toml")),
    ("ulx3s-dsi", include_str!("../data/adapters/ulx3s-dsi.toml")),
    ("ecp5-evn-dsi", include_str!("../data/adapters/ecp5-evn-dsi.toml")),
];

const DATA_LINES: usize = 24;
const VIDEO_AND_BUS: [&str; 5] = ["pclk", "de", "hsync", "scl", "sda"];
const INPUT: [&str; 6] = ["dpi_clock", "dpi_de", "dpi_hsync", "dpi_vsync", "ddc_scl", "ddc_sda"];

/// The signals that keep a panel off while they are low.
pub(crate) const GUARDS: [&str; 4] = ["reset_n", "rail_enable0", "rail_enable1", "rail_enable2"];

/// The wiring between a board's headers and a panel. It may list more signals than a design uses.
///
/// It can be deserialised from a table of another file, which needs no `format`.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "AdapterFile")]
pub struct Adapter {
    pub(crate) io_millivolts: u32,
    shifted_millivolts: Option<u32>,
    hs_millivolts: Option<u32>,
    /// From signal to header pin.
    pub(crate) pins: BTreeMap<String, Located>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct AdapterFile {
    #[serde(rename = "format")]
    _format: Option<IgnoredAny>,
    io_millivolts: u32,
    shifted_millivolts: Option<u32>,
    hs_millivolts: Option<u32>,
    pins: BTreeMap<String, Located>,
}

impl Adapter {
    /// The built-in pin-out called `name`.
    pub fn named(name: &str) -> Result<Self, Refusal> {
        Self::parse(&format!("adapter {name}"), find_by_name("adapter", name, BUILT_IN)?)
    }

    /// Reads an adapter file. A refusal names `origin`.
    pub fn parse(origin: &str, text: &str) -> Result<Self, Refusal> {
        parse_versioned::<AdapterFile, _>(origin, text, Self::try_from)
    }

    /// The voltage of the FPGA's side.
    pub fn io_millivolts(&self) -> u32 {
        self.io_millivolts
    }

    /// The voltage of the panel's side, if the adapter has level shifters.
    pub fn shifted_millivolts(&self) -> Option<u32> {
        self.shifted_millivolts
    }

    /// The voltage of the banks that drive a DSI link's high-speed pairs.
    pub fn hs_millivolts(&self) -> u32 {
        self.hs_millivolts.unwrap_or(self.io_millivolts)
    }

    /// The voltage that `signal` needs of its bank, and the key that gives it.
    pub(crate) fn millivolts_of(&self, signal: &str) -> (u32, &'static str) {
        match self.hs_millivolts {
            Some(millivolts) if LaneSignal::is_high_speed(signal) => (millivolts, "hs-millivolts"),
            _ => (self.io_millivolts, "io-millivolts"),
        }
    }
}

impl TryFrom<AdapterFile> for Adapter {
    type Error = Refusal;

    fn try_from(file: AdapterFile) -> Result<Self, Refusal> {
        let mut pins = BTreeMap::new();
        for (given, pin) in file.pins {
            let signal = signal_named(&given).map_err(|refusal| pin.at.blame(refusal))?;
            if let Some(earlier) = pins.insert(signal.clone(), pin.clone()) {
                let cause = format!("{signal} is given twice, as {} and as {}", earlier.text, pin.text);
                return Err(pin.at.blame(Refusal::new(cause, "remove one of the two")));
            }
        }
        let AdapterFile { io_millivolts, shifted_millivolts, hs_millivolts, .. } = file;
        Ok(Self { io_millivolts, shifted_millivolts, hs_millivolts, pins })
    }
}

/// Letter case, `-` and `_` make no difference, so a datasheet's `DATA_7` is `data7`.
fn signal_named(given: &str) -> Result<String, Refusal> {
    let bare = |name: &str| name.trim().replace(['-', '_'], "").to_ascii_lowercase();
    let data = ["data", "dpi_data"].into_iter().flat_map(|bus| (0..DATA_LINES).map(move |line| format!("{bus}{line}")));
    let single = VIDEO_AND_BUS.into_iter().chain(GUARDS).chain(INPUT).map(str::to_owned);
    let signals: Vec<String> = data.chain(single).chain(LaneSignal::all().map(|signal| signal.to_string())).collect();
    let found = signals.iter().find(|signal| bare(signal) == bare(given));
    found.cloned().ok_or_else(|| unknown_name("signal", given, &signals))
}
