//! Parsing queries, running them in memory, and the links between pages.

mod builder;
mod cursors;
mod endpoints;
mod filters;
mod fleet;
mod groups;
mod includes;
mod limits;
mod links;
mod long_links;
mod memory;
mod pages;
mod related;
mod scalars;
mod spellings;
mod sub_keys;
mod walks;
