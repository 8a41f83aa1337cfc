//! The register file, and everything else that a reset clears.

use std::collections::BTreeMap;

use super::Chip;
use super::capture::Unknown;
use super::flip::{self, Flip};
use super::gdoj049fhp::{Bist, Offset};
use crate::RegisterState;
use crate::datasheet::Register;
use crate::dsi::sheet::Functions;
use crate::registers::judge_write;
use crate::report::Subject;

const POWER_MODE: u16 = 0x0A00;

/// A page, or `None` for the one that reset selects, and an address.
pub(super) type Place = (Option<u8>, u16);

#[derive(Debug, Default)]
pub(super) struct Memory {
    /// The registers that have been written.
    pub values: BTreeMap<Place, u8>,
    /// The last write that shapes or places the picture.
    pub shaped_ps: u64,
    /// How many of the set-up writes have come, and when the last did.
    pub setup: (usize, u64),
    pub awake: bool,
    pub display_on: bool,
    /// `None` until it has been set, as the datasheet gives both defaults.
    pub idle: Option<bool>,
    /// Frames that have begun since sleep out.
    pub awake_frames: u64,
    /// When the frame's time after sleep in is over.
    pub asleep_ps: u64,
    /// Whether sleep in followed video, and no frame has begun since.
    pub awaits_frame: bool,
    /// Frames that have begun since timed movement was set.
    pub moving_frames: u64,
    /// The contrast points as the bracket last closed on them.
    pub contrast: Option<[u8; 4]>,
    /// The last write, unless a command without parameters has followed it.
    pub last_write: Option<Place>,
    pub offset: Option<Offset>,
    pub flip: Option<Flip>,
    pub bist: Option<Bist>,
    pub unknown: Unknown,
}

impl Chip {
    /// A register outside the pages.
    pub(super) fn register(&self, address: u16) -> u8 {
        if self.sheet.takes_dcs && address == POWER_MODE {
            return self.power_mode();
        }
        if Some(address) == self.sheet.temperature_register {
            return self.options.temperature_reading;
        }
        let default = || self.sheet.register(address).map_or(0, |register| register.default);
        self.memory.values.get(&(None, address)).copied().unwrap_or_else(default)
    }

    pub(super) fn read_register(&self, address: u16) -> u8 {
        match self.page_of(address) {
            None => self.register(address),
            page => self.memory.values.get(&(page, address)).copied().unwrap_or(0),
        }
    }

    /// A register was read in a capture, and the wire says what it holds.
    pub(super) fn learn(&mut self, address: u16, value: u8) {
        let memory = &mut self.memory;
        if self.sheet.takes_dcs && address == POWER_MODE {
            (memory.awake, memory.display_on) = (value & 0x10 != 0, value & 0x04 != 0);
            memory.idle = Some(value & 0x40 != 0);
            (memory.unknown.sleep, memory.unknown.display) = (false, false);
        } else if Some(address) == self.sheet.temperature_register {
            self.options.temperature_reading = value;
        } else if self.knows_page_of(address) {
            self.memory.values.insert((self.page_of(address), address), value);
        }
        self.follow_light(self.now_ps);
    }

    pub(super) fn write_register(&mut self, address: u16, value: u8) {
        self.follow_setup(address, value);
        match self.sheet.functions {
            Functions::None => self.store((None, address), value),
            Functions::Gz065pkc01 => self.write_gz065pkc01(address, value),
            Functions::Gdoj049fhp => self.write_gdoj049fhp(address, value),
        }
        self.follow_light(self.now_ps);
    }

    /// A forbidden value is reported and then stored, as nothing says that the panel refuses it.
    pub(super) fn store(&mut self, place @ (page, address): Place, value: u8) {
        match self.sheet.register(address).filter(|_| page.is_none()) {
            Some(register) if !judge_write(register, self.now_ps, value, &mut self.report) => return,
            Some(_) => {}
            None if flip::names(place) => {}
            None if self.sheet.takes_dcs => {
                let ([command, index], on_page) = (address.to_be_bytes(), page.map(|page| format!(" on page {page}")));
                let parameter = format!("parameter {index} of {command:02X}h{}", on_page.unwrap_or_default());
                let detail = format!("0x{value:02X} was written to {parameter}, which the datasheet does not describe");
                self.warn_register(page, address & 0xFF00, detail);
            }
            None => {
                let detail = format!("0x{value:02X} was written to {address:04X}H, which the datasheet does not name");
                self.warn_register(page, address, detail);
            }
        }
        self.memory.values.insert(place, value);
    }

    pub(super) fn warn_register(&mut self, page: Option<u8>, address: u16, detail: String) {
        self.report.warn_of(self.now_ps, Subject::Register { page, address }, detail);
    }

    pub(super) fn warn_misuse(&mut self, address: u16, topic: &'static str, detail: impl ToString) {
        self.report.warn_of(self.now_ps, Subject::Misuse { address, topic }, detail);
    }

    /// The map, and those of the flip sequences' registers that have been written.
    pub(super) fn register_states(&self) -> Vec<RegisterState> {
        let named = |register: &Register<u16>| RegisterState {
            page: None,
            address: register.address,
            name: register.name.clone(),
            default: register.default,
            value: self.register(register.address),
        };
        let paged =
            self.memory.values.iter().filter(|&(&place, _)| flip::names(place)).map(|(&(page, address), &value)| {
                RegisterState { page, address, name: "Flip sequence".to_owned(), default: 0, value }
            });
        let mut states: Vec<_> = self.sheet.registers.iter().map(named).chain(paged).collect();
        states.sort_by_key(|state| (state.page, state.address));
        states
    }
}
