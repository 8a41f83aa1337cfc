//! What GDOJ049FHP's registers do. Section 9.

use super::Chip;
use super::flip::SCAN_DIRECTION;
use super::registers::Place;
use crate::dsi::link::Frame;
use crate::dsi::sheet::Functions;
use crate::glass::{BLACK, Pattern, Placement, WHITE};
use crate::{Picture, Rule, SECOND};

/// 1944x1104 against 1920x1080.
const SPARE_PX: i64 = 24;
/// The free-running rate is not given, so BIST takes the only rate that the datasheet names.
const BIST_FRAME_PS: u64 = SECOND / 25;
const PARAMETER_OFFSET: u16 = 0x6500;

/// 65h, which moves the parameters of the next command.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offset {
    by: u8,
    /// That command, once it has begun.
    command: Option<u8>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bist {
    since_ps: u64,
    frames: u64,
}

impl Chip {
    /// Commands below B0h, and F0h, work on every page.
    fn is_paged(&self, address: u16) -> bool {
        self.sheet.functions == Functions::Gdoj049fhp && address >= 0xB000 && address >> 8 != 0xF0
    }

    pub(super) fn knows_page_of(&self, address: u16) -> bool {
        !self.is_paged(address) || self.knows((None, 0xF001))
    }

    /// Page 0 shares the registers that section 9 describes.
    pub(super) fn page_of(&self, address: u16) -> Option<u8> {
        if !self.is_paged(address) {
            return None;
        }
        let select = self.register(0xF001);
        let shared = select & 0x0F == 0 && self.sheet.register(address).is_some();
        (select & 0x10 != 0 && !shared).then_some(select & 0x0F)
    }

    /// A DCS packet is over.
    pub(super) fn end_command(&mut self, command: u8) {
        self.memory.offset.take_if(|offset| offset.command == Some(command));
    }

    pub(super) fn write_gdoj049fhp(&mut self, address: u16, value: u8) {
        let [command, index] = address.to_be_bytes();
        self.memory.offset.take_if(|offset| *offset.command.get_or_insert(command) != command);
        let address =
            u16::from_be_bytes([command, index.wrapping_add(self.memory.offset.map_or(0, |offset| offset.by))]);
        let place = (self.page_of(address), address);
        if !self.needs(Rule::ReservedCode, self.knows_page_of(address)) {
            self.needs(Rule::SleepOnly, command != 0xC4);
            return;
        }
        let is_awake = matches!(place, (None, 0x8001..=0x8005 | 0xC400..=0xC403)) && self.is_awake_for(place);
        self.follow_flip(place, value);
        self.follow_keyed(Some(place));
        self.judge_brightness(address, value);
        match address {
            PARAMETER_OFFSET => self.memory.offset = Some(Offset { by: value, command: None }),
            0x8001..=0x8005 if is_awake && value != self.register(address) => {
                return self
                    .violate(Rule::SleepOnly, "the resolution (80h) was changed after sleep out, and stays as it was");
            }
            _ if !self.is_unlocked(place) => return,
            _ => {}
        }
        self.store(place, value);
        match (place.0, command) {
            (None, 0x2A | 0x2B | 0x69 | 0x80 | 0xB4) => self.memory.shaped_ps = self.now_ps,
            (None, 0xC4) => self.follow_bist(address, is_awake),
            _ => {}
        }
    }

    /// Whether a change of this register is known to come after sleep out.
    fn is_awake_for(&mut self, place: Place) -> bool {
        let (awake, knows_sleep) = (self.memory.awake, !self.memory.unknown.sleep);
        self.needs(Rule::SleepOnly, knows_sleep && (!awake || self.knows(place))) && awake
    }

    fn follow_bist(&mut self, address: u16, is_awake: bool) {
        let (on_1, on_2) = (self.register(0xC402) & 0x01 != 0, self.register(0xC403) & 0x80 != 0);
        if address == 0xC403 && on_1 != on_2 && self.knows((None, 0xC402)) {
            self.warn_misuse(address, "half", "BION1 and BION2 differ, which neither starts BIST nor ends it");
        }
        if !(on_1 && on_2) {
            self.memory.bist = None;
        } else if self.memory.bist.is_none() {
            if is_awake {
                self.report.violate_in(self.now_ps, Rule::SleepOnly, Some("9.1.3"), "BIST was started after sleep out");
            }
            self.memory.bist = Some(Bist { since_ps: self.now_ps, frames: 0 });
        }
    }

    pub(super) fn count_bist_frames(&mut self) {
        if let Some(bist) = &mut self.memory.bist {
            let frames = (self.now_ps.saturating_sub(bist.since_ps) / BIST_FRAME_PS).max(bist.frames);
            self.lit_frames += frames - std::mem::replace(&mut bist.frames, frames);
        }
    }

    /// One of 80h's sizes: its low byte's register, and its ninth bit's place in 8005H.
    fn resolution(&self, low: u16, ninth: u8) -> u32 {
        4 * (u32::from(self.register(0x8005) >> ninth & 1) << 8 | u32::from(self.register(low)))
    }

