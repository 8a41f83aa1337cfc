//! PWM brightness, raw and in cd/m².

use std::num::{NonZeroU8, NonZeroU16};

use eyebox_input::Refusal;
use serde::Deserialize;

use super::{Mapping, Rejection, accept, number, rounded};
use crate::Format;
use crate::configuration::RegisterImage;
use crate::description::Limits;
use crate::notation::{Address, Place, typed_number};
use crate::register::field_lines;

/// A mode that changes the factory's luminance by more than this share is worth a note.
const NOTICEABLE_CHANGE: f64 = 0.1;

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Pwm {
    pub register: Address,
    pub step: Option<NonZeroU8>,
    #[serde(default)]
    pub min_is_advice: bool,
    luminance: Option<Luminance>,
}

/// Each count lights, or darkens, some lines' time out of V_Total.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Luminance {
    full_cd_m2: NonZeroU16,
    lines_per_count: NonZeroU8,
    #[serde(default)]
    inverted: bool,
    typical_cd_m2: u16,
    #[serde(default)]
    recommended_min_cd_m2: u16,
    #[serde(default)]
    floors: Vec<Floor>,
    #[serde(default)]
    except_formats: Vec<Format>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Floor {
    up_to_hz: u16,
    min_cd_m2: u16,
}

impl Luminance {
    fn cd_m2(&self, count: u8, image: &RegisterImage) -> f64 {
        let lines = f64::from(field_lines(image.mode, image.mode.vertical.total()));
        let share = f64::from(count) * f64::from(self.lines_per_count.get()) / lines;
        f64::from(self.full_cd_m2.get()) * if self.inverted { 1.0 - share } else { share }
    }

    /// The refresh rate counts in whole hertz, so that a board's 49.9 is 50.
    fn limits_cd_m2(&self, image: &RegisterImage) -> Limits<f64> {
        let floors = self.floors.iter().filter(|floor| image.refresh_hz.round() <= floor.up_to_hz.into());
        Limits { min: floors.map(|floor| floor.min_cd_m2).max().unwrap_or(0).into(), max: self.full_cd_m2.get().into() }
    }
}

impl Pwm {
    fn formula(&self, image: &RegisterImage) -> Option<&Luminance> {
        self.luminance.as_ref().filter(|luminance| !luminance.except_formats.contains(&image.format))
    }

    fn count(&self, image: &RegisterImage) -> u8 {
        image.byte(self.register)
    }

    /// The counts that the guard passes and whose luminance the panel can show, in rising order.
    fn legal(&self, image: &RegisterImage) -> Vec<u8> {
        let rule = image.panel.registers.get(&self.register).and_then(|own| own.rule(self.register, image.mode));
        let mut counts = rule.map_or_else(|| (0..=u8::MAX).collect(), |rule| rule.allowed);
        if let Some(formula) = self.formula(image) {
            let limits = formula.limits_cd_m2(image);
            counts.retain(|&count| limits.contains(formula.cd_m2(count, image)));
        }
        counts
    }

    fn step(&self) -> u8 {
        self.step.map_or(1, NonZeroU8::get)
    }

    fn legal_steps(&self, image: &RegisterImage) -> impl Iterator<Item = u8> {
        self.legal(image).into_iter().filter(|count| count % self.step() == 0)
    }

    fn nearest(&self, image: &RegisterImage, error: impl Fn(u8) -> f64) -> Result<u8, Refusal> {
        self.legal_steps(image).min_by(|&a, &b| error(a).abs().total_cmp(&error(b).abs())).ok_or_else(|| {
            Refusal::new(
                format!("no value of {} is legal at {}", self.register, image.mode.name),
                "use a mode with more lines, or correct settings.pwm in the panel file",
            )
        })
    }

