//! The reachable timelocks of a system, by discrete state.
//!
//! They are worked out on zones that hold every reachable valuation, and others too. So both sets
//! of a state are right where they speak, and between them they speak of all that is reachable.

use crate::dbm::union::Union;
use crate::memory::{List, Memory, OutOfMemory, Pool};

/// The valuations of one discrete state.
pub(super) struct Split<'m> {
    pub locked: Union<'m>,
    /// Those from which time can diverge.
    pub free: Union<'m>,
}

pub(super) struct Locks<'m> {
    dim: usize,
    /// The states that have a locked valuation.
    states: Pool<'m, u8>,
    splits: List<'m, Split<'m>>,
}

impl<'m> Locks<'m> {
    pub fn new(memory: Memory<'m>, dim: usize) -> Self {
        Self { dim, states: Pool::new(memory), splits: List::new(memory) }
    }

    pub fn is_empty(&self) -> bool {
        self.splits.is_empty()
    }

    /// `None` if no valuation of `state` is locked.
    pub fn of(&self, state: &[u8]) -> Option<&Split<'m>> {
        self.states.find(state).map(|at| &self.splits[at as usize])
    }

    pub fn of_mut(&mut self, state: &[u8]) -> Option<&mut Split<'m>> {
        self.states.find(state).map(|at| &mut self.splits[at as usize])
    }

    /// The states that are locked only in part.
    pub fn mixed(&self) -> impl Iterator<Item = &Split<'m>> {
        self.splits.iter().filter(|split| !split.free.is_empty())
    }

    pub fn add_locked(&mut self, state: &[u8], locked: &Union<'_>) -> Result<(), OutOfMemory> {
        self.splits.reserve(1)?;
        let at = self.states.intern(state)? as usize;
        if at == self.splits.len() {
            let nothing = || Union::new(self.splits.memory(), self.dim);
            self.splits.push(Split { locked: nothing(), free: nothing() })?;
        }
        self.splits[at].locked.unite(locked)
    }
}
