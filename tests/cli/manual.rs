//! The guides' commands, run as the pages give them.

use std::cell::OnceCell;

use crate::manual_support::{blocks, typed};
use crate::support::{Desk, Printed, assert_mentions, assert_verified, exits};
use crate::virtual_support::VirtualBoard;

const PORT: &str = "/dev/ttyUSB1";

/// Runs each of the page's commands, with a virtual board in the place of the real one.
fn follow(desk: &Desk, page: &str, port: &dyn Fn() -> String) -> Vec<Printed> {
    let run = |line: &str| {
        let mut command = typed(desk, &if line.contains(PORT) { line.replace(PORT, &port()) } else { line.to_owned() });
        exits(0, command.env("EYEBOX_OPENFPGALOADER", desk.path("programmer")))
    };
    blocks(page, "sh").flat_map(str::lines).map(run).collect()
}

#[test]
fn bring_up_and_troubleshooting_work_with_a_virtual_board() {
    let desk = Desk::new();
    desk.script("programmer", r#"echo "$@" >> flashed"#);
    // It takes a core while it runs, so it starts when it is first needed.
    let board = OnceCell::new();
    let start = || VirtualBoard::start(&desk, "--panel gz061pbc01 --set brightness=100 --out live");
    let port = || board.get_or_init(start).port.clone();

    let printed = follow(&desk, include_str!("../../docs/bring-up.md"), &port);
    assert_eq!(printed.len(), 9);
    assert_verified(&desk.json("first-light/report.json"));
    assert_mentions(&desk.names("first-light"), &["frame.png", "report.html", "trace.vcd", "wiring.md"]);
    assert_mentions(&desk.text("flashed"), &["eyebox.bin"]);
    assert_mentions(&printed[5].stdout, &["Passed"]);
    // The datasheet's 1600 M / 806 cd/m², with M = 126.
    assert_mentions(&printed[8].stdout, &["250 cd/m²"]);

    let printed = follow(&desk, include_str!("../../docs/troubleshooting.md"), &port);
    let [status, dump, injected] = &printed[..] else { panic!("the page should have three commands") };
    assert_mentions(&status.stdout, &["lit"]);
    assert_mentions(&dump.stdout, &["changed"]);
    assert_mentions(&injected.stdout, &["off with fault 4 (sda-stuck)"]);
    board.into_inner().unwrap().interrupt(0);
}

#[test]
fn the_core_for_a_design_of_ones_own_is_exported_and_passes() {
    let desk = Desk::new();
    let printed = follow(&desk, include_str!("../../docs/own-design.md"), &String::new);
    assert_mentions(&desk.text("rtl/eyebox_core.v"), &["s_axis_tdata"]);
    assert_mentions(&printed[1].stdout, &["lit, no violation"]);
}

#[test]
fn the_example_board_gets_a_bitstream() {
    let (desk, page) = (Desk::new(), include_str!("../../docs/board-files.md"));
    desk.write("my-up5k.toml", blocks(page, "toml").next().unwrap());
    assert_mentions(&follow(&desk, page, &String::new)[0].stdout, &["My UP5K board", "timing met", "eyebox.bin"]);
}
