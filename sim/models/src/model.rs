//! What every panel model offers, whatever its video port.

use crate::{Command, Dropped, Event, LinkTiming, MeasuredTiming, Picture, RegisterAccess, RegisterState};
use crate::{Sight, SteadyVideo, Transfer, Unjudged, Violation, Warning};

/// A panel's answers and findings. Its pins are driven through the model's own type.
pub trait PanelModel {
    /// Whether the panel pulls SDA low. Apply a change to the line within 1 µs.
    fn sda_low(&self) -> bool;

    /// Time passes. Call it about every millisecond, and at the end of a run.
    fn advance(&mut self, time_ps: u64);

    /// Sets the temperature, which the register shows from its next update. It needs a formula in the datasheet.
    fn set_temperature(&mut self, celsius: f64);

    /// A dip or a spike resets the running panel from inside: it goes dark, forgets its registers and reloads.
    fn glitch(&mut self, time_ps: u64);

    /// Whether the light is on.
    fn is_lit(&self) -> bool;

    /// Whether all supplies are on.
    fn is_powered(&self) -> bool;

    /// Frames with the light on from their first pixel to their last. A test pattern's frames count too.
    fn lit_frames(&self) -> u64;

    /// The last whole frame through the present registers, without the spare pixels. Black when dark.
    fn glass(&self) -> Picture;

    /// The last whole frame at its own size, decoded to RGB, before any processing.
    fn received(&self) -> Option<Picture>;

    /// The same frame as the bus carried it: Y, Cb and Cr in the YCbCr formats, a pair's chroma in both its pixels.
    fn received_samples(&self) -> Option<Picture>;

    /// White's luminance in cd/m²: `None` where no formula applies, else 0 when dark.
    fn luminance(&self) -> Option<f64>;

    /// White's light against full drive at 25 °C and the factory's VCOM: `None` if nothing is known to scale it, else 0
    /// when dark. Where a datasheet gives only a direction the law is assumed, so compare values rather than trust them.
    fn relative_luminance(&self) -> Option<f64>;

    /// A register's present value; a DCS one is `command << 8 | parameter index`.
    /// Reset and loss of power restore the defaults.
    fn register(&self, address: u16) -> u8;

    /// Every register that the datasheet names, by address.
    fn registers(&self) -> Vec<RegisterState>;

    /// A register's name, if the datasheet has one.
    fn register_name(&self, address: u16) -> Option<&str>;

    /// The timing last measured from the start of one frame to the start of the next.
    fn timing(&self) -> Option<MeasuredTiming>;

    /// One entry for each rule that was broken.
    fn violations(&self) -> &[Violation];

    /// One entry for each register that was used in a doubtful way. After 1024, one more counts the rest.
    fn warnings(&self) -> &[Warning];

    /// The first 4096 transfers on the bus, to any address.
    fn transfers(&self) -> &[Transfer];

    /// Hands over [`Self::transfers`], which makes room for as many more.
    fn take_transfers(&mut self) -> Vec<Transfer>;

    /// Makes the model a listener to a capture, unless `sight` is [`Sight::FULL`]. Call it before any pin is driven.
    ///
    /// The first call of `control` then gives the levels at which the capture begins, after an unknown past. If SDA is
    /// low there and SCL high, that may be a START. Acknowledgements and read data are those on the wire.
    fn limit_sight(&mut self, sight: Sight);

    /// The panel's rules that the capture so far neither breaks nor shows to be kept. None with full sight.
    fn unjudged(&self) -> Vec<Unjudged>;

    /// The first 1024 steps of the timeline.
    fn events(&self) -> &[Event];

    /// How many transfers, events and commands came after their logs were full.
    fn dropped(&self) -> Dropped;

    /// The writes and the reads of a transfer, framed as this panel frames them.
    fn accesses(&self, transfer: &Transfer) -> (Vec<RegisterAccess>, Vec<RegisterAccess>);

    /// The first 4096 DCS and generic writes on the DSI link.
    fn commands(&self) -> &[Command];

    /// What was measured of the DSI link, once it has carried high-speed data.
    fn link(&self) -> Option<LinkTiming>;

    /// What the panel last received, whole and steady: two frames running with one period. `None` until it has.
    fn steady_video(&self) -> Option<SteadyVideo>;

    /// From `time_ps` the video port carries these frames back to back, the first beginning now; with `None` it stops.
    ///
    /// It stands for `pclk_rise` or `eight_bits`, and for the lanes' ways into and out of high speed.
    /// Video from the other kind of port counts as `None`.
    fn replay_video(&mut self, time_ps: u64, video: Option<&SteadyVideo>);
}
