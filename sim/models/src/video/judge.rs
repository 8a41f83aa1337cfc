//! Judges a frame against the datasheet's limits and the registers.

use std::ops::RangeInclusive;

use super::{FRAME_RULES, Frame, MeasuredTiming, SETTING_RULES, dmt};
use crate::Rule;
use crate::datasheet::{Bits, Format, PaddedField, Setting};
use crate::registers::{Registers, Sizes};
use crate::report::Report;

/// VESA's tolerance on a pixel clock.
pub(crate) const CLOCK_TOLERANCE: f64 = 0.005;

/// The checks that apply while the panel is lit, and as it lights.
pub(crate) struct Judge<'a> {
    pub time_ps: u64,
    pub registers: &'a Registers,
    pub report: &'a mut Report,
}

impl<'a> Judge<'a> {
    fn violate(&mut self, rule: Rule, detail: impl ToString) {
        if self.can_judge(rule) {
            self.report.violate(self.time_ps, rule, detail);
        }
    }

    /// The rules that need no video.
    pub fn settings(&mut self) {
        self.witness(SETTING_RULES);
        let registers = self.registers;
        if let Some(pwm) = &registers.sheet.pwm {
            let (value, rows) = (u32::from(registers.get(pwm.register)), registers.sizes().total.1);
            if value * pwm.limit_factor > rows {
                let most = rows / pwm.limit_factor;
                self.violate(Rule::PwmLimit, format!("the PWM value is {value}; a V_Total of {rows} allows {most}"));
            } else if 4 * value > rows && registers.format() != Format::Bt656 && self.can_judge(Rule::PwmLimit) {
                let detail = format!("a PWM value of {value} asks for more than full duty at a V_Total of {rows}");
                self.report.warn(self.time_ps, pwm.register, detail);
            }
        }
        if let Some(movement) = &registers.sheet.movement {
            let (shift, reach, spare) = (registers.shift(), registers.movement_reach(), i64::from(movement.spare));
            let furthest = (shift.0 + reach.0).max(shift.1 + reach.1);
            if reach != (0, 0) && furthest > spare {
                let detail = format!("shift and timed movement reach {furthest} pixels; only {spare} are spare");
                self.violate(Rule::MovementRange, detail);
            }
        }
    }

    /// The rules on the frame's period apply only once the next frame has begun.
    pub fn frame(&mut self, frame: &Frame) {
        if frame.end.is_some() {
            self.witness(FRAME_RULES);
        }
        for &(rule, detail) in &frame.faults {
            self.violate(rule, detail);
        }
        let stray = frame.data_seen & frame.format.unused_lines();
        if stray != 0 {
            let detail = format!("DATA{} went high, but the format does not use it", stray.trailing_zeros());
            self.violate(Rule::UnusedDataHigh, detail);
        }
        self.picture_size(frame);
        self.interlace(frame);
        if !self.is_stretching_by_table_alone(frame) {
            self.valid_size(frame);
            self.total_size(frame);
            self.narrow_settings(frame);
        }
        if self.registers.is_stretching() {
            self.stretch(frame);
        } else {
            self.window(frame);
        }
        if let Some(timing) = frame.timing() {
            self.blanking(&timing);
            self.refresh(&timing);
        }
    }

    /// The vendor's table for stretching progressive video leaves the size registers at their defaults.
    fn is_stretching_by_table_alone(&self, frame: &Frame) -> bool {
        let registers = self.registers;
        registers.is_stretching() && frame.fields() == 1 && registers.sizes() == registers.native_sizes()
    }

