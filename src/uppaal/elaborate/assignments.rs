//! Code that stores values: into numbers, into clocks, and into whole arrays and structs.

use super::context::{Built, Effects, Elaborator, Value, stop};
use super::environment::{Home, Place};
use super::types::Shape;
use crate::error::Position;
use crate::expression::{Arithmetic, Expr, Interval, Operand, Purpose, Requirement};
use crate::system::Comparison;
use crate::uppaal::syntax::{Binary, ExpressionId, ExpressionKind, Unary};

/// A longer array is copied by a loop.
const UNROLLED_COPIES: u32 = 16;

/// What is stored.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Expression(ExpressionId),
    Number(i64),
}

/// What the value of an assignment is needed for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Nothing,
    Old,
    New,
}

impl Elaborator<'_, '_> {
    /// An expression whose value is not used, as a statement.
    pub fn effect(&mut self, id: ExpressionId) -> Built<Expr> {
        let (items, mut code) = (self.chain(id, |operator| operator == Binary::Comma)?, None);
        for item in items.operands() {
            let at = self.expression(item).at;
            let value = self.nested(at, |own| match own.expression(item).kind {
                ExpressionKind::Assign(operator, target, value) => {
                    own.assignment(target, operator, Source::Expression(value), Need::Nothing)
                }
                ExpressionKind::Unary(Unary::Before(by) | Unary::After(by), target) => own
                    .assignment(
                        target,
                        Some(Binary::Add),
                        Source::Number(by.into()),
                        Need::Nothing,
                    ),
                _ => own.value(item),
            })?;
            match value {
                Value::Statement(statement) => self.append(&mut code, statement)?,
                Value::Place(place) => _ = self.pin(place, &mut code, at)?,
                _ => {
                    let (term, _) = self.term(value, at)?;
                    let number = self.tree().int(term)?;
                    self.remember(number, &mut code, at)?;
                }
            }
        }
        self.or_nothing(code)
    }

    pub fn assignment(
        &mut self,
        target: ExpressionId,
        operator: Option<Binary>,
        source: Source,
        need: Need,
    ) -> Built<Value> {
        let at = self.expression(target).at;
        if let ExpressionKind::Choice(condition, then, otherwise) = self.expression(target).kind {
            let condition = self.int(condition)?;
            let mut branch =
                |target| self.nested(at, |own| own.assignment(target, operator, source, need));
            let branches = [branch(then)?, branch(otherwise)?];
            return self.choose(condition, branches, at);
        }
        let Value::Place(mut place) = self.value(target)? else {
            stop!(self, at, Invalid, "this is no variable, so it cannot be assigned to");
        };
        if place.is_const {
            stop!(self, at, Invalid, "this is constant, so it cannot be assigned to");
        }
        match self.env.leaf(place.leaf).home {
            Home::Locals(_) => self.effects.writes_locals += 1,
            _ => self.effects.writes_state += 1,
        }
        for part in 0..self.env.types.parts(place.ty).len() as u32 {
            let leaf = &mut self.env.leaves[place.leaf.plus(part).0 as usize];
            leaf.reach = leaf.range;
        }

        let mut code = None;
        if operator.is_some() || need != Need::Nothing {
            place = self.pin(place, &mut code, at)?;
        }
        let mut old = None;
        if need == Need::Old {
            let value = self.int_of(Value::Place(place), None, at)?;
            old = Some(self.remember(value, &mut code, at)?);
        }
        let mut value = match source {
            Source::Expression(value) => self.value(value)?,
            Source::Number(value) => Value::Term(self.tree().number(value, at)?, None),
        };
        if let Some(operator) = operator {
            value = self.operate(operator, Value::Place(place), value, at)?;
        }
        let shape = self.env.types.shape(place.ty);
        // In `x = y = 0`, what is handed on is the number and not the clock.
        if shape == Shape::Clock && need != Need::Nothing {
            let mut number = self.int_of(value, None, at)?;
            if self.tree().constant(number).is_none() {
                number = self.remember(number, &mut code, at)?;
            }
            (value, old) = (Value::Term(Operand::new(number, at), None), Some(number));
        }
        let store = self.store(place, value, at)?;
        let code = self.sequence(code, store)?;

        Ok(match (need, old) {
            (Need::Nothing, _) => Value::Statement(code),
            // The assignment runs as part of finding the place.
            _ if shape.is_compound() => {
                Value::Place(Place { index: self.tree().after(code, place.index)?, ..place })
            }
            (_, old) => {
                let value =
                    old.map_or_else(|| self.int_of(Value::Place(place), shape.set(), at), Ok)?;
                Value::Term(Operand::new(self.tree().after(code, value)?, at), shape.set())
            }
        })
    }

    /// The number that is stored when `place` is given `value`.
    fn converted(&mut self, place: Place, value: Value, at: Position) -> Built<Expr> {
        let shape = self.env.types.shape(self.env.leaf(place.leaf).ty);
        let number = self.int_of(value, shape.set(), at)?;
        if shape == Shape::Bool { self.truth(number, at) } else { Ok(number) }
    }

