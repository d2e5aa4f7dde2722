//! No prelude, and the user's own items under the names that generated code might want.
#![no_implicit_prelude]
#![allow(dead_code, non_camel_case_types, unused_macros)]

use ::renamed::{FromResource, Resource};

macro_rules! shadow {
    ($($name:ident)*) => { $(struct $name;)* };
}

shadow!(Result Option Ok Err Some None Vec String Box Default Sized Send Clone Copy Iterator Into From Fn FnOnce);
shadow!(Display FromStr Serialize Deserialize PhantomData Object Shape Related Handle Field Group Value Read Input);
shadow!(bool str usize u8);

mod core {}
mod std {}
mod alloc {}
mod serde {}
mod renamed {}
mod resourceful {}

type Text = ::std::string::String;

/// A group.
#[derive(Debug, Resource, FromResource)]
#[resource(crate = "::renamed", group, create = NewStamps, patch = StampsPatch, input(derive(Debug)))]
pub struct Stamps {
    #[resource(sort)]
    made: u32,
}

/// A resource with a field of each kind.
#[derive(Debug, Resource, FromResource)]
#[resource(crate = "::renamed", type = "notes", create = NewNote, patch = NotePatch, input(derive(Debug)))]
#[resource(client_ids, computed(double))]
pub struct Note {
    id: u32,
    #[resource(sort, filter)]
    #[serde(alias = "body")]
    text: Text,
    #[resource(write_only, default)]
    secret: Text,
    #[resource(skip)]
    cache: u32,
    #[resource(flatten)]
    stamps: Stamps,
    #[resource(relationship)]
    #[serde(skip_serializing_if = "::std::vec::Vec::is_empty", default)]
    replies: ::std::vec::Vec<Self>,
    #[resource(relationship = Self)]
    parent: ::core::option::Option<u32>,
    #[resource(meta_of = parent)]
    depth: u32,
    #[resource(meta)]
    version: u32,
    #[resource(link, rename = "self")]
    url: Text,
}

impl Note {
    const fn double(&self) -> u32 {
        self.id * 2
    }
}

/// An enum, through a re-export of the runtime.
#[derive(Debug, crate::facade::runtime::Resource, crate::facade::runtime::FromResource)]
#[resource(crate = "crate::facade::runtime")]
pub enum Any {
    /// A variant with the name of an associated type.
    Id(Note),
}

/// A struct that only a client reads.
#[derive(Debug, FromResource)]
#[resource(crate = "::renamed", client, type = "notes", create = NewSummary, input(derive(Debug)))]
pub struct Summary {
    id: ::core::option::Option<u32>,
    text: Text,
}

/// A resource with each option for its columns.
#[derive(Debug, Resource)]
#[resource(crate = "::renamed", type = "files", create = NewFile, input(derive(Debug)))]
pub struct File {
    #[resource(sql_type = "bigint")]
    id: u32,
    #[resource(sort, column_collation, sql_type = "varchar(40)", select_json = "name_json")]
    name: Text,
    #[resource(filter, db_default, sql_type = "bytea")]
    content: ::std::vec::Vec<::core::primitive::u8>,
}
