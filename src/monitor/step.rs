//! The engine: the configurations of one automaton after one more observation.
//!
//! A configuration is a row of words: its state, then its clock values in some [`Form`]. Two kinds
//! are dropped, and neither changes a verdict. From one that is not live, no accepting run goes
//! on. One that another simulates stays live no longer than that other does.

use super::automaton::{Automaton, State, StateId};
use super::event::Event;
use super::form::{Form, Wait};
use super::point::Point;
use super::zone::Zone;
use crate::dbm::bound::Bound;
use crate::dbm::matrix::Overflow;

/// Why a monitor has lost track.
#[derive(Clone, Copy)]
pub(super) enum Lost {
    Capacity,
    Overflow,
}

impl From<Overflow> for Lost {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

/// The words in a configuration.
pub(super) fn row_len<F: Form>(clocks: usize) -> usize {
    1 + F::len(clocks)
}

fn state_of(row: &[i64]) -> StateId {
    StateId(row[0] as u32)
}

/// The configurations of one automaton, and room to work on them.
pub(super) struct Configurations<'a> {
    pub automaton: &'a Automaton<'a>,
    /// Room for `capacity` rows, of which the first `count` are in use.
    pub rows: &'a mut [i64],
    pub count: &'a mut usize,
    pub next: Successors<'a>,
}

/// The configurations that a step has found so far.
pub(super) struct Successors<'a> {
    /// Room for one row more than `capacity`. A candidate is built after the first `count`.
    rows: &'a mut [i64],
    count: usize,
    capacity: usize,
    /// Room for one more row.
    scratch: &'a mut [i64],
}

impl Configurations<'_> {
    /// Makes them the initial ones, as points.
    pub fn start(&mut self) -> Result<(), Lost> {
        let automaton = self.automaton;
        for &state in automaton.initial.iter() {
            self.next.candidate::<Point>(automaton).fill(0);
            self.next.keep::<Point>(automaton, state)?;
        }
        self.adopt_next::<Point>();
        Ok(())
    }

    /// Turns each point into a zone.
    pub fn widen(&mut self) {
        let clocks = self.automaton.clocks;
        let points = self.rows.chunks_exact(row_len::<Point>(clocks));
        let zones = self.next.rows.chunks_exact_mut(row_len::<Zone>(clocks));
        for (point, zone) in points.zip(zones).take(*self.count) {
            zone[0] = point[0];
            Zone::of_point(&point[1..], &mut zone[1..]);
        }
        self.next.count = *self.count;
        self.adopt_next::<Zone>();
    }

    /// Replaces them with where they are after `wait`, and then `event` if there is one.
    #[inline]
    pub fn step<F: Form>(&mut self, wait: Wait, event: Option<Event>) -> Result<(), Lost> {
        let automaton = self.automaton;
        let len = row_len::<F>(automaton.clocks);
        for at in 0..*self.count {
            let row = &mut self.rows[at * len..][..len];
            let source = state_of(row);
            let state = automaton.state(source);
            let values = &mut row[1..];
            if !F::wait(automaton, state, values, wait)? {
                continue;
            }
            let Some(event) = event else {
                self.next.candidate::<F>(automaton).copy_from_slice(values);
                self.next.keep::<F>(automaton, source)?;
                continue;
            };
            for edge in automaton.edges.span(state.edges) {
                if edge.event == event
                    && F::jump(automaton, edge, values, self.next.candidate::<F>(automaton))?
                {
                    self.next.keep::<F>(automaton, edge.target)?;
                }
            }
        }
        self.adopt_next::<F>();
        Ok(())
    }

    fn adopt_next<F: Form>(&mut self) {
        let words = self.next.count * row_len::<F>(self.automaton.clocks);
        self.rows[..words].copy_from_slice(&self.next.rows[..words]);
        *self.count = self.next.count;
    }

    /// The bound on how long after the base one of them stays live, if nothing happens.
    pub fn longest_stay<F: Form>(&mut self) -> Result<Option<Bound>, Overflow> {
        let automaton = self.automaton;
        let mut longest = None;
        for row in self.rows.chunks_exact(row_len::<F>(automaton.clocks)).take(*self.count) {
            let state = automaton.state(state_of(row));
            for live in automaton.live(state) {
                let stay = F::stay(automaton, state, &row[1..], live, self.next.scratch)?;
                longest = longest.max(stay);
            }
        }
        Ok(longest)
    }
}

impl<'a> Successors<'a> {
    pub fn new(rows: &'a mut [i64], capacity: usize, scratch: &'a mut [i64]) -> Self {
        Self { rows, count: 0, capacity, scratch }
    }

    /// The clock values of the candidate.
    #[inline]
    fn candidate<F: Form>(&mut self, automaton: &Automaton<'_>) -> &mut [i64] {
        let len = row_len::<F>(automaton.clocks);
        &mut self.rows[self.count * len..][1..len]
    }

    /// Keeps the candidate, in `state`, if it is live and no other simulates it. Drops those that
    /// it simulates.
    #[inline]
    fn keep<F: Form>(&mut self, automaton: &Automaton<'_>, state: StateId) -> Result<(), Lost> {
        let len = row_len::<F>(automaton.clocks);
        let place = self.count;
        let (kept, rest) = self.rows.split_at_mut(place * len);
        let candidate = &mut rest[..len];
        candidate[0] = state.0.into();
        let values = &mut candidate[1..];
        if !is_live::<F>(automaton, automaton.state(state), values, self.scratch)? {
            return Ok(());
        }
        let bounds = automaton.bounds(state);
        F::forget(bounds, values)?;

        // None of the kept simulates another. So if one simulates the candidate, the candidate
        // simulates no other, and nothing has been dropped when that one is found.
        for at in (0..place).rev() {
            let other = &kept[at * len..][..len];
            if state_of(other) != state {
                continue;
            }
            if F::simulates(bounds, &other[1..], values) {
                return Ok(());
            }
            if F::simulates(bounds, values, &other[1..]) {
                self.count -= 1;
                kept.copy_within(self.count * len..(self.count + 1) * len, at * len);
            }
        }
        if self.count < place {
            kept[self.count * len..][..len].copy_from_slice(candidate);
        }
        self.count += 1;
        if self.count > self.capacity { Err(Lost::Capacity) } else { Ok(()) }
    }
}

#[inline]
fn is_live<F: Form>(
    automaton: &Automaton<'_>,
    state: &State,
    values: &[i64],
    scratch: &mut [i64],
) -> Result<bool, Overflow> {
    if state.always_live {
        return Ok(true);
    }
    for live in automaton.live(state) {
        if F::stay(automaton, state, values, live, scratch)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
