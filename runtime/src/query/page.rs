//! The rows of one page, and what is known about the rest.

use std::ops::{Deref, DerefMut};

use super::{Query, Window};
use crate::resource::EdgeValue;

/// The rows of one page, and whether there are others. It dereferences to a slice of the rows.
///
/// [`Query::select`] gives one from memory, and [`Page::from_fetched`] from a store.
/// `Document::page` writes it, with its links.
#[derive(Clone, Debug)]
pub struct Page<R> {
    pub(crate) rows: Vec<R>,
    pub(crate) total: Option<u64>,
    pub(crate) neighbours: Neighbours,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Neighbours {
    /// Whether there are rows before the page, or may be.
    pub(super) earlier: bool,
    /// Whether there are rows after the page, or may be.
    pub(super) later: bool,
    /// Whether the page's size left out rows that the cursors allow.
    pub(super) more_in_window: bool,
    /// The cursors of the first and last rows, if they are already made.
    pub(super) edges: Option<(String, String)>,
    /// How many rows come before the page, if a page by cursor knows that.
    pub(super) offset: Option<u64>,
    /// What the store knows of those cursors, and the rows do not.
    pub(crate) edge_values: Vec<EdgeValue>,
}

impl Neighbours {
    /// What follows from the window, and from whether the store had more rows for it.
    pub(crate) fn of(window: &Window, more: bool) -> Self {
        let backward = window.is_backward();
        Self {
            earlier: if backward {
                more
            } else {
                window.offset() > 0 || window.after().is_some()
            },
            later: window.before().is_some() || (more && !backward),
            more_in_window: more,
            edges: None,
            offset: matches!(window.cursors(), (None, None)).then_some(0),
            edge_values: Vec::new(),
        }
    }

    pub(crate) fn has_later(&self) -> bool {
        self.later
    }
}

impl<R> Page<R> {
    /// The page in `rows`, which a store fetched as the query's [`Window`] says: one more than the
    /// page's size, to tell whether another page follows without counting.
    ///
    /// ```
    /// use resourceful::query::Page;
    /// use resourceful::{Query, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship { id: u64 }
    ///
    /// let query = Query::<Ship>::parse("page[size]=2")?;
    /// let page = Page::from_fetched(&query, vec![Ship { id: 1 }, Ship { id: 2 }, Ship { id: 3 }]);
    /// assert_eq!((page.len(), page.total()), (2, None));
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    pub fn from_fetched<T>(query: &Query<T>, mut rows: Vec<R>) -> Self {
        let mut neighbours = Neighbours::default();
        if let Some(window) = query.window() {
            neighbours = Neighbours::of(window, window.cut(&mut rows));
        }
        Self {
            rows,
            total: None,
            neighbours,
        }
    }

    /// Rows that no window has cut.
    pub(crate) fn whole(rows: Vec<R>) -> Self {
        Self {
            rows,
            total: None,
            neighbours: Neighbours::default(),
        }
    }

    /// The count of rows in all pages, if it is known.
    pub fn total(&self) -> Option<u64> {
        self.total
    }

    /// The same page with each row converted, as from a store's rows to resources.
    pub fn map<U>(self, convert: impl FnMut(R) -> U) -> Page<U> {
        Page {
            rows: self.rows.into_iter().map(convert).collect(),
            total: self.total,
            neighbours: self.neighbours,
        }
    }
}

impl<R> Deref for Page<R> {
    type Target = [R];

    fn deref(&self) -> &[R] {
        &self.rows
    }
}

impl<R> DerefMut for Page<R> {
    fn deref_mut(&mut self) -> &mut [R] {
        &mut self.rows
    }
}

impl<R> IntoIterator for Page<R> {
    type Item = R;
    type IntoIter = std::vec::IntoIter<R>;

    fn into_iter(self) -> Self::IntoIter {
        self.rows.into_iter()
    }
}

impl<'a, R> IntoIterator for &'a Page<R> {
    type Item = &'a R;
    type IntoIter = std::slice::Iter<'a, R>;

    fn into_iter(self) -> Self::IntoIter {
        self.rows.iter()
    }
}
