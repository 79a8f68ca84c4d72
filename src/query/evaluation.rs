//! Where a predicate holds: first in a discrete state, and then, if that leaves it open, in a zone.

use super::valuations::Convex;
use crate::dbm::bound::Constraint;
use crate::dbm::union::Union;
use crate::error::Error;
use crate::memory::{List, Memory, Span};
use crate::model::Diagonals;
use crate::property::{Doubt, Leaf, Predicate, PredicateId, Predicates};
use crate::system::System;

/// A predicate, or its negation.
#[derive(Clone, Copy)]
pub(super) struct Signed {
    pub root: PredicateId,
    pub positive: bool,
}

/// What a discrete state says of a predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    Settled(bool),
    /// The clocks decide.
    Open,
    Undefined(Doubt),
}

/// What is known of `deadlock` and `timelock` in all of a discrete state.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub deadlock: Option<bool>,
    pub timelock: Option<bool>,
}

/// The valuations of a zone that are surely deadlocked, surely timelocked, and surely not timelocked.
pub(super) struct Stuck<'m> {
    pub dead: Union<'m>,
    pub locked: Union<'m>,
    pub free: Union<'m>,
}

#[derive(Clone, Copy)]
struct Entry {
    value: Value,
    /// The constraints of a bound that is open.
    constraints: Span,
    /// Whether it is wanted to hold, or to fail.
    positive: bool,
}

/// The last predicate that was evaluated in a discrete state.
pub(super) struct Evaluation<'m> {
    /// By node.
    entries: List<'m, Entry>,
    constraints: List<'m, Constraint>,
    scratch: List<'m, Constraint>,
}

/// A conjunction or a disjunction has the `decisive` value if either operand has.
fn connect(decisive: bool, left: Value, right: Value) -> Value {
    match (left, right) {
        (Value::Settled(value), other) | (other, Value::Settled(value)) => {
            let is_decided = value == decisive || other == Value::Settled(decisive);
            if is_decided { Value::Settled(decisive) } else { other }
        }
        (Value::Open, other) | (other, _) => other,
    }
}

impl<'m> Evaluation<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        let (constraints, scratch) = (List::new(memory), List::new(memory));
        Self { entries: List::new(memory), constraints, scratch }
    }

    /// Evaluates `wanted` in `state`, whose bytes after the system's hold the `diagonals`.
    pub fn in_state(
        &mut self,
        predicates: &mut Predicates<'_>,
        wanted: Signed,
        (system, diagonals): (&mut dyn System, &Diagonals<'_>),
        state: &[u8],
        known: Known,
    ) -> Result<Value, Error> {
        let blank = Entry { value: Value::Open, constraints: Span::default(), positive: true };
        self.entries.grow_to(predicates.nodes().len(), blank)?;
        self.constraints.clear();
        let own = &state[..system.state_size()];
        for index in predicates.range(wanted.root) {
            let value = |id: PredicateId| self.entries[id.index()].value;
            self.entries[index].value = match predicates.nodes()[index] {
                Predicate::Deadlock => known.deadlock.map_or(Value::Open, Value::Settled),
                Predicate::Timelock => known.timelock.map_or(Value::Open, Value::Settled),
                Predicate::Not(operand) => value(operand).signed(false),
                Predicate::And(left, right) => connect(false, value(left), value(right)),
                Predicate::Or(left, right) => connect(true, value(left), value(right)),
                _ => match predicates.leaf(PredicateId(index as u32), system, own)? {
                    Leaf::Truth(truth) => truth.map_or_else(Value::Undefined, Value::Settled),
                    Leaf::Zone(constraints) => {
                        self.scratch.assign(constraints)?;
                        let may_hold = diagonals.settle(state, &mut self.scratch)
                            && !self.scratch.contains(&Constraint::FALSE);
                        self.entries[index].constraints = self.constraints.extend(&self.scratch)?;
                        let is_open = may_hold && !self.scratch.is_empty();
                        if is_open { Value::Open } else { Value::Settled(may_hold) }
                    }
                },
            };
        }
        Ok(self.entries[wanted.root.index()].value.signed(wanted.positive))
    }

    /// After `in_state` has left `wanted` open: the valuations of `zone` in which it holds.
    ///
    /// Negations are pushed down to the leaves. So the result is right even where `stuck` leaves
    /// some valuations out of both `locked` and `free`: it then only has too few.
    pub fn in_zone(
        &mut self,
        predicates: &Predicates<'_>,
        wanted: Signed,
        zone: &Convex<'m>,
        stuck: &Stuck<'m>,
    ) -> Result<Union<'m>, Error> {
        let (nodes, range) = (predicates.nodes(), predicates.range(wanted.root));
        self.entries[wanted.root.index()].positive = wanted.positive;
        for index in range.clone().rev() {
            let positive = self.entries[index].positive;
            match nodes[index] {
                Predicate::Not(operand) => self.entries[operand.index()].positive = !positive,
                Predicate::And(left, right) | Predicate::Or(left, right) => {
                    self.entries[left.index()].positive = positive;
                    self.entries[right.index()].positive = positive;
                }
                _ => {}
            }
        }

        // The sets of the operands that wait for their operator. One that is not open has none.
        let mut operands = List::<Option<Union<'m>>>::new(self.entries.memory());
        for index in range {
            let Entry { value, constraints, positive } = self.entries[index];
            let constraints = self.constraints.span(constraints);
            let mut pop = || operands.pop().flatten();
            let set = match (nodes[index], positive) {
                (Predicate::Not(_), _) => pop(),
                (Predicate::And(..), true) | (Predicate::Or(..), false) => {
                    combine([pop(), pop()], Union::intersect)?
                }
                (Predicate::And(..) | Predicate::Or(..), _) => {
                    combine([pop(), pop()], |set, other| Ok(set.unite(other)?))?
                }
                _ if value != Value::Open => None,
                (Predicate::Deadlock, true) => Some(stuck.dead.copy()?),
                (Predicate::Deadlock, false) => {
                    let mut live = zone.as_union()?;
                    live.subtract(&stuck.dead)?;
                    Some(live)
                }
                (Predicate::Timelock, true) => Some(stuck.locked.copy()?),
                (Predicate::Timelock, false) => Some(stuck.free.copy()?),
                (_, true) => Some(zone.meeting(constraints)?),
                (_, false) => Some(zone.breaking(constraints)?),
            };
            operands.push(set.filter(|_| value == Value::Open))?;
        }
        Ok(operands.pop().flatten().unwrap_or_else(|| zone.nothing()))
    }
}

/// Joins two sets. If an open node has only one, the other operand does not matter.
fn combine<'m>(
    sets: [Option<Union<'m>>; 2],
    join: fn(&mut Union<'m>, &Union<'m>) -> Result<(), Error>,
) -> Result<Option<Union<'m>>, Error> {
    match sets {
        [Some(right), Some(mut left)] => join(&mut left, &right).map(|()| Some(left)),
        [right, left] => Ok(left.or(right)),
    }
}

impl Value {
    fn signed(self, positive: bool) -> Self {
        match self {
            Self::Settled(value) => Self::Settled(value == positive),
            other => other,
        }
    }
}
