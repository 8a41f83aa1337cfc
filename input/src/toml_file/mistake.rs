//! serde's errors, as refusals.

use std::fmt::Display;

use serde::de::{Error, Expected, Unexpected};

use super::Node;
use crate::{Refusal, unknown_name};

const CORRECT: &str = "correct that line";

/// It is boxed, since the derived code passes it on in thousands of places.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(super) struct Mistake(Box<Refusal>);

impl Mistake {
    pub fn new(cause: String, help: &str) -> Self {
        Self(Box::new(Refusal::new(cause, help)))
    }

    pub fn into_refusal(self) -> Refusal {
        *self.0
    }

    /// The innermost node that is named wins.
    pub fn at(self, node: &Node) -> Self {
        Self(Box::new(node.at.blame(*self.0)))
    }
}

impl Error for Mistake {
    /// A refusal arrives here as its text.
    fn custom<T: Display>(message: T) -> Self {
        let message = message.to_string();
        let (cause, help) = message.split_once("\n  help: ").unwrap_or((&message, CORRECT));
        Self::new(cause.to_owned(), help)
    }

    fn invalid_type(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::invalid_value(found, expected)
    }

    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::new(format!("this must be {expected}, not {found}"), CORRECT)
    }

    fn unknown_variant(value: &str, valid: &'static [&'static str]) -> Self {
        Self(Box::new(unknown_name("value", value, valid)))
    }

    fn unknown_field(key: &str, valid: &'static [&'static str]) -> Self {
        Self(Box::new(unknown_name("key", key, valid)))
    }

    fn missing_field(key: &'static str) -> Self {
        Self(Box::new(Refusal::new(format!("the key `{key}` is missing"), "add it").about(key)))
    }
}
