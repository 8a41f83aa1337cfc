//! What each set of pins proves of a parallel panel.

use eyebox_models::Rule::{self, *};
use eyebox_models::{EventKind, Options, PanelModel, Sight};

use super::{CONTROL, I2C, WITH_RESET, broken, heard, reason, unjudged};
use crate::bench::{Bench, MS, NS};
use crate::parts::{DSB, GZ061, PARTS, Part, XGA039};
use crate::video::{Mode, SMALL, VGA, assert_picture, card};

/// Every pin, at 500 MHz.
const ALL: Sight = Sight { resolution_ps: 2 * NS, ..Sight::FULL };
const VIDEO: Sight = Sight { supplies: false, reset: false, ..ALL };
const UNKNOWN: Option<&str> = Some("they depend on registers whose values the capture does not show");

/// Powered a millisecond into the run.
fn powered(part: Part, reset_ps: u64) -> Bench {
    let mut bench = Bench::cold(part);
    bench.wait(MS);
    bench.power_up(reset_ps);
    bench
}

/// Out of reset, for captures that have no video.
fn quiet(part: Part) -> Bench {
    let mut bench = Bench::awake(part, SMALL.rgb());
    bench.stop_clock();
    bench.wait(100 * MS);
    bench
}

#[test]
fn a_right_run_passes_whichever_pins_are_seen() {
    for part in PARTS {
        let mut bench = powered(part, 5 * MS + 10 * NS);
        bench.frames(5);
        bench.light();
        bench.power_down();
        bench.assert_clean();
        for pins in 0..8 {
            let sight = Sight { bus: pins & 1 != 0, reset: pins & 2 != 0, supplies: pins & 4 != 0, ..I2C };
            let panel = heard(&bench, sight, 0);
            assert_eq!((panel.violations(), panel.warnings()), (&[][..], &[][..]), "{sight:?}");
            let lit = panel.events().iter().any(|event| event.kind == EventKind::LightOn);
            assert_eq!((lit, panel.transfers().len()), (sight.bus, if sight.bus { 2 } else { 0 }));
        }
        if part == DSB {
            let panel = heard(&bench, ALL, 0);
            assert_eq!((panel.violations(), unjudged(&panel)), (&[][..], vec![]));
            assert_picture(&panel.received().unwrap(), (800, 600), card);
        }
    }
}

#[test]
fn two_wires_show_a_burning_value_with_its_time_and_section() {
    let mut bench = quiet(DSB);
    bench.write_all(&[(0xA8, 0x18), (0xA8, 0x10)]);
    let (panel, transfer) = (heard(&bench, I2C, 0), &bench.panel.transfers()[1]);
    let [violation] = panel.violations() else { panic!("{:?}", panel.violations()) };
    assert_eq!((violation.rule, violation.section.as_str(), violation.count), (DamagingValue, "4.9", 1));
    assert!((transfer.start_ps..transfer.end_ps).contains(&violation.time_ps));
}

#[test]
fn a_write_to_another_address_or_without_an_acknowledge_is_not_the_panels() {
    let options = Options { address_pin_high: true, ..Options::default() };
    let mut neighbour = Bench::awake_with(DSB, options, SMALL.rgb());
    assert!(!neighbour.try_write(0xA8, 0x10));
    neighbour.address = 0x55;
    neighbour.write_all(&[(0xA8, 0x10)]);
    let panel = heard(&neighbour, I2C, 0);
    assert_eq!((broken(&panel), panel.transfers().len(), panel.register(0xA8)), (vec![], 2, 0x36));
}

#[test]
fn two_wires_leave_the_panels_power_and_video_rules_open() {
    let mut bench = quiet(DSB);
    bench.write_all(&[(0x08, 0x00), DSB.light_on]);
    let panel = heard(&bench, I2C, 0);
    let between = |first, last| Rule::ALL.iter().copied().filter(move |rule| (first..=last).contains(rule));
    let open = between(SupplyOrder, LitAtShutdown).chain([ModeRegisters]).chain(between(PictureSize, Bt656Structure));
    assert_eq!(unjudged(&panel), open.collect::<Vec<_>>());
    assert_eq!(reason(&panel, SupplyOrder), Some("the supplies are not in the capture"));
    assert_eq!(reason(&panel, ResetTime), Some("RESET is not in the capture"));
    assert_eq!(reason(&panel, RefreshRate), Some("the video is not in the capture"));
    assert_eq!(bench.panel.unjudged(), []);
}

