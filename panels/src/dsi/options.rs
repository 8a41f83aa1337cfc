//! The settings of a DSI panel that change what the driver does, rather than a register.

use super::description::{ClockLane, Commands};
use super::{Description, INIT_SCRIPT};
use crate::description::Limits;
use crate::picture::AUTO;
use crate::settings::{self, Kind, Row};
use crate::{Format, Transport, VideoMode};

/// The options of a parallel panel that mean the same here.
pub(super) const SHARED: [&str; 9] = [
    "range",
    "identify",
    "readback",
    "host",
    "i2c-khz",
    "i2c-address",
    "clock-tolerance",
    "switch-settling-ms",
    "image-kbits",
];

/// In the order of [`VideoMode::ALL`].
const VIDEO_MODES: [&str; 3] = [VideoMode::ALL[0].name(), VideoMode::ALL[1].name(), VideoMode::ALL[2].name()];
const WAIT_MS: Limits<u32> = Limits { min: 0, max: 10_000 };

#[derive(Clone)]
pub(super) struct Options {
    pub shared: settings::Options,
    pub lanes: u32,
    pub lane_mbps: Option<f64>,
    pub eotp: bool,
    pub reset_ms: u32,
    pub ready_ms: u32,
    pub wake_ms: u32,
    pub init_format: &'static str,
    video_mode: &'static str,
    clock_lane: &'static str,
    commands: &'static str,
    pub eye: &'static str,
    init_script: String,
}

impl Options {
    pub fn defaults(panel: &Description) -> Self {
        Self {
            shared: settings::Options::plain(&panel.i2c),
            lanes: panel.dsi.lanes.max,
            lane_mbps: None,
            eotp: panel.dsi.eotp,
            reset_ms: panel.power_up.reset_low_ms.into(),
            ready_ms: panel.power_up.ready_ms.into(),
            wake_ms: panel.power_up.wake_ms.into(),
            init_format: AUTO,
            video_mode: panel.dsi.video_mode.name(),
            clock_lane: if panel.dsi.clock_lane == ClockLane::Gated { "gated" } else { "continuous" },
            commands: if panel.control.commands[0] == Commands::Dcs { "dcs" } else { "i2c" },
            eye: "left",
            init_script: "none".to_owned(),
        }
    }

    pub fn table<'a>(&'a mut self, panel: &'a Description) -> Vec<Row<'a>> {
        use Kind::{Choice, File, Number, RealOrAuto, Switch};
        let transports: &[&str] = match panel.control.commands[..] {
            [Commands::Dcs] => &["dcs"],
            [Commands::I2c] => &["i2c"],
            _ => &["dcs", "i2c"],
        };
        let mut rows = vec![
            ("lanes", Number(&mut self.lanes, panel.dsi.lanes), "the number of data lanes"),
            ("lane-mbps", RealOrAuto(&mut self.lane_mbps, panel.dsi.lane_mbps()), "the rate of each lane in Mb/s"),
            ("video-mode", Choice(&mut self.video_mode, &VIDEO_MODES), "how a line's time is filled"),
            ("clock-lane", Choice(&mut self.clock_lane, &["continuous", "gated"]), "whether it stops with the data"),
            ("eotp", Switch(&mut self.eotp), "end each burst with an end-of-transmission packet"),
            ("commands", Choice(&mut self.commands, transports), "how commands reach the panel"),
            ("reset-ms", Number(&mut self.reset_ms, Limits { min: 1, ..WAIT_MS }), "reset low after the last supply"),
            ("ready-ms", Number(&mut self.ready_ms, WAIT_MS), "from reset to the first command"),
            ("wake-ms", Number(&mut self.wake_ms, WAIT_MS), "from the last setting, or waking, to video"),
        ];
        if panel.settings.right_eye_flip.is_some() {
            rows.push(("eye", Choice(&mut self.eye, &["left", "right"]), "which eye the panel is wired as"));
        }
        if panel.control.speaks_dcs() {
            rows.push((INIT_SCRIPT, File(&mut self.init_script), "the vendor's initial code, as regw lines"));
            rows.push(("init-format", Choice(&mut self.init_format, &[AUTO, "mipi", "i2c"]), "the form of its lines"));
        }
        let has_ycbcr = panel.formats.contains_key(&Format::Ycbcr422);
        let applies = |(key, ..): &Row| SHARED.contains(key) && (has_ycbcr || *key != "range");
        rows.extend(self.shared.plain_table(&panel.i2c).into_iter().filter(applies));
        rows
    }

    pub fn video_mode(&self) -> VideoMode {
        VideoMode::ALL[VIDEO_MODES.iter().position(|&name| name == self.video_mode).unwrap_or(0)]
    }

    pub fn gated_clock(&self) -> bool {
        self.clock_lane == "gated"
    }

    pub fn is_right_eye(&self) -> bool {
        self.eye == "right"
    }

    pub fn transport(&self, panel: &Description) -> Transport {
        match self.commands {
            "dcs" => Transport::Dcs,
            _ if panel.control.wide_i2c_data => Transport::I2cWideData,
            _ => Transport::I2c,
        }
    }
}
