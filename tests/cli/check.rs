//! `eyebox check`.

use std::fmt::Write;
use std::fs;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Desk, assert_mentions, exits};

const DSB: &str = "--panel dsb-2270-s000";

/// Checks with `args`, and gives the report.
#[track_caller]
fn check(desk: &Desk, status: i32, args: &str) -> Value {
    let printed = exits(status, &mut desk.eyebox(&format!("check {args} --out checked --json")));
    let report: Value = serde_json::from_str(&printed.stdout).unwrap();
    assert_eq!(report, desk.json("checked/report.json"));
    assert_eq!(report["passed"], status == 0);
    report
}

/// Through standard output, where sigrok-cli adds a line of its own.
fn sigrok(desk: &Desk, args: &str, file: &str) {
    exits(0, desk.command("sigrok-cli", args).stdout(fs::File::create(desk.path(file)).unwrap()));
}

fn each(list: &Value, key: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|entry| entry[key].clone()).collect()
}

/// Acknowledged writes to DSB-2270-S000, the first START at 100 µs, as a VCD file with channels D0 and D1.
fn writes(low_ns: u64, high_ns: u64, writes: &[[u8; 2]]) -> String {
    let mut text = "$timescale 1 ns $end $var wire 1 c D0 $end $var wire 1 d D1 $end $enddefinitions $end\n".to_owned();
    let mut now = 0;
    let mut after = |wait_ns: u64, change: &str| {
        now += wait_ns;
        writeln!(text, "#{now} {change}").unwrap();
    };
    after(0, "1c 1d");
    for [register, value] in writes {
        after(100_000, "0d");
        let bits = format!("{:08b}0{register:08b}0{value:08b}00", 0x54 << 1);
        for bit in bits.chars() {
            after(high_ns, "0c");
            after(low_ns / 4, &format!("{bit}d"));
            after(low_ns - low_ns / 4, "1c");
        }
        after(high_ns, "1d");
    }
    after(100_000, "");
    text
}

/// What sigrok's I2C decoder prints for these transfers.
fn annotations(transfers: &Value) -> String {
    let mut text = String::new();
    for segment in each(transfers, "segments").iter().flat_map(|segments| segments.as_array().unwrap()) {
        let bytes = segment["bytes"].as_array().unwrap().iter().map(|byte| ("Data", &byte["value"], &byte["acked"]));
        for (kind, value, acked) in [("Address", &segment["address"], &segment["acked"])].into_iter().chain(bytes) {
            let (verb, answer) = (segment["direction"].as_str().unwrap(), if acked == true { "ACK" } else { "NACK" });
            writeln!(text, "i2c-1: {kind} {verb}: {:02X}\ni2c-1: {answer}", value.as_u64().unwrap()).unwrap();
        }
    }
    text
}

#[test]
fn our_own_trace_passes_in_every_form_and_agrees_with_sigroks_decoder() {
    let desk = Desk::new();
    exits(0, &mut desk.eyebox(&format!("sim {DSB} --vcd --out .")));
    let simulated = desk.json("report.json")["simulation"]["transfers"].clone();
    sigrok(&desk, "-I vcd:downsample=10 -i trace.vcd -O vcd", "100MHz.vcd");
    sigrok(&desk, "-I vcd:downsample=1000 -i trace.vcd -O csv", "1MHz.csv");
    for file in ["100MHz.vcd", "1MHz.csv", "trace.vcd"] {
        let report = check(&desk, 0, &format!("{file} {DSB}"));
        assert_eq!((&report["lit"], &report["violations"]), (&json!(true), &json!([])), "{file}");
        assert_eq!(each(&report["transfers"], "writes"), each(&simulated, "writes"), "{file}");
        assert_eq!(each(&report["transfers"], "reads"), each(&simulated, "reads"), "{file}");
        let unjudged = each(&report["unjudged"], "rule");
        assert!(unjudged.contains(&json!("pclk-stopped")) && !unjudged.contains(&json!("supply-order")), "{file}");
        assert_mentions(&report["notes"].to_string(), &["the video was not judged"]);
        assert_eq!(desk.names("checked"), "report.json transfers.txt");
    }

    let shown = "i2c=ack:nack:address-read:address-write:data-read:data-write";
    sigrok(&desk, &format!("-I vcd:downsample=1000 -i trace.vcd -P i2c:scl=scl:sda=sda -A {shown}"), "decoded");
    let decoded = desk.text("decoded").replace("i2c-1: Write\n", "").replace("i2c-1: Read\n", "");
    assert_eq!(annotations(&desk.json("checked/report.json")["transfers"]), decoded);
}

