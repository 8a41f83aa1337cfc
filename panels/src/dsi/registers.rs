//! From bits of registers to the commands that write them.

use std::collections::BTreeMap;

use eyebox_input::Refusal;

use super::Description;
use super::description::{Assignments, Place};
use super::text::send;
use crate::Step;
use crate::notation::WideAddress;

/// Some registers of a panel, over their defaults.
#[derive(Clone)]
pub(super) struct Registers<'a> {
    panel: &'a Description,
    bytes: BTreeMap<u16, u8>,
    /// Those to write, in the order in which they were first set.
    touched: Vec<u16>,
}

impl<'a> Registers<'a> {
    pub fn new(panel: &'a Description) -> Self {
        Self { panel, bytes: BTreeMap::new(), touched: Vec::new() }
    }

    /// The same values, with nothing left to write.
    pub fn written(self) -> Self {
        Self { touched: Vec::new(), ..self }
    }

    fn default(&self, address: u16) -> Option<u8> {
        self.panel.registers.get(&WideAddress(address))?.default
    }

    fn byte(&self, address: u16) -> u8 {
        self.bytes.get(&address).copied().or(self.default(address)).unwrap_or(0)
    }

    /// Whether writing them would change a panel that is fresh from reset.
    pub fn differ(&self) -> bool {
        self.touched.iter().any(|&address| self.default(address) != Some(self.byte(address)))
    }

    pub fn get(&self, place: Place) -> u8 {
        place.bits().extract(self.byte(place.address.0))
    }

    /// Stores `number` across `places`, whose first holds the most significant bits.
    pub fn spread(&mut self, places: &[Place], number: u32) -> Result<(), Refusal> {
        let mut rest = number;
        for place in places.iter().rev() {
            let address = place.address.0;
            if !self.panel.registers.contains_key(&place.address) {
                return Err(crate::configuration::undeclared(place.address));
            }
            self.bytes.insert(address, place.bits().insert(self.byte(address), rest.to_le_bytes()[0]));
            if !self.touched.contains(&address) {
                self.touched.push(address);
            }
            rest >>= place.bits().width();
        }
        if rest == 0 { Ok(()) } else { Err(crate::notation::overflow(number, places)) }
    }

    pub fn assign(&mut self, assignments: &Assignments) -> Result<(), Refusal> {
        assignments.iter().try_for_each(|(&place, &value)| self.spread(&[place], value.into()))
    }

    /// Has `places` written as they are.
    pub fn rewrite<'p>(&mut self, places: impl IntoIterator<Item = &'p Place>) -> Result<(), Refusal> {
        places.into_iter().try_for_each(|&place| self.spread(&[place], self.get(place).into()))
    }

    /// A DCS command is sent whole, with each parameter that `[registers]` has.
    pub fn steps(&self) -> Vec<Step> {
        if !self.panel.control.speaks_dcs() {
            return self.touched.iter().map(|&address| send(address, vec![self.byte(address)])).collect();
        }
        let mut firsts = Vec::new();
        for first in self.touched.iter().map(|address| address & 0xFF00) {
            if !firsts.contains(&first) {
                firsts.push(first);
            }
        }
        let whole = |first: u16| {
            let mut declared = self.panel.registers.range(WideAddress(first)..=WideAddress(first | 0xFF));
            let last = declared.next_back().map_or(first, |(address, _)| address.0);
            send(first, (first..=last).map(|address| self.byte(address)).collect())
        };
        firsts.into_iter().map(whole).collect()
    }
}
