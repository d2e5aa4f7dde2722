//! Finds the fields of a value in what `{:#?}` prints of it, the only place that has their Rust names at run time.
//!
//! That format gives each field or item a line, indented by four more spaces than its container, and it
//! escapes the line breaks in strings. A hand-written `Debug` of another shape just has no fields here.

use crate::resource::rules::RustStep;

const INDENT: usize = 4;

/// The text from where one value starts, after its name if it is a field.
#[derive(Clone, Copy)]
pub(super) struct DebugText<'a> {
    text: &'a str,
    /// The indentation of the line that it starts on.
    indent: usize,
}

impl<'a> DebugText<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, indent: 0 }
    }

    /// The value that field names, indices and keys lead to.
    pub(super) fn at(self, path: &[RustStep]) -> Option<Self> {
        path.iter().try_fold(self.without_some(), |value, step| {
            Some(value.child(step)?.without_some())
        })
    }

    pub(super) fn is_map(self) -> bool {
        self.text.starts_with('{')
    }

    /// Whether the value is printed as this one word.
    pub(super) fn is(self, word: &str) -> bool {
        self.first_line().trim_end_matches(',') == word
    }

    /// A struct's fields or a map's entries, with their names.
    pub(super) fn fields(self) -> Vec<(&'a str, Self)> {
        let named = |part: Self| {
            let (name, _) = part.first_line().split_once(": ")?;
            let text = &part.text[name.len() + 2..];
            Some((name.trim_matches('"'), Self { text, ..part }))
        };
        let has_names = self.first_line().ends_with('{');
        self.parts().filter(|_| has_names).filter_map(named).collect()
    }

    fn child(self, step: &RustStep) -> Option<Self> {
        let has_names = self.first_line().ends_with('{');
        match step {
            RustStep::Position(position) if has_names => Some(self.fields().get(*position)?.1),
            RustStep::Position(position) => self.parts().nth(*position),
            RustStep::Name(name) if has_names => {
                let name = name.strip_prefix("r#").unwrap_or(name);
                Some(self.fields().into_iter().find(|field| field.0 == name)?.1)
            }
            RustStep::Name(index) => self.parts().nth(index.parse().ok()?),
        }
    }

    /// Neither crate has a step in its paths for an `Option`.
    fn without_some(self) -> Self {
        match self.parts().next() {
            Some(inside) if self.first_line() == "Some(" => inside.without_some(),
            _ => self,
        }
    }

    fn first_line(self) -> &'a str {
        self.text.lines().next().unwrap_or_default()
    }

    /// What is directly inside the brackets. Each part's text runs on to the end of the whole.
    fn parts(self) -> impl Iterator<Item = Self> {
        let indent = self.indent + INDENT;
        let is_open = self.first_line().ends_with(['{', '(', '[']);
        let lines = self.text.match_indices('\n').map(move |(at, _)| {
            let line = &self.text[at + 1..];
            let text = line.trim_start_matches(' ');
            (line.len() - text.len(), text)
        });
        lines
            .take_while(move |(spaces, _)| is_open && *spaces >= indent)
            .filter(move |(spaces, text)| *spaces == indent && !text.starts_with(['}', ')', ']']))
            .map(move |(_, text)| Self { text, indent })
    }
}
