//! Header maps: which ball of the FPGA is behind which header pin.

use std::collections::{BTreeMap, BTreeSet};

use eyebox_input::{Refusal, find_by_name};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::{Adapter, LaneSignal, Need, parse_versioned};

const BUILT_IN: [(&str, &str); 5] = [
    ("alchitry-cu", include_str!("../data/headers/alchitry-cu.toml")),
    ("alchitry-cu-v2", include_str!("../data/headers/alchitry-cu-v2.toml")),
    ("icebreaker", include_str!("../data/headers/icebreaker.toml")),
    ("ulx3s", include_str!("../data/headers/ulx3s.toml")),
    ("ecp5-evn", include_str!("../data/headers/ecp5-evn.toml")),
];

/// The supplies at which both FPGA families have a single-ended I/O standard.
const BANK_MILLIVOLTS: [u32; 4] = [1500, 1800, 2500, 3300];

/// Taken for a ball whose bank the map does not give.
const USUAL_MILLIVOLTS: u32 = 3300;

/// The pins on a board's headers. It can be deserialised from a table of another file, which needs no `format`.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "HeaderFile")]
pub struct HeaderMap {
    pins: Vec<HeaderPin>,
    /// The bank of each ball, and that bank's supply.
    balls: BTreeMap<String, (u8, u32)>,
    bank_choices: Vec<BankChoice>,
    ground: Vec<String>,
    supplies: BTreeMap<String, Vec<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct HeaderFile {
    #[serde(rename = "format")]
    _format: Option<IgnoredAny>,
    bank_millivolts: BTreeMap<String, u32>,
    #[serde(default)]
    bank_choices: Vec<BankChoice>,
    /// The banks of balls that are on no header.
    #[serde(default)]
    on_board_banks: BTreeMap<String, u8>,
    #[serde(default)]
    ground: Vec<String>,
    #[serde(default)]
    supplies: BTreeMap<String, Vec<String>>,
    pins: Vec<HeaderPin>,
}

/// Another supply that a bank can be given, for a DSI link's high-speed pairs.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BankChoice {
    /// The FPGA's I/O bank.
    pub bank: u8,
    /// The supply that it then has.
    pub millivolts: u32,
    /// What to do to the board, as a sentence.
    pub how: String,
}

/// An I/O pin on a header.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct HeaderPin {
    /// The header and the position on it, such as `J1.6`.
    pub name: String,
    /// Another name that the board's maker uses, such as `GP0`.
    pub label: Option<String>,
    /// The FPGA's package pin.
    pub ball: String,
    /// The FPGA's I/O bank.
    pub bank: u8,
    /// The ball of the other pad in the same I/O tile.
    pub(crate) partner: Option<String>,
    /// A part that loads the pin and never drives it.
    pub shared_with: Option<String>,
    /// A part that may drive the pin.
    pub driven_by: Option<String>,
    /// The pin has a path of its own to a global clock net.
    #[serde(default)]
    pub clock_input: bool,
}

impl HeaderPin {
    fn names(&self) -> impl Iterator<Item = &String> {
        [&self.name].into_iter().chain(&self.label)
    }
}

impl HeaderMap {
    /// The built-in map called `name`.
    pub fn named(name: &str) -> Result<Self, Refusal> {
        Self::parse(&format!("header map {name}"), find_by_name("header map", name, BUILT_IN)?)
    }

    /// Reads a header file. A refusal names `origin`.
    pub fn parse(origin: &str, text: &str) -> Result<Self, Refusal> {
        parse_versioned::<HeaderFile, _>(origin, text, Self::try_from)
    }

    /// Every I/O pin.
    pub fn pins(&self) -> &[HeaderPin] {
        &self.pins
    }

    /// The I/O pin with this name or label, in any letter case.
    pub fn pin(&self, name: &str) -> Option<&HeaderPin> {
        self.pins.iter().find(|pin| pin.names().any(|own| own.eq_ignore_ascii_case(name.trim())))
    }

    /// The positions that are known to be ground.
    pub fn ground(&self) -> &[String] {
        &self.ground
    }

    /// The positions that are known to carry a supply, by the supply's description.
    pub fn supplies(&self) -> &BTreeMap<String, Vec<String>> {
        &self.supplies
    }

    /// The supply of the bank that holds `ball`: 3.3 V unless the map says otherwise.
    pub fn millivolts(&self, ball: &str) -> u32 {
        self.balls.get(&ball.to_ascii_uppercase()).map_or(USUAL_MILLIVOLTS, |&(_, millivolts)| millivolts)
    }

