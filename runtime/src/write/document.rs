//! Gathers what a document is to hold.

use std::marker::PhantomData;
use std::sync::Arc;
use std::{fmt, io};

use http::StatusCode;
use serde_core::ser::{Error as _, Serialize, Serializer};

use super::draft::{Destination, Draft, OneOrMany, PrimaryData, Rendered};
use crate::error::{Error, Result};
use crate::json::parse::Tape;
use crate::load::RelatedResources;
use crate::model::Link;
use crate::query::{Page, Query};
use crate::resource::{Handle, Id, Input, Resource, ResourceType, SideLoad, TypedId};
use crate::settings::Settings;

/// A document about resources of type `T`, which it borrows.
///
/// ```
/// use resourceful::{Document, Query, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "tags")]
/// struct Tag { id: u32, name: String, uses: u32 }
///
/// let tags = [Tag { id: 1, name: "rust".into(), uses: 7 }];
/// let query = Query::<Tag>::parse("fields[tags]=name")?;
/// assert_eq!(
///     Document::many(&tags).query(&query).meta("open", true).to_string()?,
///     r#"{"data":[{"type":"tags","id":"1","attributes":{"name":"rust"}}],"meta":{"open":true}}"#
/// );
/// # Ok::<(), resourceful::Error>(())
/// ```
#[must_use = "a document does nothing until it is written"]
pub struct Document<'a, T> {
    pub(crate) draft: Draft<'a>,
    resource: PhantomData<fn() -> T>,
}

impl<'a, T: ResourceType> Document<'a, T> {
    /// One resource.
    pub fn one<R: Resource<Target = T>>(resource: &'a R) -> Self {
        Self::optional(Some(resource))
    }

    /// One resource, or `null`.
    pub fn optional<R: Resource<Target = T>>(resource: Option<&'a R>) -> Self {
        Self::of(PrimaryData::Resources(OneOrMany::One(resource.map(R::__handle))))
    }

    /// A collection. A resource that comes twice is written once.
    pub fn many<R: Resource<Target = T> + 'a>(resources: impl IntoIterator<Item = &'a R>) -> Self {
        Self::of(PrimaryData::Resources(OneOrMany::Many(
            resources.into_iter().map(R::__handle).collect(),
        )))
    }

    /// One page of a collection. With [`query`](Self::query), it has page links.
    pub fn page<R: Resource<Target = T>>(page: &'a Page<R>) -> Self {
        let mut document = Self::many(&page.rows);
        (document.draft.total, document.draft.neighbours) = (page.total, Some(&page.neighbours));
        document
    }

    /// The linkage of one relationship, by its wire name, for `/articles/1/relationships/comments`.
    ///
    /// Include paths start at `owner`, so each must begin with `name`. Writing it gives a 404 if
    /// `owner` has no such relationship.
    pub fn relationship<R: Resource<Target = T>>(owner: &'a R, name: &'a str) -> Self {
        Self::of(PrimaryData::Relationship {
            owner: owner.__handle(),
            name,
        })
    }

    /// Only the identifier of one resource, or `null`.
    pub fn identifier(id: Option<&'a T::Id>) -> Self {
        Self::of(PrimaryData::Identifiers(OneOrMany::One(id.map(T::handle_to))))
    }

    /// Only the identifiers of resources.
    pub fn identifiers(ids: impl IntoIterator<Item = &'a T::Id>) -> Self
    where
        T::Id: 'a,
    {
        Self::of(PrimaryData::Identifiers(OneOrMany::Many(
            ids.into_iter().map(T::handle_to).collect(),
        )))
    }

    /// The body of a request that creates or changes a resource, for a client to send.
    pub fn request(input: &'a impl Input<Resource = T>) -> Self {
        let sent = input.__sent();
        let resource = Handle::to(sent.descriptor, sent.id.unwrap_or(Id::Text(""))).holding(sent.object);
        Self::of(PrimaryData::Input {
            resource,
            has_id: sent.id.is_some(),
        })
        .for_request()
    }

    fn of(data: PrimaryData<'a>) -> Self {
        Self {
            draft: Draft::new(Some((T::descriptor(), data))),
            resource: PhantomData,
        }
    }

    /// Applies a request's fieldsets and includes, and the settings of the `Api` that parsed it.
    ///
    /// The rows are written as they were given. To sort, filter and page them first, use
    /// [`Query::select`] or your store.
    pub fn query(mut self, query: &'a Query<T>) -> Self {
        self.draft.query = Some(&query.parsed);
        self
    }

    /// Offers values that ids may point at. Only those that an include reaches are written.
    pub fn side_load<R: SideLoad + 'a>(mut self, values: impl IntoIterator<Item = &'a R>) -> Self {
        self.draft.side_loaded.extend(values.into_iter().map(R::__side_loaded));
        self
    }

    /// The number of rows in all pages, of any integer type. It goes in the top-level `meta`, and with
    /// [`query`](Self::query) it gives page links. A negative one makes writing fail.
    pub fn total(mut self, rows: impl TryInto<u64>) -> Self {
        self.draft.total = rows.try_into().ok();
        if self.draft.total.is_none() {
            self.draft
                .extras
                .fail(Error::internal("a total cannot be negative, or past `u64::MAX`"));
        }
        self
    }

    /// Writes it as a request's body, which has no envelope and no links. Use it on
    /// [`identifiers`](Self::identifiers) that a client sends to a relationship's URL.
    pub fn for_request(mut self) -> Self {
        self.draft.destination = Destination::Request;
        self
    }
}

