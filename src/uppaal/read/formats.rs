//! The ways in: which format a text is in, a whole file, and one expression of a question.

use super::beyond::Feature;
use super::document::Document;
use super::lexer::{Kind, Language, Lexer};
use super::parser::Parser;
use crate::error::{Error, ErrorKind, Position, bail};
use crate::memory::Memory;
use crate::text::Parsed;
use crate::uppaal::syntax::{ExpressionId, SavedQuery, Syntax};

fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

/// Whether `text` is meant as a UPPAAL file rather than a `.tck` file. The first declaration tells:
/// one of `.tck` has a `:` after its first word, and one of UPPAAL gets to a `;` or `{` without any.
pub(crate) fn is_uppaal(text: &str) -> bool {
    if is_xml(text) {
        return true;
    }
    let mut lexer = Lexer::new(Language::Model, text, Position::START);
    let mut has_word = false;
    loop {
        let token = lexer.token();
        match token.text {
            "#" => lexer.pass_line(),
            "" | ":" => return false,
            ";" | "{" => return has_word,
            _ if token.kind == Kind::OpenComment => return true,
            _ => has_word |= token.kind == Kind::Word,
        }
    }
}

/// Reads a file in any of UPPAAL's formats.
pub(crate) fn file<'m>(memory: Memory<'m>, text: &str) -> Result<Syntax<'m>, Error> {
    if !is_xml(text) {
        return in_either_language(memory, |syntax, language| {
            Parser::run(syntax, Lexer::new(language, text, Position::START), |parser| {
                parser.globals()?;
                parser.refuse_game()
            })
        });
    }
    let document = Document::read(memory, text)?;
    let Some(root) = document.root() else { bail!(Syntax, "the XML has no element") };
    in_either_language(memory, |syntax, language| {
        Parser::run(syntax, Lexer::new(language, "", root.at()), |parser| {
            parser.network(root)?;
            parser.refuse_game()
        })
    })
}

impl Parser<'_, '_, '_> {
    /// Only the queries of a game ask who controls an edge. To all others it is an edge like any.
    /// So a file with uncontrollable edges is read if it saves such a query, which shows that its
    /// author also means it as a plain network. Otherwise it is only a game.
    fn refuse_game(&mut self) -> Parsed<()> {
        let is_plain = |query: &SavedQuery| {
            let text = self.syntax.text(query.text);
            let starts = ["E<>", "A[]", "E[]", "A<>", "sup", "inf"];
            starts.iter().any(|start| text.starts_with(start)) || text.contains("-->")
        };
        match self.uncontrollable {
            Some(at) if !self.syntax.queries.iter().any(is_plain) => {
                Err(self.refuse(at, Feature::Games))
            }
            _ => Ok(()),
        }
    }
}

/// Nothing in a file says that it is in the language of UPPAAL 3.x, so that is tried when today's
/// fails. If both do, the one that got further is taken to be the one that was meant.
fn in_either_language<'m>(
    memory: Memory<'m>,
    read: impl Fn(&mut Syntax<'m>, Language) -> Result<(), Error>,
) -> Result<Syntax<'m>, Error> {
    let attempt = |language: Language| {
        let mut syntax = Syntax::new(memory);
        read(&mut syntax, language).map(|()| syntax)
    };
    let new = match attempt(Language::Model) {
        Err(error) if error.kind() == ErrorKind::Syntax => error,
        outcome => return outcome,
    };
    attempt(Language::OldModel).map_err(|mut old| {
        if old.kind() == ErrorKind::OutOfMemory {
            return old;
        }
        if (old.line(), old.column()) <= (new.line(), new.column()) {
            return new;
        }
        let line = new.line().unwrap_or_default();
        old.append(format_args!(" (read as UPPAAL 3.x, because of line {line})"));
        old
    })
}

/// How far an expression in a question runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// As far as it can.
    Query,
    /// In a formula: outside brackets, it has only the operators from `==` and `!=` up.
    Atom,
}

/// Reads one expression from the front of `text`, whose first character is at `at`. Returns it and
/// the bytes up to the end of its last token.
pub(crate) fn expression(
    syntax: &mut Syntax<'_>,
    text: &str,
    at: Position,
    extent: Extent,
) -> Result<(ExpressionId, usize), Error> {
    Parser::run(syntax, Lexer::new(Language::Query, text, at), |parser| {
        parser.in_bare_atom = extent == Extent::Atom;
        Ok((parser.expression()?, parser.taken))
    })
}
