//! The datasheets' notation for registers and bits, as panel files use it.
//!
//! Each thing has exactly one spelling here, to which `spelling` brings what was typed.

use std::fmt;

use eyebox_input::{Hex, Refusal};
use serde::Deserialize;

/// A register's address, written `A8H`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Address(pub u8);

impl TryFrom<String> for Address {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let address = text.strip_suffix('H').and_then(|digits| u8::from_str_radix(digits, 16).ok()).map(Self);
        address
            .filter(|address| address.to_string() == text)
            .ok_or_else(|| format!("`{text}` is not a register: write two hex digits, as in `0AH` or `0x0A`"))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:02X}H", self.0)
    }
}

/// The same on a DSI panel, written `7402H`. For a DCS command: its code, then the number of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct WideAddress(pub u16);

impl TryFrom<String> for WideAddress {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let address = text.strip_suffix('H').and_then(|digits| u16::from_str_radix(digits, 16).ok()).map(Self);
        address
            .filter(|address| address.to_string() == text)
            .ok_or_else(|| format!("`{text}` is not a register: write four hex digits, as in `0A00H` or `0x0A00`"))
    }
}

impl fmt::Display for WideAddress {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:04X}H", self.0)
    }
}

/// Neighbouring bits of a byte, written `4:0` or `5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Bits {
    high: u8,
    low: u8,
}

impl Bits {
    const BYTE: Self = Self { high: 7, low: 0 };

    pub fn width(self) -> u32 {
        u32::from(self.high - self.low + 1)
    }

    /// The largest number that these bits hold.
    pub fn largest(self) -> u8 {
        u8::MAX >> (8 - self.width())
    }

    pub fn mask(self) -> u8 {
        self.largest() << self.low
    }

    pub fn extract(self, byte: u8) -> u8 {
        (byte & self.mask()) >> self.low
    }

    /// `byte` with these bits replaced by the low bits of `value`.
    pub fn insert(self, byte: u8, value: u8) -> u8 {
        (byte & !self.mask()) | ((value << self.low) & self.mask())
    }
}

impl TryFrom<String> for Bits {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match *text.as_bytes() {
            [bit @ b'0'..=b'7'] => Ok(Self { high: bit - b'0', low: bit - b'0' }),
            [high @ b'0'..=b'7', b':', low @ b'0'..=b'7'] if high > low => {
                Ok(Self { high: high - b'0', low: low - b'0' })
            }
            _ => Err(format!("`{text}` is not a range of bits: write `5`, or `4:0` with the higher bit first")),
        }
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.high == self.low {
            write!(out, "bit {}", self.low)
        } else {
            write!(out, "bits {}:{}", self.high, self.low)
        }
    }
}

/// A register or some of its bits, written `B4H` or `B5H[3:0]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String", bound = "A: TryFrom<String, Error = String>")]
pub(crate) struct Place<A = Address> {
    pub address: A,
    part: Option<Bits>,
}

impl<A: Copy> Place<A> {
    pub fn bits(self) -> Bits {
        self.part.unwrap_or(Bits::BYTE)
    }
}

impl From<Address> for Place {
    fn from(address: Address) -> Self {
        Self { address, part: None }
    }
}

/// The largest number that `places` hold together.
pub(crate) fn largest<A: Copy>(places: &[Place<A>]) -> u32 {
    places.iter().fold(0, |number, place| (number << place.bits().width()) | u32::from(place.bits().largest()))
}

/// The refusal of a number that is larger than that.
pub(crate) fn overflow<A: fmt::Display>(number: u32, places: &[Place<A>]) -> Refusal {
    let places: Vec<String> = places.iter().map(Place::to_string).collect();
    Refusal::new(
        format!("{number} does not fit in [{}]", places.join(", ")),
        "use a smaller value, or give it more bits in the panel file",
    )
}

/// A byte as a user may type it: `0xA8`, `A8H` or `A8`, in any letter case.
pub fn hex_byte(text: &str) -> Option<u8> {
    Hex::parse(text)?.fit()
}

/// A number that is decimal, unless `0x` or `H` makes it hexadecimal.
pub(crate) fn typed_number<T: std::str::FromStr>(text: &str) -> Option<T> {
    Hex::marked(text).map_or_else(|| text.trim().parse().ok(), |hex| hex.value.to_string().parse().ok())
}

impl<A: TryFrom<String, Error = String>> TryFrom<String> for Place<A> {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.strip_suffix(']').and_then(|rest| rest.split_once('[')) {
            Some((address, bits)) => {
                Ok(Self { address: address.to_owned().try_into()?, part: Some(bits.to_owned().try_into()?) })
            }
            None => Ok(Self { address: text.try_into()?, part: None }),
        }
    }
}

impl<A: fmt::Display> fmt::Display for Place<A> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.part {
            Some(bits) => write!(out, "{bits} of {}", self.address),
            None => self.address.fmt(out),
        }
    }
}

/// The bits of a register that have one legal level, written `0100----` with bit 7 first.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct FixedBits(String);

impl FixedBits {
    pub fn allows(&self, byte: u8) -> bool {
        self.0.chars().zip(format!("{byte:08b}").chars()).all(|(fixed, bit)| fixed == '-' || fixed == bit)
    }
}

impl TryFrom<String> for FixedBits {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.len() == 8 && text.chars().all(|bit| "01-".contains(bit)) {
            Ok(Self(text))
        } else {
            Err(format!("`{text}` is not a bit pattern: write eight of `0`, `1` and `-`, as in `0100----`"))
        }
    }
}

impl fmt::Display for FixedBits {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "bits must match {}", self.0)
    }
}
