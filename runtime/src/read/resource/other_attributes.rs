//! Reads the attributes that are no field's into a flattened map.

use std::collections::{BTreeMap, HashMap};

use serde_core::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::fields::{Fields, ReadGroup};
use crate::error::{Error, quoted};
use crate::json::parse::Node;
use crate::read::value::NodeDeserializer;
use crate::resource::each_map;

macro_rules! read_map {
    ([$($generics:tt)*] $map:ty, $key:ty, $value:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> ReadGroup for $map where $key: DeserializeOwned, $value: DeserializeOwned {
            fn read(fields: &mut Fields<'_, '_>) -> Option<Self> {
                fields.other_attributes::<Self, $key, $value>()
            }
        }
    };
}

each_map!(read_map);

impl<'a> Fields<'_, 'a> {
    /// The field of the resource's flattened map, if it has one and an attribute of this name belongs to it.
    pub(super) fn map_for(&self, name: &str) -> Option<usize> {
        let index = self.descriptor.map()?;
        let is_a_field = self.descriptor.find(name).is_some_and(|it| it.0 != index) || (self.alias)(name).is_some();
        let is_the_formats = name.starts_with('@') || self.reader.dialect.rules().beside_attributes.contains(&name);

        // As with fields, hiding applies to what a client sends, and not to what a server answers.
        let is_hidden = self.reader.request.is_some()
            && (self.is_hidden(self.descriptor.field(index)) || self.reader.settings.hides(self.descriptor.name, name));
        (!is_a_field && !is_the_formats && !is_hidden).then_some(index)
    }

    fn other_attributes<M, K, V>(&mut self) -> Option<M>
    where
        M: Default + Extend<(K, V)>,
        K: DeserializeOwned,
        V: DeserializeOwned,
    {
        let (mut map, mut is_whole) = (M::default(), true);
        let attributes = self.reader.node(self.parts.attributes);

        for (name, value) in attributes.into_iter().flat_map(Node::named) {
            if self.map_for(name).is_none() {
                continue;
            }
            match self.entry(name, value) {
                Some(entry) => map.extend([entry]),
                None if self.reader.is_stopped() => return None,
                None => is_whole = false,
            }
        }
        is_whole.then_some(map)
    }

    fn entry<K: DeserializeOwned, V: DeserializeOwned>(&mut self, name: &str, value: Node<'a>) -> Option<(K, V)> {
        // What a request stores must be fit to be written again. A client takes what its server sends.
        let key = match self.reader.request.and_then(|_| self.descriptor.key_fault(name)) {
            Some(fault) => Err(fault),
            None => NodeDeserializer::read_name(value).map_err(|error| error.to_string()),
        };

        match (key, NodeDeserializer::read(value, V::deserialize)) {
            (Ok(key), Ok(value)) => Some((key, value)),
            (Err(fault), _) => {
                let detail = format!("An attribute cannot have the name {}: {fault}.", quoted(name));
                self.reader.fail(value, Error::bad_request(detail))
            }
            (_, Err(error)) => {
                let detail = format!("The attribute {} is not valid: {error}.", quoted(name));
                self.reader.fail(error.place(value), Error::unprocessable(detail))
            }
        }
    }
}
