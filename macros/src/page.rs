//! Reads a page of the manual for rustdoc. Its links name files, as a repository's pages need, so
//! here they are pointed at the modules of `resourceful::guide`.

use std::path::Path;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;

/// The page at this path in the calling package, as a string literal.
pub fn expand(path: &LitStr) -> TokenStream {
    let package = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let read = |folder| fs::read_to_string(Path::new(&package).join(folder).join(path.value()));
    let is_runtime = env::var("CARGO_CRATE_NAME").is_ok_and(|name| name == "resourceful");

    // The runtime has the pages by symbolic links. A checkout on Windows may lack those, but has the originals.
    let page = read(".").ok().filter(|page| page.starts_with("# "));
    match page.map_or_else(|| read(".."), Ok) {
        Ok(page) => {
            let page = relink(&page, if is_runtime { "crate" } else { "resourceful" });
            quote!(#page)
        }
        Err(error) => syn::Error::new(path.span(), error).into_compile_error(),
    }
}

fn relink(page: &str, runtime: &str) -> String {
    let parts = page.split("```").enumerate();
    let parts = parts.map(|(index, part)| match index % 2 {
        0 => relink_prose(part, runtime),
        _ => part.to_owned(),
    });
    parts.collect::<Vec<_>>().join("```")
}

fn relink_prose(mut rest: &str, runtime: &str) -> String {
    let mut output = String::new();
    while let Some((before, text, target, after)) = next_link(rest) {
        output += before;
        output += &link(text, target, runtime);
        rest = after;
    }
    output + rest
}

/// What stands before the first `[text](target)`, those two, and what follows.
fn next_link(prose: &str) -> Option<(&str, &str, &str, &str)> {
    let (head, tail) = prose.split_once("](")?;
    let (target, after) = tail.split_once(')')?;

    // The text may hold brackets of its own, as in `page[size]`.
    let mut depth = 1;
    let start = head.rfind(|letter| {
        depth += i32::from(letter == ']') - i32::from(letter == '[');
        depth == 0
    })?;
    Some((&head[..start], &head[start + 1..], target, after))
}

fn link(text: &str, target: &str, runtime: &str) -> String {
    let (file, anchor) = target.split_at(target.find('#').unwrap_or(target.len()));
    if file.is_empty() || file.contains("://") {
        return format!("[{text}]({target})");
    }

    let page = file.trim_start_matches("../docs/").strip_suffix(".md");
    match page {
        Some("../server/README") => format!("[{text}]({runtime}::guide::server{anchor})"),
        Some(page) if !page.contains('/') => format!("[{text}]({runtime}::guide::{}{anchor})", page.replace('-', "_")),
        // No other file is in the API docs, so the reader is told where it is.
        _ => match file.trim_start_matches("../") {
            file if text.contains(file) => text.to_owned(),
            file => format!("{text} (`{file}` in the repository)"),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::relink;

    #[test]
    fn each_kind_of_link_leads_to_its_place_in_rustdoc() {
        for (page, expected) in [
            ("[a] [`b[c]`](sea-orm.md#d) e", "[a] [`b[c]`](it::guide::sea_orm#d) e"),
            (
                "[a](../docs/sql.md), [b](../server/README.md)",
                "[a](it::guide::sql), [b](it::guide::server)",
            ),
            (
                "[a](../examples/README.md)",
                "a (`examples/README.md` in the repository)",
            ),
            ("[`examples/a.rs`](../examples/a.rs)", "`examples/a.rs`"),
        ] {
            assert_eq!(relink(page, "it"), expected);
        }
        for unchanged in ["[a](#b) [c](https://example.com/d.md)", "```\nhooks[0](a.md)\n```"] {
            assert_eq!(relink(unchanged, "it"), unchanged);
        }
    }
}
