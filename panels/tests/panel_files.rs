//! Mistakes in a panel file, each made in a copy of a good one.

use eyebox_panels::{Panel, Request};

const GOOD: &str = include_str!("../data/gz061pbc01.toml");

/// The text to replace, its replacement, and a part of the refusal.
const MISTAKES: &[(&str, &str, &str)] = &[
    ("format = 1", "format = 2\nlanes = 4", "format 2; this eyebox reads format 1"),
    ("format = 1", "", "start a panel file with `format = 1`"),
    ("spare-px", "spare", "line 10: unknown key `spare`\n  help: the nearest is `spare-px`"),
    ("name = \"gz061pbc01\"", "name = \"My Panel\"", "a-z, 0-9"),
    ("\"contrast\"", "\"two\\nlines\"", "one line of text"),
    ("width-px = 1024", "width-px = 0", "above zero"),
    ("width-px = 534", "width-px = 2000", "smallest-picture"),
    ("sync = 6,", "sync = 0,", "sync of zero"),
    ("front-porch = 24", "front-porch = 19", "h-front-porch-px is 20 to 500"),
    ("65_000_000", "0", "takes 25 to 75"),
    ("setup-ns = 4.0", "setup-ns = nan", "setup-ns"),
    ("nominal-v = 1.8", "nominal-v = 3.3", "nominal-v of VDD"),
    ("name = \"VAN\"", "name = \"VDD\"", "two supplies or signals are called VDD"),
    ("reset-low-ms = 5", "reset-low-ms = 0", "reset-low-ms"),
    ("[0x54, 0x55]", "[]", "i2c.addresses is empty"),
    ("[0x54, 0x55]", "[0xA8]", "not a 7-bit I2C address"),
    ("min = 10, max = 400", "min = 400, max = 10", "i2c.rate-khz"),
    ("\"DATA22\"", "\"DATA_22\"", "line 57: unknown connector signal `DATA_22`\n  help: the nearest is `DATA22`"),
    ("\"DATA22\"", "\"DATA21\"", "DATA21 twice"),
    ("\"DATA22\"", "\"NC\"", "lacks DATA22"),
    ("\n7CH =", "\n78H =", "duplicate key"),
    ("\n7CH =", "\n7C =", "`7c` is not a register"),
    ("\n7CH =", "\n0x78 =", "also has `78H`"),
    ("0100----", "0100", "not a bit pattern"),
    ("keep = \"7:6\"", "keep = \"6:7\"", "not a range of bits"),
    ("keep = \"7:6\"", "keep = \"7:5\"", "07H = 0x00 is forbidden"),
    ("max = 10 }", "max = 32 }", "overflows bits 4:0 of 08H"),
    ("default = 0x44", "default = 0x04", "the default of C6H, 0x04, is forbidden"),
    (", default = 0x1F", "", "AEH needs a default"),
    ("v-total-divisor = 1", "v-total-divisor = 0", "nonzero"),
    ("v-total-divisor = 1", "v-total-divisor = 9", "at most 89 with 806 lines"),
    ("on = 0xDA", "on = 0xDB", "94H = 0xDB is forbidden"),
    ("on = 0xDA", "on = 0xD8", "same value for on and off"),
    ("register = \"94H\"", "register = \"95H\"", "95H is used but not declared"),
    ("identity = [", "identity = [\"8CH\", ", "a temperature cannot identify"),
    ("default = 0x44", "default = 0x44, trimmed = true", "overwrite the trim in C6H"),
    ("default = 0x44", "default = 0x44, write-only = true", "C6H has no certain value"),
    ("ACH = 0x10", "8CH = 0x10", "read-only"),
    ("ACH = 0x10", "94H = 0xDA", "for control.light alone"),
    ("C6H = 0x47", "C6H = 0x07", "C6H = 0x07 is forbidden"),
    ("C6H = 0x47", "\"07H[2]\" = 1", "two values"),
    ("= 0b011", "= 8", "8 does not fit in [bits 2:0 of 01H]"),
    ("[\"B5H[3:0]\", \"B4H\"]", "[\"B4H\"]", "1344 does not fit in [B4H]"),
    ("places = [\"7CH\"]", "places = [\"7DH\"]", "7DH is used but not declared"),
    ("places = [\"7CH\"]", "places = [\"94H\"]", "settings.contrast writes 94H"),
    ("places = [\"7CH\"]", "places = [\"8CH\"]", "which is read-only"),
    ("places = [\"7CH\"]", "places = []", "names no register"),
    ("unity = 128", "unity = 0", "nonzero"),
    ("per-count = 4 }", "per-count = 0 }", "must be above zero"),
    ("key = \"max-clock-mhz\"", "key = \"clock\"", "not a setting of this panel"),
    ("register = \"8CH\"", "register = \"7CH\"", "must be read-only"),
];

#[test]
fn each_mistake_is_refused_with_its_cause_and_the_files_name() {
    for (good, bad, expected) in MISTAKES {
        assert!(GOOD.contains(good), "`{good}` is not in the file");
        let message = Panel::parse("mine.toml", &GOOD.replacen(good, bad, 1)).expect_err(bad).to_string();
        assert!(message.starts_with("mine.toml") && message.contains(expected), "`{bad}` gave: {message}");
    }
}

#[test]
fn the_guard_holds_24_sets_of_values_and_no_more() {
    // 01H, 07H, 08H, 0AH, 8CH, 94H, A9H, B5H, C6H and CEH bring ten; the other rules repeat those.
    let with_sets = |sets: u8| {
        let register = |index| format!("E{index:X}H = {{ name = \"extra\", default = 0, max = {} }}\n", 100 + index);
        Panel::parse("mine.toml", &(GOOD.to_owned() + &(0..sets - 10).map(register).collect::<String>()))
    };
    with_sets(24).unwrap();
    assert!(with_sets(25).unwrap_err().cause().contains("25 different sets"));
}

#[test]
fn a_files_own_waits_rates_and_values_reach_the_plan() {
    let text = GOOD
        .replacen("max-current-ma = 40", "max-current-ma = 40\nafter-on-ms = 5\nafter-off-ms = 10", 1)
        .replacen("min = 10, max = 400", "min = 1, max = 50", 1)
        .replacen("default = 0x1F", "default = 0x1F, write-only = true", 1)
        .replacen("narrow =", "always = { \"AEH[7:4]\" = 0xA }\nnarrow =", 1);
    let sequence = Request::new(Panel::parse("mine.toml", &text).unwrap()).plan().unwrap().sequence;
    let rail = &sequence.power.rails[0];
    assert_eq!((rail.rise.as_millis(), rail.fall.as_millis(), sequence.bus.khz), (7, 12, 50));
    let write = sequence.registers().unwrap().configuration.iter().find(|write| write.address == 0xAE).unwrap();
    assert_eq!((write.value, write.read_back), (0xAF, false));
}

#[test]
fn a_panel_without_rgb_defaults_to_its_first_format() {
    let panel = Panel::parse("mine.toml", &GOOD.replacen("rgb888 =", "# rgb888 =", 1)).unwrap();
    assert_eq!(Request::new(panel).plan().unwrap().format.name(), "ycbcr422");
}
