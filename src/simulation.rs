//! The simulation step that `sim` and `build` share.

use std::cell::Cell;

use anyhow::{Context, Result, bail};
use clap::Args;
use eyebox_input::{Refusal, find_by_name};
use eyebox_panels::Plan;
use eyebox_sim::{EngineChoice, Injection, Outcome, Picture, Progress, SimOptions, Soak, simulate};
use eyebox_toolchain::Toolchain;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};
use sha2::{Digest, Sha256};

use crate::console::Console;
use crate::feed::FeedOptions;
use crate::report::Report;
use crate::run::Run;

/// The picture's file.
pub const FRAME: &str = "frame.png";
const TRACE: &str = "trace.vcd";

const ENGINES: [(&str, EngineChoice); 3] =
    [("auto", EngineChoice::Auto), ("verilator", EngineChoice::Verilator), ("rusthdl", EngineChoice::RustHdl)];

/// What the user of such a model is told.
pub const GENERIC_MODEL: &str =
    "warning: this panel's model is derived from its panel file, so it cannot find a mistake in that file";

/// The engine, as the user words it.
#[derive(Args)]
pub struct EngineOptions {
    /// verilator (fast), rusthdl (needs no tool), or auto: Verilator where it can run
    #[arg(long, default_value = "auto")]
    engine: String,
}

impl EngineOptions {
    /// Refuses an unknown engine.
    pub fn check(&self) -> Result<EngineChoice, Refusal> {
        find_by_name("engine", &self.engine, ENGINES)
    }
}

/// How to simulate, as the user words it.
#[derive(Args)]
pub struct SimulationOptions {
    #[command(flatten)]
    engine: EngineOptions,

    #[command(flatten)]
    feed: FeedOptions,

    /// Also write the pins to trace.vcd
    #[arg(long)]
    vcd: bool,
}

/// Checked options.
pub struct Simulation {
    engine: EngineChoice,
    vcd: bool,
    soak: Option<Soak>,
    feed: Option<Picture>,
    inject: Vec<Injection>,
}

impl SimulationOptions {
    /// Refuses an unknown engine, and a feed that cannot be used.
    pub fn check(&self, plan: &Plan) -> Result<Simulation, Refusal> {
        let (engine, feed) = (self.engine.check()?, self.feed.load(plan)?);
        Ok(Simulation { engine, vcd: self.vcd, soak: None, feed, inject: Vec::new() })
    }
}

impl Simulation {
    /// Keeps the panel lit through `soak`.
    pub fn with_soak(self, soak: Option<Soak>) -> Self {
        Self { soak, ..self }
    }

    /// Injects these faults, and judges what the driver does about them.
    pub fn with_faults(self, inject: Vec<Injection>) -> Self {
        Self { inject, ..self }
    }

    /// What, besides the design, decides this simulation's results.
    pub fn recipe(&self) -> String {
        let feed = self.feed.as_ref().map(|picture| format!("{:x}", Sha256::digest(&picture.rgb)));
        format!("{:?}", (self.engine, self.vcd, self.soak, feed))
    }

    /// Stages the picture and the trace, fills in `report`, and fails unless the design passed.
    pub fn run(&self, run: &mut Run, toolchain: &Toolchain, report: &mut Report) -> Result<()> {
        let Outcome { report: found, frame, .. } = self.simulate(run, toolchain)?;
        report.add_simulation(&found);
        if found.model.generic {
            run.console.note(GENERIC_MODEL);
        }
        for warning in &found.warnings {
            run.console.note(&format!("warning: {}", warning.detail));
        }
        if let Some(frame) = &frame {
            run.folder.write(FRAME, png(frame)?)?;
        }
        let story = crate::inject::story(&found);
        if !found.passed() {
            let story = story.iter().map(|(label, text)| format!("{label}: {text}"));
            bail!(
                "the simulation failed:\n  {}",
                Vec::from_iter(found.problems().into_iter().chain(story)).join("\n  ")
            );
        }

        let model = if found.model.generic { "generic model" } else { "datasheet model" };
        let verdict = match &found.injected {
            None => "lit, no violation, powered down in order",
            Some(_) => "no rule broken that the driver could keep, powered down in order",
        };
        story.into_iter().for_each(|(label, text)| run.say(label, text));
        run.say("simulation", format!("{verdict} ({model}, {})", found.engine));
        if let Some(soak) = &found.soak {
            run.say("stayed lit", crate::soak::describe(soak));
        }
        if let Some(luminance) = found.luminance_cd_m2.filter(|_| found.lit) {
            run.say("luminance", format!("{luminance:.0} cd/m² for white, by the datasheet's formula"));
        }
        if frame.is_some() {
            run.say_file("picture", FRAME);
        }
        if self.vcd {
            run.say_file("trace", TRACE);
        }
        Ok(())
    }

    fn simulate(&self, run: &Run, toolchain: &Toolchain) -> Result<Outcome> {
        let (engine, fallback) = settle_engine(self.engine, toolchain, run.console);
        let vcd = self.vcd.then(|| run.folder.staging().join(TRACE));
        let options = SimOptions { engine, vcd, soak: self.soak, feed: self.feed.clone(), inject: self.inject.clone() };
        let show = show_progress(run.console, "Simulating".to_owned());
        let mut outcome = simulate(run.design, &options, toolchain, &show)?;
        outcome.report.engine_fallback = fallback;
        Ok(outcome)
    }
}

/// Settles `auto`, so that the user hears why a run will be slow before it starts. Also returns that reason.
pub fn settle_engine(engine: EngineChoice, toolchain: &Toolchain, console: &Console) -> (EngineChoice, Option<String>) {
    let obstacle = (engine == EngineChoice::Auto).then(|| toolchain.can_verilate().err()).flatten();
    let Some(obstacle) = obstacle else { return (engine, None) };
    console.note(&format!("note: using the slower RustHDL engine: {obstacle}"));
    (EngineChoice::RustHdl, Some(obstacle.to_string()))
}

/// Announces each stage of a run after `heading`, and shows how far it has come.
pub fn show_progress(console: &Console, heading: String) -> impl Fn(Progress) {
    let announced = Cell::new("");
    move |Progress { stage, fraction, .. }| {
        if announced.replace(stage) != stage && fraction < 1.0 {
            console.step(&format!("{heading}: {stage}"));
        }
        console.detail(format!("{:.0} %", fraction * 100.0));
    }
}

/// The bytes of a PNG file.
pub fn png(picture: &Picture) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    PngEncoder::new(&mut bytes)
        .write_image(&picture.rgb, picture.width, picture.height, ExtendedColorType::Rgb8)
        .context("cannot encode the picture")?;
    Ok(bytes)
}
