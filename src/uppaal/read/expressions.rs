//! Expressions and initialisers.

use super::beyond::Feature;
use super::lexer::{Kind, Language, Token};
use super::parser::Parser;
use super::precedence::{self, Level, Words};
use crate::error::{ErrorKind, Position};
use crate::memory::Span;
use crate::text::Parsed;
use crate::uppaal::syntax::{
    Binary, Expression, ExpressionId, ExpressionKind, Named, Quantifier, Symbol, Unary,
};

/// An expression, with what the operator that takes it needs to know.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub id: ExpressionId,
    /// Where its text starts, which may be at a parenthesis.
    at: Position,
    /// How deep a pass recurses in it, if it loops along the left operands of binary operators.
    height: u32,
    words: Words,
}

impl Parser<'_, '_, '_> {
    pub fn expression(&mut self) -> Parsed<ExpressionId> {
        Ok(self.assignment()?.id)
    }

    /// Expressions with commas between them, each of which stands for `operator`.
    pub fn expressions(&mut self, operator: Binary) -> Parsed<ExpressionId> {
        let mut left = self.assignment()?;
        while self.eat(",") {
            let right = self.assignment()?;
            left = self.binary_node(operator, left, right)?;
        }
        Ok(left.id)
    }

    /// An expression, or initialisers in braces.
    pub fn initialiser(&mut self) -> Parsed<Operand> {
        let at = self.token.at;
        if !self.eat("{") {
            return self.assignment();
        }
        let (items, height) = self.operands("}", Self::initialiser_item)?;
        self.node(ExpressionKind::Braces(items), at, height)
    }

    fn initialiser_item(&mut self) -> Parsed<Operand> {
        if self.token.kind != Kind::Word || self.ahead(1).text != ":" {
            return self.initialiser();
        }
        let field = self.name()?;
        self.advance();
        let value = self.initialiser()?;
        self.node(ExpressionKind::Designated(field.name, value.id), field.at, value.height)
    }

    /// The arguments after a `(`, through the `)`.
    pub fn arguments(&mut self) -> Parsed<Span> {
        Ok(self.operands(")", Self::assignment)?.0)
    }

    /// A list with commas through the mark `close`, and the greatest height in it.
    fn operands(
        &mut self,
        close: &str,
        item: fn(&mut Self) -> Parsed<Operand>,
    ) -> Parsed<(Span, u32)> {
        let (mut items, mut height) = (self.list(), 0);
        let mut goes_on = !self.is(close);
        while goes_on {
            let operand = self.bracketed(item)?;
            items.push(operand.id)?;
            height = height.max(operand.height);
            goes_on = self.eat(",");
        }
        self.end_list(close)?;
        Ok((self.syntax.operands.extend(&items)?, height))
    }

    /// Runs `parse` inside brackets, where every operator is the expression's own.
    fn bracketed<T>(&mut self, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outside = core::mem::replace(&mut self.in_bare_atom, false);
        let parsed = self.nested(parse);
        self.in_bare_atom = outside;
        parsed
    }

    /// Adds a node whose highest operand has the height `below`.
    fn node(&mut self, kind: ExpressionKind, at: Position, below: u32) -> Parsed<Operand> {
        self.check_nesting(below as usize + 1)?;
        let id = ExpressionId(self.syntax.expressions.add(Expression { kind, at })?);
        Ok(Operand { id, at, height: below + 1, words: Words::default() })
    }

    pub fn name_node(&mut self, named: Named) -> Parsed<ExpressionId> {
        Ok(self.node(ExpressionKind::Name(named.name), named.at, 0)?.id)
    }

    fn binary_node(&mut self, operator: Binary, left: Operand, right: Operand) -> Parsed<Operand> {
        let is_chain = matches!(self.syntax.expression(left.id).kind, ExpressionKind::Binary(..));
        let below = right.height.max(left.height - u32::from(is_chain));
        self.node(ExpressionKind::Binary(operator, left.id, right.id), left.at, below)
    }

    /// The words of two operands that a symbol joins. Notes it if they once meant something else.
    fn join_words(&mut self, left: Operand, level: Level, right: Operand) -> Parsed<Words> {
        let (words, changed) = left.words.joined_by_symbol(level, right.words);
        if let Some(at) = changed {
            self.syntax.changed_meanings.push(at)?;
        }
        Ok(words)
    }

    fn assignment(&mut self) -> Parsed<Operand> {
        if self.in_bare_atom {
            return self.tighter_than(Level::BitAnd);
        }
        let mut target = self.tighter_than(Level::Any)?;
        if self.is("?") {
            target = self.choices(target)?;
        }
        match precedence::assignment(self.token.text) {
            Some(operator) => self.assigned(target, operator),
            None => Ok(target),
        }
    }

    #[inline(never)]
    fn assigned(&mut self, target: Operand, operator: Option<Binary>) -> Parsed<Operand> {
        self.advance();
        let value = self.nested(Self::assignment)?;
        let words = self.join_words(target, Level::Any, value)?;
        let kind = ExpressionKind::Assign(operator, target.id, value.id);
        Ok(Operand { words, ..self.node(kind, target.at, target.height.max(value.height))? })
    }

    /// The rest of `first ? a : second ? b : c`, which groups to the right.
    #[inline(never)]
    fn choices(&mut self, first: Operand) -> Parsed<Operand> {
        let (mut links, mut last) = (self.list(), first);
        while self.eat("?") {
            self.check_nesting(links.len() + 1)?;
            links.push((last, self.nested(Self::assignment)?))?;
            self.expect(":")?;
            last = self.nested(|parser| parser.tighter_than(Level::Any))?;
        }
        while let Some((test, then)) = links.pop() {
            let words = self.join_words(test, Level::Any, last)?;
            let kind = ExpressionKind::Choice(test.id, then.id, last.id);
            let below = test.height.max(then.height).max(last.height);
            last = Operand { words, ..self.node(kind, test.at, below)? };
        }
        Ok(last)
    }

    /// Operands with the binary operators above `floor` between them.
    fn tighter_than(&mut self, floor: Level) -> Parsed<Operand> {
        let mut left = self.prefixed()?;
        while let Some((operator, level)) = precedence::binary(self.token.text, self.lexer.language)
            && level > floor
        {
            let Token { kind, at, .. } = self.token;
            self.advance();
            let right = self.nested(|parser| parser.tighter_than(level))?;
            let words = match kind {
                // UPPAAL 4.0 had no `xor`.
                _ if operator == Binary::Xor => Words::default(),
                Kind::Word => left.words.joined_by_word(level, at, right.words),
                _ => self.join_words(left, level, right)?,
            };
            left = Operand { words, ..self.binary_node(operator, left, right)? };
        }
        Ok(left)
    }

    fn prefixed(&mut self) -> Parsed<Operand> {
        match self.token.text {
            "-" => self.unary(Unary::Minus),
            "+" => self.unary(Unary::Plus),
            "!" | "not" => self.unary(Unary::Not),
            "++" => self.unary(Unary::Before(1)),
            "--" => self.unary(Unary::Before(-1)),
            "forall" if self.binds_name() => self.quantified(Quantifier::Forall),
            "exists" if self.binds_name() => self.quantified(Quantifier::Exists),
            "sum" if self.binds_name() => self.quantified(Quantifier::Sum),
            _ => self.postfixed(),
        }
    }

    #[inline(never)]
    fn unary(&mut self, operator: Unary) -> Parsed<Operand> {
        let Token { kind, at, .. } = self.token;
        self.advance();
        // The least int is the one number whose digits alone do not fit.
        if operator == Unary::Minus && self.eat("2147483648") {
            return self.node(ExpressionKind::Number(i32::MIN.into()), at, 0);
        }
        let operand = self.nested(Self::prefixed)?;
        let mut words = operand.words;
        if kind == Kind::Word {
            words.open_not = Some(at);
        }
        let kind = ExpressionKind::Unary(operator, operand.id);
        Ok(Operand { words, ..self.node(kind, at, operand.height)? })
    }

    /// Whether the next word is followed by `(name :`.
    #[inline(never)]
    pub fn binds_name(&self) -> bool {
        self.ahead(1).text == "(" && self.ahead(2).kind == Kind::Word && self.ahead(3).text == ":"
    }

    #[inline(never)]
    fn quantified(&mut self, quantifier: Quantifier) -> Parsed<Operand> {
        let at = self.token.at;
        self.advance();
        self.expect("(")?;
        let (bound, range) = self.bracketed(Self::binding)?;
        self.expect(")")?;
        let body = self.nested(Self::assignment)?;
        self.node(
            ExpressionKind::Quantified(quantifier, bound.name, range, body.id),
            at,
            body.height,
        )
    }

    /// An operand with its indices, fields, arguments, `++` and `--`.
    pub fn postfixed(&mut self) -> Parsed<Operand> {
        let mut operand = if self.is("(") { self.parenthesised()? } else { self.leaf()? };
        while matches!(self.token.text, "[" | "(" | "." | "++" | "--" | "'") {
            operand = self.postfix(operand)?;
        }
        Ok(operand)
    }

    #[inline(never)]
    fn postfix(&mut self, operand: Operand) -> Parsed<Operand> {
        let mark = self.token.text;
        self.advance();
        let (kind, inner_height) = match mark {
            "[" => {
                let index = self.bracketed(Self::assignment)?;
                self.expect("]")?;
                (ExpressionKind::Index(operand.id, index.id), index.height)
            }
            "(" => {
                let (arguments, height) = self.operands(")", Self::assignment)?;
                (ExpressionKind::Call(operand.id, arguments), height)
            }
            "." => (ExpressionKind::Field(operand.id, self.word()?.name), 0),
            "++" => (ExpressionKind::Unary(Unary::After(1), operand.id), 0),
            "--" => (ExpressionKind::Unary(Unary::After(-1), operand.id), 0),
            _ => return Err(self.refuse(operand.at, Feature::Stopwatches)),
        };
        self.node(kind, operand.at, operand.height.max(inner_height))
    }

    fn parenthesised(&mut self) -> Parsed<Operand> {
        let at = self.token.at;
        self.advance();
        let inner = self.bracketed(Self::assignment)?;
        self.expect(")")?;
        Ok(Operand { at, words: Words::default(), ..inner })
    }

    #[inline(never)]
    fn leaf(&mut self) -> Parsed<Operand> {
        let Token { kind, text, at, .. } = self.token;
        let leaf = match (kind, text) {
            (Kind::Integer, _) => ExpressionKind::Number(self.integer()?.into()),
            (Kind::Real, _) => return Err(self.refuse(at, Feature::Reals)),
            (Kind::String, _) => ExpressionKind::Number(self.string()?.0.into()),
            (_, "true") => ExpressionKind::Number(1),
            (_, "false") => ExpressionKind::Number(0),
            (_, "deadlock") if self.is_query_word() => ExpressionKind::Deadlock,
            (_, "timelock") if self.is_query_word() => ExpressionKind::Timelock,
            _ if self.is_name(self.token) => {
                if !self.is_own_name()
                    && let Some(feature) = Feature::of_value(text, self.ahead(1))
                {
                    return Err(self.refuse(at, feature));
                }
                ExpressionKind::Name(self.symbol(text)?)
            }
            _ => return Err(self.expected(format_args!("an expression"))),
        };
        self.advance();
        self.node(leaf, at, 0)
    }

    /// Whether the next word stands by itself in a query, and so is no process or array.
    fn is_query_word(&self) -> bool {
        self.lexer.language == Language::Query && !matches!(self.ahead(1).text, "." | "(" | "[")
    }

    /// Strings are constants that can only be compared for equality, so the number of its symbol
    /// can stand for one. That needs each string to have one spelling, and to have lost no byte.
    fn string(&mut self) -> Parsed<Symbol> {
        if self.token.text.contains(['\\', char::REPLACEMENT_CHARACTER]) {
            return Err(self.refuse(self.token.at, Feature::Strings));
        }
        self.symbol(self.token.text)
    }

    fn integer(&mut self) -> Parsed<i32> {
        let Token { text, at, .. } = self.token;
        text.parse().map_err(|_| {
            self.fail(at, ErrorKind::Limit, format_args!("this number does not fit 32 bits"))
        })
    }
}
