//! From `KEY=VALUE` to the writes that a lit panel needs.

use std::collections::{BTreeMap, BTreeSet};

use eyebox_input::{Refusal, find_by_name};

use super::{Live, PATTERN, needs_a_build};
use crate::configuration::{RegisterImage, check_write};
use crate::description::Quantity;
use crate::notation::Address;
use crate::picture::{AUTO, Turn};
use crate::settings::{COMPENSATION, RAW_PREFIX, Settings};
use crate::{Pattern, RegisterWrite};

/// What a host must do for some new settings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Whole bytes, in order. The write guard passes each.
    pub writes: Vec<RegisterWrite>,
    /// The core's new pattern.
    pub pattern: Option<Pattern>,
    /// The new position of the firmware's compensation switch.
    pub compensate: Option<bool>,
    /// What the user should know.
    pub notes: Vec<String>,
}

/// The last text of each key, trimmed and in lower case.
type Texts = BTreeMap<&'static str, String>;

impl<'a> Live<'a> {
    /// Checks all of `given` together. Whatever they do not name stays as the panel has it.
    pub fn change(&self, given: &[(String, String)]) -> Result<Change, Refusal> {
        let is_raw = |(key, _): &(String, String)| key.trim().to_ascii_lowercase().starts_with(RAW_PREFIX);
        let (raw, named): (Vec<_>, Vec<_>) = given.iter().cloned().partition(is_raw);
        let mut texts = Texts::new();
        for (key, text) in named {
            texts.insert(self.find_live(&key, &text)?, text.trim().to_ascii_lowercase());
        }
        let mut change = Change::default();
        if let Some(name) = texts.remove(PATTERN) {
            let patterns = Pattern::ALL.map(|pattern| (pattern.name(), pattern));
            change.pattern = Some(find_by_name(PATTERN, &name, patterns)?);
        }
        let switch = self.plan.sequence.compensation().and_then(|_| texts.remove(COMPENSATION));
        let others = Vec::from_iter(raw.into_iter().chain(switch.clone().map(|text| (COMPENSATION.to_owned(), text))));
        let others = Settings::resolve(&self.description, &others)?;
        change.compensate = switch.map(|_| others.options.functions.compensate);

        let mut image = self.apply(texts.clone())?;
        let picture = &image.panel.settings;
        if texts.contains_key("brightness") || texts.contains_key("pwm") {
            change.notes.extend(picture.pwm.as_ref().and_then(|pwm| pwm.advice(&image)));
        }
        for &(address, value) in &others.raw {
            change.notes.extend(image.write_raw(address, value));
        }
        if change.pattern.is_some() && picture.test_pattern.as_ref().is_some_and(|own| own.is_shown(&image)) {
            change.notes.push("the panel's own test pattern hides this one until test-pattern=off".to_owned());
        }
        change.writes = self.writes_to(&image, &texts, &others)?;
        Ok(change)
    }

    fn find_live(&self, typed: &str, text: &str) -> Result<&'static str, Refusal> {
        let (key, settings) = (self.find(typed)?, self.panel.settings());
        let live =
            self.pattern.map(|_| PATTERN).into_iter().chain(settings.iter().filter(|own| own.live).map(|own| own.key));
        let live = Vec::from_iter(live);
        if live.contains(&key) {
            return Ok(key);
        }
        let is_setting = settings.iter().any(|setting| setting.key == key);
        let flag = if is_setting { format!("--set {key}={text}") } else { format!("--{key} {text}") };
        Err(needs_a_build(key, &flag, &live))
    }

    fn apply(&self, mut texts: Texts) -> Result<RegisterImage<'a>, Refusal> {
        let mut start = self.image.clone();
        self.resolve_auto(&mut texts, &mut start)?;
        let apply = |mut image: RegisterImage<'a>, only: Option<&str>| {
            let text = |key: &str| texts.get(key).filter(|_| only.is_none_or(|only| only == key)).map(String::as_str);
            self.image.panel.settings.apply(&mut image, text).map(|()| image)
        };
        // A later setting may make the room that an earlier one needs, as a smaller movement does for a shift.
        apply(start.clone(), None).or_else(|_| {
            let early = |image: RegisterImage<'a>, key| apply(image.clone(), Some(key)).unwrap_or(image);
            apply(self.knobs().rev().map(|knob| knob.key).fold(start, early), None)
        })
    }

    /// `auto` is what a build without the key would give.
    fn resolve_auto(&self, texts: &mut Texts, image: &mut RegisterImage) -> Result<(), Refusal> {
        let plain = self.built_with(&self.fixed_settings())?;
        for knob in self.knobs() {
            if texts.get(knob.key).is_none_or(|text| text != AUTO) {
                continue;
            }
            texts.remove(knob.key);
            for place in knob.mapping.places() {
                image.spread(&[place], plain.gather(&[place]))?;
            }
            // These two have more to do than their own places show: the margins, and the defaults of a movement.
            if knob.key == "shift" {
                texts.insert(knob.key, knob.get(&plain));
            } else if let Some(owner) = self.knobs().find(|own| own.key == "movement" && knob.key.starts_with(own.key))
            {
                texts.entry(owner.key).or_insert_with(|| owner.get(image));
            }
        }
        Ok(())
    }

    /// A register of a named setting is written even if it holds its value, since the board may not be keeping that.
    fn writes_to(
        &self,
        image: &RegisterImage,
        texts: &Texts,
        others: &Settings,
    ) -> Result<Vec<RegisterWrite>, Refusal> {
        let panel = image.panel;
        let named = self.knobs().filter(|knob| texts.contains_key(knob.key));
        let mut places = Vec::from_iter(named.flat_map(|knob| knob.mapping.places()));
        if texts.contains_key("shift") && panel.settings.shifts_by_margins() {
            places.extend(Quantity::MARGINS.iter().flat_map(|&margin| panel.places_of(margin)));
        }
        let named = BTreeSet::from_iter(places.iter().map(|place| place.address));
        let turns = Vec::from_iter(self.knobs().flat_map(|knob| knob.mapping.turns(&self.image, image)));

        let mut writes = Vec::new();
        for write in image.writes() {
            let address = Address(write.address);
            let value = image.byte(address);
            if !named.contains(&address) && !others.sets_raw(address) && value == self.image.byte(address) {
                continue;
            }
            let read_back = write.read_back && self.plan.settings.get("readback").is_none_or(|text| text != "off");
            let write = RegisterWrite { value, keep: 0, read_back, ..write.clone() };
            if let Some(register) = panel.registers.get(&address) {
                check_write(register, &write, image.mode)?;
            }
            writes.push(write);
        }
        writes.sort_by_key(|write| {
            let turn = turns.iter().find(|(place, _)| place.address.0 == write.address);
            let raw = others.raw.iter().position(|(address, _)| address.0 == write.address);
            (raw, turn.map_or(Turn::ByAddress, |&(_, turn)| turn))
        });
        Ok(writes)
    }
}
