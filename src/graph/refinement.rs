//! What the zones at the two ends of an edge say about a guess (section 3.2 of the paper).

use super::edge::{Halt, Hop};
use super::facts;
use super::index::Node;
use super::zone_graph::ZoneGraph;
use crate::dbm::bound::{Clock, Constraint, le, lt};
use crate::dbm::zones::{Extrapolation, Jump};

/// An edge of the zone graph, with a guess at each end.
pub(crate) struct Refinement<'a> {
    pub hop: Hop,
    pub target: Node,
    /// The clocks that guesses speak of.
    pub tracked: &'a [u32],
    pub before: &'a [u32],
    pub after: &'a mut [u32],
}

impl Refinement<'_> {
    /// Tells whether the edge can be taken while the tracked clocks outside `before` are positive.
    /// If so, takes those clocks out of `after` that need not be there.
    pub(super) fn apply(self, graph: &mut ZoneGraph<'_>) -> Result<bool, Halt> {
        let Self { hop, target, tracked, before, after } = self;
        let from = graph.zone(hop.from);
        let to = graph.zone(target);
        let tracked = graph.clocks().filter(|&clock| facts::contains(tracked, clock));

        // The paper's test. A guess says nothing of a clock without a U bound, and no other clock
        // keeps one without an L bound from being positive.
        let step = graph.discrete.step(graph.state(hop.from), hop.index);
        let jump = graph.discrete.jump(step, to.frame);
        graph.guard.assign(jump.guard)?;
        for x in tracked.clone().filter(|&x| !facts::contains(before, x)) {
            let has_both_bounds = graph.zones.bound(from, x, x).is_some();
            if has_both_bounds {
                graph.guard.push(Constraint::new(Clock::ZERO, x, lt(0)))?;
            }
        }
        if !matches!(graph.zones.enables(from, Jump { guard: &graph.guard, ..jump }), Ok(true)) {
            return Ok(false);
        }

        // Herbreteau and Srivathsan (2013): only a clock that can be 0, and may yet be checked,
        // belongs in a guess. The paper's own graph keeps the others.
        let bound = |x, y| graph.zones.bound(to, x, y);
        if graph.sizing.extrapolation == Extrapolation::LuPlus {
            for y in tracked.clone().filter(|&y| bound(Clock::ZERO, y) != Some(le(0))) {
                facts::remove(after, y);
            }
        }

        // A clock that is no smaller than a positive one is positive. So each guess is a prefix
        // of the zone's order on clocks, which gives the paper's bound of |X| + 1 guesses.
        for y in tracked.clone() {
            let positive =
                |&x: &Clock| !facts::contains(after, x) && bound(Clock::ZERO, x).is_some();
            let at_most_y = |x| bound(x, y).is_some_and(|difference| difference <= le(0));
            if facts::contains(after, y) && tracked.clone().filter(positive).any(at_most_y) {
                facts::remove(after, y);
            }
        }
        Ok(true)
    }
}
