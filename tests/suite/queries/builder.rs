//! The query strings that a client builds.

use resourceful::query::{Builder, Condition, Operator, Value};
use resourceful::{Api, Query};

use super::fleet::*;

#[test]
fn a_built_query_joins_its_lists_and_keeps_the_last_page() {
    let built = Builder::new()
        .include(["port.ships"])
        .fields("ships", ["name", "port"])
        .include(["crew"])
        .filter_not_in("id", [2, 3])
        .filter("port.name", Operator::Null, false)
        .sort(["-tons", "name"])
        .page("size", 9)
        .page("size", 5);
    assert_eq!(
        built.to_string(),
        "include=port.ships,crew&fields%5Bships%5D=name,port&filter%5Bid%5D%5Bnin%5D=2,3\
         &filter%5Bport.name%5D%5Bnull%5D=false&sort=-tons,name&page%5Bsize%5D=5"
    );
    assert_eq!(ids(&built.to_string()), [1]);
    assert_eq!(
        Builder::new().include([""; 0]).parameter("dryRun", "a&b").to_string(),
        "include=&dryRun=a%26b"
    );
}

#[test]
fn any_text_reaches_the_server_unchanged() {
    let (mut random, letters) = (
        fastrand::Rng::with_seed(5),
        Vec::from_iter("a,\"\\n\n&=+%# [é.".chars()),
    );
    for _ in 0..2000 {
        let mut text = || String::from_iter((0..random.usize(..4)).map(|_| letters[random.usize(..letters.len())]));
        let (list, part) = ([text(), text()], text());
        let built = Builder::new()
            .filter_in("name", &list)
            .filter("name", Operator::Contains, &part);
        let query = Query::<Ship>::parse(&built.to_string()).unwrap();
        assert_eq!(
            Vec::from_iter(query.filters().iter().map(|filter| filter.condition().clone())),
            [
                Condition::In(list.map(|text| Value::Text(text.into())).into()),
                Condition::Contains(part)
            ]
        );
    }
}

#[test]
fn built_groups_mean_what_their_calls_say() {
    let ids = |built: Builder| ids_by(&Api::new().extended_queries(true), &built.to_string());
    let (all, id) = (Builder::new, |ids: &[u64]| Builder::new().filter_in("id", ids));
    let named = |name| all().filter("name", Operator::EqIgnoringCase, name);

    assert_eq!(ids(all().filter_any([id(&[1]), id(&[3])])), [1, 3]);
    assert_eq!(ids(all().filter_all([id(&[1, 2]), id(&[2, 3])])), [2]);
    assert_eq!(ids(all().filter_count("crew", Operator::Gte, 2)), [1]);

    // A second call of one kind is a second condition, not more of the first.
    let either = all().filter_any([id(&[1]), id(&[2])]);
    assert_eq!(ids(either.clone().filter_any([id(&[2]), id(&[3])])), [2]);
    assert_eq!(ids(all().filter_not(either).filter_not(named("zzz"))), [3, 10]);
    let with_ada = all().filter_some("crew", named("ADA"));
    assert_eq!(ids(with_ada.filter_some("crew", named("bo"))), [1]);
    let without_ada = all().filter_none("crew", named("ada"));
    assert_eq!(ids(without_ada.filter_none("crew", named("bo"))), [3, 10]);

    assert_eq!(ids(all().filter_any([])), NONE);
    assert_eq!(ids(all().filter_any([id(&[1]), all()])), [1, 2, 3, 10]);
    assert_eq!(ids(all().filter_not(all())), NONE);
    assert_eq!(ids(all().filter_some("crew", all())), [1, 2]);
}

#[test]
fn a_built_query_of_an_included_relationship_is_the_one_written_by_hand() {
    let built = Builder::new()
        .include(["crew"])
        .filter_included("crew", Builder::new().filter_in("id", [1, 2]))
        .filter_included("crew", Builder::new().filter_in("id", [2]))
        .sort_included("crew", ["-name"])
        .page_included("crew", 9)
        .page_included("crew", 3)
        .with_count(["crew", "cargo"])
        .page("total", false);
    assert_eq!(
        built.to_string().replace("%5B", "[").replace("%5D", "]"),
        "include=crew&filterIncluded[crew][id]=1,2&filterIncluded[crew][and][0][id]=2&sortIncluded[crew]=-name\
         &page[crew][size]=3&withCount=crew,cargo&page[total]=false"
    );
    assert!(
        Api::new()
            .extended_queries(true)
            .query::<Ship>(&built.to_string())
            .is_ok()
    );
}

#[test]
fn built_tests_of_a_list_keep_each_value_whole() {
    #[derive(resourceful::Resource)]
    #[resource(type = "parcels")]
    struct Parcel {
        id: u64,
        #[resource(filter)]
        labels: Vec<String>,
    }

    let labels: [&[&str]; 3] = [&["a,b"], &["a", "b"], &["b", "c"]];
    let parcels = (1..).zip(labels).map(|(id, labels)| Parcel {
        id,
        labels: labels.iter().map(|it| (*it).into()).collect(),
    });
    let parcels: Vec<_> = parcels.collect();
    let ids = |built: Builder| {
        let query = Api::new()
            .extended_queries(true)
            .query::<Parcel>(&built.to_string())
            .unwrap();
        Vec::from_iter(query.select(&parcels).page().unwrap().iter().map(|parcel| parcel.id))
    };

    let all = Builder::new;
    assert_eq!(ids(all().filter("labels", Operator::Has, "a,b")), [1]);
    assert_eq!(ids(all().filter_has_any("labels", ["a,b", "c"])), [1, 3]);
    assert_eq!(
        ids(all().filter_has_all("labels", ["b"]).filter_has_all("labels", ["a"])),
        [2]
    );
    assert_eq!(
        ids(all()
            .filter_has_any("labels", ["a", "z"])
            .filter_has_any("labels", ["b", "c"])),
        [2]
    );
    assert_eq!(ids(all().filter_has_any("labels", [""; 0])), NONE);
    assert_eq!(ids(all().filter_has_all("labels", [""; 0])), [1, 2, 3]);
    assert!(all().filter_has_any("lables", ["a"]).check::<Parcel>().is_err());
}
