//! The worked example of `docs/own-panel.md`, run as the page gives it.

use std::fs;

use eyebox_panels::Pattern;
use serde_json::Value;

use crate::manual_support::{blocks, typed};
use crate::support::{Desk, assert_mentions, assert_verified, exits};

const PAGE: &str = include_str!("../../docs/own-panel.md");

/// The start of every iCE40 configuration (Lattice FPGA-TN-02001).
const SYNC_WORD: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];

fn desk_with_the_file() -> Desk {
    let desk = Desk::new();
    desk.write("ex640.toml", blocks(PAGE, "toml").next().unwrap());
    desk
}

/// Asserts a pass on the generic model, with all traffic to 0x3C, and returns the writes as `register=value`.
fn verified_writes(report: &Value) -> String {
    assert_verified(report);
    assert_eq!(report["simulation"]["model"]["generic"], true);
    let transfers = report["simulation"]["transfers"].as_array().unwrap();
    assert!(transfers.iter().all(|transfer| transfer["segments"][0]["address"] == 0x3C));
    assert_eq!(transfers[0]["reads"][0]["register"], 0x00, "the chip ID is read first");
    let byte = |number: &Value| format!("{:02X}", number.as_u64().unwrap());
    let writes = transfers.iter().flat_map(|transfer| transfer["writes"].as_array().unwrap());
    writes.map(|write| format!("{}={}", byte(&write["register"]), byte(&write["value"]))).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_pages_commands_lead_from_its_panel_file_to_a_bitstream() {
    let desk = desk_with_the_file();
    let printed: Vec<_> = blocks(PAGE, "sh").map(|command| exits(0, &mut typed(&desk, command))).collect();
    let [listing, sim, build] = &printed[..] else { panic!("the page should have three commands") };

    assert_mentions(&listing.stdout, &["EX640", "640x480@60, 25.175 MHz", "brightness", "pwm", "flip", "0x3C"]);
    for run in [sim, build] {
        assert_mentions(&run.stderr, &["cannot find a mistake in that file"]);
        assert_mentions(&run.stdout, &["generic model"]);
    }

    let report = desk.json("out/try/report.json");
    assert_eq!(verified_writes(&report), "11=12 12=03 13=20 14=02 15=0D 20=83 30=48 10=01 10=00");
    assert_eq!(report["simulation"]["picture"]["samples"], "YCbCr");

    let report = desk.json("out/cu/report.json");
    assert_eq!(verified_writes(&report), "11=21 12=03 13=20 14=02 15=0D 30=48 10=01 10=00");
    desk.assert_picture("out/cu/frame.png", Pattern::Testcard, 640, 480);
    assert_mentions(&build.stdout, &["out/cu/eyebox.bin", "timing met"]);
    assert_mentions(&desk.json("out/cu/core.json")["rails"].to_string(), &["VCORE", "VOLED"]);
    assert!(fs::read(desk.path("out/cu/eyebox.bin")).unwrap().windows(4).any(|word| word == SYNC_WORD));
}

#[test]
fn the_forbidden_value_is_refused_in_the_pages_words() {
    let desk = desk_with_the_file();
    let (command, refusal) = blocks(PAGE, "console").next().unwrap().split_once('\n').unwrap();
    assert_eq!(exits(2, &mut typed(&desk, command.strip_prefix("$ ").unwrap())).stderr, refusal);
    assert_eq!(desk.names(""), "ex640.toml");
}
