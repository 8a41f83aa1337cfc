//! The link, seen at its ports. The simulator's tests put a receiver behind them.

use std::sync::LazyLock;
use std::time::Duration;

use eyebox_panels::VideoMode::{Burst, SyncEvents, SyncPulses};
use eyebox_panels::{Axis, DsiLink, Panel, Pattern, Plan, Request, Source, VideoMode, packet};
use rust_hdl::prelude::*;

use super::checksum::Checksum;
use super::dphy::Times;
use super::{Gates, Link, command_window, link_alone};
use crate::replay::Replay;
use crate::step::settle;
use crate::{Design, LaneOutputs};

const LP_11: LaneOutputs = LaneOutputs { hs_data: 0, hs_clock: 0, hs_enable: 0, lp_p: 0x1F, lp_n: 0x1F };
const CLOCK_LANE: u8 = 0x10;

/// A white picture of 12 by 3, at 400 Mb/s a lane. A line is 132 cycles, and a frame is 9 lines.
fn plan(lanes: u32, video_mode: VideoMode) -> Plan {
    static PLAN: LazyLock<Plan> = LazyLock::new(|| Request::new(Panel::named("gz061pbc01").unwrap()).plan().unwrap());
    let mut plan = PLAN.clone();
    let front_porch = if video_mode == Burst { 4 } else { 44 * lanes - 24 };
    plan.mode.horizontal = Axis { active: 12, front_porch, sync: 4, back_porch: 8, ..plan.mode.horizontal };
    plan.mode.vertical = Axis { active: 3, front_porch: 2, sync: 2, back_porch: 2, ..plan.mode.vertical };
    plan.source = Source::Pattern(Pattern::White);
    plan.clocks.video_hz = 50_000_000;
    let link = plan.dsi.insert(DsiLink::new(lanes, 132));
    link.video_mode = video_mode;
    link.gated_clock = video_mode != SyncEvents;
    link.eotp = video_mode == SyncPulses;
    plan
}

fn replay(plan: &Plan) -> Replay<Link> {
    Replay::new(|| Link::new(plan, plan.dsi.unwrap()).unwrap(), |link| &mut link.clock)
}

/// The lanes, `active`, `frame` and `window` after each of `cycles`.
fn record(replay: &mut Replay<Link>, cycles: usize) -> Vec<(LaneOutputs, [bool; 3])> {
    let step = |_| {
        replay.cycle();
        let link = &replay.block;
        (link.lanes(), [link.active.next, link.frame.next, link.window.next])
    };
    (0..cycles).map(step).collect()
}

