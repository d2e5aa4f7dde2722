//! Tells a response that has data from one that reports a failure, in each format.

use super::failure;
use crate::error::{Error, Result};
use crate::json::parse::{Kind, Node};
use crate::settings::{Format, Settings};

/// The object that holds the primary data, or else the server's error.
pub(super) fn open<'a>(root: Node<'a>, settings: &Settings) -> Result<Node<'a>> {
    if root.kind() != Kind::Object {
        return Ok(root);
    }
    let status = || {
        let missing = || Error::bad_request("The envelope must have a \"status\" that is a string.").with_pointer("");
        root.get("status").and_then(Node::text).ok_or_else(missing)
    };
    match settings.format {
        Format::JSend => match status()? {
            "success" => root
                .get("data")
                .ok_or_else(|| Error::bad_request("The member \"data\" is missing.").with_pointer("")),
            "fail" => Err(failure::jsend_fail(root, settings)),
            "error" => Err(failure::jsend_error(root, settings)),
            _ => Err(
                Error::bad_request("The status must be \"success\", \"fail\" or \"error\".").with_pointer("/status"),
            ),
        },
        Format::Jarspec => match status()? {
            "ok" => Ok(root),
            other => Err(failure::jarspec(root, other, settings)),
        },
        _ => match root
            .get("errors")
            .filter(|errors| !errors.is_null() && !errors.is_empty())
        {
            Some(errors) => Err(failure::objects(errors, settings).unwrap_or_else(|| failure::unexplained(None))),
            None => Ok(root),
        },
    }
}
