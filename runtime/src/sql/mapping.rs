//! A read-only description of how a type maps to its table, for code that is generic over resources.

use std::fmt;

use super::family::Family;
use super::polymorphic::has_text_ids;
use super::sea_query1::is_same_table;
use crate::resource::{self, Descriptor, Field, IfOmitted, Relationship, ResourceType, Role};
use crate::scalar::{Codec, ScalarKind};

/// The table of a resource type, as its options describe it. Nothing here asks a database.
///
/// ```
/// use resourceful::Resource;
/// use resourceful::sql::{Join, Table, ValueKind};
///
/// #[derive(Resource)]
/// #[resource(type = "ships", table = "fleet.ships")]
/// struct Ship {
///     id: i64,
///     #[resource(sql_type = "varchar(8)")]
///     call_sign: Option<String>,
///     #[resource(relationship = Ship)]
///     escort_id: i64,
/// }
///
/// let table = Table::of::<Ship>().unwrap();
/// assert_eq!((table.name(), table.id().kind()), ("fleet.ships", ValueKind::Integer));
///
/// let column = table.column("call_sign").unwrap();
/// assert_eq!((column.field(), column.sql_type(), column.is_nullable()), ("callSign", Some("varchar"), true));
///
/// let escort = table.relations().next().unwrap();
/// assert_eq!((escort.is_to_many(), escort.join()), (false, Some(Join::Column("escort_id"))));
/// ```
#[derive(Clone, Copy)]
pub struct Table(pub(super) &'static Descriptor);

/// One column of a [`Table`]: the id, a stored value, or the foreign key of a to-one. [`Table`] has an example.
#[derive(Clone, Copy)]
pub struct Column {
    table: Table,
    name: &'static str,
    /// The field and its index. The id has neither.
    field: Option<(usize, &'static Field)>,
    pub(super) codec: Codec,
}

/// One relationship of a [`Table`], which has an example.
#[derive(Clone, Copy)]
pub struct Relation {
    table: Table,
    index: usize,
    pub(super) relationship: &'static Relationship,
}

/// Where the linkage of a [`Relation`] is stored. [`Table`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Join {
    /// In this column of the owner's table.
    Column(&'static str),
    /// In this column of the related table.
    ForeignKey(&'static str),
    /// In a join table.
    #[non_exhaustive]
    Through {
        /// Its name.
        table: &'static str,
        /// Its column for the owner's id.
        from: &'static str,
        /// Its column for the related id.
        to: &'static str,
    },
}

/// What is written to a [`Column`]. [`Table`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueKind {
    /// True or false.
    Bool,
    /// An integer of any width.
    Integer,
    /// An `f32`.
    F32,
    /// An `f64`.
    F64,
    /// A decimal.
    Decimal,
    /// A string, or a type that serde writes as one.
    Text,
    /// The name of a unit enum's variant. The column is text, or of an enum type.
    Enum,
    /// Bytes.
    Bytes,
    /// A UUID.
    Uuid,
    /// An instant.
    Timestamp,
    /// A date and time with no offset.
    DateTime,
    /// A date.
    Date,
    /// A time of day.
    Time,
    /// A JSON document.
    Json,
    /// Only a value could tell: the field's type is a type parameter, or has no serde impls of its own.
    Unknown,
}

impl Table {
    /// The table of `T`. An enum of resources has none.
    pub fn of<T: ResourceType>() -> Option<Self> {
        Some(Self(T::descriptor())).filter(|table| !table.0.is_enum())
    }

    /// The `type` member of its resources.
    pub fn resource_type(self) -> &'static str {
        self.0.name
    }

    /// `TABLE` or `SCHEMA.TABLE`.
    #[expect(clippy::misnamed_getters, reason = "the descriptor's `name` is the resource's type")]
    pub fn name(self) -> &'static str {
        self.0.table
    }

    /// Whether a request that creates a resource may give its id.
    pub fn has_client_ids(self) -> bool {
        self.0.client_ids
    }

    /// The column of the id.
    pub fn id(self) -> Column {
        Column {
            table: self,
            name: self.0.id_column,
            field: None,
            codec: (self.0.id_codec)(),
        }
    }

    /// The columns of its fields. The id's is not among them, and a skipped field has none. A to-one
    /// to an enum has two: its id column, and then its type column.
    pub fn columns(self) -> impl Iterator<Item = Column> {
        self.0.fields().flat_map(move |(index, field)| {
            let columns = match field.relationship() {
                None if field.computed || field.stored_codec().storage.is_ignored => Vec::new(),
                None => vec![(field.column, field.stored_codec())],
                Some(relationship) => foreign_key(self.0, relationship),
            };
            columns.into_iter().map(move |(name, codec)| Column {
                table: self,
                name,
                field: Some((index, field)),
                codec,
            })
        })
    }

    /// The column that has this name in SQL, which may be the id's. If a writable field shares it with
    /// another, that one is given.
    pub fn column(self, name: &str) -> Option<Column> {
        let named = self.columns().chain([self.id()]).filter(|column| column.name == name);
        named.min_by_key(|column| !column.is_writable())
    }

    /// Its relationships.
    pub fn relations(self) -> impl Iterator<Item = Relation> {
        self.0.relationships().map(move |(index, _, relationship)| Relation {
            table: self,
            index,
            relationship,
        })
    }
}

