//! The DSI panels, by I2C or by the low-power levels of lane 0.

use eyebox_models::Rule::{self, *};
use eyebox_models::{DsiOptions, DsiPanel, LanePins, PanelModel, Sight};

use super::{CONTROL, I2C, WITH_RESET, broken, reason, sampled, unjudged};
use crate::bench::{MS, NS};
use crate::dsi::host::{BY_I2C, FLIPS, GDOJ_UP, GZ_UP, Host, TABLE_7, commands, tiny};
use crate::dsi::packets::dcs;

/// `options` stand for what the survey of a capture finds. Lane 0 is shown unless commands come by I2C.
fn heard(host: &Host, options: DsiOptions, sight: Sight, from_ps: u64) -> DsiPanel {
    let mut panel = DsiPanel::new(tiny(if host.wide { "gdoj049fhp" } else { "gz065pkc01" }), options);
    panel.limit_sight(sight);
    let lanes = if options.im0_high { Vec::new() } else { sampled(&host.link.wire, from_ps, sight.resolution_ps) };
    let mut lanes = lanes.into_iter().peekable();
    let mut follow_lane = |panel: &mut DsiPanel, until_ps| {
        while let Some((time_ps, pins)) = lanes.next_if(|change| change.0 < until_ps) {
            panel.lanes(time_ps, LanePins { hs_enable: 0, lp_p: pins.lp_p & 1, lp_n: pins.lp_n & 1 });
        }
    };
    for (time_ps, pins) in sampled(&host.wire, from_ps, sight.resolution_ps) {
        follow_lane(&mut panel, time_ps);
        panel.control(time_ps, pins);
    }
    follow_lane(&mut panel, u64::MAX);
    panel.advance(host.link.now as u64 + MS);
    panel
}

fn by_i2c(host: &Host, sight: Sight, from_ps: u64) -> DsiPanel {
    heard(host, BY_I2C, sight, from_ps)
}

fn by_lane(host: &Host, sight: Sight, from_ps: u64) -> DsiPanel {
    heard(host, DsiOptions::default(), sight, from_ps)
}

fn gz_after(writes: &[(u16, u8)]) -> Host {
    let mut host = Host::gz();
    host.write_all(writes);
    host
}

fn gdoj_after(printed: &str) -> Host {
    let mut host = Host::gdoj();
    commands(printed).iter().for_each(|bytes| host.command(bytes));
    host
}

#[test]
fn table_7_is_judged_from_two_wires() {
    let panel = by_i2c(&gz_after(TABLE_7), I2C, 0);
    assert_eq!((broken(&panel), reason(&panel, SetupSequence), panel.is_lit()), (vec![], None, true));
    assert_eq!(reason(&panel, EarlyVideo), Some("the video is not in the capture"));
    let short = gz_after(&[&TABLE_7[..15], &TABLE_7[16..]].concat());
    assert_eq!(broken(&by_i2c(&short, I2C, 0)), [SetupSequence]);
}

#[test]
fn a_capture_may_begin_at_any_write_of_table_7() {
    let host = gz_after(TABLE_7);
    for transfer in &host.panel().transfers()[1..] {
        let panel = by_i2c(&host, I2C, transfer.start_ps - 500 * NS);
        let open = Some("the capture shows no whole power-up");
        assert_eq!((broken(&panel), reason(&panel, SetupSequence)), (vec![], open));
    }
}

#[test]
fn table_7_may_start_again_after_the_time_for_an_unseen_reset() {
    // t3 and t4.
    for (pause_ps, rules) in [(110 * MS, &[][..]), (109 * MS, &[SetupSequence])] {
        let mut host = gz_after(&TABLE_7[..20]);
        host.wait(pause_ps);
        host.write_all(TABLE_7);
        assert_eq!(broken(&by_i2c(&host, I2C, 0)), rules);
        assert_eq!(broken(&by_i2c(&host, WITH_RESET, 0)), [SetupSequence]);
    }
}

#[test]
fn each_wait_of_a_power_up_is_given_one_sample() {
    let sight = Sight { resolution_ps: 500 * NS, ..CONTROL };
    for (step, rule) in [SupplyTime, SupplyTime, ResetTime, AccessInReload].into_iter().enumerate() {
        for (short_ps, rules) in [(500 * NS, &[][..]), (1000 * NS, &[rule])] {
            let (mut host, mut waits) = (Host::new(tiny("gz065pkc01"), BY_I2C), GZ_UP);
            waits[step] -= short_ps;
            host.wait(MS);
            host = host.powered(waits);
            host.transfer(&[0x08, 0x00]);
            assert_eq!(broken(&by_i2c(&host, sight, 0)), rules);
            assert_eq!(broken(&by_i2c(&host, I2C, 0)), []);
        }
    }
}

