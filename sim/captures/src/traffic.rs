//! What the first reading learns of the bus: who is addressed, and from when to when it can be decoded.

use std::ops::Range;

use crate::pins::{BUS, SCL, SDA};

/// A set of 7-bit addresses.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Addresses(u128);

impl Addresses {
    pub fn has(self, address: u8) -> bool {
        self.0.checked_shr(address.into()).is_some_and(|rest| rest & 1 == 1)
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..128).filter(move |&address| self.has(address))
    }
}

#[derive(Default)]
pub(crate) struct Traffic {
    pub called: Addresses,
    pub answered: Addresses,
    /// Rises of SCL before the first START.
    pub early_clocks: u64,
    pub shortest_pulse_ps: Option<u64>,
    /// The addresses that the panel may have.
    panels: Vec<u8>,
    first_start_ps: Option<u64>,
    /// The first sample, if it may be the START on which an analyser triggered.
    trigger_ps: Option<u64>,
    /// The START of a transfer that has had no STOP, and whether SCL has risen since.
    open: Option<(u64, bool)>,
    high: Option<u64>,
    scl_edge_ps: Option<u64>,
    /// The address byte and its acknowledge so far, behind a leading 1.
    header: Option<u16>,
}

impl Traffic {
    pub fn new(panels: Vec<u8>) -> Self {
        Self { panels, ..Self::default() }
    }

    #[inline]
    pub fn add(&mut self, time_ps: u64, high: u64) {
        let Some(before) = self.high.replace(high) else {
            if high & BUS == SCL {
                (self.trigger_ps, self.header) = (Some(time_ps), Some(1));
            }
            return;
        };
        let changed = before ^ high;
        if changed & SCL != 0 {
            if let Some(pulse_ps) = self.scl_edge_ps.replace(time_ps).map(|since_ps| time_ps - since_ps) {
                self.shortest_pulse_ps = Some(pulse_ps.min(self.shortest_pulse_ps.unwrap_or(u64::MAX)));
            }
            if high & SCL != 0 {
                self.clock_in(high & SDA != 0);
            }
        } else if changed & SDA != 0 && high & SCL != 0 {
            let is_start = high & SDA == 0;
            (self.header, self.trigger_ps) = (is_start.then_some(1), None);
            self.open = is_start.then(|| self.open.unwrap_or((time_ps, false)));
            self.first_start_ps = self.first_start_ps.or(is_start.then_some(time_ps));
        }
    }

    /// The times at which the lines are a bus. Before them is the rest of a transfer, or the pull-ups' supply rising;
    /// after them that supply falls.
    pub fn window(&self) -> Range<u64> {
        let is_down = self.high.is_some_and(|high| high & BUS == 0);
        let last_fall = self.open.filter(|&(_, is_clocked)| is_down && !is_clocked);
        self.first_start_ps.unwrap_or(u64::MAX)..last_fall.map_or(u64::MAX, |(start_ps, _)| start_ps)
    }

    /// The START of a transfer that the end of the capture cuts short.
    pub fn unfinished_ps(&self) -> Option<u64> {
        self.open.map(|(start_ps, _)| start_ps).filter(|start_ps| self.window().contains(start_ps))
    }

    fn clock_in(&mut self, sda: bool) {
        self.early_clocks += u64::from(self.first_start_ps.is_none());
        self.open = self.open.map(|(start_ps, _)| (start_ps, true));
        self.header = self.header.map(|bits| bits << 1 | u16::from(sda));
        let Some(bits) = self.header.take_if(|bits| *bits >> 9 == 1) else { return };
        let address = (bits >> 2 & 0x7F) as u8;
        if let Some(start_ps) = self.trigger_ps.take() {
            // Any low bit looks like a START, so only the panel's answer shows that it was one.
            if sda || !self.panels.contains(&address) {
                return;
            }
            (self.first_start_ps, self.open, self.early_clocks) = (Some(start_ps), Some((start_ps, true)), 0);
        }
        self.called.0 |= 1 << address;
        self.answered.0 |= u128::from(!sda) << address;
    }
}
