//! `bare_filters`, `echo_query` and `numeric_errors`, in each format that has a place for them.

use resourceful::model::ErrorObject;
use resourceful::{Document, Error, Format, Resource};
use serde_json::json;

use super::blog::*;

#[derive(Resource)]
#[resource(type = "runs", rename_all = "snake_case")]
struct Run {
    id: u8,
    #[resource(sort, filter)]
    age: u8,
    #[resource(sort, filter)]
    finished_at: &'static str,
}

const RUNS: [Run; 3] = [
    Run {
        id: 1,
        age: 5,
        finished_at: "15:30",
    },
    Run {
        id: 2,
        age: 10,
        finished_at: "16:00",
    },
    Run {
        id: 3,
        age: 20,
        finished_at: "ge:15",
    },
];

#[test]
fn bare_filters_select_the_same_rows_in_every_format() {
    let cases: [(&str, &[u8]); 13] = [
        ("age=ge:10&age=lt:20", &[2]),
        ("age=gte:10&age=lte:20", &[2, 3]),
        ("age=gt:5&age=le:10", &[2]),
        ("age=in:5,20", &[1, 3]),
        ("age=nin:5,20", &[2]),
        ("age=eq:5", &[1]),
        ("age=ne:5&age=neq:10", &[3]),
        ("age=10", &[2]),
        ("limit=2", &[1, 2]),
        ("finished_at=ge:15:31", &[2, 3]),
        ("finished_at=15:30", &[1]),
        ("finished_at=\"ge:15\"", &[3]),
        ("filter[age][gt]=5&age=lt:20", &[2]),
    ];
    for &format in Format::ALL {
        for (text, expected) in cases {
            let query = api(format).bare_filters(true).query::<Run>(text).unwrap();
            let ids: Vec<_> = query.select(&RUNS).page().unwrap().iter().map(|run| run.id).collect();
            assert_eq!(ids, expected, "{format} {text}");
        }
    }
}

#[test]
fn bare_filters_are_off_but_in_classic_and_jsend_and_a_misspelt_one_is_a_400() {
    for &format in Format::ALL {
        assert_eq!(
            api(format).query::<Run>("age=5").is_ok(),
            matches!(format, Format::Classic | Format::JSend)
        );
        let error = api(format).bare_filters(true).query::<Run>("aeg=5").unwrap_err();
        assert_eq!(error.status(), 400);
        assert_eq!(
            error.objects()[0].source.as_ref().unwrap().parameter.as_deref(),
            Some("aeg")
        );
    }
}

#[test]
fn meta_echoes_the_query_with_operators_as_they_were_sent() {
    let echo = json!({"filter": {"finished_at": {"ge": "15:30"}, "age": {"eq": "5"}, "id": {"in": ["1", "2"]}},
                      "sort": "-finished_at,age"});
    for &format in Format::ALL {
        let write = |on| {
            let api = api(format).bare_filters(true).echo_query(on);
            let query = api
                .query("finished_at=ge:15:30&age=5&filter[id]=1,2&sort=-finished_at,age")
                .unwrap();
            written(&api, Document::many(&RUNS).query(&query))
        };
        let mut expected = write(false);
        match format {
            Format::Jarspec => {}
            Format::JSend => expected["data"]["meta"] = echo.clone(),
            _ => expected["meta"] = echo.clone(),
        }
        assert_eq!(write(true), expected, "{format}");
        assert_eq!(write(true) == write(false), format == Format::Jarspec);
    }
}

#[test]
fn a_programs_own_meta_replaces_only_its_part_of_the_echo() {
    let api = api(Format::JsonApi).echo_query(true);
    let query = api.query("filter[age]=5&sort=age").unwrap();
    let meta = |name| written(&api, Document::many(&RUNS).query(&query).meta(name, 1))["meta"].take();
    assert_eq!(meta("sort"), json!({"filter": {"age": {"eq": "5"}}, "sort": 1}));
    assert_eq!(meta("filter"), json!({"filter": 1, "sort": "age"}));
}

#[test]
fn numeric_errors_have_numbers_and_always_the_same_members() {
    let error = || {
        let digits = status(503).with_id("17").with_code("4002").with_parameter("a");
        digits
            .merge(status(503).with_id("007").with_code("busy"))
            .merge(Error::from(ErrorObject::default()))
    };
    let title = "Service Unavailable";
    let objects = json!([
        {"id": 17, "status": 503, "code": 4002, "title": title, "source": {"parameter": "a"}},
        {"id": "007", "status": 503, "code": "busy", "title": title, "source": {}},
        {"status": 503, "code": 503, "title": title, "source": {}},
    ]);
    let classic = json!({"errors": [
        {"id": 17, "status": 503, "code": 4002, "title": title, "path": "a"},
        {"id": "007", "status": 503, "code": "busy", "title": title},
        {"status": 503, "code": 503, "title": title},
    ]});
    let write = |format| failed(&api(format).numeric_errors(true), error()).1;
    assert_eq!(write(Format::JsonApi), json!({"errors": objects}));
    assert_eq!(write(Format::Flat), json!({"errors": objects}));
    assert_eq!(write(Format::Jarspec)["data"], objects);
    assert_eq!(write(Format::Classic), classic);
    assert_eq!(write(Format::JSend)["data"], classic);
}
