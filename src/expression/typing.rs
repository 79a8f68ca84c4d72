//! The rules by which readers build a tree: what may be combined with what, and what is folded.
//!
//! Clocks take part in sums only on their way to a comparison or an assignment. So an [`Operand`]
//! keeps them apart from its int, and `3 > x - y + 1` becomes the constraint `x - y < 2`.
//!
//! Folding never hides a fault that a run would meet: `1 / 0` stays in the tree.

use super::operators::Arithmetic;
use super::tree::{Expr, Joint, Kind, Storage, Tree, Type, VariableId};
use crate::error::{Error, Position, error};
use crate::memory::{List, OutOfMemory};
use crate::system::Comparison;

/// Why a piece of the tree could not be built.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Refusal {
    OutOfMemory,
    Mistyped(Position, &'static str),
}

impl From<OutOfMemory> for Refusal {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl From<Refusal> for Error {
    #[cold]
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::OutOfMemory => OutOfMemory.into(),
            Refusal::Mistyped(at, why) => error!(Invalid, "{why}").at(at.line, at.column),
        }
    }
}

pub(crate) type Typed<T> = Result<T, Refusal>;

/// An expression as it is being read: `value`, plus one clock and less another if it has them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operand {
    value: Expr,
    plus: Option<Expr>,
    minus: Option<Expr>,
    /// Where its text starts.
    pub at: Position,
}

impl Operand {
    pub const fn new(value: Expr, at: Position) -> Self {
        Self { value, plus: None, minus: None, at }
    }

    fn has_clocks(self) -> bool {
        self.plus.is_some() || self.minus.is_some()
    }

    pub fn refuse<T>(self, why: &'static str) -> Typed<T> {
        Err(Refusal::Mistyped(self.at, why))
    }
}

const NOT_AN_INT: &str = "an integer is needed here, and this involves a clock";

