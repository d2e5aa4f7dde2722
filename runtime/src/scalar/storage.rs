//! What a field's options say about its column.

#![allow(missing_docs, reason = "only generated code can name these")]

/// It travels inside a [`Codec`](super::Codec), so a foreign key is stored as the id that it refers to is.
#[derive(Clone, Copy, Debug)]
pub struct Storage {
    pub sql_type: Option<SqlType>,
    /// Whether the column's own order is used, and not that of code points.
    pub column_collation: bool,
    /// The name under which selects also give the value as JSON.
    pub select_json: Option<&'static str>,
    /// Whether a `serialize_with` function writes the value.
    pub has_serializer: bool,
    /// Whether the field has no column after all, because its ORM is told to ignore it.
    pub is_ignored: bool,
}

/// A PostgreSQL type, which the derive has checked and brought to one spelling.
#[derive(Clone, Copy, Debug)]
pub struct SqlType {
    /// What to cast to. It has no length, since a cast to one would cut text short.
    pub name: &'static str,
    /// `name` without the `[]` of an array.
    pub element: &'static str,
    /// The numbers in parentheses: a length, or a precision and a scale.
    pub modifiers: &'static [u32],
}

impl Storage {
    pub const PLAIN: Self = Self {
        sql_type: None,
        column_collation: false,
        select_json: None,
        has_serializer: false,
        is_ignored: false,
    };

    /// Whether a list is a PostgreSQL array. Any other list is JSON.
    #[cfg(feature = "sea-query1")]
    pub(crate) fn is_array(&self) -> bool {
        self.sql_type.is_some_and(|it| it.name.len() != it.element.len())
    }

    pub(super) fn is_bytes(&self) -> bool {
        self.sql_type.is_some_and(|it| it.name == "bytea")
    }

    /// Whether the field says that its values are to be ordered as the text or the column that they are.
    pub(super) fn gives_order(&self) -> bool {
        let is_text = |name: &str| matches!(name, "text" | "varchar" | "bpchar") || name.ends_with("citext");
        self.column_collation || self.sql_type.is_some_and(|it| is_text(it.name))
    }
}
