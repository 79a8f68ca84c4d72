//! A network without assignments and diagonals, as a host's own successor function.

use nonzeno::{Atom, ClockBounds, Error, StateInfo, System, Transitions};

use super::network::{Effect, LABELS, Network, Test};

/// The atoms are the labels, the int and the locations.
const INT: usize = LABELS.len();
const PROCESSES: [&str; 3] = ["P0", "P1", "P2"];
const LOCATIONS: [&str; 12] =
    ["l0", "l1", "l2", "l3", "l4", "l5", "l6", "l7", "l8", "l9", "l10", "l11"];

pub struct Host<'a>(pub &'a Network);

impl Host<'_> {
    /// The id of a transition: a bit for each edge.
    pub fn id(edges: &[usize]) -> u64 {
        edges.iter().map(|edge| 1 << edge).sum()
    }
}

impl System for Host<'_> {
    fn clocks(&self) -> usize {
        self.0.clocks
    }

    fn state_size(&self) -> usize {
        self.0.processes + 1
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        let constant = |test| match test {
            Test::Clock(x, _, c) if x == clock => Some(c),
            _ => None,
        };
        let largest = self.0.tests().filter_map(constant).max();
        ClockBounds::new(largest, largest)
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        self.0.initial().iter().try_for_each(|state| out.push(state, 0))
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        for step in self.0.moves(state) {
            for test in step.guard {
                let Test::Clock(x, how, c) = test else { unreachable!() };
                out.guard(x, how, c)?;
            }
            for effect in step.effects {
                let Effect::Clock(x, None, 0) = effect else { unreachable!() };
                out.reset(x)?;
            }
            out.push(&step.target, Self::id(&step.edges))?;
        }
        Ok(())
    }

    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error> {
        if self.0.is_urgent(state) {
            out.urgent();
        }
        self.0.invariant(state).into_iter().try_for_each(|test| {
            let Test::Clock(x, how, c) = test else { unreachable!() };
            out.invariant(x, how, c)
        })
    }

    fn atom(&self, index: usize) -> Option<Atom<'_>> {
        let Some(at) = index.checked_sub(INT + 1) else {
            return Some(LABELS.get(index).map_or(Atom::Int("n", 1), |name| Atom::Label(name)));
        };
        Some(Atom::Location(PROCESSES[self.0.locations.get(at)?.process], LOCATIONS[at]))
    }

    fn clock_array(&self, index: usize) -> Option<(&str, usize)> {
        (index == 0).then_some(("x", self.0.clocks))
    }

    fn value(&mut self, state: &[u8], index: usize, _: usize) -> Result<i64, Error> {
        let (locations, int) = state.split_at(self.0.processes);
        Ok(match index {
            ..INT => (self.0.labels(state) >> index & 1).into(),
            INT => int[0].into(),
            _ => locations.contains(&((index - INT - 1) as u8)).into(),
        })
    }
}
