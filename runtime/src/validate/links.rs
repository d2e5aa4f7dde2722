//! Links objects and link objects.

use super::checker::Checker;
use super::syntax;
use crate::error::quoted;
use crate::json::parse::{JsonKind, Node};

impl<'a> Checker<'a> {
    /// Checks a links object, and gives its links in the order of `known`.
    pub(super) fn links<const N: usize>(
        &mut self,
        node: Option<Node<'a>>,
        what: &str,
        known: [&str; N],
    ) -> [Option<Node<'a>>; N] {
        let node = node.filter(|&node| self.is(node, JsonKind::Object, "a links object"));
        let links = node
            .and_then(|node| self.object(node, what, known))
            .unwrap_or([None; N]);
        for mut link in links {
            while let Some(node) = link {
                link = self.link(node);
            }
        }
        links
    }

    /// Gives the link's `describedby`, which is left to the caller so that a chain needs no recursion.
    fn link(&mut self, node: Node<'a>) -> Option<Node<'a>> {
        match node.kind() {
            JsonKind::Null => {}
            JsonKind::String => self.reference(node),
            JsonKind::Object => return self.link_object(node),
            _ => self.expected(node, "a string, a link object or null"),
        }
        None
    }

    fn link_object(&mut self, node: Node<'a>) -> Option<Node<'a>> {
        let known = ["href", "rel", "describedby", "title", "type", "hreflang", "meta"];
        let [href, rel, describedby, title, media_type, hreflang, meta] = self.object(node, "a link object", known)?;
        match href {
            Some(href) => self.reference(href),
            None => self.fault(node, &r#"A link object needs "href"."#),
        }
        self.formatted(rel, "a link relation type", syntax::is_relation_type);
        self.string(title);
        self.string(media_type);
        let lone = hreflang.filter(|node| node.kind() != JsonKind::Array);
        for tag in hreflang.into_iter().flat_map(Node::items).chain(lone) {
            self.formatted(Some(tag), "a language tag", syntax::is_language_tag);
        }
        self.meta(meta);
        describedby
    }

    pub(super) fn reference(&mut self, node: Node<'a>) {
        if let Some(text) = self.string(Some(node))
            && let Some(reason) = syntax::reference_fault(text)
        {
            self.fault(
                node,
                &format_args!("{} is not a URI reference: {reason}.", quoted(text)),
            );
        }
    }
}
