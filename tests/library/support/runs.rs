//! Timed runs of a network, on exact clock values.

use fastrand::Rng;
use nonzeno::Fraction;

use super::network::{Effect, Move, Network, State, Test, compare};

/// Time is counted in parts of a unit. Delays are even, so a run passes each region on its way.
pub const PARTS: i64 = 8;

#[derive(Clone, Debug)]
pub struct Point {
    pub state: State,
    pub values: Vec<i64>,
    pub time: i64,
    /// The transitions that came before.
    pub steps: usize,
}

pub fn fraction(parts: i64) -> Fraction {
    Fraction::new(parts as u64, PARTS as u64).unwrap()
}

/// A delay in parts, if it is an even number of them.
pub fn parts(delay: Fraction) -> Option<i64> {
    let (numerator, denominator) = (delay.numerator() as i64, delay.denominator() as i64);
    (PARTS / 2 % denominator == 0).then_some(numerator * PARTS / denominator)
}

impl Point {
    fn start(network: &Network, state: State) -> Option<Self> {
        Self { state, values: vec![0; network.clocks], time: 0, steps: 0 }.if_allowed(network)
    }

    fn meets(&self, tests: &[Test]) -> bool {
        tests.iter().all(|&test| match test {
            Test::Clock(x, how, c) => compare(self.values[x], how, c * PARTS),
            Test::Difference(x, y, how, c) => {
                compare(self.values[x] - self.values[y], how, c * PARTS)
            }
            Test::Int(..) => unreachable!("the discrete semantics settles these"),
        })
    }

    fn if_allowed(self, network: &Network) -> Option<Self> {
        self.meets(&network.invariant(&self.state)).then_some(self)
    }

    fn wait(&self, network: &Network, delay: i64) -> Option<Self> {
        let values = self.values.iter().map(|value| value + delay).collect();
        let later = Self { values, time: self.time + delay, ..self.clone() };
        later.if_allowed(network).filter(|_| delay == 0 || !network.is_urgent(&self.state))
    }

    fn take(&self, network: &Network, step: &Move) -> Option<Self> {
        let mut next = Self { state: step.target.clone(), steps: self.steps + 1, ..self.clone() };
        for &effect in &step.effects {
            let Effect::Clock(x, source, offset) = effect else { continue };
            next.values[x] = source.map_or(0, |y| next.values[y]) + offset * PARTS;
        }
        next.if_allowed(network).filter(|_| self.meets(&step.guard))
    }
}

/// Steps with the delay before each, and a last delay.
#[derive(Clone, Debug)]
pub struct Run {
    pub steps: Vec<(Fraction, Vec<u64>)>,
    pub wait: Option<Fraction>,
}

impl Run {
    /// A finite run of up to `len` steps, unless the network has none.
    pub fn random(rng: &mut Rng, network: &Network, len: usize) -> Option<Self> {
        let mut point = Point::start(network, rng.choice(network.initial())?)?;
        let delays = || (0..=3 * PARTS).step_by(2);
        let mut steps = Vec::new();
        while steps.len() < len {
            let moves = network.moves(&point.state);
            let mut choices = Vec::new();
            for later in delays().filter_map(|delay| point.wait(network, delay)) {
                choices.extend(moves.iter().filter_map(|it| Some((it, later.take(network, it)?))));
            }
            let Some((step, next)) = rng.choice(choices) else { break };
            let edges = step.edges.iter().map(|&edge| edge as u64).collect();
            steps.push((fraction(next.time - point.time), edges));
            point = next;
        }
        let waits: Vec<_> =
            delays().filter(|&delay| point.wait(network, delay).is_some()).collect();
        Some(Self { steps, wait: rng.choice(waits).map(fraction) })
    }

    /// The points that this passes, from each initial state from which it is a run.
    pub fn follow(&self, network: &Network) -> Vec<Vec<Point>> {
        let starts = network.initial().into_iter().filter_map(|state| Point::start(network, state));
        starts.filter_map(|start| self.follow_from(network, start)).collect()
    }

    fn follow_from(&self, network: &Network, mut point: Point) -> Option<Vec<Point>> {
        let mut passed = Vec::new();
        let mut wait = |point: &Point, delay: Fraction| {
            for delay in 0..=parts(delay).unwrap() {
                passed.push(point.wait(network, delay)?);
            }
            passed.last().cloned()
        };
        for (delay, edges) in &self.steps {
            let has_edges = |step: &Move| {
                step.edges.len() == edges.len()
                    && step.edges.iter().all(|&edge| edges.contains(&(edge as u64)))
            };
            point = wait(&point, *delay)?;
            // A lasso that idles has steps without edges.
            point = match network.moves(&point.state).into_iter().find(has_edges) {
                None if edges.is_empty() && self.wait.is_none() => {
                    Point { steps: point.steps + 1, ..point }
                }
                step => point.take(network, &step?)?,
            };
        }
        if let Some(delay) = self.wait {
            wait(&point, delay)?;
        }
        Some(passed)
    }
}
