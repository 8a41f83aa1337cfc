//! A D-PHY and DSI receiver, and the panels behind it.

mod link;
mod panel;
mod sheet;

pub(crate) use link::Recording;
pub use link::{Command, DsiReceiver, LanePins, LinkTiming, PhyTime, VideoMode};
pub use panel::{DsiControlPins, DsiOptions, DsiPanel};
pub use sheet::{Blanking, DsiDatasheet, DsiI2c, DsiLight, Rail};
