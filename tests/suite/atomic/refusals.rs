//! Requests that are malformed, or that cannot be performed.

use resourceful::{Api, Error, Format, Limit};
use serde_json::{Value, json};

use super::server::{Article, Person, body, refused, refused_by, serve_bytes};

#[test]
fn a_document_needs_operations_and_nothing_that_excludes_them() {
    let one = json!([{"op": "remove", "href": "/articles/1"}]);
    let not_a_list = r#"400 /atomic:operations: "atomic:operations" must be an array of one or more operations."#;
    let check = |request: Value, expected: &str| {
        assert_eq!(refused_by(&Api::new(), request.to_string().as_bytes()), [expected]);
    };
    check(json!({}), r#"400 : The member "atomic:operations" is missing."#);
    check(json!([]), r#"400 : The member "atomic:operations" is missing."#);
    check(json!({"atomic:operations": []}), not_a_list);
    check(json!({"atomic:operations": one[0]}), not_a_list);
    for name in ["data", "included", "errors", "atomic:results"] {
        let expected = format!(r#"400 /{name}: "{name}" cannot stand beside "atomic:operations"."#);
        check(json!({"atomic:operations": one, name: []}), &expected);
    }
}

#[test]
fn every_malformed_operation_is_a_400_in_one_answer() {
    let article = json!({"type": "articles", "id": "1"});
    let tags = "/articles/1/relationships/tags";
    let cases = [
        (json!(7), ": This must be an object, not a number."),
        (json!({}), r#": The member "op" is missing."#),
        (json!({"op": 1}), "/op: This must be a string, not a number."),
        (
            json!({"op": "get"}),
            r#"/op: "get" is no operation. Use "add", "update" or "remove"."#,
        ),
        (json!({"op": "add"}), r#": The member "data" is missing."#),
        (
            json!({"op": "add", "data": []}),
            "/data: This must be an object, not an array.",
        ),
        (
            json!({"op": "add", "data": {}}),
            r#"/data: The member "type" is missing."#,
        ),
        (
            json!({"op": "add", "ref": article, "data": {"type": "articles"}}),
            r#"/ref: "add" targets a collection or a relationship, not a resource."#,
        ),
        (json!({"op": "add", "href": tags}), r#": The member "data" is missing."#),
        (
            json!({"op": "add", "href": tags, "data": null}),
            r#"/data: "add" on a relationship takes an array of identifiers."#,
        ),
        (
            json!({"op": "update", "data": {"type": "articles"}}),
            r#"/data: The member "id" or "lid" is missing."#,
        ),
        (
            json!({"op": "update", "ref": article}),
            r#": The member "data" is missing."#,
        ),
        (json!({"op": "remove"}), r#": "remove" needs "ref" or "href"."#),
        (
            json!({"op": "remove", "data": article}),
            r#": "remove" needs "ref" or "href"."#,
        ),
        (
            json!({"op": "remove", "href": "/articles"}),
            "/href: This operation targets a resource or a relationship, not a collection.",
        ),
        (
            json!({"op": "remove", "ref": article, "href": "/articles/1"}),
            r#"/href: An operation cannot have both "ref" and "href"."#,
        ),
        (
            json!({"op": "remove", "ref": {"id": "1"}}),
            r#"/ref: The member "type" is missing."#,
        ),
        (
            json!({"op": "remove", "ref": {"type": "articles"}}),
            r#"/ref: The member "id" or "lid" is missing."#,
        ),
        (
            json!({"op": "remove", "ref": {"type": "articles", "id": "1", "lid": "a"}}),
            r#"/ref/lid: "ref" cannot have both "id" and "lid"."#,
        ),
        (
            json!({"op": "remove", "ref": {"type": "articles", "id": "1", "relationship": null}}),
            "/ref/relationship: This must be a string, not null.",
        ),
    ];
    let expected: Vec<_> = cases
        .iter()
        .enumerate()
        .map(|(index, case)| format!("400 {index}{}", case.1))
        .collect();
    assert_eq!(refused(cases.into_iter().map(|case| case.0).collect()), expected);
}

#[test]
fn a_removal_that_forgets_its_relationship_does_not_delete_the_owner() {
    let others = [
        json!([]),
        json!({"type": "people", "id": "1"}),
        json!({"type": "articles", "id": "2"}),
    ];
    for data in others.into_iter().chain([json!({"type": "articles", "lid": "a"})]) {
        assert_eq!(
            refused(json!([{"op": "remove", "ref": {"type": "articles", "id": "1"}, "data": data}])),
            [r#"400 0: To remove members of a relationship, name it in "ref" or "href"."#]
        );
    }
}

#[test]
fn a_member_given_twice_is_refused() {
    let request = br#"{"atomic:operations": [{"op": "update", "op": "remove", "href": "/articles/1"}]}"#;
    assert_eq!(
        refused_by(&Api::new(), request),
        [r#"400 0/op: The member "op" is given twice."#]
    );
}

#[test]
fn faults_in_data_are_those_of_a_single_request_under_their_operation() {
    let data = json!({"type": "articles", "id": "5", "attributes": {"titel": "Hi"},
                      "relationships": {"author": {"data": {"type": "tags", "id": "1"}}}});
    let single = resourceful::from_slice::<super::server::NewArticle>(json!({"data": data}).to_string().as_bytes());
    let mut expected: Value = serde_json::from_slice(&single.unwrap_err().to_vec()).unwrap();
    assert_eq!(expected["errors"].as_array().unwrap().len(), 4);
    for object in expected["errors"].as_array_mut().unwrap() {
        let pointer = &mut object["source"]["pointer"];
        *pointer = format!("/atomic:operations/1{}", pointer.as_str().unwrap()).into();
    }
    let request = body(json!([{"op": "remove", "href": "/articles/1"}, {"op": "add", "data": data}]));
    let error = serve_bytes(&Api::new(), &request).unwrap_err();
    assert_eq!(serde_json::from_slice::<Value>(&error.to_vec()).unwrap(), expected);
}

#[test]
fn a_target_that_does_not_fit_has_its_own_status() {
    let on = |op, name, data| json!([{"op": op, "href": format!("/articles/1/relationships/{name}"), "data": data}]);
    assert_eq!(
        refused(json!([{"op": "remove", "href": "/articles/01"}])),
        [r#"404 0: There is no resource of type articles with the id "01"."#]
    );
    assert_eq!(
        refused(json!([{"op": "add", "href": "/people", "data": {"type": "articles"}}])),
        [r#"409 0/data/type: The type must be "people", not "articles"."#]
    );
    assert_eq!(
        refused(json!([{"op": "update", "href": "/articles/1", "data": {"type": "articles", "id": "2"}}])),
        [r#"409 0/data/id: The id "2" is not that of the URL, "1"."#]
    );
    assert_eq!(
        refused(on("update", "tag", json!([]))),
        [r#"404 0: Type "articles" has no relationship "tag". Did you mean "tags"?"#]
    );
    assert_eq!(
        refused(on("add", "author", json!([]))),
        [r#"403 0: "author" is a to-one relationship. Use "update"."#]
    );
    assert_eq!(
        refused(on("update", "tags", json!(null))),
        ["422 0/data: This must be an array, not null."]
    );
    assert_eq!(
        refused(on("add", "tags", json!({"type": "people", "id": "1"}))),
        [r#"409 0/data: The type must be "tags", not "people"."#]
    );
}

#[test]
fn a_programs_pointer_is_cut_back_to_what_was_sent() {
    let request = body(json!([{"op": "add", "data": {"type": "a", "attributes": {"b/c": [1, 2]}}}]));
    for (given, placed) in [
        ("/data/attributes/b~1c/1", "/data/attributes/b~1c/1"),
        ("/data/attributes/b~1c/01", "/data/attributes/b~1c"),
        ("/data/attributes/title", "/data/attributes"),
        ("/data/relationships/type", "/data"),
    ] {
        let error = Error::unprocessable("No.").with_pointer(given);
        let error = Api::new().operations(&request).unwrap().record(Err(error)).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("422 Unprocessable Entity: No. (at /atomic:operations/0{placed})")
        );
    }
}

#[test]
fn hidden_fields_are_unknown_and_never_written() {
    let api = Api::new()
        .hide::<Person>("wage")
        .unwrap()
        .hide::<Article>("author")
        .unwrap();
    let add = |attributes| body(json!([{"op": "add", "data": {"type": "people", "attributes": attributes}}]));
    assert_eq!(
        serve_bytes(&api, &add(json!({"name": "Ada"}))).unwrap().answer,
        json!({"atomic:results": [{"data": {"type": "people", "id": "100", "attributes": {"name": "Ada"}}}]})
    );
    assert_eq!(
        refused_by(&api, &add(json!({"name": "Ada", "wage": 1}))),
        [r#"400 0/data/attributes/wage: Type "people" has no attribute "wage". Did you mean "name"?"#]
    );
    for op in ["add", "update", "remove"] {
        assert_eq!(
            refused_by(
                &api,
                &body(json!([{"op": op, "href": "/articles/1/relationships/author", "data": []}]))
            ),
            [r#"404 0: Type "articles" has no relationship "author". Valid names are: tags."#]
        );
    }
}

#[test]
fn the_number_of_operations_is_limited() {
    let removals = |count| body(vec![json!({"op": "remove", "href": "/articles/1"}); count].into());
    assert_eq!(serve_bytes(&Api::new(), &removals(1000)).unwrap().log.len(), 1000);
    let past = |most| {
        [format!(
            "400 /atomic:operations: This is past the limit of {most} atomic operations."
        )]
    };
    assert_eq!(refused_by(&Api::new(), &removals(1001)), past(1000));
    assert_eq!(
        refused_by(&Api::new().limit(Limit::Operations, 2), &removals(3)),
        past(2)
    );
}

#[test]
fn operations_and_their_errors_are_json_api_in_every_format() {
    let good = body(json!([{"op": "add", "data": {"type": "people", "attributes": {"name": "Ada"}}}]));
    let (malformed, refused) = (
        body(json!([{}])),
        body(json!([{"op": "remove", "href": "/articles/x"}])),
    );
    for &format in Format::ALL {
        let api = Api::new().format(format);
        assert_eq!(
            serve_bytes(&api, &good).unwrap().answer,
            serve_bytes(&Api::new(), &good).unwrap().answer
        );
        for bad in [&malformed, &refused] {
            let document = |api| serve_bytes(api, bad).unwrap_err().to_vec();
            assert_eq!(document(&api), document(&Api::new()), "{format}");
        }
    }
}
