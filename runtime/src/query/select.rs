//! Runs a query on a collection in memory.

use std::cmp::Ordering;
use std::fmt;

use foldhash::HashMap;

use super::follow::PathFollower;
use super::page::{Neighbours, Page};
use super::path::Use;
use super::{Filter, Parsed, Query, SortKey};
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

    /// The rows of the page, in order, with the count of all that match.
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
        } = run(self.parsed, &handles, &self.side_loaded).map_err(|error| error.raised_by(&self.parsed.settings))?;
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

/// The page, as indices into `rows`.
fn run<'a>(parsed: &Parsed, rows: &[Handle<'a>], side_loaded: &[Handle<'a>]) -> Result<Page<usize>> {
    let mut follower = PathFollower::new(parsed, rows, side_loaded);
    let kept = filter(&mut follower, &parsed.filters, rows)?;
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
        let count =
            |bound, keep: fn(Ordering) -> bool| sorted.partition_point(|row| keep(compare(&parsed.sort, row.0, bound)));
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
        total: Some(sorted.len() as u64),
        neighbours,
    })
}

fn compare(sort: &[SortKey], ours: &[Value<'_>], theirs: &[Value<'_>]) -> Ordering {
    let mut orders = sort
        .iter()
        .zip(ours)
        .zip(theirs)
        .map(|((key, a), b)| if key.descending { b.compare(a) } else { a.compare(b) });
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// The indices of the rows that pass every filter.
fn filter<'a>(follower: &mut PathFollower<'_, 'a>, filters: &[Filter], rows: &[Handle<'a>]) -> Result<Vec<usize>> {
    let mut kept: Vec<usize> = (0..rows.len()).collect();
    for filter in filters {
        let mut test = Test {
            follower,
            filter,
            linkage: Vec::new(),
            known: HashMap::default(),
        };
        for index in std::mem::take(&mut kept) {
            if test.holds(&rows[index], 0)? {
                kept.push(index);
            }
        }
    }
    Ok(kept)
}

/// One filter, on its way through the rows.
struct Test<'t, 'q, 'a> {
    follower: &'t mut PathFollower<'q, 'a>,
    filter: &'t Filter,
    /// A stack: each step's linkage is above that of the step before.
    linkage: Vec<Handle<'a>>,
    /// The answers by identity and step. They keep a path that goes round a cycle from costing more
    /// with each round.
    known: HashMap<(usize, usize), bool>,
}

impl<'a> Test<'_, '_, 'a> {
    fn holds(&mut self, at: &Handle<'a>, step: usize) -> Result<bool> {
        let Filter { path, condition } = self.filter;
        if step == path.steps.len() {
            return Ok(condition.holds(&self.follower.end(at, path, Use::Filter)?));
        }
        let key = (step > 0).then(|| (self.follower.identity(at), step));
        if let Some(known) = key.and_then(|key| self.known.get(&key)) {
            return Ok(*known);
        }
        let start = self.linkage.len();
        self.follower
            .related(at, (path, step, Use::Filter), &mut self.linkage)?;
        let end = self.linkage.len();
        let to_one = || {
            path.steps[step..]
                .iter()
                .all(|step| !step.relationship.cardinality.many)
        };
        let mut holds = start == end && to_one() && condition.holds(&Value::Null);
        for next in start..end {
            let next = self.linkage[next];
            holds = holds || self.holds(&next, step + 1)?;
        }
        self.linkage.truncate(start);
        self.known.extend(key.map(|key| (key, holds)));
        Ok(holds)
    }
}
