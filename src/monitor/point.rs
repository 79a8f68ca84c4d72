//! The small form of clock values: while all times are exact, each clock has one.

use super::automaton::{Automaton, Edge, Lu, State};
use super::form::{Form, Wait};
use crate::dbm::bound::{Bound, Constraint, le};
use crate::dbm::matrix::Overflow;

/// The value of each clock, after a 0 for the reference clock.
pub(super) struct Point;

#[inline]
fn satisfies(values: &[i64], constraints: &[Constraint]) -> bool {
    constraints.iter().all(|constraint| {
        let difference = values[constraint.left.index()] - values[constraint.right.index()];
        le(difference) <= constraint.bound
    })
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
        if state.urgent && wait.shift > 0 {
            return Ok(false);
        }
        for value in &mut values[1..] {
            *value += wait.shift;
        }
        // An invariant is convex, so it held throughout if it holds at both ends.
        Ok(satisfies(values, automaton.constraints.span(state.invariant)))
    }

    /// The target's invariant needs no test, since its live zones lie within it.
    #[inline]
    fn jump(
        automaton: &Automaton<'_>,
        edge: &Edge,
        before: &[i64],
        after: &mut [i64],
    ) -> Result<bool, Overflow> {
        if !satisfies(before, automaton.constraints.span(edge.guard)) {
            return Ok(false);
        }
        after.copy_from_slice(before);
        for update in automaton.updates.span(edge.updates) {
            after[update.clock.index()] = before[update.source.index()] + update.offset;
        }
        Ok(true)
    }

    #[inline]
    fn forget(bounds: &[Lu], values: &mut [i64]) -> Result<(), Overflow> {
        for (value, bounds) in values[1..].iter_mut().zip(bounds) {
            let above_both = bounds.lower.max(bounds.upper) + 1;
            *value = above_both.min(*value);
        }
        Ok(())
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

    #[inline]
    fn stay(
        _: &Automaton<'_>,
        state: &State,
        values: &[i64],
        live: &[Constraint],
        _: &mut [i64],
    ) -> Result<Option<Bound>, Overflow> {
        if !satisfies(values, live) {
            return Ok(None);
        }
        // A delay can break only an upper bound on a single clock.
        let mut stay = if state.urgent { le(0) } else { Bound::INFINITY };
        for upper in live.iter().filter(|constraint| constraint.right.is_zero()) {
            stay = stay.min(upper.bound.shifted(-values[upper.left.index()]));
        }
        Ok(Some(stay))
    }
}
