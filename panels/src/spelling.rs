//! The one spelling of each name in a panel file, whatever was typed.
//!
//! So the checks compare plain texts, and a design, which holds its panel's file, does not depend on the typing.

use eyebox_input::{Hex, Refusal, TomlFile, is_space};

use crate::settings::RAW_PREFIX;

/// Parses a panel file, and spells its names as the datasheets and the settings do.
pub(crate) fn parse_respelt(origin: &str, text: &str) -> Result<TomlFile, Refusal> {
    let mut file = TomlFile::parse(origin, text)?;
    file.respell(&key, &value).map(|()| file)
}

fn key(table: &[&str], key: &str) -> String {
    match table {
        ["connector", "tabs" | "others"] => key.to_ascii_uppercase(),
        [.., "codes"] => key.to_ascii_lowercase(),
        _ => place(key).unwrap_or_else(|| key.to_ascii_lowercase()),
    }
}

fn value(path: &[&str], text: &str) -> String {
    match path {
        ["title" | "summary"]
        | ["assumptions", "question" | "assumed"]
        | ["registers", _, "name" | "warning"]
        | ["connector", "others", _] => text.to_owned(),
        ["name"] => text.to_ascii_lowercase(),
        ["supplies", "name"] | ["connector", ..] | ["i2c", "address-pin"] => text.to_ascii_uppercase(),
        ["assumptions", "key" | "with"] => setting(&text.replace(is_space, "").to_ascii_lowercase()),
        ["registers", .., "keep" | "bits" | "fixed"] => text.replace(is_space, ""),
        _ => place(text).unwrap_or_else(|| words(text)),
    }
}

/// `0xb5 [3:0]` is `B5H[3:0]`.
fn place(text: &str) -> Option<String> {
    let (address, bits) = text.split_at(text.find('[').unwrap_or(text.len()));
    Some(format!("{}H{}", digits(Hex::marked(address)?), bits.replace(is_space, "")))
}

fn setting(key: &str) -> String {
    let address = key.strip_prefix(RAW_PREFIX).and_then(Hex::parse);
    address.map_or_else(|| key.to_owned(), |address| format!("{RAW_PREFIX}{}", digits(address)))
}

/// As many as were typed, since their number tells a DSI panel's register from a command.
fn digits(number: Hex) -> String {
    format!("{:01$X}", number.value, number.digits.clamp(2, 8))
}

/// A name, or the lines of a script.
fn words(text: &str) -> String {
    let line = |line: &str| Vec::from_iter(line.split(is_space).filter(|word| !word.is_empty())).join(" ");
    Vec::from_iter(text.to_ascii_lowercase().lines().map(line)).join("\n")
}
