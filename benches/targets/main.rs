//! Measures eyebox against its peers and its targets, and prints the table of `docs/performance.md`.
//!
//! `cargo bench` measures everything; `cargo bench -- size rusthdl` only the parts named. A missed target is printed as
//! such and is no error.

mod bare_loop;
mod commands;
mod engines;
mod machine;
mod silicon;
mod table;
mod workshop;

use anyhow::{Result, bail};
use eyebox_toolchain::Tool;

use table::Row;
use workshop::Workshop;

type Part = fn(&Workshop) -> Result<Vec<Row>>;

const PARTS: [(&str, Part); 5] = [
    ("size", silicon::measure),
    ("sim", commands::measure_simulation),
    ("rusthdl", engines::measure),
    ("memory", commands::measure_memory),
    ("build", commands::measure_build),
];

fn main() -> Result<()> {
    // Cargo adds `--bench`.
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let names = PARTS.map(|(name, _)| name);
    if let Some(unknown) = wanted.iter().find(|word| !names.contains(&word.as_str())) {
        bail!("the benchmark has no part `{unknown}`; its parts are {}", names.join(", "));
    }
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|word| word == name);
    let workshop = Workshop::open()?;
    if is_wanted("build") {
        // Only the user can install it, so say so before minutes of measuring.
        workshop.toolchain.find(Tool::IceboxVlog)?;
    }
    let mut rows = Vec::new();
    for (name, measure) in PARTS {
        if is_wanted(name) {
            eprintln!("Measuring: {name}");
            rows.extend(measure(&workshop)?);
        }
    }
    println!("{}\n{}", table::markdown(&rows), machine::describe(&workshop.toolchain));
    Ok(())
}
