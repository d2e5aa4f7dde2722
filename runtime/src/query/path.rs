//! The way from a resource to a value that it is sorted or filtered by.

use std::fmt;

use crate::resource::{Descriptor, Field, Relationship};
use crate::scalar::Codec;
use crate::settings::Settings;

/// The way from a resource to one value: through any relationships, to an attribute or an id.
///
/// `Display` writes it with dots. A path that a request ends at a relationship ends at its `id`.
/// One that [is a count](Self::is_count) is written `count(port.ships)`.
///
/// ```
/// use resourceful::{Query, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "people")]
/// struct Person {
///     id: u64,
///     #[resource(relationship = Person, filter)]
///     mentor: Option<u64>,
/// }
///
/// let query = Query::<Person>::parse("filter[mentor]=9")?;
/// let path = query.filters()[0].path();
/// assert_eq!(path.relationships().collect::<Vec<_>>(), ["mentor"]);
/// assert_eq!((path.field(), path.to_string().as_str()), ("id", "mentor.id"));
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone)]
pub struct Path {
    pub(crate) steps: Vec<Step>,
    /// The struct at the end. Of an enum's, the first that has the field.
    pub(crate) descriptor: &'static Descriptor,
    pub(crate) end: End,
    pub(crate) codec: Codec,
    /// Whether an enum is on the way, so that other structs than those named here may be met.
    pub(crate) polymorphic: bool,
}

/// One relationship on a path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    #[cfg(feature = "sea-query1")]
    pub owner: &'static Descriptor,
    pub field: &'static Field,
    pub relationship: &'static Relationship,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum End {
    Id,
    Field(&'static Field),
    /// How many resources this to-many relationship has.
    Count(Step),
    /// Which of an enum's variants it is. It breaks the ties between those that share an id.
    Type,
}

/// What a path is for. Each field on it must be marked for that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Sort,
    /// A sort whose last relationship is a to-many, which is counted.
    SortByCount,
    Filter,
}

/// Whether a query may name the field at all.
#[inline]
pub(super) fn is_visible(settings: &Settings, owner: &Descriptor, field: &Field) -> bool {
    !field.write_only && !settings.hides(owner.name, field.name)
}

impl Use {
    pub(super) fn allows(self, settings: &Settings, owner: &Descriptor, field: &Field) -> bool {
        (if self == Self::Filter { field.filter } else { field.sort }) && is_visible(settings, owner, field)
    }

    /// The field of this name that may be used so, with its index.
    pub(super) fn find(self, settings: &Settings, owner: &Descriptor, name: &str) -> Option<(usize, &'static Field)> {
        owner
            .fields()
            .find(|(_, field)| field.name == name && self.allows(settings, owner, field))
    }
}

impl Path {
    /// The wire names of the relationships that it goes through.
    pub fn relationships(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().map(|step| step.field.name)
    }

    /// The wire name of the attribute at its end, or `id`. Among an enum's variants it can be `type`.
    /// Of a [count](Self::is_count), it is the relationship that is counted.
    pub fn field(&self) -> &str {
        match self.end {
            End::Id => "id",
            End::Field(field) => field.name,
            End::Count(step) => step.field.name,
            End::Type => "type",
        }
    }

    /// Whether the value is how many resources the to-many relationship [`field`](Self::field) has.
    /// Only [extended queries](crate::Api::extended_queries) have such paths.
    pub fn is_count(&self) -> bool {
        matches!(self.end, End::Count(_))
    }

    /// The rest of a filter's path, from `steps` on, as one struct declares its first part. `None` if
    /// the struct, which may be any variant of an enum, lacks that.
    #[cfg(feature = "sea-query1")]
    pub(crate) fn in_struct(&self, steps: &[Step], owner: &'static Descriptor, settings: &Settings) -> Option<Self> {
        let find = |name| Some(Use::Filter.find(settings, owner, name)?.1);
        let own_step = |step: &Step| {
            let field = find(step.field.name)?;
            let relationship = field.relationship()?;
            Some(Step {
                owner,
                field,
                relationship,
            })
        };

        let mut path = Self {
            steps: steps.to_vec(),
            ..*self
        };
        match (path.steps.first_mut(), self.end) {
            (Some(first), _) => *first = own_step(first)?,
            (None, End::Count(step)) => path.end = End::Count(own_step(&step)?),
            (None, End::Field(field)) => {
                let field = find(field.name)?;
                (path.end, path.codec) = (End::Field(field), field.stored_codec());
            }
            (None, End::Id) => path.codec = (owner.id_codec)(),
            (None, End::Type) => {}
        }
        Some(path)
    }

    /// How many relationships it goes through or counts.
    pub(crate) fn relationship_count(&self) -> usize {
        self.steps.len() + usize::from(self.is_count())
    }

    /// Whether its value can be null.
    pub(crate) fn is_nullable(&self) -> bool {
        let can_be_missing =
            self.polymorphic && (!self.steps.is_empty() || matches!(self.end, End::Field(_) | End::Count(_)));
        self.codec.nullable || can_be_missing || self.steps.iter().any(|step| step.relationship.cardinality.nullable)
    }
}

impl PartialEq for Path {
    fn eq(&self, other: &Self) -> bool {
        self.field() == other.field()
            && self.is_count() == other.is_count()
            && self.relationships().eq(other.relationships())
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (opening, closing) = if self.is_count() { ("count(", ")") } else { ("", "") };
        f.write_str(opening)?;
        self.relationships().try_for_each(|name| write!(f, "{name}."))?;
        write!(f, "{}{closing}", self.field())
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Path({self})")
    }
}

/// One key of an order. Null is the greatest value, and text is ordered by code point.
///
/// `Display` writes it as the `sort` parameter does. [`Query`](super::Query) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct SortKey {
    pub(crate) path: Path,
    pub(crate) descending: bool,
}

impl SortKey {
    /// What is compared. It goes through no to-many relationship.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether the greatest comes first.
    pub fn is_descending(&self) -> bool {
        self.descending
    }
}

impl fmt::Display for SortKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.descending { "-" } else { "" }, self.path)
    }
}
