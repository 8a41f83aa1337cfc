//! A capture in any format, through both readings and the model.
#![no_main]

use eyebox_captures::{Capture, Setup};
use eyebox_models::{Datasheet, DsiDatasheet};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let setup = match bytes.len() % 2 {
        0 => Setup::parallel(Datasheet::named("DSB-2270-S000").unwrap(), 40_000_000),
        _ => Setup::dsi(DsiDatasheet::named("GDOJ049FHP").unwrap()),
    };
    if let Ok(capture) = Capture::survey("mine.vcd", &mut { bytes }, setup) {
        capture.judge(&mut { bytes }, &mut |_| {}).expect("the first reading found it sound");
    }
});
