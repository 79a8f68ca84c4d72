//! What one component does to each clock, which tells its graph of ages what it may forget.
//!
//! A run that stays in a component takes only its edges. So no bound and no assignment elsewhere
//! in the model is looked at here, and none can make the ages finer.

use super::component::Within;
use super::edge::{Arc, Halt, Hop};
use super::walk::Walk;
use super::zone_graph::ZoneGraph;
use crate::dbm::bound::{Bound, Clock, Update};
use crate::memory::{List, Memory, OutOfMemory, Pool};

/// What a component does to one clock.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// Above this value, neither it nor a copy of it meets an upper bound. `None` if there is none.
    pub ceiling: Option<i64>,
    /// The least value that it is given. A copy counts as 0, since no clock is negative.
    pub least: Option<i64>,
    /// Whether it is at either end of a copy onto a clock that has a ceiling.
    pub in_copy: bool,
    /// Whether it is set to a constant, or to a copy of a clock that is reborn.
    pub reborn: bool,
}

pub(super) struct Survey<'m> {
    /// By clock.
    usages: List<'m, Usage>,
    /// Each clock and constant of a bound `x <= c`.
    weak_bounds: Pool<'m, i64>,
    /// The updates from one clock to another, each once.
    copies: Pool<'m, Update>,
    /// The next edge to look at: its source among the members, and its index there.
    member: usize,
    index: u32,
    /// The rounds of following copies so far.
    rounds: usize,
}

impl<'m> Survey<'m> {
    pub fn new(memory: Memory<'m>, clocks: usize) -> Result<Self, OutOfMemory> {
        Ok(Self {
            usages: List::filled(memory, 1 + clocks, Usage::default())?,
            weak_bounds: Pool::with_width(memory, 2),
            copies: Pool::with_width(memory, 1),
            member: 0,
            index: 0,
            rounds: 0,
        })
    }

    pub fn usage(&self, clock: Clock) -> Usage {
        self.usages[clock.index()]
    }

    /// Whether the component has the bound `clock <= value`: a zero-check after `clock = value`.
    pub fn freezes_at(&self, clock: Clock, value: i64) -> bool {
        self.weak_bounds.find(&[clock.index() as i64, value]).is_some()
    }

    /// Looks at one edge, or follows each copy once. Tells whether the survey is complete.
    pub fn step(&mut self, nodes: &mut Within<'_>) -> Result<bool, Halt> {
        let Some(&from) = nodes.component.members.get(self.member) else {
            return Ok(!self.follow_copies(nodes.graph().sizing.largest));
        };
        let hop = Hop { from, index: self.index };
        match nodes.arc(hop, false)? {
            Arc::End => {
                self.member += 1;
                self.index = 0;
                return Ok(false);
            }
            Arc::Skip => {}
            Arc::To(_) => self.note(nodes.graph(), hop.of_nodes())?,
        }
        self.index += 1;
        Ok(false)
    }

    fn note(&mut self, graph: &ZoneGraph<'_>, hop: Hop) -> Result<(), OutOfMemory> {
        for (clock, bound) in upper_bounds(graph, hop) {
            let usage = &mut self.usages[clock.index()];
            usage.ceiling = usage.ceiling.max(Some(bound.constant()));
            if !bound.is_strict() {
                self.weak_bounds.intern(&[clock.index() as i64, bound.constant()])?;
            }
        }
        for &update in updates(graph, hop) {
            let usage = &mut self.usages[update.clock.index()];
            let is_birth = update.source.is_zero();
            let value = if is_birth { update.offset } else { 0 };
            usage.least = Some(usage.least.map_or(value, |least| least.min(value)));
            usage.reborn |= is_birth;
            if !is_birth {
                self.copies.intern(&[update])?;
            }
        }
        Ok(())
    }

    /// Hands births along each copy, and ceilings against it. Tells whether anything changed.
    ///
    /// Bounds are at most `largest`, and those of a copied clock cover those of its copies less
    /// the offsets, which the zones check. So `largest` will do as the ceiling of any clock. It is
    /// taken at once if the rounds outnumber the clocks, which takes a cycle of copies that subtracts.
    fn follow_copies(&mut self, largest: i64) -> bool {
        self.rounds += 1;
        let endless = self.rounds > self.usages.len();
        let mut changed = false;
        for row in 0..self.copies.len() as u32 {
            let Update { clock, source, offset, .. } = self.copies.get(row)[0];
            let (mut copy, original) = (self.usage(clock), self.usage(source));
            changed |= original.reborn && !copy.reborn;
            copy.reborn |= original.reborn;
            copy.in_copy |= copy.ceiling.is_some();
            self.usages[clock.index()] = copy;

            let Some(ceiling) = copy.ceiling else { continue };
            let needed = ceiling.saturating_sub(offset).min(largest);
            let original = &mut self.usages[source.index()];
            original.in_copy = true;
            if original.ceiling < Some(needed) {
                original.ceiling = Some(if endless { largest } else { needed });
                changed = true;
            }
        }
        changed
    }
}

/// The upper bounds of an edge. The invariant must last until it is taken, so that counts too.
pub(super) fn upper_bounds(
    graph: &ZoneGraph<'_>,
    hop: Hop,
) -> impl Iterator<Item = (Clock, Bound)> {
    let state = graph.state(hop.from);
    let frame = state.frame.known();
    let guard = graph.discrete.jump(graph.discrete.step(state, hop.index), frame).guard;
    let of_guard = guard.iter().map(|constraint| (constraint.left, constraint.bound));
    let of_invariant = graph.clocks().map(move |x| (x, graph.zones.invariant(frame, x)));
    of_guard.chain(of_invariant).filter(|&(x, bound)| !x.is_zero() && bound != Bound::INFINITY)
}

/// The updates of an edge.
pub(super) fn updates<'a>(graph: &'a ZoneGraph<'_>, hop: Hop) -> &'a [Update] {
    let state = graph.state(hop.from);
    graph.discrete.jump(graph.discrete.step(state, hop.index), state.frame.known()).updates
}
