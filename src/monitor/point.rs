//! The fast path: while all times are exact, each clock has one value.
//!
//! A configuration's clock values are then a point: a word for the reference clock, which is 0, and
//! one for each clock. A step follows the [`Arrows`] of the automaton, and gives the verdicts and
//! deadlines that zones would. Values above the clock bounds are forgotten, so they stay small
//! however long the monitor runs.

use super::arrows::{Arrows, Lane};
use super::automaton::{Automaton, Lu, StateId};
use super::configurations::{Configurations, Lost, Successors, state_of};
use super::event::Event;
use crate::dbm::bound::{Bound, Constraint, le};
use crate::target::inline_unless_small;

/// The words in a configuration: the state, the reference clock and the clocks.
pub(super) fn row_len(clocks: usize) -> usize {
    clocks + 2
}

/// Makes `configurations` the initial ones.
pub(super) fn start(
    automaton: &Automaton<'_>,
    configurations: Configurations<'_>,
) -> Result<(), Lost> {
    let Configurations { words, used, capacity, next } = configurations;
    let mut next = Successors::new(next, row_len(automaton.clocks), capacity);
    for &state in automaton.initial.iter() {
        let point = next.candidate();
        point.fill(0);
        if is_live(automaton, state, point) {
            next.keep(state, simulation(automaton, state))?;
        }
    }
    *used = next.copy_to(words);
    Ok(())
}

/// Replaces `configurations` with where they are after `shift` ticks, and `event` if there is one.
#[inline]
pub(super) fn step(
    automaton: &Automaton<'_>,
    arrows: &Arrows<'_>,
    configurations: Configurations<'_>,
    shift: i64,
    event: Option<Event>,
) -> Result<(), Lost> {
    // Both calls do the same. Most properties have one clock, and given that number as a constant,
    // the compiler takes out the loops over clocks.
    match automaton.clocks {
        1 => step_with(1, automaton, arrows, configurations, shift, event),
        clocks => step_with(clocks, automaton, arrows, configurations, shift, event),
    }
}

inline_unless_small! {
    fn step_with(
        clocks: usize,
        automaton: &Automaton<'_>,
        arrows: &Arrows<'_>,
        configurations: Configurations<'_>,
        shift: i64,
        event: Option<Event>,
    ) -> Result<(), Lost> {
        let Configurations { words, used, capacity, next } = configurations;
        let mut next = Successors::new(next, row_len(clocks), capacity);
        let mut rows = &words[..*used];
        while let Some((row, rest)) = rows.split_at_checked(row_len(clocks)) {
            rows = rest;
            for arrow in arrows.leaving(state_of(row), event) {
                let after = next.candidate();
                if follow(arrows.lanes(arrow, clocks), &row[1..], shift, after)
                    && (arrow.ranges_suffice
                        || may_wait(automaton, state_of(row), shift)
                            && is_live(automaton, arrow.target, after))
                {
                    next.keep(arrow.target, simulation(automaton, arrow.target))?;
                }
            }
        }
        *used = next.copy_to(words);
        Ok(())
    }
}

/// Sets `after` to where an arrow leads from `before` after `shift` ticks, or tells that it cannot
/// be taken.
#[inline]
fn follow(lanes: &[Lane], before: &[i64], shift: i64, after: &mut [i64]) -> bool {
    after[0] = 0;
    for ((lane, old), new) in lanes.iter().zip(&before[1..]).zip(&mut after[1..]) {
        let value = old + shift;
        if value < lane.low || value > lane.high {
            return false;
        }
        let source = if lane.source.is_zero() { 0 } else { before[lane.source.index()] + shift };
        *new = lane.ceiling.min(source + lane.offset);
    }
    true
}

#[cold]
#[inline(never)]
fn may_wait(automaton: &Automaton<'_>, state: StateId, shift: i64) -> bool {
    shift == 0 || !automaton.state(state).urgent
}

/// Whether one point can do in `state` all that another can.
fn simulation(automaton: &Automaton<'_>, state: StateId) -> impl Fn(&[i64], &[i64]) -> bool {
    move |outer, inner| simulates(automaton.bounds(state), outer, inner)
}

/// The LU preorder of Behrmann, Bouyer, Larsen and Pelánek.
#[inline]
fn simulates(bounds: &[Lu], outer: &[i64], inner: &[i64]) -> bool {
    let mut clocks = outer[1..].iter().zip(&inner[1..]).zip(bounds);
    clocks.all(|((&outer, &inner), bounds)| {
        let meets_lower_bounds = outer >= inner || outer > bounds.lower;
        let meets_upper_bounds = outer <= inner || inner > bounds.upper;
        meets_lower_bounds && meets_upper_bounds
    })
}

/// It may be asked after values are forgotten, as the points before and after that simulate each
/// other.
#[inline(never)]
fn is_live(automaton: &Automaton<'_>, state: StateId, point: &[i64]) -> bool {
    automaton.live(automaton.state(state)).any(|live| satisfies(point, live))
}

fn satisfies(point: &[i64], constraints: &[Constraint]) -> bool {
    constraints.iter().all(|constraint| {
        let difference = point[constraint.left.index()] - point[constraint.right.index()];
        le(difference) <= constraint.bound
    })
}

/// The bound on how long one of `configurations` stays live, if nothing happens.
pub(super) fn longest_stay(
    automaton: &Automaton<'_>,
    configurations: Configurations<'_>,
) -> Option<Bound> {
    let mut longest = None;
    let rows = &configurations.words[..*configurations.used];
    for row in rows.chunks_exact(row_len(automaton.clocks)) {
        let state = automaton.state(state_of(row));
        let point = &row[1..];
        for live in automaton.live(state).filter(|live| satisfies(point, live)) {
            // A delay can break only an upper bound on a single clock.
            let mut stay = if state.urgent { le(0) } else { Bound::INFINITY };
            for upper in live.iter().filter(|constraint| constraint.right.is_zero()) {
                stay = stay.min(upper.bound.shifted(-point[upper.left.index()]));
            }
            longest = longest.max(Some(stay));
        }
    }
    longest
}
