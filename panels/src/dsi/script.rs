//! The control of a DSI panel: commands and waits, in an order that matters.

use std::time::Duration;

use crate::{RegisterCheck, WriteRule};

/// How commands reach the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    /// I2C: two bytes of address, high first, then the value.
    I2c,
    /// The same, with a zero byte before the value.
    I2cWideData,
    /// DCS packets in low-power mode on lane 0. Nothing can be read.
    Dcs,
}

/// One write. Over I2C each value is a transfer of its own, to the next address.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// The register. For a DCS command, its code in the high byte and 0 in the low.
    pub address: u16,
    /// Its value, or a DCS command's parameters, of which there may be none.
    pub values: Vec<u8>,
    /// The packet's data type, where a vendor's script names one. Otherwise it follows from the number of values.
    pub data_type: Option<u8>,
    /// Whether to read each value back and compare.
    pub read_back: bool,
    /// What it is for, for the listing.
    pub purpose: String,
}

/// One thing to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Sends a command.
    Send(Command),
    /// Waits at least this long.
    Wait(Duration),
    /// Waits for whole frames. Only while video runs.
    Frames(u8),
    /// Starts video.
    StartVideo,
}

/// Bits of a register that a lit panel holds, and one that was reset does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StatusCheck {
    /// The register.
    pub address: u16,
    /// The bits to compare. With none, the panel need only answer.
    pub mask: u8,
    /// What they hold.
    pub value: u8,
    /// A register that resets to zero. While it is not zero, the bits are not compared.
    pub unless: Option<u16>,
}

/// All that follows the release of reset, which comes with the lanes in LP-11.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Script {
    /// How commands reach the panel.
    pub transport: Transport,
    /// From releasing reset to the first access.
    pub ready: Duration,
    /// Read before the first write.
    pub identity: Vec<RegisterCheck<u16>>,
    /// The vendor's initial code, and whatever else only a build can change.
    pub setup: Vec<Step>,
    /// Then the settings, video and the light. A host can replace this part.
    pub show: Vec<Step>,
    /// Darkens the panel. Then video stops, reset falls, and the supplies follow.
    pub hide: Vec<Step>,
    /// What to ask a lit panel, if it can be read.
    pub status: Option<StatusCheck>,
    /// What no program may write.
    pub guard: Vec<WriteRule<u16>>,
}
