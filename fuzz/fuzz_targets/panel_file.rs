//! A panel file and its notation, up to the firmware.
#![no_main]

use eyebox_input::decode_text;
use eyebox_panels::{Panel, Request};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(panel) = Panel::parse("mine.toml", &decode_text(bytes)) else { return };
    // A host plans again from this text.
    assert!(Panel::parse("the board's", panel.file()).as_ref() == Ok(&panel), "its standard text means another panel");
    if let Ok(plan) = Request::new(panel).plan() {
        eyebox_firmware::generate(&plan).ok();
    }
});
