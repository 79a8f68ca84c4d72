//! What the guessing graph and the graph of ages have in common: each adds something to the nodes
//! of another graph, and has an edge that stands for a wait.

use super::component::Within;
use super::edge::Halt;
use super::index::{Node, Vertex};
use super::walk::Walk;
use crate::memory::{Boxed, Memory, OutOfMemory, boxed, unsize};

/// The vertices of such a graph.
pub(crate) trait Layer {
    /// Calls `action` with this graph over `nodes`, a component whose vertices are nodes. A layer
    /// that must first look through the component does a unit of that work instead.
    fn over(
        &mut self,
        nodes: &mut Within<'_>,
        action: &mut dyn FnMut(&mut dyn Walk),
    ) -> Result<(), Halt>;

    /// The vertex of `node` just after a wait, from which a search misses no witness.
    fn after_wait(&mut self, node: Node) -> Result<Vertex, OutOfMemory>;

    /// The vertices that a search has reached.
    fn visited(&self) -> u64;

    /// Whether the graph so far may have a witness that is none.
    fn has_too_much(&self) -> bool;

    /// From now on, leaves out every edge that could make it so. It may then have too little.
    fn narrow(&mut self);

    /// If the graph may have too little, starts again as the exact one. Tells whether it did.
    fn make_exact(&mut self) -> bool {
        false
    }
}

pub(crate) type AnyLayer<'m> = Boxed<'m, dyn Layer + 'm>;

pub(super) fn erase<'m>(
    memory: Memory<'m>,
    layer: impl Layer + 'm,
) -> Result<AnyLayer<'m>, OutOfMemory> {
    Ok(unsize(boxed(memory, layer)?, |layer| layer as *mut (dyn Layer + 'm)))
}
