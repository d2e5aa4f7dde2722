//! The top level, the `jsonapi` object and error objects.

use super::checker::{Checker, is_extended};
use super::options::{ATOMIC, Kind};
use super::resource::RequiredMembers;
use super::syntax;
use crate::error::quoted;
use crate::json::parse::Node;

impl<'a> Checker<'a> {
    pub(super) fn document(&mut self, root: Node<'a>) {
        let known = ["data", "errors", "meta", "jsonapi", "links", "included"];
        let Some([data, errors, meta, jsonapi, links, included]) = self.object(root, "a document", known) else {
            return;
        };
        root.duplicates(|name, value| {
            self.fault(value, &format_args!("The member {} is given twice.", quoted(name)));
            !self.faults.is_full()
        });

        let kind = self.options.kind;
        if kind == Kind::Response && data.or(errors).or(meta).is_none() && !is_extended(root) {
            self.fault(root, &r#"A document needs "data", "errors" or "meta"."#);
        }
        if let (Some(_), Some(errors)) = (data, errors) {
            self.fault(errors, &r#"A document cannot have both "data" and "errors"."#);
        }

        if self.options.applies(ATOMIC) {
            self.atomic(root);
        } else if let Some(data) = data {
            self.data_and_included(data, included);
        } else if kind != Kind::Response {
            self.fault(root, &r#"A request needs "data"."#);
        } else if let Some(included) = included {
            self.fault(included, &r#"A document with no "data" cannot have "included"."#);
        }

        for error in self.items(errors, "an array of error objects") {
            self.error(error);
        }
        self.links(
            links,
            "the top-level links",
            ["self", "related", "describedby", "first", "prev", "next", "last"],
        );
        self.meta(meta);
        self.jsonapi(jsonapi);
    }

    fn data_and_included(&mut self, data: Node<'a>, included: Option<Node<'a>>) {
        let kind = self.options.kind;
        self.primary_data(data, kind);

        let needs = if kind == Kind::Response {
            RequiredMembers::Id
        } else {
            RequiredMembers::IdOrLid
        };
        for resource in self.items(included, "an array of resource objects") {
            self.resource(resource, needs, false);
        }

        self.local_ids_resolve();
        if !self.options.fieldsets {
            self.full_linkage();
        }
    }

    fn jsonapi(&mut self, node: Option<Node<'a>>) {
        let known = ["version", "ext", "profile", "meta"];
        let Some([version, ext, profile, meta]) = node.and_then(|node| self.object(node, "a jsonapi object", known))
        else {
            return;
        };
        self.string(version);
        for uri in self
            .items(ext, "an array of URIs")
            .chain(self.items(profile, "an array of URIs"))
        {
            self.formatted(Some(uri), "a URI", syntax::is_uri);
        }
        self.meta(meta);
    }

    fn error(&mut self, node: Node<'a>) {
        let known = ["id", "links", "status", "code", "title", "detail", "source", "meta"];
        let Some(members) = self.object(node, "an error object", known) else {
            return;
        };
        if members.iter().all(Option::is_none) {
            self.fault(
                node,
                &format_args!("An error object needs one of: {}.", known.join(", ")),
            );
        }

        let [id, links, status, code, title, detail, source, meta] = members;
        for text in [id, code, title, detail] {
            self.string(text);
        }
        self.formatted(status, "an HTTP status code", syntax::is_status);
        self.links(links, "an error's links", ["about", "type"]);

        let source = source.and_then(|node| self.object(node, "an error's source", ["pointer", "parameter", "header"]));
        if let Some([pointer, parameter, header]) = source {
            self.formatted(pointer, "a JSON Pointer", syntax::is_pointer);
            self.string(parameter);
            self.string(header);
        }
        self.meta(meta);
    }
}
