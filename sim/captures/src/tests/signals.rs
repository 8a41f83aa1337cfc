//! Finding the pins, and the panel on the bus.

use super::*;

fn scoped(scope: &str, declarations: &str) -> String {
    format!("$scope module {scope} $end\n{declarations}\n$upscope $end\n")
}

#[test]
fn the_bus_is_found_by_its_usual_names() {
    let edges = bus(&[&WRITE]);
    for names in ["I2C_SCL,I2C_SDA", "0-Scl,1-Sda", "SCL (D4),SDA (D5)", "top.panel_sck,top.oled_sda", "scl_in,sda_in"]
    {
        assert_write(saleae(&edges).replace("SCL,SDA", names), setup(""));
    }
}

#[test]
fn the_outermost_net_wins_and_equals_are_refused() {
    let edges = bus(&[&WRITE]);
    let inner = scoped("dut", "$var reg 1 # scl $end $var wire 1 \" sda $end $var reg 1 $ scl_low $end");
    let nested = assert_write(dump(&scoped("tb", &format!("{inner}{WIRES}")), &edges), setup(""));
    assert_eq!(nested.facts.signals["scl"], "tb.scl");
    assert_write(dump(&(scoped("a", WIRES) + &scoped("b", WIRES)), &edges), setup(""));

    let rivals = dump(&scoped("tb", &(inner + &scoped("panel", WIRES))), &edges);
    assert_refused(&rivals, "", &["scl could be any of tb.dut.scl, tb.panel.scl", "--map", "tb.dut.scl_low"]);
    assert_write(&rivals, setup("SCL=Panel.scl"));
}

#[test]
fn a_missing_or_mistyped_name_gets_the_choices() {
    let file = saleae(&bus(&[&WRITE])).replace("SCL,SDA", "Channel 0,Channel 1");
    assert_refused(&file, "", &["no signal for scl or sda", "Channel 0, Channel 1"]);
    assert_refused(&file, "scl=Channel 0", &["no signal for sda"]);
    assert_refused(&file, "scl=D0", &["no wire `D0`", "Channel 0, Channel 1"]);
    assert_refused(&file, "sda=Chanel 1", &["the nearest is `Channel 1`"]);
    assert_refused(&file, "sdl=Channel 0", &["unknown pin `sdl`", "reset_n, vdd, van, pclk"]);
}

#[test]
fn a_simulations_own_reset_is_not_taken_for_the_panels() {
    let file = |version: &str| {
        let file = dump(&format!("$version {version} $end {WIRES} $var wire 1 # rst $end"), &bus(&[&WRITE]));
        file.replace("#0\n", "#0\n0#\n")
    };
    assert_write(file("Icarus Verilog"), setup(""));
    let held = check(file("an analyser"), setup("")).unwrap();
    assert_eq!(held.findings.violations[0].rule, eyebox_models::Rule::AccessInReset);
    assert_write(file("an analyser"), setup("reset_n=none"));
    assert_write(file("an analyser"), setup("reset_n=!rst"));
}

#[test]
fn the_strap_comes_from_the_traffic() {
    let (high, other) = ([0x55 << 1, 0xC3, 0x55], [0x50 << 1, 0xA8, 0x10]);
    assert_eq!(assert_write(saleae(&bus(&[&high])), setup("")).facts.address, Some(0x55));

    let both = saleae(&bus(&[&WRITE, &[0x55 << 1, 0xA8, 0x10]]));
    assert_refused(&both, "", &["both 0x54 and 0x55", "--set i2c-address"]);
    let passes = |address| check(&both, Setup { address: Some(address), ..setup("") }).unwrap().findings.passed();
    assert_eq!([0x54, 0x55].map(passes), [true, false]);

    let absent = check(saleae(&bus(&[&other])), setup("")).unwrap().findings;
    assert!(absent.violations.is_empty() && absent.problems[0].contains("never addressed: the traffic is for 0x50"));
}

#[test]
fn a_panel_that_does_not_answer_does_not_pass() {
    let mut edges = bus(&[&[0x54 << 1 | 1]]);
    // The ninth clock is the only one in this span, and SDA stays high from the eighth.
    edges.iter_mut().filter(|edge| (30_900..=33_100).contains(&edge.0)).for_each(|edge| edge.2 = 1);
    edges.insert(edges.partition_point(|edge| edge.0 < 33_400), (33_400, 0, 0));
    let findings = check(saleae(&edges), setup("")).unwrap().findings;
    assert!(findings.problems[0].contains("never acknowledged"), "{findings:?}");
}

#[test]
fn a_capture_may_begin_anywhere_in_a_transfer() {
    let edges = bus(&[&[WRITE[0], 0xC3, 0x70], &WRITE]);
    let second = edges.iter().rposition(|edge| edge.0 < 85_000).unwrap();
    for first in 2..second {
        // Cut just before the next edge, so that the pulse looks too short.
        let mut cut = edges[first..].to_vec();
        cut[0].0 = cut[1].0 - 60;
        let notes = assert_write(saleae(&cut), setup("")).findings.notes;
        assert!(first > 10 || notes[0].contains("clocks before the first START"), "{notes:?}");
    }
    // An analyser that triggers on the START keeps nothing before it.
    assert_write(saleae(&bus(&[&WRITE])[1..].to_vec()), setup(""));
}

#[test]
fn pull_ups_that_rise_and_fall_with_a_supply_are_no_traffic() {
    let mut edges = bus(&[&WRITE]);
    edges.splice(..1, [(0, 0, 0), (2000, 1, 0), (2100, 1, 1)]);
    edges.extend([(200_000, 1, 0), (200_100, 0, 0)]);
    let checked = assert_write(saleae(&edges), setup(""));
    assert_eq!((checked.transfers.len(), checked.findings.notes.len()), (1, 0));
}

#[test]
fn a_spike_is_ignored_up_to_50_ns() {
    let with_pulse = |ns: u64| {
        let mut edges = bus(&[&WRITE]);
        let at = edges.partition_point(|edge| edge.0 < 12_400);
        edges.splice(at..at, [(12_400, 0, 1), (12_400 + ns, 1, 1)]);
        saleae(&edges)
    };
    assert!(assert_write(with_pulse(50), setup("")).findings.notes[0].contains("1 in all, first at 0.012400 ms"));
    assert!(!check(with_pulse(51), setup("")).unwrap().findings.violations.is_empty());
}
