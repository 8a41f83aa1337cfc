//! A DSI link, in words and for `core.json` and `report.json`.

use eyebox_panels::Plan;
use serde::Serialize;

const BITS_PER_CYCLE: u64 = 8;

/// The link that a plan asks for.
#[derive(Serialize)]
pub struct LinkFacts {
    lanes: u32,
    lane_rate_bps: u64,
    video_mode: &'static str,
    gated_clock: bool,
    eotp: bool,
    /// In cycles of `video_clock`.
    line_cycles: u32,
}

impl LinkFacts {
    /// `None` for a parallel panel.
    pub fn of(plan: &Plan) -> Option<Self> {
        plan.dsi.map(|link| Self {
            lanes: link.lanes,
            lane_rate_bps: BITS_PER_CYCLE * u64::from(plan.clocks.video_hz),
            video_mode: link.video_mode.name(),
            gated_clock: link.gated_clock,
            eotp: link.eotp,
            line_cycles: link.line_cycles,
        })
    }

    /// Such as `4 lanes at 400 Mb/s, burst, gated clock`.
    pub fn words(&self) -> String {
        let lanes = if self.lanes == 1 { "1 lane".to_owned() } else { format!("{} lanes", self.lanes) };
        let clock = if self.gated_clock { "gated" } else { "continuous" };
        let eotp = if self.eotp { ", EoTp" } else { "" };
        let mbps = (self.lane_rate_bps as f64 / 1e4).round() / 100.0;
        format!("{lanes} at {mbps} Mb/s, {}, {clock} clock{eotp}", self.video_mode)
    }
}
