//! The writer against a naive model, and against serde_json, on seeded random input.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use resourceful::{Api, Document, Lazy, Ref, Resource};
use serde::Serialize;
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

#[track_caller]
fn assert_as_serde_json<T: Serialize>(value: T) {
    #[derive(Resource)]
    #[resource(type = "t")]
    struct Holder<T> {
        id: u8,
        v: T,
    }
    let expected = format!(
        r#"{{"data":{{"type":"t","id":"1","attributes":{{"v":{}}}}}}}"#,
        serde_json::to_string(&value).unwrap()
    );
    assert_eq!(
        Document::one(&Holder { id: 1, v: value }).to_string().unwrap(),
        expected
    );
}

#[test]
fn a_string_of_any_length_comes_out_as_serde_json_writes_it() {
    const SPECIAL: [char; 12] = [
        '"', '\\', '/', '\0', '\n', '\u{8}', '\u{1f}', '\u{7f}', 'é', '\u{2028}', '語', '🚢',
    ];
    let rng = &mut Rng::with_seed(1);
    for length in (0..=130).chain(4090..4100).chain([8191, 8192, 8193, 70_000]) {
        for odds in [1, 3, 40, u32::MAX] {
            let mut next = || {
                if rng.u32(..odds) == 0 {
                    rng.choice(SPECIAL).unwrap()
                } else {
                    rng.alphanumeric()
                }
            };
            assert_as_serde_json((0..length).map(|_| next()).collect::<String>());
        }
    }
    for (length, special) in (0..70).flat_map(|length| SPECIAL.map(|special| (length, special))) {
        assert_as_serde_json(format!("{}{special}", "a".repeat(length)));
        assert_as_serde_json(format!("{special}{}", "a".repeat(length)));
    }
    (0..=255_u8).for_each(|code| assert_as_serde_json(char::from(code).to_string()));
}

#[test]
fn text_that_is_full_of_escapes_comes_out_as_serde_json_writes_it() {
    const SHORT: [char; 7] = ['"', '\\', '\n', '\r', '\t', '\u{8}', '\u{c}'];
    let rng = &mut Rng::with_seed(3);
    for (length, odds) in (16..300).flat_map(|length| [1, 2, 6, 50].map(|odds| (length, odds))) {
        let mut next = || {
            if rng.u32(..odds) == 0 {
                rng.choice(SHORT)
            } else {
                rng.choice(['a', ' ', '!', '#', 'é', '語', '🚢'])
            }
        };
        let mut text: Vec<char> = ['"'].into_iter().chain((0..length).map_while(|_| next())).collect();
        assert_as_serde_json(String::from_iter(&text));
        text[rng.usize(..length)] = '\u{1}';
        assert_as_serde_json(String::from_iter(&text));
    }
}

#[test]
fn a_numeric_id_of_any_length_is_written_whole_beside_names_of_any_length() {
    #[derive(Resource)]
    #[resource(type = "t")]
    struct Short {
        id: u64,
        #[resource(relationship = Short)]
        a: u64,
        #[resource(relationship = Short)]
        fits_in_two_copies_xyz: u64,
        #[resource(relationship = Long)]
        longer_than_any_two_copies_of_sixteen: u64,
    }
    #[derive(Resource)]
    #[resource(type = "seventeen-letters")]
    struct Long {
        id: u64,
    }
    let powers = (0..20).map(|power| 10_u64.pow(power));
    for id in powers
        .flat_map(|power| [power - 1, power, power + 1, power / 7 * 9])
        .chain([u64::MAX])
    {
        let row = Short {
            id,
            a: id,
            fits_in_two_copies_xyz: id,
            longer_than_any_two_copies_of_sixteen: id,
        };
        let (id, classic) = (id.to_string(), Api::new().format(resourceful::Format::Classic));
        let to = |name: &str| json!({"data": {"type": name, "id": id}});
        let relationships = json!({"a": to("t"), "fitsInTwoCopiesXyz": to("t"), "longerThanAnyTwoCopiesOfSixteen": to("seventeen-letters")});
        assert_eq!(
            written(Document::one(&row)),
            json!({"data": {"type": "t", "id": id, "relationships": relationships}})
        );
        let body = Document::one(&row).api(&classic).to_vec().unwrap();
        let links = json!({"a": id, "fitsInTwoCopiesXyz": id, "longerThanAnyTwoCopiesOfSixteen": id});
        assert_eq!(
            serde_json::from_slice::<Value>(&body).unwrap(),
            json!({"t": {"id": id, "links": links}})
        );
    }
}

#[test]
fn any_number_comes_out_as_serde_json_writes_it() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..2000 {
        assert_as_serde_json(f64::from_bits(rng.u64(..)));
        assert_as_serde_json(f32::from_bits(rng.u32(..)));
        assert_as_serde_json(rng.i128(..) >> rng.u32(..128));
        assert_as_serde_json(rng.u64(..) >> rng.u32(..64));
        assert_as_serde_json(rng.i32(..) >> rng.u32(..32));
    }
    [f64::NAN, f64::INFINITY, -0.0, 1.0, 1e21, f64::MIN_POSITIVE]
        .into_iter()
        .for_each(assert_as_serde_json);
}

#[test]
fn every_kind_of_value_comes_out_as_serde_json_writes_it() {
    #[derive(Serialize)]
    enum Kind {
        Unit,
        Newtype(u8),
        Tuple(u8, char),
        Struct { a: Option<()> },
    }
    #[derive(Serialize)]
    struct Newtype(&'static str);
    #[derive(Serialize)]
    struct Unit;
    [
        Kind::Unit,
        Kind::Newtype(1),
        Kind::Tuple(1, '"'),
        Kind::Struct { a: None },
    ]
    .into_iter()
    .for_each(assert_as_serde_json);
    assert_as_serde_json(Some(Newtype("\n")));
    assert_as_serde_json(Unit);
    [true, false].into_iter().for_each(assert_as_serde_json);
    assert_as_serde_json((1, "a", [0.5]));
    assert_as_serde_json(Vec::<u8>::new());
    assert_as_serde_json(BTreeMap::from([(1, json!({"a": [null]}))]));
    assert_as_serde_json(std::ffi::CString::new("ab").unwrap());
    assert_as_serde_json(format_args!("{}\"", 1));
    assert_as_serde_json(serde_json::value::RawValue::from_string("[1, 2]".into()).unwrap());
}
