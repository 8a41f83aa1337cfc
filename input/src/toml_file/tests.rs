use std::collections::BTreeMap;

use serde::Deserialize;

use super::*;
use crate::decode_text;

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
struct Sample {
    level: u8,
    gain: f64,
    lit: bool,
    unit: String,
    pair: [u8; 2],
    names: BTreeMap<String, String>,
    edges: Vec<Edge>,
    shift: Option<Shift>,
    parts: Vec<Sample>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Edge {
    Rising,
    Falling,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case", rename_all_fields = "kebab-case")]
enum Shift {
    Margins { width_px: u16 },
}

fn parse(bytes: &[u8]) -> Result<Sample, Refusal> {
    parse_toml("a.toml", &decode_text(bytes))
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, expected: &str) {
    let refusal = parse(text.as_ref()).unwrap_err().to_string();
    assert!(refusal.starts_with(&format!("a.toml, line {expected}")), "{refusal}");
}

#[test]
fn case_spaces_and_the_spelling_of_numbers_make_no_difference() {
    let plain = "level = 168\nlit = true\npair = [16, 1]\nedges = ['rising']\nshift = { by = 'margins', width-px = 3 }\n\
                 [[parts]]\nunit = '35'\n[[parts]]\n[parts.names]\nVdd = 'x'";
    let typed = "\u{FEFF}LEVEL\u{A0}=\u{3000}A8H\n' Lit ' = TRUE\u{200B}\nPair = [\n0X10, '1h']\nedges = [\u{A0}\" Rising\u{3000}\"]\n\
                 Shift = { WIDTH-PX = 3.0, By = 'MARGINS' }\n[[ Parts ]]\nunit = 35\n[[PARTS]]\n[parts . NAMES]\n\"Vdd \" = 'x'\u{1A}";
    assert_eq!(parse(typed.as_bytes()), Ok(parse(plain.as_bytes()).unwrap()));
}

#[test]
fn what_is_in_quotes_is_left_alone() {
    let text = r#"names = { a = "A8H # \" TRUE\\", B = 'C:\', c = """x "" ''' y"""", d = 'a　b' }"#;
    let names = Vec::from_iter(parse(text.as_bytes()).unwrap().names.into_values());
    assert_eq!(names, ["C:\\", "A8H # \" TRUE\\", "x \"\" ''' y\"", "a\u{3000}b"]);
}

#[test]
fn a_legacy_code_page_passes_in_comments_only() {
    // "Brightness" in GBK, a degree sign in Windows-1252, and a GBK character whose second byte is a backslash.
    assert_eq!(parse(b"# \xC1\xC1\xB6\xC8 \xB0 \x7F\x00 \x95\\\nlevel = 3").unwrap().level, 3);
    for text in [&b"level = 3\nunit = '# \xB0C'"[..], b"\nunit = \"\x95\\\"\nlevel = 3", b"unit = '''\n\xB0'''"] {
        assert_refused(text, "2: a character outside a comment is not UTF-8\n  help: save the file as UTF-8");
    }
}

#[test]
fn a_mistake_is_refused_with_its_line_and_the_way_out() {
    for (text, expected) in [
        ("\nlevle = 1", "2: unknown key `levle`\n  help: the nearest is `level`"),
        ("[[parts]]\n[[parts.parts]]\ngian = 1", "3: unknown key `gian`\n  help: the nearest is `gain`"),
        ("edges = [\n'rising',\n'faling']", "3: unknown value `faling`\n  help: the nearest is `falling`"),
        ("[shift]\nwidth-px = 1\nby = 'margin'", "3: unknown value `margin`\n  help: the nearest is `margins`"),
        ("[shift]\nby = 'margins'\nwidth_px = 1", "3: unknown key `width_px`\n  help: the nearest is `width-px`"),
        ("\n[shift]\nby = 'margins'", "2: the key `width-px` is missing"),
        ("\n[shift]\nbye = 'margins'", "2: `shift` must be a name, or a table with the key `by`"),
        ("level = 1\nLevel = 2", "2: duplicate key\n  | Level = 2"),
        ("level = 1\n\"\\u004Cevel\" = 2", "2: duplicate key: line 1 also has `Level`"),
        ("level = 256", "1: `level` must be a whole number from 0 to 255, not 256"),
        ("level = '10'", "1: `level` must be a whole number from 0 to 255, not \"10\""),
        ("pair = [1, 2, 3]", "1: `pair` must be a list of 2, not a list of 3"),
        ("\nunit = volts", "2: string values must be quoted"),
        ("\nunit = “V”", "2: `“` (U+201C) is outside quotes and comments"),
    ] {
        assert_refused(text, expected);
    }
}

#[test]
fn each_limit_is_refused() {
    let nested = |open: &str, depth| format!("a = {}", open.repeat(depth));
    for (text, expected) in [
        (nested("[", 1_000_000), "1: tables and lists are nested more than 16 deep"),
        (nested("{a=", 300_000), "1: tables and lists are nested"),
        (format!("{}a = 1", "a.".repeat(500_000)), "1: tables and lists are nested"),
        (format!("[{0}a]\n{0}a = 1", "a.".repeat(10)), "2: tables and lists are nested"),
        (format!("a = [{}]", "1,".repeat(1025)), "1: there are 1025 items in a list; the limit is 1024"),
        ((0..1025).map(|key| format!("k{key} = 1\n")).collect(), "1: there are 1025 keys in a table"),
        (format!("a = [{}]", format!("[{}],", "1,".repeat(1000)).repeat(17)), "1: there are 16385 values or more"),
        (format!("{} = 1", "k".repeat(257)), "1: there are 257 bytes in a key"),
        (format!("unit = '{}'", "x".repeat(4097)), "1: there are 4097 bytes in a line of text"),
        ("gain = 4294967296".to_owned(), "1: `gain` cannot be 4294967296"),
        (format!("gain = {}", "9".repeat(400)), "1: `gain` cannot be 999"),
        ("gain = nan".to_owned(), "1: `gain` cannot be nan"),
        ("gain = -inf".to_owned(), "1: `gain` cannot be -inf"),
    ] {
        assert_refused(text, expected);
    }
}

#[test]
fn a_later_refusal_finds_the_line_of_its_word() {
    let file = TomlFile::parse("a.toml", "a = 1\nb = ['x',\n'B5H[3:0]']\n[c]\nx = 2").unwrap();
    let blamed = |word| file.blame(Refusal::new("no", "yes").about(word)).cause().to_owned();
    assert_eq!(["b5h", "x", "y"].map(blamed), ["a.toml, line 3: no", "a.toml, line 2 or 5: no", "a.toml: no"]);
}
