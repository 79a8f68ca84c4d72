//! For each discrete state, a list of nodes that may simulate a new one.

use super::ZoneGraph;
use crate::dbm::zones::ZoneId;
use crate::memory::{List, Memory, NONE, OutOfMemory};

const FIRST_REACH: usize = 32;
const PROBE_EVERY: usize = 32;

#[derive(Clone, Copy)]
struct Link {
    node: u32,
    zone: ZoneId,
    next: u32,
}

/// The lists are kept in the order of last use, and only their front is read. That bounds a unit
/// of work; a node that is overlooked only costs a missed chance to cover.
///
/// Long lists in which only recent nodes ever match would make the search quadratic. So it mostly
/// reads twice as far as it has ever found a match, and only now and then as far as it may.
pub(crate) struct Antichain<'m> {
    heads: List<'m, u32>,
    links: List<'m, Link>,
    reach: usize,
    usual_reach: usize,
}

impl<'m> Antichain<'m> {
    /// Reads at most `reach` nodes of a list.
    pub fn new(memory: Memory<'m>, reach: usize) -> Self {
        Self { heads: List::new(memory), links: List::new(memory), reach, usual_reach: FIRST_REACH }
    }

    fn reach(&self) -> usize {
        if self.links.len().is_multiple_of(PROBE_EVERY) {
            self.reach
        } else {
            self.reach.min(self.usual_reach)
        }
    }

    /// Takes out a `link` that matched, with `rank` others before it.
    fn unlink(&mut self, state: u32, previous: u32, link: u32, rank: usize) {
        self.usual_reach = self.usual_reach.max(2 * rank);
        let next = self.links[link as usize].next;
        match previous {
            NONE => self.heads[state as usize] = next,
            _ => self.links[previous as usize].next = next,
        }
    }

    fn link(&mut self, state: u32, link: u32) {
        self.links[link as usize].next = core::mem::replace(&mut self.heads[state as usize], link);
    }

    /// A node of `state` that simulates the graph's candidate.
    pub fn cover(&mut self, graph: &mut ZoneGraph<'_>, state: u32) -> Option<u32> {
        let (mut previous, mut at) = (NONE, *self.heads.get(state as usize)?);
        for rank in 0..self.reach() {
            let link = *self.links.get(at as usize)?;
            graph.cost += 16;
            if graph.zones.covers_candidate(link.zone) {
                self.unlink(state, previous, at, rank);
                self.link(state, at);
                return Some(link.node);
            }
            (previous, at) = (at, link.next);
        }
        None
    }

    /// Takes out the nodes of `state` that the graph's candidate simulates.
    pub fn evict(&mut self, graph: &mut ZoneGraph<'_>, state: u32, mut evicted: impl FnMut(u32)) {
        let (mut previous, mut at) = (NONE, self.heads[state as usize]);
        for rank in 0..self.reach() {
            let Some(&link) = self.links.get(at as usize) else { return };
            graph.cost += 16;
            if graph.zones.candidate_covers(link.zone) {
                self.unlink(state, previous, at, rank);
                evicted(link.node);
            } else {
                previous = at;
            }
            at = link.next;
        }
    }

    /// After this, `evict` and `insert` for `state` cannot fail.
    pub fn reserve(&mut self, state: u32) -> Result<(), OutOfMemory> {
        self.heads.grow_to(state as usize + 1, NONE)?;
        self.links.reserve(1)
    }

    pub fn insert(&mut self, graph: &ZoneGraph<'_>, node: u32) -> Result<(), OutOfMemory> {
        let state = graph.state_of(node);
        self.reserve(state)?;
        let link = self.links.add(Link { node, zone: graph.zone(node).id, next: NONE })?;
        self.link(state, link);
        Ok(())
    }
}
