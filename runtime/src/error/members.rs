//! Setters for the members of an error's objects.

use super::Error;
use crate::model::{ErrorObject, ErrorSource, Link};

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($value:ident) => |$object:ident| $member:expr;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(self, $value: impl Into<String>) -> Self {
            let $value = $value.into();
            self.each(|$object| $member = Some($value.clone()))
        }
    )*};
}

/// Each setter applies to every object that the error holds.
impl Error {
    setters! {
        /// Sets `id`, which identifies this occurrence.
        with_id(id) => |object| object.id;
        /// Sets `code`, the application's own name for the problem.
        with_code(code) => |object| object.code;
        /// Sets `title`, a summary that is the same for each occurrence.
        with_title(title) => |object| object.title;
        /// Sets `detail`, which says what is wrong in this occurrence.
        with_detail(detail) => |object| object.detail;
        /// Sets `source.pointer`, a JSON Pointer into the request's document.
        with_pointer(pointer) => |object| source(object).pointer;
        /// Sets `source.parameter`, the query parameter at fault.
        with_parameter(name) => |object| source(object).parameter;
        /// Sets `source.header`, the header at fault.
        with_header(name) => |object| source(object).header;
    }

    /// Sets `links.about`, which leads to more about this occurrence.
    #[must_use]
    pub fn with_about_link(self, link: impl Into<Link>) -> Self {
        self.with_link("about", &link.into())
    }

    /// Sets `links.type`, which identifies the kind of problem.
    #[must_use]
    pub fn with_type_link(self, link: impl Into<Link>) -> Self {
        self.with_link("type", &link.into())
    }

    /// Sets one member of `meta`.
    #[must_use]
    pub fn with_meta(self, name: &str, value: impl Into<serde_json::Value>) -> Self {
        let value = value.into();
        self.each(|object| {
            _ = object
                .meta
                .get_or_insert_default()
                .insert(name.to_owned(), value.clone())
        })
    }

    fn with_link(self, name: &str, link: &Link) -> Self {
        self.each(|object| {
            _ = object
                .links
                .get_or_insert_default()
                .insert(name.to_owned(), Some(link.clone()))
        })
    }

    fn each(mut self, change: impl FnMut(&mut ErrorObject)) -> Self {
        self.objects_mut().iter_mut().for_each(change);
        self
    }
}

fn source(object: &mut ErrorObject) -> &mut ErrorSource {
    object.source.get_or_insert_default()
}
