//! Fitting a board to an interface, which runs no tool.

use eyebox_boards::{Adapter, Board, DsiInterface, Interface, Target};
use eyebox_input::Refusal;

const XGA: Interface = Interface {
    video_hz: 65_000_000,
    data_lines: 0xff_ffff,
    separate_syncs: true,
    rails: 3,
    sample_on_falling_edge: false,
    setup_ns: 4.0,
    hold_ns: 1.5,
    duty_percent: (45.0, 55.0),
    dpi: None,
};

const BT656: Interface = Interface { video_hz: 27_000_000, data_lines: 0xff00, separate_syncs: false, ..XGA };

const LINK: DsiInterface = DsiInterface { byte_hz: 43_200_000, lanes: 4, has_i2c: true, rails: 3, stream_hz: None };
const ULX3S_DSI: &str = include_str!("../../constraints/data/adapters/ulx3s-dsi.toml");

fn link_on(board: &str, interface: DsiInterface) -> Result<Target, Refusal> {
    Target::dsi(&Board::named(board)?, &interface)
}

fn fit(interface: Interface) -> Result<Target, Refusal> {
    fit_on("alchitry-cu", interface)
}

fn fit_on(board: &str, interface: Interface) -> Result<Target, Refusal> {
    Target::new(&Board::named(board)?, &interface)
}

#[test]
fn every_board_but_the_icebreaker_carries_rgb888() {
    let boards = Board::all();
    let names: Vec<_> = boards.iter().map(Board::name).collect();
    assert_eq!(names, ["alchitry-cu", "alchitry-cu-v2", "ecp5-evn", "icebreaker", "ulx3s-25f", "ulx3s-85f"]);
    for name in names {
        let pins = |interface| fit_on(name, interface).ok().map(|target| target.pins().len());
        assert_eq!((pins(XGA), pins(BT656)), ((name != "icebreaker").then_some(33), Some(15)), "{name}");
    }
}

#[test]
fn the_icebreaker_has_just_enough_pins_for_16_bits() {
    let (board, two_rails) = (Board::named("icebreaker").unwrap(), Interface { rails: 2, ..XGA });
    let refusal = board.check_pins(&two_rails).unwrap_err();
    assert!(refusal.cause().ends_with("needs 32 pins, has 24"), "{refusal}");
    assert_eq!(Target::new(&board, &Interface { data_lines: 0xffff, ..two_rails }).unwrap().pins().len(), 24);
}

#[test]
fn every_control_clock_can_make_115200_baud_within_half_a_percent() {
    for board in Board::all() {
        let cycles = f64::from(Target::new(&board, &BT656).unwrap().ctrl_hz()) / 115_200.0;
        assert!((cycles.round() / cycles - 1.0).abs() < 0.005, "{}", board.name());
    }
}

#[test]
fn two_leds_show_a_fault_and_a_lit_panel() {
    let leds = fit_on("icebreaker", BT656).unwrap().leds();
    assert!(leds.iter().map(|led| (led.ball.as_str(), led.shows)).eq([("11", "any fault"), ("37", "lit")]));
}

#[test]
fn the_obtained_clocks_and_the_error_are_shown() {
    let target = fit(Interface { video_hz: 27_000_000, ..XGA }).unwrap();
    assert_eq!((target.ctrl_hz(), target.video_hz(), target.video_error_ppm()), (12_500_000, 26_953_125, -1736));
}

#[test]
fn a_clock_that_no_setting_makes_has_its_error_shown() {
    // 12.288 / 25 is 1536 / 3125, which needs an input divider that the phase detector forbids.
    let target = fit_on("ulx3s-25f", Interface { video_hz: 12_288_000, ..XGA }).unwrap();
    let error_ppm = (f64::from(target.video_hz()) / 12.288 - 1e6).round() as i32;
    assert!(error_ppm != 0 && target.video_error_ppm() == error_ppm, "{} Hz", target.video_hz());
}

#[test]
fn pad_margins_follow_the_data_sheets_and_a_loose_duty_cycle_is_told() {
    // At 12.5 ns: the shortest half period, less half the period jitter, the pads' skew and 0.2 ns for the wires.
    for (board, steady_ns, warnings) in [("alchitry-cu", 5.0 - 0.225 - 0.5, 1), ("ulx3s-85f", 5.625 - 0.15625 - 0.7, 0)]
    {
        let target = fit_on(board, Interface { video_hz: 80_000_000, ..XGA }).unwrap();
        let timing = target.pad_timing().unwrap();
        assert!((timing.period_ns - 12.5).abs() < 0.05, "{timing:?}");
        assert!((timing.setup_margin_ns - (steady_ns - 4.0)).abs() < 0.02, "{timing:?}");
        assert!((timing.hold_margin_ns - (steady_ns - 1.5)).abs() < 0.02, "{timing:?}");
        assert_eq!(timing.warnings.len(), warnings, "{timing:?}");
    }
}

#[test]
fn a_negative_margin_is_refused_with_the_fastest_clock_that_would_do() {
    // 40 % of the period must cover 4.725 ns.
    let refusal = fit(Interface { video_hz: 100_000_000, hold_ns: 4.0, setup_ns: 1.0, ..XGA }).unwrap_err();
    assert!(refusal.cause().contains("of hold time, and it needs 4 ns"), "{refusal}");
    let refusal = fit(Interface { video_hz: 85_000_000, ..XGA }).unwrap_err();
    assert_eq!(refusal.cause(), "at 85 MHz, alchitry-cu leaves the panel 3.98 ns of set-up time, and it needs 4 ns");
    assert!(refusal.help().ends_with("at most 84.6 MHz"), "{refusal}");
    assert!(fit(Interface { video_hz: 84_375_000, ..XGA }).unwrap().pad_timing().unwrap().setup_margin_ns < 0.02);

    assert!(fit(Interface { setup_ns: 1e6, ..XGA }).unwrap_err().help().starts_with("no clock is slow enough"));
    let quick = Interface { video_hz: 200_000_000, setup_ns: 0.1, hold_ns: 0.1, ..XGA };
    assert!(fit_on("ulx3s-25f", quick).unwrap_err().cause().contains("rated for 150 MHz"));
}

