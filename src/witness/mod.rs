//! The evidence for a verdict: a run for `non-empty`, and for `empty` why cycles were rejected.

mod explanation;
mod step;

pub use explanation::{Explanation, Reason, Restriction};
pub use step::Step;

use core::ops::Range;
use core::sync::atomic::AtomicBool;

use step::{transcribe, transcribe_path};

use crate::error::Error;
use crate::graph::{Node, ZoneGraph};
use crate::lasso::{Fraction, Lasso, Pace, Timed};
use crate::search::{Paths, Search};

/// An accepting lasso, and exact delays for its stem and some turns of its cycle.
///
/// A non-Zeno run need not repeat its clock values, so only the transitions form a cycle.
///
/// A run to an error is *finite* instead: it has no cycle, and ends with a [`wait`](Self::wait).
pub struct Witness<'m> {
    lasso: Lasso<'m>,
    timed: Timed<'m>,
    zeno: bool,
    /// The last delay of a finite run.
    wait: Option<Fraction>,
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
        Ok(Self { timed: lasso.time(turns, !zeno, stop)?, lasso, zeno, wait: None })
    }

    /// A run to `node`, and on to where an `edge` of it can be taken.
    pub(crate) fn to_edge(
        graph: &mut ZoneGraph<'m>,
        node: Node,
        edge: Option<u32>,
        stop: Option<&'m AtomicBool>,
    ) -> Result<Self, Error> {
        let reached = Paths::new(graph.memory(), stop).reach(graph, &|end| end == node);
        let (path, _) = reached.map_err(|halt| graph.error(halt))?;
        Self::of_path(transcribe_path(graph, &path[1..], node, edge)?, stop)
    }

    /// The earliest run along a finite path.
    pub(crate) fn of_path(lasso: Lasso<'m>, stop: Option<&AtomicBool>) -> Result<Self, Error> {
        let path = lasso.time_path(stop)?.ok_or_else(Error::fickle_host)?;
        let timed = Timed { stem: lasso.stem, delays: path.delays };
        Ok(Self { lasso, timed, zeno: false, wait: Some(path.wait) })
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

    /// The steps that repeat forever; at least one, unless the run is finite.
    pub fn cycle_steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> {
        let len = if self.wait.is_some() { 0 } else { self.lasso.cycle_len() };
        self.steps(self.timed.stem..self.timed.stem + len)
    }

    /// For a finite run, the delay in its last state.
    pub fn wait(&self) -> Option<Fraction> {
        self.wait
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
