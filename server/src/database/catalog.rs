//! What a database says of one table. It is read once, at start-up.

#[derive(Debug, Default)]
pub struct StoredTable {
    /// Without its schema, as the database's errors spell it.
    pub name: String,
    /// A view knows nothing of nulls, defaults or indexes.
    pub is_view: bool,
    pub columns: Vec<StoredColumn>,
    /// Its named constraints and unique indexes, with their columns.
    pub constraints: Vec<(String, Vec<String>)>,
    /// The columns of each index, in order.
    pub indexes: Vec<Vec<String>>,
    /// A trigger may fill any column.
    pub has_triggers: bool,
}

#[derive(Debug)]
pub struct StoredColumn {
    pub name: String,
    /// As the database spells it.
    pub sql_type: String,
    pub class: Class,
    pub is_nullable: bool,
    pub has_default: bool,
    /// The database computes it, and refuses any value.
    pub is_generated: bool,
    pub capacity: Option<Capacity>,
    /// Whether short text is filled up with spaces.
    pub is_padded: bool,
    pub coercion: Option<Coercion>,
    /// An enum's values.
    pub labels: Vec<String>,
    /// An SQL expression that has this column's type and is not null, to try a struct's `FromRow` on.
    pub sample: Option<String>,
}

/// The family of a column's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Integer,
    Float,
    Decimal,
    Boolean,
    Text,
    Uuid,
    Time,
    Enum,
    Bytes,
    Json,
    Array,
    Other,
    /// A column of SQLite's, which holds any value.
    Any,
}

/// The most that a column holds. PostgreSQL does not say which column a value was too large for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capacity {
    Characters(u32),
    /// Of a signed integer.
    Bits(u32),
    /// Of a `numeric`: in all, and after the point.
    Digits(u32, i32),
}

/// What a column of [`Class::Any`] turns a value into, if it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coercion {
    /// An integer of 64 bits, or else a float.
    Number,
    Text,
}

impl StoredColumn {
    /// Whether an insert must give it a value.
    pub fn needs_value(&self) -> bool {
        !self.is_nullable && !self.has_default && !self.is_generated
    }

    /// An SQL expression for a null of its type.
    pub fn null(&self) -> String {
        match self.class {
            Class::Any => "NULL".to_owned(),
            _ => format!("CAST(NULL AS {})", self.sql_type),
        }
    }
}

impl StoredTable {
    pub fn column(&self, name: &str) -> Option<&StoredColumn> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// Whether an index can find rows by `column`, once each of `fixed` is held to one value.
    pub fn has_index_on(&self, column: &str, fixed: &[&str]) -> bool {
        self.indexes.iter().any(|index| {
            let mut free = index
                .iter()
                .skip_while(|name| fixed.contains(&name.as_str()) && *name != column);
            free.next().is_some_and(|first| first == column)
        })
    }
}
