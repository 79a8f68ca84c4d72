//! The oracle: the region graph of Alur and Dill. It shares no code with the library.
//!
//! A region is kept as one valuation in it. One more clock ticks whenever it has reached 1, so a
//! run is non-Zeno if it ticks infinitely often.

use std::collections::HashMap;

use super::network::{Effect, Network, State, Test, compare};

/// The parts of a time unit. Fractions are even, so a delay of 1 leads to the next region.
pub(super) const UNIT: i64 = 32;
/// Differences are kept in halves, up to this: `2n` is `n`, and `2n + 1` is just above it.
const FAR: i64 = 7;

fn in_halves(exact: i64) -> i64 {
    2 * exact.div_euclid(UNIT) + i64::from(exact % UNIT != 0)
}

/// Each `p`, or the start, is followed by `q` in time.
#[derive(Clone, Copy, Debug)]
pub struct Deadline {
    pub from_start: bool,
    pub bound: i64,
    pub strict: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Query {
    /// The labels to visit.
    pub labels: u8,
    pub same_state: bool,
    pub allow_zeno: bool,
    pub idle: bool,
    /// A deadline that the run must miss.
    pub missed: Option<Deadline>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Watch {
    Resting,
    Waiting,
    Missed,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub state: State,
    /// The network's clocks, the one that ticks, and the one for the deadline.
    pub values: Vec<i64>,
    differences: Vec<i64>,
    watch: Watch,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Delay,
    Tick,
    Move,
}

pub(super) struct Regions<'a> {
    pub network: &'a Network,
    query: Query,
    /// For each clock, the value above which all are alike.
    ceilings: Vec<i64>,
    has_diagonals: bool,
}

impl<'a> Regions<'a> {
    /// The regions also settle `more` tests than those of the network.
    pub fn new(network: &'a Network, query: Query, more: &[Test]) -> Self {
        let (mut ceilings, mut has_diagonals) = (vec![0; network.clocks], false);
        for test in network.tests().chain(more.iter().copied()) {
            match test {
                Test::Clock(x, _, c) => ceilings[x] = c.max(ceilings[x]),
                Test::Difference(.., c) => has_diagonals |= 2 * c.abs() < FAR,
                Test::Int(..) => {}
            }
        }
        let effects = || network.edges.iter().flat_map(|edge| &edge.effects);
        if has_diagonals || effects().any(|effect| matches!(effect, Effect::Clock(_, Some(_), _))) {
            let set = effects().map(|e| if let Effect::Clock(.., c) = e { *c } else { 0 }).max();
            let least = if has_diagonals { FAR / 2 + set.unwrap_or(0) } else { 0 };
            let highest = ceilings.iter().copied().fold(least, i64::max);
            ceilings.fill(highest);
        }
        ceilings.extend([1, query.missed.map_or(-1, |deadline| deadline.bound)]);
        Self { network, query, ceilings, has_diagonals }
    }

    pub fn is_above(&self, values: &[i64], x: usize) -> bool {
        values[x] > self.ceilings[x] * UNIT
    }

    /// Picks the one valuation that stands for the region.
    fn normalise(&self, values: &mut [i64]) {
        let tracked = (0..values.len()).filter(|&x| !self.is_above(values, x));
        let mut fractions: Vec<_> = tracked.map(|x| values[x] % UNIT).chain([0]).collect();
        fractions.sort_unstable();
        fractions.dedup();
        for x in 0..values.len() {
            values[x] = match fractions.binary_search(&(values[x] % UNIT)) {
                Ok(rank) if !self.is_above(values, x) => values[x] / UNIT * UNIT + 2 * rank as i64,
                _ => (self.ceilings[x] + 1) * UNIT,
            };
        }
    }

    pub fn satisfies(&self, node: &Node, tests: &[Test]) -> bool {
        tests.iter().all(|&test| match test {
            Test::Clock(x, how, c) => compare(node.values[x], how, c * UNIT),
            Test::Difference(x, y, how, c) => {
                compare(node.differences[x * self.network.clocks + y], how, 2 * c)
            }
            Test::Int(..) => unreachable!("the discrete semantics settles these"),
        })
    }

