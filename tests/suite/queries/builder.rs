//! The query strings that a client builds.

use resourceful::Query;
use resourceful::query::{Builder, Condition, Operator, Value};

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
