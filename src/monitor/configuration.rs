//! The clock values of a configuration, in two forms.
//!
//! While all times are exact, a configuration is a [`Point`]. After an interval it is a [`Zone`],
//! with one more clock for the time since the monitor's base. Both forget what is above the clock
//! bounds, so their numbers stay small however long the monitor runs.

use super::automaton::{Automaton, Edge, MOST_TICKS, State};
use super::live::constrain_all;
use crate::dbm::bound::{Clock, Constraint, Entry, Update, le};
use crate::dbm::matrix::{Matrix, Overflow, includes};

/// The time of an observation: the base moves `shift` on, and it is at most `width` after that.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub shift: i64,
    pub width: i64,
}

/// Each method works on `len` words. One that returns `false` has found nothing left.
pub(super) trait Form {
    fn len(clocks: usize) -> usize;

    fn wait(
        automaton: &Automaton<'_>,
        state: &State,
        values: &mut [i64],
        wait: Wait,
    ) -> Result<bool, Overflow>;

    /// Sets `after` to where `edge` leads from `before`.
    fn jump(
        automaton: &Automaton<'_>,
        edge: &Edge,
        before: &[i64],
        after: &mut [i64],
    ) -> Result<bool, Overflow>;

    /// Forgets what no guard ahead can tell.
    fn forget(bounds: &[(i64, i64)], values: &mut [i64]) -> Result<(), Overflow>;

    /// Whether `outer` can do all that `inner` can.
    fn simulates(bounds: &[(i64, i64)], outer: &[i64], inner: &[i64]) -> bool;

    /// The bound on the time from the base until which `values` can stay within `live`, or `None`
    /// if it is outside. `live` holds the past of each of its valuations.
    fn stay(
        clocks: usize,
        values: &[i64],
        live: &[Constraint],
        urgent: bool,
        scratch: &mut [i64],
    ) -> Result<Option<i64>, Overflow>;
}

/// The value of each clock, with 0 for clock 0.
pub(super) struct Point;

#[inline]
fn satisfies(values: &[i64], constraints: &[Constraint]) -> bool {
    constraints.iter().all(|c| le(values[c.left.index()] - values[c.right.index()]) <= c.bound)
}

impl Form for Point {
    fn len(clocks: usize) -> usize {
        clocks + 1
    }

    #[inline]
    fn wait(
        automaton: &Automaton<'_>,
        state: &State,
        values: &mut [i64],
        wait: Wait,
    ) -> Result<bool, Overflow> {
        values[1..].iter_mut().for_each(|value| *value += wait.shift);
        Ok(!(state.urgent && wait.shift > 0)
            && satisfies(values, automaton.constraints.span(state.invariant)))
    }

    #[inline]
    fn jump(
        automaton: &Automaton<'_>,
        edge: &Edge,
        before: &[i64],
        after: &mut [i64],
    ) -> Result<bool, Overflow> {
        after.iter_mut().zip(before).for_each(|(after, before)| *after = *before);
        for update in automaton.updates.span(edge.updates) {
            after[update.clock.index()] = before[update.source.index()] + update.offset;
        }
        // The live zones of the target lie within its invariant.
        Ok(satisfies(before, automaton.constraints.span(edge.guard)))
    }

    #[inline]
    fn forget(bounds: &[(i64, i64)], values: &mut [i64]) -> Result<(), Overflow> {
        for (value, &(lower, upper)) in values[1..].iter_mut().zip(bounds) {
            *value = (lower.max(upper) + 1).min(*value);
        }
        Ok(())
    }

    /// The LU preorder of Behrmann, Bouyer, Larsen and Pelánek.
    #[inline]
    fn simulates(bounds: &[(i64, i64)], outer: &[i64], inner: &[i64]) -> bool {
        let mut clocks = outer[1..].iter().zip(&inner[1..]).zip(bounds);
        clocks.all(|((&outer, &inner), &(lower, upper))| {
            (outer >= inner || outer > lower) && (outer <= inner || inner > upper)
        })
    }

    #[inline]
    fn stay(
        _: usize,
        values: &[i64],
        live: &[Constraint],
        urgent: bool,
        _: &mut [i64],
    ) -> Result<Option<i64>, Overflow> {
        let slack = live
            .iter()
            .filter(|c| c.right.is_zero())
            .map(|c| c.bound.raw() - 2 * values[c.left.index()]);
        Ok(satisfies(values, live)
            .then(|| slack.fold(if urgent { le(0).raw() } else { i64::INFINITY }, i64::min)))
    }
}

