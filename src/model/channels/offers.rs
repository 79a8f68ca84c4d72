//! What the routes offer in one state: whether their guards hold on the ints, what they ask of the
//! clocks, and which channel they use. Each route is worked out at most once, and only when asked.

use super::tables::{ChannelId, Channels, Port, Route, RouteId};
use crate::dbm::bound::Constraint;
use crate::error::Error;
use crate::expression::{Fault, Machine, Site};
use crate::memory::{List, Memory, OutOfMemory, Span};
use crate::model::builder::EdgeId;
use crate::model::data::Model;

/// A route that the ints allow, or that goes wrong before they rule it out.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub route: RouteId,
    /// `None` if it has none, or if it goes wrong before its channel is known.
    pub channel: Option<ChannelId>,
    /// Of [`Offers::constraints`]. If it goes wrong, the constraints up to there.
    pub guard: Span,
    /// Among [`Offers::mishaps`].
    mishap: Option<u32>,
}

/// A fault in a label of an edge.
#[derive(Clone, Copy)]
pub(super) struct Mishap {
    fault: Fault,
    site: Option<Site>,
    label: &'static str,
    edge: u32,
}

impl Mishap {
    /// The `fault` that the last run of `machine` ended in, unless that is no fault of the model.
    #[cold]
    pub fn new(
        model: &Model<'_>,
        machine: &Machine<'_>,
        fault: Fault,
        label: &'static str,
        edge: u32,
    ) -> Result<Self, OutOfMemory> {
        if matches!(fault, Fault::OutOfMemory) {
            return Err(OutOfMemory);
        }
        Ok(Self { fault, site: machine.site_of_fault(&model.code), label, edge })
    }

    #[cold]
    pub fn error(self, model: &Model<'_>) -> Error {
        let Self { fault, site, label, edge } = self;
        let (selected, edge) = (model.selected(EdgeId(edge)), model.edge_info(edge));
        let with = if selected.is_empty() { "" } else { " with " };
        let place = format_args!("the {label} of edge {edge}{with}{selected}");
        model.error(fault, site, &place, edge.line)
    }
}

pub(super) struct Offers<'m> {
    model: &'m Model<'m>,
    channels: &'m Channels<'m>,
    pub machine: Machine<'m>,
    /// The state at hand, and the location of each process in it.
    pub state: List<'m, u8>,
    pub locations: List<'m, u32>,
    /// Counts the states that have been at hand.
    visit: u64,
    /// By route: the last visit in which it was worked out, and what it offered then.
    known: List<'m, (u64, Option<Offer>)>,
    pub constraints: List<'m, Constraint>,
    mishaps: List<'m, Mishap>,
    /// The routes that may receive from the sender at hand, and those of them that do.
    listening: List<'m, RouteId>,
    pub receivers: List<'m, Offer>,
}

impl<'m> Offers<'m> {
    pub fn new(
        memory: Memory<'m>,
        model: &'m Model<'m>,
        channels: &'m Channels<'m>,
    ) -> Result<Self, OutOfMemory> {
        Ok(Self {
            model,
            channels,
            machine: Machine::new(memory, &model.code)?,
            state: List::filled(memory, model.state_size, 0)?,
            locations: List::filled(memory, model.processes.len(), 0)?,
            visit: 0,
            known: List::filled(memory, channels.routes.len(), (0, None))?,
            constraints: List::new(memory),
            mishaps: List::new(memory),
            listening: List::new(memory),
            receivers: List::new(memory),
        })
    }

    /// Turns to another state.
    pub fn load(&mut self, state: &[u8], locations: &[u32]) {
        self.state.copy_from_slice(state);
        self.locations.copy_from_slice(locations);
        self.visit += 1;
        self.constraints.clear();
        self.mishaps.clear();
    }

    pub fn mishap(&self, offer: &Offer) -> Option<Mishap> {
        offer.mishap.map(|at| self.mishaps[at as usize])
    }

    /// What a route out of a current location offers.
    #[inline]
    pub fn of(&mut self, route: RouteId) -> Result<Option<Offer>, OutOfMemory> {
        let (visit, offer) = self.known[route.0 as usize];
        if visit == self.visit {
            return Ok(offer);
        }
        let offer = self.work_out(route)?;
        self.known[route.0 as usize] = (self.visit, offer);
        Ok(offer)
    }