/// The column of a to-one that its own table holds, which is stored as the related id is, and any type column.
fn foreign_key(owner: &Descriptor, relationship: &Relationship) -> Vec<(&'static str, Codec)> {
    let (resource::Join::Column(name), false) = (relationship.join, relationship.cardinality.many) else {
        return Vec::new();
    };
    let first = (relationship.target)().structs().next();
    let id = first.filter(|_| !has_text_ids(owner, relationship));
    let id = (name, id.map_or(Codec::TEXT, |target| (target.id_codec)()));

    let mut columns = vec![id];
    columns.extend(relationship.type_columns.related.map(|name| (name, Codec::TEXT)));
    columns
        .iter_mut()
        .for_each(|(_, codec)| codec.nullable = relationship.cardinality.nullable);
    columns
}

impl Column {
    /// Its name in SQL.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// The wire name of its field, or `id`.
    pub fn field(self) -> &'static str {
        self.field.map_or("id", |(_, field)| field.name)
    }

    /// What is written to it, or for an [array](Self::is_array), to each element.
    pub fn kind(self) -> ValueKind {
        let codec = self.value_codec();
        match codec.kind {
            _ if Family::of(&codec) == Family::Json => ValueKind::Json,
            ScalarKind::List | ScalarKind::Unsupported(_) => ValueKind::Json,
            ScalarKind::Unknown => ValueKind::Unknown,
            _ if !codec.variants.is_empty() => ValueKind::Enum,
            ScalarKind::Bool => ValueKind::Bool,
            ScalarKind::Int { .. } => ValueKind::Integer,
            ScalarKind::Float { single: true } => ValueKind::F32,
            ScalarKind::Float { single: false } => ValueKind::F64,
            ScalarKind::Decimal => ValueKind::Decimal,
            ScalarKind::Text | ScalarKind::Unordered(_) => ValueKind::Text,
            ScalarKind::Bytes => ValueKind::Bytes,
            #[cfg(feature = "uuid1")]
            ScalarKind::Uuid => ValueKind::Uuid,
            #[cfg(any(feature = "chrono04", feature = "jiff1", feature = "time03"))]
            ScalarKind::Moment(parts) => match parts {
                crate::scalar::Parts::Timestamp => ValueKind::Timestamp,
                crate::scalar::Parts::DateTime => ValueKind::DateTime,
                crate::scalar::Parts::Date => ValueKind::Date,
                crate::scalar::Parts::Time => ValueKind::Time,
            },
        }
    }

    /// Whether its field says that it is an array in PostgreSQL. In SQLite it is then JSON text.
    pub fn is_array(self) -> bool {
        self.codec.storage.is_array()
    }

    /// The type that its field names, with no length and no `[]`. A built-in type has one spelling, such
    /// as `integer` for `int4`.
    pub fn sql_type(self) -> Option<&'static str> {
        self.codec.storage.sql_type.map(|sql_type| sql_type.element)
    }

    /// The numbers in parentheses after that type: a length, or a precision and a scale.
    pub fn sql_type_modifiers(self) -> &'static [u32] {
        self.codec.storage.sql_type.map_or(&[], |sql_type| sql_type.modifiers)
    }

    /// The names that can be written to a column of the kind [`ValueKind::Enum`]. Aliases are not among them.
    pub fn variants(self) -> Vec<String> {
        self.value_codec().written_variants()
    }

    /// Whether its field can be null.
    pub fn is_nullable(self) -> bool {
        self.codec.nullable
    }

    /// Whether an insert leaves it out when the request did: the option `db_default`.
    pub fn has_db_default(self) -> bool {
        self.field
            .is_some_and(|(_, field)| field.if_omitted == IfOmitted::DatabaseDefault)
    }

    /// Whether a request can set it. An insert leaves any other column to the database.
    pub fn is_writable(self) -> bool {
        self.field.map_or(self.table.0.client_ids, |(index, field)| {
            matches!(field.role, Role::Attribute | Role::Relationship(_)) && !self.table.0.is_read_only(index)
        })
    }

    /// Whether documents have it.
    pub fn is_readable(self) -> bool {
        self.field.is_none_or(|(_, field)| !field.write_only)
    }

    /// The wire names of the computed attributes that list it in their `uses`.
    pub fn used_by(self) -> impl Iterator<Item = &'static str> {
        let fields = self.table.0.fields().map(|(_, field)| field);
        let users = fields.filter(move |it| it.is_field() && it.uses.is_some_and(|uses| uses.contains(&self.name())));
        users.map(|field| field.name)
    }

    /// Whether a query can sort by it.
    pub fn is_sortable(self) -> bool {
        self.field.is_none_or(|(_, field)| field.sort)
    }

    pub(super) fn is_foreign_key(self) -> bool {
        self.field.is_some_and(|(_, field)| field.relationship().is_some())
    }

    /// The codec of its value, or of an array's elements.
    pub(super) fn value_codec(self) -> Codec {
        self.codec.element().filter(|_| self.is_array()).unwrap_or(self.codec)
    }
}

