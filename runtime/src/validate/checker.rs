//! The checks that every object shares: its JSON type, and the names of its members.

use std::fmt;

use super::identity::SeenIdentities;
use super::options::Validation;
use crate::error::{Error, Faults, quoted, suggest};
use crate::json::parse::{JsonKind, Node};

pub(super) struct Checker<'a> {
    pub options: &'a Validation,
    pub faults: Faults<'a>,
    pub identities: SeenIdentities<'a>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(options: &'a Validation) -> Self {
        Self {
            options,
            faults: Faults::new(&options.settings),
            identities: SeenIdentities::default(),
        }
    }

    #[cold]
    pub(super) fn fault(&mut self, at: Node<'_>, detail: &dyn fmt::Display) {
        // Finding a pointer takes a walk, so none is spent on a fault that would be left out.
        if !self.faults.is_full() {
            self.faults
                .push(Error::bad_request(detail.to_string()).with_pointer(at.pointer()));
        }
    }

    pub(super) fn expected(&mut self, at: Node<'_>, what: &str) {
        self.fault(at, &format_args!("Expected {what}, found {}.", at.kind().noun()));
    }

    /// Whether `node` is of this kind. If not, that is reported, with `what` for the thing expected.
    pub(super) fn is(&mut self, node: Node<'_>, kind: JsonKind, what: &str) -> bool {
        if node.kind() != kind {
            self.expected(node, what);
        }
        node.kind() == kind
    }

    /// Checks an object that the specification defines, and gives its members in the order of `known`.
    /// `what` names it, with an article.
    pub(super) fn object<const N: usize>(
        &mut self,
        node: Node<'a>,
        what: &str,
        known: [&str; N],
    ) -> Option<[Option<Node<'a>>; N]> {
        let mut found = [None; N];
        self.find_members(node, what, &known, &mut found).then_some(found)
    }

    fn find_members(&mut self, node: Node<'a>, what: &str, known: &[&str], found: &mut [Option<Node<'a>>]) -> bool {
        for (name, value) in node.named() {
            if let Some(position) = known.iter().position(|known| *known == name) {
                found[position] = Some(value);
            } else if !self.is_foreign(name, value) && !self.faults.is_full() {
                let advice = suggest(name, known.iter().copied());
                self.fault(
                    value,
                    &format_args!("{} is not a member of {what}. {advice}", quoted(name)),
                );
            }
        }
        self.is(node, JsonKind::Object, what)
    }

    /// Checks an object whose members the application names, and gives those members.
    pub(super) fn named(&mut self, node: Option<Node<'a>>, what: &str) -> Vec<(&'a str, Node<'a>)> {
        let Some(node) = node.filter(|&node| self.is(node, JsonKind::Object, what)) else {
            return Vec::new();
        };
        let mut members = Vec::new();
        for (name, value) in node.named() {
            if !self.is_foreign(name, value) {
                self.name(name, value, "member name");
                members.push((name, value));
            }
        }
        members
    }

    pub(super) fn meta(&mut self, node: Option<Node<'a>>) {
        self.named(node, "a meta object");
    }

    pub(super) fn name(&mut self, name: &str, at: Node<'_>, what: &str) {
        if let Some(reason) = crate::resource::name_fault(name) {
            self.fault(at, &format_args!("{} is not a valid {what}: {reason}.", quoted(name)));
        }
    }

    /// Whether it is an @-member or an extension's, whose value the specification says nothing about.
    fn is_foreign(&mut self, name: &str, value: Node<'_>) -> bool {
        let Some((namespace, rest)) = extension_parts(name) else {
            return name.starts_with('@');
        };
        if self.options.applies(namespace) {
            self.name(rest, value, "member name");
        } else {
            let (name, namespace) = (quoted(name), quoted(namespace));
            self.fault(
                value,
                &format_args!("{name} needs the extension {namespace}, which was not applied."),
            );
        }
        true
    }

    pub(super) fn string(&mut self, node: Option<Node<'a>>) -> Option<&'a str> {
        node.filter(|&node| self.is(node, JsonKind::String, "a string"))?.text()
    }

    /// Checks a string that has a grammar.
    pub(super) fn formatted(&mut self, node: Option<Node<'a>>, what: &str, fits: fn(&str) -> bool) {
        if let (Some(node), Some(text)) = (node, self.string(node))
            && !fits(text)
        {
            self.fault(node, &format_args!("{} is not {what}.", quoted(text)));
        }
    }

    pub(super) fn items(&mut self, node: Option<Node<'a>>, what: &str) -> impl Iterator<Item = Node<'a>> + use<'a> {
        node.filter(|&node| self.is(node, JsonKind::Array, what))
            .into_iter()
            .flat_map(Node::items)
    }
}

/// Whether `object` has a member that an extension defines, which can stand in for a required one.
pub(super) fn is_extended(object: Node<'_>) -> bool {
    object.named().any(|(name, _)| extension_parts(name).is_some())
}

fn extension_parts(name: &str) -> Option<(&str, &str)> {
    let is_namespace = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    name.split_once(':').filter(|(namespace, _)| is_namespace(namespace))
}
