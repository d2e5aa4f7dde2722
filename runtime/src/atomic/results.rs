//! Reads the answer to a request of operations, for a client.

use super::RESULTS;
use crate::api::Api;
use crate::error::{Error, Result};
use crate::json::parse::{JsonKind, Node};
use crate::model;
use crate::read::FromDocument;
use crate::read::ParsedBody;
use crate::settings::{Format, Limit};

/// The result of each operation, in the order of the request.
///
/// ```
/// use resourceful::atomic::Results;
/// use resourceful::{FromResource, from_slice};
///
/// #[derive(FromResource)]
/// #[resource(type = "tags", client)]
/// struct Tag { id: u32 }
///
/// let results: Results = from_slice(br#"{"atomic:results": [{}, {"data": {"type": "tags", "id": "7"}}]}"#)?;
/// assert!(results.get::<Tag>(0)?.is_none());
/// assert_eq!(results.get::<Tag>(1)?.map(|tag| tag.id), Some(7));
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Results {
    api: Api,
    /// Each result object that has data. It has the shape of a document.
    results: Vec<Option<String>>,
}

impl Results {
    /// The number of results.
    pub fn len(&self) -> usize {
        self.results.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.results.is_empty()
    }

    /// The data of one operation's result, or `None` if it has none.
    ///
    /// # Errors
    ///
    /// Those of [`from_slice`](crate::from_slice), and a 400 if there is no such result.
    pub fn get<T: FromDocument>(&self, index: usize) -> Result<Option<T>> {
        let absent = || Error::bad_request(format!("There is no result {index}.")).with_pointer(format!("/{RESULTS}"));
        let Some(result) = self.results.get(index).ok_or_else(absent)? else {
            return Ok(None);
        };
        self.api.from_slice(result.as_bytes()).map(Some).map_err(|mut error| {
            let pointers = error
                .objects_mut()
                .iter_mut()
                .filter_map(|object| object.source.as_mut()?.pointer.as_mut());
            pointers.for_each(|pointer| pointer.insert_str(0, &format!("/{RESULTS}/{index}")));
            error
        })
    }
}

impl FromDocument for Results {
    fn __from_document(body: ParsedBody<'_>) -> Result<Self> {
        let api = Api {
            settings: body.settings.clone(),
        }
        .format(Format::JsonApi);
        let malformed = |detail: String, pointer| {
            Error::bad_request(detail)
                .with_pointer(pointer)
                .raised_by(&api.settings)
        };
        let Some(list) = body.root.get(RESULTS).filter(|list| list.kind() == JsonKind::Array) else {
            let missing = || malformed(format!("The array \"{RESULTS}\" is missing."), String::new());
            return Err(server_error(body.root, &api).unwrap_or_else(missing));
        };
        let results = list.items().map(|result| match result.kind() {
            JsonKind::Object => Ok(result
                .get("data")
                .filter(|data| !data.is_null())
                .map(|_| result.raw().to_owned())),
            other => Err(malformed(
                format!("A result must be an object, not {}.", other.noun()),
                result.pointer(),
            )),
        });
        Ok(Self {
            results: results.collect::<Result<_>>()?,
            api,
        })
    }
}

/// The error of an error document. Objects that an `Error` would not keep are not built.
fn server_error(root: Node<'_>, api: &Api) -> Option<Error> {
    let kept = root
        .get("errors")?
        .items()
        .take(api.settings.limit(Limit::ErrorObjects).saturating_add(1));
    let document = format!(
        r#"{{"errors":[{}]}}"#,
        kept.map(Node::raw).collect::<Vec<_>>().join(",")
    );
    let error = match api.from_slice::<model::Document>(document.as_bytes()) {
        Ok(document) => document.errors?.into_iter().map(Error::from).reduce(Error::merge)?,
        Err(fault) => fault,
    };
    Some(error.capped(&api.settings).raised_by(&api.settings))
}
