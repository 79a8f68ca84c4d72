//! The zone graph. A node is a discrete state and a zone, 4 bytes each; both are shared.

use super::discrete::{Discrete, State, sizing};
use super::facts::{self, Facts};
use super::nodes::Nodes;
use super::walk::Refinement;
use super::{Arc, Halt, Hop, Outcome};
use crate::dbm::bound::{Clock, Constraint, le, lt};
use crate::dbm::zones::{Extrapolation, FrameId, Jump, JumpId, Sizing, Store, Zone, ZoneId};
use crate::error::Error;
use crate::memory::{Boxed, List, Memory, NONE, OutOfMemory, boxed};
use crate::system::Source;

/// The node before the initial nodes. It is not counted.
pub(crate) const ORIGIN: u32 = 0;

/// What is known of a node, a bit each.
pub(crate) struct Flags;

impl Flags {
    pub const VISITED: u8 = 1;
    /// In the covering graph, it has an edge with the first acceptance mark.
    pub const MARKED: u8 = 2;
    pub const REJECTED: u8 = 4;
    pub const SUSPECT: u8 = 8;
    /// Of a discrete state only: the exact search has been in it.
    const ENTERED: u8 = 16;
}

pub(crate) struct ZoneGraph<'m> {
    pub discrete: Discrete<'m>,
    pub zones: Store<'m>,
    pub sizing: Sizing,
    nodes: Nodes<'m>,
    flags: List<'m, u8>,
    /// The union of all flags.
    pub seen: u8,
    pub visited: u64,
    /// What the current unit of work has cost so far, in about nanoseconds. It depends on the
    /// graph alone, so that schedules can be repeated.
    pub cost: u32,
    /// The same for asking the system. A unit that is tried again does not ask again, so this is
    /// kept until one succeeds.
    pub asking_cost: u32,
    /// The enabled transitions that the current unit of work has followed to discover nodes.
    pub followed: u32,
    guard: List<'m, Constraint>,
}

