//! The parser's place among the tokens, and how it fails.
//!
//! Few words are reserved. UPPAAL has gained keywords over the years, and older models use them as
//! names, so most are keywords only where a name could not stand.

use core::fmt;

use super::beyond::Feature;
use super::lexer::{Kind, Language, Lexer, Token};
use crate::error::{Error, ErrorKind, Position, Quoted, error};
use crate::limits;
use crate::memory::{List, OutOfMemory};
use crate::text::{Failed, Parsed};
use crate::uppaal::syntax::{Named, Symbol, Syntax};

pub(super) struct Parser<'s, 'm, 't> {
    pub syntax: &'s mut Syntax<'m>,
    /// The next token, and the lexer just after it.
    pub token: Token<'t>,
    pub lexer: Lexer<'t>,
    /// The byte after the last token that was taken.
    pub taken: usize,
    /// The levels of nesting around the next token.
    pub depth: usize,
    /// In an atom of a formula and outside its brackets, where the formula has the loose operators.
    pub in_bare_atom: bool,
    /// The first edge that is marked as the opponent's in a game.
    pub uncontrollable: Option<Position>,
    /// Why parsing failed, unless memory ran out.
    failure: Option<Error>,
}

impl<'s, 'm, 't> Parser<'s, 'm, 't> {
    /// Runs `parse` on the tokens of `lexer`.
    pub fn run<T>(
        syntax: &'s mut Syntax<'m>,
        mut lexer: Lexer<'t>,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Result<T, Error> {
        let token = lexer.token();
        let mut parser = Self {
            syntax,
            token,
            lexer,
            taken: 0,
            depth: 0,
            in_bare_atom: false,
            uncontrollable: None,
            failure: None,
        };
        parse(&mut parser).map_err(|Failed| parser.failure.unwrap_or_else(|| OutOfMemory.into()))
    }

    /// Goes on with the tokens of another text.
    pub fn open(&mut self, lexer: Lexer<'t>) {
        self.lexer = lexer;
        self.token = self.lexer.token();
    }

