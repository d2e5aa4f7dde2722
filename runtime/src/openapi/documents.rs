//! The schemas of successful responses.

use serde_json::Value;

use super::components::Components;
use super::resources::{classic_key, counted};
use super::schemas::{ObjectSchema, any_of, array, map, of_type, one_of, string, with};
use crate::resource::{Cardinality, Descriptor, Relationship};
use crate::settings::{Format, WireDialect};

impl Components<'_> {
    pub(super) fn document(&mut self, descriptor: &'static Descriptor, cardinality: Cardinality) -> Value {
        const ONE: Cardinality = Cardinality::ONE;
        match cardinality {
            Cardinality { many: true, .. } => self.named(descriptor, "Collection", |this, of| {
                this.resources(of, Cardinality { many: true, ..ONE })
            }),
            Cardinality { nullable: true, .. } => self.named(descriptor, "OptionalDocument", |this, of| {
                this.resources(of, Cardinality { nullable: true, ..ONE })
            }),
            _ => self.named(descriptor, "Document", |this, of| this.resources(of, ONE)),
        }
    }

    fn resources(&mut self, descriptor: &'static Descriptor, cardinality: Cardinality) -> Value {
        let resource = self.resource(descriptor);
        let included = self.reachable(descriptor);
        self.top_level(descriptor, self.primary(resource, cardinality), &included)
    }

    /// The answer of a relationship's URL.
    pub(super) fn linkage_document(&mut self, owner: &'static Descriptor, relationship: &Relationship) -> Value {
        let target = (relationship.target)();
        let data = if self.dialect() == WireDialect::Flat {
            let resource = self.resource(target);
            self.primary(resource, relationship.cardinality)
        } else {
            self.linkage(relationship, true)
        };
        self.top_level(target, data, &self.reachable(owner))
    }

    fn primary(&self, item: Value, cardinality: Cardinality) -> Value {
        if self.settings.format == Format::Jarspec && !cardinality.many {
            counted(with(with(array(item), "minItems", 1), "maxItems", 1), cardinality)
        } else {
            counted(item, cardinality)
        }
    }

    fn top_level(&mut self, descriptor: &Descriptor, data: Value, included: &[&'static Descriptor]) -> Value {
        let document = match self.settings.format {
            Format::Jarspec => return jarspec(one_of(&["ok"]), data).finish(),
            Format::Flat => ObjectSchema::new()
                .required("data", data)
                .optional("links", self.top_links()),
            Format::JsonApi => {
                let mut document = self
                    .versioned()
                    .required("data", data)
                    .optional("links", self.top_links());
                if !included.is_empty() {
                    document.add("included", array(self.any_resource(included)), false);
                }
                document
            }
            Format::Classic | Format::JSend => self.classic(descriptor, data, included),
        };
        let document = document.optional("meta", self.top_meta()).finish();
        if self.settings.format == Format::JSend {
            jsend_success(document)
        } else {
            document
        }
    }

    fn classic(&mut self, descriptor: &Descriptor, data: Value, included: &[&'static Descriptor]) -> ObjectSchema {
        let mut document = ObjectSchema::new().required(classic_key(descriptor).unwrap_or("data"), data);
        let mut linked = ObjectSchema::new();
        for of_one_type in included.chunk_by(|a, b| a.name == b.name) {
            linked.add(of_one_type[0].name, array(self.any_resource(of_one_type)), false);
        }
        document.nest("linked", linked, ObjectSchema::finish);
        let template = ObjectSchema::new()
            .required("href", string())
            .optional("type", string())
            .finish();
        document.optional("links", self.shared("DocumentTemplates", map(template)))
    }

    pub(super) fn any_resource(&mut self, structs: &[&'static Descriptor]) -> Value {
        any_of(structs.iter().map(|descriptor| self.resource(descriptor)).collect())
    }

    /// A top level that has the member `jsonapi`, if the application writes it.
    pub(super) fn versioned(&self) -> ObjectSchema {
        if self.settings.format == Format::JsonApi && self.settings.jsonapi_member {
            ObjectSchema::new().optional("jsonapi", ObjectSchema::new().required("version", string()).finish())
        } else {
            ObjectSchema::new()
        }
    }

    fn links(&mut self) -> ObjectSchema {
        let names = ["self", "related", "first", "prev", "next", "last"];
        names
            .into_iter()
            .fold(ObjectSchema::new(), |links, name| links.optional(name, self.link()))
    }

    fn top_links(&mut self) -> Value {
        let links = self.links().open();
        self.shared("DocumentLinks", links)
    }

    fn top_meta(&mut self) -> Value {
        let (meta, counts): (_, &[_]) = match self.dialect() {
            WireDialect::JsonApi => (ObjectSchema::new(), &["totalPages", "numPerPage", "totalCount"]),
            WireDialect::Flat => (ObjectSchema::new(), &["total-pages", "total-count"]),
            WireDialect::Classic => (self.links(), &["totalPages", "numPerPage", "totalCount"]),
        };
        let meta = counts.iter().fold(meta, |meta, name| {
            meta.optional(name, with(of_type("integer"), "minimum", 0))
        });
        self.shared("DocumentMeta", meta.open())
    }

    /// What a format with an envelope sends, with 200, where the others answer 204.
    pub(super) fn no_content(&mut self) -> Option<Value> {
        let envelope = match self.settings.format {
            Format::JSend => jsend_success(of_type("null")),
            Format::Jarspec => jarspec(one_of(&["ok"]), of_type("null")).finish(),
            Format::JsonApi | Format::Flat | Format::Classic => return None,
        };
        Some(self.shared("EmptyDocument", envelope))
    }
}

fn jsend_success(data: Value) -> Value {
    ObjectSchema::new()
        .required("status", one_of(&["success"]))
        .required("data", data)
        .finish()
}

pub(super) fn jarspec(status: Value, data: Value) -> ObjectSchema {
    ObjectSchema::new()
        .required("status", status)
        .required("code", of_type("integer"))
        .required("data", data)
        .optional("id", string())
        .required("timestamp", with(string(), "format", "date-time"))
        .required("version", string())
}
