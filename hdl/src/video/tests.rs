//! The video domain, seen at its ports.

mod colour;
mod formats;
mod payload;

use std::sync::LazyLock;

use eyebox_panels::Polarity::{Negative, Positive};
use eyebox_panels::{Axis, Mode, Panel, Pattern, Plan, Polarity, Request};
use rust_hdl::prelude::*;

use super::{TimingGenerator, Video, pattern_number};
use crate::replay::Replay;
use crate::step::{cycle, settle};

/// From `run` rising to the start of the first frame at the pins.
const START_CYCLES: usize = 6;
/// From `run` falling to silence.
const STOP_CYCLES: usize = 3;

/// Each axis is active, front porch, sync and back porch.
fn mode(horizontal: [u32; 4], vertical: [u32; 4], polarities: [Polarity; 2]) -> Mode {
    let axis = |[active, front_porch, sync, back_porch]: [u32; 4], polarity| Axis {
        active,
        front_porch,
        sync,
        back_porch,
        polarity,
    };
    Mode {
        name: format!("{horizontal:?} by {vertical:?}, {polarities:?}"),
        pixel_clock_hz: 1_000_000,
        horizontal: axis(horizontal, polarities[0]),
        vertical: axis(vertical, polarities[1]),
        interlace: None,
    }
}

fn small_mode(width: u32, height: u32) -> Mode {
    mode([width, 2, 3, 1], [height, 1, 1, 1], [Negative, Positive])
}

/// VESA DMT 0x09.
fn svga() -> Mode {
    mode([800, 40, 128, 88], [600, 1, 4, 23], [Positive, Positive])
}

/// VESA DMT 0x10.
fn xga() -> Mode {
    mode([1024, 24, 136, 160], [768, 3, 6, 29], [Negative, Negative])
}

fn plan(mode: &Mode) -> Plan {
    static PLAN: LazyLock<Plan> = LazyLock::new(|| Request::new(Panel::all().remove(0)).plan().unwrap());
    let mut plan = PLAN.clone();
    plan.mode = mode.clone();
    plan
}

