//! Unions of zones: the sets of valuations that complements and backward fixpoints need.
//!
//! A zone here is a full matrix of 64-bit entries, as in [`Matrix`], that is tight and not empty.
//! No zone of a union includes another, but they may overlap, and one set can be written in many
//! ways. So sets are compared with [`Union::covers`], and never zone by zone.
//!
//! An operation that fails leaves the union as it was.

use core::slice::ChunksExact;
use core::sync::atomic::{AtomicBool, Ordering};

use super::bound::{Bound, Clock, Constraint};
use super::knife::Knife;
#[cfg(any(feature = "query", test))]
use super::matrix::Matrix;
use super::matrix::{Overflow, includes};
use crate::error::Error;
use crate::memory::{List, Memory, OutOfMemory};

/// A flag by which another thread may end a long operation.
pub(crate) type Stop<'a> = Option<&'a AtomicBool>;

fn heed(stop: Stop<'_>) -> Result<(), Error> {
    if stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
        Err(Error::stopped())
    } else {
        Ok(())
    }
}

pub(crate) struct Union<'m> {
    /// The clocks, with the reference clock.
    dim: usize,
    /// The zones, one after the other.
    entries: List<'m, i64>,
}

impl<'m> Union<'m> {
    /// The empty set. `dim` counts the reference clock, so it is at least 1.
    pub fn new(memory: Memory<'m>, dim: usize) -> Self {
        Self { dim, entries: List::new(memory) }
    }

    fn emptied(&self) -> Self {
        Self::new(self.entries.memory(), self.dim)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn zones(&self) -> ChunksExact<'_, i64> {
        self.entries.chunks_exact(self.dim * self.dim)
    }

    /// Whether `zone` lies in a single zone of the union.
    pub fn has_zone_around(&self, zone: &[i64]) -> bool {
        self.zones().any(|own| includes(own, zone))
    }

    /// Adds `zone` and drops the zones that it includes, unless one includes it. Tells whether it
    /// was added.
    pub fn add(&mut self, zone: &[i64]) -> Result<bool, OutOfMemory> {
        debug_assert_eq!(zone.len(), self.dim * self.dim);
        if self.has_zone_around(zone) {
            return Ok(false);
        }
        let size = zone.len();
        let mut at = 0;
        while at < self.entries.len() {
            if includes(zone, &self.entries[at..at + size]) {
                let last = self.entries.len() - size;
                self.entries.copy_within(last.., at);
                self.entries.truncate(last);
            } else {
                at += size;
            }
        }
        // This needs memory only if no zone was dropped, so a failure loses nothing.
        self.entries.extend(zone)?;
        Ok(true)
    }

    /// Moves the zones out, and leaves the empty set.
    pub fn take(&mut self) -> Self {
        let empty = self.emptied();
        core::mem::replace(self, empty)
    }

    /// Whether every valuation of `zone` is in the union, though perhaps in no single zone of it.
    pub fn covers(&self, zone: &[i64]) -> Result<bool, Error> {
        self.covers_until(zone, None)
    }

    /// The same, unless it is asked to stop: it may take exponentially many pieces to tell.
    ///
    /// It cuts one zone of the union after the other out of `zone`, depth first, so the first piece
    /// that none of them meets ends the work.
    pub fn covers_until(&self, zone: &[i64], stop: Stop<'_>) -> Result<bool, Error> {
        if self.is_empty() || self.has_zone_around(zone) {
            return Ok(!self.is_empty());
        }
        let memory = self.entries.memory();
        let mut knife = Knife::new(memory, self.dim)?;
        let (mut pieces, mut piece) = (List::new(memory), List::new(memory));
        pieces.extend(zone)?;
        while let Some(last) = pieces.len().checked_sub(zone.len()) {
            heed(stop)?;
            piece.assign(&pieces[last..])?;
            pieces.truncate(last);
            let Some(hole) = self.best_hole(&piece, &mut knife)? else { return Ok(false) };
            knife.cut(&piece, hole, &mut |smaller| pieces.extend(smaller).map(drop))?;
        }
        Ok(true)
    }

    /// Of the zones that meet `piece`, one with the fewest bounds that cut it.
    fn best_hole(&self, piece: &[i64], knife: &mut Knife<'_>) -> Result<Option<&[i64]>, Overflow> {
        let (mut best, mut fewest) = (None, usize::MAX);
        for hole in self.zones() {
            let cuts = hole.iter().zip(piece).filter(|(hole, piece)| hole < piece).count();
            if cuts < fewest && knife.meet(piece, hole)? {
                (best, fewest) = (Some(hole), cuts);
            }
        }
        Ok(best)
    }
}

