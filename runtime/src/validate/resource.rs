//! Primary data, resource objects, relationships and identifiers.

use foldhash::HashSet;

use super::checker::{Checker, is_extended};
use super::identity::Identity;
use super::options::Kind;
use crate::error::quoted;
use crate::json::parse::{JsonKind, Node};

/// What an object needs beside its `type`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RequiredMembers {
    Id,
    IdOrLid,
    /// It is yet to be created.
    Nothing,
}

impl<'a> Checker<'a> {
    pub(super) fn primary_data(&mut self, data: Node<'a>, kind: Kind) {
        // An identifier may repeat, and may name an included resource. A resource object may do neither.
        let is_identifier = |node: Node<'_>| {
            node.kind() == JsonKind::Object
                && !node
                    .named()
                    .any(|(name, _)| matches!(name, "attributes" | "relationships" | "links"))
        };

        match (kind, data.kind()) {
            (Kind::Create, _) => self.resource(data, RequiredMembers::Nothing, true),
            (Kind::Update, _) => self.resource(data, RequiredMembers::Id, true),
            (Kind::Relationship, _) => self.linkage(data, None),
            (_, JsonKind::Null) => {}
            (_, JsonKind::Object) if is_identifier(data) => self.linkage(data, None),
            (_, JsonKind::Object) => self.resource(data, RequiredMembers::Id, true),
            (_, JsonKind::Array) if data.items().all(is_identifier) => self.linkage(data, None),
            (_, JsonKind::Array) => data
                .items()
                .for_each(|item| self.resource(item, RequiredMembers::Id, true)),
            _ => self.expected(data, "an object, an array or null"),
        }
    }

    pub(super) fn resource(&mut self, node: Node<'a>, needs: RequiredMembers, primary: bool) {
        if let Some(identity) = self.resource_object(node, needs) {
            self.add_resource(identity, primary);
        }
    }

    /// Checks a resource object without recording it. Its linkage is recorded as that of the next resource to be added,
    /// so a caller that wants it recorded must do that next.
    pub(super) fn resource_object(&mut self, node: Node<'a>, needs: RequiredMembers) -> Option<Identity<'a>> {
        let (what, known) = (
            "a resource object",
            ["type", "id", "lid", "attributes", "relationships", "links", "meta"],
        );
        let [resource_type, id, lid, attributes, relationships, links, meta] = self.object(node, what, known)?;
        let identity = self.identity(node, [resource_type, id, lid], needs);

        let attributes = self.named(attributes, "an attributes object");
        let relationships = self.named(relationships, "a relationships object");
        for (name, value) in attributes.iter().chain(&relationships) {
            if matches!(*name, "type" | "id") {
                self.fault(*value, &format_args!("A field cannot be named {}.", quoted(name)));
            }
        }

        let taken: HashSet<&str> = attributes.iter().map(|(name, _)| *name).collect();
        for (name, value) in &relationships {
            if taken.contains(*name) {
                self.fault(
                    *value,
                    &format_args!("{} is both an attribute and a relationship.", quoted(name)),
                );
            }
            self.relationship(*value);
        }

        self.links(links, "a resource's links", ["self"]);
        self.meta(meta);
        Some(identity)
    }

    /// Checks the members `type`, `id` and `lid` of `node`.
    pub(super) fn identity(
        &mut self,
        node: Node<'a>,
        members: [Option<Node<'a>>; 3],
        needs: RequiredMembers,
    ) -> Identity<'a> {
        let [resource_type, id, lid] = members;
        match (resource_type, self.string(resource_type)) {
            (None, _) => self.fault(node, &r#"The member "type" is missing."#),
            (Some(at), Some(name)) => self.name(name, at, "type"),
            (Some(_), None) => {}
        }

        match (needs, id, lid) {
            (RequiredMembers::Id, None, _) => self.fault(node, &r#"The member "id" is missing."#),
            (RequiredMembers::IdOrLid, None, None) => {
                self.fault(node, &r#"The member "id" is missing, and so is "lid"."#)
            }
            _ => {}
        }

        self.string(id);
        self.string(lid);
        Identity {
            node,
            resource_type,
            id,
            lid,
        }
    }

    fn relationship(&mut self, node: Node<'a>) {
        let Some([data, links, meta]) = self.object(node, "a relationship object", ["data", "links", "meta"]) else {
            return;
        };
        let known = ["self", "related", "first", "prev", "next", "last"];
        let [own, related, pages @ ..] = self.links(links, "a relationship's links", known);
        self.meta(meta);

        if let Some(data) = data {
            self.linkage(data, Some(self.identities.next()));
            if matches!(data.kind(), JsonKind::Object | JsonKind::Null) {
                for page in pages.into_iter().flatten() {
                    self.fault(page, &"Only a to-many relationship can have page links.");
                }
            }
        } else if self.options.kind != Kind::Response {
            self.fault(node, &r#"A relationship in a request needs "data"."#);
        } else if own.or(related).or(meta).is_none() && !is_extended(node) && !links.is_some_and(is_extended) {
            self.fault(
                node,
                &r#"A relationship needs "data", "meta", or "links" with "self" or "related"."#,
            );
        }
    }

    /// `owner` is the resource that has this linkage, or `None` if it is the primary data.
    pub(super) fn linkage(&mut self, data: Node<'a>, owner: Option<usize>) {
        match data.kind() {
            JsonKind::Null => {}
            JsonKind::Object => self.identifier(data, owner),
            JsonKind::Array => data.items().for_each(|item| self.identifier(item, owner)),
            _ => self.expected(data, "an identifier, an array of identifiers or null"),
        }
    }

    fn identifier(&mut self, node: Node<'a>, owner: Option<usize>) {
        let known = ["type", "id", "lid", "meta"];
        let Some([resource_type, id, lid, meta]) = self.object(node, "an identifier", known) else {
            return;
        };
        let needs = if self.options.kind == Kind::Response {
            RequiredMembers::Id
        } else {
            RequiredMembers::IdOrLid
        };
        let identity = self.identity(node, [resource_type, id, lid], needs);
        self.identities.refer(identity, owner);
        self.meta(meta);
    }
}
