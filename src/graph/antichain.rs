//! For each discrete state, a list of nodes that may simulate a new one.

use super::index::{Column, Id, Maybe, Node, StateId, id};
use super::tuning;
use super::zone_graph::ZoneGraph;
use crate::dbm::zones::ZoneId;
use crate::memory::{Memory, OutOfMemory};

id! {
    /// A place in one of the lists.
    LinkId
}

#[derive(Clone, Copy)]
struct Link {
    node: Node,
    zone: ZoneId,
    next: Maybe<LinkId>,
}

/// The lists are kept in the order of last use, and only their front is read. That bounds a unit
/// of work; a node that is overlooked only costs a missed chance to cover.
///
/// Long lists in which only recent nodes ever match would make the search quadratic. So it mostly
/// reads a little further than it has ever found a match, and only now and then as far as it may.
pub(crate) struct Antichain<'m> {
    heads: Column<'m, StateId, Maybe<LinkId>>,
    links: Column<'m, LinkId, Link>,
    full_reach: usize,
    usual_reach: usize,
}

impl<'m> Antichain<'m> {
    /// Reads at most `full_reach` nodes of a list.
    pub fn new(memory: Memory<'m>, full_reach: usize) -> Self {
        Self {
            heads: Column::new(memory),
            links: Column::new(memory),
            full_reach,
            usual_reach: tuning::FIRST_REACH,
        }
    }

    fn reach(&self) -> usize {
        if self.links.len().is_multiple_of(tuning::FULL_REACH_EVERY) {
            self.full_reach
        } else {
            self.full_reach.min(self.usual_reach)
        }
    }

    /// Takes out a `link` that matched, with `rank` others before it.
    fn unlink(&mut self, state: StateId, previous: Maybe<LinkId>, link: LinkId, rank: usize) {
        self.usual_reach = self.usual_reach.max(tuning::REACH_MARGIN * rank);
        let next = self.links[link].next;
        match previous.get() {
            None => self.heads[state] = next,
            Some(previous) => self.links[previous].next = next,
        }
    }

    fn put_first(&mut self, state: StateId, link: LinkId) {
        self.links[link].next = self.heads[state];
        self.heads[state] = Maybe::some(link);
    }

    /// A node of `state` that simulates the graph's candidate.
    pub fn cover(&mut self, graph: &mut ZoneGraph<'_>, state: StateId) -> Option<Node> {
        let mut previous = Maybe::NONE;
        let mut next = *self.heads.get(state)?;
        for rank in 0..self.reach() {
            let (at, &link) = self.links.follow(next)?;
            graph.meter.charge(tuning::COMPARISON_COST);
            if graph.zones.covers_candidate(link.zone) {
                self.unlink(state, previous, at, rank);
                self.put_first(state, at);
                return Some(link.node);
            }
            previous = next;
            next = link.next;
        }
        None
    }

    /// Takes out the nodes of `state` that the graph's candidate simulates.
    pub fn evict(
        &mut self,
        graph: &mut ZoneGraph<'_>,
        state: StateId,
        mut evicted: impl FnMut(Node),
    ) {
        let mut previous = Maybe::NONE;
        let mut next = self.heads[state];
        for rank in 0..self.reach() {
            let Some((at, &link)) = self.links.follow(next) else { return };
            graph.meter.charge(tuning::COMPARISON_COST);
            if graph.zones.candidate_covers(link.zone) {
                self.unlink(state, previous, at, rank);
                evicted(link.node);
            } else {
                previous = next;
            }
            next = link.next;
        }
    }

    /// After this, `evict` and `insert` for `state` cannot fail.
    pub fn reserve(&mut self, state: StateId) -> Result<(), OutOfMemory> {
        self.heads.grow_to(state.index() + 1, Maybe::NONE)?;
        self.links.reserve(1)
    }

    pub fn insert(&mut self, graph: &ZoneGraph<'_>, node: Node) -> Result<(), OutOfMemory> {
        let state = graph.state_of(node);
        self.reserve(state)?;
        let link = self.links.add(Link { node, zone: graph.zone(node).id, next: Maybe::NONE })?;
        self.put_first(state, link);
        Ok(())
    }
}
