//! The statements of a function's body.

use super::context::{Built, Elaborator, Frame, stop};
use super::environment::Meaning;
use super::storage::Kind as Storage;
use super::types::Shape;
use crate::error::Position;
use crate::expression::{Expr, Failure, Kind, Operand};
use crate::memory::Span;
use crate::uppaal::syntax::{ExpressionId, StatementId, StatementKind, Symbol, TypeId};

impl Elaborator<'_, '_> {
    /// Whether every way through `id` ends in a `return`, as far as its form shows.
    pub fn always_returns(&self, id: StatementId) -> bool {
        match self.syntax.statement(id).kind {
            StatementKind::Return(_) => true,
            StatementKind::If(_, then, Some(otherwise)) => {
                self.always_returns(then) && self.always_returns(otherwise)
            }
            StatementKind::Block { statements, .. } => {
                self.syntax.sequences.span(statements).iter().any(|&own| self.always_returns(own))
            }
            _ => false,
        }
    }

    /// If nothing of its function comes after it, a statement `is_last`.
    pub fn statement(&mut self, id: StatementId, is_last: bool) -> Built<Expr> {
        let statement = self.syntax.statement(id);
        let at = self.call_site.unwrap_or(statement.at);
        self.nested(at, |own| match statement.kind {
            StatementKind::Empty => own.or_nothing(None),
            StatementKind::Expression(expression) => own.effect(expression),
            StatementKind::Assert(condition) => {
                let (condition, nothing) = (own.int(condition)?, own.or_nothing(None)?);
                let failure = own.tree().control(Kind::Fail(Failure::Assertion), at)?;
                Ok(own.tree().branch(condition, nothing, failure)?)
            }
            StatementKind::Block { declarations, statements } => {
                own.block(declarations, statements, is_last)
            }
            StatementKind::If(condition, then, otherwise) => {
                let (condition, then) = (own.int(condition)?, own.statement(then, is_last)?);
                let otherwise =
                    otherwise.map(|otherwise| own.statement(otherwise, is_last)).transpose()?;
                let otherwise = own.or_nothing(otherwise)?;
                Ok(match own.tree().constant(condition) {
                    Some(0) => otherwise,
                    Some(_) => then,
                    None => own.tree().branch(condition, then, otherwise)?,
                })
            }
            StatementKind::While(test, body) => own.for_loop([None, Some(test), None], body, at),
            StatementKind::For { start, test, step, body } => {
                own.for_loop([start, test, step], body, at)
            }
            StatementKind::DoWhile(body, test) => own.do_while(body, test, at),
            StatementKind::ForEach(name, ty, body) => own.for_each(name, ty, body, at),
            StatementKind::Return(value) => own.leave(value, is_last, at),
        })
    }

    fn block(&mut self, declarations: Span, statements: Span, is_last: bool) -> Built<Expr> {
        let (start, mut code) = (self.stack.len(), None);
        for &declaration in self.syntax.declarations.span(declarations) {
            if let Some(first_value) = self.declaration(declaration, Some(start))? {
                self.append(&mut code, first_value)?;
            }
        }
        let statements = self.syntax.sequences.span(statements);
        for (position, &statement) in statements.iter().enumerate() {
            let statement =
                self.statement(statement, is_last && position + 1 == statements.len())?;
            self.append(&mut code, statement)?;
        }
        self.or_nothing(code)
    }

    fn for_loop(
        &mut self,
        [start, test, step]: [Option<ExpressionId>; 3],
        body: StatementId,
        at: Position,
    ) -> Built<Expr> {
        let start = start.map(|start| self.effect(start)).transpose()?;
        let test = match test {
            Some(test) => self.int(test)?,
            None => self.number(1, at)?,
        };
        let mut turn = self.statement(body, false)?;
        if let Some(step) = step {
            let step = self.effect(step)?;
            turn = self.tree().then(turn, step)?;
        }
        let turns = self.tree().repeat(test, turn, at)?;
        self.sequence(start, turns)
    }

    fn do_while(&mut self, body: StatementId, test: ExpressionId, at: Position) -> Built<Expr> {
        let (mut code, yes) = (None, self.number(1, at)?);
        let goes_on = self.remember(yes, &mut code, at)?;
        let (body, test) = (self.statement(body, false)?, self.int(test)?);
        let decide = self.tree().assign(goes_on, Operand::new(test, at))?;
        let turn = self.tree().then(body, decide)?;
        let turns = self.tree().repeat(goes_on, turn, at)?;
        self.sequence(code, turns)
    }

    fn for_each(
        &mut self,
        name: Symbol,
        ty: TypeId,
        body: StatementId,
        at: Position,
    ) -> Built<Expr> {
        let (values, set) = self.domain(ty)?;
        let ty = self.env.types.add(Shape::Bounded(values, set))?;
        let own = self.allocate(self.syntax.text(name), (ty, false), Storage::Local, at)?;
        self.stack
            .push((name, Meaning::Fixed { ty, leaf: own.leaf, index: 0, is_const: false }))?;
        self.count_through(values, at, &mut |this, counter| {
            let element = this.node_of(own, at)?;
            let name_it = this.tree().assign(element, Operand::new(counter, at))?;
            let body = this.statement(body, false)?;
            this.sequence(Some(name_it), body)
        })
    }

    /// `return`
    fn leave(&mut self, value: Option<ExpressionId>, is_last: bool, at: Position) -> Built<Expr> {
        let code = match (self.frame.and_then(|frame| frame.result), value) {
            (Some(result), Some(value)) => {
                let value = self.value(value)?;
                Some(self.store(result, value, at)?)
            }
            (Some(_), None) => stop!(self, at, Invalid, "this function must give a value"),
            (None, value) => value.map(|value| self.effect(value)).transpose()?,
        };
        if is_last {
            return self.or_nothing(code);
        }
        self.frame = self.frame.map(|frame| Frame { returns_early: true, ..frame });
        let leave = self.tree().control(Kind::Return, at)?;
        self.sequence(code, leave)
    }
}
