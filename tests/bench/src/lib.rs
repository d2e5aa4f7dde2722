//! What the benchmarks share: the workloads, hand-written serde for them, and the clock.

pub mod by_hand;
pub mod clock;
mod random;
pub mod shop;
pub mod unknown;
pub mod wide;
pub mod workload;

use serde_json::Value;

/// Panics unless two documents are equal, in any order of members and of included resources.
pub fn assert_same(ours: &[u8], theirs: &[u8], who: &str) {
    fn normal(json: &[u8]) -> Value {
        let mut document: Value = serde_json::from_slice(json).expect("JSON");
        // One peer always writes this member.
        document.as_object_mut().expect("an object").remove("jsonapi");
        let by_identity = |resource: &Value| format!("{} {}", resource["type"], resource["id"]);
        if let Some(Value::Array(included)) = document.get_mut("included") {
            included.sort_by_cached_key(by_identity);
        }
        for pointer in ["/linked", "/data/linked"] {
            if let Some(Value::Object(linked)) = document.pointer_mut(pointer) {
                linked
                    .values_mut()
                    .filter_map(Value::as_array_mut)
                    .for_each(|it| it.sort_by_cached_key(by_identity));
            }
        }
        document
    }
    let start = |json: &[u8]| String::from_utf8_lossy(&json[..json.len().min(1500)]).into_owned();
    assert!(
        normal(ours) == normal(theirs),
        "{who} wrote another document:\n{}\n{}",
        start(ours),
        start(theirs)
    );
}