#[test]
fn our_own_dsi_trace_passes_with_the_commands_of_lane_0() {
    let desk = Desk::new();
    desk.write("tiny-dsi.toml", include_str!("../../sim/tests/bench/tiny-dsi.toml"));
    let design = "--panel tiny-dsi.toml --set lanes=2 --set lane-mbps=400";
    exits(0, &mut desk.eyebox(&format!("sim {design} --vcd --out .")));
    let sent = each(&desk.json("report.json")["simulation"]["commands"], "bytes");
    sigrok(&desk, "-I vcd:downsample=20 -i trace.vcd -O vcd", "50MHz.vcd");
    for file in ["trace.vcd", "50MHz.vcd"] {
        let report = check(&desk, 0, &format!("{file} --panel tiny-dsi.toml"));
        assert_eq!(each(&report["commands"], "bytes"), sent, "{file}");
        assert!(each(&report["unjudged"], "rule").contains(&json!("crc")), "{file}");
    }
    sigrok(&desk, "-I vcd:downsample=1000 -i trace.vcd -O csv", "1MHz.csv");
    let report = check(&desk, 0, "1MHz.csv --panel tiny-dsi.toml");
    assert_mentions(&report["notes"].to_string(), &["commands on DSI lane 0 were not read"]);
}

#[test]
fn a_write_that_burns_the_panel_fails_with_its_time_and_section() {
    let desk = Desk::new();
    desk.write("burn.vcd", &writes(5000, 5000, &[[0xC3, 0x70], [0xA8, 0x10]]));
    let printed = exits(1, &mut desk.eyebox(&format!("check burn.vcd {DSB} --map scl=D0 --map sda=d1")));
    // The second START is at 485 µs, and the value's acknowledge ends 27.5 clocks later.
    assert_mentions(&printed.stderr, &["at 0.760000 ms", "A8H", "section 4.9", "damaging-value"]);
    assert_mentions(
        &printed.stdout,
        &["0.485000 ms  0x54  write A8H", "= 0x10", "not judged", "supply-order", "FAILED"],
    );
    let folder = "out/dsb-2270-s000-check-burn";
    assert!(printed.stdout.starts_with(&desk.text(&format!("{folder}/transfers.txt"))));
    let report = desk.json(&format!("{folder}/report.json"));
    assert_eq!((each(&report["violations"], "time_ps"), &report["lit"]), (vec![json!(760_000_000)], &json!(false)));

    // Another panel's address, and signals that have no telling name.
    let report = check(&desk, 1, "burn.vcd --panel gdoj049fhp --map scl=D0,sda=D1");
    assert_mentions(report["error"].as_str().unwrap(), &["never addressed", "0x54"]);
    assert_mentions(&exits(2, &mut desk.eyebox(&format!("check burn.vcd {DSB} --out none"))).stderr, &["D0, D1"]);
    assert!(!desk.path("none").exists());
}

