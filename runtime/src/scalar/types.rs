//! The types that are compared as what they are.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::{Codec, ScalarKind, Value};

/// A type that is stored, sorted and filtered as another type.
///
/// **The value that it gives is the one that is written to the column**, and the one that filters are
/// spelt as. A price that gives its cents is stored as `950`, not as `9.50`, so it needs a column of
/// cents, and the program must decode that column back.
///
/// Numbers, `bool`, strings and options have it, and so do UUIDs, decimals, dates and times with the
/// feature for their crate. A unit enum or a newtype that derives `Serialize` and `Deserialize` does
/// not need it. Implement it for any other type, and for one that serde reads by way of a plain string
/// or number but that is ordered or stored as something else.
///
/// ```
/// use resourceful::query::Scalar;
/// use resourceful::{Query, Resource};
///
/// /// Its column is an integer, and holds cents.
/// #[derive(serde::Serialize)]
/// struct Money { cents: i64 }
///
/// impl Scalar for Money {
///     type As = i64;
///
///     fn to_scalar(&self) -> i64 {
///         self.cents
///     }
/// }
///
/// #[derive(Resource)]
/// #[resource(type = "offers")]
/// struct Offer {
///     id: u64,
///     #[resource(sort, filter)]
///     price: Money,
/// }
///
/// assert!(Query::<Offer>::parse("filter[price][lt]=500").is_ok());
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be sorted or filtered, because it is not one comparable value",
    label = "not a number, bool, string, UUID or time",
    note = "a unit enum or a newtype needs `#[derive(Serialize, Deserialize)]`",
    note = "UUIDs, times and decimals need the feature of resourceful for their crate, such as `uuid1` or `rust_decimal1`",
    note = "a list takes only `filter`, and so do bytes, which need `sql_type = \"bytea\"`",
    note = "for another type, implement `resourceful::query::Scalar`, whose value is also what SQL stores, or remove `sort` and `filter`"
)]
pub trait Scalar {
    /// What it is stored and compared as. Filter values are parsed to this type.
    type As: Scalar;

    /// The value to store and to compare.
    fn to_scalar(&self) -> Self::As;

    #[doc(hidden)]
    fn __codec() -> Codec {
        Self::As::__codec()
    }

    #[doc(hidden)]
    fn __value(&self) -> Value<'_> {
        self.to_scalar().__value().into_owned()
    }
}

/// Implements `Scalar` for a `Copy` type, from its kind, how it is read, and its value.
macro_rules! scalar {
    ($ty:ty, $kind:expr, |$text:ident| $read:expr, |$this:ident| $value:expr) => {
        #[diagnostic::do_not_recommend]
        impl $crate::scalar::Scalar for $ty {
            type As = Self;

            fn to_scalar(&self) -> Self {
                *self
            }

            #[inline]
            fn __codec() -> $crate::scalar::Codec {
                $crate::scalar::Codec::new($kind, |$text| $read.map(|$this: $ty| $value))
            }

            #[inline]
            fn __value(&self) -> $crate::scalar::Value<'_> {
                let $this = *self;
                $value
            }
        }
    };
}
#[cfg(any(
    feature = "chrono04",
    feature = "jiff1",
    feature = "rust_decimal1",
    feature = "time03"
))]
pub(super) use scalar;

macro_rules! integers {
    ($($ty:ty),*) => {$(
        scalar!($ty, ScalarKind::Int { min: <$ty>::MIN as i64, max: <$ty>::MAX as u64 },
            |text| integer(text).and_then(|number| number.try_into().ok()), |this| Value::Int(this as i128));
    )*};
}

/// One parser for every width keeps the build small.
fn integer(text: &str) -> Option<i128> {
    text.parse().ok()
}

const WIDE: ScalarKind = ScalarKind::Int {
    min: i64::MIN,
    max: u64::MAX,
};

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
scalar!(i128, WIDE, |text| integer(text), |this| Value::Int(this));
scalar!(bool, ScalarKind::Bool, |text| text.parse().ok(), |this| Value::Bool(
    this
));
scalar!(
    f64,
    ScalarKind::Float { single: false },
    |text| text.parse().ok().filter(|number: &f64| !number.is_nan()),
    |this| Value::float(this)
);
scalar!(
    f32,
    ScalarKind::Float { single: true },
    |text| text.parse().ok().filter(|number: &f32| !number.is_nan()),
    |this| Value::float(this.into())
);
#[cfg(feature = "uuid1")]
scalar!(uuid::Uuid, ScalarKind::Uuid, |text| text.parse().ok(), |this| {
    Value::Uuid1(this)
});

// The upper half of the range does not fit a `Value::Int`. As decimal text of one width it still
// sorts rightly: after every `Int`, and in order.
scalar!(u128, WIDE, |text| text.parse().ok(), |this| {
    i128::try_from(this).map_or_else(|_| Value::Text(Cow::Owned(this.to_string())), Value::Int)
});

#[diagnostic::do_not_recommend]
impl Scalar for char {
    type As = String;

    fn to_scalar(&self) -> String {
        self.to_string()
    }
}

macro_rules! strings {
    ($($ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Scalar for $ty {
            type As = String;

            fn to_scalar(&self) -> String {
                self.to_string()
            }

            #[inline]
            fn __codec() -> Codec {
                Codec::TEXT
            }

            #[inline]
            fn __value(&self) -> Value<'_> {
                Value::Text(Cow::Borrowed(self))
            }
        }
    )*};
}

strings!(str, String, Cow<'_, str>);

macro_rules! pointers {
    ($($ty:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Scalar + ?Sized> Scalar for $ty {
            type As = T::As;

            fn to_scalar(&self) -> T::As {
                T::to_scalar(self)
            }

            fn __codec() -> Codec {
                T::__codec()
            }

            #[inline]
            fn __value(&self) -> Value<'_> {
                T::__value(self)
            }
        }
    )*};
}

pointers!(&T, Box<T>, Rc<T>, Arc<T>);

#[diagnostic::do_not_recommend]
impl<T: Scalar> Scalar for Option<T> {
    type As = Option<T::As>;

    fn to_scalar(&self) -> Self::As {
        self.as_ref().map(T::to_scalar)
    }

    fn __codec() -> Codec {
        Codec {
            nullable: true,
            ..T::__codec()
        }
    }

    #[inline]
    fn __value(&self) -> Value<'_> {
        self.as_ref().map_or(Value::Null, T::__value)
    }
}
