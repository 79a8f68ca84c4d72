//! Short paths through the part of a graph that the search has built.
//!
//! A component passes the rule as a whole, but an arbitrary cycle in it need not. So the cycle is
//! put together from shortest paths, each to the nearest edge with a fact that is still missing:
//! a mark, a flag, or the reset of a clock that the cycle has bounded on its way.

use core::sync::atomic::{AtomicBool, Ordering};

use super::couvreur::Couvreur;
use super::rule::{Rule, Timing};
use crate::graph::facts::{self, Facts, Set, Shape};
use crate::graph::{
    Arc, Column, Exact, Halt, Hop, Id, Maybe, Node, Vertex, Walk, Within, ZoneGraph,
};
use crate::memory::{List, Memory, OutOfMemory, Pool};

/// The edge by which a vertex was reached, if it was.
type Parent = Hop<Maybe<Vertex>>;

const UNREACHED: Parent = Hop { from: Maybe::NONE, index: 0 };

/// Breadth-first search.
pub(crate) struct Paths<'m> {
    parents: Column<'m, Vertex, Parent>,
    queue: List<'m, Vertex>,
    stop: Option<&'m AtomicBool>,
}

impl<'m> Paths<'m> {
    pub fn new(memory: Memory<'m>, stop: Option<&'m AtomicBool>) -> Self {
        Self { parents: Column::new(memory), queue: List::new(memory), stop }
    }

    /// Appends to `hops` a shortest path from `start` that ends with an edge that `is_goal`, and
    /// returns its end. The path has no edge with one of the `forbidden` facts.
    fn extend(
        &mut self,
        walk: &mut dyn Walk,
        start: Vertex,
        forbidden: &[u32],
        is_goal: &dyn Fn(Facts<'_>, Vertex) -> bool,
        hops: &mut List<'m, Hop<Vertex>>,
    ) -> Result<Vertex, Halt> {
        for &vertex in self.queue.iter() {
            self.parents[vertex] = UNREACHED;
        }
        self.parents.grow_to(walk.len(), UNREACHED)?;
        self.queue.assign(&[start])?;
        let mut next = 0;
        while let Some(&from) = self.queue.get(next) {
            if self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
                return Err(Halt::Stopped);
            }
            next += 1;
            for index in 0.. {
                let hop = Hop { from, index };
                let target = match walk.arc(hop, false)? {
                    Arc::End => break,
                    Arc::Skip => continue,
                    Arc::To(target) => target,
                };
                let facts = walk.facts(hop);
                if facts.shares(forbidden) {
                    continue;
                }
                if is_goal(facts, target) {
                    self.trace_back(hop, hops)?;
                    return Ok(target);
                }
                if target != start && self.parents[target] == UNREACHED {
                    self.queue.push(target)?;
                    self.parents[target] = Hop { from: Maybe::some(from), index };
                }
            }
        }
        // The search has been there, so only a host that changed its answers gets here.
        Err(Halt::Failed)
    }

    /// Appends to `hops` the path that ends with `last`. Only its start has no parent.
    fn trace_back(
        &self,
        last: Hop<Vertex>,
        hops: &mut List<'m, Hop<Vertex>>,
    ) -> Result<(), OutOfMemory> {
        let first = hops.add(last)?;
        let mut parent = self.parents[last.from];
        while let Some(from) = parent.from.get() {
            hops.push(Hop { from, index: parent.index })?;
            parent = self.parents[from];
        }
        hops[first as usize..].reverse();
        Ok(())
    }

