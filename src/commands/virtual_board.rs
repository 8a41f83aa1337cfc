//! `eyebox virtual`.

use anyhow::Result;
use clap::Args;
use eyebox_hdl::Design;
use eyebox_input::Refusal;
use eyebox_sim::{Bench, Engine, EngineChoice, Model, Picture, VerilatedCore};

use crate::console::Console;
use crate::feed::FeedOptions;
use crate::options::{ClockOptions, DesignOptions, ToolOptions};
use crate::output::OutputFolder;
use crate::simulation::{EngineOptions, GENERIC_MODEL, settle_engine};
use crate::soak::{check_temperature, parse_celsius};
use crate::virtual_board::serve;

/// The arguments of `eyebox virtual`.
#[derive(Args)]
pub struct Virtual {
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten)]
    clocks: ClockOptions,
    #[command(flatten)]
    engine: EngineOptions,
    #[command(flatten)]
    feed: FeedOptions,
    /// The panel's temperature in °C [default: 25]
    #[arg(long, value_name = "CELSIUS", allow_hyphen_values = true, value_parser = parse_celsius)]
    temperature: Option<f64>,
    #[command(flatten)]
    tools: ToolOptions,
}

impl Virtual {
    /// Serves the host protocol until Ctrl-C.
    pub fn run(&self, console: &Console) -> Result<()> {
        let wanted = self.design.resolve()?;
        let design = Design::new(&wanted.planned(|request| self.clocks.plan(request))?)?;
        let (plan, engine) = (design.plan(), self.engine.check()?);
        if !plan.host_link {
            let help = "leave out host=off, or use `eyebox sim`";
            return Err(Refusal::new("a design with host=off has no serial port to serve", help).into());
        }
        let feed = self.feed.load(plan)?;
        let model = Model::for_plan(plan);
        self.temperature.map_or(Ok(()), |celsius| check_temperature(&model, celsius))?;

        let variant = self.clocks.variant().map_or("virtual".to_owned(), |clock| format!("virtual {clock}"));
        let dir = wanted.out_dir(Some(&variant));
        let on_wait = || console.note(&format!("Waiting for another eyebox to finish in {}", dir.display()));
        let folder = OutputFolder::open(&dir, on_wait)?;
        plan.notes.iter().for_each(|note| console.note(&format!("note: {note}")));
        if model.generic {
            console.note(GENERIC_MODEL);
        }

        let toolchain = self.tools.toolchain(console);
        if settle_engine(engine, &toolchain, console).0 == EngineChoice::RustHdl {
            return self.serve(Bench::new(design.stepper(), plan, model), feed, folder, console);
        }
        console.note("Compiling the core with Verilator");
        let core = VerilatedCore::compile(&design, &toolchain)?;
        self.serve(Bench::new(core.start(), plan, model), feed, folder, console)
    }

    fn serve(
        &self,
        mut bench: Bench<impl Engine>,
        feed: Option<Picture>,
        folder: OutputFolder,
        console: &Console,
    ) -> Result<()> {
        if let Some(picture) = &feed {
            bench.feed_picture(picture);
        }
        if let Some(celsius) = self.temperature {
            bench.set_temperature(celsius);
        }
        serve(bench, folder, console)
    }
}
