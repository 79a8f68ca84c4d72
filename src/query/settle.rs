//! What is worked out on a complete graph: its timelocks, or whether a clock has no supremum.

use super::divergence::{Aim, Divergence};
use super::goal::{Seeker, bytes_of};
use super::locks::Locks;
use super::subject::{Subject, Timelocks};
use super::task::{Finding, Goal, Task};
use super::valuations::Convex;
use crate::dbm::bound::Clock;
use crate::dbm::union::Stop;
use crate::error::Error;
use crate::graph::{Id, Node, ZoneGraph};
use crate::memory::{Boxed, List, OutOfMemory, boxed};
use crate::search::Reach;
use crate::system::Assignment;

#[derive(Clone, Copy)]
enum Stage {
    /// The fixpoint for time alone, or for a clock that grows by time.
    ByTime,
    ByOffsets,
    /// Collecting the locked valuations from this node on, and then the free ones.
    Locked(Node),
    Free(Node),
}

pub(super) struct Settling<'m> {
    stage: Stage,
    divergence: Divergence<'m>,
    /// The clock that is measured, if one is.
    measured: Option<Clock>,
    locks: Locks<'m>,
    zone: Convex<'m>,
    stop: Stop<'m>,
}

/// `clock`, and the clocks whose values can come to be in it.
fn carriers<'m>(subject: &Subject<'m>, clock: Clock) -> Result<List<'m, Clock>, OutOfMemory> {
    let mut carriers = List::filled(subject.memory, 1, clock)?;
    let mut next = 0;
    while let Some(later) = carriers.get(next).map(|clock| clock.index() as i64) {
        for &Assignment { clocks, sources, .. } in subject.system.assignments() {
            let earlier =
                (sources[0].max(1)..=sources[1]).map(|source| Clock::new(source as usize));
            for source in earlier.filter(|_| (clocks[0]..=clocks[1]).contains(&later)) {
                if !carriers.contains(&source) {
                    carriers.push(source)?;
                }
            }
        }
        next += 1;
    }
    Ok(carriers)
}

impl<'m> Settling<'m> {
    pub fn new(
        graph: &ZoneGraph<'m>,
        subject: &Subject<'m>,
        task: Task,
        stop: Stop<'m>,
    ) -> Result<Boxed<'m, Self>, Error> {
        let measured = match task {
            Task::Growth { index, .. } => Some(subject.question.measured_clock(index)),
            _ => None,
        };
        let aim = match measured {
            Some(clock) => Aim::Value { carriers: carriers(subject, clock)?, by_time: true },
            None => Aim::Time,
        };
        let (memory, dim) = (subject.memory, subject.host.clocks + 1);
        let (divergence, zone) =
            (Divergence::new(graph, aim, stop)?, Convex::universe(memory, dim)?);
        let locks = Locks::new(memory, dim);
        Ok(boxed(memory, Self { stage: Stage::ByTime, divergence, measured, locks, zone, stop })?)
    }

    /// Does a unit of work. In the end the subject has its timelocks, or the finding is whether
    /// the clock is unbounded.
    pub fn step(
        &mut self,
        graph: &ZoneGraph<'m>,
        reach: &mut Reach<'m>,
        subject: &mut Subject<'m>,
        seeker: &mut Seeker<'m>,
    ) -> Result<Option<Finding>, Error> {
        match self.stage {
            Stage::ByTime | Stage::ByOffsets => {
                let goal = &mut |node| {
                    let found = seeker.in_node(subject, Goal::Predicate, graph, node, true)?;
                    Ok(found.unwrap_or_else(|| self.zone.nothing()))
                };
                if !self.divergence.step(graph, reach, goal)? {
                    return self.after_fixpoint(graph, subject);
                }
            }
            Stage::Locked(node) if node == graph.end() => {
                self.stage = Stage::Free(Node::ORIGIN.plus(1))
            }
            Stage::Free(node) if node == graph.end() || self.locks.is_empty() => {
                let nothing = Locks::new(subject.memory, self.zone.dim);
                subject.timelocks = Timelocks::Known(core::mem::replace(&mut self.locks, nothing));
                return Ok(Some(Finding::Nothing));
            }
            Stage::Locked(node) => {
                let kept =
                    reach.is_maximal(node).then(|| self.divergence.kept(node, self.zone.dim));
                if let Some(kept) = kept.transpose()?.flatten() {
                    self.zone.load(graph, node)?;
                    let mut locked = self.zone.as_union()?;
                    locked.subtract_until(&kept, self.stop)?;
                    if !locked.is_empty() {
                        self.locks
                            .add_locked(&bytes_of(graph, node)[..subject.host.bytes], &locked)?;
                    }
                }
                self.stage = Stage::Locked(node.plus(1));
            }
            Stage::Free(node) => {
                let split = self.locks.of_mut(&bytes_of(graph, node)[..subject.host.bytes]);
                if let Some(split) = split.filter(|_| reach.is_maximal(node)) {
                    self.zone.load(graph, node)?;
                    let kept = self.divergence.kept(node, self.zone.dim)?;
                    split.free.unite(&kept.map_or_else(|| self.zone.as_union(), Ok)?)?;
                }
                self.stage = Stage::Free(node.plus(1));
            }
        }
        Ok(None)
    }

    fn after_fixpoint(
        &mut self,
        graph: &ZoneGraph<'m>,
        subject: &Subject<'m>,
    ) -> Result<Option<Finding>, Error> {
        let has_copies = subject.system.assignments().iter().any(|own| own.sources[1] > 0);
        match (self.measured, self.stage) {
            (None, _) => self.stage = Stage::Locked(Node::ORIGIN.plus(1)),
            _ if self.divergence.keeps_any() => return Ok(Some(Finding::Found)),
            (Some(clock), Stage::ByTime) if has_copies => {
                let aim = Aim::Value { carriers: carriers(subject, clock)?, by_time: false };
                self.divergence = Divergence::new(graph, aim, self.stop)?;
                self.stage = Stage::ByOffsets;
            }
            _ => return Ok(Some(Finding::Nothing)),
        }
        Ok(None)
    }
}
