//! The rules of `rename_all`, spelt and applied as serde does.

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Case {
    Lower,
    Upper,
    Pascal,
    #[default]
    Camel,
    Snake,
    ScreamingSnake,
    Kebab,
    ScreamingKebab,
}

impl Case {
    pub(crate) const ALL: [(&'static str, Self); 8] = [
        ("lowercase", Self::Lower),
        ("UPPERCASE", Self::Upper),
        ("PascalCase", Self::Pascal),
        ("camelCase", Self::Camel),
        ("snake_case", Self::Snake),
        ("SCREAMING_SNAKE_CASE", Self::ScreamingSnake),
        ("kebab-case", Self::Kebab),
        ("SCREAMING-KEBAB-CASE", Self::ScreamingKebab),
    ];

    /// The wire name of a snake_case field.
    pub(crate) fn apply(self, field: &str) -> String {
        match self {
            Self::Lower | Self::Snake => field.to_owned(),
            Self::Upper | Self::ScreamingSnake => field.to_ascii_uppercase(),
            Self::Kebab => field.replace('_', "-"),
            Self::ScreamingKebab => field.to_ascii_uppercase().replace('_', "-"),
            Self::Pascal | Self::Camel => {
                let mut name = String::with_capacity(field.len());
                for word in field.split('_') {
                    let start = name.len();
                    name.push_str(word);
                    match name.get_mut(start..=start) {
                        Some(first) if start == 0 && self == Self::Camel => first.make_ascii_lowercase(),
                        Some(first) => first.make_ascii_uppercase(),
                        None => {}
                    }
                }
                name
            }
        }
    }
}
