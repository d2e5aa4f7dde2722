//! What an include path reaches, where a resource has several structs or a relationship is conditional.

use resourceful::{Api, Document, Format, Lazy, Query, Resource};
use serde_json::json;

#[derive(Resource)]
#[resource(type = "tags")]
struct Tag {
    id: u8,
    name: &'static str,
}

#[test]
fn a_side_loaded_copy_of_primary_data_counts_only_if_a_path_reaches_it() {
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Public {
        id: u8,
        #[resource(relationship)]
        tag: Option<Tag>,
        #[resource(relationship = Private)]
        twin: u8,
    }
    #[derive(Resource)]
    #[resource(type = "people")]
    struct Private {
        id: u8,
        email: &'static str,
    }
    let (public, private) = (
        Public {
            id: 1,
            tag: None,
            twin: 1,
        },
        [Private {
            id: 1,
            email: "a@example.com",
        }],
    );
    let attributes = |query| {
        let query = Query::parse(query).unwrap();
        json!(Document::one(&public).side_load(&private).query(&query))["data"]["attributes"].take()
    };
    assert_eq!(attributes("include=tag"), json!(null));
    assert_eq!(attributes("include=twin"), json!({"email": "a@example.com"}));
}

#[test]
fn a_skipped_relationship_that_was_not_fetched_is_not_taken_for_empty() {
    fn is_unfetched<T>(lazy: &Lazy<T>) -> bool {
        lazy.get().is_none()
    }
    #[derive(Resource)]
    #[resource(type = "posts")]
    struct Post {
        id: u8,
        #[resource(relationship)]
        #[serde(skip_serializing_if = "is_unfetched")]
        tags: Lazy<Vec<Tag>>,
    }
    let copies = [
        Post {
            id: 1,
            tags: Lazy::NotFetched,
        },
        Post {
            id: 1,
            tags: Lazy::Fetched(Vec::new()),
        },
    ];
    let (post, query) = (&copies[0], Query::parse("include=tags").unwrap());
    assert_eq!(
        json!(Document::one(post)),
        json!({"data": {"type": "posts", "id": "1"}})
    );
    assert_eq!(Document::relationship(post, "tags").to_vec().unwrap_err().status(), 500);
    assert_eq!(Document::one(post).query(&query).to_vec().unwrap_err().status(), 500);
    assert_eq!(
        json!(Document::many(&copies).query(&query)),
        json!({"data": [{"type": "posts", "id": "1", "relationships": {"tags": {"data": []}}}], "included": []})
    );
}

#[test]
fn a_default_include_belongs_to_its_own_variant() {
    #[derive(Resource)]
    #[resource(type = "photos")]
    struct Photo {
        id: u8,
        #[resource(relationship, include)]
        tag: Tag,
    }
    #[derive(Resource)]
    #[resource(type = "videos")]
    struct Video {
        id: u8,
        #[resource(relationship = Tag)]
        tag: u8,
    }
    #[derive(Resource)]
    enum Media {
        Photo(Photo),
        Video(Video),
    }
    let media = [
        Media::Photo(Photo {
            id: 1,
            tag: Tag { id: 1, name: "sea" },
        }),
        Media::Video(Video { id: 1, tag: 2 }),
    ];
    assert_eq!(
        json!(Document::many(&media))["included"],
        json!([{"type": "tags", "id": "1", "attributes": {"name": "sea"}}])
    );
    let (flat, offered) = (Api::new().format(Format::Flat), [Tag { id: 2, name: "sky" }]);
    assert_eq!(
        json!(Document::many(&media).side_load(&offered).api(&flat)),
        json!({"data": [{"type": "photos", "id": "1", "tag": {"id": "1", "name": "sea"}},
                        {"type": "videos", "id": "1", "tag": {"id": "2"}}]})
    );
}

#[test]
fn two_structs_of_one_type_cannot_write_meta_twice() {
    #[derive(Resource)]
    #[resource(type = "files")]
    struct Named {
        id: u8,
        meta: u8,
        #[resource(relationship)]
        twin: Revised,
    }
    #[derive(Resource)]
    #[resource(type = "files")]
    struct Revised {
        id: u8,
        #[resource(meta)]
        revision: u8,
    }
    let file = Named {
        id: 1,
        meta: 5,
        twin: Revised { id: 1, revision: 7 },
    };
    for format in [Format::Flat, Format::Classic] {
        let query = Api::new().format(format).query("include=twin").unwrap();
        assert_eq!(
            Document::one(&file).query(&query).to_vec().unwrap_err().objects()[0].detail,
            Some(format!(
                "The name \"meta\" is reserved in the {format} format: rename that field of files."
            ))
        );
    }
}
