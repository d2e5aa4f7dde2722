//! Keeps a type that is not a resource from being reported twice.
//!
//! A descriptor demands `Shape` of a relationship, and `ResourceType` of a variant. Writing demands
//! more, but only of a type that met the first demand: for any other, name resolution passes over
//! the inherent function and takes [`Reported`]'s. The writer's bounds include the descriptor's, so
//! that happens only in a program that does not compile.

#![allow(missing_docs, reason = "only generated code can name these")]

use std::marker::PhantomData;

use super::{Cardinality, Handle, Related, Resource, ResourceType, Shape};

/// The functions that write a `T`.
#[derive(Debug)]
pub struct Checked<T: ?Sized>(PhantomData<T>);

impl<S: Shape + ?Sized> Checked<S> {
    #[inline]
    pub fn linkage<'a>(shape: &'a S, linkage: &mut Vec<Handle<'a>>) -> bool
    where
        S: Related,
    {
        shape.__linkage(linkage)
    }
}

impl<T: ResourceType> Checked<T> {
    #[inline]
    pub fn handle(resource: &T) -> Handle<'_>
    where
        T: Resource,
    {
        resource.__handle()
    }
}

/// Stands in for them once the descriptor has reported `T`.
pub trait Reported<T: ?Sized> {
    fn linkage<'a>(_: &'a T, _: &mut Vec<Handle<'a>>) -> bool {
        unreachable!("a relationship must hold resources")
    }

    fn handle(_: &T) -> Handle<'_> {
        unreachable!("a variant must hold a resource")
    }
}

impl<T: ?Sized> Reported<T> for Checked<T> {}

/// `<Gate<{ passes(check) }> as PassThrough<T>>::Same` is `T`, but only once the check has compiled. The
/// derive's `expand/related.rs` says why.
#[derive(Debug)]
pub struct Gate<const PASSED: bool>;

pub const fn passes(_: Cardinality) -> bool {
    true
}

pub trait PassThrough<T: ?Sized> {
    type Same: ?Sized;
}

impl<T: ?Sized> PassThrough<T> for Gate<true> {
    type Same = T;
}
