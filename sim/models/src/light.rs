//! White's light against full drive. "Brightness Adjustment" and "Brightness-Temperature Compensation" in each datasheet.

use crate::datasheet::{Compensation, Format, Luminance};
use crate::registers::Registers;

const REFERENCE_C: f64 = 25.0;
/// The datasheets say only that the light rises with temperature.
const GAIN_PER_C: f64 = 1.01;

/// While lit, at this temperature.
pub(crate) fn relative(registers: &Registers, celsius: f64) -> Option<f64> {
    Some(duty(registers)? * GAIN_PER_C.powf(uncompensated_c(registers, celsius)))
}

fn duty(registers: &Registers) -> Option<f64> {
    let sheet = &registers.sheet;
    let Some(pwm) = sheet.pwm.as_ref().filter(|pwm| pwm.holds_interlaced || registers.format() != Format::Bt656) else {
        let dimming = sheet.dimming?;
        return Some((f64::from(registers.get(dimming.register)) / f64::from(dimming.full)).min(1.0));
    };
    let pulse = (4.0 * f64::from(registers.get(pwm.register)) / f64::from(registers.sizes().total.1.max(1))).min(1.0);
    Some(match pwm.luminance {
        Luminance::Rising(_) => pulse,
        Luminance::Falling(_) => 1.0 - pulse,
    })
}

fn uncompensated_c(registers: &Registers, celsius: f64) -> f64 {
    match registers.sheet.compensation {
        Some(Compensation::Automatic(on)) if !registers.holds(&on) => celsius - REFERENCE_C,
        Some(Compensation::ByHost { register, step_c }) => {
            let counts = f64::from(registers.get(register)) - f64::from(registers.reset_value(register));
            celsius - REFERENCE_C - counts * step_c
        }
        _ => 0.0,
    }
}
