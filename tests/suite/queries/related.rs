//! Counts, filters, orders and pages of relationships, on data in memory.

use resourceful::query::Endpoint;
use resourceful::{Api, Document, Format, Lazy, Paging, Resource};
use serde_json::{Value, json};

use super::fleet::{faults_of, ids_in};

#[derive(Resource)]
#[resource(type = "orders")]
struct Order {
    id: u64,
    #[resource(relationship = Line)]
    lines: Vec<u64>,
    #[resource(relationship = Order)]
    previous: Option<u64>,
}

#[derive(Resource)]
#[resource(type = "lines")]
struct Line {
    id: u64,
    #[resource(sort, filter)]
    quantity: u32,
    #[resource(relationship)]
    notes: Lazy<Vec<Note>>,
}

#[derive(Resource)]
#[resource(type = "notes")]
struct Note {
    id: u64,
}

fn api() -> Api {
    Api::new().extended_queries(true)
}

fn orders() -> [Order; 2] {
    [
        Order {
            id: 1,
            lines: vec![3, 1, 2, 4],
            previous: None,
        },
        Order {
            id: 2,
            lines: vec![5],
            previous: Some(1),
        },
    ]
}

/// Line N has N notes.
fn lines() -> Vec<Line> {
    let notes = |line| Lazy::from((0..line).map(|nth| Note { id: line * 10 + nth }).collect::<Vec<_>>());
    (1..)
        .zip([5, 9, 1, 9, 2])
        .map(|(id, quantity)| Line {
            id,
            quantity,
            notes: notes(id),
        })
        .collect()
}

fn get_at(api: &Api, endpoint: &Endpoint, target: &str) -> Value {
    let (query, orders, lines) = (api.query_at::<Order>(endpoint, target).unwrap(), orders(), lines());
    let page = query.select(&orders).page().unwrap();
    serde_json::to_value(Document::page(&page).query(&query).side_load(&lines).side_load(&orders)).unwrap()
}

fn get(target: &str) -> Value {
    get_at(&api(), &Endpoint::new(), target)
}

/// What the URL of the first order's `lines` relationship answers.
fn linkage(api: &Api, target: &str) -> Value {
    let query = api
        .relationship_query::<Order>(&Endpoint::new(), "lines", target)
        .unwrap();
    serde_json::to_value(
        Document::relationship(&orders()[0], "lines")
            .query(&query)
            .side_load(&lines()),
    )
    .unwrap()
}

fn lines_of(document: &Value, order: usize) -> &Value {
    &document["data"][order]["relationships"]["lines"]
}

fn included(document: &Value) -> Vec<u64> {
    ids_in(&json!({"data": document["included"]}))
}

#[test]
fn each_parent_has_its_first_few_and_a_next_link_if_it_has_more() {
    let document = get("include=lines&page[lines][size]=2&sortIncluded[lines]=-quantity");
    assert_eq!(
        *lines_of(&document, 0),
        json!({
            "data": [{"type": "lines", "id": "2"}, {"type": "lines", "id": "4"}],
            "links": {"next": "/orders/1/relationships/lines?sort=-quantity&page%5Bnumber%5D=2&page%5Bsize%5D=2"},
        })
    );
    assert_eq!(*lines_of(&document, 1), json!({"data": [{"type": "lines", "id": "5"}]}));
    assert_eq!(included(&document), [2, 4, 5]);
}

#[test]
fn the_next_link_leads_through_the_rest_in_each_paging_style() {
    for paging in [Paging::Number, Paging::Offset, Paging::Cursor] {
        let api = api().paging(paging).base_url("https://example.com/v1");
        let target =
            "page[lines][size]=1&filterIncluded[lines][not][quantity]=1&sortIncluded[lines]=-quantity&include=lines";

        let (mut page, mut seen) = (lines_of(&get_at(&api, &Endpoint::new(), target), 0).clone(), Vec::new());
        seen.extend(ids_in(&page));
        while let Some(next) = page["links"]["next"].as_str() {
            assert!(
                next.starts_with("https://example.com/v1/orders/1/relationships/lines?"),
                "{next}"
            );
            assert_eq!(next.contains("after"), paging == Paging::Cursor, "{next}");
            page = linkage(&api, next);
            seen.extend(ids_in(&page));
        }
        assert_eq!(seen, [2, 4, 1], "{paging:?}");
    }
}

