//! Our PLL solvers against those of IceStorm and Project Trellis.

use std::fs;

use eyebox_boards::Board;
use eyebox_toolchain::{Tool, Toolchain};
use tempfile::TempDir;

/// Clocks of DMT, CVT and BT.656 modes, and twice some of them, in MHz.
const WANTED_MHZ: [f64; 26] = [
    16.0, 23.75, 24.545, 25.175, 27.0, 29.5, 30.75, 31.5, 32.5, 33.75, 36.0, 38.25, 40.0, 44.9, 49.5, 50.0, 52.0, 54.0,
    56.25, 63.5, 65.0, 74.25, 78.75, 80.0, 81.0, 108.0,
];

/// The tools print six digits.
const PRINTED_MHZ: f64 = 0.001;

/// Runs a tool, and gives a way to read the number after a label in what it printed.
fn ask(toolchain: &Toolchain, tool: Tool, args: &[&str]) -> impl Fn(&str) -> f64 + use<> {
    let dir = TempDir::new().unwrap();
    let log = dir.path().join("log");
    toolchain.run(tool, dir.path(), args, &log).unwrap();
    let printed = fs::read_to_string(log).unwrap();
    move |label| {
        let rest = printed.lines().rev().find_map(|line| line.strip_prefix(label)).expect(label);
        rest.split_whitespace().next().unwrap().parse().unwrap()
    }
}

fn our_error_mhz(board: &str, wanted_mhz: f64) -> f64 {
    let hz = Board::named(board).unwrap().nearest_video_hz((wanted_mhz * 1e6).round() as u32).unwrap();
    (f64::from(hz) / 1e6 - wanted_mhz).abs()
}

/// icepll keeps every limit but the 16 MHz of the output. Where it keeps that too, the errors must be equal.
#[test]
fn icepll_never_does_better() {
    let toolchain = Toolchain::default();
    for (board, input) in [("alchitry-cu", "100"), ("icebreaker", "12")] {
        let obtained =
            |wanted: f64| ask(&toolchain, Tool::Icepll, &["-i", input, "-o", &wanted.to_string()])("F_PLLOUT:");
        let mut answers = WANTED_MHZ.map(|wanted| (wanted, obtained(wanted))).to_vec();
        answers.retain(|&(_, obtained)| obtained >= 16.0);
        assert!(answers.len() >= WANTED_MHZ.len() - 1, "{answers:?}");
        for (wanted, obtained) in answers {
            let (ours, theirs) = (our_error_mhz(board, wanted), (obtained - wanted).abs());
            assert!((ours - theirs).abs() <= PRINTED_MHZ, "{wanted} MHz on {board}: off by {ours}, not {theirs}");
        }
    }
}

/// ecppll lets the phase detector fall to 3.125 MHz. Where its finer mode does that, its plain mode is asked.
fn assert_ecppll_never_does_better(board: &str, input: f64) {
    let toolchain = Toolchain::default();
    let mut compared = 0;
    for wanted in WANTED_MHZ {
        let legal_answer = |(options, label): (&[&str], &str)| {
            let frequencies = ["-i", &f64::to_string(&input), "-o", &wanted.to_string()];
            let answer = ask(&toolchain, Tool::Ecppll, &[&frequencies, options].concat());
            (input / answer("Refclk divisor:") >= 10.0).then(|| answer(label))
        };
        let modes = [(&["--highres"][..], "clkout1 frequency:"), (&[], "clkout0 frequency:")];
        if let Some(obtained) = modes.into_iter().find_map(legal_answer) {
            let (ours, theirs) = (our_error_mhz(board, wanted), (obtained - wanted).abs());
            assert!(ours <= theirs + PRINTED_MHZ, "{wanted} MHz on {board}: off by {ours}, not {theirs}");
            compared += 1;
        }
    }
    assert!(compared >= WANTED_MHZ.len() / 3, "only {compared} of ecppll's answers for {board} were legal");
}

#[test]
fn ecppll_never_does_better_from_25_mhz() {
    assert_ecppll_never_does_better("ulx3s-25f", 25.0);
}

#[test]
fn ecppll_never_does_better_from_12_mhz() {
    assert_ecppll_never_does_better("ecp5-evn", 12.0);
}

/// Covers the answers that ecppll cannot give, by trying all four dividers within the limits of FPGA-DS-02012.
#[test]
fn no_legal_setting_of_an_ecp5_does_better() {
    for (board, input) in [("ulx3s-25f", 25.0), ("ecp5-evn", 12.0)] {
        let dividers = || (1..=128).map(f64::from);
        let outputs: Vec<f64> = (dividers().map(|clki| input / clki).filter(|&detector| detector >= 10.0))
            .flat_map(|detector| dividers().map(move |clkfb| detector * clkfb))
            .flat_map(|feedback| dividers().map(move |clkop| feedback * clkop))
            .filter(|vco| (400.0..=800.0).contains(vco))
            .flat_map(|vco| dividers().map(move |clkos| vco / clkos))
            .collect();
        for wanted in WANTED_MHZ {
            let best = outputs.iter().map(|mhz| (mhz - wanted).abs()).fold(f64::INFINITY, f64::min);
            assert!((our_error_mhz(board, wanted) - best).abs() < 1e-6, "{wanted} MHz on {board}");
        }
    }
}
