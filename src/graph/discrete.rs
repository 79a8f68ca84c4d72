//! The discrete states of a system and their transitions, each asked for once.
//!
//! Many zones share a discrete state, and many transitions share their *effect*: the guard,
//! updates and marks. So a transition is stored in 8 bytes, as a target and an effect.

use bytemuck::cast_slice;

use super::Halt;
use super::facts::{self, Facts, Shape};
use crate::dbm::bound::{Clock, Constraint, Update};
use crate::dbm::zones::{Extrapolation, FrameId, FrameSpec, Jump, Sizing, Unsound, Zones};
use crate::error::{Error, ErrorKind, error};
use crate::memory::{Boxed, List, NONE, OutOfMemory, Pool};
use crate::system::{ClockBounds, Kind, Source};

/// State 0 comes before the initial states. Its transitions lead to them and reset every clock.
const START: u32 = 0;

#[derive(Clone, Copy)]
pub(crate) struct State {
    /// `NONE` until the state is described.
    pub frame: u32,
    /// `NONE` until the state is expanded.
    first_move: u32,
    pub moves: u16,
    /// The union of the [`Flags`](super::Flags) of its nodes.
    pub flags: u8,
    /// Its first node and that node's zone, or `NONE`.
    pub first: [u32; 2],
}

impl State {
    const NEW: Self = Self { frame: NONE, first_move: NONE, moves: 0, flags: 0, first: [NONE; 2] };

    pub fn has_node(&self) -> bool {
        self.first[0] != NONE
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Move {
    /// `NONE` if taking the transition is an error.
    pub target: u32,
    pub effect: u32,
}

pub(crate) struct Discrete<'m> {
    pub source: Boxed<'m, Source<'m>>,
    pub shape: Shape,
    pub states: List<'m, State>,
    /// The bytes of each state after `START`.
    bytes: Pool<'m, u8>,
    moves: List<'m, Move>,
    /// A header with the marks and the length of the guard, then the guard, then the updates.
    effects: Pool<'m, [i64; 2]>,
    effect_facts: List<'m, u32>,
    frame_facts: List<'m, u32>,
    /// Under the paper's abstraction, the bound of each clock in every state.
    uniform: List<'m, i64>,
    key: List<'m, [i64; 2]>,
    /// What `describe` reads of the states so far, and the frame for each.
    outlines: Pool<'m, u8>,
    outline_frames: List<'m, u32>,
    outline: List<'m, u8>,
    /// The error behind [`Halt::Failed`], in room that is reserved for it.
    pub error: List<'m, Error>,
}

/// The largest bound that each clock has in any state.
fn ceilings(global: &[ClockBounds], sizing: &Sizing) -> impl Iterator<Item = i64> {
    // After `x = y - 1` the bound of `y` must exceed that of `x`, so one M will not do.
    let own = sizing.assigns || sizing.extrapolation == Extrapolation::LuPlus;
    global.iter().enumerate().map(
        move |(clock, bounds)| if own || clock == 0 { bounds.largest() } else { sizing.largest },
    )
}

/// What the zones of a system with these `global` bounds need.
pub(super) fn sizing(
    global: &[ClockBounds],
    extrapolation: Extrapolation,
    vectors: bool,
) -> Sizing {
    let largest = global.iter().map(ClockBounds::largest).max().unwrap_or(0);
    let (clocks, assigns) = (global.len() - 1, global.iter().any(|bounds| bounds.assigned));
    let sizing = Sizing { clocks, largest, total: 0, assigns, extrapolation, vectors };
    Sizing { total: ceilings(global, &sizing).sum(), ..sizing }
}

impl<'m> Discrete<'m> {
    pub fn new(source: Boxed<'m, Source<'m>>, sizing: &Sizing) -> Result<Self, OutOfMemory> {
        let (memory, shape) = (source.info.global.memory(), Shape::new(sizing.clocks));
        let mut uniform = List::new(memory);
        if sizing.extrapolation == Extrapolation::M {
            ceilings(&source.info.global, sizing).try_for_each(|bound| uniform.push(bound))?;
        }
        let mut error = List::new(memory);
        error.reserve(1)?;
        Ok(Self {
            shape,
            states: List::filled(memory, 1, State { frame: 0, ..State::NEW })?,
            bytes: Pool::with_width(memory, source.system.state_size()),
            moves: List::new(memory),
            effects: Pool::new(memory),
            effect_facts: List::new(memory),
            frame_facts: List::filled(memory, shape.len(), 0)?,
            uniform,
            key: List::new(memory),
            outlines: Pool::with_width(memory, source.system.state_size()),
            outline_frames: List::new(memory),
            outline: List::new(memory),
            error,
            source,
        })
    }

