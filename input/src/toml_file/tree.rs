//! A TOML file's values, each with its key and its line.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tidy::Tidied;
use super::{MAX_DEPTH, too_deep};
use crate::names::printable;
use crate::text_file::WRONG_FILE;
use crate::{Hex, Location, Refusal, is_space};

/// In the whole file. The checks take time for each.
const MAX_VALUES: usize = 16_384;
/// In one table or list.
const MAX_ENTRIES: usize = 1024;
const MAX_KEY_BYTES: usize = 256;
/// Of one line of a text, or of a number. A path may be this long.
const MAX_LINE_BYTES: usize = 4096;
/// No quantity in our files is larger, and an `f64` holds every whole number up to it.
const MAX_NUMBER: f64 = u32::MAX as f64;

/// A value in a file.
#[derive(Debug)]
pub struct Node {
    /// As it was typed, less stray spaces. An item of a list has that of the list.
    pub key: String,
    /// The line of its key, or of the item.
    pub at: Location,
    /// What it is.
    pub value: Value,
    /// It is a text that was read as a number, or a number that was read as a text.
    pub(super) is_converted: Cell<bool>,
}

/// What a key or a list holds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Value {
    /// Without the spaces around it. A bare `A8H` is one too.
    Text(String),
    /// Its value, which is finite, and its spelling without underscores.
    Number(f64, String),
    /// `true` or `false`.
    Switch(bool),
    /// The items.
    List(Vec<Node>),
    /// The entries, in the file's order.
    Table(Vec<Node>),
}

struct Builder<'a> {
    origin: &'a Arc<str>,
    spelt: &'a str,
    line_ends: Vec<usize>,
    values: Cell<usize>,
}

/// `original` is what was tidied.
pub(super) fn parse(origin: &Arc<str>, original: &str, tidied: &Tidied) -> Result<Node, Refusal> {
    let line_ends = tidied.spelt.match_indices('\n').map(|(at, _)| at).collect();
    let builder = Builder { origin, spelt: &tidied.spelt, line_ends, values: Cell::new(0) };
    let table = DeTable::parse(&tidied.folded).map_err(|error| {
        let at = builder.location(error.span().map_or(0, |span| span.start));
        let line = printable(original.lines().nth(at.line - 1).unwrap_or_default().trim());
        let help = match error.message() {
            "duplicate key" => "remove one of the two; letter case makes no difference",
            _ => "correct the line shown; put a text in quotes, and a path with `\\` in 'single quotes'",
        };
        at.blame(Refusal::new(format!("{}\n  | {line}", error.message()), help))
    })?;
    builder.node(String::new(), 0, &Spanned::new(table.span(), DeValue::Table(table.into_inner())), 0)
}

impl Builder<'_> {
    fn location(&self, offset: usize) -> Location {
        Location { origin: self.origin.clone(), line: self.line_ends.partition_point(|&end| end < offset) + 1 }
    }

    fn node(&self, key: String, offset: usize, value: &Spanned<DeValue>, depth: usize) -> Result<Node, Refusal> {
        let at = self.location(offset);
        let value = self.value(&key, value, depth).map_err(|refusal| at.blame(refusal))?;
        Ok(Node { key, at, value, is_converted: Cell::new(false) })
    }

    fn value(&self, key: &str, value: &Spanned<DeValue>, depth: usize) -> Result<Value, Refusal> {
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        self.values.set(self.values.get() + 1);
        at_most(self.values.get(), MAX_VALUES, "values or more")?;
        at_most(key.len(), MAX_KEY_BYTES, "bytes in a key")?;
        let number = |number: Option<f64>| {
            let spelling = self.spelt.get(value.span()).unwrap_or_default().replace('_', "");
            at_most(spelling.len(), MAX_LINE_BYTES, "digits in a number")?;
            let cause = format!("`{}` cannot be {}", printable(key), printable(&spelling));
            let refusal = Refusal::new(cause, format!("give a number from -{MAX_NUMBER} to {MAX_NUMBER}"));
            Ok(Value::Number(number.filter(|number| number.abs() <= MAX_NUMBER).ok_or(refusal)?, spelling))
        };
        match value.get_ref() {
            DeValue::String(text) => {
                at_most(text.lines().map(str::len).max().unwrap_or(0), MAX_LINE_BYTES, "bytes in a line of text")?;
                // A script's lines keep their numbers.
                let text = text.trim_start_matches(|letter| letter != '\n' && is_space(letter));
                Ok(Value::Text(text.trim_end_matches(is_space).to_owned()))
            }
            DeValue::Integer(own) => number(i64::from_str_radix(own.as_str(), own.radix()).ok().map(|own| own as f64)),
            DeValue::Float(own) => number(own.as_str().parse().ok()),
            &DeValue::Boolean(on) => Ok(Value::Switch(on)),
            DeValue::Datetime(_) => Err(Refusal::new("a date or a time cannot stand here", "put it in quotes")),
            DeValue::Array(items) => {
                at_most(items.len(), MAX_ENTRIES, "items in a list")?;
                let item = |item: &Spanned<DeValue>| self.node(key.to_owned(), item.span().start, item, depth + 1);
                items.iter().map(item).collect::<Result<_, _>>().map(Value::List)
            }
            DeValue::Table(table) => self.table(table, depth),
        }
    }

    fn table(&self, table: &DeTable, depth: usize) -> Result<Value, Refusal> {
        at_most(table.len(), MAX_ENTRIES, "keys in a table")?;
        let mut entries = Vec::from_iter(table);
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut nodes = Vec::new();
        for (key, value) in entries {
            let (folded, typed) = (key.get_ref(), self.spelt.get(key.span()).unwrap_or_default());
            let typed = typed.trim_matches(['"', '\'']);
            let name = if typed.eq_ignore_ascii_case(folded) { typed } else { folded.trim_matches(is_space) };
            nodes.push(self.node(name.to_owned(), key.span().start, value, depth + 1)?);
        }
        check_distinct(&nodes).map(|()| Value::Table(nodes))
    }
}

