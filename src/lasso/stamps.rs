//! Turns the legs of a lasso into bounds on differences of time stamps.
//!
//! Stamp `k` is the time at which the state at position `k` is entered.

use super::Lasso;
use crate::dbm::bound::{Bound, Constraint, le};
use crate::memory::{List, OutOfMemory, Span};

/// Why a link holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// Time does not run backwards, or the caller wants it so.
    Order,
    Urgency,
    /// The constraint of the lasso with this index.
    Constraint(u32),
}

/// Stamp `plus` less stamp `minus` is within `bound`.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub plus: u32,
    pub minus: u32,
    pub bound: Bound,
    pub cause: Cause,
    pub position: u32,
}

/// Offsets stop growing here, far above anything that a clock is compared with.
const LARGEST_OFFSET: i64 = 1 << 58;

pub(super) struct Stamps<'a, 'm> {
    lasso: &'a Lasso<'m>,
    /// The next position.
    pub position: usize,
    /// Each clock is the time since a stamp, plus an offset. Clock 0 is the time since now.
    pub origins: List<'m, (u32, i64)>,
    before: List<'m, (u32, i64)>,
    pub links: List<'m, Link>,
}

impl<'a, 'm> Stamps<'a, 'm> {
    /// Starts at `position`, with every clock counting from its stamp.
    pub fn new(lasso: &'a Lasso<'m>, position: usize) -> Result<Self, OutOfMemory> {
        let origins = List::filled(lasso.memory(), lasso.clocks + 1, (position as u32, 0))?;
        let (before, links) = (List::new(lasso.memory()), List::new(lasso.memory()));
        Ok(Self { lasso, position, origins, before, links })
    }

    /// Adds a link that does not come from a constraint.
    pub fn link(
        &mut self,
        plus: usize,
        minus: usize,
        bound: Bound,
        cause: Cause,
    ) -> Result<(), OutOfMemory> {
        let (plus, minus, position) = (plus as u32, minus as u32, self.position as u32);
        self.links.push(Link { plus, minus, bound, cause, position })
    }

    fn require(&mut self, constraints: Span) -> Result<(), OutOfMemory> {
        for index in constraints.start..constraints.end {
            let Constraint { left, right, bound, .. } = self.lasso.constraints[index as usize];
            let ((minus, ahead), (plus, behind)) =
                (self.origins[left.index()], self.origins[right.index()]);
            let bound = bound.shifted(behind - ahead);
            if plus != minus || bound < le(0) {
                self.link(plus as usize, minus as usize, bound, Cause::Constraint(index))?;
            }
        }
        Ok(())
    }

    /// Adds the links of the next `count` positions.
    pub fn advance(&mut self, count: usize) -> Result<(), OutOfMemory> {
        for _ in 0..count {
            let (entered, leg) = (self.position, *self.lasso.leg(self.position));
            self.require(leg.invariant)?;
            self.link(entered, entered + 1, le(0), Cause::Order)?;
            if leg.urgent {
                self.link(entered + 1, entered, le(0), Cause::Urgency)?;
            }
            self.origins[0].0 += 1;
            self.require(leg.invariant)?;
            self.require(leg.guard)?;
            self.before.assign(&self.origins)?;
            for update in self.lasso.updates.span(leg.updates) {
                let (stamp, offset) = self.before[update.source.index()];
                let offset = (offset + update.offset).clamp(-LARGEST_OFFSET, LARGEST_OFFSET);
                self.origins[update.clock.index()] = (stamp, offset);
            }
            self.position += 1;
        }
        Ok(())
    }
}
