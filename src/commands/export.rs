//! `eyebox export`.

use anyhow::Result;
use clap::Args;
use eyebox_hdl::Design;

use crate::console::Console;
use crate::core_files;
use crate::options::{ClockOptions, DesignOptions};
use crate::run::Run;

const NEXT: &str = "instantiate eyebox_core, and clock it at exactly these frequencies: its delays are counted in \
                    cycles.\n      `export` does not simulate; `eyebox sim` with the same options checks this core.";

/// The arguments of `eyebox export`.
#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    design: DesignOptions,
    #[command(flatten)]
    clocks: ClockOptions,
}

impl Export {
    /// Writes the core, its facts and its program's listing. Runs no tool.
    pub fn run(&self, console: &Console) -> Result<()> {
        let wanted = self.design.resolve()?;
        let design = Design::new(&wanted.planned(|request| self.clocks.plan(request))?)?;
        let dir = wanted.out_dir(self.clocks.variant().as_deref());

        let mut run = Run::start(console, &design, &dir, String::new())?;
        let facts = core_files::write(&run.folder, &design)?;
        run.say_file("core", core_files::VERILOG);
        run.say_file("facts", core_files::FACTS);
        run.say_file("program", core_files::LISTING);
        run.finish(&facts, NEXT)
    }
}
