//! Classic's URL templates, such as `"posts.comments": "/comments?posts={posts.id}"`.

use foldhash::HashMap;

use super::Parts;
use crate::json::parse::Node;
use crate::read::id::text;
use crate::settings::WireDialect;

/// The top-level `links`, by name.
#[derive(Debug, Default)]
pub(in crate::read) struct Templates<'a>(HashMap<&'a str, Template<'a>>);

#[derive(Debug)]
struct Template<'a> {
    href: Option<&'a str>,
    kind: Option<Node<'a>>,
}

impl<'a> Templates<'a> {
    pub(in crate::read) fn new(links: Node<'a>) -> Self {
        let template = |link: Node<'a>| Template {
            href: link.get("href").unwrap_or(link).text(),
            kind: link.get("type"),
        };
        Self(links.named().map(|(name, link)| (name, template(link))).collect())
    }

    fn get(&self, resource_type: &str, name: &str) -> Option<&Template<'a>> {
        self.0.get(format!("{resource_type}.{name}").as_str())
    }

    /// The type that a relationship's template states.
    pub(in crate::read) fn kind(&self, resource_type: &str, name: &str) -> Option<Node<'a>> {
        self.get(resource_type, name)?.kind
    }

    /// The URL of a link of `resource`, if it has a template whose variables all have values. The
    /// work is taken from `budget`, and it gives up when that is spent.
    pub(in crate::read) fn expand(
        &self,
        (resource_type, resource, parts): (&str, Node<'a>, &Parts),
        name: &str,
        budget: &mut usize,
    ) -> Option<String> {
        let mut rest: &str = self.get(resource_type, name)?.href?;
        let mut spend = |bytes: usize| {
            *budget = budget.saturating_sub(bytes);
            (*budget > 0).then_some(())
        };
        spend(rest.len())?;
        let mut url = String::new();
        while let Some((before, (variable, after))) =
            rest.split_once('{').and_then(|(a, b)| Some((a, b.split_once('}')?)))
        {
            spend(resource.span())?;
            let member = variable.strip_prefix(resource_type)?.strip_prefix('.')?;
            let link = parts.relationships.on(resource).and_then(|links| links.get(member));
            let values = WireDialect::Classic.linkage(link.or_else(|| resource.get(member))?)?;
            url.push_str(before);
            let mut separator = "";
            for value in values.each() {
                url.push_str(separator);
                url.extend(crate::url::component(text(value.node.get("id").unwrap_or(value.node))?));
                separator = ",";
            }
            if separator.is_empty() {
                return None;
            }
            rest = after;
        }
        Some(url + rest)
    }
}
