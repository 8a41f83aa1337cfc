//! `eyebox build`.

use std::fs;

use anyhow::{Context, Result};
use clap::Args;
use eyebox_boards::{BuildReport, Lanes, PadTiming, Target};
use eyebox_hdl::Design;
use eyebox_toolchain::Toolchain;

use crate::bitstream_check;
use crate::console::Console;
use crate::core_files;
use crate::fit::fit;
use crate::options::{BoardOptions, DesignOptions, ToolOptions};
use crate::output::sha256_of_file;
use crate::report::Report;
use crate::run::Run;
use crate::simulation::{Simulation, SimulationOptions};
use crate::text::{megabits, quoted};
use crate::wiring;

const NOT_VERIFIED: &str = "WARNING: --no-verify: this design is NOT SIMULATED. Its bitstream could damage a panel.";

/// The tools' intermediate files, which matter only when a build fails.
const SCRATCH: &str = "work";
/// nextpnr's names for the cells that the summary shows, and ours.
const SHOWN_CELLS: [(&str, &str); 7] = [
    ("ICESTORM_LC", "logic cells"),
    ("ICESTORM_RAM", "block RAMs"),
    ("SB_IO", "pads"),
    ("TRELLIS_COMB", "LUTs"),
    ("TRELLIS_FF", "flip-flops"),
    ("DP16KD", "block RAMs"),
    ("TRELLIS_IO", "pads"),
];

/// The arguments of `eyebox build`.
#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    design: DesignOptions,

    #[command(flatten)]
    board: BoardOptions,

    #[command(flatten)]
    simulation: SimulationOptions,

    /// Skip the simulation. Nothing then shows that the bitstream is safe for the panel
    #[arg(long, conflicts_with_all = ["engine", "feed", "vcd"])]
    no_verify: bool,

    /// Also run the finished bitstream (ECP5: the netlist) against the panel's model, wired by ball
    #[arg(long, conflicts_with = "no_verify")]
    verify_bitstream: bool,

    /// Place with this seed alone [default: the first of 1 to 5 that meets timing]
    #[arg(long, value_name = "N")]
    seed: Option<u32>,

    #[command(flatten)]
    tools: ToolOptions,
}

impl Build {
    /// Leaves a bitstream only if the simulation passed and every clock met timing.
    pub fn run(&self, console: &Console) -> Result<()> {
        let wanted = self.design.resolve()?;
        let board = self.board.load(&wanted)?;
        let (target, plan) = wanted.planned(|request| fit(request, &board))?;
        let target = target.with_seed(self.seed);
        wiring::check(&plan, &target)?;
        let design = Design::new(&plan)?;
        if self.verify_bitstream {
            bitstream_check::check_source(&plan)?;
        }
        let simulation = (!self.no_verify).then(|| self.simulation.check(&plan)).transpose()?;
        let dir = wanted.out_dir(Some(board.name()));

        let next = format!("wire the panel as wiring.md says, then: eyebox flash {}", quoted(&dir));
        let mut run = Run::start(console, &design, &dir, format!("{target:?} {}", self.no_verify))?;
        let mut report = Report::new(&plan);
        report.no_verify = self.no_verify;
        report.set_target(&target);
        run.say("board", format!("{}, {}", board.title(), board.device()));
        if let Some(pads) = target.pad_timing() {
            run.say("pads", describe_pads(pads));
        }
        if let Some(lanes) = target.lanes() {
            run.say("lanes", describe_lanes(lanes));
            lanes.warnings.iter().for_each(|warning| run.say("warning", warning));
        }
        if self.no_verify {
            console.note(NOT_VERIFIED);
            run.say("simulation", NOT_VERIFIED);
        }

        let toolchain = self.tools.toolchain(console);
        let recipe = simulation.as_ref().map(Simulation::recipe);
        if let Some(earlier) = run.reuse(&format!("{recipe:?} {}", self.verify_bitstream), &toolchain) {
            run.say_file("bitstream", target.bitstream_name());
            return run.finish_unchanged(&earlier, &next);
        }
        let work = core_files::write(&run.folder, &design)
            .and_then(|_| run.folder.write(wiring::FILE, wiring::markdown(&plan, &target)))
            .and_then(
                |()| if self.verify_bitstream { bitstream_check::find_tools(&target, &toolchain) } else { Ok(()) },
            )
            .and_then(|()| simulation.map_or(Ok(()), |simulation| simulation.run(&mut run, &toolchain, &mut report)))
            .and_then(|()| make_bitstream(&mut run, &target, &toolchain, &mut report, self.verify_bitstream));
        report.tools = toolchain.versions();
        run.finish_with_report(report, work, &next)
    }
}

fn make_bitstream(
    run: &mut Run,
    target: &Target,
    toolchain: &Toolchain,
    report: &mut Report,
    verify: bool,
) -> Result<()> {
    let staging = run.folder.staging();
    let build = target.build(toolchain, staging, &|step| run.console.step(step))?;
    let (bitstream, scratch) = (staging.join(target.bitstream_name()), staging.join(SCRATCH));
    let sha256 = sha256_of_file(&bitstream).with_context(|| format!("cannot read {}", bitstream.display()))?;
    report.add_build(&build, target.bitstream_name(), sha256);

    run.say("timing met", describe_timing(&build));
    run.say("size", describe_size(&build));
    if verify {
        bitstream_check::run(run, target, toolchain, report)?;
    }
    fs::remove_dir_all(&scratch).with_context(|| format!("cannot remove {}", scratch.display()))?;
    run.say_file("bitstream", target.bitstream_name());
    Ok(())
}

fn describe_pads(pads: &PadTiming) -> String {
    format!("margins at the panel: set-up {:.1} ns, hold {:.1} ns", pads.setup_margin_ns, pads.hold_margin_ns)
}

fn describe_lanes(lanes: &Lanes) -> String {
    format!("{} and a clock, at {} from {} pairs", lanes.count, megabits(lanes.lane_bps), lanes.standard)
}

fn describe_timing(build: &BuildReport) -> String {
    let clocks = build.clocks.iter().map(|clock| format!("{} to {:.0} MHz", clock.name, clock.achieved_mhz.floor()));
    clocks.collect::<Vec<_>>().join(", ")
}

fn describe_size(build: &BuildReport) -> String {
    let describe = |(kind, noun): &(&str, &str)| Some(format!("{noun} {}", build.resources.get(*kind)?.used));
    SHOWN_CELLS.iter().filter_map(describe).collect::<Vec<_>>().join(", ")
}