    /// The bytes of `state`, unless it is the one before the initial states.
    pub fn bytes(&self, state: u32) -> Option<&[u8]> {
        state.checked_sub(1).map(|id| self.bytes.get(id))
    }

    /// Keeps an error for the caller, who sees only the halt.
    #[cold]
    fn halt(&mut self, error: Error) -> Halt {
        match error.kind() {
            ErrorKind::OutOfMemory => Halt::OutOfMemory,
            ErrorKind::Stopped => Halt::Stopped,
            _ => {
                self.error.clear();
                let _reserved = self.error.push(error);
                Halt::Failed
            }
        }
    }

    /// Asks the system for the transitions of `state`, and leaves them in `source`.
    pub fn ask_transitions(&mut self, state: u32) -> Result<(), Halt> {
        let bytes = state.checked_sub(1).map(|id| self.bytes.get(id));
        self.source.expand(bytes).map_err(|error| self.halt(error))
    }

    /// Asks the system to describe `state`, which is not `START`, and leaves that in `source`.
    pub fn ask_description(&mut self, state: u32) -> Result<(), Halt> {
        self.source.describe(self.bytes.get(state - 1)).map_err(|error| self.halt(error))
    }

    pub fn is_expanded(&self, state: u32) -> bool {
        self.states[state as usize].first_move != NONE
    }

    #[inline(never)]
    pub fn expand(&mut self, state: u32) -> Result<(), Halt> {
        self.ask_transitions(state)?;
        let (first_move, count) = (self.moves.count(), self.source.transitions.len());
        let stored = (0..count).try_for_each(|index| self.store_move(index, state == START));
        if stored.is_err() {
            self.moves.truncate(first_move as usize);
            return Err(Halt::OutOfMemory);
        }
        let state = &mut self.states[state as usize];
        (state.first_move, state.moves) = (first_move, count as u16);
        Ok(())
    }

    fn store_move(&mut self, index: usize, initial: bool) -> Result<(), OutOfMemory> {
        let transition = self.source.transitions.get(index);
        let guard = if initial { &[] } else { transition.guard };
        let tick = transition.kind == Kind::Tick;
        self.key
            .assign(&[[transition.marks as i64, (guard.len() as i64) << 1 | i64::from(tick)]])?;
        self.key.extend(cast_slice(guard))?;
        if initial {
            let mut resets = (1..self.source.info.global.len()).map(Clock::new).map(Update::reset);
            resets.try_for_each(|reset| self.key.push(bytemuck::cast(reset)))?;
        } else if !matches!(transition.kind, Kind::Fault(_)) {
            self.key.extend(cast_slice(transition.updates))?;
        }
        let (len, known) = (self.shape.len(), self.effects.len());
        self.effect_facts.grow_to((known + 1) * len, 0)?;
        let effect = self.effects.intern(&self.key)?;
        if effect as usize == known {
            let row = &mut self.effect_facts[known * len..];
            facts::set_marks(row, transition.marks);
            row[facts::FLAGS] = facts::MOVE | if tick { facts::TICK } else { 0 };
            self.shape.record(row, guard, cast_slice(&self.key[1 + guard.len()..]));
        }
        let mut target = NONE;
        if !matches!(transition.kind, Kind::Fault(_)) {
            target = self.bytes.intern(transition.target)? + 1;
            if target == self.states.count() {
                self.states.push(State::NEW)?;
            }
        }
        self.moves.push(Move { target, effect })
    }

