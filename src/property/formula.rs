//! A formula as it is written, and the value of its parts in one state.
//!
//! Equal subformulas are one node, and a node comes after its operands, so every pass over a
//! formula is a loop.

use super::atoms::{ExpressionId, Expressions, Truth};
use crate::dbm::bound::Bound;
use crate::error::{Error, bail};
use crate::limits;
use crate::memory::{Boxed, List, Memory, OutOfMemory, Pool, boxed};
use crate::system::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Constant(bool),
    /// That an element of an atom of the system is not 0. This is the commonest expression, and
    /// needs no code.
    Atom {
        index: u32,
        element: u32,
    },
    Expression(ExpressionId),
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
            Constant(value) => [-1, value.into()],
            Atom { index, element } => [-2, i64::from(index) << 32 | i64::from(element)],
            Within(bound) => [-3, bound.raw()],
            Expression(id) => [-4, id.0.into()],
            _ => [plain.iter().take_while(|&&other| other != self).count() as i64, 0],
        }
    }

    fn is_temporal(self) -> bool {
        use Operator::*;
        matches!(self, Next | Eventually | Always | Until | Release | WeakUntil | Within(_))
    }
}

/// An operator with one operand has it twice, and one with none has node 0, which is `false`.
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

pub(crate) struct Formula<'m> {
    pub nodes: List<'m, Node>,
    pub root: usize,
    distinct: Pool<'m, i64>,
    pub(super) expressions: Expressions<'m>,
    /// The value of each node that is not temporal in the last state.
    values: List<'m, Truth>,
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
                expressions: Expressions::new(memory)?,
                values,
                evaluated: false,
            },
        )?;
        formula.add(Operator::Constant(false), 0, 0, 0)?;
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
            self.values.push(Ok(false))?;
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
            let (left, right) = (values[node.left], values[node.right]);
            let value = match node.operator {
                Operator::Atom { index, element } => {
                    Ok(system.value(state, index as usize, element as usize)? != 0)
                }
                Operator::Expression(id) => self.expressions.evaluate(id, system, state)?,
                _ if node.temporal || !changed => continue,
                Operator::Constant(value) => Ok(value),
                Operator::And => settled_by(false, left, right),
                Operator::Or => settled_by(true, left, right),
                Operator::Implies => settled_by(true, left.map(|holds| !holds), right),
                Operator::Iff => left.and_then(|left| Ok(left == right?)),
                _ => left.map(|holds| !holds),
            };
            changed |= core::mem::replace(&mut values[id], value) != value;
        }
        self.evaluated = true;
        Ok(changed)
    }

    /// The truth of node `id` in the last state.
    pub fn truth(&self, id: usize) -> Truth {
        self.values[id]
    }
}

/// A conjunction or a disjunction, which has the `decisive` value if either operand has, whether or
/// not the other has a value at all.
fn settled_by(decisive: bool, left: Truth, right: Truth) -> Truth {
    if right == Ok(decisive) || left == Ok(!decisive) { right } else { left }
}
