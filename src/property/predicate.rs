//! The predicates of a query: Boolean combinations of conditions on the discrete state, bounds on
//! clocks, `deadlock` and `timelock`.
//!
//! Whatever has no clock in it is one leaf. The nodes of a predicate are consecutive, each after
//! its operands, and none is the operand of two others.

use core::ops::Range;

use super::atoms::{ExpressionId, Expressions, Truth};
use super::doubt::Doubt;
use crate::dbm::bound::Constraint;
use crate::error::Error;
use crate::expression::{Expr, Joint, Kind, Link, Operand, Tree, Type, Typed, next_link};
use crate::memory::{List, Memory, OutOfMemory};
use crate::system::{Comparison, System};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PredicateId(pub u32);

impl PredicateId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Predicate {
    Constant(bool),
    /// A condition without clocks.
    Plain(ExpressionId),
    /// One comparison of a clock, or of a difference of two.
    Bound(ExpressionId),
    Deadlock,
    Timelock,
    Not(PredicateId),
    And(PredicateId, PredicateId),
    Or(PredicateId, PredicateId),
}

/// What a leaf comes to in a discrete state.
pub(crate) enum Leaf<'a> {
    Truth(Truth),
    /// A conjunction.
    Zone(&'a [Constraint]),
}

pub(crate) struct Predicates<'m> {
    nodes: List<'m, Predicate>,
    expressions: Expressions<'m>,
    links: List<'m, Link>,
}

impl<'m> Predicates<'m> {
    pub fn new(memory: Memory<'m>) -> Result<Self, OutOfMemory> {
        let expressions = Expressions::new(memory)?;
        Ok(Self { nodes: List::new(memory), expressions, links: List::new(memory) })
    }

    pub fn nodes(&self) -> &[Predicate] {
        &self.nodes
    }

    /// The nodes of the predicate that ends in `root`.
    pub fn range(&self, root: PredicateId) -> Range<usize> {
        let mut first = root;
        while let Predicate::Not(left) | Predicate::And(left, _) | Predicate::Or(left, _) =
            self.nodes[first.index()]
        {
            first = left;
        }
        first.index()..root.index() + 1
    }

    /// Whether the discrete state alone decides the predicate.
    pub fn is_plain(&self, root: PredicateId) -> bool {
        matches!(self.nodes[root.index()], Predicate::Constant(_) | Predicate::Plain(_))
    }

    pub fn push(&mut self, node: Predicate) -> Result<PredicateId, OutOfMemory> {
        self.nodes.add(node).map(PredicateId)
    }

    /// Adds the predicate for `condition`.
    pub fn add(&mut self, tree: &mut Tree<'m>, condition: Expr) -> Typed<PredicateId> {
        let (base, mut first) = (self.links.len(), condition);
        while let Kind::Join(joint, left, right) = tree.node(first).kind
            && tree.node(first).ty != Type::Int
        {
            self.links.push(Link { joint, right, at: tree.node(first).at })?;
            first = left;
        }
        let mut left = self.add_single(tree, first)?;
        while let Some(link) = next_link(&mut self.links, base) {
            let right = self.add(tree, link.right)?;
            let join = if link.joint == Joint::And { Predicate::And } else { Predicate::Or };
            left = self.push(join(left, right))?;
        }
        Ok(left)
    }

    fn add_single(&mut self, tree: &mut Tree<'m>, condition: Expr) -> Typed<PredicateId> {
        let node = *tree.node(condition);
        let predicate = match node.kind {
            Kind::Constant(value) => Predicate::Constant(value != 0),
            Kind::Deadlock => Predicate::Deadlock,
            Kind::Timelock => Predicate::Timelock,
            Kind::Not(operand) => Predicate::Not(self.add(tree, operand)?),
            Kind::Constraint { how: Comparison::NotEqual, .. } => {
                let equality = tree.not(Operand::new(condition, node.at), node.at)?;
                Predicate::Not(self.add(tree, tree.condition(equality)?)?)
            }
            Kind::Constraint { .. } => Predicate::Bound(self.expressions.add(tree, condition)?),
            _ => Predicate::Plain(self.expressions.add(tree, condition)?),
        };
        Ok(self.push(predicate)?)
    }

    /// Adds an int expression, for [`int`](Self::int).
    pub fn add_int(&mut self, tree: &Tree<'m>, value: Expr) -> Result<ExpressionId, OutOfMemory> {
        self.expressions.add_value(tree, value)
    }

    /// What the node `id`, which has no operand, comes to in `state`.
    pub fn leaf(
        &mut self,
        id: PredicateId,
        system: &mut dyn System,
        state: &[u8],
    ) -> Result<Leaf<'_>, Error> {
        Ok(match self.nodes[id.index()] {
            Predicate::Plain(own) => Leaf::Truth(self.expressions.evaluate(own, system, state)?),
            Predicate::Bound(own) => match self.expressions.evaluate(own, system, state)? {
                Ok(_) => Leaf::Zone(&self.expressions.constraints),
                no_value => Leaf::Truth(no_value),
            },
            other => Leaf::Truth(Ok(other == Predicate::Constant(true))),
        })
    }

    /// The value of an int expression in `state`.
    pub fn int(
        &mut self,
        id: ExpressionId,
        system: &mut dyn System,
        state: &[u8],
    ) -> Result<Result<i64, Doubt>, Error> {
        Ok(self.expressions.evaluate(id, system, state)?.map(|_| self.expressions.last_value()))
    }
}