#[test]
fn a_filter_narrows_what_is_included_and_not_the_primary_data() {
    let document = get("include=lines&filterIncluded[lines][quantity][gt]=4&withCount=lines");
    assert_eq!((ids_in(&document), included(&document)), (vec![1, 2], vec![1, 2, 4]));
    assert_eq!(*lines_of(&document, 1), json!({"data": [], "meta": {"count": 1}}));
    assert_eq!(lines_of(&document, 0)["meta"], json!({"count": 4}));
}

#[test]
fn dotted_paths_reach_only_what_the_step_before_kept() {
    let document = get(
        "filter[id]=1&include=lines.notes&page[lines][size]=2&page[lines.notes][size]=1\
                        &sortIncluded[lines.notes]=-id&withCount=lines.notes",
    );
    assert_eq!(included(&document), [1, 2, 10, 21]);
    assert_eq!(
        document["included"][1]["relationships"]["notes"],
        json!({
            "data": [{"type": "notes", "id": "21"}],
            "links": {"next": "/lines/2/relationships/notes?sort=-id&page%5Bnumber%5D=2&page%5Bsize%5D=1"},
            "meta": {"count": 2},
        })
    );
}

#[test]
fn the_shortest_path_to_a_resource_decides_its_linkage() {
    let both = get("include=previous.lines,lines&page[previous.lines][size]=1&page[lines][size]=3");
    assert_eq!((ids_in(lines_of(&both, 0)), included(&both).len()), (vec![1, 2, 3], 4));

    let later = get("filter[id]=2&include=previous.lines,lines&page[previous.lines][size]=1");
    assert_eq!(ids_in(&later["included"][0]["relationships"]["lines"]), [1]);
}

#[test]
fn a_count_needs_no_include_and_leaves_the_linkage_alone() {
    let document = get("withCount=lines");
    assert_eq!(
        (ids_in(lines_of(&document, 0)), &lines_of(&document, 0)["meta"]),
        (vec![3, 1, 2, 4], &json!({"count": 4}))
    );
    assert_eq!(document.get("included"), None);

    let query = api().query::<Line>("withCount=notes").unwrap();
    let unfetched = Line {
        id: 1,
        quantity: 1,
        notes: Lazy::NotFetched,
    };
    assert_eq!(
        Document::one(&unfetched).query(&query).to_vec().unwrap_err().status(),
        500
    );
}

#[test]
fn an_endpoint_can_cut_linkage_itself() {
    const ORDERS: Endpoint = Endpoint::new().included_sizes(&[("lines", 3)]);
    let first = |api: Api, target| ids_in(lines_of(&get_at(&api, &ORDERS, target), 0));
    assert_eq!(first(api(), "include=lines"), [1, 2, 3]);
    assert_eq!(first(api(), "include=lines&page[lines][size]=1"), [1]);
    assert_eq!(first(api(), ""), [3, 1, 2, 4]);
    assert_eq!(first(Api::new(), "include=lines"), [3, 1, 2, 4]);
}

