//! Filters and sorts: their grammar, and what they select.

use resourceful::Query;
use resourceful::query::{Condition, Value};

use super::fleet::*;

#[test]
fn each_operator_selects_its_rows() {
    for (target, expected) in [
        ("filter[tons]=3,20", &[2, 3][..]),
        ("filter[tons][eq]=20", &[2]),
        ("filter[tons][ne]=100", &[2, 3]),
        ("filter[tons][gt]=20", &[1, 10]),
        ("filter[tons][gte]=20", &[1, 2, 10]),
        ("filter[tons][lt]=20", &[3]),
        ("filter[tons][lte]=20", &[2, 3]),
        ("filter[tons][in]=3,100", &[1, 3, 10]),
        ("filter[tons][nin]=3,100", &[2]),
        ("filter[name][contains]=alt", &[1, 3]),
        ("filter[name][contains]=50%25_", &[2]),
        ("filter[name][startsWith]=Salt", &[1]),
        ("filter[name][endsWith]=%C3%B8", &[10]),
        ("filter[motto][null]=true", &[2, 10]),
        ("filter[motto][null]=false", &[1, 3]),
        ("filter[inService]=false", &[3]),
        ("filter[draught][lt]=0", &[2]),
        ("filter[id]=10,2", &[2, 10]),
        ("filter[tons][gt]=3&filter[tons][lt]=100", &[2]),
        ("filter[tons]=100&filter[id][ne]=1&filter[id][ne]=2", &[10]),
        ("filter[id]=1,2&filter[id][in]=2,3", &[2]),
    ] {
        assert_eq!(ids(target), expected, "{target}");
    }
}

