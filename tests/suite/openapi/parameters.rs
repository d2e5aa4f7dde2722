//! Query parameters and their valid values.

use resourceful::openapi::{OpenApi, Route};
use resourceful::query::Endpoint;
use resourceful::{Api, Format, Limit};
use serde_json::{Value, json};

use super::fleet::{DESCRIBED, Ship, describe};
use super::{names, operation};

/// Each parameter's schema by its name, with a reference followed.
pub fn parameters(description: &Value, route: &str) -> Value {
    let listed = operation(description, route)["parameters"]
        .as_array()
        .into_iter()
        .flatten();
    let schema = |schema: &Value| match schema["$ref"].as_str() {
        Some(target) => description.pointer(&target[1..]).unwrap().clone(),
        None => schema.clone(),
    };
    listed
        .map(|it| (it["name"].as_str().unwrap().to_owned(), schema(&it["schema"])))
        .collect()
}

pub fn values(list: &Value) -> String {
    list["items"]["enum"]
        .as_array()
        .unwrap()
        .iter()
        .map(|name| name.as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn lists_have_their_valid_names() {
    let list = parameters(&describe(&Api::new()), "GET /ships");
    assert_eq!(
        values(&list["include"]),
        "cargo escort escort.cargo escort.escort escort.port port port.ships"
    );
    assert_eq!(
        values(&list["fields[ships]"]),
        "cargo escort launched motto name port rig tonnage"
    );
    assert_eq!(values(&list["fields[tanks]"]), "litres");
    assert_eq!(
        values(&list["sort"]),
        "id -id name -name port -port port.city -port.city tonnage -tonnage"
    );
}

#[test]
fn a_filter_has_the_operators_and_values_of_its_type() {
    let list = parameters(&describe(&Api::new()), "GET /ships");
    let plain = &list["filter"]["properties"];
    assert_eq!(
        names(plain),
        [
            "id",
            "motto",
            "name",
            "port",
            "port.city",
            "port.ships",
            "rig",
            "tonnage"
        ]
    );
    assert_eq!(plain["rig"], json!({"type": "string", "enum": ["brig", "sloop"]}));
    assert_eq!(
        plain["tonnage"],
        json!({"type": "integer", "minimum": 0, "maximum": u32::MAX})
    );
    let operators = |name: &str| names(&list[name]["properties"]).join(" ");
    assert_eq!(operators("filter[tonnage]"), "eq gt gte in lt lte ne nin");
    assert_eq!(
        operators("filter[name]"),
        "contains endsWith eq gt gte in lt lte ne nin startsWith"
    );
    assert_eq!(
        operators("filter[motto]"),
        "contains endsWith eq gt gte in lt lte ne nin null startsWith"
    );
}

#[test]
fn the_parser_takes_every_filter_that_is_described() {
    for (api, description) in &*DESCRIBED {
        let list = parameters(description, "GET /ships");
        let filters = names(&list).into_iter().filter(|name| name.starts_with("filter"));
        let mut tried = 0;
        for (name, key) in
            filters.flat_map(|name| names(&list[name]["properties"]).into_iter().map(move |key| (name, key)))
        {
            let schema = &list[name]["properties"][key];
            let schema = if matches!(key, "in" | "nin") {
                &list[name]["properties"]["eq"]
            } else {
                schema
            };
            let value = schema["enum"][0]
                .as_str()
                .unwrap_or(if schema["type"] == "boolean" { "true" } else { "1" });
            api.query::<Ship>(&format!("{name}[{key}]={value}")).unwrap();
            tried += 1;
        }
        assert_eq!(tried, 82);
    }
}

#[test]
fn pages_follow_the_limits() {
    let list = parameters(&describe(&Api::new().limit(Limit::PageSize, 50)), "GET /ships");
    let pages: Vec<_> = names(&list)
        .into_iter()
        .filter(|name| name.starts_with("page"))
        .collect();
    assert_eq!(
        pages,
        [
            "page[after]",
            "page[before]",
            "page[limit]",
            "page[number]",
            "page[offset]",
            "page[size]"
        ]
    );
    assert_eq!(
        list["page[size]"],
        json!({"type": "integer", "minimum": 1, "maximum": 50})
    );
}

#[test]
fn one_resource_takes_only_includes_and_fieldsets() {
    let description = describe(&Api::new());
    let expected = [
        "fields[crates]",
        "fields[ports]",
        "fields[ships]",
        "fields[tanks]",
        "id",
        "include",
    ];
    assert_eq!(names(&parameters(&description, "GET /ships/{id}")), expected);
    assert_eq!(names(&parameters(&description, "GET /ships/{id}/port")), expected);
    assert_eq!(
        parameters(&description, "DELETE /ships/{id}"),
        json!({"id": {"type": "string", "pattern": "^[0-9]+$"}})
    );
}

#[test]
fn at_a_relationship_s_url_an_include_begins_with_it() {
    let list = parameters(&describe(&Api::new()), "GET /ships/{id}/relationships/port");
    assert_eq!(values(&list["include"]), "port port.ships");
}

#[test]
fn classic_adds_its_bare_parameters() {
    let list = parameters(&describe(&Api::new().format(Format::Classic)), "GET /ports");
    let bare: Vec<_> = names(&list)
        .into_iter()
        .filter(|name| !name.contains(['[', '.']))
        .collect();
    assert_eq!(
        bare,
        ["city", "fields", "filter", "id", "include", "limit", "ships", "sort"]
    );
}

#[test]
fn an_endpoint_narrows_the_parameters_and_adds_its_own() {
    const NEAR: Endpoint = Endpoint::single()
        .includes(&["port.ships.cargo"])
        .filters(&["search"])
        .parameters(&["geoBox"]);
    let description = OpenApi::new(&Api::new(), "", "")
        .routes_at::<Ship>("/near", &NEAR, &[Route::List])
        .to_value();
    let list = parameters(&description, "GET /near");
    let others: Vec<_> = names(&list)
        .into_iter()
        .filter(|name| !name.starts_with("fields["))
        .collect();
    assert_eq!(others, ["filter", "geoBox", "include"]);
    assert_eq!(values(&list["include"]), "port port.ships port.ships.cargo");
    assert_eq!(list["filter"]["properties"], json!({"search": {"type": "string"}}));
}

#[test]
fn the_depth_of_paths_can_be_changed_within_the_limit() {
    let includes = |api: &Api, depth| {
        let description = OpenApi::new(api, "", "")
            .routes::<Ship>(&[Route::List])
            .depth(depth)
            .to_value();
        values(&parameters(&description, "GET /ships")["include"])
    };
    assert_eq!(includes(&Api::new(), 1), "cargo escort port");
    assert_eq!(
        includes(&Api::new().limit(Limit::IncludeDepth, 1), usize::MAX),
        "cargo escort port"
    );
    assert!(
        includes(&Api::new(), 3)
            .split(' ')
            .any(|path| path == "port.ships.cargo")
    );
}
