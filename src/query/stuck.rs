//! Which valuations of a zone are deadlocked.
//!
//! A transition can fire where its guard holds, and its target's invariant after its updates. A
//! valuation is *live* if a delay leads from it to such a place. The zone must hold all that a
//! delay leads to from it, so that no way out is missed.

use super::valuations::{Convex, before, fires_throughout};
use crate::dbm::bound::{Constraint, Update};
use crate::dbm::matrix::includes;
use crate::dbm::union::Union;
use crate::error::{Error, ErrorKind};
use crate::graph::{Node, ZoneGraph};
use crate::memory::{Boxed, List, Memory, OutOfMemory};
use crate::system::{HostSize, Kind, StateInfo, System, Transitions};

/// The live valuations of one zone, while they are being collected.
struct Exits<'a, 'm> {
    zone: &'a Convex<'m>,
    urgent: bool,
    scratch: &'a mut Convex<'m>,
    live: Union<'m>,
}

impl<'m> Exits<'_, 'm> {
    /// Adds a transition, and tells whether it alone makes the whole zone live.
    fn offer(
        &mut self,
        guard: &[Constraint],
        updates: &[Update],
        invariant: &[Constraint],
    ) -> Result<bool, Error> {
        self.scratch.entries.copy_from_slice(&self.zone.entries);
        let mut firing = self.scratch.matrix();
        let entering = invariant.iter().map(|&constraint| before(updates, constraint));
        for Constraint { left, right, bound, .. } in guard.iter().copied().chain(entering) {
            if !firing.constrain(left, right, bound)? {
                return Ok(false);
            }
        }
        if !self.urgent && *firing.entries != *self.zone.entries {
            firing.down();
        }
        if includes(firing.entries, &self.zone.entries) {
            return Ok(true);
        }
        self.live.add(firing.entries)?;
        Ok(false)
    }

    /// The valuations that no transition has made live.
    fn rest(self) -> Result<Union<'m>, Error> {
        let mut rest = self.zone.as_union()?;
        rest.subtract(&self.live)?;
        Ok(rest)
    }
}

/// Scratch for finding deadlocks.
pub(super) struct Deadlocks<'m> {
    scratch: Convex<'m>,
    invariant: List<'m, Constraint>,
    transitions: Transitions<'m>,
    pub info: Boxed<'m, StateInfo<'m>>,
}

impl<'m> Deadlocks<'m> {
    pub fn new(memory: Memory<'m>, system: &dyn System) -> Result<Self, OutOfMemory> {
        let host = HostSize::of(system);
        Ok(Self {
            scratch: Convex::universe(memory, host.clocks + 1)?,
            invariant: List::new(memory),
            transitions: Transitions::new(memory, host.bytes, host)?,
            info: StateInfo::new(memory, system, host.clocks)?,
        })
    }

    /// A quick test that no valuation of an expanded `node` is deadlocked: one transition can
    /// fire at once from all of them.
    pub fn is_live(&mut self, graph: &ZoneGraph<'_>, node: Node) -> Result<bool, Error> {
        let (state, discrete) = (graph.state(node), &graph.discrete);
        for step in (0..state.moves.into()).map(|index| discrete.step(state, index)) {
            let frame = step.target.get().and_then(|target| discrete.states[target].frame.get());
            let Some(frame) = frame else { continue };
            self.invariant.clear();
            graph.zones.write_invariant(frame, &mut self.invariant)?;
            if fires_throughout(graph, node, discrete.jump(step, frame), &self.invariant) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The deadlocked part of `zone`, which is that of an expanded `node`. A transition whose
    /// target has not been described is disabled in all of the zone.
    pub fn of_node(
        &mut self,
        graph: &ZoneGraph<'_>,
        node: Node,
        zone: &Convex<'m>,
    ) -> Result<Union<'m>, Error> {
        let (state, discrete, urgent) = (graph.state(node), &graph.discrete, !graph.delays(node));
        let mut exits = Exits { zone, urgent, scratch: &mut self.scratch, live: zone.nothing() };
        for step in (0..state.moves.into()).map(|index| discrete.step(state, index)) {
            let frame = step.target.get().and_then(|target| discrete.states[target].frame.get());
            let Some(frame) = frame else { continue };
            let jump = discrete.jump(step, frame);
            self.invariant.clear();
            graph.zones.write_invariant(frame, &mut self.invariant)?;
            if exits.offer(jump.guard, jump.updates, &self.invariant)? {
                return Ok(zone.nothing());
            }
        }
        exits.rest()
    }

    /// The same for any zone of `state`, by asking the system. A transition that goes wrong is a
    /// way out: the search reports it if a run can take it.
    pub fn of_state(
        &mut self,
        system: &mut dyn System,
        state: &[u8],
        zone: &Convex<'m>,
    ) -> Result<Union<'m>, Error> {
        self.info.load(system, state)?;
        let urgent = self.info.urgent;
        #[cfg(feature = "uppaal")]
        {
            self.transitions.focus.dim = zone.dim;
            self.transitions.focus.zone.assign(&zone.entries)?;
        }
        self.transitions.load(system, Some(state))?;
        let mut exits = Exits { zone, urgent, scratch: &mut self.scratch, live: zone.nothing() };
        for transition in (0..self.transitions.len()).map(|index| self.transitions.get(index)) {
            exits.scratch.entries.copy_from_slice(&zone.entries);
            if !exits.scratch.matrix().constrain_all(transition.guard)? {
                continue;
            }
            let invariant = match transition.kind {
                Kind::Fault(_) => &[][..],
                _ => match self.info.load(system, transition.target) {
                    Err(error) if error.kind() == ErrorKind::Runtime => &[][..],
                    described => described.map(|()| &*self.info.invariant)?,
                },
            };
            if exits.offer(transition.guard, transition.updates, invariant)? {
                return Ok(zone.nothing());
            }
        }
        exits.rest()
    }
}
