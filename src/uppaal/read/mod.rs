//! Text into [`Syntax`](super::syntax::Syntax). No name is looked up here but those of locations.
//!
//! `lexer` makes tokens and `parser` steps through them. The grammar is in `expressions`, `types`,
//! `statements`, `declarations` and `labels`, which both formats share. `xta` and `xml` read the
//! templates into a `draft`, the latter from a `document`, and `formats` tells which of them a text
//! needs. What lies outside timed automata is named in `beyond`.

mod beyond;
mod declarations;
mod document;
mod draft;
mod expressions;
mod formats;
mod labels;
mod lexer;
mod parser;
mod precedence;
mod statements;
#[cfg(test)]
mod tests;
mod types;
mod xml;
mod xta;

pub(crate) use formats::{Extent, expression, file, is_uppaal};
