//! The engine: the configurations of one automaton after one more observation, at any time.
//!
//! A configuration's clock values are a zone: a matrix over the reference clock, the automaton's
//! clocks, and the time since the base. What is above the clock bounds is forgotten, so the numbers
//! stay small however long the monitor runs.

use super::automaton::{Automaton, Edge, Lu, MOST_TICKS, State, StateId};
use super::configurations::{Configurations, Lost, Successors, state_of};
use super::event::Event;
use super::point;
use crate::dbm::bound::{Bound, Clock, Constraint, Entry, Update, le};
use crate::dbm::matrix::{Matrix, Overflow, includes};

/// The time of an observation: the base moves `shift` on, and it is at most `width` after that.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub shift: i64,
    pub width: i64,
}

/// L and U of the time since the base: above all that it can be, so that it is never forgotten.
const NEVER_FORGOTTEN: Lu = Lu { lower: 2 * MOST_TICKS, upper: 2 * MOST_TICKS };

fn dim(clocks: usize) -> usize {
    clocks + 2
}

fn since_base(automaton: &Automaton<'_>) -> Clock {
    Clock::new(automaton.clocks + 1)
}

/// The words in a configuration: the state and the matrix.
pub(super) fn row_len(clocks: usize) -> usize {
    1 + dim(clocks) * dim(clocks)
}

/// Takes over from the fast path: turns each point into the zone of that one valuation.
pub(super) fn widen(automaton: &Automaton<'_>, configurations: Configurations<'_>) {
    let dim = dim(automaton.clocks);
    let len = row_len(automaton.clocks);
    let Configurations { words, used, next, .. } = configurations;
    let points = words[..*used].chunks_exact(point::row_len(automaton.clocks));
    *used = points.len() * len;
    for (point, zone) in points.zip(next.chunks_exact_mut(len)) {
        zone[0] = point[0];
        // The time since the base, which a point lacks, is 0.
        let value = |clock: usize| point[1..].get(clock).copied().unwrap_or(0);
        for (at, entry) in zone[1..].iter_mut().enumerate() {
            *entry = le(value(at / dim) - value(at % dim)).raw();
        }
    }
    words[..*used].copy_from_slice(&next[..*used]);
}

/// Replaces `configurations` with where they are after `wait`, and `event` if there is one.
pub(super) fn step(
    automaton: &Automaton<'_>,
    configurations: Configurations<'_>,
    wait: Wait,
    event: Option<Event>,
) -> Result<(), Lost> {
    let len = row_len(automaton.clocks);
    let Configurations { words, used, capacity, next } = configurations;
    let (scratch, next) = next.split_at_mut(len);
    let mut next = Successors::new(next, len, capacity);
    for row in words[..*used].chunks_exact_mut(len) {
        let source = state_of(row);
        let state = automaton.state(source);
        let zone = &mut row[1..];
        if !pass_time(automaton, state, zone, wait)? {
            continue;
        }
        let Some(event) = event else {
            next.candidate().copy_from_slice(zone);
            keep_if_live(automaton, &mut next, source, scratch)?;
            continue;
        };
        for edge in automaton.edges.span(state.edges) {
            if edge.event == event && jump(automaton, edge, zone, next.candidate())? {
                keep_if_live(automaton, &mut next, edge.target, scratch)?;
            }
        }
    }
    *used = next.copy_to(words);
    Ok(())
}

/// The bound on how long after the base one of `configurations` stays live, if nothing happens.
pub(super) fn longest_stay(
    automaton: &Automaton<'_>,
    configurations: Configurations<'_>,
) -> Result<Option<Bound>, Overflow> {
    let mut longest = None;
    let rows = &configurations.words[..*configurations.used];
    for row in rows.chunks_exact(row_len(automaton.clocks)) {
        let state = automaton.state(state_of(row));
        for live in automaton.live(state) {
            longest = longest.max(stay(automaton, state, &row[1..], live, configurations.next)?);
        }
    }
    Ok(longest)
}

fn keep_if_live(
    automaton: &Automaton<'_>,
    next: &mut Successors<'_>,
    state: StateId,
    scratch: &mut [i64],
) -> Result<(), Lost> {
    let zone = next.candidate();
    if !is_live(automaton, automaton.state(state), zone, scratch)? {
        return Ok(());
    }
    forget(automaton.bounds(state), zone)?;
    next.keep(state, includes)
}

