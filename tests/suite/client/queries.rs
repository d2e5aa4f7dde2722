//! Queries for another server: their spellings, and their names.
#![allow(dead_code)]

use resourceful::query::{Builder, Operator, Spelling};
use resourceful::{FromResource, Lazy, Ref};

use super::faults;

fn decoded(query: &str) -> String {
    let pairs = url::form_urlencoded::parse(query.as_bytes());
    Vec::from_iter(pairs.map(|(name, value)| format!("{name}={value}"))).join("&")
}

fn spelt(builder: &Builder, spelling: Spelling) -> String {
    decoded(&builder.spelt(spelling).unwrap())
}

fn new() -> Builder {
    Builder::new()
}

#[test]
fn each_spelling_writes_its_servers_filters() {
    let simple = new()
        .filter_in("id", [1])
        .sort(["-id"])
        .filter_in("id", [2])
        .parameter("filter[search]", "a,b");
    assert_eq!(spelt(&simple, Spelling::Resourceful), decoded(&simple.to_string()));
    assert_eq!(
        spelt(&simple, Spelling::Plain),
        "sort=-id&filter[id]=1,2&filter[search]=a,b"
    );
    assert_eq!(
        spelt(&simple, Spelling::Django),
        "sort=-id&filter[id.in]=1,2&filter[search]=a,b"
    );
    assert_eq!(
        spelt(&simple, Spelling::JsonApiDotNetCore),
        "sort=-id&filter[search]=a,b&filter=any(id,'1','2')"
    );

    let rich = new()
        .filter_in("title", ["Salt, O'Ltd"])
        .filter("port.name", Operator::StartsWith, "O")
        .filter_all([new().filter("sunk", Operator::Null, true)]);
    assert_eq!(
        spelt(&rich, Spelling::Django),
        "filter[title]=Salt, O'Ltd&filter[port.name.startswith]=O&filter[sunk.isnull]=true"
    );
    assert_eq!(
        spelt(&rich, Spelling::JsonApiDotNetCore),
        "filter=and(equals(title,'Salt, O''Ltd'),startsWith(port.name,'O'),equals(sunk,null))"
    );

    let groups = new()
        .filter_any([new().filter("tons", Operator::Ne, 1), new().filter_not_in("id", [1, 2])])
        .filter_none("crew", new().filter("age", Operator::Lte, 9))
        .filter_count("crew", Operator::Gt, 2)
        .filter_included("crew", new().filter("name", Operator::Null, false))
        .sort_included("crew", ["name"]);
    assert_eq!(
        spelt(&groups, Spelling::JsonApiDotNetCore),
        "sort[crew]=name&filter=and(or(not(equals(tons,'1')),not(any(id,'1','2'))),not(has(crew,lessOrEqual(age,'9'))),\
         greaterThan(count(crew),'2'))&filter[crew]=not(equals(name,null))"
    );
}

