//! What a system says about one discrete state.

use super::{ClockBounds, Comparison, System, conjoin_checked, host_clock};
use crate::dbm::bound::{Constraint, UNBOUNDED};
use crate::error::Error;
use crate::memory::{Boxed, List, Memory, OutOfMemory, boxed};

/// Collects the answer of [`System::describe`].
pub struct StateInfo<'m> {
    pub(crate) invariant: List<'m, Constraint>,
    pub(crate) urgent: bool,
    /// L and U of each clock from 1, with 0 for clock 0.
    pub(crate) lower: List<'m, i64>,
    pub(crate) upper: List<'m, i64>,
    /// The same for all states.
    pub(crate) global: List<'m, ClockBounds>,
    /// The clocks that the public methods accept: the host's, without those added to them.
    host_clocks: usize,
}

impl<'m> StateInfo<'m> {
    #[inline(never)]
    pub(crate) fn new(
        memory: Memory<'m>,
        system: &dyn System,
        host_clocks: usize,
    ) -> Result<Boxed<'m, Self>, OutOfMemory> {
        let dim = system.clocks() + 1;
        let mut global = List::filled(memory, dim, ClockBounds::new(Some(0), Some(0)))?;
        for (clock, bounds) in global[1..].iter_mut().enumerate() {
            *bounds = system.bounds(clock);
        }
        let (lower, upper) = (List::filled(memory, dim, 0)?, List::filled(memory, dim, 0)?);
        boxed(
            memory,
            Self { invariant: List::new(memory), urgent: false, lower, upper, global, host_clocks },
        )
    }

    /// Replaces the contents with what `system` says of `state`.
    pub(crate) fn load(&mut self, system: &mut dyn System, state: &[u8]) -> Result<(), Error> {
        self.invariant.clear();
        self.urgent = false;
        for (clock, bounds) in self.global.iter().enumerate() {
            (self.lower[clock], self.upper[clock]) = (bounds.lower, bounds.upper);
        }
        system.describe(state, self)
    }

    /// Adds a constraint to the invariant.
    pub fn invariant(
        &mut self,
        clock: usize,
        comparison: Comparison,
        value: i64,
    ) -> Result<(), Error> {
        let clock = host_clock(clock, self.host_clocks)?;
        conjoin_checked(&mut self.invariant, clock, comparison, value)
    }

    /// Says that time may not pass in this state.
    pub fn urgent(&mut self) {
        self.urgent = true;
    }

    /// Gives `clock` smaller bounds in this state than [`System::bounds`], which makes the graph
    /// smaller. They must cover every constraint that can be met from here before the clock is
    /// reset; the search checks that.
    pub fn local_bounds(&mut self, clock: usize, bounds: ClockBounds) -> Result<(), Error> {
        let clock = host_clock(clock, self.host_clocks)?.index();
        self.lower[clock] = bounds.lower.min(self.global[clock].lower);
        self.upper[clock] = bounds.upper.min(self.global[clock].upper);
        Ok(())
    }

    /// Says that `clock`, counted from 1, does not matter in this state.
    pub(crate) fn ignore(&mut self, clock: usize) {
        (self.lower[clock], self.upper[clock]) = (UNBOUNDED, UNBOUNDED);
    }

    /// Whether time can pass forever in this state.
    pub(crate) fn can_idle(&self) -> bool {
        !self.urgent && self.invariant.iter().all(|constraint| !constraint.right.is_zero())
    }
}