fn is_live(
    automaton: &Automaton<'_>,
    state: &State,
    zone: &[i64],
    scratch: &mut [i64],
) -> Result<bool, Overflow> {
    if state.always_live {
        return Ok(true);
    }
    for live in automaton.live(state) {
        if stay(automaton, state, zone, live, scratch)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Lets time pass in `state` until the observation. Tells whether anything is left.
fn pass_time(
    automaton: &Automaton<'_>,
    state: &State,
    entries: &mut [i64],
    wait: Wait,
) -> Result<bool, Overflow> {
    let mut zone = Matrix { entries, dim: dim(automaton.clocks) };
    let time = since_base(automaton);
    if !state.urgent {
        zone.up();
    }
    zone.assign(time, time, -wait.shift)?;
    Ok(zone.constrain(Clock::ZERO, time, le(0))?
        && zone.constrain(time, Clock::ZERO, le(wait.width))?
        && zone.constrain_all(automaton.constraints.span(state.invariant))?)
}

/// Sets `after` to where `edge` leads from `before`, and tells whether it leads anywhere.
///
/// The new matrix is the old one under the guard, read through the updates. The guard's
/// constraints all touch the reference clock, so it is enough to add each path through that.
fn jump(
    automaton: &Automaton<'_>,
    edge: &Edge,
    before: &[i64],
    after: &mut [i64],
) -> Result<bool, Overflow> {
    let dim = dim(automaton.clocks);
    let guard = automaton.constraints.span(edge.guard);
    let updates = automaton.updates.span(edge.updates);
    let entry = |x: Clock, y: Clock| before[x.index() * dim + y.index()];
    let to_zero = |x: Clock| {
        let uppers = guard.iter().filter(|constraint| constraint.right.is_zero());
        let paths = uppers.map(|upper| entry(x, upper.left).plus(upper.bound.raw()));
        paths.fold(entry(x, Clock::ZERO), i64::min)
    };
    let from_zero = |y: Clock| {
        let lowers = guard.iter().filter(|constraint| !constraint.right.is_zero());
        let paths = lowers.map(|lower| entry(lower.right, y).plus(lower.bound.raw()));
        paths.fold(entry(Clock::ZERO, y), i64::min)
    };
    let through_zero = |x: Clock, y: Clock| to_zero(x).plus(from_zero(y));

    if (0..dim).map(Clock::new).any(|x| through_zero(x, x) < le(0).raw()) {
        return Ok(false);
    }
    for (at, new) in after.iter_mut().enumerate() {
        let (x, x_offset) = Update::origin_of(updates, Clock::new(at / dim));
        let (y, y_offset) = Update::origin_of(updates, Clock::new(at % dim));
        let guarded = entry(x, y).min(through_zero(x, y));
        *new = guarded.plus(le(x_offset - y_offset).raw());
    }
    let invariant = automaton.constraints.span(automaton.state(edge.target).invariant);
    Matrix { entries: after, dim }.constrain_all(invariant)
}

/// Forgets what no guard ahead can tell.
fn forget(bounds: &[Lu], entries: &mut [i64]) -> Result<(), Overflow> {
    Matrix { entries, dim: dim(bounds.len()) }.extrapolate(&|clock| {
        let bounds = bounds.get(clock.index() - 1).unwrap_or(&NEVER_FORGOTTEN);
        (bounds.lower, bounds.upper)
    })
}

/// The bound on the time from the base until which `values` can stay within `live`, or `None` if it
/// is outside. `live` holds the past of each of its valuations.
fn stay(
    automaton: &Automaton<'_>,
    state: &State,
    values: &[i64],
    live: &[Constraint],
    scratch: &mut [i64],
) -> Result<Option<Bound>, Overflow> {
    let mut zone = Matrix { entries: &mut scratch[..values.len()], dim: dim(automaton.clocks) };
    zone.entries.copy_from_slice(values);
    if !zone.constrain_all(live)? {
        return Ok(None);
    }
    if !state.urgent {
        zone.up();
        zone.constrain_all(live)?;
    }
    Ok(Some(zone.get(since_base(automaton), Clock::ZERO)))
}
