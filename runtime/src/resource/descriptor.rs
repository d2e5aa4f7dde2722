//! The static description of a resource type.

#![allow(missing_docs, reason = "only generated code can name these")]

use super::schema::Schema;
use super::{Field, Relationship, Role};
use crate::scalar::Codec;

/// A struct's type and fields, or an enum's variants.
///
/// One Rust type may have several copies of its descriptor, and two Rust types may share a `name`.
/// Identity on the wire is the `name`.
#[derive(Debug)]
pub struct Descriptor {
    /// The `type` member. For an enum, its Rust name, which only messages use.
    pub name: &'static str,
    /// `{"type":"NAME","id":`
    pub opening: &'static str,
    pub table: &'static str,
    pub id_column: &'static str,
    pub id_codec: fn() -> Codec,
    /// Reads an id and writes it again. See `written_id`.
    pub rewrite_id: fn(&str) -> Option<String>,
    /// Whether a create request may carry an id.
    pub client_ids: bool,
    pub group: Group,
    /// Empty for a struct.
    pub variants: &'static [fn() -> &'static Descriptor],
    pub schema: Schema,
}

/// Fields in index order: a type's own, then those of each group that it flattens.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    /// Relationships are always among these, so their indices index this slice.
    pub(crate) own: &'static [Field],
    flattened: &'static [Flattened],
    pub len: usize,
    pub(crate) has_relationships: bool,
    pub(crate) has_default_includes: bool,
    pub(crate) has_identifier_meta: bool,
    /// Whether a field has a name that some format uses beside a resource's attributes.
    pub(crate) has_reserved_name: bool,
    /// Of the first 64 own fields, a bit for each that is anything but an attribute which is always written.
    pub(crate) unusual: u64,
}

/// A group, and whether the field that holds it is `read_only`.
type Flattened = (Group, bool);

impl Descriptor {
    /// Describes an enum. Its variants' ids can differ in type, so they compare as text.
    pub const fn one_of(name: &'static str, variants: &'static [fn() -> &'static Self], schema: Schema) -> Self {
        use crate::scalar::private::Probe;
        Self {
            name,
            opening: "",
            table: "",
            id_column: "",
            id_codec: || Probe::<String>::NEW.id_codec(),
            rewrite_id: |_| None,
            client_ids: false,
            group: Group::new(&[], &[]),
            variants,
            schema,
        }
    }

    /// The structs that a value of this type can be: itself, or an enum's variants.
    pub(crate) fn structs(&'static self) -> impl Iterator<Item = &'static Self> {
        let mut pending = Vec::new();
        let mut next = Some(self);
        std::iter::from_fn(move || {
            loop {
                let descriptor = next.take().or_else(|| pending.pop())?;
                if !descriptor.is_enum() {
                    return Some(descriptor);
                }
                pending.extend(descriptor.variants.iter().rev().map(|variant| variant()));
            }
        })
    }

    /// The first of its [`structs`](Self::structs) that has this type.
    pub(crate) fn struct_named(&'static self, name: &str) -> Option<&'static Self> {
        if self.is_enum() {
            self.variants.iter().find_map(|variant| variant().struct_named(name))
        } else {
            (self.name == name).then_some(self)
        }
    }

    #[inline]
    pub(crate) fn is_enum(&self) -> bool {
        !self.variants.is_empty()
    }

    /// Every field, with its index.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (usize, &'static Field)> + '_ {
        (0..self.group.len).map(|index| (index, self.field(index)))
    }

    #[inline]
    pub(crate) fn field(&self, index: usize) -> &'static Field {
        self.group.at(index).0
    }

    /// Whether the field, or a group that holds it, is `read_only`.
    pub(crate) fn is_read_only(&self, index: usize) -> bool {
        self.group.at(index).1
    }

    /// The attribute or relationship with this wire name. Hiding is not applied.
    pub(crate) fn find(&self, name: &str) -> Option<(usize, &'static Field)> {
        self.fields().find(|(_, field)| field.name == name && field.is_field())
    }

    pub(crate) fn relationships(&self) -> impl Iterator<Item = (usize, &'static Field, &'static Relationship)> + use<> {
        let own = self.group.own.iter().enumerate();
        own.filter_map(|(index, field)| Some((index, field, field.relationship()?)))
    }
}

impl Group {
    pub const fn new(own: &'static [Field], flattened: &'static [Flattened]) -> Self {
        let (mut len, mut next) = (own.len(), 0);
        let mut has_reserved_name = false;
        while next < flattened.len() {
            has_reserved_name |= flattened[next].0.has_reserved_name;
            len += flattened[next].0.len;
            next += 1;
        }
        let (mut has_relationships, mut has_default_includes, mut rest) = (false, false, own);
        let mut has_identifier_meta = false;
        let (mut unusual, mut bit) = (0, 1);
        while let [field, later @ ..] = rest {
            has_reserved_name |= matches!(field.name.as_bytes(), b"id" | b"type" | b"href" | b"links");
            if field.write_only || !matches!(field.role, Role::Attribute) {
                unusual |= bit;
            }
            bit <<= 1;

            if let Role::Relationship(relationship) = &field.role {
                has_relationships = true;
                has_default_includes |= relationship.default_include;
                has_identifier_meta |= relationship.cardinality.has_meta;
                assert!(
                    relationship.gives_meta || !relationship.cardinality.has_meta,
                    "the derive cannot see a `WithMeta` behind an alias: spell it out in the field's type"
                );
            }
            rest = later;
        }
        Self {
            own,
            flattened,
            len,
            has_relationships,
            has_default_includes,
            has_identifier_meta,
            has_reserved_name,
            unusual,
        }
    }

    /// Fails the build if flattening gave two fields one name. A derive cannot see a group's fields.
    #[track_caller]
    pub const fn distinct(self) -> Self {
        let mut later = self.own.len();
        while later < self.len {
            let mut earlier = 0;
            while earlier < later {
                assert!(
                    !self.at(earlier).0.collides_with(self.at(later).0),
                    "a flattened group has a field with the same wire name as another field of this \
                     resource: give one of them `#[resource(rename = \"...\")]`"
                );
                earlier += 1;
            }
            later += 1;
        }
        self
    }

    #[inline]
    const fn at(&self, index: usize) -> (&'static Field, bool) {
        if index < self.own.len() {
            (&self.own[index], self.own[index].read_only)
        } else {
            self.in_flattened(index - self.own.len())
        }
    }

    const fn in_flattened(&self, mut index: usize) -> (&'static Field, bool) {
        let mut next = 0;
        while index >= self.flattened[next].0.len {
            index -= self.flattened[next].0.len;
            next += 1;
        }
        let (group, read_only) = &self.flattened[next];
        let found = group.at(index);
        (found.0, found.1 || *read_only)
    }
}