#[test]
fn an_operator_that_takes_one_value_keeps_its_commas_and_quotes() {
    assert_eq!(ids("filter[name][eq]=Salt, Ltd"), [1]);
    assert_eq!(ids("filter[name]=Salt, Ltd"), NONE);
    assert_eq!(ids(r#"filter[name][eq]="salt""#), NONE);
}

#[test]
fn a_list_value_may_be_quoted() {
    let query = Query::<Ship>::parse(r#"filter[name]="a,b","\"\\\n\r",c\n"d,"",,50%_"#).unwrap();
    let expected = ["a,b", "\"\\\n\r", r#"c\n"d"#, "", "", "50%_"].map(|text| Value::Text(text.into()));
    assert_eq!(query.filters()[0].condition(), &Condition::In(expected.into()));
}

#[test]
fn a_plain_null_is_null_only_for_a_nullable_field_that_is_not_text() {
    assert_eq!(ids("filter[draught]=null"), [3, 10]);
    assert_eq!(ids("filter[draught]=null,2.5"), [1, 3, 10]);
    assert_eq!(ids("filter[draught][ne]=null"), [1, 2]);
    assert_eq!(ids("filter[port]=null"), [10]);
    assert_eq!(ids("filter[motto]=null"), [1]);
}

#[test]
fn null_passes_ne_and_nin_but_no_comparison() {
    assert_eq!(ids("filter[motto][ne]=Onward"), [1, 2, 10]);
    assert_eq!(ids("filter[draught][nin]=2.5"), [2, 3, 10]);
    assert_eq!(ids("filter[draught][gt]=0"), [1]);
    assert_eq!(ids("filter[motto][contains]="), [1, 3]);
}

#[test]
fn a_dotted_filter_narrows_the_primary_data() {
    assert_eq!(ids("include=port&filter[port.name]=none"), NONE);
    assert_eq!(ids("filter[port.name]=Oslo"), [1, 3]);
    assert_eq!(ids("filter[port]=8"), [2]);
    assert_eq!(ids("filter[captain.id]=2"), [1]);
    assert_eq!(ids("filter[port.ships.name]=salt"), [1, 3]);
}

#[test]
fn a_path_through_an_empty_to_one_is_null_unless_a_to_many_follows() {
    assert_eq!(ids("filter[captain.name][null]=true"), [3, 10]);
    assert_eq!(ids("filter[captain.wage][ne]=9"), [1, 3, 10]);
    assert_eq!(ids("filter[port.ships.name][ne]=Tern"), [1, 2, 3]);
}

#[test]
fn each_filter_on_a_to_many_path_needs_some_related_row_of_its_own() {
    assert_eq!(ids("filter[crew]=2"), [1, 2]);
    assert_eq!(ids("filter[crew.name][ne]=Bo"), [1]);
    assert_eq!(ids("filter[crew.name]=Bo&filter[crew.wage]=9"), [1]);
}

#[test]
fn a_variant_that_lacks_the_field_has_null_there() {
    assert_eq!(ids("filter[cargo.litres]=70"), [2]);
    assert_eq!(ids("filter[cargo.litres]=null"), [1]);
    assert_eq!(ids("filter[cargo.weight]=5,900"), [1, 2]);
}

#[test]
fn text_sorts_by_code_point_and_null_is_greatest() {
    assert_eq!(ids("sort=name"), [2, 1, 3, 10]);
    assert_eq!(ids("sort=motto"), [3, 1, 2, 10]);
    assert_eq!(ids("sort=-motto"), [2, 10, 1, 3]);
    assert_eq!(ids("sort=-draught,-id"), [10, 3, 1, 2]);
    assert_eq!(ids("sort=captain.name"), [2, 1, 3, 10]);
    assert_eq!(ids("sort=port.name,tons"), [2, 3, 1, 10]);
    assert_eq!(ids("sort=-port"), [10, 2, 1, 3]);
}

#[test]
fn the_id_breaks_ties_and_a_repeated_key_counts_once() {
    let keys = |target| {
        Query::<Ship>::parse(target)
            .unwrap()
            .sort()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
    };
    assert_eq!(keys(""), ["id"]);
    assert_eq!(keys("sort=-tons,port.name,tons"), ["-tons", "port.name", "id"]);
    assert_eq!(keys("sort=-id"), ["-id"]);
}

#[test]
fn a_bad_filter_or_sort_says_what_was_expected() {
    for (target, expected) in [
        (
            "filter[tons]=65536",
            r#""65536" is not valid here. Expected an integer from 0 to 65535."#,
        ),
        (
            "filter[tons]=null",
            r#""null" is not valid here. Expected an integer from 0 to 65535."#,
        ),
        (
            "filter[id]=",
            r#""" is not valid here. Expected an integer from 0 to 18446744073709551615."#,
        ),
        (
            "filter[draught]=NaN",
            r#""NaN" is not valid here. Expected a finite number, or null."#,
        ),
        (
            "filter[draught][lt]=1e999",
            r#""1e999" is not valid here. Expected a finite number, or null."#,
        ),
        (
            r#"filter[draught]="null""#,
            r#""null" is not valid here. Expected a finite number, or null."#,
        ),
        (
            "filter[inService]=yes",
            r#""yes" is not valid here. Expected true or false."#,
        ),
        (
            "filter[motto][null]=1",
            r#""1" is not valid here. Expected true or false."#,
        ),
        ("filter[name]=a%00b", "A filter value cannot hold the NUL character."),
        (
            "filter[name][contains]=%00",
            "A filter value cannot hold the NUL character.",
        ),
        (
            "filter[draught][gt]=null",
            "Null has no order, so gt cannot take it. Use the operator null.",
        ),
        ("filter[crew][null]=true", "A to-many relationship is never null."),
        (
            "filter[tons][contains]=1",
            r#"The operator contains is for text, and "tons" is not text."#,
        ),
        (
            "filter[name][starts_with]=a",
            r#""starts_with" is not a filter operator. Did you mean "startsWith"?"#,
        ),
        (
            "filter[name][eq][]=a",
            r#""filter[name][eq]" cannot be followed by "[]"."#,
        ),
        (
            "filter[name.first]=a",
            r#""name" is not a relationship, so a path cannot go on from it."#,
        ),
        ("filter=a", "A filter must name its field, as in filter[id]."),
        (
            r#"filter[name]="a"#,
            "A value has an opening double quote, but no closing one.",
        ),
        (
            r#"filter[name]="a"b"#,
            r#"Expected a comma after the closing quote, but found "b"."#,
        ),
        (
            r#"filter[name]="\t""#,
            r#"Inside double quotes, a backslash must start \", \\, \n or \r."#,
        ),
        (
            "filter[captain.age]=1",
            r#""age" is not a field that people can be filtered by. Did you mean "wage"?"#,
        ),
        (
            "sort=log",
            "\"log\" is not a field that ships can be sorted by. Valid names are: id, name, motto, tons, draught, \
             inService, rig, port, captain.",
        ),
    ] {
        assert_eq!(
            fault(target),
            format!("{}: {expected}", target.split_once('=').unwrap().0)
        );
    }
}
