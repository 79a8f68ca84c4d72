//! The operators that take two ints and give one.

use crate::system::Comparison;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Truncates, as in C.
    Divide,
    Remainder,
    /// Gives 0 or 1.
    Compare(Comparison),
}

impl Arithmetic {
    /// `None` on overflow or division by zero.
    #[inline]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Divide => a.checked_div(b),
            Self::Remainder => a.checked_rem(b),
            Self::Compare(comparison) => Some(comparison.holds(a, b).into()),
        }
    }
}
