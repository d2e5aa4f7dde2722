//! The schemas of error responses.

use serde_json::{Value, json};

use super::components::Components;
use super::documents::jarspec;
use super::schemas::{ObjectSchema, any_of, array, map, of_type, one_of, string};
use crate::settings::{Format, WireDialect};

impl Components<'_> {
    /// The documents of a 4xx and of a 5xx.
    pub(super) fn error_documents(&mut self) -> [Value; 2] {
        let objects = array(self.error_object());
        let listed = self.versioned().required("errors", objects.clone()).finish();
        let document = match self.settings.format {
            Format::JsonApi | Format::Flat | Format::Classic => listed,
            Format::Jarspec => jarspec(string(), objects).required("message", string()).finish(),
            Format::JSend => {
                let status = |name| ObjectSchema::new().required("status", one_of(&[name]));
                let fail = status("fail").required("data", map(any_of(vec![string(), array(string())])));
                let error = status("error")
                    .required("message", string())
                    .required("code", of_type("integer"));
                let error = error.optional("data", listed);
                return [
                    self.shared("FailDocument", fail.finish()),
                    self.shared("ErrorDocument", error.finish()),
                ];
            }
        };
        let document = self.shared("ErrorDocument", document);
        [document.clone(), document]
    }

    fn error_object(&mut self) -> Value {
        let numeric = self.settings.numeric_errors;
        let digits = || {
            if numeric {
                json!({"type": ["string", "integer"]})
            } else {
                string()
            }
        };
        let mut object = ObjectSchema::new()
            .optional("id", digits())
            .optional("detail", string());
        for (name, schema) in [("status", digits()), ("code", digits()), ("title", string())] {
            object.add(name, schema, numeric);
        }
        let strings = |object: ObjectSchema, name| object.optional(name, string());
        if self.dialect() == WireDialect::Classic {
            object = ["href", "path"].into_iter().fold(object, strings);
        } else {
            let source = ["pointer", "parameter", "header"]
                .into_iter()
                .fold(ObjectSchema::new(), strings);
            object.add("source", source.finish(), numeric);
        }
        let links = ObjectSchema::new()
            .optional("about", self.link())
            .optional("type", self.link());
        self.shared(
            "ErrorObject",
            object
                .optional("links", links.finish())
                .optional("meta", ObjectSchema::new().open())
                .finish(),
        )
    }
}
