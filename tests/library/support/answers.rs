//! The answers to queries, read off the region graph.
//!
//! A delay passes through each region on its way, so a path that keeps a predicate is a path among
//! the regions that have it. Time diverges on a path if it ticks again and again.

use std::collections::{HashMap, VecDeque};

use nonzeno::Extreme;

use super::network::{Network, Test, compare};
use super::predicates::{Measure, Predicate};
use super::regions::{Kind, Node, Query, Regions, UNIT, components};
use super::runs::{PARTS, Point};

/// The regions that have some property.
pub type Set = Vec<bool>;

/// What happens again and again on the cycles of a component, and one of its discrete states.
#[derive(Clone, Copy)]
pub struct Cycles<'a> {
    pub moves: bool,
    pub ticks: bool,
    pub state: &'a [u8],
}

pub struct Answers<'a> {
    regions: Regions<'a>,
    nodes: Vec<Node>,
    numbers: HashMap<Node, usize>,
    edges: Vec<Vec<(Kind, usize)>>,
    incoming: Vec<Vec<(Kind, usize)>>,
    /// The initial regions are the first ones.
    starts: usize,
    pub deadlock: Set,
    timelock: Set,
}

impl<'a> Answers<'a> {
    /// On regions that are fine enough for `tests` too.
    pub fn new(network: &'a Network, tests: &[Test]) -> Self {
        let regions = Regions::new(network, Query::default(), tests);
        let (nodes, edges) = regions.graph();
        let mut incoming = vec![Vec::new(); nodes.len()];
        for (source, own) in edges.iter().enumerate() {
            own.iter().for_each(|&(kind, target)| incoming[target].push((kind, source)));
        }
        let numbers = nodes.iter().cloned().zip(0..).collect();
        let (starts, deadlock, timelock) = (regions.initial().len(), Set::new(), Set::new());
        let mut answers =
            Self { regions, nodes, numbers, edges, incoming, starts, deadlock, timelock };

        let all = answers.holds(&Predicate::Constant(true));
        let moves = answers.edges.iter().map(|own| own.iter().any(|edge| edge.0 == Kind::Move));
        let can_move = answers.leading_to(moves.collect(), &all, None);
        let ticking = answers.on_cycles(&all, None, &|cycles| cycles.ticks);
        answers.timelock = complement(answers.leading_to(ticking, &all, None));
        answers.deadlock = complement(can_move);
        answers
    }

    pub fn holds(&self, predicate: &Predicate) -> Set {
        let network = self.regions.network;
        let each = |holds: &dyn Fn(&Node) -> bool| self.nodes.iter().map(holds).collect();
        let binary = |[left, right]: &[Predicate; 2], operator: fn(bool, bool) -> bool| {
            let pairs = self.holds(left).into_iter().zip(self.holds(right));
            pairs.map(|(left, right)| operator(left, right)).collect()
        };
        match predicate {
            &Predicate::Constant(value) => each(&|_| value),
            &Predicate::At(process, at) => each(&|node| usize::from(node.state[process]) == at),
            &Predicate::Label(bit) => each(&|node| network.labels(&node.state) >> bit & 1 != 0),
            &Predicate::Test(Test::Int(how, c)) => {
                each(&|node| compare(node.state[network.processes].into(), how, c))
            }
            &Predicate::Test(test) => each(&|node| self.regions.satisfies(node, &[test])),
            Predicate::Deadlock => self.deadlock.clone(),
            Predicate::Timelock => self.timelock.clone(),
            Predicate::Not(operand) => complement(self.holds(operand)),
            Predicate::And(both) => binary(both, |a, b| a && b),
            Predicate::Or(both) => binary(both, |a, b| a || b),
            Predicate::Imply(both) => binary(both, |a, b| !a || b),
        }
    }

    /// The regions with a path into `goal` that stays `within` a set, and has no `barred` edge.
    fn leading_to(&self, mut goal: Set, within: &Set, barred: Option<Kind>) -> Set {
        let mut pending: Vec<_> = (0..goal.len()).filter(|&node| goal[node]).collect();
        while let Some(node) = pending.pop() {
            for &(kind, source) in &self.incoming[node] {
                if within[source] && Some(kind) != barred && !goal[source] {
                    goal[source] = true;
                    pending.push(source);
                }
            }
        }
        goal
    }

