//! Where a predicate surely holds, from where its atoms do.
//!
//! An atom may have no value in a state, and is then neither surely true nor surely false. So
//! negations are moved down to the atoms, and never taken as the complement of a set.

use crate::error::Error;
use crate::memory::{List, Memory};
use crate::property::predicate::{Predicate, PredicateId};

/// A set of instants or of clock values.
pub(super) trait Set: Sized {
    fn intersection(&self, other: &Self) -> Result<Self, Error>;
    fn union(&self, other: &Self) -> Result<Self, Error>;
}

#[derive(Clone, Copy)]
pub(super) enum Atom {
    Constant(bool),
    /// A condition on locations and ints, or one comparison of clocks.
    Written(PredicateId),
    Deadlock,
    Timelock,
}

/// Operands are the indices of earlier gates.
#[derive(Clone, Copy)]
enum Gate {
    /// The atom, and the truth that it must have.
    Literal(Atom, bool),
    Both(usize, usize),
    Either(usize, usize),
}

/// A predicate or its negation.
pub(super) struct Condition<'m> {
    gates: List<'m, Gate>,
    root: usize,
    /// Whether it depends on the clocks.
    pub is_timed: bool,
    pub has_timelock: bool,
}

impl<'m> Condition<'m> {
    /// The condition that the predicate `root` has the given `truth`.
    pub fn new(
        memory: Memory<'m>,
        nodes: &[Predicate],
        root: PredicateId,
        truth: bool,
    ) -> Result<Self, Error> {
        // Both tables are by node, and then by the truth that is asked of it.
        let mut needed = List::filled(memory, nodes.len(), [false; 2])?;
        let mut gate_of = List::filled(memory, nodes.len(), [0; 2])?;
        needed[root.index()][usize::from(truth)] = true;
        for (index, node) in nodes.iter().enumerate().rev() {
            for side in 0..2 {
                match *node {
                    _ if !needed[index][side] => {}
                    Predicate::Not(operand) => needed[operand.index()][1 - side] = true,
                    Predicate::And(left, right) | Predicate::Or(left, right) => {
                        needed[left.index()][side] = true;
                        needed[right.index()][side] = true;
                    }
                    _ => {}
                }
            }
        }

        let mut gates = List::new(memory);
        let (mut is_timed, mut has_timelock) = (false, false);
        for (index, node) in nodes.iter().enumerate() {
            for side in (0..2).filter(|&side| needed[index][side]) {
                let truth = side == 1;
                let gate = |operand: PredicateId| gate_of[operand.index()][side];
                let gate = match (*node, truth) {
                    (Predicate::Not(operand), _) => {
                        gate_of[index][side] = gate_of[operand.index()][1 - side];
                        continue;
                    }
                    (Predicate::And(a, b), true) | (Predicate::Or(a, b), false) => {
                        Gate::Both(gate(a), gate(b))
                    }
                    (Predicate::And(a, b), false) | (Predicate::Or(a, b), true) => {
                        Gate::Either(gate(a), gate(b))
                    }
                    (Predicate::Constant(value), _) => Gate::Literal(Atom::Constant(value), truth),
                    (Predicate::Deadlock, _) => Gate::Literal(Atom::Deadlock, truth),
                    (Predicate::Timelock, _) => Gate::Literal(Atom::Timelock, truth),
                    (Predicate::Plain(..) | Predicate::Bound(..), _) => {
                        Gate::Literal(Atom::Written(PredicateId(index as u32)), truth)
                    }
                };
                has_timelock |= matches!(node, Predicate::Timelock);
                is_timed |=
                    has_timelock || matches!(node, Predicate::Bound(..) | Predicate::Deadlock);
                gate_of[index][side] = gates.add(gate)? as usize;
            }
        }
        let root = gate_of[root.index()][usize::from(truth)];
        Ok(Self { gates, root, is_timed, has_timelock })
    }

    /// Where the condition surely holds. `literal` tells where an atom surely has a given truth.
    pub fn evaluate<S: Set>(
        &self,
        literal: &mut dyn FnMut(Atom, bool) -> Result<S, Error>,
    ) -> Result<S, Error> {
        let mut sets: List<'_, S> = List::new(self.gates.memory());
        let mut value = |gate: Gate, sets: &[S]| match gate {
            Gate::Literal(atom, truth) => literal(atom, truth),
            Gate::Both(left, right) => sets[left].intersection(&sets[right]),
            Gate::Either(left, right) => sets[left].union(&sets[right]),
        };
        for &gate in &self.gates[..self.root] {
            sets.push(value(gate, &sets)?)?;
        }
        value(self.gates[self.root], &sets)
    }
}
