//! The links to the other pages of a collection.

use super::follow::PathFollower;
use super::window::{Start, Window};
use super::{End, Neighbours, Parsed, cursor, target};
use crate::error::Result;
use crate::resource::Handle;
use crate::settings::Paging;

/// What a writer says about the page that it writes. The links need no escaping in JSON or a header.
#[derive(Clone, Debug, Default)]
pub(crate) struct PageLinks {
    pub first: String,
    pub prev: Option<String>,
    pub next: Option<String>,
    /// `None` if it is not known.
    pub last: Option<String>,
    pub size: u64,
    pub total_pages: Option<u64>,
    /// Whether the cursor-pagination profile applies.
    pub cursors: bool,
    pub range_truncated: bool,
}

/// The start of every page link: the path, and each parameter that is not about paging.
struct Stem {
    text: String,
    size: u64,
}

impl Stem {
    /// The link with these `page[..]` parameters, and the size under the key `size`.
    fn link(&self, position: Option<(&str, &str)>, size: &str) -> String {
        let position = position.map_or(["", "", "", "", ""], |(key, value)| {
            ["page%5B", key, "%5D=", value, "&"]
        });
        let [a, b, c, d, e] = position;
        [
            &self.text,
            a,
            b,
            c,
            d,
            e,
            "page%5B",
            size,
            "%5D=",
            itoa::Buffer::new().format(self.size),
        ]
        .concat()
    }
}

impl Parsed {
    /// The relationship paths whose resources a page's cursors are made from. A sort by a related id
    /// needs no more than the linkage to it.
    pub(crate) fn cursor_paths(&self) -> impl Iterator<Item = Vec<&'static str>> {
        let keys = if self.window.as_ref().is_some_and(Window::has_cursors) {
            &*self.sort
        } else {
            &[]
        };
        keys.iter().filter_map(|key| {
            let (last, earlier) = key.path.steps.split_last()?;
            let by_linkage = matches!(key.path.end, End::Id) && !last.relationship.cardinality.lazy;
            let steps = if by_linkage { earlier } else { &key.path.steps };
            (!steps.is_empty()).then(|| steps.iter().map(|step| step.field.name).collect())
        })
    }

    /// `None` if the collection was not paged.
    pub(crate) fn page_links<'a>(
        &self,
        rows: &[Handle<'a>],
        side_loaded: &[Handle<'a>],
        total: Option<u64>,
        neighbours: Option<&Neighbours>,
    ) -> Result<Option<PageLinks>> {
        let Some(window) = self.window.as_ref().filter(|_| total.is_some() || neighbours.is_some()) else {
            return Ok(None);
        };
        let (size, offset, stem) = (window.size, window.offset(), self.stem(window.size));
        let total_pages = total.map(|total| total.div_ceil(size));
        let facts = PageLinks {
            size,
            total_pages,
            cursors: window.has_cursors(),
            ..PageLinks::default()
        };
        let counted = Neighbours::of(
            window,
            match window.cursors() {
                (None, None) => total.is_some_and(|total| total > offset + size),
                // A total does not say where a cursor is, so a full page may have another beside it.
                _ => rows.len() as u64 >= size,
            },
        );
        let neighbours = neighbours.unwrap_or(&counted);
        let by_offset = |offset: u64| match window.start {
            Start::Number(_) => stem.link(Some(("number", itoa::Buffer::new().format(offset / size + 1))), "size"),
            _ => stem.link(Some(("offset", itoa::Buffer::new().format(offset))), "limit"),
        };
        if window.has_cursors() {
            let made;
            let edges = match (&neighbours.edges, rows.first().zip(rows.last())) {
                (None, Some((first, last))) => {
                    let mut follower = PathFollower::new(self, rows, side_loaded);
                    let known = |edge| neighbours.edge_values.iter().filter(move |it| it.edge == edge);
                    made = (
                        follower.cursor_with(first, known(0))?,
                        follower.cursor_with(last, known(1))?,
                    );
                    Some(&made)
                }
                (edges, _) => edges.as_ref(),
            };
            return Ok(Some(self.cursor_links(window, &stem, neighbours, edges, facts)));
        }
        let is_last = !neighbours.later && (offset == 0 || !rows.is_empty());
        let last = total_pages
            .map(|pages| pages.saturating_sub(1) * size)
            .or(is_last.then_some(offset));
        // From past the end, the way back is the last page.
        let prev = (offset > 0).then(|| offset.saturating_sub(size).min(last.unwrap_or(u64::MAX)));
        Ok(Some(PageLinks {
            first: by_offset(0),
            prev: prev.map(by_offset),
            next: neighbours.later.then(|| by_offset(offset + size)),
            last: last.map(by_offset),
            ..facts
        }))
    }

    fn cursor_links(
        &self,
        window: &Window,
        stem: &Stem,
        neighbours: &Neighbours,
        edges: Option<&(String, String)>,
        facts: PageLinks,
    ) -> PageLinks {
        let link = |key, cursor: &str| stem.link(Some((key, cursor)), "size");
        let first = if self.settings.paging == Paging::Cursor {
            stem.link(None, "size")
        } else {
            link("cursor", "")
        };
        let end = link("before", &cursor::encode(self.descriptor, &self.sort, &[]));
        let (after, before) = window.cursors();
        let (prev, next) = match edges {
            Some((first, last)) => (link("before", first), link("after", last)),
            // Nothing lies between the cursors. Each is the way to the rows beyond the other, and
            // to the row that the other falls on.
            None => (
                before.map_or_else(|| end.clone(), |before| link("before", &before.text)),
                after.map_or_else(|| first.clone(), |after| link("after", &after.text)),
            ),
        };
        PageLinks {
            prev: neighbours.earlier.then_some(prev),
            next: neighbours.later.then_some(next),
            last: Some(if neighbours.earlier || neighbours.later {
                end
            } else {
                first.clone()
            }),
            first,
            range_truncated: after.is_some() && before.is_some() && neighbours.more_in_window,
            ..facts
        }
    }

    fn stem(&self, size: u64) -> Stem {
        let (path, query) = target::split(&self.target);
        let mut text = path.map(|path| self.link_to(path)).unwrap_or_default();
        text.push('?');
        let bare_limit = super::parse::takes_bare(&self.settings) && !self.own.iter().any(|own| own.0 == "limit");
        for pair in target::pieces(query, b'&').filter(|pair| !pair.is_empty()) {
            let name = target::decode(target::cut(pair, b'=').0).unwrap_or_default();
            if !(name.starts_with("page[") || (bare_limit && name == "limit")) {
                target::push_legal(&mut text, pair);
                text.push('&');
            }
        }
        Stem { text, size }
    }
}
