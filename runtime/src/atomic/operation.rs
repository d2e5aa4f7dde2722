//! One operation, as the program sees it.

use std::str::FromStr;

use super::Operations;
use super::parse::ParsedOperation;
use crate::api::Api;
use crate::error::{Error, Result};
use crate::http::parse_id;
use crate::json::parse::{JsonKind, Node};
use crate::read;
use crate::read::FromDocument;
use crate::resource::{Input, ResourceType, TypedId};
use crate::write::Document;

/// Gives the id that a type and a `lid` stand for.
type LidLookup<'a> = &'a dyn Fn(&str, &str) -> Option<String>;

/// What an operation does. Those on a relationship hold its name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// As a POST to a collection. Read its [`input`](Operation::input).
    Create,
    /// As a PATCH of a resource. Read its [`input`](Operation::input).
    Update,
    /// As a DELETE of a resource.
    Remove,
    /// As a PATCH of a relationship. Read its [`linkage`](Operation::linkage).
    Replace(String),
    /// As a POST to a to-many relationship. Read its [`linkage`](Operation::linkage).
    AddTo(String),
    /// As a DELETE from a to-many relationship. Read its [`linkage`](Operation::linkage).
    RemoveFrom(String),
}

/// One operation, with every `lid` replaced by the id that it stands for. See [`Operations`].
#[derive(Clone, Copy, Debug)]
pub struct Operation<'a> {
    pub(super) batch: &'a Operations,
    pub(super) step: &'a ParsedOperation,
}

/// The result object of an operation that succeeded. See [`Operations`].
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) json: Vec<u8>,
    pub(super) resource: Option<TypedId>,
}

impl Outcome {
    /// A result with no data, for a removal, a change of a relationship, or a write to which the
    /// server added nothing.
    pub fn empty() -> Self {
        Self {
            json: b"{}".to_vec(),
            resource: None,
        }
    }

    pub(super) fn has_data(&self) -> bool {
        self.json.starts_with(br#"{"data":"#)
    }
}

impl<'a> Operation<'a> {
    /// What it does.
    pub fn action(&self) -> &'a Action {
        &self.step.action
    }

    /// The type that it targets: that of its `ref`, the collection in its `href`, or else the type
    /// of its `data`.
    pub fn resource_type(&self) -> &'a str {
        &self.step.resource_type
    }

    /// The request's `Api`, in JSON:API format, which is the one that operations are in.
    pub fn api(&self) -> &'a Api {
        &self.batch.api
    }

    /// The id of the resource that it targets.
    ///
    /// # Errors
    ///
    /// A 404 if no `T` could have that id. A 500 for [`Action::Create`], which targets none.
    pub fn id<T: ResourceType<Id: FromStr>>(&self) -> Result<T::Id> {
        let text = self
            .target()
            .ok_or_else(|| Error::internal("this operation targets no resource"))?;
        parse_id::<T>(text)
    }

    /// Its `data`, as the create or patch type that a single request would be read into.
    ///
    /// # Errors
    ///
    /// Those of [`Api::from_slice`], and a 400 for an unknown `lid`.
    pub fn input<I: Input + FromDocument>(&self) -> Result<I> {
        self.read(&self.step.json, |data, lids| {
            read::input_at(data, &self.api().settings, self.target(), lids)
        })
    }

    /// Its `data`, as members of the relationship of `T` that it targets. `null` is no member.
    ///
    /// # Errors
    ///
    /// Those of [`Api::linkage`], a 400 for an unknown `lid`, and a 403 for adding to or removing
    /// from a to-one relationship.
    pub fn linkage<T: ResourceType>(&self) -> Result<Vec<TypedId>> {
        let (Action::Replace(name) | Action::AddTo(name) | Action::RemoveFrom(name)) = self.action() else {
            return Err(Error::internal("this operation targets no relationship"));
        };
        let settings = &self.api().settings;
        let visible = T::descriptor()
            .structs()
            .filter(|owner| !settings.hides(owner.name, name));
        let is_to_one = visible
            .filter_map(|owner| owner.find(name)?.1.relationship())
            .any(|it| !it.cardinality.many);
        if is_to_one && !matches!(self.action(), Action::Replace(_)) {
            return Err(Error::forbidden(format!(
                "\"{name}\" is a to-one relationship. Use \"update\"."
            )));
        }
        let members =
            |data: Node<'_>, lids: LidLookup<'_>| read::linkage_at(data, T::descriptor(), name, settings, lids);
        self.read(&self.step.json, |data, lids| match (self.action(), data.kind()) {
            (Action::AddTo(_) | Action::RemoveFrom(_), JsonKind::Object) => {
                self.read(&format!(r#"{{"data":[{}]}}"#, data.raw()), members)
            }
            _ => members(data, lids),
        })
    }

    /// A result with the document's primary data and meta. Its resource is what the operation's
    /// `lid` stands for from now on.
    ///
    /// # Errors
    ///
    /// Those of [`Document::to_vec`].
    pub fn outcome<T>(&self, document: Document<'_, T>) -> Result<Outcome> {
        let (json, resource) = document.draft.render_result(&self.api().settings)?;
        Ok(Outcome { json, resource })
    }

    fn target(&self) -> Option<&'a str> {
        self.batch.id_of(
            self.step,
            self.step.key.as_ref().filter(|_| self.step.action != Action::Create)?,
        )
    }

    fn read<V>(&self, json: &str, read: impl FnOnce(Node<'_>, LidLookup<'_>) -> Result<V>) -> Result<V> {
        let tape = read::parse(json.as_bytes(), &self.api().settings)?;
        let data = tape
            .root()
            .get("data")
            .ok_or_else(|| Error::internal("this operation has no data"))?;
        read(data, &|resource_type, lid| {
            self.batch.resolve(resource_type, lid).map(str::to_owned)
        })
    }
}
