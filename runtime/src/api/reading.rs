//! The entry points that read a document.

use std::fmt::Display;

use super::Api;
use crate::error::{Error, Result, quoted, suggest};
use crate::model::Data;
use crate::read::FromDocument;
use crate::read::private::ParseId;
use crate::read::{self, ParsedBody};
use crate::resource::{Descriptor, Input, ResourceType, TypedId};
use crate::settings::Limit;

/// Reads a JSON:API response into resources, or a request into a create or patch type.
///
/// Relationships are resolved from `included` and from `data`. [`FromDocument`] lists what `T` can
/// be. For another format or other limits, call [`Api::from_slice`].
///
/// ```
/// use resourceful::{FromResource, Resource};
///
/// #[derive(Resource, FromResource)]
/// #[resource(type = "tags", create = NewTag)]
/// struct Tag { id: u32, name: String }
///
/// let tag: Tag = resourceful::from_slice(br#"{"data": {"type": "tags", "id": "7", "attributes": {"name": "rust"}}}"#)?;
/// assert_eq!((tag.id, tag.name.as_str()), (7, "rust"));
///
/// let new: NewTag = resourceful::from_slice(br#"{"data": {"type": "tags", "attributes": {"name": "sea"}}}"#)?;
/// assert_eq!(new.name, "sea");
/// # Ok::<(), resourceful::Error>(())
/// ```
///
/// # Errors
///
/// All the faults of the document, each with its pointer. If a response is an error document, the
/// server's own error objects.
pub fn from_slice<T: FromDocument>(bytes: &[u8]) -> Result<T> {
    Api::new().from_slice(bytes)
}

