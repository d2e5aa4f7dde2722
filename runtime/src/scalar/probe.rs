//! Picks the best way to compare a type, from the traits that it has.
//!
//! We want "use `Scalar` if the type has it, or else serde, or else `FromStr`". A derive sees only
//! tokens, so it cannot ask which traits a type has, and stable Rust refuses overlapping impls. What
//! remains is method resolution, by the technique known as autoref (here, autoderef) specialization.
//!
//! To resolve `probe.codec()`, the compiler looks for the method on the receiver's type, then on what
//! that dereferences to, and so on. It passes over an impl whose bounds do not hold. `Probe<T, 0>`
//! dereferences to `Probe<T, 1>` and so on, and each rank has its methods under other bounds. So a call
//! lands on the lowest rank that `T` qualifies for.
//!
//! Two things follow:
//!
//! - The choice is made where the call is written, so generated code must make it with the field's own
//!   type. Inside a generic function, or for a struct's type parameter, only declared bounds count.
//! - A bound on an impl means "otherwise try the next rank", but a bound on a method means "otherwise
//!   fail to compile". That is how a collection is refused although serde describes it.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::Deref;
use std::str::FromStr;

use serde_core::{Deserialize, Serialize};

use super::{Codec, Scalar, ScalarKind, Value, wrapped};

/// Generated code calls one method for a field's codec, and one for its value:
///
/// | Method | For |
/// |---|---|
/// | `codec` | A field marked `sort` |
/// | `filter_codec` | A field marked only `filter`, which may also be a list |
/// | `stored_codec` | Any other field. It compiles for every type |
/// | `id_codec`, `bytes_id_codec` | An id, and one that says that it is bytes |
/// | `value` | A field marked `sort` or `filter`, or one that says that it is an array |
/// | `bytes` | A field that says that it is bytes |
/// | `scalar` | Any other field of an input. `None` means that it is stored as JSON |
#[derive(Debug)]
pub struct Probe<T: ?Sized, const RANK: u8 = 0>(PhantomData<T>);

impl<T: ?Sized> Probe<T> {
    pub const NEW: Self = Self(PhantomData);
}

macro_rules! ranks {
    ($($rank:literal => $next:literal),*) => {$(
        impl<T: ?Sized> Deref for Probe<T, $rank> {
            type Target = Probe<T, $next>;

            #[inline]
            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

// A lower rank asks more of the type: `Scalar` up to rank 2, a collection at 3, serde at 4 and 5, and
// `FromStr` at 6. Rank 7 takes any type. Each method is looked up by itself, so those for bytes have an
// order of their own in ranks 0 to 2: a slice, an `Option` of one, and then serde.
ranks!(0 => 1, 1 => 2, 2 => 3, 3 => 4, 4 => 5, 5 => 6, 6 => 7);

/// The types that this crate knows.
impl<T: Scalar<As = T>> Probe<T, 0> {
    pub fn id_codec(&self) -> Codec {
        T::__codec()
    }
}

impl<T: FromStr + Serialize> Probe<T, 0> {
    pub fn bytes_id_codec(&self) -> Codec {
        Codec {
            check: Some(|text| wrapped::bytes(&text.parse::<T>().ok()?)),
            ..Codec::BYTES
        }
    }
}

impl<T: AsRef<[u8]> + ?Sized> Probe<T, 0> {
    pub fn bytes<'v>(&self, value: &'v T) -> Option<Value<'v>> {
        Some(Value::Bytes(Cow::Borrowed(value.as_ref())))
    }
}

impl<T: AsRef<[u8]>> Probe<Option<T>, 1> {
    pub fn bytes<'v>(&self, value: &'v Option<T>) -> Option<Value<'v>> {
        value
            .as_ref()
            .map_or(Some(Value::Null), |value| Probe::<T>::NEW.bytes(value))
    }
}

impl<T: Serialize + ?Sized> Probe<T, 2> {
    pub fn bytes<'v>(&self, value: &'v T) -> Option<Value<'v>> {
        wrapped::bytes(value)
    }
}

/// An id's text need not be its value's: `FromStr` may take a prefix off.
impl<T: Scalar + FromStr> Probe<T, 1> {
    pub fn id_codec(&self) -> Codec {
        Codec {
            check: Some(|text| Some(text.parse::<T>().ok()?.__value().into_owned())),
            ..T::__codec()
        }
    }
}

impl<T: Scalar + ?Sized> Probe<T, 2> {
    pub fn codec(&self) -> Codec {
        T::__codec()
    }

    pub fn filter_codec(&self) -> Codec {
        T::__codec()
    }

    pub fn stored_codec(&self) -> Codec {
        T::__codec()
    }

    pub fn id_codec(&self) -> Codec {
        T::__codec()
    }

    #[inline]
    pub fn value<'v>(&self, value: &'v T) -> Option<Value<'v>> {
        Some(value.__value())
    }

    #[inline]
    pub fn scalar<'v>(&self, value: &'v T) -> Option<Value<'v>> {
        Some(value.__value())
    }
}

/// What serde describes, but is plainly not one value.
pub trait Collection {}

impl<T> Collection for Vec<T> {}
impl<T> Collection for VecDeque<T> {}
impl<T> Collection for BTreeSet<T> {}
impl<T, H> Collection for HashSet<T, H> {}
impl<K, V> Collection for BTreeMap<K, V> {}
impl<K, V, H> Collection for HashMap<K, V, H> {}
impl<T, const N: usize> Collection for [T; N] {}
impl Collection for serde_json::Value {}
impl<T: Collection> Collection for Option<T> {}

