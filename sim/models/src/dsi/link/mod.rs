//! A D-PHY and DSI receiver.
//!
//! ```text
//! pins -> lane (low-power states, escape mode) ---------> packet -> video, commands
//! bits -> clock, burst (sync byte, merging, trail) -----^
//! ```

mod burst;
mod clock;
mod frame;
mod lane;
mod measured;
mod packet;
mod phy;
mod protocol;
mod rate;
mod replay;
mod times;
mod video;

pub(super) use frame::{Frame, Matrix, RGB888, YCBCR422};
pub use measured::{Command, LinkTiming, PhyTime, VideoMode};
pub(super) use phy::Link;
pub(super) use protocol::Notice;
pub(crate) use replay::Recording;

use crate::report::Report;
use crate::{MeasuredTiming, Picture, Violation};

/// The drivers of the lanes. Bits 0 to 3 are the data lanes and bit 4 is the clock lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LanePins {
    /// Whether the high-speed driver is on. Both low-power drivers are low while it is.
    pub hs_enable: u8,
    /// The low-power driver of the positive wire.
    pub lp_p: u8,
    /// The low-power driver of the negative wire.
    pub lp_n: u8,
}

/// A receiver that checks D-PHY and DSI and knows no panel.
#[derive(Debug, Default)]
pub struct DsiReceiver {
    link: Link,
    report: Report,
}

impl DsiReceiver {
    /// A receiver with every wire low.
    pub fn new() -> Self {
        Self::default()
    }

    /// A driver changed. Of several calls with one time, the last counts.
    pub fn lanes(&mut self, time_ps: u64, pins: LanePins) {
        self.link.lanes(time_ps, pins, &mut self.report);
        self.link.protocol.notices.clear();
    }

    /// One byte period, from `time_ps`. Call it for each while any high-speed driver is on, after `lanes` of that time.
    ///
    /// Lane n is bits 8n + 7 to 8n of `hs_data`, and bit 0 goes first. Each bit of `hs_clock` begins half a UI after
    /// the data bit of the same number, so a running clock is 0x55.
    #[inline]
    pub fn eight_bits(&mut self, time_ps: u64, hs_data: u32, hs_clock: u8) {
        self.link.eight_bits(time_ps, hs_data, hs_clock, &mut self.report);
        self.link.protocol.notices.clear();
    }

    /// Time passes. Call it at the end of a run, as the last change and the last byte are judged only then.
    pub fn advance(&mut self, time_ps: u64) {
        self.link.advance(time_ps, &mut self.report);
        self.link.protocol.notices.clear();
    }

    /// One entry for each rule that was broken.
    pub fn violations(&self) -> &[Violation] {
        &self.report.violations
    }

    /// Whole frames so far. A frame is whole once a line without pixels, or the next frame, has followed its picture.
    pub fn frames(&self) -> u64 {
        self.link.protocol.video.frames
    }

    /// The last whole frame as RGB. YCbCr is taken for full-range BT.601.
    pub fn received(&self) -> Option<Picture> {
        self.link.protocol.video.picture(Some(Matrix::BT601))
    }

    /// The same frame as the link carried it: R, G, B or Y, Cb, Cr, with a pair's chroma in both its pixels.
    pub fn received_samples(&self) -> Option<Picture> {
        self.link.protocol.video.picture(None)
    }

    /// The first 4096 DCS and generic writes.
    pub fn commands(&self) -> &[Command] {
        &self.link.protocol.commands
    }

    /// The timing last measured from one frame's start to the next. A pixel's time is that of its bytes on the link.
    pub fn timing(&self) -> Option<MeasuredTiming> {
        self.link.protocol.video.closed.as_ref()?.timing()
    }

    /// What was measured of the link, once it has carried high-speed data.
    pub fn link(&self) -> Option<LinkTiming> {
        self.link.timing()
    }
}
