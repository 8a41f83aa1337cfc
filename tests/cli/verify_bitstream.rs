//! `build --verify-bitstream`. Each build here takes about half a minute, so there are few.

use eyebox_panels::Pattern;
use serde_json::Value;

use crate::manual_support::{blocks, typed};
use crate::support::{Desk, assert_mentions, assert_verified, exits};

const ON_THE_CU: &str = "build --panel gz061pbc01 --board alchitry-cu";

/// Asserts that `ran` lit the model with the test card at VESA's 65 MHz. Returns the report.
fn assert_checked(desk: &Desk, ran: &str) -> Value {
    let report = desk.json("out/report.json");
    assert_verified(&report);
    let check = &report["bitstream_check"];
    assert!(check["ran"] == ran && check["passed"] == true && check["video_clock_hz"] == 65_000_000, "{check:#}");
    let found = &check["simulation"];
    assert!(found["lit"] == true && found["powered_down"] == true && found["picture"]["wrong_pixels"] == 0);
    assert_eq!(found["registers"], report["simulation"]["registers"]);
    desk.assert_picture("out/bitstream-frame.png", Pattern::Testcard, 1024, 768);
    report
}

#[test]
fn the_bitstream_lights_the_model_with_the_right_picture() {
    let desk = Desk::new();
    let command = blocks(include_str!("../../docs/bitstream-check.md"), "sh").next().unwrap().trim_end();
    let printed = exits(0, &mut typed(&desk, &format!("{command} --out out")));
    assert_mentions(&printed.stdout, &["bitstream check", "bitstream-frame.png"]);
    assert_checked(&desk, "bitstream");
    assert!(desk.path("out/eyebox.bin").exists());
}

#[test]
fn two_data_pins_swapped_in_the_constraints_fail_on_the_picture() {
    let desk = Desk::new();
    // DATA7 and DATA8 belong to different colours.
    let adapter = include_str!("../../constraints/data/adapters/alchitry-cu.toml");
    desk.write(
        "swapped.toml",
        &adapter.replace("data7 ", "was7 ").replace("data8 ", "data7 ").replace("was7 ", "data8 "),
    );
    let build = format!("{ON_THE_CU} --mode 640x480@60 --source pattern:bars --set host=off");
    exits(0, &mut desk.eyebox(&format!("{build} --no-verify --adapter swapped.toml --out swapped")));

    // This packer hands that bitstream to a build whose wiring table is the default one.
    desk.script("packer", r#"case "$1" in -*) exec icepack "$@";; esac; cp "$SWAPPED" "$2""#);
    let mut command = desk.eyebox(&format!("{build} --verify-bitstream --out out"));
    command.env("EYEBOX_ICEPACK", desk.path("packer")).env("SWAPPED", desk.path("swapped/eyebox.bin"));
    assert_mentions(&exits(1, &mut command).stderr, &["the bitstream failed", "pixels differ from the source"]);

    let [swapped, straight] = ["swapped", "out/unfinished/1"]
        .map(|dir| ["eyebox_core.v", "top.v", "top.pcf"].map(|file| desk.text(&format!("{dir}/{file}"))).concat());
    let changed: Vec<_> = swapped.lines().zip(straight.lines()).filter(|(one, other)| one != other).collect();
    assert_eq!(changed, [("set_io data$7 C1", "set_io data$7 D1"), ("set_io data$8 D1", "set_io data$8 C1")]);

    let report = desk.json("out/unfinished/1/report.json");
    assert_eq!(report["verified"], false);
    assert_mentions(&desk.text("out/unfinished/1/report.html"), &["Failed", "pixels differ"]);
    let found = &report["bitstream_check"]["simulation"];
    assert!(report["bitstream_check"]["passed"] == false && report["bitstream"].is_null());
    assert!(found["lit"] == true && found["violations"] == Value::Array(Vec::new()), "{found:#}");
    assert!(!desk.snapshot("out").keys().any(|path| path.ends_with("eyebox.bin")));
}

#[test]
fn an_ecp5_build_meets_timing_and_its_netlist_lights_the_model() {
    let desk = Desk::new();
    exits(0, &mut desk.eyebox("build --panel gz061pbc01 --board ulx3s-25f --verify-bitstream --out out"));
    let report = assert_checked(&desk, "netlist");

    // The preamble of Lattice FPGA-TN-02039, and the oscillator's ball on the ULX3S.
    let bitstream = std::fs::read(desk.path("out/eyebox.bit")).unwrap();
    assert!(bitstream.windows(4).any(|word| word == [0xff, 0xff, 0xbd, 0xb3]));
    assert_mentions(&desk.text("out/top.lpf"), &[r#"LOCATE COMP "oscillator" SITE "G2""#]);
    let clocks = report["timing"].as_array().unwrap();
    assert!(clocks.iter().any(|clock| clock["name"] == "video_clock" && clock["required_mhz"] == 65.0), "{clocks:?}");
    for clock in clocks {
        assert!(clock["achieved_mhz"].as_f64().unwrap() >= clock["required_mhz"].as_f64().unwrap(), "{clock}");
    }
}

#[test]
fn what_stands_in_the_way_is_found_before_synthesis() {
    let desk = Desk::new();
    let build = format!("{ON_THE_CU} --verify-bitstream --out out");
    assert_mentions(&exits(2, desk.eyebox(&build).arg("--no-verify")).stderr, &["cannot be used with"]);

    let without_tool = exits(1, desk.eyebox(&build).env("PATH", desk.path("empty"))).stderr;
    assert_mentions(&without_tool, &["icebox_vlog", "fpga-icestorm"]);

    // Header pin B2 is the ball A6, whose input path the PLL borrows.
    let adapter = include_str!("../../constraints/data/adapters/alchitry-cu.toml");
    desk.write("on-pll.toml", &adapter.replace(r#""B5""#, r#""B2""#));
    let hidden_wire = exits(1, desk.eyebox(&build).args(["--adapter", "on-pll.toml"])).stderr;
    assert_mentions(&hidden_wire, &["the PLL's pad A6", "rail_enable0"]);
    assert!(![without_tool, hidden_wire].concat().contains("Synthesising"));
}
