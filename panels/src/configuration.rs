//! Computes a panel's register values from a mode, a format and the settings.

use std::collections::BTreeMap;

use eyebox_input::Refusal;

use crate::description::{Assignments, Description, Quantity};
use crate::notation::{Address, Place, overflow};
use crate::register::{Register, field_lines};
use crate::settings::Settings;
use crate::{Format, Mode, RegisterWrite};

/// The registers to write, built up in layers: a later value replaces an earlier one, bit by bit.
#[derive(Clone)]
pub(crate) struct RegisterImage<'a> {
    pub panel: &'a Description,
    pub mode: &'a Mode,
    pub format: Format,
    /// The rate of what the panel calls frames: fields, if the mode is interlaced.
    pub refresh_hz: f64,
    /// The picture is stretched, and leaves no margins.
    pub fills_glass: bool,
    writes: BTreeMap<Address, RegisterWrite>,
}

/// What the registers come to.
pub(crate) struct Configured {
    pub writes: Vec<RegisterWrite>,
    pub shows_source: bool,
    pub notes: Vec<String>,
    pub settings: BTreeMap<String, String>,
}

impl<'a> RegisterImage<'a> {
    /// All that `mode` needs in `format`, with PCLK at `video_hz`. The mode must fit the glass.
    pub fn new(panel: &'a Description, mode: &'a Mode, format: Format, video_hz: f64) -> Result<Self, Refusal> {
        let refresh_hz = mode.field_rate_hz(format, video_hz);
        Self { panel, mode, format, refresh_hz, fills_glass: false, writes: BTreeMap::new() }.without_settings()
    }

    /// For the native mode, in the first format that the panel takes.
    pub fn native(panel: &'a Description, mode: &'a Mode) -> Result<Self, Refusal> {
        let format = panel.formats.keys().next().copied().unwrap_or(Format::Rgb888);
        Self::new(panel, mode, format, mode.video_clock_hz(format).into())
    }

    fn without_settings(&self) -> Result<Self, Refusal> {
        let Self { panel, mode, format, .. } = *self;
        let mut image = Self { fills_glass: false, writes: BTreeMap::new(), ..*self };
        for &address in &panel.configuration.defaults {
            image.entry(address)?;
        }
        image.assign(&panel.configuration.always)?;
        for (&quantity, places) in &panel.geometry {
            image.spread(places, image.measure(quantity))?;
        }
        if mode.width() < panel.glass.width_px.into() {
            image.assign(&panel.configuration.narrow)?;
        }
        let cases = panel.configuration.cases.iter().filter(|case| case.applies(mode, format));
        for values in panel.formats.get(&format).into_iter().chain(cases.map(|case| &case.values)) {
            image.assign(values)?;
        }
        Ok(image)
    }

    /// This image after `writes`.
    pub fn with(mut self, writes: impl IntoIterator<Item = RegisterWrite>) -> Self {
        self.writes.extend(writes.into_iter().map(|write| (Address(write.address), write)));
        self
    }

    /// In order of address.
    pub fn writes(&self) -> impl Iterator<Item = &RegisterWrite> {
        self.writes.values()
    }

    /// Applies `settings`. The writes are in order of address, with the raw ones last and as they were given.
    pub fn configure(mut self, settings: &Settings) -> Result<Configured, Refusal> {
        let picture = &self.panel.settings;
        picture.apply(&mut self, |key| settings.picture(key))?;
        let mut notes = Vec::new();
        if let Some(pwm) = picture.pwm.as_ref().filter(|pwm| !settings.sets_raw(pwm.register)) {
            let chosen = ["brightness", "pwm"].into_iter().any(|key| settings.picture(key).is_some());
            notes.extend(if chosen { pwm.advice(&self) } else { pwm.fit_to_mode(&mut self)? });
        }
        for &(address, value) in &settings.raw {
            notes.extend(self.write_raw(address, value));
        }
        let shows_source = !picture.test_pattern.as_ref().is_some_and(|pattern| pattern.is_shown(&self));
        let in_force = settings.in_force(&self);
        let mut writes: Vec<_> = self.writes.into_values().collect();
        writes.sort_by_key(|write| settings.raw.iter().position(|(address, _)| address.0 == write.address));
        for write in &mut writes {
            write.read_back &= settings.options.readback;
            if let Some(register) = self.panel.registers.get(&Address(write.address)) {
                check_write(register, write, self.mode)?;
            }
        }
        Ok(Configured { writes, shows_source, notes, settings: in_force })
    }

    /// Returns a note if the panel file does not know the register.
    pub fn write_raw(&mut self, address: Address, value: u8) -> Option<String> {
        let register = self.panel.registers.get(&address);
        let purpose = format!("{}: as given", register.map_or("undocumented register", |register| &register.name));
        let read_back = register.is_some_and(|register| !register.write_only);
        self.writes.insert(address, RegisterWrite { address: address.0, value, keep: 0, read_back, purpose });
        register.is_none().then(|| {
            format!("{address} is not in the register map of {}: it is neither guarded nor read back", self.panel.title)
        })
    }

    pub fn assign(&mut self, assignments: &Assignments) -> Result<(), Refusal> {
        assignments.iter().try_for_each(|(&place, &value)| self.spread(&[place], value.into()))
    }

    pub fn holds(&self, assignments: &Assignments) -> bool {
        assignments.iter().all(|(&place, &value)| self.gather(&[place]) == value.into())
    }

