//! The fast path: an automaton with one clock, compiled for exact times.
//!
//! Most properties have one clock. The source's invariant, the guard and a live zone of the target
//! then come to one range of its values, so following an edge takes two comparisons. It keeps the
//! same [`Point`]s as the engine would, in far fewer instructions.

use super::automaton::{Automaton, Lu, StateId};
use super::event::Event;
use super::form::Form;
use super::point::Point;
use super::step::Lost;
use crate::dbm::bound::{Clock, Constraint, Update};
use crate::memory::{List, OutOfMemory, Span};
use crate::target::SMALL_DEVICE;

/// The table has an entry for each state and event, so it is left out for more events than this.
const MOST_EVENTS: usize = 64;

const CLOCK: Clock = Clock::new(1);

/// A configuration as the engine holds it: its state, the reference clock and the clock.
pub(super) type Row = [i64; 3];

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
    target: StateId,
    /// Those of the clock in the target.
    bounds: [Lu; 1],
}

impl Arrow {
    /// Adds where it leads from `value` to the first `count` of `rows`, of which none simulates
    /// another, and gives their new number.
    #[inline]
    fn land(&self, value: i64, rows: &mut [Row], mut count: usize) -> usize {
        let mut new = [self.target.0.into(), 0, self.slope * value + self.offset];
        let _never_overflows = Point::forget(&self.bounds, &mut new[1..]);
        let simulates = |outer: &Row, inner: &Row| {
            outer[0] == inner[0] && Point::simulates(&self.bounds, &outer[1..], &inner[1..])
        };
        for at in (0..count).rev() {
            if simulates(&rows[at], &new) {
                return count;
            }
            if simulates(&new, &rows[at]) {
                count -= 1;
                rows[at] = rows[count];
            }
        }
        rows[count] = new;
        count + 1
    }

    /// Narrows the range to the values whose image satisfies `constraints`.
    fn requiring(mut self, constraints: &[Constraint]) -> Self {
        for constraint in constraints {
            // It says `sign * (slope * x + offset) <= limit`, as values are whole ticks.
            let sign = i64::from(constraint.left == CLOCK) - i64::from(constraint.right == CLOCK);
            let limit = constraint.bound.constant() - i64::from(constraint.bound.is_strict());
            let most = limit - sign * self.offset;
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
    /// After this long the clock is above its bounds, so a longer wait ends the same.
    long_enough: i64,
}

impl<'m> Arrows<'m> {
    /// A small device has better uses for the memory and the code.
    pub const ARE_USED: bool = !SMALL_DEVICE;

    pub fn suit(automaton: &Automaton<'_>, events: usize) -> bool {
        automaton.clocks == 1 && events <= MOST_EVENTS
    }

    /// `automaton` must [`suit`](Self::suit), and have its live zones.
    pub fn new(automaton: &Automaton<'m>, events: usize) -> Result<Self, OutOfMemory> {
        let memory = automaton.states.memory();
        let mut table = Self {
            spans: List::new(memory),
            observations: events + 1,
            arrows: List::new(memory),
            long_enough: automaton.largest + 1,
        };
        for (state, id) in automaton.states.iter().zip((0..).map(StateId)) {
            let unchanged = Arrow {
                low: 0,
                high: i64::MAX - 1,
                slope: 1,
                offset: 0,
                urgent: state.urgent,
                target: id,
                bounds: [automaton.bounds(id)[0]],
            };
            let wait = unchanged.requiring(automaton.constraints.span(state.invariant));
            table.add(automaton, wait)?;
            table.end_span()?;
            for event in (0..events as u32).map(Event) {
                let edges = automaton.edges.span(state.edges);
                for edge in edges.iter().filter(|edge| edge.event == event) {
                    let updates = automaton.updates.span(edge.updates);
                    let (source, offset) = Update::origin_of(updates, CLOCK);
                    let mut arrow = wait.requiring(automaton.constraints.span(edge.guard));
                    arrow.slope = i64::from(source == CLOCK);
                    arrow.offset = offset;
                    arrow.target = edge.target;
                    arrow.bounds = [automaton.bounds(edge.target)[0]];
                    table.add(automaton, arrow)?;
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

    /// Adds the part of `arrow` that ends in each live zone.
    fn add(&mut self, automaton: &Automaton<'_>, arrow: Arrow) -> Result<(), OutOfMemory> {
        for live in automaton.live(automaton.state(arrow.target)) {
            let part = arrow.requiring(live);
            if part.low <= part.high {
                self.arrows.push(part)?;
            }
        }
        Ok(())
    }

    /// Replaces the first `count` of `rows` with where they lead after `shift` and `event`, and
    /// gives their number. `next` is scratch for one row more than the capacity.
    #[inline]
    pub fn follow(
        &self,
        rows: &mut [Row],
        count: usize,
        next: &mut [Row],
        shift: i64,
        event: Option<Event>,
    ) -> Result<usize, Lost> {
        let observation = event.map_or(0, |Event(event)| event as usize + 1);
        let shift = shift.min(self.long_enough);
        let mut kept = 0;
        for &[state, _, value] in &rows[..count] {
            let value = value + shift;
            let span = self.spans[state as usize * self.observations + observation];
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
            [only] => rows[0] = only,
            _ => rows[..kept].copy_from_slice(&next[..kept]),
        }
        Ok(kept)
    }
}
