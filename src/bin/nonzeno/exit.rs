//! How a command ends, by its exit status.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// Empty, holds, valid, or satisfied.
    Fine = 0,
    /// Non-empty, violated, not satisfied, or rejected.
    Found = 1,
    Error = 2,
    Unknown = 3,
}