/// Expressions.
impl Tree<'_> {
    fn operand(&mut self, kind: Kind, ty: Type, at: Position) -> Typed<Operand> {
        Ok(Operand::new(self.add(kind, ty, at)?, at))
    }

    pub fn number(&mut self, value: i64, at: Position) -> Typed<Operand> {
        if value == 0 {
            return Ok(Operand::new(Expr::ZERO, at));
        }
        self.operand(Kind::Constant(value), Type::Int, at)
    }

    /// The node of an operand that must have nothing to do with clocks.
    pub fn int(&self, operand: Operand) -> Typed<Expr> {
        if operand.has_clocks() || self.node(operand.value).ty != Type::Int {
            return operand.refuse(NOT_AN_INT);
        }
        Ok(operand.value)
    }

    /// The node of an operand that must be true or false.
    pub fn condition(&self, operand: Operand) -> Typed<Expr> {
        if operand.has_clocks() {
            return operand.refuse("a clock is no condition; compare it, with `==` for equality");
        }
        Ok(operand.value)
    }

    /// The node of a guard or an invariant. A zone is convex, so not every condition will do.
    pub fn guard(&self, operand: Operand) -> Typed<Expr> {
        let condition = self.condition(operand)?;
        if self.node(condition).ty != Type::Union {
            return Ok(condition);
        }
        let mut culprit = self.node(condition);
        while let Kind::Join(Joint::And, left, right) = culprit.kind {
            culprit = self.node(if self.node(left).ty == Type::Union { left } else { right });
        }
        let why = match culprit.kind {
            Kind::Constraint { .. } => "a clock cannot be compared with `!=`; write two edges",
            Kind::Not(_) => "this negation is no conjunction of clock bounds",
            _ => "only one side of a disjunction may constrain clocks; write two edges",
        };
        Err(Refusal::Mistyped(culprit.at, why))
    }

    /// The element of `variable` at `index`, to be assigned to or [read](Self::read).
    pub fn element(&mut self, variable: VariableId, index: Expr, at: Position) -> Typed<Expr> {
        let is_clock = self.variable(variable).storage == Storage::Clock;
        let ty = if is_clock { Type::Clock } else { Type::Int };
        Ok(self.add(Kind::Element(variable, index), ty, at)?)
    }

    pub fn read(&mut self, element: Expr) -> Typed<Operand> {
        let node = *self.node(element);
        if node.ty == Type::Clock {
            return Ok(Operand { plus: Some(element), ..Operand::new(Expr::ZERO, node.at) });
        }
        // An int with one value is how a `.tck` file writes a constant.
        if let Kind::Element(variable, _) = node.kind
            && let Some(value) = self.variable(variable).range.value()
            && self.fixed_element(element, Storage::State).is_some()
        {
            return self.number(value, node.at);
        }
        Ok(Operand::new(element, node.at))
    }

    /// Combines two ints.
    fn fold(&mut self, operator: Arithmetic, left: Expr, right: Expr, at: Position) -> Typed<Expr> {
        let constants = self.constant(left).zip(self.constant(right));
        if matches!(operator, Arithmetic::Add | Arithmetic::Subtract) && right == Expr::ZERO {
            Ok(left)
        } else if operator == Arithmetic::Add && left == Expr::ZERO {
            Ok(right)
        } else if let Some(value) = constants.and_then(|(a, b)| operator.apply(a, b)) {
            Ok(self.number(value, at)?.value)
        } else {
            Ok(self.add(Kind::Join(Joint::Arithmetic(operator), left, right), Type::Int, at)?)
        }
    }

    pub fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Operand,
        right: Operand,
    ) -> Typed<Operand> {
        if !left.has_clocks() && !right.has_clocks() {
            let value = self.fold(operator, self.int(left)?, self.int(right)?, left.at)?;
            return Ok(Operand::new(value, left.at));
        }
        let own = self.int(Operand::new(left.value, left.at))?;
        let other = self.int(Operand::new(right.value, right.at))?;
        let (plus, minus) = match operator {
            Arithmetic::Add => (right.plus, right.minus),
            Arithmetic::Subtract | Arithmetic::Compare(_) => (right.minus, right.plus),
            _ if left.has_clocks() => return left.refuse(NOT_AN_INT),
            _ => return right.refuse(NOT_AN_INT),
        };
        if left.plus.and(plus).or(left.minus.and(minus)).is_some() {
            return right.refuse("clocks cannot be added; only `x` and `x - y` exist");
        }
        let (plus, minus, at) = (left.plus.or(plus), left.minus.or(minus), left.at);
        let Arithmetic::Compare(how) = operator else {
            return Ok(Operand { value: self.fold(operator, own, other, at)?, plus, minus, at });
        };
        if plus.is_some() {
            let bound = self.fold(Arithmetic::Subtract, other, own, at)?;
            self.constraint(plus, minus, how, bound, at)
        } else {
            let bound = self.fold(Arithmetic::Subtract, own, other, at)?;
            self.constraint(minus, None, how.mirrored(), bound, at)
        }
    }

    fn constraint(
        &mut self,
        left: Option<Expr>,
        right: Option<Expr>,
        how: Comparison,
        bound: Expr,
        at: Position,
    ) -> Typed<Operand> {
        let ty = if how == Comparison::NotEqual { Type::Union } else { Type::Zone };
        self.operand(Kind::Constraint { left, right, how, bound }, ty, at)
    }

    /// `-operand`, written at `at`.
    pub fn negate(&mut self, operand: Operand, at: Position) -> Typed<Operand> {
        self.arithmetic(Arithmetic::Subtract, Operand::new(Expr::ZERO, at), operand)
    }

    /// `!operand`, written at `at`.
    pub fn not(&mut self, operand: Operand, at: Position) -> Typed<Operand> {
        let condition = self.condition(operand)?;
        let node = *self.node(condition);
        match node.kind {
            Kind::Constraint { left, right, how, bound } if how != Comparison::Equal => {
                self.constraint(left, right, how.negated(), bound, at)
            }
            Kind::Not(inner) => Ok(Operand::new(inner, at)),
            Kind::Join(..) if node.ty != Type::Int => self.not_chain(condition, at),
            _ if node.ty != Type::Int => self.operand(Kind::Not(condition), Type::Union, at),
            _ => {
                let is_zero = Arithmetic::Compare(Comparison::Equal);
                Ok(Operand::new(self.fold(is_zero, condition, Expr::ZERO, at)?, at))
            }
        }
    }

    /// The negation of a chain of `&&` and `||` that has clocks. If De Morgan's laws make a zone of
    /// it, they are applied. Otherwise it stays as it is written.
    fn not_chain(&mut self, chain: Expr, at: Position) -> Typed<Operand> {
        let (mut first, mut links) = (chain, List::new(self.memory()));
        while let Kind::Join(joint, left, right) = self.node(first).kind
            && self.node(first).ty != Type::Int
        {
            links.push((joint, right))?;
            first = left;
        }
        let mut negation = self.not(Operand::new(first, at), at)?;
        while self.node(negation.value).ty != Type::Union {
            let Some((joint, right)) = links.pop() else { return Ok(negation) };
            let right = self.not(Operand::new(right, at), at)?;
            let dual = if joint == Joint::And { Self::or } else { Self::and };
            negation = dual(self, negation, right)?;
        }
        self.operand(Kind::Not(chain), Type::Union, at)
    }

    pub fn and(&mut self, left: Operand, right: Operand) -> Typed<Operand> {
        let (first, second) = (self.condition(left)?, self.condition(right)?);
        let ty = self.node(first).ty.max(self.node(second).ty);
        self.connect(Joint::And, [first, second], ty, left.at)
    }

    /// If one side is a zone and the other has no clock, that one is looked at first: either it
    /// settles the matter, or the zone must hold. That keeps such a disjunction a zone.
    pub fn or(&mut self, left: Operand, right: Operand) -> Typed<Operand> {
        let (first, second) = (self.condition(left)?, self.condition(right)?);
        let (operands, ty) = match (self.node(first).ty, self.node(second).ty) {
            (Type::Int, ty) => ([first, second], ty),
            (Type::Zone, Type::Int) => return self.or_before(first, second, left.at),
            _ => ([first, second], Type::Union),
        };
        self.connect(Joint::Or, operands, ty, left.at)
    }

    /// `timed || plain`, with `plain` moved to the front.
    fn or_before(&mut self, timed: Expr, plain: Expr, at: Position) -> Typed<Operand> {
        let mut operands = [plain, timed];
        // `(a || x < 1) || b` becomes `(a || b) || x < 1`, so that a chain stays one.
        if let Kind::Join(Joint::Or, earlier, rest) = self.node(timed).kind
            && self.node(earlier).ty == Type::Int
        {
            operands = [self.connect(Joint::Or, [earlier, plain], Type::Int, at)?.value, rest];
        }
        self.connect(Joint::Or, operands, Type::Zone, at)
    }

    fn connect(
        &mut self,
        joint: Joint,
        [left, right]: [Expr; 2],
        ty: Type,
        at: Position,
    ) -> Typed<Operand> {
        let decisive = joint == Joint::Or;
        let truths = [left, right].map(|operand| self.constant(operand).map(|value| value != 0));
        match truths {
            [Some(first), _] if first == decisive && ty == Type::Int => {
                self.number(first.into(), at)
            }
            [Some(_), Some(second)] => self.number(second.into(), at),
            _ => self.operand(Kind::Join(joint, left, right), ty, at),
        }
    }

    /// `then` if `condition` holds, or else `otherwise`. All three are ints.
    pub fn choice(
        &mut self,
        [condition, then, otherwise]: [Expr; 3],
        at: Position,
    ) -> Typed<Operand> {
        match self.constant(condition) {
            Some(0) => Ok(Operand::new(otherwise, at)),
            Some(_) => Ok(Operand::new(then, at)),
            None => self.operand(Kind::Choice(condition, then, otherwise), Type::Int, at),
        }
    }
}

