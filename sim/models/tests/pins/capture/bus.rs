//! The I2C bus through an analyser. NXP UM10204's fast mode, in nanoseconds.

use eyebox_models::Rule::*;
use eyebox_models::{ControlPins, Options, PanelModel, ParallelPanel, Sight};

use super::{I2C, broken, heard, reason, unjudged};
use crate::bench::{Bench, BusTimes, FAST, MS, NS, STANDARD};
use crate::parts::DSB;
use crate::video::SMALL;

/// Every time at its limit, but for a high time that makes up 400 kHz.
const TIGHT: BusTimes =
    BusTimes { low: 1300, high: 1200, data: 900, start_hold: 600, start_setup: 600, stop_setup: 600, free: 1300 };
const WRITES: [(u16, u8); 4] = [(0x91, 0xA5), (0x02, 0xFF), (0xA8, 0x18), (0x03, 0x00)];

fn every(nanoseconds: u64) -> Sight {
    Sight { resolution_ps: nanoseconds * NS, ..I2C }
}

fn awake(times: BusTimes) -> Bench {
    let mut bench = Bench::awake(DSB, SMALL.rgb());
    bench.stop_clock();
    bench.wait(MS);
    bench.times = times;
    bench
}

/// `WRITES`, with a pause of `pause_ps` after each.
fn talk(times: BusTimes, pause_ps: u64) -> Bench {
    let mut bench = awake(times);
    for (register, value) in WRITES {
        bench.write_all(&[(register as u8, value)]);
        bench.wait(pause_ps);
    }
    bench.wait(60 * MS);
    bench
}

fn writes(panel: &ParallelPanel) -> Vec<(u16, u8)> {
    panel.transfers().iter().flat_map(|transfer| transfer.writes()).map(|write| (write.register, write.value)).collect()
}

/// Twenty starts of a capture, spread over one sample period.
fn phases(sight: Sight) -> impl Iterator<Item = u64> {
    (0..20).map(move |step| step * sight.resolution_ps / 20)
}

#[test]
fn a_legal_bus_passes_and_is_read_at_any_rate_that_shows_its_pulses() {
    for (times, pause_ps, periods) in
        [(TIGHT, 0, &[10, 42, 250, 500][..]), (TIGHT, 10_000 * NS, &[1000]), (STANDARD, 0, &[1000, 4000])]
    {
        let bench = talk(times, pause_ps);
        assert_eq!(bench.broken_rules(), []);
        for sight in periods.iter().copied().map(every) {
            for from_ps in phases(sight) {
                let panel = heard(&bench, sight, from_ps);
                assert_eq!(panel.violations(), [], "{sight:?} from {from_ps}");
                assert_eq!(writes(&panel), WRITES, "{sight:?} from {from_ps}");
                assert!(panel.transfers().iter().all(|transfer| transfer.stopped && transfer.segments.len() == 1));
            }
        }
    }
}

#[test]
fn too_fast_a_clock_fails_however_it_is_sampled() {
    // 1 MHz, and 440 kHz, of which no single period is short by a whole sample.
    for (low, high, periods) in [(500, 500, [10, 250, 500]), (1300, 970, [250, 500, 800])] {
        let bench = talk(BusTimes { low, high, ..FAST }, 0);
        for sight in periods.map(every) {
            for from_ps in phases(sight) {
                assert!(broken(&heard(&bench, sight, from_ps)).contains(&I2cTooFast), "{sight:?} from {from_ps}");
            }
        }
    }
}

#[test]
fn a_time_that_is_short_by_more_than_a_sample_fails() {
    for (times, rule) in [
        (BusTimes { low: 1270, high: 1300, ..FAST }, I2cLowTime),
        (BusTimes { low: 2000, high: 570, ..FAST }, I2cHighTime),
        (BusTimes { start_hold: 570, ..FAST }, I2cStartHold),
        (BusTimes { stop_setup: 570, ..FAST }, I2cStopSetup),
        (BusTimes { free: 1270, ..FAST }, I2cBusFree),
        (BusTimes { data: 4930, ..STANDARD }, I2cDataSetup),
        (BusTimes { data: 930, ..FAST }, I2cDataValid),
    ] {
        let bench = talk(times, 0);
        assert_eq!(broken(&heard(&bench, every(10), 0)), [rule]);
        assert_eq!(broken(&heard(&bench, every(100), 0)), [], "{rule:?}");
    }
}

#[test]
fn limits_below_the_sample_period_are_unjudged() {
    let bench = talk(STANDARD, 0);
    let open = |period| {
        let rules = unjudged(&heard(&bench, every(period), 0));
        rules.into_iter().filter(|rule| (I2cTooFast..=DamagingValue).contains(rule)).collect::<Vec<_>>()
    };
    assert_eq!(open(99), []);
    assert_eq!(open(100), [I2cDataSetup]);
    let times = [I2cHighTime, I2cStartHold, I2cStartSetup, I2cStopSetup, I2cDataSetup, I2cDataValid];
    assert_eq!(open(1000), [&times[..], &[I2cBrokenByte, I2cMissingStop]].concat());
}

