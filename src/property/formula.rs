//! A formula as it is written, and the value of its parts in one state.
//!
//! Equal subformulas are one node, and a node comes after its operands, so every pass over a
//! formula is a loop.

use crate::dbm::bound::Bound;
use crate::error::{Error, bail, error};
use crate::limits;
use crate::memory::{Boxed, List, Memory, OutOfMemory, Pool, boxed};
use crate::model::code::Binary;
use crate::system::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Constant(i64),
    /// An element of the atom with this index and this length. The operand is the index.
    Atom(u32, u32),
    Arithmetic(Binary),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Next,
    Eventually,
    Always,
    Until,
    Release,
    WeakUntil,
    /// `F[<=d]` or `F[<d]`, with the bound encoded as in a matrix.
    Within(Bound),
}

impl Operator {
    /// Two numbers that tell it from every other.
    fn key(self) -> [i64; 2] {
        use Operator::*;
        let plain =
            [Not, And, Or, Implies, Iff, Next, Eventually, Always, Until, Release, WeakUntil];
        match self {
            Constant(value) => [-1, value],
            Atom(index, _) => [-2, index.into()],
            Within(bound) => [-3, bound.raw()],
            Arithmetic(Binary::Compare(how)) => [-4, how as i64],
            Arithmetic(Binary::Add) => [-5, 0],
            Arithmetic(Binary::Subtract) => [-5, 1],
            Arithmetic(Binary::Multiply) => [-5, 2],
            Arithmetic(Binary::Divide) => [-5, 3],
            Arithmetic(Binary::Remainder) => [-5, 4],
            _ => [plain.iter().take_while(|&&other| other != self).count() as i64, 0],
        }
    }

    fn is_temporal(self) -> bool {
        use Operator::*;
        matches!(self, Next | Eventually | Always | Until | Release | WeakUntil | Within(_))
    }
}

/// An operator with one operand has it twice, and a constant has node 0, which is the constant 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub operator: Operator,
    pub left: usize,
    pub right: usize,
    /// Whether it has a temporal operator anywhere. If not, a state gives it a value.
    pub temporal: bool,
    /// Where the first `F[..]` in it is written, if it has one.
    pub timed: Option<usize>,
}

/// A requirement that `response` follows each `trigger`, or the start, within `bound`.
#[derive(Clone, Copy)]
pub(crate) struct Deadline {
    pub trigger: Option<usize>,
    pub response: usize,
    pub bound: Bound,
}

/// Why a node has no value in a state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fault {
    Index,
    Division,
    Overflow,
}

pub(crate) struct Formula<'m> {
    pub nodes: List<'m, Node>,
    pub root: usize,
    distinct: Pool<'m, i64>,
    /// The value of each node that is not temporal in the last state.
    values: List<'m, Result<i64, Fault>>,
    /// Whether those values are all of one state.
    evaluated: bool,
}

