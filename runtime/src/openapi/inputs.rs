//! The schemas of request bodies.

use serde_json::Value;

use super::components::Components;
use super::resources::{classic_key, counted, id};
use super::schemas::{ObjectSchema, any_of, array, documented, string};
use crate::resource::{Descriptor, Relationship, Role};
use crate::settings::WireDialect;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RequestBody {
    Create,
    Replace,
    Patch,
    /// An atomic operation's create, in which a `lid` may stand for an id.
    AtomicCreate,
    AtomicPatch,
}

impl Components<'_> {
    pub(super) fn input(&mut self, descriptor: &'static Descriptor, input: RequestBody) -> Value {
        let schema = match input {
            RequestBody::Create => self.of_structs(descriptor, "Create", |this, of| this.sent(of, RequestBody::Create)),
            RequestBody::Replace => {
                self.of_structs(descriptor, "Replace", |this, of| this.sent(of, RequestBody::Replace))
            }
            RequestBody::Patch => self.of_structs(descriptor, "Patch", |this, of| this.sent(of, RequestBody::Patch)),
            RequestBody::AtomicCreate => self.of_structs(descriptor, "AtomicCreate", |this, of| {
                this.sent(of, RequestBody::AtomicCreate)
            }),
            RequestBody::AtomicPatch => self.of_structs(descriptor, "AtomicPatch", |this, of| {
                this.sent(of, RequestBody::AtomicPatch)
            }),
        };
        self.typed_if(descriptor.is_enum(), schema)
    }

    pub(super) fn input_document(&mut self, descriptor: &'static Descriptor, input: RequestBody) -> Value {
        let mut data = self.input(descriptor, input);
        if input == RequestBody::Create && self.dialect() == WireDialect::Classic {
            data = any_of(vec![data.clone(), array(data)]);
        }
        self.request(descriptor, data)
    }

    /// A request has no envelope in any format.
    pub(super) fn request(&self, descriptor: &Descriptor, data: Value) -> Value {
        let key = classic_key(descriptor).filter(|_| self.dialect() == WireDialect::Classic);
        ObjectSchema::new().required(key.unwrap_or("data"), data).finish()
    }

    fn sent(&mut self, descriptor: &'static Descriptor, input: RequestBody) -> Value {
        let (dialect, local) = (
            self.dialect(),
            matches!(input, RequestBody::AtomicCreate | RequestBody::AtomicPatch),
        );
        let mut resource = match input {
            RequestBody::Create | RequestBody::AtomicCreate if !descriptor.client_ids => self.typed(descriptor),
            _ => self.identified(
                descriptor,
                input == RequestBody::Patch && dialect == WireDialect::JsonApi,
            ),
        };
        if local {
            resource.add("lid", string(), false);
        }
        let (mut attributes, mut relationships) = (ObjectSchema::new(), ObjectSchema::new());
        // A read-only field is ignored, not refused. It is left out, since a client has no reason to send it.
        for (_, field) in self
            .fields(descriptor)
            .into_iter()
            .filter(|(index, _)| !descriptor.is_read_only(*index))
        {
            let required =
                !matches!(input, RequestBody::Patch | RequestBody::AtomicPatch) && !(field.schema.0.optional)();
            match &field.role {
                Role::Attribute => {
                    let place = if dialect == WireDialect::JsonApi {
                        &mut attributes
                    } else {
                        &mut resource
                    };
                    if field.is_map() {
                        place.flatten(&self.attributes.read(field));
                    } else {
                        place.add(field.name, self.attributes.read(field), required);
                    }
                }
                Role::Relationship(relationship) => {
                    let mut schema = self.sent_linkage(relationship, local);
                    if dialect == WireDialect::JsonApi {
                        schema = ObjectSchema::new().required("data", schema).finish();
                    }
                    let place = if dialect == WireDialect::Flat {
                        &mut resource
                    } else {
                        &mut relationships
                    };
                    let can_be_empty = relationship.cardinality.many || relationship.cardinality.nullable;
                    place.add(field.name, documented(schema, field.schema), required && !can_be_empty);
                }
                Role::Meta | Role::Link | Role::RelationshipMeta(_) | Role::RelationshipLink(_) => {}
            }
        }
        let finish = if self.settings.ignore_unknown_fields {
            ObjectSchema::finish
        } else {
            ObjectSchema::closed
        };
        resource.nest("attributes", attributes, finish);
        resource.nest(
            if dialect == WireDialect::Classic {
                "links"
            } else {
                "relationships"
            },
            relationships,
            finish,
        );
        documented(
            if dialect == WireDialect::JsonApi {
                resource.finish()
            } else {
                finish(resource)
            },
            descriptor.schema,
        )
    }

    /// `local` allows identifiers that have a `lid`.
    pub(super) fn sent_linkage(&mut self, relationship: &Relationship, local: bool) -> Value {
        let target = (relationship.target)();
        let item = match self.dialect() {
            WireDialect::JsonApi if local => self.local_identifier(target),
            WireDialect::Flat if !target.is_enum() => any_of(vec![self.identifier(target), id(target)]),
            WireDialect::Classic if !target.is_enum() => id(target),
            _ => self.identifier(target),
        };
        counted(item, relationship.cardinality)
    }

    pub(super) fn local_identifier(&mut self, descriptor: &'static Descriptor) -> Value {
        self.of_structs(descriptor, "AtomicIdentifier", |this, of| {
            any_of(vec![
                this.identifier(of),
                this.typed(of).required("lid", string()).finish(),
            ])
        })
    }
}
