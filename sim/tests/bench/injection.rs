//! Injected faults, pin by pin on the tiny panel. The campaign has the real panels.

use std::sync::LazyLock;

use eyebox_models::Rule;
use eyebox_sim::{Bench, Ending, Engine, Model, Report, Trial};

use crate::host::SLOW_TINY;
use crate::support::*;

const STAGES: [&str; 7] = ["start", "supplies", "reset", "reload", "configure", "lit", "power-down"];

pub static SOUND: LazyLock<Report> = LazyLock::new(|| run(&mut SLOW_TINY.bench()));

/// A space parts two faults.
pub fn inject_into<E: Engine>(start: impl Fn() -> E, faults: &str) -> Report {
    let faults = Vec::from_iter(faults.split(' ').map(|fault| fault.parse().unwrap()));
    let plan = SLOW_TINY.design.plan();
    Bench::new(start(), plan, Model::for_plan(plan)).run_injected(&faults, &SOUND, &start, &|_| {}).report
}

/// The run must pass.
#[track_caller]
pub fn inject(faults: &str) -> Report {
    let report = inject_into(|| SLOW_TINY.core.start(), faults);
    assert_passed(&report, faults);
    report
}

fn trial(report: &Report) -> &Trial {
    report.injected.as_ref().unwrap()
}

#[test]
fn after_an_interruption_at_any_stage_the_panel_lights_again() {
    for fault in ["enable-drop:", "clock-loss:locked=falls,", "clock-loss:locked=stays,"] {
        for stage in STAGES {
            let case = format!("{fault}at={stage},after=237us,for=7ms");
            let report = inject(&case);
            assert!(report.lit && report.picture.is_some(), "{case}");
        }
    }
}

#[test]
fn each_fault_leaves_its_own_mark() {
    // The ending, the code and the tries are those of docs/firmware.md.
    for (faults, ending, code, power_ups) in [
        ("enable-drop", Ending::Off, None, 1),
        ("clock-loss", Ending::Off, Some(7), 1),
        ("no-panel", Ending::Off, Some(1), 3),
        ("bad-read:for=ever", Ending::Off, Some(5), 1),
        ("panel-reset", Ending::Lit, None, 2),
        ("panel-reset:for=ever", Ending::Off, Some(9), 3),
        ("fpga-restart:byte=2,bit=4", Ending::Lit, None, 2),
        // The fourth byte is the part number, 0xC3, whose bit 2 is a zero.
        ("fpga-restart:byte=3,bit=2,after=2us,supplies=stay", Ending::Lit, None, 2),
    ] {
        let report = inject(faults);
        let found = (trial(&report).ending, report.fault.as_ref().map(|fault| fault.code), trial(&report).power_ups);
        assert_eq!(found, (ending, code, power_ups), "{faults}");
    }
}

#[test]
fn one_bad_read_costs_one_more_transfer() {
    assert_eq!(inject("bad-read:byte=3,bit=7").transfers.len(), SOUND.transfers.len() + 1);
}

#[test]
fn a_dead_bus_does_not_keep_the_supplies_on() {
    let report = inject("scl-stuck:at=lit,after=1ms");
    assert!(report.powered_down && trial(&report).ending == Ending::Off);
    assert_eq!(Vec::from_iter(trial(&report).excused.iter().map(|excused| excused.rule)), [Rule::LitAtShutdown]);
}
