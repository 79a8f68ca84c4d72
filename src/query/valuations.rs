//! Small operations on full matrices and their unions, which the parts of a query share.

use crate::dbm::bound::{Bound, Clock, Constraint, Update, le};
use crate::dbm::matrix::{Matrix, Overflow};
use crate::dbm::union::Union;
use crate::dbm::zones::Jump;
use crate::error::Error;
use crate::graph::{Hop, Node, ZoneGraph};
use crate::memory::{List, Memory, OutOfMemory};

/// One tight matrix that is not empty.
pub(super) struct Convex<'m> {
    pub entries: List<'m, i64>,
    pub dim: usize,
    /// Scratch.
    invariant: List<'m, Constraint>,
}

impl<'m> Convex<'m> {
    /// All valuations of `dim - 1` clocks.
    pub fn universe(memory: Memory<'m>, dim: usize) -> Result<Self, OutOfMemory> {
        let mut universe = Self {
            entries: List::filled(memory, dim * dim, 0)?,
            dim,
            invariant: List::new(memory),
        };
        universe.matrix().set_universe();
        Ok(universe)
    }

    pub fn matrix(&mut self) -> Matrix<'_, i64> {
        Matrix { entries: &mut self.entries, dim: self.dim }
    }

    /// Becomes the zone of `node` within its invariant. Clocks beyond the graph's are free.
    pub fn load(&mut self, graph: &ZoneGraph<'_>, node: Node) -> Result<(), Error> {
        let zone = graph.zone(node);
        graph.zones.write_matrix(zone, &mut self.matrix());
        // The zone holds real valuations, which meet the invariant, so something is left.
        self.enter(graph, node)
    }

    /// Keeps the valuations that meet the invariant of `node`. Some must.
    fn enter(&mut self, graph: &ZoneGraph<'_>, node: Node) -> Result<(), Error> {
        self.invariant.clear();
        graph.zones.write_invariant(graph.zone(node).frame, &mut self.invariant)?;
        let mut matrix = Matrix { entries: &mut self.entries, dim: self.dim };
        matrix.constrain_all(&self.invariant)?.then_some(()).ok_or_else(Error::fickle_host)
    }

    /// Becomes the set of the valuations that runs along `path` have in its `end`, with no
    /// extrapolation. Every path of a zone graph has a run, so there are some.
    pub fn follow(&mut self, graph: &ZoneGraph<'_>, path: &[Hop], end: Node) -> Result<(), Error> {
        let mut earlier = List::new(self.entries.memory());
        self.matrix().set_zero();
        for hop in path {
            self.stay(graph, hop.from)?;
            let jump = jump(graph, *hop);
            self.matrix()
                .constrain_all(jump.guard)?
                .then_some(())
                .ok_or_else(Error::fickle_host)?;
            earlier.assign(&self.entries)?;
            for (at, entry) in self.entries.iter_mut().enumerate() {
                let (x, plus) = Update::origin_of(jump.updates, Clock::new(at / self.dim));
                let (y, minus) = Update::origin_of(jump.updates, Clock::new(at % self.dim));
                *entry = earlier[x.index() * self.dim + y.index()];
                if *entry != Bound::INFINITY.raw() {
                    *entry = entry.checked_add(2 * (plus - minus)).ok_or(Overflow)?;
                }
            }
        }
        self.stay(graph, end)
    }

    /// Enters `node`, and lets time pass there.
    fn stay(&mut self, graph: &ZoneGraph<'_>, node: Node) -> Result<(), Error> {
        self.enter(graph, node)?;
        if graph.delays(node) {
            self.matrix().up();
        }
        self.enter(graph, node)
    }

    /// Another zone over the same clocks.
    pub fn with(&self, entries: &[i64]) -> Result<Self, OutOfMemory> {
        let mut other = Self::universe(self.entries.memory(), self.dim)?;
        other.entries.copy_from_slice(entries);
        Ok(other)
    }

    /// A zone of `union`, which is over the same clocks.
    pub fn first_of(&self, union: &Union<'_>) -> Result<Option<Self>, OutOfMemory> {
        union.zones().next().map(|zone| self.with(zone)).transpose()
    }

    pub fn nothing(&self) -> Union<'m> {
        Union::new(self.entries.memory(), self.dim)
    }

    pub fn as_union(&self) -> Result<Union<'m>, OutOfMemory> {
        let mut union = self.nothing();
        union.add(&self.entries)?;
        Ok(union)
    }

    /// The valuations that meet all of `constraints`.
    pub fn meeting(&self, constraints: &[Constraint]) -> Result<Union<'m>, Error> {
        let mut union = self.as_union()?;
        union.transform(&|zone| zone.constrain_all(constraints))?;
        Ok(union)
    }

    /// The valuations that break one of `constraints`.
    pub fn breaking(&self, constraints: &[Constraint]) -> Result<Union<'m>, Error> {
        let mut union = self.nothing();
        for constraint in constraints {
            let Constraint { left, right, bound, .. } = *constraint;
            union.unite(&self.meeting(&[Constraint::new(right, left, bound.complement())])?)?;
        }
        Ok(union)
    }
}

/// What `hop` does to the clocks. The frame that it names is that of its source.
pub(super) fn jump<'a>(graph: &'a ZoneGraph<'_>, hop: Hop) -> Jump<'a> {
    let state = graph.state(hop.from);
    graph.discrete.jump(graph.discrete.step(state, hop.index), state.frame.known())
}

/// What must hold before `updates` for `constraint` to hold after them.
pub(super) fn before(updates: &[Update], constraint: Constraint) -> Constraint {
    let (left, plus) = Update::origin_of(updates, constraint.left);
    let (right, minus) = Update::origin_of(updates, constraint.right);
    Constraint { left, right, bound: constraint.bound.shifted(minus - plus), ..constraint }
}

/// A quick test that `jump` can be taken at once from all valuations of `node`, into a state with
/// this `invariant`. It reads single entries of the stored zone, and so may miss that it can.
pub(super) fn fires_throughout(
    graph: &ZoneGraph<'_>,
    node: Node,
    jump: Jump<'_>,
    invariant: &[Constraint],
) -> bool {
    let zone = graph.zone(node);
    let greatest = |clock| {
        let own = graph.zones.bound(zone, clock, Clock::ZERO).unwrap_or(Bound::INFINITY);
        own.min(graph.zones.invariant(zone.frame, clock))
    };
    let holds_throughout = |own: Constraint| match (own.left.is_zero(), own.right.is_zero()) {
        (true, true) => own.bound >= le(0),
        (false, true) => greatest(own.left) <= own.bound,
        _ => graph.zones.bound(zone, own.left, own.right).unwrap_or(le(0)) <= own.bound,
    };
    let entering = invariant.iter().map(|&own| before(jump.updates, own));
    jump.guard.iter().copied().chain(entering).all(holds_throughout)
}

/// Whether a conjunction lets time pass forever.
pub(super) fn is_endless(constraints: &[Constraint]) -> bool {
    constraints.iter().all(|constraint| constraint.right != Clock::ZERO)
}
