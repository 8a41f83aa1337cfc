//! Logic cells and clock rates on the iCE40HX8K, each the median of three seeds.

use std::path::Path;
use std::{fmt, fs};

use anyhow::{Context, Result};
use eyebox::{Request, TimingGenerator, verilog};
use eyebox_toolchain::Tool;
use serde_json::Value;

use crate::table::{Row, median};
use crate::workshop::{EYEBOX, Workshop, succeed};

const SEEDS: [u32; 3] = [1, 2, 3];
const LITEX: &str = "litex==2024.12 migen==0.9.2";

const LEANEST: &str = "--panel gz061pbc01 --source pattern:bars --set host=off";
/// This panel leaves the thermal loop to its driver. The test card and the host link are the defaults.
const FULLEST: &str = "--panel dsb-2270-s000 --format bt656";

struct Figures {
    cells: f64,
    mhz: f64,
}

impl Figures {
    fn median(for_seed: impl Fn(u32) -> Result<Self>) -> Result<Self> {
        let each = SEEDS.into_iter().map(for_seed).collect::<Result<Vec<_>>>()?;
        Ok(Self { cells: median(each.iter().map(|one| one.cells)), mhz: median(each.iter().map(|one| one.mhz)) })
    }

    fn read(cells: &Value, mhz: Option<&Value>) -> Result<Self> {
        let figures = cells["ICESTORM_LC"]["used"].as_f64().zip(mhz.and_then(Value::as_f64));
        figures.map(|(cells, mhz)| Self { cells, mhz }).context("the report lacks the cells or the clock")
    }
}

impl fmt::Display for Figures {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} cells, {} MHz", self.cells, self.mhz.floor())
    }
}

pub fn measure(workshop: &Workshop) -> Result<Vec<Row>> {
    let dir = workshop.empty_folder("blocks")?;
    let design = Request::new("gz061pbc01")?.mode("1024x768@60").design()?;
    fs::write(dir.join("timing.v"), verilog(TimingGenerator::new(design.horizontal(), design.vertical()), "top"))?;
    write_litex_peers(workshop, &dir)?;
    let (timing, litex_timing) = (block(workshop, &dir, "timing.v")?, block(workshop, &dir, "litex-timing.v")?);
    let litex_bars = block(workshop, &dir, "litex-bars.v")?;
    let (leanest, fullest) = (whole_design(workshop, LEANEST)?, whole_design(workshop, FULLEST)?);
    Ok(vec![
        Row {
            measure: "Timing generator alone, 1024x768@60",
            measured: timing.to_string(),
            baseline: format!("LiteX's: {litex_timing}"),
            target: Some(("At most 65 cells, at least 230 MHz", timing.cells <= 65.0 && timing.mhz >= 230.0)),
        },
        Row {
            measure: "Whole design: GZ061PBC01, `pattern:bars`, `host=off`",
            measured: leanest.to_string(),
            baseline: format!("LiteX's timing and bars, with no I2C or power: {litex_bars}"),
            target: Some(("At most 500 cells, at least 150 MHz", leanest.cells <= 500.0 && leanest.mhz >= 150.0)),
        },
        Row {
            measure: "Whole design: DSB-2270-S000, test card, host link, thermal loop, BT.656",
            measured: fullest.to_string(),
            baseline: String::new(),
            target: Some(("At most 1,280 cells", fullest.cells <= 1280.0)),
        },
    ])
}

fn write_litex_peers(workshop: &Workshop, dir: &Path) -> Result<()> {
    let packages = workshop.path("litex");
    let install = format!("-m pip install --no-deps --upgrade {LITEX} --target");
    succeed(workshop.command("python3", &install, dir).arg(&packages))?;
    let script = include_str!("litex_peers.py");
    succeed(workshop.command("python3", "-c", dir).arg(script).env("PYTHONPATH", packages)).map(drop)
}

/// A module `top` with one clock, through the tools' default flow. Its pins go wherever the placer likes.
fn block(workshop: &Workshop, dir: &Path, file: &str) -> Result<Figures> {
    fs::write(dir.join("block.ys"), format!("read_verilog {file}\nsynth_ice40 -top top -json netlist.json\n"))?;
    workshop.run_tool(Tool::Yosys, "block.ys", dir)?;
    Figures::median(|seed| {
        let args = format!("--hx8k --package ct256 --json netlist.json --report report.json --seed {seed}");
        workshop.run_tool(Tool::NextpnrIce40, &args, dir)?;
        let report: Value = serde_json::from_slice(&fs::read(dir.join("report.json"))?)?;
        let clock = report["fmax"].as_object().and_then(|clocks| clocks.values().next());
        Figures::read(&report["utilization"], clock.map(|clock| &clock["achieved"]))
    })
}

/// All of a bitstream for the Alchitry Cu, with its pads, PLL, button and LEDs. The rate is the video clock's.
fn whole_design(workshop: &Workshop, options: &str) -> Result<Figures> {
    Figures::median(|seed| {
        let args = format!("build {options} --board alchitry-cu --seed {seed} --no-verify --json");
        let output = succeed(&mut workshop.command(EYEBOX, &args, &workshop.empty_folder("build")?))?;
        let report: Value = serde_json::from_slice(&output.stdout)?;
        let clock = report["timing"].as_array().into_iter().flatten().find(|clock| clock["name"] == "video_clock");
        Figures::read(&report["resources"], clock.map(|clock| &clock["achieved_mhz"]))
    })
}
