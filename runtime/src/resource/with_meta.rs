//! An identifier that has a `meta` of its own.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use serde_core::Serialize;

use super::keys::{Inside, Keys};
use super::{Cardinality, Descriptor, Handle, Lazy, Related, ResourceType, Shape};

/// One related resource, or its id, with the `meta` of the identifier that links to it.
///
/// That meta is about the link, as a role in a crew is, and not about the resource. `M` is any type that serde reads
/// and writes as an object. Make it an `Option` if an identifier may have none.
///
/// ```
/// use resourceful::{Document, FromResource, Resource, WithMeta};
///
/// #[derive(Resource, FromResource)]
/// #[resource(type = "ships")]
/// struct Ship {
///     id: u64,
///     #[resource(relationship = Person)]
///     crew: Vec<WithMeta<u64, Post>>,
/// }
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Post { role: String }
///
/// #[derive(Resource)]
/// #[resource(type = "people")]
/// struct Person { id: u64 }
///
/// let json = concat!(
///     r#"{"data":{"type":"ships","id":"1","relationships":"#,
///     r#"{"crew":{"data":[{"type":"people","id":"9","meta":{"role":"mate"}}]}}}}"#,
/// );
/// let ship: Ship = resourceful::from_slice(json.as_bytes())?;
/// assert_eq!((ship.crew[0].value, &*ship.crew[0].meta.role), (9, "mate"));
/// assert_eq!(Document::one(&ship).to_string()?, json);
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct WithMeta<T, M> {
    /// The resource, a [`Ref`](super::Ref) to it, or its id.
    pub value: T,
    /// The identifier's `meta`.
    pub meta: M,
}

impl<T, M> WithMeta<T, M> {
    /// Links to `value`, with `meta`.
    pub const fn new(value: T, meta: M) -> Self {
        Self { value, meta }
    }
}

#[diagnostic::do_not_recommend]
impl<S: Shape, M> Shape for WithMeta<S, M> {
    type Target = S::Target;
    type Ids = S::Ids;
    const CARDINALITY: Cardinality = S::CARDINALITY.with_meta();
}

#[diagnostic::do_not_recommend]
impl<S: Related, M> Related for WithMeta<S, M> {
    #[inline]
    fn __linkage<'a>(&'a self, linkage: &mut Vec<Handle<'a>>) -> bool {
        self.value.__linkage(linkage)
    }
}

#[diagnostic::do_not_recommend]
impl<T: ResourceType, D, S: Keys<T, D>, M> Keys<T, Inside<D>> for WithMeta<S, M> {
    const CARDINALITY: Cardinality = S::CARDINALITY.with_meta();
    const TARGET: fn() -> &'static Descriptor = T::descriptor;

    #[inline]
    fn linkage<'a>(&'a self, linkage: &mut Vec<Handle<'a>>) -> bool {
        self.value.linkage(linkage)
    }
}

/// The meta of one identifier, with its type erased.
pub trait IdentifierMeta {
    /// Appends it as JSON.
    fn write(&self, out: &mut Vec<u8>) -> serde_json::Result<()>;
}

impl<M: Serialize> IdentifierMeta for M {
    fn write(&self, out: &mut Vec<u8>) -> serde_json::Result<()> {
        crate::json::value(out, self)
    }
}

/// A [`WithMeta`], or any nesting of wrappers and collections around one.
///
/// A [`Handle`] has no room for the meta, since every other relationship would pay for that. So the writer asks for it
/// apart, and only of a relationship whose type has it.
#[diagnostic::on_unimplemented(
    message = "the meta in `{Self}` cannot be written",
    label = "its meta is not `Serialize`",
    note = "derive `serde::Serialize` for the second type in `WithMeta`"
)]
pub trait HoldsMeta {
    /// Appends the meta of each identifier, in the order of the linkage.
    fn metas<'a>(&'a self, metas: &mut Vec<&'a dyn IdentifierMeta>);
}

#[diagnostic::do_not_recommend]
impl<T, M: Serialize> HoldsMeta for WithMeta<T, M> {
    fn metas<'a>(&'a self, metas: &mut Vec<&'a dyn IdentifierMeta>) {
        metas.push(&self.meta);
    }
}

/// Implements [`HoldsMeta`] for wrappers, given the values that they hold.
macro_rules! holders {
    ($([$($size:tt)*] [$($generics:tt)*] $outer:ty),* => |$this:ident| $held:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl<S: HoldsMeta + $($size)*, $($generics)*> HoldsMeta for $outer {
            fn metas<'a>(&'a self, metas: &mut Vec<&'a dyn IdentifierMeta>) {
                let $this = self;
                $held.into_iter().for_each(|held| S::metas(held, metas));
            }
        }
    )*};
}

holders!([?Sized] [] &S, [?Sized] [] Box<S>, [?Sized] [] Rc<S>, [?Sized] [] Arc<S> => |this| [&**this]);
holders!([Sized] [] Lazy<S>, [Sized] [] OnceCell<S>, [Sized] [] OnceLock<S> => |this| this.get());
holders!([Sized] [] Option<S>, [Sized] [] [S], [Sized] [const N: usize] [S; N], [Sized] [] Vec<S>,
    [Sized] [] VecDeque<S>, [Sized] [] BTreeSet<S>, [Sized] [H] HashSet<S, H> => |this| this.iter());

/// The meta of each identifier of one relationship.
pub type Metas<'a> = Vec<&'a dyn IdentifierMeta>;