    fn padded_field(&self, frame: &Frame) -> Option<&'a PaddedField> {
        self.registers.sheet.interlace.as_ref()?.padded.as_ref().filter(|_| frame.fields() == 2)
    }

    fn picture_size(&mut self, frame: &Frame) {
        let (width, height) = frame.size();
        let most = self.registers.sheet.size;
        let least = if frame.fields() == 2 { (1, 1) } else { self.registers.sheet.min_size };
        if !(least.0..=most.0).contains(&width) || !(least.1..=most.1).contains(&height) {
            let limits = format!("{}x{} to {}x{}", least.0, least.1, most.0, most.1);
            self.violate(Rule::PictureSize, format!("the picture is {width}x{height}; the panel takes {limits}"));
        }
    }

    fn valid_size(&mut self, frame: &Frame) {
        if self.registers.sheet.size_registers.is_none() {
            return;
        }
        let Sizes { valid: (columns, rows), total } = self.registers.sizes();
        let padded = self.padded_field(frame).map(|padded| padded.size);
        let columns_match = columns * frame.format.clocks_per_pixel() == frame.line_words;
        let rows_match = frame.lines[..frame.fields() as usize].contains(&rows);
        if !(columns_match || padded.is_some_and(|size| size.0 == columns))
            || !(rows_match || padded.is_some_and(|size| size.1 == rows))
        {
            let found = format!("{} lines of {} pixels", frame.lines[0], frame.size().0);
            self.violate(Rule::ValidSize, format!("the video has {found}; V_Valid is {rows} and H_Valid {columns}"));
        } else if padded.is_some() && rows > total.1 {
            self.violate(Rule::ValidSize, format!("V_Valid is {rows}, which is more than the V_Total of {}", total.1));
        }
    }

    fn total_size(&mut self, frame: &Frame) {
        if self.registers.sheet.size_registers.is_none() {
            return;
        }
        let (columns, rows) = self.registers.sizes().total;
        let expected = u64::from(columns) * u64::from(frame.format.clocks_per_pixel());
        if let Some(clocks) = frame.line_clocks().filter(|&clocks| clocks != expected) {
            let detail = format!("a line takes {clocks} PCLK cycles; an H_Total of {columns} means {expected}");
            self.violate(Rule::TotalSize, detail);
        }
        if let Some(lines) = frame.total_lines().map(|lines| lines / frame.fields()).filter(|&lines| lines != rows) {
            self.violate(Rule::TotalSize, format!("the video has {lines} lines in all; V_Total is {rows}"));
        }
    }

    fn require(&mut self, settings: &[Setting], mode: &str) {
        for Setting { bits, value } in settings.iter().filter(|setting| !self.registers.holds(setting)) {
            let (address, found) = (bits.register, self.registers.get(bits.register));
            let wanted = found & !bits.mask | value.wrapping_shl(bits.mask.trailing_zeros());
            self.violate(Rule::ModeRegisters, format!("{address:02X}H is 0x{found:02X}; {mode} needs 0x{wanted:02X}"));
        }
    }

    fn require_defaults(&mut self, settings: &[Setting], mode: &str) {
        for setting in settings.iter().filter(|setting| !self.registers.is_default(setting.bits)) {
            let (address, found) = (setting.bits.register, self.registers.get(setting.bits.register));
            self.violate(Rule::ModeRegisters, format!("{address:02X}H is 0x{found:02X}; {mode} needs its default"));
        }
    }

    fn narrow_settings(&mut self, frame: &Frame) {
        let sheet = &self.registers.sheet;
        if frame.size().0 < sheet.size.0 {
            self.require(&sheet.narrow_settings, "a picture narrower than the glass");
        } else if frame.size() == sheet.size {
            self.require_defaults(&sheet.narrow_settings, "a full-size picture");
        }
    }

    fn interlace(&mut self, frame: &Frame) {
        let Some(interlace) = &self.registers.sheet.interlace else { return };
        if frame.fields() == 2 {
            self.require(&interlace.settings, "BT.656");
        } else if self.registers.interlace_selected() {
            self.violate(Rule::ModeRegisters, "interlaced scanning is selected, but the format is not the 8-bit one");
        } else {
            self.doubt_changed(&interlace.settings);
        }
        if let Some(padded) = self.padded_field(frame).filter(|padded| padded.size == self.registers.sizes().valid) {
            self.require(&padded.settings, "BT.656");
        }
    }

    /// The sync mode bits are among these, so this shows a flip that was written without reading them first.
    fn doubt_changed(&mut self, bt656_settings: &[Setting]) {
        for Setting { bits, .. } in bt656_settings.iter().filter(|setting| !self.registers.is_default(setting.bits)) {
            let (address, mask) = (bits.register, bits.mask);
            let detail =
                format!("bits 0x{mask:02X} of {address:02X}H were changed, which is documented only for BT.656");
            self.report.warn(self.time_ps, address, detail);
        }
    }

    fn stretch(&mut self, frame: &Frame) {
        let Some(stretch) = &self.registers.sheet.stretch else { return };
        let (address, code, (width, height)) = (stretch.register, self.registers.get(stretch.register), frame.size());
        if !stretch.sizes.contains(&(code, (width, height))) {
            let detail = format!("{address:02X}H is 0x{code:02X}, which is not the code to stretch {width}x{height}");
            self.violate(Rule::ModeRegisters, detail);
        }
        // The vendor's table for stretching BT.656 repeats the one for centring it, less exactly these.
        let axes = self.registers.sheet.window.iter().flat_map(|window| [&window.rows, &window.columns]);
        let margins = axes.flat_map(|margins| margins.before.iter().chain(&margins.after));
        for &address in margins.filter(|&&address| !self.registers.is_default(Bits::byte(address))) {
            let detail = format!("{address:02X}H sets a margin, which is not documented for a stretched picture");
            self.report.warn(self.time_ps, address, detail);
        }
    }

    fn window(&mut self, frame: &Frame) {
        let registers = self.registers;
        let Some(window) = &registers.sheet.window else { return };
        let valid = registers.sizes().valid;
        let sized = registers.sheet.size_registers.is_some();
        let (width, height) = if sized { (valid.0, valid.1 * frame.fields()) } else { frame.size() };
        let glass = registers.sheet.size;
        for (unit, margins, picture, glass) in
            [("columns", &window.columns, width, glass.0), ("rows", &window.rows, height, glass.1)]
        {
            let (before, after) = registers.margins(margins);
            if before + i64::from(picture) + after != i64::from(glass) {
                let detail = format!("margins of {before} and {after} around {picture} {unit} do not make {glass}");
                self.violate(Rule::Window, detail);
            }
        }
    }

    fn within(&mut self, rule: Rule, what: &str, found: u32, unit: &str, limits: &RangeInclusive<u32>) {
        if !limits.contains(&found) {
            let (least, most) = (limits.start(), limits.end());
            self.violate(rule, format!("the {what} is {found} {unit}; outside VESA DMT it must be {least} to {most}"));
        }
    }

    /// For a VESA mode. A format that a capture has not shown may be the 8-bit one.
    fn nominal_refresh_hz(&self, timing: &MeasuredTiming) -> Option<f64> {
        let serial = Some(MeasuredTiming { clocks_per_pixel: 2, ..*timing }).filter(|_| !self.registers.knows_format());
        dmt::nominal_refresh_hz(timing).or_else(|| dmt::nominal_refresh_hz(&serial?))
    }

    fn blanking(&mut self, timing: &MeasuredTiming) {
        if timing.interlaced || self.nominal_refresh_hz(timing).is_some() {
            return;
        }
        let limits = &self.registers.sheet.timing;
        self.within(Rule::HorizontalBlanking, "front porch", timing.h_front, "PCLK cycles", &limits.h_front);
        self.within(Rule::HorizontalBlanking, "sync width", timing.h_sync, "PCLK cycles", &limits.h_sync);
        self.within(Rule::HorizontalBlanking, "back porch", timing.h_back, "PCLK cycles", &limits.h_back);
        let blank = timing.v_total.saturating_sub(timing.v_active);
        self.within(Rule::VerticalBlanking, "vertical blanking", blank, "lines", &limits.v_blank);
    }

    fn refresh(&mut self, timing: &MeasuredTiming) {
        let (sheet, found) = (&self.registers.sheet, timing.refresh_hz);
        let (least, most) = (*sheet.timing.refresh_hz.start(), *sheet.timing.refresh_hz.end());
        // DMT's 1024x768 at "75 Hz" is a little faster than its name.
        let top = self.nominal_refresh_hz(timing).filter(|nominal| nominal.round() == most).unwrap_or(most);
        if found < least * (1.0 - CLOCK_TOLERANCE) || found > top * (1.0 + CLOCK_TOLERANCE) {
            let detail = format!("the refresh rate is {found:.2} Hz; the panel takes {least} to {most} Hz");
            self.violate(Rule::RefreshRate, detail);
        }
        let mut floors = sheet.pwm.iter().flat_map(|pwm| &pwm.floors);
        let floor = floors.find(|(from_hz, _)| found >= from_hz * (1.0 - CLOCK_TOLERANCE));
        if let (Some(&(_, floor)), Some(luminance)) = (floor, self.registers.luminance())
            && luminance < floor
        {
            let detail = format!("the luminance is {luminance:.1} cd/m²; at {found:.0} Hz it must be {floor} or more");
            self.violate(Rule::LuminanceFloor, detail);
        }
    }
}
