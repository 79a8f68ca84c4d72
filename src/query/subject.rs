//! A system together with the question about it. One query takes several searches, each of which
//! sees the system through a [`Lens`] of its own.

use super::evaluation::{Evaluation, Known, Signed, Stuck, Value};
use super::lens::{Gauge, Grain, Lens};
use super::locks::Locks;
use super::stuck::Deadlocks;
use super::valuations::Convex;
use crate::dbm::bound::Constraint;
use crate::dbm::union::{Union, constraints};
use crate::error::Error;
use crate::expression::{Deed, Interval};
use crate::graph::{Node, ZoneGraph};
use crate::memory::{List, Memory, Shared};
use crate::property::{Form, Predicate, Question};
use crate::system::{AnySystem, ClockBounds, Comparison, HostSize, StateInfo, System, Transitions};

/// What is known of timelocks.
pub(super) enum Timelocks<'m> {
    /// Only that a deadlock with bounded time is one, and that a state which can idle has none.
    Unknown,
    /// They do not matter: time diverges on the paths in question.
    Ignored,
    Known(Locks<'m>),
}

pub(super) struct Subject<'m> {
    pub memory: Memory<'m>,
    pub system: AnySystem<'m>,
    pub host: HostSize,
    pub question: Question<'m>,
    pub lens: Lens<'m>,
    pub timelocks: Timelocks<'m>,
    pub deadlocks: Deadlocks<'m>,
    evaluation: Evaluation<'m>,
}

/// A constraint of a zone, as something that a query compares.
fn comparison(constraint: Constraint) -> Deed {
    let Constraint { left, right, bound, .. } = constraint;
    let [left, right] = [left, right].map(|clock| Interval::point(clock.index() as i64));
    let how = if bound.is_strict() { Comparison::Less } else { Comparison::AtMost };
    let value = Interval::point(bound.constant());
    if left == Interval::ZERO {
        return Deed::Compare {
            left: right,
            right: left,
            how: how.mirrored(),
            value: value.negated(),
        };
    }
    Deed::Compare { left, right, how, value }
}

impl<'m> Subject<'m> {
    pub fn new(
        memory: Memory<'m>,
        system: AnySystem<'m>,
        question: Question<'m>,
    ) -> Result<Self, Error> {
        let comparisons = &mut question.comparisons.iter().copied();
        let lens = Lens::new(memory, &*system, comparisons, None, Grain::Simulation)?;
        Ok(Self {
            memory,
            host: HostSize::of(&*system),
            lens,
            timelocks: Timelocks::Unknown,
            deadlocks: Deadlocks::new(memory, &*system)?,
            evaluation: Evaluation::new(memory),
            system,
            question,
        })
    }

    /// Whether some reachable state may be timelocked, and the question asks about that.
    pub fn has_locks(&self) -> bool {
        matches!(&self.timelocks, Timelocks::Known(locks) if !locks.is_empty())
    }

    /// Whether the question tells apart valuations that simulation does not.
    pub fn needs_regions(&self) -> bool {
        self.question.mentions(Predicate::Deadlock) || self.has_locks()
    }

    /// Sets up the lens for the next search. If its transitions are to have `guards` from the
    /// predicates, the bounds of the timelocks count among the query's.
    pub fn focus(&mut self, grain: Grain, gauge: Option<Gauge>, guards: bool) -> Result<(), Error> {
        let dim = self.host.clocks + 1;
        let locks = match &self.timelocks {
            Timelocks::Known(locks) if guards => Some(locks),
            _ => None,
        };
        let zones = locks.into_iter().flat_map(Locks::mixed).flat_map(|split| split.locked.zones());
        let borders = zones.flat_map(|zone| constraints(zone, dim)).map(comparison);
        let comparisons = &mut self.question.comparisons.iter().copied().chain(borders);
        self.lens = Lens::new(self.memory, &*self.system, comparisons, gauge, grain)?;
        Ok(())
    }

    /// What a discrete state says of `wanted`. It is an error if that has no value there.
    pub fn value(
        &mut self,
        wanted: Signed,
        state: &[u8],
        deadlock: Option<bool>,
    ) -> Result<Option<bool>, Error> {
        let timelock = match &self.timelocks {
            Timelocks::Unknown => None,
            Timelocks::Ignored => Some(false),
            Timelocks::Known(locks) => match locks.of(&state[..self.host.bytes]) {
                Some(split) => split.free.is_empty().then_some(true),
                None => Some(false),
            },
        };
        let world = (&mut *self.system as &mut dyn System, &self.lens.diagonals);
        let (predicates, known) = (&mut self.question.predicates, Known { deadlock, timelock });
        match self.evaluation.in_state(predicates, wanted, world, state, known)? {
            Value::Settled(holds) => Ok(Some(holds)),
            Value::Open => Ok(None),
            Value::Undefined(doubt) => Err(doubt.error_in("query")),
        }
    }

    /// Whether time can pass forever in `state`. Leaves its description in `deadlocks.info`.
    pub fn can_idle(&mut self, state: &[u8]) -> Result<bool, Error> {
        self.deadlocks.info.load(&mut *self.system, &state[..self.host.bytes])?;
        Ok(self.deadlocks.info.can_idle())
    }

    /// Whether no time may pass in `state`. Leaves its description in `deadlocks.info`.
    pub fn is_urgent(&mut self, state: &[u8]) -> Result<bool, Error> {
        self.can_idle(state).map(|_| self.deadlocks.info.urgent)
    }

    /// Whether the question is about `timelock` alone, and there is none.
    pub fn is_nowhere(&self) -> bool {
        let nodes =
            &self.question.predicates.nodes()[self.question.predicates.range(self.question.first)];
        let wants_a_lock = match nodes {
            [Predicate::Timelock] => self.question.form == Form::Possibly,
            [Predicate::Timelock, Predicate::Not(_)] => self.question.form == Form::Invariantly,
            _ => false,
        };
        wants_a_lock && !self.has_locks()
    }

