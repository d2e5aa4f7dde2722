//! The parcels' document.

use foldhash::{HashSet, HashSetExt};
use serde::Serialize;

use super::Stream;
use crate::unknown::Parcel;

/// JSON:API for `include=depot`.
pub fn compound(parcels: &[Parcel]) -> impl Serialize {
    let data = parcels.iter().map(|it| {
        object!(
            r#type: "parcels",
            id: &it.id,
            attributes: object!(contents: &it.contents, size: &it.size, scans: &it.scans, customs: &it.customs),
            relationships: object!(depot: object!(data: object!(r#type: "depots", id: &it.depot.id))),
        )
    });

    let mut seen = HashSet::with_capacity(parcels.len());
    let depots: Vec<_> = parcels
        .iter()
        .map(|it| &*it.depot)
        .filter(|it| seen.insert(it.id))
        .collect();
    let included = depots
        .into_iter()
        .map(|it| object!(r#type: "depots", id: &it.id, attributes: object!(name: &it.name)));
    object!(data: Stream(data), included: Stream(included))
}
