//! Which rows of the ordered result a page covers.

use crate::scalar::Value;

/// Which rows a page covers, in any paging style.
///
/// A store keeps the rows that sort strictly between [`after`](Self::after) and
/// [`before`](Self::before), reverses the order if [`is_backward`](Self::is_backward), skips
/// [`offset`](Self::offset) rows, and gives [`size`](Self::size) + 1 of them to
/// [`Page::from_fetched`](super::Page::from_fetched).
///
/// ```
/// use resourceful::{Query, Resource};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship { id: u64 }
///
/// let query = Query::<Ship>::parse("page[number]=3&page[size]=10")?;
/// let window = query.window().unwrap();
/// assert_eq!((window.offset(), window.size()), (20, 10));
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Window {
    pub(super) size: u64,
    pub(super) start: Start,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Start {
    Number(u64),
    Offset(u64),
    Cursor {
        after: Option<Cursor>,
        before: Option<Cursor>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cursor {
    /// As it was sent.
    pub text: String,
    /// One for each sort key. `None` is the place past the last row.
    pub values: Option<Vec<Value<'static>>>,
}

impl Window {
    /// The most rows in the page. At least 1.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// How many rows to skip. With the size and one more, it fits an `i64`.
    pub fn offset(&self) -> u64 {
        match self.start {
            Start::Number(number) => (number - 1) * self.size,
            Start::Offset(offset) => offset,
            Start::Cursor { .. } => 0,
        }
    }

    /// The values, one for each sort key, that the rows come after.
    pub fn after(&self) -> Option<&[Value<'static>]> {
        self.cursors().0?.values.as_deref()
    }

    /// The values, one for each sort key, that the rows come before.
    pub fn before(&self) -> Option<&[Value<'static>]> {
        self.cursors().1?.values.as_deref()
    }

    /// Whether the page is the last rows that are left, not the first.
    pub fn is_backward(&self) -> bool {
        matches!(self.cursors(), (None, Some(_)))
    }

    /// Makes the page of what a store fetched, and says whether there was more.
    pub(crate) fn cut<R>(&self, rows: &mut Vec<R>) -> bool {
        let size = usize::try_from(self.size).unwrap_or(usize::MAX);
        let has_more = rows.len() > size;
        rows.truncate(size);
        if self.is_backward() {
            rows.reverse();
        }
        has_more
    }

    pub(crate) fn has_cursors(&self) -> bool {
        matches!(self.start, Start::Cursor { .. })
    }

    pub(super) fn cursors(&self) -> (Option<&Cursor>, Option<&Cursor>) {
        match &self.start {
            Start::Cursor { after, before } => (after.as_ref(), before.as_ref()),
            _ => (None, None),
        }
    }
}