    /// Gives the banks of the high-speed pairs among `needs` the adapter's voltage, where the board has that choice.
    /// Returns the choices made.
    pub fn choose_supplies(&mut self, adapter: &Adapter, needs: &[Need]) -> Vec<BankChoice> {
        let pairs = needs.iter().filter(|need| LaneSignal::is_high_speed(&need.signal));
        let banks =
            Vec::from_iter(pairs.filter_map(|need| Some(self.pin(&adapter.pins.get(&need.signal)?.text)?.bank)));
        let is_wanted =
            |choice: &&BankChoice| banks.contains(&choice.bank) && choice.millivolts == adapter.hs_millivolts();
        let chosen = Vec::from_iter(self.bank_choices.iter().filter(is_wanted).cloned());
        for (bank, millivolts) in self.balls.values_mut() {
            if chosen.iter().any(|choice| choice.bank == *bank) {
                *millivolts = adapter.hs_millivolts();
            }
        }
        chosen
    }

    fn checked(mut file: HeaderFile) -> Result<Self, Refusal> {
        for pin in &mut file.pins {
            let names = pin.label.iter_mut().chain(&mut pin.partner).chain([&mut pin.name, &mut pin.ball]);
            names.for_each(|name| name.make_ascii_uppercase());
        }
        file.ground.iter_mut().chain(file.supplies.values_mut().flatten()).for_each(|name| name.make_ascii_uppercase());
        let power = file.ground.iter().chain(file.supplies.values().flatten());
        let mut names = BTreeSet::new();
        let listed = file.pins.iter().flat_map(HeaderPin::names).chain(power);
        if let Some(name) = listed.into_iter().find(|name| !names.insert(*name)) {
            return Err(
                Refusal::new(format!("the header map lists pin {name} twice"), "remove one of the two").about(name)
            );
        }
        let on_board = file.on_board_banks.iter().map(|(ball, &bank)| (ball, bank));
        let balls = file.pins.iter().map(|pin| (&pin.ball, pin.bank)).chain(on_board);
        let balls = balls
            .map(|(ball, bank)| Ok((ball.to_ascii_uppercase(), (bank, file.supply_of(ball, bank)?))))
            .collect::<Result<_, Refusal>>()?;
        let HeaderFile { pins, bank_choices, ground, supplies, .. } = file;
        Ok(Self { pins, balls, bank_choices, ground, supplies })
    }
}

impl HeaderFile {
    fn supply_of(&self, ball: &str, bank: u8) -> Result<u32, Refusal> {
        // A ball goes into the constraints as it stands.
        if ball.is_empty() || !ball.chars().all(|letter| letter.is_ascii_alphanumeric()) {
            return Err(Refusal::new(
                format!("the header map has the ball {ball:?}"),
                "name a ball with letters and digits, such as \"A5\" or \"35\"",
            ));
        }
        match self.bank_millivolts.get(&bank.to_string()) {
            Some(millivolts) if BANK_MILLIVOLTS.contains(millivolts) => Ok(*millivolts),
            Some(millivolts) => Err(Refusal::new(
                format!("the header map runs bank {bank} at {millivolts} mV"),
                format!("give one of {BANK_MILLIVOLTS:?} in `bank-millivolts`"),
            )),
            None => Err(Refusal::new(
                format!("the header map gives no voltage for bank {bank}, which holds ball {ball}"),
                "add the bank to `bank-millivolts`",
            )),
        }
    }
}

impl TryFrom<HeaderFile> for HeaderMap {
    type Error = Refusal;

    fn try_from(file: HeaderFile) -> Result<Self, Refusal> {
        Self::checked(file)
    }
}

#[cfg(test)]
mod tests {
    use rust_hdl_bsp_alchitry_cu::pins::map_alchitry_pin_to_cu_pad;

    use super::*;

    #[test]
    fn the_cu_has_the_vendors_79_pins_and_header_a_agrees_with_rust_hdl() {
        let map = HeaderMap::named("alchitry-cu").unwrap();
        let header = |letter| map.pins.iter().filter(move |pin| pin.name.starts_with::<char>(letter));
        assert_eq!(['A', 'B', 'C'].map(|letter| header(letter).count()), [32, 32, 15]);
        for pin in header('A') {
            assert_eq!(pin.ball, map_alchitry_pin_to_cu_pad(&pin.name), "pin {}", pin.name);
        }
    }

    #[test]
    fn built_in_maps_have_their_makers_pin_counts() {
        assert_eq!(BUILT_IN.map(|(name, _)| HeaderMap::named(name).unwrap().pins.len()), [79, 79, 24, 56, 164]);
    }

    #[test]
    fn built_in_maps_use_each_ball_once_and_pair_their_pads_both_ways() {
        for (name, _) in BUILT_IN {
            let pins = HeaderMap::named(name).unwrap().pins;
            let by_ball: BTreeMap<_, _> = pins.iter().map(|pin| (&pin.ball, pin)).collect();
            assert_eq!(by_ball.len(), pins.len(), "{name}");
            for pin in &pins {
                if let Some(partner) = pin.partner.as_ref().and_then(|ball| by_ball.get(ball)) {
                    assert_eq!((partner.partner.as_ref(), partner.bank), (Some(&pin.ball), pin.bank), "{name}");
                }
            }
        }
    }
}
