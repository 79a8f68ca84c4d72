//! A model whose own language has more than atoms, such as constants and functions, reads the
//! expressions in the questions about it itself.

use super::cursor::{Cursor, Parsed};
use crate::error::Position;
use crate::expression::{Operand, Tree};

/// How far an expression goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// A whole predicate of a query.
    Predicate,
    /// An atom of a formula, which has no connective outside parentheses.
    Atom,
}

pub(crate) struct Phrase {
    pub operand: Operand,
    /// Where it meant something else in an earlier version of the language.
    pub changed_meaning: Option<Position>,
}

pub(crate) trait Dialect: Send + Sync {
    /// Takes one expression, over the atoms and the clocks of the model's system.
    fn read(&self, cursor: &mut Cursor<'_>, tree: &mut Tree<'_>, reach: Reach) -> Parsed<Phrase>;
}

/// The dialect of a system. A host has none, and cannot name this type.
#[derive(Clone, Copy)]
pub struct Language<'a>(pub(crate) &'a dyn Dialect);
