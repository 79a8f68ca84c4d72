//! The graph of ages: what the guessing graph is to resets, for clocks that are assigned.
//!
//! Assignments break the paper's rule twice. After `x = 2`, `x <= 2` is a zero-check. And `x = y`
//! is no reset: if `y` is never reset, `x <= 5` blocks although `x` is set on every turn. An extra
//! clock would settle both, but its zones multiply with the ratio of its period to the constants.
//! This graph has no clock and counts no time.
//!
//! Along a path, a clock is the time since its *birth*, plus an *offset*. `x = c` is a birth with
//! the offset `c`; `x = y + c` hands on the birth of `y`, and adds `c` to its offset. Edge 0 of each
//! vertex where time may pass is a *tick*, which stands for a wait. A vertex is a node and the
//! [`Age`] of each clock: how many ticks ago it was born, up to two, and with what offset. An edge
//! may bound a clock from above only if
//!
//! - it was born since the last tick, or
//! - it was born since the tick before, and the bound is above its offset.
//!
//! **A non-Zeno run has a path with infinitely many ticks.** Put them at positive delays of the
//! run, further apart than any constant less any offset. A clock born before the last tick is
//! above its offset, so any bound that it meets is too. One born before the last two meets none.
//! This needs only that the run is a path of the graph below, so it holds for the covering graph.
//!
//! **A path with infinitely many ticks and transitions has a non-Zeno run**, if it has a run at
//! all, as every path of the zone graph does. Say that run is Zeno. Then from some point on less
//! than half a unit is left, and two ticks later every clock that is bounded was born after that
//! point. From there, wait half a unit more at each tick. That only raises clocks, so lower bounds
//! still hold. A clock born since the last tick has its old value. One born since the tick before
//! is less than 1 above its offset, so it is below any integer bound above that.
//!
//! Neither argument looks at what came before the path, so an assignment matters only to the
//! components that have it on an edge. Diagonals are not seen here: the model turns them into
//! bounds on single clocks.

use bytemuck::{Pod, Zeroable, cast_slice};

use super::edge::{Arc, Halt, Hop};
use super::facts::{self, Facts};
use super::index::{Id, Node, Vertex};
use super::layer::{self, AnyLayer, Layer};
use super::walk::Walk;
use super::zone_graph::ZoneGraph;
use crate::dbm::bound::{Bound, Clock, Update, le};
use crate::memory::{List, Memory, OutOfMemory, Pool};

/// When a clock was born, and its offset: twice the offset, plus 1 if there has been a tick since.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
struct Age(i64);

impl Age {
    /// Born now, with the offset 0.
    const NEWBORN: Self = Self(0);
    /// No edge may bound it: it was born before the last two ticks, or cannot meet a bound anyway.
    const OLD: Self = Self(i64::MAX);
    /// Born before the last tick, with any offset. It allows all that such a clock could.
    const UNKNOWN: Self = Self(i64::MIN + 1);

    fn offset(self) -> i64 {
        self.0 >> 1
    }

    fn has_seen_a_tick(self) -> bool {
        self.0 & 1 != 0
    }

    fn after_tick(self) -> Self {
        if self.has_seen_a_tick() { Self::OLD } else { Self(self.0 | 1) }
    }

    /// The age after adding `offset` to the clock, in a system whose largest bound is `largest`.
    ///
    /// The bounds of a copied clock cover those of its copies less the offsets, which the zones
    /// check. So a clock above `largest` can meet no bound, nor can a copy of it; and the offset
    /// of a clock that may yet be bounded is never below `-largest`. That keeps the ages finite.
    fn plus(self, offset: i64, largest: i64) -> Self {
        if self == Self::OLD || self == Self::UNKNOWN {
            return self;
        }
        if offset > largest - self.offset() {
            return Self::OLD;
        }
        Self(self.0 + 2 * offset)
    }

    /// Whether an edge may give a clock of this age the upper bound `bound`.
    fn allows(self, bound: Bound) -> bool {
        if self.has_seen_a_tick() {
            bound.constant() > self.offset()
        } else {
            bound >= le(self.offset())
        }
    }
}

/// The row of a vertex is indexed by clock, and has its node in place of the reference clock.
const NODE: usize = 0;

type Open = for<'m> fn(Memory<'m>, &ZoneGraph<'_>) -> Result<AnyLayer<'m>, OutOfMemory>;

/// Whether a search is ready for assignments. A program that never says so does not link this file.
#[derive(Clone, Copy)]
pub(crate) struct Assignments(Option<Open>);

impl core::fmt::Debug for Assignments {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.0.is_some().fmt(f)
    }
}

impl Assignments {
    pub const POSSIBLE: Self = Self(Some(Ages::open));
    /// For a host's callbacks, which can only reset a clock.
    #[cfg(feature = "capi")]
    pub const IMPOSSIBLE: Self = Self(None);

    /// A new graph of ages. A system that assigns although it cannot has broken its contract.
    pub fn ages<'m>(self, memory: Memory<'m>, graph: &ZoneGraph<'_>) -> Result<AnyLayer<'m>, Halt> {
        let open = self.0.ok_or(Halt::Failed)?;
        Ok(open(memory, graph)?)
    }
}

/// The vertices of a graph of ages.
struct Ages<'m> {
    /// Rows of ages, as words.
    rows: Pool<'m, i64>,
    /// The row of the vertex to look up.
    key: List<'m, i64>,
    /// The facts of a tick.
    tick: List<'m, u32>,
    visited: u64,
}

