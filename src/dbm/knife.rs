//! Cuts one zone out of another. Both are full matrices of 64-bit entries, tight and not empty.

use super::bound::{Bound, Clock};
use super::matrix::{Matrix, Overflow, sum};
use crate::error::Error;
use crate::memory::{List, Memory, OutOfMemory};

/// Takes the pieces of a cut.
type Pieces<'a> = &'a mut dyn FnMut(&[i64]) -> Result<(), OutOfMemory>;

pub(super) struct Knife<'m> {
    dim: usize,
    /// Room for two zones.
    scratch: List<'m, i64>,
}

impl<'m> Knife<'m> {
    pub fn new(memory: Memory<'m>, dim: usize) -> Result<Self, OutOfMemory> {
        Ok(Self { dim, scratch: List::filled(memory, 2 * dim * dim, 0)? })
    }

    /// Whether the two have a valuation in common.
    pub fn meet(&mut self, zone: &[i64], hole: &[i64]) -> Result<bool, Overflow> {
        let mut common = Matrix { entries: &mut self.scratch[..zone.len()], dim: self.dim };
        common.entries.copy_from_slice(zone);
        common.intersect(hole, self.dim)
    }

    /// Gives `outside` the part of `zone` that is not in `hole`, which must meet it.
    ///
    /// A valuation is outside if it breaks a constraint of `hole`. Each constraint in turn cuts off
    /// the valuations that break it and none before it, so the pieces are disjoint. Those that
    /// follow from two others come last, when they mostly have nothing left to cut.
    pub fn cut(&mut self, zone: &[i64], hole: &[i64], outside: Pieces<'_>) -> Result<(), Error> {
        let dim = self.dim;
        let (rest, piece) = self.scratch.split_at_mut(zone.len());
        let mut rest = Matrix { entries: rest, dim };
        let mut piece = Matrix { entries: piece, dim };
        rest.entries.copy_from_slice(zone);
        for is_first_round in [true, false] {
            for (at, &entry) in hole.iter().enumerate() {
                if entry >= rest.entries[at] || is_first_round && is_implied(hole, dim, at) {
                    continue;
                }
                let (left, right) = (Clock::new(at / dim), Clock::new(at % dim));
                let bound = Bound::from_raw(entry);
                piece.entries.copy_from_slice(rest.entries);
                if piece.constrain(right, left, bound.complement())? {
                    outside(piece.entries)?;
                    // What is left holds the part within the hole, so it is not empty.
                    rest.constrain(left, right, bound)?;
                }
            }
        }
        Ok(())
    }
}

/// Whether entry `at` of `zone` is the sum of two others.
fn is_implied(zone: &[i64], dim: usize, at: usize) -> bool {
    let (i, j) = (at / dim, at % dim);
    (0..dim).any(|k| k != i && k != j && sum(zone[i * dim + k], zone[k * dim + j]) == Ok(zone[at]))
}
