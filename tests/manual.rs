//! The manual, as doctests.

macro_rules! pages {
    ($($module:ident $path:literal)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $module {}
    )*};
}

pages! {
    conformance "../docs/conformance.md"
    documents "../docs/documents.md"
    openapi "../docs/openapi.md"
    queries "../docs/queries.md"
    reading "../docs/reading.md"
    servers "../docs/servers.md"
    sql "../docs/sql.md"
}
