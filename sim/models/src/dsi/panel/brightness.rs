//! GDOJ049FHP's 51h and 53h. Section 7.2.5 shows the first as an example; their meaning is standard DCS's.

use super::Chip;
use crate::dsi::sheet::Functions;

const BRIGHTNESS: [u16; 2] = [0x5100, 0x5101];
/// The example's `0xFF 0x01`, low byte first.
const FULL: u16 = 0x01FF;
const CONTROL: u16 = 0x5300;
const BCTRL: u8 = 0x20;
/// BCTRL, dimming and backlight.
const CONTROL_BITS: u8 = 0x2C;

impl Chip {
    /// Against full drive, while lit. No default is given, so what has not been written dims nothing.
    pub(super) fn brightness(&self) -> Option<f64> {
        let written = |address, default| self.memory.values.get(&(None, address)).copied().unwrap_or(default);
        let [low, high] = FULL.to_le_bytes();
        let level = u16::from_le_bytes([written(BRIGHTNESS[0], low), written(BRIGHTNESS[1], high)]);
        let level = if written(CONTROL, BCTRL) & BCTRL == 0 { 0 } else { level.min(FULL) };
        (self.sheet.functions == Functions::Gdoj049fhp).then(|| f64::from(level) / f64::from(FULL))
    }

    pub(super) fn judge_brightness(&mut self, address: u16, value: u8) {
        if address == BRIGHTNESS[1] && value > FULL.to_le_bytes()[1] {
            self.warn_misuse(address, "bits", format!("51h's second parameter is 0x{value:02X}; the example has 0x01"));
        } else if address == CONTROL && value & !CONTROL_BITS != 0 {
            self.warn_misuse(address, "bits", format!("53h is 0x{value:02X}; standard DCS has only the bits 0x2C"));
        }
    }
}
