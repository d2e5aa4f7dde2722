//! What the reader needs to know of a dialect. Each dialect is one implementation of [`Grammar`].

use super::place::{Place, ResourceParts, Top};
use super::template::Templates;
use crate::json::parse::{JsonKind, Node};
use crate::model::{ErrorObject, Links, Meta};
use crate::resource::Descriptor;

/// What a dialect allows, and what it calls things.
pub(in crate::read) struct DialectRules {
    /// An id alone may stand for an identifier, and `type` may be left out where only one type is possible.
    pub implied_types: bool,
    /// A relationship may hold a whole resource in place of its identifier.
    pub embeds: bool,
    /// The primary data may be an array of one resource where one is wanted, and one where an array is. A request may
    /// then hold several.
    pub loose_lists: bool,
    /// A patch must repeat the id that its URL has.
    pub patch_repeats_id: bool,
    /// A relationship has a `meta` of its own. Otherwise a `meta` in that place is the related resource's.
    pub relationship_meta: bool,
    /// A resource's links and its relationships are members of one object.
    pub links_among_relationships: bool,
    /// The kind of value that holds the included resources.
    pub included: JsonKind,
    /// Names that stand beside a resource's attributes, and are not attributes.
    pub beside_attributes: &'static [&'static str],
    /// Names that no field may have, because the field would be given something else's value.
    pub forbidden_fields: &'static [&'static str],
    /// The path from a resource to its attributes, as part of a JSON Pointer.
    pub attributes_at: &'static str,
    /// The path from a resource to its relationships, as part of a JSON Pointer.
    pub relationships_at: &'static str,
    /// What a relationship in a request must be, for a message.
    pub relationship_is: &'static str,
}

/// A link of a resource, as its dialect gives it.
pub(in crate::read) enum FoundLink<'a> {
    /// The link that is in the document, if there is one.
    Stated(Option<Node<'a>>),
    /// A URL that was made from a template.
    Expanded(String),
    /// Expanding the template would have passed the budget.
    TooCostly,
}

/// One link to find, and the resource that has it.
pub(in crate::read) struct LinkSearch<'r, 'a> {
    pub descriptor: &'static Descriptor,
    pub resource: Node<'a>,
    pub parts: &'r ResourceParts,
    pub name: &'static str,
    /// The member of the resource's links that has this name.
    pub member: Option<Node<'a>>,
    pub templates: &'r Templates<'a>,
}

/// Where a dialect keeps the parts of a document. No method reads a value or reports a fault.
///
/// The provided methods suit a dialect that has its primary data in `data`, and no links by template.
pub(super) trait Grammar {
    const RULES: DialectRules;

    /// The top-level members. `target` is the type that the primary data should have.
    fn top<'a>(document: Node<'a>, target: &'static Descriptor) -> Top<'a>;

    /// Fills in the members of a resource or an identifier. `parts` has what is known from outside it.
    fn parts(resource: Node<'_>, parts: ResourceParts) -> ResourceParts;

    /// The linkage in a relationship's value, unless it was not fetched.
    fn linkage(relationship: Node<'_>) -> Option<Place<'_>>;

    /// Whether a relationship is as a server writes one that it has not fetched.
    fn is_unfetched(relationship: Node<'_>) -> bool {
        relationship.get("href").is_some()
    }

    /// A shortcut to the id of an identifier of the struct `target`, for the one spelling that nearly all identifiers have.
    /// `None` sends the caller to [`parts`](Self::parts).
    fn usual_id<'a>(identifier: Place<'a>, target: &Descriptor) -> Option<Node<'a>>;

    /// Calls `each` with every included resource.
    fn included<'a>(included: Node<'a>, each: impl FnMut(Place<'a>)) {
        included.items().map(Place::linkage).for_each(each);
    }

    /// The name of the member that holds primary data of type `target`.
    fn data_name(_target: &Descriptor) -> &'static str {
        "data"
    }

    /// What to read of a response's primary data, which may be a relationship's linkage.
    fn response_data(data: Place<'_>) -> Place<'_> {
        data
    }

    /// The linkage in a body that was sent to the URL of the relationship `name`.
    fn sent_linkage<'a>(document: Node<'a>, _name: &str, target: &'static Descriptor) -> Option<Place<'a>> {
        Some(Place::linkage(Self::top(document, target).data?.node))
    }

    /// The URL templates among the top-level links.
    fn templates(_links: Node<'_>) -> Templates<'_> {
        Templates::default()
    }

    /// Finds one link of a resource. The work of expanding a template is taken from `budget`.
    fn link<'a>(search: &LinkSearch<'_, 'a>, _budget: &mut usize) -> FoundLink<'a> {
        FoundLink::Stated(search.member)
    }

    /// Adds to a response's top-level `links` those that the dialect keeps in `meta`.
    fn add_links_from_meta(_meta: &Meta, _links: &mut Links) {}

    /// Moves the dialect's own members of an error object to where JSON:API has them.
    fn normalize_error(_object: &mut ErrorObject) {}
}
