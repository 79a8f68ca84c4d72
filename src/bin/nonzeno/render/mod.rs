//! Results as words, tables and pictures.

pub mod automata;
pub mod dot;
pub mod escape;
pub mod graph;
pub mod json;
pub mod report;
pub mod run;
pub mod svg;
pub mod table;
pub mod words;
