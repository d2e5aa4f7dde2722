//! The check that a program runs at start-up.

use super::Api;
use crate::error::{Error, Result};
use crate::query::Parsed;
use crate::resource::{Descriptor, ResourceType};

impl Api {
    /// Finds at start-up what would otherwise be a 500 at some request: `sort` or `filter` on a type that
    /// cannot be compared, or an `order` that names no sort key. It covers `T` and every type that its relationships lead to.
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
        let mut faults: Vec<_> = types.iter().flat_map(|it| it.comparison_faults()).collect();
        faults.extend(types.iter().flat_map(|it| self.order_faults(it)));
        if faults.is_empty() {
            return Ok(());
        }
        Err(Error::internal(faults.join("\n")).raised_by(&self.settings))
    }

    /// The derive cannot see the related type's fields, so only parsing a default order shows if it is valid.
    fn order_faults(&self, owner: &'static Descriptor) -> impl Iterator<Item = String> {
        owner.relationships().filter_map(move |(_, field, relationship)| {
            let error = Parsed::default_order(&self.settings, relationship).err()?;
            let cause = std::error::Error::source(&error).map_or_else(|| error.to_string(), ToString::to_string);
            Some(format!(
                "{}.{} has an `order` that cannot be used: {cause}",
                owner.name, field.name
            ))
        })
    }
}