/// What only queries need.
#[cfg(any(feature = "query", test))]
impl Union<'_> {
    /// Replaces each zone with what `change` makes of it, or drops it if that returns `false`.
    pub fn transform(
        &mut self,
        change: &dyn Fn(&mut Matrix<'_, i64>) -> Result<bool, Overflow>,
    ) -> Result<(), Error> {
        let mut changed = self.emptied();
        let mut scratch = List::new(self.entries.memory());
        for zone in self.zones() {
            scratch.assign(zone)?;
            if change(&mut Matrix { entries: &mut scratch, dim: self.dim })? {
                changed.add(&scratch)?;
            }
        }
        *self = changed;
        Ok(())
    }

    /// Removes the valuations of `hole`.
    fn subtract_zone(&mut self, hole: &[i64], stop: Stop<'_>) -> Result<(), Error> {
        let mut outside = self.emptied();
        let mut knife = Knife::new(self.entries.memory(), self.dim)?;
        for zone in self.zones() {
            heed(stop)?;
            // A zone that the hole misses stays in one piece.
            if knife.meet(zone, hole)? {
                knife.cut(zone, hole, &mut |piece| outside.add(piece).map(drop))?;
            } else {
                outside.add(zone)?;
            }
        }
        *self = outside;
        Ok(())
    }

    /// Adds the zones of `other`. If it fails, it may have added some.
    pub fn unite(&mut self, other: &Union<'_>) -> Result<(), OutOfMemory> {
        other.zones().try_for_each(|zone| self.add(zone).map(drop))
    }

    /// Whether every valuation of `other` is in the union.
    pub fn covers_all(&self, other: &Union<'_>, stop: Stop<'_>) -> Result<bool, Error> {
        for zone in other.zones() {
            if !self.covers_until(zone, stop)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The loosest bound on `left - right` in any zone.
    pub fn loosest(&self, left: Clock, right: Clock) -> Option<Bound> {
        self.zones()
            .map(|zone| Bound::from_raw(zone[left.index() * self.dim + right.index()]))
            .max()
    }

    /// The same set over `dim - 1` clocks: further ones are free, and the last ones may be left out.
    pub fn resized(&self, dim: usize) -> Result<Self, OutOfMemory> {
        let mut resized = Self::new(self.entries.memory(), dim);
        let mut scratch = List::filled(self.entries.memory(), dim * dim, 0)?;
        let common = dim.min(self.dim);
        for zone in self.zones() {
            Matrix { entries: &mut scratch, dim }.set_universe();
            for (new, old) in scratch.chunks_exact_mut(dim).zip(zone.chunks_exact(self.dim)) {
                new.fill(old[0]);
                new[..common].copy_from_slice(&old[..common]);
            }
            resized.add(&scratch)?;
        }
        Ok(resized)
    }

    pub fn copy(&self) -> Result<Self, OutOfMemory> {
        let mut copy = self.emptied();
        copy.entries.extend(&self.entries)?;
        Ok(copy)
    }

    /// Keeps the valuations that satisfy `constraint`.
    pub fn constrain(&mut self, constraint: &Constraint) -> Result<(), Error> {
        self.transform(&|zone| zone.constrain(constraint.left, constraint.right, constraint.bound))
    }

    /// Keeps the valuations of `other`.
    pub fn intersect_zone(&mut self, other: &[i64]) -> Result<(), Error> {
        if self.zones().all(|zone| includes(other, zone)) {
            return Ok(());
        }
        self.transform(&|zone| zone.intersect(other, zone.dim))
    }

    /// Keeps the valuations of `other`.
    pub fn intersect(&mut self, other: &Union<'_>) -> Result<(), Error> {
        let mut common = self.emptied();
        for zone in other.zones() {
            let mut part = self.copy()?;
            part.intersect_zone(zone)?;
            for piece in part.zones() {
                common.add(piece)?;
            }
        }
        *self = common;
        Ok(())
    }

    /// Removes the valuations of `other`.
    pub fn subtract(&mut self, other: &Union<'_>) -> Result<(), Error> {
        self.subtract_until(other, None)
    }

    /// The same, unless it is asked to stop: what is left may have exponentially many zones.
    pub fn subtract_until(&mut self, other: &Union<'_>, stop: Stop<'_>) -> Result<(), Error> {
        let mut rest = self.copy()?;
        for hole in other.zones() {
            rest.subtract_zone(hole, stop)?;
        }
        *self = rest;
        Ok(())
    }

    /// Adds the valuations that a delay leads to.
    #[cfg(test)]
    pub fn up(&mut self) -> Result<(), Error> {
        self.transform(&|zone| {
            zone.up();
            Ok(true)
        })
    }

    /// Adds the valuations from which a delay leads into the union.
    pub fn down(&mut self) -> Result<(), Error> {
        self.transform(&|zone| {
            zone.down();
            Ok(true)
        })
    }
}

/// The finite bounds between two different clocks of `zone`.
pub(crate) fn constraints(zone: &[i64], dim: usize) -> impl Iterator<Item = Constraint> {
    zone.iter().enumerate().filter_map(move |(at, &entry)| {
        let left = Clock::new(at / dim);
        let right = Clock::new(at % dim);
        let bound = Bound::from_raw(entry);
        (left != right && bound != Bound::INFINITY).then_some(Constraint::new(left, right, bound))
    })
}

#[cfg(test)]
mod tests;
