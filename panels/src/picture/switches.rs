//! Settings that choose among tabulated values: switches, stretching, test patterns and the sync mode.

use std::collections::BTreeMap;

use eyebox_input::Refusal;
use serde::Deserialize;

use super::{AUTO, Mapping, Rejection, Turn, accept, numbers};
use crate::configuration::RegisterImage;
use crate::description::{Assignments, Case};
use crate::notation::Place;

pub(crate) const ON_OFF: &str = "on, off";

pub(crate) fn is_on(text: &str) -> Result<bool, Rejection> {
    accept(["on", "off"].contains(&text)).map(|()| text == "on")
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Switch {
    on: Assignments,
    off: Assignments,
}

impl Mapping for &Switch {
    fn values(&self, _: &RegisterImage) -> String {
        ON_OFF.to_owned()
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        Ok(image.assign(if is_on(text)? { &self.on } else { &self.off })?)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        let states = [("on", &self.on), ("off", &self.off)];
        states.into_iter().find(|(_, values)| image.holds(values)).map(|(name, _)| name.to_owned())
    }

    fn places(&self) -> Vec<Place> {
        self.on.keys().chain(self.off.keys()).copied().collect()
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Stretch {
    enable: Assignments,
    pub cases: Vec<Case>,
}

pub(crate) fn cannot_stretch(title: &str, mode: &str, sizes: impl Iterator<Item = (u16, u16)>) -> Refusal {
    let sizes = Vec::from_iter(sizes.map(|(width, height)| format!("{width}x{height}")));
    Refusal::new(
        format!("{title} cannot stretch {mode}: it stretches {}", sizes.join(", ")),
        "use a --mode of one of those sizes, or leave stretch out",
    )
}

impl Stretch {
    fn case(&self, image: &RegisterImage) -> Option<&Case> {
        self.cases.iter().find(|case| case.applies(image.mode, image.format))
    }
}

impl Mapping for &Stretch {
    fn values(&self, _: &RegisterImage) -> String {
        ON_OFF.to_owned()
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        if !is_on(text)? {
            return Ok(image.restore(&self.places())?);
        }
        let case = self.case(image).ok_or_else(|| {
            let sizes = self.cases.iter().map(|case| (case.width_px, case.height_px));
            cannot_stretch(&image.panel.title, &image.mode.name, sizes)
        })?;
        image.fills_glass = true;
        image.place_picture()?;
        image.assign(&self.enable)?;
        Ok(image.assign(&case.values)?)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        let on = image.holds(&self.enable) && self.case(image).is_some_and(|case| image.holds(&case.values));
        Some(if on { "on" } else { "off" }.to_owned())
    }

    fn places(&self) -> Vec<Place> {
        self.enable.keys().chain(self.cases.iter().flat_map(|case| case.values.keys())).copied().collect()
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TestPattern {
    enable: Assignments,
    select: Place,
    pub codes: BTreeMap<String, u8>,
    colour: Option<FlatColour>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
struct FlatColour {
    code: u8,
    rgb: [Place; 3],
}

impl TestPattern {
    pub fn is_shown(&self, image: &RegisterImage) -> bool {
        image.holds(&self.enable)
    }
}

impl Mapping for &TestPattern {
    fn values(&self, _: &RegisterImage) -> String {
        let names = ["off"].into_iter().chain(self.codes.keys().map(String::as_str));
        names.chain(self.colour.as_ref().map(|_| "R,G,B")).collect::<Vec<_>>().join(", ")
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        if text == "off" {
            return Ok(image.restore(&self.places())?);
        }
        let code = match self.codes.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            Some((_, &code)) => code,
            None => {
                let colour = self.colour.as_ref().ok_or(Rejection::NoSuchValue)?;
                for (place, level) in colour.rgb.into_iter().zip(numbers::<u8, 3>(text)?) {
                    image.spread(&[place], level.into())?;
                }
                colour.code
            }
        };
        image.assign(&self.enable)?;
        Ok(image.spread(&[self.select], code.into())?)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        if !self.is_shown(image) {
            return Some("off".to_owned());
        }
        let selected = |code: u8| image.gather(&[self.select]) == code.into();
        match self.colour.as_ref().filter(|colour| selected(colour.code)) {
            Some(colour) => Some(colour.rgb.map(|place| image.gather(&[place]).to_string()).join(",")),
            None => self.codes.iter().find(|&(_, &code)| selected(code)).map(|(name, _)| name.clone()),
        }
    }

    fn places(&self) -> Vec<Place> {
        let colours = self.colour.iter().flat_map(|colour| colour.rgb);
        self.enable.keys().copied().chain([self.select]).chain(colours).collect()
    }

    /// No other colour flashes up.
    fn turns(&self, _: &RegisterImage, after: &RegisterImage) -> Vec<(Place, Turn)> {
        Turn::first_if(!self.is_shown(after), self.enable.keys())
    }
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub(crate) struct SyncMode(Place);

impl Mapping for &SyncMode {
    fn values(&self, _: &RegisterImage) -> String {
        format!("{AUTO}, 0 to {}", self.0.bits().largest())
    }

    fn write(&self, text: &str, image: &mut RegisterImage) -> Result<(), Rejection> {
        let [code] = numbers::<u8, 1>(text)?;
        accept(code <= self.0.bits().largest())?;
        Ok(image.spread(&[self.0], code.into())?)
    }

    fn read(&self, image: &RegisterImage) -> Option<String> {
        image.sets(self.0).then(|| image.gather(&[self.0]).to_string())
    }

    fn places(&self) -> Vec<Place> {
        vec![self.0]
    }
}
