//! The bodies of functions.

use super::parser::Parser;
use crate::error::{ErrorKind, Position};
use crate::text::Parsed;
use crate::uppaal::syntax::{Binary, ExpressionId, Statement, StatementId, StatementKind};

impl Parser<'_, '_, '_> {
    fn statement_node(&mut self, kind: StatementKind, at: Position) -> Parsed<StatementId> {
        Ok(StatementId(self.syntax.statements.add(Statement { kind, at })?))
    }

    pub fn block(&mut self) -> Parsed<StatementId> {
        let at = self.token.at;
        self.expect("{")?;
        let mut declarations = self.list();
        while self.is_at_local_declaration() {
            self.data_declaration(&mut declarations)?;
        }
        let mut statements = self.list();
        while !self.eat("}") {
            if self.is_at_end() {
                self.expect("}")?;
            }
            statements.push(self.statement()?)?;
        }
        let declarations = self.syntax.declarations.extend(&declarations)?;
        let statements = self.syntax.sequences.extend(&statements)?;
        self.statement_node(StatementKind::Block { declarations, statements }, at)
    }

    /// No expression starts with two names, but for `a xor b` and `spawn P()`.
    #[inline(never)]
    fn is_at_local_declaration(&self) -> bool {
        let second = self.ahead(1);
        let has_two_names = self.is_name(self.token) && self.is_name(second);
        let is_expression = second.text == "xor" || (self.is("spawn") && !self.is_own_name());
        self.is("typedef") || self.is_at_built_in_type() || (has_two_names && !is_expression)
    }

    fn statement(&mut self) -> Parsed<StatementId> {
        self.nested(|parser| match parser.token.text {
            "{" => parser.block(),
            "if" => parser.conditional(),
            "for" | "while" | "do" => parser.repetition(),
            _ => parser.simple_statement(),
        })
    }

    #[inline(never)]
    fn simple_statement(&mut self) -> Parsed<StatementId> {
        let at = self.token.at;
        if self.is_at_local_declaration() {
            let message = format_args!("declarations come before the statements of their block");
            return Err(self.fail(at, ErrorKind::Syntax, message));
        }
        if matches!(self.token.text, "break" | "continue" | "switch") && !self.is_own_name() {
            let word = self.token.text;
            return Err(self.fail(at, ErrorKind::Syntax, format_args!("UPPAAL has no `{word}`")));
        }
        let kind = if self.is(";") {
            StatementKind::Empty
        } else if self.eat("return") {
            StatementKind::Return(if self.is(";") { None } else { Some(self.expression()?) })
        } else if self.is("assert") && !self.is_own_name() {
            self.advance();
            StatementKind::Assert(self.expression()?)
        } else {
            StatementKind::Expression(self.expressions(Binary::Comma)?)
        };
        self.expect(";")?;
        self.statement_node(kind, at)
    }

    fn condition(&mut self) -> Parsed<ExpressionId> {
        self.expect("(")?;
        let condition = self.expressions(Binary::Comma)?;
        self.expect(")")?;
        Ok(condition)
    }

    /// An `if` with all its `else if`s. Each counts as one level, as it is one in the tree.
    #[inline(never)]
    fn conditional(&mut self) -> Parsed<StatementId> {
        let (mut links, outer_depth) = (self.list(), self.depth);
        let (at, test, then, otherwise) = loop {
            let at = self.token.at;
            self.expect("if")?;
            let (test, then) = (self.condition()?, self.statement()?);
            if !self.eat("else") {
                break (at, test, then, None);
            }
            if !self.is("if") {
                break (at, test, then, Some(self.statement()?));
            }
            links.push((at, test, then))?;
            self.depth += 1;
        };
        self.depth = outer_depth;
        let mut rest = self.statement_node(StatementKind::If(test, then, otherwise), at)?;
        while let Some((at, test, then)) = links.pop() {
            rest = self.statement_node(StatementKind::If(test, then, Some(rest)), at)?;
        }
        Ok(rest)
    }

    #[inline(never)]
    fn repetition(&mut self) -> Parsed<StatementId> {
        let (at, word, binds_name) = (self.token.at, self.token.text, self.binds_name());
        self.advance();
        let kind = match word {
            "while" => StatementKind::While(self.condition()?, self.statement()?),
            "do" => {
                let body = self.statement()?;
                self.expect("while")?;
                let test = self.condition()?;
                self.expect(";")?;
                StatementKind::DoWhile(body, test)
            }
            _ if binds_name => {
                self.expect("(")?;
                let (bound, range) = self.binding()?;
                self.expect(")")?;
                StatementKind::ForEach(bound.name, range, self.statement()?)
            }
            _ => {
                self.expect("(")?;
                let start = self.clause(";")?;
                let test = self.clause(";")?;
                let step = self.clause(")")?;
                StatementKind::For { start, test, step, body: self.statement()? }
            }
        };
        self.statement_node(kind, at)
    }

    /// One of the three parts of the head of a `for`, through the mark `close`.
    fn clause(&mut self, close: &str) -> Parsed<Option<ExpressionId>> {
        let clause = if self.is(close) { None } else { Some(self.expressions(Binary::Comma)?) };
        self.expect(close)?;
        Ok(clause)
    }
}
