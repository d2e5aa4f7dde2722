//! The extended filters and sort keys: groups, `some` and `none`, counts, and operators that ignore case.

use resourceful::query::{Condition, Endpoint, Predicate, Value};
use resourceful::{Api, Limit, Query, Resource};
use serde_json::json;

use super::fleet::{NONE, Person, Port, Ship, fault_by, faults_of, ids_by, ids_in, page_of, ports, ship, ships};

fn api() -> Api {
    Api::new().extended_queries(true)
}

#[track_caller]
fn ids(target: &str) -> Vec<u64> {
    ids_by(&api(), target)
}

#[track_caller]
fn fault(target: &str) -> String {
    fault_by(&api(), target)
}

#[test]
fn every_form_is_refused_until_it_is_turned_on() {
    let (on, off) = (
        Endpoint::new().extended_queries(true),
        Endpoint::new().extended_queries(false),
    );
    for form in [
        "filter[or][0][name]=a",
        "filter[and][0][name]=a",
        "filter[not][name]=a",
        "filter[name][ieq]=a",
        "filter[name][icontains]=a",
        "filter[name][istartsWith]=a",
        "filter[name][iendsWith]=a",
        "filter[crew][some][name]=a",
        "filter[crew][none][name]=a",
        "filter[crew][count]=1",
        "withCount=crew",
        "include=crew&page[crew][size]=1",
        "include=crew&sortIncluded[crew]=name",
        "include=crew&filterIncluded[crew][name]=a",
        "page[total]=false",
    ] {
        assert_eq!(faults_of(Query::<Ship>::parse(form)).len(), 1, "{form}");
        assert_eq!(faults_of(api().query_at::<Ship>(&off, form)).len(), 1, "{form}");
        assert!(api().query::<Ship>(form).is_ok(), "{form}");
        assert!(Api::new().query_at::<Ship>(&on, form).is_ok(), "{form}");
    }
    assert!(Query::<Port>::parse("sort=count(ships)").is_err());
}

#[test]
fn some_numbered_group_holds_and_all_its_members_do() {
    assert_eq!(ids("filter[or][0][tons]=3&filter[or][1][rig]=barque"), [2, 3]);
    assert_eq!(
        ids("filter[or][7][tons]=100&filter[or][1][tons]=3&filter[or][7][port]=7"),
        [1, 3]
    );
    assert_eq!(ids("filter[or][0][tons]=3&filter[or][1][tons]=20&filter[port]=7"), [3]);
    assert_eq!(ids("filter[and][0][tons]=3,20&filter[and][1][tons]=20,100"), [2]);
    assert_eq!(
        ids("filter[or][0][id]=1&filter[or][0][id][]=2&filter[id]=2&filter[id]=3"),
        [2]
    );
    assert_eq!(
        ids(
            "filter[and][0][or][0][id]=1&filter[and][0][or][1][id]=2&filter[and][1][or][0][id]=2&filter[and][1][or][1][id]=3"
        ),
        [2]
    );
}

#[test]
fn not_gives_exactly_the_other_rows() {
    assert_eq!(ids("filter[draught][gt]=0"), [1]);
    assert_eq!(ids("filter[not][draught][gt]=0"), [2, 3, 10]);
    assert_eq!(ids("filter[not][port.name]=Oslo"), [2, 10]);
    assert_eq!(ids("filter[not][crew.name]=Ada"), [2, 3, 10]);
    assert_eq!(ids("filter[not][port]=7&filter[not][tons]=3"), [1, 2, 10]);
    assert_eq!(ids("filter[not][not][tons]=3"), [3]);
}

