//! `eyebox build`, with the real tools and with broken ones.

use std::fs;

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::page::assert_unsimulated_build_is_shown;
use crate::support::{Desk, assert_mentions, changed_panel_file, exits};

/// The start of every iCE40 configuration (Lattice FPGA-TN-02001).
const SYNC_WORD: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];

/// Checks the report against the bitstream and against nextpnr's own log, and returns the bitstream.
pub fn assert_bitstream_met_timing(desk: &Desk, dir: &str) -> Vec<u8> {
    let report = desk.json(&format!("{dir}/report.json"));
    let bitstream = fs::read(desk.path(&format!("{dir}/eyebox.bin"))).unwrap();
    assert!(bitstream.windows(4).any(|word| word == SYNC_WORD));
    assert_eq!(report["bitstream"]["sha256"], format!("{:x}", Sha256::digest(&bitstream)));
    assert!(report["resources"]["ICESTORM_LC"]["used"].as_u64() > Some(0));
    assert!(["yosys", "nextpnr-ice40", "icepack"].iter().all(|tool| report["tools"][tool].is_string()));

    let log = desk.text(&format!("{dir}/logs/nextpnr.log"));
    for (name, mhz) in [("video_clock", 65.0), ("ctrl_clock", 12.5), ("oscillator", 100.0)] {
        let clock = report["timing"].as_array().unwrap().iter().find(|clock| clock["name"] == name).unwrap();
        assert!(clock["required_mhz"] == mhz && clock["achieved_mhz"].as_f64() >= Some(mhz), "{clock}");
        let routed = log.lines().rfind(|line| line.contains("Max frequency") && line.contains(name)).unwrap();
        assert_mentions(routed, &[&format!("PASS at {mhz:.2} MHz")]);
    }
    bitstream
}

#[test]
fn no_verify_is_loud_and_an_inexact_pll_is_shown_and_used() {
    let desk = Desk::new();
    desk.write("odd.toml", &changed_panel_file(&[("65_000_000", "65_010_000")]));
    let printed = exits(0, &mut desk.eyebox("build --panel odd.toml --board alchitry-cu --no-verify --out here"));
    assert_mentions(&printed.stderr, &["WARNING", "NOT SIMULATED"]);
    assert_mentions(&printed.stdout, &["NOT SIMULATED", "video 65 MHz (-0.015 % from 65.01 MHz)"]);
    let report = desk.json("here/report.json");
    assert!(report["no_verify"] == true && report["verified"] == false && report["lit"] == false, "{report:#}");
    assert!(!desk.path("here/frame.png").exists());

    let core = desk.json("here/core.json");
    assert!(core["video_clock_hz"] == 65_000_000 && core["ctrl_clock_hz"] == 12_500_000, "{core:#}");
    assert_bitstream_met_timing(&desk, "here");
    assert_unsimulated_build_is_shown(&desk);
}

/// The bench's tests simulate each of these. The manual's example board gets BT.656.
#[test]
fn each_ycbcr_format_builds_and_meets_timing() {
    let desk = Desk::new();
    for (panel, format) in [("dsb-2270-s000", "ycbcr444"), ("xga039hw06c", "ycbcr422"), ("gz061pbc01", "ycbcr422-8")] {
        let design = format!("--panel {panel} --format {format} --board alchitry-cu");
        exits(0, &mut desk.eyebox(&format!("build {design} --no-verify --out {format}")));
        let report = desk.json(&format!("{format}/report.json"));
        let video = report["timing"].as_array().unwrap().iter().find(|clock| clock["name"] == "video_clock").unwrap();
        let needed_mhz = report["clocks"]["video_clock_hz"].as_f64().unwrap() / 1e6;
        assert!(video["achieved_mhz"].as_f64().unwrap() >= needed_mhz, "{format}: {video}");
    }
}

#[test]
fn a_design_that_breaks_a_rule_gets_no_bitstream() {
    let desk = Desk::new();
    desk.write("hasty.toml", &changed_panel_file(&[("reload-frames = 5", "reload-frames = 1")]));
    let printed = exits(1, &mut desk.eyebox("build --panel hasty.toml --board alchitry-cu --out here --json"));
    assert_mentions(&printed.stderr, &["the simulation failed", "here/unfinished/1"]);
    assert_eq!(desk.names("here"), "eyebox-unfinished.txt unfinished");
    assert!(!desk.names("here/unfinished/1").contains("eyebox.bin") && !printed.stderr.contains("Synthesising"));

    let report: Value = serde_json::from_str(&printed.stdout).unwrap();
    assert_eq!(report, desk.json("here/unfinished/1/report.json"));
    assert_eq!(report["verified"], false);
    assert_mentions(&printed.stderr, &[report["violations"][0]["detail"].as_str().unwrap()]);
}

#[test]
fn no_install_says_how_to_supply_the_tool() {
    let desk = Desk::new();
    let mut command = desk.eyebox("build --panel gz061pbc01 --board alchitry-cu --no-verify --no-install");
    command.env_clear().env("PATH", desk.path("empty")).env("EYEBOX_CACHE", desk.path("cache"));
    assert_mentions(&exits(1, &mut command).stderr, &["installing is switched off", "EYEBOX_YOSYS"]);
}

#[test]
fn a_stream_design_builds_with_a_stand_in_for_the_users_source_and_the_seed_given() {
    let desk = Desk::new();
    let args = "build --panel dsb-2270-s000 --board alchitry-cu --source stream --no-verify --seed 7 --out here";
    assert_mentions(&exits(0, &mut desk.eyebox(args)).stderr, &["a test card stands in for your stream"]);
    // The core alone takes 10, and a FIFO that nothing feeds would be optimised away.
    assert!(desk.json("here/report.json")["resources"]["ICESTORM_RAM"]["used"].as_u64() >= Some(16));
    assert_eq!(desk.json("here/report.json")["bitstream"]["seed"], 7);
}
