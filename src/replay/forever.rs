//! Does a lasso have an infinite run, Zeno or not?
//!
//! Let `W(k)` be the clock values from which the cycle can be taken `k` times. Each is found from
//! the one before by going backwards through a turn, and lies within it. If `W(k + 1)` is `W(k)`,
//! a turn leads from any of these values to another, so they are just those with an infinite run.
//! It remains to go backwards through the stem, and to see whether all clocks may start at 0.
//!
//! With `n` variables, the constant zero among them, that happens by `k = 2n²` or no values have
//! an infinite run, however large the constants are. To see why, write a clock as the time at which
//! it was 0. A turn then puts limits on differences among `n` times before it and `n` after it, and
//! a limit of `W(k)` is the tightest chain of those that goes at most `k` turns out and comes back.
//! Take a chain with the fewest links that goes further than `2n²` turns. At each border between
//! turns, it leaves by one variable for its furthest point and returns by one. So three borders
//! have the same pair, and the chain has two parts between them that can be cut out or repeated.
//!
//! - If a part has a negative sum, repeating it tightens the limit without end: no values meet it.
//! - If not, cut out one part, and keep a strict one if there is any. The chain is then shorter and
//!   no less tight, so it was not needed.
//!
//! Assignments and diagonals are differences of such times too, so they need no case of their own.
//! On the question, see also Deshpande, Herbreteau, Srivathsan, Tran and Walukiewicz, "Fast
//! detection of cycles in timed automata".

use core::ops::Range;

use super::demands::{Assignment, Blame, Conflict, Demands, Limit, Variable};
use crate::dbm::bound::{Bound, Clock};
use crate::lasso::{Cause, Lasso, Obstacle};
use crate::memory::{List, OutOfMemory, Span};

/// The infinite runs of a lasso.
pub(super) struct Forever<'a, 'm> {
    lasso: &'a Lasso<'m>,
    /// By clock. One that the lasso neither compares nor copies has no variable.
    variables: List<'m, Option<Variable>>,
    /// One more variable, for the time since a deadline was triggered.
    stopwatch: Variable,
    demands: Demands<'m>,
    /// The demands at the start of a turn. After [`Self::check`], those of an infinite run.
    endless: List<'m, Option<Limit>>,
    /// Scratch, by variable.
    assignments: List<'m, Assignment>,
    undone: u32,
}

impl Conflict {
    /// The constraint to blame, unless only the deadline is.
    pub fn obstacle(&self) -> Option<Obstacle> {
        let Blame { position, constraint, .. } = self.0;
        (constraint != Blame::NOTHING.constraint).then_some(Obstacle {
            position: position as usize,
            cause: Cause::Constraint(constraint),
        })
    }
}

impl<'a, 'm> Forever<'a, 'm> {
    pub fn new(lasso: &'a Lasso<'m>) -> Result<Self, OutOfMemory> {
        let memory = lasso.constraints.memory();
        let compared = lasso.constraints.iter().flat_map(|it| [it.left, it.right]);
        let copied = lasso.updates.iter().map(|update| update.source);
        let mut variables = List::filled(memory, lasso.clocks + 1, None)?;
        let mut count = 0;
        for clock in [Clock::ZERO].into_iter().chain(compared).chain(copied) {
            if variables[clock.index()].is_none() {
                variables[clock.index()] = Some(Variable(count));
                count += 1;
            }
        }
        let size = count + 1;
        let reset = Assignment { source: Variable::ZERO, offset: 0 };
        Ok(Self {
            lasso,
            variables,
            stopwatch: Variable(count),
            demands: Demands::new(memory, size)?,
            endless: List::filled(memory, size * size, None)?,
            assignments: List::filled(memory, size, reset)?,
            undone: 0,
        })
    }

    /// Checks that there is an infinite run.
    pub fn check(&mut self) -> Result<(), Conflict> {
        let turn = self.lasso.stem..self.lasso.stem + self.lasso.cycle_len();
        let mut turns_left = 2 * self.assignments.len().pow(2);
        loop {
            self.endless.copy_from_slice(self.demands.limits());
            self.undo(turn.clone())?;
            match self.demands.tightened_since(&self.endless) {
                None => break,
                Some(blame) if turns_left == 0 => return Err(Conflict(blame)),
                Some(_) => turns_left -= 1,
            }
        }
        self.undo(0..turn.start)?;
        self.demands.allow_zeros()
    }

    /// After [`Self::check`]: checks that on some infinite run, the time from entering the first
    /// position of `wait` to entering its end is not within `deadline`.
    pub fn check_late(&mut self, wait: Range<usize>, deadline: Bound) -> Result<(), Conflict> {
        let (stem, cycle) = (self.lasso.stem, self.lasso.cycle_len());
        let next_turn = stem + wait.end.saturating_sub(stem).next_multiple_of(cycle);
        self.demands.restore(&self.endless);
        self.undo(wait.end..next_turn)?;
        let late = Limit::new(deadline.complement(), Blame::NOTHING);
        self.demands.require(Variable::ZERO, self.stopwatch, late)?;
        self.undo(wait.clone())?;
        self.assign_nothing();
        self.assignments[self.stopwatch.0].source = Variable::ZERO;
        self.demands.undo_assignments(&self.assignments)?;
        self.undo(0..wait.start)?;
        self.demands.allow_zeros()
    }

    /// Turns the demands on entering the end of `positions` into those on entering the first.
    fn undo(&mut self, positions: Range<usize>) -> Result<(), Conflict> {
        for position in positions.rev() {
            let leg = *self.lasso.leg(position);
            self.undo_updates(leg.updates)?;
            self.require(leg.guard, position)?;
            self.require(leg.invariant, position)?;
            if !leg.urgent {
                self.demands.undo_delay();
                // An invariant is convex, so it holds between the two ends of the delay.
                self.require(leg.invariant, position)?;
            }
            // This only picks the constraint that a rejection names.
            self.undone = (self.undone + 1).min(Blame::NOTHING.undone - 1);
        }
        Ok(())
    }

    fn require(&mut self, constraints: Span, position: usize) -> Result<(), Conflict> {
        for index in constraints.start..constraints.end {
            let constraint = self.lasso.constraints[index as usize];
            let blame = Blame { undone: self.undone, position: position as u32, constraint: index };
            if let Some((left, right)) = self.pair(constraint.left, constraint.right) {
                self.demands.require(left, right, Limit::new(constraint.bound, blame))?;
            }
        }
        Ok(())
    }

    fn undo_updates(&mut self, updates: Span) -> Result<(), Conflict> {
        if updates.is_empty() {
            return Ok(());
        }
        self.assign_nothing();
        for update in self.lasso.updates.span(updates) {
            if let Some((variable, source)) = self.pair(update.clock, update.source) {
                self.assignments[variable.0] = Assignment { source, offset: update.offset.into() };
            }
        }
        self.demands.undo_assignments(&self.assignments)
    }

    fn assign_nothing(&mut self) {
        for (index, assignment) in self.assignments.iter_mut().enumerate() {
            *assignment = Assignment { source: Variable(index), offset: 0 };
        }
    }

    fn pair(&self, first: Clock, second: Clock) -> Option<(Variable, Variable)> {
        self.variables[first.index()].zip(self.variables[second.index()])
    }
}
