//! What compiled must also mean the right thing.

use renamed::{Document, FromResource, Resource, from_slice};

use crate::{fields, from_macros, shadowed};

#[track_caller]
fn round_trips<T: Resource<Target = T> + FromResource>(json: &str) {
    let resource: T = from_slice(json.as_bytes()).unwrap();
    assert_eq!(Document::one(&resource).to_string().unwrap(), json);
}

macro_rules! request_round_trips {
    ($input:ty, $json:expr) => {
        let input: $input = from_slice($json.as_bytes()).unwrap();
        assert_eq!(Document::request(&input).to_string().unwrap(), $json);
    };
}

#[test]
fn the_derives_need_no_prelude_and_none_of_the_users_names() {
    let json = concat!(
        r#"{"data":{"type":"notes","id":"2","attributes":{"text":"a","double":4,"made":1},"#,
        r#""relationships":{"parent":{"data":null,"meta":{"depth":0}}},"links":{"self":"/n"},"meta":{"version":3}}}"#
    );
    round_trips::<shadowed::Note>(json);
    round_trips::<shadowed::Any>(json);
    request_round_trips!(
        shadowed::NotePatch,
        r#"{"data":{"type":"notes","id":"2","attributes":{"made":5}}}"#
    );
    request_round_trips!(
        shadowed::NewSummary,
        r#"{"data":{"type":"notes","attributes":{"text":"a"}}}"#
    );
}

#[test]
fn raw_identifiers_lose_their_prefix_and_fields_may_be_named_like_generated_variables() {
    round_trips::<fields::Names>(concat!(
        r#"{"data":{"type":"names","id":"1","attributes":{"ref":2,"members":3,"fields":4,"field0":5,"value":6,"#,
        r#""index":7,"patch":8,"target":9,"write":10,"loop":3},"#,
        r#""relationships":{"mod":{"data":{"type":"names","id":"2"}}}}}"#
    ));
    request_round_trips!(
        fields::NamesPatch,
        r#"{"data":{"type":"names","id":"1","attributes":{"ref":2,"value":6}}}"#
    );
}

#[test]
fn aliases_keep_their_shapes_in_private_and_recursive_types() {
    round_trips::<fields::Tree>(concat!(
        r#"{"data":{"type":"trees","id":"1","attributes":{"label":null},"relationships":{"branches":{"data":[]},"#,
        r#""parent":{"data":{"type":"trees","id":"2"}},"bud":{"data":{"type":"leaves","id":"3"}}}}}"#
    ));
    request_round_trips!(
        fields::TreePatch,
        r#"{"data":{"type":"trees","id":"1","attributes":{"label":null}}}"#
    );
}

#[test]
fn conditional_fields_follow_their_conditions_and_deprecated_ones_are_written() {
    round_trips::<fields::Settings>(concat!(
        r#"{"data":{"type":"settings","id":"1","attributes":{"here":2,"old":3},"#,
        r#""relationships":{"former":{"data":null}}}}"#
    ));
}

#[test]
fn attributes_and_types_may_be_passed_in_by_a_macro() {
    let post = concat!(
        r#"{"data":{"type":"posts","id":"1","attributes":{"sub-title":"a","size":0},"#,
        r#""relationships":{"replies":{"data":[]}}}}"#
    );
    round_trips::<from_macros::Post>(post);
    round_trips::<from_macros::Subject>(post);
    round_trips::<from_macros::Vote>(concat!(
        r#"{"data":{"type":"votes","id":"1","attributes":{"score":2,"heavy":true},"#,
        r#""relationships":{"post":{"data":{"type":"posts","id":"1"}}}}}"#
    ));
}
