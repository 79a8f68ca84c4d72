//! Transitions that are too many to list for all clock values.
//!
//! A broadcast with `n` guarded receivers has up to 3^n cases, of which one zone meets only a few.
//! A model may put off such a *wide* synchronisation. It is then asked again for each zone, and
//! lists only the cases that this may meet. Each case is a transition of the state all the same.

use crate::dbm::bound::{Bound, Constraint, Entry, le};
use crate::memory::{List, Memory};

pub(crate) struct Focus<'m> {
    /// Whether the asker can come back with a zone.
    pub may_put_off: bool,
    /// Whether the last list has left something out for lack of a zone.
    pub has_put_off: bool,
    /// A tight matrix with `dim` rows, or nothing.
    pub zone: List<'m, i64>,
    pub dim: usize,
}

impl<'m> Focus<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self { may_put_off: false, has_put_off: false, zone: List::new(memory), dim: 0 }
    }

    /// Whether the zone has no valuation that meets `guard`, given that it has one for the first
    /// `known` constraints. Diagonals are passed over.
    ///
    /// Each bound on a single clock is an edge at the reference clock, and a simple cycle passes
    /// that only once. So a contradiction takes at most two of them, and one entry of the zone.
    pub fn excludes(&self, guard: &[Constraint], known: usize) -> bool {
        let entry =
            |x: &Constraint, y: &Constraint| self.zone[x.right.index() * self.dim + y.left.index()];
        let is_negative = |bounds: &[i64]| {
            !bounds.contains(&Bound::INFINITY.raw())
                && bounds.iter().fold(le(0).raw(), |sum, &bound| sum.sum(bound)) < le(0).raw()
        };
        let clashes = |new: &Constraint| {
            let mut others = guard.iter().filter(|other| !other.is_diagonal());
            is_negative(&[new.bound.raw(), entry(new, new)])
                || others.any(|other| {
                    is_negative(&[
                        new.bound.raw(),
                        entry(new, other),
                        other.bound.raw(),
                        entry(other, new),
                    ])
                })
        };
        !self.zone.is_empty() && guard[known..].iter().filter(|new| !new.is_diagonal()).any(clashes)
    }
}