    fn assign(&self, node: &mut Node, x: usize, source: Option<usize>, offset: i64) {
        node.values[x] = source.map_or(0, |y| node.values[y]) + offset * UNIT;
        let clocks = self.network.clocks;
        for z in (0..clocks).filter(|&z| self.has_diagonals && z != x) {
            let exact = node.values[x] - node.values[z];
            let halves = match source {
                Some(y) => node.differences[y * clocks + z],
                None => in_halves(exact),
            };
            node.differences[x * clocks + z] = halves.clamp(-FAR, FAR);
            node.differences[z * clocks + x] = -halves.clamp(-FAR, FAR);
        }
    }

    /// Watches the deadline as a state is entered.
    fn enter(&self, node: &mut Node, first: bool) {
        let Some(deadline) = self.query.missed else { return };
        let labels = self.network.labels(&node.state);
        let triggered = if deadline.from_start { first } else { labels & 1 != 0 };
        if node.watch == Watch::Resting && triggered {
            (node.watch, node.values[self.network.clocks + 1]) = (Watch::Waiting, 0);
            self.expire(node);
        }
        if node.watch == Watch::Waiting && labels & 2 != 0 {
            node.watch = Watch::Resting;
        }
    }

    fn expire(&self, node: &mut Node) {
        let Some(Deadline { bound, strict, .. }) = self.query.missed else { return };
        let waited = node.values[self.network.clocks + 1];
        if node.watch == Watch::Waiting && waited + i64::from(strict) > bound * UNIT {
            node.watch = Watch::Missed;
        }
    }

    fn settle(&self, mut node: Node) -> Option<Node> {
        if node.watch != Watch::Waiting {
            node.values[self.network.clocks + 1] = 100 * UNIT;
        }
        self.normalise(&mut node.values);
        self.satisfies(&node, &self.network.invariant(&node.state)).then_some(node)
    }

    /// The region of exact `values` of the network's clocks and of the one that ticks.
    pub fn region_of(&self, state: State, mut values: Vec<i64>) -> Node {
        let clocks = self.network.clocks;
        let difference =
            |at: usize| in_halves(values[at / clocks] - values[at % clocks]).clamp(-FAR, FAR);
        let differences = (0..clocks * clocks)
            .map(|at| if self.has_diagonals { difference(at) } else { 0 })
            .collect();
        values.push(0);
        self.settle(Node { state, values, differences, watch: Watch::Resting }).unwrap()
    }

    pub fn initial(&self) -> Vec<Node> {
        let clocks = self.network.clocks;
        let start = |state| {
            let (values, differences) = (vec![0; clocks + 2], vec![0; clocks * clocks]);
            let mut node = Node { state, values, differences, watch: Watch::Resting };
            self.enter(&mut node, true);
            self.settle(node)
        };
        self.network.initial().into_iter().filter_map(start).collect()
    }

    fn successors(&self, node: &Node) -> Vec<(Kind, Node)> {
        let (mut all, tick) = (Vec::new(), self.network.clocks);
        if !self.network.is_urgent(&node.state) {
            let tracked = (0..tick + 2).filter(|&x| !self.is_above(&node.values, x));
            let fractions: Vec<_> = tracked.map(|x| node.values[x] % UNIT).collect();
            let largest = fractions.iter().max().unwrap_or(&0);
            let delay = if fractions.contains(&0) { 1 } else { UNIT - largest };
            let mut later = node.clone();
            later.values.iter_mut().for_each(|value| *value += delay);
            self.expire(&mut later);
            all.push((Kind::Delay, later));
        }
        if node.values[tick] >= UNIT {
            let mut ticked = node.clone();
            ticked.values[tick] = 0;
            // Time cannot pass without ticking, which keeps the graph small.
            return vec![(Kind::Tick, self.settle(ticked).unwrap())];
        }
        for step in self.network.moves(&node.state) {
            if self.satisfies(node, &step.guard) {
                let mut next = Node { state: step.target, ..node.clone() };
                for effect in step.effects {
                    let Effect::Clock(x, source, offset) = effect else { continue };
                    self.assign(&mut next, x, source, offset);
                }
                self.enter(&mut next, false);
                all.push((Kind::Move, next));
            }
        }
        all.into_iter().filter_map(|(kind, node)| Some((kind, self.settle(node)?))).collect()
    }

