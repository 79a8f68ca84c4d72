//! Intervals of ints, and what the operators make of them.

use core::ops::Range;

use super::operators::Arithmetic;
use crate::system::Comparison;

/// The values from `min` to `max`; never none. A result that would overflow is cut to 64 bits,
/// since the run that computes it ends in an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub min: i64,
    pub max: i64,
}

impl Interval {
    pub const ANY: Self = Self { min: i64::MIN, max: i64::MAX };
    pub const ZERO: Self = Self::point(0);
    pub const TRUTH: Self = Self { min: 0, max: 1 };

    pub const fn point(value: i64) -> Self {
        Self { min: value, max: value }
    }

    /// The one value in it, if it has no other.
    pub fn value(self) -> Option<i64> {
        (self.min == self.max).then_some(self.min)
    }

    pub fn hull(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The values that are in both, if there are any.
    pub(super) fn meet(self, other: Self) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        (min <= max).then_some(Self { min, max })
    }

    /// The part within `limits`. If there is none, no run gets here, and the nearest limit will do.
    pub fn within(self, limits: Self) -> Self {
        let clamp = |value: i64| value.max(limits.min).min(limits.max);
        Self { min: clamp(self.min), max: clamp(self.max) }
    }

    pub fn negated(self) -> Self {
        Self { min: self.max.saturating_neg(), max: self.min.saturating_neg() }
    }

    /// The clock numbers in this interval.
    pub fn clocks(self) -> Range<usize> {
        self.min as usize..self.max as usize + 1
    }

    /// Those of its values that compare so with some value of `other`, if there are any.
    pub(super) fn such_that(self, how: Comparison, other: Self) -> Option<Self> {
        let (mut min, mut max) = (i64::MIN, i64::MAX);
        match how {
            Comparison::Less => max = other.max.checked_sub(1)?,
            Comparison::AtMost => max = other.max,
            Comparison::Equal => return self.meet(other),
            Comparison::NotEqual if other == Self::point(self.min) => {
                min = self.min.checked_add(1)?
            }
            Comparison::NotEqual if other == Self::point(self.max) => {
                max = self.max.checked_sub(1)?
            }
            Comparison::NotEqual => {}
            Comparison::AtLeast => min = other.min,
            Comparison::Greater => min = other.min.checked_add(1)?,
        }
        self.meet(Self { min, max })
    }

    /// The truth values, 0 and 1, that it can have as a condition.
    pub(super) fn truth(self) -> Self {
        self.apply(Arithmetic::Compare(Comparison::NotEqual), Self::ZERO)
    }

    /// The results of a function that is monotone in each argument lie between those at the corners.
    fn corners(self, other: Self, function: fn(i64, i64) -> i64) -> Self {
        let side =
            |a| Self::point(function(a, other.min)).hull(Self::point(function(a, other.max)));
        side(self.min).hull(side(self.max))
    }

    pub(super) fn apply(self, operator: Arithmetic, other: Self) -> Self {
        match operator {
            Arithmetic::Add => self.corners(other, i64::saturating_add),
            Arithmetic::Subtract => self.corners(other, i64::saturating_sub),
            Arithmetic::Multiply => self.corners(other, i64::saturating_mul),
            Arithmetic::Divide if other.min > 0 => {
                self.corners(other, |a, b| a.checked_div(b).unwrap_or(0))
            }
            Arithmetic::Divide if other.min == 0 => self.hull(Self::ZERO),
            Arithmetic::Divide => self.hull(self.negated()),
            Arithmetic::Remainder => {
                // One less than the divisor's magnitude; `!min` is `-min - 1`, and cannot overflow.
                let largest = other.max.saturating_sub(1).max(!other.min).max(0);
                self.hull(Self::ZERO).within(Self { min: -largest, max: largest })
            }
            Arithmetic::Compare(how) => Self {
                min: self.such_that(how.negated(), other).is_none().into(),
                max: self.such_that(how, other).is_some().into(),
            },
            #[cfg(feature = "uppaal")]
            _ => self.apply_further(operator, other),
        }
    }

    /// The operators that only UPPAAL's language has.
    #[cfg(feature = "uppaal")]
    fn apply_further(self, operator: Arithmetic, other: Self) -> Self {
        let exact = self.value().zip(other.value()).and_then(|(a, b)| operator.apply(a, b));
        let both = self.hull(other);
        match (operator, exact) {
            (_, Some(value)) => Self::point(value),
            (Arithmetic::Min, _) => self.corners(other, i64::min),
            (Arithmetic::Max, _) => self.corners(other, i64::max),
            (Arithmetic::ShiftRight, _) => self.hull(Self::ZERO),
            (Arithmetic::BitAnd, _) if both.min >= 0 => {
                Self { min: 0, max: self.max.min(other.max) }
            }
            (Arithmetic::BitOr | Arithmetic::BitXor, _) if both.min >= 0 => {
                Self { min: 0, max: self.max.saturating_add(other.max) }
            }
            // Both grow with each operand, as long as no bit is lost.
            (Arithmetic::ShiftLeft, _)
                if both.min >= 0
                    && other.max < 32
                    && self.max <= i64::from(i32::MAX >> other.max) =>
            {
                Self { min: self.min << other.min, max: self.max << other.max }
            }
            (Arithmetic::Power, _) if both.min >= 0 => {
                Self { min: 0, max: operator.apply(self.max.max(1), other.max).unwrap_or(i64::MAX) }
            }
            _ => Self::ANY,
        }
    }
}
