//! The reader, and how it reports faults.

use std::fmt;
use std::sync::Arc;

use super::budget::ReadBudget;
use super::index::{IndexExtent, ResourceIndex};
use super::sent::SentFields;
use crate::error::{Error, Faults, Result};
use crate::json::parse::Node;
use crate::read::dialect::{NodeIndex, Templates};
use crate::resource::Purpose;
use crate::settings::{Limit, Settings, WireDialect};

/// Gives the id that a type and a `lid` stand for.
pub(crate) type Lids<'a> = &'a dyn Fn(&str, &str) -> Option<String>;

/// What is known of a request besides its body.
#[derive(Clone, Copy)]
pub(in crate::read) struct RequestContext<'a> {
    /// `None` at a relationship's URL.
    pub purpose: Option<Purpose>,
    pub url_id: Option<&'a str>,
    pub lids: Lids<'a>,
    /// The type and the resource object of a create, once that is open. Its linkage may name its own `lid`.
    pub created: Option<(&'static str, Node<'a>)>,
}

/// A fault that is reported once for a type, however many of its resources have it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::read) enum Leftover<'a> {
    /// Its members are in another letter case than the struct's.
    Misnamed,
    /// No field takes the member with this name.
    Member(&'a str),
    /// No field takes the `next` link of the relationship with this name.
    Next(&'static str),
}

/// One reading of one document.
///
/// A function that takes a reader and returns `None` has reported why. Its caller goes on to the next field or item,
/// so that one reading finds every fault.
pub struct Reader<'a> {
    pub(in crate::read) settings: &'a Arc<Settings>,
    pub(in crate::read) dialect: WireDialect,
    /// The object that holds the primary data.
    pub(in crate::read) root: Node<'a>,
    /// `None` while a response is read.
    pub(in crate::read) request: Option<RequestContext<'a>>,
    pub(in crate::read) faults: Faults<'a>,
    pub(in crate::read) index: ResourceIndex<'a>,
    pub(in crate::read) templates: Templates<'a>,
    pub(in crate::read) budget: ReadBudget,
    /// A stack with one slot for each field of each open resource. A slot leads to the field's value, if it came.
    pub(in crate::read) slots: Vec<NodeIndex>,
    /// Those that were reported, each after its type. There are no more of them than faults.
    leftovers: Vec<(&'static str, Leftover<'a>)>,
    /// `None` unless a [`Submitted`](crate::Submitted) is read.
    pub(in crate::read) sent: Option<Box<SentFields>>,
}

impl<'a> Reader<'a> {
    pub(in crate::read) fn new(
        root: Node<'a>,
        settings: &'a Arc<Settings>,
        request: Option<RequestContext<'a>>,
    ) -> Self {
        Self {
            settings,
            dialect: settings.format.dialect(),
            root,
            request,
            faults: Faults::new(settings),
            index: ResourceIndex::default(),
            templates: Templates::default(),
            budget: ReadBudget::new(settings, root.span()),
            slots: Vec::with_capacity(64),
            leftovers: Vec::new(),
            sent: None,
        }
    }

    pub(in crate::read) fn finish<T>(self, value: Option<T>) -> Result<T> {
        self.faults.finish()?;
        value.ok_or_else(|| Error::internal("the reader gave up with no fault").raised_by(self.settings))
    }

    #[inline]
    pub(in crate::read) fn node(&self, at: NodeIndex) -> Option<Node<'a>> {
        at.on(self.root)
    }

    /// Whether the document was not indexed. That ends this reading, so that it is done again with an index.
    #[inline]
    pub(in crate::read) fn lacks_index(&mut self) -> bool {
        let lacks = self.index.extent == IndexExtent::Shared;
        if lacks {
            self.budget.stop();
        }
        lacks
    }

    /// Whether going on would find nothing that could be reported.
    #[inline]
    pub(in crate::read) fn is_stopped(&self) -> bool {
        self.budget.is_exhausted() || self.faults.is_full()
    }

    #[cold]
    pub(in crate::read) fn report(&mut self, at: Node<'_>, error: Error) {
        if !self.is_stopped() {
            self.faults.push(error.with_pointer(at.pointer()));
        }
    }

    /// Whether this has yet to be reported, which the caller then does.
    pub(in crate::read) fn is_news(&mut self, leftover: (&'static str, Leftover<'a>)) -> bool {
        let is_news = !self.is_stopped() && !self.leftovers.contains(&leftover);
        if is_news {
            self.leftovers.push(leftover);
        }
        is_news
    }

    /// Reports a fault, and gives the `None` that stands for it.
    pub(in crate::read) fn fail<T>(&mut self, at: Node<'_>, error: Error) -> Option<T> {
        self.report(at, error);
        None
    }

    /// Reports, as a 400, that `node` is the wrong kind of JSON value.
    #[cold]
    pub(in crate::read) fn malformed(&mut self, node: Node<'_>, subject: &str, wanted: &str) {
        self.report(
            node,
            Error::bad_request(format!("{subject} must be {wanted}, not {}.", node.kind().noun())),
        );
    }

    /// Reports that `limit` was passed, and ends the reading. `number` is the resource that was being opened.
    #[cold]
    pub(in crate::read) fn exhaust<T>(&mut self, at: Node<'a>, number: Option<usize>, limit: Limit) -> Option<T> {
        let error = Error::past_limit(self.settings, limit);
        let advice = match limit {
            _ if number.is_some_and(|number| self.index.resources[number].open > 1) => {
                "These resources link to one another in a cycle: read one of its relationships into a `Ref`, a `Lazy` or its id."
            }
            Limit::Nesting => {
                "Each of these resources holds the next: read a relationship into a `Ref`, a `Lazy` or its id."
            }
            _ => "Share the resources with `Rc` or `Arc`, or read a relationship into a `Ref`, a `Lazy` or its id.",
        };

        let detail = format!("{} {advice}", error.objects()[0].detail.as_deref().unwrap_or_default());
        self.report(at, error.with_detail(detail));
        self.budget.stop();
        None
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("faults", &self.faults)
            .finish_non_exhaustive()
    }
}
