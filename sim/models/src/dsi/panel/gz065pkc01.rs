//! What GZ065PKC01's registers do. Section 4.

use super::Chip;
use crate::dsi::link::{Frame, Matrix, RGB888, YCBCR422};
use crate::dsi::sheet::Functions;
use crate::glass::{Pattern, Placement};
use crate::{Picture, Rule};

const FORMAT: u16 = 0x0001;
const MOVEMENT: u16 = 0x0200;
const BRACKET: u16 = 0x3000;
const BRACKET_OPEN: u8 = 0x4B;
const BRACKET_CLOSED: u8 = 0x7B;
/// The outputs of points A and B, then their inputs.
const CONTRAST: [u16; 4] = [0x0600, 0x0601, 0x0602, 0x0603];
const TEST_PATTERN: u8 = 5;
/// On each side: table 1 has 2592x1472 pixels.
const SPARE_PX: i64 = 16;
/// What the note in section 4.5 gives for the same.
const MOVEMENT_SPARE_PX: i64 = 32;
/// Columns and rows for each count of the position registers, so that their defaults are the spare pixels.
const POSITION_STEP: (i64, i64) = (4, 2);
const MOVEMENT_STEP: (i64, i64) = (2, 4);
const FRAMES_PER_INTERVAL: u64 = 64;

impl Chip {
    pub(super) fn write_gz065pkc01(&mut self, address: u16, value: u8) {
        let open = self.register(BRACKET) == BRACKET_OPEN;
        if CONTRAST.contains(&address) && !open && self.needs(Rule::ContrastBracket, self.knows((None, BRACKET))) {
            self.violate(Rule::ContrastBracket, format!("{address:04X}H was written without 0x4B in 3000H"));
        }
        self.store((None, address), value);
        match address {
            BRACKET if open && value == BRACKET_CLOSED => {
                let points @ [.., a, b] = CONTRAST.map(|address| self.register(address));
                if a > b {
                    self.warn_register(None, CONTRAST[2], format!("contrast point A, at {a}, lies beyond B, at {b}"));
                }
                self.memory.contrast = Some(points);
            }
            MOVEMENT => (self.memory.moving_frames, self.memory.shaped_ps) = (0, self.now_ps),
            FORMAT | 0x0400..=0x0403 => self.memory.shaped_ps = self.now_ps,
            _ => {}
        }
    }

    pub(super) fn judge_open_contrast(&mut self) {
        if self.sheet.functions == Functions::Gz065pkc01 && self.register(BRACKET) == BRACKET_OPEN {
            self.violate(Rule::ContrastBracket, "3000H was never set back to 0x7B");
        }
    }

    pub(super) fn matrix(&self) -> Matrix {
        if self.register(FORMAT) & 0x10 == 0 { Matrix::BT601 } else { Matrix::BT709 }
    }

    /// The left and top margins, and the right and bottom ones, from the edges of the nominal glass.
    fn margins(&self) -> [(i64, i64); 2] {
        let margin = |address, step| i64::from(self.register(address)) * step - SPARE_PX;
        [0, 1].map(|side| (margin(0x0402 + side, POSITION_STEP.0), margin(0x0400 + side, POSITION_STEP.1)))
    }

    /// Steps of timed movement to the right and down.
    fn reach(&self) -> (i64, i64) {
        let value = self.register(MOVEMENT);
        let reach = |enable: u8| if value & enable == 0 { 0 } else { i64::from(value & 0x1F) };
        (reach(0x40), reach(0x20))
    }

    /// Down, right, up, left: a side in each interval, or with bit 7 a step.
    fn movement(&self) -> (i64, i64) {
        let interval = u16::from_le_bytes([self.register(0x0201), self.register(0x0202)]);
        let turns =
            self.memory.moving_frames.checked_div(u64::from(interval) * FRAMES_PER_INTERVAL).unwrap_or(0) as i64;
        let (right, down) = self.reach();
        let (x, y) = if self.register(MOVEMENT) & 0x80 == 0 {
            [(0, 0), (0, down), (right, down), (right, 0)][(turns % 4) as usize]
        } else {
            let step = turns.checked_rem(2 * (right + down)).unwrap_or(0);
            let side = |start: i64, length: i64| (step - start).clamp(0, length);
            (side(down, right) - side(2 * down + right, right), side(0, down) - side(down + right, down))
        };
        (x * MOVEMENT_STEP.0, y * MOVEMENT_STEP.1)
    }

    pub(super) fn judge_gz065pkc01(&mut self, frame: &Frame) {
        let (code, found) = (self.register(FORMAT) & 0x07, frame.data_type);
        if code == TEST_PATTERN {
            return;
        }
        if !matches!((code, found), (1, YCBCR422) | (3, RGB888)) {
            self.violate(
                Rule::PixelFormat,
                format!("the pixels are of type {found:02X}, but 0001H selects format {code}"),
            );
        }
        self.judge_size(frame.size());
        let ([before, after], reach, (size, glass)) = (self.margins(), self.reach(), (frame.size(), self.sheet.size));
        for (unit, register, before, after, size, glass, reach) in [
            ("columns", 0x0402, before.0, after.0, size.0, glass.0, reach.0 * MOVEMENT_STEP.0),
            ("rows", 0x0400, before.1, after.1, size.1, glass.1, reach.1 * MOVEMENT_STEP.1),
        ] {
            let overhang = before + i64::from(size) - i64::from(glass);
            if overhang + after != 0 {
                let detail = format!("margins of {before} and {after} around {size} {unit} do not make {glass}");
                self.warn_register(None, register, detail);
            }
            if reach > 0 && overhang + reach > MOVEMENT_SPARE_PX {
                let detail = format!("position and timed movement need {} spare {unit}, of 32", overhang + reach);
                self.violate(Rule::MovementRange, detail);
            }
        }
    }

    /// The contrast curve, then digital brightness.
    fn level(&self, level: u8) -> u8 {
        let level = i32::from(level);
        let curved = self.memory.contrast.map_or(level, |points| {
            let [out_a, out_b, a, b] = points.map(i32::from);
            let ((x0, y0), (x1, y1)) = match level {
                _ if level < a => ((0, 0), (a, out_a)),
                _ if level < b => ((a, out_a), (b, out_b)),
                _ => ((b, out_b), (255, 255)),
            };
            y0 + ((level - x0) * (y1 - y0)).div_euclid((x1 - x0).max(1))
        });
        (curved + (i32::from(self.register(0x0800)) - 128) * 4).clamp(0, 255) as u8
    }

    pub(super) fn gz065pkc01_glass(&self) -> Option<Picture> {
        let (format, glass, [before, after]) = (self.register(FORMAT), self.sheet.size, self.margins());
        let (source, corner) = if format & 0x07 == TEST_PATTERN {
            let pattern =
                Pattern::numbered(format >> 5, [0x0300, 0x0301, 0x0302].map(|address| self.register(address)));
            // A pattern fills the glass whatever the mode, so only a difference between the margins moves it.
            (pattern.draw(glass), ((before.0 - after.0) / 2, (before.1 - after.1) / 2))
        } else {
            (self.received()?, before)
        };
        let (moved, scan) = (self.movement(), self.register(0x0002));
        let (corner, size) = ((corner.0 + moved.0, corner.1 + moved.1), (source.width, source.height));
        let placement = Placement { glass, corner, size, flip: (scan & 1 != 0, scan & 2 != 0) };
        Some(placement.draw(&source, |level| self.level(level)))
    }
}
