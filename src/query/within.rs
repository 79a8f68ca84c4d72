//! The system whose paths are those of another that keep a predicate, throughout each delay too.
//!
//! In one discrete state the predicate is a union of *boxes*, which bound single clocks. A state
//! here is in one box, and has the closure of that box as an invariant. Every transition asks that
//! the predicate holds at its own instant: a real one leaves from its box and arrives in one, and a
//! silent one changes boxes at a point that is in either. Between two such instants, time passes
//! only through the inside of the closure, which is the box. So no delay jumps a gap.
//!
//! Where a transition is still to come there is no deadlock, so the boxes are those for `deadlock`
//! being false. The stretch after the last transition of a path is not followed in time: it starts
//! in a [`Phase::Last`] state, and is judged as a whole.

use super::evaluation::Signed;
use super::subject::Observed;
use super::valuations::{before, is_endless};
use crate::dbm::bound::{Bound, Clock, Constraint, le};
use crate::error::{Error, ErrorKind, bail};
use crate::limits;
use crate::memory::{List, Memory, Span};
use crate::system::{ClockBounds, Kind, StateInfo, System, Transitions, conjoin};

/// The paths that a liveness query is about.
#[derive(Clone, Copy)]
pub(super) struct Stay {
    /// Where they start, if not in an initial state.
    pub trigger: Option<Signed>,
    pub kept: Signed,
    /// Whether a path that idles is a cycle here. If `deadlock` is mentioned, it cannot be.
    pub idles: bool,
    /// Whether there are states for the last stretch.
    pub ends: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// The trigger has not been met.
    Before,
    /// The predicate is being kept. Real transitions have the mark 1.
    Inside,
    /// It stays in its state and its box forever.
    Idle,
    /// The instant after the last transition. No time passes.
    Last,
    /// The same for a trigger that no transition follows, at which that must hold too.
    LastTrigger,
    /// The predicate has no value here, which is an error if a run gets here.
    Undefined,
}

/// A phase and the number of a box follow the inner state.
const TAIL: usize = 3;

impl Phase {
    const ALL: [Self; 6] =
        [Self::Before, Self::Inside, Self::Idle, Self::Last, Self::LastTrigger, Self::Undefined];

    pub fn of(state: &[u8]) -> Self {
        Self::ALL[usize::from(state[state.len() - TAIL])]
    }

    fn write(self, place: usize, state: &mut [u8]) {
        let [low, high] = (place as u16).to_le_bytes();
        let start = state.len() - TAIL;
        state[start..].copy_from_slice(&[self as u8, low, high]);
    }
}

fn place_of(state: &[u8]) -> usize {
    u16::from_le_bytes([state[state.len() - 2], state[state.len() - 1]]).into()
}

/// The boxes of one predicate in one state.
struct Boxes<'m> {
    spans: List<'m, Span>,
    constraints: List<'m, Constraint>,
}

impl<'m> Boxes<'m> {
    fn new(memory: Memory<'m>) -> Self {
        Self { spans: List::new(memory), constraints: List::new(memory) }
    }

    fn load(&mut self, inner: &Observed<'_>, wanted: Signed, state: &[u8]) -> Result<(), Error> {
        self.spans.clear();
        self.constraints.clear();
        let mut subject = inner.0.get();
        match subject.value(wanted, state, Some(false))? {
            Some(true) => return Ok(self.spans.push(Span::default())?),
            Some(false) => return Ok(()),
            None => {}
        }
        let dim = subject.host.clocks + 1;
        for zone in subject.boxes(wanted, state)?.zones() {
            let start = self.constraints.count();
            for clock in (1..dim).map(Clock::new) {
                let upper = Bound::from_raw(zone[clock.index() * dim]);
                if upper != Bound::INFINITY {
                    self.constraints.push(Constraint::new(clock, Clock::ZERO, upper))?;
                }
                let lower = Bound::from_raw(zone[clock.index()]);
                conjoin(&mut self.constraints, Constraint::new(Clock::ZERO, clock, lower))?;
            }
            self.spans.push(Span { start, end: self.constraints.count() })?;
        }
        if self.spans.len() > limits::BRANCHING {
            bail!(Limit, "the predicate has more than {} cases in one state", limits::BRANCHING);
        }
        Ok(())
    }

    fn iter(&self) -> impl Iterator<Item = (usize, &[Constraint])> {
        self.spans.iter().map(|&span| self.constraints.span(span)).enumerate()
    }

    fn get(&self, place: usize) -> Result<&[Constraint], Error> {
        self.iter().nth(place).map(|(_, own)| own).ok_or_else(Error::fickle_host)
    }
}

pub(super) struct Within<'m> {
    inner: Observed<'m>,
    stay: Stay,
    /// Those of the state at hand, and those of its trigger or of a target.
    own: Boxes<'m>,
    other: Boxes<'m>,
}

/// Adds a step that the model does not take, from `state` to the same in another phase or box.
fn silent(
    out: &mut Transitions<'_>,
    state: &[u8],
    guards: [&[Constraint]; 2],
    (phase, place): (Phase, usize),
) -> Result<(), Error> {
    out.draft.clear();
    guards.iter().try_for_each(|guard| out.draft.guard.extend(guard).map(drop))?;
    out.draft.target.copy_from_slice(state);
    phase.write(place, &mut out.draft.target);
    out.draft.marks = (phase == Phase::Idle).into();
    out.commit()
}

