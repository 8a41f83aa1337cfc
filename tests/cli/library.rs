//! The library gives what the command gives.

use eyebox::Request;

use crate::support::{Desk, assert_mentions, exits};

#[test]
fn each_option_gives_the_core_that_export_writes() {
    let desk = Desk::new();
    let options = "--mode 800x600@60 --format ycbcr422 --source stream --set flip=h --ctrl-clock 25MHz";
    exits(0, &mut desk.eyebox(&format!("export --panel gz061pbc01 {options} --out core")));
    let request = Request::new("GZ061PBC01").unwrap().mode("800x600@60").format("ycbcr422").source("stream");
    let design = request.set("flip", "h").ctrl_clock_hz(25_000_000).design().unwrap();
    assert!(design.verilog() == desk.text("core/eyebox_core.v"));
    // VESA DMT 0x09.
    assert_eq!((design.ctrl_clock_hz(), design.video_clock_hz()), (25_000_000, 40_000_000));
    assert_eq!((design.horizontal().total(), design.vertical().total()), (1056, 628));
}

#[test]
fn an_init_script_reaches_the_core_and_a_missing_one_is_refused() {
    let desk = Desk::new();
    let plain = Request::new("gdoj049fhp").unwrap();
    let request = plain.clone().set("init-script", desk.path("init.txt").to_str().unwrap());
    assert_mentions(&request.design().unwrap_err().to_string(), &["init.txt", "help:"]);

    desk.write("init.txt", "regw 0xB0 0x12 0x34\n");
    exits(0, &mut desk.eyebox("export --panel gdoj049fhp --set init-script=init.txt --out core"));
    let verilog = request.design().unwrap().verilog();
    assert!(verilog == desk.text("core/eyebox_core.v") && verilog != plain.design().unwrap().verilog());
}
