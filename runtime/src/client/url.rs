//! Absolute HTTP URLs, and how a link is resolved against one (RFC 3986, section 5.2).
//!
//! The HTTP crate parses the result again, perhaps by a browser's rules. Both must find the same host. So a URL is
//! always written out from checked parts, and the characters that parsers disagree about are encoded or refused.

use std::fmt;

use crate::url::reference;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Url {
    pub origin: Origin,
    /// `user:password@`, or nothing.
    login: String,
    /// It starts with a slash, and has no dot segments.
    path: String,
    /// With its question mark, or nothing.
    query: String,
}

/// Who receives a request, in one spelling.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Origin {
    is_secure: bool,
    host: String,
    /// `None` for the scheme's own.
    port: Option<u16>,
}

/// The parts of a link. It has no fragment, which is never sent.
struct Reference<'a> {
    scheme: Option<&'a str>,
    authority: Option<&'a str>,
    path: &'a str,
    query: &'a str,
}

impl<'a> Reference<'a> {
    fn split(text: &'a str) -> Self {
        let cut = |text: &'a str, at: char| text.split_at(text.find(at).unwrap_or(text.len()));
        let (rest, query) = cut(cut(text, '#').0, '?');

        let (scheme, rest) = match rest.split_once(':') {
            Some((scheme, rest)) if !scheme.contains('/') => (Some(scheme), rest),
            _ => (None, rest),
        };
        let (authority, path) = match rest.strip_prefix("//").map(|rest| cut(rest, '/')) {
            Some((authority, path)) => (Some(authority), path),
            None => (None, rest),
        };
        Self {
            scheme,
            authority,
            path,
            query,
        }
    }
}

impl Url {
    /// `None` unless it is an `http` or `https` URL with a host.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = reference(text);
        let parts = Reference::split(&text);
        Self::of(is_secure(parts.scheme?)?, &parts)
    }

    /// Where `link` leads from here. `None` unless that is an `http` or `https` URL with a host.
    pub(super) fn join(&self, link: &str) -> Option<Self> {
        let link = reference(link);
        let parts = Reference::split(&link);
        if parts.scheme.is_some() || parts.authority.is_some() {
            let mut url = Self::of(parts.scheme.map_or(Some(self.origin.is_secure), is_secure)?, &parts)?;
            if url.origin == self.origin && url.login.is_empty() {
                url.login.clone_from(&self.login);
            }
            return Some(url);
        }

        let path = match parts.path {
            "" => self.path.clone(),
            path if path.starts_with('/') => without_dots(path),
            path => {
                let folder = self.path.rsplit_once('/').map_or("", |(folder, _)| folder);
                without_dots(&format!("{folder}/{path}"))
            }
        };
        let keeps_query = parts.path.is_empty() && parts.query.is_empty();
        Some(Self {
            path,
            query: if keeps_query { &self.query } else { parts.query }.to_owned(),
            ..self.clone()
        })
    }

    fn of(is_secure: bool, parts: &Reference<'_>) -> Option<Self> {
        let authority = parts.authority?;
        let (login, host_and_port) = authority.split_at(authority.find('@').map_or(0, |at| at + 1));
        Some(Self {
            origin: Origin::parse(is_secure, host_and_port)?,
            login: login.to_owned(),
            path: without_dots(parts.path),
            query: parts.query.to_owned(),
        })
    }

    /// The whole URL, to send a request to.
    pub(super) fn to_target(&self) -> String {
        let (scheme, host) = (self.origin.scheme(), self.origin.host_and_port());
        format!("{scheme}://{}{host}{}{}", self.login, self.path, self.query)
    }
}

/// Leaves the login out, since it is for messages.
impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.origin, self.path, self.query)
    }
}

impl Origin {
    fn parse(is_secure: bool, text: &str) -> Option<Self> {
        let (host, port) = match text.rsplit_once(':') {
            Some((host, port)) if !port.contains(']') => (host, port),
            _ => (text, ""),
        };

        let is_made_of = |text: &str, allowed: fn(char) -> bool| !text.is_empty() && text.chars().all(allowed);
        let is_host = match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
            Some(address) => is_made_of(address, |it| it.is_ascii_hexdigit() || matches!(it, ':' | '.')),
            None => is_made_of(host, |it| it.is_ascii_alphanumeric() || matches!(it, '-' | '.' | '_')),
        };
        let port = match port {
            "" => None,
            digits if is_made_of(digits, |it| it.is_ascii_digit()) => Some(digits.parse().ok()?),
            _ => return None,
        };

        is_host.then(|| Self {
            is_secure,
            host: host.to_ascii_lowercase(),
            port: port.filter(|port| *port != if is_secure { 443 } else { 80 }),
        })
    }

    fn scheme(&self) -> &'static str {
        if self.is_secure { "https" } else { "http" }
    }

    fn host_and_port(&self) -> String {
        match self.port {
            Some(port) => format!("{}:{port}", self.host),
            None => self.host.clone(),
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://{}", self.scheme(), self.host_and_port())
    }
}

/// `None` for a scheme that is not HTTP's.
fn is_secure(scheme: &str) -> Option<bool> {
    match &*scheme.to_ascii_lowercase() {
        "http" => Some(false),
        "https" => Some(true),
        _ => None,
    }
}

/// An absolute or empty path, with `.` and `..` resolved.
fn without_dots(path: &str) -> String {
    let mut kept = Vec::new();
    let mut segments = path.split('/').skip(1).peekable();
    while let Some(segment) = segments.next() {
        if segment == ".." {
            kept.pop();
        }
        match segment {
            // At the end, they name a folder.
            "." | ".." if segments.peek().is_none() => kept.push(""),
            "." | ".." => {}
            name => kept.push(name),
        }
    }
    format!("/{}", kept.join("/"))
}