#[test]
fn a_relationships_own_order_applies_unless_another_is_asked_for() {
    #[derive(Resource)]
    #[resource(type = "orders")]
    struct Ranked {
        id: u64,
        #[resource(relationship = Line, order = "-quantity")]
        lines: Vec<u64>,
    }

    let (order, lines) = (
        Ranked {
            id: 1,
            lines: vec![3, 1, 4, 2],
        },
        lines(),
    );
    let included = |api: Api, target| {
        let query = api.query::<Ranked>(target).unwrap();
        let document = serde_json::to_value(Document::many([&order]).query(&query).side_load(&lines)).unwrap();
        ids_in(lines_of(&document, 0))
    };
    assert_eq!(included(Api::new(), "include=lines"), [2, 4, 1, 3]);
    assert_eq!(included(api(), "include=lines&page[lines][size]=3"), [2, 4, 1]);
    assert_eq!(included(api(), "include=lines&sortIncluded[lines]=-id"), [4, 3, 2, 1]);
    assert_eq!(
        included(api().hide::<Line>("quantity").unwrap(), "include=lines"),
        [1, 2, 3, 4]
    );

    let query = Api::new()
        .relationship_query::<Ranked>(&Endpoint::new(), "lines", "")
        .unwrap();
    let document = Document::relationship(&order, "lines").query(&query).side_load(&lines);
    assert_eq!(ids_in(&serde_json::to_value(document).unwrap()), [2, 4, 1, 3]);
}

#[test]
fn an_order_that_names_no_sort_key_is_found_at_start_up() {
    #[derive(Resource)]
    #[resource(type = "orders")]
    struct Misspelt {
        id: u64,
        #[resource(relationship = Line, order = "-quantty")]
        lines: Vec<u64>,
    }

    assert!(Api::new().check::<Order>().is_ok());
    let error = Api::new().check::<Misspelt>().unwrap_err();
    assert_eq!(
        std::error::Error::source(&error).unwrap().to_string(),
        "orders.lines has an `order` that cannot be used: the default sort key \"-quantty\" is not valid: \
         \"quantty\" is not a field that lines can be sorted by. Did you mean \"quantity\"?"
    );
}

#[test]
fn a_relationships_url_is_sorted_filtered_and_paged() {
    let url = "/orders/1/relationships/lines";
    let link = |number| format!("{url}?sort=-quantity&page%5Bnumber%5D={number}&page%5Bsize%5D=3");
    assert_eq!(
        linkage(
            &api().echo_query(true),
            &format!("{url}?sort=-quantity&page[number]=2&page[size]=3")
        ),
        json!({
            "data": [{"type": "lines", "id": "3"}],
            "links": {"self": link(2), "first": link(1), "prev": link(1), "next": null, "last": link(2)},
            "meta": {"totalPages": 2, "numPerPage": 3, "totalCount": 4, "sort": "-quantity"},
        })
    );

    assert_eq!(ids_in(&linkage(&api(), "")), [3, 1, 2, 4]);
    let filtered = linkage(
        &api(),
        "filter[quantity]=9&include=lines.notes&page[lines.notes][size]=1",
    );
    assert_eq!(
        (ids_in(&filtered), included(&filtered), filtered.get("meta")),
        (vec![2, 4], vec![2, 4, 20, 40], None)
    );
    assert_eq!(
        ids_in(&linkage(&api().bare_filters(true), "quantity=gt:1&limit=2")),
        [1, 2]
    );
}

#[test]
fn a_switch_pages_a_relationships_url_unasked_and_leaves_includes_whole() {
    let api = api().page_linkage(true).limit(resourceful::Limit::DefaultPageSize, 3);
    let first = linkage(&api, "/orders/1/relationships/lines");
    assert_eq!(ids_in(&first), [1, 2, 3]);
    assert_eq!(ids_in(&linkage(&api, first["links"]["next"].as_str().unwrap())), [4]);

    assert_eq!(
        ids_in(lines_of(&get_at(&api, &Endpoint::new(), "include=lines"), 0)),
        [3, 1, 2, 4]
    );
    assert_eq!(ids_in(&linkage(&api.extended_queries(false), "")), [3, 1, 2, 4]);
}

