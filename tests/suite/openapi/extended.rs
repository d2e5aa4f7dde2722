//! The extended query forms, and what they add to a response.

use resourceful::openapi::{OpenApi, Route};
use resourceful::query::Endpoint;
use resourceful::{Api, Document, Format, Resource};
use serde_json::{Value, json};

use super::fleet::{Port, Ship, describe, ships};
use super::names;
use super::parameters::{parameters, values};
use super::responses::fits;

fn api() -> Api {
    Api::new().extended_queries(true)
}

/// The parameters that the route has only with extended queries.
fn added(route: &str) -> Vec<String> {
    let (off, on) = (describe(&Api::new()), describe(&api()));
    let (off, on) = (parameters(&off, route), parameters(&on, route));
    let added = names(&on).into_iter().filter(|name| off.get(name).is_none());
    let mut added: Vec<_> = added.map(str::to_owned).collect();
    added.sort();
    added
}

#[test]
fn each_form_is_listed_where_it_applies() {
    assert_eq!(
        added("GET /ports").join(" "),
        "filterIncluded[ships.cargo] filterIncluded[ships] filter[and][0] filter[and][1] filter[not] filter[or][0] \
         filter[or][1] filter[ships][count] filter[ships][none] filter[ships][some] page[ships.cargo][size] \
         page[ships][size] page[total] sortIncluded[ships.cargo] sortIncluded[ships] withCount"
    );
    assert_eq!(
        added("GET /ports/{id}").join(" "),
        "filterIncluded[ships.cargo] filterIncluded[ships] page[ships.cargo][size] page[ships][size] \
         sortIncluded[ships.cargo] sortIncluded[ships] withCount"
    );

    let list = parameters(&describe(&api()), "GET /ports");
    assert_eq!(values(&list["withCount"]), "ships ships.cargo");
    assert_eq!(values(&list["sortIncluded[ships.cargo]"]), "id -id");
    assert_eq!(
        list["filter[ships][some]"]["properties"]["rig"]["enum"],
        json!(["brig", "sloop"])
    );
    assert_eq!(
        names(&list["filter[city]"]["properties"]).join(" "),
        "contains endsWith eq gt gte icontains iendsWith ieq in istartsWith lt lte ne nin startsWith"
    );
}

#[test]
fn only_a_to_manys_own_url_takes_the_rows_of_the_related_type() {
    let list = parameters(&describe(&api()), "GET /ports/{id}/relationships/ships");
    assert_eq!(
        values(&list["sort"]),
        "id -id name -name port -port port.city -port.city tonnage -tonnage"
    );
    assert_eq!(values(&list["withCount"]), "ships.cargo");
    assert!(list["page[size]"].is_object() && list["filter[tonnage]"].is_object());
    assert!(list["page[ships][size]"].is_null());

    assert_eq!(
        added("GET /ships/{id}/relationships/port").join(" "),
        "filterIncluded[port.ships] page[port.ships][size] sortIncluded[port.ships] withCount"
    );
}

#[test]
fn the_parser_takes_every_parameter_that_is_described() {
    let example = |schema: &Value| match (schema["enum"][0].as_str(), schema["type"].as_str()) {
        (Some(first), _) => first.to_owned(),
        (None, Some("boolean")) => "true".to_owned(),
        (None, _) => "1".to_owned(),
    };

    let (list, mut tried) = (parameters(&describe(&api()), "GET /ports"), 0);
    for name in added("GET /ports") {
        let schema = &list[&name];
        let members = names(&schema["properties"]).into_iter();
        let mut pairs: Vec<_> = members
            .map(|key| format!("{name}[{key}]={}", example(&schema["properties"][key])))
            .collect();
        match schema["type"].as_str() {
            Some("array") => pairs.push(format!("{name}={}", values(schema).replace(' ', ","))),
            Some("object") => {}
            _ => pairs.push(format!("{name}={}", example(schema))),
        }

        for pair in pairs {
            api().query::<Port>(&format!("include=ships.cargo&{pair}")).unwrap();
            tried += 1;
        }
    }
    assert!(tried > 70, "{tried}");
}

#[test]
fn an_endpoint_decides_for_its_own_routes_and_keeps_its_own_names() {
    #[derive(Resource)]
    #[resource(type = "gates")]
    struct Gate {
        id: u64,
        #[resource(filter)]
        or: u8,
        #[resource(relationship = Gate, sort)]
        inputs: Vec<u64>,
    }

    const GATES: Endpoint = Endpoint::new()
        .extended_queries(true)
        .filters(&["not"])
        .parameters(&["sortIncluded", "geoBox"])
        .sub_keys(&[("not", &["any"]), ("geoBox", &["north"])]);
    let description = OpenApi::new(&Api::new(), "", "").depth(1);
    let description = description.routes_at::<Gate>("/gates", &GATES, Route::READ).to_value();

    let list = parameters(&description, "GET /gates");
    assert_eq!(values(&list["sort"]), "id -id count(inputs) -count(inputs)");
    assert_eq!(names(&list["filter[not]"]["properties"]), ["any"]);
    let is_listed = |name| list.get(name).is_some();
    assert_eq!(
        [
            "filter[and][0]",
            "geoBox[north]",
            "filter[or][0]",
            "sortIncluded[inputs]"
        ]
        .map(is_listed),
        [true, true, false, false]
    );
    assert!(parameters(&description, "GET /gates/{id}/inputs")["page[total]"].is_object());
}

#[test]
fn a_list_has_only_the_operators_that_look_inside_it() {
    #[derive(Resource)]
    #[resource(type = "draws")]
    struct Draw {
        id: u64,
        #[resource(filter)]
        numbers: Option<Vec<u8>>,
    }

    let listed = |api| {
        parameters(
            &OpenApi::new(&api, "", "").routes::<Draw>(Route::READ).to_value(),
            "GET /draws",
        )
    };
    let (on, off) = (listed(api()), listed(Api::new()));
    assert_eq!(
        names(&on["filter[numbers]"]["properties"]),
        ["has", "hasAll", "hasAny", "null"]
    );
    assert_eq!(on["filter[numbers]"]["properties"]["has"]["maximum"], 255);
    assert_eq!(names(&off["filter[numbers]"]["properties"]), ["null"]);
    assert_eq!(names(&on["filter"]["properties"]), ["id"]);
    assert_eq!(names(&on["filter[not]"]["properties"]), ["id"]);
}

#[test]
fn a_count_and_a_next_link_are_described_in_every_format() {
    for (format, count) in [
        (Format::JsonApi, "/data/0/relationships/cargo/meta/count"),
        (Format::Flat, "/data/0/meta/cargo/count"),
        (Format::Jarspec, "/data/0/meta/cargo/count"),
        (Format::Classic, "/ships/0/meta/cargo/count"),
        (Format::JSend, "/data/ships/0/meta/cargo/count"),
    ] {
        for has_links in [false, true] {
            let api = api().format(format).relationship_links(has_links);
            let query = api.query::<Ship>("include=cargo&page[cargo][size]=1&withCount=cargo");
            let response = Document::many(&ships()).query(&query.unwrap()).to_response().unwrap();
            let mut body: Value = serde_json::from_slice(response.body()).unwrap();

            let description = describe(&api);
            assert!(fits(&description, "GET /ships", &response, &body), "{format}: {body}");
            *body.pointer_mut(count).unwrap() = json!("two");
            assert!(!fits(&description, "GET /ships", &response, &body), "{format}");
        }
    }
}
