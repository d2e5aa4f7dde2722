//! Finds what each operation does, and to what. Its `data` is read later, by the program's types.

use std::collections::HashSet;
use std::sync::Arc;

use percent_encoding::percent_decode_str;

use super::{Action, OPERATIONS, RESULTS};
use crate::error::{Error, Faults, Result, quoted};
use crate::json::parse::{JsonKind, Node};
use crate::read;
use crate::resource::spelling::differs_only_in_uuid_case;
use crate::settings::{Limit, Settings};

/// One operation, understood but not yet read.
#[derive(Debug)]
pub(super) struct ParsedOperation {
    pub action: Action,
    pub resource_type: String,
    /// What it targets. For a new resource, the id that the client chose, if any.
    pub key: Option<IdOrLid>,
    /// The type and `lid` by which later operations name the resource that it creates. The type is
    /// that of its `data`, which a collection in `href` need not be.
    pub new_lid: Option<(String, String)>,
    /// The operation object.
    pub json: String,
}

#[derive(Debug)]
pub(super) enum IdOrLid {
    Id(String),
    Lid(String),
}

struct Target {
    resource_type: String,
    key: Option<IdOrLid>,
    relationship: Option<String>,
}

struct OperationsParser<'s> {
    settings: &'s Settings,
    /// Type and `lid` of what the operations so far create.
    lids: HashSet<(String, String)>,
}

pub(super) fn steps(body: &[u8], settings: &Arc<Settings>) -> Result<Vec<ParsedOperation>> {
    let tape = read::parse(body, settings)?;
    read::refuse_duplicates(tape.root(), settings)?;
    let list = list(tape.root(), settings).map_err(|error| error.raised_by(settings))?;
    let (mut parser, mut faults) = (
        OperationsParser {
            settings,
            lids: HashSet::new(),
        },
        Faults::new(settings),
    );
    let mut steps = Vec::new();
    for operation in list.items() {
        match parser.step(operation) {
            Ok(step) => steps.push(step),
            Err(_) if faults.is_full() => break,
            Err(fault) => faults.push(fault),
        }
    }
    faults.finish().map(|()| steps)
}

fn list<'a>(root: Node<'a>, settings: &Settings) -> Result<Node<'a>> {
    let list = root.get(OPERATIONS).ok_or_else(|| missing(root, OPERATIONS))?;
    for name in ["data", "included", "errors", RESULTS] {
        if let Some(member) = root.get(name) {
            return Err(fault(
                member,
                format!("\"{name}\" cannot stand beside \"{OPERATIONS}\"."),
            ));
        }
    }
    if list.kind() != JsonKind::Array || list.is_empty() {
        return Err(fault(
            list,
            format!("\"{OPERATIONS}\" must be an array of one or more operations."),
        ));
    }
    if list.items().count() > settings.limit(Limit::Operations) {
        return Err(Error::past_limit(settings, Limit::Operations).with_pointer(list.pointer()));
    }
    Ok(list)
}

