//! The grammars that strings in a document must follow.

use std::net::Ipv6Addr;

/// Why `text` is not a URI reference (RFC 3986, section 4.1), if it is not.
pub(super) fn reference_fault(text: &str) -> Option<String> {
    let (text, fragment) = text.split_once('#').unwrap_or((text, ""));
    let (text, query) = text.split_once('?').unwrap_or((text, ""));
    let text = match text.split_once(':') {
        Some((scheme, rest)) if is_scheme(scheme) => rest,
        Some((start, _)) if !start.contains('/') => return Some("what comes before ':' is not a scheme".to_owned()),
        _ => text,
    };
    let (authority, path) = match text.strip_prefix("//") {
        Some(rest) => rest.split_once('/').unwrap_or((rest, "")),
        None => ("", text),
    };
    authority_fault(authority).or_else(|| {
        [path, query, fragment]
            .into_iter()
            .find_map(|part| unencoded(part, ":@/?"))
    })
}

/// Whether `text` is a URI, which unlike a reference has a scheme.
pub(super) fn is_uri(text: &str) -> bool {
    text.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme)) && reference_fault(text).is_none()
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
}

fn authority_fault(authority: &str) -> Option<String> {
    let (user, host) = authority.split_once('@').unwrap_or(("", authority));
    let (host, port) = host
        .rsplit_once(':')
        .filter(|(_, port)| !port.contains(']'))
        .unwrap_or((host, ""));
    if !port.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some("its port is not a number".to_owned());
    }
    let is_future = |literal: &str| {
        let parts = literal.strip_prefix(['v', 'V']).and_then(|rest| rest.split_once('.'));
        parts.is_some_and(|(version, address)| {
            is_made_of(version, 1, usize::MAX, u8::is_ascii_hexdigit)
                && !address.is_empty()
                && !address.contains('%')
                && unencoded(address, ":").is_none()
        })
    };
    unencoded(user, ":").or_else(
        || match host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) {
            Some(literal) if literal.parse::<Ipv6Addr>().is_ok() || is_future(literal) => None,
            Some(_) => Some("its host is not an IPv6 address".to_owned()),
            None => unencoded(host, ""),
        },
    )
}

/// Names the first character that this part of a URI must percent-encode.
fn unencoded(part: &str, allowed: &str) -> Option<String> {
    let is_legal = |at: usize, c: char| match c {
        '%' => part
            .as_bytes()
            .get(at + 1..at + 3)
            .is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit)),
        _ => c.is_ascii_alphanumeric() || "-._~!$&'()*+,;=".contains(c) || allowed.contains(c),
    };
    let (_, c) = part.char_indices().find(|&(at, c)| !is_legal(at, c))?;
    Some(format!(
        "{c:?} must be written {}",
        crate::url::component(c.encode_utf8(&mut [0; 4]))
    ))
}

/// RFC 6901.
pub(super) fn is_pointer(text: &str) -> bool {
    (text.is_empty() || text.starts_with('/')) && text.split('~').skip(1).all(|rest| rest.starts_with(['0', '1']))
}

/// RFC 8288, section 2.1: a name of the registered form, in either case, or a URI.
pub(super) fn is_relation_type(text: &str) -> bool {
    (is_scheme(text) && !text.contains('+')) || is_uri(text)
}

pub(super) fn is_status(text: &str) -> bool {
    matches!(text.as_bytes(), [b'1'..=b'5', b'0'..=b'9', b'0'..=b'9'])
}

/// Whether `text` is well formed by RFC 5646, section 2.1. The registry of subtags is not consulted.
pub(super) fn is_language_tag(text: &str) -> bool {
    const IRREGULAR: &str = "en-GB-oed i-ami i-bnn i-default i-enochian i-hak i-klingon i-lux i-mingo i-navajo \
                             i-pwn i-tao i-tay i-tsu sgn-BE-FR sgn-BE-NL sgn-CH-DE";
    let letters = |tag: &str, least, most| is_made_of(tag, least, most, u8::is_ascii_alphabetic);
    let any = |tag: &str, least, most| is_made_of(tag, least, most, u8::is_ascii_alphanumeric);
    let mut tags = text.split('-').peekable();
    // Takes up to `most` subtags that fit, and says whether there were any.
    let mut take = |most: usize, fits: &dyn Fn(&str) -> bool| {
        std::iter::from_fn(|| tags.next_if(|tag| fits(tag))).take(most).count() > 0
    };
    let short = take(1, &|tag| letters(tag, 2, 3));
    if short {
        take(3, &|tag| letters(tag, 3, 3));
    }
    let mut well_formed = true;
    if short || take(1, &|tag| letters(tag, 4, 8)) {
        take(1, &|script| letters(script, 4, 4));
        take(1, &|region| {
            letters(region, 2, 2) || is_made_of(region, 3, 3, u8::is_ascii_digit)
        });
        take(usize::MAX, &|variant| {
            any(variant, if variant.starts_with(char::is_numeric) { 4 } else { 5 }, 8)
        });
        while take(1, &|singleton| {
            any(singleton, 1, 1) && !singleton.eq_ignore_ascii_case("x")
        }) {
            well_formed &= take(usize::MAX, &|extension| any(extension, 2, 8));
        }
    }
    if take(1, &|tag| tag.eq_ignore_ascii_case("x")) {
        well_formed &= take(usize::MAX, &|private| any(private, 1, 8));
    }
    (well_formed && tags.next().is_none()) || IRREGULAR.split(' ').any(|tag| tag.eq_ignore_ascii_case(text))
}

fn is_made_of(text: &str, least: usize, most: usize, class: fn(&u8) -> bool) -> bool {
    (least..=most).contains(&text.len()) && text.as_bytes().iter().all(class)
}
