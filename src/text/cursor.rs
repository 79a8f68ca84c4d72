//! What the parsers of models, formulas and patterns all need.

use core::cell::Cell;
use core::fmt;

use crate::error::{Error, ErrorKind, Position, Quoted, error};
use crate::expression::{Refusal, Typed};
use crate::memory::OutOfMemory;
use crate::system::Comparison;

/// Parsing has failed. The cursor holds the error, or else memory ran out. An [`Error`] is large,
/// and would take room in every frame of a recursive parser.
pub(crate) struct Failed;

pub(crate) type Parsed<T> = Result<T, Failed>;

impl From<OutOfMemory> for Failed {
    fn from(_: OutOfMemory) -> Self {
        Self
    }
}

/// Fails with an error of the named kind at a byte of the cursor's text.
macro_rules! refuse {
    ($cursor:expr, $at:expr, $kind:ident, $($message:tt)+) => {
        $cursor.refuse($at, $crate::error::ErrorKind::$kind, format_args!($($message)+))
    };
}
pub(crate) use refuse;

/// What all the cursors in one text share.
struct Reading {
    failure: Cell<Option<Error>>,
    /// The last byte whose line and column were asked for, and those.
    counted: Cell<(usize, Position)>,
}

/// A reading position in a text.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
    reading: &'a Reading,
}

impl<'a> Cursor<'a> {
    /// Runs `parse` from the start of `text`.
    pub fn read<T>(text: &str, parse: impl FnOnce(Cursor<'_>) -> Parsed<T>) -> Result<T, Error> {
        let reading =
            Reading { failure: Cell::new(None), counted: Cell::new((0, Position::START)) };
        parse(Cursor { text, at: 0, reading: &reading })
            .map_err(|Failed| reading.failure.take().unwrap_or_else(|| OutOfMemory.into()))
    }

    /// The line and column of the byte `at`. Going forwards, the text is counted only once.
    #[inline(never)]
    pub fn position_of(&self, at: usize) -> Position {
        let counted = Some(self.reading.counted.get()).filter(|&(from, _)| from <= at);
        let (from, mut position) = counted.unwrap_or((0, Position::START));
        for character in self.text.get(from..at).unwrap_or_default().chars() {
            position = match character {
                '\n' => Position { line: position.line + 1, column: 1 },
                _ => Position { column: position.column + 1, ..position },
            };
        }
        self.reading.counted.set((at, position));
        position
    }

    pub fn rest(&self) -> &'a str {
        self.text.get(self.at..).unwrap_or_default()
    }

    pub fn since(&self, start: usize) -> &'a str {
        self.text.get(start..self.at).unwrap_or_default()
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn take_while(&mut self, keep: fn(char) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().chars().take_while(|&c| keep(c)).map(char::len_utf8).sum::<usize>();
        self.since(start)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().as_bytes().starts_with(token.as_bytes());
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Takes a name: letters, digits, `_` and `.`, not starting with a digit or a dot.
    pub fn name(&mut self) -> Option<&'a str> {
        let starts = self.peek().is_some_and(|c| c.is_ascii_alphabetic() || matches!(c, '_' | '$'));
        starts
            .then(|| self.take_while(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '$')))
    }

    /// Takes `word` if the next name is just that.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let mut ahead = *self;
        let found = ahead.name() == Some(word);
        self.at = if found { ahead.at } else { self.at };
        found
    }

    /// Takes a natural number.
    pub fn number(&mut self) -> Parsed<Option<i64>> {
        let start = self.at;
        let digits = self.take_while(|c| c.is_ascii_digit());
        let append = |n: i64, digit: u8| n.checked_mul(10)?.checked_add((digit - b'0').into());
        match digits.bytes().try_fold(0, append) {
            _ if digits.is_empty() => Ok(None),
            Some(_) if self.peek() == Some('.') => {
                Err(refuse!(self, start, Syntax, "numbers are integers; scale the unit of time"))
            }
            Some(value) => Ok(Some(value)),
            None => Err(refuse!(self, start, Limit, "this number does not fit 64 bits")),
        }
    }

    /// Takes a comparison operator.
    pub fn comparison(&mut self) -> Option<Comparison> {
        use Comparison::*;
        [AtMost, AtLeast, Equal, NotEqual, Less, Greater].into_iter().find(|c| self.eat(c.symbol()))
    }

    /// Fails if `result` is an error.
    pub fn adopt<T>(&self, result: Result<T, Error>) -> Parsed<T> {
        result.map_err(|error| self.hold(&error))
    }

    /// Forgets the failure, unless it was for lack of memory. Tells whether it did.
    #[cfg(feature = "uppaal")]
    pub fn forgive(&self) -> bool {
        self.reading.failure.take().is_some_and(|error| error.kind() != ErrorKind::OutOfMemory)
    }

    /// Fails if the typing rules have refused something.
    #[inline]
    pub fn typed<T>(&self, result: Typed<T>) -> Parsed<T> {
        result.map_err(|refusal| self.hold_refusal(refusal))
    }

    #[cold]
    #[inline(never)]
    fn hold_refusal(&self, refusal: Refusal) -> Failed {
        self.hold(&refusal.into())
    }

    /// Adds to the failure the name that may have been `meant`.
    #[cold]
    #[inline(never)]
    pub fn suggest(&self, meant: Option<&str>, failed: Failed) -> Failed {
        let mut failure = self.reading.failure.take();
        if let (Some(error), Some(meant)) = (&mut failure, meant) {
            error.append(format_args!("; did you mean {}?", Quoted(meant)));
        }
        self.reading.failure.set(failure);
        failed
    }

    #[cold]
    #[inline(never)]
    fn hold(&self, error: &Error) -> Failed {
        self.reading.failure.set(Some(error.clone()));
        Failed
    }

    /// Gives the failure the line and column of the byte `at`, unless it has a position.
    #[cold]
    #[inline(never)]
    pub fn blame(&self, at: usize, failed: Failed) -> Failed {
        let (Position { line, column }, failure) = (self.position_of(at), &self.reading.failure);
        failure.set(failure.take().map(|error| error.at(line, column)));
        failed
    }

    #[cold]
    #[inline(never)]
    pub fn refuse(&self, at: usize, kind: ErrorKind, message: fmt::Arguments<'_>) -> Failed {
        self.blame(at, self.hold(&Error::new(kind, message)))
    }

    /// Fails for finding something else here than `wanted`.
    #[cold]
    #[inline(never)]
    pub fn expected(&self, wanted: &str) -> Failed {
        let mut error = error!(Syntax, "expected {wanted}, found ");
        match (self.peek(), self.clone().name()) {
            (_, Some(name)) => error.append(format_args!("{}", Quoted(name))),
            (None, _) => error.append(format_args!("the end of the input")),
            (Some('\n' | '\r'), _) => error.append(format_args!("the end of the line")),
            (Some(char::REPLACEMENT_CHARACTER), _) => {
                error.append(format_args!("a byte that is not UTF-8; save the file as UTF-8"));
            }
            (Some(c), _) if c.is_ascii_graphic() => {
                error.append(format_args!("{}", Quoted(c.encode_utf8(&mut [0; 4]))));
            }
            (Some(c), _) => error.append(format_args!("the character U+{:04X}", u32::from(c))),
        }
        self.blame(self.at, self.hold(&error))
    }
}