#[test]
fn a_broken_byte_is_the_drivers_fault_only_if_the_analyser_cannot_have_lost_an_edge() {
    let mut bench = awake(STANDARD);
    assert!(bench.send(&[0xA8]));
    bench.bit(true);
    bench.stop();
    assert_eq!(broken(&heard(&bench, every(500), 0)), [I2cBrokenByte]);
    let coarse = heard(&bench, every(1000), 0);
    assert_eq!((broken(&coarse), reason(&coarse, DamagingValue)), (vec![], Some("the sample period is too long")));
}

#[test]
fn a_transfer_without_its_stop_fails() {
    let mut bench = awake(FAST);
    assert!(bench.send(&[0xA8, 0x91]));
    bench.low_period(true);
    bench.wait(51 * MS);
    assert_eq!(broken(&heard(&bench, I2C, 0)), [I2cMissingStop]);
}

#[test]
fn a_capture_may_begin_anywhere_in_a_transfer() {
    let bench = talk(FAST, 0);
    let first = &bench.panel.transfers()[0];
    for from_ps in (first.start_ps..first.end_ps).step_by(400 * NS as usize) {
        let panel = heard(&bench, I2C, from_ps);
        assert_eq!(panel.violations(), [], "from {from_ps}");
        assert_eq!((panel.register(0x02), panel.register(0xA8)), (0xFF, 0x18));
        // An analyser that triggers on SDA's fall begins inside the START.
        let is_whole = from_ps < first.start_ps + FAST.start_hold * NS;
        assert_eq!(panel.register(0x91), if is_whole { 0xA5 } else { 0x80 }, "from {from_ps}");
    }
}

#[test]
fn pull_ups_that_lose_and_regain_their_supply_make_no_transfer() {
    for (down, up) in [(true, true), (true, false), (false, true), (false, false)] {
        let mut bench = awake(FAST);
        bench.write_all(&[(0x91, 0x01)]);
        for (scl_first, level) in [(down, false), (up, true)] {
            bench.set(|pins| *if scl_first { &mut pins.scl } else { &mut pins.sda } = level);
            bench.wait(30 * NS);
            bench.set(|pins| (pins.scl, pins.sda) = (level, level));
            bench.wait(60 * MS);
        }
        bench.write_all(&[(0x91, 0x02)]);
        let panel = heard(&bench, I2C, 0);
        assert_eq!(panel.violations(), []);
        assert_eq!((panel.transfers().len(), writes(&panel)), (2, vec![(0x91, 0x01), (0x91, 0x02)]));
    }
}

#[test]
fn the_panels_own_late_edges_are_not_held_against_the_master() {
    let mut bench = awake(FAST);
    assert_eq!(bench.read(0xA8), 0x36);
    // The bench's panel answers as SCL falls. This one takes 1.1 µs, which is beyond tVD.
    let mut wire: Vec<(u64, ControlPins)> = Vec::new();
    for &(time_ps, pins) in &bench.wire {
        match wire.last().copied() {
            Some((_, last)) if last.scl && !pins.scl && last.sda != pins.sda => {
                wire.extend([(time_ps, ControlPins { sda: last.sda, ..pins }), (time_ps + 1100 * NS, pins)]);
            }
            last => wire.push((time_ps.max(last.map_or(0, |last| last.0)), pins)),
        }
    }
    assert!(wire.len() > bench.wire.len());
    bench.wire = wire;
    let panel = heard(&bench, I2C, 0);
    assert_eq!((panel.violations(), panel.transfers()[0].reads()[0].value), (&[][..], 0x36));
}

#[test]
fn a_long_capture_hands_over_every_transfer_and_keeps_a_bounded_record() {
    let mut bench = awake(FAST);
    bench.wire.clear();
    let start_ps = bench.now_ps;
    bench.write_all(&[(0xA8, 0x10), DSB.light_on, DSB.light_off]);
    let round_ps = bench.now_ps - start_ps;
    for (is_drained, taken, kept, dropped) in [(true, 4500, 0, 0), (false, 0, 4096, 404)] {
        let mut panel = ParallelPanel::new(DSB.datasheet(), Options::default());
        panel.limit_sight(I2C);
        let mut count = 0;
        for round in 0..1500 {
            bench.wire.iter().for_each(|&(time_ps, pins)| panel.control(time_ps + round * round_ps, pins));
            count += if is_drained { panel.take_transfers().len() } else { 0 };
        }
        assert_eq!((count, panel.transfers().len(), panel.dropped().transfers), (taken, kept, dropped));
        assert_eq!((panel.events().len(), panel.dropped().events), (1024, 3000 - 1024));
        let found: Vec<_> = panel.violations().iter().map(|violation| (violation.rule, violation.count)).collect();
        assert_eq!(found, [(DamagingValue, 1500)]);
    }
}