#[test]
fn some_asks_one_related_row_to_meet_everything() {
    assert_eq!(ids("filter[crew.name]=Ada&filter[crew.wage]=4"), [1]);
    assert_eq!(ids("filter[crew][some][name]=Ada&filter[crew][some][wage]=4"), NONE);
    assert_eq!(ids("filter[crew][some][name]=Bo&filter[crew][some][wage]=4"), [1, 2]);
    assert_eq!(ids("filter[crew][none][name]=Ada"), [2, 3, 10]);
    assert_eq!(ids("filter[crew][some][not][name]=Bo"), [1]);
    assert_eq!(ids("filter[port.ships][some][crew][some][name]=Ada"), [1, 3]);
    assert_eq!(ids("filter[port.ships][none][tons]=3"), [2, 10]);
    assert_eq!(
        ids("filter[cargo][some][or][0][litres]=70&filter[cargo][some][or][1][weight]=5"),
        [1, 2]
    );
}

#[test]
fn a_count_is_filtered_as_a_number_and_is_null_past_an_empty_to_one() {
    assert_eq!(ids("filter[crew][count][gte]=1"), [1, 2]);
    assert_eq!(ids("filter[crew][count]=0,2"), [1, 3, 10]);
    assert_eq!(ids("filter[crew][count]=2&filter[crew]=1"), [1]);
    assert_eq!(ids("filter[port.ships][count][lt]=2"), [2]);
    assert_eq!(ids("filter[port.ships][count][null]=true"), [10]);
}

#[derive(Resource)]
#[resource(type = "nodes")]
struct Node {
    id: u64,
    #[resource(relationship = Node, sort)]
    children: Vec<u64>,
}

#[test]
fn a_sort_by_count_is_walked_by_cursors() {
    let nodes = [0, 2, 1, 2, 0].into_iter().zip(1..).map(|(count, id)| Node {
        id,
        children: (1..=count).collect(),
    });
    let nodes: Vec<_> = nodes.collect();

    let (mut seen, mut next) = (
        Vec::new(),
        Some("/nodes?sort=-count(children)&page[cursor]=&page[size]=2".to_owned()),
    );
    while let Some(link) = next {
        let query = api().query::<Node>(&link).unwrap();
        let page = query.select(&nodes).page().unwrap();
        let document = serde_json::to_value(resourceful::Document::page(&page).query(&query)).unwrap();
        seen.extend(ids_in(&document));
        next = document["links"]["next"].as_str().map(str::to_owned);
    }
    assert_eq!(seen, [2, 4, 3, 1, 5]);
}

#[test]
fn case_is_ignored_by_simple_folding() {
    let matches = |name: &str, filter: &str| {
        let query = api().query::<Ship>(&format!("filter[name]{filter}")).unwrap();
        !query.select(&[ship(1, name)]).page().unwrap().is_empty()
    };
    for (name, filter, expected) in [
        ("L'ÉCOLE", "[icontains]=éc", true),
        ("l'école", "[istartsWith]=L'É", true),
        ("l'école", "[istartsWith]=É", false),
        ("ΟΔΟΣ", "[iendsWith]=ος", true),
        ("οδος", "[ieq]=ΟΔΟΣ", true),
        ("οδος", "[ieq]=ΟΔΟ", false),
        ("\u{212A}ſ", "[ieq]=kS", true),
        ("STRAẞE", "[ieq]=straße", true),
        ("STRASSE", "[ieq]=straße", false),
        ("ı", "[ieq]=I", false),
        ("İ", "[ieq]=i", false),
        ("ǅ", "[ieq]=Ǆ", true),
        ("ᾈ", "[ieq]=ᾀ", true),
        ("e", "[ieq]=é", false),
    ] {
        assert_eq!(matches(name, filter), expected, "{name} {filter}");
    }
    assert_eq!(ids("filter[motto][icontains]="), [1, 3]);
}

