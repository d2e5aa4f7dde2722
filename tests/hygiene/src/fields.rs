//! Fields that are awkward in their names, types or attributes.

use renamed::{FromResource, Lazy, Ref, Resource};

/// Raw identifiers, and the names that generated code has for its variables and methods.
#[derive(Debug, Resource, FromResource)]
#[resource(crate = "renamed", type = "names", create = NewNames, patch = NamesPatch, input(derive(Debug)))]
#[resource(computed(r#loop, uses(r#ref)))]
pub struct Names {
    #[resource(id)]
    r#type: u8,
    #[resource(sort)]
    r#ref: u8,
    #[resource(relationship = Self)]
    r#mod: u8,
    __members: u8,
    __fields: u8,
    __field0: u8,
    __value: u8,
    __index: u8,
    __patch: u8,
    target: u8,
    write: u8,
}

impl Names {
    const fn r#loop(&self) -> u8 {
        self.r#ref + 1
    }

    /// An inherent method must not be taken for a trait's.
    pub const fn descriptor() {}

    /// Nor this one.
    pub const fn read() {}

    /// Nor this one.
    pub const fn write(&self) {}
}

type Anything = u8;
type ByPlain = u8;
type Written = u8;
type ByIds<T> = Option<Ref<T>>;

/// Types with the names of traits that generated code imports.
#[derive(Debug, Resource, FromResource)]
#[resource(crate = "renamed", type = "imports", patch = ImportsPatch, input(derive(Debug)))]
pub struct Imports {
    id: ByPlain,
    #[resource(sort)]
    any: Anything,
    #[resource(write_only)]
    secret: Written,
    #[resource(relationship)]
    next: ByIds<Self>,
}

type Maybe<T> = Option<T>;
type Many<T> = Vec<T>;

/// A public type that holds itself, private types and aliases.
#[derive(Debug, Resource, FromResource)]
#[resource(crate = "renamed", type = "trees", create = NewTree, patch = TreePatch, input(derive(Debug)))]
pub struct Tree {
    id: u8,
    label: Maybe<String>,
    #[resource(relationship)]
    branches: Many<Self>,
    #[resource(relationship)]
    parent: Maybe<Ref<Self>>,
    #[resource(relationship)]
    leaves: Lazy<Many<Leaf>>,
    #[resource(relationship = Leaf)]
    bud: Maybe<u8>,
}

#[derive(Debug, Resource, FromResource)]
#[resource(crate = "renamed", type = "leaves")]
struct Leaf {
    id: u8,
}

/// Conditional and deprecated fields.
#[derive(Debug, Resource, FromResource)]
#[resource(crate = "renamed", type = "settings", create = NewSettings, patch = SettingsPatch, input(derive(Debug)))]
pub struct Settings {
    /// The id.
    #[deprecated = "an id can be too"]
    pub id: u8,
    #[cfg(false)]
    gone: NoSuchType,
    #[cfg_attr(true, resource(rename = "here"))]
    #[cfg(true)]
    kept: u8,
    /// A public field.
    #[deprecated = "use `kept`"]
    #[resource(sort)]
    pub old: u8,
    #[deprecated = "nobody has one"]
    #[resource(relationship)]
    former: Option<Ref<Self>>,
}

/// A deprecated resource.
#[deprecated = "use `Settings`"]
#[derive(Resource, FromResource, Debug)]
#[resource(crate = "renamed", type = "options", create = NewOptions, patch = OptionsPatch, input(derive(Debug)))]
pub struct Options {
    id: u8,
    level: u8,
}
