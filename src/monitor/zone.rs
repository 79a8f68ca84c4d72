//! The general form of clock values: a zone, as an interval of time leaves it.

use super::automaton::{Automaton, Edge, Lu, MOST_TICKS, State};
use super::form::{Form, Wait};
use crate::dbm::bound::{Bound, Clock, Constraint, Entry, Update, le};
use crate::dbm::matrix::{Matrix, Overflow, includes};

/// A matrix over the reference clock, the automaton's clocks, and the time since the base.
pub(super) struct Zone;

/// L and U of the time since the base: above all that it can be, so that it is never forgotten.
const NEVER_FORGOTTEN: Lu = Lu { lower: 2 * MOST_TICKS, upper: 2 * MOST_TICKS };

fn dim(clocks: usize) -> usize {
    clocks + 2
}

fn since_base(automaton: &Automaton<'_>) -> Clock {
    Clock::new(automaton.clocks + 1)
}

impl Zone {
    /// Makes `zone` the one valuation `point`, at the base.
    pub fn of_point(point: &[i64], zone: &mut [i64]) {
        let dim = point.len() + 1;
        let value = |clock: usize| point.get(clock).copied().unwrap_or(0);
        for (at, entry) in zone.iter_mut().enumerate() {
            *entry = le(value(at / dim) - value(at % dim)).raw();
        }
    }
}

impl Form for Zone {
    fn len(clocks: usize) -> usize {
        dim(clocks) * dim(clocks)
    }

    fn wait(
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

    fn forget(bounds: &[Lu], entries: &mut [i64]) -> Result<(), Overflow> {
        Matrix { entries, dim: dim(bounds.len()) }.extrapolate(&|clock| {
            let bounds = bounds.get(clock.index() - 1).unwrap_or(&NEVER_FORGOTTEN);
            (bounds.lower, bounds.upper)
        })
    }

    fn simulates(_: &[Lu], outer: &[i64], inner: &[i64]) -> bool {
        includes(outer, inner)
    }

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
}
