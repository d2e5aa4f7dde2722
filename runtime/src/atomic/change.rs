//! Builds a request of operations, for a client.

use super::OPERATIONS;
use crate::error::{Error, Result};
use crate::json::Out;
use crate::json::parse::Tape;
use crate::model::{Data, Identifier};
use crate::resource::Input;
use crate::write::Document;

/// One operation of a [`request`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Change {
    op: &'static str,
    body: ChangeContent,
}

#[derive(Clone, Debug)]
enum ChangeContent {
    /// The input as a request's document, and what is to be changed in it.
    Resource {
        document: Result<Vec<u8>>,
        lid: Option<String>,
        linkage: Vec<(String, Data<Identifier>)>,
    },
    Target {
        resource: Box<Identifier>,
        relationship: Option<Box<(String, Data<Identifier>)>>,
    },
}

/// The body of a request that makes these changes in order. Send it as
/// [`MEDIA_TYPE`](super::MEDIA_TYPE).
///
/// ```
/// use resourceful::Resource;
/// use resourceful::atomic::{self, Change};
/// use resourceful::model::Identifier;
///
/// #[derive(Resource)]
/// #[resource(type = "tags", create = NewTag)]
/// struct Tag { id: u32, name: String }
///
/// let body = atomic::request([
///     Change::add(&NewTag { name: "rust".into() }).lid("a"),
///     Change::add_to(Identifier::new("articles", "1"), "tags", [Identifier::local("tags", "a")]),
/// ])?;
/// resourceful::validate(&body, resourceful::Kind::Operations)?;
/// # Ok::<(), resourceful::Error>(())
/// ```
///
/// # Errors
///
/// A 500 if there is no change, or if an input cannot be written.
pub fn request(changes: impl IntoIterator<Item = Change>) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let top = out.open("");
    out.key(OPERATIONS);
    let mut separator = b'[';
    for change in changes {
        out.push(std::mem::replace(&mut separator, b','));
        change.write(&mut out)?;
    }
    if separator == b'[' {
        return Err(Error::internal("a request needs at least one operation"));
    }
    out.push(b']');
    out.close(top);
    Ok(out)
}

impl Change {
    /// Creates a resource from a create type.
    pub fn add(input: &impl Input) -> Self {
        Self::of_input("add", input)
    }

    /// Changes a resource by a patch type.
    pub fn update(patch: &impl Input) -> Self {
        Self::of_input("update", patch)
    }

    /// Deletes a resource.
    pub fn remove(resource: Identifier) -> Self {
        Self {
            op: "remove",
            body: ChangeContent::Target {
                resource: Box::new(resource),
                relationship: None,
            },
        }
    }

    /// Replaces the linkage of a relationship.
    pub fn replace(owner: Identifier, relationship: &str, linkage: Data<Identifier>) -> Self {
        Self::of_relationship("update", owner, relationship, linkage)
    }

    /// Adds members to a to-many relationship.
    pub fn add_to(owner: Identifier, relationship: &str, members: impl IntoIterator<Item = Identifier>) -> Self {
        Self::of_relationship("add", owner, relationship, Data::Many(members.into_iter().collect()))
    }

    /// Removes members from a to-many relationship.
    pub fn remove_from(owner: Identifier, relationship: &str, members: impl IntoIterator<Item = Identifier>) -> Self {
        Self::of_relationship("remove", owner, relationship, Data::Many(members.into_iter().collect()))
    }

    /// On [`add`](Self::add), gives the new resource a local id. On any other change, targets the
    /// resource that has this local id, in place of the id.
    pub fn lid(mut self, local_id: &str) -> Self {
        match &mut self.body {
            ChangeContent::Resource { lid, .. } => *lid = Some(local_id.to_owned()),
            ChangeContent::Target { resource, .. } => (resource.id, resource.lid) = (None, Some(local_id.to_owned())),
        }
        self
    }

