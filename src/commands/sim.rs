//! `eyebox sim`.

use anyhow::Result;
use clap::Args;
use eyebox_hdl::Design;

use crate::console::Console;
use crate::inject::InjectOptions;
use crate::options::{ClockOptions, DesignOptions, ToolOptions};
use crate::report::Report;
use crate::run::Run;
use crate::simulation::SimulationOptions;
use crate::soak::SoakOptions;

const NEXT: &str = "look at the picture. `eyebox build --board NAME` makes a bitstream; `eyebox boards` has the names.";
const NEXT_AFTER_FAULTS: &str = "look at the page's timeline, or add --vcd for the pins.";

/// The arguments of `eyebox sim`.
#[derive(Args)]
pub struct Sim {
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten)]
    clocks: ClockOptions,
    #[command(flatten)]
    simulation: SimulationOptions,
    #[command(flatten)]
    soak: SoakOptions,
    #[command(flatten)]
    inject: InjectOptions,
    #[command(flatten)]
    tools: ToolOptions,
}

impl Sim {
    /// Runs the core against the panel's model, and fails unless that passes.
    pub fn run(&self, console: &Console) -> Result<()> {
        let wanted = self.design.resolve()?;
        let design = Design::new(&wanted.planned(|request| self.clocks.plan(request))?)?;
        let simulation = self.simulation.check(design.plan())?.with_soak(self.soak.check(design.plan())?);
        let faults = self.inject.check(design.plan())?;
        let next = if faults.is_empty() { NEXT } else { NEXT_AFTER_FAULTS };
        let variant = self.soak.variant().or(crate::inject::variant(&faults)).unwrap_or_default();
        let dir = wanted.out_dir(Some(&format!("{} {variant}", self.clocks.variant().unwrap_or_default())));
        let simulation = simulation.with_faults(faults);

        let mut run = Run::start(console, &design, &dir, variant)?;
        if let Some(warning) = self.soak.warning(design.plan()) {
            console.note(&warning);
        }
        let mut report = Report::new(design.plan());
        let toolchain = self.tools.toolchain(console);
        let work = simulation.run(&mut run, &toolchain, &mut report);
        report.tools = toolchain.versions();
        run.finish_with_report(report, work, next)
    }
}
