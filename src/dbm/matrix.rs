//! The textbook operations on a full square matrix, with every sum checked.
//!
//! The monitor and the public [`Dbm`](super::Dbm) use them, and the packed zones of the search
//! are tested against them. Each takes a tight, non-empty matrix and leaves it tight, unless it
//! returns `false` for an empty zone or fails. See Bengtsson and Yi, *Timed Automata: Semantics,
//! Algorithms and Tools* (2004).
//!
//! The methods that end in `_at` take plain indices and encoded bounds. They serve the public
//! `Dbm`, whose dimension is not limited to what a [`Clock`] can number.

use super::bound::{Bound, Clock, Constraint, Entry, UNBOUNDED, le, lt};
use crate::error::{Error, error};

const INFINITY: i64 = i64::INFINITY;
const LE_ZERO: i64 = le(0).raw();

/// A bound does not fit the entry type.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Overflow;

impl From<Overflow> for Error {
    fn from(_: Overflow) -> Self {
        error!(Overflow, "a bound does not fit the entries of the matrix")
    }
}

/// The sum of two encoded bounds. It is strict if either is.
pub(super) fn sum(a: i64, b: i64) -> Result<i64, Overflow> {
    if a == INFINITY || b == INFINITY {
        return Ok(INFINITY);
    }
    let sum = a.checked_add(b).and_then(|sum| sum.checked_sub((a | b) & 1));
    sum.filter(|&sum| sum < INFINITY).ok_or(Overflow)
}

/// Reads an entry as a 64-bit bound.
pub(crate) fn read<E: Entry>(entry: E) -> i64 {
    if entry >= E::INFINITY { INFINITY } else { entry.widen() }
}

/// Whether the zone `inner` lies in the zone `outer`.
pub(crate) fn includes<E: Entry>(outer: &[E], inner: &[E]) -> bool {
    outer.iter().zip(inner).all(|(&outer, &inner)| read(inner) <= read(outer))
}

/// `dim` rows of `dim` entries. Entry `(x, y)` bounds `x - y`.
pub(crate) struct Matrix<'a, E> {
    pub entries: &'a mut [E],
    pub dim: usize,
}

