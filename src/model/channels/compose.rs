//! Puts the routes of the processes together into transitions.
//!
//! A transition is one route without a channel, a sender and a receiver on a binary channel, or a
//! sender on a broadcast channel with one route of every other process that can receive. All guards
//! and indices read the source state. The updates then run in turn: the sender's first, and the
//! receivers' in the order of their processes.

use super::cases::{Cases, excludes, narrow};
use super::offers::{Mishap, Offer, Offers};
use super::priorities::{Priorities, Priority};
use super::tables::{Channels, RouteId};
use crate::error::{Error, error};
use crate::limits;
use crate::memory::{Boxed, List, Memory, OutOfMemory, Span, boxed};
use crate::model::data::Model;
use crate::system::Transitions;

/// A broadcast with more cases than this is listed zone by zone.
const WIDE: usize = 32;

/// One thing that a process may do about a broadcast: to join it, or to stay out.
#[derive(Clone, Copy)]
struct Answer {
    joins: Option<Offer>,
    guard: Span,
}

/// A process that may hear a broadcast, and the answer that is being tried.
#[derive(Clone, Copy)]
struct Hearer {
    answers: Span,
    chosen: u32,
    /// The length of the guard before this answer.
    guard_len: usize,
}

/// The scratch for the transitions of a model with channels.
pub(in crate::model) struct Composer<'m> {
    model: &'m Model<'m>,
    channels: &'m Channels<'m>,
    offers: Offers<'m>,
    /// What takes part in the transition at hand, the sender first.
    parts: List<'m, Offer>,
    hearers: List<'m, Hearer>,
    answers: List<'m, Answer>,
    cases: Cases<'m>,
    priorities: Priorities<'m>,
}

