//! Checks the name in `sql_type = ".."`, and brings it to one spelling.
//!
//! The name goes into statements as it is, so only what is plainly a type's name may pass.

use crate::model::SqlType;

const EXAMPLES: &str = r#"such as "citext", "double precision", "numeric(12, 2)", "text[]" or "shop.status""#;

/// The spelling that the runtime knows, and the others that mean the same. Bare `char` and `bit` have a
/// length of 1, so a cast to them would cut values short.
const SPELLINGS: &[(&str, &[&str])] = &[
    ("smallint", &["int2", "smallserial", "serial2"]),
    ("integer", &["int", "int4", "serial", "serial4"]),
    ("bigint", &["int8", "bigserial", "serial8"]),
    ("numeric", &["decimal", "dec"]),
    ("real", &["float4"]),
    ("double precision", &["double precision", "float8", "float"]),
    ("boolean", &["bool"]),
    ("bytea", &["blob"]),
    (
        "varchar",
        &[
            "character varying",
            "char varying",
            "national character varying",
            "national char varying",
            "nchar varying",
        ],
    ),
    (
        "bpchar",
        &["character", "char", "national character", "national char", "nchar"],
    ),
    ("varbit", &["bit", "bit varying"]),
    ("timestamp", &["timestamp without time zone"]),
    ("timestamptz", &["timestamp with time zone"]),
    ("time", &["time without time zone"]),
    ("timetz", &["time with time zone"]),
];

const INTERVAL_WORDS: &[&str] = &["year", "month", "day", "hour", "minute", "second", "to"];

pub(super) fn parse(text: &str) -> Result<SqlType, String> {
    let invalid = || format!("{text:?} is not the name of a SQL type: expected one {EXAMPLES}");
    let mut rest = Unread(text);

    // The modifiers can be in the middle, as in `timestamp(3) with time zone`.
    let mut words = rest.words().ok_or_else(invalid)?;
    let modifiers = rest.modifiers().ok_or_else(invalid)?;
    words.extend(rest.words().ok_or_else(invalid)?);

    let says_array = words.len() > 1 && words.pop_if(|word| word == "array").is_some();
    let brackets = rest.brackets().ok_or_else(invalid)?;
    if !rest.0.trim().is_empty() {
        return Err(invalid());
    }
    if brackets > 1 {
        return Err(format!(
            "{text:?} has more than one dimension: store a list of lists as \"jsonb\""
        ));
    }

    Ok(SqlType {
        element: canonical(&words, &modifiers).ok_or_else(invalid)?,
        is_array: says_array || brackets == 1,
        modifiers,
    })
}

fn canonical(words: &[String], modifiers: &[u32]) -> Option<String> {
    let joined = words.join(" ");
    let name = joined.strip_prefix("pg_catalog.").unwrap_or(&joined);
    let respelt = SPELLINGS.iter().find(|(_, others)| others.contains(&name));
    let name = match (words, respelt) {
        _ if name == "float" && matches!(modifiers, [..=24]) => "real",
        (_, Some((canonical, _))) => canonical,
        ([_], None) => name,
        ([first, fields @ ..], None)
            if first == "interval" && fields.iter().all(|it| INTERVAL_WORDS.contains(&&**it)) =>
        {
            "interval"
        }
        _ => return None,
    };
    Some(name.to_owned())
}

/// The text that is not yet read. Each method gives `None` for text that is malformed.
struct Unread<'t>(&'t str);

impl Unread<'_> {
    fn take(&mut self, mark: char) -> bool {
        self.0
            .trim_start()
            .strip_prefix(mark)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    /// Any number of names, each of which may have a schema.
    fn words(&mut self) -> Option<Vec<String>> {
        let mut words = Vec::new();
        while self
            .0
            .trim_start()
            .starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '"')
        {
            let mut word = self.identifier()?;
            if self.take('.') {
                word = format!("{word}.{}", self.identifier()?);
            }
            words.push(word);
        }
        Some(words)
    }

    /// A bare name is in lower case to PostgreSQL. One in double quotes keeps its case, and its quotes.
    fn identifier(&mut self) -> Option<String> {
        if self.take('"') {
            let (name, rest) = self.0.split_once('"')?;
            self.0 = rest;
            let is_plain = |c: char| c.is_alphanumeric() || " _-".contains(c);
            return (!name.is_empty() && name.chars().all(is_plain)).then(|| format!("\"{name}\""));
        }
        let text = self.0.trim_start();
        let end = text
            .find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(text.len());
        let (name, rest) = text.split_at(end);
        self.0 = rest;
        name.starts_with(|c: char| !c.is_ascii_digit())
            .then(|| name.to_ascii_lowercase())
    }

    /// `(LENGTH)` or `(PRECISION, SCALE)`, if that is next.
    fn modifiers(&mut self) -> Option<Vec<u32>> {
        if !self.take('(') {
            return Some(Vec::new());
        }
        let (inside, rest) = self.0.split_once(')')?;
        self.0 = rest;
        inside.splitn(2, ',').map(|number| number.trim().parse().ok()).collect()
    }

    /// How many times `[]` or `[SIZE]` is next.
    fn brackets(&mut self) -> Option<usize> {
        let mut count = 0;
        while self.take('[') {
            self.0 = self.0.trim_start().trim_start_matches(|c: char| c.is_ascii_digit());
            count += self.take(']').then_some(1)?;
        }
        Some(count)
    }
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn each_standard_spelling_has_one_name_with_no_length() {
        for (text, element, is_array, modifiers) in [
            ("DOUBLE  PRECISION", "double precision", false, &[][..]),
            ("float(24)", "real", false, &[24]),
            ("character varying (40) []", "varchar", true, &[40]),
            ("char", "bpchar", false, &[]),
            ("bit(3)", "varbit", false, &[3]),
            ("decimal(12, 2)", "numeric", false, &[12, 2]),
            ("timestamp(3) with time zone", "timestamptz", false, &[3]),
            ("interval day to second(3)", "interval", false, &[3]),
            ("pg_catalog.int4 ARRAY[4]", "integer", true, &[]),
            ("text array", "text", true, &[]),
            (r#"Shop."Order Status"[]"#, r#"shop."Order Status""#, true, &[]),
        ] {
            let parsed = parse(text).unwrap();
            assert_eq!(
                (&*parsed.element, parsed.is_array, &*parsed.modifiers),
                (element, is_array, modifiers)
            );
        }
    }

    #[test]
    fn anything_else_is_refused() {
        let texts = [
            "",
            "[]",
            "text not null",
            "text; --",
            "text)",
            "a.b.c",
            "a.",
            "text[",
            "text[][]",
            "numeric(a)",
            "numeric(1,2,3)",
            "\"a",
            "1a",
        ];
        for text in texts {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
