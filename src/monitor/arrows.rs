//! The table of the fast path: an automaton, compiled for exact times.
//!
//! No guard or invariant compares two clocks. So the source's invariant and the guard of an edge
//! come to one range for each clock, and mostly the target's live set folds into the same ranges.
//! To follow an edge is then one short pass over the clocks.

use super::automaton::{Automaton, Edge, State, StateId};
use super::event::Event;
use crate::dbm::bound::{Clock, Constraint, Update};
use crate::memory::{List, OutOfMemory, Span};

/// An edge, or the wait in a state.
#[derive(Clone, Copy)]
pub(super) struct Arrow {
    pub target: StateId,
    /// Whether its ranges tell all: the source is not urgent, and they lead only to live values.
    pub ranges_suffice: bool,
    first_lane: u32,
}

/// What an arrow asks of one clock, and does with it.
#[derive(Clone, Copy)]
pub(super) struct Lane {
    /// The least and the greatest value that can take the arrow.
    pub low: i64,
    pub high: i64,
    /// The new value is that of `source` plus `offset`.
    pub source: Clock,
    pub offset: i64,
    /// No guard ahead can tell this new value from a greater one.
    pub ceiling: i64,
}

pub(super) struct Arrows<'m> {
    states: usize,
    /// The arrows of each state: first of a wait alone, and then of each event.
    spans: List<'m, Span>,
    arrows: List<'m, Arrow>,
    /// One for each arrow and clock.
    lanes: List<'m, Lane>,
}

impl<'m> Arrows<'m> {
    /// `automaton` must have its live zones.
    pub fn new(automaton: &Automaton<'m>, events: usize) -> Result<Self, OutOfMemory> {
        let memory = automaton.states.memory();
        let states = automaton.states.len();
        let mut table = Self {
            states,
            spans: List::new(memory),
            arrows: List::new(memory),
            lanes: List::new(memory),
        };
        let most_arrows = states + automaton.edges.len();
        table.spans.reserve(states.saturating_mul(events + 1))?;
        table.arrows.reserve(most_arrows)?;
        table.lanes.reserve(most_arrows.saturating_mul(automaton.clocks))?;

        let ids = (0..automaton.states.count()).map(StateId);
        for state in ids.clone() {
            table.add(automaton, state, None)?;
            table.end_span()?;
        }
        for event in (0..events as u32).map(Event) {
            for state in ids.clone() {
                let edges = automaton.edges.span(automaton.state(state).edges);
                for edge in edges.iter().filter(|edge| edge.event == event) {
                    table.add(automaton, state, Some(edge))?;
                }
                table.end_span()?;
            }
        }
        Ok(table)
    }

    fn end_span(&mut self) -> Result<(), OutOfMemory> {
        let start = self.spans.last().map_or(0, |span| span.end);
        self.spans.push(Span { start, end: self.arrows.count() })
    }

    /// Adds the arrow of `edge`, or of the wait in `state`, unless constants alone rule it out.
    fn add(
        &mut self,
        automaton: &Automaton<'_>,
        state: StateId,
        edge: Option<&Edge>,
    ) -> Result<(), OutOfMemory> {
        let invariant = automaton.constraints.span(automaton.state(state).invariant);
        let guard = automaton.constraints.span(edge.map_or(Span::default(), |edge| edge.guard));
        let updates = automaton.updates.span(edge.map_or(Span::default(), |edge| edge.updates));
        let target = edge.map_or(state, |edge| edge.target);

        let first_lane = self.lanes.count();
        for (bounds, clock) in automaton.bounds(target).iter().zip(1..) {
            let (source, offset) = Update::origin_of(updates, Clock::new(clock));
            let ceiling = bounds.lower.max(bounds.upper) + 1;
            self.lanes.push(Lane { low: 0, high: i64::MAX, source, offset, ceiling })?;
        }

        // An invariant is convex, so it held throughout the wait if it holds at both ends. That of
        // the target needs no test, since its live zones lie within it.
        let live = live_ranges(automaton, automaton.state(target));
        let lanes = &mut self.lanes[first_lane as usize..];
        if narrow(lanes, invariant, &[])
            && narrow(lanes, guard, &[])
            && narrow(lanes, live.unwrap_or_default(), updates)
        {
            let ranges_suffice = live.is_some() && !automaton.state(state).urgent;
            self.arrows.push(Arrow { target, ranges_suffice, first_lane })
        } else {
            self.lanes.truncate(first_lane as usize);
            Ok(())
        }
    }

    /// The arrows out of `state` on `event`, or on a wait alone.
    #[inline]
    pub fn leaving(&self, state: StateId, event: Option<Event>) -> &[Arrow] {
        let observation = event.map_or(0, |Event(event)| event as usize + 1);
        self.arrows.span(self.spans[observation * self.states + state.index()])
    }

    #[inline]
    pub fn lanes(&self, arrow: &Arrow, clocks: usize) -> &[Lane] {
        let first = arrow.first_lane as usize;
        &self.lanes[first..first + clocks]
    }
}

/// The live set of `state` as bounds on single clocks, if it has that form.
fn live_ranges<'a>(automaton: &'a Automaton<'_>, state: &State) -> Option<&'a [Constraint]> {
    if state.always_live {
        return Some(&[]);
    }
    let &[zone] = automaton.zones.span(state.live) else { return None };
    let zone = automaton.constraints.span(zone);
    let is_range =
        |constraint: &Constraint| constraint.left.is_zero() || constraint.right.is_zero();
    zone.iter().all(is_range).then_some(zone)
}

/// Narrows `lanes` to the values that satisfy `constraints` after `updates`. No constraint may be
/// diagonal. `false` if one fails whatever the values are.
fn narrow(lanes: &mut [Lane], constraints: &[Constraint], updates: &[Update]) -> bool {
    for constraint in constraints {
        let (left, left_offset) = Update::origin_of(updates, constraint.left);
        let (right, right_offset) = Update::origin_of(updates, constraint.right);
        // Values are whole ticks, so `< c` is `<= c - 1`.
        let limit = constraint.bound.constant() - i64::from(constraint.bound.is_strict());
        let most = limit - left_offset + right_offset;
        if left == right {
            if most < 0 {
                return false;
            }
        } else if right.is_zero() {
            let lane = &mut lanes[left.index() - 1];
            lane.high = lane.high.min(most);
        } else {
            debug_assert!(left.is_zero());
            let lane = &mut lanes[right.index() - 1];
            lane.low = lane.low.max(-most);
        }
    }
    true
}
