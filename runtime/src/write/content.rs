//! What a format is given beside the graph, and the top-level links and meta that follow from it.

use http::StatusCode;

use super::extras::Extras;
use crate::json::Out;
use crate::query::{Includes, PageLinks, Parsed};
use crate::resource::{Descriptor, Handle, IdentifierMeta};
use crate::settings::Settings;

/// What a format lays out, beside the graph.
pub(super) struct Content<'a> {
    pub primary: Option<Primary<'a>>,
    /// If the primary data is linkage whose identifiers have meta, that of each.
    pub linkage_meta: &'a [Option<&'a dyn IdentifierMeta>],
    /// The include tree, if the request had one or the type has default includes.
    pub includes: Option<&'a Includes>,
    pub extras: &'a Extras,
    pub query: Option<&'a Parsed>,
    pub self_link: Option<String>,
    pub related_link: Option<String>,
    pub page: Option<&'a PageLinks>,
    pub total: Option<u64>,
    pub status: StatusCode,
}

/// The shape of the primary data.
#[derive(Clone, Copy)]
pub(super) struct Primary<'a> {
    /// What is declared to be there, which may be an enum.
    pub descriptor: &'static Descriptor,
    pub many: bool,
    /// Identifiers, and their place in the include tree if it reaches them. `None` if the primary
    /// data is the graph's roots.
    pub linkage: Option<(&'a [Handle<'a>], Option<usize>)>,
}

/// What a format calls the count of pages, the size of a page, and the count of rows.
pub(super) type PageNames = [Option<&'static str>; 3];

pub(super) const PAGE_NAMES: PageNames = [Some("totalPages"), Some("numPerPage"), Some("totalCount")];

impl Content<'_> {
    /// Appends `,"name":link` for each top-level link, except those that `skip` names.
    pub(super) fn links(&self, out: &mut Vec<u8>, skip: impl Fn(&str) -> bool) {
        let own = &self.extras.links;
        let mut generated = |name: &str, url: Option<&String>| {
            if !is_set(own, name) && !skip(name) {
                out.member(name, &url);
            }
        };

        for (name, url) in [("self", &self.self_link), ("related", &self.related_link)] {
            if url.is_some() {
                generated(name, url.as_ref());
            }
        }
        if let Some(page) = self.page {
            generated("first", Some(&page.first));
            generated("prev", page.prev.as_ref());
            generated("next", page.next.as_ref());
            if page.last.is_some() {
                generated("last", page.last.as_ref());
            }
        }

        for (name, json) in own.iter().filter(|link| !skip(&link.0)) {
            out.key(name);
            out.extend_from_slice(json);
        }
    }

    /// Appends `,"name":value` for each member of the top-level meta. The program's own win.
    pub(super) fn meta(&self, out: &mut Vec<u8>, settings: &Settings, names: PageNames) {
        let own = &self.extras.meta;
        let counts = [
            self.page.and_then(|page| page.total_pages),
            self.page.map(|page| page.size),
            self.total,
        ];
        for (name, value) in names.into_iter().zip(counts) {
            if let (Some(name), Some(value)) = (name.filter(|name| !is_set(own, name)), value) {
                out.member(name, &value);
            }
        }

        if self.page.is_some_and(|page| page.range_truncated) && !is_set(own, "page") {
            out.put(r#","page":{"rangeTruncated":true}"#);
        }
        if let Some(query) = self.query.filter(|_| settings.echo_query) {
            query.write_echo(out, &|name| is_set(own, name));
        }

        for (name, json) in own {
            out.key(name);
            out.extend_from_slice(json);
        }
    }

    /// If false, [`meta`](Self::meta) would append nothing.
    #[inline]
    pub(super) fn may_have_meta(&self, settings: &Settings) -> bool {
        !self.extras.meta.is_empty() || settings.echo_query || self.page.is_some() || self.total.is_some()
    }

    pub(super) fn has_own_links(&self) -> bool {
        !self.extras.links.is_empty()
    }

    pub(super) fn has_meta(&self, name: &str) -> bool {
        is_set(&self.extras.meta, name)
    }

    /// Appends the `links` and `meta` members. A document with no data always has `meta`.
    pub(super) fn links_and_meta(&self, out: &mut Vec<u8>, settings: &Settings, names: PageNames) {
        let has_links = self.self_link.is_some() || self.related_link.is_some() || self.has_own_links();
        if !has_links && !self.may_have_meta(settings) && self.primary.is_some() {
            return;
        }

        let links = out.open(",\"links\":");
        self.links(out, |_| false);
        out.close_or_drop(links);

        let meta = out.open(",\"meta\":");
        self.meta(out, settings, names);
        if self.primary.is_none() {
            out.close(meta)
        } else {
            out.close_or_drop(meta)
        }
    }
}

fn is_set(members: &[(String, Vec<u8>)], name: &str) -> bool {
    members.iter().any(|member| member.0 == name)
}
