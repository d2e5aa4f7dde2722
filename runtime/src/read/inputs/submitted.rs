//! An input, together with the fields that its request had.

use crate::read::dialect::Place;
use crate::read::linkage::Read;
use crate::read::reader::{Reader, SentField};
use crate::resource::{Descriptor, Input, Purpose, RustFields, Sent, Violation};

/// A create or patch type, and which of its fields the request had.
///
/// A create type cannot tell a value that was sent from a default. This can, so a server can refuse a field that the
/// caller may not write. Read it wherever `I` can be read: from a body in any format, in a `Vec`, or from an atomic
/// operation.
///
/// ```
/// use resourceful::{Resource, Submitted};
///
/// #[derive(Resource)]
/// #[resource(type = "people", create = NewPerson)]
/// struct Person { id: u32, name: Option<String>, #[resource(default)] is_admin: bool }
///
/// let body = br#"{"data": {"type": "people", "attributes": {"isAdmin": false}}}"#;
/// let new: Submitted<NewPerson> = resourceful::from_slice(body)?;
///
/// assert!(new.sent("isAdmin") && !new.sent("name"));
/// assert_eq!(new.pointer("isAdmin"), Some("/data/attributes/isAdmin"));
/// assert!(!new.into_inner().is_admin);
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Submitted<I> {
    input: I,
    fields: Vec<SentField>,
}

impl<I> Submitted<I> {
    /// Whether the request set the attribute or relationship with this wire name, even to null, or under an alias.
    ///
    /// What the reader ignores was not sent: a read-only field, an unknown one, or a relationship that has
    /// only `links` or `meta`.
    pub fn sent(&self, name: &str) -> bool {
        self.pointer(name).is_some()
    }

    /// The wire names of the fields that were [`sent`](Self::sent).
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| &*field.name)
    }

    /// The JSON Pointer of the member that set this field, if it was [`sent`](Self::sent).
    ///
    /// In an atomic operation it starts at the operation, as the pointer of any error that the operation raises must.
    pub fn pointer(&self, name: &str) -> Option<&str> {
        let field = self.fields.iter().find(|field| field.name == name)?;
        Some(&field.pointer)
    }

    /// The create or patch value.
    pub fn input(&self) -> &I {
        &self.input
    }

    /// Gives up the create or patch value.
    pub fn into_inner(self) -> I {
        self.input
    }
}

#[diagnostic::do_not_recommend]
impl<I: Input + Read> Read for Submitted<I> {
    const PURPOSE: Option<Purpose> = I::PURPOSE;

    fn target() -> &'static Descriptor {
        I::target()
    }

    fn read<'a>(reader: &mut Reader<'a>, place: Place<'a>) -> Option<Self> {
        reader.sent.get_or_insert_default().open(place.node);
        let input = I::read(reader, place)?;
        let fields = reader.sent.as_ref()?.fields().to_vec();
        Some(Self { input, fields })
    }
}

#[diagnostic::do_not_recommend]
impl<I: Input> Input for Submitted<I> {
    type Resource = I::Resource;

    fn __sent(&self) -> Sent<'_> {
        self.input.__sent()
    }

    fn __violations<Caller>(&self) -> Vec<Violation> {
        self.input.__violations::<Caller>()
    }

    fn __rust_fields(&self) -> &dyn RustFields {
        self.input.__rust_fields()
    }
}
