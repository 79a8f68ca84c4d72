//! Sets of clock values, carried backwards over delays and transitions. Nothing is ever widened.

use super::firing;
use super::logic::Set;
use crate::dbm::bound::{Clock, Constraint, Update};
use crate::dbm::matrix::Matrix;
use crate::dbm::union::{Union, constraints};
use crate::error::Error;
use crate::memory::{List, Memory};

/// The values of the model's clocks and of one more, a stopwatch that no transition sets.
#[derive(Clone, Copy)]
pub(super) struct Space<'m> {
    pub memory: Memory<'m>,
    /// Counts the reference clock too.
    pub dim: usize,
}

impl<'m> Space<'m> {
    pub fn new(memory: Memory<'m>, clocks: usize) -> Self {
        Self { memory, dim: clocks + 2 }
    }

    pub fn stopwatch(self) -> Clock {
        Clock::new(self.dim - 1)
    }

    pub fn empty(self) -> Union<'m> {
        Union::new(self.memory, self.dim)
    }

    /// Room for a matrix.
    pub fn entries(self) -> Result<List<'m, i64>, Error> {
        Ok(List::filled(self.memory, self.dim * self.dim, 0)?)
    }

    /// The values that meet all of `conjunction`.
    pub fn zone(self, conjunction: &[Constraint]) -> Result<Union<'m>, Error> {
        let mut entries = self.entries()?;
        let mut zone = Matrix { entries: &mut entries, dim: self.dim };
        let mut set = self.empty();
        zone.set_universe();
        if zone.constrain_all(conjunction)? {
            set.add(&entries)?;
        }
        Ok(set)
    }

    /// Whether all clocks may be 0 in `set`.
    pub fn has_zeros(self, set: &Union<'m>) -> Result<bool, Error> {
        let mut entries = self.entries()?;
        Matrix { entries: &mut entries, dim: self.dim }.set_zero();
        Ok(set.has_zone_around(&entries))
    }

    /// The values from which a transition leads into `after`.
    pub fn before_transition(
        self,
        guard: &[Constraint],
        updates: &[Update],
        after: &Union<'m>,
    ) -> Result<Union<'m>, Error> {
        let mut before = self.empty();
        let mut conjunction = List::new(self.memory);
        for zone in after.zones() {
            conjunction.assign(guard)?;
            for constraint in constraints(zone, self.dim) {
                conjunction.push(firing::before(updates, constraint)?)?;
            }
            add_all(&mut before, &self.zone(&conjunction)?)?;
        }
        Ok(before)
    }
}

pub(super) fn add_all(set: &mut Union<'_>, more: &Union<'_>) -> Result<(), Error> {
    for zone in more.zones() {
        set.add(zone)?;
    }
    Ok(())
}

pub(super) fn covers_all(set: &Union<'_>, other: &Union<'_>) -> Result<bool, Error> {
    for zone in other.zones() {
        if !set.covers(zone)? {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Set for Union<'_> {
    fn intersection(&self, other: &Self) -> Result<Self, Error> {
        let mut common = self.copy()?;
        common.intersect(other)?;
        Ok(common)
    }

    fn union(&self, other: &Self) -> Result<Self, Error> {
        let mut all = self.copy()?;
        add_all(&mut all, other)?;
        Ok(all)
    }
}

/// How time may pass in a state.
pub(super) struct Room<'m> {
    /// The values that the clocks may have: one zone, or none.
    pub values: Union<'m>,
    pub urgent: bool,
}

impl<'m> Room<'m> {
    /// The values from which a delay leads into `goal`.
    pub fn before_delay(&self, goal: &Union<'m>) -> Result<Union<'m>, Error> {
        let mut before = goal.intersection(&self.values)?;
        if !self.urgent {
            // A zone is convex, so it holds all that lies between the two ends of the delay.
            before.down()?;
            before.intersect(&self.values)?;
        }
        Ok(before)
    }

    /// The same for a delay that touches `barred` nowhere, not even at its ends.
    ///
    /// For one zone of each, a delay is clear if the barred zone is not ahead at all, or is still
    /// ahead at its end. A goal that is convex has one earliest end, which serves for all barred
    /// zones. See Cassez, David, Fleury, Larsen and Lime, CONCUR 2005.
    pub fn before_clear_delay(
        &self,
        space: Space<'m>,
        goal: &Union<'m>,
        barred: &Union<'m>,
    ) -> Result<Union<'m>, Error> {
        let alone = |zone: &[i64]| {
            let mut set = space.empty();
            set.add(zone)?;
            Ok::<_, Error>(set)
        };
        let mut goal = goal.intersection(&self.values)?;
        goal.subtract(barred)?;
        if self.urgent {
            return Ok(goal);
        }
        let mut before = space.empty();
        for end in goal.zones() {
            let end = alone(end)?;
            let mut clear = self.before_delay(&end)?;
            for bar in barred.zones() {
                let mut bar_ahead = alone(bar)?;
                bar_ahead.down()?;
                let mut stops_short = end.intersection(&bar_ahead)?;
                stops_short.down()?;
                stops_short.intersect(&clear)?;
                clear.subtract(&bar_ahead)?;
                add_all(&mut clear, &stops_short)?;
            }
            add_all(&mut before, &clear)?;
        }
        Ok(before)
    }
}
