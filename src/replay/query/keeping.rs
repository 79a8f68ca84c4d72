//! Does some infinite run of a lasso keep a condition on its clocks, throughout every delay?
//!
//! The condition need not be convex, so the values with such a run are a union of zones. It is
//! found by going backwards through the cycle until nothing changes, and then through the stem.

use super::backward::{Room, Space, add_all, covers_all};
use super::endless::{Graph, Passes, Scale, keep_divergent};
use super::firing;
use super::logic::{Atom, Condition, Set};
use super::stay::Atoms;
use crate::dbm::union::{Union, constraints};
use crate::error::Error;
use crate::lasso::Lasso;
use crate::memory::List;
use crate::property::predicate::Leaf;

/// What a maximal path must do to show an answer.
pub(super) struct Duty<'m> {
    /// What holds from the trigger on, or from the start if there is none.
    pub kept: Condition<'m>,
    pub trigger: Option<Condition<'m>>,
    /// The position of the trigger, if the claim gives it.
    pub marked: Option<usize>,
}

impl Duty<'_> {
    pub fn may_trigger_at(&self, position: usize) -> bool {
        self.marked.is_none_or(|marked| marked == position)
    }
}

/// The state at one position of the lasso.
struct Stage<'m> {
    room: Room<'m>,
    /// Where the condition to keep does not surely hold.
    barred: Union<'m>,
    trigger: Union<'m>,
}

pub(super) struct Keeping<'a, 'm> {
    space: Space<'m>,
    lasso: &'a Lasso<'m>,
    duty: &'a Duty<'m>,
    must_diverge: bool,
    stages: List<'m, Stage<'m>>,
    /// The condition counts only at the positions before this one.
    enforced: usize,
}

/// The values in `room` at which `condition` surely holds in `state`.
fn values<'m>(
    space: Space<'m>,
    condition: &Condition<'m>,
    atoms: &mut Atoms<'_, 'm>,
    state: &[u8],
    room: &Room<'m>,
) -> Result<Union<'m>, Error> {
    condition.evaluate(&mut |atom, truth| {
        // The values at which the atom has one truth, and which that is.
        let (set, truth_in_set) = match atom {
            Atom::Constant(holds) => (room.values.copy()?, holds),
            Atom::Written(id) => {
                match atoms.predicates.leaf(id, &mut *atoms.source.system, state)? {
                    Leaf::Zone(conjunction) => (space.zone(conjunction)?, true),
                    Leaf::Truth(Ok(holds)) => (room.values.copy()?, holds),
                    Leaf::Truth(Err(_)) => return Ok(space.empty()),
                }
            }
            Atom::Deadlock => {
                let mut fires = space.empty();
                firing::for_each(space.memory, atoms.source, state, &mut |conjunction| {
                    add_all(&mut fires, &space.zone(conjunction)?)
                })?;
                (room.before_delay(&fires)?, false)
            }
            Atom::Timelock => match atoms.divergence.and_then(|it| it.in_state(state)) {
                Some(divergent) => (divergent.copy()?, false),
                None => return Ok(space.empty()),
            },
        };
        let mut values = room.values.copy()?;
        if truth == truth_in_set { values.intersect(&set) } else { values.subtract(&set) }?;
        Ok(values)
    })
}

impl<'a, 'm> Keeping<'a, 'm> {
    pub fn new(
        lasso: &'a Lasso<'m>,
        duty: &'a Duty<'m>,
        must_diverge: bool,
        atoms: &mut Atoms<'_, 'm>,
    ) -> Result<Self, Error> {
        let space = Space::new(atoms.memory, lasso.clocks);
        let mut stages = List::new(atoms.memory);
        for position in 0..lasso.stem + lasso.cycle_len() {
            let (leg, state) = (lasso.leg(position), lasso.state(position));
            let invariant = space.zone(lasso.constraints.span(leg.invariant))?;
            let mut barred = invariant.copy()?;
            let room = Room { values: invariant, urgent: leg.urgent };
            barred.subtract(&values(space, &duty.kept, atoms, state, &room)?)?;
            let trigger = match &duty.trigger {
                Some(trigger) => values(space, trigger, atoms, state, &room)?,
                None => space.empty(),
            };
            stages.push(Stage { room, barred, trigger })?;
        }
        Ok(Self { space, lasso, duty, must_diverge, enforced: stages.len(), stages })
    }

