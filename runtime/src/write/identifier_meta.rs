//! Finds and writes the `meta` of identifiers, for a relationship whose type has a [`WithMeta`](crate::WithMeta).

use super::writer::Writer;
use crate::error::Error;
use crate::graph::Source;
use crate::json::Out;
use crate::resource::{Handle, IdentifierMeta, Identities};

/// The meta of each identifier of some linkage, if it has any.
pub(super) type LinkageMeta<'a> = Vec<Option<&'a dyn IdentifierMeta>>;

/// The meta of each item of `linkage`, which `source` gave.
///
/// A query may have cut or sorted the linkage, in a copy that has only ids. The `owner` then still has the meta, so
/// items are matched by identity and not by position.
#[cold]
pub(super) fn of_linkage<'a>(source: Source<'a>, owner: &Handle<'a>, linkage: &[Handle<'a>]) -> LinkageMeta<'a> {
    let (mut held, mut metas) = (Vec::new(), Vec::new());
    for copy in std::iter::once(source).chain(Source::relationship(owner, source.field().name)) {
        copy.object.identifier_meta(copy.index, &mut metas);
        if !metas.is_empty() {
            copy.object.related(copy.index, &mut held);
            break;
        }
    }

    // One resource may be linked twice, with a different meta each time. Each has a stack, with its first on top.
    let mut identities = Identities::default();
    let mut stacks = vec![Vec::new(); held.len()];
    for (handle, meta) in held.iter().zip(metas).rev() {
        stacks[identities.intern(handle)].push(meta);
    }
    let take = |handle| stacks[identities.find(handle)?].pop();
    linkage.iter().map(take).collect()
}

impl Writer<'_> {
    /// Appends an identifier and a comma. A meta that is null, as `None` is, is left out.
    pub(super) fn identifier_with_meta(&mut self, handle: &Handle<'_>, meta: Option<&dyn IdentifierMeta>) {
        self.typed_id(handle, b"");
        let before = self.out.len();
        self.out.put(",\"meta\":");

        let start = self.out.len();
        let written = meta.map(|meta| meta.write(&mut self.out));
        let fault = match (written, self.out[start..].trim_ascii_start()) {
            (Some(Err(cause)), _) => Some(cause.to_string()),
            (None, _) | (_, b"null") => {
                self.out.truncate(before);
                None
            }
            (_, [b'{', ..]) => None,
            _ => Some("it is not an object".to_owned()),
        };
        if let Some(fault) = fault {
            self.fail(Error::internal(format!(
                "the meta of the identifier of {handle:?} could not be written: {fault}"
            )));
        }
        self.out.put("},");
    }
}
