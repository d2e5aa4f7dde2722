//! The writer against a naive model, on seeded random input.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use resourceful::{Api, Document, Lazy, Ref, Resource};
use serde_json::{Value, json};

use super::{official_schema, written};

#[derive(Resource)]
#[resource(type = "cats")]
struct Cat {
    id: usize,
    age: usize,
    name: String,
    #[resource(relationship)]
    rival: Lazy<Option<Ref<Cat>>>,
    #[resource(relationship)]
    dogs: Lazy<Vec<Ref<Dog>>>,
}

#[derive(Resource)]
#[resource(type = "dogs")]
struct Dog {
    id: String,
    age: usize,
    #[resource(relationship)]
    cats: Lazy<Vec<Ref<Cat>>>,
}

type Key = (&'static str, usize);

/// The truth: each resource's relationships, by name.
struct World(BTreeMap<Key, BTreeMap<&'static str, Vec<Key>>>);

impl World {
    fn random(rng: &mut Rng, size: usize) -> Self {
        let mut some = |name, most| {
            rng.choose_multiple(0..size, most)
                .into_iter()
                .filter(|_| rng.u8(..4) > 0)
                .map(|id| (name, id))
                .collect()
        };
        let mut world = BTreeMap::new();
        for id in 0..size {
            world.insert(
                ("cats", id),
                BTreeMap::from([("rival", some("cats", 1)), ("dogs", some("dogs", 3))]),
            );
            world.insert(("dogs", id), BTreeMap::from([("cats", some("cats", 3))]));
        }
        Self(world)
    }

    /// A copy that holds its relationships to a random depth. Only a partial one leaves any unfetched.
    fn cat(&self, id: usize, rng: &mut Rng, depth: u8, partial: bool) -> Cat {
        let links = &self.0[&("cats", id)];
        let rival = links["rival"]
            .first()
            .map(|key| self.cat_ref(key.1, rng, depth, partial));
        let dog = |key: &Key| {
            if depth > 0 && rng.bool() {
                Ref::new(self.dog(key.1, rng, depth - 1, partial))
            } else {
                Ref::Id(key.1.to_string())
            }
        };
        let dogs = links["dogs"].iter().map(dog).collect();
        Cat {
            id,
            age: id * 2,
            name: format!("c{id}"),
            rival: maybe(rival, rng, partial),
            dogs: maybe(dogs, rng, partial),
        }
    }

    fn cat_ref(&self, id: usize, rng: &mut Rng, depth: u8, partial: bool) -> Ref<Cat> {
        if depth > 0 && rng.bool() {
            Ref::new(self.cat(id, rng, depth - 1, partial))
        } else {
            Ref::Id(id)
        }
    }

    fn dog(&self, id: usize, rng: &mut Rng, depth: u8, partial: bool) -> Dog {
        let cats = self.0[&("dogs", id)]["cats"]
            .iter()
            .map(|key| self.cat_ref(key.1, rng, depth, partial))
            .collect();
        Dog {
            id: id.to_string(),
            age: id * 2,
            cats: maybe(cats, rng, partial),
        }
    }

    fn object(&self, key: Key, fieldsets: &BTreeMap<&str, Vec<&str>>) -> Value {
        let identifier = |key: &Key| json!({"type": key.0, "id": key.1.to_string()});
        let selected = |name: &str| fieldsets.get(key.0).is_none_or(|names| names.contains(&name));
        let mut object = identifier(&key);
        if selected("age") {
            object["attributes"]["age"] = json!(key.1 * 2);
        }
        if key.0 == "cats" && selected("name") {
            object["attributes"]["name"] = json!(format!("c{}", key.1));
        }
        for (name, keys) in self.0[&key].iter().filter(|link| selected(link.0)) {
            let data = if *name == "rival" {
                json!(keys.first().map(identifier))
            } else {
                keys.iter().map(identifier).collect()
            };
            object["relationships"][name] = json!({"data": data});
        }
        object
    }
}

fn maybe<T>(value: T, rng: &mut Rng, partial: bool) -> Lazy<T> {
    if partial && rng.bool() {
        Lazy::NotFetched
    } else {
        value.into()
    }
}

fn random_path(rng: &mut Rng) -> Vec<&'static str> {
    let mut path = Vec::new();
    for _ in 0..rng.usize(1..6) {
        path.push(if path.last() == Some(&"dogs") {
            "cats"
        } else {
            rng.choice(["rival", "dogs"]).unwrap()
        });
    }
    path
}

#[test]
fn the_writer_agrees_with_a_naive_model_on_random_graphs() {
    let schema = official_schema();
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        // A few have more primary resources than the walk takes in one batch.
        let (size, roots) = if seed % 40 == 0 {
            (200, rng.usize(60..140))
        } else {
            (rng.usize(1..9), 3)
        };
        let partial = rng.bool();
        let world = World::random(rng, size);
        let paths: Vec<_> = (0..rng.usize(1..4)).map(|_| random_path(rng)).collect();
        let mut fieldsets = BTreeMap::new();
        for (name, fields) in [
            ("cats", &["age", "name", "rival", "dogs"][..]),
            ("dogs", &["age", "cats"]),
        ] {
            if rng.bool() {
                fieldsets.insert(name, fields.iter().copied().filter(|_| rng.bool()).collect::<Vec<_>>());
            }
        }
        let mut primary = rng.choose_multiple(0..size, roots);
        rng.shuffle(&mut primary);

        let mut included = BTreeSet::new();
        for path in &paths {
            let mut level: BTreeSet<Key> = primary.iter().map(|&id| ("cats", id)).collect();
            for step in path {
                level = level.iter().flat_map(|key| world.0[key][step].clone()).collect();
                included.extend(
                    level
                        .iter()
                        .filter(|key| key.0 != "cats" || !primary.contains(&key.1))
                        .copied(),
                );
            }
        }
        let expected = json!({
            "data": primary.iter().map(|&id| world.object(("cats", id), &fieldsets)).collect::<Value>(),
            "included": included.iter().map(|&key| world.object(key, &fieldsets)).collect::<Value>(),
        });

        let rows: Vec<_> = primary.iter().map(|&id| world.cat(id, rng, 3, partial)).collect();
        let cats: Vec<_> = (0..size).map(|id| world.cat(id, rng, 0, false)).collect();
        let dogs: Vec<_> = (0..size).map(|id| world.dog(id, rng, 0, false)).collect();
        let mut query = format!(
            "include={}",
            paths.iter().map(|path| path.join(".")).collect::<Vec<_>>().join(",")
        );
        query.extend(
            fieldsets
                .iter()
                .map(|(name, fields)| format!("&fields[{name}]={}", fields.join(","))),
        );
        let parsed = Api::new().query(&query).unwrap();
        let mut actual = written(Document::many(&rows).side_load(&cats).side_load(&dogs).query(&parsed));
        assert!(schema.is_none_or(|schema| schema.is_valid(&actual)), "seed {seed}");
        actual["included"].as_array_mut().unwrap().sort_by_key(|it| {
            (
                it["type"].to_string(),
                it["id"].as_str().unwrap().parse::<usize>().unwrap(),
            )
        });
        assert_eq!(actual, expected, "seed {seed}: {query}");
    }
}
