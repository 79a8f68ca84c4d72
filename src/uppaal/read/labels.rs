//! The texts on locations and edges, which are the same in both formats.

use super::beyond::Feature;
use super::lexer::{Lexer, Token};
use super::parser::Parser;
use crate::error::ErrorKind;
use crate::memory::Span;
use crate::text::Parsed;
use crate::uppaal::syntax::{
    Binary, Declaration, DeclarationKind, Edge, ExpressionId, Label, Symbol,
};

/// The labels of an edge that have a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EdgeLabel {
    Select,
    Guard,
    Channel,
    Update,
}

impl EdgeLabel {
    /// What UPPAAL's editor calls it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Select => "the select",
            Self::Guard => "the guard",
            Self::Channel => "the sync",
            Self::Update => "the update",
        }
    }

    pub fn is_on(self, edge: &Edge) -> bool {
        match self {
            Self::Select => !edge.selects.is_empty(),
            Self::Guard => edge.guard.is_some(),
            Self::Channel => edge.channel.is_some(),
            Self::Update => edge.update.is_some(),
        }
    }
}

impl<'t> Parser<'_, '_, 't> {
    pub fn edge_label(&mut self, label: EdgeLabel, edge: &mut Edge) -> Parsed<()> {
        match label {
            EdgeLabel::Select => edge.selects = self.selects()?,
            EdgeLabel::Guard => edge.guard = Some(self.constraint()?),
            EdgeLabel::Channel => edge.channel = Some(self.synchronisation()?),
            EdgeLabel::Update => {
                edge.update = Some(self.label(|parser| parser.expressions(Binary::Comma))?);
            }
        }
        Ok(())
    }

    /// Fails if the label that starts here is the second of its kind.
    pub fn require_first(&mut self, is_second: bool) -> Parsed<()> {
        if !is_second {
            return Ok(());
        }
        Err(self.fail(self.token.at, ErrorKind::Invalid, format_args!("this label is given twice")))
    }

    /// A guard or an invariant.
    pub fn constraint(&mut self) -> Parsed<Label> {
        self.label(|parser| {
            if parser.is_old() { parser.expressions(Binary::And) } else { parser.expression() }
        })
    }

    fn selects(&mut self) -> Parsed<Span> {
        self.require_new()?;
        let mut selects = self.list();
        loop {
            let (named, ty) = self.binding()?;
            let kind = DeclarationKind::Parameter { ty, by_reference: false };
            selects.push(Declaration { named, kind })?;
            if !self.eat(",") {
                return Ok(self.syntax.declarations.extend(&selects)?);
            }
        }
    }

    fn synchronisation(&mut self) -> Parsed<(Label, bool)> {
        let (first, lexer) = (self.token, self.lexer);
        let expression = self.postfixed()?.id;
        let direction = self.token.text;
        match direction {
            "!" | "?" => {}
            "" | ";" => return Err(self.refuse(first.at, Feature::Undirected)),
            _ => return Err(self.expected(format_args!("`!` or `?`"))),
        }
        let text = self.one_line(first, lexer, direction)?;
        self.advance();
        Ok((Label { expression, text }, direction == "!"))
    }

    fn label(&mut self, parse: fn(&mut Self) -> Parsed<ExpressionId>) -> Parsed<Label> {
        let (first, lexer) = (self.token, self.lexer);
        let expression = parse(self)?;
        Ok(Label { expression, text: self.one_line(first, lexer, "")? })
    }

    /// The tokens taken from `token` on, with one space for each gap, and then `suffix`.
    fn one_line(
        &mut self,
        mut token: Token<'t>,
        mut lexer: Lexer<'t>,
        suffix: &str,
    ) -> Parsed<Symbol> {
        let (mut line, mut end) = (self.list(), token.start);
        while token.start < self.taken {
            if token.start > end {
                line.push(b' ')?;
            }
            line.extend(token.text.as_bytes())?;
            end = token.end();
            token = lexer.token();
        }
        line.extend(suffix.as_bytes())?;
        Ok(Symbol(self.syntax.texts.intern(&line)?))
    }
}