    pub fn graph(&self) -> (Vec<Node>, Vec<Vec<(Kind, usize)>>) {
        let (mut nodes, mut edges) = (self.initial(), Vec::new());
        let mut numbers: HashMap<_, _> = nodes.iter().cloned().zip(0..).collect();
        while let Some(node) = nodes.get(edges.len()) {
            let numbered = self.successors(node).into_iter().map(|(kind, next)| {
                let number = numbers.entry(next).or_insert_with_key(|next| {
                    nodes.push(next.clone());
                    nodes.len() - 1
                });
                (kind, *number)
            });
            edges.push(numbered.collect());
        }
        (nodes, edges)
    }
}

/// For each node, a number for its strongly connected component (Kosaraju).
pub(super) fn components(edges: &[Vec<(Kind, usize)>]) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; edges.len()]);
    let mut pending: Vec<_> = (0..edges.len()).map(|node| (node, false)).collect();
    while let Some((node, finished)) = pending.pop() {
        if finished {
            order.push(node);
        } else if !std::mem::replace(&mut seen[node], true) {
            pending.push((node, true));
            pending.extend(edges[node].iter().map(|edge| (edge.1, false)));
        }
    }
    let mut incoming = vec![Vec::new(); edges.len()];
    for (source, own) in edges.iter().enumerate() {
        own.iter().for_each(|edge| incoming[edge.1].push(source));
    }
    let mut component = vec![usize::MAX; edges.len()];
    for &root in order.iter().rev() {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if component[node] == usize::MAX {
                component[node] = root;
                pending.extend(&incoming[node]);
            }
        }
    }
    component
}

/// A region graph with its components.
pub struct Oracle<'a> {
    network: &'a Network,
    nodes: Vec<Node>,
    edges: Vec<Vec<(Kind, usize)>>,
    component: Vec<usize>,
}

impl<'a> Oracle<'a> {
    pub fn new(network: &'a Network, missed: Option<Deadline>) -> Self {
        let (nodes, edges) =
            Regions::new(network, Query { missed, ..Query::default() }, &[]).graph();
        Self { network, nodes, component: components(&edges), edges }
    }

    pub fn discrete_states(&self) -> usize {
        self.nodes.iter().map(|node| &node.state).collect::<std::collections::HashSet<_>>().len()
    }

    /// Whether some run answers `query`.
    pub fn has_run(&self, query: Query) -> bool {
        // For each component: its labels, whether it moves, and whether it ticks.
        let mut facts = HashMap::<usize, (u8, bool, bool)>::new();
        for (at, node) in self.nodes.iter().enumerate() {
            if query.missed.is_some() && node.watch != Watch::Missed {
                continue;
            }
            let (own, labels) = (self.component[at], self.network.labels(&node.state));
            let (seen, moves, ticks) = facts.entry(own).or_default();
            if !query.same_state || labels & query.labels == query.labels {
                *seen |= labels;
            }
            for &(kind, _) in self.edges[at].iter().filter(|edge| self.component[edge.1] == own) {
                (*moves, *ticks) = (*moves || kind == Kind::Move, *ticks || kind == Kind::Tick);
            }
        }
        facts.into_values().any(|(seen, moves, ticks)| {
            seen & query.labels == query.labels
                && (moves && (ticks || query.allow_zeno) || ticks && query.idle)
        })
    }
}
