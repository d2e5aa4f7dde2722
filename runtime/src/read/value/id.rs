//! From the text of an id to its Rust type.

use std::borrow::Cow;
use std::fmt::{self, Display, Write as _};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use crate::resource::private::Checked;
use crate::resource::spelling::{differs_only_in_uuid_case, id_text};
use crate::resource::{Descriptor, ResourceType, TypedId};

/// Why a text is not an id.
#[derive(Debug)]
pub enum IdFault {
    Invalid,
    /// It parses to an id that is written in this other way. Taking it would give one resource two names.
    Spelling(Box<str>),
    /// The id's type is only `Display`.
    Unreadable,
}

/// The derives implement it for every resource.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a resource",
    label = "not a resource",
    note = "put `#[derive(Resource)]` on it, or `#[resource(client)]` if it is only read"
)]
#[doc(hidden)]
pub trait ParseId: ResourceType {
    /// `found` is the struct that the identifier's type names.
    fn parse_id(found: &'static Descriptor, text: &str) -> Result<Self::Id, IdFault>;

    /// A struct's `Descriptor::rewrite_id`.
    fn rewrite_id(text: &str) -> Option<String>
    where
        Self: Sized,
    {
        id_text::<Self>(Self::parse_id(Self::descriptor(), text).ok())
    }
}

macro_rules! pass_on {
    ($($outer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ParseId> ParseId for $outer {
            #[inline]
            fn parse_id(found: &'static Descriptor, text: &str) -> Result<T::Id, IdFault> {
                T::parse_id(found, text)
            }
        }
    )*};
}

pass_on!(&T, Box<T>, Rc<T>, Arc<T>);

impl<V: ResourceType> Checked<V> {
    /// An enum's id, if its variant `V` has the type that was `found`.
    pub fn variant_id(found: &'static Descriptor, text: &str) -> Option<Result<TypedId, IdFault>>
    where
        V: ParseId,
    {
        V::descriptor()
            .structs()
            .any(|it| it.name == found.name)
            .then(|| match V::parse_id(found, text) {
                Ok(_) | Err(IdFault::Unreadable) => Ok(TypedId::new(found, found.written_id(text).into_owned())),
                Err(fault) => Err(fault),
            })
    }
}

/// Picks the way to parse an id of type `T`, by the traits that `T` has.
///
/// Stable Rust cannot choose between impls by a type's traits, but method resolution can: this is autoref
/// specialization. Generated code calls `(&&&&IdParser::<T>::NEW).parse(text)`. The compiler takes off one `&` at a
/// time, and stops at the first of the [`id_parsers`] whose bounds `T` meets.
#[derive(Debug)]
pub struct IdParser<T>(PhantomData<T>);

impl<T> IdParser<T> {
    pub const NEW: Self = Self(PhantomData);
}

/// Accepts a parsed id only if it is written back as the same text.
fn canonical<T: Display>(parsed: Option<T>, text: &str) -> Result<T, IdFault> {
    let id = parsed.ok_or(IdFault::Invalid)?;
    let mut unmatched = UnmatchedText(text);
    if write!(unmatched, "{id}").is_ok() && unmatched.0.is_empty() {
        return Ok(id);
    }

    let written = id.to_string();
    if differs_only_in_uuid_case(&written, text) {
        Ok(id)
    } else {
        Err(IdFault::Spelling(written.into()))
    }
}

/// Compares what is written with a text, and so needs no `String`. It holds the rest of the text.
struct UnmatchedText<'a>(&'a str);

impl fmt::Write for UnmatchedText<'_> {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.0 = self.0.strip_prefix(piece).ok_or(fmt::Error)?;
        Ok(())
    }
}

/// Strings, integers and UUIDs, whose spelling can be checked without writing them back.
pub trait PlainId: Sized {
    fn from_text(text: &str) -> Result<Self, IdFault>;
}

macro_rules! plain {
    ($($ty:ty),* => |$text:ident| $body:expr) => {$(
        impl PlainId for $ty {
            #[inline]
            fn from_text($text: &str) -> Result<Self, IdFault> {
                $body
            }
        }
    )*};
}

