//! The documents of the Atomic Operations extension.

use super::checker::Checker;
use super::identity::{Identity, SeenIdentities};
use super::options::Kind;
use super::resource::RequiredMembers;
use crate::error::quoted;
use crate::json::parse::{JsonKind, Node};

impl<'a> Checker<'a> {
    pub(super) fn atomic(&mut self, root: Node<'a>) {
        let is_request = self.options.kind != Kind::Response;
        let (list, what) = if is_request {
            ("atomic:operations", "an atomic request")
        } else {
            ("atomic:results", "an atomic response")
        };
        let items = root.get(list);

        for (name, value) in root.named() {
            if matches!(name, "data" | "included") || (name.starts_with("atomic:") && name != list) {
                self.fault(value, &format_args!("{} cannot be in {what}.", quoted(name)));
            } else if name == "errors" && items.is_some() {
                self.fault(
                    value,
                    &format_args!(r#"A document cannot have both "{list}" and "errors"."#),
                );
            }
        }

        match items {
            None if is_request => self.fault(root, &format_args!(r#"An atomic request needs "{list}"."#)),
            Some(items) if items.kind() == JsonKind::Array && items.is_empty() => {
                self.fault(items, &format_args!(r#""{list}" cannot be empty."#));
            }
            _ => {}
        }

        for item in self.items(items, "an array") {
            if is_request {
                self.operation(item)
            } else {
                self.result(item)
            }
        }
    }

    fn operation(&mut self, node: Node<'a>) {
        let known = ["op", "ref", "href", "data", "meta"];
        let Some([op, target, href, data, meta]) = self.object(node, "an operation object", known) else {
            return;
        };
        self.meta(meta);
        if let Some(href) = href {
            self.reference(href);
            if target.is_some() {
                self.fault(href, &r#"An operation cannot have both "ref" and "href"."#);
            }
        }

        let relationship = target.and_then(|target| self.target(target));
        // Behind an `href`, only the shape of `data` tells a relationship from a resource.
        let on_relationship = relationship.is_some()
            || (href.is_some() && data.is_some_and(|data| matches!(data.kind(), JsonKind::Array | JsonKind::Null)));

        match (op.and_then(Node::text), data) {
            (Some("update"), Some(data)) if on_relationship => self.linkage(data, None),
            (Some("add" | "remove"), Some(data)) if on_relationship => {
                if self.is(data, JsonKind::Array, "an array of identifiers") {
                    self.linkage(data, None);
                }
            }
            (Some("add"), Some(data)) => {
                if let Some(target) = target {
                    self.fault(
                        target,
                        &r#"An operation that creates a resource takes "href", not "ref"."#,
                    );
                }
                if let Some(identity) = self.resource_object(data, RequiredMembers::Nothing) {
                    // An id can be used again after a removal. A local id cannot.
                    self.add_resource(Identity { id: None, ..identity }, true);
                }
            }
            (Some("update"), Some(data)) => {
                if let Some(identity) = self.resource_object(data, RequiredMembers::IdOrLid) {
                    self.identities.refer(identity, None);
                }
            }
            (Some("remove"), _) if !on_relationship => {
                if target.or(href).is_none() {
                    self.fault(node, &r#"An operation that removes needs "ref" or "href"."#);
                }
                data.into_iter().for_each(|data| self.linkage(data, None));
            }
            (Some("add" | "update" | "remove"), None) => self.fault(node, &r#"The member "data" is missing."#),
            _ if op.is_none() => self.fault(node, &r#"The member "op" is missing."#),
            _ => self.formatted(op, r#""add", "update" or "remove""#, |_| false),
        }

        self.local_ids_resolve();
        self.identities.forget_references();
    }

    /// Checks a `ref`, and gives its `relationship`.
    fn target(&mut self, node: Node<'a>) -> Option<Node<'a>> {
        let known = ["type", "id", "lid", "relationship"];
        let [resource_type, id, lid, relationship] = self.object(node, "a ref object", known)?;
        let identity = self.identity(node, [resource_type, id, lid], RequiredMembers::IdOrLid);
        self.identities.refer(identity, None);
        if let (Some(_), Some(lid)) = (id, lid) {
            self.fault(lid, &r#"A ref object cannot have both "id" and "lid"."#);
        }
        if let (Some(at), Some(name)) = (relationship, self.string(relationship)) {
            self.name(name, at, "member name");
        }
        relationship
    }

    fn result(&mut self, node: Node<'a>) {
        let Some([data, meta]) = self.object(node, "a result object", ["data", "meta"]) else {
            return;
        };
        // Several results may show one resource.
        self.identities = SeenIdentities::default();
        data.into_iter()
            .for_each(|data| self.primary_data(data, Kind::Response));
        self.meta(meta);
    }
}
