//! What the rest of a run demands of the clocks, carried backwards one step at a time.
//!
//! The demands are limits on differences of clocks. They are kept closed: no chain of limits is
//! tighter than the limit between its ends. So a clock is eliminated by dropping its limits, and
//! two lists of demands mean the same just when they are the same. Nothing is ever widened.
//!
//! A limit is the sum along a chain that uses no constraint or offset of a step twice. Those have
//! 64 bits, so 128 bits overflow only after more steps than any machine can take.

use crate::dbm::bound::Bound;
use crate::memory::{List, Memory, OutOfMemory};

/// A clock that the demands follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Variable(pub usize);

impl Variable {
    /// The constant zero.
    pub const ZERO: Self = Self(0);
}

/// A constraint of the lasso that a limit follows from.
#[derive(Clone, Copy)]
pub(super) struct Blame {
    /// The steps that were undone before its own. The least is the last that a run meets.
    pub undone: u32,
    pub position: u32,
    /// Its index in the lasso.
    pub constraint: u32,
}

/// An upper limit on a difference.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    constant: i128,
    strict: bool,
    /// Of the constraints that this sums up, the last that a run meets.
    blame: Blame,
}

impl Blame {
    /// For what follows from no constraint of the lasso. It yields to any other.
    pub const NOTHING: Self = Self { undone: u32::MAX, position: 0, constraint: u32::MAX };
}

impl Limit {
    const ZERO: Self = Self::at_most(0);

    pub fn new(bound: Bound, blame: Blame) -> Self {
        Self { constant: bound.constant().into(), strict: bound.is_strict(), blame }
    }

    const fn at_most(constant: i128) -> Self {
        Self { constant, strict: false, blame: Blame::NOTHING }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            constant: self.constant + other.constant,
            strict: self.strict || other.strict,
            blame: if other.blame.undone < self.blame.undone { other.blame } else { self.blame },
        }
    }

    fn is_tighter(self, other: Option<Self>) -> bool {
        other.is_none_or(|other| (self.constant, !self.strict) < (other.constant, !other.strict))
    }
}

/// No values of the clocks meet the demands.
pub(super) struct Conflict(pub Blame);

/// The value that a step gives a variable: the one that `source` had, plus `offset`.
#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub source: Variable,
    pub offset: i128,
}

pub(super) struct Demands<'m> {
    size: usize,
    /// The limit on each variable less each other, row by row.
    limits: List<'m, Option<Limit>>,
    /// Scratch: the limits after a step, and a variable that took over each one's value in it.
    later: List<'m, Option<Limit>>,
    heirs: List<'m, Option<Variable>>,
}

fn variables(size: usize) -> impl Iterator<Item = Variable> {
    (0..size).map(Variable)
}

impl<'m> Demands<'m> {
    /// No demand on `size` variables, of which the first is zero.
    pub fn new(memory: Memory<'m>, size: usize) -> Result<Self, OutOfMemory> {
        let mut demands = Self {
            size,
            limits: List::filled(memory, size * size, None)?,
            later: List::filled(memory, size * size, None)?,
            heirs: List::filled(memory, size, None)?,
        };
        for variable in variables(size) {
            demands.set(variable, variable, Some(Limit::ZERO));
        }
        Ok(demands)
    }

    fn get(&self, left: Variable, right: Variable) -> Option<Limit> {
        self.limits[left.0 * self.size + right.0]
    }

    fn set(&mut self, left: Variable, right: Variable, limit: Option<Limit>) {
        self.limits[left.0 * self.size + right.0] = limit;
    }

    /// The demands, for [`Self::restore`] and [`Self::tightened_since`].
    pub fn limits(&self) -> &[Option<Limit>] {
        &self.limits
    }

    pub fn restore(&mut self, saved: &[Option<Limit>]) {
        self.limits.copy_from_slice(saved);
    }

    /// What is to blame for a limit that is tighter than it was in `saved`, if one is.
    pub fn tightened_since(&self, saved: &[Option<Limit>]) -> Option<Blame> {
        let pairs = self.limits.iter().zip(saved);
        let tighter = pairs.filter_map(|(now, &then)| now.filter(|now| now.is_tighter(then)));
        tighter.map(|limit| limit.blame).min_by_key(|blame| blame.undone)
    }

    /// Demands that `left - right` be within `limit`.
    pub fn require(
        &mut self,
        left: Variable,
        right: Variable,
        limit: Limit,
    ) -> Result<(), Conflict> {
        if !limit.is_tighter(self.get(left, right)) {
            return Ok(());
        }
        let round_trip = self.get(right, left).map(|back| back.plus(limit));
        if let Some(trip) = round_trip.filter(|trip| trip.is_tighter(Some(Limit::ZERO))) {
            return Err(Conflict(trip.blame));
        }
        // No round trip is negative, so the limits to `left` and from `right` stay as they are.
        for first in variables(self.size) {
            let Some(head) = self.get(first, left).map(|head| head.plus(limit)) else { continue };
            if !head.is_tighter(self.get(first, right)) {
                continue;
            }
            for last in variables(self.size) {
                let Some(chain) = self.get(right, last).map(|tail| head.plus(tail)) else {
                    continue;
                };
                if chain.is_tighter(self.get(first, last)) {
                    self.set(first, last, Some(chain));
                }
            }
        }
        Ok(())
    }

    /// Goes back over a delay. Waiting meets any lower limit, and changes no difference.
    pub fn undo_delay(&mut self) {
        for variable in variables(self.size).skip(1) {
            self.set(Variable::ZERO, variable, None);
        }
    }

    /// Goes back over a step that gives each variable its assignment, all at once.
    pub fn undo_assignments(&mut self, assignments: &[Assignment]) -> Result<(), Conflict> {
        let gap = |a: Variable, b: Variable| {
            Limit::at_most(assignments[a.0].offset - assignments[b.0].offset)
        };
        // Variables with one source differ by their offsets, so one of them can speak for all.
        self.heirs.fill(None);
        for variable in variables(self.size) {
            let heir = *self.heirs[assignments[variable.0].source.0].get_or_insert(variable);
            self.require(variable, heir, gap(variable, heir))?;
            self.require(heir, variable, gap(heir, variable))?;
        }
        core::mem::swap(&mut self.limits, &mut self.later);
        for left in variables(self.size) {
            for right in variables(self.size) {
                let heirs = self.heirs[left.0].zip(self.heirs[right.0]);
                let inherited = heirs.and_then(|(a, b)| {
                    self.later[a.0 * self.size + b.0].map(|limit| limit.plus(gap(b, a)))
                });
                self.set(left, right, inherited);
            }
            self.set(left, left, Some(Limit::ZERO));
        }
        Ok(())
    }

    /// Checks that the demands are met when every clock is 0.
    pub fn allow_zeros(&self) -> Result<(), Conflict> {
        let unmet = self.limits.iter().flatten().filter(|it| it.is_tighter(Some(Limit::ZERO)));
        let blame = unmet.map(|limit| limit.blame).min_by_key(|blame| blame.undone);
        blame.map_or(Ok(()), |blame| Err(Conflict(blame)))
    }
}
