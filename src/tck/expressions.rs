//! Expressions. Precedence and meaning are C's, except that `!` takes a whole comparison and that
//! `a < b <= c` means `a < b && b <= c`.

use super::parser::Parser;
use crate::error::{Position, Quoted};
use crate::expression::{Arithmetic, Expr, Operand, VariableId, Visibility};
use crate::model::Doubt;
use crate::system::Comparison::{AtLeast, AtMost, Greater, Less};
use crate::text::{Failed, Parsed, refuse, suggestion};

const KEYWORDS: [&str; 7] = ["then", "else", "end", "do", "while", "local", "nop"];

const SUMS: &[(&str, Arithmetic)] = &[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)];
const PRODUCTS: &[(&str, Arithmetic)] =
    &[("*", Arithmetic::Multiply), ("/", Arithmetic::Divide), ("%", Arithmetic::Remainder)];

impl Parser<'_, '_> {
    /// Takes an expression over ints.
    pub(super) fn integer_expression(&mut self) -> Parsed<Expr> {
        let operand = self.expression()?;
        self.build(|tree| tree.int(operand))
    }

    /// Takes a guard or an invariant.
    pub(super) fn guard(&mut self) -> Parsed<Expr> {
        let operand = self.disjunction()?;
        self.build(|tree| tree.guard(operand))
    }

    pub(super) fn expression(&mut self) -> Parsed<Operand> {
        self.nested(Self::disjunction)
    }

    fn disjunction(&mut self) -> Parsed<Operand> {
        let mut left = self.conjunction()?;
        while self.eat("||") {
            let right = self.conjunction()?;
            left = self.build(|tree| tree.or(left, right))?;
        }
        Ok(left)
    }

    fn conjunction(&mut self) -> Parsed<Operand> {
        let mut left = self.negation()?;
        while self.eat("&&") {
            let right = self.negation()?;
            left = self.build(|tree| tree.and(left, right))?;
        }
        Ok(left)
    }

    fn negation(&mut self) -> Parsed<Operand> {
        let at = self.position();
        if !self.cursor.eat("!") {
            return self.comparison();
        }
        let operand = self.nested(Self::negation)?;
        self.build(|tree| tree.not(operand, at))
    }

    fn comparison(&mut self) -> Parsed<Operand> {
        let left = self.sum()?;
        let Some(how) = self.cursor.comparison() else { return Ok(left) };
        let middle_start = self.cursor.at;
        let middle = self.sum()?;
        let first = self.combine(Arithmetic::Compare(how), left, middle)?;
        // The middle of a chain is used twice, so chains in chains would grow exponentially.
        let middle_compares = self.cursor.since(middle_start).contains(['<', '>', '=']);
        match (how, self.cursor.comparison()) {
            (_, None) => Ok(first),
            _ if middle_compares => {
                self.build(|_| first.refuse("write this chain of comparisons with `&&`"))
            }
            (Less | AtMost, Some(next @ (Less | AtMost)))
            | (Greater | AtLeast, Some(next @ (Greater | AtLeast))) => {
                let right = self.sum()?;
                let second = self.combine(Arithmetic::Compare(next), middle, right)?;
                self.build(|tree| tree.and(first, second))
            }
            _ => self.build(|_| first.refuse("a chain of comparisons must go one way; use `&&`")),
        }
    }

    fn combine(&mut self, operator: Arithmetic, left: Operand, right: Operand) -> Parsed<Operand> {
        self.build(|tree| tree.arithmetic(operator, left, right))
    }

