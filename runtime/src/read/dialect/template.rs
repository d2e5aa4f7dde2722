//! Classic's URL templates, such as `"posts.comments": "/comments?posts={posts.id}"`.

use foldhash::HashMap;

use super::place::Place;
use crate::json::parse::Node;

/// The top-level `links`, by name.
#[derive(Debug, Default)]
pub(in crate::read) struct Templates<'a>(HashMap<&'a str, UrlTemplate<'a>>);

#[derive(Debug)]
struct UrlTemplate<'a> {
    href: Option<&'a str>,
    kind: Option<Node<'a>>,
}

impl<'a> Templates<'a> {
    pub(super) fn new(links: Node<'a>) -> Self {
        let template = |link: Node<'a>| UrlTemplate {
            href: link.get("href").unwrap_or(link).text(),
            kind: link.get("type"),
        };
        Self(links.named().map(|(name, link)| (name, template(link))).collect())
    }

    #[inline]
    pub(in crate::read) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn get(&self, resource_type: &str, name: &str) -> Option<&UrlTemplate<'a>> {
        self.0.get(format!("{resource_type}.{name}").as_str())
    }

    /// The type that a relationship's template states.
    pub(in crate::read) fn kind(&self, resource_type: &str, name: &str) -> Option<Node<'a>> {
        self.get(resource_type, name)?.kind
    }

    /// The URL of the link `name` of `resource`, if it has a template whose variables all have values.
    ///
    /// One template serves many resources, so a small document could ask for a great deal of work. The work is taken
    /// from `budget`, and this gives up when that is spent.
    pub(super) fn expand(
        &self,
        (resource_type, name): (&str, &str),
        resource: Node<'a>,
        values_of: impl Fn(&str) -> Option<Place<'a>>,
        budget: &mut usize,
    ) -> Option<String> {
        let mut rest: &str = self.get(resource_type, name)?.href?;
        let mut spend = |bytes: usize| {
            *budget = budget.saturating_sub(bytes);
            (*budget > 0).then_some(())
        };
        spend(rest.len())?;

        let mut url = String::new();
        while let Some((before, opened)) = rest.split_once('{')
            && let Some((variable, after)) = opened.split_once('}')
        {
            spend(resource.span())?;
            let values = values_of(variable.strip_prefix(resource_type)?.strip_prefix('.')?)?;
            url.push_str(before);

            let mut separator = "";
            for value in values.each() {
                let id = value.node.get("id").unwrap_or(value.node);
                url.push_str(separator);
                url.extend(crate::url::component(id.text_or_number()?));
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
