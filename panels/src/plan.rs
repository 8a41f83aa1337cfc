//! The validated form of a request: every number that the later stages need.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::{Assumption, Dpi, DsiLink, Format, Mode, Panel, Pattern, Range, Script, Still};

/// Where the picture comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// A test pattern, drawn by logic.
    Pattern(Pattern),
    /// A still picture in block RAM.
    Image {
        /// The name of its file, without the folder.
        file_name: String,
        /// Planning reads no file, and leaves this empty. A core can be made only once it is filled in.
        still: Option<Arc<Still>>,
    },
    /// An AXI4-Stream video input, on a clock of its own.
    Stream,
    /// A picture in SDRAM, which the host loads.
    Framebuffer,
    /// Parallel RGB, from which the video clock also comes. [`Plan::dpi`] says what it must send.
    Dpi,
}

impl Source {
    /// The test pattern, if it is one.
    pub fn pattern(&self) -> Option<Pattern> {
        if let Self::Pattern(pattern) = self { Some(*pattern) } else { None }
    }

    /// The stored picture, if there is one.
    pub fn still(&self) -> Option<&Still> {
        if let Self::Image { still, .. } = self { still.as_deref() } else { None }
    }

    /// The path in `text`, if that is `image:FILE`.
    pub fn image_path(text: &str) -> Option<&str> {
        let (kind, path) = text.split_once(':')?;
        kind.trim().eq_ignore_ascii_case("image").then(|| path.trim())
    }

    /// Whether pixels come from another clock domain, and so can come late.
    pub fn is_streamed(&self) -> bool {
        matches!(self, Self::Stream | Self::Framebuffer | Self::Dpi)
    }
}

/// As after `--source`.
impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Pattern(pattern) => write!(out, "pattern:{}", pattern.name()),
            Self::Image { file_name, .. } => write!(out, "image:{file_name}"),
            Self::Stream => out.write_str("stream"),
            Self::Framebuffer => out.write_str("framebuffer"),
            Self::Dpi => out.write_str("dpi"),
        }
    }
}

/// The frequencies that the core really runs at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clocks {
    /// `ctrl_clock`.
    pub ctrl_hz: u32,
    /// `video_clock`.
    pub video_hz: u32,
}

/// The panel's I2C bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bus {
    /// The panel's 7-bit address.
    pub address: u8,
    /// The SCL rate that was asked for.
    pub khz: u32,
    /// The lowest SCL rate that the panel takes.
    pub min_khz: u32,
}

/// A supply. Its place in [`PowerSequence::rails`] is its bit of `rail_enable`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rail {
    /// The datasheet's name for it.
    pub name: String,
    /// The wait after switching it on.
    pub rise: Duration,
    /// The wait after switching it off.
    pub fall: Duration,
}

/// The waits of the power-up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PowerSequence {
    /// One to three supplies, in the order in which they come up.
    pub rails: Vec<Rail>,
    /// Reset stays low this long after the supplies and PCLK are stable.
    pub reset_low: Duration,
    /// Whole frames of the plan's mode between releasing reset and the first transfer.
    pub reload_frames: u32,
    /// Whole frames between the last setting and lighting the panel.
    pub settle_frames: u32,
}

/// A register whose reset value identifies the panel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegisterCheck<Address = u8> {
    /// The register.
    pub address: Address,
    /// What it holds after reset.
    pub value: u8,
    /// Its name, for the listing.
    pub name: String,
}

/// One write to the panel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RegisterWrite {
    /// The register.
    pub address: u8,
    /// The bits to set. It is zero wherever `keep` is one.
    pub value: u8,
    /// The bits that stay as the panel has them, by read, modify and write.
    pub keep: u8,
    /// Whether to read the register back and compare.
    pub read_back: bool,
    /// The register's name and the value's meaning, for the listing.
    pub purpose: String,
}

/// The values that the write guard lets through to one register. Registers without a rule take any value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WriteRule<Address = u8> {
    /// The register.
    pub address: Address,
    /// Every allowed value, in rising order. A read-only register has none.
    pub allowed: Vec<u8>,
    /// Why the others are forbidden.
    pub reason: String,
}