    /// A cycle that passes the rule in the top component of `search`, as edges of the zone graph.
    pub(super) fn cycle(
        &mut self,
        whole: &mut dyn Walk,
        search: &Couvreur<'_>,
    ) -> Result<List<'m, Hop>, Halt> {
        let memory = self.queue.memory();
        let shape = search.shape();
        let component = search.component();
        let mut plan = Plan::new(memory, component.facts, search.rule, shape)?;
        let mut seen = List::filled(memory, shape.len(), 0)?;
        let walk = &mut Within { whole, component };
        let mut hops = List::<Hop<Vertex>>::new(memory);
        let mut at = component.members[0];
        loop {
            let complete = plan.update(shape, &seen);
            let start = hops.first().map(|hop| hop.from);
            if complete && start == Some(at) {
                break;
            }
            let is_goal = |facts: Facts<'_>, end| {
                if complete { Some(end) == start } else { facts.shares(&plan.wanted) }
            };
            let old = hops.len();
            at = self.extend(walk, at, &plan.forbidden, &is_goal, &mut hops)?;
            if old == 0 {
                // The way to the first useful edge is not part of the cycle.
                hops.drop_front(hops.len() - 1);
            }
            for &hop in &hops[old..] {
                walk.facts(hop).add_to(&mut seen);
            }
        }
        Ok(project(walk, &hops)?)
    }

    /// A shortest path of at least one edge from the origin to a stored node that `is_goal`, and
    /// its end.
    pub fn reach(
        &mut self,
        graph: &mut ZoneGraph<'_>,
        is_goal: &dyn Fn(Node) -> bool,
    ) -> Result<(List<'m, Hop>, Node), Halt> {
        let walk = &mut Exact::whole(graph);
        let mut hops = List::new(self.queue.memory());
        let is_goal = |_: Facts<'_>, end: Vertex| is_goal(end.node());
        let end = self.extend(walk, Node::ORIGIN.vertex(), &[], &is_goal, &mut hops)?;
        Ok((project(walk, &hops)?, end.node()))
    }

    /// A shortest path from the origin to `cycle`, which is turned to start where the path ends.
    pub fn stem(
        &mut self,
        graph: &mut ZoneGraph<'_>,
        cycle: &mut [Hop],
    ) -> Result<List<'m, Hop>, Halt> {
        let mut on_cycle = Pool::with_width(self.queue.memory(), 1);
        for hop in cycle.iter() {
            on_cycle.intern(&[hop.from.raw()])?;
        }
        let (stem, end) = self.reach(graph, &|node| on_cycle.find(&[node.raw()]).is_some())?;
        cycle.rotate_left(cycle.iter().position(|hop| hop.from == end).unwrap_or(0));
        Ok(stem)
    }
}

/// The edges of the zone graph behind `hops`.
fn project<'m>(
    walk: &dyn Walk,
    hops: &List<'m, Hop<Vertex>>,
) -> Result<List<'m, Hop>, OutOfMemory> {
    let mut real = List::new(hops.memory());
    for hop in hops.iter().filter_map(|&hop| walk.project(hop)) {
        real.push(hop)?;
    }
    Ok(real)
}

/// What a cycle must do to pass the rule the way that its component does.
struct Plan<'m> {
    /// The facts that it must have and does not have yet.
    wanted: List<'m, u32>,
    /// The facts that it must avoid. The edges that the search has followed have none of them, but
    /// other edges between the same vertices may, and would spoil what it found.
    forbidden: List<'m, u32>,
    /// Whether it must also reset each clock that it bounds.
    unblock: bool,
}

impl<'m> Plan<'m> {
    /// For a component with the facts `whole`, which `rule` has judged to be a witness.
    fn new(
        memory: Memory<'m>,
        whole: &[u32],
        rule: Rule,
        shape: Shape,
    ) -> Result<Self, OutOfMemory> {
        let mut wanted = List::filled(memory, shape.len(), 0)?;
        let mut forbidden = List::filled(memory, shape.len(), 0)?;
        facts::set_marks(&mut wanted, rule.marks);
        wanted[facts::FLAGS] = rule.flags();
        if matches!(rule.timing, Timing::Any | Timing::Ticks) {
            return Ok(Self { wanted, forbidden, unblock: false });
        }

        for word in 0..shape.words {
            if let Some(assigned) = forbidden.get_mut(shape.at(Set::Assigned, word)) {
                *assigned = !shape.assigned(whole, word);
            }
        }
        let progressing = (0..shape.words).find(|&word| shape.progressing(whole, word) != 0);
        if rule.timing == Timing::Progress
            && let Some(word) = progressing
        {
            let one_clock = 1 << shape.progressing(whole, word).trailing_zeros();
            wanted[shape.at(Set::Lower, word)] = one_clock;
            wanted[shape.at(Set::Reset, word)] = one_clock;
            return Ok(Self { wanted, forbidden, unblock: false });
        }

        for word in 0..shape.words {
            forbidden[shape.at(Set::Bounded, word)] = !whole[shape.at(Set::Reset, word)];
            forbidden[shape.at(Set::Zero, word)] = !shape.zero_checked(whole, word);
        }
        Ok(Self { wanted, forbidden, unblock: true })
    }

    /// Takes account of `seen`, the facts of the path so far. Tells whether nothing more is wanted.
    fn update(&mut self, shape: Shape, seen: &[u32]) -> bool {
        if self.unblock {
            for word in 0..shape.words {
                self.wanted[shape.at(Set::Reset, word)] = shape.blocking(seen, word);
            }
        }
        for (wanted, seen) in self.wanted.iter_mut().zip(seen) {
            *wanted &= !seen;
        }
        self.wanted.iter().all(|&word| word == 0)
    }
}