#[test]
fn contrast_may_be_written_inside_a_bracket_that_opened_unseen() {
    let panel = by_i2c(&gz_after(&[(0x0600, 1)]), I2C, 0);
    assert!(broken(&panel).is_empty() && unjudged(&panel).contains(&ContrastBracket));
    assert_eq!(broken(&by_i2c(&gz_after(&[(0x3000, 0x7B), (0x0600, 1)]), I2C, 0)), [ContrastBracket]);
}

#[test]
fn a_read_of_the_power_mode_shows_the_light() {
    let mut host = Host::new(tiny("gdoj049fhp"), BY_I2C).powered(GDOJ_UP);
    host.write_all(&[(0x1100, 0), (0x2900, 0)]);
    let from_ps = host.link.settle();
    host.wait(MS);
    assert!(!by_i2c(&host, I2C, from_ps).is_lit());
    assert_eq!(host.read(0x0A00), 0x9C);
    assert!(by_i2c(&host, I2C, from_ps).is_lit());
}

#[test]
fn lane_0_gives_its_commands_down_to_20_mhz() {
    let host = gdoj_after("80 00 0C 0C 04 00 00, 11, 29");
    for resolution_ps in [NS, 21 * NS, 50 * NS] {
        let panel = by_lane(&host, Sight { resolution_ps, ..I2C }, 0);
        let bytes: Vec<_> = panel.commands().iter().map(|command| command.bytes.clone()).collect();
        assert_eq!((broken(&panel), bytes), (vec![], commands("80 00 0C 0C 04 00 00, 11, 29")));
        assert!(panel.is_lit());
        assert_eq!(reason(&panel, Crc), Some("they were judged only for the low-power commands on lane 0"));
        assert_eq!(reason(&panel, HsZero), Some("the video is not in the capture"));
        assert_eq!(reason(&panel, I2cTooFast), None);
    }
}

#[test]
fn lane_0_may_be_joined_inside_a_command() {
    let host = gdoj_after("11, 29");
    let end_ps = host.panel().commands()[0].time_ps;
    for back in 0..150 {
        let panel = by_lane(&host, I2C, end_ps - back * 25 * NS);
        assert_eq!((broken(&panel), panel.commands().len()), (vec![], 1), "{back}");
    }
}

#[test]
fn lane_0_shows_faults_of_the_line_and_of_the_packet() {
    let sent = |lpx: f64, damage: u8| {
        let (mut host, mut packet) = (Host::gdoj(), dcs(&[0x11]));
        (host.link.times.lpx, packet[3]) = (lpx, packet[3] ^ damage);
        host.link.low_power(&packet);
        broken(&by_lane(&host, I2C, 0))
    };
    assert_eq!([sent(40e3, 0), sent(30e3, 0), sent(50e3, 3)], [&[][..], &[Lpx], &[Ecc]]);
}

#[test]
fn a_change_of_resolution_fails_only_where_sleep_out_and_the_old_value_were_seen() {
    let cases: [(_, &[Rule], _); 4] = [
        ("80 00 E0, 11, 80 00 F0", &[SleepOnly], false),
        ("11, 80 00 F0", &[], true),
        ("10, 80 00 F0", &[], false),
        ("01, 11, 80 00 F0", &[SleepOnly], false),
    ];
    for (printed, rules, is_doubted) in cases {
        let panel = by_lane(&gdoj_after(printed), I2C, 0);
        assert_eq!(broken(&panel), rules, "{printed}");
        assert_eq!(unjudged(&panel).contains(&SleepOnly), is_doubted, "{printed}");
    }
}

#[test]
fn lane_0_does_not_tell_the_eye_so_either_flip_sequence_passes() {
    let flipped = |printed: &str| by_lane(&gdoj_after(&[printed, "11"].join(", ")), WITH_RESET, 0);
    let (left, right) = (flipped(FLIPS[0][1]), flipped(FLIPS[1][2]));
    assert_eq!((broken(&left), reason(&left, FlipSequence)), (vec![], None));
    assert!(broken(&right).is_empty() && unjudged(&right).contains(&FlipSequence));
    assert_eq!(broken(&flipped("36 01, F0 AA 13")), [FlipSequence]);
}

#[test]
fn reset_fails_while_the_display_is_switched_on() {
    for (printed, rules) in [("11, 29, 28", &[][..]), ("11, 29", &[LitAtShutdown])] {
        let mut host = gdoj_after(printed);
        host.set(|pins| pins.reset_n = false);
        let panel = by_lane(&host, WITH_RESET, 0);
        assert_eq!((&broken(&panel)[..], reason(&panel, LitAtShutdown)), (rules, None));
    }
}
