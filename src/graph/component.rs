//! A strongly connected component as the search holds it, and as a graph of its own.

use super::edge::{Arc, Halt, Hop};
use super::facts::{Facts, Set};
use super::index::{Column, Id, Vertex, id};
use super::refinement::Refinement;
use super::walk::Walk;
use super::zone_graph::ZoneGraph;

id! {
    /// The depth-first number of a vertex among those that the search is not done with.
    pub(crate) Number
}

/// Where a vertex is in the search: *live* with a [`Number`], or in one of three other stages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Status(u32);

impl Status {
    pub const UNSEEN: Self = Self(u32::MAX);
    /// In a component that is being searched again, and not yet reached by that search.
    pub const REOPENED: Self = Self(u32::MAX - 1);
    pub const DONE: Self = Self(u32::MAX - 2);

    #[inline(always)]
    pub fn live(number: Number) -> Self {
        Self(number.0)
    }

    /// Whether the vertex is live, with the number `first` or a later one.
    #[inline(always)]
    pub fn is_live_from(self, first: Number) -> bool {
        (first.0..Self::DONE.0).contains(&self.0)
    }

    /// The number of a live vertex.
    #[inline(always)]
    pub fn number(self) -> Number {
        debug_assert!(self.0 < Self::DONE.0);
        Number(self.0)
    }
}

/// A strongly connected set of vertices: all that are live from some number on.
#[derive(Clone, Copy)]
pub(crate) struct Component<'a> {
    pub members: &'a [Vertex],
    pub statuses: &'a Column<'a, Vertex, Status>,
    pub first: Number,
    /// The edges that bound one of these clocks are not part of the component.
    pub blocked: &'a [u32],
    /// The union of the facts of those of its edges that the search has followed.
    pub facts: &'a [u32],
}

/// A graph restricted to one component.
pub(crate) struct Within<'a> {
    pub whole: &'a mut dyn Walk,
    pub component: Component<'a>,
}

impl Walk for Within<'_> {
    fn graph(&self) -> &ZoneGraph<'_> {
        self.whole.graph()
    }

    fn len(&self) -> usize {
        self.whole.len()
    }

    fn arc(&mut self, hop: Hop<Vertex>, _discover: bool) -> Result<Arc, Halt> {
        let Component { statuses, first, blocked, .. } = self.component;
        let arc = self.whole.arc(hop, false)?;
        let Arc::To(target) = arc else { return Ok(arc) };
        let is_member = statuses.get(target).is_some_and(|status| status.is_live_from(first));
        if !is_member || self.whole.facts(hop).meets(Set::Bounded, blocked) {
            return Ok(Arc::Skip);
        }
        Ok(arc)
    }

    fn facts(&self, hop: Hop<Vertex>) -> Facts<'_> {
        self.whole.facts(hop)
    }

    fn project(&self, hop: Hop<Vertex>) -> Option<Hop> {
        self.whole.project(hop)
    }

    fn refine(&mut self, guess: Refinement<'_>) -> Result<bool, Halt> {
        self.whole.refine(guess)
    }
}
