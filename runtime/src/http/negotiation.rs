//! Which media types an `Api` reads and writes: the 415s and the 406s.

use std::borrow::Cow;

use http::header::{ACCEPT, CONTENT_TYPE};
use http::{HeaderMap, HeaderValue, StatusCode};

use super::media_type::{MediaType, Parameter, quote};
use crate::error::{Error, Result, quoted};
use crate::settings::{Format, Settings, Vendor};

const JSON_API: &str = "application/vnd.api+json";
const JSON: &str = "application/json";

/// The media type that an `Api` speaks.
#[derive(Clone, Copy, Debug)]
pub(super) enum Offer<'a> {
    JsonApi(&'a Settings),
    Vendor(&'a Vendor),
    Json,
}

impl<'a> Offer<'a> {
    pub(super) fn of(settings: &'a Settings) -> Self {
        match (settings.format, &settings.vendor) {
            (Format::JsonApi, _) => Self::JsonApi(settings),
            (Format::Classic, Some(vendor)) => Self::Vendor(vendor),
            _ => Self::Json,
        }
    }

    fn name(self) -> Cow<'static, str> {
        match self {
            Self::JsonApi(_) => JSON_API.into(),
            Self::Vendor(vendor) => format!("application/vnd.{}+json", vendor.application).into(),
            Self::Json => JSON.into(),
        }
    }

    /// The whole media type. Only JSON:API's has a place for `applied`, an `ext` or `profile` and its URI.
    pub(super) fn media_type(self, applied: Option<(&str, &str)>) -> Cow<'static, str> {
        match (self, applied) {
            (Self::JsonApi(_), Some((parameter, uri))) => format!("{JSON_API}; {parameter}={}", quote(uri)).into(),
            (Self::Vendor(vendor), _) => format!("{}; version={}", self.name(), quote(&vendor.version)).into(),
            _ => self.name(),
        }
    }

    /// Whether `application/json` passes for it.
    fn takes_json(self) -> bool {
        !matches!(self, Self::JsonApi(settings) if !settings.accept_json)
    }

    /// What is wrong with a parameter, if anything.
    fn fault(self, parameter: &Parameter<'_>) -> Option<String> {
        let name = || quoted(parameter.name);
        let Some(value) = parameter.value.as_deref() else {
            return Some(format!("The media type parameter {} is malformed.", name()));
        };
        match self {
            _ if parameter.is("charset") && self.takes_json() => {
                let is_utf8 = ["utf-8", "utf8", "us-ascii"]
                    .iter()
                    .any(|name| value.eq_ignore_ascii_case(name));
                (!is_utf8).then(|| format!("The charset {} is not supported, only UTF-8.", quoted(value)))
            }
            Self::JsonApi(settings) if parameter.is("ext") => value
                .split_ascii_whitespace()
                .find(|uri| !settings.extensions.iter().any(|supported| supported == uri))
                .map(|uri| format!("The extension {} is not supported.", quoted(uri))),
            Self::JsonApi(_) if !parameter.is("profile") => Some(format!(
                "The media type parameter {} is not allowed, only ext and profile.",
                name()
            )),
            Self::Vendor(vendor) if parameter.is("version") && value != vendor.version => {
                Some(format!("The version {} is not supported.", quoted(value)))
            }
            _ => None,
        }
    }

    /// Refuses this media type with parameters that it cannot have, whether or not there is a body.
    /// Any other media type is left to the handler.
    pub(super) fn check_content_type(self, headers: &HeaderMap) -> Result<()> {
        if matches!(self, Self::Json) {
            return Ok(());
        }
        for value in headers.get_all(CONTENT_TYPE) {
            let text = text(value);
            let sent = MediaType::parse(&text);
            if sent.is(&self.name()) {
                self.check_parameters(sent, None)?;
            }
        }
        Ok(())
    }

    /// Refuses a body that is not in this media type, or does not name `extension`.
    pub(super) fn check_body(self, content_type: Option<&HeaderValue>, extension: Option<&str>) -> Result<()> {
        let Some(text) = content_type.map(text) else {
            return Err(self.unsupported("The request has no Content-Type.", extension));
        };
        let sent = MediaType::parse(&text);
        if !(sent.is(&self.name()) || sent.is(JSON) && self.takes_json()) {
            return Err(self.unsupported(
                &format!("The media type {} is not supported.", quoted(&text)),
                extension,
            ));
        }
        self.check_parameters(sent, extension)?;
        if extension.is_some_and(|uri| !names_extension(sent, uri)) {
            return Err(self.unsupported("The media type does not name the extension.", extension));
        }
        Ok(())
    }

    fn check_parameters(self, sent: MediaType<'_>, extension: Option<&str>) -> Result<()> {
        let fault = sent.parameters().find_map(|parameter| self.fault(&parameter));
        fault.map_or(Ok(()), |fault| Err(self.unsupported(&fault, extension)))
    }

    /// Whether the client takes this media type. It is an error to name it only in forms that are not
    /// served. Not to name it is no error yet, since the handler may answer in another.
    pub(super) fn is_accepted(self, headers: &HeaderMap) -> Result<bool> {
        let name = self.name();
        // What the client says of it by name, by `application/*` and by `*/*`. The most exact counts.
        let mut verdicts = [None; 3];
        let (mut is_empty, mut as_json, mut fault) = (true, false, None);
        for value in headers.get_all(ACCEPT) {
            for range in MediaType::parse_list(&text(value)) {
                is_empty = false;
                let rank = [&*name, "application/*", "*/*"].iter().position(|name| range.is(name));
                let unserved = || {
                    range
                        .parameters()
                        .filter(|it| !it.is("q"))
                        .find_map(|it| self.fault(&it))
                };
                match rank {
                    Some(rank) => match (rank == 0).then(unserved).flatten() {
                        Some(found) => _ = fault.get_or_insert(found),
                        None => *verdicts[rank].get_or_insert(false) |= !range.is_declined(),
                    },
                    None if range.is(JSON) && self.takes_json() => {
                        as_json |= !range.is_declined() && unserved().is_none();
                    }
                    None => {}
                }
            }
        }
        match fault {
            Some(fault) if verdicts[0].is_none() && !matches!(self, Self::Json) => Err(self.not_acceptable(&fault)),
            _ => Ok(is_empty || as_json || verdicts.into_iter().flatten().next() == Some(true)),
        }
    }

    #[cold]
    pub(super) fn not_acceptable(self, fault: &str) -> Error {
        let detail = format!("{fault} Send Accept: {}", self.media_type(None));
        Error::new(StatusCode::NOT_ACCEPTABLE)
            .with_detail(detail)
            .with_header("Accept")
    }

    #[cold]
    fn unsupported(self, fault: &str, extension: Option<&str>) -> Error {
        let detail = format!(
            "{fault} Send Content-Type: {}",
            self.media_type(extension.map(|uri| ("ext", uri)))
        );
        Error::new(StatusCode::UNSUPPORTED_MEDIA_TYPE)
            .with_detail(detail)
            .with_header("Content-Type")
    }
}

/// Whether a body says that it is JSON:API with an extension that the application supports.
pub(super) fn applies_extension(settings: &Settings, headers: &HeaderMap) -> bool {
    headers.get(CONTENT_TYPE).map(text).is_some_and(|text| {
        let sent = MediaType::parse(&text);
        sent.is(JSON_API) && settings.extensions.iter().any(|uri| names_extension(sent, uri))
    })
}

fn names_extension(sent: MediaType<'_>, uri: &str) -> bool {
    let mut lists = sent
        .parameters()
        .filter(|parameter| parameter.is("ext"))
        .filter_map(|ext| ext.value);
    lists.any(|list| list.split_ascii_whitespace().any(|named| named == uri))
}

fn text(value: &HeaderValue) -> Cow<'_, str> {
    String::from_utf8_lossy(value.as_bytes())
}
