//! The specification's rule for member names.

/// Why `name` is not a member name, if it is not.
pub(crate) fn name_fault(name: &str) -> Option<String> {
    let inner = |c: char| matches!(c, '-' | '_' | ' ');
    if name.is_empty() {
        Some("it is empty".to_owned())
    } else if let Some(c) = name
        .chars()
        .find(|&c| c.is_ascii() && !c.is_ascii_alphanumeric() && !inner(c))
    {
        Some(format!("{c:?} is not allowed"))
    } else if name.starts_with(inner) || name.ends_with(inner) {
        Some("'-', '_' and ' ' are allowed only inside it".to_owned())
    } else {
        None
    }
}
