//! The guessing zone graph (section 3.2 of the paper), over a graph of nodes.
//!
//! A vertex is a node and a *guess*: the tracked clocks that may still be 0. An edge needs its
//! zero-checked clocks in the guess, and adds its resets. Edge 0 is the τ edge. It exists where
//! time may pass, and empties the guess; its target is *clear*.
//!
//! A non-Zeno run waits infinitely often, and after a wait only a clock that has been reset since
//! can be 0. So it follows a path that is clear infinitely often. Conversely, at a clear vertex no
//! zero-check ahead forbids a wait. If no clock blocks the path either, a run along it can be
//! given half a time unit at such a vertex again and again.
//!
//! All this needs clocks that are set only to 0. [`ages`](super::ages) does without that.

use super::component::Within;
use super::edge::{Arc, Halt, Hop};
use super::facts::{self, Facts, Set, Shape};
use super::flags::Outcome;
use super::index::{Column, Id, Maybe, Node, Vertex};
use super::layer::{self, AnyLayer, Layer};
use super::refinement::Refinement;
use super::walk::Walk;
use super::zone_graph::ZoneGraph;
use crate::dbm::zones::Extrapolation;
use crate::memory::{List, Memory, OutOfMemory, Pool};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Precision {
    Exact,
    /// The guesses of a node form a chain: a new one is united with the last. That leaves at most
    /// |X| + 1 of them under any abstraction. A larger guess allows more, so this graph has every
    /// witness of the exact one, and perhaps others.
    Widened,
    /// The vertices of a widened graph, with only those edges that widening left as they were.
    Narrowed,
}

// The row of a vertex has its node, and then its guess.
const NODE: usize = 0;
const GUESS: usize = 1;

/// The vertices of a guessing graph.
pub(crate) struct Guesses<'m> {
    shape: Shape,
    precision: Precision,
    rows: Pool<'m, u32>,
    /// When widened, the vertex with the next larger guess of the same node.
    larger: Column<'m, Vertex, Maybe<Vertex>>,
    tracked: List<'m, u32>,
    /// The facts of a τ edge.
    tau: List<'m, u32>,
    /// The row of the vertex to look up, and room for another.
    key: List<'m, u32>,
    spare: List<'m, u32>,
    /// Whether some edge leads to a larger guess than it should.
    widened: bool,
    pub visited: u64,
}

impl<'m> Guesses<'m> {
    fn new(
        memory: Memory<'m>,
        shape: Shape,
        tracked: &[u32],
        precision: Precision,
    ) -> Result<Self, OutOfMemory> {
        let width = GUESS + shape.words;
        let mut guesses = Self {
            shape,
            precision,
            rows: Pool::with_width(memory, width),
            larger: Column::new(memory),
            tracked: List::new(memory),
            tau: List::new(memory),
            key: List::new(memory),
            spare: List::new(memory),
            widened: false,
            visited: 0,
        };
        guesses.tracked.assign(tracked)?;
        guesses.key.grow_to(width, 0)?;
        guesses.spare.grow_to(width, 0)?;
        guesses.tau.grow_to(shape.len(), 0)?;
        guesses.tau[facts::FLAGS] = facts::CLEAR;
        Ok(guesses)
    }

    /// For the guessing graph of one component, which starts out widened.
    pub fn layer(
        memory: Memory<'m>,
        shape: Shape,
        tracked: &[u32],
    ) -> Result<AnyLayer<'m>, OutOfMemory> {
        layer::erase(memory, Self::new(memory, shape, tracked, Precision::Widened)?)
    }

    /// For the guessing graph of a whole zone graph. The paper tracks every clock; under Extra LU+
    /// only those that may be zero-checked are.
    pub fn whole(graph: &ZoneGraph<'m>) -> Result<Self, OutOfMemory> {
        let global = &graph.discrete.source.info.global;
        let shape = graph.discrete.shape;
        let tracks_all = graph.sizing.extrapolation == Extrapolation::M;
        let mut tracked = List::filled(graph.memory(), shape.words, 0)?;
        for clock in graph.clocks() {
            if tracks_all || global[clock.index()].zero_checked {
                facts::insert(&mut tracked, clock);
            }
        }
        Self::new(graph.memory(), shape, &tracked, Precision::Exact)
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn node(&self, vertex: Vertex) -> Node {
        Node::new(self.rows.get(vertex.raw())[NODE])
    }

    pub fn guess(&self, vertex: Vertex) -> &[u32] {
        &self.rows.get(vertex.raw())[GUESS..]
    }

    /// The vertex of `node` in which every tracked clock may be 0.
    pub fn initial(&mut self, node: Node) -> Result<Vertex, OutOfMemory> {
        self.key[NODE] = node.raw();
        self.key[GUESS..].copy_from_slice(&self.tracked);
        self.rows.intern(&self.key).map(Vertex::new)
    }

    /// The vertex for the key.
    fn look_up(&mut self, discover: bool) -> Result<Option<Vertex>, OutOfMemory> {
        match self.precision {
            Precision::Exact => vertex_of(&mut self.rows, &self.key, discover),
            Precision::Narrowed => vertex_of(&mut self.rows, &self.key, false),
            Precision::Widened => self.look_up_widened(discover),
        }
    }

    /// The first vertex on the chain of the key's node whose guess includes the key's.
    fn look_up_widened(&mut self, discover: bool) -> Result<Option<Vertex>, OutOfMemory> {
        write_clear(&mut self.spare, Node::new(self.key[NODE]));
        let Some(mut vertex) = vertex_of(&mut self.rows, &self.spare, discover)? else {
            return Ok(None);
        };
        loop {
            let row = self.rows.get(vertex.raw());
            if self.key.iter().zip(row).all(|(wanted, held)| wanted & !held == 0) {
                self.widened |= *self.key != *row;
                return Ok(Some(vertex));
            }
            if let Some(larger) = self.larger.get(vertex).and_then(|larger| larger.get()) {
                vertex = larger;
                continue;
            }
            if !discover {
                return Ok(None);
            }
            self.spare.copy_from_slice(row);
            facts::unite(&mut self.spare, &self.key);
            self.larger.grow_to(vertex.index() + 1, Maybe::NONE)?;
            self.larger[vertex] = Maybe::some(Vertex::new(self.rows.intern(&self.spare)?));
        }
    }
}

