use super::{TINY_FILE, assert_refused};
use crate::Panel;

#[test]
fn a_mistake_in_a_dsi_panel_file_is_refused() {
    let guarded = String::from_iter((0..32).map(|at| format!("\n70{at:02X}H = {{ name = \"r\", read-only = true }}")));
    for (good, bad, expected) in [
        ("max = 4 }", "max = 5 }", "dsi.lanes must lie within 1 to 4"),
        ("ui-ns = { min = 1,", "ui-ns = { min = 0,", "dsi.ui-ns"),
        ("\"burst\"", "\"bursts\"", "unknown value `bursts`"),
        ("[dsi]", "[dsi]\nh-sync-px = { min = 1, max = 2 }", "the sync is 24 pixels"),
        ("\"DATAN3\"", "\"NC\"", "lacks DATAN3"),
        ("[\"dcs\", \"i2c\"]", "[]", "control.commands"),
        ("ycbcr422 = {}", "bt656 = {}", "DSI carries rgb888 and ycbcr422"),
        ("\"regw 0x11\"", "\"regw 0x111\"", "line 1 of this script: `0x111` is not a byte"),
        ("\"regw 0x11\"", "\"regw 0x36 0x04\"", "3600H = 0x04 is forbidden"),
        ("[control]", "[control]\nidentity = [\"5100H\"]", "identity register 5100H has no certain value"),
        ("[control]", "[control]\ntemperature = \"3003H\"", "[control] reads 3003H"),
        ("\"5101H[0]\"", "\"5102H[0]\"", "5102H is used but not declared"),
        ("default = 511", "default = 512", "512 does not fit"),
        ("\n5101H =", "\n51H =", "four hex digits"),
        ("[settings]", "[settings]\nshift = { by = \"margins\" }", "all four in [window]"),
        ("[settings]", "[window]\nleft = { places = [], step-px = 0 }\n[settings]", "step-px"),
        ("[registers]", &format!("[registers]{guarded}"), "34 registers have limits; the write guard holds 32"),
    ] {
        assert_eq!(TINY_FILE.matches(good).count(), 1, "{good}");
        assert_refused(Panel::parse("mine.toml", &TINY_FILE.replace(good, bad)), expected);
    }
}