    /// Whether the bits are written, and not left as the panel has them.
    pub fn sets(&self, place: Place) -> bool {
        self.writes.get(&place.address).is_some_and(|write| write.keep & place.bits().mask() == 0)
    }

    /// What a register will hold, if the panel resets as documented.
    pub fn byte(&self, address: Address) -> u8 {
        let default = self.panel.registers.get(&address).and_then(|register| register.default).unwrap_or(0);
        self.writes.get(&address).map_or(default, |write| write.value | (default & write.keep))
    }

    /// The number that [`Self::spread`] would have stored.
    pub fn gather(&self, places: &[Place]) -> u32 {
        let part = |place: &Place| u32::from(place.bits().extract(self.byte(place.address)));
        places.iter().fold(0, |number, place| (number << place.bits().width()) | part(place))
    }

    /// Stores `number` across `places`, whose first holds the most significant bits.
    pub fn spread(&mut self, places: &[Place], number: u32) -> Result<(), Refusal> {
        let mut rest = number;
        for place in places.iter().rev() {
            let write = self.entry(place.address)?;
            write.value = place.bits().insert(write.value, rest.to_le_bytes()[0]);
            write.keep &= !place.bits().mask();
            rest >>= place.bits().width();
        }
        if rest == 0 { Ok(()) } else { Err(overflow(number, places)) }
    }

    /// Takes `places` back to what the mode and the format alone give them.
    pub fn restore<'p>(&mut self, places: impl IntoIterator<Item = &'p Place>) -> Result<(), Refusal> {
        let plain = self.without_settings()?;
        for &place in places {
            if self.gather(&[place]) != plain.gather(&[place]) {
                self.spread(&[place], plain.gather(&[place]))?;
            }
        }
        Ok(())
    }

    /// Writes the margins of a centred picture.
    pub fn place_picture(&mut self) -> Result<(), Refusal> {
        let mut margins = self.panel.geometry.iter().filter(|(quantity, _)| Quantity::MARGINS.contains(quantity));
        margins.try_for_each(|(&margin, places)| self.spread(places, self.measure(margin)))
    }

    /// An odd margin leaves its extra pixel at the bottom or on the right.
    pub fn measure(&self, quantity: Quantity) -> u32 {
        let (glass, mode) = (&self.panel.glass, self.mode);
        let free = |glass_px: u16, picture_px| if self.fills_glass { 0 } else { u32::from(glass_px) - picture_px };
        match quantity {
            Quantity::HTotalPx => mode.horizontal.total(),
            Quantity::HValidPx => mode.width(),
            Quantity::VTotalLines => field_lines(mode, mode.vertical.total()),
            Quantity::VValidLines => field_lines(mode, mode.height()),
            Quantity::MarginTopLines => free(glass.height_px, mode.height()) / 2,
            Quantity::MarginBottomLines => free(glass.height_px, mode.height()).div_ceil(2),
            Quantity::MarginLeftPx => free(glass.width_px, mode.width()) / 2,
            Quantity::MarginRightPx => free(glass.width_px, mode.width()).div_ceil(2),
        }
    }

    /// Adds `meaning` to the purpose of each write that differs from `before`.
    pub fn explain_changes(&mut self, before: &Self, meaning: &str) {
        for (address, write) in
            self.writes.iter_mut().filter(|(address, write)| before.writes.get(address) != Some(write))
        {
            let first = self.panel.registers.get(address).is_some_and(|register| register.name == write.purpose);
            write.purpose += &format!("{} {meaning}", if first { ':' } else { ',' });
        }
    }

    /// A register's write, which starts as its default.
    fn entry(&mut self, address: Address) -> Result<&mut RegisterWrite, Refusal> {
        let register = self.panel.register(address)?;
        let keep = register.keep.map_or(0, |bits| bits.mask());
        Ok(self.writes.entry(address).or_insert_with(|| RegisterWrite {
            address: address.0,
            value: register.default.unwrap_or(0) & !keep,
            keep,
            read_back: !register.write_only,
            purpose: register.name.clone(),
        }))
    }
}

/// The guard must pass `write` whatever the panel holds in the kept bits.
pub(crate) fn check_write(register: &Register, write: &RegisterWrite, mode: &Mode) -> Result<(), Refusal> {
    let address = Address(write.address);
    let Some(rule) = register.rule(address, mode) else { return Ok(()) };
    match (0..=u8::MAX).map(|held| (held & write.keep) | write.value).find(|byte| !rule.allowed.contains(byte)) {
        None => Ok(()),
        Some(byte) => Err(forbidden(address, byte, &rule.reason)),
    }
}

/// The refusal of a write that the guard would stop.
pub(crate) fn forbidden(address: impl std::fmt::Display, byte: u8, reason: &str) -> Refusal {
    Refusal::new(
        format!("{address} = {byte:#04X} is forbidden ({reason})"),
        "change the value, or the register's rule in the panel file if the datasheet allows it",
    )
}

pub(crate) fn undeclared(address: impl std::fmt::Display) -> Refusal {
    Refusal::new(format!("register {address} is used but not declared"), "add it to [registers]")
        .about(&address.to_string())
}

impl Description {
    pub fn register(&self, address: Address) -> Result<&Register, Refusal> {
        self.registers.get(&address).ok_or_else(|| undeclared(address))
    }

    /// Empty if the panel has no register for `quantity`.
    pub fn places_of(&self, quantity: Quantity) -> &[Place] {
        self.geometry.get(&quantity).map_or(&[], Vec::as_slice)
    }
}
