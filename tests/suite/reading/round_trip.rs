//! What is written reads back equal, in every format.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use resourceful::{Api, Document, Format, FromResource, Lazy, Ref, Resource, TypedId};

use super::fleet::{Cargo, Crate, Sailor, Tank};

#[derive(Clone, Debug, PartialEq, Resource, FromResource)]
#[resource(type = "voyages", create = NewVoyage, patch = VoyagePatch, input(derive(Debug, PartialEq)))]
struct Voyage {
    id: i64,
    log: String,
    delay: Option<f64>,
    stores: BTreeMap<String, Vec<u64>>,
    #[resource(meta)]
    revision: u8,
    #[resource(skip)]
    notes: String,
    #[resource(default)]
    wage: String,
    #[resource(relationship)]
    captain: Option<Arc<Captain>>,
    #[resource(relationship)]
    cargo: Vec<Cargo>,
    #[resource(relationship)]
    escort: Option<Ref<Tank>>,
    #[resource(relationship = Sailor)]
    crew: Lazy<Vec<u32>>,
}

#[derive(Debug, PartialEq, Resource, FromResource)]
#[resource(type = "captains")]
struct Captain {
    id: String,
    name: String,
    #[resource(relationship)]
    chest: Crate,
}

const SECRET: &str = "never on the wire";

fn text(random: &mut Rng) -> String {
    (0..random.usize(..40))
        .map(|_| {
            random
                .choice("ab /{}\"\\\n\0\u{1f}é彼🚢".chars().collect::<Vec<_>>())
                .unwrap()
        })
        .collect()
}

fn some<T>(random: &mut Rng, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    random.bool().then(|| make(random))
}

fn several<T>(random: &mut Rng, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..random.usize(..4)).map(|_| make(random)).collect()
}

fn float(random: &mut Rng) -> Option<f64> {
    Some(f64::from_bits(random.u64(..))).filter(|float| float.is_finite() && random.bool())
}

/// The id decides the rest, so that two with one id are equal.
fn sealed(id: u64) -> Crate {
    Crate {
        id,
        seal: text(&mut Rng::with_seed(id)),
    }
}

fn voyages(random: &mut Rng) -> Vec<Voyage> {
    let captains: Vec<_> = (0..3)
        .map(|id| {
            Arc::new(Captain {
                id: format!("{id}{}", text(random)),
                name: text(random),
                chest: sealed(random.u64(..3)),
            })
        })
        .collect();
    let mut id = -2;
    several(random, |random| {
        id += 1;
        Voyage {
            id,
            log: text(random),
            delay: float(random),
            stores: several(random, |random| {
                (text(random), several(random, |random| random.u64(..)))
            })
            .into_iter()
            .collect(),
            revision: random.u8(..),
            notes: SECRET.into(),
            wage: SECRET.into(),
            captain: some(random, |random| Arc::clone(&captains[random.usize(..3)])),
            cargo: several(random, |random| match random.u64(..3) {
                id if random.bool() => Cargo::Crate(sealed(id)),
                id => Cargo::Tank(Box::new(Tank {
                    id,
                    litres: id as f64 / 3.0,
                })),
            }),
            escort: some(random, |random| Ref::Id(random.u64(3..))),
            crew: some(random, |random| several(random, |random| random.u32(..)))
                .map_or(Lazy::NotFetched, Lazy::Fetched),
        }
    })
}

fn each_case(check: impl Fn(&Api, &mut Rng)) {
    for &format in Format::ALL {
        for seed in 0..150 {
            let random = &mut Rng::with_seed(seed);
            let api = Api::new()
                .format(format)
                .link_objects(random.bool())
                .relationship_links(random.bool());
            check(
                &if random.bool() {
                    api.base_url("https://example.com")
                } else {
                    api
                },
                random,
            );
        }
    }
}

#[test]
fn responses_read_back_equal_without_hidden_and_skipped_fields() {
    each_case(|api, random| {
        let (api, written) = (api.clone().hide::<Voyage>("wage").unwrap(), voyages(random));
        let query = api.query::<Voyage>("include=captain.chest,cargo").unwrap();
        let visible: Vec<_> = written
            .iter()
            .map(|it| Voyage {
                notes: String::new(),
                wage: String::new(),
                ..it.clone()
            })
            .collect();

        let many = Document::many(&written).query(&query).to_string().unwrap();
        assert!(!many.contains(SECRET), "{many}");
        assert_eq!(
            api.from_slice::<Vec<Voyage>>(many.as_bytes()).unwrap(),
            visible,
            "{many}"
        );
        let one = Document::optional(written.first()).query(&query).to_string().unwrap();
        assert_eq!(
            api.from_slice::<Option<Voyage>>(one.as_bytes()).unwrap().as_ref(),
            visible.first(),
            "{one}"
        );

        let mut cargo: Vec<Cargo> = Vec::new();
        written
            .iter()
            .flat_map(|it| &it.cargo)
            .for_each(|it| cargo.extend((!cargo.contains(it)).then(|| it.clone())));
        let mixed = Document::many(&cargo).api(&api).to_string().unwrap();
        assert_eq!(
            api.from_slice::<Vec<Cargo>>(mixed.as_bytes()).unwrap(),
            cargo,
            "{mixed}"
        );
    });
}

#[test]
fn requests_read_back_equal() {
    each_case(|api, random| {
        let cargo = |random: &mut Rng| {
            several(random, |random| {
                if random.bool() {
                    TypedId::of::<Tank>(&1)
                } else {
                    TypedId::of::<Crate>(&1)
                }
            })
        };
        let crew = |random: &mut Rng| Lazy::Fetched(several(random, |random| random.u32(..)));
        let new = NewVoyage {
            log: text(random),
            delay: float(random),
            stores: BTreeMap::new(),
            wage: text(random),
            captain: some(random, text),
            cargo: cargo(random),
            escort: some(random, |random| random.u64(..)),
            crew: some(random, crew).unwrap_or_default(),
        };
        let body = Document::request(&new).api(api).to_string().unwrap();
        assert_eq!(api.from_slice::<NewVoyage>(body.as_bytes()).unwrap(), new, "{body}");

        let patch = VoyagePatch {
            id: random.i64(..),
            log: some(random, text),
            delay: some(random, float),
            stores: some(random, |random| [(text(random), vec![1])].into()),
            wage: None,
            captain: some(random, |random| some(random, text)),
            cargo: some(random, cargo),
            escort: some(random, |_| None),
            crew: some(random, crew),
        };
        let body = Document::request(&patch).api(api).to_string().unwrap();
        assert_eq!(api.from_slice::<VoyagePatch>(body.as_bytes()).unwrap(), patch, "{body}");
    });
}
