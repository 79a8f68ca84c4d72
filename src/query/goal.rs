//! Whether a node has what a search is after, and whether a run really gets there.

use super::evaluation::{Signed, Stuck};
use super::subject::Subject;
use super::task::{End, Goal};
use super::valuations::Convex;
use super::within::Phase;
use crate::dbm::bound::Constraint;
use crate::dbm::union::Union;
use crate::error::Error;
use crate::graph::{Column, Hop, Id, Node, StateId, ZoneGraph};
use crate::memory::List;
use crate::witness::Ending;

/// What looking at one entry of a full matrix costs, in the units of the graph's meter.
const ENTRY_COST: u64 = 8;

/// What is known of the goal in a discrete state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outlook {
    Unseen,
    Nowhere,
    OnlyInDeadlocks,
    Open,
}

/// A path at whose end a run is in the goal.
pub(super) struct Arrival<'m> {
    pub path: List<'m, Hop>,
    pub node: Node,
    /// The valuations at which the last stretch of a maximal path may start.
    pub start: Option<Convex<'m>>,
    /// Those at which the run may end.
    pub end: Convex<'m>,
    pub ending: Ending,
    /// Whether nothing can fire any more from there.
    pub is_dead: bool,
}

/// The valuations of a zone that are in the goal, and what is stuck at them or after them.
struct Sighting<'m> {
    found: Union<'m>,
    stuck: Stuck<'m>,
}

pub(super) struct Seeker<'m> {
    outlooks: Column<'m, StateId, Outlook>,
    zone: Convex<'m>,
}

pub(super) fn bytes_of<'a>(graph: &'a ZoneGraph<'_>, node: Node) -> &'a [u8] {
    graph.discrete.bytes(graph.state_of(node)).unwrap_or_default()
}

impl<'m> Seeker<'m> {
    pub fn new(subject: &Subject<'m>) -> Result<Self, Error> {
        let zone = Convex::universe(subject.memory, subject.host.clocks + 1)?;
        Ok(Self { outlooks: Column::new(subject.memory), zone })
    }

    /// About what an operation on a zone costs.
    pub fn cost(&self) -> u64 {
        ENTRY_COST * self.zone.entries.len() as u64
    }

    /// Whether the discrete state of `node` is known to have no part in the goal.
    #[inline]
    pub fn rules_out(&self, graph: &ZoneGraph<'_>, node: Node) -> bool {
        self.outlooks.get(graph.state_of(node)) == Some(&Outlook::Nowhere)
    }

    /// After `in_node`: the discrete state of `node` need not be looked at again.
    pub fn rule_out(&mut self, graph: &ZoneGraph<'_>, node: Node) {
        self.outlooks[graph.state_of(node)] = Outlook::Nowhere;
    }

    fn outlook(subject: &mut Subject<'_>, goal: Goal, state: &[u8]) -> Result<Outlook, Error> {
        let Goal::End(end) = goal else {
            let wanted = subject.wanted();
            return Ok(match subject.value(wanted, state, None)? {
                Some(false) => Outlook::Nowhere,
                None if subject.needs_a_deadlock(wanted, state)? => Outlook::OnlyInDeadlocks,
                _ => Outlook::Open,
            });
        };
        let has_last_states = subject.stay(true).ends;
        let is_last = match Phase::of(state) {
            Phase::Last | Phase::LastTrigger => true,
            phase => phase == Phase::Inside && !has_last_states,
        };
        Ok(match end {
            _ if !is_last || subject.can_idle(state)? != (end == End::Idles) => Outlook::Nowhere,
            End::TimeStops if !has_last_states => Outlook::OnlyInDeadlocks,
            _ => Outlook::Open,
        })
    }

