//! The `eyebox` command.

mod bitstream_check;
mod commands;
mod config;
mod console;
mod core_files;
mod dpi_files;
mod feed;
#[cfg(test)]
mod file_tests;
mod fit;
mod host;
mod inject;
mod link;
#[cfg(test)]
mod manual_tests;
mod options;
mod output;
mod page;
mod picture;
mod report;
mod run;
mod simulation;
mod soak;
mod still;
mod text;
#[cfg(unix)]
mod virtual_board;
mod wiring;

use std::process::ExitCode;

use clap::Parser;
use eyebox_input::Refusal;

use crate::commands::Command;
use crate::console::Console;

const EXIT_FAILED: u8 = 1;
const EXIT_INVALID: u8 = 2;

const AFTER_HELP: &str = "\
Example:
  eyebox build --panel gz061pbc01 --board alchitry-cu

Exit status:
  0  done
  1  the design or the capture broke a rule or missed timing, or a tool failed
  2  the request was invalid";

/// Turns an OLED microdisplay and an FPGA board into a bitstream, checked against a model of the panel.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print the result on standard output as JSON
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.json);
    match cli.command.run(&console) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console.error(&error);
            ExitCode::from(if error.is::<Refusal>() { EXIT_INVALID } else { EXIT_FAILED })
        }
    }
}
