//! The readers of logs. They turn text into observations, and know a monitor only by what it takes
//! and what it answers.
//!
//! [`Trace`] cuts the bytes into whole lines, `fields` cuts a line into fields, and `rows` makes
//! observations of them, with `decimal` for the times and `names` for the events.

mod decimal;
mod fields;
mod names;
mod rows;
mod trace;

pub use decimal::Decimal;
pub use trace::Trace;