impl<'m> Formula<'m> {
    #[inline(never)]
    pub(super) fn new(memory: Memory<'m>) -> Result<Boxed<'m, Self>, Error> {
        let (nodes, values) = (List::new(memory), List::new(memory));
        let mut formula = boxed(
            memory,
            Self {
                nodes,
                root: 0,
                distinct: Pool::with_width(memory, 4),
                values,
                evaluated: false,
            },
        )?;
        formula.add(Operator::Constant(0), 0, 0, 0)?;
        Ok(formula)
    }

    /// The node for `operator`, which is written at `at`.
    pub(super) fn add(
        &mut self,
        operator: Operator,
        left: usize,
        right: usize,
        at: usize,
    ) -> Result<usize, Error> {
        let [kind, detail] = operator.key();
        let id = self.distinct.intern(&[kind, detail, left as i64, right as i64])? as usize;
        if id >= limits::FORMULA_NODES {
            bail!(Limit, "the formula has more than {} parts", limits::FORMULA_NODES);
        } else if id == self.nodes.len() {
            let operands = [left, right].into_iter().filter_map(|operand| self.nodes.get(operand));
            let temporal = operator.is_temporal() || operands.clone().any(|node| node.temporal);
            let own = matches!(operator, Operator::Within(_)).then_some(at);
            let timed = operands.filter_map(|node| node.timed).chain(own).min();
            self.nodes.push(Node { operator, left, right, temporal, timed })?;
            self.values.push(Ok(0))?;
        }
        Ok(id)
    }

    /// The deadline that node `id` states, if it is `F[..] q` or `G(p -> F[..] q)`.
    pub fn deadline(&self, id: usize) -> Option<Deadline> {
        let (mut node, mut trigger) = (self.nodes[id], None);
        if node.operator == Operator::Always && self.nodes[node.left].operator == Operator::Implies
        {
            let implication = self.nodes[node.left];
            (node, trigger) = (self.nodes[implication.right], Some(implication.left));
        }
        let Operator::Within(bound) = node.operator else { return None };
        let plain =
            [trigger, Some(node.left)].into_iter().flatten().all(|id| !self.nodes[id].temporal);
        plain.then_some(Deadline { trigger, response: node.left, bound })
    }

    /// Where a timed operator stands that is not a deadline under `&&` and untimed assumptions.
    pub(super) fn misplaced_deadline(&self) -> Result<Option<usize>, OutOfMemory> {
        let mut required = List::filled(self.nodes.memory(), self.nodes.len(), false)?;
        required[self.root] = true;
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if !required[id] || node.timed.is_none() || self.deadline(id).is_some() {
                continue;
            }
            match node.operator {
                Operator::And => (required[node.left], required[node.right]) = (true, true),
                Operator::Implies if self.nodes[node.left].timed.is_none() => {
                    required[node.right] = true
                }
                _ => return Ok(node.timed),
            }
        }
        Ok(None)
    }

    /// Gives every node that is not temporal its value in `state`, and tells whether any may have
    /// changed. None can before an atom does.
    pub fn evaluate(&mut self, system: &mut dyn System, state: &[u8]) -> Result<bool, Error> {
        let (values, mut changed) = (&mut *self.values, !core::mem::take(&mut self.evaluated));
        for (id, node) in self.nodes.iter().enumerate() {
            if node.temporal || !changed && !matches!(node.operator, Operator::Atom(..)) {
                continue;
            }
            let (left, right) = (values[node.left], values[node.right]);
            let truth = |value: Result<i64, Fault>| value.map(|value| i64::from(value != 0));
            let value = match (node.operator, left) {
                (Operator::Constant(value), _) => Ok(value),
                (_, Err(fault)) => Err(fault),
                (Operator::Atom(atom, len), Ok(at)) if (0..len.into()).contains(&at) => {
                    Ok(system.value(state, atom as usize, at as usize)?)
                }
                (Operator::Atom(..), _) => Err(Fault::Index),
                (Operator::Arithmetic(op), Ok(a)) => right.and_then(|b| {
                    op.apply(a, b).ok_or(if b == 0 { Fault::Division } else { Fault::Overflow })
                }),
                (Operator::Not, Ok(left)) => Ok((left == 0).into()),
                (Operator::And, Ok(0)) => Ok(0),
                (Operator::Implies, Ok(0)) => Ok(1),
                (Operator::Or, Ok(left)) if left != 0 => Ok(1),
                (Operator::Iff, Ok(left)) => {
                    right.map(|right| ((left == 0) == (right == 0)).into())
                }
                _ => truth(right),
            };
            changed |= core::mem::replace(&mut values[id], value) != value;
        }
        self.evaluated = true;
        Ok(changed)
    }

    /// Whether node `id` held in the last state.
    pub fn holds(&self, id: usize) -> Result<bool, Error> {
        self.values[id].map(|value| value != 0).map_err(|fault| {
            let what = match fault {
                Fault::Index => "an index out of bounds",
                Fault::Division => "a division by zero",
                Fault::Overflow => "an overflow",
            };
            error!(Runtime, "the formula has {what} in a reachable state")
        })
    }
}
