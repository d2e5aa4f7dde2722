//! The `fields` parameters.

use super::path::{add_structs, names_of};
use super::{ParameterName, Parser, refuse};
use crate::error::{Error, Result, quoted, suggest};
use crate::query::path::is_visible;
use crate::query::{Fieldset, Scope};
use crate::resource::{Descriptor, Field};
use crate::settings::{Settings, WireDialect};

/// The structs that a document can hold. They are found only as far as a query needs, nearest first.
#[derive(Default)]
pub(super) struct Types {
    found: Vec<&'static Descriptor>,
    /// How many of them have had their relationships followed.
    followed: usize,
}

impl Types {
    fn find_map<T>(
        &mut self,
        settings: &Settings,
        mut look: impl FnMut(&'static Descriptor) -> Option<T>,
    ) -> Option<T> {
        (0..).map_while(|nth| self.nth(settings, nth)).find_map(&mut look)
    }

    fn nth(&mut self, settings: &Settings, nth: usize) -> Option<&'static Descriptor> {
        while nth >= self.found.len() {
            let owner = *self.found.get(self.followed)?;
            self.followed += 1;
            for (_, field, relationship) in owner.relationships() {
                if is_visible(settings, owner, field) {
                    add_structs(&mut self.found, (relationship.target)());
                }
            }
        }
        Some(self.found[nth])
    }

    fn all(&mut self, settings: &Settings) -> &[&'static Descriptor] {
        self.nth(settings, usize::MAX);
        &self.found
    }
}

/// Whether a fieldset may name it.
fn is_selectable(settings: &Settings, owner: &Descriptor, field: &Field) -> bool {
    field.is_field() && !field.is_map() && is_visible(settings, owner, field)
}

/// The struct and the index of its field of this name, if a fieldset may name that.
fn selectable(settings: &Settings, owner: &'static Descriptor, name: &str) -> Option<(&'static Descriptor, usize)> {
    owner
        .find(name)
        .filter(|(_, field)| is_selectable(settings, owner, field))
        .map(|(index, _)| (owner, index))
}

/// Whether a fieldset may name it as a key of the struct's flattened map.
fn is_key(settings: &Settings, owner: &Descriptor, name: &str) -> bool {
    let is_open = |index| is_visible(settings, owner, owner.field(index));
    owner.map().is_some_and(is_open) && owner.key_fault(name).is_none() && !settings.hides(owner.name, name)
}

