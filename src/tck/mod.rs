//! TChecker's `.tck` format, read in one pass into a [`Builder`].

mod declarations;
mod expressions;
mod parser;
mod statements;

use crate::error::Error;
use crate::memory::Budget;
use crate::model::{Builder, EdgeId, LocationId, Model, Slot, Warning};
use crate::text::{Cursor, Text};
use parser::Parser;

impl<'m> Model<'m> {
    /// Reads a model in the `.tck` format from the bytes of a file. See [`Text`] for encodings.
    pub fn parse(budget: &'m Budget<'m>, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Builder::parse(budget, source.as_ref())?.finish()
    }

    /// As [`parse`](Self::parse), and hands each of the [`warnings`](Self::warnings) to `warn`, also
    /// if an error follows them.
    pub fn parse_with_warnings(
        budget: &'m Budget<'m>,
        source: impl AsRef<[u8]>,
        warn: impl FnMut(Warning<'_>),
    ) -> Result<Self, Error> {
        let report = |builder: &Builder<'m>| builder.warnings().for_each(warn);
        Builder::read(budget, source.as_ref(), report)?.finish()
    }
}

impl<'m> Builder<'m> {
    #[inline(never)]
    pub(crate) fn parse(budget: &'m Budget<'m>, source: &[u8]) -> Result<Self, Error> {
        Self::read(budget, source, |_| ())
    }

    /// `at_end` sees the builder where the reading ends, at an error or not.
    fn read(
        budget: &'m Budget<'m>,
        source: &[u8],
        at_end: impl FnOnce(&Self),
    ) -> Result<Self, Error> {
        Cursor::read(Text::decode(budget, source)?.as_str(), |cursor| {
            declarations::parse(budget, cursor, at_end)
        })
    }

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
