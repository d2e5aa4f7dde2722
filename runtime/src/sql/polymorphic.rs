//! What the options of a relationship say about a column that holds the ids of several types.

use super::Relation;
use super::family::{is_bound_as_text, natural_type};
use super::mapping::is_stored_with;
use crate::resource::{Descriptor, Join, Relationship};

/// The structs that a relationship can lead to, one for each type.
pub(super) fn variants(relationship: &Relationship) -> Vec<&'static Descriptor> {
    let mut variants = Vec::<&Descriptor>::new();
    for variant in (relationship.target)().structs() {
        if variants.iter().all(|known| known.name != variant.name) {
            variants.push(variant);
        }
    }
    variants
}

/// The SQL type of a struct's id, if a column that has the ids of several types can hold it.
fn id_type(descriptor: &Descriptor) -> Option<&'static str> {
    let codec = (descriptor.id_codec)();
    let name = if is_bound_as_text(&codec) {
        "text"
    } else {
        natural_type(codec.kind)
    };
    (["bigint", "text", "uuid"].contains(&name) && codec.variants.is_empty()).then_some(name)
}

/// Whether the id column beside a type column is text: either side says so, or has variants whose ids differ in type.
pub(super) fn has_text_ids(owner: &Descriptor, relationship: &Relationship) -> bool {
    let types = relationship.type_columns;
    if types.owner.or(types.related).is_none() {
        return false;
    }

    let says_so = |relationship: &Relationship| {
        let variants = || (relationship.target)().structs().map(id_type);
        let are_mixed = variants().any(|kind| Some(kind) != variants().next());
        relationship.type_columns.has_text_ids || (relationship.type_columns.related.is_some() && are_mixed)
    };
    let theirs = (relationship.target)()
        .structs()
        .flat_map(|target| target.relationships());
    let mut inverses = theirs
        .map(|(.., other)| other)
        .filter(|other| is_stored_with(owner, relationship, other));
    says_so(relationship) || inverses.any(says_so)
}

/// What is wrong with a relationship's options, in words that follow its name.
pub(super) fn relation_fault(owner: &'static Descriptor, relation: Relation) -> Option<String> {
    let relationship = relation.relationship;
    let (types, target) = (relationship.type_columns, (relationship.target)());
    if let Some(fault) = join_fault(relationship) {
        return Some(fault.to_owned());
    }

    let related = target.structs().filter(|_| types.related.is_some() || target.is_enum());
    let mut typed = related.chain(types.owner.map(|_| owner));
    if let Some(odd) = typed.find(|descriptor| id_type(descriptor).is_none()) {
        return Some(format!(
            "is polymorphic, so the id of {} must be an integer, a UUID or text",
            odd.name
        ));
    }

    // Without the type column, this side would take the rows of another type that has the same id for its own.
    let theirs = target.structs().flat_map(|it| it.relationships());
    let mut inverses = theirs.filter(|(.., other)| is_stored_with(owner, relationship, other));
    if let Some(column) =
        inverses.find_map(|(.., other)| other.type_columns.related.filter(|it| Some(*it) != types.owner))
    {
        let option = if let Join::Through { .. } = relationship.join {
            "from_type"
        } else {
            "type_column"
        };
        return Some(format!(
            "shares its id column with other types: give it `{option} = \"{column}\"`"
        ));
    }

    let fault = if types.has_text_ids && types.owner.or(types.related).is_none() {
        "has `text_ids`, but no type column: remove the option"
    } else if target.is_enum() && !relationship.order.is_empty() {
        "leads to an enum of resources, whose tables have no one order: remove `order`"
    } else if target.is_enum() && relation.is_sortable() && !relation.is_to_many() {
        "leads to an enum of resources, whose tables have no one order: remove `sort`"
    } else {
        return None;
    };
    Some(fault.to_owned())
}

/// Why a relationship's options do not say where it is stored, in words that follow its name.
pub(super) fn join_fault(relationship: &Relationship) -> Option<&'static str> {
    let (is_enum, has_type) = (
        (relationship.target)().is_enum(),
        relationship.type_columns.related.is_some(),
    );
    Some(match relationship.join {
        Join::Column(_) if relationship.cardinality.many => {
            "has no join: give it `foreign_key = \"..\"` or `through(..)`"
        }
        Join::Column(_) if is_enum && !has_type => {
            "leads to an enum of resources: give it `type_column = \"..\"`, the column that holds the related type"
        }
        Join::Column(_) if has_type && !is_enum => {
            "has `type_column`, but leads to one type: make it lead to an enum of resources, or remove the option"
        }
        Join::Through { .. } if is_enum && !has_type => {
            "leads to an enum of resources: give its `through` `to_type = \"..\"`, the column that holds the related type"
        }
        _ => return None,
    })
}
