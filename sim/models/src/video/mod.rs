//! The video port: finding frames in the stream of bus words, decoding them and judging them.

mod bt656;
mod clock;
mod decode;
mod dmt;
mod frame;
mod judge;
mod known;
mod receiver;
mod replay;
mod sync;

pub(crate) use clock::{Clock, Upset};
pub(crate) use frame::Frame;
pub use frame::MeasuredTiming;
pub(crate) use judge::{CLOCK_TOLERANCE, Judge};
pub(crate) use known::{FRAME_RULES, SETTING_RULES};
pub(crate) use receiver::{Progress, Receiver};
pub(crate) use replay::Recording;

/// The levels of the video pins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VideoPins {
    /// Bit n is DATAn.
    pub data: u32,
    /// Data enable.
    pub de: bool,
    /// Horizontal sync, of either polarity.
    pub hsync: bool,
}

/// A rising edge of PCLK.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moment {
    pub time_ps: u64,
    /// How many edges there have been.
    pub clocks: u64,
}
