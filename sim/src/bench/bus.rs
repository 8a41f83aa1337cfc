//! The two open-drain lines of I2C, and what can go wrong on them.

use std::time::Duration;

use eyebox_hdl::ControlOutputs;

use crate::time::picoseconds;

/// The last of a byte's nine clocks.
pub(crate) const ACKNOWLEDGE: u8 = 8;

/// Disturbances on the I2C bus. The default is a sound bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BusFaults {
    /// Nothing answers. The model still watches the pins, and judges them.
    pub no_panel: bool,
    /// SCL is held low.
    pub scl_grounded: bool,
    /// SDA is held low.
    pub sda_grounded: bool,
    /// A target holds SCL low for this long after each fall.
    pub stretch: Duration,
    /// A target that was cut off in mid-byte holds SDA low until SCL has fallen this many more times.
    pub sda_stuck_clocks: u32,
}

/// Where the traffic has come to. A clock begins as SCL falls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position {
    /// Whole bytes so far, addresses and reads included.
    pub byte: u32,
    /// The same since the last STOP.
    pub place: u32,
    /// The clock of that byte, from 0. `None` until the first after a START or a STOP.
    pub bit: Option<u8>,
    /// The target sends this byte.
    pub is_read: bool,
}

/// The lines, which the board pulls up.
#[derive(Debug)]
pub(crate) struct Bus {
    pub faults: BusFaults,
    pub scl: bool,
    pub sda: bool,
    /// The core's input has the opposite of the line's level.
    pub scl_misread: bool,
    pub sda_misread: bool,
    pub stretch_until_ps: u64,
    /// The panel's pull is lost until the next START or STOP.
    pub panel_muted: bool,
    pub position: Position,
    at_address: bool,
    asks_to_read: bool,
}

impl Bus {
    pub fn idle() -> Self {
        Self {
            faults: BusFaults::default(),
            scl: true,
            sda: true,
            scl_misread: false,
            sda_misread: false,
            stretch_until_ps: 0,
            panel_muted: false,
            position: Position::default(),
            at_address: false,
            asks_to_read: false,
        }
    }

    /// Takes the lines to their levels for this control cycle. `panel_pulls` is the panel's answer to the last one.
    #[inline]
    pub fn settle(&mut self, now_ps: u64, core: &ControlOutputs, panel_pulls: bool) {
        let faults = &self.faults;
        let answer = panel_pulls && !self.panel_muted && !faults.no_panel;
        let scl = !(core.scl_low || faults.scl_grounded || now_ps < self.stretch_until_ps);
        let sda = !(core.sda_low || answer || faults.sda_grounded || faults.sda_stuck_clocks > 0);
        match (self.scl, scl) {
            (true, false) => self.scl_fell(now_ps),
            (true, true) if sda != self.sda => {
                let place = if sda { 0 } else { self.position.place };
                self.position = Position { place, bit: None, is_read: false, ..self.position };
                (self.panel_muted, self.at_address, self.asks_to_read) = (false, !sda, false);
            }
            _ => {}
        }
        (self.scl, self.sda) = (scl, sda);
    }

    fn scl_fell(&mut self, now_ps: u64) {
        self.stretch_until_ps = now_ps.saturating_add(picoseconds(self.faults.stretch));
        self.faults.sda_stuck_clocks = self.faults.sda_stuck_clocks.saturating_sub(1);
        let position = &mut self.position;
        position.bit = match position.bit {
            Some(ACKNOWLEDGE) => {
                (position.byte, position.place) = (position.byte.wrapping_add(1), position.place.wrapping_add(1));
                (position.is_read, self.at_address) = (self.asks_to_read && !self.sda, false);
                Some(0)
            }
            Some(bit) => {
                self.asks_to_read = if self.at_address { self.sda } else { self.asks_to_read };
                Some(bit + 1)
            }
            None => Some(0),
        };
    }
}