fn at_most(count: usize, most: usize, what: &str) -> Result<(), Refusal> {
    if count > most {
        return Err(Refusal::new(format!("there are {count} {what}; the limit is {most}"), WRONG_FILE));
    }
    Ok(())
}

fn check_distinct(entries: &[Node]) -> Result<(), Refusal> {
    let mut lines = BTreeMap::new();
    for entry in entries {
        if let Some(line) = lines.insert(entry.key.to_ascii_lowercase(), entry.at.line) {
            let cause = format!("duplicate key: line {line} also has `{}`", printable(&entry.key));
            return Err(entry.at.blame(Refusal::new(cause, "remove one of the two")));
        }
    }
    Ok(())
}

type Spell<'a> = &'a dyn Fn(&[&str], &str) -> String;

impl Node {
    /// The entries of a table or the items of a list. Other values have none.
    pub fn children(&self) -> &[Node] {
        if let Value::List(nodes) | Value::Table(nodes) = &self.value { nodes } else { &[] }
    }

    /// The child that has `key`, in any letter case.
    pub fn get(&self, key: &str) -> Option<&Node> {
        self.children().iter().find(|child| child.key.eq_ignore_ascii_case(key))
    }

    /// The number that it is, or that its text spells in hexadecimal.
    pub(super) fn number(&self) -> Option<f64> {
        match &self.value {
            &Value::Number(number, _) => Some(number),
            Value::Text(text) => Hex::marked(text).map(|hex| hex.value.into()),
            _ => None,
        }
    }

    pub(super) fn respell(&mut self, path: &[&str], key: Spell, value: Spell) -> Result<(), Refusal> {
        match &mut self.value {
            Value::Text(text) | Value::Number(_, text) => *text = value(path, text),
            Value::Switch(_) => {}
            Value::List(items) => items.iter_mut().try_for_each(|item| item.respell(path, key, value))?,
            Value::Table(entries) => {
                for entry in entries.iter_mut() {
                    entry.key = key(path, &entry.key);
                    entry.respell(&[path, &[&entry.key.to_ascii_lowercase()]].concat(), key, value)?;
                }
                check_distinct(entries)?;
            }
        }
        Ok(())
    }

    pub(super) fn find_lines(&self, refusal: &Refusal, lines: &mut Vec<usize>) {
        // `B5H[3:0]` holds its register, and `lanes=4` its setting.
        let holds = |text: &str| {
            refusal.is_about(text) || text.split_once(['[', '=']).is_some_and(|(a, _)| refusal.is_about(a))
        };
        if matches!(&self.value, Value::Text(text) | Value::Number(_, text) if holds(text)) {
            lines.push(self.at.line);
        }
        for child in self.children() {
            if matches!(self.value, Value::Table(_)) && holds(&child.key) {
                lines.push(child.at.line);
            }
            child.find_lines(refusal, lines);
        }
    }

    pub(super) fn to_toml(&self) -> toml::Value {
        let number = |number: f64| if number.fract() == 0.0 { (number as i64).into() } else { number.into() };
        match (&self.value, self.is_converted.get()) {
            (Value::Text(text), false) | (Value::Number(_, text), true) => text.as_str().into(),
            (Value::Text(_) | Value::Number(..), _) => number(self.number().unwrap_or_default()),
            (&Value::Switch(on), _) => on.into(),
            (Value::List(items), _) => toml::Value::Array(items.iter().map(Self::to_toml).collect()),
            (Value::Table(entries), _) => {
                toml::Value::Table(entries.iter().map(|entry| (entry.key.clone(), entry.to_toml())).collect())
            }
        }
    }
}
