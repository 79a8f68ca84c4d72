//! UPPAAL's models: `.xml`, `.xta` and the old `.ta`.

mod elaborate;
mod property;
mod read;
mod syntax;

pub(crate) use elaborate::build;
pub(crate) use read::is_uppaal;
