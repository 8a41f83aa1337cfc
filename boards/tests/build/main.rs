//! Real builds around a stand-in core, and their synthesised netlists under Icarus Verilog.

mod dsi;

use std::fs;
use std::process::Command;

use eyebox_boards::{Board, BuildError, BuildReport, Family, Interface, Target};
use eyebox_toolchain::{Tool, Toolchain};
use tempfile::TempDir;

const CORE: &str = include_str!("../bench/eyebox_core.v");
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

struct Build {
    target: Target,
    toolchain: Toolchain,
    dir: TempDir,
    result: Result<BuildReport, BuildError>,
}

impl Build {
    fn new(interface: Interface, core: &str) -> Self {
        Self::on("alchitry-cu", interface, core)
    }

    fn on(board: &str, interface: Interface, core: &str) -> Self {
        Self::of(Target::new(&Board::named(board).unwrap(), &interface).unwrap(), core)
    }

    fn of(target: Target, core: &str) -> Self {
        Self::with(Toolchain::default(), target, core)
    }

    fn with(toolchain: Toolchain, target: Target, core: &str) -> Self {
        let dir = TempDir::new().unwrap();
        fs::write(dir.path().join("eyebox_core.v"), core).unwrap();
        let bitstream = dir.path().join(target.bitstream_name());
        fs::write(&bitstream, "left by an earlier build").unwrap();
        let result = target.build(&toolchain, dir.path(), &|_| {});
        assert_eq!(bitstream.exists(), result.is_ok(), "{result:?}");
        Self { target, toolchain, dir, result }
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.dir.path().join(name)).unwrap()
    }

    fn clocks(&self) -> Vec<(&str, f64)> {
        let clocks = &self.result.as_ref().unwrap().clocks;
        clocks.iter().map(|clock| (clock.name.as_str(), clock.required_mhz)).collect()
    }

    /// What `bench/pads.v` prints for the netlist, with yosys's own models of the cells.
    fn simulate_pads(&self, falling_edge: bool) -> String {
        let dir = &self.dir.path().join("work");
        let (family, stand_ins, cells, board): (_, _, &[&str], &[&str]) = match self.target.board().family() {
            Family::Ice40 => ("ice40", include_str!("../bench/ice40.v"), &["SB_PLL40_CORE"], &[]),
            Family::Ecp5 => (
                "ecp5",
                include_str!("../bench/ecp5.v"),
                &["EHXPLLL", "DCCA", "ODDRX1F"],
                &["-Pbench.HALF_OSCILLATOR=20000", "-Pbench.BUTTON_RELEASED=0", "-DNO_INCLUDES"],
            ),
        };
        let mut script = "read_json netlist.json; ".to_owned();
        script.extend(cells.iter().map(|cell| format!("chtype -map {cell} bench_{cell}; ")));
        script += &format!("write_verilog -noattr netlist.v; write_file cells.v +/{family}/cells_sim.v");
        if family == "ecp5" {
            script.extend(["common_sim.vh", "ccu2c_sim.vh"].map(|name| format!("; write_file {name} +/ecp5/{name}")));
        }
        self.toolchain.run(Tool::Yosys, dir, &["-p", &script], &dir.join("bench.log")).unwrap();
        if family == "ecp5" {
            // Icarus knows `$error` only as a statement.
            let models = String::from_utf8(self.read("work/common_sim.vh")).unwrap();
            fs::write(dir.join("common_sim.vh"), models.replace("$error(", "initial $error(")).unwrap();
        }
        fs::write(dir.join("pads.v"), include_str!("../bench/pads.v")).unwrap();
        fs::write(dir.join("stand_ins.v"), stand_ins).unwrap();
        let edge = format!("-Pbench.FALLING_EDGE={}", u8::from(falling_edge));
        let options = ["-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-sbench", &edge];
        self.icarus("iverilog", &[&options, board, &["pads.v", "stand_ins.v", "netlist.v", "cells.v"]].concat());
        self.icarus("vvp", &["a.out"]).lines().filter(|line| !line.contains("$finish")).collect::<Vec<_>>().join("\n")
    }

    fn icarus(&self, program: &str, args: &[&str]) -> String {
        let output = Command::new(program)
            .args(args)
            .current_dir(self.dir.path().join("work"))
            .output()
            .expect("install Icarus Verilog");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

#[test]
fn a_build_meets_every_clock_and_its_pads_behave() {
    let build = Build::new(XGA, CORE);
    let report = build.result.as_ref().unwrap();
    assert_eq!(build.clocks(), [("ctrl_clock", 12.5), ("oscillator", 100.0), ("video_clock", 65.0)]);
    assert_eq!(report.resources["ICESTORM_LC"].available, 7680);
    let preamble = [0x7e, 0xaa, 0x99, 0x7e];
    assert!(build.read("eyebox.bin").windows(4).any(|word| word == preamble));

    assert_eq!(build.simulate_pads(false), "DONE");
    assert!(build.simulate_pads(true).contains("FAIL PCLK samples half a period after the data changes"));

    assert_a_bitstream_that_is_cut_short_fails(build);
}

/// With a packer that does what icepack does when the disk fills.
fn assert_a_bitstream_that_is_cut_short_fails(whole: Build) {
    let packer = whole.dir.path().join("icepack");
    let script = r#"#!/bin/sh
[ "$1" = -h ] && echo '[input-file [output-file]]' || head -c 65536 "${0%/*}/eyebox.bin" > "$2""#;
    // Were we to write it ourselves, another test's fork could hold it open, and busy.
    let write = r#"echo "$1" > "$0" && chmod +x "$0""#;
    assert!(Command::new("sh").args(["-c", write]).arg(&packer).arg(script).status().unwrap().success());
    let variables = std::env::vars_os().chain([(Tool::Icepack.variable().into(), packer.into())]);
    let cut = Build::with(Toolchain::with_environment(Default::default(), variables), whole.target, CORE);
    assert!(matches!(cut.result, Err(BuildError::CutShort { .. })), "{:?}", cut.result);
}

#[test]
fn an_ecp5_build_meets_every_clock_and_its_pads_behave() {
    let build = Build::on("ulx3s-25f", XGA, CORE);
    assert_eq!(build.clocks(), [("ctrl_clock", 12.5), ("oscillator", 25.0), ("video_clock", 65.0)]);
    // The preamble, from Lattice FPGA-TN-02039.
    assert!(build.read("eyebox.bit").windows(4).any(|word| word == [0xff, 0xff, 0xbd, 0xb3]));

    // What nextpnr made of the pads: 24 data lines, DE, HSYNC and PCLK; the UART's input and two pins of the ESP32.
    let routed = String::from_utf8(build.read("work/routed.config")).unwrap();
    let count = |setting: &str| routed.lines().filter(|line| line.ends_with(setting)).count();
    assert_eq!([".MODE IDDRX1_ODDRX1", ".SLEWRATE FAST", ".PULLMODE UP"].map(count), [27, 27, 3]);

    assert_eq!(build.simulate_pads(false), "DONE");
    assert!(build.simulate_pads(true).contains("FAIL PCLK samples half a period after the data changes"));
}

#[test]
fn the_icebreakers_control_clock_is_the_oscillator_from_the_plls_own_pad() {
    let bt656 = Interface { video_hz: 27_000_000, data_lines: 0xff00, separate_syncs: false, ..XGA };
    let build = Build::on("icebreaker", bt656, CORE);
    assert_eq!(build.clocks(), [("ctrl_clock", 12.0), ("video_clock", 27.0)]);
    assert_eq!(build.result.as_ref().unwrap().resources["ICESTORM_LC"].available, 5280);

    let netlist: serde_json::Value = serde_json::from_slice(&build.read("work/netlist.json")).unwrap();
    let top = &netlist["modules"]["top"];
    let cells = top["cells"].as_object().unwrap().values();
    let [pll, buffer] = ["SB_PLL40_2_PAD", "SB_GB"]
        .map(|kind| &cells.clone().find(|cell| cell["type"] == kind).unwrap()["connections"]);
    assert_eq!(pll["PACKAGEPIN"], top["ports"]["oscillator"]["bits"]);
    assert_eq!(pll["PLLOUTCOREA"], buffer["USER_SIGNAL_TO_GLOBAL_BUFFER"]);
    assert_eq!(buffer["GLOBAL_BUFFER_OUTPUT"], top["netnames"]["ctrl_clock"]["bits"]);
}

#[test]
fn pclk_can_be_inverted() {
    let build = Build::new(Interface { sample_on_falling_edge: true, ..XGA }, CORE);
    build.result.as_ref().unwrap();
    assert_eq!(build.simulate_pads(true), "DONE");
}

#[test]
fn unused_signals_get_no_pin() {
    let narrow = Interface { video_hz: 27_000_000, data_lines: 0x80_0100, separate_syncs: false, rails: 1, ..XGA };
    let build = Build::new(narrow, CORE);
    let pcf = String::from_utf8(build.read("top.pcf")).unwrap();
    let located: Vec<_> = pcf.lines().filter_map(|line| line.strip_prefix("set_io ")).collect();
    let (leds, others): (Vec<_>, Vec<_>) = located.iter().partition::<Vec<&str>, _>(|line| line.starts_with("led"));
    assert_eq!(
        others.join(", "),
        "oscillator P7, button P8, uart_rx P14, uart_tx M9, data$8 C1, data$23 P1, pclk A5, scl A12, sda C10, \
         reset_n A1, rail_enable$0 A10"
    );
    assert_eq!(build.result.unwrap().resources["SB_IO"].used as usize, leds.len() + others.len());
}

#[test]
fn a_grounded_pad_fails_the_build_and_the_bench() {
    let build = Build::new(XGA, &CORE.replace("sda_low = command[1]", "sda_low = 1"));
    assert!(matches!(build.result, Err(BuildError::NotOpenDrain { port: "sda", .. })), "{:?}", build.result);
    assert!(build.simulate_pads(false).contains("FAIL released I2C lines float"));
}

#[test]
fn a_timing_miss_leaves_no_bitstream() {
    let slow_core = CORE.replace("{data[22:0], data[23]}", "data * data[23:16] + 24'd1");
    match Build::new(Interface { video_hz: 200_000_000, setup_ns: 0.5, hold_ns: 0.5, ..XGA }, &slow_core).result {
        Err(BuildError::Timing { clock, required_mhz, achieved_mhz }) => {
            assert_eq!((clock.as_str(), required_mhz), ("video_clock", 200.0));
            assert!(achieved_mhz < required_mhz);
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_clock_that_the_core_makes_for_itself_fails_the_build() {
    let ripple =
        "reg [3:0] ripple = 0; always @(posedge command[7]) ripple <= ripple + 4'd1; assign uart_tx = ripple[3]";
    let result = Build::new(XGA, &CORE.replace("assign uart_tx = !command[7]", ripple)).result;
    assert!(
        matches!(&result, Err(BuildError::Unconstrained { clock }) if clock.starts_with("rail_enable$2")),
        "{result:?}"
    );
}
