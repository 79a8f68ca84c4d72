//! The expressions in queries and formulas, which can use all that a model declares.

use super::context::{Elaborator, Target};
use super::environment::Environment;
use crate::error::Error;
use crate::expression::Tree;
use crate::text::{Cursor, Dialect, Parsed, Phrase, Reach};
use crate::uppaal::read::{self, Extent};
use crate::uppaal::syntax::Syntax;

/// What a model keeps of its file.
pub(super) struct Names<'m> {
    pub syntax: Syntax<'m>,
    pub env: Environment<'m>,
}

impl Names<'_> {
    /// A model may be shared between threads, so a question adds only to copies of its own.
    fn phrase(
        &self,
        cursor: &mut Cursor<'_>,
        tree: &mut Tree<'_>,
        extent: Extent,
    ) -> Result<Phrase, Error> {
        let (mut syntax, at) = (self.syntax.code_in(tree.memory())?, cursor.position_of(cursor.at));
        let (id, used) = read::expression(&mut syntax, cursor.rest(), at, extent)?;
        let mut env = self.env.copy_in(tree.memory())?;
        let (operand, _) = Elaborator::run(&syntax, &mut env, Target::Question(tree), |own| {
            let value = own.without_effects(id, |own| own.value(id))?;
            own.term(value, at)
        })?;
        cursor.at += used;
        Ok(Phrase { operand, changed_meaning: syntax.changed_meanings.first().copied() })
    }
}

impl Dialect for Names<'_> {
    fn read(&self, cursor: &mut Cursor<'_>, tree: &mut Tree<'_>, reach: Reach) -> Parsed<Phrase> {
        let extent = if reach == Reach::Atom { Extent::Atom } else { Extent::Query };
        let phrase = self.phrase(cursor, tree, extent);
        cursor.adopt(phrase)
    }
}
