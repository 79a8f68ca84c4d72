//! Sets of instants in one delay.
//!
//! Along a timed run, clocks and constants are whole numbers of parts of a time unit. So nothing
//! changes strictly between two parts, and all that time is one *instant*: instant `2n` is exactly
//! `n` parts into the delay, and `2n + 1` is what lies between that and the next part.

use core::ops::Range;

use super::logic::Set;
use crate::error::Error;
use crate::memory::{List, Memory};

pub(super) type Instant = i128;

/// The end of a range of instants that has none.
pub(super) const NEVER: Instant = Instant::MAX;

/// The instant that is `parts` into the delay.
pub(super) fn instant(parts: i128) -> Instant {
    parts.saturating_mul(2).clamp(-NEVER, NEVER - 1)
}

pub(super) struct Instants<'m> {
    /// Ascending: where the first stretch starts, where it has ended, where the next starts...
    borders: List<'m, Instant>,
}

impl<'m> Instants<'m> {
    pub fn new(memory: Memory<'m>, range: Range<Instant>) -> Result<Self, Error> {
        let mut borders = List::new(memory);
        if !range.is_empty() {
            borders.extend(&[range.start, range.end])?;
        }
        Ok(Self { borders })
    }

    pub fn contains(&self, instant: Instant) -> bool {
        self.borders.partition_point(|&border| border <= instant) % 2 == 1
    }

    /// The least range around the set, unless that is empty.
    pub fn extent(&self) -> Option<Range<Instant>> {
        Some(*self.borders.first()?..*self.borders.last()?)
    }

    /// The instants of `range` that are in the set, or those that are not.
    pub fn select(&self, range: Range<Instant>, inside: bool) -> Result<Self, Error> {
        let range = Self::new(self.borders.memory(), range)?;
        self.combine(&range, &|in_set, in_range| in_range && in_set == inside)
    }

    /// `rule` must leave out what is in neither set.
    fn combine(&self, other: &Self, rule: &dyn Fn(bool, bool) -> bool) -> Result<Self, Error> {
        let mut borders = List::new(self.borders.memory());
        borders.extend(&self.borders)?;
        borders.extend(&other.borders)?;
        borders.sort_unstable();
        let mut inside = false;
        borders.retain(|&border| {
            let now = rule(self.contains(border), other.contains(border));
            core::mem::replace(&mut inside, now) != now
        });
        Ok(Self { borders })
    }
}

impl Set for Instants<'_> {
    fn intersection(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, &|a, b| a && b)
    }

    fn union(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, &|a, b| a || b)
    }
}
