//! The manual's pages on ORMs, as doctests.

#[cfg(doctest)]
#[doc = include_str!("../../docs/diesel.md")]
mod diesel {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/sea-orm.md")]
mod sea_orm {}