#[test]
fn a_relationships_url_refuses_what_does_not_apply() {
    let faults = |api: Api, name, target| faults_of(api.relationship_query::<Order>(&Endpoint::new(), name, target));
    assert_eq!(
        faults(Api::new(), "lines", "sort=id"),
        ["sort: This endpoint does not take a sort."]
    );
    assert_eq!(
        faults(api(), "previous", "page[size]=1"),
        ["page[size]: This endpoint does not take paging."]
    );
    assert_eq!(
        faults(api(), "lines", "srot=id"),
        [r#"srot: "srot" is not a parameter of this endpoint. Did you mean "sort"?"#]
    );
    assert_eq!(
        faults(api(), "lines", "page[lines][size]=1"),
        ["page[lines][size]: This relationship is the primary data here, so use page[size], sort and filter."]
    );

    let hiding = api().hide::<Order>("lines").unwrap();
    assert_eq!(
        hiding
            .relationship_query::<Order>(&Endpoint::new(), "lines", "")
            .unwrap_err()
            .status(),
        404
    );
}

#[test]
fn each_fault_names_its_parameter() {
    for (target, fault) in [
        (
            "page[lines][size]=1",
            r#"page[lines][size]: "lines" is not included. Add it to the include parameter."#,
        ),
        (
            "withCount=lines.notes",
            r#"withCount: "lines" is not included. Add it to the include parameter."#,
        ),
        (
            "withCount=previous",
            r#"withCount: "previous" is not a to-many relationship of orders. Valid names are: lines."#,
        ),
        (
            "sortIncluded=id",
            "sortIncluded: This must name an included relationship, as in sortIncluded[PATH].",
        ),
        (
            "include=lines&sortIncluded[lines]=quantty",
            r#"sortIncluded[lines]: "quantty" is not a field that lines can be sorted by. Did you mean "quantity"?"#,
        ),
        (
            "include=lines&filterIncluded[lines]=1",
            "filterIncluded[lines]: A filter must name its field, so a key such as [id] must come next.",
        ),
        (
            "include=lines&page[lines][size]=1001",
            "page[lines][size]: This is past the limit of 1000 resources in a page (page size).",
        ),
        (
            "include=lines&page[lines][number]=2",
            r#"page[lines][number]: An included relationship takes only [size], not "[number]". Its next link leads to its other pages."#,
        ),
    ] {
        assert_eq!(faults_of(api().query::<Order>(target)), [fault]);
    }
    assert_eq!(
        faults_of(api().query_at::<Order>(&Endpoint::new().includes(&["previous"]), "withCount=lines")),
        [r#"withCount: This endpoint cannot count "lines". Valid names are: previous."#]
    );
}

#[test]
fn the_other_formats_keep_the_count_and_the_next_link_in_the_resources_meta() {
    let next = "/orders/1/relationships/lines?page%5Bnumber%5D=2&page%5Bsize%5D=1";
    let meta = json!({"lines": {"count": 4, "next": next}});
    let flat = json!({"id": "1", "lines": [{"id": "1", "quantity": 5}], "meta": meta});
    let classic = json!({"id": "1", "links": {"lines": ["1"]}, "meta": meta});

    let target = "include=lines&page[lines][size]=1&withCount=lines&fields[orders]=lines&fields[lines]=quantity";
    for (format, pointer, expected) in [
        (Format::Flat, "/data/0", &flat),
        (Format::Jarspec, "/data/0", &flat),
        (Format::Classic, "/orders/0", &classic),
        (Format::JSend, "/data/orders/0", &classic),
    ] {
        assert_eq!(
            get_at(&api().format(format), &Endpoint::new(), target).pointer(pointer),
            Some(expected),
            "{format}"
        );
    }
}

#[test]
fn a_format_whose_place_for_a_count_is_taken_refuses_it() {
    #[derive(Resource)]
    #[resource(type = "files")]
    struct File {
        id: u64,
        meta: u8,
        #[resource(relationship = Note)]
        notes: Vec<u64>,
    }

    let query = api().format(Format::Flat).query::<File>("withCount=notes").unwrap();
    assert_eq!(
        Document::one(&File {
            id: 1,
            meta: 0,
            notes: vec![]
        })
        .query(&query)
        .to_vec()
        .unwrap_err()
        .to_string(),
        r#"400 Bad Request: The flat format has no place for the count of "notes". (at withCount)"#
    );
}