    /// The statement that gives `place` the `value`.
    pub fn store(&mut self, place: Place, value: Value, at: Position) -> Built<Expr> {
        let (shape, leaf) = (self.env.types.shape(place.ty), self.env.leaf(place.leaf));
        if shape.is_compound() {
            let source = self.alike(place, value, at)?;
            return self.copy(place, source, at);
        }
        let element = self.node_of(place, at)?;
        let value = match leaf.home {
            Home::Clocks(_) => {
                let term = self.plain_term(value, at)?;
                if self.tree().int(term).is_err() {
                    stop!(
                        self,
                        at,
                        Unsupported,
                        "a clock can be set to an integer, and not to another clock"
                    );
                }
                term
            }
            Home::Locals(_) => {
                let (number, requirement) = (
                    self.converted(place, value, at)?,
                    Requirement::new(leaf.range, leaf.name, Purpose::Value),
                );
                Operand::new(self.tree().checked(number, requirement, at)?, at)
            }
            // A store into the state checks the range itself.
            _ => Operand::new(self.converted(place, value, at)?, at),
        };
        Ok(self.tree().assign(element, value)?)
    }

    /// `value`, which must be a place of a type like that of `place`.
    pub fn alike(&self, place: Place, value: Value, at: Position) -> Built<Place> {
        match value {
            Value::Place(other) if self.env.types.matches(place.ty, other.ty) => Ok(other),
            _ => stop!(
                self,
                at,
                Invalid,
                "the types differ here, in their kind, their sizes or their fields"
            ),
        }
    }

    fn copy(&mut self, target: Place, source: Place, at: Position) -> Built<Expr> {
        let mut code = None;
        let (target, source) = (self.pin(target, &mut code, at)?, self.pin(source, &mut code, at)?);
        for part in 0..self.env.types.parts(target.ty).len() {
            let count = self.env.types.parts(target.ty)[part].count;
            let mut copy_cell = |own: &mut Self, offset| {
                own.charge(0, at)?;
                let (to, from) =
                    (own.cell(target, part, offset, at)?, own.cell(source, part, offset, at)?);
                own.store(to, Value::Place(from), at)
            };
            if count > UNROLLED_COPIES {
                let all = self.count_through(
                    Interval { min: 0, max: i64::from(count) - 1 },
                    at,
                    &mut copy_cell,
                )?;
                self.append(&mut code, all)?;
                continue;
            }
            for offset in 0..count {
                let offset = self.number(offset.into(), at)?;
                let one = copy_cell(self, offset)?;
                self.append(&mut code, one)?;
            }
        }
        self.or_nothing(code)
    }

    /// A loop that runs `body` for each of `values`, which it is given as a local.
    pub fn count_through(
        &mut self,
        values: Interval,
        at: Position,
        body: &mut dyn FnMut(&mut Self, Expr) -> Built<Expr>,
    ) -> Built<Expr> {
        let (first, last, one) =
            (self.number(values.min, at)?, self.number(values.max, at)?, self.number(1, at)?);
        let mut code = None;
        let counter = self.remember(first, &mut code, at)?;
        let goes_on = self.apply(Arithmetic::Compare(Comparison::AtMost), counter, last, at)?;
        let (turn, next) = (body(self, counter)?, self.apply(Arithmetic::Add, counter, one, at)?);
        let step = self.tree().assign(counter, Operand::new(next, at))?;
        let turn = self.tree().then(turn, step)?;
        let turns = self.tree().repeat(goes_on, turn, at)?;
        self.sequence(code, turns)
    }

    /// Writes `value` into the tables of `place`. The code since `before` must be constant.
    pub fn fill_in(
        &mut self,
        place: Place,
        value: Value,
        before: Effects,
        at: Position,
    ) -> Built<()> {
        if self.env.types.shape(place.ty).is_compound() {
            let source = self.alike(place, value, at)?;
            for part in 0..self.env.types.parts(place.ty).len() {
                for offset in 0..self.env.types.parts(place.ty)[part].count {
                    self.charge(0, at)?;
                    let offset = self.number(offset.into(), at)?;
                    let (to, from) =
                        (self.cell(place, part, offset, at)?, self.cell(source, part, offset, at)?);
                    self.fill_in(to, Value::Place(from), before, at)?;
                }
            }
            return Ok(());
        }
        let (number, leaf) = (self.converted(place, value, at)?, self.env.leaf(place.leaf));
        let (number, Interval { min, max }) = (self.calculate(number, before, at)?, leaf.range);
        match (leaf.home, self.tree().constant(place.index)) {
            (Home::Table(_), _) if !(min..=max).contains(&number) => {
                stop!(self, at, Invalid, "the value {number} is not in the range [{min}, {max}]")
            }
            (Home::Table(start), Some(index)) => {
                self.env.values[start as usize + index as usize] = number
            }
            (Home::Clocks(_), _) if number == 0 => {}
            (Home::Clocks(_), _) => stop!(
                self,
                at,
                Unsupported,
                "a clock that does not start at 0 belongs to SMC, and is not supported"
            ),
            _ => stop!(self, at, Invalid, "a channel has no value"),
        }
        Ok(())
    }
}
