//! Where time can diverge, among the states that one state leads to. The rest are timelocks.
//!
//! A plain search forwards finds the transitions that may ever be taken, and for each discrete
//! state a zone around the values that it may have. It may find too much, but never too little.
//! The answer then comes from going backwards, and is exact for all that can really be reached.

use super::backward::{Room, Space};
use super::endless::{Graph, Scale, keep_divergent};
use super::firing::describe_target;
use crate::dbm::bound::{Bound, Clock, Constraint, UNBOUNDED, Update, le};
use crate::dbm::matrix::Matrix;
use crate::dbm::union::Union;
use crate::error::Error;
use crate::limits;
use crate::memory::{List, Pool, Span};
use crate::system::{Source, StateInfo};

pub(super) struct Divergence<'m> {
    pub space: Space<'m>,
    states: Pool<'m, u8>,
    /// By state.
    divergent: List<'m, Union<'m>>,
}

impl<'m> Divergence<'m> {
    /// From `state` with the clocks at `values`, which count parts of a `unit`.
    pub fn new(
        space: Space<'m>,
        source: &mut Source<'m>,
        state: &[u8],
        values: &[i128],
        unit: u64,
    ) -> Result<Self, Error> {
        let mut reachable = Reachable::new(space);
        source.describe(state)?;
        reachable.enter(state, &source.info, &mut around(space, values, unit)?)?;
        let mut next = 0;
        while let Some(&node) = reachable.queue.get(next) {
            reachable.expand(source, node)?;
            next += 1;
        }

        let mut divergent = List::new(space.memory);
        for (node, index) in reachable.nodes.iter_mut().zip(0..) {
            node.room.values = hull(space, &node.room.values)?;
            divergent.push(node.room.values.copy()?)?;
            // To let time pass for ever is to take this arc again and again.
            let (guard, updates) = (Span::default(), Span::default());
            reachable.arcs.push(Arc { source: index, target: index, guard, updates })?;
        }
        let scale = Scale::of(reachable.constraints.iter().copied(), &reachable.updates);
        keep_divergent(space, &reachable, scale, &mut divergent)?;
        Ok(Self { space, states: reachable.states, divergent })
    }

    /// The values from which time can diverge, unless `state` cannot be reached.
    pub fn in_state(&self, state: &[u8]) -> Option<&Union<'m>> {
        self.states.find(state).map(|node| &self.divergent[node as usize])
    }
}

/// A small zone with whole bounds around `values`.
fn around<'m>(space: Space<'m>, values: &[i128], unit: u64) -> Result<Union<'m>, Error> {
    let (unit, far) = (i128::from(unit), i128::from(limits::CONSTANT));
    let mut bounds = List::new(space.memory);
    for (left, minuend) in values.iter().enumerate() {
        for (right, subtrahend) in values.iter().enumerate() {
            let difference = minuend - subtrahend;
            let floor = difference.div_euclid(unit).max(-far);
            if floor <= far {
                // The next bound after `<= c` is `< c + 1`.
                let raw = le(floor as i64).raw() + i64::from(difference.rem_euclid(unit) != 0);
                bounds.push(Constraint::new(
                    Clock::new(left),
                    Clock::new(right),
                    Bound::from_raw(raw),
                ))?;
            }
        }
    }
    space.zone(&bounds)
}

/// The least zone around `set`.
fn hull<'m>(space: Space<'m>, set: &Union<'m>) -> Result<Union<'m>, Error> {
    let mut entries = space.entries()?;
    entries.fill(i64::MIN);
    for zone in set.zones() {
        entries.iter_mut().zip(zone).for_each(|(widest, &entry)| *widest = entry.max(*widest));
    }
    let mut hull = space.empty();
    if !set.is_empty() {
        hull.add(&entries)?;
    }
    Ok(hull)
}

struct Node<'m> {
    /// During the search, this has all the zones that were found.
    room: Room<'m>,
    /// Those that have not been expanded.
    fresh: Union<'m>,
}

#[derive(Clone, Copy)]
struct Arc {
    source: u32,
    target: u32,
    guard: Span,
    updates: Span,
}

struct Reachable<'m> {
    space: Space<'m>,
    states: Pool<'m, u8>,
    nodes: List<'m, Node<'m>>,
    /// A node is added each time that it comes to have fresh zones.
    queue: List<'m, u32>,
    arcs: List<'m, Arc>,
    /// For each arc, its source and the index of its transition there.
    taken: Pool<'m, u32>,
    /// The guards of the arcs, and the invariants, which only count for the scale.
    constraints: List<'m, Constraint>,
    updates: List<'m, Update>,
}

