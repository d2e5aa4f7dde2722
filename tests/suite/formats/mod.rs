//! The five formats, on the way out.

mod blog;
mod classic;
mod embedding;
mod flat;
mod jarspec;
mod jsend;
mod jsonapi;
mod requests;
mod rules;
mod switches;