fn video(mode: &Mode) -> Video {
    Video::new(&plan(mode))
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Pins {
    data: usize,
    de: bool,
    hsync: bool,
    vsync: bool,
    pclk_enable: bool,
}

fn pins(video: &Video) -> Pins {
    Pins {
        data: video.data.val().index(),
        de: video.de.val(),
        hsync: video.hsync.val(),
        vsync: video.vsync.val(),
        pclk_enable: video.pclk_enable.val(),
    }
}

/// The pins, and `frame`, after each of `cycles` clock edges.
fn record(video: &mut Video, run: bool, cycles: usize) -> (Vec<Pins>, Vec<bool>) {
    video.run.next = run;
    settle(video);
    let step = |_| {
        cycle(video, |video| &mut video.clock);
        (pins(video), video.frame.val())
    };
    (0..cycles).map(step).unzip()
}

/// The level of an axis's sync in each of its periods, and the picture's coordinate where there is one.
fn periods(axis: Axis) -> impl Iterator<Item = (bool, Option<u32>)> {
    let pulse = axis.polarity == Positive;
    let blank = |level, length| (0..length).map(move |_| (level, None));
    blank(pulse, axis.sync)
        .chain(blank(!pulse, axis.back_porch))
        .chain((0..axis.active).map(move |coordinate| (!pulse, Some(coordinate))))
        .chain(blank(!pulse, axis.front_porch))
}

/// One frame as DMT draws it, from the leading edges of both syncs.
fn expected_frame(mode: &Mode, pattern: Pattern) -> Vec<Pins> {
    let line = |(vsync, y)| {
        periods(mode.horizontal).map(move |(hsync, x)| {
            let colour = x.zip(y).map(|(x, y)| pattern.pixel(x, y, mode.width(), mode.height()));
            let [red, green, blue] = colour.unwrap_or_default().map(usize::from);
            Pins { data: red << 16 | green << 8 | blue, de: colour.is_some(), hsync, vsync, pclk_enable: true }
        })
    };
    periods(mode.vertical).flat_map(line).collect()
}

/// Raises `run`, and requires idle syncs and then exactly `frames` frames. Gives the pins during those.
fn assert_runs(video: &mut Video, mode: &Mode, pattern: Pattern, frames: usize) -> Vec<Pins> {
    video.pattern.next = pattern_number(pattern);
    let (lead_in, _) = record(video, true, START_CYCLES - 1);
    let [hsync, vsync] = [mode.horizontal, mode.vertical].map(|axis| axis.polarity == Negative);
    let idle = Pins { hsync, vsync, pclk_enable: true, ..Default::default() };
    assert_eq!(lead_in[STOP_CYCLES - 1..], [Pins::default(), idle, idle], "{}", mode.name);
    let expected = expected_frame(mode, pattern).repeat(frames);
    let (seen, _) = record(video, true, expected.len());
    for (at, (seen, expected)) in seen.iter().zip(&expected).enumerate() {
        let total = mode.horizontal.total() as usize;
        assert_eq!(seen, expected, "{pattern:?} on {}, line {}, cycle {}", mode.name, at / total, at % total);
    }
    seen
}

/// The cycles at which `signal` turns to `level`, in a recording that repeats.
fn edges(recording: &[Pins], signal: fn(&Pins) -> bool, level: bool) -> Vec<usize> {
    let before = |at: usize| &recording[at.checked_sub(1).unwrap_or(recording.len() - 1)];
    (0..recording.len()).filter(|&at| signal(&recording[at]) == level && signal(before(at)) != level).collect()
}

#[test]
fn every_pixel_of_every_pattern_is_exact() {
    for (width, height) in [(256, 32), (257, 33), (300, 70), (511, 37), (100, 20), (3, 5), (1, 1)] {
        let mode = small_mode(width, height);
        for pattern in Pattern::ALL {
            assert_runs(&mut video(&mode), &mode, pattern, 2);
        }
    }
}

#[test]
fn the_largest_and_the_tightest_modes_are_exact() {
    for (long, short) in
        [([4093, 1, 1, 1], [3, 0, 1, 0]), ([4095, 0, 1, 0], [1, 0, 1, 0]), ([7, 2047, 1021, 1021], [4, 1, 2, 1])]
    {
        for mode in [mode(long, short, [Positive, Negative]), mode(short, long, [Negative, Negative])] {
            assert_runs(&mut video(&mode), &mode, Pattern::Testcard, 2);
        }
    }
}

#[test]
fn every_small_porch_and_pulse_is_exact() {
    for digits in 0..5_u32.pow(4) {
        let digit = |place| digits / 5_u32.pow(place) % 5;
        let axis = [digit(0) + 1, digit(1), digit(2) + 1, digit(3)];
        let mode = mode(axis, axis, [Positive, Negative]);
        assert_runs(&mut video(&mode), &mode, Pattern::Border, 2);
    }
}

#[test]
fn a_whole_test_card_at_800x600_has_vesa_timing_and_positive_syncs() {
    let frame = assert_runs(&mut video(&svga()), &svga(), Pattern::Testcard, 1);
    let lines =
        |first: usize, count: usize, offset: usize| (first..first + count).map(move |line| line * 1056 + offset);
    assert!(lines(0, 628, 0).eq(edges(&frame, |pins| pins.hsync, true)));
    assert!(lines(0, 628, 128).eq(edges(&frame, |pins| pins.hsync, false)));
    assert!(lines(27, 600, 216).eq(edges(&frame, |pins| pins.de, true)));
    assert!(lines(27, 600, 1016).eq(edges(&frame, |pins| pins.de, false)));
    assert_eq!(edges(&frame, |pins| pins.vsync, true), [0]);
    assert_eq!(edges(&frame, |pins| pins.vsync, false), [4 * 1056]);
}

#[test]
fn bars_at_1024x768_have_negative_syncs_and_red_on_the_top_byte() {
    let frame = assert_runs(&mut video(&xga()), &xga(), Pattern::Bars, 1);
    assert_eq!(edges(&frame, |pins| pins.hsync, true)[..2], [136, 1344 + 136]);
    assert_eq!(edges(&frame, |pins| pins.vsync, false), [0]);
    assert_eq!(edges(&frame, |pins| pins.vsync, true), [6 * 1344]);
    let bars: Vec<_> = frame[35 * 1344 + 296..][..1024].iter().step_by(128).map(|pins| pins.data).collect();
    assert_eq!(bars, [0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0x000000]);
}

#[test]
fn the_pins_are_low_from_power_on() {
    let mut video = video(&xga());
    video.pattern.next = pattern_number(Pattern::White);
    settle(&mut video);
    assert_eq!(pins(&video), Pins::default());
    assert_eq!(record(&mut video, false, 3000), (vec![Pins::default(); 3000], vec![false; 3000]));
}

#[test]
fn a_stop_of_any_length_at_any_moment_silences_the_pins_and_whole_frames_follow() {
    let mode = mode([5, 1, 2, 1], [3, 1, 1, 1], [Negative, Negative]);
    for stop_at in 0..2 * mode.frame_pixels() as usize {
        for stop_cycles in [1, 2, 3, 4, 20] {
            let mut video = video(&mode);
            video.pattern.next = pattern_number(Pattern::Testcard);
            record(&mut video, true, stop_at);
            let (stopped, _) = record(&mut video, false, stop_cycles);
            assert!(stopped.iter().skip(STOP_CYCLES - 1).all(|pins| *pins == Pins::default()), "stop at {stop_at}");
            assert_runs(&mut video, &mode, Pattern::Testcard, 1);
        }
    }
}

#[test]
fn frame_toggles_after_each_picture_and_not_at_a_stop() {
    let mode = small_mode(8, 4);
    let (line, frame) = (mode.horizontal.total() as usize, mode.frame_pixels() as usize);
    let mut video = video(&mode);
    let (pins, parity) = record(&mut video, true, 3 * frame + 4 * line);
    let toggles: Vec<_> = (1..parity.len()).filter(|&at| parity[at] != parity[at - 1]).collect();
    let last_pixel = pins[..frame].iter().rposition(|pins| pins.de).unwrap();
    let end_of_line = last_pixel + mode.horizontal.front_porch as usize;
    assert_eq!(toggles, [end_of_line, end_of_line + frame, end_of_line + 2 * frame]);
    assert_eq!(record(&mut video, false, frame).1, vec![true; frame]);
    assert_eq!(record(&mut video, true, 4 * line).1, vec![true; 4 * line]);
}

#[test]
fn numbers_past_the_last_pattern_are_black() {
    let mode = small_mode(8, 4);
    let black = expected_frame(&mode, Pattern::Black);
    for number in Pattern::ALL.len()..16 {
        let mut video = video(&mode);
        video.pattern.next = number.to_bits();
        assert_eq!(record(&mut video, true, START_CYCLES - 1 + black.len()).0[START_CYCLES - 1..], black);
    }
}

#[test]
fn the_verilog_of_every_pattern_agrees() {
    for mode in [small_mode(300, 35), small_mode(20, 6)] {
        let mut replay = Replay::new(|| video(&mode), |video| &mut video.clock);
        let frame = mode.frame_pixels();
        let mut hold = |run, number: u64, cycles| {
            (replay.block.run.next, replay.block.pattern.next) = (run, number.into());
            (0..cycles).for_each(|_| replay.cycle());
        };
        hold(false, 0, 5);
        hold(true, 0, frame * 3 / 2);
        hold(false, 0, 1);
        (0..32).for_each(|number| hold(true, number % 16, frame / 25));
        hold(false, 0, 20);
        replay.check();
    }
}

#[test]
fn the_timing_generator_waits_idle_and_marks_the_ends_of_the_picture_in_both_languages() {
    let mode = mode([11, 2, 3, 5], [6, 1, 2, 3], [Negative, Positive]);
    let mut replay = Replay::new(|| TimingGenerator::new(mode.horizontal, mode.vertical), |timing| &mut timing.clock);
    let mut step = |run| {
        replay.block.run.next = run;
        replay.cycle();
        let timing = &replay.block;
        [&timing.hsync, &timing.vsync, &timing.de, &timing.last_pixel, &timing.active_line, &timing.last_line]
            .map(|port| port.val())
    };
    for _ in 0..2 {
        for run in [false, false, true] {
            assert_eq!(step(run), [true, false, false, false, false, false]);
        }
        for (vsync, y) in periods(mode.vertical).chain(periods(mode.vertical).take(7)) {
            for (hsync, x) in periods(mode.horizontal) {
                let de = x.is_some() && y.is_some();
                assert_eq!(step(true), [hsync, vsync, de, de && x == Some(10), y.is_some(), y == Some(5)]);
            }
        }
    }
    replay.check();
}

#[test]
#[should_panic(expected = "totals of at most 4096")]
fn a_line_that_the_counter_cannot_hold_is_refused() {
    let mode = small_mode(4091, 4);
    TimingGenerator::new(mode.horizontal, mode.vertical);
}