    pub fn list<T>(&self) -> List<'m, T> {
        List::new(self.syntax.expressions.memory())
    }

    pub fn is_old(&self) -> bool {
        self.lexer.language == Language::OldModel
    }

    pub fn is(&self, text: &str) -> bool {
        self.token.text == text
    }

    pub fn is_at_end(&self) -> bool {
        self.token.kind == Kind::End
    }

    /// The token that comes `distance` after the next.
    pub fn ahead(&self, distance: usize) -> Token<'t> {
        let mut lexer = self.lexer;
        (0..distance).fold(self.token, |_, _| lexer.token())
    }

    pub fn advance(&mut self) {
        self.taken = self.token.end();
        self.token = self.lexer.token();
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(format_args!("`{text}`"))) }
    }

    /// Takes the mark that ends a list with commas.
    pub fn end_list(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(format_args!("`,` or `{mark}`"))) }
    }

    /// Passes over tokens up to `mark`, and over whole pairs of braces.
    pub fn skip_to(&mut self, mark: &str) -> Parsed<()> {
        let mut open_braces = 0_usize;
        while open_braces > 0 || !self.is(mark) {
            if self.is_at_end() || (self.is("}") && open_braces == 0) {
                return self.expect(mark);
            }
            open_braces += usize::from(self.is("{"));
            open_braces -= usize::from(self.is("}"));
            self.advance();
        }
        Ok(())
    }

    /// Whether `token` is a word that is not reserved.
    pub fn is_name(&self, token: Token<'_>) -> bool {
        match token.text {
            "and" | "or" | "not" | "imply" | "true" | "false" => false,
            "const" | "int" | "bool" | "clock" | "chan" | "void" => false,
            "if" | "else" | "for" | "while" | "do" | "return" | "typedef" | "struct" => {
                self.lexer.language != Language::Model
            }
            _ => token.kind == Kind::Word,
        }
    }

    /// Whether the file has used the next word as a name before. If so, it is not UPPAAL's own.
    pub fn is_own_name(&self) -> bool {
        self.syntax.texts.find(self.token.text.as_bytes()).is_some()
    }

    pub fn symbol(&mut self, text: &str) -> Parsed<Symbol> {
        Ok(Symbol(self.syntax.texts.intern(text.as_bytes())?))
    }

    pub fn name(&mut self) -> Parsed<Named> {
        if !self.is_name(self.token) {
            return Err(self.expected(format_args!("a name")));
        }
        self.word()
    }

    /// Takes a name where even a reserved word can be nothing else.
    pub fn word(&mut self) -> Parsed<Named> {
        if self.token.kind != Kind::Word {
            return Err(self.expected(format_args!("a name")));
        }
        let named = Named { name: self.symbol(self.token.text)?, at: self.token.at };
        self.advance();
        Ok(named)
    }

    /// Runs `parse` one level deeper. All recursion goes through here.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.check_nesting(1)?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Fails unless there is room for this many more levels.
    pub fn check_nesting(&mut self, levels: usize) -> Parsed<()> {
        const MOST: usize = limits::UPPAAL_NESTING;
        if self.depth + levels <= MOST {
            return Ok(());
        }
        let at = self.token.at;
        Err(self.fail(at, ErrorKind::Limit, format_args!("this is nested more than {MOST} deep")))
    }

    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, at: Position, kind: ErrorKind, message: fmt::Arguments<'_>) -> Failed {
        self.failure = Some(Error::new(kind, message).at(at.line, at.column));
        Failed
    }

    #[cold]
    #[inline(never)]
    pub fn refuse(&mut self, at: Position, feature: Feature) -> Failed {
        self.failure = Some(feature.refusal(at));
        Failed
    }

    /// Stands before what came with UPPAAL 4.0. A file that has it is not an old one, so the attempt
    /// to read it as such fails as if it had got nowhere.
    pub fn require_new(&mut self) -> Parsed<()> {
        if !self.is_old() {
            return Ok(());
        }
        Err(self.fail(Position::NONE, ErrorKind::Syntax, format_args!("not in UPPAAL 3.x")))
    }

    /// Fails for finding the next token in place of `wanted`.
    #[cold]
    #[inline(never)]
    pub fn expected(&mut self, wanted: fmt::Arguments<'_>) -> Failed {
        let Token { kind, text, at, .. } = self.token;
        let mut error = error!(Syntax, "expected {wanted}, found ");
        match (kind, text.chars().next()) {
            (_, None) => error.append(format_args!("the end of the text")),
            (Kind::OpenComment, _) => error.append(format_args!("a comment that is never closed")),
            (_, Some(char::REPLACEMENT_CHARACTER)) => {
                error.append(format_args!("a character that is not ASCII"));
            }
            (_, Some(first)) if !first.is_ascii_graphic() => {
                error.append(format_args!("the character U+{:04X}", u32::from(first)));
            }
            _ => error.append(format_args!("{}", Quoted(text))),
        }
        self.failure = Some(error.at(at.line, at.column));
        Failed
    }

    /// Adds to the failure in which `part` of a template, location or edge it lies.
    #[cold]
    #[inline(never)]
    pub fn blame(&mut self, part: &str, owner: Owner, failed: Failed) -> Failed {
        let Some(error) = &mut self.failure else { return failed };
        let name = |symbol: Symbol| Quoted(self.syntax.text(symbol));
        error.append(format_args!(", in {part} of "));
        let template = match owner {
            Owner::Template(template) => template,
            Owner::Location { template, location } => {
                error.append(format_args!("location {} of ", name(location)));
                template
            }
            Owner::Edge { template, source, target } => {
                error.append(format_args!("the edge {} -> {} of ", name(source), name(target)));
                template
            }
        };
        error.append(format_args!("template {}", name(template)));
        failed
    }

    /// Runs `parse` on that `part` of `owner`.
    pub fn within<T>(
        &mut self,
        part: &str,
        owner: Owner,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        parse(self).map_err(|failed| self.blame(part, owner, failed))
    }
}

/// What a piece of text belongs to, by the names that the user sees in the editor.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Template(Symbol),
    Location { template: Symbol, location: Symbol },
    Edge { template: Symbol, source: Symbol, target: Symbol },
}
