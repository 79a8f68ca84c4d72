//! Cuts conjunctions out of a guard, and keeps what is left as disjoint conjunctions.
//!
//! `A` without `b1 && b2 && ...` is `A && !b1`, or `A && b1 && !b2`, and so on. Constraints are only
//! compared in pairs. That finds every empty case unless there are diagonals, and an empty case that
//! is kept does no harm, since no clock values satisfy it.

use crate::dbm::bound::{Constraint, Entry, le};
use crate::error::{Error, bail};
use crate::limits;
use crate::memory::{List, Memory, OutOfMemory, Span};

/// Whether `constraint` holds wherever one of the `known` ones does.
pub(super) fn implies(known: &[Constraint], constraint: &Constraint) -> bool {
    known.iter().any(|other| {
        (other.left, other.right) == (constraint.left, constraint.right)
            && other.bound <= constraint.bound
    })
}

/// Whether `constraint` holds nowhere that one of the `known` ones does.
pub(super) fn excludes(known: &[Constraint], constraint: &Constraint) -> bool {
    known.iter().any(|other| {
        (other.left, other.right) == (constraint.right, constraint.left)
            && other.bound.raw().sum(constraint.bound.raw()) < le(0).raw()
    })
}

/// Adds `more` to `guard`, and tells whether that can still hold.
pub(super) fn narrow(
    guard: &mut List<'_, Constraint>,
    more: &[Constraint],
) -> Result<bool, OutOfMemory> {
    for constraint in more {
        if excludes(guard, constraint) {
            return Ok(false);
        }
        if !implies(guard, constraint) {
            guard.push(*constraint)?;
        }
    }
    Ok(true)
}

fn negation(constraint: &Constraint) -> Constraint {
    let Constraint { left, right, origin, bound } = *constraint;
    Constraint { left: right, right: left, origin, bound: bound.complement() }
}

/// A list of conjunctions.
struct Conjunctions<'m> {
    constraints: List<'m, Constraint>,
    spans: List<'m, Span>,
}

impl<'m> Conjunctions<'m> {
    fn new(memory: Memory<'m>) -> Self {
        Self { constraints: List::new(memory), spans: List::new(memory) }
    }

    fn clear(&mut self) {
        self.constraints.clear();
        self.spans.clear();
    }

    fn push(&mut self, conjunction: &[Constraint]) -> Result<(), Error> {
        if self.spans.len() == limits::BRANCHING {
            bail!(Limit, "a transition splits into more than {} cases", limits::BRANCHING);
        }
        let span = self.constraints.extend(conjunction)?;
        Ok(self.spans.push(span)?)
    }

    fn iter(&self) -> impl Iterator<Item = &[Constraint]> {
        self.spans.iter().map(|&span| self.constraints.span(span))
    }
}

pub(super) struct Cases<'m> {
    current: Conjunctions<'m>,
    next: Conjunctions<'m>,
    /// The part of one case that is not yet known to be outside the cut.
    rest: List<'m, Constraint>,
}

impl<'m> Cases<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        let (current, next) = (Conjunctions::new(memory), Conjunctions::new(memory));
        Self { current, next, rest: List::new(memory) }
    }

    /// Starts again, with `guard` as the only case.
    pub fn start(&mut self, guard: &[Constraint]) -> Result<(), Error> {
        self.current.clear();
        self.current.push(guard)
    }

    /// Leaves only the clock values at which `cut` does not hold.
    pub fn remove(&mut self, cut: &[Constraint]) -> Result<(), Error> {
        self.next.clear();
        for case in self.current.iter() {
            self.rest.assign(case)?;
            if !narrow(&mut self.rest, cut)? {
                self.next.push(case)?;
                continue;
            }
            // What `narrow` has added is the part of the cut that the case does not imply.
            while self.rest.len() > case.len() {
                let last = self.rest.len() - 1;
                self.rest[last] = negation(&self.rest[last]);
                self.next.push(&self.rest)?;
                self.rest.pop();
            }
        }
        core::mem::swap(&mut self.current, &mut self.next);
        Ok(())
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Constraint]> {
        self.current.iter()
    }
}
