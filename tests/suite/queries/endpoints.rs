//! Routes that take less than the type allows, or more.

use std::error::Error as _;

use resourceful::Api;
use resourceful::query::Endpoint;

use super::fleet::*;

fn faults(endpoint: Endpoint, target: &str) -> Vec<String> {
    faults_of(Api::new().query_at::<Ship>(&endpoint, target))
}

#[test]
fn a_single_resource_takes_no_sort_filter_or_page() {
    assert!(
        Api::new()
            .query_at::<Ship>(&Endpoint::single(), "include=port&fields[ships]=port")
            .is_ok()
    );
    assert_eq!(
        faults(Endpoint::single(), "sort=name&filter[id]=1&page[size]=1&x"),
        [
            "sort: This endpoint does not take a sort.",
            "filter[id]: This endpoint does not take filters.",
            "page[size]: This endpoint does not take paging.",
            r#"x: "x" is not a parameter of this endpoint. Valid names are: include, fields."#
        ]
    );
    let bare = Api::new().bare_filters(true);
    assert_eq!(
        faults_of(bare.query_at::<Ship>(&Endpoint::single(), "name=a&limit=1")).len(),
        2
    );
}

#[test]
fn only_the_listed_include_paths_and_their_beginnings_are_taken() {
    let endpoint = Endpoint::new().includes(&["port.ships", "captain"]);
    assert!(
        Api::new()
            .query_at::<Ship>(&endpoint, "include=port,port.ships,captain")
            .is_ok()
    );
    assert_eq!(
        faults(endpoint, "include=crew,port.ships.port,cap"),
        ["crew", "port.ships.port", "cap"].map(|path| format!(
            "include: This endpoint cannot include \"{path}\". Valid names are: port.ships, captain."
        ))
    );
    assert_eq!(
        faults(Endpoint::new().includes(&[]), "include=port"),
        ["include: This endpoint does not take include paths."]
    );
}

#[test]
fn a_listed_path_that_is_hidden_is_neither_taken_nor_offered() {
    let (guest, endpoint) = (
        Api::new().hide::<Ship>("captain").unwrap(),
        Endpoint::new().includes(&["port", "captain"]),
    );
    assert_eq!(
        faults_of(guest.query_at::<Ship>(&endpoint, "include=captain,captian")),
        ["captain", "captian"]
            .map(|path| format!("include: This endpoint cannot include \"{path}\". Valid names are: port."))
    );
}

#[test]
fn an_endpoint_that_is_not_paged_gives_every_row() {
    let query = Api::new().query_at::<Ship>(&Endpoint::new().page(false), "").unwrap();
    assert_eq!(query.select(&numbered(40)).page().unwrap().len(), 40);
}

#[test]
fn the_default_sort_applies_when_the_request_has_none() {
    let endpoint = Endpoint::new().default_sort("-captain.wage,name");
    let keys = |api: Api, target| {
        api.query_at::<Ship>(&endpoint, target)
            .unwrap()
            .sort()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
    };
    assert_eq!(keys(Api::new(), ""), ["-captain.wage", "name", "id"]);
    assert_eq!(keys(Api::new(), "sort="), ["-captain.wage", "name", "id"]);
    assert_eq!(keys(Api::new(), "sort=tons"), ["tons", "id"]);
    assert_eq!(keys(Api::new().hide::<Person>("wage").unwrap(), ""), ["name", "id"]);
}

#[test]
fn a_misspelt_default_sort_is_the_programs_fault() {
    let error = Api::new()
        .query_at::<Ship>(&Endpoint::new().default_sort("nmae"), "")
        .unwrap_err();
    assert_eq!(error.status(), 500);
    assert_eq!(
        error.source().unwrap().to_string(),
        r#"the default sort key "nmae" is not valid: "nmae" is not a field that ships can be sorted by. Did you mean "name"?"#
    );
}

#[test]
fn a_program_reads_the_parameters_and_filters_that_it_declares() {
    let endpoint = Endpoint::new().parameters(&["geoBox", "dryRun"]).filters(&["search"]);
    let target = "geoBox[north]=5&filter[search]=a,b&dryRun=maybe&search=c+d";
    let query = Api::new()
        .bare_filters(true)
        .query_at::<Ship>(&endpoint, target)
        .unwrap();
    assert_eq!(
        query.parameters().collect::<Vec<_>>(),
        [
            ("geoBox[north]", "5"),
            ("filter[search]", "a,b"),
            ("dryRun", "maybe"),
            ("filter[search]", "c d")
        ]
    );
    assert_eq!(query.parameter::<u8>("geoBox[north]").unwrap(), Some(5));
    assert_eq!(query.parameter::<u8>("geoBox[south]").unwrap(), None);
    assert_eq!(
        query.parameter::<bool>("dryRun").unwrap_err().to_string(),
        r#"400 Bad Request: "maybe" is not valid: provided string was not `true` or `false`. (at dryRun)"#
    );
    assert_eq!(
        query.parameter::<String>("filter[search]").unwrap_err().to_string(),
        "400 Bad Request: This parameter may be given only once. (at filter[search])"
    );
    assert_eq!(
        faults(endpoint, "dryrun&filter[serch]=a"),
        [
            r#"dryrun: "dryrun" is not a parameter of this endpoint. Did you mean "dryRun"?"#,
            r#"filter[serch]: "serch" is not a field that ships can be filtered by. Did you mean "search"?"#
        ]
    );
}