    /// Takes operands with any of `operators` between them, and the space after them.
    fn chain(
        &mut self,
        operators: &[(&str, Arithmetic)],
        operand: fn(&mut Self) -> Parsed<Operand>,
    ) -> Parsed<Operand> {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.eat(token)) {
            let right = operand(self)?;
            left = self.combine(operator, left, right)?;
        }
        Ok(left)
    }

    fn sum(&mut self) -> Parsed<Operand> {
        self.chain(SUMS, |parser| parser.chain(PRODUCTS, Self::factor))
    }

    fn factor(&mut self) -> Parsed<Operand> {
        let at = self.position();
        if let Some(value) = self.constant()? {
            self.build(|tree| tree.number(value, at))
        } else if self.cursor.eat("-") {
            let operand = self.nested(Self::factor)?;
            self.build(|tree| tree.negate(operand, at))
        } else if self.cursor.eat("(") {
            let mut operand = self.expression()?;
            operand.at = at;
            self.expect("`)`").map(|()| operand)
        } else if self.cursor.eat_word("if") {
            self.conditional(at)
        } else {
            let element = self.element("a number, a variable or `(`")?;
            self.build(|tree| tree.read(element))
        }
    }

    /// Takes a number, or `true` or `false` unless the model declares that name.
    #[inline(never)]
    fn constant(&mut self) -> Parsed<Option<i64>> {
        match self.cursor.clone().name() {
            Some(word @ ("true" | "false")) if self.variable(word, self.cursor.at)?.is_none() => {
                Ok(self.cursor.name().map(|word| (word == "true").into()))
            }
            _ => self.cursor.number(),
        }
    }

    /// Takes `CONDITION then VALUE else VALUE`.
    fn conditional(&mut self, at: Position) -> Parsed<Operand> {
        let condition = self.integer_expression()?;
        self.expect("`then`")?;
        let then = self.integer_expression()?;
        self.expect("`else`")?;
        let otherwise = self.nested(Self::sum)?;
        self.build(|tree| tree.choice([condition, then, tree.int(otherwise)?], at))
    }

    /// What `name`, which starts at the byte `at`, stands for.
    #[inline(never)]
    fn variable(&mut self, name: &str, at: usize) -> Parsed<Option<VariableId>> {
        match self.locals.scopes.lookup(name) {
            Some((local, Visibility::InScope)) => Ok(Some(local)),
            Some((local, Visibility::Ended)) => {
                if !self.locals.used_outside.contains(&local) {
                    self.locals.used_outside.push(local)?;
                    self.builder.doubt(name, Doubt::LocalOutsideItsBlock)?;
                }
                Ok(Some(local))
            }
            Some((_, Visibility::Ambiguous)) => Err(self.two_sizes(name, at)),
            None => {
                if self.builder.variable(name).is_none() {
                    self.declare_ahead()?;
                }
                Ok(self.builder.variable(name))
            }
        }
    }

    /// The error for the local `name` at the byte `at`, if it is not clear which variable is meant.
    #[cold]
    pub(super) fn two_sizes(&self, name: &str, at: usize) -> Failed {
        let name = Quoted(name);
        refuse!(
            self.cursor,
            at,
            Invalid,
            "the local {name} has two sizes, and is used outside its block"
        )
    }

    /// Takes `NAME` or `NAME[INDEX]`.
    pub(super) fn element(&mut self, wanted: &str) -> Parsed<Expr> {
        let (at, before) = (self.position(), self.cursor);
        let name = self.cursor.name().ok_or_else(|| before.expected(wanted))?;
        let Some(variable) = self.variable(name, before.at)? else {
            self.cursor = before;
            return Err(self.undeclared(name, wanted));
        };
        let mut index = Expr::ZERO;
        if self.eat("[") {
            index = self.integer_expression()?;
            self.expect("`]`")?;
        } else if self.builder.tree.variable(variable).array.len > 1 {
            let name = Quoted(name);
            return Err(refuse!(
                before,
                before.at,
                Invalid,
                "{name} is an array and needs an index"
            ));
        }
        self.build(|tree| tree.element(variable, index, at))
    }

    #[cold]
    #[inline(never)]
    fn undeclared(&self, name: &str, wanted: &str) -> Failed {
        if KEYWORDS.contains(&name) {
            return self.cursor.expected(wanted);
        }
        let (cursor, quoted) = (self.cursor, Quoted(name));
        let failed =
            refuse!(cursor, cursor.at, Invalid, "{quoted} is not declared as a clock or an int");
        cursor.suggest(suggestion(name, &mut self.builder.variable_names()), failed)
    }
}
