//! A line of a user's file.

use std::fmt;
use std::sync::Arc;

use crate::Refusal;

/// A file and a line of it. It prints as `mine.toml, line 3`.
#[derive(Clone, PartialEq, Eq)]
pub struct Location {
    pub(crate) origin: Arc<str>,
    pub(crate) line: usize,
}

impl Location {
    /// `refusal`, pointing here, unless it already points at a line of this file.
    pub fn blame(&self, refusal: Refusal) -> Refusal {
        if refusal.has_line_of(&self.origin) { refusal } else { refusal.prefixed(self) }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, line {}", self.origin, self.line)
    }
}

/// Without the place, so that a value that only moves in its file does not look changed.
impl fmt::Debug for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Location")
    }
}
