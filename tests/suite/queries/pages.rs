//! The `page` parameters.

use resourceful::{Api, Paging, Query};

use super::fleet::*;

#[test]
fn each_style_gives_an_offset_and_a_size() {
    for (target, expected) in [
        ("", (0, 25)),
        ("page[number]=3", (50, 25)),
        ("page[size]=10&page[number]=2", (10, 10)),
        ("page[offset]=7", (7, 25)),
        ("page[limit]=5&page[offset]=0", (0, 5)),
        ("page[cursor]=&page[size]=4", (0, 4)),
        (
            "page[offset]=9223372036854775805&page[limit]=1",
            (9_223_372_036_854_775_805, 1),
        ),
    ] {
        let query = Query::<Ship>::parse(target).unwrap();
        assert_eq!(
            query.window().map(|window| (window.offset(), window.size())),
            Some(expected),
            "{target}"
        );
    }
}

#[test]
fn with_no_page_parameter_the_default_size_applies() {
    for paging in [Paging::Number, Paging::Offset, Paging::Cursor] {
        assert_eq!(
            ids_in(&page_of(&Api::new().paging(paging), &numbered(30), "")),
            Vec::from_iter(1..=25)
        );
    }
}

#[test]
fn a_bad_page_says_what_was_expected() {
    let too_far = "This page would end past row 9223372036854775806, the last that can be reached.";
    for (target, expected) in [
        (
            "page[number]=0",
            r#""0" is not valid here. Expected an integer from 1 up."#,
        ),
        (
            "page[size]=0",
            r#""0" is not valid here. Expected an integer from 1 up."#,
        ),
        (
            "page[size]=-5",
            r#""-5" is not valid here. Expected an integer from 1 up."#,
        ),
        (
            "page[size]=%2B5",
            r#""+5" is not valid here. Expected an integer from 1 up."#,
        ),
        (
            "page[limit]=",
            r#""" is not valid here. Expected an integer from 1 up."#,
        ),
        (
            "page[offset]=1.5",
            r#""1.5" is not valid here. Expected an integer from 0 up."#,
        ),
        (
            "page[number]=18446744073709551616",
            r#""18446744073709551616" is not valid here. Expected an integer from 1 to 9223372036854775806."#,
        ),
        ("page[number]=9223372036854775806", too_far),
        ("page[offset]=9223372036854775800", too_far),
        (
            "page[number]=1&page[number]=2",
            "This parameter may be given only once.",
        ),
        (
            "page[nubmer]=1",
            r#""nubmer" is not a paging parameter. Did you mean "number"?"#,
        ),
        ("page=2", "Paging takes a key, as in page[number] or page[size]."),
        ("page[size][]=2", r#""page[size]" cannot be followed by "[]"."#),
        (
            "page[after]=",
            "This is not a cursor. Take one from a page link, unchanged.",
        ),
    ] {
        assert_eq!(
            fault(target),
            format!("{}: {expected}", target.split_once('=').unwrap().0)
        );
    }
}

#[test]
fn styles_cannot_be_mixed() {
    assert_eq!(
        fault("page[number]=2&page[limit]=5"),
        "page[limit]: This cannot be used with page[number]. Page by number and size, by offset and limit, or by \
         cursors and size."
    );
}
