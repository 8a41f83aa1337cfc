//! The commands, one to a file.

mod boards;
mod build;
mod check;
mod completions;
mod ctl;
mod doctor;
mod export;
mod flash;
mod modes;
mod panels;
mod sim;
#[cfg(unix)]
mod virtual_board;

use anyhow::Result;
use clap::Subcommand;

use crate::console::Console;

/// What the user asked for.
#[derive(Subcommand)]
pub enum Command {
    /// List the panels, or show one panel's settings
    Panels(panels::Panels),
    /// List the video modes that a panel takes, with clock and pin count for each format
    Modes(modes::Modes),
    /// List the FPGA boards
    Boards,
    /// Power up a model of the panel, capture a frame, and power it down
    Sim(sim::Sim),
    /// Write the core as Verilog, for use in any design
    Export(export::Export),
    /// Simulate, then make a bitstream for a board
    Build(build::Build),
    /// Program a board with openFPGALoader
    Flash(flash::Flash),
    /// Talk to a running board: status, power, settings and registers
    Ctl(ctl::Ctl),
    /// Run the core and a model of the panel behind a pseudo-terminal, for `eyebox ctl`
    #[cfg(unix)]
    Virtual(virtual_board::Virtual),
    /// Judge a logic analyser's or a simulator's capture with a model of the panel
    Check(check::Check),
    /// Say which tools were found, and how to get the others
    Doctor(doctor::Doctor),
    /// Print a completion script for a shell
    Completions(completions::Completions),
}

impl Command {
    /// Carries it out. A [`Refusal`](eyebox_input::Refusal) means that the request was invalid.
    pub fn run(&self, console: &Console) -> Result<()> {
        match self {
            Self::Panels(command) => command.run(console),
            Self::Modes(command) => command.run(console),
            Self::Boards => boards::run(console),
            Self::Sim(command) => command.run(console),
            Self::Export(command) => command.run(console),
            Self::Build(command) => command.run(console),
            Self::Flash(command) => command.run(console),
            #[cfg(unix)]
            Self::Virtual(command) => command.run(console),
            Self::Ctl(command) => command.run(console),
            Self::Check(command) => command.run(console),
            Self::Doctor(command) => command.run(console),
            Self::Completions(command) => command.run(console),
        }
    }
}
