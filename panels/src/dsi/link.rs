//! What a design sends on its DSI lanes.

use serde::Deserialize;

/// How a line's time is filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum VideoMode {
    /// Non-burst. Only the start of each sync pulse has a packet.
    SyncEvents,
    /// Non-burst. Both ends of each sync pulse have a packet.
    SyncPulses,
    /// Sync events, on a link that is faster than the pixels need.
    Burst,
}

impl VideoMode {
    /// Every video mode.
    pub const ALL: [Self; 3] = [Self::SyncEvents, Self::SyncPulses, Self::Burst];

    /// As files and reports spell it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::SyncEvents => "sync-events",
            Self::SyncPulses => "sync-pulses",
            Self::Burst => "burst",
        }
    }
}

/// The link. `video_clock` is its byte clock, an eighth of the lane rate.
///
/// In bytes, the mode's sync and back porch together, and its active part, each fill whole cycles of all lanes. The
/// width is even. A line is never shorter than the mode's total in bytes, and outside burst mode it is just that long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DsiLink {
    /// Data lanes: 1 to 4.
    pub lanes: u32,
    /// How a line's time is filled.
    pub video_mode: VideoMode,
    /// The clock lane stops with the data lanes, wherever there is time for that.
    pub gated_clock: bool,
    /// Each high-speed burst ends with an end-of-transmission packet.
    pub eotp: bool,
    /// 3 for RGB888, 2 for YCbCr 4:2:2.
    pub bytes_per_pixel: u32,
    /// The length of every line, in cycles of the byte clock.
    pub line_cycles: u32,
}

impl DsiLink {
    /// Non-burst with sync events and a continuous clock, in RGB888 and without EoTp.
    pub fn new(lanes: u32, line_cycles: u32) -> Self {
        let video_mode = VideoMode::SyncEvents;
        Self { lanes, video_mode, gated_clock: false, eotp: false, bytes_per_pixel: 3, line_cycles }
    }
}
