//! JSON to the environments of closures.

use std::fmt;

use rustc_hash::FxHashMap;
use serde::de::{
    DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor,
};

use super::read::Reader;
use super::scalars::NAME;
use super::{Environment, Shown, Variables};

/// Reads the environment of a closure.
pub struct Entries<'r>(pub &'r mut Reader);

impl<'de> DeserializeSeed<'de> for Entries<'_> {
    type Value = Environment;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Environment, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl Entries<'_> {
    /// Lua and PHP write an empty array and an empty object alike, so either may be of the wrong kind.
    fn of_other_kind<E: Error>(
        self,
        is_empty: bool,
        found: Unexpected<'_>,
    ) -> Result<Environment, E> {
        if is_empty {
            self.visit_unit()
        } else {
            Err(E::invalid_type(found, &self))
        }
    }
}

impl<'de> Visitor<'de> for Entries<'_> {
    type Value = Environment;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0.variables {
            Variables::Named => "an environment: an object from names to trees",
            Variables::Indices => "an environment: an array of trees, from index 0",
        })
    }

    /// Go writes an empty map or slice as `null`.
    fn visit_unit<E: Error>(self) -> Result<Environment, E> {
        Ok(match self.0.variables {
            Variables::Named => Environment::Names(FxHashMap::default()),
            Variables::Indices => Environment::Indices(Vec::new()),
        })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Environment, A::Error> {
        if self.0.variables == Variables::Named {
            let is_empty = array.next_element::<IgnoredAny>()?.is_none();
            return self.of_other_kind(is_empty, Unexpected::Seq);
        }
        let mut entries = Vec::new();
        while let Some(entry) = array.next_element_seed(Entry(self.0))? {
            entries.push(entry);
        }
        entries.shrink_to_fit();
        Ok(Environment::Indices(entries))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Environment, A::Error> {
        if self.0.variables == Variables::Indices {
            let is_empty = object.next_key::<IgnoredAny>()?.is_none();
            return self.of_other_kind(is_empty, Unexpected::Map);
        }
        let mut entries = FxHashMap::default();
        while let Some(name) = object.next_key_seed(&NAME)? {
            if let Some(entry) = object.next_value_seed(Entry(self.0))? {
                entries.insert(name, entry);
            }
        }
        Ok(Environment::Names(entries))
    }
}

/// Reads a tree or `null`.
struct Entry<'r>(&'r mut Reader);

impl<'de> DeserializeSeed<'de> for Entry<'_> {
    type Value = Option<Shown>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_option(self)
    }
}

impl<'de> Visitor<'de> for Entry<'_> {
    type Value = Option<Shown>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tree or null")
    }

    fn visit_none<E: Error>(self) -> Result<Self::Value, E> {
        self.0.count_node().map(|()| None)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let shown = self.0.tree::<Box<Shown>>().deserialize(deserializer)?;
        Ok(Some(*shown))
    }
}
