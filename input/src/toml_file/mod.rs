//! TOML files, as people save and type them.
//!
//! `tidy` mends what TOML would refuse, the `toml` crate parses the result, `tree` keeps each value with its line, and
//! `reader` gives the tree to serde.

mod located;
mod mistake;
mod reader;
#[cfg(test)]
mod tests;
mod tidy;
mod tree;

use std::sync::Arc;

use serde::de::DeserializeOwned;

use crate::text_file::{MAX_BYTES, TOO_LARGE, WRONG_FILE};
use crate::{Location, Refusal};
pub use located::Located;
use reader::Reader;
pub use tree::{Node, Value};

/// Of tables and lists within each other.
const MAX_DEPTH: usize = 16;

fn too_deep() -> Refusal {
    Refusal::new(format!("tables and lists are nested more than {MAX_DEPTH} deep"), WRONG_FILE)
}

/// Parses `text` and reads it as a `T`. A refusal names `origin` and the line.
pub fn parse_toml<T: DeserializeOwned>(origin: &str, text: &str) -> Result<T, Refusal> {
    TomlFile::parse(origin, text)?.read()
}

/// A file that is TOML, and within the limits.
#[derive(Debug)]
pub struct TomlFile {
    root: Node,
}

impl TomlFile {
    /// A refusal names `origin` and the line.
    pub fn parse(origin: &str, text: &str) -> Result<Self, Refusal> {
        // UTF-16 and legacy code pages grow to at most three times their size as they are decoded.
        if text.len() > 3 * MAX_BYTES {
            return Err(Refusal::new(TOO_LARGE, WRONG_FILE).prefixed(origin));
        }
        let origin = Arc::<str>::from(origin);
        let at_line = |(line, refusal)| Location { origin: origin.clone(), line }.blame(refusal);
        Ok(Self { root: tree::parse(&origin, text, &tidy::tidy(text).map_err(at_line)?)? })
    }

    /// The table that is the whole file.
    pub fn root(&self) -> &Node {
        &self.root
    }

    /// Reads it as a `T`, whose fields and variants must have names in lower case.
    ///
    /// An enum with fields is a table whose key `by` names the variant. Types that serde buffers (`flatten`, `tag` and
    /// `untagged`) would lose their lines, so they are not used.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        T::deserialize(Reader(&self.root)).map_err(|mistake| {
            let (refusal, origin) = (mistake.into_refusal(), &self.root.at.origin);
            if refusal.has_line_of(origin) { refusal } else { refusal.prefixed(origin) }
        })
    }

    /// Brings each key and each value to one spelling, and refuses two keys that are then the same.
    ///
    /// The functions take the keys that lead to the text, in lower case, and the text.
    pub fn respell(
        &mut self,
        key: &dyn Fn(&[&str], &str) -> String,
        value: &dyn Fn(&[&str], &str) -> String,
    ) -> Result<(), Refusal> {
        self.root.respell(&[], key, value)
    }

    /// `refusal` of something in this file, with the file's name, and the lines that hold the word it is about.
    pub fn blame(&self, refusal: Refusal) -> Refusal {
        if refusal.has_line_of(&self.root.at.origin) {
            return refusal;
        }
        let mut lines = Vec::new();
        self.root.find_lines(&refusal, &mut lines);
        lines.sort_unstable();
        lines.dedup();
        let origin = &self.root.at.origin;
        match lines[..] {
            [] => refusal.prefixed(origin),
            [line] => refusal.prefixed(format!("{origin}, line {line}")),
            [first, second] => refusal.prefixed(format!("{origin}, line {first} or {second}")),
            [first, second, ..] => refusal.prefixed(format!("{origin}, line {first}, {second} or later")),
        }
    }

    /// The file in one layout, without comments. Each number and text has the type that it was [read](Self::read) as.
    pub fn standard_text(&self) -> String {
        self.root.to_toml().as_table().map(toml::Table::to_string).unwrap_or_default()
    }
}
