//! The commands that open with constant bytes, C4h and F0h. GDOJ049FHP sections 9.1.3 and 9.1.4.

use super::Chip;
use super::registers::Place;

/// Whether a keyed command has another parameter after this one.
fn goes_on(place: Place) -> bool {
    matches!(place, (None, 0xC400..=0xC402 | 0xF000))
}

impl Chip {
    /// Whether a write here gets past its command's key.
    pub(super) fn is_unlocked(&self, place: Place) -> bool {
        match place {
            // The first byte is A5h in the table of bits and AAh in the table of defaults.
            (None, 0xC402 | 0xC403) => matches!((self.register(0xC400), self.register(0xC401)), (0xAA | 0xA5, 0x55)),
            (None, 0xF001) => self.register(0xF000) == 0xAA,
            _ => true,
        }
    }

    /// A write, or with `None` anything else that ends a command. Over I2C each parameter is a transfer of its own.
    pub(super) fn follow_keyed(&mut self, place: Option<Place>) {
        let last = std::mem::replace(&mut self.memory.last_write, place);
        let before = place.map(|(page, address)| (page, address.wrapping_sub(1)));
        // A capture may begin inside a command.
        if last == before || last.is_none() && self.memory.unknown.registers {
            return;
        }
        if let Some((_, address)) = [last, before].into_iter().flatten().find(|&place| goes_on(place)) {
            let detail = format!("{:02X}h did not come whole, with its key and in order", address >> 8);
            self.warn_misuse(address & 0xFF00, "whole", detail);
        }
    }
}
