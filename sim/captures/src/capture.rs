//! A capture's two readings.

use std::collections::BTreeMap;
use std::io::Read;

use eyebox_input::Refusal;
use serde::Serialize;

use crate::feed::Feeder;
use crate::findings::{Findings, Heard};
use crate::mapping::{Finder, Mapping, offer};
use crate::names::roles;
use crate::pins::{BUS, LANE, PCLK, SCL, Tap};
use crate::read::{Format, Header, Reader};
use crate::sampling::Sampling;
use crate::settle::Settler;
use crate::setup::Setup;
use crate::survey::Survey;
use crate::view::{Evidence, View};

/// A file that has been read once and found sound.
#[derive(Debug)]
pub struct Capture {
    name: String,
    setup: Setup,
    facts: Facts,
    view: View,
    taps: Vec<Tap>,
    start: u64,
}

/// What a capture is, and how it was understood.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Facts {
    /// Its kind of file.
    pub format: Format,
    /// The signal that stands for each pin.
    pub signals: BTreeMap<String, String>,
    /// How finely it tells time.
    pub sampling: Sampling,
    /// From its first time to its last.
    pub duration_ps: u64,
    /// The panel's I2C address, if the capture has the bus and the panel is strapped for it.
    pub address: Option<u8>,
    /// Add this to a time of the model's, which is never negative, to get the file's.
    #[serde(skip)]
    pub origin_ps: i64,
}

impl Capture {
    /// Reads `source` to its end. `name` is for refusals.
    pub fn survey(name: &str, source: &mut dyn Read, setup: Setup) -> Result<Self, Refusal> {
        let mut reader = Reader::open(name, source, setup.sample_rate_hz)?;
        let (header, format) = (std::mem::take(&mut reader.header), reader.format());
        let mapping = Finder::new(name, &header).find(&roles(&setup.supplies, setup.is_dsi()), &setup.map)?;
        require_pins(name, &header, &mapping, &setup)?;

        let (straps, shared) = setup.addresses();
        let mut survey = Survey::new(straps.into_iter().flatten().chain(shared).collect());
        let span = reader.run(&mapping.taps, |time_ps, levels| survey.add(time_ps, levels))?;
        survey.finish();
        let sampling = survey.grid.sampling(&header, setup.sample_rate_hz, span.digit_ps);
        let view =
            Evidence { file: name, setup: &setup, survey: &survey, span, sampling, found: mapping.found }.view()?;
        let facts = Facts {
            format,
            signals: mapping.names,
            sampling,
            duration_ps: span.last_ps - span.first_ps,
            address: view.addresses.first().copied().filter(|_| view.by_i2c && view.shown & BUS != 0),
            origin_ps: span.origin_ps,
        };
        Ok(Self { name: name.to_owned(), setup, facts, view, taps: mapping.taps, start: survey.start })
    }

    /// What the survey found.
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// Feeds the same file, from its start, to the model. `listener` hears of each I2C transfer as it ends.
    pub fn judge(&self, source: &mut dyn Read, listener: &mut dyn FnMut(Heard)) -> Result<Findings, Refusal> {
        let reader = Reader::open(&self.name, source, self.setup.sample_rate_hz)?;
        let (mut settler, mut feeder) = (Settler::new(self.start), Feeder::new(&self.setup, &self.view, listener));
        let span = reader.run(&self.taps, |time_ps, levels| {
            settler.add(time_ps, levels, |time_ps, high| feeder.add(time_ps, high));
        })?;
        if span.last_ps - span.first_ps != self.facts.duration_ps {
            let cause = format!("{} changed while it was being read", self.name);
            return Err(Refusal::new(cause, "wait until the capture has been written, then check it"));
        }
        settler.finish(|time_ps, high| feeder.add(time_ps, high));
        Ok(feeder.finish(span.last_ps))
    }
}

/// A capture needs the bus, unless it has video, a DSI lane or the supplies. Half a bus is a mistake.
fn require_pins(name: &str, header: &Header, mapping: &Mapping, setup: &Setup) -> Result<(), Refusal> {
    let has_other = [PCLK, LANE, setup.supply_pins()].iter().any(|&pins| pins != 0 && mapping.found & pins == pins);
    let (missing, example) = match mapping.found & BUS {
        BUS => return Ok(()),
        0 if has_other => return Ok(()),
        _ if has_other && mapping.left_out & BUS != 0 => return Ok(()),
        0 => ("scl or sda", "scl=NAME,sda=NAME"),
        SCL => ("sda", "sda=NAME"),
        _ => ("scl", "scl=NAME"),
    };
    let help = format!("say which it is with --map {example}; {}", offer(header));
    Err(Refusal::new(format!("{name} has no signal for {missing}"), help))
}
