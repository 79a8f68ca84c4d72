//! An atom of a formula may have no value in a state: `slot[i]` with `i` past the end, or `6 / n`
//! with `n` 0. That is only an error if the verdict hangs on it.
//!
//! So the automaton may read such an atom either way, and a run on which it has done that carries
//! the *doubt* in its states from then on. If no run is accepting, the formula holds whatever the
//! atom is taken for. If the search finds an accepting run that carries a doubt, that is the error.

use crate::error::{Error, Position, error};
use crate::expression::Fault;

/// Why an atom has no value, and where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Doubt {
    cause: u8,
    at: Position,
}

const CAUSES: &[&str] = &[
    "an index out of bounds",
    "a division by zero",
    "an overflow",
    #[cfg(feature = "uppaal")]
    "an index or a value outside its range",
    #[cfg(feature = "uppaal")]
    "a function that fails or does not end",
];

impl Doubt {
    /// The bytes that it takes in a state. They are all 0 if there is none.
    pub const BYTES: usize = 9;

    pub fn new(fault: Fault, at: Position) -> Self {
        let cause = match fault {
            Fault::Index { .. } => 0,
            Fault::DivisionByZero => 1,
            #[cfg(feature = "uppaal")]
            Fault::Outside { .. } => 3,
            #[cfg(feature = "uppaal")]
            Fault::Failed(_) | Fault::Loop => 4,
            _ => 2,
        };
        Self { cause, at }
    }

    pub fn write(self, bytes: &mut [u8]) {
        bytes[0] = self.cause + 1;
        bytes[1..5].copy_from_slice(&self.at.line.to_le_bytes());
        bytes[5..Self::BYTES].copy_from_slice(&self.at.column.to_le_bytes());
    }

    pub fn read(bytes: &[u8]) -> Option<Self> {
        let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
        let at = Position { line: word(1)?, column: word(5)? };
        Some(Self { cause: bytes[0].checked_sub(1)?, at })
    }

    pub fn error(self) -> Error {
        self.error_in("formula")
    }

    #[cold]
    pub fn error_in(self, question: &str) -> Error {
        let what = CAUSES[usize::from(self.cause)];
        let error =
            error!(Runtime, "the {question} has {what} in a state where it needs the value");
        error.at(self.at.line, self.at.column).of_question()
    }
}