    /// On [`add`](Self::add) or [`update`](Self::update), sends this linkage in place of the input's,
    /// which cannot hold local ids. On any other change it makes [`request`] fail.
    pub fn link(mut self, relationship: &str, to: Data<Identifier>) -> Self {
        if let ChangeContent::Resource { linkage, .. } = &mut self.body {
            linkage.retain(|earlier| earlier.0 != relationship);
            linkage.push((relationship.to_owned(), to));
        } else {
            let document = Err(Error::internal("only a change that has an input can `link`"));
            self.body = ChangeContent::Resource {
                document,
                lid: None,
                linkage: Vec::new(),
            };
        }
        self
    }

    fn of_input(op: &'static str, input: &impl Input) -> Self {
        Self {
            op,
            body: ChangeContent::Resource {
                document: Document::request(input).to_vec(),
                lid: None,
                linkage: Vec::new(),
            },
        }
    }

    fn of_relationship(op: &'static str, resource: Identifier, name: &str, linkage: Data<Identifier>) -> Self {
        Self {
            op,
            body: ChangeContent::Target {
                resource: Box::new(resource),
                relationship: Some(Box::new((name.to_owned(), linkage))),
            },
        }
    }

    fn write(self, out: &mut Vec<u8>) -> Result<()> {
        let operation = out.open("");
        out.member("op", self.op);
        match self.body {
            ChangeContent::Resource { document, lid, linkage } => {
                let keeps_id = lid.is_none() || self.op == "add";
                resource(out, &document?, keeps_id, lid.as_deref(), &linkage)?;
            }
            ChangeContent::Target { resource, relationship } => {
                let reference = out.open(",\"ref\":");
                out.member("type", &resource.resource_type);
                match (&resource.id, &resource.lid) {
                    (Some(id), _) => out.member("id", id),
                    (None, Some(lid)) => out.member("lid", lid),
                    (None, None) => return Err(Error::internal("the target of a change needs an id or a lid")),
                }
                relationship
                    .as_deref()
                    .into_iter()
                    .for_each(|(name, _)| out.member("relationship", name));
                out.close(reference);
                relationship
                    .as_deref()
                    .into_iter()
                    .for_each(|(_, linkage)| out.member("data", linkage));
            }
        }
        out.close(operation);
        Ok(())
    }
}

fn resource(
    out: &mut Vec<u8>,
    document: &[u8],
    keeps_id: bool,
    lid: Option<&str>,
    linkage: &[(String, Data<Identifier>)],
) -> Result<()> {
    let tape = Tape::parse(document, usize::MAX).map_err(|fault| Error::internal(fault.to_string()))?;
    let data = tape.root().get("data").into_iter();
    let copy = |out: &mut Vec<u8>, name: &str, json: &str| {
        out.key(name);
        out.put(json);
    };
    let resource = out.open(",\"data\":");
    for (name, value) in data.clone().flat_map(|data| data.named()) {
        if name != "relationships" && (name != "id" || keeps_id) {
            copy(out, name, value.raw());
        }
    }
    lid.into_iter().for_each(|lid| out.member("lid", lid));
    let relationships = out.open(",\"relationships\":");
    for (name, value) in data
        .filter_map(|data| data.get("relationships"))
        .flat_map(|all| all.named())
    {
        if linkage.iter().all(|replaced| replaced.0 != name) {
            copy(out, name, value.raw());
        }
    }
    for (name, data) in linkage {
        out.key(name);
        let relationship = out.open("");
        out.member("data", data);
        out.close(relationship);
    }
    out.close_or_drop(relationships);
    out.close(resource);
    Ok(())
}

impl Identifier {
    /// Identifies a resource that an earlier operation of the same request adds with this `lid`.
    pub fn local(resource_type: impl Into<String>, lid: impl Into<String>) -> Self {
        Self {
            resource_type: resource_type.into(),
            lid: Some(lid.into()),
            ..Self::default()
        }
    }
}