    /// After [`Self::has_run`] has said no: the first position at which a run that has done its
    /// duty so far must fail in it. `None` if no infinite run meets the trigger at all.
    pub fn first_failure(&mut self) -> Result<Option<usize>, Error> {
        // The least number of enforced positions that leaves no run is in this range.
        let (mut least, mut most) = (0, self.stages.len());
        while least < most {
            self.enforced = least.midpoint(most);
            if self.has_run()? {
                least = self.enforced + 1;
            } else {
                most = self.enforced;
            }
        }
        Ok(most.checked_sub(1))
    }

    pub fn has_run(&self) -> Result<bool, Error> {
        // By position: the values from which the condition can be kept for ever.
        let mut keeping = List::new(self.space.memory);
        let endless = self.endless()?;
        for position in (0..self.stages.len()).rev() {
            keeping.push(self.before_keeping(position, keeping.last().unwrap_or(&endless))?)?;
        }
        keeping.reverse();
        if self.duty.trigger.is_none() {
            return self.space.has_zeros(&keeping[0]);
        }
        self.space.has_zeros(&self.before_trigger(&keeping)?)
    }

    /// The values at the start of a turn from which the condition can be kept for ever.
    fn endless(&self) -> Result<Union<'m>, Error> {
        let mut endless = [self.stages[self.lasso.stem].room.values.copy()?];
        if self.must_diverge {
            let bars = self.stages.iter().flat_map(|stage| stage.barred.zones());
            let bars = bars.flat_map(|zone| constraints(zone, self.space.dim));
            let scale =
                Scale::of(self.lasso.constraints.iter().copied().chain(bars), &self.lasso.updates);
            keep_divergent(self.space, self, scale, &mut endless)?;
            return Ok(endless[0].take());
        }
        let [mut endless] = endless;
        let mut passes = Passes::default();
        loop {
            passes.count()?;
            let narrower = self.before(0, &endless)?;
            if covers_all(&narrower, &endless)? {
                return Ok(endless);
            }
            endless = narrower;
        }
    }

    /// The values at the start from which a run meets the trigger within `keeping`.
    fn before_trigger(&self, keeping: &[Union<'m>]) -> Result<Union<'m>, Error> {
        let back = |mut set: Union<'m>, positions: core::ops::Range<usize>| {
            for position in positions.rev() {
                let at = self.lasso.fold(position);
                let mut goal = self.firing(at, &set)?;
                if self.duty.may_trigger_at(position) {
                    add_all(&mut goal, &self.stages[at].trigger.intersection(&keeping[at])?)?;
                }
                set = self.stages[at].room.before_delay(&goal)?;
            }
            Ok::<_, Error>(set)
        };
        if let Some(marked) = self.duty.marked {
            return back(self.space.empty(), 0..marked + 1);
        }
        // The trigger may come on any turn.
        let mut on_cycle = self.space.empty();
        let mut passes = Passes::default();
        loop {
            passes.count()?;
            let wider = back(on_cycle.copy()?, self.lasso.stem..self.stages.len())?;
            if covers_all(&on_cycle, &wider)? {
                return back(on_cycle, 0..self.lasso.stem);
            }
            on_cycle = wider;
        }
    }

    /// The values at which the transition at `position` leads into `after`.
    fn firing(&self, position: usize, after: &Union<'m>) -> Result<Union<'m>, Error> {
        let leg = self.lasso.leg(position);
        let guard = self.lasso.constraints.span(leg.guard);
        self.space.before_transition(guard, self.lasso.updates.span(leg.updates), after)
    }

    /// The values from which a delay that keeps the condition leads to those.
    fn before_keeping(&self, position: usize, after: &Union<'m>) -> Result<Union<'m>, Error> {
        let (stage, firing) = (&self.stages[position], self.firing(position, after)?);
        if position >= self.enforced {
            return stage.room.before_delay(&firing);
        }
        stage.room.before_clear_delay(self.space, &firing, &stage.barred)
    }
}

/// The cycle as a graph of one node, whose one arc is a whole turn.
impl<'m> Graph<'m> for Keeping<'_, 'm> {
    fn arcs(&self) -> usize {
        1
    }

    fn ends(&self, _: usize) -> (usize, usize) {
        (0, 0)
    }

    fn before(&self, _: usize, after: &Union<'m>) -> Result<Union<'m>, Error> {
        let turn = self.lasso.stem..self.stages.len();
        turn.rev().try_fold(after.copy()?, |set, position| self.before_keeping(position, &set))
    }
}
