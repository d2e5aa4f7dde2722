//! The ids in a URL's path.

use std::collections::HashSet;
use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use percent_encoding::percent_decode_str;

use super::Exchange;
use crate::error::{Error, Result, quoted};
use crate::resource::ResourceType;
use crate::resource::spelling::differs_only_in_uuid_case;
use crate::settings::{Limit, WireDialect};

/// The id in `/articles/1`, or in Classic and JSend the ids in `/articles/1,2,3`.
///
/// As an extractor, it reads the route's parameter `{id}`. It dereferences to a slice of the ids.
///
/// ```
/// use resourceful::http::{Exchange, Ids};
/// use resourceful::{Api, Format, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "articles")]
/// struct Article { id: u64 }
///
/// let (head, ()) = http::Request::get("/articles/3,1").body(())?.into_parts();
/// let exchange = Exchange::new(&Api::new().format(Format::Classic), &head)?;
/// assert!(matches!(exchange.ids::<Article>("3,1")?, Ids::Many(ids) if ids == [3, 1]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub enum Ids<T: ResourceType> {
    /// The URL of one resource.
    One(T::Id),
    /// The URL of a collection: these ids in the order given, each once.
    Many(Vec<T::Id>),
}

impl<T: ResourceType<Id: fmt::Debug>> fmt::Debug for Ids<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(id) => f.debug_tuple("One").field(id).finish(),
            Self::Many(ids) => f.debug_tuple("Many").field(ids).finish(),
        }
    }
}

impl<T: ResourceType> Deref for Ids<T> {
    type Target = [T::Id];

    fn deref(&self) -> &[T::Id] {
        match self {
            Self::One(id) => std::slice::from_ref(id),
            Self::Many(ids) => ids,
        }
    }
}

impl Exchange {
    /// The id of a `T` in a segment of the path, which is still percent-encoded.
    ///
    /// # Errors
    ///
    /// A 404 if no `T` could have that id. An id is text, so `01` is not another spelling of `1`. Only a
    /// UUID may also be in upper case.
    pub fn id<T: ResourceType<Id: FromStr>>(&self, segment: &str) -> Result<T::Id> {
        let id = match percent_decode_str(segment).decode_utf8() {
            Ok(text) => parse_id::<T>(&text),
            Err(_) => Err(no_such::<T>(segment)),
        };
        id.map_err(|error| self.raise(error))
    }

    /// As [`id`](Self::id), but in Classic and JSend a comma parts several ids. `%2C` is part of an id.
    ///
    /// # Errors
    ///
    /// A 404 if no `T` could have one of the ids, and a 400 for more of them than [`Limit::PageSize`].
    pub fn ids<T: ResourceType<Id: FromStr>>(&self, segment: &str) -> Result<Ids<T>> {
        let settings = &self.api().settings;
        if settings.format.dialect() != WireDialect::Classic || !segment.contains(',') {
            return self.id::<T>(segment).map(Ids::One);
        }
        if segment.split(',').count() > settings.limit(Limit::PageSize) {
            return Err(self.raise(Error::past_limit(settings, Limit::PageSize)));
        }
        let mut seen = HashSet::new();
        let ids = segment.split(',').map(|id| self.id::<T>(id));
        let mut ids = ids.collect::<Result<Vec<_>>>()?;
        ids.retain(|id| seen.insert(T::handle_to(id).id.to_string()));
        Ok(Ids::Many(ids))
    }
}

/// The id that is written as `text`. `007` is not 7, since one resource has one URL.
pub(crate) fn parse_id<T: ResourceType<Id: FromStr>>(text: &str) -> Result<T::Id> {
    text.parse()
        .ok()
        .filter(|id| differs_only_in_uuid_case(&T::handle_to(id).id.to_string(), text))
        .ok_or_else(|| no_such::<T>(text))
}

fn no_such<T: ResourceType>(id: &str) -> Error {
    Error::not_found(format!(
        "There is no resource of type {} with the id {}.",
        T::descriptor().name,
        quoted(id)
    ))
}
