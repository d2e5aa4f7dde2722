//! Where each format keeps the parts of a document. Nothing here reads a value or reports a fault.

mod classic;
mod flat;
mod jsonapi;
mod template;

use std::num::NonZeroU32;

pub(super) use template::Templates;

use crate::json::parse::{Kind, Node};
use crate::json::pointer::escape;
use crate::resource::Descriptor;
use crate::settings::WireDialect;

/// Primary data or linkage: null, a resource, an identifier, or an array of them.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    pub(super) node: Node<'a>,
    /// A type that is stated outside the node, as Classic does.
    pub(super) kind: Mark,
    pub(super) primary: bool,
}

impl<'a> Place<'a> {
    #[inline]
    pub(super) fn linkage(node: Node<'a>) -> Self {
        Self {
            node,
            kind: Mark::NONE,
            primary: false,
        }
    }

    pub(super) fn primary(node: Node<'a>) -> Self {
        Self {
            primary: true,
            ..Self::linkage(node)
        }
    }

    /// The items of an array, or else the one value that is not null.
    #[inline]
    pub(super) fn each(self) -> impl Iterator<Item = Self> {
        let single = (!matches!(self.node.kind(), Kind::Array | Kind::Null)).then_some(self.node);
        self.node.items().chain(single).map(move |node| Self { node, ..self })
    }
}

/// A node other than the root, or none, in four bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Mark(Option<NonZeroU32>);

impl Mark {
    pub(super) const NONE: Self = Self(None);

    #[inline]
    pub(super) fn of(node: Node<'_>) -> Self {
        Self(NonZeroU32::new(node.index() as u32))
    }

    /// The node, on the tape of `other`.
    #[inline]
    pub(super) fn on(self, other: Node<'_>) -> Option<Node<'_>> {
        self.0.map(|index| other.to(index.get() as usize))
    }

    #[inline]
    pub(super) fn or(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }
}

/// The members of a resource object or an identifier.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Parts {
    pub whole: Mark,
    pub kind: Mark,
    pub id: Mark,
    pub attributes: Mark,
    pub relationships: Mark,
    pub meta: Mark,
    pub links: Mark,
    /// Whether it is more than an identifier.
    pub has_content: bool,
}

/// The members of a document.
#[derive(Clone, Copy, Default)]
pub(super) struct Top<'a> {
    pub data: Option<Place<'a>>,
    pub included: Option<Node<'a>>,
    pub meta: Option<Node<'a>>,
    pub links: Option<Node<'a>>,
}

impl WireDialect {
    /// `target` is the type that the primary data should have.
    pub(super) fn top<'a>(self, document: Node<'a>, target: &'static Descriptor) -> Top<'a> {
        let mut top = Top::default();
        for (name, value) in document.named() {
            match (name, self) {
                ("data", _) => top.data = Some(Place::primary(value)),
                ("included", Self::JsonApi) | ("linked", Self::Classic) => top.included = Some(value),
                ("meta", _) => top.meta = Some(value),
                ("links", _) => top.links = Some(value),
                _ => {}
            }
        }
        if self == Self::Classic {
            top.data = classic::primary(document, target, top.data);
        }
        top
    }

    /// Each resource of `included` or `linked`.
    pub(super) fn included<'a>(self, included: Node<'a>, mut each: impl FnMut(Place<'a>)) {
        match self {
            Self::Classic => classic::linked(included).for_each(each),
            _ => included.items().for_each(|node| each(Place::linkage(node))),
        }
    }

    #[inline(always)]
    pub(super) fn parts(self, place: Place<'_>) -> Parts {
        let whole = Mark::of(place.node);
        let parts = Parts {
            whole,
            kind: place.kind,
            ..Parts::default()
        };
        match self {
            Self::JsonApi => jsonapi::parts(place.node, parts),
            _ if place.node.kind() != Kind::Object => Parts { id: whole, ..parts },
            Self::Flat => flat::parts(place.node, parts),
            Self::Classic => classic::parts(place.node, parts),
        }
    }

    /// The linkage in a relationship's value, unless it was not fetched.
    #[inline(always)]
    pub(super) fn linkage(self, relationship: Node<'_>) -> Option<Place<'_>> {
        match self {
            Self::JsonApi => jsonapi::data(relationship).map(Place::linkage),
            Self::Flat => Some(Place::linkage(relationship)),
            Self::Classic => classic::linkage(relationship),
        }
    }

    /// The id of an identifier of `target` that is spelt as nearly all are. Any other takes [`parts`](Self::parts).
    #[inline(always)]
    pub(super) fn usual_id<'a>(self, place: Place<'a>, target: &Descriptor) -> Option<&'a str> {
        if self == Self::JsonApi && !target.is_enum() {
            place.node.after(target.opening, 2)?.text()
        } else {
            None
        }
    }

    /// The names that stand beside a resource's attributes, and are none.
    pub(super) fn reserved(self) -> &'static [&'static str] {
        match self {
            Self::JsonApi => &[],
            Self::Flat => flat::RESERVED,
            Self::Classic => classic::RESERVED,
        }
    }
}

/// The JSON Pointer of a field, or of `id` or `type`, in a request that holds one resource. For any
/// other name it is that of the resource.
pub(crate) fn pointer(dialect: WireDialect, descriptor: &'static Descriptor, name: &str) -> String {
    let found = descriptor
        .structs()
        .find_map(|it| Some((it, it.find(name)?.1.relationship().is_some())));
    let resource = match dialect {
        WireDialect::Classic => escape(found.map_or(descriptor, |found| found.0).name),
        _ => "data".to_owned(),
    };
    let section = match (dialect, found) {
        (_, None) if !matches!(name, "id" | "type") => return format!("/{resource}"),
        (WireDialect::JsonApi, Some((_, false))) => "/attributes",
        (WireDialect::JsonApi, Some((_, true))) => "/relationships",
        (WireDialect::Classic, Some((_, true))) => "/links",
        _ => "",
    };
    format!("/{resource}{section}/{}", escape(name))
}
