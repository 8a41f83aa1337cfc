//! A misspelt key or name is refused with its line and the right spelling.

use std::collections::BTreeSet;

use super::samples::{Kind, SAMPLES};
use super::whole_path::{self, ORIGIN};

#[track_caller]
fn assert_corrected(kind: Kind, good: &str, at: usize, right: &str, wrong: &str) {
    let text = format!("{}{wrong}{}", &good[..at], &good[at + right.len()..]);
    let line = good[..at].matches('\n').count() + 1;
    let refusal = whole_path::run(kind, &text).expect_err(wrong);
    assert!(refusal.cause().starts_with(&format!("{ORIGIN}, line {line}: ")), "{wrong} on line {line}: {refusal}");
    assert!(refusal.help().contains(&format!("the nearest is `{right}`")), "{wrong}: {refusal}");
}

/// Where each key of ours stands, as opposed to those that the user chooses, such as registers and patterns.
fn own_keys(node: &eyebox_input::Node, path: &str, found: &mut Vec<(String, String, usize)>) {
    const CHOSEN: [&str; 7] = ["codes", "others", "tabs", "supplies", "on-board-banks", "bank-millivolts", "register"];
    let is_table = matches!(node.value, eyebox_input::Value::Table(_));
    if is_table && CHOSEN.iter().any(|table| path.ends_with(table)) && !path.starts_with(".supplies") {
        return;
    }
    for child in node.children() {
        let is_ours = is_table && child.key.starts_with(|first: char| first.is_ascii_lowercase());
        let path = if is_ours { format!("{path}.{}", child.key) } else { path.to_owned() };
        if is_ours {
            let line = child.at.to_string().rsplit(' ').next().unwrap().parse().unwrap();
            found.push((path.clone(), child.key.clone(), line));
        }
        own_keys(child, &path, found);
    }
}

#[test]
fn each_key_at_each_depth_is_corrected() {
    let mut tried = BTreeSet::new();
    for sample in SAMPLES.iter() {
        let mut keys = Vec::new();
        own_keys(eyebox_input::TomlFile::parse("", &sample.text).unwrap().root(), "", &mut keys);
        for (path, key, line) in keys {
            // `by` has its own refusal. Signals and other short keys are too like each other to have one nearest.
            let is_clear = key.len() > 3 && !key.contains(|letter: char| letter == '_' || letter.is_ascii_digit());
            if !is_clear
                || key == "register"
                || !tried.insert(format!("{:?} {} {path}", sample.kind, sample.text.contains("[dsi]")))
            {
                continue;
            }
            let start: usize = sample.text.split_inclusive('\n').take(line - 1).map(str::len).sum();
            let is_whole = |&at: &usize| {
                let (before, after) = (&sample.text[..at], &sample.text[at + key.len()..]);
                (at == 0 || before.ends_with(['\n', ' ', '[', '.']))
                    && (after.starts_with(" =") || after.starts_with([']', '.']))
            };
            let at = sample.text[start..].match_indices(&key).map(|(at, _)| start + at).find(is_whole).unwrap();
            assert_corrected(sample.kind, &sample.text, at, &key, &format!("{}{key}", &key[..1]));
        }
    }
    assert!(tried.len() > 250, "{}", tried.len());
}

#[test]
fn each_kind_of_name_is_corrected() {
    for (sample, before, right, wrong) in [
        ("gz061pbc01", "polarity = \"", "negative", "negitive"),
        ("gz061pbc01", "by = \"", "sign-and-size", "sign-size"),
        ("gz061pbc01", "except-formats = [\"", "bt656", "bt665"),
        ("gz061pbc01", "\n", "ycbcr422-8", "ycbcr422_8"),
        ("gz061pbc01", "\"", "DATA17", "DAT17"),
        ("gz061pbc01", "key = \"", "contrast-unity", "contrast-unit"),
        ("gz065pkc01", "[", "dsi", "dis"),
        ("gz065pkc01", "by = \"", "margins", "margin"),
        ("gz065pkc01", "with = \"", "smaller", "smaler"),
        ("gdoj049fhp", "commands = [\"", "dcs", "dsc"),
        ("icebreaker", "device = \"", "up5k", "up5"),
        ("icebreaker", "package = \"", "sg48", "sg84"),
        ("icebreaker", "active = \"", "low", "lo"),
        ("ulx3s", "\n", "reset_n", "rest_n"),
        ("config", "panel = \"", "gz061pbc01", "gz61pbc01"),
        ("config", "board = \"", "alchitry-cu", "alchitri-cu"),
        ("config", "format = \"", "ycbcr422", "ycrcb422"),
        ("config", "pattern:", "bars", "bar"),
        ("config", "sample-edge = \"", "falling", "fallng"),
        ("config", "flip = \"", "hv", "vh"),
    ] {
        let sample = SAMPLES.iter().find(|own| own.name == sample).unwrap();
        let at = sample.text.find(&format!("{before}{right}")).expect(right) + before.len();
        assert_corrected(sample.kind, &sample.text, at, right, wrong);
    }
}

#[test]
fn a_built_in_adapter_and_a_header_pin_are_corrected() {
    let board = include_str!("../../boards/data/icebreaker.toml");
    let at = board.find("adapter = ").unwrap() + "adapter = \"".len();
    assert_corrected(Kind::Board, board, at, "icebreaker", "icebraker");

    let (adapter, text) =
        ("format = 1\nio-millivolts = 3300\n[pins]\n\nde = 'J2-36'", "adapter.toml, line 5: de is on");
    let board = eyebox_boards::Board::named("ulx3s-85f").unwrap();
    let others = include_str!("../../constraints/data/adapters/ulx3s.toml").split_once("[pins]").unwrap().1;
    let others = Vec::from_iter(others.lines().filter(|line| !line.starts_with("de "))).join("\n");
    let adapter = eyebox_boards::Adapter::parse("adapter.toml", &format!("{adapter}\n{others}")).unwrap();
    let request = eyebox_panels::Request::new(eyebox_panels::Panel::named("gz061pbc01").unwrap());
    let refusal = crate::fit::fit(&request, &board.with_adapter(adapter)).unwrap_err();
    assert!(refusal.cause().starts_with(text) && refusal.help().contains("the nearest is `J2.36`"), "{refusal}");
}
