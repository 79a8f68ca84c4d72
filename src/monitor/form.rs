//! What a step needs of the clock values of a configuration, in whatever form they are held.
//!
//! A zone can hold any of them. While all times are exact they are a point, which is smaller and
//! faster. Both forms forget what is above the clock bounds, so their numbers stay small however
//! long the monitor runs.

use super::automaton::{Automaton, Edge, Lu, State};
use crate::dbm::bound::{Bound, Constraint};
use crate::dbm::matrix::Overflow;

/// The time of an observation: the base moves `shift` on, and it is at most `width` after that.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub shift: i64,
    pub width: i64,
}

/// Each method works on [`len`](Self::len) words. One that returns `false` has found nothing left.
pub(super) trait Form {
    fn len(clocks: usize) -> usize;

    /// Lets time pass in `state` until the observation.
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
    fn forget(bounds: &[Lu], values: &mut [i64]) -> Result<(), Overflow>;

    /// Whether `outer` can do all that `inner` can.
    fn simulates(bounds: &[Lu], outer: &[i64], inner: &[i64]) -> bool;

    /// The bound on the time from the base until which `values` can stay within `live`, or `None`
    /// if it is outside. `live` holds the past of each of its valuations.
    fn stay(
        automaton: &Automaton<'_>,
        state: &State,
        values: &[i64],
        live: &[Constraint],
        scratch: &mut [i64],
    ) -> Result<Option<Bound>, Overflow>;
}