#[test]
fn what_a_spelling_cannot_express_is_an_error() {
    use Spelling::{Django, JsonApiDotNetCore as DotNet, Plain, Resourceful};

    let cases: [(Builder, &[Spelling]); 11] = [
        (new().filter_in("title", ["Salt, Ltd"]), &[Plain]),
        (new().filter_in("title", ["Salt, Ltd", "Pepper"]), &[Plain, Django]),
        (new().filter_in("title", [""]), &[Plain, Django]),
        (new().filter_in("title", ["Salt "]), &[Django]),
        (new().filter_in("title", [""; 0]), &[Resourceful, Plain, Django, DotNet]),
        (new().filter("tons", Operator::Gt, 1), &[Plain]),
        (new().filter("tons", Operator::Ne, 1), &[Plain, Django]),
        (new().filter("a", Operator::EqIgnoringCase, 1), &[Plain, DotNet]),
        (
            new().filter("a", Operator::Eq, 1).filter("a", Operator::Eq, 2),
            &[Plain, Django],
        ),
        (
            new().filter_not(new().parameter("filter[a]", 1)),
            &[Plain, Django, DotNet],
        ),
        (new().with_count(["crew"]), &[Plain, Django, DotNet]),
    ];
    for (builder, refusing) in cases {
        for spelling in [Resourceful, Plain, Django, DotNet] {
            assert_eq!(
                builder.spelt(spelling).is_err(),
                refusing.contains(&spelling),
                "{builder} {spelling:?}"
            );
        }
    }

    assert_eq!(
        faults(new().filter_in("title", ["Salt, Ltd"]).spelt(Plain)),
        [r#": The spelling Plain cannot express the value "Salt, Ltd" for "title", which is empty or has a comma."#]
    );
}

#[test]
fn timestamps_are_written_in_rfc_3339_and_text_is_left_alone() {
    fn sent(value: impl std::fmt::Display + Copy) -> String {
        let query = decoded(
            &new()
                .filter("at", Operator::Gt, value)
                .filter_in("on", [value])
                .to_string(),
        );
        let (first, second) = query
            .strip_prefix("filter[at][gt]=")
            .unwrap()
            .split_once("&filter[on]=")
            .unwrap();
        assert_eq!(first, second);
        first.to_owned()
    }

    let zoned = chrono::DateTime::parse_from_rfc3339("2024-05-17T09:30:00.250+05:30").unwrap();
    assert_eq!(sent(zoned), "2024-05-17T09:30:00.250+05:30");
    assert_eq!(sent(zoned.to_utc()), "2024-05-17T04:00:00.250Z");
    assert_eq!(sent(zoned.naive_local()), "2024-05-17T09:30:00.250");
    assert_eq!(sent(zoned.date_naive()), "2024-05-17");

    use time::macros::{datetime, time, utc_datetime};
    assert_eq!(sent(datetime!(2024-05-17 9:30 UTC)), "2024-05-17T09:30:00Z");
    assert_eq!(sent(datetime!(2024-05-17 9:30:00.5 -3)), "2024-05-17T09:30:00.5-03:00");
    assert_eq!(sent(datetime!(2024-05-17 0:00)), "2024-05-17T00:00:00");
    assert_eq!(sent(utc_datetime!(2024-05-17 9:30)), "2024-05-17T09:30:00Z");
    assert_eq!(sent(time!(9:30)), "09:30:00");

    let instant: jiff::Timestamp = "2024-05-17T09:30:00Z".parse().unwrap();
    let in_utc = instant.to_zoned_datetime(jiff::tz::TimeZone::UTC);
    assert_eq!(
        [sent(instant), sent(&in_utc)],
        ["2024-05-17T09:30:00Z", "2024-05-17T09:30:00+00:00"]
    );

    assert_eq!(sent("2024-05-17 09:30:00 UTC"), "2024-05-17 09:30:00 UTC");
}

#[derive(FromResource)]
#[resource(type = "ships", client)]
struct Ship {
    full_name: String,
    #[resource(write_only)]
    code: String,
    #[resource(meta)]
    rank: u8,
    #[resource(relationship)]
    cargo: Vec<Cargo>,
    #[resource(relationship)]
    crew: Lazy<Vec<Person>>,
    #[resource(relationship, include)]
    tug: Option<Ref<Ship>>,
    #[resource(relationship = Port)]
    port: String,
}

#[derive(FromResource)]
#[resource(client)]
enum Cargo {
    Tank(Tank),
    Person(Person),
}

#[derive(FromResource)]
#[resource(type = "tanks", client)]
struct Tank {}

#[derive(FromResource)]
#[resource(type = "people", client)]
struct Person {
    age: u8,
    #[resource(relationship)]
    home: Port,
}

#[derive(FromResource)]
#[resource(type = "ports", client)]
struct Port {
    city: String,
}

#[test]
fn a_builder_asks_for_what_a_struct_reads() {
    let fields = "fields[ships]=fullName,cargo,crew,tug,port&fields[tanks]=&fields[people]=age,home&fields[ports]=city";
    let selected = new().select::<Ship>();
    assert_eq!(
        decoded(&selected.to_string()),
        format!("include=cargo.home,tug.cargo.home&{fields}")
    );
    assert_eq!(selected.clone().select::<Ship>().check::<Ship>().unwrap(), selected);

    let with_crew = new().include(["crew"]).select::<Ship>();
    assert_eq!(
        decoded(&with_crew.to_string()),
        format!("include=crew,cargo.home,tug.cargo.home,crew.home&{fields}")
    );
}

#[test]
fn every_misspelt_name_is_found_before_it_is_sent() {
    let right = new()
        .include(["cargo.home"])
        .sort(["-port.city", "id", "count(crew)"])
        .filter_in("port", ["1"])
        .filter_some("crew", new().filter("home.id", Operator::Eq, 1))
        .parameter("filter[search]", "any")
        .page("size", 5);
    assert!(right.check::<Ship>().is_ok());

    let wrong = new()
        .include(["crew.hom"])
        .fields("ships", ["full_name"])
        .fields("port", ["city"])
        .sort_included("crew", ["-aeg"])
        .filter_not(new().filter_some("crew", new().filter("home.cty", Operator::Eq, 1)));
    assert_eq!(
        faults(wrong.check::<Ship>()),
        [
            r#"include: Type "people" has no relationship "hom". Did you mean "home"?"#,
            r#"fields[ships]: Type "ships" has no field "full_name". Did you mean "fullName"?"#,
            r#"fields[port]: No relationship leads to the type "port". Did you mean "ports"?"#,
            r#"sortIncluded[crew]: Type "people" has no field "aeg". Did you mean "age"?"#,
            r#"filter[crew.home.cty]: Type "ports" has no field "cty". Did you mean "city"?"#,
        ]
    );
}

#[test]
fn a_flattened_map_reads_every_attribute() {
    #[derive(FromResource)]
    #[resource(type = "forms", client)]
    struct Form {
        #[resource(relationship)]
        port: Port,
        #[serde(flatten)]
        answers: std::collections::BTreeMap<String, u8>,
    }

    let query = new().sort(["age"]).select::<Form>().check::<Form>().unwrap();
    assert_eq!(decoded(&query.to_string()), "sort=age&include=port&fields[ports]=city");
}
