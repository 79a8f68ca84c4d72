//! The search within one component whose facts do not settle it.
//!
//! A component with assignments is searched in its graph of ages, and any other in its guessing
//! graph (section 4.2 of the paper). Every witness waits somewhere, so the search starts just after
//! a wait in each member where time may pass.
//!
//! Guessing has up to three passes. The widened graph is small and has every witness, so it can
//! show that there is none. Its narrowed part has only true ones, so it can show that there is one.
//! Only if neither does is the exact graph built, which under Extra LU+ can be exponential.
//! A graph of ages has only the first pass and the last.

use super::couvreur::{Couvreur, Event};
use super::cycle::Paths;
use super::rule::Timing;
use crate::graph::facts::Set;
use crate::graph::{AnyLayer, Assignments, Guesses, Halt, Hop, Node, Walk, Within, ZoneGraph};
use crate::memory::{Boxed, List, OutOfMemory, boxed};

/// What a step of the inner search has come to.
pub(super) enum Finding {
    Busy,
    /// Every accepting cycle of the component is Zeno.
    Nothing,
    Witness,
}

pub(super) struct Inner<'m> {
    search: Couvreur<'m>,
    layer: AnyLayer<'m>,
    /// The next member of the component to start from.
    next_member: usize,
    /// Whether the layer is a graph of ages.
    aging: bool,
}

impl<'m> Inner<'m> {
    /// For the top component of `outer`. It has `assignments`, or else only zero-checks.
    #[inline(never)]
    pub fn new(
        outer: &Couvreur<'m>,
        graph: &ZoneGraph<'_>,
        assignments: Option<Assignments>,
    ) -> Result<Boxed<'m, Self>, Halt> {
        let aging = assignments.is_some();
        let layer = match assignments {
            Some(assignments) => assignments.ages(outer.memory(), graph)?,
            None => {
                // Only a clock that the component zero-checks can make a guess matter.
                let tracked = &outer.component().facts[outer.shape().range(Set::Zero)];
                Guesses::layer(outer.memory(), outer.shape(), tracked)?
            }
        };
        let rule = outer.rule.with(Timing::Guesses);
        let search = Couvreur::new(outer.memory(), outer.shape(), rule, true)?;
        Ok(boxed(outer.memory(), Self { search, layer, next_member: 0, aging })?)
    }

    pub fn visited(&self) -> u64 {
        self.layer.visited()
    }

    /// Does a unit of work. Unless `exact`, a witness of widened guesses will do. One of widened
    /// ages never does, since they see too little of copies.
    pub fn step(
        &mut self,
        whole: &mut dyn Walk,
        outer: &Couvreur<'m>,
        exact: bool,
    ) -> Result<Finding, Halt> {
        let mut event = Ok(Event::Busy);
        let nodes = &mut Within { whole: &mut *whole, component: outer.component() };
        self.layer.over(nodes, &mut |walk| event = self.search.step(walk))?;
        match event? {
            // The rules of an inner search leave no component undecided.
            Event::Busy | Event::ZeroChecked | Event::Assigning => {}
            Event::Witness if (exact || self.aging) && self.layer.has_too_much() => {
                self.layer.narrow();
                self.begin_next_pass();
            }
            Event::Witness => return Ok(Finding::Witness),
            Event::Idle => match outer.component().members.get(self.next_member) {
                Some(member) => self.start_from(member.node(), whole.graph())?,
                None if self.layer.make_exact() => self.begin_next_pass(),
                None => return Ok(Finding::Nothing),
            },
        }
        Ok(Finding::Busy)
    }

    fn start_from(&mut self, member: Node, graph: &ZoneGraph<'_>) -> Result<(), OutOfMemory> {
        if graph.delays(member) {
            self.search.start(self.layer.after_wait(member)?);
        }
        self.next_member += 1;
        Ok(())
    }

    fn begin_next_pass(&mut self) {
        self.search.forget();
        self.next_member = 0;
    }

    /// After [`Finding::Witness`] from an exact search: its cycle, as edges of the zone graph.
    pub fn cycle(
        &mut self,
        whole: &mut dyn Walk,
        outer: &Couvreur<'m>,
        paths: &mut Paths<'m>,
    ) -> Result<List<'m, Hop>, Halt> {
        // The search followed no widened edge, but a shorter cycle might.
        self.layer.narrow();
        let mut cycle = Err(Halt::Failed);
        let nodes = &mut Within { whole, component: outer.component() };
        self.layer.over(nodes, &mut |walk| cycle = paths.cycle(walk, &self.search))?;
        cycle
    }
}
