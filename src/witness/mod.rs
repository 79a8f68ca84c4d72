//! The evidence for a verdict: a run for `non-empty`, and for `empty` why cycles were rejected.

mod explanation;
mod step;

pub use explanation::{Explanation, Reason, Restriction};
pub use step::Step;

use core::ops::Range;
use core::sync::atomic::AtomicBool;

use step::transcribe;

use crate::error::Error;
use crate::lasso::{Fraction, Lasso, Pace, Timed};
use crate::search::{Paths, Search};

/// An accepting lasso, and exact delays for its stem and some turns of its cycle.
///
/// A non-Zeno run need not repeat its clock values, so only the transitions form a cycle.
pub struct Witness<'m> {
    lasso: Lasso<'m>,
    timed: Timed<'m>,
    zeno: bool,
}

impl<'m> Witness<'m> {
    /// The witness of a search that has found one.
    pub(crate) fn extract(
        search: &mut Search<'m>,
        turns: usize,
        stop: Option<&'m AtomicBool>,
    ) -> Result<Self, Error> {
        let mut paths = Paths::new(search.graph.memory(), stop);
        let mut cycle = search.cycle(&mut paths).map_err(|halt| search.graph.error(halt))?;
        let stem =
            paths.stem(&mut search.graph, &mut cycle).map_err(|halt| search.graph.error(halt))?;
        drop(paths);
        // The first edge comes from the origin.
        let lasso = transcribe(&mut search.graph, &stem[1..], &cycle)?;
        let zeno = !matches!(lasso.pace(stop)?, Pace::Diverges);
        Ok(Self { timed: lasso.time(turns, !zeno, stop)?, lasso, zeno })
    }

    fn steps(&self, positions: Range<usize>) -> impl ExactSizeIterator<Item = Step<'_>> {
        positions.map(|position| self.step_at(position))
    }

    pub(crate) fn step_at(&self, position: usize) -> Step<'_> {
        Step::at(&self.lasso, position)
    }

    pub(crate) fn delays(&self) -> &[Fraction] {
        &self.timed.delays
    }

    /// The state in which the run starts.
    pub fn initial(&self) -> &[u8] {
        self.lasso.state(0)
    }

    /// The steps from the initial state to the cycle.
    pub fn stem_steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> {
        self.steps(0..self.timed.stem)
    }

    /// The steps that repeat forever; at least one.
    pub fn cycle_steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> {
        self.steps(self.timed.stem..self.timed.stem + self.lasso.cycle_len())
    }

    /// The stem and the turns that were asked for, each step with the delay before it. Unless the
    /// lasso is Zeno, time passes in the turns.
    pub fn run(&self) -> impl ExactSizeIterator<Item = (Fraction, Step<'_>)> {
        self.delays().iter().copied().zip(self.steps(0..self.delays().len()))
    }

    /// Whether every run along this lasso is Zeno. That takes
    /// [`Options::allow_zeno`](crate::Options::allow_zeno).
    pub fn is_zeno(&self) -> bool {
        self.zeno
    }
}

impl core::fmt::Debug for Witness<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_list().entries(self.run()).finish()
    }
}
