//! A text that remembers its line, for a name that can be checked only later.

use std::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::Location;

/// A newtype of this name asks the reader for the origin, the line and the text.
pub(super) const LOCATED: &str = "eyebox_input::Located";

/// A text in a [`TomlFile`](crate::TomlFile), and where it stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Located {
    /// The text.
    pub text: String,
    /// Its line.
    pub at: Location,
}

impl<'de> Deserialize<'de> for Located {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(LOCATED, Parts)
    }
}

struct Parts;

impl<'de> Visitor<'de> for Parts {
    type Value = Located;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a text in a TOML file")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Located, A::Error> {
        let mut next = || parts.next_element::<String>()?.ok_or_else(|| A::Error::invalid_length(0, &self));
        let at = Location { origin: next()?.into(), line: next()?.parse().map_err(A::Error::custom)? };
        Ok(Located { text: next()?, at })
    }
}
