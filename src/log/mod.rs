//! The readers of logs. They turn text into observations, and know a monitor only by what it takes
//! and what it answers.
//!
//! [`Trace`] cuts the bytes into whole lines, `fields` cuts a line into fields, and `rows` makes
//! observations of them.

mod decimal;
mod fields;
mod rows;
mod trace;

pub use decimal::Decimal;
pub use trace::Trace;
