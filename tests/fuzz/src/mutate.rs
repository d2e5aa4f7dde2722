//! Changes a JSON input as a tree, since most changes of its bytes stop at the syntax.

use fastrand::Rng;
use serde_json::{Value, json};

/// For `fuzz_mutator!`. One time in four, and for what is not JSON, libFuzzer changes the bytes.
pub fn json(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let mut rng = Rng::with_seed(seed.into());
    let tree = data
        .get(1..size)
        .filter(|_| rng.u8(..4) > 0)
        .and_then(|body| serde_json::from_slice(body).ok());
    if let Some(mut tree) = tree {
        change(&mut tree, &mut rng);
        let body = tree.to_string();
        if body.len() < max_size {
            data[1..=body.len()].copy_from_slice(body.as_bytes());
            return body.len() + 1;
        }
    }
    libfuzzer_sys::fuzzer_mutate(data, size, max_size)
}

fn change(tree: &mut Value, rng: &mut Rng) {
    let new = match rng.u8(..6) {
        0 => json!(word(rng)),
        1 => [
            json!(null),
            json!(true),
            json!([]),
            json!({}),
            json!(-1),
            json!(7),
            json!(0.5),
        ][rng.usize(..7)]
        .clone(),
        _ => somewhere(tree, rng).clone(),
    };
    match (rng.u8(..6), somewhere(tree, rng)) {
        (0..=2, Value::Object(members)) => _ = members.insert(word(rng).to_owned(), new),
        (3 | 4, Value::Object(members)) => members.retain(|_, _| rng.u8(..4) > 0),
        (0..=2, Value::Array(items)) => items.push(rng.choice(items.iter()).cloned().unwrap_or(new)),
        (3, Value::Array(items)) => items.retain(|_| rng.bool()),
        (4, Value::Array(items)) => rng.shuffle(items),
        (0, value) => *value = json!([value.take()]),
        (_, value) => *value = new,
    }
}

fn somewhere<'a>(value: &'a mut Value, rng: &mut Rng) -> &'a mut Value {
    let count = value
        .as_array()
        .map(Vec::len)
        .or(value.as_object().map(|members| members.len()))
        .unwrap_or(0);
    if count == 0 || rng.u8(..6) == 0 {
        return value;
    }
    let nth = rng.usize(..count);
    match value {
        Value::Array(items) => somewhere(&mut items[nth], rng),
        Value::Object(members) => somewhere(members.values_mut().nth(nth).expect("counted"), rng),
        scalar => scalar,
    }
}

fn word(rng: &mut Rng) -> &'static str {
    static WORDS: std::sync::LazyLock<Vec<&str>> = std::sync::LazyLock::new(|| {
        include_str!("../words.dict")
            .lines()
            .map(|line| line.trim_matches('"'))
            .collect()
    });
    WORDS[rng.usize(..WORDS.len())]
}