    /// The same without remembering it, for a route that is asked once.
    #[inline]
    pub fn work_out(&mut self, id: RouteId) -> Result<Option<Offer>, OutOfMemory> {
        let (model, route) = (self.model, self.channels.route(id));
        let (start, edges) = (self.constraints.count(), self.channels.edges_of(route));
        let mut mishap = None;
        for &id in edges {
            let edge = &model.edges[id as usize];
            let mut context = model.context(&mut self.state, &mut self.constraints, edge.line);
            match self.machine.run(&model.code, edge.guard, &mut context) {
                Ok(true) => {}
                Ok(false) => return Ok(None),
                Err(fault) => {
                    mishap = Some(self.note(fault, "guard", id)?);
                    break;
                }
            }
        }
        let guard = Span { start, end: self.constraints.count() };
        if self.constraints.span(guard).contains(&Constraint::FALSE) {
            return Ok(None);
        }
        let mut channel = route.port.and_then(|port| port.fixed);
        if let (Some(port), None, None) = (route.port, channel, mishap) {
            match self.compute_channel(port) {
                Ok(computed) => channel = Some(computed),
                Err(fault) => {
                    let edge = self.channels.synchronising_edge(route);
                    mishap = Some(self.note(fault, "synchronisation", edge)?);
                }
            }
        }
        Ok(Some(Offer { route: id, channel, guard, mishap }))
    }

    /// Constraints that hold in the state at hand by the invariant of `process`.
    pub fn invariant(&mut self, process: u32) -> Result<Span, OutOfMemory> {
        let location = &self.model.locations[self.locations[process as usize] as usize];
        let start = self.constraints.count();
        let mut context = self.model.context(&mut self.state, &mut self.constraints, location.line);
        match self.machine.run(&self.model.code, location.invariant, &mut context) {
            Ok(true) => Ok(Span { start, end: self.constraints.count() }),
            Err(Fault::OutOfMemory) => Err(OutOfMemory),
            Ok(false) | Err(_) => Ok(Span::default()),
        }
    }

    fn compute_channel(&mut self, port: Port) -> Result<ChannelId, Fault> {
        let mut context = self.model.context(&mut self.state, &mut self.constraints, 0);
        self.machine.run(&self.model.code, port.code, &mut context)?;
        let (array, index) = (self.channels.array_of(port).array, self.machine.result());
        if !(0..array.len.into()).contains(&index) {
            return Err(Fault::Index { array, index });
        }
        Ok(ChannelId(array.first + index as u32))
    }

    #[cold]
    fn note(&mut self, fault: Fault, label: &'static str, edge: u32) -> Result<u32, OutOfMemory> {
        self.mishaps.add(Mishap::new(self.model, &self.machine, fault, label, edge)?)
    }

    /// What the route `id` offers to send, if it has the receivers that it needs. These are then in
    /// `receivers`, by process. With `needs_committed`, one of them must leave a committed location.
    ///
    /// A route that goes wrong before its channel is known meets any partner on the same array.
    pub fn meet(
        &mut self,
        id: RouteId,
        port: Port,
        needs_committed: bool,
    ) -> Result<Option<Offer>, OutOfMemory> {
        let channels = self.channels;
        let broadcast = channels.array_of(port).broadcast;
        let needs_receiver = needs_committed || !broadcast;
        // Looking for listeners costs less than running a guard, so it comes first where it can.
        let mut channel = port.fixed;
        if channel.is_none() {
            let Some(sender) = self.of(id)? else { return Ok(None) };
            channel = sender.channel;
        }
        let any_committed = self.listen(channels.route(id), port, channel)?;
        if needs_receiver && self.listening.is_empty() || needs_committed && !any_committed {
            return Ok(None);
        }
        let Some(sender) = self.of(id)? else { return Ok(None) };
        self.receivers.clear();
        for at in 0..self.listening.len() {
            let route = self.listening[at];
            if needs_committed && !broadcast && !channels.route(route).committed {
                continue;
            }
            if let Some(receiver) = self.of(route)?
                && receiver.channel.zip(channel).is_none_or(|(own, sent)| own == sent)
            {
                self.receivers.push(receiver)?;
            }
        }
        let is_committed = |offer: &Offer| channels.route(offer.route).committed;
        if needs_committed && !self.receivers.iter().any(is_committed) {
            return Ok(None);
        }
        if self.receivers.len() > 1 {
            let order = |offer: &Offer| (channels.route(offer.route).process, offer.route);
            self.receivers.sort_unstable_by_key(order);
        }
        Ok(Some(sender).filter(|_| !needs_receiver || !self.receivers.is_empty()))
    }

    /// Fills `listening` for a `sender`, and tells whether any of it leaves a committed location.
    fn listen(
        &mut self,
        sender: &Route,
        port: Port,
        channel: Option<ChannelId>,
    ) -> Result<bool, OutOfMemory> {
        let channels = self.channels;
        let array = channels.array_of(port).array;
        let fixed = match channel {
            Some(channel) => channels.listeners(channel.0, channel.0),
            None => channels.listeners(array.first, array.first + array.len - 1),
        };
        let computed = channels.key(port.array, None);
        self.listening.clear();
        let mut any_committed = false;
        for listeners in [fixed, channels.listeners(computed, computed)] {
            for listener in listeners {
                let is_current = self.locations[listener.process as usize] == listener.location;
                if is_current && listener.process != sender.process {
                    self.listening.extend(channels.receiving.span(listener.routes))?;
                    any_committed |= listener.committed;
                }
            }
        }
        Ok(any_committed)
    }
}