impl Relation {
    /// Its name on the wire.
    pub fn field(self) -> &'static str {
        self.table.0.field(self.index).name
    }

    /// Whether it is a to-many.
    pub fn is_to_many(self) -> bool {
        self.relationship.cardinality.many
    }

    /// Whether it is a to-one that can be empty.
    pub fn is_nullable(self) -> bool {
        self.relationship.cardinality.nullable
    }

    /// Whether a request can set it.
    pub fn is_writable(self) -> bool {
        !self.table.0.is_read_only(self.index)
    }

    /// Whether documents have it.
    pub fn is_readable(self) -> bool {
        !self.table.0.field(self.index).write_only
    }

    /// Whether a sort key can go through it.
    pub fn is_sortable(self) -> bool {
        self.table.0.field(self.index).sort
    }

    /// Whether `other` is the same link seen from its far side, so that a change to one changes both.
    pub fn is_inverse_of(self, other: Self) -> bool {
        let leads_there = self
            .targets()
            .any(|target| is_same_table(target.name(), other.table.name()));
        leads_there && is_stored_with(self.table.0, self.relationship, other.relationship)
    }

    /// Whether its links are the rows of another resource's table.
    pub fn is_joined_by(self, other: Table) -> bool {
        matches!(self.join(), Some(Join::Through { table, .. }) if is_same_table(table, other.name()))
    }

    /// The related type's table, or those of an enum's variants.
    pub fn targets(self) -> impl Iterator<Item = Table> {
        (self.relationship.target)().structs().map(Table)
    }

    /// Where it is stored. `None` for a to-many that does not say.
    pub fn join(self) -> Option<Join> {
        match self.relationship.join {
            resource::Join::Column(_) if self.is_to_many() => None,
            resource::Join::Column(column) => Some(Join::Column(column)),
            resource::Join::ForeignKey(column) => Some(Join::ForeignKey(column)),
            resource::Join::Through { table, from, to } => Some(Join::Through { table, from, to }),
        }
    }

    /// Beside the column of its [`join`](Self::join) that holds the owner's id, the one that holds the owner's type.
    pub fn owner_type_column(self) -> Option<&'static str> {
        self.relationship.type_columns.owner
    }

    /// Beside the column of its [`join`](Self::join) that holds the related id, the one that holds the related type.
    pub fn related_type_column(self) -> Option<&'static str> {
        self.relationship.type_columns.related
    }
}

/// Whether `theirs`, a relationship of the type that `ours` leads to, is stored in the same place.
pub(super) fn is_stored_with(owner: &Descriptor, ours: &Relationship, theirs: &Relationship) -> bool {
    use resource::Join::{Column, ForeignKey, Through};

    let leads_back = || {
        (theirs.target)()
            .structs()
            .any(|it| is_same_table(it.table, owner.table))
    };
    // A column that has a type column beside it is shared with the relationships of other types.
    if (ours.type_columns.owner.is_some() || theirs.type_columns.related.is_some()) && !leads_back() {
        return false;
    }

    match (ours.join, theirs.join) {
        (ForeignKey(our_key), Column(their_key)) => our_key == their_key && !theirs.cardinality.many,
        (Column(our_key), ForeignKey(their_key)) => our_key == their_key && leads_back(),
        (
            Through { table, from, to },
            Through {
                table: their_table,
                from: back,
                to: forth,
            },
        ) => is_same_table(table, their_table) && (from, to) == (forth, back),
        _ => false,
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Table({})", self.name())
    }
}

impl fmt::Debug for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Column({}.{})", self.table.name(), self.name)
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Relation({}.{})", self.table.resource_type(), self.field())
    }
}
