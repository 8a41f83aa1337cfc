//! The register file, and what its values mean.

use serde::Serialize;

use crate::datasheet::{Bits, Format, Limit, Luminance, Margins, Number, Register, Setting};
use crate::report::{Report, Subject};
use crate::{Datasheet, Rule};

/// A register of the map and its present value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct RegisterState {
    /// Its page, on a panel that has pages; `None` for the page that reset selects.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page: Option<u8>,
    /// Its address. A DCS register is `command << 8 | parameter index`.
    pub address: u16,
    /// What it is for.
    pub name: String,
    /// The datasheet's value after reset.
    pub default: u8,
    /// Its value now.
    pub value: u8,
}

/// The mode that the registers describe, in pixels and in lines of a field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sizes {
    pub valid: (u32, u32),
    pub total: (u32, u32),
}

#[derive(Debug)]
pub(crate) struct Registers {
    pub sheet: Datasheet,
    trim: Option<u8>,
    values: [u8; 256],
    /// Whether a capture has shown each value. The others stand at their defaults.
    known: [bool; 256],
}

impl Registers {
    pub fn new(sheet: Datasheet, trim: Option<u8>) -> Self {
        let mut registers = Self { sheet, trim, values: [0; 256], known: [true; 256] };
        registers.reset();
        registers
    }

    pub fn reset(&mut self) {
        (self.values, self.known) = ([0; 256], [true; 256]);
        for register in &self.sheet.registers {
            self.values[usize::from(register.address)] = register.default;
        }
        if let (Some(address), Some(trim)) = (self.sheet.trim_register, self.trim) {
            self.set(address, trim);
        }
    }

    pub fn reset_value(&self, address: u8) -> u8 {
        let trim = self.trim.filter(|_| self.sheet.trim_register == Some(address));
        trim.or(self.sheet.register(address).map(|register| register.default)).unwrap_or(0)
    }

    pub fn forget(&mut self) {
        self.reset();
        self.known = [false; 256];
    }

    pub fn knows(&self, addresses: impl IntoIterator<Item = u8>) -> bool {
        addresses.into_iter().all(|address| self.known[usize::from(address)])
    }

    pub fn knows_format(&self) -> bool {
        let is_serial = matches!(self.format(), Format::Ycbcr422Serial | Format::Bt656);
        let interlace = self.sheet.interlace.as_ref().filter(|_| is_serial).map(|interlace| interlace.on.bits);
        self.knows(self.sheet.format_field.into_iter().chain(interlace).map(|bits| bits.register))
    }

    pub fn get(&self, address: u8) -> u8 {
        self.values[usize::from(address)]
    }

    /// A change that the panel makes itself.
    pub fn set(&mut self, address: u8, value: u8) {
        (self.values[usize::from(address)], self.known[usize::from(address)]) = (value, true);
    }

    /// A write from the bus. A forbidden value is reported and then stored, as nothing says that the panel refuses it.
    pub fn write(&mut self, time_ps: u64, address: u8, value: u8, report: &mut Report) {
        let Some(register) = self.sheet.register(address) else {
            let detail = format!("0x{value:02X} was written to {address:02X}H, which the datasheet does not name");
            report.warn(time_ps, address, detail);
            return self.set(address, value);
        };
        if judge_write(register, time_ps, value, report) {
            self.set(address, value);
        }
    }

    pub fn states(&self) -> Vec<RegisterState> {
        let state = |register: &Register| RegisterState {
            page: None,
            address: register.address.into(),
            name: register.name.clone(),
            default: register.default,
            value: self.get(register.address),
        };
        let mut states: Vec<_> = self.sheet.registers.iter().map(state).collect();
        states.sort_by_key(|state| state.address);
        states
    }

    pub fn field(&self, bits: Bits) -> u8 {
        (self.get(bits.register) & bits.mask).checked_shr(bits.mask.trailing_zeros()).unwrap_or(0)
    }

    pub fn number(&self, number: &Number) -> u32 {
        number.0.iter().rev().fold(0, |high, &bits| high << bits.mask.count_ones() | u32::from(self.field(bits)))
    }

    pub fn holds(&self, setting: &Setting) -> bool {
        self.field(setting.bits) == setting.value
    }

    pub fn is_default(&self, bits: Bits) -> bool {
        let default = self.sheet.register(bits.register).map_or(0, |register| register.default);
        (self.get(bits.register) ^ default) & bits.mask == 0
    }

    pub fn interlace_selected(&self) -> bool {
        self.sheet.interlace.as_ref().is_some_and(|interlace| self.holds(&interlace.on))
    }

