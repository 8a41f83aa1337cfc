//! The tables of a DSI panel's file, key for key. `docs/panel-files.md` is their reference.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::picture::{Picture, Window};
use super::text::Steps;
use crate::description::{Common, Connector, Glass, I2c, Limits, Logic, NativeMode, OpenPoint, Supply};
use crate::notation::WideAddress;
use crate::register::Register;
use crate::{Format, VideoMode};

/// A register or some of its bits.
pub(super) type Place = crate::notation::Place<WideAddress>;

/// Values for registers or for some of their bits.
pub(super) type Assignments = BTreeMap<Place, u8>;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Description {
    pub format: u32,
    pub name: String,
    pub title: String,
    pub summary: String,
    pub glass: Glass,
    pub native_mode: NativeMode,
    pub(super) dsi: Port,
    pub supplies: Vec<Supply>,
    pub logic: Logic,
    pub(super) power_up: PowerUp,
    pub connector: Connector,
    pub i2c: I2c,
    pub(super) control: Control,
    pub formats: BTreeMap<Format, Assignments>,
    #[serde(default)]
    pub(super) window: Window,
    #[serde(default)]
    pub(super) settings: Picture,
    #[serde(default)]
    pub assumptions: Vec<OpenPoint>,
    #[serde(default)]
    pub registers: BTreeMap<WideAddress, Register>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Port {
    pub lanes: Limits<u32>,
    pub ui_ns: Limits<f64>,
    pub video_mode: VideoMode,
    pub clock_lane: ClockLane,
    #[serde(default)]
    pub eotp: bool,
    #[serde(default)]
    pub takes_dsc: bool,
    pub h_front_porch_px: Option<Limits<u32>>,
    pub h_sync_px: Option<Limits<u32>>,
    pub h_back_porch_px: Option<Limits<u32>>,
    pub v_front_porch_lines: Option<Limits<u32>>,
    pub v_sync_lines: Option<Limits<u32>>,
    pub v_back_porch_lines: Option<Limits<u32>>,
}

impl Port {
    /// The whole rates whose bit times the panel takes.
    pub fn lane_mbps(&self) -> Limits<f64> {
        Limits { min: (1e3 / self.ui_ns.max).ceil(), max: (1e3 / self.ui_ns.min).floor() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum ClockLane {
    Continuous,
    Gated,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct PowerUp {
    pub reset_low_ms: u16,
    pub ready_ms: u16,
    #[serde(default)]
    pub wake_ms: u16,
    #[serde(default)]
    pub settle_frames: u8,
    #[serde(default)]
    pub sleep_ms: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Commands {
    Dcs,
    I2c,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub(super) struct Control {
    pub commands: Vec<Commands>,
    pub wide_i2c_data: bool,
    pub identity: Vec<WideAddress>,
    pub status: Option<Status>,
    pub temperature: Option<WideAddress>,
    pub pages: Option<Pages>,
    pub setup: Steps,
    pub wake: Steps,
    pub light: Steps,
    pub dark: Steps,
    pub sleep: Steps,
}

impl Control {
    /// Whether an address is a DCS command and the number of one of its parameters, over I2C too.
    pub fn speaks_dcs(&self) -> bool {
        self.commands.contains(&Commands::Dcs)
    }

    /// Whether `address` wakes, lights or darkens the panel.
    pub fn switches(&self, address: u16) -> bool {
        [&self.wake, &self.light, &self.dark, &self.sleep].into_iter().any(|steps| steps.writes(address))
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Status {
    pub register: WideAddress,
    pub mask: u8,
    pub value: u8,
    pub unless: Option<WideAddress>,
}

/// While `open` is not zero, addresses mean other registers than those of `[registers]`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pages {
    pub open: Place,
    pub close: Steps,
}

impl Description {
    pub fn common(&self) -> Common<'_> {
        let Self { name, title, summary, glass, native_mode, supplies, logic, connector, i2c, assumptions, .. } = self;
        Common { name, title, summary, glass, native_mode, supplies, logic, connector, i2c, assumptions }
    }

    /// The register that holds the raw temperature.
    pub fn raw_sensor(&self) -> Option<u16> {
        self.control.temperature.map(|address| address.0)
    }

    /// The FPGA pins of the default design, less the supply switches. Each D-PHY wire takes two.
    pub fn signal_pins(&self) -> u32 {
        let i2c = if self.control.commands[0] == Commands::I2c { ["SCL", "SDA"].len() } else { 0 };
        4 * (self.dsi.lanes.max + 1) + (i2c + ["RESET"].len()) as u32
    }
}
