//! From a create or a patch to an `ActiveModel`.

use resourceful::__private::Purpose;
use resourceful::{Api, Error, Input, Result};
use sea_orm::{ActiveModelBehavior, ActiveModelTrait, ActiveValue, Value};

/// A create or patch type of an entity. `#[resource(sea_orm)]` implements it. The [crate] has an example.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the create or patch type of a SeaORM entity",
    note = "put `#[resource(sea_orm)]` on the entity's `Model`"
)]
pub trait ActiveInput: Input + Sized {
    /// The entity's `ActiveModel`.
    type ActiveModel: ActiveModelBehavior;

    /// Each column that was sent is `Set`, and the others are `NotSet`. A patch's id is `Unchanged`. A
    /// create starts from the entity's `ActiveModelBehavior::new`.
    ///
    /// # Errors
    ///
    /// A 403 for each relationship that was sent and is no column of this table, such as a to-many. To
    /// store one yourself, take it out of the input first. `Sql::insert` and `Sql::update` store them all.
    fn active_model(self, api: &Api) -> Result<Self::ActiveModel> {
        let left_over = Self::__STORED_ELSEWHERE
            .iter()
            .filter(|(index, _)| changes_linkage(&self, *index));
        let faults = left_over.map(|(_, name)| {
            let detail = format!("The relationship \"{name}\" cannot be set by this request.");
            Error::forbidden(detail).with_pointer(api.pointer::<Self::Resource>(name))
        });
        if let Some(error) = faults.reduce(Error::merge) {
            return Err(error);
        }

        let mut active = match Self::__PURPOSE {
            Purpose::Create => ActiveModelBehavior::new(),
            Purpose::Patch => ActiveModelTrait::default(),
        };
        self.__fill(&mut active);
        Ok(active)
    }

    #[doc(hidden)]
    const __PURPOSE: Purpose;

    /// The index and wire name of each relationship that is not a column.
    #[doc(hidden)]
    const __STORED_ELSEWHERE: &'static [(usize, &'static str)];

    #[doc(hidden)]
    fn __fill(self, active: &mut Self::ActiveModel);
}

/// A new row is related to nothing, so a create that says so asks for no change.
fn changes_linkage<I: ActiveInput>(input: &I, index: usize) -> bool {
    let mut linkage = Vec::new();
    let is_sent = input.__sent().object.related(index, &mut linkage);
    is_sent && (I::__PURPOSE == Purpose::Patch || !linkage.is_empty())
}

#[doc(hidden)]
pub fn set_if_sent<V: Into<Value>>(column: &mut ActiveValue<V>, sent: Option<V>) {
    if let Some(value) = sent {
        *column = ActiveValue::Set(value);
    }
}
