//! The static description of one field.

#![allow(missing_docs, reason = "only generated code can name these")]
#![cfg_attr(
    not(all(feature = "sea-query1", feature = "openapi")),
    allow(dead_code, reason = "read by those features")
)]

use super::Descriptor;
use super::schema::Schema;
use crate::scalar::Codec;

/// An attribute, a relationship, or a member of `meta` or `links`. Skipped fields and the id have none.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// The name on the wire.
    pub(crate) name: &'static str,
    pub(crate) role: Role,
    /// The SQL column of a stored value. A relationship's is in its [`Join`].
    pub(crate) column: &'static str,
    /// Whether a method computes it, in which case it has no column.
    pub(crate) computed: bool,
    /// The columns that a computed value needs, if the program listed them.
    pub(crate) uses: Option<&'static [&'static str]>,
    pub(crate) sort: bool,
    pub(crate) filter: bool,
    /// Present for a value that is marked `sort` or `filter`, and with SQL for every stored value.
    pub(crate) codec: Option<fn() -> Codec>,
    /// Whether its codec has a name for `select_json`. Every select asks, and a codec takes work to make.
    pub(crate) has_select_json: bool,
    pub(crate) if_omitted: IfOmitted,
    /// See [`Descriptor::is_read_only`], which also knows about groups.
    pub(super) read_only: bool,
    pub(crate) write_only: bool,
    pub(crate) schema: Schema,
}

/// What a field becomes when a request that creates a resource leaves it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IfOmitted {
    /// Null, which is a fault unless the field can hold that.
    Null,
    /// What the option `default` gives.
    Default,
    DatabaseDefault,
}

/// Where a field goes in a resource object.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    Attribute,
    Meta,
    Link,
    /// In the `meta` of the relationship with this index.
    RelationshipMeta(usize),
    /// In the `links` of the relationship with this index.
    RelationshipLink(usize),
    Relationship(Relationship),
}

#[derive(Clone, Copy, Debug)]
pub struct Relationship {
    /// `,"NAME":{"data":`
    pub(crate) key: &'static str,
    pub(crate) target: fn() -> &'static Descriptor,
    pub(crate) cardinality: Cardinality,
    pub(crate) join: Join,
    pub(crate) type_columns: TypeColumns,
    pub(crate) default_include: bool,
    /// Overrides the `Api`'s switch for relationship links.
    pub(crate) links: Option<bool>,
    /// The default order of a to-many, spelt as the `sort` parameter is. Empty if it has none.
    pub(crate) order: &'static str,
    /// Whether the derive saw a `WithMeta` in its type, and so gave access to that meta.
    pub(super) gives_meta: bool,
}

/// What a relationship's Rust type can hold.
#[derive(Clone, Copy, Debug)]
pub struct Cardinality {
    pub(crate) many: bool,
    /// Whether a to-one can be empty.
    pub(crate) nullable: bool,
    /// Whether it can be "not fetched".
    pub(crate) lazy: bool,
    /// Whether it can do without the resources, and hold their ids.
    pub(crate) by_id: bool,
    /// Whether it holds each identifier's meta.
    pub(crate) has_meta: bool,
}

/// How a relationship joins in SQL.
#[derive(Clone, Copy, Debug)]
pub enum Join {
    /// A column of this table holds the related id. On a to-many it means that no join was declared.
    Column(&'static str),
    /// A column of the related table holds this id.
    ForeignKey(&'static str),
    /// A join table, with the columns that hold this id and the related id.
    Through {
        table: &'static str,
        from: &'static str,
        to: &'static str,
    },
}

/// The columns that say which type the id in a column of the [`Join`] is of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TypeColumns {
    /// Beside the column that holds the owner's id.
    pub owner: Option<&'static str>,
    /// Beside the column that holds the related id.
    pub related: Option<&'static str>,
    /// Whether the program says that those columns are text, whatever type the ids have.
    pub has_text_ids: bool,
}

impl Cardinality {
    pub const ONE: Self = Self {
        many: false,
        nullable: false,
        lazy: false,
        by_id: false,
        has_meta: false,
    };

    pub(super) const ID: Self = Self {
        by_id: true,
        ..Self::ONE
    };

    pub(super) const fn with_meta(self) -> Self {
        assert!(
            !(self.many || self.nullable || self.lazy || self.has_meta),
            "`WithMeta` holds one resource or id: put the `Option`, `Lazy` or collection around it"
        );
        Self { has_meta: true, ..self }
    }

    pub(super) const fn many(self) -> Self {
        Self {
            many: true,
            nullable: false,
            ..self
        }
    }

    pub(super) const fn nullable(self) -> Self {
        Self {
            nullable: !self.many,
            ..self
        }
    }

    pub(super) const fn lazy(self) -> Self {
        Self { lazy: true, ..self }
    }

