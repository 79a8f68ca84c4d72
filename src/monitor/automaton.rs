//! A property automaton as a flat table, with its constants in ticks.

use super::arrows::Arrows;
use crate::check::{Exploration, GraphKind, Options, Pause};
use crate::dbm::bound::{Constraint, UNBOUNDED, Update};
use crate::error::{Error, bail};
use crate::graph::{Id, StateId};
use crate::memory::{List, Memory, OutOfMemory, Span};
use crate::model::Model;

/// The most ticks that the constants of an automaton sum to, and that an interval spans. A few
/// such amounts can be added and encoded in 64 bits.
pub(super) const MOST_TICKS: i64 = 1 << 57;

#[derive(Clone, Copy)]
pub(super) struct State {
    pub urgent: bool,
    pub invariant: Span,
    pub edges: Span,
    /// The zones from which a non-Zeno accepting run goes on.
    pub live: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub event: u32,
    pub source: u32,
    pub target: u32,
    pub guard: Span,
    pub updates: Span,
    pub marks: u64,
}

pub(super) struct Automaton<'m> {
    pub clocks: usize,
    pub ticks_per_unit: i64,
    /// The marks of an accepting run.
    pub marks: u64,
    pub initial: List<'m, u32>,
    pub states: List<'m, State>,
    pub edges: List<'m, Edge>,
    pub constraints: List<'m, Constraint>,
    pub updates: List<'m, Update>,
    /// Each as a conjunction of constraints.
    pub zones: List<'m, Span>,
    /// L and U of each clock in each state.
    bounds: List<'m, (i64, i64)>,
    /// The largest of them.
    pub largest: i64,
    pub arrows: Option<Arrows<'m>>,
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
            arrows: None,
        })
    }

    /// L and U of each clock in `state`; the first is for clock 1.
    pub fn bounds(&self, state: usize) -> &[(i64, i64)] {
        &self.bounds[state * self.clocks..][..self.clocks]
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

    fn scaled(&mut self, constraints: &[Constraint]) -> Result<Span, Error> {
        let start = self.constraints.count();
        for constraint in constraints {
            let units = constraint.bound.constant();
            let bound = constraint.bound.shifted(self.ticks(units)? - units);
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
            let scale = |bound| if bound < 0 { Ok(UNBOUNDED) } else { self.ticks(bound) };
            let bounds = (scale(lower)?, scale(upper)?);
            self.largest = self.largest.max(bounds.0).max(bounds.1);
            self.bounds.push(bounds)?;
        }
        let (invariant, edges) = (self.scaled(invariant)?, self.edges.count());
        let edges = Span { start: edges, end: edges };
        Ok(self.states.push(State { urgent, invariant, edges, live: Span::default() })?)
    }

    /// Adds an edge out of the last state.
    pub fn add_edge(
        &mut self,
        event: u32,
        guard: &[Constraint],
        updates: &[Update],
        target: u32,
        marks: u64,
    ) -> Result<(), Error> {
        let (guard, start, source) =
            (self.scaled(guard)?, self.updates.count(), self.states.count() - 1);
        for update in updates {
            self.updates.push(Update { offset: self.ticks(update.offset)?, ..*update })?;
        }
        let updates = Span { start, end: self.updates.count() };
        self.states[source as usize].edges.end =
            self.edges.add(Edge { event, source, target, guard, updates, marks })? + 1;
        Ok(())
    }

    /// The part of `model` that its zone graph reaches. `events` renumbers its events.
    #[inline(never)]
    pub fn of_model(
        memory: Memory<'m>,
        model: &Model<'_>,
        labels: &[&str],
        events: &[u32],
        options: &super::Options<'_>,
    ) -> Result<Self, Error> {
        let search = Options { stop: options.stop, ..Options::default() };
        let mut exploration =
            Exploration::labels(memory, model.system(memory)?, GraphKind::Zg, labels, &search)?;
        match exploration.step(u64::MAX)? {
            Some(Pause::OutOfMemory) => return Err(OutOfMemory.into()),
            Some(_) => return Err(Error::stopped()),
            None => {}
        }
        let mut graph = exploration.into_graph();
        let marks = u64::MAX.checked_shr(64 - labels.len() as u32).unwrap_or(0);
        let mut automaton = Self::new(memory, model.clocks(), marks, options.ticks_per_unit)?;

        // The number of each discrete state among those that are reached.
        let (mut numbers, mut reached) = (List::new(memory), 0);
        for (id, state) in graph.discrete.states.iter().enumerate() {
            let stored = id > 0 && state.has_node();
            numbers.push(stored.then_some(reached))?;
            reached += u32::from(stored);
        }
        for id in (0..numbers.count()).filter(|&id| id == 0 || numbers[id as usize].is_some()) {
            graph.discrete.ask_transitions(StateId::new(id)).map_err(|halt| graph.error(halt))?;
            if id > 0 {
                graph
                    .discrete
                    .ask_description(StateId::new(id))
                    .map_err(|halt| graph.error(halt))?;
                let info = &graph.discrete.source.info;
                automaton.add_state(
                    info.urgent,
                    &info.invariant,
                    &info.lower[1..],
                    &info.upper[1..],
                )?;
            }
            let (discrete, state) = (&graph.discrete, &graph.discrete.states[StateId::new(id)]);
            for index in 0..state.moves {
                let target = discrete.step(state, index.into()).target;
                let Some(target) = target.get() else { continue };
                let Some(&Some(target)) = numbers.get(target.index()) else { continue };
                let transition = discrete.source.transitions.get(index.into());
                match transition.ids.first() {
                    None => automaton.initial.push(target)?,
                    Some(&edge) => {
                        let event = events[model.event_of(edge) as usize];
                        automaton.add_edge(
                            event,
                            transition.guard,
                            transition.updates,
                            target,
                            transition.marks,
                        )?;
                    }
                }
            }
        }
        Ok(automaton)
    }
}
