//! Where things are on the tape: what a dialect finds, and the rest of the reader goes by.

use std::num::NonZeroU32;

use crate::json::parse::{JsonKind, Node};

/// Primary data or linkage: null, a resource, an identifier, or an array of them.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    pub(in crate::read) node: Node<'a>,
    /// The resource type, if it is stated outside the node, as Classic does.
    pub(in crate::read) kind: TypeIndex,
    /// Whether it is the primary data, or an item of it.
    pub(in crate::read) primary: bool,
}

impl<'a> Place<'a> {
    #[inline]
    pub(in crate::read) fn linkage(node: Node<'a>) -> Self {
        Self {
            node,
            kind: TypeIndex::NONE,
            primary: false,
        }
    }

    pub(in crate::read) fn primary(node: Node<'a>) -> Self {
        Self {
            primary: true,
            ..Self::linkage(node)
        }
    }

    /// The items of an array, or else the one value that is not null.
    #[inline]
    pub(in crate::read) fn each(self) -> impl Iterator<Item = Self> {
        let single = (!matches!(self.node.kind(), JsonKind::Array | JsonKind::Null)).then_some(self.node);
        self.node.items().chain(single).map(move |node| Self { node, ..self })
    }
}

/// An `Option<Node>` in four bytes, for the tables that hold one for each field or each resource.
///
/// Another node must say which tape is meant. The root has index 0, which stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::read) struct NodeIndex(Option<NonZeroU32>);

impl NodeIndex {
    pub(in crate::read) const NONE: Self = Self(None);

    #[inline]
    pub(in crate::read) fn of(node: Node<'_>) -> Self {
        Self(NonZeroU32::new(node.index() as u32))
    }

    /// The node, on the tape of `other`.
    #[inline]
    pub(in crate::read) fn on(self, other: Node<'_>) -> Option<Node<'_>> {
        self.0.map(|index| other.to(index.get() as usize))
    }

    #[inline]
    pub(in crate::read) fn or(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }
}

/// Where a resource's type is stated: in a value, or as Classic does, in the name of a member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::read) struct TypeIndex(u32);

impl TypeIndex {
    pub(in crate::read) const NONE: Self = Self(0);
    /// No index of a node has this bit.
    const IN_NAME: u32 = 1 << 31;

    #[inline]
    pub(in crate::read) fn of(value: Node<'_>) -> Self {
        Self(value.index() as u32)
    }

    /// The name of the member that has this value.
    pub(in crate::read) fn name_of(value: Node<'_>) -> Self {
        Self(value.index() as u32 | Self::IN_NAME)
    }

    /// The member that states it, on the tape of `other`.
    #[inline]
    pub(in crate::read) fn on(self, other: Node<'_>) -> Option<Node<'_>> {
        (self != Self::NONE).then(|| other.to((self.0 & !Self::IN_NAME) as usize))
    }

    /// The type, unless there is none or it is not a string.
    #[inline(always)]
    pub(in crate::read) fn text(self, other: Node<'_>) -> Option<&str> {
        let member = self.on(other)?;
        if self.0 & Self::IN_NAME == 0 {
            member.text()
        } else {
            Some(member.name())
        }
    }

    #[inline]
    pub(in crate::read) fn or(self, other: Self) -> Self {
        if self == Self::NONE { other } else { self }
    }
}

/// The members of a resource object or an identifier. In some dialects, several of them are the same object.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::read) struct ResourceParts {
    /// The object itself, or the bare id that stands for it.
    pub whole: NodeIndex,
    /// The resource type.
    pub kind: TypeIndex,
    pub id: NodeIndex,
    pub attributes: NodeIndex,
    pub relationships: NodeIndex,
    pub meta: NodeIndex,
    pub links: NodeIndex,
    /// Any member that makes it more than an identifier.
    pub content: NodeIndex,
}

impl ResourceParts {
    /// Whether it is more than an identifier.
    #[inline]
    pub(in crate::read) fn has_content(&self) -> bool {
        self.content != NodeIndex::NONE
    }
}

/// The top-level members of a document.
#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Top<'a> {
    pub data: Option<Place<'a>>,
    pub included: Option<Node<'a>>,
    pub meta: Option<Node<'a>>,
    pub links: Option<Node<'a>>,
}

impl<'a> Top<'a> {
    /// Finds the members that every dialect names alike. `included` is its name for the included resources.
    pub(super) fn find(document: Node<'a>, included: Option<&str>) -> Self {
        let mut top = Self::default();
        for (name, value) in document.named() {
            match name {
                "data" => top.data = Some(Place::primary(value)),
                "meta" => top.meta = Some(value),
                "links" => top.links = Some(value),
                _ if Some(name) == included => top.included = Some(value),
                _ => {}
            }
        }
        top
    }
}
