//! The long checks behind eyebox's claims. The tests run all the proofs, and a sample of the rest.

mod campaign;
mod cores;
mod mutants;
mod proofs;
mod replay;

use anyhow::Result;
use clap::Parser;

/// The long checks behind eyebox's claims.
#[derive(Parser)]
enum Command {
    /// Prove the safety properties with SymbiYosys
    Proofs(proofs::Proofs),
    /// Disturb every panel's power-up and power-down, many times over
    Campaign(campaign::Campaign),
    /// Change each write and delay of each program, and see that a check notices
    Mutants(mutants::Mutants),
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::Proofs(command) => command.run(),
        Command::Campaign(command) => command.run(),
        Command::Mutants(command) => command.run(),
    }
}
