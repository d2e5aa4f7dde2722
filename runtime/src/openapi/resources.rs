//! The schemas of resources and linkage, as responses have them. No field is required, since a
//! fieldset can leave any out.

use serde_json::{Value, json};

use super::components::Components;
use super::schemas::{ObjectSchema, any_of, array, documented, of_type, one_of, or_null, string, with};
use crate::resource::{Cardinality, Descriptor, Field, Relationship, Role};
use crate::settings::WireDialect;

impl Components<'_> {
    pub(super) fn dialect(&self) -> WireDialect {
        self.settings.format.dialect()
    }

    pub(super) fn resource(&mut self, descriptor: &'static Descriptor) -> Value {
        let resource = self.of_structs(descriptor, "Resource", |this, of| this.resource_object(of));
        self.typed_if(descriptor.is_enum(), resource)
    }

    pub(super) fn identifier(&mut self, descriptor: &'static Descriptor) -> Value {
        let identifier = self.of_structs(descriptor, "Identifier", |this, of| this.identified(of, true).finish());
        self.typed_if(descriptor.is_enum(), identifier)
    }

    /// Outside JSON:API, `type` is there only where nothing else gives it.
    pub(super) fn typed_if(&self, typed: bool, schema: Value) -> Value {
        if typed && self.dialect() != WireDialect::JsonApi {
            json!({"allOf": [schema, ObjectSchema::new().required("type", string()).finish()]})
        } else {
            schema
        }
    }

    /// The members `type` and `id`.
    pub(super) fn identified(&self, descriptor: &Descriptor, needs_id: bool) -> ObjectSchema {
        let mut object = self.typed(descriptor);
        object.add("id", id(descriptor), needs_id);
        object
    }

    pub(super) fn typed(&self, descriptor: &Descriptor) -> ObjectSchema {
        let mut object = ObjectSchema::new();
        object.add(
            "type",
            one_of(&[descriptor.name]),
            self.dialect() == WireDialect::JsonApi,
        );
        object
    }

    fn resource_object(&mut self, descriptor: &'static Descriptor) -> Value {
        let (mut resource, dialect) = (self.identified(descriptor, true), self.dialect());
        let [mut attributes, mut relationships, mut links, mut meta] = [(); 4].map(|()| ObjectSchema::new());
        if self.settings.base_url.is_some() && dialect == WireDialect::JsonApi {
            links.add("self", self.link(), false);
        }
        if self.settings.link_objects && dialect == WireDialect::Classic {
            resource.add("href", string(), false);
        }
        let mut notes_in_meta = Vec::new();
        for (index, field) in self
            .fields(descriptor)
            .into_iter()
            .filter(|(_, field)| !field.write_only)
        {
            let (place, schema) = match (&field.role, dialect) {
                (Role::Attribute, WireDialect::JsonApi) => (&mut attributes, self.attributes.written(field)),
                (Role::Attribute, _) => (&mut resource, self.attributes.written(field)),
                (Role::Meta, _) => (&mut meta, self.attributes.written(field)),
                (Role::Link, WireDialect::JsonApi) => (&mut links, self.link()),
                (Role::Link | Role::RelationshipMeta(_) | Role::RelationshipLink(_), _) => continue,
                (Role::Relationship(it), WireDialect::JsonApi) => {
                    (&mut relationships, self.relationship_object(descriptor, index, it))
                }
                (Role::Relationship(it), WireDialect::Flat) => (&mut resource, self.linkage(it, false)),
                (Role::Relationship(it), WireDialect::Classic) => (&mut links, self.linkage(it, false)),
            };
            if field.is_map() {
                place.flatten(&schema);
                continue;
            }
            place.add(field.name, documented(schema, field.schema), false);

            if dialect != WireDialect::JsonApi && field.relationship().is_some_and(|it| self.may_have_notes(it)) {
                let notes = ObjectSchema::new()
                    .optional("count", count())
                    .optional("next", string());
                notes_in_meta.push((field.name, self.shared("RelationshipNotes", notes.finish())));
            }
        }

        // Where the type has a member of its own in that place, a request for the notes is refused.
        let own = self.fields(descriptor);
        let is_taken = |name| {
            own.iter()
                .any(|(_, it)| it.name == "meta" || (it.name == name && matches!(it.role, Role::Meta)))
        };
        for (name, notes) in notes_in_meta.into_iter().filter(|(name, _)| !is_taken(*name)) {
            meta.add(name, notes, false);
        }

        for (name, inner) in [
            ("attributes", attributes),
            ("relationships", relationships),
            ("links", links),
            ("meta", meta),
        ] {
            resource.nest(name, inner, ObjectSchema::finish);
        }
        documented(resource.finish(), descriptor.schema)
    }

    fn relationship_object(&mut self, owner: &'static Descriptor, index: usize, relationship: &Relationship) -> Value {
        let (mut object, mut meta) = (
            ObjectSchema::new().optional("data", self.linkage(relationship, false)),
            ObjectSchema::new(),
        );
        let is_own_link = |field: &&Field| matches!(field.role, Role::RelationshipLink(of) if of == index);
        let own_links = Vec::from_iter(
            self.fields(owner)
                .into_iter()
                .map(|(_, field)| field)
                .filter(is_own_link),
        );

        let (mut links, mut name) = (ObjectSchema::new(), "RelationshipLinks");
        for generated in ["self", "related"] {
            let is_replaced = own_links.iter().any(|field| field.name == generated);
            if relationship.links.unwrap_or(self.settings.relationship_links) && !is_replaced {
                links.add(generated, string(), true);
            }
        }
        if self.may_have_notes(relationship) {
            (links, name) = (links.optional("next", string()), "ToManyLinks");
            meta.add("count", count(), false);
        }
        for field in &own_links {
            links.add(field.name, documented(self.link(), field.schema), false);
        }
        if !own_links.is_empty() {
            object.add("links", links.finish(), false);
        } else if !links.is_empty() {
            object.add("links", self.shared(name, links.finish()), false);
        }

        for (_, field) in self.fields(owner) {
            if matches!(field.role, Role::RelationshipMeta(of) if of == index) && !field.write_only {
                meta.add(field.name, self.attributes.written(field), false);
            }
        }
        object.nest("meta", meta, ObjectSchema::finish);
        object.finish()
    }

    /// Whether a response may give the relationship's count, or a link to the rest of it.
    fn may_have_notes(&self, relationship: &Relationship) -> bool {
        self.is_extended && relationship.cardinality.many
    }

    /// A relationship's value, in a resource or as the `primary` data.
    pub(super) fn linkage(&mut self, relationship: &Relationship, primary: bool) -> Value {
        let (target, cardinality) = ((relationship.target)(), relationship.cardinality);
        let item = match self.dialect() {
            WireDialect::JsonApi if cardinality.has_meta => {
                let meta = ObjectSchema::new().optional("meta", ObjectSchema::new().open());
                json!({"allOf": [self.identifier(target), meta.finish()]})
            }
            WireDialect::JsonApi => self.identifier(target),
            // An identifier is a resource with none of its fields.
            WireDialect::Flat => self.resource(target),
            WireDialect::Classic => return self.classic_link(target, cardinality, primary),
        };
        counted(item, cardinality)
    }

    fn classic_link(&mut self, target: &'static Descriptor, cardinality: Cardinality, primary: bool) -> Value {
        let typed = if primary {
            classic_key(target).is_none()
        } else {
            target.is_enum()
        };
        if !self.settings.link_objects {
            return counted(if typed { self.identifier(target) } else { id(target) }, cardinality);
        }
        let href = ObjectSchema::new().optional("href", string());
        let link = if cardinality.many && !typed {
            href.required("ids", array(id(target)))
                .required("type", one_of(&[target.name]))
                .finish()
        } else {
            counted(
                json!({"allOf": [self.identifier(target), href.required("type", string()).finish()]}),
                cardinality,
            )
        };
        if cardinality.lazy && !primary {
            any_of(vec![
                link,
                ObjectSchema::new()
                    .required("href", string())
                    .optional("type", string())
                    .closed(),
            ])
        } else {
            link
        }
    }

    pub(super) fn link(&mut self) -> Value {
        let object = ObjectSchema::new().required("href", string()).open();
        self.shared("DocumentLink", any_of(vec![string(), object, of_type("null")]))
    }
}

fn count() -> Value {
    with(of_type("integer"), "minimum", 0)
}

/// The member of a Classic document that holds primary data, unless that is `data`.
pub(super) fn classic_key(descriptor: &Descriptor) -> Option<&'static str> {
    let is_taken = matches!(descriptor.name, "meta" | "links" | "linked" | "errors");
    (!descriptor.is_enum() && !is_taken).then_some(descriptor.name)
}

pub(super) fn counted(item: Value, cardinality: Cardinality) -> Value {
    match cardinality {
        Cardinality { many: true, .. } => array(item),
        Cardinality { nullable: true, .. } => or_null(item),
        _ => item,
    }
}

/// An id is a string. Its form is known only for a plain type, since a wrapper's `Display` may write anything.
pub(super) fn id(descriptor: &Descriptor) -> Value {
    match (descriptor.schema.0.id_type)() {
        "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => with(string(), "pattern", "^[0-9]+$"),
        "i8" | "i16" | "i32" | "i64" | "i128" | "isize" => with(string(), "pattern", "^-?[0-9]+$"),
        "uuid::Uuid" => with(string(), "format", "uuid"),
        _ => string(),
    }
}
