//! How a property is prepared.

use core::sync::atomic::AtomicBool;

/// Options for a [`Property`](super::Property). Start from `Options::default()` and set fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options<'a> {
    /// The ticks in one time unit of the automaton. 1 by default.
    pub ticks_per_unit: u64,
    /// The most configurations of one automaton that a monitor can hold. By default 64, or for a
    /// pattern the 2 that it can need.
    pub capacity: Option<usize>,
    /// Whether every time will be exact. Monitors are then smaller, and refuse intervals.
    pub exact_times: bool,
    /// Set-up ends with an error once this flag is set.
    pub stop: Option<&'a AtomicBool>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { ticks_per_unit: 1, capacity: None, exact_times: false, stop: None }
    }
}
