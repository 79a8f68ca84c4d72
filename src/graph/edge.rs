//! Edges, which no graph stores: how one is named, and what following it can give.

use super::index::{Node, Vertex};
use crate::memory::OutOfMemory;

/// An edge, by its source and its place among the edges out of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hop<V = Node> {
    pub from: V,
    pub index: u32,
}

impl<V> Hop<V> {
    #[inline(always)]
    pub fn first(from: V) -> Self {
        Self { from, index: 0 }
    }
}

impl Hop<Vertex> {
    /// The same edge, where the vertices are nodes.
    #[inline(always)]
    pub fn of_nodes(self) -> Hop {
        Hop { from: self.from.node(), index: self.index }
    }
}

/// Where a [`Hop`] leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arc<V = Vertex> {
    /// It is past the last edge.
    End,
    /// Nowhere: the edge is disabled or left out.
    Skip,
    To(V),
}

/// Why a unit of work could not be done. It changed nothing that a second try would notice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    OutOfMemory,
    Stopped,
    /// The zone graph holds the error.
    Failed,
}

impl From<OutOfMemory> for Halt {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}
