//! A request's operations, handed out in order.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;

use super::parse::{self, IdOrLid, ParsedOperation};
use super::{Action, OPERATIONS, Operation, Outcome, RESULTS, URI};
use crate::api::Api;
use crate::error::{Error, Faults, Result};
use crate::http::{Exchange, Response};
use crate::json::Out;
use crate::query::Endpoint;
use crate::read;
use crate::resource::TypedId;
use crate::settings::Format;

/// The operations of one request. The program performs them in one transaction, and rolls it back
/// on the first error.
///
/// ```
/// use resourceful::atomic::{Action, Operation, Outcome};
/// use resourceful::{Api, Document, Error, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "tags", create = NewTag)]
/// struct Tag { id: u32, name: String }
///
/// fn perform(operation: &Operation<'_>) -> resourceful::Result<Outcome> {
///     match (operation.resource_type(), operation.action()) {
///         ("tags", Action::Create) => {
///             let new: NewTag = operation.input()?;
///             operation.outcome(Document::one(&Tag { id: 7, name: new.name }))
///         }
///         ("tags", Action::Remove) => {
///             assert_eq!(operation.id::<Tag>()?, 7);
///             Ok(Outcome::empty())
///         }
///         _ => Err(Error::forbidden("That operation is not offered.")),
///     }
/// }
///
/// let mut operations = Api::new().operations(br#"{"atomic:operations": [
///     {"op": "add", "data": {"type": "tags", "lid": "a", "attributes": {"name": "rust"}}},
///     {"op": "remove", "ref": {"type": "tags", "lid": "a"}}
/// ]}"#)?;
/// while let Some(operation) = operations.current() {
///     let outcome = perform(&operation);
///     operations.record(outcome)?;
/// }
/// assert_eq!(
///     operations.to_response()?.body(),
///     br#"{"atomic:results":[{"data":{"type":"tags","id":"7","attributes":{"name":"rust"}}},{}]}"#
/// );
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Operations {
    /// The application's, in JSON:API, the one format that has the extension.
    pub(super) api: Api,
    steps: Vec<ParsedOperation>,
    outcomes: Vec<Outcome>,
    /// The id of each type and `lid`.
    ids: HashMap<(String, String), String>,
}

impl Api {
    /// Reads the body of an Atomic Operations request. It and its answer are JSON:API in any format.
    ///
    /// # Errors
    ///
    /// A 400 for every operation that is malformed, targets an unknown `lid` or repeats one.
    pub fn operations(&self, body: &[u8]) -> Result<Operations> {
        let api = self.clone().format(Format::JsonApi);
        let steps = parse::steps(body, &api.settings)?;
        Ok(Operations {
            api,
            steps,
            outcomes: Vec::new(),
            ids: HashMap::new(),
        })
    }
}

impl Exchange {
    /// As [`Api::operations`], for a request whose `Content-Type` names the extension.
    ///
    /// # Errors
    ///
    /// A 415 if it does not, a 400 if the request has a query parameter, and those of [`Api::operations`].
    pub fn operations(&self, body: &[u8]) -> Result<Operations> {
        self.operations_at(&Endpoint::new(), body)
    }

    /// As [`operations`](Self::operations), for a route that takes the endpoint's own
    /// [`parameters`](Endpoint::parameters). The program reads them from the URL.
    ///
    /// ```
    /// use resourceful::{Api, atomic, http::Exchange, query::Endpoint};
    ///
    /// let request = http::Request::post("/operations?dryRun=true").header("Content-Type", atomic::MEDIA_TYPE);
    /// let (head, ()) = request.body(())?.into_parts();
    /// let exchange = Exchange::new(&Api::new().extension(atomic::URI), &head)?;
    ///
    /// let body = br#"{"atomic:operations": [{"op": "remove", "href": "/tags/1"}]}"#;
    /// assert_eq!(exchange.operations(body).unwrap_err().status(), 400);
    /// assert!(exchange.operations_at(&Endpoint::new().parameters(&["dryRun"]), body).is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`operations`](Self::operations), with a 400 for any other parameter.
    pub fn operations_at(&self, endpoint: &Endpoint, body: &[u8]) -> Result<Operations> {
        self.check_body(Some(URI), Some(body))?;
        self.refuse_parameters(endpoint.parameters)?;
        self.api().operations(body)
    }

