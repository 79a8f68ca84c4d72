//! How tightly the operators bind, and where that has changed.
//!
//! Today `not`, `and` and `or` are other spellings of `!`, `&&` and `||`. Up to UPPAAL 4.0 they and
//! `imply` bound more loosely than every symbol. The two readings part where a symbol takes an
//! operand that has one of these words outside all brackets: the word would have been on top.

use super::lexer::Language;
use crate::error::Position;
use crate::system::Comparison;
use crate::uppaal::syntax::Binary;

/// The levels of the binary operators, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// Looser than any of them.
    Any,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Order,
    Extreme,
    Shift,
    Sum,
    Product,
    Power,
}

pub(super) fn binary(text: &str, language: Language) -> Option<(Binary, Level)> {
    Some(match text {
        "||" | "or" => (Binary::Or, Level::Or),
        "imply" => (Binary::Imply, Level::Or),
        "xor" if language == Language::Model => (Binary::Xor, Level::Or),
        "&&" | "and" => (Binary::And, Level::And),
        "|" => (Binary::BitOr, Level::BitOr),
        "^" => (Binary::BitXor, Level::BitXor),
        "&" => (Binary::BitAnd, Level::BitAnd),
        "==" => (Binary::Compare(Comparison::Equal), Level::Equality),
        "!=" => (Binary::Compare(Comparison::NotEqual), Level::Equality),
        "<" => (Binary::Compare(Comparison::Less), Level::Order),
        "<=" | "=<" => (Binary::Compare(Comparison::AtMost), Level::Order),
        ">=" | "=>" => (Binary::Compare(Comparison::AtLeast), Level::Order),
        ">" => (Binary::Compare(Comparison::Greater), Level::Order),
        "<?" => (Binary::Min, Level::Extreme),
        ">?" => (Binary::Max, Level::Extreme),
        "<<" => (Binary::ShiftLeft, Level::Shift),
        ">>" => (Binary::ShiftRight, Level::Shift),
        "+" => (Binary::Add, Level::Sum),
        "-" => (Binary::Subtract, Level::Sum),
        "*" => (Binary::Multiply, Level::Product),
        "/" => (Binary::Divide, Level::Product),
        "%" => (Binary::Remainder, Level::Product),
        "**" => (Binary::Power, Level::Power),
        _ => return None,
    })
}

/// If `text` assigns, the operator that it applies first, if any.
pub(super) fn assignment(text: &str) -> Option<Option<Binary>> {
    Some(match text {
        "=" | ":=" => None,
        "+=" => Some(Binary::Add),
        "-=" => Some(Binary::Subtract),
        "*=" => Some(Binary::Multiply),
        "/=" => Some(Binary::Divide),
        "%=" => Some(Binary::Remainder),
        "&=" => Some(Binary::BitAnd),
        "|=" => Some(Binary::BitOr),
        "^=" => Some(Binary::BitXor),
        "<<=" => Some(Binary::ShiftLeft),
        ">>=" => Some(Binary::ShiftRight),
        _ => return None,
    })
}

/// The word operators of an operand that no bracket encloses.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Words {
    /// A `not` whose operand ends where this one does. It used to take in what follows.
    pub open_not: Option<Position>,
    /// The last `and`, `or` or `imply`.
    last: Option<(Level, Position)>,
}

impl Words {
    /// Those of `self`, a word of that `level` at `at`, and `right`.
    pub fn joined_by_word(self, level: Level, at: Position, right: Self) -> Self {
        Self { last: right.last.or(Some((level, at))), ..right }
    }

    /// Those of `self`, a symbol of that `level`, and `right`; and the word, if there is one, that
    /// made this mean something else.
    ///
    /// A word on the symbol's own level changes only the grouping: `a and b && c` and
    /// `a imply b || c` have the same value either way.
    pub fn joined_by_symbol(self, level: Level, right: Self) -> (Self, Option<Position>) {
        let tighter = |words: Self| words.last.filter(|word| word.0 > level).map(|word| word.1);
        let changed = self.open_not.or(tighter(self)).or(tighter(right));
        let last = right.last.or(self.last).filter(|_| changed.is_none());
        (Self { last, ..right }, changed)
    }
}
