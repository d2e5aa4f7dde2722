//! Runs a query on a collection in memory.

use std::cmp::Ordering;
use std::fmt;

use super::follow::PathFollower;
use super::page::{Neighbours, Page};
use super::verdict::Verdicts;
use super::{Parsed, Query, SortKey};
use crate::error::Result;
use crate::resource::{Handle, Resource, SideLoad};
use crate::scalar::Value;

/// A query and the rows to run it on. [`Query::select`] makes one.
#[must_use = "call `page` to run the query"]
pub struct Selection<'q, 'a, T> {
    parsed: &'q Parsed,
    rows: Vec<&'a T>,
    side_loaded: Vec<Handle<'a>>,
}

impl<T: Resource> Query<T> {
    /// Starts to filter, sort and page `rows` in memory.
    ///
    /// ```
    /// use resourceful::{Query, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "ships")]
    /// struct Ship {
    ///     id: u64,
    ///     #[resource(sort, filter)]
    ///     tons: u32,
    /// }
    ///
    /// let ships = [Ship { id: 1, tons: 90 }, Ship { id: 2, tons: 400 }, Ship { id: 3, tons: 700 }];
    /// let query = Query::<Ship>::parse("filter[tons][gt]=100&sort=-tons&page[size]=1")?;
    /// let page = query.select(&ships).page()?;
    /// assert_eq!((page.len(), page[0].id, page.total()), (1, 3, Some(2)));
    /// # Ok::<(), resourceful::Error>(())
    /// ```
    pub fn select<'a>(&self, rows: impl IntoIterator<Item = &'a T>) -> Selection<'_, 'a, T> {
        Selection {
            parsed: &self.parsed,
            rows: rows.into_iter().collect(),
            side_loaded: Vec::new(),
        }
    }
}

impl<'a, T: Resource> Selection<'_, 'a, T> {
    /// Adds values that foreign keys on the query's paths may point at. The rows themselves always count.
    pub fn side_load<S: SideLoad + 'a>(mut self, values: impl IntoIterator<Item = &'a S>) -> Self {
        self.side_loaded.extend(values.into_iter().map(S::__side_loaded));
        self
    }

    /// The rows of the page, in order, with the count of all that match if the query
    /// [wants that](Query::wants_total).
    ///
    /// # Errors
    ///
    /// A 500 if a path needs a resource that is neither held nor side-loaded.
    pub fn page(self) -> Result<Page<&'a T>> {
        let handles: Vec<_> = self.rows.iter().map(|row| T::__handle(row)).collect();
        let Page {
            rows,
            total,
            neighbours,
        } = Selector::new(self.parsed, &handles, &self.side_loaded)
            .page(&handles)
            .map_err(|error| error.raised_by(&self.parsed.settings))?;
        Ok(Page {
            rows: rows.iter().map(|index| self.rows[*index]).collect(),
            total,
            neighbours,
        })
    }
}

impl<T> fmt::Debug for Selection<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Selection")
            .field("rows", &self.rows.len())
            .finish_non_exhaustive()
    }
}

/// Runs one query on any number of collections, whose paths lead among the same resources.
pub(crate) struct Selector<'q, 'a> {
    parsed: &'q Parsed,
    follower: PathFollower<'q, 'a>,
    verdicts: Verdicts<'a>,
}

impl<'q, 'a> Selector<'q, 'a> {
    pub(crate) fn new(parsed: &'q Parsed, rows: &[Handle<'a>], side_loaded: &[Handle<'a>]) -> Self {
        Self {
            parsed,
            follower: PathFollower::new(parsed, rows, side_loaded),
            verdicts: Verdicts::default(),
        }
    }

    /// The cursor that falls on `row`.
    pub(crate) fn cursor(&mut self, row: &Handle<'a>) -> Result<String> {
        self.follower.cursor(row)
    }

    /// How many resources the whole of a relationship has, if that is known.
    pub(crate) fn count(&mut self, owner: &Handle<'a>, name: &str) -> Option<u64> {
        self.follower.count(owner, name)
    }

    /// The page, as indices into `rows`.
    pub(crate) fn page(&mut self, rows: &[Handle<'a>]) -> Result<Page<usize>> {
        let Self {
            parsed,
            follower,
            verdicts,
        } = self;
        let kept = verdicts.passing(follower, parsed, rows)?;

        let width = parsed.sort.len();
        let mut values = Vec::with_capacity(kept.len() * width);
        for index in &kept {
            for key in &parsed.sort {
                values.push(follower.sort_value(&rows[*index], &key.path)?);
            }
        }
        let mut sorted: Vec<_> = values.chunks(width).zip(kept).collect();
        sorted.sort_unstable_by(|a, b| compare(&parsed.sort, a.0, b.0).then(a.1.cmp(&b.1)));

        let (mut start, mut end, mut neighbours) = (0, sorted.len(), Neighbours::default());
        if let Some(window) = &parsed.window {
            let count = |bound, keep: fn(Ordering) -> bool| {
                sorted.partition_point(|row| keep(compare(&parsed.sort, row.0, bound)))
            };
            let offset = usize::try_from(window.offset()).unwrap_or(usize::MAX).min(end);
            let size = usize::try_from(window.size()).unwrap_or(usize::MAX);
            start = window.after().map_or(offset, |after| count(after, Ordering::is_le));
            end = window
                .before()
                .map_or(end, |before| count(before, Ordering::is_lt))
                .max(start);
            neighbours.more_in_window = end - start > size;
            match (neighbours.more_in_window, window.is_backward()) {
                (true, true) => start = end - size,
                (true, false) => end = start + size,
                (false, _) => {}
            }
            neighbours.offset = Some(start as u64);
            (neighbours.earlier, neighbours.later) = (start > 0, end < sorted.len());
            if window.has_cursors() && start < end {
                // Made here, so that a document does not need the values that the sort went through.
                neighbours.edges = Some((
                    follower.cursor(&rows[sorted[start].1])?,
                    follower.cursor(&rows[sorted[end - 1].1])?,
                ));
            }
        }
        Ok(Page {
            rows: sorted[start..end].iter().map(|row| row.1).collect(),
            total: parsed.wants_total.then_some(sorted.len() as u64),
            neighbours,
        })
    }
}

fn compare(sort: &[SortKey], ours: &[Value<'_>], theirs: &[Value<'_>]) -> Ordering {
    let mut orders = sort
        .iter()
        .zip(ours)
        .zip(theirs)
        .map(|((key, a), b)| if key.descending { b.compare(a) } else { a.compare(b) });
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
