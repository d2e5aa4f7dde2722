//! Follows a path of Rust names into an attribute's value, and gives the same path in wire names.
//!
//! The value's type is the user's own, and only serde knows how it renames its fields. So the path is
//! followed through the JSON that the value writes. `rename_all` changes only case and separators, and a
//! name is found by ignoring those. A field with a `rename` of its own is found by its position, since a
//! derived `Debug` lists the Rust names in the same order as serde writes the wire names.

use std::cell::OnceCell;
use std::fmt::Debug;

use super::debug_text::DebugText;
use crate::json::parse::{JsonKind, Node, Tape};
use crate::resource::rules::RustStep;

/// Deeper than any value that a request can have brought.
const DEEPEST: usize = 1024;

pub(super) struct NestedValue<'a> {
    json: Option<Tape<'a>>,
    debug: Option<&'a dyn Debug>,
    /// Made only when a name is not found without it.
    debug_text: OnceCell<String>,
}

impl<'a> NestedValue<'a> {
    pub(super) fn new(json: &'a [u8], debug: Option<&'a dyn Debug>) -> Self {
        Self {
            json: Tape::parse(json, DEEPEST).ok(),
            debug,
            debug_text: OnceCell::new(),
        }
    }

    /// The wire names and indices that `path` stands for, and the end of `path` that was not found.
    pub(super) fn wire_path<'p>(&self, path: &'p [RustStep]) -> (Vec<String>, &'p [RustStep]) {
        let mut segments = Vec::new();
        let Some(mut node) = self.json.as_ref().map(Tape::root) else {
            return (segments, path);
        };

        // A step that is not found may be one that serde leaves out, such as a flattened struct or a
        // newtype's `0`, so the next is tried in the same place.
        let mut followed = 0;
        for end in 1..=path.len() {
            let Some(steps) = self.step(node, &path[..end]) else {
                continue;
            };
            for (segment, inside) in steps {
                segments.push(segment);
                node = inside;
            }
            followed = end;
        }

        let is_newtype = path[followed..].iter().all(|step| step.to_string() == "0");
        (segments, if is_newtype { &[] } else { &path[followed..] })
    }

    /// Takes the last step of `path` from `node`. That is two steps on the wire for a field of an enum,
    /// which serde puts under its variant's name or beside a tag.
    fn step<'n>(&self, node: Node<'n>, path: &[RustStep]) -> Option<Vec<(String, Node<'n>)>> {
        let (name, parent) = match path.split_last()? {
            (RustStep::Name(name), parent) => (name, parent),
            (RustStep::Position(position), _) => return by_position(node, *position).map(|found| vec![found]),
        };

        let in_variant = || {
            let (variant, content) = node.named().last().filter(|_| node.named().count() <= 2)?;
            Some(vec![(variant.to_owned(), content), by_name(content, name)?])
        };
        let found = by_name(node, name).or_else(|| self.renamed(node, parent, name));
        found.map(|found| vec![found]).or_else(in_variant)
    }

    /// Pairs the fields that have no wire name like their own with the members that are left over.
    fn renamed<'n>(&self, node: Node<'n>, parent: &[RustStep], name: &str) -> Option<(String, Node<'n>)> {
        let mut fields = self.debug_of(parent).filter(|it| !it.is_map())?.fields();
        let members: Vec<_> = node
            .named()
            .filter(|(key, _)| !fields.iter().any(|(field, _)| is_alike(key, field)))
            .collect();
        fields.retain(|(field, _)| !node.named().any(|(key, _)| is_alike(key, field)));

        // These are what `skip_serializing_if` usually leaves out, the likeliest first.
        for empty in ["None", "[]", "{}", "\"\"", "false"] {
            if fields.len() > members.len() {
                fields.retain(|(_, value)| !value.is(empty));
            }
        }
        let position = fields.iter().position(|(field, _)| is_alike(field, name))?;
        let (key, value) = *members.get(position).filter(|_| fields.len() == members.len())?;

        // The one member of an externally tagged enum is its variant, not its one field.
        let is_variant = node.named().count() == 1 && by_name(value, name).is_some();
        (!is_variant).then(|| (key.to_owned(), value))
    }

    fn debug_of(&self, path: &[RustStep]) -> Option<DebugText<'_>> {
        let debug = self.debug?;
        let text = self.debug_text.get_or_init(|| format!("{debug:#?}"));
        DebugText::new(text).at(path)
    }
}

/// serde writes a map's entries in the order of iteration.
fn by_position(node: Node<'_>, position: usize) -> Option<(String, Node<'_>)> {
    let entry = || node.named().nth(position).map(|(key, value)| (key.to_owned(), value));
    node.items()
        .nth(position)
        .map(|item| (position.to_string(), item))
        .or_else(entry)
}

/// An array's item, or the member whose name is `name` but for case and separators.
fn by_name<'n>(node: Node<'n>, name: &str) -> Option<(String, Node<'n>)> {
    if node.kind() == JsonKind::Array {
        return Some((name.to_owned(), node.items().nth(name.parse().ok()?)?));
    }
    let exact = node.named().find(|(key, _)| *key == name);
    let (key, value) = exact.or_else(|| node.named().find(|(key, _)| is_alike(key, name)))?;
    Some((key.to_owned(), value))
}

fn is_alike(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        let name = name.strip_prefix("r#").unwrap_or(name);
        name.chars()
            .filter(|c| !matches!(c, '_' | '-'))
            .flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}