    pub const fn is_many(self) -> bool {
        self.many
    }
}

impl Field {
    pub const fn attribute(name: &'static str, column: &'static str) -> Self {
        Self {
            name,
            role: Role::Attribute,
            column,
            computed: false,
            uses: None,
            sort: false,
            filter: false,
            codec: None,
            has_select_json: false,
            if_omitted: IfOmitted::Null,
            read_only: false,
            write_only: false,
            schema: Schema::NONE,
        }
    }

    pub const fn related(
        name: &'static str,
        key: &'static str,
        (target, cardinality): (fn() -> &'static Descriptor, Cardinality),
        join: Join,
        default_include: bool,
        links: Option<bool>,
    ) -> Self {
        let relationship = Relationship {
            key,
            target,
            cardinality,
            join,
            type_columns: TypeColumns {
                owner: None,
                related: None,
                has_text_ids: false,
            },
            default_include,
            links,
            order: "",
            gives_meta: false,
        };
        Self {
            role: Role::Relationship(relationship),
            ..Self::attribute(name, "")
        }
    }

    #[track_caller]
    pub const fn ordered(mut self, order: &'static str) -> Self {
        if let Role::Relationship(relationship) = &mut self.role {
            assert!(
                relationship.cardinality.many,
                "`order` applies to a to-many relationship: remove it"
            );
            relationship.order = order;
        }
        self
    }

    pub const fn type_columns(
        mut self,
        owner: Option<&'static str>,
        related: Option<&'static str>,
        has_text_ids: bool,
    ) -> Self {
        if let Role::Relationship(relationship) = &mut self.role {
            relationship.type_columns = TypeColumns {
                owner,
                related,
                has_text_ids,
            };
        }
        self
    }

    pub const fn meta(self) -> Self {
        Self {
            role: Role::Meta,
            ..self
        }
    }

    pub const fn link(self) -> Self {
        Self {
            role: Role::Link,
            ..self
        }
    }

    pub const fn giving_meta(mut self) -> Self {
        if let Role::Relationship(relationship) = &mut self.role {
            relationship.gives_meta = true;
        }
        self
    }

    pub const fn link_of(self, relationship: usize) -> Self {
        Self {
            role: Role::RelationshipLink(relationship),
            ..self
        }
    }

    pub const fn meta_of(self, relationship: usize) -> Self {
        Self {
            role: Role::RelationshipMeta(relationship),
            ..self
        }
    }

    pub const fn computed(self, uses: Option<&'static [&'static str]>) -> Self {
        Self {
            computed: true,
            uses,
            read_only: true,
            ..self
        }
    }

    pub const fn queried(self, sort: bool, filter: bool) -> Self {
        Self { sort, filter, ..self }
    }

    pub const fn codec(self, codec: fn() -> Codec) -> Self {
        Self {
            codec: Some(codec),
            ..self
        }
    }

    pub const fn select_json(self) -> Self {
        Self {
            has_select_json: true,
            ..self
        }
    }

    pub const fn defaulted(self) -> Self {
        Self {
            if_omitted: IfOmitted::Default,
            ..self
        }
    }

    pub const fn db_default(self) -> Self {
        Self {
            if_omitted: IfOmitted::DatabaseDefault,
            ..self
        }
    }

    pub const fn read_only(self) -> Self {
        Self {
            read_only: true,
            ..self
        }
    }

    pub const fn write_only(self) -> Self {
        Self {
            write_only: true,
            ..self
        }
    }

    pub const fn schema(self, schema: Schema) -> Self {
        Self { schema, ..self }
    }

    /// How its value is stored.
    pub(crate) fn stored_codec(&self) -> Codec {
        self.codec.map_or(Codec::UNKNOWN, |codec| codec())
    }

    /// Whether it is a field as the specification means it: an attribute or a relationship.
    #[inline]
    pub(crate) const fn is_field(&self) -> bool {
        matches!(self.role, Role::Attribute | Role::Relationship(_))
    }

    #[inline]
    pub(crate) fn relationship(&self) -> Option<&Relationship> {
        match &self.role {
            Role::Relationship(relationship) => Some(relationship),
            _ => None,
        }
    }

    pub(crate) const fn collides_with(&self, other: &Self) -> bool {
        let same_object = (self.is_field() && other.is_field())
            || matches!(
                (&self.role, &other.role),
                (Role::Meta, Role::Meta) | (Role::Link, Role::Link)
            );
        let (ours, theirs) = (self.name.as_bytes(), other.name.as_bytes());
        let mut equal = 0;
        while equal < ours.len() && equal < theirs.len() && ours[equal] == theirs[equal] {
            equal += 1;
        }
        same_object && equal == ours.len() && equal == theirs.len()
    }
}
