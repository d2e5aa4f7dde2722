//! All that a started server knows: its types, its pools and its settings.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::Arc;

use resourceful::sql::sea_query1::Sql;
use resourceful::{Api, Error, Result};

use crate::Pending;
use crate::database::{Access, Decoder, Options, Rows, Store};
use crate::served::AnyServed;
use crate::transaction::Transaction;

pub(crate) type BeginHook<C> = Box<dyn Fn(Transaction<C>) -> Pending<'static, Result<()>> + Send + Sync>;

pub(crate) struct Registry<C> {
    pub types: Vec<Box<dyn AnyServed<C>>>,
    pub decoders: Decoders,
    pub primary: Box<dyn Store>,
    pub replica: Option<Box<dyn Store>>,
    pub options: Options,
    pub on_begin: Vec<BeginHook<C>>,
    /// The queue of writes that are to run again after a conflict.
    pub retries: tokio::sync::Mutex<()>,
}

impl<C: Send + Sync + 'static> Registry<C> {
    /// The served type that has this `type` member.
    pub(crate) fn named(&self, resource_type: &str) -> Option<&dyn AnyServed<C>> {
        let mut types = self.types.iter().map(Box::as_ref);
        types.find(|served| served.table().resource_type() == resource_type)
    }

    /// The same for a relationship's target, which start-up has found to be served.
    pub(crate) fn target(&self, resource_type: &str) -> Result<&dyn AnyServed<C>> {
        let found = self.named(resource_type);
        found.ok_or_else(|| Error::internal(format!("the type {resource_type} is not registered")))
    }

    pub(crate) fn store(&self, access: Access) -> &dyn Store {
        match (&self.replica, access) {
            (Some(replica), Access::Read) => &**replica,
            _ => &*self.primary,
        }
    }

    /// `api`, hiding the fields that this caller sees in no row.
    pub(crate) fn narrowed(&self, api: Api, caller: &C) -> Result<Api> {
        self.types
            .iter()
            .try_fold(api, |api, served| served.narrow(api, caller))
    }

    /// Statements that hold every type's rules for this caller, whichever table they reach.
    pub(crate) fn sql(&self, api: &Api, caller: &Arc<C>) -> Result<Sql> {
        let sql = Sql::new(api, self.primary.dialect());
        self.types
            .iter()
            .try_fold(sql, |sql, served| served.restrict(sql, &*self.primary, caller))
    }
}

/// How to read each Rust type that a statement can give. They are made where the database's type is
/// known, so that nothing else need be generic over it.
#[derive(Default)]
pub struct Decoders(HashMap<TypeId, Box<dyn Any + Send + Sync>>);

impl Decoders {
    pub(crate) fn insert<R: 'static>(&mut self, decoder: Decoder<R>) {
        self.0.insert(TypeId::of::<R>(), Box::new(decoder));
    }

    pub(crate) fn decode<R: 'static>(&self, rows: &dyn Rows) -> sqlx::Result<Vec<R>> {
        match self
            .0
            .get(&TypeId::of::<R>())
            .and_then(|it| it.downcast_ref::<Decoder<R>>())
        {
            Some(decoder) => decoder(rows),
            None => Err(sqlx::Error::TypeNotFound {
                type_name: std::any::type_name::<R>().to_owned(),
            }),
        }
    }
}