/// The collections that a filter can look inside.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be filtered, because it is neither one comparable value nor a list of them",
    label = "stored as JSON, which has no filters",
    note = "remove `filter`, and if clients need one, declare it with `Endpoint::filters`"
)]
pub trait List {}

impl<T> List for Vec<T> {}
impl<T> List for VecDeque<T> {}
impl<T> List for BTreeSet<T> {}
impl<T, H> List for HashSet<T, H> {}
impl<T, const N: usize> List for [T; N] {}
#[diagnostic::do_not_recommend]
impl<T: List> List for Option<T> {}

impl<T: Collection> Probe<T, 3> {
    pub fn codec(&self) -> Codec
    where
        T: Scalar,
    {
        T::__codec()
    }

    pub fn filter_codec(&self) -> Codec
    where
        T: List + Serialize + Deserialize<'static>,
    {
        wrapped::codec::<T>()
    }

    pub fn scalar<'v>(&self, _: &'v T) -> Option<Value<'v>> {
        None
    }
}

impl<T: Serialize + Deserialize<'static> + FromStr + Display> Probe<T, 4> {
    pub fn id_codec(&self) -> Codec {
        match wrapped::codec::<T>() {
            codec if is_text_as_an_id(&codec) => Codec::TEXT,
            codec => Codec {
                check: Some(|text| wrapped::value(&text.parse::<T>().ok()?)),
                spell: Some(|stored| Some(wrapped::build::<T>(stored)?.to_string())),
                ..codec
            },
        }
    }
}

impl<T: Serialize + Deserialize<'static>> Probe<T, 5> {
    pub fn codec(&self) -> Codec {
        wrapped::codec::<T>()
    }

    pub fn filter_codec(&self) -> Codec {
        wrapped::codec::<T>()
    }

    pub fn stored_codec(&self) -> Codec {
        wrapped::codec::<T>()
    }

    pub fn value<'v>(&self, value: &'v T) -> Option<Value<'v>> {
        wrapped::value(value)
    }

    pub fn scalar<'v>(&self, value: &'v T) -> Option<Value<'v>> {
        wrapped::scalar(value)
    }
}

/// Without `FromStr`, an id is what it wraps only if `Display` writes just that.
impl<T: Serialize + Deserialize<'static> + Display> Probe<T, 5> {
    pub fn id_codec(&self) -> Codec {
        let codec = wrapped::codec::<T>();
        let plain = |sample| wrapped::build::<T>(sample).is_some_and(|id| id.to_string() == sample);
        if codec.kind != ScalarKind::Text && !is_text_as_an_id(&codec) && (plain(NUMBER) || plain(UUID)) {
            codec
        } else {
            Codec::TEXT
        }
    }
}

/// Ids break the ties of every sort, so one that has no order of its own is ordered as its text.
fn is_text_as_an_id(codec: &Codec) -> bool {
    !codec.is_ordered() || codec.kind == ScalarKind::Bytes
}

impl<T> Probe<Option<T>, 6> {
    pub fn stored_codec(&self) -> Codec {
        Codec {
            nullable: true,
            ..Codec::UNKNOWN
        }
    }
}

const NUMBER: &str = "19";
const UUID: &str = "0190a6f3-7c1e-7b52-9d3a-5e8f1c2b4a6d";

/// With nothing else to go by, an id is a number if it takes digits and no letters, and a UUID if it
/// takes one of those and no other text.
impl<T: FromStr + Display> Probe<T, 6> {
    pub fn id_codec(&self) -> Codec {
        let normal = |text: &str| Some(text.parse::<T>().ok()?.to_string());
        let only = |sample, other| normal(sample).is_some_and(|id| id == sample) && normal(other).is_none();
        let codec = match () {
            () if only(NUMBER, "1a") => i128::__codec(),
            #[cfg(feature = "uuid1")]
            () if only(UUID, &UUID[1..]) => return uuid::Uuid::__codec(),
            () => {
                return Codec {
                    check: Some(|text| Some(owned(text.parse::<T>().ok()?.to_string()))),
                    ..Codec::TEXT
                };
            }
        };
        Codec {
            check: Some(|text| Some(number_or_text(text.parse::<T>().ok()?.to_string()))),
            ..codec
        }
    }
}

fn owned(text: String) -> Value<'static> {
    Value::Text(Cow::Owned(text))
}

fn number_or_text(text: String) -> Value<'static> {
    text.parse().map_or_else(|_| owned(text), Value::Int)
}

/// The last resort, which generated code imports.
pub mod probes {
    use super::{Codec, Probe, Scalar, Value};

    pub trait ProbeFallback<T: ?Sized> {
        /// Never compiles. Its bound words the error.
        fn codec(&self) -> Codec
        where
            T: Scalar,
        {
            T::__codec()
        }

        /// Never compiles. Its bound words the error.
        fn filter_codec(&self) -> Codec
        where
            T: Scalar,
        {
            T::__codec()
        }

        fn stored_codec(&self) -> Codec {
            Codec::UNKNOWN
        }

        fn id_codec(&self) -> Codec {
            Codec::TEXT
        }

        fn scalar<'v>(&self, _: &'v T) -> Option<Value<'v>> {
            None
        }

        fn bytes<'v>(&self, _: &'v T) -> Option<Value<'v>> {
            None
        }

        fn value<'v>(&self, _: &'v T) -> Option<Value<'v>> {
            None
        }
    }

    impl<T: ?Sized> ProbeFallback<T> for Probe<T, 7> {}
}
