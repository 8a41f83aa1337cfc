//! The settings that live in the panel's registers: a panel file's `[settings]`.
//!
//! Each is a mapping in both directions between a value, as a user types it, and register bits.

mod light;
mod position;
mod switches;
mod tone;

use eyebox_input::{Refusal, nearest};
use serde::Deserialize;

use crate::configuration::RegisterImage;
use crate::notation::{Place, typed_number};
use light::{Brightness, Pwm};
use position::{Directions, Movement, MovementInterval, MovementRange, Shift};
use switches::{Stretch, Switch, SyncMode, TestPattern};
use tone::{Contrast, Scale};

pub(crate) use position::{DEFAULT_INTERVAL_S, DIRECTION_NAMES, needs_movement};
pub(crate) use switches::{ON_OFF, cannot_stretch, is_on};

/// What the settings do that both kinds of panel have.
pub(crate) mod help {
    pub const DIGITAL_BRIGHTNESS: &str = "grey levels added to each pixel";
    pub const FLIP: &str = "mirror the picture";
    pub const STRETCH: &str = "scale a smaller mode up to the whole glass";
    pub const SHIFT: &str = "move the picture right and down, in pixels";
    pub const MOVEMENT: &str = "move the picture from time to time, against burn-in";
    pub const MOVEMENT_INTERVAL: &str = "seconds between moves";
    pub const TEST_PATTERN: &str = "show one of the panel's own patterns, not the source";
}

/// Leaves a setting as the mode and the other settings have it.
pub(crate) const AUTO: &str = "auto";

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub(crate) struct Picture {
    pub pwm: Option<Pwm>,
    pub contrast: Option<Contrast>,
    pub digital_brightness: Option<Scale>,
    flip: Option<Directions>,
    shift: Option<Shift>,
    movement: Option<Movement>,
    pub stretch: Option<Stretch>,
    pub test_pattern: Option<TestPattern>,
    temperature_compensation: Option<Switch>,
    pub sync_mode: Option<SyncMode>,
}

/// Texts are trimmed and in lower case.
pub(crate) trait Mapping {
    /// What the setting takes in the image's mode.
    fn values(&self, image: &RegisterImage) -> String;
    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection>;
    /// `None` if the registers stand for no value.
    fn read(&self, image: &RegisterImage) -> Option<String>;
    /// All that `write` may change, besides the geometry.
    fn places(&self) -> Vec<Place>;
    /// The places that cannot take their turn by address when a lit panel goes from `_before` to `_after`.
    fn turns(&self, _before: &RegisterImage, _after: &RegisterImage) -> Vec<(Place, Turn)> {
        Vec::new()
    }
}

/// When a register of a lit panel is written, so that the states on the way are sound too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Turn {
    First,
    ByAddress,
    Last,
}

impl Turn {
    fn first_if<'p>(first: bool, places: impl IntoIterator<Item = &'p Place>) -> Vec<(Place, Self)> {
        places.into_iter().map(|&place| (place, if first { Self::First } else { Self::Last })).collect()
    }
}

pub(crate) enum Rejection {
    /// The text is not one of [`Mapping::values`].
    NoSuchValue,
    Refused(Refusal),
}

impl From<Refusal> for Rejection {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

/// One picture setting of one panel.
pub(crate) struct Knob<'a> {
    pub key: &'static str,
    pub help: &'static str,
    /// It can change while the panel is lit.
    pub live: bool,
    pub mapping: Box<dyn Mapping + 'a>,
}

fn knob<'a>(key: &'static str, mapping: Option<impl Mapping + 'a>, help: &'static str) -> Option<Knob<'a>> {
    Some(Knob { key, help, live: true, mapping: Box::new(mapping?) })
}

