//! The L and U bounds of the clocks in each location.
//!
//! A constraint counts in every location of its process from which it can be met before its clock
//! is set (Behrmann, Bouyer, Fleury and Larsen, *Static guard analysis*, 2003). The bounds of a
//! state are the largest among its locations. A clock that is copied, or that takes part in a
//! diagonal, matters to every process, so it also has a floor that holds in all states.

use super::diagonals::Diagonals;
use super::names::ClockNames;
use super::parts::{Edge, Slot, Use};
use crate::dbm::bound::UNBOUNDED;
use crate::error::{Error, error};
use crate::expression::{Deed, Interval};
use crate::memory::{Groups, List, Memory, OutOfMemory, Pool, sort};
use crate::system::{ClockBounds, StateInfo};

const LOWER: usize = 0;
const UPPER: usize = 1;

#[derive(Clone, Copy)]
struct Local {
    clock: u16,
    side: u8,
    bound: i64,
}

pub(crate) struct Bounds<'m> {
    /// By clock, from 1.
    pub global: List<'m, ClockBounds>,
    /// The bounds of each clock that hold in every state.
    pub floors: List<'m, [i64; 2]>,
    locals: List<'m, Local>,
    by_location: Groups<'m>,
    /// What a query needs to raise the floors for its own constants.
    #[cfg(feature = "query")]
    pub assignments: List<'m, crate::system::Assignment>,
}

impl<'m> Bounds<'m> {
    pub fn empty(memory: Memory<'m>) -> Self {
        Self {
            global: List::new(memory),
            floors: List::new(memory),
            locals: List::new(memory),
            by_location: Groups::empty(memory),
            #[cfg(feature = "query")]
            assignments: List::new(memory),
        }
    }

    /// No bounds yet on any of these clocks.
    pub fn new(memory: Memory<'m>, clocks: usize) -> Result<Self, OutOfMemory> {
        let mut bounds = Self::empty(memory);
        bounds.global.grow_to(clocks + 1, ClockBounds::new(None, None))?;
        bounds.floors.grow_to(clocks + 1, [UNBOUNDED; 2])?;
        Ok(bounds)
    }

    /// Once the comparisons are counted: adds the floors that diagonals and copies call for.
    #[inline(never)]
    pub fn raise_floors(
        &mut self,
        diagonals: &Diagonals<'_>,
        uses: &[Use],
        names: ClockNames<'_>,
    ) -> Result<(), Error> {
        let mut largest_value = 0;
        for found in uses {
            if let Deed::Set { clock, source, offset, .. } = found.deed {
                let assigned = source != Interval::ZERO || offset.max > 0;
                self.global[clock.clocks()].iter_mut().for_each(|b| b.assigned |= assigned);
                #[cfg(feature = "query")]
                if assigned {
                    let [clocks, sources, offsets] =
                        [clock, source, offset].map(|own| [own.min, own.max]);
                    let line = found.line;
                    self.assignments.push(crate::system::Assignment {
                        clocks,
                        sources,
                        offsets,
                        line,
                    })?;
                }
                if source == Interval::ZERO {
                    largest_value = offset.max.max(largest_value);
                }
            }
        }
        // Setting one clock of a diagonal compares the other with the difference.
        for (clock, magnitude) in diagonals.clocks() {
            self.raise_floor(clock, [magnitude + largest_value; 2]);
        }
        self.follow_copies(uses, names)
    }

    /// Gives `info` the bounds of the state with these locations.
    pub fn describe(&self, locations: &[u32], info: &mut StateInfo<'_>) {
        let sides = [&mut *info.lower, &mut *info.upper];
        for (clock, floor) in self.floors.iter().enumerate().skip(1) {
            [sides[LOWER][clock], sides[UPPER][clock]] = *floor;
        }
        for &location in locations {
            for &local in self.by_location.of(location) {
                let Local { clock, side, bound } = self.locals[local as usize];
                let old = &mut sides[usize::from(side)][usize::from(clock)];
                *old = bound.max(*old);
            }
        }
    }

