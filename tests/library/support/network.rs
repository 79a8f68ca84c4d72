//! Networks as plain data, with a discrete semantics of their own.

use nonzeno::Comparison;

/// The labels, by bit.
pub const LABELS: [&str; 2] = ["p", "q"];

#[derive(Clone, Copy, Debug)]
pub enum Test {
    Clock(usize, Comparison, i64),
    Difference(usize, usize, Comparison, i64),
    /// On the one int, which runs from 0 to 2.
    Int(Comparison, i64),
}

#[derive(Clone, Copy, Debug)]
pub enum Effect {
    /// The clock, the clock that it copies if any, and what is added.
    Clock(usize, Option<usize>, i64),
    Int(i64),
}

#[derive(Clone, Debug, Default)]
pub struct Location {
    pub process: usize,
    pub initial: bool,
    pub urgent: bool,
    pub committed: bool,
    pub labels: u8,
    pub invariant: Vec<Test>,
}

#[derive(Clone, Debug, Default)]
pub struct Edge {
    pub source: usize,
    pub target: usize,
    pub event: usize,
    pub guard: Vec<Test>,
    pub effects: Vec<Effect>,
}

/// A process, an event, and whether it is weak.
pub type Member = (usize, usize, bool);

#[derive(Clone, Debug, Default)]
pub struct Network {
    pub clocks: usize,
    pub events: usize,
    pub processes: usize,
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
    pub syncs: Vec<Vec<Member>>,
}

/// The location of each process, and then the int.
pub type State = Vec<u8>;

pub struct Move {
    pub edges: Vec<usize>,
    pub guard: Vec<Test>,
    pub effects: Vec<Effect>,
    pub target: State,
}

pub fn compare(a: i64, how: Comparison, b: i64) -> bool {
    match how {
        Comparison::Less => a < b,
        Comparison::AtMost => a <= b,
        Comparison::Equal => a == b,
        Comparison::NotEqual => a != b,
        Comparison::AtLeast => a >= b,
        Comparison::Greater => a > b,
    }
}

/// Each way to take one item of each list.
fn tuples(lists: &[Vec<usize>]) -> Vec<Vec<usize>> {
    lists.iter().fold(vec![vec![]], |tuples, list| {
        let longer = |tuple: &Vec<usize>| -> Vec<_> {
            list.iter().map(|&item| [&tuple[..], &[item]].concat()).collect()
        };
        tuples.iter().flat_map(longer).collect()
    })
}

impl Network {
    fn current<'a>(&'a self, state: &'a [u8]) -> impl Iterator<Item = &'a Location> {
        state[..self.processes].iter().map(|&at| &self.locations[usize::from(at)])
    }

    pub fn initial(&self) -> Vec<State> {
        let starts = |process| {
            let is_start = |at: &Location| at.process == process && at.initial;
            (0..self.locations.len()).filter(|&at| is_start(&self.locations[at])).collect()
        };
        let tuples = tuples(&(0..self.processes).map(starts).collect::<Vec<_>>());
        tuples.iter().map(|tuple| tuple.iter().map(|&at| at as u8).chain([0]).collect()).collect()
    }

    pub fn labels(&self, state: &[u8]) -> u8 {
        self.current(state).fold(0, |labels, location| labels | location.labels)
    }

    pub fn is_urgent(&self, state: &[u8]) -> bool {
        self.current(state).any(|location| location.urgent || location.committed)
    }

    pub fn invariant(&self, state: &[u8]) -> Vec<Test> {
        self.current(state).flat_map(|location| location.invariant.clone()).collect()
    }

    pub fn tests(&self) -> impl Iterator<Item = Test> {
        let invariants = self.locations.iter().flat_map(|location| &location.invariant);
        invariants.chain(self.edges.iter().flat_map(|edge| &edge.guard)).copied()
    }

    /// Whether a clock is set to another plus an offset, which does not go with diagonals.
    pub fn has_offsets(&self) -> bool {
        let mut effects = self.edges.iter().flat_map(|edge| &edge.effects);
        effects.any(|effect| matches!(effect, Effect::Clock(_, Some(_), 1..)))
    }

    /// The same with a unit of time that is `factor` times as short.
    pub fn scaled(&self, factor: i64) -> Self {
        let mut scaled = self.clone();
        let invariants = scaled.locations.iter_mut().flat_map(|location| &mut location.invariant);
        for test in invariants.chain(scaled.edges.iter_mut().flat_map(|edge| &mut edge.guard)) {
            if let Test::Clock(.., c) | Test::Difference(.., c) = test {
                *c *= factor;
            }
        }
        for effect in scaled.edges.iter_mut().flat_map(|edge| &mut edge.effects) {
            if let Effect::Clock(.., c) = effect {
                *c *= factor;
            }
        }
        scaled
    }

    /// The transitions whose tests on the int pass.
    pub fn moves(&self, state: &[u8]) -> Vec<Move> {
        let source = |edge: usize| &self.locations[self.edges[edge].source];
        let offered = |process: usize, event: usize| -> Vec<usize> {
            let fits =
                |edge: &Edge| edge.source == usize::from(state[process]) && edge.event == event;
            (0..self.edges.len()).filter(|&edge| fits(&self.edges[edge])).collect()
        };
        let mut all = Vec::new();
        for process in 0..self.processes {
            for event in 0..self.events {
                if !self.syncs.iter().flatten().any(|m| (m.0, m.1) == (process, event)) {
                    all.extend(tuples(&[offered(process, event)]));
                }
            }
        }
        for sync in &self.syncs {
            let lists = sync.iter().map(|&(process, event, weak)| (offered(process, event), weak));
            let lists = lists.filter(|(list, weak)| !weak || !list.is_empty());
            all.extend(tuples(&lists.map(|pair| pair.0).collect::<Vec<_>>()));
        }
        let committed = self.current(state).any(|location| location.committed);
        all.retain(|edges| edges.iter().any(|&edge| !committed || source(edge).committed));
        all.into_iter().filter_map(|edges| self.take(state, edges)).collect()
    }

    fn take(&self, state: &[u8], edges: Vec<usize>) -> Option<Move> {
        let (mut guard, mut effects, mut target) = (Vec::new(), Vec::new(), state.to_vec());
        for edge in edges.iter().map(|&edge| &self.edges[edge]) {
            target[self.locations[edge.source].process] = edge.target as u8;
            for &test in &edge.guard {
                match test {
                    Test::Int(how, c) if compare(state[self.processes].into(), how, c) => {}
                    Test::Int(..) => return None,
                    _ => guard.push(test),
                }
            }
            for &effect in &edge.effects {
                match effect {
                    Effect::Int(value) => target[self.processes] = value as u8,
                    Effect::Clock(..) => effects.push(effect),
                }
            }
        }
        Some(Move { edges, guard, effects, target })
    }
}
