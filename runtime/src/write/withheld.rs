//! The attributes that a program leaves out of single resources.

use crate::error::{Error, Result, quoted, suggest};
use crate::graph::Graph;
use crate::resource::{Identities, TypedId};

/// Each resource, with the name of an attribute that it does not show.
#[derive(Default)]
pub(super) struct Withheld(Vec<(TypedId, &'static str)>);

impl Withheld {
    /// Fails if the type has no such attribute, so that a misspelling cannot leave one exposed.
    pub(super) fn add(&mut self, resource: &TypedId, name: &str) -> Result<()> {
        let descriptor = resource.handle().descriptor;
        let names = || {
            let fields = descriptor.fields().filter(|(_, field)| field.relationship().is_none());
            fields.map(|(_, field)| field.name)
        };

        let Some(name) = names().find(|known| *known == name) else {
            return Err(Error::internal(format!(
                "cannot withhold {}: {} has no such attribute. {}",
                quoted(name),
                descriptor.name,
                suggest(name, names())
            )));
        };
        self.0.push((resource.clone(), name));
        Ok(())
    }

    /// Takes the attributes out of the graph, which is where every format finds a resource's fields.
    #[inline]
    pub(super) fn apply(&self, graph: &mut Graph<'_>) {
        if !self.0.is_empty() {
            self.leave_out(graph);
        }
    }

    #[cold]
    fn leave_out(&self, graph: &mut Graph<'_>) {
        let (mut resources, mut names) = (Identities::default(), Vec::<Vec<&str>>::new());
        for (resource, name) in &self.0 {
            let number = resources.intern(&resource.handle());
            names.resize_with(names.len().max(number + 1), Vec::new);
            names[number].push(name);
        }

        for node in 0..graph.len() {
            if let Some(number) = resources.find(graph.node(node)) {
                graph.leave_out(node, &names[number]);
            }
        }
    }
}
