//! The facts of one panel, as plain data.
//!
//! For a panel of your own, start from [`Datasheet::generic`] and set the fields that apply.

mod dsb2270;
mod features;
mod guozhao;
mod register;

use std::ops::RangeInclusive;

pub use features::{
    Adjustment, Compensation, Dimming, Interlace, Luminance, Margins, Movement, PaddedField, Pwm, Shift, Stretch,
    TemperatureSensor, TestPatterns, Window,
};
pub use register::{Bits, Limit, Number, Register, Setting};

use crate::{MS, Rule};

/// How pixels travel on DATA\[23:0\]. Section 4.3.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    /// R, G, B from the top.
    Rgb888,
    /// Y, Cb, Cr from the top.
    Ycbcr444,
    /// Y on 15:8; Cb and Cr in turn on 7:0.
    Ycbcr422,
    /// Cb, Y, Cr, Y on 15:8, framed by DE.
    Ycbcr422Serial,
    /// Cb, Y, Cr, Y on 15:8, interlaced and framed by embedded codes.
    Bt656,
    /// The panel ignores the bus and draws a pattern of its own.
    TestPattern,
}

/// The register that switches the light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    /// Its address.
    pub register: u8,
    /// The value that lights the panel; with any other it is dark.
    pub on: u8,
}

/// Limits on timings that are not VESA DMT's. Section 3.6.
#[derive(Clone, Debug, PartialEq)]
pub struct TimingLimits {
    /// Front porch, in PCLK cycles.
    pub h_front: RangeInclusive<u32>,
    /// Sync width, in PCLK cycles.
    pub h_sync: RangeInclusive<u32>,
    /// Back porch, in PCLK cycles.
    pub h_back: RangeInclusive<u32>,
    /// Vertical blanking, in lines.
    pub v_blank: RangeInclusive<u32>,
    /// Frames, or fields, a second. This one binds VESA's timings too.
    pub refresh_hz: RangeInclusive<f64>,
}

/// The registers that tell the panel the mode, in pixels and in lines of a field.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeRegisters {
    /// H_Total.
    pub h_total: Number,
    /// H_Valid.
    pub h_valid: Number,
    /// V_Total.
    pub v_total: Number,
    /// V_Valid.
    pub v_valid: Number,
}

/// Everything that a model knows of a panel. Pairs are (horizontal, vertical).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Datasheet {
    /// The part number.
    pub name: String,
    /// Nominal pixels, without the spare ones.
    pub size: (u32, u32),
    /// The smallest progressive picture.
    pub min_size: (u32, u32),
    /// The native mode's pixels a line and lines a frame, blanking included.
    pub native_total: (u32, u32),
    /// The 7-bit I2C address with the address pin low; the pin sets bit 0.
    pub address: u8,
    /// How long RESET stays low after the supplies and PCLK.
    pub reset_ps: u64,
    /// Frames after RESET rises in which the panel must not be addressed.
    pub reload_frames: u32,
    /// The register map, with the registers that only the vendor's tables name.
    pub registers: Vec<Register>,
    /// The light switch.
    pub light: Light,
    /// Limits on the video timing.
    pub timing: TimingLimits,
    /// The field that selects the format. Without one, the first of `formats` always applies.
    pub format_field: Option<Bits>,
    /// The field's codes. [`Format::Bt656`] may also be reached through `interlace`.
    pub formats: Vec<(u8, Format)>,
    /// Total and valid sizes.
    pub size_registers: Option<SizeRegisters>,
    /// Where a picture lands. Without it, pictures are centred.
    pub window: Option<Window>,
    /// What a picture narrower than the glass needs. A full-size one needs these registers' defaults.
    pub narrow_settings: Vec<Setting>,
    /// Interlaced input.
    pub interlace: Option<Interlace>,
    /// Stretching to the whole glass.
    pub stretch: Option<Stretch>,
    /// The bits that mirror the picture.
    pub flip: Option<(Bits, Bits)>,
    /// Sign-and-size shift registers.
    pub shift: Option<Shift>,
    /// Timed movement.
    pub movement: Option<Movement>,
    /// Contrast and digital brightness.
    pub adjustment: Option<Adjustment>,
    /// The panel's own patterns.
    pub test_patterns: Option<TestPatterns>,
    /// Brightness by PWM, where the datasheet has a formula.
    pub pwm: Option<Pwm>,
    /// Brightness by PWM, where `pwm` does not hold.
    pub dimming: Option<Dimming>,
    /// Brightness-temperature compensation. Without it, the light does not follow temperature.
    pub compensation: Option<Compensation>,
    /// The temperature register.
    pub temperature: Option<TemperatureSensor>,
    /// The register whose reset value is trimmed at the factory.
    pub trim_register: Option<u8>,
    /// Sections to cite for rules, where they differ from GZ061PBC01's numbering.
    pub sections: Vec<(Rule, String)>,
}

impl Datasheet {
    /// The built-in panel of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let sheets = [guozhao::gz061pbc01(), guozhao::xga039hw06c(), dsb2270::dsb_2270_s000()];
        sheets.into_iter().find(|sheet| sheet.name.eq_ignore_ascii_case(name))
    }

    /// An RGB888 panel at address 0x54 with a 5 ms reset, a five-frame reload, only its native size, and no feature.
    pub fn generic(
        name: &str,
        size: (u32, u32),
        native_total: (u32, u32),
        registers: Vec<Register>,
        light: Light,
        timing: TimingLimits,
    ) -> Self {
        Self {
            name: name.to_owned(),
            size,
            min_size: size,
            native_total,
            address: 0x54,
            reset_ps: 5 * MS,
            reload_frames: 5,
            registers,
            light,
            timing,
            format_field: None,
            formats: vec![(0, Format::Rgb888)],
            size_registers: None,
            window: None,
            narrow_settings: Vec::new(),
            interlace: None,
            stretch: None,
            flip: None,
            shift: None,
            movement: None,
            adjustment: None,
            test_patterns: None,
            pwm: None,
            dimming: None,
            compensation: None,
            temperature: None,
            trim_register: None,
            sections: Vec::new(),
        }
    }

    pub(crate) fn register(&self, address: u8) -> Option<&Register> {
        self.registers.iter().find(|register| register.address == address)
    }

    /// Whether a write here can change how video is received or placed.
    pub(crate) fn shapes_video(&self, address: u8) -> bool {
        let sizes = self.size_registers.iter().flat_map(|s| [&s.h_total, &s.h_valid, &s.v_total, &s.v_valid]);
        let margins = self.window.iter().flat_map(|window| [&window.columns, &window.rows]);
        let interlace = self.interlace.iter().flat_map(|interlace| interlace.settings.iter().chain([&interlace.on]));
        let stretch = self.stretch.iter().flat_map(|stretch| &stretch.on);
        let settings = self.narrow_settings.iter().chain(interlace).chain(stretch).map(|setting| &setting.bits);
        let fields = sizes.flat_map(|number| &number.0).chain(&self.format_field).chain(settings);
        fields
            .map(|bits| bits.register)
            .chain(margins.flat_map(|margins| margins.before.iter().chain(&margins.after).copied()))
            .chain(self.stretch.iter().map(|stretch| stretch.register))
            .any(|register| register == address)
    }
}
