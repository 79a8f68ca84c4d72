//! What the search needs of a graph.

use super::edge::{Arc, Halt, Hop};
use super::facts::Facts;
use super::flags::Outcome;
use super::index::Vertex;
use super::refinement::Refinement;
use super::zone_graph::ZoneGraph;

/// A graph whose vertices are numbered densely as they are discovered. Edges are not stored but
/// computed again when asked for.
pub(crate) trait Walk {
    /// The zone graph that this is a view of.
    fn graph(&self) -> &ZoneGraph<'_>;

    /// The vertices so far. A call of `arc` adds at most one.
    fn len(&self) -> usize;

    /// Follows an edge. Without `discover`, it adds no vertex and does not fail.
    fn arc(&mut self, hop: Hop<Vertex>, discover: bool) -> Result<Arc, Halt>;

    /// The facts of an edge that `arc` has followed.
    fn facts(&self, hop: Hop<Vertex>) -> Facts<'_>;

    /// The edge of the zone graph behind an edge, or `None` for a τ edge.
    fn project(&self, hop: Hop<Vertex>) -> Option<Hop> {
        Some(hop.of_nodes())
    }

    /// The search reaches `vertex` for the first time.
    fn enter(&mut self, _vertex: Vertex) {}

    /// The search is done with `vertex`; for good if `finished`, or else within a restart.
    fn retire(&mut self, _vertex: Vertex, _outcome: Outcome, _finished: bool) -> Result<(), Halt> {
        Ok(())
    }

    /// Applies what the zones know to a guess; see [`Refinement::apply`]. Where an edge may lead
    /// to a larger zone than its own, they know nothing.
    fn refine(&mut self, _guess: Refinement<'_>) -> Result<bool, Halt> {
        Ok(true)
    }
}
