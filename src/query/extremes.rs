//! The best values that `sup` or `inf` has seen, and the runs to them.
//!
//! A clock is measured under a ceiling that counts among its bounds on one side. Each valuation of
//! a zone is then simulated by a real one in which the clock is as extreme, or above the ceiling.
//! So a value that is not above the ceiling is exact.

use core::sync::atomic::AtomicBool;

use super::answer::Extreme;
use super::evidence::finite_witness;
use super::goal::{Seeker, bytes_of};
use super::subject::Subject;
use super::task::{Finding, Goal, Task};
use crate::dbm::bound::{Bound, Clock, Constraint, le, lt};
use crate::dbm::union::Union;
use crate::error::{Error, ErrorKind};
use crate::graph::{Node, ZoneGraph};
use crate::memory::{List, OutOfMemory, Shared};
use crate::property::{Form, Measure};
use crate::search::Reach;
use crate::witness::Witness;

struct Record<'m> {
    measure: Measure,
    /// The best value of the search at hand, and where it is. For an int that is the value itself,
    /// and for a clock the encoded bound on it, or for `inf` on its negation.
    best: Option<(i64, Node)>,
    witness: Option<Result<Witness<'m>, Error>>,
}

pub(super) struct Extremes<'m> {
    is_sup: bool,
    pub values: List<'m, Extreme>,
    records: List<'m, Record<'m>>,
}

/// A complete search: its graph, its paths, and what it knows of the predicate.
pub(super) type Searched<'a, 'm> = (&'a mut ZoneGraph<'m>, &'a Reach<'m>, &'a mut Seeker<'m>);

impl<'m> Extremes<'m> {
    pub fn new(subject: &Subject<'m>) -> Result<Self, OutOfMemory> {
        let mut records = List::new(subject.memory);
        for measured in subject.question.measures.iter() {
            records.push(Record { measure: measured.measure, best: None, witness: None })?;
        }
        let values = List::filled(subject.memory, records.len(), Extreme::None)?;
        Ok(Self { is_sup: subject.question.form == Form::Sup, values, records })
    }

    /// Forgets the nodes of the last search.
    pub fn start(&mut self) {
        self.records.iter_mut().for_each(|record| record.best = None);
    }

    pub fn set_unbounded(&mut self, index: usize) {
        self.values[index] = Extreme::Unbounded;
    }

    pub fn witness(&self, index: usize) -> Result<Option<Witness<'m>>, Error> {
        match &self.records[index].witness {
            Some(Ok(witness)) => Ok(Some(witness.copy()?)),
            Some(Err(error)) => Err(error.clone()),
            None => Ok(None),
        }
    }

    /// Takes account of the ints of a node in which the predicate holds somewhere.
    pub fn offer_ints(
        &mut self,
        subject: &mut Subject<'_>,
        graph: &ZoneGraph<'_>,
        node: Node,
    ) -> Result<(), Error> {
        let state = &bytes_of(graph, node)[..subject.host.bytes];
        for record in self.records.iter_mut() {
            let Measure::Int(id) = record.measure else { continue };
            let value = subject.question.predicates.int(id, &mut *subject.system, state)?;
            let value = value.map_err(|doubt| doubt.error_in("query"))?;
            if record
                .best
                .is_none_or(|(best, _)| if self.is_sup { value > best } else { value < best })
            {
                record.best = Some((value, node));
            }
        }
        Ok(())
    }

    /// Takes account of the valuations of `node` in which the predicate holds, if `task` is to
    /// measure a clock. The search can end as soon as a supremum is above the ceiling.
    pub fn offer_clock(&mut self, task: Task, found: &Union<'_>, node: Node) -> Option<Finding> {
        let Task::Clock { index, ceiling, .. } = task else { return None };
        let record = &mut self.records[index];
        let Measure::Clock(clock) = record.measure else { return None };
        let (left, right) = if self.is_sup { (clock, Clock::ZERO) } else { (Clock::ZERO, clock) };
        let loosest = found.loosest(left, right)?;
        if record.best.is_none_or(|(best, _)| loosest.raw() > best) {
            record.best = Some((loosest.raw(), node));
        }
        (self.is_sup && loosest > le(ceiling)).then_some(Finding::TooCoarse)
    }

    /// The extreme for a best value, and what a run must meet to show it.
    fn extreme(&self, measure: Measure, best: i64) -> (Extreme, Option<Constraint>) {
        let Measure::Clock(clock) = measure else {
            return (
                if self.is_sup { Extreme::AtMost(best) } else { Extreme::AtLeast(best) },
                None,
            );
        };
        let (value, is_strict) =
            (Bound::from_raw(best).constant(), Bound::from_raw(best).is_strict());
        let near = if is_strict { lt(1 - value) } else { le(-value) };
        let (left, right) = if self.is_sup { (Clock::ZERO, clock) } else { (clock, Clock::ZERO) };
        let extreme = match (self.is_sup, is_strict) {
            (true, true) => Extreme::Below(value),
            (true, false) => Extreme::AtMost(value),
            (false, true) => Extreme::Above(-value),
            (false, false) => Extreme::AtLeast(-value),
        };
        (extreme, Some(Constraint::new(left, right, near)))
    }

    /// Once the search for `task` is complete: settles one value. The run to it is found now, since
    /// the graph makes room for the next.
    pub fn conclude(
        &mut self,
        task: Task,
        subject: &Shared<'m, Subject<'m>>,
        (graph, reach, seeker): Searched<'_, 'm>,
        stop: Option<&AtomicBool>,
    ) -> Result<Option<Finding>, Error> {
        let mut open = self.records.iter().enumerate();
        let Some((index, (best, node))) = open.find_map(|(index, own)| Some((index, own.best?)))
        else {
            return Ok(Some(Finding::Nothing));
        };
        if matches!(task, Task::Clock { ceiling, .. } if !self.is_sup && best < le(-ceiling).raw())
        {
            return Ok(Some(Finding::TooCoarse));
        }
        let (extreme, near) = self.extreme(self.records[index].measure, best);
        let path = reach.path(node)?;
        let arrival =
            seeker.arrive(&mut subject.get(), Goal::Predicate, graph, path, node, near)?;
        let arrival = arrival.ok_or_else(Error::fickle_host)?;
        let witness = match finite_witness(graph, subject, &arrival, stop) {
            Err(error) if matches!(error.kind(), ErrorKind::OutOfMemory | ErrorKind::Stopped) => {
                return Err(error);
            }
            witness => witness,
        };
        self.values[index] = extreme;
        (self.records[index].best, self.records[index].witness) = (None, Some(witness));
        Ok(None)
    }
}
