//! Can time diverge while a cycle repeats?
//!
//! After a few turns, each clock counts either from a stamp in a recent turn, or from one before
//! the cycle that it will never leave. An upper bound on one of the latter blocks time. The other
//! links repeat with each turn, so a cycle of them that spans `W` turns and sums to `C` says that
//! a turn takes at most `C / W` on average (at least, if `W` is negative). The longest average
//! that all such cycles allow is found by lowering it to the first that objects, again and again.

use core::sync::atomic::AtomicBool;

use super::solver::{Difference, Solution, solve};
use super::stamps::{Link, Stamps};
use super::{Cause, Lasso};
use crate::error::Error;
use crate::memory::{List, OutOfMemory};

/// A constraint, or the urgency of a state, at a position of the lasso.
#[derive(Clone, Copy)]
pub(crate) struct Obstacle {
    pub position: usize,
    pub cause: Cause,
}

pub(crate) enum Pace<'m> {
    Diverges,
    /// Each of these bounds a clock that the cycle never resets.
    Blocked(List<'m, Obstacle>),
    /// Together these let no time pass.
    Frozen(List<'m, Obstacle>),
    /// Together these cannot hold for ever more turns.
    Drifts(List<'m, Obstacle>),
}

impl<'m> Lasso<'m> {
    /// The links of a turn that is like all later ones. The stamp at which the stem ends stands
    /// for every stamp before the cycle.
    fn repeating_links(&self) -> Result<List<'m, Link>, OutOfMemory> {
        let (len, ancient) = (self.cycle_len(), self.stem as u32);
        let mut stamps = Stamps::new(self, self.stem)?;
        let count_ancient =
            |stamps: &Stamps<'_, '_>| stamps.origins.iter().filter(|o| o.0 == ancient).count();
        loop {
            let before = count_ancient(&stamps);
            stamps.links.clear();
            stamps.advance(len)?;
            if count_ancient(&stamps) == before {
                return Ok(stamps.links);
            }
        }
    }

    /// Whether no run is Zeno, for the reason that [`Self::forced_delay`] gives.
    pub fn takes_time(&self) -> Result<bool, OutOfMemory> {
        Ok(self.forced_delay()?.is_some())
    }

    /// A constraint that keeps two recent stamps a unit apart or more, in each turn.
    pub fn forced_delay(&self) -> Result<Option<Obstacle>, OutOfMemory> {
        let is_recent = |stamp: u32| stamp != self.stem as u32;
        let links = self.repeating_links()?;
        let mut recent = links.iter().filter(|link| is_recent(link.plus) && is_recent(link.minus));
        let link = recent.find(|link| link.bound.constant() < 0);
        Ok(link.map(|link| Obstacle { position: link.position as usize, cause: link.cause }))
    }

    /// Exact for a lasso that has an infinite run. For others, only `Drifts` can be relied on.
    ///
    /// The stem does not matter. If that run is Zeno, its turns get ever shorter, so no link that
    /// repeats has a negative bound and those with a positive one have room to spare. From some
    /// turn on, it can then be slowed down by a small multiple of the pace that is found here.
    pub fn pace(&self, stop: Option<&AtomicBool>) -> Result<Pace<'m>, Error> {
        let (memory, len, ancient) = (self.memory(), self.cycle_len(), self.stem as u32);
        let obstacles = |links: &mut dyn Iterator<Item = &Link>| {
            let mut obstacles = List::new(memory);
            for link in links.filter(|link| link.cause != Cause::Order) {
                obstacles.push(Obstacle { position: link.position as usize, cause: link.cause })?;
            }
            Ok::<_, Error>(obstacles)
        };
        let mut links = self.repeating_links()?;
        let blocking =
            obstacles(&mut links.iter().filter(|l| l.minus == ancient && l.plus != ancient))?;
        if !blocking.is_empty() {
            return Ok(Pace::Blocked(blocking));
        }
        links.retain(|link| link.plus != ancient);

        let turns =
            |link: &Link| (link.plus as usize / len) as i64 - (link.minus as usize / len) as i64;
        let sum = |link: &Link| i128::from(link.bound.constant());
        // The average time of a turn is `time / count`; it starts above every finite limit.
        let (mut time, mut count) = (links.iter().map(|link| sum(link).abs()).sum::<i128>() + 1, 1);
        loop {
            let difference = |index: usize| {
                let link = &links[index];
                let weight = sum(link) * count - i128::from(turns(link)) * time;
                Difference {
                    plus: link.plus as usize % len,
                    minus: link.minus as usize % len,
                    weight,
                }
            };
            let Solution::Conflict(conflict) = solve(memory, len, links.len(), &difference, stop)?
            else {
                return Ok(Pace::Diverges);
            };
            let mut conflict = conflict.iter().rev().map(|&index| &links[index as usize]);
            time = conflict.clone().map(sum).sum();
            count = conflict.clone().map(turns).sum::<i64>().into();
            if count <= 0 || time < 0 {
                return Ok(Pace::Drifts(obstacles(&mut conflict)?));
            } else if time == 0 {
                return Ok(Pace::Frozen(obstacles(&mut conflict)?));
            }
        }
    }
}
