//! A finite path to a goal.
//!
//! It is kept as a lasso whose stem is the path. The one leg after it stays in the last state and
//! has the goal as its guard, so the delay before that leg is the wait for the goal.

use core::sync::atomic::AtomicBool;

use super::timing::Demand;
use super::{Fraction, Lasso};
use crate::dbm::bound::Constraint;
use crate::error::{Error, bail};
use crate::limits;
use crate::memory::{List, OutOfMemory};
use crate::system::{Kind, StateInfo, Transition};

/// Exact delays along a finite path.
pub(crate) struct TimedPath<'m> {
    /// The delay before each transition.
    pub delays: List<'m, Fraction>,
    /// The delay in the last state, after which the goal holds.
    pub wait: Fraction,
}

impl<'m> Lasso<'m> {
    /// Ends the legs so far in `state`, where all of `goal` must hold after a last delay.
    pub fn end_path(
        &mut self,
        state: &[u8],
        info: &StateInfo<'_>,
        goal: &[Constraint],
    ) -> Result<(), OutOfMemory> {
        let stay = Transition {
            guard: goal,
            updates: &[],
            ids: &[],
            target: state,
            marks: 0,
            kind: Kind::Ordinary,
        };
        self.end_stem();
        self.push(state, info, Some(stay))
    }

    /// After [`Self::end_path`]: the earliest run that meets the goal, or `None` if no run does.
    pub fn time_path(&self, stop: Option<&AtomicBool>) -> Result<Option<TimedPath<'m>>, Error> {
        if self.stem > limits::RUN_STEPS {
            bail!(Limit, "the run would have more than {} steps", limits::RUN_STEPS);
        }
        // The turn that is solved beyond this one asks nothing more: it can be taken at once.
        let delays = self.delays(self.stem, 1, Demand::Nothing, stop)?;
        Ok(delays.and_then(|mut delays| Some(TimedPath { wait: delays.pop()?, delays })))
    }
}
