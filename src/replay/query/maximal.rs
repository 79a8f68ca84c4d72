//! A maximal path that keeps a condition: the witness of `E[]`, `A<>` and `-->`.

use super::backward::Space;
use super::divergence::Divergence;
use super::instants::{NEVER, instant};
use super::keeping::{Duty, Keeping};
use super::stay::{Atoms, Stay};
use crate::error::{Error, bail, error};
use crate::lasso::Lasso;
use crate::property::predicate::Predicates;
use crate::replay::claim::{Claim, Place};
use crate::replay::clocks::Clocks;
use crate::replay::follower::Follower;

pub(super) fn check<'m>(
    follower: &mut Follower<'_, 'm>,
    lasso: &Lasso<'m>,
    predicates: &mut Predicates<'m>,
    duty: &Duty<'m>,
    failure: &'static str,
) -> Result<(), Error> {
    let (memory, claim) = (follower.memory, follower.claim);
    follower.check_run(lasso)?;
    if claim.wait.is_none() {
        follower.check_forever(lasso, !claim.non_zeno)?;
    }
    let last = claim.run.len().max(lasso.stem + lasso.cycle_len() - 1);
    if let Some(marked) = duty.marked.filter(|&marked| marked > last) {
        bail!(Rejected, "the state after step {marked} is marked, and the run has no such step");
    }

    let mut clocks = Clocks::new(follower.model, lasso, claim)?;
    let mut divergence = None;
    if duty.kept.has_timelock || duty.trigger.as_ref().is_some_and(|it| it.has_timelock) {
        let (space, start) = (Space::new(memory, lasso.clocks), lasso.state(0));
        let source = &mut *follower.source;
        divergence = Some(Divergence::new(space, source, start, &clocks.values, clocks.unit)?);
    }
    let (source, divergence) = (&mut *follower.source, divergence.as_ref());
    let atoms = Atoms { memory, source, predicates, divergence };
    let mut path = Path { claim, duty, atoms, failure, progress: &mut follower.progress };
    path.check_timed_run(&mut clocks)?;
    *path.progress += 1;
    if claim.wait.is_some() {
        path.check_end(&clocks)
    } else if duty.kept.is_timed || duty.trigger.as_ref().is_some_and(|it| it.is_timed) {
        path.check_clocks_forever(lasso)
    } else {
        path.check_states_forever(&clocks)
    }
}

struct Path<'a, 'm> {
    claim: &'a Claim<'a>,
    duty: &'a Duty<'m>,
    atoms: Atoms<'a, 'm>,
    /// What a rejection says where the condition is not kept.
    failure: &'static str,
    progress: &'a mut usize,
}