fn bytes(hex: &str) -> Vec<u8> {
    hex.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

/// From PinePhone's NuttX port, CSI-2's two examples, and the check value of CRC-16/MCRF4XX.
#[test]
fn the_crc_is_the_published_one_on_any_number_of_lanes() {
    let vectors = [
        "B9 F1 12 83 84 5D",
        "B8 25 22 20 03 03 72",
        "B5 07 07 7B B3",
        "FF 00 00 02 B9 DC F3 72 BB D4 B8 5A C8 75 C2 7C 81 F8 05 DF FF 00 00 01 F0 00",
        "FF 00 00 00 1E F0 1E C7 4F 82 78 C5 82 E0 8C 70 D2 3C 78 E9 FF 00 00 01 69 E5",
        "31 32 33 34 35 36 37 38 39 91 6F",
    ];
    let word = |bytes: &[u8]| bytes.iter().rev().fold(0_u32, |word, &byte| word << 8 | u32::from(byte)).to_bits();
    for lanes in 1..=4 {
        let mut replay = Replay::new(|| Checksum::new(lanes as u32), |checksum| &mut checksum.clock);
        for vector in vectors.map(bytes).iter().filter(|vector| (vector.len() - 2) % lanes == 0) {
            let (payload, after) = (&vector[..vector.len() - 2], [0xA5; 10]);
            let constant = [&vec![0; payload.len()][..], &[0xFF; 2], &after].concat();
            let mut sent = Vec::<u8>::new();
            for (cycle, constant) in constant.chunks(lanes).enumerate() {
                let pixels = payload.chunks(lanes).nth(cycle);
                replay.block.bytes.next = word(constant);
                replay.block.pixels.next = pixels.is_some();
                replay.block.word.next = word(pixels.unwrap_or(&[0x3C; 4]));
                replay.cycle();
                sent.extend(&replay.block.merged.next.index().to_le_bytes()[..lanes]);
            }
            assert_eq!(sent, [&vector[..], &after].concat(), "{lanes} lanes");
        }
        replay.check();
    }
}

/// D-PHY 1.2's limits in byte clocks, minima rounded up and maxima down. A trail's maximum is EOT's.
#[test]
fn the_times_are_within_the_limits_of_d_phy() {
    const ANY: usize = usize::MAX;
    for (column, mbps) in [333, 500, 624, 800, 1000].into_iter().enumerate() {
        let times = Times::new(mbps * 125_000).unwrap();
        for (name, cycles, least, most) in [
            ("LPX", times.lpx, [3, 4, 4, 5, 7], [ANY; 5]),
            ("HS-PREPARE", times.hs_prepare, [3, 3, 4, 5, 6], [4, 6, 7, 9, 11]),
            ("HS-ZERO", times.hs_prepare + times.hs_zero, [8, 11, 13, 16, 20], [ANY; 5]),
            ("HS-TRAIL", times.hs_trail, [3, 5, 6, 7, 8], [5, 8, 9, 12, 14]),
            ("HS-EXIT", times.hs_exit, [5, 7, 8, 10, 13], [ANY; 5]),
            ("CLK-PREPARE", times.clock_prepare, [2, 3, 3, 4, 5], [3, 5, 7, 9, 11]),
            ("CLK-ZERO", times.clock_prepare + times.clock_zero, [13, 19, 24, 30, 38], [ANY; 5]),
            ("CLK-PRE", times.clock_pre, [1; 5], [ANY; 5]),
            ("CLK-POST", times.clock_post, [9, 11, 12, 13, 14], [ANY; 5]),
            ("CLK-TRAIL", times.clock_trail, [3, 4, 5, 6, 8], [5, 8, 9, 12, 14]),
        ] {
            assert!((least[column]..=most[column]).contains(&cycles), "{name} is {cycles} at {mbps} Mb/s");
        }
    }
    for mbps in 334..=1000 {
        assert!(Times::new(mbps * 125_000).is_ok(), "no room for the pads' skew at {mbps} Mb/s");
    }
}

/// Each packet but blanking, with the cycle in which it begins. A burst's packets end where its trail begins.
fn packets(cycles: &[LaneOutputs], lanes: usize) -> Vec<(usize, Vec<u8>)> {
    let (mut packets, mut start) = (Vec::new(), 0);
    for burst in cycles.split_inclusive(|cycle| cycle.hs_enable & 1 == 0) {
        if let Some(sync) = burst.iter().position(|cycle| cycle.hs_data & 0xFF == 0xB8) {
            let dealt = burst[sync + 1..].iter().flat_map(|cycle| cycle.hs_data.to_le_bytes().into_iter().take(lanes));
            let (bytes, mut at) = (Vec::from_iter(dealt), 0);
            while ![0x00, 0xFF].contains(&bytes[at]) {
                let count = usize::from(u16::from_le_bytes([bytes[at + 1], bytes[at + 2]]));
                let length = if packet::is_long(bytes[at]) { count + 6 } else { 4 };
                if bytes[at] != 0x19 {
                    packets.push((start + sync + 1 + at / lanes, bytes[at..at + length].to_vec()));
                }
                at += length;
            }
        }
        start += burst.len();
    }
    packets
}

#[test]
fn frames_are_whole_and_every_line_is_as_long_as_planned() {
    for (video_mode, frame) in [
        (SyncEvents, "01,21,21,21,21 3E,21 3E,21 3E,21,21"),
        (SyncPulses, "01 31 08,21 31 08,11 31 08,21 31 08,21 31 3E,21 31 3E,21 31 3E,21 31 08,21 31 08"),
        (Burst, "01,21,21,21,21 3E 09,21 3E 09,21 3E 09,21,21"),
    ] {
        for lanes in 1..=4 {
            let cycles = Vec::from_iter(link_alone(&plan(lanes, video_mode), 2).unwrap());
            assert_eq!([cycles[0], cycles[cycles.len() - 1]], [LP_11; 2]);
            let packets = packets(&cycles, lanes as usize);
            let mut rest = &packets[..];
            for (number, types) in frame.split(',').chain(frame.split(',')).map(bytes).enumerate() {
                let line = rest.split_off(..types.len()).expect("two frames");
                let case = format!("line {number}, {video_mode:?} on {lanes} lanes");
                assert_eq!(Vec::from_iter(line.iter().map(|(_, packet)| packet[0])), types, "{case}");
                assert_eq!(line[0].0, packets[0].0 + 132 * number, "{case}");
                for (_, pixels) in line.iter().filter(|(_, packet)| packet[0] == 0x3E) {
                    assert_eq!(*pixels, packet::long(0x3E, &[0xFF; 36]), "{case}");
                }
            }
            assert_eq!(rest, []);
        }
    }
}

#[test]
fn a_burst_line_rests_as_deeply_as_its_time_allows() {
    // The ends of high speed in a frame of six blank lines and three others: of lane 0, then of the clock lane.
    for (line_cycles, expected) in [(132, [9, 9]), (80, [9, 6]), (48, [9, 1]), (36, [6, 1])] {
        let mut plan = plan(4, Burst);
        plan.dsi.as_mut().unwrap().line_cycles = line_cycles;
        let cycles = Vec::from_iter(link_alone(&plan, 1).unwrap());
        let ends = |lane| cycles.windows(2).filter(|pair| pair[0].hs_enable & !pair[1].hs_enable & lane != 0).count();
        assert_eq!([1, CLOCK_LANE].map(ends), expected, "{line_cycles} cycles a line");
    }
}

#[test]
fn the_window_leaves_lane_0_free_and_the_verilog_agrees() {
    for (lanes, video_mode) in [(1, SyncPulses), (3, Burst), (4, SyncEvents)] {
        let mut plan = plan(lanes, video_mode);
        plan.source = Source::Pattern(Pattern::Testcard);
        let mut replay = replay(&plan);
        replay.block.pattern.next = crate::video::pattern_number(Pattern::Testcard);
        (replay.block.enable.next, replay.block.run.next) = (true, true);
        let mut cycles = record(&mut replay, 132 * 3);
        replay.block.run.next = false;
        cycles.extend(record(&mut replay, 132 * 7));
        replay.check();

        let toggles =
            |bit: usize| Vec::from_iter((1..cycles.len()).filter(|&at| cycles[at].1[bit] != cycles[at - 1].1[bit]));
        let [active, frame, window] = [0, 1, 2].map(toggles);
        assert_eq!((active.len(), frame.len(), window.len()), (2, 1, 6));
        assert_eq!(active[1], frame[0] + 1 + 2 * 132, "the front porch follows the picture");
        let is_free = |cycle: &&(LaneOutputs, _)| cycle.0.lp_p & cycle.0.lp_n & 1 == 1;
        let time = |cycles: usize| Duration::from_nanos(20 * cycles as u64);
        for &at in &window[..5] {
            assert!(time(cycles[..at].iter().rev().take_while(is_free).count()) >= Duration::from_nanos(100));
            let spare = time(cycles[at..].iter().take_while(is_free).count()) - command_window(&plan);
            assert!((50..100).contains(&spare.as_nanos()), "{spare:?} is left for LPX");
        }
    }
}

#[test]
fn a_reset_of_one_cycle_at_any_point_gives_a_clean_start() {
    let mut replay = replay(&plan(2, Burst));
    let mut first = None;
    // Points of the first picture line, which holds the pixels, a trail and the clock's way out and back.
    for stop_at in (580..720).step_by(19) {
        (replay.block.enable.next, replay.block.run.next) = (true, true);
        let lanes = Vec::from_iter(record(&mut replay, stop_at).into_iter().map(|(lanes, _)| lanes).skip(3));
        assert_eq!(lanes[0], LP_11);
        let before = first.replace(lanes.clone()).unwrap_or_default();
        assert!(lanes.starts_with(&before), "after a reset before cycle {stop_at}");
        replay.block.enable.next = false;
        replay.cycle();
    }
}

#[test]
fn the_control_domain_overrides_a_link_that_froze_in_high_speed() {
    // `pads_enable`, `link_enable`, `escape_p`, `escape_n` and `escaping`; then `hs_enable`, `lp_p` and `lp_n`.
    for (inputs, expected) in [
        ([true, true, true, true, false], [0x13, 0x0C, 0x0C]),
        ([true, true, true, false, true], [0x12, 0x0D, 0x0C]),
        ([true, false, true, true, false], [0x00, 0x1F, 0x1F]),
        ([true, false, false, true, true], [0x00, 0x1E, 0x1F]),
        ([true, false, true, false, true], [0x00, 0x1F, 0x1E]),
        ([false, false, true, true, false], [0x00, 0x00, 0x00]),
    ] {
        let mut gates = Gates::default();
        [gates.link_hs_enable.next, gates.link_lp_p.next, gates.link_lp_n.next] = [0x13, 0x0C, 0x0C].map(bits);
        let Gates { pads_enable, link_enable, escape_p, escape_n, escaping, .. } = &mut gates;
        [pads_enable.next, link_enable.next, escape_p.next, escape_n.next, escaping.next] = inputs;
        settle(&mut gates);
        assert_eq!([gates.hs_enable.next, gates.lp_p.next, gates.lp_n.next], expected.map(bits), "{inputs:?}");
    }
}

#[test]
fn what_does_not_fit_is_refused_with_the_way_out() {
    type Change = fn(&mut Plan);
    let cases: [(VideoMode, Change, &str, &str); 7] = [
        (SyncPulses, |plan| plan.mode.horizontal.sync = 0, "sync pulse take 10 bytes", "4 pixels"),
        (SyncEvents, |plan| plan.mode.horizontal.back_porch = 0, "back porch take 14 bytes", "5 pixels"),
        (SyncEvents, |plan| plan.mode.horizontal.active = 164, "front porch take 8 bytes", "3 pixels"),
        (SyncEvents, |plan| plan.mode.horizontal.active = 14, "fill 4 lanes evenly", "multiple"),
        (Burst, |plan| plan.dsi.as_mut().unwrap().line_cycles = 24, "return to LP-11", "pixels or more"),
        (Burst, |plan| plan.mode.vertical.front_porch = 0, "no vertical front porch", "a line or more"),
        (Burst, |plan| plan.clocks.video_hz = 10_000_000, "at 80 Mb/s", "lane-mbps"),
    ];
    for (video_mode, change, cause, help) in cases {
        let mut plan = plan(4, video_mode);
        change(&mut plan);
        let refusal = Design::new(&plan).unwrap_err();
        assert!(refusal.cause().contains(cause) && refusal.help().contains(help), "{refusal:?}");
    }
}

#[test]
fn a_core_has_the_ports_of_its_own_kind_of_panel() {
    let dsi = plan(4, Burst);
    let mut parallel = dsi.clone();
    parallel.dsi = None;
    for (plan, is_dsi) in [(dsi, true), (parallel, false)] {
        let text = Design::new(&plan).unwrap().verilog();
        let (_, ports) = text.lines().find_map(|line| line.split_once("module eyebox_core(")).unwrap();
        let has = |port| ports.split([',', ')']).any(|name| name == port);
        assert_eq!(["hs_data", "hs_clock", "hs_enable", "lp_p", "lp_n", "link_enable"].map(has), [is_dsi; 6]);
        assert_eq!(["data", "de", "hsync", "vsync", "pclk_enable"].map(has), [!is_dsi; 5]);
    }
}
