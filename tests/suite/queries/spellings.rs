//! What real clients send, bare filters, each format's own spellings, and the echo.

use resourceful::{Api, Format, Query};
use serde_json::{Value, json};

use super::fleet::*;

#[test]
fn a_list_may_be_spelt_in_every_way_that_clients_do() {
    for list in [
        "N=A,B",
        "N=A%2CB",
        "N=A&N=B",
        "N[]=A&N[]=B",
        "N[0]=A&N[1]=B",
        "N%5B%5D=A&N%5b%5d=B",
        "?N=A,B&",
    ] {
        let spelt = |name, a, b| {
            list.replace('N', name)
                .replace("=A", &format!("={a}"))
                .replace("=B", &format!("={b}"))
                .replace(",B", &format!(",{b}"))
                .replace("CB", &format!("C{b}"))
        };
        let query = Query::<Ship>::parse(&spelt("include", "port", "crew")).unwrap();
        assert!(query.includes("port") && query.includes("crew"), "{list}");
        let query = Query::<Ship>::parse(&spelt("fields[ships]", "name", "rig")).unwrap();
        assert_eq!(query.fields("ships").unwrap(), ["name", "rig"], "{list}");
        assert_eq!(ids(&spelt("sort", "-tons", "-name")), [10, 1, 2, 3], "{list}");
        assert_eq!(ids(&spelt("filter[id]", "1", "3")), [1, 3], "{list}");
        assert_eq!(ids(&spelt("filter%5Bid%5D[in]", "1", "3")), [1, 3], "{list}");
        assert_eq!(ids(&spelt("filter[id][nin]", "1", "3")), [2, 10], "{list}");
    }
}

#[test]
fn a_target_is_a_query_or_a_path_or_a_url() {
    for start in [
        "",
        "?",
        "/ships?",
        "ships?",
        "https://example.com/ships?",
        "http://example.com?",
    ] {
        assert_eq!(ids(&format!("{start}filter[name]=Salt%2C+Ltd?,salt")), [3], "{start}");
    }
    assert_eq!(ids("/ships"), [1, 2, 3, 10]);
}

#[test]
fn bare_filters_take_an_operator_before_the_first_colon() {
    let api = Api::new().bare_filters(true);
    for (target, expected) in [
        ("tons=ge:20&tons=lt:100", &[2][..]),
        ("tons=gte:20&tons=le:20", &[2]),
        ("tons=gt:3&tons=lte:20", &[2]),
        ("tons=neq:100&tons=ne:3", &[2]),
        ("name=in:salt,50%25_off", &[2, 3]),
        ("name=nin:salt,50%25_off", &[1, 10]),
        ("name=salt", &[3]),
        ("name=eq:Salt, Ltd", &[1]),
        (r#"name="Salt, Ltd""#, &[1]),
        (r#"name=eq:"salt""#, &[3]),
        ("port.name=Oslo&filter[tons]=3", &[3]),
        ("id=1&id=3", &[1, 3]),
        ("limit=2", &[1, 2]),
        ("limit=2&page[number]=2", &[3, 10]),
    ] {
        assert_eq!(ids_by(&api, target), expected, "{target}");
    }
}

#[test]
fn only_a_known_operator_outside_quotes_is_one() {
    let ships = [
        ship(1, "15:30"),
        ship(2, "16:00"),
        ship(3, "09:00"),
        ship(4, "ge:15:30"),
        ship(5, "null:true"),
    ];
    let select = |target| ids_in(&page_of(&Api::new().bare_filters(true), &ships, target));
    assert_eq!(select("name=ge:15:30&name=lt:a"), [1, 2]);
    assert_eq!(select("name=15:30"), [1]);
    assert_eq!(select(r#"name="ge:15:30""#), [4]);
    assert_eq!(select("name=null:true"), [5]);
}

#[test]
fn a_misspelt_bare_filter_is_refused() {
    let api = Api::new().bare_filters(true);
    assert_eq!(
        fault_by(&api, "nmae=a"),
        r#"nmae: "nmae" is not a field that ships can be filtered by. Did you mean "name"?"#
    );
    assert_eq!(
        fault_by(&api, "limt=1"),
        r#"limt: "limt" is not a field that ships can be filtered by. Did you mean "limit"?"#
    );
    assert_eq!(
        fault_by(&api, "limit=1&page[size]=2"),
        "page[size]: This means the same as limit. Give only one of them."
    );
}

#[test]
fn each_format_takes_its_own_spellings_and_no_others() {
    for (format, bare, by_relationship) in [
        (Format::JsonApi, false, false),
        (Format::Flat, false, true),
        (Format::Jarspec, false, true),
        (Format::Classic, true, false),
        (Format::JSend, true, false),
    ] {
        let takes = |target| Api::new().format(format).query::<Ship>(target).is_ok();
        assert_eq!(
            [
                "port=7&captain=2",
                "fields=id,name",
                "include=captain&fields[captain]=wage",
                "fields[people]=wage"
            ]
            .map(takes),
            [bare, bare, by_relationship, true],
            "{format}"
        );
    }
}

#[test]
fn classic_filters_bare_and_narrows_the_primary_type() {
    let api = Api::new().format(Format::Classic);
    assert_eq!(ids_by(&api, "port=7&captain=2"), [1]);
    assert_eq!(
        api.query::<Ship>("fields=id,name").unwrap().fields("ships").unwrap(),
        ["name"]
    );
    let cargo = api.query::<Cargo>("fields=weight").unwrap();
    assert_eq!(
        [cargo.fields("crates").unwrap(), cargo.fields("tanks").unwrap()],
        [["weight"]; 2]
    );
}

#[test]
fn a_flat_fieldset_is_checked_against_the_relationships_target() {
    let api = Api::new().format(Format::Flat);
    assert_eq!(
        fault_by(&api, "fields[captain]=tons"),
        r#"fields[captain]: "tons" is not a field of people. Valid names are: name, wage."#
    );
    assert_eq!(
        fault_by(&api, "fields[captian]=name"),
        r#"fields[captian]: "captian" is not a type or relationship that this document can hold. Did you mean "captain"?"#
    );
}

#[test]
fn the_echo_spells_operators_as_they_were_sent() {
    let echo = |target| {
        let mut meta = page_of(&Api::new().bare_filters(true).echo_query(true), &[], target)["meta"].take();
        meta.as_object_mut()
            .unwrap()
            .retain(|name, _| matches!(&**name, "filter" | "sort"));
        meta
    };
    assert_eq!(echo(""), json!({}));
    assert_eq!(
        echo("name=ge:15:30&sort=-tons&sort=name"),
        json!({"filter": {"name": {"ge": "15:30"}}, "sort": "-tons,name"})
    );
    assert_eq!(
        echo(r#"name="a\"b"&id=1,2&id=3&filter[tons][gte]=1&tons=neq:4&tons=neq:5&rig=in:sloop&motto=a&motto=eq:b"#),
        json!({"filter": {
            "name": {"eq": "a\"b"},
            "id": {"in": ["1", "2", "3"]},
            "tons": {"gte": "1", "neq": ["4", "5"]},
            "rig": {"in": ["sloop"]},
            "motto": {"eq": ["a", "b"]},
        }})
    );
    assert_eq!(page_of(&Api::new(), &[], "sort=name")["meta"]["sort"], Value::Null);
}
