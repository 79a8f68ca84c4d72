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
    #[cfg(feature = "uppaal")]
    Min,
    #[cfg(feature = "uppaal")]
    Max,
    #[cfg(feature = "uppaal")]
    BitAnd,
    #[cfg(feature = "uppaal")]
    BitOr,
    #[cfg(feature = "uppaal")]
    BitXor,
    /// Within 32 bits, as in C.
    #[cfg(feature = "uppaal")]
    ShiftLeft,
    #[cfg(feature = "uppaal")]
    ShiftRight,
    #[cfg(feature = "uppaal")]
    Power,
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
            #[cfg(feature = "uppaal")]
            Self::Min => Some(a.min(b)),
            #[cfg(feature = "uppaal")]
            Self::Max => Some(a.max(b)),
            #[cfg(feature = "uppaal")]
            Self::BitAnd => Some(a & b),
            #[cfg(feature = "uppaal")]
            Self::BitOr => Some(a | b),
            #[cfg(feature = "uppaal")]
            Self::BitXor => Some(a ^ b),
            #[cfg(feature = "uppaal")]
            Self::ShiftLeft => Some(i32::try_from(a).ok()?.checked_shl(b.try_into().ok()?)?.into()),
            #[cfg(feature = "uppaal")]
            Self::ShiftRight => a.checked_shr(b.try_into().ok()?),
            #[cfg(feature = "uppaal")]
            Self::Power => a.checked_pow(b.try_into().ok()?),
        }
    }
}
