//! The configurations from which a non-Zeno accepting run goes on: a greatest fixpoint, computed
//! backwards over zones and without extrapolation, so it is exact for every clock value.
//!
//! A configuration stays in the set if, for each mark, it can take an edge with that mark back
//! into the set after at least some fixed time. A spare clock measures that time, here at set-up
//! only. Any positive time gives the same fixpoint, so it is doubled while the set shrinks: a loop
//! that is blocked by a large constant then falls in few rounds.

use core::sync::atomic::{AtomicBool, Ordering};

use super::automaton::{Automaton, Edge, StateId};
use crate::dbm::bound::{Clock, Update, le};
use crate::dbm::matrix::{Matrix, Overflow};
use crate::dbm::union::{self, Union};
use crate::error::Error;
use crate::memory::{Groups, List, OutOfMemory, Span};

/// A set of configurations: the valuations of each state.
type Set<'m> = List<'m, Union<'m>>;

/// The zones of a backward search whose predecessors are still to be found.
struct Waiting<'m> {
    zones: Set<'m>,
    /// A state is queued each time that it comes to have such zones.
    queue: List<'m, StateId>,
}

struct Fixpoint<'a, 'm> {
    automaton: &'a Automaton<'m>,
    /// The edges into each state.
    incoming: Groups<'m>,
    /// The clock after those of the automaton.
    spare: Clock,
    /// Room for one zone.
    zone: List<'m, i64>,
    stop: Option<&'a AtomicBool>,
}

impl<'m> Fixpoint<'_, 'm> {
    fn dim(&self) -> usize {
        self.spare.index() + 1
    }

    fn nothing(&self) -> Result<Set<'m>, OutOfMemory> {
        let memory = self.zone.memory();
        let mut set = List::new(memory);
        set.reserve(self.automaton.states.len())?;
        for _ in self.automaton.states.iter() {
            set.push(Union::new(memory, self.dim()))?;
        }
        Ok(set)
    }

    fn everything(&mut self) -> Result<Set<'m>, Error> {
        let mut set = self.nothing()?;
        let mut zone = Matrix { dim: self.dim(), entries: &mut self.zone };
        for (state, valuations) in self.automaton.states.iter().zip(set.iter_mut()) {
            zone.set_universe();
            if zone.constrain_all(self.automaton.constraints.span(state.invariant))? {
                valuations.add(zone.entries)?;
            }
        }
        Ok(set)
    }

    /// Makes `self.zone` the valuations that can wait until the spare clock is at least `least`
    /// and then take `edge` into `target`. Tells whether there are any.
    fn before(&mut self, edge: &Edge, target: &[i64], least: i64) -> Result<bool, Overflow> {
        let dim = self.dim();
        let source = self.automaton.state(edge.source);
        let invariant = self.automaton.constraints.span(source.invariant);
        let guard = self.automaton.constraints.span(edge.guard);
        let updates = self.automaton.updates.span(edge.updates);

        let mut zone = Matrix { entries: &mut self.zone, dim };
        zone.set_universe();
        zone.entries[self.spare.index()] = le(-least).raw();
        // A bound on `x - y` after the updates is one on the values that they give `x` and `y`.
        for after in union::constraints(target, dim) {
            let (x, x_offset) = Update::origin_of(updates, after.left);
            let (y, y_offset) = Update::origin_of(updates, after.right);
            let bound = after.bound.raw().checked_sub(2 * (x_offset - y_offset)).ok_or(Overflow)?;
            let entry = &mut zone.entries[x.index() * dim + y.index()];
            *entry = bound.min(*entry);
        }
        if !(zone.close()? && zone.constrain_all(guard)? && zone.constrain_all(invariant)?) {
            return Ok(false);
        }
        if !source.urgent {
            zone.down();
        }
        zone.constrain_all(invariant)
    }

    /// Adds to `waiting` what is [`before`](Self::before) `edge` and `target`.
    fn step_back(
        &mut self,
        edge: &Edge,
        target: &[i64],
        least: i64,
        waiting: &mut Waiting<'_>,
    ) -> Result<(), Error> {
        if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            return Err(Error::stopped());
        }
        if self.before(edge, target, least)? {
            let zones = &mut waiting.zones[edge.source.index()];
            if zones.is_empty() {
                waiting.queue.push(edge.source)?;
            }
            zones.add(&self.zone)?;
        }
        Ok(())
    }

    /// The configurations that can take an edge with `mark` into `goal` after `time` or more.
    fn round(&mut self, goal: &Set<'_>, mark: u64, time: i64) -> Result<Set<'m>, Error> {
        let edges = &self.automaton.edges;
        let mut waiting = Waiting { zones: self.nothing()?, queue: List::new(self.zone.memory()) };
        for edge in edges.iter().filter(|edge| edge.marks & mark == mark) {
            for zone in goal[edge.target.index()].zones() {
                self.step_back(edge, zone, time, &mut waiting)?;
            }
        }

        let mut reached = self.nothing()?;
        let mut served = 0;
        while let Some(&state) = waiting.queue.get(served) {
            served += 1;
            for zone in waiting.zones[state.index()].take().zones() {
                if !reached[state.index()].add(zone)? {
                    continue;
                }
                for at in 0..self.incoming.of(state.0).len() {
                    let edge = &edges[self.incoming.of(state.0)[at] as usize];
                    self.step_back(edge, zone, 0, &mut waiting)?;
                }
            }
        }

        // The time counts from the configuration itself, where the spare clock is 0.
        for valuations in reached.iter_mut() {
            for found in valuations.take().zones() {
                let mut zone = Matrix { dim: self.dim(), entries: &mut self.zone };
                zone.entries.copy_from_slice(found);
                if zone.constrain(self.spare, Clock::ZERO, le(0))? {
                    zone.free(self.spare);
                    valuations.add(zone.entries)?;
                }
            }
        }
        Ok(reached)
    }

    fn solve(&mut self) -> Result<Set<'m>, Error> {
        let mut live = self.everything()?;
        let mut time = self.automaton.ticks_per_unit;
        // With no marks, one round with the empty mark asks only that time passes.
        let marks = self.automaton.marks.count_ones().max(1);
        let mut bit = 0;
        let mut rounds_unchanged = 0;
        while rounds_unchanged < marks {
            let next = self.round(&live, self.automaton.marks & (1 << bit), time)?;
            bit = (bit + 1) % marks;
            if covers(&next, &live)? {
                rounds_unchanged += 1;
            } else {
                live = next;
                rounds_unchanged = 0;
                time = (2 * time).min(self.automaton.largest).max(time);
            }
        }
        Ok(live)
    }
}