/// A register that the firmware moves with the temperature, from the value that it has after the configuration.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Compensation {
    /// It runs from the start. If not, a host can switch it on.
    pub enabled: bool,
    /// The temperature register.
    pub sensor: u8,
    /// How long after reset the sensor is first right.
    pub settling: Duration,
    /// The register that moves.
    pub register: u8,
    /// What to add to it for each reading of the sensor.
    pub steps: [i8; 256],
    /// The least value that it may take.
    pub lowest: u8,
    /// The greatest.
    pub highest: u8,
    /// Whether to read it back and compare.
    pub read_back: bool,
}

/// All that the control domain does: the firmware and the write guard are made from this.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sequence {
    /// The panel's name, for the listing.
    pub panel_name: String,
    /// The I2C bus.
    pub bus: Bus,
    /// Supplies, reset and waits.
    pub power: PowerSequence,
    /// What is read and written.
    pub control: Control,
}

impl Sequence {
    /// What is read and written, if the panel is a parallel one.
    pub fn registers(&self) -> Option<&RegisterSequence> {
        if let Control::Registers(registers) = &self.control { Some(registers) } else { None }
    }

    /// What is read and written, if the panel is a DSI one.
    pub fn script(&self) -> Option<&Script> {
        if let Control::Script(script) = &self.control { Some(script) } else { None }
    }

    /// The firmware's part in temperature compensation, if it has one.
    pub fn compensation(&self) -> Option<&Compensation> {
        self.registers()?.compensation.as_ref()
    }
}

/// The two ways in which panels are set up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Control {
    /// A parallel panel has a flat map of registers, and needs video first.
    Registers(Box<RegisterSequence>),
    /// A DSI panel has a script, which starts video itself.
    Script(Box<Script>),
}

/// The I2C transfers of a parallel panel.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegisterSequence {
    /// Read before the first write. Empty with `identify=off`.
    pub identity: Vec<RegisterCheck>,
    /// The configuration, in order.
    pub configuration: Vec<RegisterWrite>,
    /// Lights the panel.
    pub light_on: RegisterWrite,
    /// Darkens it.
    pub light_off: RegisterWrite,
    /// For a panel that does not compensate for temperature by itself.
    pub compensation: Option<Compensation>,
    /// What no program may write.
    pub guard: Vec<WriteRule>,
}

impl RegisterSequence {
    /// The write guard's rule for a register, if it has one.
    pub fn rule(&self, address: u8) -> Option<&WriteRule> {
        self.guard.iter().find(|rule| rule.address == address)
    }
}

/// A request that was checked against the panel's limits.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The panel.
    pub panel: Panel,
    /// The video timing.
    pub mode: Mode,
    /// The bus format.
    pub format: Format,
    /// The scale of a YCbCr format.
    pub range: Range,
    /// The panel samples the bus as PCLK falls, not as it rises.
    pub sample_on_falling_edge: bool,
    /// The picture.
    pub source: Source,
    /// The input, if the source is [`Source::Dpi`].
    pub dpi: Option<Dpi>,
    /// The link, if the panel is a DSI one.
    pub dsi: Option<DsiLink>,
    /// False if the glass shows one of the panel's own test patterns in place of the source.
    pub shows_source: bool,
    /// Every key of `--set`, with the value that was given or else the one that it has in this mode.
    pub settings: BTreeMap<String, String>,
    /// Only the settings that were given, in a standard spelling and order.
    pub given: Vec<(String, String)>,
    /// The core serves the host protocol on its serial port.
    pub host_link: bool,
    /// The two clocks.
    pub clocks: Clocks,
    /// Power, identification and registers.
    pub sequence: Sequence,
    /// What the user should know of this plan, such as blanking that was widened.
    pub notes: Vec<String>,
    /// The guesses that this plan rests on, less those that a setting overrides.
    pub assumptions: Vec<Assumption>,
}

impl Plan {
    /// The cycles of `video_clock` in a whole frame, which is both fields if it is interlaced.
    pub fn frame_cycles(&self) -> u64 {
        match self.dsi {
            Some(link) => u64::from(link.line_cycles) * u64::from(self.mode.vertical.total()),
            None => self.mode.frame_pixels() * u64::from(self.format.clocks_per_pixel()),
        }
    }
}