#[test]
fn a_fault_names_the_whole_parameter_and_what_is_valid_there() {
    for (target, detail) in [
        (
            "filter[or][name]",
            "[or] must be followed by the number of a group, as in filter[or][0][id].",
        ),
        (
            "filter[and]",
            "[and] must be followed by the number of a group, as in filter[and][0][id].",
        ),
        (
            "filter[or][0]",
            "A filter must name its field, so a key such as [id] must come next.",
        ),
        (
            "filter[crew][some]",
            "A filter must name its field, so a key such as [id] must come next.",
        ),
        (
            "filter[not][nmae]",
            r#""nmae" is not a field that ships can be filtered by. Did you mean "name"?"#,
        ),
        (
            "filter[crew][none][tons]",
            r#""tons" is not a field that people can be filtered by. Valid names are: id, name, wage, or, and, not."#,
        ),
        (
            "filter[crew][sum]",
            r#""sum" is not a filter operator. Valid names are: some, none, count, eq, ne,"#,
        ),
        (
            "filter[port][some][name]",
            r#""some" can follow only a to-many relationship."#,
        ),
        (
            "filter[crew.id][count]",
            r#""count" can follow only a to-many relationship."#,
        ),
        (
            "filter[crew][count][gt]",
            r#""x" is not valid here. Expected an integer from 0 to"#,
        ),
        (
            "filter[tons][ieq]",
            r#"The operator ieq is for text, and "tons" is not text."#,
        ),
    ] {
        let (found, expected) = (fault(&format!("{target}=x")), format!("{target}: {detail}"));
        assert!(found.starts_with(&expected), "{found}");
    }
    assert_eq!(
        fault("sort=count(port)"),
        r#"sort: "port" is not a to-many relationship, so it cannot be counted."#
    );
}

#[test]
fn marks_and_hiding_hold_inside_every_form() {
    let guest = api().hide::<Person>("wage").unwrap().hide::<Ship>("cargo").unwrap();
    for (form, hidden) in [
        ("filter[or][0][captain.NAME]=1", "wage"),
        ("filter[not][crew][some][NAME]=1", "wage"),
        ("include=crew&sortIncluded[crew]=NAME", "wage"),
        ("include=crew&filterIncluded[crew][NAME]=1", "wage"),
        ("filter[NAME][count]=1", "cargo"),
        ("filter[NAME][none][id]=1", "cargo"),
        ("withCount=NAME", "cargo"),
        ("page[NAME][size]=1", "cargo"),
    ] {
        // With a name that is as far from each valid one, the advice is the same too.
        let words = |name: &str| fault_by(&guest, &form.replace("NAME", name)).replace(name, "NAME");
        let (words, unknown) = (words(hidden), words("zzzzzz"));
        assert_eq!(words.split(". ").next(), unknown.split(". ").next(), "{form}");
        assert!(!fault_by(&guest, &form.replace("NAME", &format!("{hidden}s"))).contains(&format!("\"{hidden}\"")));
    }

    assert!(fault("filter[not][log]=a").contains("is not a field that ships can be filtered by"));
    assert!(fault("sort=count(crew)").contains("is not a field that ships can be sorted by"));
    assert!(api().query::<Node>("filter[children][count]=1").is_err());
}

#[test]
fn nesting_and_the_number_of_groups_are_limited() {
    let nested = |depth| format!("filter{}[id]=1", "[not]".repeat(depth));
    assert_eq!(ids(&nested(8)), [1]);
    for depth in [9, 10_000] {
        assert!(fault(&nested(depth)).ends_with("This is past the limit of 8 filter groups inside one another."));
    }
    assert_eq!(ids_by(&api().limit(Limit::FilterDepth, 9), &nested(9)), [2, 3, 10]);

    let many = |count| {
        (0..count)
            .map(|n| format!("filter[or][{n}][id]={n}&"))
            .collect::<String>()
    };
    assert_eq!(ids(&many(100)), [1, 2, 3, 10]);
    assert_eq!(
        fault(&many(900)),
        "filter[or][100][id]: This is past the limit of 100 filter groups."
    );

    let around = |rounds| format!("filter{}[id]=1", "[port.ships][some]".repeat(rounds));
    assert_eq!(ids(&around(5)), [1, 3]);
    assert!(fault(&around(6)).ends_with("10 relationships in a path (include depth)."));
    assert!(
        fault(&format!("filter[name][ieq]={}", "a".repeat(4001))).ends_with("4000 characters for the operator ieq.")
    );
}