fn covers(outer: &Set<'_>, inner: &Set<'_>) -> Result<bool, Error> {
    for (outer, inner) in outer.iter().zip(inner.iter()) {
        for zone in inner.zones() {
            if !outer.covers(zone)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Fills in the live zones of each state.
#[inline(never)]
pub(super) fn find(automaton: &mut Automaton<'_>, stop: Option<&AtomicBool>) -> Result<(), Error> {
    let memory = automaton.edges.memory();
    let spare = Clock::new(automaton.clocks + 1);
    let dim = spare.index() + 1;
    let by_target = |at: usize| (automaton.edges[at].target.0, at as u32);
    let incoming = Groups::new(memory, automaton.states.len(), automaton.edges.len(), &by_target)?;
    let zone = List::filled(memory, dim * dim, 0)?;
    let live = Fixpoint { automaton, incoming, spare, zone, stop }.solve()?;

    for (state, valuations) in automaton.states.iter_mut().zip(live.iter()) {
        state.live.start = automaton.zones.count();
        for zone in valuations.zones() {
            let start = automaton.constraints.count();
            for constraint in union::constraints(zone, dim) {
                let is_spare = constraint.left == spare || constraint.right == spare;
                let always_holds = constraint.left.is_zero() && constraint.bound == le(0);
                if !is_spare && !always_holds {
                    automaton.constraints.push(constraint)?;
                }
            }
            let conjunction = Span { start, end: automaton.constraints.count() };
            state.always_live |= conjunction.is_empty();
            automaton.zones.push(conjunction)?;
        }
        state.live.end = automaton.zones.count();
    }
    Ok(())
}