impl<'m> Path<'_, 'm> {
    fn not_kept(&self, place: Place) -> Error {
        let when =
            if matches!(place, Place::Wait(_)) { "during or after" } else { "on the way to" };
        error!(Rejected, "{} {when} {place}", self.failure)
    }

    fn not_triggered(&self) -> Error {
        const LEFT: &str = "the left side of `-->` does not hold";
        match self.duty.marked {
            Some(0) => error!(Rejected, "{LEFT} before step 1, where it is marked"),
            Some(marked) => error!(Rejected, "{LEFT} after step {marked}, where it is marked"),
            None => error!(Rejected, "{LEFT} before or after any step of the run"),
        }
    }

    /// Checks each instant of each delay. The last stay of a finite run lasts as long as it can.
    fn check_timed_run(&mut self, clocks: &mut Clocks<'_, 'm>) -> Result<(), Error> {
        let duty = self.duty;
        // Whether the trigger has held, and the condition ever since.
        let mut is_on_duty = duty.trigger.is_none();
        // Where the condition last failed at a trigger or after one.
        let mut failed = None;
        for (position, (place, delay)) in self.claim.delays().enumerate() {
            *self.progress += 1;
            let stay = Stay::new(clocks, position);
            let end = match place {
                Place::Wait(_) => stay.end,
                _ => instant(clocks.parts(delay)) + 1,
            };
            let gaps = stay.instants(&duty.kept, &mut self.atoms)?.select(0..end, false)?.extent();
            if gaps.is_some() && duty.trigger.is_none() {
                return Err(self.not_kept(place));
            }
            if gaps.is_some() && is_on_duty {
                is_on_duty = false;
                failed = Some(place);
            }
            if let Some(trigger) = duty.trigger.as_ref().filter(|_| duty.may_trigger_at(position)) {
                let triggers = stay.instants(trigger, &mut self.atoms)?.select(0..end, true)?;
                match (triggers.extent(), gaps) {
                    (None, _) => {}
                    (Some(triggers), Some(gaps)) if triggers.end <= gaps.end => {
                        failed = Some(place)
                    }
                    (Some(_), _) => is_on_duty = true,
                }
            }
            clocks.take(place, delay)?;
        }
        // On a lasso, the trigger may come after the turns that are timed.
        let is_beyond = |marked: usize| marked >= self.claim.run.len();
        if is_on_duty || self.claim.wait.is_none() && duty.marked.is_none_or(is_beyond) {
            return Ok(());
        }
        Err(failed.map_or_else(|| self.not_triggered(), |place| self.not_kept(place)))
    }

    /// Checks that a finite run is maximal: after its wait it can idle, or time stops.
    fn check_end(&mut self, clocks: &Clocks<'_, 'm>) -> Result<(), Error> {
        let place = Place::Wait(self.claim.run.len());
        let stay = Stay::new(clocks, self.claim.run.len());
        if stay.end == NEVER {
            return Ok(());
        }
        if self.claim.non_zeno {
            bail!(Rejected, "time cannot diverge after {place}, and the question says it must");
        }
        if stay.deadlock(&mut self.atoms)? > 0 {
            bail!(Rejected, "the run cannot end with {place}: it cannot idle, and it can go on");
        }
        Ok(())
    }

    /// For conditions without clocks, on which all runs of the lasso agree.
    fn check_states_forever(&mut self, clocks: &Clocks<'_, 'm>) -> Result<(), Error> {
        let (duty, lasso) = (self.duty, clocks.lasso);
        let len = lasso.stem + lasso.cycle_len();
        let mut holds = |condition, position| {
            let instants = Stay::untimed(clocks, position).instants(condition, &mut self.atoms)?;
            Ok::<_, Error>(instants.contains(0))
        };
        // The later the trigger, the less there is to keep.
        let mut start = duty.trigger.is_none().then_some(0);
        if let Some(trigger) = &duty.trigger {
            for position in duty.marked.map_or(0..len, |marked| marked..marked + 1) {
                if holds(trigger, position)? {
                    start = Some(position);
                }
            }
        }
        let Some(start) = start else { return Err(self.not_triggered()) };
        for position in start.min(lasso.stem)..len {
            if !holds(&duty.kept, position)? {
                return Err(self.not_kept(Place::in_lasso(position, lasso.stem)));
            }
        }
        Ok(())
    }

    fn check_clocks_forever(&mut self, lasso: &Lasso<'m>) -> Result<(), Error> {
        // To idle is to let time diverge.
        let must_diverge = self.claim.non_zeno || lasso.ids(lasso.stem).is_empty();
        let mut keeping = Keeping::new(lasso, self.duty, must_diverge, &mut self.atoms)?;
        if keeping.has_run()? {
            return Ok(());
        }
        let Some(position) = keeping.first_failure()? else { return Err(self.not_triggered()) };
        let mut error = self.not_kept(Place::in_lasso(position, lasso.stem));
        let runs = if must_diverge { "lets time diverge" } else { "goes on forever" };
        error.append(format_args!(" or before, on each run of the lasso that {runs}"));
        Err(error)
    }
}
