//! Validating the documents of the Atomic Operations extension.

use resourceful::{Kind, Validation};
use serde_json::{Value, json};

use super::{NONE, faults, pointers};

fn response() -> Validation {
    Validation::new(Kind::Response).extension("atomic")
}

/// The pointers of the faults, from the list of operations.
fn request(operations: Value) -> Vec<String> {
    let pointers = pointers(&json!({"atomic:operations": operations}), Kind::Operations);
    pointers
        .iter()
        .map(|pointer| pointer.strip_prefix("/atomic:operations").unwrap().to_owned())
        .collect()
}

#[test]
fn every_kind_of_operation_is_valid() {
    let (new, old) = (
        json!({"type": "ships", "lid": "a"}),
        json!({"type": "ships", "id": "1"}),
    );
    let target = json!({"type": "ships", "lid": "a", "relationship": "sisters"});
    let operations = json!([
        {"op": "add", "data": {"type": "ships", "lid": "a", "relationships": {"twin": {"data": new}}}},
        {"op": "add", "href": "/fleet", "data": {"type": "ships"}, "meta": {}},
        {"op": "update", "data": old}, {"op": "update", "ref": new, "data": new},
        {"op": "update", "ref": target, "data": null}, {"op": "update", "ref": target, "data": old},
        {"op": "add", "ref": target, "data": [old]}, {"op": "remove", "href": "/a/1/relationships/b", "data": [new]},
        {"op": "remove", "ref": old}, {"op": "add", "data": old}, {"op": "remove", "href": "/ships/1"}
    ]);
    assert_eq!(request(operations), NONE);
}

#[test]
fn a_malformed_operation_is_pointed_at() {
    let old = json!({"type": "ships", "id": "1"});
    for (operation, pointer) in [
        (json!(1), "/0"),
        (json!({"data": old}), "/0"),
        (json!({"op": "replace", "data": old}), "/0/op"),
        (json!({"op": "add"}), "/0"),
        (json!({"op": "add", "data": [old]}), "/0/data"),
        (json!({"op": "add", "ref": old, "data": old}), "/0/ref"),
        (json!({"op": "update", "data": {"type": "ships"}}), "/0/data"),
        (json!({"op": "remove"}), "/0"),
        (json!({"op": "remove", "ref": old, "href": "/ships/1"}), "/0/href"),
        (json!({"op": "remove", "href": "a b"}), "/0/href"),
        (json!({"op": "remove", "ref": {"type": "ships"}}), "/0/ref"),
        (
            json!({"op": "remove", "ref": {"type": "ships", "id": "1", "lid": "a"}}),
            "/0/ref/lid",
        ),
        (
            json!({"op": "remove", "ref": {"type": "ships", "id": "1", "relationship": "crew"}}),
            "/0",
        ),
        (
            json!({"op": "add", "ref": {"type": "ships", "id": "1", "relationship": "twin"}, "data": old}),
            "/0/data",
        ),
    ] {
        assert_eq!(request(json!([operation])), [pointer], "{operation}");
    }
}

#[test]
fn a_local_id_is_given_once_and_before_it_is_used() {
    let new = json!({"type": "ships", "lid": "a"});
    let operations = json!([{"op": "remove", "ref": new}, {"op": "add", "data": new}, {"op": "add", "data": new}]);
    assert_eq!(request(operations), ["/0/ref/lid", "/2/data"]);
}

#[test]
fn results_may_be_empty_and_may_repeat_a_resource() {
    let result = json!({"data": {"type": "ships", "id": "1", "attributes": {}}});
    assert_eq!(
        faults(
            &json!({"atomic:results": [{}, {"data": null}, result, result]}),
            response()
        ),
        NONE
    );
    assert_eq!(faults(&json!({"errors": [{"status": "400"}]}), response()), NONE);
    let no_id = json!({"atomic:results": [{"data": {"type": "ships", "lid": "a"}}]});
    assert_eq!(pointers(&no_id, response()), ["/atomic:results/0/data"]);
}

#[test]
fn the_top_level_holds_one_list_and_no_data() {
    assert_eq!(request(json!([])), [""]);
    assert_eq!(pointers(&json!({"data": null}), Kind::Operations), ["/data", ""]);
    let crowded = json!({"atomic:operations": [], "atomic:results": [{}], "errors": [], "included": []});
    assert_eq!(
        pointers(&crowded, response()),
        ["/atomic:operations", "/errors", "/included"]
    );
    assert_eq!(
        pointers(&json!({"atomic:results": [{}]}), Kind::Response),
        ["/atomic:results"]
    );
}
