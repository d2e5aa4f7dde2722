//! Sets a relationship that holds resources from a patch's ids, where ids are enough.

use std::marker::PhantomData;

use crate::resource::Shape;

/// Picks the way to set a relationship of shape `S` from ids.
///
/// Generated code calls `(&&&Assigner::<S>::NEW).assign(field, ids)`. This is autoref specialization: the compiler takes
/// off one `&` at a time, and stops at the first of the [`assigners`] whose bounds `S` meets. The call gives back the
/// ids if it could not set the field.
#[derive(Debug)]
pub struct Assigner<S>(PhantomData<S>);

impl<S> Assigner<S> {
    pub const NEW: Self = Self(PhantomData);
}

/// A shape of `Ref`s.
pub trait FromIds: Shape {
    fn from_ids(ids: Self::Ids) -> Self;
}

/// A shape of resources, which ids can only empty.
pub trait Emptiable: Shape + Sized {
    fn emptied(ids: &Self::Ids) -> Option<Self>;
}

mod shapes {
    use std::cell::OnceCell;
    use std::collections::{BTreeSet, HashSet, VecDeque};
    use std::rc::Rc;
    use std::sync::{Arc, OnceLock};

    use super::{Emptiable, FromIds};
    use crate::resource::{Lazy, Ref, ResourceType, Shape};

    impl<T: ResourceType> FromIds for Ref<T> {
        fn from_ids(id: T::Id) -> Self {
            Self::Id(id)
        }
    }

    impl<S: FromIds> FromIds for Option<S> {
        fn from_ids(ids: Self::Ids) -> Self {
            ids.map(S::from_ids)
        }
    }

    impl<S: Shape> Emptiable for Option<S> {
        fn emptied(ids: &Self::Ids) -> Option<Self> {
            ids.is_none().then_some(None)
        }
    }

    macro_rules! wrappers {
        ($($outer:ty),*) => {$(
            impl<S: FromIds> FromIds for $outer {
                fn from_ids(ids: Self::Ids) -> Self {
                    Self::from(S::from_ids(ids))
                }
            }

            impl<S: Emptiable> Emptiable for $outer {
                fn emptied(ids: &Self::Ids) -> Option<Self> {
                    S::emptied(ids).map(Self::from)
                }
            }
        )*};
    }

    wrappers!(Box<S>, Rc<S>, Arc<S>, Lazy<S>, OnceCell<S>, OnceLock<S>);

    macro_rules! collections {
        ($([$($generics:tt)*] $outer:ty),*) => {$(
            impl<S: FromIds<Ids = <<S as Shape>::Target as ResourceType>::Id>, $($generics)*> FromIds for $outer
            where
                Self: FromIterator<S> + Shape<Ids = Vec<S::Ids>>,
            {
                fn from_ids(ids: Vec<S::Ids>) -> Self {
                    ids.into_iter().map(S::from_ids).collect()
                }
            }

            impl<S: Shape, $($generics)*> Emptiable for $outer
            where
                Self: FromIterator<S> + Shape<Ids = Vec<<S::Target as ResourceType>::Id>>,
            {
                fn emptied(ids: &Self::Ids) -> Option<Self> {
                    ids.is_empty().then(|| Self::from_iter([]))
                }
            }
        )*};
    }

    collections!([] Vec<S>, [] VecDeque<S>, [] Box<[S]>, [] Rc<[S]>, [] Arc<[S]>, [] BTreeSet<S>, [H] HashSet<S, H>);
}

/// The ways to set a relationship, best first. Each is implemented for one `&` fewer than the one before.
pub mod assigners {
    /// What generated code imports. The traits must be in scope, but under their names they could shadow the user's.
    pub mod unnamed {
        pub use super::{ByEmptying as _, ByIds as _, NotAtAll as _};
    }

    use super::{Assigner, Emptiable, FromIds, Shape};

    pub trait ByIds<S: Shape> {
        fn assign(&self, field: &mut S, ids: S::Ids) -> Option<S::Ids>;
    }

    impl<S: FromIds> ByIds<S> for &&Assigner<S> {
        fn assign(&self, field: &mut S, ids: S::Ids) -> Option<S::Ids> {
            *field = S::from_ids(ids);
            None
        }
    }

    pub trait ByEmptying<S: Shape> {
        fn assign(&self, field: &mut S, ids: S::Ids) -> Option<S::Ids>;
    }

    impl<S: Emptiable> ByEmptying<S> for &Assigner<S> {
        fn assign(&self, field: &mut S, ids: S::Ids) -> Option<S::Ids> {
            let Some(empty) = S::emptied(&ids) else {
                return Some(ids);
            };
            *field = empty;
            None
        }
    }

    pub trait NotAtAll<S: Shape> {
        fn assign(&self, _: &mut S, ids: S::Ids) -> Option<S::Ids> {
            Some(ids)
        }
    }

    impl<S: Shape> NotAtAll<S> for Assigner<S> {}
}
