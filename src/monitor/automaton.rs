//! A property automaton as a flat table, with its constants in ticks.

use super::event::Event;
use crate::dbm::bound::{Constraint, UNBOUNDED, Update, le, lt};
use crate::error::{Error, bail};
use crate::memory::{List, Memory, Span};

/// The most ticks that the constants of an automaton sum to, and that an interval spans. A few
/// such amounts can be added and encoded in 64 bits.
pub(super) const MOST_TICKS: i64 = 1 << 57;

/// States count from 0 in the order in which they are added.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StateId(pub u32);

impl StateId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub urgent: bool,
    /// Whether `live` has a zone with no constraint, so that no valuation needs testing.
    pub always_live: bool,
    pub invariant: Span,
    pub edges: Span,
    /// The zones from which a non-Zeno accepting run goes on.
    pub live: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub event: Event,
    pub source: StateId,
    pub target: StateId,
    /// No constraint of a guard is diagonal.
    pub guard: Span,
    pub updates: Span,
    pub marks: u64,
}

/// L and U of a clock in a state: the largest constants of the lower and the upper bounds that it
/// can still meet, or [`UNBOUNDED`].
#[derive(Clone, Copy)]
pub(super) struct Lu {
    pub lower: i64,
    pub upper: i64,
}

pub(super) struct Automaton<'m> {
    pub clocks: usize,
    pub ticks_per_unit: i64,
    /// The marks of an accepting run.
    pub marks: u64,
    pub initial: List<'m, StateId>,
    pub states: List<'m, State>,
    pub edges: List<'m, Edge>,
    pub constraints: List<'m, Constraint>,
    pub updates: List<'m, Update>,
    /// Each as a conjunction of constraints.
    pub zones: List<'m, Span>,
    /// Those of each clock in each state.
    bounds: List<'m, Lu>,
    /// The largest of them.
    pub largest: i64,
}

impl<'m> Automaton<'m> {
    pub fn new(
        memory: Memory<'m>,
        clocks: usize,
        marks: u64,
        ticks_per_unit: u64,
    ) -> Result<Self, Error> {
        if !(1..=MOST_TICKS as u64).contains(&ticks_per_unit) {
            bail!(Argument, "the ticks per unit must be between 1 and 2^57");
        }
        Ok(Self {
            clocks,
            ticks_per_unit: ticks_per_unit as i64,
            marks,
            initial: List::new(memory),
            states: List::new(memory),
            edges: List::new(memory),
            constraints: List::new(memory),
            updates: List::new(memory),
            zones: List::new(memory),
            bounds: List::new(memory),
            largest: 0,
        })
    }

    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    /// L and U of each clock in `state`; the first is for clock 1.
    pub fn bounds(&self, state: StateId) -> &[Lu] {
        &self.bounds[state.index() * self.clocks..][..self.clocks]
    }

    /// The live zones of `state`, each as a conjunction.
    pub fn live(&self, state: &State) -> impl Iterator<Item = &[Constraint]> {
        self.zones.span(state.live).iter().map(|&zone| self.constraints.span(zone))
    }

    fn ticks(&self, units: i64) -> Result<i64, Error> {
        let most = MOST_TICKS / (self.clocks as i64 + 1);
        match units.checked_mul(self.ticks_per_unit) {
            Some(ticks) if (-most..=most).contains(&ticks) => Ok(ticks),
            _ => bail!(
                Overflow,
                "the constant {} is too many ticks; use fewer ticks per unit",
                units.abs()
            ),
        }
    }

    /// Stores a conjunction, in ticks.
    fn add_constraints(&mut self, constraints: &[Constraint]) -> Result<Span, Error> {
        let start = self.constraints.count();
        for constraint in constraints {
            let ticks = self.ticks(constraint.bound.constant())?;
            let bound = if constraint.bound.is_strict() { lt(ticks) } else { le(ticks) };
            self.constraints.push(Constraint { bound, ..*constraint })?;
        }
        Ok(Span { start, end: self.constraints.count() })
    }

    /// Adds a state. `lower` and `upper` are the bounds of its clocks.
    pub fn add_state(
        &mut self,
        urgent: bool,
        invariant: &[Constraint],
        lower: &[i64],
        upper: &[i64],
    ) -> Result<(), Error> {
        for (&lower, &upper) in lower.iter().zip(upper) {
            let in_ticks = |bound| if bound < 0 { Ok(UNBOUNDED) } else { self.ticks(bound) };
            let bounds = Lu { lower: in_ticks(lower)?, upper: in_ticks(upper)? };
            self.largest = self.largest.max(bounds.lower).max(bounds.upper);
            self.bounds.push(bounds)?;
        }
        let invariant = self.add_constraints(invariant)?;
        let edges = Span { start: self.edges.count(), end: self.edges.count() };
        let state = State { urgent, always_live: false, invariant, edges, live: Span::default() };
        Ok(self.states.push(state)?)
    }

    /// Adds an edge out of the last state.
    pub fn add_edge(
        &mut self,
        event: Event,
        guard: &[Constraint],
        updates: &[Update],
        target: StateId,
        marks: u64,
    ) -> Result<(), Error> {
        let source = StateId(self.states.count() - 1);
        let guard = self.add_constraints(guard)?;
        let start = self.updates.count();
        for update in updates {
            self.updates.push(Update { offset: self.ticks(update.offset)?, ..*update })?;
        }
        let updates = Span { start, end: self.updates.count() };
        self.edges.push(Edge { event, source, target, guard, updates, marks })?;
        self.states[source.index()].edges.end = self.edges.count();
        Ok(())
    }
}
