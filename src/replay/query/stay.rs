//! A stay in one state from concrete clock values, and what holds at each instant of it.

use core::ops::Range;

use super::divergence::Divergence;
use super::firing;
use super::instants::{Instant, Instants, NEVER, instant};
use super::logic::{Atom, Condition, Set};
use crate::dbm::bound::Constraint;
use crate::dbm::union::constraints;
use crate::error::Error;
use crate::memory::Memory;
use crate::property::predicate::{Leaf, Predicates};
use crate::replay::clocks::Clocks;
use crate::system::Source;

/// What gives the atoms of a predicate their truth.
pub(super) struct Atoms<'a, 'm> {
    pub memory: Memory<'m>,
    pub source: &'a mut Source<'m>,
    pub predicates: &'a mut Predicates<'m>,
    /// Worked out if a predicate has `timelock` in it.
    pub divergence: Option<&'a Divergence<'m>>,
}

pub(super) struct Stay<'a, 'm> {
    clocks: &'a Clocks<'a, 'm>,
    state: &'a [u8],
    /// The first instant that the invariant or urgency does not allow.
    pub end: Instant,
}

impl<'a, 'm> Stay<'a, 'm> {
    /// In the state at `position` of the lasso, from the present values of `clocks`.
    pub fn new(clocks: &'a Clocks<'a, 'm>, position: usize) -> Self {
        let (lasso, leg) = (clocks.lasso, clocks.lasso.leg(position));
        let mut stay = Self::untimed(clocks, position);
        let invariant = lasso.constraints.span(leg.invariant).iter().copied();
        stay.end = if leg.urgent { 1 } else { stay.window(invariant).end };
        stay
    }

    /// For conditions that do not look at the clocks.
    pub fn untimed(clocks: &'a Clocks<'a, 'm>, position: usize) -> Self {
        Self { clocks, state: clocks.lasso.state(position), end: NEVER }
    }

    /// The instants of the stay at which all of `conjunction` holds.
    fn window(&self, conjunction: impl Iterator<Item = Constraint>) -> Range<Instant> {
        let mut window = 0..self.end;
        for Constraint { left, right, bound, .. } in conjunction {
            let difference = self.clocks.values[left.index()] - self.clocks.values[right.index()];
            let limit = i128::from(bound.constant()) * i128::from(self.clocks.unit);
            // For how many instants from the first the constraint holds, if the difference grows.
            let room = instant(limit - difference) + i128::from(!bound.is_strict());
            match (left.is_zero(), right.is_zero()) {
                (false, true) => window.end = window.end.min(room),
                (true, false) => window.start = window.start.max(1_i128.saturating_sub(room)),
                _ if room > 0 => {}
                _ => return 0..0,
            }
        }
        window
    }

    /// The first instant from which no transition can fire any more.
    pub fn deadlock(&self, atoms: &mut Atoms<'_, 'm>) -> Result<Instant, Error> {
        let mut deadlock = 0;
        firing::for_each(atoms.memory, atoms.source, self.state, &mut |constraints| {
            let window = self.window(constraints.iter().copied());
            if !window.is_empty() {
                deadlock = window.end.max(deadlock);
            }
            Ok(())
        })?;
        Ok(deadlock)
    }

    /// The instants of the stay at which `condition` surely holds.
    pub fn instants(
        &self,
        condition: &Condition<'m>,
        atoms: &mut Atoms<'_, 'm>,
    ) -> Result<Instants<'m>, Error> {
        condition.evaluate(&mut |atom, truth| match self.truth(atom, atoms)? {
            Some(holds) => holds.select(0..self.end, truth),
            None => Instants::new(atoms.memory, 0..0),
        })
    }

    /// The instants at which `atom` holds, if it has a value here.
    fn truth(&self, atom: Atom, atoms: &mut Atoms<'_, 'm>) -> Result<Option<Instants<'m>>, Error> {
        let throughout = |holds: bool| 0..if holds { NEVER } else { 0 };
        let range = match atom {
            Atom::Constant(holds) => throughout(holds),
            Atom::Deadlock => self.deadlock(atoms)?..NEVER,
            Atom::Timelock => return self.timelock(atoms),
            Atom::Written(id) => {
                match atoms.predicates.leaf(id, &mut *atoms.source.system, self.state)? {
                    Leaf::Zone(conjunction) => self.window(conjunction.iter().copied()),
                    Leaf::Truth(Ok(holds)) => throughout(holds),
                    Leaf::Truth(Err(_)) => return Ok(None),
                }
            }
        };
        Instants::new(atoms.memory, range).map(Some)
    }

    fn timelock(&self, atoms: &Atoms<'_, 'm>) -> Result<Option<Instants<'m>>, Error> {
        let Some(divergence) = atoms.divergence else { return Ok(None) };
        let Some(divergent) = divergence.in_state(self.state) else { return Ok(None) };
        let mut free = Instants::new(atoms.memory, 0..0)?;
        let stopwatch = divergence.space.stopwatch();
        for zone in divergent.zones() {
            // The stopwatch may have any value in these zones.
            let bounds = constraints(zone, divergence.space.dim);
            let bounds = bounds.filter(|bound| bound.left != stopwatch && bound.right != stopwatch);
            free = free.union(&Instants::new(atoms.memory, self.window(bounds))?)?;
        }
        free.select(0..self.end, false).map(Some)
    }
}
