//! Helps a message about an unknown name: quotes it safely, and offers the valid one that was probably meant.

/// The most characters of a client's text that a message repeats.
const ECHO: usize = 64;

/// The most valid names that a message lists.
const LISTED: usize = 20;

/// A client's text in double quotes, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(ECHO) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// A sentence that offers the nearest valid name, or else lists them.
#[cold]
pub(crate) fn suggest<'a>(unknown: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let mut names: Vec<&str> = Vec::new();
    for name in valid {
        if !names.contains(&name) {
            names.push(name);
        }
    }

    match nearest(unknown, names.iter().copied()) {
        Some(name) => format!("Did you mean \"{name}\"?"),
        None if names.is_empty() => "There are none to choose from.".to_owned(),
        None => {
            let more = if names.len() > LISTED { ", …" } else { "." };
            names.truncate(LISTED);
            format!("Valid names are: {}{more}", names.join(", "))
        }
    }
}

/// The nearest of the names, if it is near: one edit for every three letters, and three at most.
pub(crate) fn nearest<'a>(unknown: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let unknown = letters(unknown);
    let distances = names.map(|name| (distance(&unknown, &letters(name)), name));
    let (edits, name) = distances.min_by_key(|found| found.0)?;
    (edits <= unknown.len().div_ceil(3).min(3)).then_some(name)
}

/// Whether one slip of the hand turns one name into the other.
#[cfg(feature = "sea-query1")]
pub(crate) fn is_slip_of(name: &str, other: &str) -> bool {
    distance(&letters(name), &letters(other)) <= 1
}

/// A name's letters, for comparing. Case and separators are left out, so that `created_at` finds `createdAt`.
fn letters(name: &str) -> Vec<char> {
    name.chars()
        .take(ECHO)
        .filter(|c| !matches!(c, '_' | '-'))
        .flat_map(char::to_lowercase)
        .collect()
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one name into the other.
///
/// This is the optimal string alignment distance. A swap looks two rows back, so two rows of the table are kept.
fn distance(from: &[char], to: &[char]) -> usize {
    let mut rows = [Vec::new(), (0..=to.len()).collect::<Vec<_>>()];
    for (i, a) in from.iter().enumerate() {
        let [older, previous] = rows;
        let mut row = vec![i + 1];
        for (j, b) in to.iter().enumerate() {
            let mut edits = (previous[j] + usize::from(a != b))
                .min(previous[j + 1] + 1)
                .min(row[j] + 1);
            if i > 0 && j > 0 && *a == to[j - 1] && from[i - 1] == *b {
                edits = edits.min(older[j - 1] + 1);
            }
            row.push(edits);
        }
        rows = [previous, row];
    }
    rows[1][to.len()]
}
