//! Decides in memory which rows pass a query's filters.

use std::ptr;

use foldhash::HashMap;

use super::follow::PathFollower;
use super::path::Use;
use super::{Condition, Filter, Parsed, Path, Predicate};
use crate::error::Result;
use crate::resource::Handle;
use crate::scalar::Value;

/// What is kept from one row to the next.
#[derive(Default)]
pub(super) struct Verdicts<'a> {
    /// A stack: each step's linkage is above that of the step before.
    linkage: Vec<Handle<'a>>,
    /// The answers by identity, address of the path, and step. They keep a path that goes round a
    /// cycle from costing more with each round.
    known: HashMap<[usize; 3], bool>,
}

/// What is asked at the end of a path.
#[derive(Clone, Copy)]
enum Goal<'p> {
    Value(&'p Condition),
    Resource(&'p Predicate),
}

/// Tests rows, with the means to follow their relationships.
struct Judge<'j, 'q, 'a> {
    follower: &'j mut PathFollower<'q, 'a>,
    verdicts: &'j mut Verdicts<'a>,
}

impl<'a> Verdicts<'a> {
    /// The indices of the rows that pass every filter and every group.
    pub(super) fn passing(
        &mut self,
        follower: &mut PathFollower<'_, 'a>,
        query: &Parsed,
        rows: &[Handle<'a>],
    ) -> Result<Vec<usize>> {
        let mut judge = Judge {
            follower,
            verdicts: self,
        };
        let mut kept: Vec<usize> = (0..rows.len()).collect();

        for Filter { path, condition } in &query.filters {
            judge.keep(&mut kept, &mut |judge, index| {
                judge.along(&rows[index], path, 0, Goal::Value(condition))
            })?;
        }
        for group in &query.groups {
            judge.keep(&mut kept, &mut |judge, index| judge.holds(&rows[index], group))?;
        }
        Ok(kept)
    }
}

impl<'a> Judge<'_, '_, 'a> {
    fn keep(&mut self, kept: &mut Vec<usize>, passes: &mut dyn FnMut(&mut Self, usize) -> Result<bool>) -> Result<()> {
        for index in std::mem::take(kept) {
            if passes(self, index)? {
                kept.push(index);
            }
        }
        // The next filter has other paths, so these answers would only take up room.
        self.verdicts.known.clear();
        Ok(())
    }

    fn holds(&mut self, at: &Handle<'a>, predicate: &Predicate) -> Result<bool> {
        match predicate {
            Predicate::Filter(Filter { path, condition }) => self.along(at, path, 0, Goal::Value(condition)),
            Predicate::All(members) => Ok(!self.any_is(false, at, members)?),
            Predicate::Any(members) => self.any_is(true, at, members),
            Predicate::Not(inner) => Ok(!self.holds(at, inner)?),
            Predicate::Related(path, inner) => self.along(at, path, 0, Goal::Resource(inner)),
        }
    }

    fn any_is(&mut self, wanted: bool, at: &Handle<'a>, members: &[Predicate]) -> Result<bool> {
        for member in members {
            if self.holds(at, member)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the path, from this step on, leads to something that meets the goal.
    fn along(&mut self, at: &Handle<'a>, path: &Path, step: usize, goal: Goal<'_>) -> Result<bool> {
        if let (Goal::Value(condition), true) = (goal, step == path.steps.len()) {
            return Ok(condition.holds(&self.follower.end(at, path, Use::Filter)?));
        }

        // A row starts each path only once, so only later steps can be reached again.
        let key = (step > 0).then(|| [self.follower.identity(at), ptr::from_ref(path).addr(), step]);
        if let Some(known) = key.and_then(|key| self.verdicts.known.get(&key)) {
            return Ok(*known);
        }

        let holds = match goal {
            Goal::Resource(predicate) if step == path.steps.len() => self.holds(at, predicate)?,
            _ => self.take_step(at, path, step, goal)?,
        };
        self.verdicts.known.extend(key.map(|key| (key, holds)));
        Ok(holds)
    }

    fn take_step(&mut self, at: &Handle<'a>, path: &Path, step: usize, goal: Goal<'_>) -> Result<bool> {
        let start = self.verdicts.linkage.len();
        self.follower
            .related(at, (path, step, Use::Filter), &mut self.verdicts.linkage)?;
        let end = self.verdicts.linkage.len();

        // Past an empty to-one the value is null. Past an empty to-many there is no value at all.
        let only_to_ones = || {
            path.steps[step..]
                .iter()
                .all(|step| !step.relationship.cardinality.many)
        };
        let mut holds = match goal {
            Goal::Value(condition) => start == end && only_to_ones() && condition.holds(&Value::Null),
            Goal::Resource(_) => false,
        };
        for next in start..end {
            let next = self.verdicts.linkage[next];
            holds = holds || self.along(&next, path, step + 1, goal)?;
        }

        self.verdicts.linkage.truncate(start);
        Ok(holds)
    }
}