    /// A result has no includes, fieldsets, order or pages, so a parameter could only be ignored.
    fn refuse_parameters(&self, declared: &[&str]) -> Result<()> {
        let mut faults = Faults::new(&self.api().settings);
        for pair in self.query_string().split('&').filter(|pair| !pair.is_empty()) {
            let name = pair.split_once('=').map_or(pair, |(name, _)| name).replace('+', " ");
            let name = percent_decode_str(&name).decode_utf8_lossy();
            let family = name.split_once('[').map_or(&*name, |(family, _)| family);
            if !declared.contains(&family) {
                faults.push(Error::bad_request("Atomic operations do not take this parameter.").with_parameter(name));
            }
        }
        faults.finish()
    }
}

impl Operations {
    /// The first operation that has no outcome yet.
    pub fn current(&self) -> Option<Operation<'_>> {
        self.steps
            .get(self.outcomes.len())
            .map(|step| Operation { batch: self, step })
    }

    /// Records how the current operation went, and moves on to the next.
    ///
    /// # Errors
    ///
    /// The outcome's error, with its pointers moved under `/atomic:operations/N`. A 500 if a
    /// resource was created and its id is known neither from the request nor from the outcome, or if
    /// the outcome has data where the extension allows none.
    pub fn record(&mut self, outcome: Result<Outcome>) -> Result<()> {
        let step = self
            .steps
            .get(self.outcomes.len())
            .ok_or_else(|| Error::internal("no operation is left to record"))?;
        let outcome = outcome.map_err(|error| self.place(error, step))?;
        let misfit = |cause| self.place(Error::internal(cause), step);
        match step.action {
            Action::Create => {
                let chosen = || self.id_of(step, step.key.as_ref()?);
                let id = outcome
                    .resource
                    .as_ref()
                    .map(TypedId::id)
                    .or_else(chosen)
                    .map(str::to_owned);
                let id = id.ok_or_else(|| misfit("the outcome of an operation that creates must hold the resource"))?;
                self.ids.extend(step.new_lid.clone().map(|local| (local, id)));
            }
            Action::Update => {}
            _ if outcome.has_data() => {
                return Err(misfit(
                    "the outcome of a removal or of a change of a relationship must have no data",
                ));
            }
            _ => {}
        }
        self.outcomes.push(outcome);
        Ok(())
    }

    /// The answer: 200 with `atomic:results`, one for each operation.
    ///
    /// # Errors
    ///
    /// A 500 if some operation has no outcome.
    pub fn to_response(&self) -> Result<Response> {
        if self.current().is_some() {
            return Err(Error::internal(format!(
                "operation {} has no outcome",
                self.outcomes.len()
            )));
        }
        let mut body = Vec::new();
        let top = body.open("");
        body.key(RESULTS);
        for (index, outcome) in self.outcomes.iter().enumerate() {
            body.push(if index == 0 { b'[' } else { b',' });
            body.extend_from_slice(&outcome.json);
        }
        body.push(b']');
        if self.api.settings.jsonapi_member {
            body.put(&format!(r#","jsonapi":{{"version":"1.1","ext":["{URI}"]}}"#));
        }
        body.close(top);
        Ok(Response::extended(body, &self.api.settings, URI))
    }

    pub(super) fn id_of<'s>(&'s self, step: &ParsedOperation, key: &'s IdOrLid) -> Option<&'s str> {
        match key {
            IdOrLid::Id(id) => Some(id),
            IdOrLid::Lid(lid) => self.resolve(&step.resource_type, lid),
        }
    }

    pub(super) fn resolve(&self, resource_type: &str, lid: &str) -> Option<&str> {
        self.ids
            .get(&(resource_type.to_owned(), lid.to_owned()))
            .map(String::as_str)
    }

    /// An operation has `data` where a single request has it, so a pointer into one only needs a
    /// prefix. It is cut back to the part that exists.
    fn place(&self, mut error: Error, step: &ParsedOperation) -> Error {
        let settings = &self.api.settings;
        let tape = read::parse(step.json.as_bytes(), settings).ok();
        for object in error.objects_mut() {
            let pointer = &mut object.source.get_or_insert_default().pointer;
            let mut placed = format!("/{OPERATIONS}/{}", self.outcomes.len());
            let mut node = tape.as_ref().map(|tape| tape.root());
            for segment in pointer.iter().flat_map(|pointer| pointer.split('/').skip(1)) {
                let name = crate::json::pointer::unescape(segment);
                node = node.and_then(|node| node.get(&name).or_else(|| node.items().nth(index(&name)?)));
                if node.is_some() {
                    placed.extend(["/", segment]);
                }
            }
            *pointer = Some(placed);
        }
        error.raised_by(settings)
    }
}

/// A pointer's index has no sign and no leading zero.
fn index(segment: &str) -> Option<usize> {
    segment
        .parse()
        .ok()
        .filter(|index: &usize| index.to_string() == segment)
}