    /// Gives `state` the frame of an earlier state with its outline, if there is one.
    pub fn known_frame(&mut self, state: u32) -> Result<Option<u32>, OutOfMemory> {
        self.outline.assign(self.bytes.get(state - 1))?;
        if !self.source.system.outline(&mut self.outline) {
            self.outline.clear();
            return Ok(None);
        }
        let frame =
            self.outlines.find(&self.outline).map(|outline| self.outline_frames[outline as usize]);
        Ok(frame.inspect(|&frame| self.states[state as usize].frame = frame))
    }

    /// After `known_frame` found none: gives `state` its frame.
    pub fn describe(&mut self, state: u32, zones: &mut dyn Zones) -> Result<u32, Halt> {
        let frame = self.make_frame(state, zones)?;
        if !self.outline.is_empty() {
            self.outline_frames.reserve(1)?;
            self.outlines.intern(&self.outline)?;
            self.outline_frames.push(frame)?;
        }
        self.states[state as usize].frame = frame;
        Ok(frame)
    }

    fn make_frame(&mut self, state: u32, zones: &mut dyn Zones) -> Result<u32, Halt> {
        self.ask_description(state)?;
        let info = &self.source.info;
        let (lower, upper) = match &*self.uniform {
            [] => (&*info.lower, &*info.upper),
            uniform => (uniform, uniform),
        };
        let exceeds = |c: &&Constraint| {
            let bound =
                if c.right.is_zero() { upper[c.left.index()] } else { lower[c.right.index()] };
            c.bound.constant().abs() > bound
        };
        if let Some(&constraint) = info.invariant.iter().find(exceeds) {
            return Err(self.unsound(Unsound::Constraint(constraint)));
        }
        let len = self.shape.len();
        self.frame_facts.reserve(len)?;
        let spec = FrameSpec { lower, upper, invariant: &info.invariant, urgent: info.urgent };
        let FrameId(frame) = zones.frame(&spec)?;
        let start = frame as usize * len;
        if start == self.frame_facts.len() {
            self.frame_facts.grow_to(start + len, 0)?;
            let row = &mut self.frame_facts[start..];
            row[facts::FLAGS] = if info.urgent { 0 } else { facts::DELAY };
            self.shape.record(row, &info.invariant, &[]);
        }
        Ok(frame)
    }

    /// Move `index` of an expanded state.
    #[inline]
    pub fn step(&self, state: &State, index: u32) -> Move {
        self.moves[(state.first_move + index) as usize]
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn jump(&self, step: Move, target: u32) -> Jump<'_> {
        let effect = self.effects.get(step.effect);
        let (guard, updates) = effect[1..].split_at(effect[0][1] as usize >> 1);
        Jump { guard: cast_slice(guard), updates: cast_slice(updates), target: FrameId(target) }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn facts(&self, state: &State, index: u32) -> Facts<'_> {
        let (len, effect) = (self.shape.len(), self.step(state, index).effect as usize);
        let source = &self.frame_facts[state.frame as usize * len..][..len];
        Facts(source, &self.effect_facts[effect * len..][..len])
    }

    pub fn delays(&self, state: &State) -> bool {
        self.frame_facts[state.frame as usize * self.shape.len() + facts::FLAGS] != 0
    }

    /// Raises the error behind move `index` of `state`.
    #[cold]
    pub fn raise(&mut self, state: u32, index: u32) -> Halt {
        if let Err(halt) = self.ask_transitions(state) {
            return halt;
        }
        let transitions = &self.source.transitions;
        let known = (index as usize) < transitions.len();
        let error = match known.then(|| transitions.get(index as usize).kind) {
            Some(Kind::Fault(fault)) => transitions.fault(fault),
            _ => Error::fickle_host(),
        };
        self.halt(error)
    }

    #[cold]
    pub fn unsound(&mut self, unsound: Unsound) -> Halt {
        self.halt(match unsound {
            Unsound::Constraint(constraint) => error!(
                Host,
                "clock {} is compared with {}, which is above its declared {} bound",
                constraint.clock().index().saturating_sub(1),
                constraint.bound.constant().abs(),
                if constraint.right.is_zero() { "upper" } else { "lower" }
            ),
            Unsound::Growth(clock) => error!(
                Host,
                "the local bounds of clock {} grow along a transition that does not reset it",
                clock.index() - 1
            ),
        })
    }
}
