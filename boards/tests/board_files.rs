//! A user's own board file, starting from the example in the manual.

use eyebox_boards::{Board, Family, Interface, Target};

const ULX3S: &str = include_str!("../data/ulx3s-25f.toml");
const EVN: &str = include_str!("../data/ecp5-evn.toml");
const BT656: Interface = Interface {
    video_hz: 27_000_000,
    data_lines: 0xff00,
    separate_syncs: false,
    rails: 2,
    sample_on_falling_edge: false,
    setup_ns: 4.0,
    hold_ns: 1.5,
    duty_percent: (45.0, 55.0),
    dpi: None,
};

fn example() -> &'static str {
    let manual = include_str!("../../docs/board-files.md");
    manual.split_once("```toml\n").unwrap().1.split_once("```").unwrap().0
}

fn assert_refused(file: &str, changes: &[(&str, &str, &str)]) {
    for (good, bad, cause) in changes {
        assert!(file.contains(good), "{good}");
        let refusal = Board::parse("mine.toml", &file.replacen(good, bad, 1)).unwrap_err();
        assert!(refusal.cause().starts_with("mine.toml") && refusal.cause().contains(cause), "{bad}: {refusal}");
    }
}

#[test]
fn one_file_holds_a_board_with_its_headers_and_its_adapter() {
    let board = Board::parse("mine.toml", example()).unwrap();
    assert_eq!((board.name(), board.family(), board.programmer()), ("my-up5k", Family::Ice40, Some("ice40_generic")));
    let target = Target::new(&board, &BT656).unwrap();
    assert_eq!((target.ctrl_hz(), target.video_hz()), (12_000_000, 27_000_000));
    let pclk = target.pins().iter().find(|pin| pin.signal == "pclk").unwrap();
    assert_eq!((pclk.header_pin.as_str(), pclk.ball.as_str()), ("J2.1", "28"));
}

#[test]
fn a_ball_that_cannot_work_is_refused() {
    assert_refused(
        example(),
        &[
            (
                "ball = \"10\"",
                "ball = \"5\"",
                "`button.ball` is on \"5\", which is not an I/O ball of the up5k in sg48",
            ),
            ("ball = \"28\"", "ball = \"A5\"", "header pin J2.1 is on \"A5\", which is not an I/O ball"),
            ("\"28\", bank = 0", "\"28\", bank = 2", "says bank 2, but ball 28 is in bank 0"),
            ("tx = \"9\"", "tx = \"10\"", "ball 10 is used twice, by `button.ball` and by `uart.tx`"),
            ("rx = \"6\"", "rx = \"37\"", "no PLL can be used"),
        ],
    );
    assert_refused(EVN, &[("\"A13\"", "\"A16\"", "at 2500 mV and ball A16 at 3300 mV")]);
}

#[test]
fn i2c_cannot_be_on_a_pad_that_the_pll_takes() {
    let file = example().replace("\"11\", \"37\"", "\"11\"").replace("ball = \"43\"", "ball = \"37\"");
    let refusal = Board::parse("mine.toml", &file).unwrap().check_pins(&BT656).unwrap_err();
    assert!(refusal.cause().contains("the PLL takes its input path"), "{refusal}");
}

#[test]
fn no_text_can_reach_a_tool_or_a_path() {
    assert_refused(
        example(),
        &[
            ("\"my-up5k\"", "\"../up\"", "`name` cannot be"),
            ("\"my-up5k\"", "\"\"", "`name` cannot be"),
            ("\"ice40_generic\"", "\"--bulk-erase\"", "`programmer` cannot be"),
            ("device = \"up5k\"", "device = \"run=x.py\"", "unknown device `run=x.py`"),
            ("\"sg48\"", "\"sg48 --force\"", "unknown up5k package"),
            ("tx = \"9\"", "tx = \"9\\nset_io a 11\"", "not an I/O ball"),
            ("title = \"", "title = \"\\u001b[2J", "`title` cannot hold"),
        ],
    );
}

#[test]
fn a_wrong_value_or_key_is_named() {
    assert_refused(
        example(),
        &[
            ("12_000_000", "0", "takes 10 to 133 MHz, not 0 MHz"),
            ("12_000_000", "4_000_000_000", "not 4000 MHz"),
            ("rx =", "receive =", "unknown key `receive`"),
            ("io-millivolts", "io-volts", "unknown key `io-volts`"),
            ("package =", "speed-grade = 6\npackage =", "`fpga.speed-grade` is missing or wrong"),
            ("name =", "pulled-up = [\"12\"]\nname =", "is for an ECP5"),
            ("format = 1", "format = 2", "is in format 2"),
        ],
    );
    assert_refused(
        ULX3S,
        &[
            ("speed-grade = 6", "", "`fpga.speed-grade` is missing or wrong"),
            ("\"H3\"", "\"H3\", \"T1\"", "`leds.balls` has 9 balls"),
            ("adapter = \"ulx3s\"", "adapter = \"none\"", "unknown adapter `none`"),
            ("headers = \"ulx3s\"", "headers = 3", "a built-in name or a table"),
            ("headers = \"ulx3s\"", "headers = \"icebreaker\"", "not an I/O ball of the 25k"),
            ("[oscillator]\nball = \"G2\"\nhz = 25_000_000", "", "there is no `[oscillator]`"),
        ],
    );
    assert_refused(EVN, &[("speed-grade = 8", "speed-grade = 6", "`fpga.speed-grade` is missing or wrong")]);
}