#[test]
fn a_field_or_a_declared_parameter_keeps_its_name() {
    #[derive(Resource)]
    #[resource(type = "gates")]
    struct Gate {
        id: u64,
        #[resource(filter)]
        or: u8,
        #[resource(filter)]
        with_count: u8,
    }

    let endpoint = Endpoint::new().filters(&["not"]).parameters(&["sortIncluded"]);
    let target = "filter[or][0]=1&filter[not][id]=2&sortIncluded=3&withCount=4";
    let query = api().bare_filters(true).query_at::<Gate>(&endpoint, target).unwrap();
    assert_eq!(
        query
            .filters()
            .iter()
            .map(|it| it.path().to_string())
            .collect::<Vec<_>>(),
        ["or", "withCount"]
    );
    assert_eq!(
        query.parameters().collect::<Vec<_>>(),
        [("filter[not][id]", "2"), ("sortIncluded", "3")]
    );
    assert_eq!(
        faults_of(api().query_at::<Gate>(&endpoint.filters(&["search"]), "filter[not][search]=a")),
        [r#"filter[not][search]: The filter "search" cannot be in a group."#]
    );
}

#[test]
fn another_store_can_read_the_whole_tree() {
    let query = api()
        .query::<Ship>("filter[crew][count][gt]=1&filter[crew][none][name][ieq]=ÉA")
        .unwrap();
    let Predicate::All(members) = query.predicate() else {
        panic!()
    };
    let [Predicate::Filter(count), Predicate::Not(some)] = &members[..] else {
        panic!("{members:?}")
    };
    let Predicate::Related(crew, inner) = &**some else {
        panic!("{some:?}")
    };
    let Predicate::Filter(name) = &**inner else {
        panic!("{inner:?}")
    };

    assert_eq!((count.path().is_count(), count.path().field()), (true, "crew"));
    assert_eq!(
        (count.path().to_string().as_str(), count.condition()),
        ("count(crew)", &Condition::Gt(Value::Int(1)))
    );
    assert_eq!(crew.relationships().collect::<Vec<_>>(), ["crew"]);
    assert_eq!(
        (name.path().field(), name.condition()),
        ("name", &Condition::EqualsIgnoringCase("éa".into()))
    );
}

#[test]
fn the_echo_nests_as_the_parameters_do() {
    let target = "filter[or][0][tons]=3&filter[or][1][crew][count][gte]=2&filter[or][1][crew]=1,2\
                  &include=crew&sortIncluded[crew]=-name&filterIncluded[crew][not][name][ieq]=bo&withCount=cargo\
                  &page[total]=false";
    assert_eq!(
        page_of(&api().echo_query(true), &ships(), target)["meta"],
        json!({
            "numPerPage": 25,
            "filter": {"or": {"0": {"tons": {"eq": "3"}}, "1": {"crew": {"in": ["1", "2"], "count": {"gte": "2"}}}}},
            "filterIncluded": {"crew": {"not": {"name": {"ieq": "bo"}}}},
            "sortIncluded": {"crew": "-name"},
            "withCount": "cargo",
        })
    );
}

#[test]
fn rows_are_counted_only_if_that_is_wanted() {
    let (ships, ports) = (ships(), ports());
    let total = |api: Api, target| {
        api.query::<Ship>(target)
            .unwrap()
            .select(&ships)
            .side_load(&ports)
            .page()
            .unwrap()
            .total()
    };
    assert_eq!([total(api(), ""), total(api(), "page[total]=false")], [Some(4), None]);
    assert_eq!(
        [
            total(api().page_totals(false), ""),
            total(api().page_totals(false), "page[total]=true")
        ],
        [None, Some(4)]
    );

    let document = page_of(
        &api(),
        &ships,
        "/s?page[total]=false&include=crew&page[crew][size]=9&page[size]=1",
    );
    assert_eq!(document["meta"], json!({"numPerPage": 1}));
    assert_eq!(
        document["links"]["next"],
        "/s?page%5Btotal%5D=false&include=crew&page%5Bcrew%5D%5Bsize%5D=9&page%5Bnumber%5D=2&page%5Bsize%5D=1"
    );
    assert_eq!(
        fault("page[total]=1"),
        r#"page[total]: "1" is not valid here. Expected true or false."#
    );
}
