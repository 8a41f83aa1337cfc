//! A mode's name or a modeline. The first two bytes choose the panel and the format.
#![no_main]

use std::sync::LazyLock;

use eyebox_panels::{Panel, Request};

static PANELS: LazyLock<Vec<Panel>> = LazyLock::new(Panel::all);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let &[panel, format, ref mode @ ..] = bytes else { return };
    let panel = PANELS[usize::from(panel) % PANELS.len()].clone();
    let formats = panel.formats();
    let format = Some(formats[usize::from(format) % formats.len()].name().to_owned());
    let request = Request { mode: Some(String::from_utf8_lossy(mode).into()), format, ..Request::new(panel) };
    if let Ok(plan) = request.plan() {
        assert!(plan.mode.width() <= plan.panel.width() && plan.mode.height() <= plan.panel.height());
    }
});
