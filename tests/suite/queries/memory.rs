//! Running a query on values that point at one another.

use std::error::Error as _;

use resourceful::{Api, Document, Lazy, Paging, Query, Resource};

use super::fleet::*;

#[derive(Resource)]
#[resource(type = "buoys")]
struct Buoy {
    id: u64,
    #[resource(relationship = Buoy, sort, filter)]
    neighbours: Lazy<Vec<u64>>,
}

#[test]
fn a_path_to_a_value_that_is_not_at_hand_is_the_programs_fault() {
    let ships = ships();
    let error = Query::<Ship>::parse("sort=port.name")
        .unwrap()
        .select(&ships)
        .page()
        .map(drop)
        .unwrap_err();
    assert_eq!(error.status(), 500);
    assert_eq!(
        error.source().unwrap().to_string(),
        r#"the query's path port.name needs "name" of ports "7", which was neither held nor side-loaded"#
    );
    assert_eq!(
        Query::<Ship>::parse("filter[port]=7&sort=port")
            .unwrap()
            .select(&ships)
            .page()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn a_relationship_that_was_not_fetched_is_not_taken_for_empty() {
    let buoys = [Buoy {
        id: 1,
        neighbours: Lazy::NotFetched,
    }];
    let query = Query::<Buoy>::parse("filter[neighbours]=2").unwrap();
    assert_eq!(query.select(&buoys).page().map(drop).unwrap_err().status(), 500);
}

#[test]
fn a_to_many_relationship_cannot_be_sorted_by() {
    assert_eq!(
        faults_of(Query::<Buoy>::parse("sort=neighbours")),
        [r#"sort: "neighbours" is a to-many relationship, so it gives no one value to sort by."#]
    );
}

/// There are 60 to the power of 10 paths from each buoy, so this ends only if answers are shared.
#[test]
fn a_filter_that_goes_round_a_dense_graph_ends() {
    let buoys: Vec<_> = (0..60)
        .map(|id| Buoy {
            id,
            neighbours: Lazy::Fetched((0..60).collect()),
        })
        .collect();
    let count = |id| {
        let query = Query::<Buoy>::parse(&format!("filter[{}id]={id}", "neighbours.".repeat(10))).unwrap();
        query.select(&buoys).page().unwrap().total()
    };
    assert_eq!([count(59), count(60)], [Some(60), Some(0)]);
}

#[test]
fn variants_that_share_an_id_are_each_visited() {
    let cargo = [
        Cargo::Tank(Tank {
            id: 1,
            weight: 1,
            litres: 1,
        }),
        Cargo::Tank(Tank {
            id: 10,
            weight: 1,
            litres: 1,
        }),
        Cargo::Crate(Crate {
            id: 2,
            weight: 1,
            packer: 1,
        }),
        Cargo::Crate(Crate {
            id: 1,
            weight: 1,
            packer: 1,
        }),
    ];
    let (mut link, mut visited) = (Some("include=&sort=weight&page[size]=1".to_owned()), Vec::new());
    while let Some(target) = link {
        let query = Api::new().paging(Paging::Cursor).query::<Cargo>(&target).unwrap();
        let page = query.select(&cargo).page().unwrap();
        let document = serde_json::to_value(Document::page(&page).query(&query)).unwrap();
        visited.push(
            ["type", "id"]
                .map(|name| document["data"][0][name].as_str().unwrap())
                .join(" "),
        );
        link = document["links"]["next"].as_str().map(str::to_owned);
    }
    assert_eq!(visited, ["crates 1", "tanks 1", "crates 2", "tanks 10"]);
}
