//! What the annotations say, with serde's folded in.

use proc_macro2::{Ident, TokenStream};
use syn::{Attribute, ExprPath, Generics, LitStr, Path, Type, Visibility, WherePredicate};

/// The derive that is running. Neither can see whether the other is there.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Derive {
    Resource,
    FromResource,
}

pub(crate) struct Item<'a> {
    pub derive: Derive,
    pub ident: &'a Ident,
    pub vis: &'a Visibility,
    pub generics: &'a Generics,
    /// All its attributes, doc comments among them.
    pub attrs: &'a [Attribute],
    /// The path of the runtime, if it was given.
    pub runtime: Option<Path>,
    /// Only a client reads it, so `FromResource` describes it, and nothing writes it.
    pub client: bool,
    /// Whether `client` was refused. `FromResource` has not refused it, and describes the type.
    pub described_elsewhere: bool,
    /// Replaces the bounds that would be inferred.
    pub bound: Option<Vec<WherePredicate>>,
    pub body: Body<'a>,
    /// The variant of an enum that takes every type that the others do not. It is not among the body's.
    pub other: Option<Other<'a>>,
    /// Whether a mistake was reported. The expansion then only has to type-check.
    pub has_errors: bool,
}

pub(crate) enum Body<'a> {
    Struct(Box<Struct<'a>>),
    Enum(Vec<Variant<'a>>),
}

pub(crate) struct Variant<'a> {
    pub ident: &'a Ident,
    pub ty: &'a Type,
}

pub(crate) struct Other<'a> {
    pub ident: &'a Ident,
    /// The type that it keeps the identifier in, unless it is a unit variant.
    pub keeps: Option<&'a Type>,
}

#[derive(Default)]
pub(crate) struct Struct<'a> {
    /// The `type` member. A group has none.
    pub resource_type: Option<LitStr>,
    /// A group of attributes to flatten, not a resource.
    pub group: bool,
    pub table: Option<LitStr>,
    pub create: Option<Ident>,
    pub patch: Option<Ident>,
    pub passed_on: PassedOn,
    /// The crate whose rules on the fields also hold for the inputs.
    pub checker: Option<Checker>,
    /// `validate = false`: the rules on the fields are meant for the resource alone.
    pub keeps_rules_to_itself: bool,
    pub client_ids: bool,
    /// The option `sea_orm`, if it is there.
    pub sea_orm: Option<Ident>,
    /// Whether it is the copy of an entity's `Model` that `#[sea_orm::model]` makes, attributes and all.
    /// The `Model` has the input types, and the methods that compute values.
    pub is_model_ex: bool,
    /// serde's `default` on the struct.
    pub default: Option<DefaultValue>,
    /// The struct's fields in order, skipped ones too, and then those that are declared on the type.
    pub fields: Vec<Field<'a>>,
    /// Whether the fields could not all be understood, so that one of them might be the id.
    pub incomplete: bool,
}

/// A validation crate.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Checker {
    Validator,
    Garde,
}

impl Checker {
    pub(crate) fn crate_name(self) -> &'static str {
        match self {
            Self::Validator => "validator",
            Self::Garde => "garde",
        }
    }

    /// The attribute that holds its rules.
    pub(crate) fn attribute(self) -> &'static str {
        match self {
            Self::Validator => "validate",
            Self::Garde => "garde",
        }
    }

    /// The runtime's feature that reads its errors.
    pub(crate) fn feature(self) -> &'static str {
        match self {
            Self::Validator => "validator021",
            Self::Garde => "garde023",
        }
    }

    pub(crate) fn is_enabled(self) -> bool {
        match self {
            Self::Validator => cfg!(feature = "validator021"),
            Self::Garde => cfg!(feature = "garde023"),
        }
    }

    pub(crate) fn any_is_enabled() -> bool {
        Self::Validator.is_enabled() || Self::Garde.is_enabled()
    }
}

/// The insides of attributes for the create and patch types, or for one of their fields.
#[derive(Default)]
pub(crate) struct PassedOn {
    pub create: Vec<TokenStream>,
    pub patch: Vec<TokenStream>,
}

pub(crate) struct Field<'a> {
    /// The field, or the method that computes it.
    pub ident: Ident,
    pub source: Source<'a>,
    pub role: Role,
    /// Whether a mistake in its options was reported. It keeps its place in the input types, and
    /// nothing is asked of its type, since the options may not say what was meant.
    pub faulty: bool,
    /// The name on the wire.
    pub name: String,
    /// The `rename` that gave the name, for messages.
    pub renamed: Option<LitStr>,
    /// Other names that are read.
    pub aliases: Vec<String>,
    pub column: Option<LitStr>,
    pub storage: Storage,
    pub sort: bool,
    pub filter: bool,
    /// Never read from a request.
    pub read_only: bool,
    /// Never written in a response, and so never expected in one.
    pub write_only: bool,
    /// serde's `skip_deserializing`: not read from a response either. It implies `read_only`.
    pub never_read: bool,
    pub default: Option<DefaultValue>,
    pub skip_if: Option<ExprPath>,
    pub serialize_with: Option<ExprPath>,
    pub deserialize_with: Option<ExprPath>,
    pub passed_on: PassedOn,
}