    fn display_size(&self) -> (u32, u32) {
        (self.resolution(0x8002, 5), self.resolution(0x8003, 0))
    }

    /// A numerator and a denominator.
    fn scale(&self) -> (u32, u32) {
        [(1, 1), (4, 3), (3, 2), (2, 1)][usize::from(self.register(0x6900) & 3)]
    }

    /// The start position, and the shift to the right or down, in steps of 1.5 columns or of 2 rows.
    fn steps(&self, start: u16, shift: u16) -> (i64, i64) {
        let (start, shift) =
            (u16::from_be_bytes([self.register(start), self.register(start + 1)]), self.register(shift));
        (start.into(), i64::from(shift & 0x1F) * if shift & 0x80 == 0 { -1 } else { 1 })
    }

    pub(super) fn judge_gdoj049fhp(&mut self, frame: &Frame) {
        let (display, input, (width, height)) = (self.display_size(), self.resolution(0x8001, 4), frame.size());
        self.judge_size(display);
        let (up, down) = self.scale();
        if width != input || (width * up, height * up) != (display.0 * down, display.1 * down) {
            let set = format!("an input {input} wide, scaled by {up}/{down} to {}x{}", display.0, display.1);
            self.violate(Rule::ValidSize, format!("the picture is {width}x{height}; 80h and 69h describe {set}"));
        }
        let (x, y) = (self.steps(0x2A00, 0xB400), self.steps(0x2B00, 0xB401));
        // Section 9.2.3 adds the shift whichever way it goes.
        let ends =
            [1.5 * (x.0 + x.1) as f64 + f64::from(display.0), (2 * (y.0 + y.1.abs())) as f64 + f64::from(display.1)];
        for (unit, end, glass) in [("column", ends[0], self.sheet.size.0), ("row", ends[1], self.sheet.size.1)] {
            let last = i64::from(glass) + SPARE_PX;
            if end > last as f64 {
                self.violate(Rule::Window, format!("start, size and shift reach {unit} {end}; the last is {last}"));
            }
        }
    }

    pub(super) fn gdoj049fhp_glass(&self) -> Option<Picture> {
        if let Some(bist) = self.memory.bist {
            return Some(self.bist_pattern(bist.frames));
        }
        let (source, glass, (up, down)) = (self.received()?, self.sheet.size, self.scale());
        let size = (source.width * up / down, source.height * up / down);
        let (scan, eye) =
            (self.register(SCAN_DIRECTION), self.register(0xB800 + u16::from(self.options.address_pin_high)));
        let flip = ((scan ^ eye) & 0x02 != 0, (scan ^ eye >> 2) & 0x01 != 0);
        let (x, y) = (self.steps(0x2A00, 0xB400), self.steps(0x2B00, 0xB401));
        let swapped = |start: i64, bit: u8, glass: u32, size: u32| {
            if eye & bit == 0 { start } else { i64::from(glass) - i64::from(size) - start }
        };
        let corner =
            (swapped((x.0 + x.1) * 3 / 2, 0x10, glass.0, size.0), swapped((y.0 + y.1) * 2, 0x20, glass.1, size.1));
        // Standard DCS's idle mode has eight colours, from each level's top bit.
        let idle = self.memory.idle == Some(true);
        Some(
            Placement { glass, corner, size, flip }
                .draw(&source, |level| if idle { 255 * (level >> 7) } else { level }),
        )
    }

    fn bist_pattern(&self, frames: u64) -> Picture {
        let [cycle, low, grey, red, green, blue] = std::array::from_fn(|index| self.register(0xC500 + index as u16));
        let chosen: Vec<_> = (0..9).filter(|bit| u16::from_be_bytes([cycle, low]) >> bit & 1 == 1).collect();
        let turn = (frames >> (8 + (cycle >> 4 & 3))) as usize;
        let (width, height) = self.sheet.size;
        let pattern = match turn.checked_rem(chosen.len()).map(|turn| chosen[turn]) {
            Some(0) => Pattern::Flat([grey, 0, 0]),
            Some(1) => Pattern::Flat([0, grey, 0]),
            Some(2) => Pattern::Flat([0, 0, grey]),
            Some(4) => Pattern::Flat([red, green, blue]),
            Some(5) => return Picture::from_fn(width, height, |_, y| [(y * 256 / height) as u8; 3]),
            Some(6) => Pattern::Ramp,
            Some(7) => Pattern::Bars,
            Some(8) => {
                let border = |x, y| x == 0 || y == 0 || x + 1 == width || y + 1 == height;
                let middle = |x, y| x * 3 / width == 1 && y * 3 / height == 1;
                return Picture::from_fn(
                    width,
                    height,
                    |x, y| if border(x, y) || middle(x, y) { WHITE } else { BLACK },
                );
            }
            _ => Pattern::Flat(BLACK),
        };
        pattern.draw(self.sheet.size)
    }
}