impl<E: Entry> Matrix<'_, E> {
    /// The bound on `x - y`.
    pub fn get(&self, x: Clock, y: Clock) -> Bound {
        Bound::from_raw(self.at(x.index(), y.index()))
    }

    fn at(&self, i: usize, j: usize) -> i64 {
        read(self.entries[i * self.dim + j])
    }

    fn set(&mut self, i: usize, j: usize, bound: i64) -> Result<(), Overflow> {
        self.entries[i * self.dim + j] = match bound {
            INFINITY => E::INFINITY,
            _ if E::MIN.widen() < bound && bound < E::INFINITY.widen() => E::narrow(bound),
            _ => return Err(Overflow),
        };
        Ok(())
    }

    /// Lowers entry `(i, j)` to `a + b`, if that is tighter.
    fn relax(&mut self, i: usize, j: usize, a: i64, b: i64) -> Result<(), Overflow> {
        let path = sum(a, b)?;
        if path < self.at(i, j) { self.set(i, j, path) } else { Ok(()) }
    }

    /// The zone in which every clock is 0.
    pub fn set_zero(&mut self) {
        self.entries.fill(E::LE_ZERO);
    }

    /// The zone of all valuations.
    pub fn set_universe(&mut self) {
        self.entries.fill(E::INFINITY);
        for i in 0..self.dim {
            self.entries[i] = E::LE_ZERO;
            self.entries[i * self.dim + i] = E::LE_ZERO;
        }
    }

    /// Makes any matrix tight (Floyd and Warshall).
    pub fn close(&mut self) -> Result<bool, Overflow> {
        for k in 0..self.dim {
            for i in 0..self.dim {
                for j in 0..self.dim {
                    self.relax(i, j, self.at(i, k), self.at(k, j))?;
                }
                if self.at(i, i) < LE_ZERO {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Adds `x - y` within `bound`, and closes incrementally in quadratic time.
    pub fn constrain(&mut self, x: Clock, y: Clock, bound: Bound) -> Result<bool, Overflow> {
        self.constrain_at(x.index(), y.index(), bound.raw())
    }

    pub(super) fn constrain_at(
        &mut self,
        x: usize,
        y: usize,
        bound: i64,
    ) -> Result<bool, Overflow> {
        if bound >= self.at(x, y) {
            return Ok(true);
        }
        if sum(bound, self.at(y, x))? < LE_ZERO {
            return Ok(false);
        }
        // Column `x` and row `y` do not change, since the new edge closes no negative cycle.
        for i in 0..self.dim {
            let through = sum(self.at(i, x), bound)?;
            // The matrix is tight, so a row that gains nothing up to `y` gains nothing beyond it.
            if through >= self.at(i, y) {
                continue;
            }
            for j in 0..self.dim {
                self.relax(i, j, through, self.at(y, j))?;
            }
        }
        Ok(true)
    }

    /// Adds each constraint of a conjunction.
    pub fn constrain_all(&mut self, constraints: &[Constraint]) -> Result<bool, Overflow> {
        for constraint in constraints {
            if !self.constrain(constraint.left, constraint.right, constraint.bound)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Intersects with `other`, a matrix of dimension `dim` over the first clocks of this one.
    pub fn intersect(&mut self, other: &[E], dim: usize) -> Result<bool, Overflow> {
        for (i, row) in other.chunks_exact(dim).enumerate() {
            for (j, &bound) in row.iter().enumerate() {
                if !self.constrain_at(i, j, read(bound))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Lets time pass: drops the upper bounds, and keeps the differences.
    pub fn up(&mut self) {
        for i in 1..self.dim {
            self.entries[i * self.dim] = E::INFINITY;
        }
    }

    /// Lets time run backwards: of a lower bound, only what the differences imply is left.
    pub fn down(&mut self) {
        for j in 1..self.dim {
            let column = (1..self.dim).map(|i| self.entries[i * self.dim + j]);
            self.entries[j] = column.fold(E::LE_ZERO, E::min);
        }
    }

    /// Sets `x` to `y + offset`; `y` may be 0 or `x`.
    pub fn assign(&mut self, x: Clock, y: Clock, offset: i64) -> Result<(), Overflow> {
        self.assign_at(x.index(), y.index(), offset)
    }

    pub(super) fn assign_at(&mut self, x: usize, y: usize, offset: i64) -> Result<(), Overflow> {
        for k in (0..self.dim).filter(|&k| k != x) {
            self.set(x, k, sum(self.at(y, k), le(offset).raw())?)?;
            self.set(k, x, sum(self.at(k, y), le(-offset).raw())?)?;
        }
        Ok(())
    }

    /// Lets `x` take any value.
    pub fn free(&mut self, x: Clock) {
        self.free_at(x.index());
    }

    pub(super) fn free_at(&mut self, x: usize) {
        for k in (0..self.dim).filter(|&k| k != x) {
            self.entries[x * self.dim + k] = E::INFINITY;
            self.entries[k * self.dim + x] = self.entries[k * self.dim];
        }
    }

    /// Extra LU+ (Behrmann, Bouyer, Larsen and Pelánek, 2006). `bounds` gives L and U of each
    /// clock from 1.
    pub fn extrapolate(&mut self, bounds: &dyn Fn(Clock) -> (i64, i64)) -> Result<(), Overflow> {
        self.extrapolate_at(&|clock| bounds(Clock::new(clock)))
    }

    pub(super) fn extrapolate_at(
        &mut self,
        bounds: &dyn Fn(usize) -> (i64, i64),
    ) -> Result<(), Overflow> {
        // Whether a clock whose bound on `0 - x` is `least` is above `bound` throughout the zone.
        let above = |least: i64, bound: i64| bound <= UNBOUNDED || least < lt(-bound).raw();
        // Row 0 comes last: the others read it as it was.
        for i in (0..self.dim).rev() {
            let lower = if i == 0 { 0 } else { bounds(i).0 };
            for j in (0..self.dim).filter(|&j| j != i) {
                let upper = if j == 0 { 0 } else { bounds(j).1 };
                let above_upper = above(self.at(0, j), upper);
                if i == 0 && above_upper {
                    self.set(0, j, if upper < 0 { LE_ZERO } else { lt(-upper).raw() })?;
                } else if above_upper
                    || above(self.at(0, i), lower)
                    || self.at(i, j) > le(lower).raw()
                {
                    self.set(i, j, INFINITY)?;
                }
            }
        }
        self.close().map(drop)
    }
}
