//! Unions of zones: the sets of valuations that complements and backward fixpoints need.
//!
//! A zone here is a full matrix of 64-bit entries, as in [`Matrix`], that is tight and not empty.
//! No zone of a union includes another, but they may overlap, and one set can be written in many
//! ways. So sets are compared with [`Union::covers`], and never zone by zone.
//!
//! An operation that fails leaves the union as it was.

use core::slice::ChunksExact;

use super::bound::{Bound, Clock, Constraint};
use super::matrix::{Matrix, Overflow, includes};
use crate::error::Error;
use crate::memory::{List, Memory, OutOfMemory};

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

    /// Removes the valuations of `hole`.
    pub fn subtract_zone(&mut self, hole: &[i64]) -> Result<(), Error> {
        let mut outside = self.emptied();
        let mut scratch = List::filled(self.entries.memory(), 2 * hole.len(), 0)?;
        for zone in self.zones() {
            outside.add_difference(zone, hole, &mut scratch)?;
        }
        *self = outside;
        Ok(())
    }

    /// Adds the part of `zone` that is outside `hole`. `scratch` has room for two zones.
    ///
    /// A valuation is outside if it breaks a constraint of `hole`. Each constraint in turn cuts off
    /// the valuations that break it and none before it, so the pieces are disjoint.
    fn add_difference(
        &mut self,
        zone: &[i64],
        hole: &[i64],
        scratch: &mut [i64],
    ) -> Result<(), Error> {
        let dim = self.dim;
        let (rest, piece) = scratch.split_at_mut(zone.len());
        let mut rest = Matrix { entries: rest, dim };
        let mut piece = Matrix { entries: piece, dim };

        // A zone that the hole misses stays in one piece.
        rest.entries.copy_from_slice(zone);
        if !rest.intersect(hole, dim)? {
            self.add(zone)?;
            return Ok(());
        }

        rest.entries.copy_from_slice(zone);
        for Constraint { left, right, bound, .. } in constraints(hole, dim) {
            piece.entries.copy_from_slice(rest.entries);
            if piece.constrain(right, left, bound.complement())? {
                self.add(piece.entries)?;
                // What is left holds the part within the hole, so it is not empty.
                rest.constrain(left, right, bound)?;
            }
        }
        Ok(())
    }

    /// Whether every valuation of `zone` is in the union, though perhaps in no single zone of it.
    pub fn covers(&self, zone: &[i64]) -> Result<bool, Error> {
        if self.has_zone_around(zone) {
            return Ok(true);
        }
        let mut uncovered = self.emptied();
        uncovered.add(zone)?;
        for own in self.zones() {
            uncovered.subtract_zone(own)?;
        }
        Ok(uncovered.is_empty())
    }

    /// Replaces each zone with what `change` makes of it, or drops it if that returns `false`.
    #[cfg_attr(not(feature = "query"), expect(dead_code, reason = "only queries do this"))]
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
}

/// What only queries need.
#[cfg(any(feature = "query", test))]
impl Union<'_> {
    /// Adds the zones of `other`. If it fails, it may have added some.
    pub fn unite(&mut self, other: &Union<'_>) -> Result<(), OutOfMemory> {
        other.zones().try_for_each(|zone| self.add(zone).map(drop))
    }

    /// Whether every valuation of `other` is in the union.
    pub fn covers_all(&self, other: &Union<'_>) -> Result<bool, Error> {
        for zone in other.zones() {
            if !self.covers(zone)? {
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
        let mut rest = self.copy()?;
        for hole in other.zones() {
            rest.subtract_zone(hole)?;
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
