//! The README's build, and what later runs in its folder do to it when they fail, are killed or find the disk full.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;
use std::thread;

use eyebox_panels::Pattern;
use eyebox_toolchain::{Tool, Toolchain};

use crate::build::assert_bitstream_met_timing;
use crate::support::{Desk, assert_mentions, assert_verified, exits};

const DIR: &str = "out/gz061pbc01-alchitry-cu";
const OTHER_BUILD: &str = "build --panel xga039hw06c --board alchitry-cu --no-verify --out out/gz061pbc01-alchitry-cu";
const YOSYS_VERSION: &str = r#"if [ "$1" = -V ]; then echo "Yosys 0.99"; exit; fi"#;

fn readme_build(desk: &Desk) -> Command {
    let args = include_str!("../../README.md").lines().find_map(|line| line.strip_prefix("cargo run --release -- "));
    desk.eyebox(args.expect("the README gives the command"))
}

#[test]
fn the_readme_command_leaves_a_bitstream_that_later_runs_neither_spoil_nor_claim() {
    let desk = Desk::new();
    let bitstream = build_twice_at_once(&desk);
    let (before, report) = (desk.snapshot(DIR), desk.json(&format!("{DIR}/report.json")));

    let is_intact = || {
        let now = desk.snapshot(DIR);
        before.iter().all(|(path, contents)| path.ends_with("spare-note") || now.get(path) == Some(contents))
    };

    let again = exits(0, &mut readme_build(&desk));
    assert!(again.stdout.contains("up to date") && again.stderr.is_empty(), "{}", again.stderr);
    assert_eq!(desk.snapshot(DIR).len(), before.len());
    assert!(is_intact());

    for mishap in [fail_in_yosys, be_killed, fill_the_disk] {
        exits(0, &mut desk.eyebox("flash --dry-run"));
        mishap(&desk);
        assert!(is_intact());
        assert_mentions(&exits(2, &mut desk.eyebox(&format!("flash --dry-run {DIR}"))).stderr, &["is stale"]);
        assert_mentions(&exits(0, &mut readme_build(&desk)).stdout, &["up to date"]);
    }

    // The same request with another yosys is not up to date.
    exits(1, readme_build(&desk).env("EYEBOX_YOSYS", desk.path("broken")));

    let printed = exits(0, &mut desk.eyebox(&format!("export --panel dsb-2270-s000 --out {DIR}")));
    assert_mentions(&printed.stderr, &[&format!("moved to {DIR}/earlier/1")]);
    assert_eq!(desk.names(DIR), "core.json earlier eyebox_core.v firmware.lst unfinished");
    assert_eq!(fs::read(desk.path(&format!("{DIR}/earlier/1/eyebox.bin"))).unwrap(), bitstream);
    assert_eq!(desk.json(&format!("{DIR}/earlier/1/report.json")), report);
}

/// Both start from one cache that has the wheels, and nothing compiled.
fn build_twice_at_once(desk: &Desk) -> Vec<u8> {
    let (cache, elsewhere) = (desk.path("tool cache"), Desk::new());
    fs::create_dir(&cache).unwrap();
    let wheel = Toolchain::default().find(Tool::Verilator).unwrap().path;
    if let Some(wheels) = wheel.ancestors().find(|dir| dir.ends_with("wheels")) {
        symlink(wheels, cache.join("wheels")).unwrap();
    }
    let build = |command: &mut Command| exits(0, command.env("EYEBOX_CACHE", &cache));
    let (here, there) = thread::scope(|scope| {
        let there = scope.spawn(|| build(readme_build(&elsewhere).args(["--out", "mes écrans/n° 1"])));
        (build(&mut readme_build(desk)), there.join().unwrap())
    });

    assert_mentions(&here.stdout, &[&format!("{DIR}/eyebox.bin"), "video 65 MHz (exact)", "timing met", "Next:"]);
    assert_mentions(&here.stderr, &["Simulating", "Synthesising", "Placing and routing"]);
    assert_eq!(
        desk.names(DIR),
        "core.json eyebox.bin eyebox_core.v firmware.lst frame.png logs report.html report.json top.pcf top.v wiring.md"
    );
    assert_verified(&desk.json(&format!("{DIR}/report.json")));
    desk.assert_picture(&format!("{DIR}/frame.png"), Pattern::Testcard, 1024, 768);
    let bitstream = assert_bitstream_met_timing(desk, DIR);

    assert!(fs::read(elsewhere.path("mes écrans/n° 1/eyebox.bin")).unwrap() == bitstream);
    assert_mentions(&there.stdout, &["eyebox flash 'mes écrans/n° 1'"]);
    bitstream
}

fn fail_in_yosys(desk: &Desk) {
    let work = "echo 'chatter that does not matter'; echo 'ERROR: the line that matters'; exit 3";
    desk.script("broken", &format!("{YOSYS_VERSION}\n{work}"));
    let printed = exits(1, desk.eyebox(OTHER_BUILD).env("EYEBOX_YOSYS", desk.path("broken")));

    let log = format!("{DIR}/unfinished/1/logs/yosys.log");
    let stale = format!("{DIR}/eyebox.bin is from an earlier run");
    assert_mentions(&printed.stderr, &["yosys failed", "ERROR: the line that matters", &log, &stale]);
    assert!(!printed.stderr.contains("chatter") && printed.stdout.is_empty());
    assert_mentions(&desk.text(&log), &["chatter"]);
    assert_mentions(&desk.text(&format!("{DIR}/eyebox-unfinished.txt")), &["unfinished/1"]);
    let report = desk.json(&format!("{DIR}/unfinished/1/report.json"));
    assert!(report["bitstream"].is_null() && report["error"].is_string() && report["tools"]["yosys"] == "0.99");
}

fn be_killed(desk: &Desk) {
    desk.script("fatal", &format!("{YOSYS_VERSION}\nkill -KILL $PPID"));
    let output = desk.eyebox(OTHER_BUILD).env("EYEBOX_YOSYS", desk.path("fatal")).output().unwrap();
    assert_eq!(output.status.code(), None);
}

/// A limit on the size of files fails a write as a full disk does, and needs no privilege.
fn fill_the_disk(desk: &Desk) {
    let program = Path::new(env!("CARGO_BIN_EXE_eyebox"));
    for (blocks, status) in [(0, 2), (16, 1)] {
        let script = format!(r#"trap '' XFSZ; ulimit -f {blocks}; exec "$0" {OTHER_BUILD}"#);
        let printed = exits(status, desk.command("sh", "-c").arg(script).arg(program));
        assert_mentions(&printed.stderr, &[DIR, "File too large"]);
    }
}
