//! Which rules a capture has shown enough registers for.

use super::Judge;
use crate::Rule::{self, *};
use crate::datasheet::Number;
use crate::sight::UNKNOWN_REGISTERS;

/// What [`Judge::settings`] judges.
pub(crate) const SETTING_RULES: &[Rule] = &[PwmLimit, MovementRange];
/// What [`Judge::frame`] judges.
pub(crate) const FRAME_RULES: &[Rule] = &[
    LuminanceFloor,
    ModeRegisters,
    Window,
    PictureSize,
    ValidSize,
    TotalSize,
    HorizontalBlanking,
    VerticalBlanking,
    Hsync,
    UnevenLines,
    RefreshRate,
    UnusedDataHigh,
    Bt656Protection,
    Bt656ReservedWord,
    Bt656Structure,
];

impl Judge<'_> {
    pub(super) fn can_judge(&self, rule: Rule) -> bool {
        let (registers, sheet) = (self.registers, &self.registers.sheet);
        let knows = |number: &Number| registers.knows(number.0.iter().map(|bits| bits.register));
        let knows_pwm = || {
            registers.knows(sheet.pwm.as_ref().map(|pwm| pwm.register))
                && sheet.size_registers.as_ref().is_none_or(|sizes| knows(&sizes.v_total))
        };
        let knows_sizes = || {
            let stretch = sheet.stretch.iter().flat_map(|stretch| &stretch.on).map(|setting| setting.bits.register);
            let mut sizes = sheet.size_registers.iter().flat_map(|s| [&s.h_total, &s.h_valid, &s.v_total, &s.v_valid]);
            sizes.all(knows) && (registers.sizes() != registers.native_sizes() || registers.knows(stretch))
        };
        match rule {
            _ if !self.report.scope.is_capture() => true,
            HorizontalBlanking | VerticalBlanking | Hsync | UnevenLines | RefreshRate => true,
            // A dark panel may be set up in any order.
            _ if !registers.knows([sheet.light.register]) => false,
            PwmLimit => knows_pwm(),
            MovementRange => {
                let shift = sheet.shift.iter().flat_map(|shift| [shift.registers.0, shift.registers.1]);
                registers.knows(sheet.movement.as_ref().map(|movement| movement.register))
                    && (registers.movement_reach() == (0, 0) || registers.knows(shift))
            }
            _ if !registers.knows_format() => false,
            LuminanceFloor => knows_pwm(),
            ValidSize | TotalSize => knows_sizes(),
            ModeRegisters | Window => registers.knows((0..=0xFF).filter(|&address| sheet.shapes_video(address))),
            _ => true,
        }
    }

    /// These rules are about to be judged.
    pub(super) fn witness(&mut self, rules: &[Rule]) {
        for &rule in rules {
            if self.can_judge(rule) {
                self.report.scope.witness(&[rule]);
            } else {
                self.report.scope.miss(rule, UNKNOWN_REGISTERS);
            }
        }
    }
}
