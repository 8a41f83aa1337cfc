//! Values for `--set` and for `ctl set`. The first byte chooses the panel, and the first of each line the key.
#![no_main]

use std::sync::LazyLock;

use eyebox_firmware::Upload;
use eyebox_panels::{Live, Panel, Plan, Request};

static PLANS: LazyLock<Vec<(Plan, Vec<&str>)>> = LazyLock::new(|| {
    let keys = |panel: &Panel| panel.settings().iter().map(|setting| setting.key).collect();
    Panel::all().iter().map(|panel| (Request::new(panel.clone()).plan().unwrap(), keys(panel))).collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&panel, lines)) = bytes.split_first() else { return };
    let (plan, keys) = &PLANS[usize::from(panel & 0x7F) % PLANS.len()];
    let setting = |line: &[u8]| {
        let (key, text) = (keys[usize::from(*line.first()?) % keys.len()], String::from_utf8_lossy(&line[1..]));
        Some(match text.split_once('=') {
            Some((register, value)) => (format!("register.{register}"), value.to_owned()),
            None => (key.to_owned(), text.into_owned()),
        })
    };
    let settings = Vec::from_iter(lines.split(|&byte| byte == b'\n').filter_map(setting));
    if panel < 0x80 {
        Request { settings, ..Request::new(plan.panel.clone()) }.plan().ok();
    } else if let Ok((changed, steps)) = plan.change_script(&settings) {
        Upload::to_keep(&changed, &steps).ok();
    } else if let Ok(live) = Live::new(plan, [(0, 0)].into(), plan.source.pattern(), true) {
        live.change(&settings).ok();
    }
});