impl OperationsParser<'_> {
    fn step(&mut self, operation: Node<'_>) -> Result<ParsedOperation> {
        let (op, data) = (required(operation, "op")?, operation.get("data"));
        let data_object = || data.ok_or_else(|| missing(operation, "data")).and_then(object);
        let code = text(op)?;
        let target = match (operation.get("ref"), operation.get("href")) {
            (Some(_), Some(href)) => return Err(fault(href, "An operation cannot have both \"ref\" and \"href\".")),
            // Orbit repeats a new resource's identity in `ref`.
            (Some(reference), None) if code == "add" && data.is_some_and(|data| names(reference, data)) => None,
            (Some(reference), None) => Some((self.reference(reference)?, reference)),
            (None, Some(href)) => Some((self.href(href)?, href)),
            (None, None) => None,
        };
        let mut new_lid = None;
        let (action, resource_type, key) = match (code.as_str(), target) {
            (
                code @ ("add" | "update" | "remove"),
                Some((
                    Target {
                        relationship: Some(name),
                        resource_type,
                        key,
                    },
                    _,
                )),
            ) => {
                let data = data.ok_or_else(|| missing(operation, "data"))?;
                let action = match code {
                    "update" => Action::Replace(name),
                    // Orbit sends one member with no array around it.
                    _ if !matches!(data.kind(), JsonKind::Array | JsonKind::Object) => {
                        let detail = format!("\"{code}\" on a relationship takes an array of identifiers.");
                        return Err(fault(data, detail));
                    }
                    "add" => Action::AddTo(name),
                    _ => Action::RemoveFrom(name),
                };
                (action, resource_type, key)
            }
            ("add", Some((Target { key: Some(_), .. }, at))) => {
                return Err(fault(
                    at,
                    "\"add\" targets a collection or a relationship, not a resource.",
                ));
            }
            ("add", collection) => {
                let data = data_object()?;
                let own_type = text(required(data, "type")?)?;
                new_lid = given(data, "lid").map(|lid| self.declare(&own_type, lid)).transpose()?;
                let id = given(data, "id").map(id).transpose()?;
                (
                    Action::Create,
                    collection.map_or(own_type, |(target, _)| target.resource_type),
                    id.map(IdOrLid::Id),
                )
            }
            ("update" | "remove", Some((Target { key: None, .. }, at))) => {
                return Err(fault(
                    at,
                    "This operation targets a resource or a relationship, not a collection.",
                ));
            }
            ("update", target) => {
                let data = data_object()?;
                let target = target.map_or_else(|| self.resource(data), |(target, _)| Ok(target))?;
                (Action::Update, target.resource_type, target.key)
            }
            // With linkage, the client has forgotten "relationship" and does not mean to delete its owner.
            ("remove", Some((target, _))) if data.is_some_and(|data| is_other_linkage(data, &target)) => {
                return Err(fault(
                    operation,
                    "To remove members of a relationship, name it in \"ref\" or \"href\".",
                ));
            }
            ("remove", Some((target, _))) => (Action::Remove, target.resource_type, target.key),
            ("remove", None) => return Err(fault(operation, "\"remove\" needs \"ref\" or \"href\".")),
            (other, _) => {
                return Err(fault(
                    op,
                    format!(
                        "{} is no operation. Use \"add\", \"update\" or \"remove\".",
                        quoted(other)
                    ),
                ));
            }
        };
        Ok(ParsedOperation {
            action,
            resource_type,
            key,
            new_lid,
            json: operation.raw().to_owned(),
        })
    }

    fn declare(&mut self, resource_type: &str, at: Node<'_>) -> Result<(String, String)> {
        let local = (resource_type.to_owned(), id(at)?);
        if !self.lids.insert(local.clone()) {
            return Err(fault(
                at,
                format!("An earlier operation has taken the lid {}.", quoted(&local.1)),
            ));
        }
        Ok(local)
    }

    fn reference(&self, reference: Node<'_>) -> Result<Target> {
        if let (Some(_), Some(lid)) = (given(reference, "id"), given(reference, "lid")) {
            return Err(fault(lid, "\"ref\" cannot have both \"id\" and \"lid\"."));
        }
        Ok(Target {
            relationship: reference.get("relationship").map(text).transpose()?,
            ..self.resource(reference)?
        })
    }

    /// The `type`, and the `id` or `lid`, of an object.
    fn resource(&self, object: Node<'_>) -> Result<Target> {
        let resource_type = text(required(object, "type")?)?;
        let key = match (given(object, "id"), given(object, "lid")) {
            (Some(at), _) => IdOrLid::Id(id(at)?),
            (None, Some(at)) => {
                let lid = id(at)?;
                if !self.lids.contains(&(resource_type.clone(), lid.clone())) {
                    let (resource_type, lid) = (quoted(&resource_type), quoted(&lid));
                    return Err(fault(
                        at,
                        format!("No earlier operation adds a resource of type {resource_type} with the lid {lid}."),
                    ));
                }
                IdOrLid::Lid(lid)
            }
            (None, None) => return Err(fault(object, "The member \"id\" or \"lid\" is missing.")),
        };
        Ok(Target {
            resource_type,
            key: Some(key),
            relationship: None,
        })
    }

    /// The URLs are those that the library writes: under the base URL, or under its path.
    fn href(&self, href: Node<'_>) -> Result<Target> {
        let (url, base) = (text(href)?, self.settings.base_url.as_deref().unwrap_or_default());
        let base_path = base
            .split_once("://")
            .map_or(base, |(_, rest)| rest.find('/').map_or("", |at| &rest[at..]));
        let under = |prefix| url.strip_prefix(prefix)?.strip_prefix('/');
        let path = under(base)
            .or_else(|| under(base_path))
            .or((!url.starts_with('/')).then_some(&url));
        let decode = |segment| {
            percent_decode_str(segment)
                .decode_utf8()
                .ok()
                .filter(|text| !text.is_empty())
        };
        let segments: Option<Vec<_>> = path
            .filter(|path| !path.contains(['?', '#']))
            .and_then(|path| path.splitn(5, '/').map(decode).collect());
        let (resource_type, id, relationship) = match segments.as_deref() {
            Some([resource_type]) => (resource_type, None, None),
            Some([resource_type, id]) => (resource_type, Some(id), None),
            Some([resource_type, id, word, name]) if word == "relationships" => (resource_type, Some(id), Some(name)),
            _ => {
                let forms = format!("{base_path}/TYPE, {base_path}/TYPE/ID or {base_path}/TYPE/ID/relationships/NAME");
                return Err(fault(href, format!("{} is not of the form {forms}.", quoted(&url))));
            }
        };
        Ok(Target {
            resource_type: resource_type.to_string(),
            key: id.map(|id| IdOrLid::Id(id.to_string())),
            relationship: relationship.map(|name| name.to_string()),
        })
    }
}

