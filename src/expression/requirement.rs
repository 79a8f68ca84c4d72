//! What code demands of its values while it runs.

use super::interval::Interval;

/// What a value is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// An index of the named array.
    Index,
    /// The value of the named local, parameter or function.
    Value,
    /// An operand of the named kind.
    Operand,
}

/// That a value is within a range of 32-bit numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Requirement {
    min: i32,
    max: i32,
    /// Among the names of the model.
    pub name: u32,
    pub purpose: Purpose,
}

impl Requirement {
    pub fn new(range: Interval, name: u32, purpose: Purpose) -> Self {
        let [min, max] =
            [range.min, range.max].map(|end| end.clamp(i32::MIN.into(), i32::MAX.into()) as i32);
        Self { min, max, name, purpose }
    }

    #[inline]
    pub fn range(self) -> Interval {
        Interval { min: self.min.into(), max: self.max.into() }
    }
}

/// A statement that no run may reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Assertion,
    /// The end of a function that must give a value.
    NoResult,
}