// `from_slice` is named for what it gives, as in serde_json, not for `Api`.
#[allow(clippy::wrong_self_convention)]
impl Api {
    /// [`from_slice`], in this `Api`'s format, and with its limits and hidden fields.
    ///
    /// ```
    /// use resourceful::{Api, Format, FromResource};
    ///
    /// #[derive(FromResource)]
    /// #[resource(type = "tags", client)]
    /// struct Tag { id: u32, name: String }
    ///
    /// let tag: Tag = Api::new().format(Format::Classic).from_slice(br#"{"tags": {"id": "7", "name": "rust"}}"#)?;
    /// assert_eq!((tag.id, tag.name.as_str()), (7, "rust"));
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`from_slice`].
    pub fn from_slice<T: FromDocument>(&self, bytes: &[u8]) -> Result<T> {
        self.read(bytes, None)
    }

    /// Reads the body of a PATCH into a patch type, or of a PUT into a create type. `id` is the URL's.
    ///
    /// ```
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "tags", create = NewTag, patch = TagPatch)]
    /// struct Tag { id: u32, name: String }
    ///
    /// let body = br#"{"data": {"type": "tags", "id": "7", "attributes": {"name": "sea"}}}"#;
    /// assert_eq!(Api::new().from_slice_at::<NewTag>(7, body)?.name, "sea");
    /// assert_eq!(Api::new().from_slice_at::<TagPatch>(8, body).err().unwrap().status(), 409);
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`from_slice`], and a 409 if the body has another id.
    pub fn from_slice_at<I: Input + FromDocument>(&self, id: impl Display, bytes: &[u8]) -> Result<I> {
        self.read(bytes, Some(&id.to_string()))
    }

    /// Checks the body of a POST that may hold an array of creates, as in Classic.
    /// [`Error::in_item`] places the error of one of them.
    ///
    /// # Errors
    ///
    /// A 400 if it holds none, or more than [`Limit::Operations`].
    pub fn check_creates<I>(&self, data: &Data<I>) -> Result<()> {
        let most = self.settings.limit(Limit::Operations);
        let detail = match data {
            _ if data.as_slice().is_empty() => "There is no resource to create.".to_owned(),
            Data::Many(news) if news.len() > most => format!("This is past the limit of {most} creates in a request."),
            _ => return Ok(()),
        };
        Err(Error::bad_request(detail).raised_by(&self.settings))
    }

    fn read<T: FromDocument>(&self, bytes: &[u8], url_id: Option<&str>) -> Result<T> {
        let tape = read::parse(bytes, &self.settings)?;
        T::__from_document(ParsedBody {
            root: tape.root(),
            settings: &self.settings,
            url_id,
        })
    }

    /// Reads the body sent to the URL of `T`'s relationship `name`. A to-one gives one id, or none for null.
    ///
    /// ```
    /// use resourceful::{Api, Resource, TypedId};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "people")]
    /// struct Person { id: u64, #[resource(relationship = Person)] friends: Vec<u64> }
    ///
    /// let body = br#"{"data": [{"type": "people", "id": "9"}]}"#;
    /// assert_eq!(Api::new().linkage::<Person>("friends", body)?, [TypedId::of::<Person>(&9)]);
    /// assert_eq!(Api::new().linkage_ids::<Person, Person>("friends", body)?, [9]);
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A 404 if the relationship is unknown or hidden, a 403 if it is read-only, or the faults of the body.
    pub fn linkage<T: ResourceType>(&self, name: &str, bytes: &[u8]) -> Result<Vec<TypedId>> {
        read::linkage(bytes, (T::descriptor(), name), &self.settings, &|found, id| {
            Ok(TypedId::new(found, found.written_id(id).into_owned()))
        })
    }

    /// [`linkage`](Self::linkage), as ids of the related resource `R`.
    ///
    /// # Errors
    ///
    /// Those of [`linkage`](Self::linkage), a 404 for an id that `R` cannot have, and a 500 if the relationship does not hold `R`.
    pub fn linkage_ids<T: ResourceType, R: ParseId>(&self, name: &str, bytes: &[u8]) -> Result<Vec<R::Id>> {
        let related = T::descriptor()
            .structs()
            .filter_map(|it| it.find(name)?.1.relationship());
        let mut targets = related.flat_map(|relationship| (relationship.target)().structs());
        if let Some(other) = targets.find(|target| R::descriptor().structs().all(|it| it.name != target.name)) {
            let cause = format!(
                "the relationship \"{name}\" holds {}, not {}",
                other.name,
                R::descriptor().name
            );
            return Err(Error::internal(cause).raised_by(&self.settings));
        }
        read::linkage(bytes, (T::descriptor(), name), &self.settings, &R::parse_id)
    }

    /// The JSON Pointer of a field of `T` in a request in this format, for an error that a handler raises.
    ///
    /// `name` is a wire name, `id`, `type`, or empty for the resource itself. Any other is taken for an
    /// attribute's, so that a misspelling shows in the answer. [`try_pointer`](Self::try_pointer) refuses it.
    ///
    /// ```
    /// use resourceful::{Api, Error, Format, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "tags")]
    /// struct Tag { id: u32, name: String }
    ///
    /// assert_eq!(Api::new().pointer::<Tag>("name"), "/data/attributes/name");
    /// let classic = Api::new().format(Format::Classic);
    /// let error = Error::unprocessable("must not be empty").with_pointer(classic.pointer::<Tag>("name"));
    /// assert_eq!(error.to_string(), "422 Unprocessable Entity: must not be empty (at /tags/name)");
    /// ```
    pub fn pointer<T: ResourceType>(&self, name: &str) -> String {
        read::pointer(self.settings.format.dialect(), T::descriptor(), name)
    }

    /// [`pointer`](Self::pointer), for a name that must be a field's.
    ///
    /// ```
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "tags")]
    /// struct Tag { id: u32, short_name: String }
    ///
    /// assert_eq!(Api::new().try_pointer::<Tag>("shortName")?, "/data/attributes/shortName");
    /// assert_eq!(Api::new().try_pointer::<Tag>("short_name").unwrap_err().status(), 500);
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A 500 if `T` has no such field. Its cause offers the nearest name.
    pub fn try_pointer<T: ResourceType>(&self, name: &str) -> Result<String> {
        let descriptor = T::descriptor();
        if is_member(descriptor, name) {
            return Ok(self.pointer::<T>(name));
        }
        let fields = descriptor.structs().flat_map(|it| it.fields().map(|(_, field)| field));
        let advice = suggest(name, fields.filter(|field| field.is_field()).map(|field| field.name));
        let cause = format!("type \"{}\" has no field {}. {advice}", descriptor.name, quoted(name));
        Err(Error::internal(cause).raised_by(&self.settings))
    }
}

/// Whether `name` is one that [`Api::pointer`] knows.
fn is_member(descriptor: &'static Descriptor, name: &str) -> bool {
    matches!(name, "" | "id" | "type") || descriptor.structs().any(|it| it.find(name).is_some())
}
