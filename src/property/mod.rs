//! Questions about a system: labels to visit, or a formula to satisfy.
//!
//! Each becomes a system around the host's, whose transitions carry acceptance marks.

mod atoms;
mod automaton;
mod doubt;
pub(crate) mod formula;
mod labels;
mod names;
mod normal;
mod parser;
mod product;

pub(crate) use automaton::Violation;
pub(crate) use labels::{Labelled, Labels};
pub(crate) use product::{Product, automaton_state, doubt_of};