impl Picture {
    /// In the order in which they apply: a later one may depend on an earlier one.
    pub fn knobs(&self) -> Vec<Knob<'_>> {
        let at_start = |knob| Knob { live: false, ..knob };
        let (pwm, movement) = (self.pwm.as_ref(), self.movement.as_ref());
        let all = [
            knob("brightness", pwm.and_then(Brightness::of), "the luminance of white in cd/m²"),
            knob("pwm", pwm, "the PWM brightness register, raw"),
            knob("contrast", self.contrast.as_ref().map(Contrast::scale), "the gain on each grey level"),
            knob("digital-brightness", self.digital_brightness.clone(), help::DIGITAL_BRIGHTNESS),
            knob("flip", self.flip.as_ref(), help::FLIP),
            knob("stretch", self.stretch.as_ref(), help::STRETCH).map(at_start),
            knob("shift", self.shift.as_ref(), help::SHIFT),
            knob("movement", movement, help::MOVEMENT),
            knob("movement-range", movement.map(MovementRange), "how far it moves, in pixels"),
            knob("movement-interval", movement.map(MovementInterval), help::MOVEMENT_INTERVAL),
            knob("test-pattern", self.test_pattern.as_ref(), help::TEST_PATTERN),
            knob("temperature-compensation", self.temperature_compensation.as_ref(), "hold the brightness as it heats"),
            knob("sync-mode", self.sync_mode.as_ref(), "the sync mode bits, raw").map(at_start),
        ];
        all.into_iter().flatten().collect()
    }

    pub fn shifts_by_margins(&self) -> bool {
        matches!(self.shift, Some(Shift::Margins { .. }))
    }

    /// Applies each setting for which `given` has a text. None may undo another.
    pub fn apply<'a>(&self, image: &mut RegisterImage, given: impl Fn(&str) -> Option<&'a str>) -> Result<(), Refusal> {
        let mut applied: Vec<(Knob, String)> = Vec::new();
        for knob in self.knobs() {
            let Some(text) = given(knob.key) else { continue };
            knob.set(text, image)?;
            if let Some((other, value)) = applied.iter().find(|(other, value)| other.get(image) != *value) {
                return Err(Refusal::new(
                    format!("{}={text} contradicts {}={value}: they set the same register", knob.key, other.key),
                    "give only one of the two",
                ));
            }
            let value = knob.get(image);
            applied.push((knob, value));
        }
        Ok(())
    }
}

impl Knob<'_> {
    pub fn get(&self, image: &RegisterImage) -> String {
        self.mapping.read(image).unwrap_or_else(|| AUTO.to_owned())
    }

    fn set(&self, text: &str, image: &mut RegisterImage) -> Result<(), Refusal> {
        let before = image.clone();
        self.mapping.write(text, image).map_err(|rejection| match rejection {
            Rejection::Refused(refusal) => refusal,
            Rejection::NoSuchValue => {
                let design = (before.panel.title.as_str(), before.mode.name.as_str());
                no_such_value(self.key, text, design, &self.mapping.values(&before), &self.get(&before))
            }
        })?;
        image.explain_changes(&before, &format!("{}={}", self.key, self.get(image)));
        Ok(())
    }
}

/// The refusal of `text`, on the panel and in the mode that are named.
pub(crate) fn no_such_value(
    key: &str,
    text: &str,
    (title, mode): (&str, &str),
    values: &str,
    default: &str,
) -> Refusal {
    Refusal::new(
        format!("{key} cannot be `{text}` on {title} at {mode}: it takes {values}"),
        format!("{}choose one of those, or leave it out for {key}={default}", suggestion(text, values)),
    )
    .about(key)
}

/// The start of a help that names the word among `values` which `text` is most like. Empty where numbers are meant.
pub(crate) fn suggestion(text: &str, values: &str) -> String {
    let is_word = |text: &str| text.starts_with(|first: char| first.is_ascii_lowercase()) && !text.contains(' ');
    let word = nearest(text, values.split(", ").filter(|value| is_word(value))).filter(|_| is_word(text));
    word.map(|word| format!("the nearest is `{word}`; ")).unwrap_or_default()
}

/// A finite number.
pub(crate) fn number(text: &str) -> Result<f64, Rejection> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or(Rejection::NoSuchValue)
}

/// Numbers with commas between.
pub(crate) fn numbers<T: std::str::FromStr, const COUNT: usize>(text: &str) -> Result<[T; COUNT], Rejection> {
    let parts: Option<Vec<T>> = text.split(',').map(typed_number).collect();
    parts.and_then(|parts| parts.try_into().ok()).ok_or(Rejection::NoSuchValue)
}

pub(crate) fn accept(holds: bool) -> Result<(), Rejection> {
    holds.then_some(()).ok_or(Rejection::NoSuchValue)
}

pub(crate) fn rounded(number: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (number * scale).round() / scale
}