    /// A reserved code, which was reported when it was written, reads as RGB.
    pub fn format(&self) -> Format {
        let code = self.sheet.format_field.map(|bits| self.field(bits));
        match self.sheet.formats.iter().find(|(known, _)| code.is_none_or(|code| code == *known)) {
            Some((_, Format::Ycbcr422Serial)) if self.interlace_selected() => Format::Bt656,
            Some(&(_, format)) => format,
            None => Format::Rgb888,
        }
    }

    pub fn native_sizes(&self) -> Sizes {
        Sizes { valid: self.sheet.size, total: self.sheet.native_total }
    }

    pub fn sizes(&self) -> Sizes {
        self.sheet.size_registers.as_ref().map_or(self.native_sizes(), |sizes| Sizes {
            valid: (self.number(&sizes.h_valid), self.number(&sizes.v_valid)),
            total: (self.number(&sizes.h_total), self.number(&sizes.v_total)),
        })
    }

    /// PCLK cycles in one frame, or one field, of the panel's own counters.
    pub fn frame_clocks(&self) -> u64 {
        let (columns, rows) = self.sizes().total;
        (u64::from(columns) * u64::from(rows) * u64::from(self.format().clocks_per_pixel())).max(1)
    }

    pub fn is_stretching(&self) -> bool {
        self.sheet.stretch.as_ref().is_some_and(|stretch| stretch.on.iter().all(|setting| self.holds(setting)))
    }

    /// The margins before and after the picture, from the edges of the nominal glass.
    pub fn margins(&self, margins: &Margins) -> (i64, i64) {
        let sum = |registers: &[u8]| registers.iter().map(|&address| i64::from(self.get(address))).sum::<i64>();
        (sum(&margins.before) - i64::from(margins.spare), sum(&margins.after) - i64::from(margins.spare))
    }

    /// Pixels to the right and down.
    pub fn shift(&self) -> (i64, i64) {
        let signed = |address| {
            let value = self.get(address);
            i64::from(value & 0x1F) * if value & 0x20 == 0 { 1 } else { -1 }
        };
        self.sheet.shift.map_or((0, 0), |shift| (signed(shift.registers.0), signed(shift.registers.1)))
    }

    /// How far timed movement goes to the right and down.
    pub fn movement_reach(&self) -> (i64, i64) {
        let value = self.sheet.movement.as_ref().map_or(0, |movement| self.get(movement.register));
        let reach = |enable: u8| if value & enable == 0 { 0 } else { i64::from(value & 0x1F) };
        (reach(0x40), reach(0x20))
    }

    /// The luminance of white while lit, in cd/m².
    pub fn luminance(&self) -> Option<f64> {
        let pwm = self.sheet.pwm.as_ref().filter(|pwm| pwm.holds_interlaced || self.format() != Format::Bt656)?;
        let (pulse, rows) = (4.0 * f64::from(self.get(pwm.register)), f64::from(self.sizes().total.1));
        // Dividing last keeps a luminance that is exactly on its floor from rounding to below it.
        (pulse <= rows && rows > 0.0).then_some(match pwm.luminance {
            Luminance::Rising(full) => full * pulse / rows,
            Luminance::Falling(full) => full * (rows - pulse) / rows,
        })
    }
}

/// Reports what is wrong with a write. Returns whether the register takes the value.
pub(crate) fn judge_write<A>(register: &Register<A>, time_ps: u64, value: u8, report: &mut Report) -> bool
where
    A: Copy + Into<u16>,
{
    let (address, digits) = (register.address.into(), 2 * size_of::<A>());
    let written = format!("0x{value:02X} was written to {address:0digits$X}H ({})", register.name);
    if register.read_only {
        report.violate(time_ps, Rule::ReadOnlyRegister, format!("{written}, which is read-only"));
        return false;
    }
    for limit in &register.limits {
        if limit.allowed.iter().any(|range| range.contains(&(value & limit.mask))) {
            continue;
        }
        let detail = format!("{written}; {}", describe(limit));
        match limit.rule {
            Some(rule) => report.violate_in(time_ps, rule, Some(&limit.section), detail),
            None => report.warn_of(time_ps, Subject::Register { page: None, address }, detail),
        }
    }
    true
}

fn describe(limit: &Limit) -> String {
    let ranges = limit.allowed.iter().map(|range| match (range.start(), range.end()) {
        (first, last) if first == last => format!("0x{first:02X}"),
        (first, last) => format!("0x{first:02X} to 0x{last:02X}"),
    });
    let subject = if limit.mask == 0xFF { "it".to_owned() } else { format!("its bits 0x{:02X}", limit.mask) };
    let verb = if limit.rule.is_some() { "must" } else { "should" };
    format!("{subject} {verb} be {}", ranges.collect::<Vec<_>>().join(" or "))
}
