//! Adds to an include tree the relationships that are needed, though they are not written.

use crate::query::{End, Includes, Parsed, Path, Predicate, Step};

/// A cursor holds the values that its row is sorted by, which may be in related resources.
pub(super) fn add_cursor_paths(tree: &mut Includes, place: usize, query: &Parsed) {
    for path in query.cursor_paths() {
        path.into_iter().fold(place, |parent, name| tree.insert(parent, name));
    }
}

/// Linkage that is narrowed in memory needs all that its filters and sort keys go through.
pub(super) fn add_query_paths(tree: &mut Includes, place: usize, query: &Parsed) {
    let sorted = query.sort.iter().map(|key| &key.path);
    for path in sorted.chain(query.filters.iter().map(|filter| &filter.path)) {
        add_path(tree, place, path);
    }
    for group in &query.groups {
        add_predicate(tree, place, group);
    }
}

fn add_predicate(tree: &mut Includes, place: usize, predicate: &Predicate) {
    match predicate {
        Predicate::Filter(filter) => add_path(tree, place, &filter.path),
        Predicate::All(members) | Predicate::Any(members) => {
            members.iter().for_each(|member| add_predicate(tree, place, member));
        }
        Predicate::Not(inner) => add_predicate(tree, place, inner),
        Predicate::Related(path, inner) => {
            let end = add_steps(tree, place, &path.steps);
            add_predicate(tree, end, inner);
        }
    }
}

/// Linkage that a resource holds gives the related ids and their count by itself.
fn add_path(tree: &mut Includes, place: usize, path: &Path) {
    let is_held = |step: &Step| !step.relationship.cardinality.lazy;
    match (path.end, path.steps.split_last()) {
        (End::Id, Some((last, earlier))) if is_held(last) => add_steps(tree, place, earlier),
        (End::Count(counted), _) if !is_held(&counted) => {
            let owners = add_steps(tree, place, &path.steps);
            add_steps(tree, owners, &[counted])
        }
        _ => add_steps(tree, place, &path.steps),
    };
}

/// Gives the place that the steps lead to.
pub(super) fn add_steps(tree: &mut Includes, place: usize, steps: &[Step]) -> usize {
    steps
        .iter()
        .fold(place, |parent, step| tree.insert(parent, step.field.name))
}

/// The wire names of the attributes that a query's filters and sort keys end at.
pub(super) fn compared_attributes(query: &Parsed) -> Vec<&'static str> {
    let sorted = query.sort.iter().map(|key| key.path.end);
    let mut ends: Vec<_> = sorted.chain(query.filters.iter().map(|it| it.path.end)).collect();

    let mut pending: Vec<_> = query.groups.iter().collect();
    while let Some(predicate) = pending.pop() {
        match predicate {
            Predicate::Filter(filter) => ends.push(filter.path.end),
            Predicate::All(members) | Predicate::Any(members) => pending.extend(members),
            Predicate::Not(inner) | Predicate::Related(_, inner) => pending.push(inner),
        }
    }
    let name = |end| {
        if let End::Field(field) = end {
            Some(field.name)
        } else {
            None
        }
    };
    ends.into_iter().filter_map(name).collect()
}
