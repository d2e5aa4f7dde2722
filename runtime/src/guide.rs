//! The manual, one topic a page.
//!
//! | To | Read |
//! |---|---|
//! | Begin | [`getting_started`], then [`recipes`] |
//! | Describe your types | [`attributes`], [`relationships`], [`validation`] |
//! | Answer queries | [`queries`], [`extended_queries`], [`loading`] |
//! | Read documents, and call an API | [`reading`], [`client`], [`documents`] |
//! | Serve a whole API | [`server`] |
//! | Write your own handlers | [`servers`], [`frameworks`], [`errors`], [`atomic`], [`openapi`], [`formats`] |
//! | Use a database | [`sql`], [`columns`], [`indexes`], [`polymorphic`], [`sea_orm`], [`diesel`] |
//! | Judge the crate | [`limits`], [`conformance`], [`performance`], [`comparison`] |

/// Only rustdoc reads the pages. Their examples need other crates, so they are not this one's doctests.
/// The modules are there in every build, for other crates' docs to link to.
macro_rules! pages {
    ($($module:ident $path:literal)*) => {$(
        #[cfg_attr(all(doc, not(doctest)), doc = resourceful_macros::page!($path))]
        #[allow(missing_docs)]
        pub mod $module {}
    )*};
}

pages! {
    atomic "docs/atomic.md"
    attributes "docs/attributes.md"
    client "docs/client.md"
    columns "docs/columns.md"
    comparison "docs/comparison.md"
    conformance "docs/conformance.md"
    diesel "docs/diesel.md"
    documents "docs/documents.md"
    errors "docs/errors.md"
    extended_queries "docs/extended-queries.md"
    formats "docs/formats.md"
    frameworks "docs/frameworks.md"
    getting_started "docs/getting-started.md"
    indexes "docs/indexes.md"
    limits "docs/limits.md"
    loading "docs/loading.md"
    openapi "docs/openapi.md"
    performance "docs/performance.md"
    polymorphic "docs/polymorphic.md"
    queries "docs/queries.md"
    reading "docs/reading.md"
    recipes "docs/recipes.md"
    relationships "docs/relationships.md"
    sea_orm "docs/sea-orm.md"
    server "server/README.md"
    servers "docs/servers.md"
    sql "docs/sql.md"
    validation "docs/validation.md"
}
