//! The manual, as doctests.

macro_rules! pages {
    ($($module:ident $path:literal)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!($path)]
        mod $module {}
    )*};
}

pages! {
    readme "../README.md"
    atomic "../docs/atomic.md"
    attributes "../docs/attributes.md"
    columns "../docs/columns.md"
    client "../docs/client.md"
    comparison "../docs/comparison.md"
    conformance "../docs/conformance.md"
    documents "../docs/documents.md"
    errors "../docs/errors.md"
    extended_queries "../docs/extended-queries.md"
    formats "../docs/formats.md"
    limits "../docs/limits.md"
    indexes "../docs/indexes.md"
    loading "../docs/loading.md"
    openapi "../docs/openapi.md"
    performance "../docs/performance.md"
    polymorphic "../docs/polymorphic.md"
    queries "../docs/queries.md"
    reading "../docs/reading.md"
    recipes "../docs/recipes.md"
    relationships "../docs/relationships.md"
    servers "../docs/servers.md"
    sql "../docs/sql.md"
    validation "../docs/validation.md"
}
