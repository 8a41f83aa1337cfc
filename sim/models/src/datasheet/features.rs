//! Functions that a panel may have. Pairs are (horizontal, vertical).

use super::{Bits, Number, Setting};

/// The registers that place a picture on the glass.
#[derive(Clone, Debug, PartialEq)]
pub struct Window {
    /// Left and right.
    pub columns: Margins,
    /// Top and bottom.
    pub rows: Margins,
}

/// The margins on one axis, each the sum of some registers.
#[derive(Clone, Debug, PartialEq)]
pub struct Margins {
    /// Left or top.
    pub before: Vec<u8>,
    /// Right or bottom.
    pub after: Vec<u8>,
    /// Spare pixels on each side that the sums include.
    pub spare: u32,
}

/// How the 8-bit format becomes BT.656.
#[derive(Clone, Debug, PartialEq)]
pub struct Interlace {
    /// What selects it.
    pub on: Setting,
    /// What must be set with it.
    pub settings: Vec<Setting>,
    /// Valid sizes that the vendor's table gives in place of the field's own.
    pub padded: Option<PaddedField>,
}

/// Valid sizes larger than the field, which the panel then centres.
#[derive(Clone, Debug, PartialEq)]
pub struct PaddedField {
    /// H_Valid and V_Valid.
    pub size: (u32, u32),
    /// What must be set with them.
    pub settings: Vec<Setting>,
}

/// Stretching a smaller picture to the whole glass.
#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    /// What switches it on.
    pub on: Vec<Setting>,
    /// The register that names the input's size.
    pub register: u8,
    /// Its codes, and their sizes.
    pub sizes: Vec<(u8, (u32, u32))>,
}

/// Two registers with a distance in bits 4:0, and bit 5 set for left or up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shift {
    /// Their addresses.
    pub registers: (u8, u8),
}

/// Moving the picture down, right, up and left against burn-in.
#[derive(Clone, Debug, PartialEq)]
pub struct Movement {
    /// Bit 6 enables it horizontally and bit 5 vertically; bits 4:0 are the distance.
    pub register: u8,
    /// Frames between steps.
    pub interval: Number,
    /// Spare pixels on each side of the glass.
    pub spare: u32,
}

/// `level x contrast / contrast_divisor + offset`, clamped.
#[derive(Clone, Debug, PartialEq)]
pub struct Adjustment {
    /// The contrast value.
    pub contrast: Number,
    /// What it is divided by.
    pub contrast_divisor: u32,
    /// The digital brightness register; 128 means no offset.
    pub brightness: u8,
    /// Levels of offset for each count of that register, rounded down.
    pub brightness_step: f64,
}

/// The eight patterns of section 4.2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TestPatterns {
    /// The field that selects one.
    pub select: Bits,
    /// The red, green and blue registers of pattern 0.
    pub colour: [u8; 3],
}

/// Brightness by pulse width. M is the register's value and N is V_Total.
#[derive(Clone, Debug, PartialEq)]
pub struct Pwm {
    /// The register's address.
    pub register: u8,
    /// M times this may not exceed N.
    pub limit_factor: u32,
    /// The formula.
    pub luminance: Luminance,
    /// Whether the formula holds for interlaced input too.
    pub holds_interlaced: bool,
    /// From this refresh rate in Hz upwards, the lowest usable cd/m². Fastest first.
    pub floors: Vec<(f64, f64)>,
}

/// Luminance in cd/m², each variant with its value at full duty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Luminance {
    /// `full x 4M / N`.
    Rising(f64),
    /// `full x (N - 4M) / N`.
    Falling(f64),
}

/// Brightness by pulse width where no formula applies, taken to be proportional to the register.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dimming {
    /// The register's address.
    pub register: u8,
    /// Its value for the most light.
    pub full: u8,
}

/// What keeps the light from rising with temperature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compensation {
    /// The panel, while these bits hold.
    Automatic(Setting),
    /// The host, which raises a register from its reset value as the panel warms.
    ByHost {
        /// The register's address.
        register: u8,
        /// Degrees that each count makes up for.
        step_c: f64,
    },
}

/// `celsius = slope x reading + offset_c`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TemperatureSensor {
    /// The register's address.
    pub register: u8,
    /// Degrees for each count.
    pub slope: f64,
    /// Degrees at a reading of 0.
    pub offset_c: f64,
}
