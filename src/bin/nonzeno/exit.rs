//! How a command ends, by its exit status.

#[derive(Clone, Copy)]
pub enum Exit {
    /// Empty, holds, valid, or not violated.
    Fine = 0,
    /// Non-empty, violated, or rejected.
    Found = 1,
    Error = 2,
    Unknown = 3,
}
