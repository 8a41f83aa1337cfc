//! Registers, their fields, and the values that they may hold.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::Rule;

/// One row of the register map. A DSI panel's addresses are `u16`.
#[derive(Clone, Debug, PartialEq)]
pub struct Register<Address = u8> {
    /// Its address.
    pub address: Address,
    /// What it is for.
    pub name: String,
    /// Its value after reset.
    pub default: u8,
    /// Whether a write is a violation.
    pub read_only: bool,
    /// What a written value must satisfy.
    pub limits: Vec<Limit>,
}

/// The values that some bits of a register may hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    /// The bits concerned.
    pub mask: u8,
    /// The allowed values of `value & mask`.
    pub allowed: Vec<RangeInclusive<u8>>,
    /// The rule that another value breaks; `None` for mere advice, which gives a warning.
    pub rule: Option<Rule>,
    /// The section that says so.
    pub section: String,
}

impl<Address> Register<Address> {
    /// A register that takes any value.
    pub fn new(address: Address, name: &str, default: u8) -> Self {
        Self { address, name: name.to_owned(), default, read_only: false, limits: Vec::new() }
    }

    /// The same, taking only these values.
    pub fn allowing(self, values: impl IntoIterator<Item = u8>, section: &str) -> Self {
        self.limit(0xFF, values.into_iter().map(|value| value..=value), Some(Rule::ValueRange), section)
    }

    pub(crate) fn can_break(&self, rule: Rule) -> bool {
        if self.read_only { rule == Rule::ReadOnlyRegister } else { self.limits.iter().any(|l| l.rule == Some(rule)) }
    }

    pub(crate) fn read_only(self) -> Self {
        Self { read_only: true, ..self }
    }

    /// The bits in `mask` keep their default.
    pub(crate) fn fixed(self, mask: u8) -> Self {
        let bits = self.default & mask;
        self.limit(mask, [bits..=bits], Some(Rule::FixedBits), "4.1")
    }

    /// The datasheet gives the bits in `mask` no meaning, so a change from their default gives a warning.
    pub(crate) fn undescribed(self, mask: u8, section: &str) -> Self {
        let bits = self.default & mask;
        self.limit(mask, [bits..=bits], None, section)
    }

    /// The datasheet only prints values for it, so any but these and the default gives a warning.
    pub(crate) fn printed(self, values: &[u8], section: &str) -> Self {
        let values: BTreeSet<_> = values.iter().copied().chain([self.default]).collect();
        self.limit(0xFF, values.into_iter().map(|value| value..=value), None, section)
    }

    pub(crate) fn range(self, mask: u8, range: RangeInclusive<u8>, section: &str) -> Self {
        self.limit(mask, [range], Some(Rule::ValueRange), section)
    }

    pub(crate) fn codes(self, mask: u8, codes: &[u8], section: &str) -> Self {
        self.limit(mask, codes.iter().map(|&code| code..=code), Some(Rule::ReservedCode), section)
    }

    pub(crate) fn limit(
        mut self,
        mask: u8,
        allowed: impl IntoIterator<Item = RangeInclusive<u8>>,
        rule: Option<Rule>,
        section: &str,
    ) -> Self {
        self.limits.push(Limit { mask, allowed: allowed.into_iter().collect(), rule, section: section.to_owned() });
        self
    }
}

impl Register {
    /// The two registers of a 12-bit size, low byte first.
    pub(super) fn size(address: u8, name: &str, default: u16) -> [Self; 2] {
        let [low, high] = default.to_le_bytes();
        [
            Self::new(address, &format!("{name} [7:0]"), low),
            Self::new(address + 1, &format!("{name} [11:8]"), high).fixed(0xF0),
        ]
    }
}

/// Adjacent bits of one register, read as a number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bits {
    /// The register's address.
    pub register: u8,
    /// Which bits.
    pub mask: u8,
}

impl Bits {
    /// The bits in `mask` of a register.
    pub fn new(register: u8, mask: u8) -> Self {
        Self { register, mask }
    }

    /// A whole register.
    pub fn byte(register: u8) -> Self {
        Self::new(register, 0xFF)
    }

    /// These bits holding `value`.
    pub fn holding(self, value: u8) -> Setting {
        Setting { bits: self, value }
    }
}

/// A number spread over registers, least significant part first.
#[derive(Clone, Debug, PartialEq)]
pub struct Number(pub Vec<Bits>);

impl Number {
    pub(super) fn size(low: u8) -> Self {
        Self(vec![Bits::byte(low), Bits::new(low + 1, 0x0F)])
    }
}

/// A field with a certain value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    /// The field.
    pub bits: Bits,
    /// Its value, counted from the field's lowest bit.
    pub value: u8,
}

/// Rows of a vendor's table: whole registers and their values.
pub(super) fn table(rows: &[(u8, u8)]) -> Vec<Setting> {
    rows.iter().map(|&(register, value)| Bits::byte(register).holding(value)).collect()
}
