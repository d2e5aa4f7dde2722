//! What create and patch types need besides being read: applying a patch, and writing a request.

mod assign;
mod groups;
mod of_resource;
mod secret;
mod submitted;

pub use assign::{Assigner, assigners};
pub use groups::{CreateGroup, PatchGroup};
pub use of_resource::{Inputs, NoInput};
pub use secret::{Secret, secrets};
pub use submitted::Submitted;
