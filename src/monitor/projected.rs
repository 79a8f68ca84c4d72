//! Properties whose automata each see only their own events, as in MoniTAal.

use super::automaton::{Automaton, Edge, StateId};
use super::event::Event;
use super::live;
use super::options::Options;
use super::property::{DEFAULT_CAPACITY, Property};
use super::unfold::unfold;
use crate::error::Error;
use crate::memory::{Budget, List, OutOfMemory, Span};
use crate::model::Model;

impl<'m> Property<'m> {
    /// As [`new`](Self::new), but the two automata may differ in their events. To an automaton that
    /// has no edge at all for an event, that event only tells the time.
    pub fn projected(
        budget: &'m Budget<'m>,
        automaton: &Model<'_>,
        labels: &[&str],
        negation: Option<(&Model<'_>, &[&str])>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let mut property = Self::empty(budget, options, DEFAULT_CAPACITY)?;
        let sides = [(automaton, labels)].into_iter().chain(negation);
        for name in sides.clone().flat_map(|(model, _)| model.events()) {
            property.declare(name)?;
        }
        for (model, labels) in sides {
            let mut events = List::new(budget);
            for name in model.events() {
                events.push(property.declare(name)?)?;
            }
            let mut is_foreign = List::filled(budget, property.events.len(), true)?;
            for edge in 0..model.edges().count() as u64 {
                is_foreign[events[model.event_of(edge) as usize].0 as usize] = false;
            }
            let mut automaton = unfold(budget, model, labels, &events, options)?;
            // The loops come after this: they must not help a run to be accepting.
            live::find(&mut automaton, options.stop)?;
            add_loops(&mut automaton, &is_foreign)?;
            property.add_with_live_zones(automaton)?;
        }
        Ok(property)
    }
}

/// Gives each state an edge that does nothing for each event that `is_foreign`.
fn add_loops(automaton: &mut Automaton<'_>, is_foreign: &[bool]) -> Result<(), OutOfMemory> {
    let mut edges = List::new(automaton.edges.memory());
    for (state, id) in automaton.states.iter_mut().zip((0..).map(StateId)) {
        let start = edges.extend(automaton.edges.span(state.edges))?.start;
        for event in (0..is_foreign.len() as u32).filter(|&event| is_foreign[event as usize]) {
            let (event, guard, updates) = (Event(event), Span::default(), Span::default());
            edges.push(Edge { event, source: id, target: id, guard, updates, marks: 0 })?;
        }
        state.edges = Span { start, end: edges.count() };
    }
    automaton.edges = edges;
    Ok(())
}
