//! The configurations from which a non-Zeno accepting run goes on: a greatest fixpoint, computed
//! backwards over zones and without extrapolation, so it is exact for every clock value.
//!
//! A configuration stays in the set if, for each mark, it can take an edge with that mark back
//! into the set after at least some fixed time. A spare clock measures that time, here at set-up
//! only. Any positive time gives the same fixpoint, so it is doubled while the set shrinks: a loop
//! that is blocked by a large constant then falls in few rounds.

use core::sync::atomic::{AtomicBool, Ordering};

use super::automaton::{Automaton, Edge};
use super::federation::Federations;
use crate::dbm::bound::{Bound, Clock, Constraint, Entry, Update, le};
use crate::dbm::matrix::{Matrix, Overflow};
use crate::error::Error;
use crate::memory::{Groups, List, Span};

/// Applies a conjunction, and tells whether anything is left.
pub(super) fn constrain_all(
    zone: &mut Matrix<'_, i64>,
    constraints: &[Constraint],
) -> Result<bool, Overflow> {
    for constraint in constraints {
        if !zone.constrain(constraint.left, constraint.right, constraint.bound)? {
            return Ok(false);
        }
    }
    Ok(true)
}

struct Fixpoint<'a, 'm> {
    automaton: &'a Automaton<'m>,
    incoming: Groups<'m>,
    /// The clocks of the automaton, then the spare one.
    dim: usize,
    zone: List<'m, i64>,
    stop: Option<&'a AtomicBool>,
}

impl<'m> Fixpoint<'_, 'm> {
    fn empty(&self) -> Result<Federations<'m>, Error> {
        Ok(Federations::new(self.zone.memory(), self.automaton.states.len(), self.dim)?)
    }

    fn everything(&mut self) -> Result<Federations<'m>, Error> {
        let mut all = self.empty()?;
        for (state, id) in self.automaton.states.iter().zip(0..) {
            let mut zone = Matrix { entries: &mut self.zone, dim: self.dim };
            zone.set_universe();
            if constrain_all(&mut zone, self.automaton.constraints.span(state.invariant))? {
                all.add(id, &self.zone)?;
            }
        }
        Ok(all)
    }

    /// Makes `self.zone` the valuations that can wait until the spare clock is at least `least`
    /// and then take `edge` into `target`.
    fn before(&mut self, edge: &Edge, target: &[i64], least: i64) -> Result<bool, Error> {
        if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
            return Err(Error::stopped());
        }
        let (automaton, dim) = (self.automaton, self.dim);
        let (source, updates) =
            (automaton.states[edge.source as usize], automaton.updates.span(edge.updates));
        let invariant = automaton.constraints.span(source.invariant);
        let mut zone = Matrix { entries: &mut self.zone, dim };
        zone.set_universe();
        zone.entries[dim - 1] = le(-least).raw();
        for (at, &bound) in target.iter().enumerate().filter(|&(_, &bound)| bound != i64::INFINITY)
        {
            let [(x, plus), (y, minus)] =
                [at / dim, at % dim].map(|clock| Update::origin_of(updates, Clock::new(clock)));
            let entry = &mut zone.entries[x.index() * dim + y.index()];
            *entry = bound.checked_sub(2 * (plus - minus)).ok_or(Overflow)?.min(*entry);
        }
        let guard = automaton.constraints.span(edge.guard);
        if !(zone.close()?
            && constrain_all(&mut zone, guard)?
            && constrain_all(&mut zone, invariant)?)
        {
            return Ok(false);
        }
        if !source.urgent {
            zone.down();
        }
        Ok(constrain_all(&mut zone, invariant)?)
    }

    /// The valuations that can take an edge with `mark` into `goal` after `time` or more.
    fn round(
        &mut self,
        goal: &Federations<'_>,
        mark: u64,
        time: i64,
    ) -> Result<Federations<'m>, Error> {
        let (edges, mut reach) = (&self.automaton.edges, self.empty()?);
        for edge in edges.iter().filter(|edge| edge.marks & mark == mark) {
            for zone in goal.of(edge.target) {
                if self.before(edge, zone, time)? {
                    reach.add(edge.source, &self.zone)?;
                }
            }
        }
        let mut next = 0;
        while next < reach.count() {
            let state = reach.state(next);
            for at in 0..state.map_or(0, |state| self.incoming.of(state).len()) {
                let edge = &edges[self.incoming.of(state.unwrap_or(0))[at] as usize];
                if self.before(edge, reach.zone(next), 0)? {
                    reach.add(edge.source, &self.zone)?;
                }
            }
            next += 1;
        }
        let (mut from_zero, spare) = (self.empty()?, Clock::new(self.dim - 1));
        for (id, state) in (0..reach.count()).filter_map(|id| Some((id, reach.state(id)?))) {
            self.zone.copy_from_slice(reach.zone(id));
            let mut zone = Matrix { entries: &mut self.zone, dim: self.dim };
            if zone.constrain(spare, Clock::ZERO, le(0))? {
                zone.free(spare);
                from_zero.add(state, &self.zone)?;
            }
        }
        Ok(from_zero)
    }

    fn solve(&mut self) -> Result<Federations<'m>, Error> {
        let (mut live, mut time) = (self.everything()?, self.automaton.ticks_per_unit);
        // With no marks, one round with the empty mark asks only that time passes.
        let (marks, mut settled) = (self.automaton.marks.count_ones().max(1), 0);
        for bit in (0..marks).cycle() {
            let smaller = self.round(&live, self.automaton.marks & 1 << bit, time)?;
            settled += 1;
            for id in 0..live.count() {
                if live.state(id).map_or(Ok(true), |state| smaller.covers(state, live.zone(id)))? {
                    continue;
                }
                (live, settled, time) =
                    (smaller, 0, (2 * time).min(self.automaton.largest).max(time));
                break;
            }
            if settled == marks {
                break;
            }
        }
        Ok(live)
    }
}

impl Automaton<'_> {
    /// Fills in the live zones of each state.
    #[inline(never)]
    pub(super) fn find_live(&mut self, stop: Option<&AtomicBool>) -> Result<(), Error> {
        let (memory, dim) = (self.edges.memory(), self.clocks + 2);
        let by_target = |at: usize| (self.edges[at].target, at as u32);
        let incoming = Groups::new(memory, self.states.len(), self.edges.len(), &by_target)?;
        let zone = List::filled(memory, dim * dim, 0)?;
        let live = Fixpoint { automaton: self, incoming, dim, zone, stop }.solve()?;
        for (state, id) in self.states.iter_mut().zip(0..) {
            state.live.start = self.zones.count();
            for zone in live.of(id) {
                let start = self.constraints.count();
                for (x, y) in (0..dim - 1).flat_map(|x| (0..dim - 1).map(move |y| (x, y))) {
                    let bound = Bound::from_raw(zone[x * dim + y]);
                    if x != y && bound != Bound::INFINITY && (x, bound) != (0, le(0)) {
                        self.constraints.push(Constraint::new(
                            Clock::new(x),
                            Clock::new(y),
                            bound,
                        ))?;
                    }
                }
                self.zones.push(Span { start, end: self.constraints.count() })?;
            }
            state.live.end = self.zones.count();
        }
        Ok(())
    }
}
