//! Unicode's simple case folding, which maps each character to one character.
//!
//! It is worked out from the standard library's case mappings, so that the crate needs no table of its own.

/// The character that stands for all those that differ from this one only in case.
pub(super) fn fold(letter: char) -> char {
    match letter {
        _ if letter.is_ascii() => letter.to_ascii_lowercase(),
        // The dotless i has the capital I, but only Turkish and Azeri take them for one letter.
        'ı' => letter,
        // Each of these is a second code for a letter whose capital is several characters.
        '\u{1FD3}' => '\u{390}',
        '\u{1FE3}' => '\u{3B0}',
        '\u{FB05}' => '\u{FB06}',
        // Cherokee folds to its capitals, which were encoded first.
        '\u{13A0}'..='\u{13FD}' | '\u{AB70}'..='\u{ABBF}' => only(letter.to_uppercase()).unwrap_or(letter),
        // Going by way of the capital joins the small letters that share one, as σ and ς do.
        _ => {
            let capital = only(letter.to_uppercase()).unwrap_or(letter);
            only(capital.to_lowercase()).unwrap_or(letter)
        }
    }
}

pub(super) fn fold_text(text: &str) -> String {
    text.chars().map(fold).collect()
}

/// The other characters that fold to this one.
#[cfg(feature = "sea-query1")]
pub(crate) fn other_cases(folded: char) -> impl Iterator<Item = char> {
    /// Pairs of a folded character and another that folds to it, in order. Only the first two
    /// planes have letters with case.
    static PAIRS: std::sync::LazyLock<Vec<(char, char)>> = std::sync::LazyLock::new(|| {
        let pairs = ('\0'..='\u{1FFFF}').map(|letter| (fold(letter), letter));
        let mut pairs: Vec<_> = pairs.filter(|(folded, letter)| folded != letter).collect();
        pairs.sort_unstable();
        pairs
    });

    let start = PAIRS.partition_point(|pair| pair.0 < folded);
    PAIRS[start..]
        .iter()
        .take_while(move |pair| pair.0 == folded)
        .map(|pair| pair.1)
}

/// The character that a case mapping gives, unless it gives several.
fn only(mut mapped: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if mapped.len() == 1 { mapped.next() } else { None }
}
