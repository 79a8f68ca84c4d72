//! Unfolds a network into one automaton: a state for each discrete state that it reaches.

use super::automaton::{Automaton, StateId};
use super::event::Event;
use super::options::Options;
use crate::check::{self, Exploration, GraphKind, Pause};
use crate::error::Error;
use crate::graph::{self, Id};
use crate::memory::{List, Memory, OutOfMemory};
use crate::model::Model;

/// The part of `model` that its zone graph reaches. `events` renumbers its events.
#[inline(never)]
pub(super) fn unfold<'m>(
    memory: Memory<'m>,
    model: &Model<'_>,
    labels: &[&str],
    events: &[Event],
    options: &Options<'_>,
) -> Result<Automaton<'m>, Error> {
    let search = check::Options { stop: options.stop, ..check::Options::default() };
    let mut exploration =
        Exploration::labels(memory, model.system(memory)?, GraphKind::Zg, labels, &search)?;
    match exploration.step(u64::MAX)? {
        Some(Pause::OutOfMemory) => return Err(OutOfMemory.into()),
        Some(_) => return Err(Error::stopped()),
        None => {}
    }
    let mut graph = exploration.into_graph();
    let marks = u64::MAX.checked_shr(64 - labels.len() as u32).unwrap_or(0);
    let mut automaton = Automaton::new(memory, model.clocks(), marks, options.ticks_per_unit)?;

    // The number of each discrete state among those that are reached. The first is none of them:
    // its transitions lead to the initial states.
    let mut numbers = List::new(memory);
    let mut reached = 0;
    for (id, state) in graph.discrete.states.iter().enumerate() {
        let stored = id > 0 && state.has_node();
        numbers.push(stored.then_some(StateId(reached)))?;
        reached += u32::from(stored);
    }
    for id in (0..numbers.count()).filter(|&id| id == 0 || numbers[id as usize].is_some()) {
        let source = graph::StateId::new(id);
        graph.discrete.ask_transitions(source).map_err(|halt| graph.error(halt))?;
        if id > 0 {
            graph.discrete.ask_description(source).map_err(|halt| graph.error(halt))?;
            let info = &graph.discrete.source.info;
            automaton.add_state(
                info.urgent,
                &info.invariant,
                &info.lower[1..],
                &info.upper[1..],
            )?;
        }
        let discrete = &graph.discrete;
        let state = &discrete.states[source];
        for index in 0..state.moves {
            let Some(target) = discrete.step(state, index.into()).target.get() else { continue };
            let Some(&Some(target)) = numbers.get(target.index()) else { continue };
            let transition = discrete.source.transitions.get(index.into());
            match transition.ids.first() {
                None => automaton.initial.push(target)?,
                Some(&edge) => automaton.add_edge(
                    events[model.event_of(edge) as usize],
                    transition.guard,
                    transition.updates,
                    target,
                    transition.marks,
                )?,
            }
        }
    }
    Ok(automaton)
}