/// Commits the draft once for each way to arrive in its target. An `initial` one has all clocks 0.
fn arrive(
    (inner, stay): (&Observed<'_>, Stay),
    boxes: &mut Boxes<'_>,
    out: &mut Transitions<'_>,
    initial: bool,
) -> Result<(), Error> {
    match boxes.load(inner, stay.kept, &out.draft.target) {
        Err(error) if error.kind() == ErrorKind::Runtime && error.is_in_question() => {
            Phase::Undefined.write(0, &mut out.draft.target);
            return out.commit();
        }
        loaded => loaded?,
    }
    let kept = out.draft.guard.len();
    for (place, constraints) in boxes.iter() {
        if initial && constraints.iter().any(|constraint| constraint.bound < le(0)) {
            continue;
        }
        for &constraint in constraints {
            conjoin(&mut out.draft.guard, before(&out.draft.updates, constraint))?;
        }
        Phase::Inside.write(place, &mut out.draft.target);
        out.commit()?;
        out.draft.guard.truncate(kept);
    }
    if stay.ends {
        Phase::Last.write(0, &mut out.draft.target);
        out.commit()?;
    }
    Ok(())
}

impl<'m> Within<'m> {
    pub fn new(memory: Memory<'m>, inner: Observed<'m>, stay: Stay) -> Self {
        Self { inner, stay, own: Boxes::new(memory), other: Boxes::new(memory) }
    }

    fn before_trigger(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        // The tail of each target is still all zeros, which is this phase.
        self.inner.transitions(&state[..state.len() - TAIL], out)?;
        let Some(trigger) = self.stay.trigger else { return Ok(()) };
        if self.stay.ends && self.inner.0.get().value(trigger, state, None)? != Some(false) {
            silent(out, state, [&[], &[]], (Phase::LastTrigger, 0))?;
        }
        self.other.load(&self.inner, trigger, state)?;
        if self.other.spans.is_empty() {
            return Ok(());
        }
        self.own.load(&self.inner, self.stay.kept, state)?;
        for (_, triggered) in self.other.iter() {
            for (place, kept) in self.own.iter() {
                silent(out, state, [triggered, kept], (Phase::Inside, place))?;
            }
        }
        Ok(())
    }

    fn inside(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        self.own.load(&self.inner, self.stay.kept, state)?;
        let own = self.own.get(place_of(state))?;
        // A path that can idle from here is a witness already, so nothing else need be tried.
        if self.stay.idles && is_endless(own) && self.inner.0.get().can_idle(state)? {
            return silent(out, state, [&[], &[]], (Phase::Idle, place_of(state)));
        }
        self.inner.transitions(&state[..state.len() - TAIL], out)?;
        out.rewrite(&mut |out| {
            out.draft.guard.extend(own)?;
            if out.draft.kind != Kind::Ordinary {
                return out.commit();
            }
            out.draft.marks = 1;
            arrive((&self.inner, self.stay), &mut self.other, out, false)
        })?;
        for (place, next) in self.own.iter().filter(|&(place, _)| place != place_of(state)) {
            silent(out, state, [own, &[]], (Phase::Inside, place))?;
            silent(out, state, [next, &[]], (Phase::Inside, place))?;
        }
        Ok(())
    }
}

impl System for Within<'_> {
    fn clocks(&self) -> usize {
        self.inner.clocks()
    }

    fn state_size(&self) -> usize {
        self.inner.state_size() + TAIL
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        self.inner.bounds(clock)
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        self.inner.initial(out)?;
        if self.stay.trigger.is_some() {
            return Ok(());
        }
        out.rewrite(&mut |out| arrive((&self.inner, self.stay), &mut self.other, out, true))
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        match Phase::of(state) {
            Phase::Before => self.before_trigger(state, out),
            Phase::Inside => self.inside(state, out),
            Phase::Idle => silent(out, state, [&[], &[]], (Phase::Idle, place_of(state))),
            Phase::Last | Phase::LastTrigger => Ok(()),
            Phase::Undefined => self.own.load(&self.inner, self.stay.kept, state),
        }
    }

    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error> {
        self.inner.describe(&state[..state.len() - TAIL], out)?;
        match Phase::of(state) {
            Phase::Before | Phase::Undefined => {}
            Phase::Last | Phase::LastTrigger => out.urgent = true,
            Phase::Inside | Phase::Idle => {
                self.own.load(&self.inner, self.stay.kept, state)?;
                for &constraint in self.own.get(place_of(state))? {
                    let bound = le(constraint.bound.constant());
                    conjoin(&mut out.invariant, Constraint { bound, ..constraint })?;
                }
            }
        }
        Ok(())
    }

    fn outline(&self, state: &mut [u8]) -> bool {
        // A box may hang on any int.
        let has_boxes = !self.inner.0.get().question.predicates.is_plain(self.stay.kept.root);
        let inner = state.len() - TAIL;
        !has_boxes && self.inner.outline(&mut state[..inner])
    }
}
