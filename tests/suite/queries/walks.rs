//! Following `next` to the end and `prev` back, on seeded random rows.

use std::cmp::Reverse;

use fastrand::Rng;
use resourceful::{Api, Paging};

use super::fleet::*;

fn random_ship(random: &mut Rng, id: u64) -> Ship {
    let words = ["", "a", "A", "é", "a\0b", "null", "50%_", "\"x\",y", "😀"];
    let name = words[random.usize(..words.len())];
    Ship {
        motto: random.bool().then(|| words[random.usize(..words.len())].to_owned()),
        gross_tonnage: random.u16(..3),
        draught: [
            None,
            Some(0.1),
            Some(-0.0),
            Some(0.0),
            Some(1e300),
            Some(f64::NAN),
            Some(f64::INFINITY),
        ][random.usize(..7)],
        in_service: random.bool(),
        rig: [Rig::Sloop, Rig::Barque][random.usize(..2)],
        port: [None, Some(7), Some(8)][random.usize(..3)],
        ..ship(id, name)
    }
}

fn random_sort(random: &mut Rng) -> String {
    let mut keys = [
        "name",
        "motto",
        "tons",
        "draught",
        "inService",
        "rig",
        "port",
        "port.name",
        "id",
    ];
    random.shuffle(&mut keys);
    let count = random.usize(..4);
    keys[..count]
        .iter()
        .map(|key| format!("{}{key},", if random.bool() { "-" } else { "" }))
        .collect()
}

/// The pages from `start` on, and the link to the one that ended the walk.
fn walk(
    api: &Api,
    ships: &mut Vec<Ship>,
    start: &str,
    way: &str,
    mut change: impl FnMut(&mut Vec<Ship>),
) -> (Vec<Vec<u64>>, String) {
    let (mut pages, mut link) = (Vec::new(), start.to_owned());
    loop {
        let document = page_of(api, ships, &link);
        pages.push(ids_in(&document));
        let Some(further) = document["links"][way].as_str() else {
            return (pages, link);
        };
        assert!(pages.len() < 200, "{start} does not end");
        link = further.to_owned();
        change(ships);
    }
}

#[test]
fn next_and_prev_visit_each_row_once_in_every_style() {
    let mut random = Rng::with_seed(1);
    for round in 0..150 {
        let api = Api::new().paging([Paging::Number, Paging::Offset, Paging::Cursor][round % 3]);
        let mut ships: Vec<_> = (0..random.u64(..25)).map(|id| random_ship(&mut random, id)).collect();
        random.shuffle(&mut ships);
        let query = format!(
            "/ships?sort={}&filter[tons][ne]=2&fields[ships]=",
            random_sort(&mut random)
        );
        let all = ids_in(&page_of(&Api::new(), &ships, &query));
        assert_eq!(all.len(), ships.iter().filter(|ship| ship.gross_tonnage != 2).count());

        let start = format!("{query}&page[size]={}", random.u8(1..6));
        let (forward, end) = walk(&api, &mut ships, &start, "next", |_| {});
        let (mut back, _) = walk(&api, &mut ships, &end, "prev", |_| {});
        back.reverse();
        assert_eq!(forward.concat(), all, "{start}");
        assert_eq!(back, forward, "{start}");
    }
}

#[test]
fn cursors_visit_each_lasting_row_once_while_others_come_and_go() {
    let (mut random, api) = (Rng::with_seed(2), Api::new().paging(Paging::Cursor));
    for _ in 0..40 {
        let mut ships: Vec<_> = (0..20).map(|id| random_ship(&mut random, id * 10)).collect();
        let query = format!("sort={}&fields[ships]=", random_sort(&mut random));
        let lasting = ids_in(&page_of(&api, &ships, &query));
        let mut passing = (1..).filter(|id| id % 10 != 0);
        let mut churn = |ships: &mut Vec<Ship>| {
            ships.retain(|ship| ship.id % 10 == 0 || random.bool());
            ships.extend(passing.by_ref().take(3).map(|id| random_ship(&mut random, id)));
        };
        let (forward, _) = walk(&api, &mut ships, &format!("{query}&page[size]=3"), "next", &mut churn);
        let last = page_of(&api, &ships, &format!("{query}&page[size]=3"))["links"]["last"].take();
        let (mut back, _) = walk(&api, &mut ships, last.as_str().unwrap(), "prev", &mut churn);
        back.reverse();
        for pages in [forward, back] {
            assert_eq!(
                Vec::from_iter(pages.concat().into_iter().filter(|id| id % 10 == 0)),
                lasting,
                "{query}"
            );
        }
    }
}

#[test]
fn the_order_agrees_with_sorting_by_hand() {
    let mut random = Rng::with_seed(3);
    let mut ships: Vec<_> = (0..200).map(|id| random_ship(&mut random, id)).collect();
    random.shuffle(&mut ships);
    let ours = ids_in(&page_of(&Api::new(), &ships, "sort=-motto,tons,-name&page[size]=200"));
    ships.sort_by_key(|it| {
        (
            Reverse((it.motto.is_none(), it.motto.clone())),
            it.gross_tonnage,
            Reverse(it.name.clone()),
            it.id,
        )
    });
    assert_eq!(ours, Vec::from_iter(ships.iter().map(|ship| ship.id)));
}
