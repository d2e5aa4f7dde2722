//! Responses recorded from real servers.

use resourceful::Kind;
use resourceful::model::{Data, Document, Relationship, ResourceObject};
use serde_json::{Value, json};

use super::{NONE, pointers};
use crate::support;

fn recorded(name: &str) -> Option<(Document, Value)> {
    let bytes = std::fs::read(support::shared("real")?.join(name)).unwrap();
    Some((
        resourceful::from_slice(&bytes).unwrap(),
        serde_json::from_slice(&bytes).unwrap(),
    ))
}

#[test]
fn every_response_is_read_and_written_back_whole() {
    let Some(folder) = support::shared("real") else { return };
    let names = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> = names.filter(|name| name.ends_with(".json")).collect();
    assert!(names.len() >= 6);
    for name in names {
        let (document, value) = recorded(&name).unwrap();
        assert!(!document.resources().is_empty(), "{name}");
        assert!(
            document.extra.is_empty() && document.resources().iter().all(|found| found.extra.is_empty()),
            "{name}"
        );
        assert_eq!(serde_json::to_value(document).unwrap(), value, "{name}");
    }
}

#[test]
fn drupal_s_includes_can_be_followed() {
    let Some((document, value)) = recorded("drupal-recipe-include.json") else {
        return;
    };
    let image = |from: &ResourceObject| {
        let linkage = from.relationship("field_media_image").unwrap().data.as_ref().unwrap();
        document.find(&linkage.as_slice()[0]).unwrap()
    };
    let file = image(image(&document.resources()[0]));
    assert_eq!(
        file.attribute("uri").unwrap()["value"],
        "public://mediterranean-quiche-umami.jpg"
    );
    assert_eq!(
        file.links.as_ref().unwrap().href("self"),
        value["included"][1]["links"]["self"]["href"].as_str()
    );
    assert_eq!(pointers(&value, Kind::Response), NONE);
}

#[test]
fn mbta_s_departures_are_read_and_reported() {
    let Some((document, value)) = recorded("mbta-routes.json") else {
        return;
    };
    let route = &document.resources()[0];
    assert_eq!(
        (route.resource_type.as_str(), route.attribute("type")),
        ("route", Some(&json!(3)))
    );
    assert_eq!(route.relationship("route_patterns"), Some(&Relationship::default()));
    let both = ["attributes/type", "relationships/route_patterns"];
    let expected: Vec<_> = (0..2)
        .flat_map(|route| both.map(|member| format!("/data/{route}/{member}")))
        .collect();
    assert_eq!(pointers(&value, Kind::Response), expected);

    let (document, value) = recorded("mbta-stops.json").unwrap();
    assert_eq!(
        document.resources()[0].relationship("zone").unwrap().data,
        Some(Data::Null)
    );
    assert_eq!(
        document.links.unwrap().href("next"),
        Some("https://api-v3.mbta.com/stops?page[limit]=2&page[offset]=2")
    );
    assert!(pointers(&value, Kind::Response).contains(&"/links/next".to_owned()));
}