#[test]
fn a_1_mhz_clock_fails_and_400_khz_passes_however_sigrok_exports_them() {
    let desk = Desk::new();
    let args = |file: &str| format!("{file} {DSB} --map scl=D0,sda=D1");
    for (status, low_ns, high_ns) in [(1, 500, 500), (0, 1300, 1200)] {
        desk.write("exact.vcd", &writes(low_ns, high_ns, &[[0xC3, 0x70], [0xA8, 0x30]]));
        // A sample every 400 ns shows that bus with periods of 2.4 µs, and low times of 1.2 µs.
        exits(0, &mut desk.command("sigrok-cli", "-I vcd:downsample=400 -i exact.vcd -o session.sr"));
        let options = ["", ":time=true", ":time=true:dedup=true", ":time=true:label=channel:value=;:comment=#"];
        let options = options.into_iter().chain([":label=off", ":label=off:time=true:trigger=true"]);
        let from_session = options.map(|options| format!("-i session.sr -O csv{options}"));
        let from_dump = ["vcd", "csv:time=true", "csv:label=channel:header=false"];
        for export in from_session.chain(from_dump.map(|to| format!("-I vcd:downsample=400 -i exact.vcd -O {to}"))) {
            sigrok(&desk, &export, "export");
            let report = check(&desk, status, &args("export"));
            assert_eq!(report["capture"]["sampling"]["period_ps"], 400_000, "{export}");
            assert_eq!(report["transfers"][1]["writes"][0]["value"], 0x30, "{export}");
            let violations = report["violations"].as_array().unwrap();
            let too_fast = violations.iter().find(|violation| violation["rule"] == "i2c-too-fast");
            // The second rise of SCL is at 102 µs. sigrok's time column starts at one period.
            let time_ps =
                if export.contains("session") && export.contains("time=true") { 102_400_000 } else { 102_000_000 };
            let expected = (status == 1).then_some((json!(time_ps), json!("UM10204 table 11")));
            assert_eq!(
                too_fast.map(|found| (found["time_ps"].clone(), found["section"].clone())),
                expected,
                "{export}"
            );
        }
    }
    assert_mentions(&check(&desk, 1, &args("exact.vcd --set i2c-khz=100"))["error"].to_string(), &["standard mode"]);
    assert_mentions(&exits(2, &mut desk.eyebox(&format!("check {}", args("session.sr")))).stderr, &["-O vcd"]);
    sigrok(&desk, "-I vcd:downsample=400 -i exact.vcd -O csv:time=true:dedup=true", "timeless");
    assert_mentions(&exits(2, &mut desk.eyebox(&format!("check {}", args("timeless")))).stderr, &["without `dedup`"]);
}

#[test]
fn a_pipe_has_all_its_transfers_listed_and_the_first_reported() {
    let desk = Desk::new();
    desk.write("long.vcd", &writes(1300, 1200, &[[0xC3, 0x70]; 5000]));
    let mut cat = desk.command("cat", "long.vcd").stdout(Stdio::piped()).spawn().unwrap();
    let mut command = desk.eyebox(&format!("check - {DSB} --map scl=D0,sda=D1 --out here"));
    let printed = exits(0, command.stdin(cat.stdout.take().unwrap()));
    assert!(cat.wait().unwrap().success());
    assert_eq!(printed.stdout.matches("write C3H").count(), 5000);
    let report = desk.json("here/report.json");
    assert_eq!((&report["transfer_count"], each(&report["transfers"], "stopped").len()), (&json!(5000), 4096));
}

#[test]
fn icarus_video_gives_the_picture_and_a_short_reset_is_caught() {
    let desk = Desk::new();
    desk.write("tiny.toml", include_str!("../../sim/tests/bench/tiny.toml"));
    desk.write("driver.v", include_str!("bench/tiny_driver.v"));
    let simulate = |parameters: &str| {
        exits(0, &mut desk.command("iverilog", &format!("{parameters} driver.v")));
        exits(0, &mut desk.command("vvp", "a.out"));
    };
    simulate("");
    let report = check(&desk, 0, "tiny.vcd --panel tiny.toml");
    assert_eq!((&report["lit"], &report["model"]["generic"]), (&json!(true), &json!(true)));
    assert_eq!((&report["capture"]["address"], &report["unjudged"]), (&json!(0x2B), &json!([])));
    let picture = image::open(desk.path("checked/frame.png")).unwrap().into_rgb8();
    assert_eq!(picture, image::RgbImage::from_fn(64, 32, |x, y| [4 * x as u8, 8 * y as u8, 0x5A].into()));

    // Without the bus, the picture is the one on the wires.
    check(&desk, 0, "tiny.vcd --panel tiny.toml --map scl=none,sda=none");
    assert_eq!(image::open(desk.path("checked/frame.png")).unwrap().into_rgb8(), picture);

    simulate("-Ptiny_driver.RESET_NS=900000");
    assert_eq!(each(&check(&desk, 1, "tiny.vcd --panel tiny.toml")["violations"], "rule"), ["reset-time"]);
}
