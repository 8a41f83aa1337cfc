//! `sim --inject`.

use crate::support::{Desk, assert_mentions, exits};
use crate::virtual_support::SLOW_DSB;

#[test]
fn faults_that_pass_end_with_a_lit_panel_and_say_what_no_driver_could_keep() {
    let desk = Desk::new();
    let faults = "--inject nack:byte=1 --inject clock-loss:at=lit,for=5ms";
    let printed = exits(0, &mut desk.eyebox(&format!("sim {SLOW_DSB} {faults} --out here")));
    assert_mentions(&printed.stdout, &["nack:at=start,byte=1", "lit and right", "2 power-ups", "PCLK does not stop"]);
    assert_eq!(desk.names("here"), "frame.png report.html report.json");
    let report = desk.json("here/report.json");
    assert!(report["lit"] == true && report["violations"][0]["rule"] == "pclk-stopped", "{report:#}");
    assert_eq!(report["simulation"]["injected"]["excused"][0]["rule"], "pclk-stopped");
    assert_mentions(&desk.text("here/report.html"), &["Faults were injected", "clock-loss:at=lit"]);
}

#[test]
fn a_wrong_panel_ends_off_with_its_fault_unless_the_design_does_not_ask() {
    let desk = Desk::new();
    let printed = exits(0, &mut desk.eyebox(&format!("sim {SLOW_DSB} --inject wrong-panel")));
    assert_mentions(&printed.stdout, &["off with fault 5 (wrong-panel)"]);
    let printed = exits(1, &mut desk.eyebox(&format!("sim {SLOW_DSB} --set identify=off --inject wrong-panel")));
    assert_mentions(&printed.stderr, &["the simulation failed", "injected: wrong-panel"]);
}

#[test]
fn a_bad_request_is_refused_before_anything_runs() {
    let desk = Desk::new();
    for (options, words) in [
        ("gz061pbc01 --inject sda-stuk", ["unknown fault `sda-stuk`", "the nearest is `sda-stuck`"]),
        ("gdoj049fhp --inject nack", ["needs an I2C bus", "--set commands=i2c"]),
    ] {
        assert_mentions(&exits(2, &mut desk.eyebox(&format!("sim --panel {options}"))).stderr, &words);
    }
    assert_eq!(desk.names(""), "");
}
