//! The links to the other pages of a collection.

use super::follow::PathFollower;
use super::window::{Start, Window};
use super::{End, Neighbours, Parsed, cursor, target};
use crate::error::{Error, Result, quoted};
use crate::resource::Handle;
use crate::settings::{Limit, Paging};

/// The most bytes of a URL that the `http` crate takes, and so the servers that are built on it.
const LONGEST_URL: usize = u16::MAX as usize - 1;

/// What a writer says about the page that it writes. The links need no escaping in JSON or a header.
#[derive(Clone, Debug, Default)]
pub(crate) struct PageLinks {
    pub first: String,
    pub prev: Option<String>,
    pub next: Option<String>,
    /// `None` if it is not known.
    pub last: Option<String>,
    pub size: u64,
    pub total: Option<u64>,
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
    /// The link to the page that starts at this row, by number if the request was.
    fn by_offset(&self, window: &Window, offset: u64) -> String {
        match window.start {
            Start::Number(_) => self.link(
                Some(("number", itoa::Buffer::new().format(offset / self.size + 1))),
                "size",
            ),
            _ => self.link(Some(("offset", itoa::Buffer::new().format(offset))), "limit"),
        }
    }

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
            total,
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
        let by_offset = |offset| stem.by_offset(window, offset);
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
            let mut links = self.cursor_links(window, &stem, neighbours, edges, facts);
            self.replace_long_cursors(&mut links, window, neighbours.offset, rows.len() as u64)?;
            return self.within_limits(links).map(Some);
        }
        let is_last = !neighbours.later && (offset == 0 || !rows.is_empty());
        let last = total_pages
            .map(|pages| pages.saturating_sub(1) * size)
            .or(is_last.then_some(offset));
        // From past the end, the way back is the last page.
        let prev = (offset > 0).then(|| offset.saturating_sub(size).min(last.unwrap_or(u64::MAX)));
        let links = PageLinks {
            first: by_offset(0),
            prev: prev.map(by_offset),
            next: neighbours.later.then(|| by_offset(offset + size)),
            last: last.map(by_offset),
            ..facts
        };
        self.within_limits(links).map(Some)
    }

    /// The link to the page after the first, at this path. `cursor` gives that of the first page's
    /// last row, if it can be made.
    pub(crate) fn second_page_link(&self, path: &str, cursor: impl FnOnce() -> Option<String>) -> Result<String> {
        let Some(window) = &self.window else {
            return Ok(path.to_owned());
        };
        let mut stem = self.stem(window.size);
        stem.text.insert_str(0, path);

        let by_cursor = window
            .has_cursors()
            .then(cursor)
            .flatten()
            .map(|text| stem.link(Some(("after", &text)), "size"));
        let link = by_cursor
            .filter(|link| self.takes(link))
            .unwrap_or_else(|| stem.by_offset(window, window.size));
        if self.takes(&link) {
            Ok(link)
        } else {
            Err(self.too_long())
        }
    }

    /// Whether the server would take a request for this link, as far as its length goes.
    fn takes(&self, link: &str) -> bool {
        let most = self.settings.limit(Limit::QueryBytes);
        link.len() <= LONGEST_URL && (link.len() <= most || target::cut(link, b'?').1.unwrap_or_default().len() <= most)
    }

    /// Encoding makes a link longer than the request was, and so do its paging parameters.
    fn within_limits(&self, links: PageLinks) -> Result<PageLinks> {
        let others = [&links.prev, &links.next, &links.last].into_iter().flatten();
        if others.chain([&links.first]).all(|link| self.takes(link)) {
            Ok(links)
        } else {
            Err(self.too_long())
        }
    }

    #[cold]
    fn too_long(&self) -> Error {
        let most = self.settings.limit(Limit::QueryBytes).min(LONGEST_URL);
        Error::bad_request(format!(
            "The links to the other pages would be past the limit of {most} bytes in a query string. Shorten the query."
        ))
    }

    /// A cursor holds its row's sort values, which can be too long for a link. Cut short, it would
    /// fall on another row. So that link goes by offset, if it is known where the page starts.
    fn replace_long_cursors(
        &self,
        links: &mut PageLinks,
        window: &Window,
        offset: Option<u64>,
        rows: u64,
    ) -> Result<()> {
        // If even the link with no cursor is too long, the query is to blame.
        if !self.takes(&links.first) {
            return Ok(());
        }

        let is_too_long = |link: &&mut String| !self.takes(link);
        if let Some(next) = links.next.as_mut().filter(is_too_long) {
            let offset = offset.ok_or_else(|| self.long_cursor(next))?;
            *next = self.stem(window.size).by_offset(window, offset + rows);
        }
        if let Some(prev) = links.prev.as_mut().filter(is_too_long) {
            let offset = offset.ok_or_else(|| self.long_cursor(prev))?;
            *prev = self
                .stem(window.size.min(offset).max(1))
                .by_offset(window, offset.saturating_sub(window.size));
        }
        Ok(())
    }

    /// The 400 for a link whose cursor is too long. It names the key that has the longest value.
    #[cold]
    fn long_cursor(&self, link: &str) -> Error {
        // A link ends with its cursor and then its size.
        let text = link
            .rsplit('&')
            .nth(1)
            .and_then(|pair| target::cut(pair, b'=').1)
            .unwrap_or_default();
        let key = self
            .sort
            .get(cursor::longest_value(text))
            .map(|key| key.path.to_string())
            .unwrap_or_default();
        Error::bad_request(format!(
            "A value of the sort key {} is too long for a cursor in a page link. Page by number or by offset, or use another sort.",
            quoted(&key)
        ))
        .with_parameter("sort")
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
        let bare_limit = super::parse::takes_bare(&self.settings) && !self.own.iter().any(|own| own.name == "limit");
        for pair in target::pieces(query, b'&').filter(|pair| !pair.is_empty()) {
            let name = target::decode(target::cut(pair, b'=').0).unwrap_or_default();
            // `page[total]` and `page[PATH][size]` say nothing about which page this is.
            let is_paging = name.starts_with("page[") && name != "page[total]" && !name.contains("][");
            if !(is_paging || (bare_limit && name == "limit")) {
                target::push_legal(&mut text, pair);
                text.push('&');
            }
        }
        Stem { text, size }
    }
}