    /// The valuations of the zone of `node` that are in `goal`, if there are any.
    pub fn in_node(
        &mut self,
        subject: &mut Subject<'m>,
        goal: Goal,
        graph: &ZoneGraph<'_>,
        node: Node,
        is_expanded: bool,
    ) -> Result<Option<Union<'m>>, Error> {
        let (id, state) = (graph.state_of(node), bytes_of(graph, node));
        self.outlooks.grow_to(id.index() + 1, Outlook::Unseen)?;
        if self.outlooks[id] == Outlook::Unseen {
            self.outlooks[id] = Self::outlook(subject, goal, state)?;
        }
        // The edges of a node are the system's only if no predicate guards them.
        let expanded = (is_expanded && goal == Goal::Predicate).then_some((graph, node));
        match self.outlooks[id] {
            Outlook::Nowhere => return Ok(None),
            // Here no predicate has boxes, so each edge is a transition of the system.
            Outlook::OnlyInDeadlocks
                if is_expanded && subject.deadlocks.is_live(graph, node)? =>
            {
                return Ok(None);
            }
            _ => {}
        }
        self.zone.load(graph, node)?;
        let found = sight(subject, goal, state, &self.zone, expanded)?.found;
        Ok((!found.is_empty()).then_some(found))
    }

    /// Follows `path` to `node` without extrapolation, and tells how a run along it can end in
    /// `goal` and meet `also`. `None` if none can.
    pub fn arrive(
        &mut self,
        subject: &mut Subject<'m>,
        goal: Goal,
        graph: &ZoneGraph<'_>,
        path: List<'m, Hop>,
        node: Node,
        also: Option<Constraint>,
    ) -> Result<Option<Arrival<'m>>, Error> {
        self.zone.follow(graph, &path, node)?;
        let Sighting { mut found, stuck } =
            sight(subject, goal, bytes_of(graph, node), &self.zone, None)?;
        also.map_or(Ok(()), |constraint| found.constrain(&constraint))?;
        let arrival =
            |start, end, ending, is_dead| Arrival { path, node, start, end, ending, is_dead };
        Ok(match goal {
            Goal::End(End::Idles) => {
                self.zone.first_of(&found)?.map(|end| arrival(None, end, Ending::Idles, false))
            }
            Goal::End(End::TimeStops) => {
                let is_urgent = subject.is_urgent(bytes_of(graph, node))?;
                self.way_to_deadlock(&found, &stuck.dead, is_urgent)?
                    .map(|(start, end)| arrival(Some(start), end, Ending::TimeStops, true))
            }
            Goal::Predicate => {
                let is_locked = narrow(&mut found, &stuck.locked)?;
                let is_dead = narrow(&mut found, &stuck.dead)?;
                let ending = match (is_locked, is_dead) {
                    (true, _) => Ending::Timelock,
                    (_, true) => Ending::Deadlock,
                    _ => Ending::Reached,
                };
                self.zone.first_of(&found)?.map(|end| arrival(None, end, ending, is_dead))
            }
        })
    }

    /// A zone of `starts` and one of `dead` such that a delay leads from all of the first to the second.
    fn way_to_deadlock(
        &self,
        starts: &Union<'m>,
        dead: &Union<'m>,
        is_urgent: bool,
    ) -> Result<Option<(Convex<'m>, Convex<'m>)>, Error> {
        for zone in dead.zones() {
            let end = self.zone.with(zone)?;
            let mut earlier = end.as_union()?;
            if !is_urgent {
                earlier.down()?;
            }
            earlier.intersect(starts)?;
            if let Some(start) = self.zone.first_of(&earlier)? {
                return Ok(Some((start, end)));
            }
        }
        Ok(None)
    }
}

/// Keeps of `found` what is in `preferred`, if anything is, and tells whether so.
fn narrow<'m>(found: &mut Union<'m>, preferred: &Union<'m>) -> Result<bool, Error> {
    let mut common = found.copy()?;
    common.intersect(preferred)?;
    let is_any = !common.is_empty();
    if is_any {
        *found = common;
    }
    Ok(is_any)
}

fn sight<'m>(
    subject: &mut Subject<'m>,
    goal: Goal,
    state: &[u8],
    zone: &Convex<'m>,
    expanded: Option<(&ZoneGraph<'_>, Node)>,
) -> Result<Sighting<'m>, Error> {
    let Goal::End(end) = goal else {
        let stuck = subject.stuck(state, zone, subject.asks_for_deadlocks(), expanded)?;
        return Ok(Sighting {
            found: subject.satisfying(subject.wanted(), state, zone, &stuck)?,
            stuck,
        });
    };

    // The stretch must keep the predicate for as long as the invariant lets time pass.
    let (stay, is_urgent) = (subject.stay(true), subject.is_urgent(state)?);
    let mut ahead = zone.with(&zone.entries)?;
    if !is_urgent {
        ahead.matrix().up();
        ahead.matrix().constrain_all(&subject.deadlocks.info.invariant)?;
    }
    let earlier = |mut set: Union<'m>| if is_urgent { Ok(set) } else { set.down().map(|()| set) };
    let stuck = subject.stuck(state, &ahead, true, None)?;
    let broken = Signed { positive: !stay.kept.positive, ..stay.kept };
    let mut found = zone.as_union()?;
    found.subtract(&earlier(subject.satisfying(broken, state, &ahead, &stuck)?)?)?;
    if end == End::TimeStops {
        found.intersect(&earlier(stuck.dead.copy()?)?)?;
    }
    if let Some(trigger) = stay.trigger.filter(|_| Phase::of(state) == Phase::LastTrigger) {
        found.intersect(&subject.satisfying(trigger, state, &ahead, &stuck)?)?;
    }
    Ok(Sighting { found, stuck })
}
