//! Resolves the dotted path of a sort key or a filter.

use super::{Parser, refuse};
use crate::error::{Error, Result, quoted, suggest};
use crate::query::path::Use;
use crate::query::target::cut;
use crate::query::{End, Path, Step};
use crate::resource::{Descriptor, Field};
use crate::scalar::{Codec, Scalar};
use crate::settings::{Limit, Settings};

/// Adds the structs that a value of this type can be, each once.
pub(super) fn add_structs(structs: &mut Vec<&'static Descriptor>, descriptor: &'static Descriptor) {
    if descriptor.is_enum() {
        descriptor.structs().for_each(|variant| add_structs(structs, variant));
    } else if !structs.iter().any(|known| std::ptr::eq(*known, descriptor)) {
        structs.push(descriptor);
    }
}

/// The types, for a message.
pub(super) fn names_of(structs: &[&'static Descriptor]) -> String {
    let mut names: Vec<&str> = Vec::new();
    for owner in structs {
        if !names.contains(&owner.name) {
            names.push(owner.name);
        }
    }
    names.join(" or ")
}

/// What lies behind the place where a path starts. Inside `some` and `none`, that is another path.
#[derive(Clone, Copy)]
pub(super) struct PathStart {
    /// How many relationships lead here.
    depth: usize,
    polymorphic: bool,
}

impl PathStart {
    pub(super) fn is_start(self) -> bool {
        self.depth == 0
    }

    pub(super) fn after(self, path: &Path) -> Self {
        Self {
            depth: self.depth + path.steps.len(),
            polymorphic: path.polymorphic,
        }
    }
}

/// Makes a path that ends at a to-many relationship into the path of its count.
pub(super) fn counted(mut path: Path) -> Path {
    if let Some(step) = path.steps.pop() {
        (path.end, path.codec) = (End::Count(step), <u64 as Scalar>::__codec());
    }
    path
}

impl Parser<'_> {
    pub(super) fn start_path(&mut self) -> PathStart {
        self.here.clear();
        add_structs(&mut self.here, self.parsed.descriptor);
        PathStart {
            depth: 0,
            polymorphic: self.parsed.descriptor.is_enum(),
        }
    }

    /// Whether one of the structs that a path has led to can be filtered by a field of this name.
    pub(super) fn is_filter_field(&self, name: &str) -> bool {
        self.here
            .iter()
            .any(|owner| Use::Filter.find(self.settings, owner, name).is_some())
    }

    /// `others` are more names to offer if the first step is unknown.
    pub(super) fn path(&mut self, settings: &Settings, text: &str, purpose: Use, others: &[&[&str]]) -> Result<Path> {
        let origin = self.start_path();
        self.path_from(origin, settings, text, purpose, others)
    }

    /// A path that starts at the structs in `here`, and leaves there those that it ends at.
    pub(super) fn path_from(
        &mut self,
        origin: PathStart,
        settings: &Settings,
        text: &str,
        purpose: Use,
        others: &[&[&str]],
    ) -> Result<Path> {
        let (mut steps, mut polymorphic) = (Vec::new(), origin.polymorphic);
        let mut rest = Some(text);
        let (descriptor, end, codec) = loop {
            let (name, after) = cut(rest.unwrap_or("id"), b'.');
            rest = after;
            let mut found = self
                .here
                .iter()
                .filter_map(|owner| Some((*owner, purpose.find(settings, owner, name)?.1)));
            let (owner, field) = match found.next() {
                Some(first) => first,
                None if name == "id" && rest.is_none() => break (self.here[0], End::Id, self.id_codec()),
                None if name == "type"
                    && rest.is_none()
                    && polymorphic
                    && self.is_extended
                    && purpose == Use::Filter =>
                {
                    break (self.here[0], End::Type, Codec::TEXT);
                }
                None if name == "id" => return Err(not_a_relationship(name)),
                None => return Err(self.unknown(name, purpose, if steps.is_empty() { others } else { &[] })),
            };
            let Some(relationship) = field.relationship() else {
                let codec = if rest.is_none() {
                    codec_of(owner, field, purpose)?
                } else {
                    return Err(not_a_relationship(name));
                };
                let codec = found.try_fold(codec, |codec, (owner, field)| {
                    let other = if field.relationship().is_none() {
                        Some(codec_of(owner, field, purpose)?)
                    } else {
                        None
                    };
                    other
                        .and_then(|other| codec.shared_with(&other))
                        .ok_or_else(|| self.differs(name))
                })?;
                break (owner, End::Field(field), codec);
            };
            if origin.depth + steps.len() >= settings.limit(Limit::IncludeDepth) {
                return Err(Error::past_limit(settings, Limit::IncludeDepth));
            }
            self.next.clear();
            for (_, field) in std::iter::once((owner, field)).chain(found) {
                let alike = field
                    .relationship()
                    .filter(|it| it.cardinality.many == relationship.cardinality.many);
                let target = (alike.ok_or_else(|| self.differs(name))?.target)();
                polymorphic |= target.is_enum();
                add_structs(&mut self.next, target);
            }
            let is_counted = purpose == Use::SortByCount && rest.is_none();
            if purpose != Use::Filter && relationship.cardinality.many && !is_counted {
                return Err(self.unsortable(name, text, rest.is_none()));
            }
            steps.push(Step {
                #[cfg(feature = "sea-query1")]
                owner,
                field,
                relationship,
            });
            std::mem::swap(&mut self.here, &mut self.next);
        };
        Ok(Path {
            steps,
            descriptor,
            end,
            codec,
            polymorphic,
        })
    }

    /// Among several structs, ids of different kinds, or spelt by a program's own type, are compared as text.
    fn id_codec(&self) -> Codec {
        let shared = self.here[1..]
            .iter()
            .try_fold((self.here[0].id_codec)(), |ours, other| {
                let theirs = (other.id_codec)();
                ours.shared_with(&theirs)
                    .filter(|_| !ours.is_checked() && !theirs.is_checked())
            });
        shared.unwrap_or(Codec::TEXT)
    }

    #[cold]
    fn unsortable(&self, name: &str, path: &str, is_last: bool) -> Error {
        let advice = if self.is_extended && is_last {
            format!(" To sort by how many it has, use count({path}).")
        } else {
            String::new()
        };
        refuse(format!(
            "{} is a to-many relationship, so it gives no one value to sort by.{advice}",
            quoted(name)
        ))
    }

    #[cold]
    pub(super) fn differs(&self, name: &str) -> Error {
        refuse(format!(
            "{} cannot be compared, as it is not the same kind of field in {}.",
            quoted(name),
            names_of(&self.here)
        ))
    }

    /// A field that is hidden, one that is not marked and one that does not exist get the same words.
    #[cold]
    fn unknown(&self, name: &str, purpose: Use, others: &[&[&str]]) -> Error {
        let mut valid = vec!["id"];
        for owner in &self.here {
            let fields = owner
                .fields()
                .filter(|(_, field)| purpose.allows(self.settings, owner, field));
            valid.extend(fields.map(|(_, field)| field.name));
        }
        valid.extend(others.concat());
        let verb = if purpose == Use::Filter { "filtered" } else { "sorted" };
        let (types, advice) = (names_of(&self.here), suggest(name, valid));
        refuse(format!(
            "{} is not a field that {types} can be {verb} by. {advice}",
            quoted(name)
        ))
    }
}

#[cold]
fn not_a_relationship(name: &str) -> Error {
    refuse(format!(
        "{} is not a relationship, so a path cannot go on from it.",
        quoted(name)
    ))
}

fn codec_of(owner: &Descriptor, field: &Field, purpose: Use) -> Result<Codec> {
    let codec = field.stored_codec();
    match owner.comparison_fault(field, &codec, purpose != Use::Filter) {
        Some(fault) => Err(Error::internal(fault)),
        None => Ok(codec),
    }
}

#[cold]
pub(in crate::query) fn incomparable(owner: &Descriptor, field: &Field, rust_type: &str) -> Error {
    Error::internal(owner.incomparable(field, rust_type))
}