impl Document<'_, ()> {
    /// A document with no primary data. Add its members with [`meta`](Self::meta).
    pub fn meta_only() -> Self {
        Self {
            draft: Draft::new(None),
            resource: PhantomData,
        }
    }
}

impl<'a> Document<'a, ()> {
    /// The answer of a related URL, with its query and what that includes.
    /// [`Loader::load_related`](crate::Loader::load_related) has an example.
    pub fn related(related: &'a RelatedResources) -> Self {
        let rows = match related.is_many {
            true => OneOrMany::Many(related.rows()),
            false => OneOrMany::One(related.rows().pop()),
        };

        let mut draft = Draft::new(Some((related.query.descriptor, PrimaryData::Resources(rows))));
        draft.query = Some(&related.query);
        draft
            .side_loaded
            .extend(related.loaded.iter().map(SideLoad::__side_loaded));
        (draft.total, draft.neighbours) = (related.page.total, Some(&related.page.neighbours));
        Self {
            draft,
            resource: PhantomData,
        }
    }
}

impl<'a, T> Document<'a, T> {
    /// Sets one member of the top-level `meta`.
    pub fn meta(mut self, name: &str, value: impl Serialize) -> Self {
        self.draft.extras.set_meta(name, &value);
        self
    }

    /// Sets one top-level link, such as `describedby`, in place of any that would be generated.
    pub fn link(mut self, name: &str, link: impl Into<Link>) -> Self {
        self.draft.extras.set_link(name, &link.into());
        self
    }

    /// Leaves one attribute out of one resource, wherever the document has that resource. A `meta` or `link`
    /// field of that name is left out too. To hide a field in all resources, use [`Api::hide`](crate::Api::hide).
    ///
    /// It changes only what is written. A sort or a filter by the attribute can still give it away, unless
    /// your store guards those.
    ///
    /// ```
    /// use resourceful::{Document, Resource, TypedId};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "people")]
    /// struct Person { id: u32, name: &'static str, wage: u32 }
    ///
    /// let ada = Person { id: 1, name: "Ada", wage: 90 };
    /// assert_eq!(
    ///     Document::one(&ada).withhold(&TypedId::of::<Person>(&1), "wage").to_string()?,
    ///     r#"{"data":{"type":"people","id":"1","attributes":{"name":"Ada"}}}"#
    /// );
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// Writing fails with a 500 if the type has no attribute of that wire name.
    pub fn withhold(mut self, resource: &TypedId, name: &str) -> Self {
        if let Err(error) = self.draft.withheld.add(resource, name) {
            self.draft.extras.fail(error);
        }
        self
    }

    /// The status to answer with, if it is not 200. With 201 the response has a `Location`.
    pub fn status(mut self, status: StatusCode) -> Self {
        self.draft.status = status;
        self
    }

    pub(crate) fn settings(mut self, settings: &'a Arc<Settings>) -> Self {
        self.draft.settings = Some(settings);
        self
    }

    /// The document as JSON.
    ///
    /// # Errors
    ///
    /// A 500 if an include reaches a resource that was neither held nor side-loaded, or if a value's
    /// `Serialize` fails. The error's `source` names the place.
    pub fn to_vec(&self) -> Result<Vec<u8>> {
        self.draft.body()
    }

    /// The document as JSON text.
    ///
    /// # Errors
    ///
    /// Those of [`to_vec`](Self::to_vec).
    pub fn to_string(&self) -> Result<String> {
        String::from_utf8(self.to_vec()?).map_err(Error::internal)
    }

    /// Writes the whole document in one call, or nothing if it cannot be made.
    ///
    /// # Errors
    ///
    /// Those of [`to_vec`](Self::to_vec), and a 500 whose `source` is the writer's error.
    pub fn to_writer(&self, mut writer: impl io::Write) -> Result<()> {
        writer.write_all(&self.to_vec()?).map_err(Error::internal)
    }

    pub(crate) fn render(&self) -> Result<Rendered> {
        self.draft.render()
    }
}

/// Replays what [`Document::to_vec`] writes, for serde_json.
impl<T> Serialize for Document<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// The replay recurses, so its depth is bounded whatever the `Api` allows.
        const NESTING: usize = 256;
        let json = self.to_vec().map_err(S::Error::custom)?;
        Tape::parse(&json, NESTING)
            .map_err(S::Error::custom)?
            .root()
            .serialize(serializer)
    }
}

impl<T> fmt::Debug for Document<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Document")
            .field(&self.draft.data.as_ref().map(|data| &data.1))
            .finish()
    }
}
