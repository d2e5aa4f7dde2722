//! The manual, as doctests.

macro_rules! pages {
    ($($module:ident $path:literal)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $module {}
    )*};
}

pages! {
    documents "../docs/documents.md"
    queries "../docs/queries.md"
    servers "../docs/servers.md"
}
