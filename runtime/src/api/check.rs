//! The check that a program runs at start-up.

use super::Api;
use crate::error::{Error, Result};
use crate::resource::ResourceType;

impl Api {
    /// Finds at start-up what would otherwise be a 500 at some request: `sort` or `filter` on a type that
    /// cannot be compared. It covers `T` and every type that its relationships lead to.
    ///
    /// ```
    /// use std::error::Error as _;
    ///
    /// use resourceful::{Api, Resource};
    ///
    /// #[derive(Resource)]
    /// #[resource(type = "voyages")]
    /// struct Voyage {
    ///     id: u64,
    ///     #[resource(sort)]
    ///     length: std::time::Duration,
    /// }
    ///
    /// let error = Api::new().check::<Voyage>().unwrap_err();
    /// assert!(error.source().unwrap().to_string().starts_with("voyages.length is marked `sort`"));
    /// ```
    ///
    /// # Errors
    ///
    /// A 500 whose cause has a line for each fault, which says what to do.
    pub fn check<T: ResourceType>(&self) -> Result<()> {
        let types = T::descriptor().reachable();
        let faults: Vec<_> = types.iter().flat_map(|it| it.comparison_faults()).collect();
        if faults.is_empty() {
            return Ok(());
        }
        Err(Error::internal(faults.join("\n")).raised_by(&self.settings))
    }
}
