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
//!
//! # Plain clocks
//!
//! Ages multiply, so a [`Survey`] of the component first finds what they need not hold. A clock
//! that is in no copy is *plain*. It blocks just if it is bounded and never set, which the rule
//! sees from the facts, so its second tick is not counted. And its offset `c` is kept only if the
//! component has the bound `x <= c`: any other bound that a run meets is above `c`.
//!
//! That only allows more, so no run is lost. Nor is a witness gained. The rule has made sure that
//! the path sets each plain clock that it bounds, so in the second argument wait only at ticks
//! between which all those are set. A plain clock then sees at most one longer wait, and only if
//! the bound is above its offset.
//!
//! # The widened pass
//!
//! What is left can still be exponential, so a small graph with every witness is searched first.
//! There each clock is taken to be plain, and to be set to the least value that it ever gets. A
//! bound that a run meets after a wait is above that too. Only "set since the last tick" is left
//! of an age, which is a guess, and the guesses of a node form a chain as in a widened guessing
//! graph. If this graph has no witness, the component has none.

use bytemuck::{Pod, Zeroable, cast_slice};

use super::component::Within;
use super::edge::{Arc, Halt, Hop};
use super::facts::{self, Facts};
use super::index::{Column, Id, Maybe, Node, Vertex};
use super::layer::{self, AnyLayer, Layer};
use super::survey::{self, Survey};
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
    /// With any offset that a bound could be above. It allows every bound.
    const UNKNOWN: Self = Self(i64::MIN + 1);

    fn offset(self) -> i64 {
        self.0 >> 1
    }

    fn has_seen_a_tick(self) -> bool {
        self.0 & 1 != 0
    }

    /// The age after a tick that is not counted if it is the second.
    fn after_plain_tick(self) -> Self {
        Self(self.0 | 1)
    }

    fn after_tick(self) -> Self {
        if self.has_seen_a_tick() { Self::OLD } else { self.after_plain_tick() }
    }

    /// The age after adding `offset` to the clock, which meets no bound from above `ceiling`.
    ///
    /// The bounds of a copied clock cover those of its copies less the offsets, which the zones
    /// check. So the offset of a clock that may yet be bounded is never below minus the largest
    /// bound. That keeps the ages finite.
    fn plus(self, offset: i64, ceiling: i64) -> Self {
        if self == Self::OLD || self == Self::UNKNOWN {
            return self;
        }
        if self.offset().saturating_add(offset) > ceiling {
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Survey,
    Widened,
    Exact,
}

/// The vertices of a graph of ages.
struct Ages<'m> {
    pass: Pass,
    survey: Survey<'m>,
    /// Rows of ages, as words.
    rows: Pool<'m, i64>,
    /// When widened, the vertex of the same node that allows the next most.
    larger: Column<'m, Vertex, Maybe<Vertex>>,
    /// The row of the vertex to look up, and room for another.
    key: List<'m, i64>,
    spare: List<'m, i64>,
    /// The facts of a tick.
    tick: List<'m, u32>,
    visited: u64,
}