/// Statements.
impl Tree<'_> {
    fn statement(&mut self, kind: Kind, at: Position) -> Typed<Expr> {
        Ok(self.add(kind, Type::Statement, at)?)
    }

    pub fn nothing(&mut self) -> Typed<Expr> {
        self.statement(Kind::Nothing, Position::NONE)
    }

    pub fn clear(&mut self, local: VariableId) -> Typed<Expr> {
        self.statement(Kind::Clear(local), Position::NONE)
    }

    pub fn then(&mut self, first: Expr, second: Expr) -> Typed<Expr> {
        self.statement(Kind::Join(Joint::Then, first, second), self.node(first).at)
    }

    pub fn branch(&mut self, condition: Expr, then: Expr, otherwise: Expr) -> Typed<Expr> {
        self.statement(Kind::Choice(condition, then, otherwise), self.node(condition).at)
    }

    pub fn repeat(&mut self, condition: Expr, body: Expr, at: Position) -> Typed<Expr> {
        self.statement(Kind::While { condition, body }, at)
    }

    pub fn assign(&mut self, element: Expr, value: Operand) -> Typed<Expr> {
        let target = *self.node(element);
        if target.ty != Type::Clock {
            return self.statement(Kind::Assign { element, value: self.int(value)? }, target.at);
        }
        if value.minus.is_some() || self.node(value.value).ty != Type::Int {
            return value.refuse("a clock can be set to `c` or to `y + c` only");
        }
        let kind = Kind::SetClock { clock: element, source: value.plus, offset: value.value };
        self.statement(kind, target.at)
    }
}

/// What only queries have.
#[cfg(feature = "query")]
impl Tree<'_> {
    /// [`Kind::Deadlock`] or [`Kind::Timelock`].
    pub fn stuck(&mut self, kind: Kind, at: Position) -> Typed<Operand> {
        self.operand(kind, Type::Union, at)
    }

    /// The number of the clock that is all of `operand`, if it is the same in every state.
    pub fn lone_clock(&self, operand: Operand) -> Option<u32> {
        let is_alone = operand.minus.is_none() && operand.value == Expr::ZERO;
        self.fixed_element(operand.plus.filter(|_| is_alone)?, Storage::Clock)
    }
}
