//! Each rule of a pin-out, kept and broken.

use eyebox_constraints::{Adapter, HeaderMap, Need, Pin, Reserved, assign};
use eyebox_input::Refusal;

const ONE_PIN: &str = "{ name = 'A1', ball = 'c3', bank = 0 }";

fn output(signal: &str) -> Need {
    Need { signal: signal.to_owned(), is_read: false, clock: None }
}

fn input(signal: &str) -> Need {
    Need { is_read: true, ..output(signal) }
}

fn registered(signal: &str, clock: &'static str) -> Need {
    Need { clock: Some(clock), ..output(signal) }
}

fn wire_on(board: &str, millivolts: u32, pins: &str, needs: &[Need]) -> Result<Vec<Pin>, Refusal> {
    let adapter =
        Adapter::parse("mine.toml", &format!("format = 1\nio-millivolts = {millivolts}\npins = {{ {pins} }}"));
    let reserved = Reserved { on_board: vec!["P2".to_owned()], pll_pads: vec!["A6".to_owned()] };
    assign(&HeaderMap::named(board)?, &adapter?, &reserved, needs)
}

fn wire(pins: &str, needs: &[Need]) -> Result<Vec<Pin>, Refusal> {
    wire_on("alchitry-cu", 3300, pins, needs)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Refusal>, cause: &str) {
    let refusal = result.unwrap_err();
    assert!(refusal.cause().contains(cause), "{refusal}");
}

#[test]
fn only_needed_signals_get_a_ball() {
    let pins = wire("de = 'a3', pclk = 'A2'", &[output("de")]).unwrap();
    let rows: Vec<_> = pins.iter().map(|pin| [&pin.signal, &pin.header_pin, &pin.ball]).collect();
    assert_eq!(rows, [["de", "A3", "L1"]]);
}

#[test]
fn a_pin_cannot_be_used_twice() {
    assert_refused(wire("de = 'A2', hsync = 'a2'", &[output("de"), output("hsync")]), "de and hsync are both on A2");
}

#[test]
fn a_pin_must_be_on_a_header() {
    assert_refused(wire("de = 'A4'", &[output("de")]), "de is on A4, which is not an I/O pin");
}

#[test]
fn a_signal_must_be_in_the_adapter() {
    let refusal = wire("de = 'A2'", &["de", "hsync", "pclk"].map(output));
    assert_refused(refusal, "needs 3 pins and the adapter gives 1 of them: it has no pin for hsync, pclk");
}

#[test]
fn a_ball_that_serves_the_board_is_not_free() {
    assert_refused(wire("de = 'C49'", &[output("de")]), "ball P2 already serves");
}

#[test]
fn the_plls_pad_can_drive_but_cannot_be_read() {
    assert_eq!(wire("de = 'B2'", &[output("de")]).unwrap()[0].ball, "A6");
    assert_refused(wire("de = 'B2'", &[input("de")]), "the PLL takes its input path");
    // Header pin A6 is ball J3, which the PLL leaves alone.
    assert_eq!(wire("de = 'A6'", &[input("de")]).unwrap()[0].ball, "J3");
}

#[test]
fn the_pads_of_a_tile_share_one_clock() {
    let one_tile = "de = 'A2', hsync = 'A3'";
    let two_clocks = [registered("de", "fast"), registered("hsync", "slow")];
    assert_refused(wire(one_tile, &two_clocks), "A2 and A3 share an I/O tile");
    assert!(wire("de = 'A2', hsync = 'A5'", &two_clocks).is_ok());
    assert!(wire(one_tile, &[registered("de", "fast"), registered("hsync", "fast")]).is_ok());
    assert!(wire(one_tile, &[registered("de", "fast"), output("hsync")]).is_ok());
}

#[test]
fn the_bank_must_have_the_adapters_voltage() {
    assert_refused(
        wire_on("alchitry-cu", 1800, "de = 'A2'", &[output("de")]),
        "bank 3 runs at 3300 mV; the adapter takes 1800 mV",
    );
}

#[test]
fn a_file_is_refused_for_its_version_before_its_keys() {
    assert_refused(Adapter::parse("mine.toml", "format = 2\ncolour = 1"), "mine.toml is in format 2");
    assert_refused(Adapter::parse("mine.toml", "format = 1\ncolour = 1"), "unknown key `colour`");
}

