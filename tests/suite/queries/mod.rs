//! Parsing queries, running them in memory, and the links between pages.

mod builder;
mod cursors;
mod endpoints;
mod filters;
mod fleet;
mod includes;
mod limits;
mod links;
mod memory;
mod pages;
mod scalars;
mod spellings;
mod walks;
