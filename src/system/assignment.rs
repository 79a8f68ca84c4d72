//! What a model tells a query about the clocks that it sets to anything but 0.

/// A statement that may set one of `clocks` to one of `sources` plus one of `offsets`. Each is a
/// least and a greatest value, and the source 0 is the constant. A host has none, and cannot name
/// this type.
#[derive(Clone, Copy, Debug)]
pub struct Assignment {
    pub(crate) clocks: [i64; 2],
    pub(crate) sources: [i64; 2],
    pub(crate) offsets: [i64; 2],
    pub(crate) line: u32,
}
