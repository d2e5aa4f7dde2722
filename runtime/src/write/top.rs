//! The top-level links and meta: the program's own, and those that follow from the request.

use serde_core::Serialize;

use super::render::Content;
use crate::error::{Error, Result};
use crate::json::{self, Out};
use crate::model::Link;
use crate::settings::Settings;
use crate::validate::is_member_name;

/// The members that a program set, already as JSON.
#[derive(Default)]
pub(super) struct Extras {
    meta: Vec<(String, Vec<u8>)>,
    links: Vec<(String, Vec<u8>)>,
    /// Kept until the document is written, so that the setters can be chained.
    failure: Option<Error>,
}

impl Extras {
    pub(super) fn set_meta(&mut self, name: &str, value: &impl Serialize) {
        let mut json = Vec::new();
        let written = json::value(&mut json, value);
        set(&mut self.meta, name, written.map(|()| json)).unwrap_or_else(|error| self.fail(error));
    }

    pub(super) fn set_link(&mut self, name: &str, link: &Link) {
        set(&mut self.links, name, serde_json::to_vec(link)).unwrap_or_else(|error| self.fail(error));
    }

    pub(super) fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    pub(super) fn without_links(self) -> Self {
        Self {
            links: Vec::new(),
            ..self
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }
}

fn set(members: &mut Vec<(String, Vec<u8>)>, name: &str, json: serde_json::Result<Vec<u8>>) -> Result<()> {
    // An @-member, or a member of an extension's namespace.
    let own_part = name
        .strip_prefix('@')
        .or(name.split_once(':').map(|parts| parts.1))
        .unwrap_or(name);
    if !is_member_name(own_part) {
        return Err(Error::internal(format!("{name:?} is not a legal member name")));
    }
    let json =
        json.map_err(|cause| Error::internal(format!("the top-level {name:?} could not be written: {cause}")))?;
    members.retain(|member| member.0 != name);
    members.push((name.to_owned(), json));
    Ok(())
}

/// What a format calls the count of pages, the size of a page, and the count of rows.
pub(super) type PageNames = [Option<&'static str>; 3];

pub(super) const PAGE_NAMES: PageNames = [Some("totalPages"), Some("numPerPage"), Some("totalCount")];

impl Content<'_> {
    /// Appends `,"name":link` for each top-level link, but for those that `skip` names.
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

    pub(super) fn has_own_links(&self) -> bool {
        !self.extras.links.is_empty()
    }

    pub(super) fn has_meta(&self, name: &str) -> bool {
        is_set(&self.extras.meta, name)
    }

    /// Appends the `links` and `meta` members. A document with no data always has `meta`.
    pub(super) fn links_and_meta(&self, out: &mut Vec<u8>, settings: &Settings, names: PageNames) {
        let has_links = self.self_link.is_some() || self.related_link.is_some() || self.has_own_links();
        let has_meta = !self.extras.meta.is_empty() || settings.echo_query || self.primary.is_none();
        if !has_links && !has_meta && self.page.is_none() && self.total.is_none() {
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
