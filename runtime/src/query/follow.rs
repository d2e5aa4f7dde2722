//! Follows a path through values in memory, held or side-loaded.

use std::borrow::Cow;

use super::path::Use;
use super::{End, Parsed, Path, Step, cursor};
use crate::error::{Error, Result, quoted};
use crate::resource::{EdgeValue, Field, Handle, Id, Identities};
use crate::scalar::{Codec, ScalarKind, Value};

/// The resources that foreign keys may point at.
pub(super) struct PathFollower<'q, 'a> {
    parsed: &'q Parsed,
    identities: Identities,
    /// By identity, every value that was given for it.
    copies: Vec<Vec<Handle<'a>>>,
    linkage: Vec<Handle<'a>>,
    /// Whether any side-loaded id is known to have no resource.
    has_absent: bool,
}

/// An id as it is compared and bound. `None` if its own type cannot read its text.
#[cfg(feature = "sea-query1")]
pub(crate) fn id_value<'a>(handle: &Handle<'a>) -> Option<Value<'a>> {
    id_by(&(handle.descriptor.id_codec)(), handle.id)
}

#[inline]
fn id_by<'a>(codec: &Codec, id: Id<'a>) -> Option<Value<'a>> {
    match (id, codec.kind) {
        (Id::Number(number), ScalarKind::Int { .. }) => Some(Value::Int(number.into())),
        #[cfg(feature = "uuid1")]
        (Id::Uuid(uuid), ScalarKind::Uuid) => Some(Value::Uuid1(uuid::Uuid::from_bytes(uuid.0))),
        (Id::Text(text), _) if codec.is_text() => Some(Value::Text(Cow::Borrowed(text))),
        (Id::Text(text), _) => codec.parse(text),
        _ => codec.parse(&id.to_string()).map(Value::into_owned),
    }
}

impl<'q, 'a> PathFollower<'q, 'a> {
    pub(super) fn new(parsed: &'q Parsed, rows: &[Handle<'a>], side_loaded: &[Handle<'a>]) -> Self {
        let mut follower = Self {
            parsed,
            identities: Identities::default(),
            copies: Vec::new(),
            linkage: Vec::new(),
            has_absent: side_loaded.iter().any(|handle| handle.object.is_none()),
        };
        let mut paths = parsed
            .sort
            .iter()
            .map(|key| &key.path)
            .chain(parsed.filters.iter().map(|filter| &filter.path));
        let has_more = !parsed.groups.is_empty() || !parsed.counts.is_empty();
        if has_more || paths.any(|path| path.relationship_count() > 0) {
            for handle in rows.iter().chain(side_loaded) {
                let identity = follower.identity(handle);
                follower.copies[identity].push(*handle);
            }
        }
        follower
    }

    pub(super) fn identity(&mut self, handle: &Handle<'a>) -> usize {
        let identity = self.identities.intern(handle);
        if identity == self.copies.len() {
            self.copies.push(Vec::new());
        }
        identity
    }