/// Whether a `ref` says no more than which resource `data` is.
fn names(reference: Node<'_>, data: Node<'_>) -> bool {
    let repeats = |name: &str, value: Node<'_>| data.get(name).is_some_and(|own| own.raw() == value.raw());
    reference.get("type").is_some()
        && reference
            .named()
            .all(|(name, value)| matches!(name, "type" | "id" | "lid") && repeats(name, value))
}

/// Whether the `data` of a removal identifies anything but its target.
fn is_other_linkage(data: Node<'_>, target: &Target) -> bool {
    let differs = |name, own: &str| given(data, name).is_some_and(|sent| id(sent).ok().as_deref() != Some(own));
    data.kind() == JsonKind::Array
        || differs("type", &target.resource_type)
        || match &target.key {
            Some(IdOrLid::Id(own)) => {
                let is_own = |sent| id(sent).is_ok_and(|sent| differs_only_in_uuid_case(&sent, own));
                !given(data, "id").is_none_or(is_own) || (given(data, "id").is_none() && given(data, "lid").is_some())
            }
            Some(IdOrLid::Lid(own)) => differs("lid", own) || given(data, "id").is_some(),
            None => false,
        }
}

/// A member that is there and is not null.
fn given<'a>(object: Node<'a>, name: &str) -> Option<Node<'a>> {
    object.get(name).filter(|value| !value.is_null())
}

fn fault(at: Node<'_>, detail: impl Into<String>) -> Error {
    Error::bad_request(detail).with_pointer(at.pointer())
}

fn missing(object: Node<'_>, name: &str) -> Error {
    fault(object, format!("The member \"{name}\" is missing."))
}

fn object(node: Node<'_>) -> Result<Node<'_>> {
    match node.kind() {
        JsonKind::Object => Ok(node),
        other => Err(fault(node, format!("This must be an object, not {}.", other.noun()))),
    }
}

fn required<'a>(node: Node<'a>, name: &str) -> Result<Node<'a>> {
    object(node)?.get(name).ok_or_else(|| missing(node, name))
}

fn text(node: Node<'_>) -> Result<String> {
    let wrong = || fault(node, format!("This must be a string, not {}.", node.kind().noun()));
    node.text().map(Into::into).ok_or_else(wrong)
}

/// Some clients send ids as numbers.
fn id(node: Node<'_>) -> Result<String> {
    node.as_number()
        .map_or_else(|| text(node), |number| Ok(number.to_owned()))
}
