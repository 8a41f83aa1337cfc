//! The kinds of value that an option takes, and tables of options.

use std::collections::BTreeMap;

use eyebox_input::Refusal;

use crate::Setting;
use crate::description::Limits;
use crate::notation::{hex_byte, typed_number};
use crate::picture::{AUTO, suggestion};
use crate::register::hex_list;

const CLOCK_MHZ: Limits<f64> = Limits { min: 1.0, max: 200.0 };
const PERCENT: Limits<f64> = Limits { min: 0.0, max: 100.0 };

/// What a setting takes, and where its value goes.
pub(crate) enum Kind<'a> {
    Switch(&'a mut bool),
    Choice(&'a mut &'static str, &'static [&'static str]),
    Number(&'a mut u32, Limits<u32>),
    NumberOrAuto(&'a mut Option<u32>, Limits<u32>),
    RealOrAuto(&'a mut Option<f64>, Limits<f64>),
    File(&'a mut String),
    Megahertz(&'a mut u32),
    Percent(&'a mut f64),
    HexChoice(&'a mut u8, &'a [u8]),
}

/// The key, what it takes, and its help.
pub(crate) type Row<'a> = (&'static str, Kind<'a>, &'static str);

/// Takes each row's value from `given`, whose texts are in lower case. `title` is the panel's.
pub(crate) fn store_rows(rows: Vec<Row>, given: &BTreeMap<String, String>, title: &str) -> Result<(), Refusal> {
    for (key, mut kind, _) in rows {
        let Some(text) = given.get(key) else { continue };
        kind.store(text).ok_or_else(|| {
            Refusal::new(
                format!("{key} cannot be `{text}` on {title}: it takes {}", kind.values()),
                format!("{}for example, --set {key}={}", suggestion(text, &kind.values()), kind.value()),
            )
            .about(key)
        })?;
    }
    Ok(())
}

/// With each row's present value for its default.
pub(crate) fn list_rows(rows: Vec<Row>) -> Vec<Setting> {
    let word = |(key, kind, help): Row| Setting {
        key,
        values: kind.values(),
        default: kind.value(),
        help,
        live: key == super::COMPENSATION,
    };
    rows.into_iter().map(word).collect()
}

impl Kind<'_> {
    /// `None` if `text` is not one of the values.
    fn store(&mut self, text: &str) -> Option<()> {
        let number = |limits: &Limits<u32>| typed_number(text).filter(|&number| limits.contains(number));
        match self {
            Self::Switch(slot) => **slot = ["on", "off"].contains(&text).then_some(text == "on")?,
            Self::Choice(slot, choices) => **slot = choices.iter().find(|&&choice| choice == text)?,
            Self::Number(slot, limits) => **slot = number(limits)?,
            Self::NumberOrAuto(slot, limits) => **slot = Some(number(limits)?),
            Self::RealOrAuto(slot, limits) => **slot = Some(text.parse().ok().filter(|&real| limits.contains(real))?),
            Self::File(slot) => text.clone_into(slot),
            Self::Megahertz(hz) => {
                **hz = (text.parse().ok().filter(|&mhz| CLOCK_MHZ.contains(mhz))? * 1e6).round() as u32
            }
            Self::Percent(slot) => {
                **slot = text.trim_end_matches(['%', ' ']).parse().ok().filter(|&n| PERCENT.contains(n))?
            }
            Self::HexChoice(slot, choices) => **slot = hex_byte(text).filter(|number| choices.contains(number))?,
        }
        Some(())
    }

    fn values(&self) -> String {
        match self {
            Self::Switch(_) => "on, off".to_owned(),
            Self::Choice(_, choices) => choices.join(", "),
            Self::Number(_, limits) => limits.to_string(),
            Self::NumberOrAuto(_, limits) => format!("{AUTO}, {limits}"),
            Self::RealOrAuto(_, limits) => format!("{AUTO}, {limits}"),
            Self::File(_) => "none, FILE".to_owned(),
            Self::Megahertz(_) => CLOCK_MHZ.to_string(),
            Self::Percent(_) => PERCENT.to_string(),
            Self::HexChoice(_, choices) => hex_list(choices),
        }
    }

    fn value(&self) -> String {
        match self {
            Self::Switch(on) => if **on { "on" } else { "off" }.to_owned(),
            Self::Choice(choice, _) => (**choice).to_owned(),
            Self::Number(number, _) => number.to_string(),
            Self::NumberOrAuto(number, _) => number.map_or(AUTO.to_owned(), |number| number.to_string()),
            Self::RealOrAuto(real, _) => real.map_or(AUTO.to_owned(), |real| real.to_string()),
            Self::File(name) => (**name).clone(),
            Self::Megahertz(hz) => (f64::from(**hz) / 1e6).to_string(),
            Self::Percent(percent) => percent.to_string(),
            Self::HexChoice(number, _) => hex_list(&[**number]),
        }
    }
}