/// A matrix over the clocks and then the time since the base.
pub(super) struct Zone;

impl Zone {
    /// Makes `zone` the one valuation `point`, at the base.
    pub fn of_point(point: &[i64], zone: &mut [i64]) {
        let (dim, value) = (point.len() + 1, |clock: usize| point.get(clock).copied().unwrap_or(0));
        for (at, entry) in zone.iter_mut().enumerate() {
            *entry = le(value(at / dim) - value(at % dim)).raw();
        }
    }
}

impl Form for Zone {
    fn len(clocks: usize) -> usize {
        (clocks + 2) * (clocks + 2)
    }

    fn wait(
        automaton: &Automaton<'_>,
        state: &State,
        entries: &mut [i64],
        wait: Wait,
    ) -> Result<bool, Overflow> {
        let (mut zone, time) =
            (Matrix { entries, dim: automaton.clocks + 2 }, Clock::new(automaton.clocks + 1));
        if !state.urgent {
            zone.up();
        }
        zone.assign(time, time, -wait.shift)?;
        Ok(zone.constrain(Clock::ZERO, time, le(0))?
            && zone.constrain(time, Clock::ZERO, le(wait.width))?
            && constrain_all(&mut zone, automaton.constraints.span(state.invariant))?)
    }

    fn jump(
        automaton: &Automaton<'_>,
        edge: &Edge,
        before: &[i64],
        after: &mut [i64],
    ) -> Result<bool, Overflow> {
        // The new matrix is the old one under the guard, read through the updates. The guard's
        // constraints all touch clock 0, so it is enough to add each path through 0.
        let (dim, updates) = (automaton.clocks + 2, automaton.updates.span(edge.updates));
        let guard = automaton.constraints.span(edge.guard);
        let to_zero = |x: usize| {
            let uppers = guard.iter().filter(|c| c.right.is_zero());
            uppers
                .map(|c| before[x * dim + c.left.index()].plus(c.bound.raw()))
                .fold(before[x * dim], i64::min)
        };
        let from_zero = |y: usize| {
            let lowers = guard.iter().filter(|c| !c.right.is_zero());
            lowers
                .map(|c| before[c.right.index() * dim + y].plus(c.bound.raw()))
                .fold(before[y], i64::min)
        };
        if (0..dim).any(|x| to_zero(x).plus(from_zero(x)) < le(0).raw()) {
            return Ok(false);
        }
        for (at, entry) in after.iter_mut().enumerate() {
            let origin = |clock: usize| Update::origin_of(updates, Clock::new(clock));
            let ((x, plus), (y, minus)) = (origin(at / dim), origin(at % dim));
            let (x, y) = (x.index(), y.index());
            *entry =
                to_zero(x).plus(from_zero(y)).min(before[x * dim + y]).plus(le(plus - minus).raw());
        }
        let invariant = automaton.states[edge.target as usize].invariant;
        constrain_all(&mut Matrix { entries: after, dim }, automaton.constraints.span(invariant))
    }

    fn forget(bounds: &[(i64, i64)], entries: &mut [i64]) -> Result<(), Overflow> {
        let of = |clock: Clock| {
            bounds.get(clock.index() - 1).copied().unwrap_or((2 * MOST_TICKS, 2 * MOST_TICKS))
        };
        Matrix { entries, dim: bounds.len() + 2 }.extrapolate(&of)
    }

    fn simulates(_: &[(i64, i64)], outer: &[i64], inner: &[i64]) -> bool {
        includes(outer, inner)
    }

    fn stay(
        clocks: usize,
        values: &[i64],
        live: &[Constraint],
        urgent: bool,
        scratch: &mut [i64],
    ) -> Result<Option<i64>, Overflow> {
        let mut zone = Matrix { entries: &mut scratch[..values.len()], dim: clocks + 2 };
        zone.entries.copy_from_slice(values);
        if !constrain_all(&mut zone, live)? {
            return Ok(None);
        }
        if !urgent {
            zone.up();
            constrain_all(&mut zone, live)?;
        }
        Ok(Some(zone.get(Clock::new(clocks + 1), Clock::ZERO).raw()))
    }
}