plain!(String, Box<str>, Rc<str>, Arc<str> => |text| Ok(text.into()));
plain!(Cow<'_, str> => |text| Ok(Cow::Owned(text.to_owned())));
plain!(&str => |_text| Err(IdFault::Unreadable));
plain!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize => |text| match (text.parse().ok(), text.as_bytes()) {
    (Some(id), [b'1'..=b'9', ..]) => Ok(id),
    (parsed, _) => canonical(parsed, text),
});
// Of the spellings that parse, only the one with hyphens has this length.
#[cfg(feature = "uuid1")]
plain!(uuid::Uuid => |text| match uuid::Uuid::try_parse(text) {
    Ok(id) if text.len() == uuid::fmt::Hyphenated::LENGTH => Ok(id),
    parsed => canonical(parsed.ok(), text),
});

/// The ways to parse an id, best first. Each is implemented for one `&` fewer than the one before: see [`IdParser`].
pub mod id_parsers {
    /// What generated code imports. The traits must be in scope, but under their names they could shadow the user's.
    pub mod unnamed {
        pub use super::{
            ByDeserialize as _, ByFromStr as _, ByNothing as _, ByPlain as _, IsDeserialize as _, IsFromStr as _,
            NoVariant as _,
        };
    }

    use std::fmt::Display;
    use std::str::FromStr;

    use serde_core::de::DeserializeOwned;

    use super::{Checked, Descriptor, IdFault, IdParser, PlainId, TypedId, canonical};

    /// Stands in for [`Checked::variant_id`] when a variant holds no resource. The descriptor makes that a compile
    /// error, and this keeps it from being reported twice.
    pub trait NoVariant {
        fn variant_id(_: &'static Descriptor, _: &str) -> Option<Result<TypedId, IdFault>> {
            unreachable!("a variant must hold a resource")
        }
    }

    impl<V: ?Sized> NoVariant for Checked<V> {}

    pub trait ByPlain<T> {
        fn parse(&self, text: &str) -> Result<T, IdFault>;
    }

    impl<T: PlainId> ByPlain<T> for &&&IdParser<T> {
        #[inline]
        fn parse(&self, text: &str) -> Result<T, IdFault> {
            T::from_text(text)
        }
    }

    pub trait ByFromStr<T> {
        fn parse(&self, text: &str) -> Result<T, IdFault>;
    }

    impl<T: FromStr + Display> ByFromStr<T> for &&IdParser<T> {
        fn parse(&self, text: &str) -> Result<T, IdFault> {
            canonical(text.parse().ok(), text)
        }
    }

    pub trait ByDeserialize<T> {
        fn parse(&self, text: &str) -> Result<T, IdFault>;
    }

    impl<T: DeserializeOwned + Display> ByDeserialize<T> for &IdParser<T> {
        fn parse(&self, text: &str) -> Result<T, IdFault> {
            // A newtype of an integer wants a number.
            let parsed = serde_json::from_value(text.into()).or_else(|_| serde_json::from_str(text));
            canonical(parsed.ok(), text)
        }
    }

    /// For a type that is only written. `readable` is how the derive refuses one that is read.
    pub trait ByNothing<T> {
        fn parse(&self, _: &str) -> Result<T, IdFault> {
            Err(IdFault::Unreadable)
        }
    }

    impl<T> ByNothing<T> for IdParser<T> {}

    /// `(&&IdParser::<T>::NEW).readable()` compiles only if `T` is `FromStr` or `Deserialize`.
    pub trait IsFromStr {
        fn readable(&self) {}
    }

    impl<T: FromStr> IsFromStr for &IdParser<T> {}

    pub trait IsDeserialize<T> {
        fn readable(&self)
        where
            T: ReadableId,
        {
        }
    }

    impl<T> IsDeserialize<T> for IdParser<T> {}

    #[diagnostic::on_unimplemented(
        message = "`{Self}` cannot be read as an id",
        label = "neither `FromStr` nor `Deserialize`",
        note = "implement `FromStr` for it, as the inverse of its `Display`"
    )]
    pub trait ReadableId {}

    #[diagnostic::do_not_recommend]
    impl<T: DeserializeOwned> ReadableId for T {}
}
