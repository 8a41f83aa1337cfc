//! `eyebox check`.

mod listing;
mod report;
mod source;
mod summary;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use eyebox_captures::{Capture, Setup, parse_rate};
use eyebox_input::Refusal;
use eyebox_panels::{Format, Plan, Request, Transport};
use eyebox_sim::Model;
use sha2::{Digest, Sha256};

use self::listing::Listing;
use self::report::Report;
use self::source::Source;
use crate::console::Console;
use crate::options::DesignOptions;
use crate::output::OutputFolder;
use crate::report::REPORT;
use crate::simulation::{FRAME, GENERIC_MODEL, png};
use crate::text::json;

/// The top of I2C's standard mode.
const STANDARD_MODE_KHZ: u32 = 100;
/// The key of `--set` that chooses between DCS and I2C.
const COMMANDS: &str = "commands";

/// The arguments of `eyebox check`.
#[derive(Args)]
#[command(mut_arg("source", |source| source.hide(true)))]
pub struct Check {
    /// A VCD file, or a CSV export of sigrok or Saleae Logic; `-` is standard input
    file: PathBuf,

    #[command(flatten)]
    design: DesignOptions,

    /// Which signal a pin is, where its name does not say: scl=D0,sda=D1; repeatable
    #[arg(long, value_name = "PIN=SIGNAL", value_delimiter = ',', value_parser = parse_pair)]
    map: Vec<(String, String)>,

    /// The analyser's rate, such as 24MHz [default: the file's, or what its times show]
    #[arg(long, value_name = "HZ", value_parser = parse_sample_rate)]
    sample_rate: Option<u64>,
}

impl Check {
    /// Judges the capture, and fails unless it passes. Either way the results are published.
    pub fn run(&self, console: &Console) -> Result<()> {
        let wanted = self.design.resolve()?;
        let plan = wanted.planned(plan)?;
        let model = Model::for_plan(&plan);
        let name = self.file.display().to_string();
        let mut source = Source::open(&self.file, console)?;
        let capture = Capture::survey(&name, &mut source, self.setup(&wanted.request, &plan, &model))?;

        let stem = self.file.file_stem().map(Path::new).unwrap_or(&self.file).display();
        let dir = wanted.out_dir(Some(&format!("check {stem}")));
        let on_wait = || console.step(&format!("Waiting for another eyebox to finish in {}", dir.display()));
        let folder = OutputFolder::open(&dir, on_wait)?;
        source.rewind()?;
        let mut listing = Listing::new(console, &folder, &plan, capture.facts().origin_ps)?;
        let findings = capture.judge(&mut source, &mut |heard| listing.add(&heard))?;
        let transfers = listing.finish(&findings.commands)?;

        let report = Report::new(&name, &model, capture.facts(), &findings, &transfers)?;
        if let Some(frame) = &findings.frame {
            folder.write(FRAME, png(frame)?)?;
        }
        let text = json(&report)?;
        folder.write(REPORT, &text)?;
        if let Some(earlier) = folder.publish(&format!("{:x}", Sha256::digest(text)))? {
            console.note(&format!("note: files that are not of this check were moved to {}", earlier.display()));
        }

        if model.generic {
            console.note(GENERIC_MODEL);
        }
        summary::cautions(capture.facts(), &findings).iter().for_each(|caution| console.note(caution));
        console.answer(&report, &summary::text(&name, &model, capture.facts(), &findings, &transfers, &dir))?;
        if let Some(error) = &report.error {
            bail!("{error}");
        }
        Ok(())
    }

    /// Only the settings that the user gave say how the panel is strapped: the defaults are eyebox's own choices.
    fn setup(&self, request: &Request, plan: &Plan, model: &Model) -> Setup {
        let mut setup = model.with_sheet(|sheet| Setup::parallel(sheet, plan.clocks.video_hz.into()), Setup::dsi);
        let (sequence, given) = (&plan.sequence, |key| is_set(request, key));
        setup.supplies = sequence.power.rails.iter().map(|rail| rail.name.clone()).collect();
        (setup.map, setup.sample_rate_hz) = (self.map.clone(), self.sample_rate);
        setup.address = (given("i2c-address") || given("eye")).then_some(sequence.bus.address);
        setup.commands_by_i2c = sequence.script().filter(|_| given(COMMANDS)).map(|s| s.transport != Transport::Dcs);
        setup.standard_mode = given("i2c-khz") && sequence.bus.khz <= STANDARD_MODE_KHZ;
        setup.embedded_syncs = plan.format == Format::Bt656;
        setup
    }
}

/// A generic model has an I2C port only if the plan uses one, so that is tried first.
fn plan(request: &Request) -> Result<Plan, Refusal> {
    let mut by_i2c = request.clone();
    by_i2c.settings.insert(0, (COMMANDS.to_owned(), "i2c".to_owned()));
    by_i2c.plan().or_else(|_| request.plan())
}

fn is_set(request: &Request, key: &str) -> bool {
    request.settings.iter().any(|(given, _)| given.trim().replace('_', "-").eq_ignore_ascii_case(key))
}

fn parse_pair(text: &str) -> Result<(String, String), &'static str> {
    let (pin, signal) = text.split_once('=').ok_or("write PIN=SIGNAL, such as scl=D0")?;
    Ok((pin.to_owned(), signal.to_owned()))
}

fn parse_sample_rate(text: &str) -> Result<u64, &'static str> {
    parse_rate(text).ok_or("give 1 Hz to 1 THz, such as 24MHz or 500MS/s")
}
