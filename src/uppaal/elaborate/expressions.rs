//! Code that computes values.

use super::assignments::{Need, Source};
use super::context::{Built, Effects, Elaborator, Target, Value, stop};
use super::environment::{Meaning, Place};
use super::storage;
use super::types::{LONG, ScalarSet};
use crate::error::Position;
use crate::expression::{
    Arithmetic, Expr, Fault, Interval, Kind, Operand, Purpose, Requirement, Type,
};
use crate::limits;
use crate::memory::{List, OutOfMemory};
use crate::system::Comparison;
use crate::uppaal::syntax::{
    Binary, Expression, ExpressionId, ExpressionKind, Quantifier, Symbol, TypeId, Unary,
};

/// The counts by which a 32-bit number can be shifted.
const SHIFTS: Interval = Interval { min: 0, max: 31 };

/// `first`, and the operators and operands that follow it, last first.
pub(super) struct Chain<'m> {
    first: ExpressionId,
    links: List<'m, (Binary, ExpressionId)>,
}

impl Chain<'_> {
    pub fn operands(&self) -> impl Iterator<Item = ExpressionId> {
        [self.first].into_iter().chain(self.links.iter().rev().map(|&(_, operand)| operand))
    }
}

impl<'m> Elaborator<'_, 'm> {
    pub fn expression(&self, id: ExpressionId) -> Expression {
        let expression = self.syntax.expression(id);
        Expression { at: self.call_site.unwrap_or(expression.at), ..expression }
    }

    /// Walks down the left operands of `id` while their operators are `wanted`.
    pub fn chain(
        &self,
        id: ExpressionId,
        wanted: fn(Binary) -> bool,
    ) -> Result<Chain<'m>, OutOfMemory> {
        let mut chain = Chain { first: id, links: List::new(self.memory()) };
        while let ExpressionKind::Binary(operator, left, right) = self.expression(chain.first).kind
            && wanted(operator)
        {
            chain.links.push((operator, right))?;
            chain.first = left;
        }
        Ok(chain)
    }

    pub fn number(&mut self, value: i64, at: Position) -> Built<Expr> {
        let number = self.tree().number(value, at)?;
        Ok(self.tree().int(number)?)
    }

    pub fn apply(
        &mut self,
        operator: Arithmetic,
        left: Expr,
        right: Expr,
        at: Position,
    ) -> Built<Expr> {
        let result =
            self.tree().arithmetic(operator, Operand::new(left, at), Operand::new(right, at))?;
        Ok(self.tree().int(result)?)
    }

    /// 1 if `number` is true, and else 0.
    pub fn truth(&mut self, number: Expr, at: Position) -> Built<Expr> {
        if Interval::TRUTH.hull(self.tree().plain_range(number)) == Interval::TRUTH {
            return Ok(number);
        }
        self.apply(Arithmetic::Compare(Comparison::NotEqual), number, Expr::ZERO, at)
    }

    pub fn term(&mut self, value: Value, at: Position) -> Built<(Operand, ScalarSet)> {
        match value {
            Value::Term(term, set) => Ok((term, set)),
            Value::Place(place) => {
                Ok((self.read(place, at)?, self.env.types.shape(place.ty).set()))
            }
            Value::Statement(_) => stop!(self, at, Invalid, "this function gives no value"),
            Value::Process(_) => stop!(
                self,
                at,
                Invalid,
                "a process has no value; name a location or a variable of it"
            ),
        }
    }

    fn term_in(&mut self, value: Value, set: ScalarSet, at: Position) -> Built<Operand> {
        let (term, own) = self.term(value, at)?;
        if own != set {
            stop!(
                self,
                at,
                Invalid,
                "a scalar can only be assigned, compared with `==` and `!=`, or used as an index, and only within its own set"
            );
        }
        Ok(term)
    }

    /// The term of a value that is no scalar.
    pub fn plain_term(&mut self, value: Value, at: Position) -> Built<Operand> {
        self.term_in(value, None, at)
    }

    /// The node of a value that must be a number, and a scalar just if there is a `set`.
    pub fn int_of(&mut self, value: Value, set: ScalarSet, at: Position) -> Built<Expr> {
        let term = self.term_in(value, set, at)?;
        Ok(self.tree().int(term)?)
    }

    pub fn int(&mut self, id: ExpressionId) -> Built<Expr> {
        let value = self.value(id)?;
        self.int_of(value, None, self.expression(id).at)
    }

    /// The value of `number`, which is all the code since `before`, or why it has none.
    pub fn try_to_calculate(
        &mut self,
        number: Expr,
        before: Effects,
    ) -> Built<Option<Result<i64, Fault>>> {
        let tree = match &self.target {
            Target::Model(builder) => &builder.tree,
            Target::Question(tree) => &**tree,
        };
        if !self.effects.is_constant_since(before) {
            return Ok(None);
        }
        match tree.constant(number).map_or_else(|| self.calculator.value(tree, number), Ok) {
            Err(Fault::OutOfMemory) => Err(OutOfMemory.into()),
            // A calculation that has run for long is charged for, so that there are not many.
            Err(Fault::Loop) => {
                self.work += u64::from(limits::LOOP_STEPS);
                Ok(Some(Err(Fault::Loop)))
            }
            result => Ok(Some(result)),
        }
    }

    pub fn calculate(&mut self, number: Expr, before: Effects, at: Position) -> Built<i64> {
        match self.try_to_calculate(number, before)? {
            Some(Ok(value)) => Ok(value),
            Some(Err(fault)) => {
                stop!(self, at, Invalid, "this constant has no value, because of {}", fault.cause())
            }
            None => stop!(
                self,
                at,
                Invalid,
                "a constant is needed here, and this depends on a variable"
            ),
        }
    }

    pub fn constant(&mut self, id: ExpressionId) -> Built<i64> {
        let before = self.effects;
        let number = self.int(id)?;
        self.calculate(number, before, self.expression(id).at)
    }

    /// The same for a number that may be a scalar.
    pub fn any_constant(&mut self, id: ExpressionId) -> Built<i64> {
        let (before, at) = (self.effects, self.expression(id).at);
        let (term, _) = self.value(id).and_then(|value| self.term(value, at))?;
        let number = self.tree().int(term)?;
        self.calculate(number, before, at)
    }

    pub fn value(&mut self, id: ExpressionId) -> Built<Value> {
        let Expression { kind, at } = self.expression(id);
        self.nested(at, |own| match kind {
            ExpressionKind::Number(value) => Ok(Value::Term(own.tree().number(value, at)?, None)),
            ExpressionKind::Name(name) => own.name(name, at),
            ExpressionKind::Deadlock => own.stuck(Kind::Deadlock, "deadlock", at),
            ExpressionKind::Timelock => own.stuck(Kind::Timelock, "timelock", at),
            ExpressionKind::Index(array, index) => {
                let array = own.place(array, "array")?;
                own.element(array, index, at).map(Value::Place)
            }
            ExpressionKind::Field(owner, name) => own.selection(owner, name, at),
            ExpressionKind::Call(callee, arguments) => {
                own.call(callee, own.syntax.operands.span(arguments), at)
            }
            ExpressionKind::Unary(operator, operand) => own.unary(operator, operand, at),
            ExpressionKind::Binary(..) => own.binary(id, at),
            ExpressionKind::Choice(condition, then, otherwise) => {
                own.choice(condition, [then, otherwise], at)
            }
            ExpressionKind::Assign(operator, target, value) => {
                own.assignment(target, operator, Source::Expression(value), Need::New)
            }
            ExpressionKind::Quantified(quantifier, name, ty, body) => {
                own.quantified(quantifier, name, ty, body)
            }
            ExpressionKind::Braces(_) | ExpressionKind::Designated(..) => {
                stop!(own, at, Invalid, "this can only give an array or a struct its first value")
            }
        })
    }

    /// `deadlock` or `timelock`, unless the model has that name.
    fn stuck(&mut self, kind: Kind, word: &str, at: Position) -> Built<Value> {
        match self
            .syntax
            .texts
            .find(word.as_bytes())
            .map(Symbol)
            .filter(|&name| self.look_up(name).is_some())
        {
            Some(name) if kind == Kind::Timelock => self.name(name, at),
            _ => Ok(Value::Term(self.tree().stuck(kind, at)?, None)),
        }
    }

    pub fn place(&mut self, id: ExpressionId, wanted: &str) -> Built<Place> {
        match self.value(id)? {
            Value::Place(place) => Ok(place),
            _ => stop!(self, self.expression(id).at, Invalid, "this is no {wanted}"),
        }
    }

    fn selection(&mut self, owner: ExpressionId, name: Symbol, at: Position) -> Built<Value> {
        match self.value(owner)? {
            Value::Process(process) => {
                self.value_of(self.required_member(process, name, at)?, name, at)
            }
            Value::Place(place) => self.field(place, name, at).map(Value::Place),
            _ => stop!(
                self,
                at,
                Invalid,
                "this is no struct, so it has no field {}",
                self.quoted(name)
            ),
        }
    }

    fn unary(&mut self, operator: Unary, operand: ExpressionId, at: Position) -> Built<Value> {
        let mut step = |by: i8, need| {
            self.assignment(operand, Some(Binary::Add), Source::Number(by.into()), need)
        };
        match operator {
            Unary::Before(by) => return step(by, Need::New),
            Unary::After(by) => return step(by, Need::Old),
            _ => {}
        }
        let term = self.value(operand).and_then(|value| self.plain_term(value, at))?;
        let result = match operator {
            Unary::Minus => self.tree().negate(term, at)?,
            Unary::Not => self.tree().not(term, at)?,
            _ => term,
        };
        Ok(Value::Term(result, None))
    }

    fn binary(&mut self, id: ExpressionId, at: Position) -> Built<Value> {
        if let ExpressionKind::Binary(Binary::Comma, first, last) = self.expression(id).kind {
            let first = self.effect(first)?;
            let last = self.int(last)?;
            return Ok(Value::Term(Operand::new(self.tree().after(first, last)?, at), None));
        }
        let mut chain = self.chain(id, |operator| operator != Binary::Comma)?;
        let (mut left, mut implications) = (self.value(chain.first)?, 0);
        while let Some((operator, right)) = chain.links.pop() {
            left = match operator {
                Binary::And | Binary::Or => {
                    self.connect(operator == Binary::Or, left, right, at)?
                }
                Binary::Imply => {
                    // All that came before goes under a negation, so this nests.
                    implications += 1;
                    self.charge(implications, at)?;
                    let premise = self.plain_term(left, at)?;
                    let excuse = Value::Term(self.tree().not(premise, at)?, None);
                    self.connect(true, excuse, right, at)?
                }
                _ => {
                    let right = self.value(right)?;
                    self.operate(operator, left, right, at)?
                }
            };
        }
        Ok(left)
    }

    /// `left || right` if the `decisive` value is true, or else `left && right`. An operand that a
    /// constant makes needless is not built: it may name a process that does not exist.
    fn connect(
        &mut self,
        decisive: bool,
        left: Value,
        right: ExpressionId,
        at: Position,
    ) -> Built<Value> {
        let left = self.plain_term(left, at)?;
        let first = self.tree().condition(left)?;
        let known = self.tree().constant(first).map(|value| value != 0);
        if known == Some(decisive) {
            return Ok(Value::Term(self.tree().number(decisive.into(), at)?, None));
        }
        let before = self.effects;
        let right = self
            .value(right)
            .and_then(|value| self.plain_term(value, self.expression(right).at))?;
        let second = self.tree().condition(right)?;
        let joined = if known.is_some() {
            let is_int = self.tree().node(second).ty == Type::Int;
            if is_int { Operand::new(self.truth(second, at)?, at) } else { right }
        } else if self.effects.writes_since(before) {
            // The analyses take what an operand of a connective assigns for certain.
            let (first, second) = (self.tree().int(left)?, self.tree().int(right)?);
            let (settled, second) = (self.number(decisive.into(), at)?, self.truth(second, at)?);
            self.tree().choice(
                if decisive { [first, settled, second] } else { [first, second, settled] },
                at,
            )?
        } else if decisive {
            self.tree().or(left, right)?
        } else {
            self.tree().and(left, right)?
        };
        Ok(Value::Term(joined, None))
    }

    /// Applies an operator that needs both its operands.
    pub fn operate(
        &mut self,
        operator: Binary,
        left: Value,
        right: Value,
        at: Position,
    ) -> Built<Value> {
        if let Binary::Compare(how @ (Comparison::Equal | Comparison::NotEqual)) = operator {
            return self.equality(how, left, right, at);
        }
        let (left, mut right) = (self.plain_term(left, at)?, self.plain_term(right, at)?);
        let count = match operator {
            Binary::ShiftLeft | Binary::ShiftRight => Some(("shift count", SHIFTS)),
            Binary::Power => Some(("exponent", Interval { min: 0, ..LONG })),
            _ => None,
        };
        if let Some((what, range)) = count {
            let (number, name) = (self.tree().int(right)?, self.name_for_errors(what)?);
            right = Operand::new(
                self.tree().checked(number, Requirement::new(range, name, Purpose::Operand), at)?,
                at,
            );
        }
        let arithmetic = match operator {
            Binary::Add => Arithmetic::Add,
            Binary::Subtract => Arithmetic::Subtract,
            Binary::Multiply => Arithmetic::Multiply,
            Binary::Divide => Arithmetic::Divide,
            Binary::Remainder => Arithmetic::Remainder,
            Binary::Power => Arithmetic::Power,
            Binary::ShiftLeft => Arithmetic::ShiftLeft,
            Binary::ShiftRight => Arithmetic::ShiftRight,
            Binary::Min => Arithmetic::Min,
            Binary::Max => Arithmetic::Max,
            Binary::BitAnd => Arithmetic::BitAnd,
            Binary::BitXor => Arithmetic::BitXor,
            Binary::BitOr => Arithmetic::BitOr,
            Binary::Compare(how) => Arithmetic::Compare(how),
            Binary::Xor => {
                let (left, right) = (self.tree().not(left, at)?, self.tree().not(right, at)?);
                let differ = Arithmetic::Compare(Comparison::NotEqual);
                return Ok(Value::Term(self.tree().arithmetic(differ, left, right)?, None));
            }
            Binary::And | Binary::Or | Binary::Imply | Binary::Comma => {
                stop!(self, at, Invalid, "this operator cannot be part of an assignment")
            }
        };
        Ok(Value::Term(self.tree().arithmetic(arithmetic, left, right)?, None))
    }

    fn equality(
        &mut self,
        how: Comparison,
        left: Value,
        right: Value,
        at: Position,
    ) -> Built<Value> {
        if let Value::Place(left) = left
            && self.env.types.shape(left.ty).is_compound()
        {
            let right = self.alike(left, right, at)?;
            let same = Operand::new(self.sameness(left, right, at)?, at);
            return Ok(Value::Term(
                if how == Comparison::Equal { same } else { self.tree().not(same, at)? },
                None,
            ));
        }
        let (left, set) = self.term(left, at)?;
        let right = self.term_in(right, set, at)?;
        Ok(Value::Term(self.tree().arithmetic(Arithmetic::Compare(how), left, right)?, None))
    }

    /// Whether two arrays or structs are equal.
    fn sameness(&mut self, left: Place, right: Place, at: Position) -> Built<Expr> {
        let mut code = None;
        let (left, right) = (self.pin(left, &mut code, at)?, self.pin(right, &mut code, at)?);
        let mut all = self.tree().number(1, at)?;
        for part in 0..self.env.types.parts(left.ty).len() {
            for offset in 0..self.env.types.parts(left.ty)[part].count {
                self.charge(0, at)?;
                let offset = self.number(offset.into(), at)?;
                let (a, b) =
                    (self.cell(left, part, offset, at)?, self.cell(right, part, offset, at)?);
                let (a, b) = (self.read(a, at)?, self.read(b, at)?);
                let same = self.tree().arithmetic(Arithmetic::Compare(Comparison::Equal), a, b)?;
                all = self.tree().and(all, same)?;
            }
        }
        let all = self.tree().int(all)?;
        code.map_or(Ok(all), |code| Ok(self.tree().after(code, all)?))
    }

    fn choice(
        &mut self,
        condition: ExpressionId,
        [then, otherwise]: [ExpressionId; 2],
        at: Position,
    ) -> Built<Value> {
        let condition = self.int(condition)?;
        match self.tree().constant(condition) {
            Some(0) => self.value(otherwise),
            Some(_) => self.value(then),
            None => {
                let branches = [self.value(then)?, self.value(otherwise)?];
                self.choose(condition, branches, at)
            }
        }
    }

    /// The first of `branches` if `condition` holds, or else the second.
    pub fn choose(&mut self, condition: Expr, branches: [Value; 2], at: Position) -> Built<Value> {
        match branches {
            [Value::Statement(then), Value::Statement(otherwise)] => {
                Ok(Value::Statement(self.tree().branch(condition, then, otherwise)?))
            }
            [Value::Place(a), Value::Place(b)] if a.leaf == b.leaf && a.ty == b.ty => {
                let index = self.tree().choice([condition, a.index, b.index], at)?;
                Ok(Value::Place(Place {
                    index: self.tree().int(index)?,
                    is_const: a.is_const || b.is_const,
                    ..a
                }))
            }
            [Value::Place(a), b]
                if self.env.types.shape(a.ty).is_compound() && self.env.types.is_data(a.ty) =>
            {
                let copy = self.allocate("?:", (a.ty, true), storage::Kind::Local, at)?;
                let (then, otherwise) =
                    (self.store(copy, branches[0], at)?, self.store(copy, b, at)?);
                let either = self.tree().branch(condition, then, otherwise)?;
                Ok(Value::Place(Place {
                    index: self.tree().after(either, Expr::ZERO)?,
                    is_const: true,
                    ..copy
                }))
            }
            [a, b] => {
                let (then, set) = self.term(a, at)?;
                let (then, otherwise) = (self.tree().int(then)?, self.int_of(b, set, at)?);
                Ok(Value::Term(self.tree().choice([condition, then, otherwise], at)?, set))
            }
        }
    }

    /// The body is written out for each value, so that it may name processes and bound clocks.
    fn quantified(
        &mut self,
        quantifier: Quantifier,
        name: Symbol,
        ty: TypeId,
        body: ExpressionId,
    ) -> Built<Value> {
        let ((values, set), at) = (self.domain(ty)?, self.expression(body).at);
        let mut all =
            Value::Term(self.tree().number((quantifier == Quantifier::Forall).into(), at)?, None);
        for value in values.min..=values.max {
            all = self.nested(at, |own| {
                own.stack.push((name, Meaning::Number(value, set)))?;
                match quantifier {
                    Quantifier::Sum => {
                        let term = Value::Term(Operand::new(own.int(body)?, at), None);
                        own.operate(Binary::Add, all, term, at)
                    }
                    _ => own.connect(quantifier == Quantifier::Exists, all, body, at),
                }
            })?;
        }
        Ok(all)
    }
}
