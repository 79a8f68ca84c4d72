//! The tokens of UPPAAL's language, each with its place in the file.
//!
//! The lexer never fails. What is no token comes out as one of its own kind, and is an error only
//! if the parser needs it: a query's expression may be followed by anything.

use crate::error::Position;

/// Which language a text is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    /// Models since UPPAAL 4.0.
    Model,
    /// Models of UPPAAL 3.x.
    OldModel,
    Query,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name or a keyword.
    Word,
    Integer,
    /// A number with a point or an exponent.
    Real,
    /// Text in double quotes, on one line.
    String,
    /// An operator, a bracket, or any other single character.
    Mark,
    /// A `/*` that is never closed, and all that follows it.
    OpenComment,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub at: Position,
    /// Its first byte in the lexer's text.
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// Ties a byte of a text that was taken out of XML to its place in the file. Up to the next anchor,
/// the text is as it stands in the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub offset: u32,
    pub at: Position,
}

/// The place that is reached from `at` by reading `text`.
pub(super) fn after(at: Position, text: &str) -> Position {
    text.chars().fold(at, |Position { line, column }, character| match character {
        '\n' => Position { line: line.saturating_add(1), column: 1 },
        _ => Position { line, column: column.saturating_add(1) },
    })
}

/// The marks of several characters. None comes after one that it starts with.
const LONG_MARKS: [&str; 24] = [
    "<<=", ">>=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++", "--", "+=", "-=", "*=",
    "/=", "%=", "&=", "|=", "^=", ":=", "<?", ">?", "**",
];

impl Language {
    /// The marks that only this language has. They are tried before the others.
    fn own_marks(self) -> &'static [&'static str] {
        match self {
            Self::Model => &["->"],
            Self::OldModel => &["->", "=<", "=>"],
            Self::Query => &["-->", "->", "<->"],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lexer<'t> {
    pub language: Language,
    text: &'t str,
    offset: usize,
    at: Position,
    /// Those that have not been passed yet.
    anchors: &'t [Anchor],
}

impl<'t> Lexer<'t> {
    /// Reads `text`, whose first character is at `at`.
    pub fn new(language: Language, text: &'t str, at: Position) -> Self {
        Self { language, text, offset: 0, at, anchors: &[] }
    }

    /// Goes on at the byte `offset`, and takes its places from `anchors`.
    pub fn anchored(self, offset: usize, anchors: &'t [Anchor]) -> Self {
        Self { offset, anchors, ..self }
    }

    pub fn between(&self, start: usize, end: usize) -> &'t str {
        self.text.get(start..end).unwrap_or_default()
    }

    fn rest(&self) -> &'t str {
        self.between(self.offset, self.text.len())
    }

    fn pass(&mut self, bytes: usize) {
        let end = self.offset + bytes;
        while let Some((anchor, later)) = self.anchors.split_first()
            && anchor.offset as usize <= end
        {
            (self.offset, self.at, self.anchors) = (anchor.offset as usize, anchor.at, later);
        }
        self.at = after(self.at, self.between(self.offset, end));
        self.offset = end;
    }

    pub fn pass_line(&mut self) {
        self.pass(line_length(self.rest()));
    }

    pub fn token(&mut self) -> Token<'t> {
        self.pass(gap_length(self.rest()));
        let (start, at) = (self.offset, self.at);
        let (kind, length) = self.measure();
        self.pass(length);
        Token { kind, text: self.between(start, self.offset), at, start }
    }

    /// The kind and the bytes of the token that starts here.
    fn measure(&self) -> (Kind, usize) {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else { return (Kind::End, 0) };
        if first.is_ascii_alphabetic() || first == '_' {
            let continues = |byte: &u8| byte.is_ascii_alphanumeric() || b"_$#".contains(byte);
            return (Kind::Word, rest.bytes().take_while(continues).count());
        }
        if first.is_ascii_digit() {
            return measure_number(rest.as_bytes());
        }
        if let Some(quoted) = rest.strip_prefix('"')
            && let Some(length) = quoted.find(['"', '\n'])
            && quoted[length..].starts_with('"')
        {
            return (Kind::String, length + 2);
        }
        if rest.starts_with("/*") {
            return (Kind::OpenComment, rest.len());
        }
        let mut marks = self.language.own_marks().iter().chain(&LONG_MARKS);
        let long = marks.find(|mark| rest.starts_with(**mark));
        (Kind::Mark, long.map_or(first.len_utf8(), |mark| mark.len()))
    }
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The bytes of space, comments and continued line ends that `text` starts with.
fn gap_length(text: &str) -> usize {
    let mut rest = text.trim_start();
    loop {
        let after_gap = if rest.starts_with("//") {
            rest.get(line_length(rest)..)
        } else if let Some(comment) = rest.strip_prefix("/*") {
            comment.split_once("*/").map(|(_, after)| after)
        } else if let Some(continued) = rest.strip_prefix('\\') {
            continued.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n')
        } else {
            None
        };
        match after_gap {
            Some(after) => rest = after.trim_start(),
            None => return text.len() - rest.len(),
        }
    }
}

fn measure_number(text: &[u8]) -> (Kind, usize) {
    let digits = |from: usize| text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits(0);
    match text[whole..] {
        [b'.' | b'e' | b'E', b'0'..=b'9', ..] => (Kind::Real, whole + 1 + digits(whole + 1)),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => (Kind::Real, whole + 2 + digits(whole + 2)),
        _ => (Kind::Integer, whole),
    }
}
