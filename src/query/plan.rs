//! Which search a query starts with, and what follows from the way that each ends.
//!
//! A liveness query looks for its path among those on which time diverges first. So if it then
//! finds another, it is known that the answer rests on that one.

use super::answer::Answer;
use super::evaluation::Signed;
use super::subject::{Subject, Timelocks};
use super::task::{End, Finding, Goal, Task};
use super::within::Stay;
use crate::error::{Error, bail};
use crate::property::{Form, Measure, Predicate};
use crate::search::Timing;

/// A ceiling that was too low is multiplied by this.
const CEILING_GROWTH: i64 = 4;

/// Above this, sums of bounds might not fit 64 bits.
const HIGHEST_CEILING: i64 = 1 << 46;

/// A search that meets its ceiling within so many nodes is cheaper to repeat with a higher one than
/// the fixpoint that tells whether any will do.
const FEW_NODES: usize = 256;

pub(super) enum Next {
    Task(Task),
    Answer(Answer),
}

/// What the searches so far have shown, beyond what the subject holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Plan {
    pub non_zeno: bool,
    /// Whether some cycle keeps the predicate, though time cannot diverge on it.
    pub has_rejected: bool,
    /// The nodes of the last search.
    pub nodes: usize,
}

impl Subject<'_> {
    /// The states that an `E<>`, `A[]`, `sup` or `inf` is after.
    pub fn wanted(&self) -> Signed {
        Signed { root: self.question.first, positive: self.question.form != Form::Invariantly }
    }

    /// The paths that a liveness query is after, with states for their last stretch if `ends`.
    pub fn stay(&self, ends: bool) -> Stay {
        let question = &self.question;
        let trigger = Signed { root: question.first, positive: true };
        let is_plain = [question.first, question.second].map(|p| question.predicates.is_plain(p));
        Stay {
            trigger: (question.form == Form::LeadsTo).then_some(trigger),
            kept: Signed {
                root: question.second,
                positive: question.form == Form::PotentiallyAlways,
            },
            idles: !ends && !question.mentions(Predicate::Deadlock),
            // A plain predicate holds for the whole of a stay in a state, or not at all.
            ends: ends && is_plain != [true; 2],
        }
    }

    pub fn is_liveness(&self) -> bool {
        matches!(self.question.form, Form::PotentiallyAlways | Form::Eventually | Form::LeadsTo)
    }

    /// The answer if a run is `found`, or if there is none.
    fn answer(&self, found: bool) -> Next {
        let is_existential = matches!(self.question.form, Form::Possibly | Form::PotentiallyAlways);
        Next::Answer(Answer::of(found == is_existential))
    }

    /// The first clock to measure from expression `from` on. Its ceiling starts at its own bound,
    /// or else at the least of any clock. That scales with the model, and does not make the clock
    /// count the turns of a short loop up to some long timeout.
    fn next_clock(&self, from: usize) -> Next {
        let mut measures = self.question.measures.iter().enumerate().skip(from);
        let next = measures.find(|(_, own)| matches!(own.measure, Measure::Clock(_)));
        let Some((index, _)) = next else { return Next::Answer(Answer::Satisfied) };
        let bounds = (0..self.host.clocks).map(|clock| self.system.bounds(clock).largest());
        let least =
            bounds.chain([self.question.largest_constant()]).filter(|&bound| bound > 0).min();
        let own = self.system.bounds(self.question.measured_clock(index).index() - 1).largest();
        Next::Task(Task::Clock { index, ceiling: own.max(least.unwrap_or(1)), is_bounded: false })
    }
}

fn find(goal: Goal) -> Next {
    Next::Task(Task::Find { goal, by_regions: false })
}

fn higher(index: usize, ceiling: i64, is_bounded: bool) -> Result<Next, Error> {
    if ceiling >= HIGHEST_CEILING {
        bail!(Limit, "the extreme value of the clock is finite, but beyond {ceiling}");
    }
    let ceiling = (ceiling * CEILING_GROWTH).min(HIGHEST_CEILING);
    Ok(Next::Task(Task::Clock { index, ceiling, is_bounded }))
}

impl Plan {
    pub fn first(self, subject: &mut Subject<'_>) -> Next {
        if subject.is_liveness() {
            subject.timelocks = Timelocks::Ignored;
            Next::Task(Task::Cycle(Timing::Progress))
        } else {
            self.with_locks(subject)
        }
    }

    /// Goes on to the searches that need to know the timelocks, if the question mentions them.
    fn with_locks(self, subject: &mut Subject<'_>) -> Next {
        if !subject.question.mentions(Predicate::Timelock) {
            return self.after_locks(subject);
        }
        subject.timelocks = Timelocks::Unknown;
        Next::Task(Task::Locks)
    }

    fn after_locks(self, subject: &Subject<'_>) -> Next {
        let question = &subject.question;
        let has_ints = question.measures.iter().any(|own| matches!(own.measure, Measure::Int(_)));
        match question.form {
            Form::Possibly | Form::Invariantly if subject.is_nowhere() => subject.answer(false),
            Form::Possibly | Form::Invariantly => find(Goal::Predicate),
            Form::NotZeno => Next::Task(Task::ZenoRun),
            Form::Sup | Form::Inf if has_ints => Next::Task(Task::Ints),
            Form::Sup | Form::Inf => subject.next_clock(0),
            // With timelocks the predicate is another than the one that the first search kept.
            _ if self.has_rejected || subject.has_locks() => Next::Task(Task::Cycle(Timing::Any)),
            _ => find(Goal::End(End::TimeStops)),
        }
    }

    /// Goes on once it is known that time diverges on no path that keeps the predicate.
    fn after_divergent(self, subject: &mut Subject<'_>) -> Next {
        if self.non_zeno { subject.answer(false) } else { self.with_locks(subject) }
    }

    pub fn after(
        self,
        task: Task,
        finding: Finding,
        subject: &mut Subject<'_>,
    ) -> Result<Next, Error> {
        let is_sup = subject.question.form == Form::Sup;
        Ok(match (task, finding) {
            (Task::Ints, _) => subject.next_clock(0),
            (Task::Clock { index, ceiling, is_bounded: false }, Finding::TooCoarse) if is_sup => {
                let bounds =
                    (0..subject.host.clocks).map(|clock| subject.system.bounds(clock).largest());
                if self.nodes <= FEW_NODES && ceiling < bounds.sum() {
                    higher(index, ceiling, false)?
                } else {
                    Next::Task(Task::Growth { index, ceiling })
                }
            }
            (Task::Clock { index, ceiling, .. }, Finding::TooCoarse)
            | (Task::Growth { index, ceiling }, Finding::Nothing) => higher(index, ceiling, true)?,
            (Task::Clock { index, .. } | Task::Growth { index, .. }, _) => {
                subject.next_clock(index + 1)
            }
            (_, Finding::Found) => subject.answer(true),
            (Task::Find { goal, .. }, Finding::TooCoarse) => {
                Next::Task(Task::Find { goal, by_regions: true })
            }
            (Task::Locks, _) => self.after_locks(subject),
            (Task::Cycle(Timing::Any), _) => find(Goal::End(End::TimeStops)),
            (Task::Cycle(_), _) if !subject.stay(false).idles => find(Goal::End(End::Idles)),
            (Task::Cycle(_) | Task::Find { goal: Goal::End(End::Idles), .. }, _) => {
                self.after_divergent(subject)
            }
            (Task::Find { .. } | Task::ZenoRun, _) => subject.answer(false),
        })
    }
}
