//! The columns that a document needs.

use crate::query::{End, Includes, Parsed, Query, Scope};
use crate::resource::{Descriptor, Field, Join, ResourceType, Role};

/// The columns of `R`'s table that a document for `query` needs, the id's first. `R` is the primary
/// type or an included one.
///
/// They are those of the fieldset, of `meta` and `links`, of the sort keys, and the foreign keys that
/// includes follow. A computed field needs what it `uses`, or every column if it does not say.
///
/// ```
/// use resourceful::{Query, Resource, sql};
///
/// #[derive(Resource)]
/// #[resource(type = "ships")]
/// struct Ship {
///     id: u64,
///     name: String,
///     log_book: String,
///     #[resource(sort)]
///     tons: u32,
/// }
///
/// let query = Query::<Ship>::parse("fields[ships]=name&sort=tons")?;
/// assert_eq!(sql::columns::<Ship>(&query), ["id", "name", "tons"]);
/// # Ok::<(), resourceful::Error>(())
/// ```
pub fn columns<R: ResourceType>(query: &Query<impl ResourceType>) -> Vec<&'static str> {
    let mut columns = Vec::new();
    for column in R::descriptor()
        .structs()
        .flat_map(|descriptor| needed(&query.parsed, descriptor))
    {
        if !columns.contains(&column) {
            columns.push(column);
        }
    }
    columns
}

fn needed(query: &Parsed, descriptor: &'static Descriptor) -> Vec<&'static str> {
    let followed = followed(query, descriptor);
    let mut columns = vec![descriptor.id_column];
    for (_, field) in descriptor.fields() {
        if is_written(query, descriptor, field) || (field.is_field() && followed.contains(&field.name)) {
            match (field.computed, field.uses) {
                (false, _) => columns.extend(column(field)),
                (true, Some(uses)) => columns.extend(uses),
                (true, None) => columns.extend(descriptor.fields().flat_map(|(_, field)| column(field))),
            }
        }
    }
    columns
}

/// The field's column, if it has one, and any type column beside that.
fn column(field: &Field) -> impl Iterator<Item = &'static str> {
    let own = own_column(field);
    let type_column = own.and(field.relationship()).and_then(|it| it.type_columns.related);
    own.into_iter().chain(type_column)
}

fn own_column(field: &Field) -> Option<&'static str> {
    match field.relationship() {
        None => (!field.computed && !field.stored_codec().storage.is_ignored).then_some(field.column),
        Some(relationship) => match relationship.join {
            Join::Column(column) if !relationship.cardinality.many => Some(column),
            _ => None,
        },
    }
}

fn is_written(query: &Parsed, descriptor: &Descriptor, field: &Field) -> bool {
    if field.write_only || query.settings.hides(descriptor.name, field.name) {
        return false;
    }
    match field.role {
        Role::Meta | Role::Link => true,
        Role::RelationshipMeta(index) | Role::RelationshipLink(index) => {
            is_written(query, descriptor, descriptor.field(index))
        }
        Role::Attribute | Role::Relationship(_) => {
            let own = query
                .fieldsets
                .iter()
                .find(|fieldset| fieldset.scope == Scope::Type(descriptor.name));
            // A relationship's fieldset takes the place of the type's only where that relationship leads.
            let mut others = query
                .fieldsets
                .iter()
                .filter(|it| matches!(it.scope, Scope::Relationship(_)));
            own.is_none_or(|own| own.names.contains(&field.name)) || others.any(|it| it.names.contains(&field.name))
        }
    }
}

/// The names of the type's fields that an include or a sort key goes through, or ends at.
fn followed(query: &Parsed, descriptor: &Descriptor) -> Vec<&'static str> {
    let mut names = Vec::new();
    for path in query.sort.iter().map(|key| &key.path) {
        let steps = path.steps.iter().map(|step| (step.owner, step.field));
        let end = if let End::Field(field) = path.end {
            Some((path.descriptor, field))
        } else {
            None
        };
        names.extend(
            steps
                .chain(end)
                .filter(|(owner, _)| owner.name == descriptor.name)
                .map(|(_, field)| field.name),
        );
    }
    let Some(includes) = query
        .includes
        .clone()
        .or_else(|| Includes::defaults(query.descriptor, &query.settings))
    else {
        return names;
    };
    let mut reached: Vec<Vec<&Descriptor>> = vec![query.descriptor.structs().collect()];
    for place in &includes.places[1..] {
        let owners = &reached[place.parent];
        if owners.iter().any(|owner| owner.name == descriptor.name) {
            names.push(place.name);
        }
        let relationships = owners
            .iter()
            .filter_map(|owner| owner.find(place.name)?.1.relationship());
        let mut targets: Vec<_> = relationships
            .flat_map(|relationship| (relationship.target)().structs())
            .collect();
        targets.sort_unstable_by_key(|target| target.name);
        targets.dedup_by_key(|target| target.name);
        reached.push(targets);
    }
    names
}
