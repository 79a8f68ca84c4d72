//! The statements of a `do` attribute.

use super::parser::{Locals, Parser};
use crate::error::{Position, Quoted};
use crate::expression::{Expr, VariableId, Visibility};
use crate::text::{Parsed, refuse};

impl Parser<'_, '_> {
    /// Takes the whole value of the attribute.
    pub(super) fn action(&mut self) -> Parsed<Expr> {
        let mut action = self.block()?;
        // Locals share their slots with those of other edges. Each is set where it is declared, but
        // one that is used outside its block may get there without that.
        let locals = core::mem::replace(&mut self.locals, Locals::new(self.builder.budget()));
        for &local in locals.used_outside.iter() {
            let clear = self.build(|tree| tree.clear(local))?;
            action = self.build(|tree| tree.then(clear, action))?;
        }
        Ok(action)
    }

    /// Takes statements with `;` between them, and perhaps after them.
    fn block(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let outer = parser.locals.scopes.open()?;
            let mut block = parser.statement()?;
            while parser.eat(";") && !parser.is_at_end_of_block() {
                let next = parser.statement()?;
                block = parser.build(|tree| tree.then(block, next))?;
            }
            parser.locals.scopes.close(outer);
            Ok(block)
        })
    }

    fn is_at_end_of_block(&mut self) -> bool {
        self.next();
        matches!(self.cursor.clone().name(), None | Some("end" | "else"))
    }

    fn statement(&mut self) -> Parsed<Expr> {
        let at = self.position();
        if self.eat_word("nop") {
            self.build(|tree| tree.nothing())
        } else if self.eat_word("if") {
            self.branch()
        } else if self.eat_word("while") {
            self.repetition(at)
        } else if self.eat_word("local") {
            self.local()
        } else {
            self.assignment()
        }
    }

    fn branch(&mut self) -> Parsed<Expr> {
        let condition = self.integer_expression()?;
        self.expect("`then`")?;
        let then = self.block()?;
        let otherwise =
            if self.eat_word("else") { self.block()? } else { self.build(|tree| tree.nothing())? };
        self.expect("`end`")?;
        self.build(|tree| tree.branch(condition, then, otherwise))
    }

    fn repetition(&mut self, at: Position) -> Parsed<Expr> {
        let condition = self.integer_expression()?;
        self.expect("`do`")?;
        let body = self.block()?;
        self.expect("`end`")?;
        self.build(|tree| tree.repeat(condition, body, at))
    }

    /// Takes `NAME`, `NAME = VALUE` or `NAME[SIZE]`.
    #[inline(never)]
    fn local(&mut self) -> Parsed<Expr> {
        let (at, start) = (self.position(), self.cursor.at);
        let name = self.cursor.name().ok_or_else(|| self.cursor.expected("a name"))?;
        let value = if self.eat("=") { Some(self.expression()?) } else { None };
        let size = if value.is_none() && self.eat("[") { self.local_size()? } else { 1 };
        let local = self.declare_local(name, size, start)?;
        self.locals.scopes.declare(name, local)?;
        self.build(|tree| match value {
            Some(value) => {
                let element = tree.element(local, Expr::ZERO, at)?;
                tree.assign(element, value)
            }
            None => tree.clear(local),
        })
    }

    /// Takes `SIZE]`.
    fn local_size(&mut self) -> Parsed<usize> {
        let operand = self.expression()?;
        let size = self.build(|tree| match tree.constant(tree.int(operand)?) {
            Some(size) => Ok(size),
            None => operand.refuse("the size of a local array must be a constant"),
        })?;
        self.expect("`]`")?;
        Ok(usize::try_from(size.max(0)).unwrap_or(usize::MAX))
    }

    /// The variable for a local that is declared at the byte `start`.
    fn declare_local(&mut self, name: &str, size: usize, start: usize) -> Parsed<VariableId> {
        let earlier = self.locals.scopes.lookup(name);
        let is_in_scope = earlier.is_some_and(|(_, visibility)| visibility == Visibility::InScope);
        // A local hides a clock or an int whose line comes later.
        let global = self.builder.variable(name);
        if is_in_scope || global.is_some_and(|global| global.index() < self.first_ahead) {
            let name = Quoted(name);
            return Err(refuse!(
                self.cursor,
                start,
                Invalid,
                "the name of local {name} is already declared"
            ));
        }
        // If two branches declare one name, a use after them must see whichever has run.
        if let Some((local, _)) = earlier {
            if self.builder.tree.variable(local).array.len as usize == size {
                return Ok(local);
            } else if self.locals.used_outside.contains(&local) {
                return Err(self.two_sizes(name, start));
            }
        }
        let local = self.cursor.adopt(self.builder.local(name, self.locals.slots, size));
        self.locals.slots = self.locals.slots.saturating_add(size);
        local.map_err(|failed| self.cursor.blame(start, failed))
    }

    fn assignment(&mut self) -> Parsed<Expr> {
        let element = self.element("a statement")?;
        self.expect("`=`")?;
        let value = self.expression()?;
        self.build(|tree| tree.assign(element, value))
    }
}