impl Parser<'_> {
    pub(super) fn fields(&mut self, mut name: ParameterName<'_>, value: &str) -> Result<()> {
        let (settings, dialect) = (self.settings, self.settings.format.dialect());
        if dialect == WireDialect::Classic && name.is_list() {
            self.start_path();
            let scopes: Vec<_> = self.here.iter().map(|primary| Scope::Type(primary.name)).collect();
            self.fieldset_here(&scopes, name, value);
            return Ok(());
        }
        let Some(key) = name.key().filter(|key| !key.is_empty()) else {
            let example = self
                .parsed
                .descriptor
                .structs()
                .next()
                .map_or("TYPE", |first| first.name);
            return Err(refuse(format!(
                "A fieldset must name its type, as in fields[{example}]."
            )));
        };
        name.expect_list()?;
        if self.types.found.is_empty() {
            add_structs(&mut self.types.found, self.parsed.descriptor);
        }
        if let Some(found) = self
            .types
            .find_map(settings, |owner| (owner.name == key).then_some(owner.name))
        {
            self.fieldset_of_type(found, name, value);
        } else if let Some(found) = (dialect == WireDialect::Flat).then(|| self.embedded_by(key)).flatten() {
            self.fieldset_here(&[Scope::Relationship(found)], name, value);
        } else {
            return Err(self.no_type(key));
        }
        Ok(())
    }

    /// Several structs may have the type, and a field of any of them is valid.
    fn fieldset_of_type(&mut self, resource_type: &'static str, name: ParameterName<'_>, value: &str) {
        let (settings, fieldset) = (self.settings, self.fieldset(Scope::Type(resource_type)));
        self.each_name(name, value, &mut |parser, item| {
            let field = |owner: &'static Descriptor| {
                (owner.name == resource_type).then(|| selectable(settings, owner, item))?
            };
            match parser.types.find_map(settings, field) {
                Some(found) => parser.select(fieldset, found),
                None if matches!(item, "id" | "type") => {}
                None => {
                    parser.here = parser.types.all(settings).to_vec();
                    parser.here.retain(|owner| owner.name == resource_type);
                    parser.select_key(&[fieldset], item)?;
                }
            }
            Ok(())
        });
    }

    /// A fieldset for the structs in `here`.
    fn fieldset_here(&mut self, scopes: &[Scope], name: ParameterName<'_>, value: &str) {
        let fieldsets: Vec<_> = scopes.iter().map(|scope| self.fieldset(*scope)).collect();
        self.each_name(name, value, &mut |parser, item| {
            match parser
                .here
                .iter()
                .find_map(|owner| selectable(parser.settings, owner, item))
            {
                Some(found) => fieldsets.iter().for_each(|fieldset| parser.select(*fieldset, found)),
                None if matches!(item, "id" | "type") => {}
                None => parser.select_key(&fieldsets, item)?,
            }
            Ok(())
        });
    }

    /// Puts in `here` all that relationships of this name lead to.
    fn embedded_by(&mut self, name: &str) -> Option<&'static str> {
        let mut found = None;
        self.here.clear();
        for owner in self.types.all(self.settings) {
            for (_, field, relationship) in owner.relationships() {
                if field.name == name && is_visible(self.settings, owner, field) {
                    found = Some(field.name);
                    add_structs(&mut self.here, (relationship.target)());
                }
            }
        }
        found
    }

    /// The index of the scope's fieldset, which is added if it is new.
    fn fieldset(&mut self, scope: Scope) -> usize {
        let fieldsets = &mut self.parsed.fieldsets;
        fieldsets
            .iter()
            .position(|fieldset| fieldset.scope == scope)
            .unwrap_or_else(|| {
                fieldsets.push(Fieldset::new(scope));
                fieldsets.len() - 1
            })
    }

    fn select(&mut self, fieldset: usize, (owner, index): (&'static Descriptor, usize)) {
        self.parsed.fieldsets[fieldset].add(owner, index);
    }

    /// Selects a name that is no field of the structs in `here`. It is a fault unless one of them flattens a map.
    fn select_key(&mut self, fieldsets: &[usize], name: &str) -> Result<()> {
        if !self.here.iter().any(|owner| is_key(self.settings, owner, name)) {
            return Err(self.no_field(name));
        }
        for fieldset in fieldsets {
            self.parsed.fieldsets[*fieldset].other_names.insert(name.to_owned());
        }
        Ok(())
    }

    #[cold]
    fn no_field(&self, name: &str) -> Error {
        let mut valid = Vec::new();
        for owner in &self.here {
            let fields = owner
                .fields()
                .filter(|(_, field)| is_selectable(self.settings, owner, field));
            valid.extend(fields.map(|(_, field)| field.name));
        }
        refuse(format!(
            "{} is not a field of {}. {}",
            quoted(name),
            names_of(&self.here),
            suggest(name, valid)
        ))
    }

    #[cold]
    fn no_type(&mut self, name: &str) -> Error {
        let (settings, flat) = (self.settings, self.settings.format.dialect() == WireDialect::Flat);
        let types = self.types.all(settings);
        let mut valid: Vec<_> = types.iter().map(|owner| owner.name).collect();
        for owner in types.iter().filter(|_| flat) {
            let visible = owner
                .relationships()
                .filter(|(_, field, _)| is_visible(settings, owner, field));
            valid.extend(visible.map(|(_, field, _)| field.name));
        }
        let what = if flat { "type or relationship" } else { "type" };
        refuse(format!(
            "{} is not a {what} that this document can hold. {}",
            quoted(name),
            suggest(name, valid)
        ))
    }
}
