//! A column that holds the ids of one type: a foreign key, or one side of a join table.
//!
//! If it is polymorphic, it has a type column beside it, and may hold its ids as text.

use std::borrow::Cow;

use sea_query::{DynIden, Expr, ExprTrait};

use super::join::Key;
use super::operand::{Operand, among_ids};
use super::rules::Assignment;
use crate::resource::Descriptor;
use crate::scalar::{Codec, ScalarKind, Value};
use crate::sql::Dialect;
use crate::sql::family::{is_bound_as_text, natural_type};
use crate::sql::stored::Stored;

#[derive(Clone, Copy)]
pub(super) struct KeyColumn {
    pub name: &'static str,
    type_column: Option<&'static str>,
    descriptor: &'static Descriptor,
    /// Whether it holds as text ids that their own table does not.
    pub is_converted: bool,
    dialect: Dialect,
}

impl KeyColumn {
    pub(super) fn new(name: &'static str, descriptor: &'static Descriptor, dialect: Dialect) -> Self {
        Self {
            name,
            type_column: None,
            descriptor,
            is_converted: false,
            dialect,
        }
    }

    pub(super) fn typed(self, type_column: Option<&'static str>, has_text_ids: bool) -> Self {
        let is_text = type_column.is_some() && has_text_ids;
        Self {
            type_column,
            is_converted: is_text && !is_bound_as_text(&(self.descriptor.id_codec)()),
            ..self
        }
    }

    /// Its name, and that of its type column.
    pub(super) fn names(self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(self.type_column)
    }

    /// The column itself, in the table that has this alias.
    pub(super) fn at(self, alias: &DynIden) -> Expr {
        Expr::col((alias.clone(), self.name))
    }

    /// Whether a row's id is one of this type. `None` if every row's is.
    pub(super) fn has_type(self, alias: &DynIden) -> Option<Expr> {
        let column = Expr::col((alias.clone(), self.type_column?));
        Some(column.eq(self.type_name()))
    }

    /// The id in a row that [has the type](Self::has_type), in the form of the id's own column.
    pub(super) fn id(self, alias: &DynIden) -> Expr {
        if self.is_converted {
            self.id_or_null(alias)
        } else {
            self.at(alias)
        }
    }

    /// The id in any row. It is null if the row names another type, whose text may not even convert.
    pub(super) fn id_or_null(self, alias: &DynIden) -> Expr {
        let id = self.own_form(self.at(alias));
        match self.has_type(alias) {
            Some(has_type) => Expr::case(has_type, id).into(),
            None => id,
        }
    }

    /// The id that `column`, which is this one, holds, in the form of the id's own column.
    pub(super) fn own_form(self, column: Expr) -> Expr {
        match (self.dialect, (self.descriptor.id_codec)().kind) {
            _ if !self.is_converted => column,
            (Dialect::Postgres, kind) => column.cast_as(natural_type(kind)),
            (Dialect::Sqlite, ScalarKind::Int { .. }) => column.cast_as("integer"),
            (Dialect::Sqlite, _) => Expr::cust_with_expr("unhex(?, '-')", column),
        }
    }

    /// What the column holds for this id.
    pub(super) fn holding(self, id: Expr) -> Expr {
        match self.is_converted {
            true => id_as_text(id, &(self.descriptor.id_codec)(), self.dialect),
            false => id,
        }
    }

    /// The ids as the column holds them.
    pub(super) fn stored(self, keys: &[Key]) -> Cow<'_, [Key]> {
        if !self.is_converted {
            return Cow::Borrowed(keys);
        }
        let converted = |key: &Key| Key {
            text: key.text.clone(),
            stored: key.stored.as_ref().and_then(text_of).map(Stored::Text),
        };
        keys.iter().map(converted).collect()
    }

    /// Whether `column`, which is this one, holds one of these ids. It does not test the type.
    pub(super) fn is_among(self, column: Expr, keys: &[Key]) -> Expr {
        let codec = if self.is_converted {
            Codec::TEXT
        } else {
            (self.descriptor.id_codec)()
        };
        let (column, keys) = (Operand::new(column, &codec, self.dialect).plain, self.stored(keys));
        among_ids(column, keys.iter().filter_map(|key| key.stored.as_ref()), self.dialect)
    }

    /// Whether a row names one of these resources.
    pub(super) fn names_any(self, alias: &DynIden, keys: &[Key]) -> Expr {
        let has_id = self.is_among(self.at(alias), keys);
        self.has_type(alias).into_iter().fold(has_id, Expr::and)
    }

    /// Makes a row name the resource that has this id.
    pub(super) fn set(self, id: Expr) -> Vec<Assignment> {
        self.names().zip([self.holding(id), self.type_name()]).collect()
    }

    /// Makes a row name nothing.
    pub(super) fn cleared(self) -> Vec<Assignment> {
        self.names().map(|name| (name, Expr::null())).collect()
    }

    /// A literal takes the type of the column that it meets, be that text or an enum type.
    fn type_name(self) -> Expr {
        Expr::Constant(self.descriptor.name.into())
    }
}

/// An id as the text that a column of text ids holds: its digits, or a UUID with hyphens.
pub(super) fn id_as_text(id: Expr, codec: &Codec, dialect: Dialect) -> Expr {
    const HYPHENATED: &str = "lower(hex(substr(?, 1, 4)) || '-' || hex(substr(?, 5, 2)) || '-' || \
        hex(substr(?, 7, 2)) || '-' || hex(substr(?, 9, 2)) || '-' || hex(substr(?, 11)))";

    let is_blob = dialect == Dialect::Sqlite && natural_type(codec.kind) == "uuid" && !is_bound_as_text(codec);
    if is_blob {
        Expr::cust_with_exprs(HYPHENATED, std::iter::repeat_n(id, 5))
    } else {
        id.cast_as("text")
    }
}

/// What [`id_as_text`] gives for a stored id.
fn text_of(id: &Stored) -> Option<String> {
    let Stored::Blob(bytes) = id else { return id.text() };
    let groups =
        [0..4, 4..6, 6..8, 8..10, 10..16].map(|range| Some(Value::Bytes(bytes.get(range)?.into()).to_string()));
    Some(groups.into_iter().collect::<Option<Vec<_>>>()?.join("-"))
}
