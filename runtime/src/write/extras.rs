//! The top-level links and meta that a program sets itself.

use serde_core::Serialize;

use crate::error::{Error, Result};
use crate::json;
use crate::model::Link;
use crate::validate::is_member_name;

/// The members that a program set, already as JSON.
#[derive(Default)]
pub(super) struct Extras {
    pub meta: Vec<(String, Vec<u8>)>,
    pub links: Vec<(String, Vec<u8>)>,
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
    // The rules for a name apply to what follows an `@`, or the namespace of an extension.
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
