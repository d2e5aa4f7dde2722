//! Writes the entries of a flattened map as attributes.
//!
//! The map is first written as one object, by its own `Serialize`, and that text is then taken apart. So the keys are
//! checked as they will be on the wire, whatever their Rust type, and the path of other resources knows nothing of it.

use std::collections::HashSet;

use super::plan::Part;
use super::view::View;
use super::writer::Writer;
use crate::error::{Error, quoted};
use crate::graph::Source;
use crate::json::parse::Tape;
use crate::json::{self, Out};
use crate::settings::WireDialect;

impl<'a> Writer<'a> {
    /// Replaces `,"*":{…}`, which the map of `source` wrote from `start` on, with its selected entries.
    #[cold]
    pub(super) fn unwrap_map(&mut self, view: View<'a>, source: Source<'a>, start: usize) {
        let written = self.out.split_off(start);
        if let Some(map) = written.strip_prefix(b",\"*\":")
            && let Err(cause) = self.entries(view, source, map)
        {
            let cause = format!("the flattened map of {:?} could not be written: {cause}", view.handle);
            self.fail(Error::internal(cause));
        }
    }

    fn entries(&mut self, view: View<'a>, source: Source<'a>, map: &[u8]) -> Result<(), String> {
        let tape = Tape::parse(map, usize::MAX).map_err(|fault| fault.to_string())?;
        let fieldset = self.plans.fieldset(source.descriptor, view.plan.embedded_by);
        let mut seen = HashSet::new();

        for (key, value) in tape.root().named() {
            let is_listed = fieldset.is_none_or(|set| set.other_names.contains(key));
            if !is_listed || self.settings.hides(source.descriptor.name, key) {
                continue;
            }
            let repeated = (!seen.insert(key)).then(|| "it is there twice".to_owned());
            if let Some(fault) = self.key_fault(view, source, key).or(repeated) {
                return Err(format!(
                    "the key {} cannot be an attribute's name: {fault}",
                    quoted(key)
                ));
            }

            self.out.push(b',');
            json::string(&mut self.out, key);
            self.out.push(b':');
            self.out.put(value.raw());
        }
        Ok(())
    }

    /// Why an attribute cannot have this name, if it cannot.
    fn key_fault(&self, view: View<'a>, source: Source<'a>, key: &str) -> Option<String> {
        let format = self.settings.format;
        let is_reserved = match format.dialect() {
            WireDialect::JsonApi => false,
            WireDialect::Flat => key == "meta",
            WireDialect::Classic => matches!(key, "meta" | "href" | "links"),
        };
        if is_reserved {
            return Some(format!("it is reserved in the {format} format"));
        }

        // Copies of the resource in other structs may bring fields that the map's own struct lacks.
        let parts = [Part::Attributes, Part::Relationships].into_iter();
        let mut of_copies = parts
            .filter(|_| view.plan.is_merged())
            .flat_map(|part| self.sources(view, part));
        let of_copy = || {
            of_copies
                .any(|it| it.field().name == key)
                .then(|| "a field has that name".to_owned())
        };
        source.descriptor.key_fault(key).or_else(of_copy)
    }
}
