//! A key that either names something built in or holds it as a table.

use std::fmt;
use std::marker::PhantomData;

use eyebox_constraints::{Adapter, HeaderMap};
use eyebox_input::Refusal;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// An untagged enum would hide what is wrong inside the table, and on which line.
pub(super) struct NamedOr<T>(pub T);

pub(super) trait BuiltIn: Sized {
    const NAMED: fn(&str) -> Result<Self, Refusal>;
}

impl BuiltIn for Adapter {
    const NAMED: fn(&str) -> Result<Self, Refusal> = Self::named;
}

impl BuiltIn for HeaderMap {
    const NAMED: fn(&str) -> Result<Self, Refusal> = Self::named;
}

impl<'de, T: BuiltIn + Deserialize<'de>> Deserialize<'de> for NamedOr<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Either(PhantomData)).map(Self)
    }
}

struct Either<T>(PhantomData<T>);

impl<'de, T: BuiltIn + Deserialize<'de>> Visitor<'de> for Either<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a built-in name or a table")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<T, E> {
        T::NAMED(name).map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(table))
    }
}