impl Ages<'_> {
    fn open<'m>(memory: Memory<'m>, graph: &ZoneGraph<'_>) -> Result<AnyLayer<'m>, OutOfMemory> {
        let width = 1 + graph.sizing.clocks;
        let mut tick = List::filled(memory, graph.discrete.shape.len(), 0)?;
        tick[facts::FLAGS] = facts::CLEAR;
        let ages = Ages {
            pass: Pass::Survey,
            survey: Survey::new(memory, graph.sizing.clocks)?,
            rows: Pool::with_width(memory, width),
            larger: Column::new(memory),
            key: List::filled(memory, width, 0)?,
            spare: List::filled(memory, width, 0)?,
            tick,
            visited: 0,
        };
        layer::erase(memory, ages)
    }

    fn clocks(&self) -> impl Iterator<Item = Clock> + use<> {
        (1..self.key.len()).map(Clock::new)
    }

    fn node(&self, vertex: Vertex) -> Node {
        Node::new(self.rows.get(vertex.raw())[NODE] as u32)
    }

    fn is_plain(&self, clock: Clock) -> bool {
        self.pass == Pass::Widened || !self.survey.usage(clock).in_copy
    }

    /// The age of a plain clock that has just been set to `value`.
    fn plain_birth(&self, clock: Clock, value: i64) -> Age {
        let freezes = self.survey.freezes_at(clock, value);
        if freezes { Age::NEWBORN.plus(value, value) } else { Age::UNKNOWN }
    }

    /// The age of a plain clock that has just been set, at best.
    ///
    /// One that is never reborn keeps a birth from before the component, and so grows old.
    fn best_birth(&self, clock: Clock) -> Age {
        let usage = self.survey.usage(clock);
        match usage.least {
            Some(least) if usage.reborn && usage.ceiling.is_some() => {
                self.plain_birth(clock, least)
            }
            _ => Age::OLD,
        }
    }

    /// Writes into `spare` the row of `node` just after a tick, late in a run.
    ///
    /// By then, each plain clock that will be bounded again has been set in the component.
    fn write_start(&mut self, node: Node) {
        self.spare[NODE] = node.raw().into();
        for clock in self.clocks() {
            let may_be_young = !self.is_plain(clock) && self.survey.usage(clock).reborn;
            let age = if may_be_young { Age::UNKNOWN } else { self.best_birth(clock) };
            self.spare[clock.index()] = age.after_plain_tick().0;
        }
    }

    /// Writes the key for the end of the tick from `vertex`.
    fn tick(&mut self, vertex: Vertex) {
        let before = self.rows.get(vertex.raw());
        self.key[NODE] = before[NODE];
        for clock in self.clocks() {
            let age = Age(before[clock.index()]);
            let age = if self.is_plain(clock) { age.after_plain_tick() } else { age.after_tick() };
            self.key[clock.index()] = age.0;
        }
    }

    /// The age of `clock` after `updates`, if the ages were `before`.
    fn updated(&self, clock: Clock, before: &[Age], updates: &[Update]) -> Age {
        let Some(ceiling) = self.survey.usage(clock).ceiling else { return Age::OLD };
        let Some(update) = updates.iter().find(|update| update.clock == clock) else {
            return before[clock.index()];
        };
        if self.pass == Pass::Widened {
            return self.best_birth(clock);
        }
        if self.is_plain(clock) {
            return self.plain_birth(clock, update.offset);
        }
        let source = update.source;
        let inherited = if source.is_zero() { Age::NEWBORN } else { before[source.index()] };
        inherited.plus(update.offset, ceiling)
    }

    /// Tells whether the ages of `vertex` allow `hop`, and writes the key for its end.
    fn advance(&mut self, graph: &ZoneGraph<'_>, vertex: Vertex, hop: Hop, target: Node) -> bool {
        let before: &[Age] = cast_slice(self.rows.get(vertex.raw()));
        if !survey::upper_bounds(graph, hop).all(|(x, bound)| before[x.index()].allows(bound)) {
            return false;
        }
        let updates = survey::updates(graph, hop);
        let zone = graph.zone(target);
        self.key[NODE] = target.raw().into();
        for clock in self.clocks() {
            // Without a U bound, neither the clock nor a copy of it is bounded before it is set.
            let may_be_bounded = graph.zones.bound(zone, Clock::ZERO, clock).is_some();
            let age = if may_be_bounded { self.updated(clock, before, updates) } else { Age::OLD };
            self.key[clock.index()] = age.0;
        }
        true
    }

    /// The vertex for the key. When widened, the first on its node's chain that allows as much.
    fn look_up(&mut self, discover: bool) -> Result<Option<Vertex>, OutOfMemory> {
        if self.pass == Pass::Exact {
            return vertex_of(&mut self.rows, &self.key, discover);
        }
        self.write_start(Node::new(self.key[NODE] as u32));
        let Some(mut vertex) = vertex_of(&mut self.rows, &self.spare, discover)? else {
            return Ok(None);
        };
        // A clock has one offset in this pass, so of two ages the smaller word allows more.
        loop {
            let row = self.rows.get(vertex.raw());
            if row.iter().zip(self.key.iter()).all(|(held, wanted)| held <= wanted) {
                return Ok(Some(vertex));
            }
            if let Some(larger) = self.larger.get(vertex).and_then(|larger| larger.get()) {
                vertex = larger;
                continue;
            }
            if !discover {
                return Ok(None);
            }
            for ((both, &held), &wanted) in self.spare.iter_mut().zip(row).zip(self.key.iter()) {
                *both = held.min(wanted);
            }
            self.larger.grow_to(vertex.index() + 1, Maybe::NONE)?;
            self.larger[vertex] = Maybe::some(Vertex::new(self.rows.intern(&self.spare)?));
        }
    }
}

fn vertex_of(
    rows: &mut Pool<'_, i64>,
    row: &[i64],
    discover: bool,
) -> Result<Option<Vertex>, OutOfMemory> {
    let found = if discover { Some(rows.intern(row)?) } else { rows.find(row) };
    Ok(found.map(Vertex::new))
}

impl Layer for Ages<'_> {
    fn over(
        &mut self,
        nodes: &mut Within<'_>,
        action: &mut dyn FnMut(&mut dyn Walk),
    ) -> Result<(), Halt> {
        if self.pass != Pass::Survey {
            action(&mut Aging { nodes, ages: self });
        } else if self.survey.step(nodes)? {
            self.pass = Pass::Widened;
        }
        Ok(())
    }

    /// The vertex of `node` just after a tick, with nothing known of what came before.
    ///
    /// It allows every path that the true ages would, and no cycle that passes the rule owes
    /// anything to it: a plain clock is set on the cycle, and any other is old one tick later.
    fn after_wait(&mut self, node: Node) -> Result<Vertex, OutOfMemory> {
        self.write_start(node);
        self.rows.intern(&self.spare).map(Vertex::new)
    }

    fn visited(&self) -> u64 {
        self.visited
    }

    fn has_too_much(&self) -> bool {
        self.pass != Pass::Exact
    }

    /// Goes straight on to the exact graph, which has neither too much nor too little.
    fn narrow(&mut self) {
        if self.pass == Pass::Widened {
            self.pass = Pass::Exact;
            self.rows = Pool::with_width(self.key.memory(), self.key.len());
            self.larger = Column::new(self.key.memory());
        }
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
        // Widening adds the head of a chain along with a vertex on it.
        self.ages.rows.len() + usize::from(self.ages.pass == Pass::Widened)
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
        Ok(self.ages.look_up(discover)?.map_or(Arc::Skip, Arc::To))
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