    /// The regions in the components that `counts`, of the graph of such paths.
    fn on_cycles(
        &self,
        within: &Set,
        barred: Option<Kind>,
        counts: &dyn Fn(Cycles<'_>) -> bool,
    ) -> Set {
        let mut edges = self.edges.clone();
        for (source, own) in edges.iter_mut().enumerate() {
            own.retain(|&(kind, target)| within[source] && within[target] && Some(kind) != barred);
        }
        let component = components(&edges);
        let blank = |state| Cycles { moves: false, ticks: false, state };
        let mut facts: Vec<_> = self.nodes.iter().map(|node| blank(&node.state[..])).collect();
        for (own, &root) in edges.iter().zip(&component) {
            for &(kind, _) in own.iter().filter(|edge| component[edge.1] == root) {
                facts[root].moves |= kind == Kind::Move;
                facts[root].ticks |= kind == Kind::Tick;
            }
        }
        component.iter().map(|&root| counts(facts[root])).collect()
    }

    /// The fewest transitions to a state with `goal`.
    pub fn distance(&self, goal: &Predicate) -> Option<usize> {
        let (goal, mut seen) = (self.holds(goal), vec![false; self.nodes.len()]);
        let mut pending: VecDeque<_> = (0..self.starts).map(|node| (node, 0)).collect();
        while let Some((node, steps)) = pending.pop_front() {
            if goal[node] {
                return Some(steps);
            }
            if !std::mem::replace(&mut seen[node], true) {
                for &(kind, target) in &self.edges[node] {
                    match kind {
                        Kind::Move => pending.push_back((target, steps + 1)),
                        Kind::Delay | Kind::Tick => pending.push_front((target, steps)),
                    }
                }
            }
        }
        None
    }

    /// Whether a maximal path has `kept` throughout, from the start or from a state with `trigger`.
    pub fn has_path(&self, trigger: Option<&Predicate>, kept: &Predicate, non_zeno: bool) -> bool {
        let counts = |cycles: Cycles<'_>| cycles.ticks || cycles.moves && !non_zeno;
        self.has_path_to(trigger, kept, !non_zeno, &counts)
    }

    /// The same for a path that ends in cycles that `counts`, or where time `stops`.
    pub fn has_path_to(
        &self,
        trigger: Option<&Predicate>,
        kept: &Predicate,
        stops: bool,
        counts: &dyn Fn(Cycles<'_>) -> bool,
    ) -> bool {
        let kept = self.holds(kept);
        let mut ends = self.on_cycles(&kept, None, counts);
        for (node, end) in ends.iter_mut().enumerate() {
            *end |= stops && kept[node] && self.edges[node].is_empty();
        }
        let keeping = self.leading_to(ends, &kept, None);
        match trigger {
            None => keeping[..self.starts].contains(&true),
            Some(trigger) => self.holds(trigger).iter().zip(keeping).any(|(&a, b)| a && b),
        }
    }

    pub fn has_zeno_run(&self) -> bool {
        let all = self.holds(&Predicate::Constant(true));
        self.on_cycles(&all, Some(Kind::Tick), &|cycles| cycles.moves).contains(&true)
    }

    /// The least and the greatest value where `predicate` holds. Above the ceiling of a clock, the
    /// greatest counts as unbounded.
    pub fn extremes(&self, predicate: &Predicate, measure: Measure) -> [Extreme; 2] {
        let above = |node: &Node| measure.is_some_and(|x| self.regions.is_above(&node.values, x));
        let value = |node: &&Node| match measure {
            Some(x) => node.values[x],
            None => i64::from(node.state[self.regions.network.processes]) * UNIT,
        };
        let holds = self.holds(predicate);
        let nodes = || self.nodes.iter().zip(&holds).filter(|pair| *pair.1).map(|pair| pair.0);
        let least = nodes().min_by_key(value).map_or(Extreme::None, |node| match value(&node) {
            _ if above(node) => Extreme::Unbounded,
            value if value % UNIT == 0 => Extreme::AtLeast(value / UNIT),
            value => Extreme::Above(value / UNIT),
        });
        let greatest = nodes().max_by_key(value).map_or(Extreme::None, |node| match value(&node) {
            _ if above(node) => Extreme::Unbounded,
            value if value % UNIT == 0 => Extreme::AtMost(value / UNIT),
            value => Extreme::Below(value / UNIT + 1),
        });
        [least, greatest]
    }

    /// The region of a point that a run has reached.
    pub fn locate(&self, point: &Point) -> usize {
        let values = point
            .values
            .iter()
            .chain([&(point.time % PARTS)])
            .map(|parts| parts * UNIT / PARTS)
            .collect();
        self.numbers[&self.regions.region_of(point.state.clone(), values)]
    }

    /// The regions that delays lead through from `node`, and whether they go on forever.
    pub fn delays(&self, node: usize) -> (Vec<usize>, bool) {
        let mut passed = vec![node];
        loop {
            let own = &self.edges[*passed.last().unwrap()];
            match own.iter().find(|edge| edge.0 != Kind::Move) {
                Some((_, next)) if !passed.contains(next) => passed.push(*next),
                next => return (passed, next.is_some()),
            }
        }
    }
}

fn complement(set: Set) -> Set {
    set.into_iter().map(|inside| !inside).collect()
}