impl<'m> ZoneGraph<'m> {
    pub fn new(
        source: Boxed<'m, Source<'m>>,
        extrapolation: Extrapolation,
        vectors: bool,
    ) -> Result<Boxed<'m, Self>, OutOfMemory> {
        let sizing = sizing(&source.info.global, extrapolation, vectors);
        let zones = sizing.open(source.info.global.memory())?;
        Self::around(source, zones, sizing)
    }

    /// On its own, so that a small stack need not hold both this and the zones being made.
    #[inline(never)]
    fn around(
        source: Boxed<'m, Source<'m>>,
        zones: Store<'m>,
        sizing: Sizing,
    ) -> Result<Boxed<'m, Self>, OutOfMemory> {
        let memory = source.info.global.memory();
        let mut discrete = Discrete::new(source, &sizing)?;
        let mut nodes = Nodes::new(memory);
        nodes.add(&mut discrete.states, [0, Zone::ORIGIN.id.0])?;
        boxed(
            memory,
            Self {
                discrete,
                zones,
                sizing,
                nodes,
                flags: List::filled(memory, 1, Flags::VISITED)?,
                seen: 0,
                visited: 0,
                cost: 0,
                asking_cost: 0,
                followed: 0,
                guard: List::new(memory),
            },
        )
    }

    pub fn memory(&self) -> Memory<'m> {
        self.flags.memory()
    }

    /// The error that `halt` stands for.
    #[cold]
    pub fn error(&self, halt: Halt) -> Error {
        match (halt, self.discrete.error.first()) {
            (Halt::OutOfMemory, _) => OutOfMemory.into(),
            (Halt::Stopped, _) => Error::stopped(),
            (Halt::Failed, Some(error)) => error.clone(),
            (Halt::Failed, None) => Error::fickle_host(),
        }
    }

    /// The number of nodes, with the origin.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn state_of(&self, node: u32) -> u32 {
        self.nodes.get(node)[0]
    }

    #[inline]
    pub fn state(&self, node: u32) -> &State {
        &self.discrete.states[self.state_of(node) as usize]
    }

    #[inline]
    pub fn zone(&self, node: u32) -> Zone {
        Zone { frame: FrameId(self.state(node).frame), id: ZoneId(self.nodes.get(node)[1]) }
    }

    /// The discrete states that have a node.
    pub fn reached_states(&self) -> impl Iterator<Item = &[u8]> {
        let states = self.discrete.states.iter().zip(0..).filter(|(s, _)| s.has_node());
        states.filter_map(|(_, id)| self.discrete.bytes(id))
    }

    pub fn has(&self, node: u32, flag: u8) -> bool {
        self.flags[node as usize] & flag != 0
    }

    pub fn flag(&mut self, node: u32, flag: u8) {
        let state = self.state_of(node);
        self.flags[node as usize] |= flag;
        self.discrete.states[state as usize].flags |= flag;
        self.seen |= flag;
    }

    pub fn visit(&mut self, node: u32) {
        self.cost += 100;
        self.visited += u64::from(!self.has(node, Flags::VISITED));
        self.flags[node as usize] |= Flags::VISITED;
    }

    pub fn conclude(&mut self, node: u32, outcome: Outcome) {
        match outcome {
            Outcome::Barren => {}
            Outcome::Rejected => self.flag(node, Flags::REJECTED),
            Outcome::Suspect => self.flag(node, Flags::SUSPECT),
        }
    }

    #[inline]
    pub fn facts(&self, hop: Hop) -> Facts<'_> {
        self.discrete.facts(self.state(hop.from), hop.index)
    }

    pub fn delays(&self, node: u32) -> bool {
        self.discrete.delays(self.state(node))
    }

    /// The number of edges to try from `node`.
    pub fn degree(&mut self, node: u32) -> Result<u32, Halt> {
        if !self.discrete.is_expanded(self.state_of(node)) {
            self.expand(self.state_of(node))?;
        }
        Ok(self.state(node).moves.into())
    }

    fn expand(&mut self, state: u32) -> Result<(), Halt> {
        self.discrete.expand(state)?;
        self.charge(self.expansion_cost(state));
        Ok(())
    }

    fn expansion_cost(&self, state: u32) -> u32 {
        200 + 200 * u32::from(self.discrete.states[state as usize].moves)
    }

    fn description_cost(&self) -> u32 {
        300 + 150 * self.sizing.clocks as u32
    }

    /// Charges the exact search for a state that its rival has asked for, as if it were alone.
    pub fn share_cost(&mut self, node: u32) {
        let state = self.state_of(node);
        if self.state(node).flags & Flags::ENTERED == 0 && self.discrete.is_expanded(state) {
            self.cost += self.expansion_cost(state) + self.description_cost();
        }
        self.discrete.states[state as usize].flags |= Flags::ENTERED;
    }

    fn charge(&mut self, asking_cost: u32) {
        self.asking_cost = self.asking_cost.saturating_add(asking_cost);
    }

    /// Makes the zone after `hop` the candidate, and returns the discrete state that it is in.
    /// Without `discover`, the system is asked nothing and nothing fails.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn fire(&mut self, hop: Hop, discover: bool) -> Result<Arc, Halt> {
        let [state, id] = self.nodes.get(hop.from);
        if discover && !self.discrete.is_expanded(state) {
            self.expand(state)?;
        }
        let state = &self.discrete.states[state as usize];
        if hop.index >= state.moves.into() {
            return Ok(Arc::End);
        }
        let (zone, step) = (
            Zone { frame: FrameId(state.frame), id: ZoneId(id) },
            self.discrete.step(state, hop.index),
        );
        let mut frame = self.discrete.states.get(step.target as usize).map_or(NONE, |s| s.frame);
        if frame == NONE && !discover {
            return Ok(Arc::Skip);
        } else if frame == NONE {
            let Some(described) = self.first_entry(hop)? else { return Ok(Arc::Skip) };
            frame = described;
        }
        match self.zones.successor(zone, self.discrete.jump(step, frame), JumpId(step.effect)) {
            Ok(true) => {
                self.cost += 120 + 3 * self.zones.candidate_len() as u32;
                self.followed += u32::from(discover && hop.from != ORIGIN);
                Ok(Arc::To(step.target))
            }
            Err(unsound) if discover => Err(self.discrete.unsound(unsound)),
            _ => Ok(Arc::Skip),
        }
    }

    /// The frame of the target of `hop`, which has none yet, or `None` if the guard is disabled.
    #[inline(never)]
    fn first_entry(&mut self, hop: Hop) -> Result<Option<u32>, Halt> {
        let step = self.discrete.step(self.state(hop.from), hop.index);
        if let Some(frame) = (step.target != NONE)
            .then(|| self.discrete.known_frame(step.target))
            .transpose()?
            .flatten()
        {
            return Ok(Some(frame));
        }
        // Only a transition that the clocks allow may raise an error, or have its target described.
        let jump = Jump { updates: &[], ..self.discrete.jump(step, Zone::ORIGIN.frame.0) };
        let zone = self.zone(hop.from);
        match self.zones.enables(zone, jump) {
            Err(unsound) => Err(self.discrete.unsound(unsound)),
            Ok(false) => Ok(None),
            Ok(true) if step.target == NONE => {
                Err(self.discrete.raise(self.state_of(hop.from), hop.index))
            }
            Ok(true) => {
                let frame = self.discrete.describe(step.target, &mut *self.zones)?;
                self.charge(self.description_cost());
                Ok(Some(frame))
            }
        }
    }

    /// The node of the candidate in `state`, if there is one.
    #[inline]
    pub fn find(&mut self, state: u32) -> Option<u32> {
        let states = &self.discrete.states;
        if states[state as usize].has_node() {
            self.nodes.find(states, [state, self.zones.find()?.0])
        } else {
            None
        }
    }

    /// The node of the candidate in `state`, new or not.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn store(&mut self, state: u32) -> Result<u32, OutOfMemory> {
        let pair = [state, self.zones.store()?.0];
        if let Some(node) = self.nodes.find(&self.discrete.states, pair) {
            return Ok(node);
        }
        self.flags.grow_to(self.nodes.len() + 1, 0)?;
        self.nodes.add(&mut self.discrete.states, pair)
    }

    /// See [`Walk::refine`](super::Walk::refine).
    pub fn refine(&mut self, guess: Refinement<'_>) -> Result<bool, Halt> {
        let Refinement { hop, target, tracked, before, after } = guess;
        let (from, to) = (self.zone(hop.from), self.zone(target));
        let tracked = (1..=self.sizing.clocks).filter(|&clock| facts::contains(tracked, clock));

        // The paper's test. A guess says nothing of a clock without a U bound, and no other clock
        // keeps one without an L bound from being positive.
        let jump =
            self.discrete.jump(self.discrete.step(self.state(hop.from), hop.index), to.frame.0);
        self.guard.assign(jump.guard)?;
        for x in tracked.clone().filter(|&x| !facts::contains(before, x)) {
            if self.zones.bound(from, Clock::new(x), Clock::new(x)).is_some() {
                self.guard.push(Constraint::new(Clock::ZERO, Clock::new(x), lt(0)))?;
            }
        }
        if !matches!(self.zones.enables(from, Jump { guard: &self.guard, ..jump }), Ok(true)) {
            return Ok(false);
        }

        // Herbreteau and Srivathsan (2013): only a clock that can be 0, and may yet be checked,
        // belongs in a guess. The paper's own graph keeps the others.
        let bound = |x, y| self.zones.bound(to, Clock::new(x), Clock::new(y));
        if self.sizing.extrapolation == Extrapolation::LuPlus {
            let idle = tracked.clone().filter(|&y| bound(0, y) != Some(le(0)));
            idle.for_each(|y| facts::remove(after, y));
        }
        // A clock that is no smaller than a positive one is positive. So each guess is a prefix
        // of the zone's order on clocks, which gives the paper's bound of |X| + 1 guesses.
        for y in tracked.clone() {
            let positive = |&x: &usize| !facts::contains(after, x) && bound(0, x).is_some();
            let at_most_y = |x| bound(x, y).is_some_and(|difference| difference <= le(0));
            if facts::contains(after, y) && tracked.clone().filter(positive).any(at_most_y) {
                facts::remove(after, y);
            }
        }
        Ok(true)
    }
}
