//! Gives a file's tree to serde.
//!
//! Each method calls only the one visitor method that it needs, and leaves the checks to code that is not generic.
//! That keeps what the compiler makes of the derived code small.

use std::slice::Iter;

use serde::de::value::{SeqDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};

use super::located::LOCATED;
use super::mistake::Mistake;
use super::{Node, Value};
use crate::names::printable;

/// The key that names the variant of an enum with fields.
const TAG: &str = "by";

type Result<T> = std::result::Result<T, Mistake>;

#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub &'a Node);

impl<'a> Reader<'a> {
    fn must_be(self, wanted: &str) -> Mistake {
        let (found, help) = match &self.0.value {
            Value::Text(text) => (format!("\"{}\"", printable(text)), "correct it; a number or a switch has no quotes"),
            Value::Number(_, spelling) => (printable(spelling), "correct the value"),
            Value::Switch(on) => (on.to_string(), "correct the value"),
            Value::List(items) => (format!("a list of {}", items.len()), "correct the value"),
            Value::Table(_) => ("a table".to_owned(), "correct the value"),
        };
        Mistake::new(format!("`{}` must be {wanted}, not {found}", printable(&self.0.key)), help)
    }

    fn number(self) -> Option<f64> {
        self.0.is_converted.set(matches!(self.0.value, Value::Text(_)));
        self.0.number()
    }

    fn whole(self, most: u32) -> Result<u64> {
        let number = self.number().filter(|number| number.fract() == 0.0 && (0.0..=most.into()).contains(number));
        number.map(|number| number as u64).ok_or_else(|| self.must_be(&format!("a whole number from 0 to {most}")))
    }

    /// A number will do, as for a ball or a register.
    fn text(self) -> Result<&'a str> {
        self.0.is_converted.set(matches!(self.0.value, Value::Number(..)));
        match &self.0.value {
            Value::Text(text) | Value::Number(_, text) => Ok(text),
            _ => Err(self.must_be("a text in quotes")),
        }
    }

    fn items(self, count: Option<usize>) -> Result<Items<'a>> {
        match (&self.0.value, count) {
            (Value::List(items), _) if count.is_none_or(|count| count == items.len()) => Ok(Items(items.iter())),
            (_, Some(count)) => Err(self.must_be(&format!("a list of {count}"))),
            (_, None) => Err(self.must_be("a list")),
        }
    }

    fn entries(self, skipped: Option<&'static str>) -> Result<Entries<'a>> {
        let Value::Table(entries) = &self.0.value else { return Err(self.must_be("a table")) };
        Ok(Entries { rest: entries.iter(), current: self.0, skipped })
    }

    /// The node that names an enum's variant.
    fn tag(self) -> Result<&'a Node> {
        let Value::Table(_) = self.0.value else { return Ok(self.0) };
        self.0.get(TAG).ok_or_else(|| self.must_be(&format!("a name, or a table with the key `{TAG}`")))
    }
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.0.value {
            Value::Text(text) => visitor.visit_str(text),
            &Value::Number(number, _) if number.fract() == 0.0 => visitor.visit_i64(number as i64),
            &Value::Number(number, _) => visitor.visit_f64(number),
            &Value::Switch(on) => visitor.visit_bool(on),
            Value::List(_) => self.deserialize_seq(visitor),
            Value::Table(_) => self.deserialize_map(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let Value::Switch(on) = self.0.value else { return Err(self.must_be("true or false")) };
        visitor.visit_bool(on)
    }

    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u64(self.whole(u8::MAX.into())?)
    }

    fn deserialize_u16<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u64(self.whole(u16::MAX.into())?)
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_u64(self.whole(u32::MAX)?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(self.number().ok_or_else(|| self.must_be("a number"))?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(self.text()?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value> {
        if name != LOCATED {
            return visitor.visit_newtype_struct(self);
        }
        let parts = [&self.0.at.origin, self.0.at.line.to_string().as_str(), self.text()?].map(str::to_owned);
        visitor.visit_seq(SeqDeserializer::new(parts.into_iter()))
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self.items(None)?)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value> {
        visitor.visit_seq(self.items(Some(count))?)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self.entries(None)?)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        self.deserialize_map(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        visitor.visit_enum(self)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        i8 i16 i32 i64 u64 f32 char bytes byte_buf unit unit_struct tuple_struct identifier
    }
}

impl<'de> EnumAccess<'de> for Reader<'_> {
    type Error = Mistake;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let tag = self.tag()?;
        Ok((seed.deserialize(Name(Reader(tag).text()?)).map_err(|mistake| mistake.at(tag))?, self))
    }
}

impl<'de> VariantAccess<'de> for Reader<'_> {
    type Error = Mistake;

    fn unit_variant(self) -> Result<()> {
        self.text().map(drop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, count: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_tuple(count, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        visitor.visit_map(self.entries(Some(TAG))?)
    }
}

struct Items<'a>(Iter<'a, Node>);

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = Mistake;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(item) = self.0.next() else { return Ok(None) };
        seed.deserialize(Reader(item)).map(Some).map_err(|mistake| mistake.at(item))
    }
}

struct Entries<'a> {
    rest: Iter<'a, Node>,
    current: &'a Node,
    skipped: Option<&'static str>,
}

impl<'a> Entries<'a> {
    fn advance(&mut self) -> Option<&'a Node> {
        let skipped = self.skipped;
        self.current = self.rest.find(|entry| skipped.is_none_or(|key| !entry.key.eq_ignore_ascii_case(key)))?;
        Some(self.current)
    }
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = Mistake;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(entry) = self.advance() else { return Ok(None) };
        seed.deserialize(Name(&entry.key)).map(Some).map_err(|mistake| mistake.at(entry))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        seed.deserialize(Reader(self.current)).map_err(|mistake| mistake.at(self.current))
    }
}

/// A key, or the name of a variant. It keeps its letter case only where the user chooses the names.
struct Name<'a>(&'a str);

impl<'de> Deserializer<'de> for Name<'_> {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(self.0)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(&self.0.to_ascii_lowercase())
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value> {
        visitor.visit_enum(StrDeserializer::new(&self.0.to_ascii_lowercase()))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct ignored_any
    }
}
