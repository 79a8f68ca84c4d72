//! Whether a witness misses a deadline.
//!
//! A late response in the timed run is not enough: waiting so long may be just what keeps the run
//! from going on. So some infinite run of the lasso must be late for the same response. If the
//! lasso lets time diverge, that run can do so too, by a change to its later turns alone.
//!
//! A formula needs every one of its deadlines, under assumptions that do not depend on time. So one
//! miss is enough to violate it, and each deadline can be judged on a run of its own.

use core::ops::Range;

use super::clocks::Clocks;
use super::demands::Conflict;
use super::forever::Forever;
use crate::dbm::bound::{Bound, lt};
use crate::property::formula::Deadline;

pub(super) struct Deadlines<'a, 'm> {
    clocks: &'a Clocks<'a, 'm>,
    forever: Forever<'a, 'm>,
    /// Why the first miss that the timed run shows in vain is on no infinite run.
    pub dead_end: Option<Conflict>,
}

impl<'a, 'm> Deadlines<'a, 'm> {
    /// The `clocks` have been through the timed run, and `forever` has passed its check.
    pub fn new(clocks: &'a Clocks<'a, 'm>, forever: Forever<'a, 'm>) -> Self {
        Self { clocks, forever, dead_end: None }
    }

    /// Whether a response never comes, or comes late. `truth` tells whether a node of the formula
    /// holds at a position.
    pub fn is_missed(&mut self, deadline: Deadline, truth: &dyn Fn(usize, usize) -> bool) -> bool {
        let (stem, cycle) = (self.clocks.lasso.stem, self.clocks.lasso.cycle_len());
        let horizon = self.clocks.times.len().max(stem + cycle) + cycle;
        // The earliest trigger that still waits. If a later one is answered late, so is this one.
        let mut waiting = None;
        for position in 0..horizon {
            if deadline.trigger.map_or(position == 0, |node| truth(node, position)) {
                // No response can meet `< 0`, not even one at once.
                if deadline.bound == lt(0) {
                    return true;
                }
                waiting = waiting.or(Some(position));
            }
            if truth(deadline.response, position)
                && let Some(since) = waiting.take()
                && self.is_late(since..position, deadline.bound)
            {
                return true;
            }
        }
        // A response that has not come in a whole turn never comes.
        waiting.is_some_and(|since| since + cycle <= horizon)
    }

    /// Whether `wait` takes longer than `bound`, in the timed run and in an infinite one.
    fn is_late(&mut self, wait: Range<usize>, bound: Bound) -> bool {
        let times = &self.clocks.times;
        let Some(start) = times.get(wait.start) else { return false };
        // The timed run may end before the response.
        let end = times[wait.end.min(times.len() - 1)];
        if self.clocks.is_within(end - start, bound) {
            return false;
        }
        let Err(conflict) = self.forever.check_late(wait, bound) else { return true };
        self.dead_end.get_or_insert(conflict);
        false
    }
}
