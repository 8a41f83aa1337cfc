//! The panel's pins as the bits of one word.

/// DATAn is bit n.
pub(crate) const DATA_LINES: u32 = 24;
pub(crate) const DATA: u64 = (1 << DATA_LINES) - 1;
pub(crate) const DE: u64 = 1 << 24;
pub(crate) const HSYNC: u64 = 1 << 25;
pub(crate) const PCLK: u64 = 1 << 26;
pub(crate) const SCL: u64 = 1 << 27;
pub(crate) const SDA: u64 = 1 << 28;
pub(crate) const RESET_N: u64 = 1 << 29;
/// The low-power levels of DSI data lane 0.
pub(crate) const LP_P: u64 = 1 << 30;
pub(crate) const LP_N: u64 = 1 << 31;
/// In the order in which they rise.
pub(crate) const RAILS: [u64; 3] = [1 << 32, 1 << 33, 1 << 34];

pub(crate) const BUS: u64 = SCL | SDA;
pub(crate) const LANE: u64 = LP_P | LP_N;
pub(crate) const SUPPLIES: u64 = RAILS[0] | RAILS[1] | RAILS[2];
pub(crate) const VIDEO: u64 = DATA | DE | HSYNC | PCLK;

/// What a file says of one wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Low,
    High,
    Floating,
    Unknown,
}

impl Level {
    /// Verilog's four values, and the nine of VHDL's `std_logic`.
    #[inline]
    pub fn from_char(char: u8) -> Option<Self> {
        match char {
            b'0' | b'l' | b'L' => Some(Self::Low),
            b'1' | b'h' | b'H' => Some(Self::High),
            b'z' | b'Z' => Some(Self::Floating),
            b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(Self::Unknown),
            _ => None,
        }
    }
}

/// Where in a file a pin's level is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tap {
    /// A VCD identifier's number, or a CSV column.
    pub channel: usize,
    /// Counted from the right of the channel's value.
    pub bit: usize,
    pub pin: u64,
    pub inverted: bool,
}

/// All pins at one time. A pin that is unknown is not high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Levels {
    pub high: u64,
    pub unknown: u64,
}

impl Levels {
    pub const UNKNOWN: Self = Self { high: 0, unknown: u64::MAX };

    /// The bus has pull-ups. Any other floating pin reads as low.
    #[inline]
    pub fn set(&mut self, tap: &Tap, level: Level) {
        let high = match level {
            Level::Low => tap.inverted,
            Level::High => !tap.inverted,
            Level::Floating => tap.pin & BUS != 0,
            Level::Unknown => false,
        };
        self.high = self.high & !tap.pin | if high { tap.pin } else { 0 };
        self.unknown = self.unknown & !tap.pin | if level == Level::Unknown { tap.pin } else { 0 };
    }
}
