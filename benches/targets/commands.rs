//! The time and memory of whole commands, as a user runs them.

use std::path::Path;

use anyhow::{Context, Result};
use eyebox_hdl::Design;
use eyebox_panels::{Panel, Request};
use serde_json::Value;

use crate::bare_loop::BareLoop;
use crate::table::{Row, median};
use crate::workshop::{EYEBOX, Workshop, seconds, succeed};

const PANEL: &str = "gz061pbc01";
const REFRESH_HZ: u32 = 60;
const RUNS: usize = 5;
/// Two runs of one command can differ by some pages.
const SAME_MEMORY_MB: f64 = 1.0;

pub fn measure_simulation(workshop: &Workshop) -> Result<Vec<Row>> {
    let bare_loop = BareLoop::build(workshop, &Design::new(&Request::new(Panel::named(PANEL)?).plan()?)?)?;
    let dir = workshop.empty_folder("sim")?;
    let real_s = simulate(workshop, PANEL, &dir)?;
    // In turns, so that a change in the machine's load falls on both.
    let pair = |_| Ok((seconds(|| simulate(workshop, PANEL, &dir))?, seconds(|| bare_loop.run(workshop))?));
    let (ours, bare): (Vec<f64>, Vec<f64>) = (0..RUNS).map(pair).collect::<Result<_>>()?;
    let (ours_s, bare_s) = (median(ours), median(bare));
    let mut rows = vec![
        Row {
            measure: "`sim` with the model, after compiling",
            measured: format!("{:.2} times as long", ours_s / bare_s),
            baseline: format!("The same Verilog in a bare Verilator loop: {bare_s:.2} s"),
            target: Some(("At most 1.25 times", ours_s <= 1.25 * bare_s)),
        },
        Row {
            measure: "GZ061PBC01 from power-on to power-off, after compiling",
            measured: format!("{ours_s:.2} s"),
            baseline: format!("Real time: {real_s:.2} s"),
            target: Some(("At most 2 s", ours_s <= 2.0)),
        },
    ];
    for (measure, panel) in [("The same for GDOJ049FHP", "gdoj049fhp"), ("The same for GZ065PKC01", "gz065pkc01")] {
        let real_s = simulate(workshop, panel, &dir)?;
        let measured = format!("{:.2} s", seconds(|| simulate(workshop, panel, &dir))?);
        rows.push(Row { measure, measured, baseline: format!("Real time: {real_s:.2} s"), target: None });
    }
    Ok(rows)
}

/// Runs `sim`, and gives the simulated time in seconds.
fn simulate(workshop: &Workshop, panel: &str, dir: &Path) -> Result<f64> {
    let output =
        succeed(&mut workshop.command(EYEBOX, &format!("sim --panel {panel} --engine verilator --json"), dir))?;
    let report: Value = serde_json::from_slice(&output.stdout)?;
    Ok(report["simulation"]["simulated_ps"].as_f64().context("the report lacks the simulated time")? / 1e12)
}

pub fn measure_memory(workshop: &Workshop) -> Result<Vec<Row>> {
    let dir = workshop.empty_folder("sim")?;
    // The C++ compiler's memory would count as ours.
    simulate(workshop, PANEL, &dir)?;
    let peak_mb = |frames: u32| -> Result<f64> {
        let args = format!("sim --panel {PANEL} --engine verilator --duration {}ms", frames * 1000 / REFRESH_HZ);
        let mut gnu_time = workshop.command("time", "--format %M --output peak", &dir);
        succeed(gnu_time.arg(EYEBOX).args(args.split(' ')))?;
        Ok(std::fs::read_to_string(dir.join("peak"))?.trim().parse::<f64>()? * 1024.0 / 1e6)
    };
    let (short_mb, long_mb) = (peak_mb(10)?, peak_mb(100)?);
    Ok(vec![Row {
        measure: "Peak memory of `sim`, at 10 and at 100 lit frames",
        measured: format!("{short_mb:.1} MB, {long_mb:.1} MB"),
        baseline: String::new(),
        target: Some((
            "The same within 1 MB, under 200 MB",
            (long_mb - short_mb).abs() <= SAME_MEMORY_MB && long_mb < 200.0,
        )),
    }])
}

pub fn measure_build(workshop: &Workshop) -> Result<Vec<Row>> {
    let build_s = |options: &str| {
        let dir = workshop.empty_folder("build")?;
        workshop.empty_folder("cache/designs")?;
        let args = format!("build --panel {PANEL} --board alchitry-cu {options}");
        seconds(|| succeed(&mut workshop.command(EYEBOX, &args, &dir)))
    };
    // The first use of a tool compiles it, or its runtime.
    build_s("")?;
    let (simulated_s, recovered_s) = (build_s("")?, build_s("--verify-bitstream")?);
    Ok(vec![
        Row {
            measure: "A verified Alchitry Cu bitstream, tools installed, design changed",
            measured: format!("{simulated_s:.1} s"),
            baseline: String::new(),
            target: Some(("At most 30 s", simulated_s <= 30.0)),
        },
        Row {
            measure: "The same with `--verify-bitstream`",
            measured: format!("{recovered_s:.1} s"),
            baseline: String::new(),
            target: None,
        },
    ])
}
