//! The linkage of a relationship to an enum, as a row gives it.

use std::collections::BTreeMap;

use serde_core::{Deserialize, Deserializer};

use crate::error::{Error, Result, quoted};
use crate::load::sort_by_id;
use crate::resource::{Ref, ResourceType, TypedId};

/// The JSON column that a select gives for a relationship to an enum of resources, unless that is
/// [`Lazy`](crate::Lazy). It converts to a [`Ref`] of the enum, an `Option` of one, or a `Vec`.
///
/// With sqlx, the field has `#[sqlx(json, try_from = "StoredLinkage")]`.
///
/// ```
/// use resourceful::sql::StoredLinkage;
/// use resourceful::{Ref, Resource, TypedId};
///
/// #[derive(Resource)]
/// #[resource(type = "photos")]
/// struct Photo { id: i64 }
///
/// #[derive(Resource)]
/// enum Media { Photo(Photo) }
///
/// let column: StoredLinkage = serde_json::from_str(r#"{"photos": ["7"]}"#).unwrap();
/// let cover: Ref<Media> = column.try_into()?;
/// assert!(matches!(cover, Ref::Id(id) if id == TypedId::of::<Photo>(&7)));
/// # Ok::<(), resourceful::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct StoredLinkage(BTreeMap<String, Vec<String>>);

impl<'de> Deserialize<'de> for StoredLinkage {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        BTreeMap::deserialize(deserializer).map(Self)
    }
}

impl<T: ResourceType<Id = TypedId>> TryFrom<StoredLinkage> for Vec<Ref<T>> {
    type Error = Error;

    fn try_from(stored: StoredLinkage) -> Result<Self> {
        let (name, mut ids) = (T::descriptor().name, Vec::new());
        for (resource_type, texts) in stored.0 {
            let variant = T::descriptor().structs().find(|it| it.name == resource_type);
            let variant = variant.ok_or_else(|| {
                let found = quoted(&resource_type);
                Error::internal(format!("a type column holds {found}, which is no variant of {name}"))
            })?;

            let codec = (variant.id_codec)();
            for text in texts {
                let misfit = || Error::internal(format!("an id column holds what is no id of {resource_type}"));
                ids.push(TypedId::new(variant, codec.spelt(&text).ok_or_else(misfit)?));
            }
        }

        sort_by_id(&mut ids, |id| id);
        Ok(ids.into_iter().map(Ref::Id).collect())
    }
}

impl<T: ResourceType<Id = TypedId>> TryFrom<StoredLinkage> for Option<Ref<T>> {
    type Error = Error;

    fn try_from(stored: StoredLinkage) -> Result<Self> {
        let mut all = Vec::<Ref<T>>::try_from(stored)?;
        match all.len() {
            0 | 1 => Ok(all.pop()),
            count => Err(Error::internal(format!(
                "a to-one to {} has {count} rows",
                T::descriptor().name
            ))),
        }
    }
}

impl<T: ResourceType<Id = TypedId>> TryFrom<StoredLinkage> for Ref<T> {
    type Error = Error;

    fn try_from(stored: StoredLinkage) -> Result<Self> {
        let empty = || {
            Error::internal(format!(
                "a to-one to {} is null: make it an `Option`",
                T::descriptor().name
            ))
        };
        Option::<Self>::try_from(stored)?.ok_or_else(empty)
    }
}