    /// For when the user gave no brightness: replaces a value that the mode makes illegal. Returns a note.
    pub fn fit_to_mode(&self, image: &mut RegisterImage) -> Result<Option<String>, Refusal> {
        let (held, address, mode) = (self.count(image), self.register, &image.mode.name);
        let formula = self.formula(image);
        if self.legal(image).contains(&held) {
            let levels = formula.map(|formula| (formula.cd_m2(held, image), f64::from(formula.typical_cd_m2)));
            return Ok(levels.filter(|(now, typical)| (now - typical).abs() > typical * NOTICEABLE_CHANGE).map(
                |(now, typical)| {
                    format!("{mode} gives {now:.0} cd/m², not the usual {typical}; --set brightness changes that")
                },
            ));
        }
        let count = self.nearest(image, |count| match formula {
            Some(formula) => formula.cd_m2(count, image) - f64::from(formula.typical_cd_m2),
            None => f64::from(count) - f64::from(held),
        })?;
        image.spread(&[address.into()], count.into())?;
        let luminance = formula.map(|formula| format!(" ({:.0} cd/m²)", formula.cd_m2(count, image)));
        let written = format!("{count:#04X}{}", luminance.unwrap_or_default());
        Ok(Some(format!(
            "the default PWM value, {held:#04X}, is out of range at {mode}; {address} is set to {written}"
        )))
    }

    /// For when the user chose the brightness: a note if it is legal but not recommended.
    pub fn advice(&self, image: &RegisterImage) -> Option<String> {
        let formula = self.formula(image)?;
        let (now, least) = (formula.cd_m2(self.count(image), image).round(), formula.recommended_min_cd_m2);
        (now < least.into()).then(|| format!("{now} cd/m² is below the {least} that the datasheet recommends"))
    }
}

impl Mapping for &Pwm {
    fn values(&self, image: &RegisterImage) -> String {
        match self.legal(image)[..] {
            [first, second, .., last] if second - first > 1 => {
                format!("{first} to {last} in steps of {}", second - first)
            }
            [first, .., last] => format!("{first} to {last}"),
            [only] => only.to_string(),
            [] => "no value".to_owned(),
        }
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        let count =
            typed_number(text).filter(|count| self.legal(image).contains(count)).ok_or(Rejection::NoSuchValue)?;
        Ok(image.spread(&self.places(), count.into())?)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        Some(self.count(image).to_string())
    }

    fn places(&self) -> Vec<Place> {
        vec![self.register.into()]
    }
}

pub(super) struct Brightness<'a>(&'a Pwm, &'a Luminance);

impl<'a> Brightness<'a> {
    pub fn of(pwm: &'a Pwm) -> Option<Self> {
        Some(Self(pwm, pwm.luminance.as_ref()?))
    }

    /// What the register reaches, widened to the datasheet's own limits where those are less than a step away.
    fn limits_cd_m2(&self, image: &RegisterImage) -> Limits<f64> {
        let Self(pwm, formula) = self;
        let stated = formula.limits_cd_m2(image);
        let step = (formula.cd_m2(pwm.step(), image) - formula.cd_m2(0, image)).abs();
        let levels = || pwm.legal_steps(image).map(|count| formula.cd_m2(count, image));
        let (min, max) = (levels().fold(stated.max, f64::min), levels().fold(stated.min, f64::max));
        Limits {
            min: if stated.min > 0.0 && min - stated.min < step { stated.min } else { rounded(min, 1) },
            max: if stated.max - max < step { stated.max } else { rounded(max, 1) },
        }
    }
}

impl Mapping for Brightness<'_> {
    fn values(&self, image: &RegisterImage) -> String {
        self.limits_cd_m2(image).to_string()
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        let Some(formula) = self.0.formula(image) else {
            return Err(Rejection::Refused(Refusal::new(
                format!("{} has no formula for brightness in cd/m² with {}", image.panel.title, image.format.name()),
                format!("use --set pwm, which takes {}", self.0.values(image)),
            )));
        };
        let wanted = number(text)?;
        accept(self.limits_cd_m2(image).contains(wanted))?;
        let count = self.0.nearest(image, |count| formula.cd_m2(count, image) - wanted)?;
        Ok(image.spread(&self.places(), count.into())?)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        Some(rounded(self.0.formula(image)?.cd_m2(self.0.count(image), image), 1).to_string())
    }

    fn places(&self) -> Vec<Place> {
        self.0.places()
    }
}
