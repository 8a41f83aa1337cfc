//! A bus that misbehaves.

use std::time::Duration;

use eyebox_firmware::Fault;
use eyebox_models::{Direction, EventKind, Transfer};
use eyebox_sim::{Bench, BusFaults, Report, Verilated};

use crate::injection::{SOUND, inject};
use crate::support::*;

const TRIES: usize = 3;

/// For each byte that the master sent, whether it was acknowledged.
fn acknowledges(transfer: &Transfer) -> Vec<bool> {
    let mut found = Vec::new();
    for segment in &transfer.segments {
        found.push(segment.acked);
        found.extend(segment.bytes.iter().filter(|_| segment.direction == Direction::Write).map(|byte| byte.acked));
    }
    found
}

fn has_nack(transfer: &Transfer) -> bool {
    acknowledges(transfer).contains(&false)
}

#[track_caller]
fn assert_each_nack_is_followed_by_stop(report: &Report, case: &str) {
    let refused: Vec<_> = report.transfers.iter().map(|named| &named.wire).filter(|wire| has_nack(wire)).collect();
    assert!(!refused.is_empty(), "{case}: nothing was refused");
    for transfer in refused {
        let acks = acknowledges(transfer);
        let last = transfer.segments.last().unwrap();
        let ends_at_nack = acks.iter().position(|acked| !acked) == Some(acks.len() - 1);
        assert!(transfer.stopped && ends_at_nack && (last.acked || last.bytes.is_empty()), "{case}: {transfer:?}");
    }
}

fn power_ups(report: &Report) -> usize {
    report.events.iter().filter(|event| event.kind == EventKind::ResetReleased).count()
}

#[test]
fn no_panel_ends_in_a_fault_that_stays_until_enable_falls() {
    let mut bench = TINY.bench();
    bench.bus_faults().no_panel = true;
    bench.set_enable(true);
    assert!(bench.run_until(LIMIT, |bench| bench.outputs().fault != 0));
    bench.bus_faults().no_panel = false;
    let moved = |bench: &Bench<_>| !bench.is_off() || bench.outputs().fault != Fault::NoPanel.code();
    assert!(!bench.run_until(Duration::from_millis(300), moved));

    bench.set_enable(false);
    assert!(bench.run_until(LIMIT, |bench| bench.outputs().fault == 0));
    let report = run(&mut bench);
    assert_passed(&report, "plugged in");
    assert_each_nack_is_followed_by_stop(&report, "no panel");
    assert_eq!(power_ups(&report), TRIES + 1);
}

/// For each byte that the master sends in a sound run: its number among all bytes, and its place in its transfer.
fn sent_bytes() -> Vec<(usize, usize)> {
    let lengths = SOUND.transfers.iter().map(|named| {
        let all: usize = named.wire.segments.iter().map(|segment| 1 + segment.bytes.len()).sum();
        (all, acknowledges(&named.wire).len())
    });
    let places = lengths.flat_map(|(all, sent)| (0..all).map(move |place| (place < sent).then_some(place)));
    places.enumerate().filter_map(|(byte, place)| Some((byte, place?))).collect()
}

/// The last three bytes are light-off.
fn nacks() -> Vec<(String, usize)> {
    let sent = sent_bytes();
    let power_up = sent[..sent.len() - 3].iter().map(|&(byte, place)| (format!("nack:byte={byte}"), place));
    power_up.chain((0..3).map(|place| (format!("nack:at=power-down,byte={place}"), place))).collect()
}

#[test]
fn one_nack_at_any_byte_is_survived() {
    for (case, _) in nacks() {
        let report = inject(&case);
        assert!(report.lit && report.violations.is_empty(), "{case}: {:?}", report.violations);
        assert_each_nack_is_followed_by_stop(&report, &case);
    }
}

#[test]
fn a_nack_that_persists_from_any_byte_ends_in_a_fault() {
    for (case, place) in nacks().into_iter().filter(|(case, _)| !case.contains("power-down")) {
        let report = inject(&format!("{case},for=ever"));
        let fault = if place == 0 { Fault::NoPanel } else { Fault::Nack };
        assert_eq!(report.fault.as_ref().map(|shown| shown.name), Some(fault.name()), "{case}");
        assert_each_nack_is_followed_by_stop(&report, &case);
        assert_eq!(power_ups(&report), TRIES, "{case}");
    }
}

#[test]
fn scl_grounded_ends_in_its_own_fault() {
    let mut bench = TINY.bench();
    bench.bus_faults().scl_grounded = true;
    assert_ended_off_with(&run(&mut bench), Fault::SclStuck, "SCL grounded");
    assert_only_broke(bench.panel(), &[], "SCL grounded");
}

/// A bench whose SDA was taken low while SCL is low, so that the panel sees no START.
fn with_sda_taken(take: impl Fn(&mut BusFaults)) -> Bench<Verilated> {
    let mut bench = TINY.bench();
    bench.bus_faults().scl_grounded = true;
    bench.run_for(Duration::from_micros(10));
    take(bench.bus_faults());
    bench.run_for(Duration::from_micros(10));
    bench.bus_faults().scl_grounded = false;
    bench
}

#[test]
fn sda_grounded_ends_in_its_own_fault() {
    let mut bench = with_sda_taken(|faults| faults.sda_grounded = true);
    assert_ended_off_with(&run(&mut bench), Fault::SdaStuck, "SDA grounded");
    assert_only_broke(bench.panel(), &[], "SDA grounded");
}

/// UM10204 3.1.16.
#[test]
fn a_target_left_sending_a_zero_byte_is_clocked_free() {
    for bits_left in 1..=8 {
        let (mut bench, case) =
            (with_sda_taken(|faults| faults.sda_stuck_clocks = bits_left), format!("{bits_left} bits"));
        let report = run(&mut bench);
        assert_passed(&report, &case);
        assert_eq!(bench.bus_faults().sda_stuck_clocks, 0, "{case}");
    }
}

#[test]
fn stretching_on_every_bit_changes_only_the_time() {
    let sound = run(&mut TINY.bench());
    let bytes = |report: &Report| report.transfers.iter().map(|named| named.wire.segments.clone()).collect::<Vec<_>>();
    // The first ends just after the master lets go, when a slow master has not yet noticed.
    for stretch_ns in [5_450, 6_000, 13_370, 250_000] {
        let mut bench = TINY.bench();
        bench.bus_faults().stretch = Duration::from_nanos(stretch_ns);
        let report = run(&mut bench);
        assert_passed(&report, &format!("a stretch of {stretch_ns} ns"));
        assert_eq!(bytes(&report), bytes(&sound));
        let write = &report.transfers.last().unwrap().wire;
        assert!(write.end_ps - write.start_ps > 27 * (stretch_ns + 4_000) * 1_000);
    }
}