/// What a field says about its column, beyond the name.
#[derive(Default)]
pub(crate) struct Storage {
    pub sql_type: Option<SqlType>,
    pub column_collation: bool,
    /// The name under which selects also give the value as JSON.
    pub select_json: Option<LitStr>,
    /// A create that leaves the field out leaves it to the column's default.
    pub db_default: bool,
    /// SeaORM's `ignore`: the field has no column.
    pub is_ignored: bool,
}

/// A PostgreSQL type, in the one spelling that the runtime knows.
#[derive(Clone)]
pub(crate) struct SqlType {
    /// Its name, with no length and no `[]`.
    pub element: String,
    pub is_array: bool,
    /// The numbers in parentheses: a length, or a precision and a scale.
    pub modifiers: Vec<u32>,
}

impl SqlType {
    pub(crate) fn bytea() -> Self {
        Self {
            element: "bytea".to_owned(),
            is_array: false,
            modifiers: Vec::new(),
        }
    }
}

pub(crate) enum Source<'a> {
    Stored(&'a syn::Field),
    /// A `to_many` on the type. It is treated as a field of this type that is never fetched.
    Declared(Box<Type>),
    Computed {
        /// The fields that the method reads, if they were listed.
        uses: Option<Vec<Ident>>,
        /// What it returns, if that was given, for its schema.
        ty: Option<Box<Type>>,
    },
}

pub(crate) enum Role {
    Id,
    Skip,
    Flatten,
    Attribute,
    Meta,
    Link,
    /// In the meta of the relationship that this field holds.
    MetaOf(Ident),
    /// In the links of the relationship that this field holds.
    LinkOf(Ident),
    Relationship(Box<Relationship>),
}

#[derive(Default)]
pub(crate) struct Relationship {
    /// The related type, if the field holds only its ids.
    pub keys_of: Option<Type>,
    pub include: bool,
    pub links: Option<bool>,
    pub join: Option<Join>,
    /// Beside a `column` or a `foreign_key`, the column that says which type its id is of.
    pub type_column: Option<LitStr>,
    pub text_ids: bool,
    /// The default order of a to-many, spelt as the `sort` parameter is.
    pub order: Option<LitStr>,
}

pub(crate) enum Join {
    ForeignKey(LitStr),
    Through {
        table: LitStr,
        from: LitStr,
        to: LitStr,
        from_type: Option<LitStr>,
        to_type: Option<LitStr>,
    },
}

pub(crate) enum DefaultValue {
    Trait,
    Function(ExprPath),
}

impl Item<'_> {
    /// Whether this derive is the one that emits the descriptor and the input types.
    pub(crate) fn describes(&self) -> bool {
        (self.derive == Derive::Resource && !self.described_elsewhere) || self.client
    }
}

impl<'a> Struct<'a> {
    pub(crate) fn id(&self) -> Option<&Field<'a>> {
        self.fields.iter().find(|field| matches!(field.role, Role::Id))
    }

    /// The fields that the descriptor lists, with their indices. Those of groups come after them.
    pub(crate) fn described(&self) -> impl Iterator<Item = (usize, &Field<'a>)> {
        self.fields
            .iter()
            .filter(|field| !matches!(field.role, Role::Id | Role::Skip | Role::Flatten))
            .enumerate()
    }

    pub(crate) fn flattened(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(|field| matches!(field.role, Role::Flatten))
    }
}

impl Field<'_> {
    /// Its type, unless it is computed.
    pub(crate) fn ty(&self) -> Option<&Type> {
        match &self.source {
            Source::Stored(field) => Some(&field.ty),
            Source::Declared(ty) => Some(ty),
            Source::Computed { .. } => None,
        }
    }

    /// Whether it is a member of a `links` object.
    pub(crate) fn is_link(&self) -> bool {
        matches!(self.role, Role::Link | Role::LinkOf(_))
    }

    /// Whether the struct really has this field.
    pub(crate) fn is_stored(&self) -> bool {
        matches!(self.source, Source::Stored(_))
    }

    pub(crate) fn relationship(&self) -> Option<&Relationship> {
        match &self.role {
            Role::Relationship(relationship) => Some(relationship),
            _ => None,
        }
    }

    /// `,"name":`, as JSON.
    pub(crate) fn key(&self) -> String {
        format!(",{}:", json_string(&self.name))
    }

    /// The SQL column. A relationship that holds a value is stored as its id.
    pub(crate) fn column(&self) -> String {
        match (&self.column, self.relationship()) {
            (Some(column), _) => column.value(),
            (None, Some(Relationship { keys_of: None, .. })) => unraw(&self.ident) + "_id",
            (None, _) => unraw(&self.ident),
        }
    }
}

pub(crate) fn unraw(ident: &Ident) -> String {
    let name = ident.to_string();
    name.strip_prefix("r#").map(str::to_owned).unwrap_or(name)
}

/// Only a client's struct can have a name that needs escaping.
pub(crate) fn json_string(text: &str) -> String {
    let mut json = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\0'..' ' => json += &format!("\\u{:04x}", u32::from(c)),
            c => json.push(c),
        }
    }
    json + "\""
}
