//! Asks a system, and holds the buffers for its answers.

use super::interface::{AnySystem, System};
use super::state::{ClockBounds, StateInfo};
use super::transitions::{HostSize, Transitions};
use crate::error::Error;
use crate::memory::{Boxed, List, Memory, OutOfMemory, boxed};

impl HostSize {
    pub fn of(system: &dyn System) -> Self {
        Self { clocks: system.clocks(), bytes: system.state_size() }
    }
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
}

impl Transitions<'_> {
    /// Replaces the contents with the transitions out of `state`, or with the initial states.
    pub(crate) fn load(
        &mut self,
        system: &mut dyn System,
        state: Option<&[u8]>,
    ) -> Result<(), Error> {
        self.clear();
        match state {
            Some(state) => system.transitions(state, self),
            None => system.initial(self),
        }
    }
}

pub(crate) struct Source<'m> {
    pub system: AnySystem<'m>,
    pub host: HostSize,
    pub transitions: Transitions<'m>,
    pub info: Boxed<'m, StateInfo<'m>>,
}

impl<'m> Source<'m> {
    #[inline(never)]
    pub fn new(
        memory: Memory<'m>,
        system: AnySystem<'m>,
        host: HostSize,
    ) -> Result<Boxed<'m, Self>, OutOfMemory> {
        let transitions = Transitions::new(memory, system.state_size(), host)?;
        let info = StateInfo::new(memory, &*system, host.clocks)?;
        boxed(memory, Self { system, host, transitions, info })
    }

    /// Fills `transitions` with those out of `state`, or with the initial states.
    pub fn expand(&mut self, state: Option<&[u8]>) -> Result<(), Error> {
        self.transitions.load(&mut *self.system, state)
    }

    /// Fills `info`.
    pub fn describe(&mut self, state: &[u8]) -> Result<(), Error> {
        self.info.load(&mut *self.system, state)
    }
}