#[test]
fn a_header_map_must_be_consistent() {
    let parse = |pins| HeaderMap::parse("mine.toml", &format!("format = 1\nbank-millivolts.0 = 3300\npins = [{pins}]"));
    assert_refused(parse("{ name = 'A1', ball = '1', bank = 1 }"), "no voltage for bank 1");
    assert_refused(parse("{ name = 'A1', ball = '1', bank = 0 }, { name = 'a1', ball = '2', bank = 0 }"), "A1 twice");
    assert_refused(parse("{ name = 'A1', ball = '1\"; x', bank = 0 }"), "has the ball");
    let whole = |keys| HeaderMap::parse("mine.toml", &format!("format = 1\n{keys}\npins = [{ONE_PIN}]"));
    assert_refused(whole("bank-millivolts.0 = 5000"), "runs bank 0 at 5000 mV");
    assert_refused(whole("bank-millivolts.0 = 3300\nground = ['A1']"), "A1 twice");
}

#[test]
fn a_2_5_volt_pin_among_3_3_volt_ones_is_refused() {
    assert!(wire_on("ecp5-evn", 3300, "de = 'J40.1'", &[output("de")]).is_ok());
    assert_refused(wire_on("ecp5-evn", 3300, "de = 'J40.3'", &[output("de")]), "bank 1 runs at 2500 mV");
}

#[test]
fn a_position_that_is_no_io_pin_is_told_apart() {
    for (position, help) in [
        ("J2.3", "is ground"),
        ("j2.39", "a supply (5 V)"),
        ("U18", "the ball U18 is header pin J2.6"),
        ("J2-36", "the nearest is `J2.36`"),
    ] {
        let refusal = wire_on("ulx3s", 3300, &format!("de = '{position}'"), &[output("de")]).unwrap_err();
        assert!(refusal.help().contains(help), "{refusal}");
    }
}

#[test]
fn a_label_is_the_same_pin_as_its_position() {
    let needs = ["de", "hsync"].map(output);
    assert_refused(wire_on("ulx3s", 3300, "de = 'gp0', hsync = 'J1.6'", &needs), "both on J1.6 (ball B11)");
}

#[test]
fn what_keeps_the_panel_off_is_on_no_pin_that_another_part_drives() {
    for (board, pin, part) in [("ulx3s", "GP13", "the ESP32"), ("icebreaker", "PMOD2.9", "a snap-off button")] {
        let wire = |signal| wire_on(board, 3300, &format!("{signal} = '{pin}'"), &[output(signal)]);
        for signal in ["reset_n", "rail_enable0", "rail_enable2"] {
            assert_refused(wire(signal), &format!("which {part} may drive high"));
        }
        assert!(wire("data0").is_ok());
    }
}

#[test]
fn signals_are_known_in_any_spelling_but_only_once() {
    let pins = wire("DATA_7 = 'a2', Reset-N = ' A3 '", &["data7", "reset_n"].map(output)).unwrap();
    assert_eq!([&pins[0].ball, &pins[1].ball], ["M1", "L1"]);
    assert_refused(wire("DE = 'A2', de = 'A3'", &[]), "mine.toml, line 3: duplicate key");
    assert_refused(wire("data_7 = 'A2', data7 = 'A3'", &[]), "mine.toml, line 3: data7 is given twice, as A");
    let refusal = wire("hsnyc = 'A2'", &[]).unwrap_err();
    assert_eq!(refusal.cause(), "mine.toml, line 3: unknown signal `hsnyc`");
    assert!(refusal.help().starts_with("the nearest is `hsync`"), "{refusal}");
}

#[test]
fn both_can_be_tables_of_another_file() {
    #[derive(Debug, serde::Deserialize)]
    struct BoardFile {
        headers: HeaderMap,
        adapter: Adapter,
    }
    let parse = |signal| {
        let headers = format!("[headers]\nbank-millivolts.0 = 1800\npins = [{ONE_PIN}]");
        let text = format!("{headers}\n[adapter]\nio-millivolts = 1800\npins.{signal} = 'a1'");
        eyebox_input::parse_toml::<BoardFile>("board.toml", &text)
    };
    let BoardFile { headers, adapter } = parse("DE").unwrap();
    assert_eq!(assign(&headers, &adapter, &Reserved::default(), &[output("de")]).unwrap()[0].ball, "C3");
    assert_refused(parse("ed"), "unknown signal `ed`");
}
