//! What a loader gives.

use std::fmt;

use crate::resource::{Handle, Object, SideLoad, TypedId};

/// One thing that a [`Loader`](super::Loader) fetched, for [`Document::side_load`](crate::Document::side_load).
pub struct Loaded(Box<dyn SideLoad + Send + Sync>);

impl Loaded {
    pub(super) fn new(value: impl SideLoad + Send + Sync + 'static) -> Self {
        Self(Box::new(value))
    }

    pub(super) fn id(&self) -> TypedId {
        let handle = self.__side_loaded();
        TypedId::new(handle.descriptor, handle.id.to_string())
    }
}

impl SideLoad for Loaded {
    fn __side_loaded(&self) -> Handle<'_> {
        self.0.__side_loaded()
    }
}

impl fmt::Debug for Loaded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Loaded").field(&self.__side_loaded()).finish()
    }
}

/// One relationship of a resource that the program holds and the loader cannot change. The graph
/// merges it in as if it were another copy of that resource.
pub(super) struct Linkage {
    pub owner: TypedId,
    pub index: usize,
    pub related: Vec<TypedId>,
}

impl SideLoad for Linkage {
    fn __side_loaded(&self) -> Handle<'_> {
        self.owner.handle().holding(self)
    }
}

impl Object for Linkage {
    fn related<'a>(&'a self, index: usize, linkage: &mut Vec<Handle<'a>>) -> bool {
        if index == self.index {
            linkage.extend(self.related.iter().map(TypedId::handle));
        }
        index == self.index
    }

    fn is_linkage_only(&self) -> bool {
        true
    }
}