    /// Spreads each constraint backwards from its location, the largest first, so that every
    /// triple of location, clock and side is settled when it is first reached.
    #[inline(never)]
    pub fn spread(
        &mut self,
        locations: usize,
        edges: &[Edge],
        uses: &[Use],
    ) -> Result<(), OutOfMemory> {
        let memory = self.floors.memory();
        let (mut seeds, mut set) = (List::new(memory), Pool::with_width(memory, 2));
        for found in uses {
            match (found.deed, found.slot) {
                (Deed::Set { clock, certain: true, .. }, Slot::Action(edge)) => {
                    set.intern(&[edge, clock.min as u32])?;
                }
                (Deed::Set { .. }, _) => {}
                (Deed::Compare { .. }, _) => self.seed(edges, found, &mut seeds)?,
            }
        }
        sort(&mut seeds);
        let by_target = |edge: usize| (edges[edge].target, edge as u32);
        let incoming = Groups::new(memory, locations, edges.len(), &by_target)?;
        let (mut settled, mut pending) = (Pool::with_width(memory, 2), List::new(memory));
        for &[bound, place] in seeds.iter() {
            let (clock, side) = ((place & 0xffff_ffff) as u32 >> 1, place as u8 & 1);
            pending.push((place >> 32) as u32)?;
            while let Some(location) = pending.pop() {
                if settled.intern(&[location, place as u32])? < self.locals.count() {
                    continue;
                }
                self.locals.push(Local { clock: clock as u16, side, bound: -bound })?;
                for &edge in incoming.of(location) {
                    if set.find(&[edge, clock]).is_none() {
                        pending.push(edges[edge as usize].source)?;
                    }
                }
            }
        }
        let by_location = |local: usize| (settled.get(local as u32)[0], local as u32);
        self.by_location = Groups::new(memory, locations, settled.len(), &by_location)?;
        Ok(())
    }

    /// Adds a comparison to the global bounds, and to `seeds` as its negated bound and its place.
    fn seed(
        &mut self,
        edges: &[Edge],
        found: &Use,
        seeds: &mut List<'_, [i64; 2]>,
    ) -> Result<(), OutOfMemory> {
        let Deed::Compare { left, right, how, value } = found.deed else { return Ok(()) };
        let location = match found.slot {
            Slot::Invariant(location) => location,
            Slot::Guard(edge) | Slot::Action(edge) => edges[edge as usize].source,
        };
        let [above, under] = how.bounds(0).map(|bound| bound.is_some());
        let (clocks, value, sides) = match (left, right) {
            (_, Interval::ZERO) => (left, value, [under, above]),
            (Interval::ZERO, _) => (right, value.negated(), [above, under]),
            _ => return Ok(()),
        };
        for clock in clocks.clocks() {
            for side in [LOWER, UPPER].into_iter().filter(|&side| sides[side] && value.max >= 0) {
                let global = &mut self.global[clock];
                global.zero_checked |= side == UPPER && value.min <= 0;
                let bound = if side == LOWER { &mut global.lower } else { &mut global.upper };
                *bound = value.max.max(*bound);
                seeds.push([-value.max, i64::from(location) << 32 | (clock << 1 | side) as i64])?;
            }
        }
        Ok(())
    }

    /// Returns whether the floor rose.
    pub fn raise_floor(&mut self, clock: usize, least: [i64; 2]) -> bool {
        let (global, old) = (&mut self.global[clock], self.floors[clock]);
        self.floors[clock] = [old[LOWER].max(least[LOWER]), old[UPPER].max(least[UPPER])];
        global.lower = global.lower.max(least[LOWER]);
        global.upper = global.upper.max(least[UPPER]);
        global.zero_checked |= least[UPPER] >= 0;
        self.floors[clock] != old
    }

    /// After `x = y + c`, what `x` is compared with matters to `y`, less `c`. A chain of copies
    /// passes each clock once unless it is a cycle whose offsets sum to less than 0.
    fn follow_copies(&mut self, uses: &[Use], names: ClockNames<'_>) -> Result<(), Error> {
        for round in 0.. {
            let mut rising = None;
            for found in uses {
                let Deed::Set { clock, source, offset, .. } = found.deed else { continue };
                // With a negative offset, the source is also compared with its opposite.
                let mut least = [if offset.min < 0 { -offset.min } else { UNBOUNDED }; 2];
                for bounds in &self.global[clock.clocks()] {
                    for (least, bound) in least.iter_mut().zip([bounds.lower, bounds.upper]) {
                        if bound >= 0 {
                            *least = bound.saturating_sub(offset.min).max(0).max(*least);
                        }
                    }
                }
                for source in source.clocks().filter(|&source| source != 0) {
                    if self.raise_floor(source, least) && (rising.is_none() || offset.min < 0) {
                        rising = Some((found.line, source));
                    }
                }
            }
            let Some((line, clock)) = rising else { break };
            if round > self.floors.len() {
                let error = error!(
                    Unsupported,
                    "clock `{}` can be decreased again and again, so it has no finite bounds; \
                     emptiness is undecidable for such automata",
                    names(clock)
                );
                return Err(error.at(line, 0));
            }
        }
        Ok(())
    }
}
