//! A frame is what a discrete state means to its zones: the clock bounds, the invariant, and
//! whether time may pass. Many discrete states share one.
//!
//! The frame also fixes which entries a zone keeps. After Extra LU+, the row of a clock without
//! an L bound is all infinite, and the column of a clock without a U bound repeats column 0. So a
//! zone keeps one row for each clock with L and one column for each clock with U, and is tight as
//! that rectangle. Clock 0 and the clocks with both bounds come first on both axes.

use super::bound::{Constraint, Entry, le};
use crate::memory::{List, OutOfMemory};

/// A frame to be stored. `lower` and `upper` are indexed by clock, with 0 for clock 0.
pub(crate) struct FrameSpec<'a> {
    pub lower: &'a [i64],
    pub upper: &'a [i64],
    /// Within the clock bounds, and not diagonal.
    pub invariant: &'a [Constraint],
    pub urgent: bool,
}

/// The rows or the columns of a frame.
#[derive(Clone, Copy)]
pub(super) struct Axis<'a, E> {
    pub clocks: &'a [E],
    /// `<= L` for a row, `<= U` for a column.
    pub limits: &'a [E],
    /// The invariant's bound on `0 - x` for a row, on `x - 0` for a column.
    pub invariant: &'a [E],
}

impl<'a, E: Entry> Axis<'a, E> {
    pub fn place(&self, clock: usize) -> Option<usize> {
        self.clocks.iter().position(|own| own.index() == clock)
    }

    #[inline]
    fn split(words: &'a [E], len: usize) -> (Self, &'a [E]) {
        let (clocks, rest) = words.split_at(len);
        let (limits, rest) = rest.split_at(len);
        let (invariant, rest) = rest.split_at(len);
        (Self { clocks, limits, invariant }, rest)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.clocks.len()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame<'a, E> {
    pub rows: Axis<'a, E>,
    pub columns: Axis<'a, E>,
    /// How many clocks are on both axes, clock 0 included.
    pub shared: usize,
    pub urgent: bool,
}

const HEADER: usize = 4;

impl<'a, E: Entry> Frame<'a, E> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn decode(words: &'a [E]) -> Self {
        let (header, rest) = words.split_at(HEADER);
        let (rows, rest) = Axis::split(rest, header[0].index());
        let (columns, _) = Axis::split(rest, header[1].index());
        Self { rows, columns, shared: header[2].index(), urgent: header[3] != E::ZERO }
    }

    /// The entries of a zone.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.rows.len() * self.columns.len()
    }

    /// The same from the words of a frame.
    #[inline]
    pub fn len_of(words: &[E]) -> usize {
        words[0].index() * words[1].index()
    }

    /// Writes `spec` into `words`. `places` is scratch, with an item for each clock.
    pub fn encode(
        spec: &FrameSpec<'_>,
        places: &mut [u16],
        words: &mut List<'_, E>,
    ) -> Result<(), OutOfMemory> {
        words.clear();
        words.grow_to(HEADER, E::ZERO)?;
        words[3] = E::narrow(spec.urgent.into());
        for (axis, own, other) in [(0, spec.lower, spec.upper), (1, spec.upper, spec.lower)] {
            let start = words.len();
            let len = own.iter().filter(|&&bound| bound >= 0).count();
            words.grow_to(start + 3 * len, E::INFINITY)?;
            let mut place = 0;
            for both in [true, false] {
                for (clock, (&bound, &other)) in own.iter().zip(other).enumerate() {
                    if bound >= 0 && (other >= 0) == both {
                        words[start + place] = E::narrow(clock as i64);
                        words[start + len + place] = E::narrow(le(bound).raw());
                        places[clock] = place as u16;
                        place += 1;
                    }
                }
                words[if both { 2 } else { axis }] = E::narrow(place as i64);
            }
            for constraint in spec.invariant.iter().filter(|c| c.right.is_zero() == (axis == 1)) {
                let clock = constraint.clock().index();
                let bound = &mut words[start + 2 * len + usize::from(places[clock])];
                *bound = E::narrow(constraint.bound.raw()).min(*bound);
            }
        }
        Ok(())
    }
}
