//! Relationships to an enum of resources, by a type column and an id column.

mod board;
mod check;
mod reads;
mod writes;
