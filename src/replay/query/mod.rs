//! The witnesses of queries.
//!
//! The timed run is judged on its exact clock values, at every instant of every delay. Only what is
//! claimed of all futures needs sets of values: a timelock, and a lasso that keeps a predicate on
//! clocks. Those are worked out backwards on plain matrices, without any abstraction.

mod backward;
mod divergence;
mod endless;
mod firing;
mod instants;
mod keeping;
mod logic;
mod maximal;
mod reached;
mod stay;
mod zeno;

use super::follower::Follower;
use crate::error::Error;
use crate::property::question::{Form, Question};
use keeping::Duty;
use logic::Condition;

pub(super) fn check(follower: &mut Follower<'_, '_>, text: &str) -> Result<(), Error> {
    let memory = follower.memory;
    let mut question = Question::parse(memory, &mut *follower.source.system, text)?;
    let (form, first, second) = (question.form, question.first, question.second);
    let condition = |root, truth| Condition::new(memory, question.predicates.nodes(), root, truth);
    // A run shows an `A` to be false by showing the negation of its predicate.
    let (shown, failure) = match form {
        Form::Invariantly | Form::Eventually => {
            (condition(first, false)?, "the predicate does not fail")
        }
        Form::LeadsTo => (condition(second, false)?, "the right side of `-->` holds"),
        _ => (condition(first, true)?, "the predicate does not hold"),
    };
    match form {
        Form::NotZeno => follower.try_each_start(&mut zeno::check),
        Form::Possibly | Form::Invariantly | Form::Sup | Form::Inf => {
            follower.try_each_start(&mut |follower, lasso| {
                let predicates = &mut question.predicates;
                let clocks = reached::check(follower, lasso, predicates, &shown, failure)?;
                match form {
                    Form::Sup | Form::Inf => reached::check_value(follower, &mut question, &clocks),
                    _ => Ok(()),
                }
            })
        }
        Form::PotentiallyAlways | Form::Eventually | Form::LeadsTo => {
            let trigger = (form == Form::LeadsTo).then(|| condition(first, true)).transpose()?;
            let marked = follower.claim.marked.filter(|_| trigger.is_some());
            let duty = Duty { kept: shown, trigger, marked };
            follower.try_each_start(&mut |follower, lasso| {
                maximal::check(follower, lasso, &mut question.predicates, &duty, failure)
            })
        }
    }
}
