//! The writes that follow 36h. GDOJ049FHP section 9.3.

use super::Chip;
use super::registers::Place;
use crate::{MS, Rule};

pub(super) const SCAN_DIRECTION: u16 = 0x3600;
const DOWNWARDS: [u8; 6] = [0x31, 0x42, 0x56, 0x12, 0x53, 0x64];
const UPWARDS: [u8; 6] = [0x12, 0x53, 0x64, 0x31, 0x42, 0x56];
/// A sequence that rests this long has been abandoned.
const ABANDONED_PS: u64 = 500 * MS;
const NO_EYE: &str = "RL_SEL is not in the capture, and the right eye's sequence was sent";

/// A sequence under way.
#[derive(Debug)]
pub(super) struct Flip {
    code: u8,
    /// `None` if a capture has not shown the value before.
    changed: Option<bool>,
    /// The writes still to come, the next one last.
    missing: Vec<(Place, u8)>,
    /// The same for the right eye, where a capture leaves the eye open.
    missing_if_right: Vec<(Place, u8)>,
    last_write_ps: u64,
}

/// Whether the sequences write to this register.
pub(super) fn names((page, address): Place) -> bool {
    matches!((page, address >> 8), (Some(3), 0xC1 | 0xC4) | (Some(6), 0xB0 | 0xB6))
}

/// The printed sequence as page, first register and values, with each 65h folded into the address after it.
fn sequence(code: u8, right_eye: bool) -> Vec<(u8, u16, &'static [u8])> {
    match (right_eye, code & 1 == 1) {
        (false, false) => {
            vec![(3, 0xC101, &[0x22]), (3, 0xC400, &DOWNWARDS), (6, 0xB600, &DOWNWARDS), (6, 0xB000, &[0x00, 0x54])]
        }
        (true, true) => vec![(3, 0xC406, &DOWNWARDS), (6, 0xB606, &DOWNWARDS), (6, 0xB000, &[0x00, 0x44])],
        _ => vec![(3, 0xC101, &[0xA2]), (3, 0xC400, &UPWARDS), (6, 0xB600, &UPWARDS), (6, 0xB000, &[0x00, 0x55])],
    }
}

impl Chip {
    /// A write, before it is stored.
    pub(super) fn follow_flip(&mut self, place: Place, value: u8) {
        let write = (place, value);
        let is_due = |flip: &Flip| flip.missing.contains(&write) || flip.missing_if_right.contains(&write);
        if names(place) && !self.memory.flip.as_ref().is_some_and(is_due) && self.knows((None, SCAN_DIRECTION)) {
            let (page, [command, index]) = (place.0.unwrap_or(0), place.1.to_be_bytes());
            let found = format!("0x{value:02X} was written to parameter {index} of {command:02X}h on page {page}");
            self.warn_register(place.0, place.1 & 0xFF00, format!("{found}, which no sequence after 36h asks for"));
        }
        if place == (None, SCAN_DIRECTION) {
            self.end_flip();
            let writes = |(page, first, values): (u8, u16, &'static [u8])| {
                (first..).zip(values).map(move |(address, &value)| ((Some(page), address), value))
            };
            let [missing, missing_if_right] = [self.options.address_pin_high, self.may_be_right_eye()].map(|right| {
                let mut missing: Vec<_> = sequence(value, right).into_iter().flat_map(writes).collect();
                missing.reverse();
                missing
            });
            let changed = self.knows(place).then(|| value != self.register(SCAN_DIRECTION));
            self.memory.flip =
                Some(Flip { code: value, changed, missing, missing_if_right, last_write_ps: self.now_ps });
        } else if let Some(flip) = &mut self.memory.flip {
            flip.last_write_ps = self.now_ps;
            for missing in [&mut flip.missing, &mut flip.missing_if_right] {
                missing.pop_if(|next| *next == write);
            }
        }
    }

    pub(super) fn notice_abandoned_flip(&mut self) {
        if self.memory.flip.as_ref().is_some_and(|flip| self.now_ps.saturating_sub(flip.last_write_ps) > ABANDONED_PS) {
            self.end_flip();
        }
    }

    /// The driver has gone on to something else.
    pub(super) fn end_flip(&mut self) {
        let Some(Flip { code, changed, missing, missing_if_right, .. }) = self.memory.flip.take() else { return };
        let Some(&((Some(page), address), value)) = missing.last() else { return };
        if missing_if_right.is_empty() {
            return self.report.scope.doubt(false, &[Rule::FlipSequence], NO_EYE);
        }
        let ([command, index], eye) =
            (address.to_be_bytes(), if self.options.address_pin_high { "right" } else { "left" });
        let lack = format!("0x{value:02X} for parameter {index} of {command:02X}h on page {page}");
        let detail = format!("the {eye} eye's sequence after 36h 0x{code:02X} lacks {lack}");
        if self.needs(Rule::FlipSequence, changed.is_some()) && changed == Some(true) {
            self.violate(Rule::FlipSequence, detail);
        } else {
            self.warn_register(None, SCAN_DIRECTION, detail);
        }
    }
}
