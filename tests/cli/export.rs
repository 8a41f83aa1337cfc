//! `eyebox export`, and its core alone in three outside tools.

use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;
use eyebox_toolchain::{Tool, Toolchain};
use serde_json::Value;

use crate::support::{Desk, PANELS, assert_mentions, changed_panel_file, exits};

#[test]
fn the_core_comes_with_its_facts_and_its_listing() {
    let desk = Desk::new();
    for (panel, width, height, video_hz) in PANELS {
        let printed = exits(0, &mut desk.eyebox(&format!("export --panel {panel} --ctrl-clock 25000000 --json")));
        let dir = format!("out/{panel}-25000000hz");
        assert_eq!(desk.names(&dir), "core.json eyebox_core.v firmware.lst");
        let facts = desk.json(&format!("{dir}/core.json"));
        assert_eq!(facts, serde_json::from_str::<Value>(&printed.stdout).unwrap());
        let numbers = ["ctrl_clock_hz", "video_clock_hz", "width", "height"].map(|key| facts[key].clone());
        assert_eq!(numbers, [25_000_000, video_hz, width, height]);
        assert_mentions(&desk.text(&format!("{dir}/firmware.lst")), &[&panel.to_uppercase()]);
    }
}

#[test]
fn the_core_compiles_alone_without_a_warning() {
    let toolchain = Toolchain::default();
    for (panel, ..) in PANELS {
        let desk = Desk::new();
        exits(0, &mut desk.eyebox(&format!("export --panel {panel} --out .")));
        let run = |tool, args: &[&str]| {
            let result = toolchain.run(tool, &desk.path(""), args, &desk.path("tool.log"));
            assert!(result.is_ok(), "{panel}: {result:?}\n{}", desk.text("tool.log"));
        };
        run(Tool::Verilator, &["--lint-only", "-Wall", "--top-module", "eyebox_core", "eyebox_core.v"]);
        let script = "read_verilog eyebox_core.v; hierarchy -check -top eyebox_core; prep -flatten; check -assert";
        run(Tool::Yosys, &["-q", "-p", script]);
        let icarus = exits(0, &mut desk.command("iverilog", "-g2005 -s eyebox_core eyebox_core.v"));
        assert_eq!(icarus.stderr, "");

        let verilog = desk.text("eyebox_core.v");
        let mut modules = verilog.lines().filter_map(|line| line.strip_prefix("module "));
        assert_eq!(modules.find(|name| !name.starts_with("eyebox_")), None);
    }
}

const TARGET: &str = include_str!("bench/willing_target.v");
const DEFINED: &str = include_str!("bench/defined.v");
const NO_CHECKS: &str = "--set identify=off --set readback=off";

/// What the module `bench` in `sources` prints for the core exported with `options`.
fn run_under_icarus(desk: &Desk, options: &str, sources: &[&str], parameters: &str) -> Vec<String> {
    exits(0, &mut desk.eyebox(&format!("export {options} --out .")));
    desk.write("bench.v", &[sources.concat().as_str(), TARGET].concat());
    exits(
        0,
        &mut desk.command("iverilog", &format!("-g2005 -s bench {parameters} -o bench.vvp bench.v eyebox_core.v")),
    );
    // A loop of glitches would never let time pass, so no bench could end it.
    let printed = exits(0, &mut desk.command("timeout", "300 vvp -n bench.vvp")).stdout;
    printed.lines().filter(|line| !line.contains("$finish")).map(str::to_owned).collect()
}

/// Icarus would take a quarter of an hour over the frames that a real panel waits for, so `tiny.toml` is tiny.
fn desk_with_a_tiny_panel() -> Desk {
    let desk = Desk::new();
    let tiny = changed_panel_file(&[
        ("width-px = 1024", "width-px = 32"),
        ("height-px = 768", "height-px = 32"),
        ("smallest-picture", "# smallest-picture"),
        ("65_000_000", "450_000"),
        ("sync = 136, back-porch = 160", "sync = 20, back-porch = 20"),
        ("reload-frames = 5", "reload-frames = 1"),
        (", v-total-divisor = 1", ""),
    ]);
    desk.write("tiny.toml", &tiny);
    desk
}

#[test]
fn under_icarus_no_output_is_undefined_into_active_video() {
    let options = "--panel dsb-2270-s000 --ctrl-clock 1MHz --set i2c-khz=50 --set host=off";
    let stages = run_under_icarus(&Desk::new(), options, &[DEFINED], "");
    assert_eq!(stages, ["reset released", "active video", "powered down"]);
}

#[test]
fn under_icarus_no_output_is_undefined_from_power_up_to_lit_and_back() {
    let options = format!("--panel tiny.toml --ctrl-clock 1843200 --set i2c-khz=90 {NO_CHECKS}");
    let stages = run_under_icarus(&desk_with_a_tiny_panel(), &options, &[DEFINED], "-Pbench.UNTIL_LIT=1");
    assert_eq!(stages, ["reset released", "active video", "lit", "powered down"]);
}

#[test]
fn the_manuals_verilog_design_shows_its_stream() {
    let options =
        format!("--panel tiny.toml --source stream --ctrl-clock 1MHz --set i2c-khz=50 --set host=off {NO_CHECKS}");
    let sources = [include_str!("bench/stream_top.v"), include_str!("../../examples/stream_top.v")];
    let printed = run_under_icarus(&desk_with_a_tiny_panel(), &options, &sources, "");
    assert_eq!(printed, ["2048 pixels right, 0 frames spoilt"]);
}

#[test]
fn runs_that_race_for_one_folder_leave_one_whole_design() {
    let desk = Desk::new();
    let start = |panel| {
        desk.eyebox(&format!("export --panel {panel} --out here")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
    };
    let runs: Vec<_> = PANELS.iter().cycle().take(9).map(|(panel, ..)| start(panel).unwrap()).collect();
    for run in runs {
        run.wait_with_output().unwrap().assert().success();
    }
    assert_eq!(desk.names("here"), "core.json eyebox_core.v firmware.lst");

    let winner = desk.json("here/core.json")["request"]["panel"].as_str().unwrap().to_owned();
    exits(0, &mut desk.eyebox(&format!("export --panel {winner} --out alone")));
    for name in ["eyebox_core.v", "firmware.lst"] {
        assert!(desk.text(&format!("here/{name}")) == desk.text(&format!("alone/{name}")), "{name}");
    }
}