    /// Whether `wanted` can be seen to hold in `state` only where that is deadlocked. While the
    /// timelocks are unknown, only a deadlock can show that there is one.
    pub fn needs_a_deadlock(&mut self, wanted: Signed, state: &[u8]) -> Result<bool, Error> {
        let is_unknown = matches!(self.timelocks, Timelocks::Unknown);
        let timelocks =
            is_unknown.then(|| core::mem::replace(&mut self.timelocks, Timelocks::Ignored));
        let value = self.value(wanted, state, Some(false));
        if let Some(timelocks) = timelocks {
            self.timelocks = timelocks;
        }
        Ok(value? == Some(false))
    }

    /// Whether [`stuck`](Self::stuck) has to look for deadlocks, for the sake of the question.
    pub fn asks_for_deadlocks(&self) -> bool {
        let guesses_locks = matches!(self.timelocks, Timelocks::Unknown)
            && self.question.mentions(Predicate::Timelock);
        guesses_locks || self.question.mentions(Predicate::Deadlock)
    }

    /// What is stuck in `zone`, which holds all that a delay leads to from it. If it is the zone of
    /// an `expanded` node, the system need not be asked again.
    pub fn stuck(
        &mut self,
        state: &[u8],
        zone: &Convex<'m>,
        with_deadlocks: bool,
        expanded: Option<(&ZoneGraph<'_>, Node)>,
    ) -> Result<Stuck<'m>, Error> {
        let state = &state[..self.host.bytes];
        let dead = match expanded {
            _ if !with_deadlocks => zone.nothing(),
            Some((graph, node)) => self.deadlocks.of_node(graph, node, zone)?,
            None => self.deadlocks.of_state(&mut *self.system, state, zone)?,
        };
        let mut stuck = Stuck { dead, locked: zone.nothing(), free: zone.nothing() };
        match &self.timelocks {
            Timelocks::Known(locks) => {
                if let Some(split) = locks.of(state) {
                    (stuck.locked, stuck.free) = (split.locked.copy()?, split.free.copy()?);
                    stuck.locked.intersect_zone(&zone.entries)?;
                    stuck.free.intersect_zone(&zone.entries)?;
                }
            }
            Timelocks::Unknown if self.question.mentions(Predicate::Timelock) => {
                if !stuck.dead.is_empty() && !self.can_idle(state)? {
                    stuck.locked = stuck.dead.copy()?;
                }
            }
            Timelocks::Unknown | Timelocks::Ignored => {}
        }
        Ok(stuck)
    }

    /// The valuations of `zone` in which `wanted` holds.
    pub fn satisfying(
        &mut self,
        wanted: Signed,
        state: &[u8],
        zone: &Convex<'m>,
        stuck: &Stuck<'m>,
    ) -> Result<Union<'m>, Error> {
        match self.value(wanted, state, None)? {
            Some(true) => Ok(zone.as_union()?),
            Some(false) => Ok(zone.nothing()),
            None => self.evaluation.in_zone(&self.question.predicates, wanted, zone, stuck),
        }
    }

    /// After [`value`](Self::value) has left `wanted` open in a state that is not deadlocked: the
    /// valuations in which it holds, as zones that bound single clocks only. The lens must have
    /// been set up for guards.
    pub fn boxes(&mut self, wanted: Signed, state: &[u8]) -> Result<Union<'m>, Error> {
        let all = Convex::universe(self.memory, self.host.clocks + 1)?;
        let mut stuck = Stuck { dead: all.nothing(), locked: all.nothing(), free: all.as_union()? };
        if let Timelocks::Known(locks) = &self.timelocks
            && let Some(split) =
                locks.of(&state[..self.host.bytes]).filter(|own| !own.free.is_empty())
        {
            let mut bounds = List::new(self.memory);
            for zone in split.locked.zones() {
                bounds.clear();
                constraints(zone, all.dim).try_for_each(|constraint| bounds.push(constraint))?;
                if self.lens.diagonals.settle(state, &mut bounds) {
                    stuck.locked.unite(&all.meeting(&bounds)?)?;
                    stuck.free.intersect(&all.breaking(&bounds)?)?;
                }
            }
        }
        self.evaluation.in_zone(&self.question.predicates, wanted, &all, &stuck)
    }
}

/// The subject as a system, through its lens.
pub(super) struct Observed<'m>(pub Shared<'m, Subject<'m>>);

impl System for Observed<'_> {
    fn clocks(&self) -> usize {
        self.0.get().host.clocks
    }

    fn state_size(&self) -> usize {
        self.0.get().lens.state_size
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        self.0.get().lens.bounds(clock)
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        let Subject { system, lens, .. } = &mut *self.0.get();
        system.initial(out)?;
        out.rewrite(&mut |out| {
            lens.diagonals.start(&mut out.draft.target);
            out.commit()
        })
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        let Subject { system, host, lens, .. } = &mut *self.0.get();
        system.transitions(&state[..host.bytes], out)?;
        if lens.diagonals.is_empty() { Ok(()) } else { lens.diagonals.resolve(state, out) }
    }

    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error> {
        let Subject { system, host, lens, .. } = &mut *self.0.get();
        system.describe(&state[..host.bytes], out)?;
        lens.describe(out);
        Ok(())
    }

    fn outline(&self, state: &mut [u8]) -> bool {
        let Subject { system, host, .. } = &*self.0.get();
        let (own, diagonals) = state.split_at_mut(host.bytes);
        diagonals.fill(0);
        system.outline(own) || !diagonals.is_empty()
    }
}
