//! The configurations that one automaton can be in, as rows of words.
//!
//! A row is a state, and then its clock values: a zone, or a point while all times are exact. Two
//! kinds of row are dropped, and neither changes a verdict. From one that is not live, no accepting
//! run goes on. One that another simulates stays live no longer than that other does.

use super::automaton::StateId;
use crate::dbm::matrix::Overflow;
use crate::target::inline_unless_small;

/// Why a monitor has lost track.
#[derive(Clone, Copy)]
pub(super) enum Lost {
    Capacity,
    Overflow,
}

impl From<Overflow> for Lost {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

pub(super) fn state_of(row: &[i64]) -> StateId {
    StateId(row[0] as u32)
}

/// The configurations of one automaton, and room to work on them.
pub(super) struct Configurations<'a> {
    /// Room for `capacity` rows, of which the first `used` words are in use.
    pub words: &'a mut [i64],
    pub used: &'a mut usize,
    pub capacity: usize,
    /// Room for `capacity + 1` successors, and one more row of scratch.
    pub next: &'a mut [i64],
}

/// The configurations that a step has found so far, and after them a candidate for the next.
pub(super) struct Successors<'a> {
    words: &'a mut [i64],
    /// The words in a row, in the rows that are kept, and in as many as may be.
    len: usize,
    used: usize,
    most: usize,
}

impl<'a> Successors<'a> {
    /// None yet. `words` has room for one row more than `capacity`.
    #[inline]
    pub fn new(words: &'a mut [i64], len: usize, capacity: usize) -> Self {
        Self { words, len, used: 0, most: capacity * len }
    }

    /// The clock values of the candidate.
    #[inline]
    pub fn candidate(&mut self) -> &mut [i64] {
        &mut self.words[self.used..][1..self.len]
    }

    inline_unless_small! {
        /// Keeps the candidate, in `state`, unless another simulates it. Drops those that it
        /// simulates. `simulates` tells whether its first clock values can do all that its second
        /// can.
        pub fn keep(
            &mut self,
            state: StateId,
            simulates: impl Fn(&[i64], &[i64]) -> bool,
        ) -> Result<(), Lost> {
            let state = i64::from(state.0);
            self.words[self.used] = state;
            // The search ends at the candidate, if no other has its state.
            let mut first = 0;
            while self.words[first] != state {
                first += self.len;
            }
            let is_alone = first == self.used;
            self.used += self.len;
            if !is_alone {
                let rivals = &mut self.words[first..self.used];
                self.used = first + drop_simulated(rivals, self.len, simulates);
            }
            if self.used > self.most { Err(Lost::Capacity) } else { Ok(()) }
        }
    }

    /// Copies those that were kept to the front of `words`, and gives the words that they use.
    #[inline]
    pub fn copy_to(self, words: &mut [i64]) -> usize {
        if self.used == self.len {
            // Mostly there is one, and the copy of a row of known length is a few moves.
            words[..self.len].copy_from_slice(&self.words[..self.len]);
        } else {
            copy_rows(&self.words[..self.used], words);
        }
        self.used
    }
}

/// It stays a call, or the compiler would make one call of both copies in `copy_to`.
#[inline(never)]
fn copy_rows(rows: &[i64], words: &mut [i64]) {
    words[..rows.len()].copy_from_slice(rows);
}

/// Compares the last row of `words`, the candidate, with the others in its state. Moves the rows
/// that remain to the front, and gives the words that they use.
#[inline(never)]
fn drop_simulated(
    words: &mut [i64],
    len: usize,
    simulates: impl Fn(&[i64], &[i64]) -> bool,
) -> usize {
    let (kept, candidate) = words.split_at_mut(words.len() - len);
    let mut used = kept.len();
    let mut at = used;
    // None of the kept simulates another. So if one simulates the candidate, the candidate
    // simulates no other, and nothing has been dropped when that one is found.
    while at > 0 {
        at -= len;
        let other = &kept[at..][..len];
        if other[0] != candidate[0] {
            continue;
        }
        if simulates(&other[1..], &candidate[1..]) {
            return used;
        }
        if simulates(&candidate[1..], &other[1..]) {
            used -= len;
            kept.copy_within(used..used + len, at);
        }
    }
    if used < kept.len() {
        kept[used..][..len].copy_from_slice(candidate);
    }
    used + len
}
