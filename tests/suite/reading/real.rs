//! Responses recorded from real servers.

use std::collections::BTreeMap;

use resourceful::{FromDocument, FromResource, Lazy, Received, Ref, from_slice};

fn recorded<T: FromDocument>(name: &str) -> Option<T> {
    let path = crate::support::shared(&format!("real/{name}.json"))?;
    Some(from_slice(&std::fs::read(path).unwrap()).unwrap())
}

#[test]
fn mbta_has_an_attribute_named_type_and_empty_relationships() {
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "line", client)]
    struct Line {
        id: String,
    }
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "route", client, rename_all = "snake_case")]
    struct Route {
        id: String,
        r#type: u8,
        direction_destinations: [String; 2],
        #[resource(relationship)]
        line: Ref<Line>,
        #[resource(relationship)]
        route_patterns: Lazy<Vec<Route>>,
    }
    let Some(routes) = recorded::<Vec<Route>>("mbta-routes") else {
        return;
    };
    let route = |id: &str, to: [&str; 2]| Route {
        id: id.into(),
        r#type: 3,
        direction_destinations: to.map(Into::into),
        line: Ref::Id(format!("line-{id}")),
        route_patterns: Lazy::NotFetched,
    };
    assert_eq!(
        routes,
        [
            route("66", ["Harvard", "Dudley"]),
            route("39", ["Forest Hills", "Back Bay Station"])
        ]
    );
}

#[test]
fn mbta_stops_have_a_next_page() {
    #[derive(Debug, PartialEq, FromResource)]
    #[resource(type = "stop", client, rename_all = "snake_case")]
    struct Stop {
        id: u32,
        latitude: f64,
        address: Option<String>,
        #[resource(relationship)]
        parent_station: Option<Box<Stop>>,
    }
    let Some(page) = recorded::<Received<Vec<Stop>>>("mbta-stops") else {
        return;
    };
    let stop = |id, latitude| Stop {
        id,
        latitude,
        address: None,
        parent_station: None,
    };
    assert_eq!(page.data, [stop(111_146, 42.303_676), stop(9_172, 42.416_769)]);
    assert_eq!(
        page.links.href("next"),
        Some("https://api-v3.mbta.com/stops?page[limit]=2&page[offset]=2")
    );
}

#[test]
fn kitsu_includes_genres_in_the_order_of_their_linkage() {
    #[derive(FromResource)]
    #[resource(type = "genres", client)]
    struct Genre {
        name: String,
    }
    #[derive(FromResource)]
    #[resource(type = "manga", client)]
    struct Manga {
        titles: BTreeMap<String, Option<String>>,
        chapter_count: Option<u32>,
        #[resource(relationship)]
        genres: Vec<Genre>,
    }
    let Some([manga]) = recorded::<[Manga; 1]>("kitsu-manga") else {
        return;
    };
    assert_eq!(
        (manga.titles["en_jp"].as_deref(), manga.chapter_count),
        (Some("Bokura wa Minna Kawaisou"), None)
    );
    let genres: Vec<_> = manga.genres.iter().map(|genre| &genre.name).collect();
    assert_eq!(genres, ["Comedy", "School", "Slice of Life", "Romance", "Thriller"]);
}

#[test]
fn drupal_includes_a_file_two_steps_away() {
    #[derive(FromResource)]
    #[resource(type = "file--file", client)]
    struct File {
        uri: BTreeMap<String, String>,
    }
    #[derive(FromResource)]
    #[resource(type = "media--image", client)]
    struct Image {
        #[resource(relationship, rename = "field_media_image")]
        file: File,
    }
    #[derive(FromResource)]
    #[resource(type = "node--recipe", client)]
    struct Recipe {
        id: uuid::Uuid,
        #[resource(relationship, rename = "field_media_image")]
        image: Image,
    }
    let Some(recipe) = recorded::<Recipe>("drupal-recipe-include") else {
        return;
    };
    assert_eq!(recipe.id, uuid::uuid!("9cd5cfab-fe24-4773-88e1-56123bcbc9bc"));
    assert_eq!(
        recipe.image.file.uri["url"],
        "/sites/default/files/mediterranean-quiche-umami.jpg"
    );
}

#[test]
fn lemon_squeezy_has_page_meta_and_an_attribute_named_links() {
    #[derive(FromResource)]
    #[resource(type = "variants", client, rename_all = "snake_case")]
    struct Variant {
        price: u32,
        links: Vec<String>,
        created_at: jiff::Timestamp,
    }
    let Some(page) = recorded::<Received<Vec<Variant>>>("lemonsqueezy-variants") else {
        return;
    };
    let prices: Vec<_> = page.data.iter().map(|variant| variant.price).collect();
    assert_eq!(prices, [49900, 999, 999, 999, 999, 4900, 19900, 49900, 4199, 1699]);
    assert_eq!(
        (page.data[0].created_at.to_string(), page.data[0].links.len()),
        ("2026-01-02T13:33:35Z".into(), 0)
    );
    assert_eq!(page.meta["page"]["total"], 11);
}
