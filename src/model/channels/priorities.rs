//! Cuts each transition down to the clock values at which none of a higher priority can be taken.
//!
//! A transition can be taken where its guard holds and, after its updates, all invariants do. It
//! does not matter whether it is blocked in turn: what blocks it also blocks all that it would.

use super::cases::{Cases, excludes, implies};
use crate::dbm::bound::{Constraint, Update};
use crate::error::Error;
use crate::expression::{Fault, Machine};
use crate::memory::{List, Memory, OutOfMemory, Span};
use crate::model::data::Model;
use crate::system::{Kind, Transition, Transitions, conjoin};

/// The priority of a transition. The level of the channel is compared first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Priority {
    pub channel: u32,
    /// The highest among the processes that take part.
    pub process: u32,
}

/// A transition that blocks the lower ones where its `condition` holds.
#[derive(Clone, Copy)]
struct Blocker {
    priority: Priority,
    condition: Span,
}

pub(super) struct Priorities<'m> {
    model: &'m Model<'m>,
    /// By transition.
    pub listed: List<'m, Priority>,
    /// The transitions, the lowest first.
    order: List<'m, (Priority, u32)>,
    /// The highest first.
    blockers: List<'m, Blocker>,
    conditions: List<'m, Constraint>,
    source_invariant: List<'m, Constraint>,
    /// The invariant of the state that was looked at last, and a copy of that state.
    invariant: List<'m, Constraint>,
    state: List<'m, u8>,
    cases: Cases<'m>,
}

impl<'m> Priorities<'m> {
    pub fn new(memory: Memory<'m>, model: &'m Model<'m>) -> Self {
        Self {
            model,
            listed: List::new(memory),
            order: List::new(memory),
            blockers: List::new(memory),
            conditions: List::new(memory),
            source_invariant: List::new(memory),
            invariant: List::new(memory),
            state: List::new(memory),
            cases: Cases::new(memory),
        }
    }

    /// Replaces the transitions out of `state` with the cases in which they are not blocked.
    pub fn apply(
        &mut self,
        machine: &mut Machine<'_>,
        state: &[u8],
        out: &mut Transitions<'_>,
    ) -> Result<(), Error> {
        self.find_blockers(machine, state, out)?;
        if self.blockers.is_empty() {
            return Ok(());
        }
        let mut index = 0;
        out.rewrite(&mut |out| {
            let priority = self.listed[index];
            index += 1;
            self.commit_unblocked(priority, out)
        })
    }

    fn find_blockers(
        &mut self,
        machine: &mut Machine<'_>,
        state: &[u8],
        out: &Transitions<'_>,
    ) -> Result<(), OutOfMemory> {
        self.blockers.clear();
        self.conditions.clear();
        self.order.clear();
        let lowest = self.listed.iter().copied().min().unwrap_or_default();
        for (&priority, index) in self.listed.iter().zip(0..) {
            if priority > lowest {
                self.order.push((priority, index))?;
            }
        }
        if self.order.is_empty() {
            return Ok(());
        }
        self.order.sort_unstable();
        self.load_invariant(machine, state)?;
        self.source_invariant.assign(&self.invariant)?;
        while let Some((priority, index)) = self.order.pop() {
            let Some(condition) = self.condition(machine, out.get(index as usize))? else {
                continue;
            };
            self.blockers.push(Blocker { priority, condition })?;
            if condition.is_empty() {
                // It blocks all below it everywhere, which leaves nothing for the others to block.
                break;
            }
        }
        Ok(())
    }

    /// Where `transition` can be taken, if anywhere, given that the source's invariant holds.
    fn condition(
        &mut self,
        machine: &mut Machine<'_>,
        transition: Transition<'_>,
    ) -> Result<Option<Span>, OutOfMemory> {
        if transition.kind != Kind::Ordinary || !self.load_invariant(machine, transition.target)? {
            return Ok(None);
        }
        let start = self.conditions.extend(transition.guard)?.start;
        for after in self.invariant.iter() {
            let (left, plus) = Update::origin_of(transition.updates, after.left);
            let (right, minus) = Update::origin_of(transition.updates, after.right);
            let bound = after.bound.shifted(minus - plus);
            conjoin(&mut self.conditions, Constraint { left, right, bound, ..*after })?;
        }
        let given = &self.source_invariant;
        let never = |own: &Constraint| *own == Constraint::FALSE || excludes(given, own);
        if self.conditions[start as usize..].iter().any(never) {
            return Ok(None);
        }
        self.conditions.retain_from(start as usize, |own| !implies(given, own));
        Ok(Some(Span { start, end: self.conditions.count() }))
    }

    /// Fills `invariant` for `state`, and tells whether the ints allow that state. An invariant that
    /// goes wrong does not; the error is raised when a run gets there.
    fn load_invariant(
        &mut self,
        machine: &mut Machine<'_>,
        state: &[u8],
    ) -> Result<bool, OutOfMemory> {
        let model = self.model;
        self.invariant.clear();
        self.state.assign(state)?;
        let current = |process| model.current_location(state, process);
        for id in (0..model.processes.count()).filter_map(current) {
            let location = &model.locations[id as usize];
            let mut context = model.context(&mut self.state, &mut self.invariant, location.line);
            match machine.run(&model.code, location.invariant, &mut context) {
                Ok(true) => {}
                Err(Fault::OutOfMemory) => return Err(OutOfMemory),
                Ok(false) | Err(_) => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Commits the draft, which has this `priority`, once for each case that is left of it.
    fn commit_unblocked(
        &mut self,
        priority: Priority,
        out: &mut Transitions<'_>,
    ) -> Result<(), Error> {
        self.cases.start(&out.draft.guard)?;
        for blocker in self.blockers.iter().take_while(|blocker| blocker.priority > priority) {
            self.cases.remove(self.conditions.span(blocker.condition))?;
        }
        for case in self.cases.iter() {
            out.draft.guard.assign(case)?;
            out.commit()?;
        }
        Ok(())
    }
}