#[test]
fn an_interface_that_the_core_lacks_is_refused() {
    for (interface, cause) in [
        (Interface { data_lines: 0, ..XGA }, "mask 0x0"),
        (Interface { data_lines: 1 << 24, ..XGA }, "mask 0x1000000"),
        (Interface { rails: 4, ..XGA }, "4 supply rails"),
        (Interface { video_hz: 0, ..XGA }, "not 0 MHz"),
        (Interface { hold_ns: f64::NAN, ..XGA }, "a hold time of NaN ns"),
    ] {
        let refusal = fit(interface).unwrap_err();
        assert!(refusal.cause().contains(cause), "{refusal}");
    }
}

#[test]
fn a_link_takes_four_pins_a_lane_and_i2c_only_if_it_is_used() {
    for board in ["ulx3s-25f", "ulx3s-85f", "ecp5-evn"] {
        let pins = |interface| link_on(board, interface).unwrap().pins().len();
        assert_eq!((pins(LINK), pins(DsiInterface { lanes: 2, has_i2c: false, ..LINK })), (20 + 6, 12 + 4), "{board}");
    }
}

#[test]
fn a_lane_is_as_fast_as_wanted_and_never_beyond_the_speed_grade() {
    // The VCO moves in steps of 12.5 and 12 MHz, and near the limit the lane rate is the VCO's. 625 is over 624.
    for (board, most_bps) in [("ulx3s-85f", 612_500_000), ("ecp5-evn", 792_000_000)] {
        assert_eq!(Board::named(board).unwrap().max_lane_bps(), Ok(most_bps));
        for byte_hz in (10_000_000..most_bps / 8).step_by(7_654_321).chain([most_bps / 8]) {
            let target = link_on(board, DsiInterface { byte_hz, ..LINK }).unwrap();
            assert!((byte_hz..byte_hz + byte_hz / 30).contains(&target.video_hz()), "{byte_hz}");
            assert!(target.lanes().unwrap().lane_bps.abs_diff(8 * target.video_hz()) <= 4, "{byte_hz}");
        }
        for byte_hz in [0, most_bps / 8 + 1, u32::MAX] {
            let refusal = link_on(board, DsiInterface { byte_hz, ..LINK }).unwrap_err();
            assert!(refusal.cause().contains(&format!("80 to {} Mb/s", f64::from(most_bps) / 1e6)), "{refusal}");
        }
    }
}

#[test]
fn a_driver_beyond_its_rating_and_a_jumper_to_move_are_told() {
    let warns = |board, byte_hz, words| {
        let target = link_on(board, DsiInterface { byte_hz, ..LINK }).unwrap();
        target.lanes().unwrap().warnings.iter().any(|warning| warning.contains::<&str>(words))
    };
    assert!(warns("ulx3s-85f", 43_200_000, "350 Mb/s, and Lattice rates their drivers, LVCMOS33D, for only 300 Mb/s"));
    assert!(!warns("ulx3s-85f", 37_500_000, "rates") && !warns("ecp5-evn", 99_000_000, "rates"));
    assert!(warns("ecp5-evn", 99_000_000, "bank 7 must be at 1.5 V") && !warns("ulx3s-85f", 43_200_000, "shipped"));
    // 1.32 V x (130 + 82) / 82.
    assert!(warns("ulx3s-85f", 43_200_000, "above 3.41 V, the lanes can pass the panel's absolute maximum of 1.32 V"));
    assert!(warns("ecp5-evn", 99_000_000, "never been built"));
}

#[test]
fn an_ice40_is_refused_for_a_link() {
    let refusal = link_on("alchitry-cu", LINK).unwrap_err();
    assert!(
        refusal.cause().contains("no 4:1 serialiser") && refusal.help().contains("ecp5-evn, ulx3s-25f"),
        "{refusal}"
    );
}

#[test]
fn a_pair_that_cannot_be_serialised_is_refused_with_the_reason() {
    let lane1 = "lane1_hs_p = \"J2.16\"\nlane1_hs_n = \"J2.15\"";
    let refusal = |from: &str, to: &str| {
        let adapter = Adapter::parse("mine", &ULX3S_DSI.replace(from, to)).unwrap();
        Target::dsi(&Board::named("ulx3s-85f").unwrap().with_adapter(adapter), &LINK).unwrap_err().to_string()
    };
    for (positive, negative, words) in [
        ("GN19", "GP19", "J2.16 is that pair's positive pad"),
        ("GP19", "GN27", "not a differential pair"),
        ("GP27", "GN27", "top edge has no serialisers"),
        ("GP8", "GN8", "lane0_hs_p is on the FPGA's right edge and lane1_hs_p on its left edge"),
        ("GP8", "GN8", "left: J1.26/J1.25, J1.28/J1.27,"),
        ("GP12", "GN12", "the ESP32 may drive"),
    ] {
        let text = refusal(lane1, &format!("lane1_hs_p = {positive:?}\nlane1_hs_n = {negative:?}"));
        assert!(text.contains(words), "{text}");
    }
    let text = refusal("shifted-", "hs-millivolts = 1500\nshifted-");
    assert!(text.contains("bank 2 runs at 3300 mV") && text.contains("`hs-millivolts`"), "{text}");
}
