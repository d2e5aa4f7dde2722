//! A change to one relationship, and the method that makes it by itself.

use std::slice;

use sea_query::{Cond, Expr, ExprTrait};

use super::before::Owner;
use super::hop::LinkStore;
use super::join::{Key, TableUse};
use super::read::distinct;
use super::rules::Assignment;
use super::{Connection, Sql};
use crate::error::{Error, Result};
use crate::query::Step;
use crate::resource::{Descriptor, Field, Handle, Relationship, ResourceType, TypedId};
use crate::sql::mapping::is_stored_with;
use crate::sql::polymorphic::variants;

/// What [`Sql::relate`] does with its ids. It converts from the method of a request to a relationship's URL.
///
/// ```
/// use resourceful::sql::sea_query1::Linking;
///
/// assert_eq!(Linking::try_from(&http::Method::POST)?, Linking::Add);
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linking {
    /// They become the whole relationship: PATCH.
    Set,
    /// Those that are not in the to-many join it: POST.
    Add,
    /// Those that are in the to-many leave it: DELETE.
    Remove,
}

impl TryFrom<&http::Method> for Linking {
    type Error = Error;

    fn try_from(method: &http::Method) -> Result<Self> {
        match *method {
            http::Method::PATCH => Ok(Self::Set),
            http::Method::POST => Ok(Self::Add),
            http::Method::DELETE => Ok(Self::Remove),
            _ => Err(Error::new(http::StatusCode::METHOD_NOT_ALLOWED)),
        }
    }
}

/// A relationship to one table, the distinct ids that a request gave for it, and what to do with them.
/// A relationship to an enum has one for each variant.
pub(super) struct Linkage {
    pub step: Step,
    pub target: TableUse,
    pub keys: Vec<Key>,
    pub change: Linking,
    /// Whether it is the one among its relationship's that decides what the owner's own row holds.
    decides_key: bool,
}

impl Linkage {
    /// The ids that are in the relationship afterwards, as far as the request names them.
    pub(super) fn linked(&self) -> &[Key] {
        if self.change == Linking::Remove {
            &[]
        } else {
            &self.keys
        }
    }

    /// The related type's relationships that are stored in the same place, with their indices.
    pub(super) fn inverses(&self) -> impl Iterator<Item = (usize, &'static Field, &'static Relationship)> {
        let relationships = self.target.descriptor.relationships();
        relationships.filter(|(_, _, other)| is_stored_with(self.step.owner, self.step.relationship, other))
    }
}

impl Sql {
    /// Changes the relationship `name` of the `T` that has this id. `related` is what
    /// [`Api::linkage`](crate::Api::linkage) read. Give it a transaction.
    ///
    /// # Errors
    ///
    /// A 404 if the resource, the relationship or a resource to link does not exist. A 403 if a row
    /// would leave its scope or lose a parent that it must have, if the relationship's other side is
    /// hidden, or for anything but `Set` on a to-one.
    pub async fn relate<T: ResourceType>(
        &self,
        connection: &impl Connection<(i64,)>,
        id: &T::Id,
        name: &str,
        change: Linking,
        related: &[TypedId],
    ) -> Result<()> {
        let (id, step) = (self.key(&T::handle_to(id)), self.step(T::descriptor(), name)?);
        let linkages = self.linkages(step, change, &related.iter().map(TypedId::handle).collect::<Vec<_>>())?;
        if !step.relationship.cardinality.many && (change != Linking::Set || related.len() > 1) {
            let detail = format!("\"{name}\" is a to-one relationship, which can only be set to one resource or none.");
            return Err(self.raise(Error::forbidden(detail)));
        }

        let owner = self.table(step.owner, 0)?;
        self.lock(connection, owner, &id).await?;
        let mut columns = Vec::new();
        for linkage in &linkages {
            self.check_linkage(connection, Owner::Stored(&id), linkage).await?;
            columns.extend(self.foreign_key(Owner::Stored(&id), linkage)?);
        }

        self.update_rows(connection, owner, columns, self.has_id(owner, slice::from_ref(&id)))
            .await?;
        for linkage in &linkages {
            self.link(connection, &id, linkage).await?;
        }
        self.require_in_scope(connection, owner, &id).await
    }

    /// What the owner's own row holds of the relationship.
    pub(super) fn foreign_key(&self, owner: Owner<'_>, linkage: &Linkage) -> Result<Vec<Assignment>> {
        let step = &linkage.step;
        let (LinkStore::Own(column), true) = (self.links(step, linkage.target)?, linkage.decides_key) else {
            return Ok(Vec::new());
        };
        if let Some(key) = linkage.keys.first() {
            return Ok(column.set(key.value()));
        }

        // A lazy to-one whose row is out of scope is shown as null, so sending null back keeps its key.
        let is_lazy_update = step.relationship.cardinality.lazy && matches!(owner, Owner::Stored(_));
        let hops = self.hops(step, 1)?;
        if !(is_lazy_update && hops.iter().any(|hop| self.is_scoped(hop.table))) {
            return Ok(column.cleared());
        }
        let owner = self.table(step.owner, 0)?;
        let shown = hops
            .iter()
            .map(|hop| Expr::exists(hop.of(owner).expr(Expr::Constant(1.into())).take()));
        let is_unseen = shown.fold(Cond::all(), |none, exists| none.add(exists.not()));
        let kept = |name| (name, Expr::case(is_unseen.clone(), owner.column(name)).into());
        Ok(column.names().map(kept).collect())
    }

    /// The change to each table that the relationship leads to.
    pub(super) fn linkages(&self, step: Step, change: Linking, related: &[Handle<'_>]) -> Result<Vec<Linkage>> {
        let variants = variants(step.relationship);
        let is_foreign = |handle: &&Handle<'_>| variants.iter().all(|it| it.name != handle.descriptor.name);
        if let Some(other) = related.iter().find(is_foreign) {
            let held = variants.iter().map(|it| it.name).collect::<Vec<_>>().join(" or ");
            let detail = format!("\"{}\" holds {held}, not {}.", step.field.name, other.descriptor.name);
            return Err(self.raise(Error::conflict(detail)));
        }

        let deciding = related.first().map(|it| it.descriptor).or(variants.first().copied());
        let of_variant = |variant: &&'static Descriptor| {
            let own = related.iter().filter(|handle| handle.descriptor.name == variant.name);
            Ok(Linkage {
                step,
                target: self.table(variant, 0)?,
                keys: distinct(own.map(|handle| self.key(handle)).collect()),
                change,
                decides_key: deciding.is_some_and(|it| it.name == variant.name),
            })
        };
        variants.iter().map(of_variant).collect()
    }
}
