//! A wire or a vector that a file declares.

use std::fmt;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(crate) struct Signal {
    /// Each scope is followed by a dot.
    pub scope: Rc<str>,
    pub name: String,
    pub channel: usize,
    pub width: u32,
    /// The indices of the leftmost and the rightmost bit, if the name has them.
    pub range: Option<(i32, i32)>,
    /// Where its rightmost bit is in the channel's value.
    pub first_bit: usize,
}

impl Signal {
    /// `reference` is such as `scl`, `data [23:0]` or `top.data[3]`.
    pub fn new(mut scope: Rc<str>, reference: &str, channel: usize, width: u32) -> Self {
        let (mut name, range) = split_range(reference.trim()).unwrap_or((reference.trim(), None));
        // A dot before a digit is more likely that of `VDD 1.8`.
        if let Some((path, leaf)) = name.rsplit_once('.').filter(|(_, leaf)| leaf.starts_with(char::is_alphabetic)) {
            (scope, name) = (format!("{scope}{path}.").into(), leaf);
        }
        Self { scope, name: name.to_owned(), channel, width, range, first_bit: 0 }
    }

    pub fn at_bit(self, first_bit: usize) -> Self {
        Self { first_bit, ..self }
    }

    /// The text that it shares with no other signal.
    pub fn bytes_of_its_own(&self) -> usize {
        self.name.len() + if Rc::strong_count(&self.scope) == 1 { self.scope.len() } else { 0 }
    }

    pub fn depth(&self) -> usize {
        self.scope.matches('.').count()
    }

    /// Where the bit with this index is in the channel's value. A plain wire has no index.
    pub fn position(&self, index: i32) -> Option<usize> {
        let (left, right) = self.range.or((self.width > 1).then(|| (self.width.min(1 << 30) as i32 - 1, 0)))?;
        let position = index.abs_diff(right);
        ((left.min(right)..=left.max(right)).contains(&index) && position < self.width).then_some(position as usize)
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", self.scope, self.name)?;
        match self.range {
            Some((left, right)) if left == right => write!(f, "[{left}]"),
            Some((left, right)) => write!(f, "[{left}:{right}]"),
            None => Ok(()),
        }
    }
}

fn split_range(reference: &str) -> Option<(&str, Option<(i32, i32)>)> {
    let (name, range) = reference.strip_suffix([']', '>'])?.rsplit_once(['[', '<'])?;
    let (left, right) = range.split_once(':').unwrap_or((range, range));
    Some((name.trim_end(), Some((left.trim().parse().ok()?, right.trim().parse().ok()?))))
}

/// A name without its letter case, spaces and punctuation.
pub(crate) fn key(name: &str) -> String {
    name.chars().filter(|char| char.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
