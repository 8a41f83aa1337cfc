//! `eyebox sim`.

use eyebox_panels::Pattern;
use serde_json::Value;

use crate::support::{Desk, PANELS, assert_mentions, assert_verified, changed_panel_file, exits};

#[test]
fn each_panel_lights_and_shows_the_test_card() {
    let desk = Desk::new();
    for (panel, width, height, video_hz) in PANELS {
        let printed = exits(0, &mut desk.eyebox(&format!("sim --panel {panel} --engine verilator")));
        assert_mentions(&printed.stdout, &[&format!("out/{panel}/frame.png"), "Next:"]);
        assert_mentions(&printed.stderr, &["Simulating"]);
        assert_eq!(desk.names(&format!("out/{panel}")), "frame.png report.html report.json");

        let report = desk.json(&format!("out/{panel}/report.json"));
        assert_verified(&report);
        assert_eq!(report["clocks"]["video_clock_hz"], video_hz);
        assert!(report["tools"]["verilator"].is_string(), "{}", report["tools"]);
        desk.assert_picture(&format!("out/{panel}/frame.png"), Pattern::Testcard, width, height);
    }
}

#[test]
fn the_options_reach_the_simulation_and_the_report() {
    let desk = Desk::new();
    let args = "sim --panel DSB-2270-S000 --source pattern:bars --set i2c-khz=50 --set I2C-kHz=400 \
                --set i2c-address=0x55 --ctrl-clock 16MHz --vcd --json --out here";
    let report: Value = serde_json::from_str(&exits(0, &mut desk.eyebox(args)).stdout).unwrap();
    assert_eq!(report, desk.json("here/report.json"));
    assert_verified(&report);
    assert_eq!(report["request"]["source"], "pattern:bars");
    assert_eq!(report["request"]["settings"]["i2c-khz"], "400");
    assert_eq!(report["request"]["settings"]["identify"], "on");
    assert_eq!(report["clocks"]["ctrl_clock_hz"], 16_000_000);
    desk.assert_picture("here/frame.png", Pattern::Bars, 800, 600);
    assert_mentions(&desk.text("here/trace.vcd"), &["$enddefinitions", " scl ", " sda "]);
}

#[test]
fn a_users_own_panel_is_told_that_its_model_is_generic() {
    let desk = Desk::new();
    desk.write("mine.toml", &changed_panel_file(&[("name = \"gz061pbc01\"", "name = \"mine\"")]));
    let printed = exits(0, &mut desk.eyebox("sim --panel mine.toml"));
    assert_mentions(&printed.stderr, &["cannot find a mistake in that file"]);
    assert_mentions(&printed.stdout, &["generic model"]);
    assert_eq!(desk.json("out/mine/report.json")["simulation"]["model"]["generic"], true);
}

#[test]
fn without_a_cxx_compiler_the_rusthdl_engine_takes_over() {
    let desk = Desk::new();
    // A tiny panel and a slow control clock, because this engine is slow.
    desk.write("tiny.toml", include_str!("../../sim/tests/bench/tiny.toml"));
    let design = "--panel tiny.toml --ctrl-clock 3MHz";
    let without_compiler = |args: &str| {
        let mut command = desk.eyebox(&format!("sim {design} --out here {args}"));
        command.env("PATH", desk.path("empty")).env_remove("CXX");
        command
    };
    assert_mentions(&exits(1, &mut without_compiler("--engine verilator")).stderr, &["C++ compiler", "install g++"]);

    assert_mentions(&exits(0, &mut without_compiler("")).stderr, &["C++ compiler", "RustHDL"]);
    let report = desk.json("here/report.json");
    assert_verified(&report);
    assert_eq!(report["simulation"]["engine"], "rusthdl");
    desk.assert_picture("here/frame.png", Pattern::Testcard, 64, 32);
}