impl<'m> Composer<'m> {
    /// One for `model`, if that has channels.
    pub fn new(
        memory: Memory<'m>,
        model: &'m Model<'m>,
    ) -> Result<Option<Boxed<'m, Self>>, OutOfMemory> {
        let Some(channels) = model.channels.as_deref() else { return Ok(None) };
        let composer = Self {
            model,
            channels,
            offers: Offers::new(memory, model, channels)?,
            parts: List::new(memory),
            hearers: List::new(memory),
            answers: List::new(memory),
            cases: Cases::new(memory),
            priorities: Priorities::new(memory, model),
        };
        boxed(memory, composer).map(Some)
    }

    /// Whether a synchronisation on an urgent channel is enabled in `state`, which has these
    /// `locations`. Only the guards count, and they test no clocks.
    pub fn is_urgent(&mut self, state: &[u8], locations: &[u32]) -> Result<bool, OutOfMemory> {
        let channels = self.channels;
        if channels.urgent.all().is_empty() {
            return Ok(false);
        }
        self.offers.load(state, locations);
        for &location in locations {
            for route in channels.urgent.of(location).iter().copied().map(RouteId) {
                if let Some(port) = channels.route(route).port
                    && self.offers.meet(route, port, false)?.is_some()
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Lists the transitions out of `state`, which has these `locations`.
    pub fn transitions(
        &mut self,
        state: &[u8],
        locations: &[u32],
        out: &mut Transitions<'_>,
    ) -> Result<(), Error> {
        let (model, channels) = (self.model, self.channels);
        self.offers.load(state, locations);
        self.priorities.listed.clear();
        out.draft.clear();
        let any_committed = locations.iter().any(|&id| model.locations[id as usize].committed);
        for &location in locations {
            for id in channels.leading.of(location).iter().copied().map(RouteId) {
                let route = channels.route(id);
                let needs_committed = any_committed && !route.committed;
                let Some(port) = route.port else {
                    if !needs_committed && let Some(alone) = self.offers.work_out(id)? {
                        self.join(&[alone], out)?;
                    }
                    continue;
                };
                let Some(sender) = self.offers.meet(id, port, needs_committed)? else { continue };
                if channels.array_of(port).broadcast {
                    self.broadcast(sender, needs_committed, out)?;
                    continue;
                }
                for at in 0..self.offers.receivers.len() {
                    self.join(&[sender, self.offers.receivers[at]], out)?;
                }
            }
        }
        if channels.has_priorities {
            self.priorities.apply(&mut self.offers.machine, state, out)?;
        }
        Ok(())
    }

    /// Adds the transition of just these `parts`.
    #[inline]
    fn join(&mut self, parts: &[Offer], out: &mut Transitions<'_>) -> Result<(), Error> {
        self.parts.assign(parts)?;
        out.draft.guard.clear();
        for part in parts {
            out.draft.guard.extend(self.offers.constraints.span(part.guard))?;
        }
        self.fire(out)
    }

    /// Adds a transition for each way to choose an answer of every hearer, and gives up on a prefix
    /// whose guards contradict each other.
    fn broadcast(
        &mut self,
        sender: Offer,
        needs_committed: bool,
        out: &mut Transitions<'_>,
    ) -> Result<(), Error> {
        self.find_answers()?;
        out.draft.guard.assign(self.offers.constraints.span(sender.guard))?;
        let Some(first) = self.hearers.first_mut() else {
            return self.fire_broadcast(sender, needs_committed, out);
        };
        first.guard_len = out.draft.guard.len();
        // Under priorities a transition that is left out would no longer block the others.
        let is_wide = !self.channels.has_priorities && self.guarded_cases() > WIDE;
        if is_wide && out.focus.may_put_off && out.focus.zone.is_empty() {
            out.focus.has_put_off = true;
            return Ok(());
        } else if is_wide && out.focus.excludes(&out.draft.guard, 0) {
            return Ok(());
        }
        let mut at = 0;
        for _ in 0..limits::SYNC_ATTEMPTS {
            while self.hearers[at].chosen == self.hearers[at].answers.end {
                let Some(earlier) = at.checked_sub(1) else { return Ok(()) };
                at = earlier;
                self.hearers[at].chosen += 1;
            }
            let Hearer { chosen, guard_len, .. } = self.hearers[at];
            let guard = self.offers.constraints.span(self.answers[chosen as usize].guard);
            out.draft.guard.truncate(guard_len);
            if narrow(&mut out.draft.guard, guard)?
                && !(is_wide && out.focus.excludes(&out.draft.guard, guard_len))
            {
                if let Some(next) = self.hearers.get_mut(at + 1) {
                    next.chosen = next.answers.start;
                    next.guard_len = out.draft.guard.len();
                    at += 1;
                    continue;
                }
                self.fire_broadcast(sender, needs_committed, out)?;
            }
            self.hearers[at].chosen += 1;
        }
        let edge = self.channels.synchronising_edge(self.channels.route(sender.route));
        let (edge, most) = (self.model.edge_info(edge), limits::SYNC_ATTEMPTS);
        let error =
            error!(Limit, "more than {most} ways to try the broadcast of {edge} in one state");
        Err(error.at(edge.line, 0))
    }

    /// The combinations of the answers of those hearers whose answer hangs on the clocks.
    fn guarded_cases(&self) -> usize {
        let answers = self.hearers.iter().map(|hearer| self.answers.span(hearer.answers));
        let guarded = answers.filter(|own| own.iter().any(|answer| !answer.guard.is_empty()));
        guarded.fold(1, |cases, own| cases.saturating_mul(own.len()))
    }

    /// Fills `hearers` from the receivers.
    fn find_answers(&mut self) -> Result<(), Error> {
        let channels = self.channels;
        let process_of = |offer: &Offer| channels.route(offer.route).process;
        self.hearers.clear();
        self.answers.clear();
        let mut next = 0;
        while let Some(process) = self.offers.receivers.get(next).map(process_of) {
            let start = self.answers.count();
            let rest = self.offers.receivers[next..].iter();
            for &offer in rest.take_while(|offer| process_of(offer) == process) {
                self.answers.push(Answer { joins: Some(offer), guard: offer.guard })?;
                next += 1;
            }
            if self.answers[start as usize..].iter().all(|answer| !answer.guard.is_empty()) {
                self.add_absences(process, start)?;
            }
            let answers = Span { start, end: self.answers.count() };
            self.hearers.push(Hearer { answers, chosen: start, guard_len: 0 })?;
        }
        Ok(())
    }

    /// Adds the answers by which `process` stays out: just where none of those from `start` holds.
    /// One that its invariant rules out is left out, since each multiplies the transitions.
    fn add_absences(&mut self, process: u32, start: u32) -> Result<(), Error> {
        let invariant = self.offers.invariant(process)?;
        let constraints = &mut self.offers.constraints;
        self.cases.start(&[])?;
        for answer in &self.answers[start as usize..] {
            self.cases.remove(constraints.span(answer.guard))?;
        }
        for case in self.cases.iter() {
            if !case.iter().any(|constraint| excludes(constraints.span(invariant), constraint)) {
                self.answers.push(Answer { joins: None, guard: constraints.extend(case)? })?;
            }
        }
        Ok(())
    }

    /// Fires the broadcast with the chosen answers, unless a committed location comes first.
    fn fire_broadcast(
        &mut self,
        sender: Offer,
        needs_committed: bool,
        out: &mut Transitions<'_>,
    ) -> Result<(), Error> {
        self.parts.assign(&[sender])?;
        for hearer in self.hearers.iter() {
            if let Some(receiver) = self.answers[hearer.chosen as usize].joins {
                self.parts.push(receiver)?;
            }
        }
        let is_committed = |part: &Offer| self.channels.route(part.route).committed;
        if needs_committed && !self.parts.iter().any(is_committed) {
            return Ok(());
        }
        self.fire(out)
    }

    /// Commits the transition of `parts`, whose guard is in the draft. If it goes wrong, it becomes
    /// an error that is raised if the clocks and the priorities allow it.
    fn fire(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        if self.channels.has_priorities {
            self.priorities.listed.push(self.priority())?;
        }
        let state = &self.offers.state;
        out.draft.target[..state.len()].copy_from_slice(state);
        out.draft.updates.clear();
        out.draft.ids.clear();
        let mut mishap = None;
        for part in self.parts.iter() {
            mishap = mishap.or_else(|| self.offers.mishap(part));
            for &edge in self.channels.edges_of(self.channels.route(part.route)) {
                out.draft.ids.push(edge.into())?;
            }
        }
        if mishap.is_none() {
            mishap = self.update(out)?;
        }
        match mishap {
            None => out.commit(),
            Some(mishap) => out.commit_fault(mishap.error(self.model)),
        }
    }

    /// Takes the edges of the draft, until one goes wrong.
    #[inline]
    fn update(&mut self, out: &mut Transitions<'_>) -> Result<Option<Mishap>, OutOfMemory> {
        let (model, machine, draft) = (self.model, &mut self.offers.machine, &mut out.draft);
        for &id in draft.ids.iter() {
            let edge = &model.edges[id as usize];
            let target = &model.locations[edge.target as usize];
            model.processes[target.process as usize].field.set(&mut draft.target, target.rank);
            let mut context = model.context(&mut draft.target, &mut draft.guard, edge.line);
            context.updates = Some(&mut draft.updates);
            if let Err(fault) = machine.run(&model.code, edge.action, &mut context) {
                return Mishap::new(model, machine, fault, "update", id as u32).map(Some);
            }
        }
        Ok(None)
    }

    fn priority(&self) -> Priority {
        let channels = self.channels;
        let level = |part: &Offer| channels.process_level(channels.route(part.route).process);
        Priority {
            channel: channels.channel_level(self.parts.iter().find_map(|part| part.channel)),
            process: self.parts.iter().map(level).max().unwrap_or(0),
        }
    }
}