    /// The first answer that `ask` gets from the value that `handle` holds, or from another copy.
    fn ask<T>(&mut self, handle: &Handle<'a>, mut ask: impl FnMut(&Handle<'a>) -> Option<T>) -> Option<T> {
        ask(handle).or_else(|| {
            let identity = self.identity(handle);
            self.copies[identity].iter().find_map(ask)
        })
    }

    /// Appends what one step of the path leads to. A variant that lacks the relationship has nothing.
    pub(super) fn related(
        &mut self,
        from: &Handle<'a>,
        (path, step, purpose): (&Path, usize, Use),
        linkage: &mut Vec<Handle<'a>>,
    ) -> Result<()> {
        let name = path.steps[step].field.name;
        if path.polymorphic && purpose.find(&self.parsed.settings, from.descriptor, name).is_none() {
            return Ok(());
        }
        let start = linkage.len();
        let found = self.ask(from, |copy| whole_linkage(copy, name, linkage));
        found.ok_or_else(|| missing(path, name, from))?;

        // A foreign key gives the related id by itself. Anything more needs a resource that exists.
        let ends_at_key = step + 1 == path.steps.len() && matches!(path.end, End::Id);
        if self.has_absent && (!ends_at_key || path.steps[step].relationship.cardinality.lazy) {
            let related = linkage.split_off(start);
            linkage.extend(related.into_iter().filter(|handle| !self.is_absent(handle)));
        }
        Ok(())
    }

    /// Whether a loader asked for this resource, and was not given it.
    fn is_absent(&mut self, handle: &Handle<'a>) -> bool {
        let identity = self.identity(handle);
        let copies = &self.copies[identity];
        handle.object.is_none() && !copies.is_empty() && copies.iter().all(|copy| copy.object.is_none())
    }

    /// The value at the end of the path, in the resource that its steps led to.
    pub(super) fn end(&mut self, at: &Handle<'a>, path: &Path, purpose: Use) -> Result<Value<'a>> {
        let name = match path.end {
            End::Type => return Ok(Value::Text(Cow::Borrowed(at.descriptor.name))),
            End::Id => return id_by(&path.codec, at.id).ok_or_else(|| unreadable_id(at)),
            End::Field(Field { name, .. })
            | End::Count(Step {
                field: Field { name, .. },
                ..
            }) => name,
        };
        let settings = &*self.parsed.settings;
        if path.polymorphic && purpose.find(settings, at.descriptor, name).is_none() {
            return Ok(Value::Null);
        }
        if path.is_count() {
            return self
                .count(at, name)
                .map(|count| Value::Int(count.into()))
                .ok_or_else(|| missing(path, name, at));
        }

        let found = self.ask(at, |copy| {
            let object = copy.object.filter(|object| !object.is_linkage_only())?;
            let (index, field) = purpose.find(settings, copy.descriptor, name)?;
            Some(
                object
                    .value(index)
                    .ok_or_else(|| super::parse::incomparable(copy.descriptor, field, "its value")),
            )
        });
        found.unwrap_or_else(|| Err(missing(path, name, at)))
    }

    /// How many resources a relationship has: as a store counted them, or else as its linkage shows.
    pub(super) fn count(&mut self, owner: &Handle<'a>, name: &str) -> Option<u64> {
        let counted = self.ask(owner, |copy| copy.object?.count(copy.descriptor.find(name)?.0));
        counted.or_else(|| {
            let mut linkage = Vec::new();
            self.ask(owner, |copy| whole_linkage(copy, name, &mut linkage))?;
            Some(linkage.len() as u64)
        })
    }

    /// The resource at the end of a sort key's steps. `None` if one of them is empty.
    fn locate(&mut self, row: &Handle<'a>, path: &Path) -> Result<Option<Handle<'a>>> {
        let (mut at, mut linkage) = (Some(*row), std::mem::take(&mut self.linkage));
        for step in 0..path.steps.len() {
            let Some(from) = at else { break };
            self.related(&from, (path, step, Use::Sort), &mut linkage)?;
            at = linkage.pop();
        }
        self.linkage = linkage;
        Ok(at)
    }

    pub(super) fn sort_value(&mut self, row: &Handle<'a>, path: &Path) -> Result<Value<'a>> {
        self.locate(row, path)?
            .map_or(Ok(Value::Null), |at| self.end(&at, path, Use::Sort))
    }

    /// The cursor that falls on `row`.
    pub(super) fn cursor(&mut self, row: &Handle<'a>) -> Result<String> {
        self.cursor_with(row, std::iter::empty())
    }

    /// The cursor that falls on `row`, some of whose values the store has already given.
    pub(super) fn cursor_with<'k>(
        &mut self,
        row: &Handle<'a>,
        known: impl Iterator<Item = &'k EdgeValue> + Clone,
    ) -> Result<String> {
        let Parsed { descriptor, sort, .. } = self.parsed;
        let mut texts = Vec::with_capacity(sort.len());
        for (nth, key) in sort.iter().enumerate() {
            if let Some(value) = known.clone().find(|value| value.key == nth) {
                texts.push(value.text.clone());
                continue;
            }
            texts.push(match self.locate(row, &key.path)? {
                None => None,
                Some(at) if matches!(key.path.end, End::Id) => Some(at.id.to_string()),
                Some(at) => Some(self.end(&at, &key.path, Use::Sort)?)
                    .filter(|it| *it != Value::Null)
                    .map(|it| it.to_string()),
            });
        }
        Ok(cursor::encode(descriptor, sort, &texts))
    }
}

/// Appends the linkage of this copy's relationship, if it has all of it.
fn whole_linkage<'a>(copy: &Handle<'a>, name: &str, linkage: &mut Vec<Handle<'a>>) -> Option<()> {
    let (object, (index, _)) = (copy.object?, copy.descriptor.find(name)?);
    (object.narrowed(index).is_none() && object.related(index, linkage)).then_some(())
}

#[cold]
fn missing(path: &Path, name: &str, at: &Handle<'_>) -> Error {
    Error::internal(format!(
        "the query's path {path} needs {} of {at:?}, which was neither held nor side-loaded",
        quoted(name)
    ))
}

#[cold]
fn unreadable_id(at: &Handle<'_>) -> Error {
    Error::internal(format!(
        "the id of {at:?} cannot be compared: implement a `FromStr` that reads what its `Display` writes"
    ))
}
