//! A finite run to a state: the witness of `E<>` and `A[]`, and of a value of `sup` or `inf`.

use super::backward::Space;
use super::divergence::Divergence;
use super::logic::Condition;
use super::stay::{Atoms, Stay};
use crate::error::{Error, bail};
use crate::lasso::Lasso;
use crate::property::predicate::Predicates;
use crate::property::question::{Form, Measure, Question};
use crate::query::Extreme;
use crate::replay::claim::Place;
use crate::replay::clocks::Clocks;
use crate::replay::follower::Follower;

/// Checks that `goal` holds after the wait, and gives the clocks there. If it does not, the
/// rejection says `failure`.
pub(super) fn check<'l, 'm>(
    follower: &mut Follower<'_, 'm>,
    lasso: &'l Lasso<'m>,
    predicates: &mut Predicates<'m>,
    goal: &Condition<'m>,
    failure: &str,
) -> Result<Clocks<'l, 'm>, Error> {
    if follower.claim.wait.is_none() {
        bail!(Rejected, "the witness is a lasso, and the query asks for a run that ends");
    }
    let clocks = follower.check_run(lasso)?;
    follower.progress += 1;
    let (memory, source) = (follower.memory, &mut *follower.source);
    let mut divergence = None;
    if goal.has_timelock {
        let (space, last) = (Space::new(memory, lasso.clocks), lasso.state(lasso.stem));
        divergence = Some(Divergence::new(space, source, last, &clocks.values, clocks.unit)?);
    }
    let mut atoms = Atoms { memory, source, predicates, divergence: divergence.as_ref() };
    if !Stay::new(&clocks, lasso.stem).instants(goal, &mut atoms)?.contains(0) {
        bail!(Rejected, "{failure} at the end of {}", Place::Wait(lasso.stem));
    }
    follower.progress += 1;
    Ok(clocks)
}

/// Checks that the run ends at the extreme value, or less than 1 short of a strict one.
pub(super) fn check_value<'m>(
    follower: &mut Follower<'_, 'm>,
    question: &mut Question<'m>,
    clocks: &Clocks<'_, 'm>,
) -> Result<(), Error> {
    let Some((index, extreme)) = follower.claim.extreme else {
        bail!(Rejected, "the witness does not say which value of the query it reaches");
    };
    let Some(measure) = question.measures.get(index).map(|it| it.measure) else {
        bail!(Rejected, "the query has no expression with the index {index}");
    };
    let unit = i128::from(clocks.unit);
    let parts = |value: i64| i128::from(value) * unit;
    let shown = match (question.form, extreme) {
        (Form::Sup, Extreme::AtMost(value)) | (Form::Inf, Extreme::AtLeast(value)) => {
            parts(value)..parts(value) + 1
        }
        (Form::Sup, Extreme::Below(value)) => parts(value) - unit + 1..parts(value),
        (Form::Inf, Extreme::Above(value)) => parts(value) + 1..parts(value) + unit,
        _ => bail!(Rejected, "no run can show that a value of this query is {extreme}"),
    };
    let (steps, last) = (clocks.lasso.stem, clocks.lasso.state(clocks.lasso.stem));
    let reached = match measure {
        Measure::Clock(clock) => Some(clocks.values[clock.index()]),
        Measure::Int(id) => {
            question.predicates.int(id, &mut *follower.source.system, last)?.ok().map(parts)
        }
    };
    if !reached.is_some_and(|reached| shown.contains(&reached)) {
        bail!(Rejected, "the value at the end of {} does not show {extreme}", Place::Wait(steps));
    }
    Ok(())
}