impl Ages<'_> {
    fn open<'m>(memory: Memory<'m>, graph: &ZoneGraph<'_>) -> Result<AnyLayer<'m>, OutOfMemory> {
        let width = 1 + graph.sizing.clocks;
        let key = List::filled(memory, width, 0)?;
        let mut tick = List::filled(memory, graph.discrete.shape.len(), 0)?;
        tick[facts::FLAGS] = facts::TICK;
        layer::erase(memory, Ages { rows: Pool::with_width(memory, width), key, tick, visited: 0 })
    }

    fn node(&self, vertex: Vertex) -> Node {
        Node::new(self.rows.get(vertex.raw())[NODE] as u32)
    }

    /// Writes the key for the end of the tick from `vertex`.
    fn tick(&mut self, vertex: Vertex) {
        let before = self.rows.get(vertex.raw());
        for (after, &before) in self.key.iter_mut().zip(before) {
            *after = Age(before).after_tick().0;
        }
        self.key[NODE] = before[NODE];
    }

    /// Tells whether the ages of `vertex` allow `hop`, and writes the key for its end.
    fn advance(&mut self, graph: &ZoneGraph<'_>, vertex: Vertex, hop: Hop, target: Node) -> bool {
        let before: &[Age] = cast_slice(self.rows.get(vertex.raw()));
        let state = graph.state(hop.from);
        let zone = graph.zone(target);
        let jump = graph.discrete.jump(graph.discrete.step(state, hop.index), zone.frame);

        let allows = |clock: Clock, bound| clock.is_zero() || before[clock.index()].allows(bound);
        if !jump.guard.iter().all(|constraint| allows(constraint.left, constraint.bound)) {
            return false;
        }
        // The invariant must last until the edge is taken, so it counts with the guard.
        for clock in graph.clocks() {
            let bound = graph.zones.invariant(state.frame.known(), clock);
            if bound != Bound::INFINITY && !allows(clock, bound) {
                return false;
            }
        }

        self.key[NODE] = target.raw().into();
        for clock in graph.clocks() {
            // Without a U bound, neither the clock nor a copy of it is bounded before it is set.
            let may_be_bounded = graph.zones.bound(zone, Clock::ZERO, clock).is_some();
            let mut age = Age::OLD;
            if may_be_bounded {
                let (source, offset) = Update::origin_of(jump.updates, clock);
                let inherited =
                    if source.is_zero() { Age::NEWBORN } else { before[source.index()] };
                age = inherited.plus(offset, graph.sizing.largest);
            }
            self.key[clock.index()] = age.0;
        }
        true
    }
}

impl Layer for Ages<'_> {
    fn over(&mut self, nodes: &mut dyn Walk, action: &mut dyn FnMut(&mut dyn Walk)) {
        action(&mut Aging { nodes, ages: self });
    }

    /// The vertex of `node` just after a tick, with nothing known of what came before.
    ///
    /// It allows every path that the true ages would, and one tick later it has the true ages. No
    /// edge makes an age unknown, so no cycle with a tick owes anything to this start.
    fn after_wait(&mut self, node: Node) -> Result<Vertex, OutOfMemory> {
        self.key.fill(Age::UNKNOWN.0);
        self.key[NODE] = node.raw().into();
        self.rows.intern(&self.key).map(Vertex::new)
    }

    fn visited(&self) -> u64 {
        self.visited
    }
}

/// The graph of ages over `nodes`, a graph whose vertices are nodes.
struct Aging<'a, 'm> {
    nodes: &'a mut dyn Walk,
    ages: &'a mut Ages<'m>,
}

impl Aging<'_, '_> {
    /// The edge of `nodes` behind `hop`, or `None` for a tick.
    fn below(&self, hop: Hop<Vertex>) -> Option<Hop<Vertex>> {
        let from = self.ages.node(hop.from).vertex();
        Some(Hop { from, index: hop.index.checked_sub(1)? })
    }
}

impl Walk for Aging<'_, '_> {
    fn graph(&self) -> &ZoneGraph<'_> {
        self.nodes.graph()
    }

    fn len(&self) -> usize {
        self.ages.rows.len()
    }

    fn arc(&mut self, hop: Hop<Vertex>, discover: bool) -> Result<Arc, Halt> {
        if let Some(below) = self.below(hop) {
            let arc = self.nodes.arc(below, discover)?;
            let Arc::To(target) = arc else { return Ok(arc) };
            if !self.ages.advance(self.nodes.graph(), hop.from, below.of_nodes(), target.node()) {
                return Ok(Arc::Skip);
            }
        } else if self.graph().delays(self.ages.node(hop.from)) {
            self.ages.tick(hop.from);
        } else {
            return Ok(Arc::Skip);
        }
        let Ages { rows, key, .. } = &mut *self.ages;
        let found = if discover { Some(rows.intern(key)?) } else { rows.find(key) };
        Ok(found.map(Vertex::new).map_or(Arc::Skip, Arc::To))
    }

    fn facts(&self, hop: Hop<Vertex>) -> Facts<'_> {
        match self.below(hop) {
            Some(below) => self.nodes.facts(below),
            None => Facts::of_row(&self.ages.tick),
        }
    }

    fn project(&self, hop: Hop<Vertex>) -> Option<Hop> {
        self.below(hop).map(Hop::of_nodes)
    }

    fn enter(&mut self, _vertex: Vertex) {
        self.ages.visited += 1;
    }
}
