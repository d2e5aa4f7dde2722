//! Notes which fields a request has, for [`Submitted`](crate::Submitted).

use std::borrow::Cow;

use crate::json::parse::Node;
use crate::json::pointer::escape;

/// A field that a request sets.
#[derive(Clone, Debug)]
pub(in crate::read) struct SentField {
    /// Its wire name, even if it came under an alias.
    pub name: Cow<'static, str>,
    pub pointer: String,
}

/// The fields of the resource that is being read.
#[derive(Debug, Default)]
pub(in crate::read) struct SentFields {
    /// The resource's index on the tape, and its pointer.
    resource: Option<(usize, String)>,
    /// Its position, if the primary data is a list.
    position: usize,
    fields: Vec<SentField>,
}

impl SentFields {
    /// Begins on the next resource of the primary data.
    pub(in crate::read) fn open(&mut self, node: Node<'_>) {
        self.fields.clear();

        // Finding a pointer walks the list from its start. To keep a long list from taking quadratic time, only the
        // first is found so, and the others by counting.
        let pointer = match &self.resource {
            None => node.pointer(),
            Some((index, _)) if *index == node.index() => return,
            Some((_, previous)) => {
                self.position += 1;
                let list = previous.trim_end_matches(|it: char| it.is_ascii_digit());
                format!("{list}{}", self.position)
            }
        };
        self.resource = Some((node.index(), pointer));
    }

    /// Notes that the member `value` sets the field `name`. `section` is the path from the resource to its object.
    pub(in crate::read) fn add(&mut self, name: Cow<'static, str>, section: &str, value: Node<'_>) {
        let resource = self.resource.as_ref().map_or("", |(_, pointer)| pointer);
        let pointer = format!("{resource}{section}/{}", escape(value.name()));
        self.fields.push(SentField { name, pointer });
    }

    pub(in crate::read) fn fields(&self) -> &[SentField] {
        &self.fields
    }
}
