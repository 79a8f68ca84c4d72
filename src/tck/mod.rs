//! TChecker's `.tck` format, read in one pass into a [`Builder`].

mod declarations;
mod expressions;
mod parser;
mod statements;

use crate::error::Error;
use crate::memory::Budget;
use crate::model::{Builder, EdgeId, LocationId, Slot};
use crate::text::Cursor;
use parser::Parser;

/// Reads the text of a model. `at_end` sees the builder where the reading ends, at an error or not.
pub(crate) fn build<'m>(
    budget: &'m Budget<'m>,
    text: &str,
    at_end: impl FnOnce(&Builder<'m>),
) -> Result<Builder<'m>, Error> {
    Cursor::read(text, |cursor| declarations::parse(budget, cursor, at_end))
}

impl Builder<'_> {
    /// Adds a `.tck` expression to the invariant of `location`.
    pub fn invariant_text(&mut self, location: LocationId, text: &str) -> Result<(), Error> {
        self.add_text(Slot::Invariant(location.0), text)
    }

    /// Adds a `.tck` expression to the guard of `edge`.
    pub fn guard_text(&mut self, edge: EdgeId, text: &str) -> Result<(), Error> {
        self.add_text(Slot::Guard(edge.0), text)
    }

    /// Adds `.tck` statements to `edge`, after those it has.
    pub fn action_text(&mut self, edge: EdgeId, text: &str) -> Result<(), Error> {
        self.add_text(Slot::Action(edge.0), text)
    }

    fn add_text(&mut self, slot: Slot, text: &str) -> Result<(), Error> {
        Cursor::read(text, |cursor| Parser::new(self, cursor).attribute_value(slot, &[]))
    }
}
