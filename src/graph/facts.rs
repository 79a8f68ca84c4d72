//! What the progress rule knows of a transition, or of a set of them: one row of bits, so that
//! the facts of a component are the union of those of its edges.

use core::ops::Range;

use crate::dbm::bound::{Constraint, Update, le};

/// The sets of clocks in a row, for a guard together with the source's invariant.
#[derive(Clone, Copy)]
pub(crate) enum Set {
    /// Clocks with an upper bound.
    Bounded,
    /// Clocks with the upper bound 0: the zero-checks.
    Zero,
    /// Clocks with a lower bound of at least 1.
    Lower,
    Reset,
}

/// The word with the flags below. The acceptance marks are the two words before it.
pub(crate) const FLAGS: usize = 2;
/// A real transition, as opposed to a τ edge.
pub(crate) const MOVE: u32 = 1;
/// Time may pass in the source.
pub(crate) const DELAY: u32 = 2;
/// The extra clock has reached 1.
pub(crate) const TICK: u32 = 4;
/// A τ edge: its target is clear.
pub(crate) const CLEAR: u32 = 8;

/// The shape of the rows for some number of clocks.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// The words in a set of clocks.
    pub words: usize,
}

impl Shape {
    pub fn new(clocks: usize) -> Self {
        Self { words: (clocks + 1).div_ceil(32) }
    }

    /// The words in a row.
    pub fn len(self) -> usize {
        FLAGS + 1 + 4 * self.words
    }

    /// The index of word `word` of `set`.
    pub fn at(self, set: Set, word: usize) -> usize {
        FLAGS + 1 + set as usize * self.words + word
    }

    pub fn range(self, set: Set) -> Range<usize> {
        self.at(set, 0)..self.at(set, self.words)
    }

    /// Word `word` of the blocking clocks: those that are bounded and not reset.
    pub fn blocking(self, row: &[u32], word: usize) -> u32 {
        row[self.at(Set::Bounded, word)] & !row[self.at(Set::Reset, word)]
    }

    /// Word `word` of the clocks that show time passing: they are reset, and reach 1.
    pub fn progressing(self, row: &[u32], word: usize) -> u32 {
        row[self.at(Set::Lower, word)] & row[self.at(Set::Reset, word)]
    }

    pub fn record(self, row: &mut [u32], constraints: &[Constraint], updates: &[Update]) {
        let mut add = |set, clock: usize| insert(&mut row[self.range(set)], clock);
        for &Constraint { left, right, bound, .. } in constraints {
            if !left.is_zero() {
                add(Set::Bounded, left.index());
            }
            if !left.is_zero() && bound <= le(0) {
                add(Set::Zero, left.index());
            }
            if !right.is_zero() && bound.constant() < 0 {
                add(Set::Lower, right.index());
            }
        }
        updates.iter().for_each(|update| add(Set::Reset, update.clock.index()));
    }
}

pub(crate) fn marks(row: &[u32]) -> u64 {
    u64::from(row[0]) | u64::from(row[1]) << 32
}

pub(crate) fn set_marks(row: &mut [u32], marks: u64) {
    (row[0], row[1]) = (marks as u32, (marks >> 32) as u32);
}

pub(crate) fn contains(set: &[u32], clock: usize) -> bool {
    set[clock / 32] >> (clock % 32) & 1 != 0
}

pub(crate) fn insert(set: &mut [u32], clock: usize) {
    set[clock / 32] |= 1 << (clock % 32);
}

pub(crate) fn remove(set: &mut [u32], clock: usize) {
    set[clock / 32] &= !(1 << (clock % 32));
}

#[inline]
pub(crate) fn unite(into: &mut [u32], other: &[u32]) {
    into.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

/// The facts of one edge: the union of two stored rows, for its source and for its transition.
#[derive(Clone, Copy)]
pub(crate) struct Facts<'a>(pub &'a [u32], pub &'a [u32]);

impl Facts<'_> {
    #[inline]
    pub fn word(self, index: usize) -> u32 {
        self.0[index] | self.1[index]
    }

    #[inline]
    pub fn write_to(self, row: &mut [u32]) {
        for ((word, a), b) in row.iter_mut().zip(self.0).zip(self.1) {
            *word = a | b;
        }
    }

    #[inline]
    pub fn add_to(self, row: &mut [u32]) {
        for ((word, a), b) in row.iter_mut().zip(self.0).zip(self.1) {
            *word |= a | b;
        }
    }

    /// Whether `set` of this edge shares a clock with `clocks`.
    pub fn meets(self, set: Set, clocks: &[u32]) -> bool {
        let shape = Shape { words: clocks.len() };
        clocks.iter().enumerate().any(|(word, clocks)| self.word(shape.at(set, word)) & clocks != 0)
    }
}
