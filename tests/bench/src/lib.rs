//! What the benchmarks share: the workload, hand-written serde for it, and the clock.

pub mod by_hand;
pub mod clock;
pub mod workload;

/// Panics unless two documents are equal, in any order of members and of included resources.
pub fn assert_same(ours: &[u8], theirs: &[u8], who: &str) {
    fn normal(json: &[u8]) -> serde_json::Value {
        let mut document: serde_json::Value = serde_json::from_slice(json).expect("JSON");
        // One peer always writes this member.
        document.as_object_mut().expect("an object").remove("jsonapi");
        for pointer in ["/included", "/linked/people", "/data/linked/people"] {
            if let Some(serde_json::Value::Array(resources)) = document.pointer_mut(pointer) {
                resources.sort_by_cached_key(|resource| format!("{} {}", resource["type"], resource["id"]));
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