impl<'m> Reachable<'m> {
    fn new(space: Space<'m>) -> Self {
        let memory = space.memory;
        Self {
            space,
            states: Pool::new(memory),
            nodes: List::new(memory),
            queue: List::new(memory),
            arcs: List::new(memory),
            taken: Pool::with_width(memory, 2),
            constraints: List::new(memory),
            updates: List::new(memory),
        }
    }

    /// Enters `state` with the values of `set`, and lets time pass. Gives its node, unless the
    /// invariant allows none of them.
    fn enter(
        &mut self,
        state: &[u8],
        info: &StateInfo<'_>,
        set: &mut Union<'m>,
    ) -> Result<Option<u32>, Error> {
        let bounds = |clock: Clock| {
            let of = |side: &[i64]| side.get(clock.index()).copied().unwrap_or(UNBOUNDED);
            (of(&info.lower), of(&info.upper))
        };
        set.transform(&|zone| {
            if !zone.constrain_all(&info.invariant)? {
                return Ok(false);
            }
            if !info.urgent {
                zone.up();
                zone.constrain_all(&info.invariant)?;
            }
            zone.extrapolate(&bounds)?;
            zone.constrain_all(&info.invariant)
        })?;
        if set.is_empty() {
            return Ok(None);
        }
        let index = self.states.intern(state)?;
        if index == self.nodes.count() {
            let room = Room { values: self.space.empty(), urgent: info.urgent };
            self.nodes.push(Node { room, fresh: self.space.empty() })?;
            self.constraints.extend(&info.invariant)?;
        }
        let node = &mut self.nodes[index as usize];
        for zone in set.zones() {
            if node.room.values.add(zone)? {
                if node.fresh.is_empty() {
                    self.queue.push(index)?;
                }
                node.fresh.add(zone)?;
            }
        }
        Ok(Some(index))
    }

    fn expand(&mut self, source: &mut Source<'m>, node: u32) -> Result<(), Error> {
        let fresh = self.nodes[node as usize].fresh.take();
        source.expand(Some(self.states.get(node)))?;
        for index in 0..source.transitions.len() {
            // A run ends where the model goes wrong.
            if !describe_target(source, index)? {
                continue;
            }
            let transition = source.transitions.get(index);
            let mut set = self.after_transition(&fresh, transition.guard, transition.updates)?;
            let Some(target) = self.enter(transition.target, &source.info, &mut set)? else {
                continue;
            };
            if self.taken.intern(&[node, index as u32])? == self.arcs.count() {
                let guard = self.constraints.extend(transition.guard)?;
                let updates = self.updates.extend(transition.updates)?;
                self.arcs.push(Arc { source: node, target, guard, updates })?;
            }
        }
        Ok(())
    }

    fn after_transition(
        &self,
        before: &Union<'m>,
        guard: &[Constraint],
        updates: &[Update],
    ) -> Result<Union<'m>, Error> {
        let dim = self.space.dim;
        let mut after = self.space.empty();
        let (mut old, mut new) = (self.space.entries()?, self.space.entries()?);
        for zone in before.zones() {
            old.copy_from_slice(zone);
            let mut old = Matrix { entries: &mut old, dim };
            if !old.constrain_all(guard)? {
                continue;
            }
            for (at, entry) in new.iter_mut().enumerate() {
                let (left, ahead) = Update::origin_of(updates, Clock::new(at / dim));
                let (right, behind) = Update::origin_of(updates, Clock::new(at % dim));
                *entry = match old.get(left, right) {
                    Bound::INFINITY => Bound::INFINITY.raw(),
                    bound => bound.shifted(ahead - behind).raw(),
                };
            }
            after.add(&new)?;
        }
        Ok(after)
    }
}

impl<'m> Graph<'m> for Reachable<'m> {
    fn arcs(&self) -> usize {
        self.arcs.len()
    }

    fn ends(&self, arc: usize) -> (usize, usize) {
        (self.arcs[arc].source as usize, self.arcs[arc].target as usize)
    }

    fn before(&self, arc: usize, after: &Union<'m>) -> Result<Union<'m>, Error> {
        let Arc { source, guard, updates, .. } = self.arcs[arc];
        let (guard, updates) = (self.constraints.span(guard), self.updates.span(updates));
        let firing = self.space.before_transition(guard, updates, after)?;
        self.nodes[source as usize].room.before_delay(&firing)
    }
}