#[test]
fn a_rule_on_several_registers_waits_until_each_is_known() {
    // Section 4.8: a quarter of the default V_Total of 806 is 201.
    let mut bench = quiet(XGA039);
    bench.write_all(&[XGA039.light_on, (0xCE, 204)]);
    bench.wait(50 * MS);
    assert_eq!(broken(&heard(&bench, WITH_RESET, 0)), [PwmLimit]);
    let unknown = heard(&bench, I2C, 0);
    assert_eq!((broken(&unknown), reason(&unknown, PwmLimit)), (vec![], UNKNOWN));
    assert_eq!([bench.read(0xBE), bench.read(0xBF)], [0x26, 0x03]);
    bench.wait(50 * MS);
    let read = heard(&bench, I2C, 0);
    assert_eq!((broken(&read), reason(&read, PwmLimit)), (vec![PwmLimit], None));
}

#[test]
fn a_refusal_or_a_lost_value_betrays_an_unseen_reset() {
    for (is_polled, is_read, rules) in [(true, false, &[][..]), (false, true, &[]), (false, false, &[PwmLimit])] {
        let mut bench = quiet(XGA039);
        bench.write_all(&[(0xBE, 0x36), (0xBF, 0x01)]);
        bench.set(|pins| pins.reset_n = false);
        assert!(!(is_polled && bench.try_write(0x01, 0x03)));
        bench.set(|pins| pins.reset_n = true);
        assert!(!is_read || bench.read(0xBE) == 0x26);
        // Too much for 310 lines, but not for the default 806.
        bench.write_all(&[(0xCE, 200), XGA039.light_on]);
        assert_eq!(broken(&heard(&bench, I2C, 0)), rules);
    }
}

#[test]
fn reset_is_timed_only_from_an_edge_that_was_seen() {
    let bench = powered(GZ061, 4 * MS);
    assert_eq!(broken(&heard(&bench, CONTROL, 0)), [ResetTime]);
    for (sight, from_ps) in [(CONTROL, 2 * MS), (ALL, 2 * MS), (WITH_RESET, 0)] {
        let panel = heard(&bench, sight, from_ps);
        assert_eq!(broken(&panel), []);
        assert!(unjudged(&panel).contains(&ResetTime));
    }
    let nearly = powered(GZ061, 5 * MS - 10 * NS);
    assert_eq!(broken(&heard(&nearly, CONTROL, 0)), []);
}

#[test]
fn without_pclk_the_reload_is_five_frames_at_75_hz() {
    for (wait_ps, rules) in [(67 * MS, &[][..]), (66 * MS, &[AccessInReload])] {
        let mut bench = powered(GZ061, 6 * MS);
        bench.stop_clock();
        bench.wait(wait_ps);
        bench.try_write(0x01, 0x03);
        assert_eq!(broken(&heard(&bench, WITH_RESET, 0)), rules);
        assert_eq!(broken(&heard(&bench, I2C, 0)), []);
    }
}

#[test]
fn a_shutdown_is_judged_only_if_the_light_was_seen() {
    let mut bench = quiet(GZ061);
    bench.write_all(&[GZ061.light_on]);
    let lit_ps = bench.now_ps;
    bench.wait(MS);
    bench.set(|pins| pins.reset_n = false);
    assert_eq!(broken(&heard(&bench, WITH_RESET, 0)), [LitAtShutdown]);
    let late = heard(&bench, WITH_RESET, lit_ps);
    assert_eq!((broken(&late), reason(&late, LitAtShutdown)), (vec![], Some("the capture shows no whole shutdown")));
}

#[test]
fn video_from_mid_run_is_held_to_the_limits_but_not_to_default_registers() {
    for (hz, rules) in [(60.0, &[][..]), (80.0, &[RefreshRate])] {
        let mut bench = Bench::in_mode(GZ061, Mode { hz, ..SMALL }, &[]);
        let from_ps = bench.now_ps.next_multiple_of(2 * NS);
        bench.frames(4);
        let panel = heard(&bench, VIDEO, from_ps);
        assert_eq!(broken(&panel), rules);
        assert_eq!((reason(&panel, ValidSize), reason(&panel, HorizontalBlanking)), (UNKNOWN, None));
    }
}

#[test]
fn a_vesa_mode_in_an_unknown_format_may_have_two_clocks_a_pixel() {
    // DMT's 640x480 at 75 Hz has 20 blank lines, where other modes need 22.
    for (back, rules) in [(120, &[][..]), (121, &[VerticalBlanking])] {
        let mode = Mode { sync: 64, back, lines: 500, hz: 75.0, ..VGA };
        let mut bench = Bench::awake(GZ061, mode.ycbcr422_serial());
        bench.frames(3);
        assert_eq!(broken(&heard(&bench, Sight { bus: false, ..VIDEO }, 0)), rules);
    }
}
