//! An automaton with one clock, compiled for exact times.
//!
//! Most properties have one clock. The source's invariant, the guard and a live zone of the target
//! then come to one range of its values, so following an edge takes two comparisons.

use super::Event;
use super::automaton::{Automaton, State};
use super::configuration::{Form, Point as Values};
use super::successors::Lost;
use crate::dbm::bound::{Clock, Constraint, Update};
use crate::memory::{List, OutOfMemory, Span};

/// The table has an entry for each state and event, so it is left out for more events than this.
const MOST_EVENTS: usize = 64;

/// A configuration as the monitor holds it: its state, clock 0 and the clock.
type Point = [i64; 3];

/// A way to a live configuration.
#[derive(Clone, Copy)]
struct Arrow {
    /// The least and the greatest value of the clock that can take it.
    low: i64,
    high: i64,
    /// The clock's value `x` becomes `slope * x + offset`, with a slope of 0 or 1.
    slope: i64,
    offset: i64,
    /// Whether time may not pass before it.
    urgent: bool,
    target: u32,
    /// L and U of the clock in the target.
    bounds: [(i64, i64); 1],
}

impl Arrow {
    /// Adds where it leads from `value` to the first `count` of `points`, of which none simulates
    /// another, and gives their new number.
    #[inline]
    fn land(&self, value: i64, points: &mut [Point], mut count: usize) -> usize {
        let mut new = [self.target.into(), 0, self.slope * value + self.offset];
        let _never_overflows = Values::forget(&self.bounds, &mut new[1..]);
        let simulates = |outer: &Point, inner: &Point| {
            outer[0] == inner[0] && Values::simulates(&self.bounds, &outer[1..], &inner[1..])
        };
        for at in (0..count).rev() {
            if simulates(&points[at], &new) {
                return count;
            } else if simulates(&new, &points[at]) {
                count -= 1;
                points[at] = points[count];
            }
        }
        points[count] = new;
        count + 1
    }

    /// Narrows the range to the values whose image satisfies `constraints`.
    fn requiring(mut self, constraints: &[Constraint]) -> Self {
        for constraint in constraints {
            let sign = constraint.left.index() as i64 - constraint.right.index() as i64;
            let most = ((constraint.bound.raw() - 1) >> 1) - sign * self.offset;
            match sign * self.slope {
                1 => self.high = self.high.min(most),
                -1 => self.low = self.low.max(-most),
                _ if most < 0 => self.low = i64::MAX,
                _ => {}
            }
        }
        self
    }
}

pub(super) struct Arrows<'m> {
    /// The arrows of each state and observation: only a time, then each event.
    spans: List<'m, Span>,
    observations: usize,
    arrows: List<'m, Arrow>,
}

impl<'m> Arrows<'m> {
    /// `None` unless the automaton suits. A small device has better uses for the memory.
    pub fn of(automaton: &Automaton<'m>, events: usize) -> Result<Option<Self>, OutOfMemory> {
        if automaton.clocks != 1 || events > MOST_EVENTS || cfg!(target_os = "none") {
            return Ok(None);
        }
        let memory = automaton.states.memory();
        let mut table =
            Self { spans: List::new(memory), observations: events + 1, arrows: List::new(memory) };
        for (state, target) in automaton.states.iter().zip(0..) {
            let (urgent, bounds) = (state.urgent, [(0, 0)]);
            let stay =
                Arrow { low: 0, high: i64::MAX - 1, slope: 1, offset: 0, urgent, target, bounds }
                    .requiring(automaton.constraints.span(state.invariant));
            table.add(automaton, stay)?;
            table.end_span()?;
            for event in 0..events as u32 {
                table.add_edges(automaton, state, event, stay)?;
                table.end_span()?;
            }
        }
        Ok(Some(table))
    }

    fn end_span(&mut self) -> Result<(), OutOfMemory> {
        let start = self.spans.last().map_or(0, |span| span.end);
        self.spans.push(Span { start, end: self.arrows.count() })
    }

    fn add_edges(
        &mut self,
        automaton: &Automaton<'_>,
        state: &State,
        event: u32,
        stay: Arrow,
    ) -> Result<(), OutOfMemory> {
        let mut edges = automaton.edges.span(state.edges).iter().filter(|edge| edge.event == event);
        edges.try_for_each(|edge| {
            let guarded = stay.requiring(automaton.constraints.span(edge.guard));
            let (source, offset) =
                Update::origin_of(automaton.updates.span(edge.updates), Clock::new(1));
            self.add(
                automaton,
                Arrow { slope: source.index() as i64, offset, target: edge.target, ..guarded },
            )
        })
    }

    /// Adds the part of `arrow` that ends in each live zone.
    fn add(&mut self, automaton: &Automaton<'_>, arrow: Arrow) -> Result<(), OutOfMemory> {
        let arrow = Arrow { bounds: [automaton.bounds(arrow.target as usize)[0]], ..arrow };
        let zones = automaton.zones.span(automaton.states[arrow.target as usize].live).iter();
        let parts = zones.map(|&zone| arrow.requiring(automaton.constraints.span(zone)));
        parts.filter(|part| part.low <= part.high).try_for_each(|part| self.arrows.push(part))
    }

    /// Replaces the first `count` of `points` with where they lead after `shift` and `event`, and
    /// gives their number. `next` is scratch with the capacity's length, and one more.
    #[inline]
    pub fn follow(
        &self,
        points: &mut [Point],
        count: usize,
        next: &mut [Point],
        shift: i64,
        event: Option<Event>,
    ) -> Result<usize, Lost> {
        let (observation, mut kept) = (event.map_or(0, |Event(event)| event as usize + 1), 0);
        for &[state, _, value] in &points[..count] {
            let (span, value) =
                (self.spans[state as usize * self.observations + observation], value + shift);
            for arrow in self.arrows.span(span) {
                if (arrow.low..=arrow.high).contains(&value) && !(arrow.urgent && shift > 0) {
                    kept = arrow.land(value, next, kept);
                    if kept == next.len() {
                        return Err(Lost::Capacity);
                    }
                }
            }
        }
        match next[..kept] {
            [only] => points[0] = only,
            _ => points[..kept].copy_from_slice(&next[..kept]),
        }
        Ok(kept)
    }
}
