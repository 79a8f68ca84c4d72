//! The warnings that go with an `empty` verdict.

mod caveat;
mod find;
#[cfg(feature = "query")]
mod timelock;

pub use caveat::{Caveat, CaveatKind};
