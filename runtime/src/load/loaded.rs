//! What a loader gives.

use std::fmt;

use crate::resource::{EdgeValue, Handle, Narrowed, Object, SideLoad, TypedId};

/// One thing that a [`Loader`](super::Loader) fetched, for [`Document::side_load`](crate::Document::side_load).
pub struct Loaded(Box<dyn SideLoad + Send + Sync>);

impl Loaded {
    /// Erases a resource's type, so that it can be side-loaded in one list with others.
    ///
    /// ```
    /// use resourceful::{Document, Loaded, Query, Resource, TypedId};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "people")]
    /// struct Person { id: u64, #[resource(relationship = Person)] friends: Vec<u64> }
    ///
    /// let loaded = [Loaded::new(Person { id: 2, friends: vec![] }), Loaded::absent(TypedId::of::<Person>(&3))];
    /// let query = Query::<Person>::parse("include=friends&fields[people]=")?;
    /// assert_eq!(
    ///     Document::one(&Person { id: 1, friends: vec![2, 3] }).side_load(&loaded).query(&query).to_string()?,
    ///     r#"{"data":{"type":"people","id":"1"},"included":[{"type":"people","id":"2"}]}"#
    /// );
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    pub fn new(value: impl SideLoad + Send + Sync + 'static) -> Self {
        Self(Box::new(value))
    }

    /// Says that the caller can see no resource with this id. A document then keeps the linkage to it,
    /// and does not include it. [`new`](Self::new) has an example.
    pub fn absent(id: TypedId) -> Self {
        Self::new(Absent(id))
    }

    pub(super) fn id(&self) -> TypedId {
        TypedId::of_handle(&self.__side_loaded())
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

/// An id that has no resource. The graph knows it by its handle, which holds no value.
struct Absent(TypedId);

impl SideLoad for Absent {
    fn __side_loaded(&self) -> Handle<'_> {
        self.0.handle()
    }
}

/// One relationship of a resource that the program holds and the loader cannot change. The graph
/// merges it in as if it were another copy of that resource.
pub(super) struct LoadedLinkage {
    pub owner: TypedId,
    pub index: usize,
    pub related: Vec<TypedId>,
    pub narrowed: Option<Narrowed>,
    pub edge_values: Vec<EdgeValue>,
}

impl LoadedLinkage {
    /// Whole linkage that is empty so far.
    pub(super) fn new(owner: TypedId, index: usize) -> Self {
        Self {
            owner,
            index,
            related: Vec::new(),
            narrowed: None,
            edge_values: Vec::new(),
        }
    }
}

impl SideLoad for LoadedLinkage {
    fn __side_loaded(&self) -> Handle<'_> {
        self.owner.handle().holding(self)
    }
}

impl Object for LoadedLinkage {
    fn related<'a>(&'a self, index: usize, linkage: &mut Vec<Handle<'a>>) -> bool {
        if index == self.index {
            linkage.extend(self.related.iter().map(TypedId::handle));
        }
        index == self.index
    }

    fn is_linkage_only(&self) -> bool {
        true
    }

    fn narrowed(&self, index: usize) -> Option<Narrowed> {
        self.narrowed.filter(|_| index == self.index)
    }

    fn edge_values(&self) -> &[EdgeValue] {
        &self.edge_values
    }
}

/// How many resources one relationship has. Like [`LoadedLinkage`], it counts as a copy of its owner.
pub(super) struct LoadedCount {
    pub owner: TypedId,
    pub index: usize,
    pub count: u64,
}

impl SideLoad for LoadedCount {
    fn __side_loaded(&self) -> Handle<'_> {
        self.owner.handle().holding(self)
    }
}

impl Object for LoadedCount {
    fn is_linkage_only(&self) -> bool {
        true
    }

    fn count(&self, index: usize) -> Option<u64> {
        (index == self.index).then_some(self.count)
    }
}