impl Layer for Guesses<'_> {
    fn over(
        &mut self,
        nodes: &mut Within<'_>,
        action: &mut dyn FnMut(&mut dyn Walk),
    ) -> Result<(), Halt> {
        action(&mut Guessing { nodes, guesses: self });
        Ok(())
    }

    /// The clear vertex of `node`.
    fn after_wait(&mut self, node: Node) -> Result<Vertex, OutOfMemory> {
        write_clear(&mut self.key, node);
        self.rows.intern(&self.key).map(Vertex::new)
    }

    fn visited(&self) -> u64 {
        self.visited
    }

    fn has_too_much(&self) -> bool {
        self.widened
    }

    fn narrow(&mut self) {
        if self.precision == Precision::Widened {
            self.precision = Precision::Narrowed;
            self.widened = false;
        }
    }

    fn make_exact(&mut self) -> bool {
        if self.precision != Precision::Narrowed {
            return false;
        }
        // The vertices so far may stay: the search reaches only those that an exact edge leads to.
        self.precision = Precision::Exact;
        true
    }
}

fn write_clear(row: &mut [u32], node: Node) {
    row.fill(0);
    row[NODE] = node.raw();
}

fn vertex_of(
    rows: &mut Pool<'_, u32>,
    row: &[u32],
    discover: bool,
) -> Result<Option<Vertex>, OutOfMemory> {
    let found = if discover { Some(rows.intern(row)?) } else { rows.find(row) };
    Ok(found.map(Vertex::new))
}

/// The guessing graph over `nodes`, a graph whose vertices are nodes.
pub(crate) struct Guessing<'a, 'm> {
    pub nodes: &'a mut dyn Walk,
    pub guesses: &'a mut Guesses<'m>,
}

impl Guessing<'_, '_> {
    /// The edge of `nodes` behind `hop`, or `None` for a τ edge.
    fn below(&self, hop: Hop<Vertex>) -> Option<Hop<Vertex>> {
        let from = self.guesses.node(hop.from).vertex();
        Some(Hop { from, index: hop.index.checked_sub(1)? })
    }

    /// Tells whether the guess of `vertex` allows the edge `below`, and writes the key for its end.
    fn advance(&mut self, vertex: Vertex, below: Hop<Vertex>, target: Node) -> Result<bool, Halt> {
        let facts = self.nodes.facts(below);
        let Guesses { shape, precision, rows, tracked, key, .. } = &mut *self.guesses;
        key[NODE] = target.raw();
        let before = &rows.get(vertex.raw())[GUESS..];
        let after = &mut key[GUESS..];
        for word in 0..shape.words {
            let zero_checked = facts.word(shape.at(Set::Zero, word));
            if zero_checked & !before[word] != 0 {
                return Ok(false);
            }
            let reset = facts.word(shape.at(Set::Reset, word));
            after[word] = before[word] | reset & tracked[word];
        }
        if *precision != Precision::Exact {
            return Ok(true);
        }
        self.nodes.refine(Refinement { hop: below.of_nodes(), target, tracked, before, after })
    }
}

impl Walk for Guessing<'_, '_> {
    fn graph(&self) -> &ZoneGraph<'_> {
        self.nodes.graph()
    }

    fn len(&self) -> usize {
        // Widening adds the head of a chain along with a vertex on it.
        self.guesses.len() + usize::from(self.guesses.precision == Precision::Widened)
    }

    fn arc(&mut self, hop: Hop<Vertex>, discover: bool) -> Result<Arc, Halt> {
        if let Some(below) = self.below(hop) {
            let arc = self.nodes.arc(below, discover)?;
            let Arc::To(target) = arc else { return Ok(arc) };
            if !self.advance(hop.from, below, target.node())? {
                return Ok(Arc::Skip);
            }
        } else {
            let node = self.guesses.node(hop.from);
            if !self.graph().delays(node) {
                return Ok(Arc::Skip);
            }
            write_clear(&mut self.guesses.key, node);
        }
        Ok(self.guesses.look_up(discover)?.map_or(Arc::Skip, Arc::To))
    }

    fn facts(&self, hop: Hop<Vertex>) -> Facts<'_> {
        match self.below(hop) {
            Some(below) => self.nodes.facts(below),
            None => Facts::of_row(&self.guesses.tau),
        }
    }

    fn project(&self, hop: Hop<Vertex>) -> Option<Hop> {
        self.below(hop).map(Hop::of_nodes)
    }

    fn enter(&mut self, vertex: Vertex) {
        self.guesses.visited += u64::from(self.guesses.node(vertex) != Node::ORIGIN);
    }

    fn retire(&mut self, vertex: Vertex, outcome: Outcome, _finished: bool) -> Result<(), Halt> {
        // Another guess of the same node may still lead to a witness, so it is not finished.
        self.nodes.retire(self.guesses.node(vertex).vertex(), outcome, false)
    }
}
