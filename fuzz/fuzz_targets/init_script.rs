//! A vendor's initial code, up to the firmware.
#![no_main]

use std::sync::LazyLock;

use eyebox_input::decode_text;
use eyebox_panels::{Panel, Request};

static PANEL: LazyLock<Panel> = LazyLock::new(|| Panel::named("gdoj049fhp").unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let commands = if bytes.len().is_multiple_of(2) { "dcs" } else { "i2c" };
    let settings = [("init-script", "init.txt"), ("commands", commands)].map(|(key, value)| (key.into(), value.into()));
    let request =
        Request { settings: settings.into(), init_script: Some(decode_text(bytes)), ..Request::new(PANEL.clone()) };
    if let Ok(plan) = request.plan() {
        eyebox_firmware::generate(&plan).ok();
    }
});
