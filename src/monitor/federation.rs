//! For each state of an automaton, a union of zones.

use crate::dbm::bound::{Bound, Clock, Entry};
use crate::dbm::matrix::{Matrix, includes};
use crate::error::Error;
use crate::memory::{List, Memory, NONE, OutOfMemory};

pub(super) struct Federations<'m> {
    dim: usize,
    entries: List<'m, i64>,
    /// For each zone, its state, or `NONE` once a larger one has replaced it; and the zone before
    /// it in that state.
    links: List<'m, (u32, u32)>,
    last: List<'m, u32>,
}

impl<'m> Federations<'m> {
    pub fn new(memory: Memory<'m>, states: usize, dim: usize) -> Result<Self, OutOfMemory> {
        Ok(Self {
            dim,
            entries: List::new(memory),
            links: List::new(memory),
            last: List::filled(memory, states, NONE)?,
        })
    }

    /// The zones that were ever added.
    pub fn count(&self) -> u32 {
        self.links.count()
    }

    pub fn zone(&self, id: u32) -> &[i64] {
        let len = self.dim * self.dim;
        &self.entries[id as usize * len..][..len]
    }

    /// The state of a zone that has not been replaced.
    pub fn state(&self, id: u32) -> Option<u32> {
        Some(self.links[id as usize].0).filter(|&state| state != NONE)
    }

    fn after(&self, id: u32) -> u32 {
        self.links[id as usize].1
    }

    pub fn of(&self, state: u32) -> impl Iterator<Item = &[i64]> {
        let known = |id: u32| (id != NONE).then_some(id);
        let ids = core::iter::successors(known(self.last[state as usize]), move |&id| {
            known(self.after(id))
        });
        ids.map(|id| self.zone(id))
    }

    /// Adds `zone` unless one zone of `state` includes it, and drops those that it includes.
    pub fn add(&mut self, state: u32, zone: &[i64]) -> Result<(), OutOfMemory> {
        if self.of(state).any(|old| includes(old, zone)) {
            return Ok(());
        }
        self.entries.extend(zone)?;
        let mut kept = self.links.add((state, self.last[state as usize]))?;
        self.last[state as usize] = kept;
        while self.after(kept) != NONE {
            let id = self.after(kept);
            if includes(zone, self.zone(id)) {
                (self.links[kept as usize].1, self.links[id as usize].0) = (self.after(id), NONE);
            } else {
                kept = id;
            }
        }
        Ok(())
    }

    /// Whether the zones of `state` together cover `zone`. What one of them leaves uncovered is
    /// cut into pieces, and each piece goes on to the next.
    pub fn covers(&self, state: u32, zone: &[i64]) -> Result<bool, Error> {
        if self.of(state).any(|own| includes(own, zone)) {
            return Ok(true);
        }
        let (memory, dim, len) = (self.entries.memory(), self.dim, zone.len());
        let (mut pieces, mut next, mut rest) =
            (List::new(memory), List::new(memory), List::new(memory));
        pieces.extend(zone)?;
        next.push(self.last[state as usize])?;
        while let Some(id) = next.pop() {
            if id == NONE {
                return Ok(false);
            }
            rest.assign(&pieces[pieces.len() - len..])?;
            pieces.truncate(pieces.len() - len);
            let bounds =
                self.zone(id).iter().enumerate().filter(|&(_, &bound)| bound != i64::INFINITY);
            for (x, y, bound) in bounds.map(|(at, &bound)| {
                (Clock::new(at / dim), Clock::new(at % dim), Bound::from_raw(bound))
            }) {
                let outside = pieces.extend(&rest)?.range();
                if (Matrix { entries: &mut pieces[outside.clone()], dim }).constrain(
                    y,
                    x,
                    bound.complement(),
                )? {
                    next.push(self.after(id))?;
                } else {
                    pieces.truncate(outside.start);
                }
                if !(Matrix { entries: &mut rest, dim }).constrain(x, y, bound)? {
                    break;
                }
            }
        }
        Ok(true)
    }
}
