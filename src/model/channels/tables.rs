//! What a model with channels holds besides its locations, edges and variables.

use crate::error::Position;
use crate::expression::{Array, CellId, Expr};
use crate::memory::{Groups, List, Memory, NONE, Pool, Span};

/// The number of one channel, each array element on its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ChannelId(pub u32);

/// The number of a [`Route`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RouteId(pub u32);

#[derive(Clone, Copy)]
pub(super) struct ChannelArray {
    pub array: Array,
    pub urgent: bool,
    pub broadcast: bool,
}

/// The synchronisation label of an edge.
#[derive(Clone, Copy)]
pub(super) struct Port {
    /// Among [`Channels::arrays`].
    pub array: u32,
    pub sends: bool,
    /// The channel, if it is the same in every state.
    pub fixed: Option<ChannelId>,
    /// Otherwise, its index in the array, and the code for that.
    pub index: Expr,
    pub code: Span,
}

/// What is known of an edge from the template that it comes from.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub drawn: u32,
    /// Among the names.
    pub selected: u32,
    pub nails: Span,
}

/// What one process does in a transition: an edge, and those that follow it out of branchpoints.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub process: u32,
    /// Whether it leaves a committed location.
    pub committed: bool,
    /// Of [`Channels::route_edges`].
    pub edges: Span,
    /// At most one of the edges has one.
    pub port: Option<Port>,
}

/// The routes by which one location receives on one channel.
#[derive(Clone, Copy)]
pub(super) struct Listener {
    pub process: u32,
    pub location: u32,
    pub committed: bool,
    /// Of [`Channels::receiving`].
    pub routes: Span,
}

/// A list by edge, location, process, channel or name ends after the last one that has an entry.
pub(in crate::model) struct Channels<'m> {
    pub(super) arrays: List<'m, ChannelArray>,
    /// The number of channels.
    pub(super) count: u32,
    /// By edge.
    pub(super) ports: List<'m, Option<Port>>,
    pub(super) origins: List<'m, Option<Origin>>,
    pub(super) nails: List<'m, [i32; 2]>,
    /// By location.
    pub(super) points: List<'m, Option<[i32; 2]>>,
    pub(super) branchpoints: List<'m, bool>,
    /// By name: the pattern for the elements of the array with that name, or `NONE`.
    pub(super) shapes: List<'m, u32>,
    /// The elements that do not start at the initial value of their array.
    pub(in crate::model) start_values: List<'m, (CellId, i64)>,
    /// The name under which the text of each saved query is kept, and its place.
    pub(super) queries: List<'m, (u32, Position)>,
    /// The lines that have a warning about a changed meaning.
    pub(super) warned: Pool<'m, u32>,

    pub(super) channel_levels: List<'m, Option<u32>>,
    pub(super) default_level: u32,
    pub(super) process_levels: List<'m, u32>,
    /// Whether one transition may have a higher priority than another.
    pub(super) has_priorities: bool,

    pub(super) routes: List<'m, Route>,
    pub(super) route_edges: List<'m, u32>,
    /// By location: the routes that start a transition, which are all but the receiving ones.
    pub(super) leading: Groups<'m>,
    /// By location: those of them that send on an urgent channel.
    pub(super) urgent: Groups<'m>,
    /// By [`Channels::key`], and then by process.
    pub(super) listeners: List<'m, Listener>,
    /// Where the listeners of each key start, and at last where they all end.
    pub(super) listener_starts: List<'m, u32>,
    pub(super) receiving: List<'m, RouteId>,
}

impl<'m> Channels<'m> {
    pub(super) fn new(memory: Memory<'m>) -> Self {
        Self {
            arrays: List::new(memory),
            count: 0,
            ports: List::new(memory),
            origins: List::new(memory),
            nails: List::new(memory),
            points: List::new(memory),
            branchpoints: List::new(memory),
            shapes: List::new(memory),
            start_values: List::new(memory),
            queries: List::new(memory),
            warned: Pool::with_width(memory, 1),
            channel_levels: List::new(memory),
            default_level: 0,
            process_levels: List::new(memory),
            has_priorities: false,
            routes: List::new(memory),
            route_edges: List::new(memory),
            leading: Groups::empty(memory),
            urgent: Groups::empty(memory),
            listeners: List::new(memory),
            listener_starts: List::new(memory),
            receiving: List::new(memory),
        }
    }

    pub(super) fn route(&self, id: RouteId) -> &Route {
        &self.routes[id.0 as usize]
    }

    pub(super) fn edges_of(&self, route: &Route) -> &[u32] {
        self.route_edges.span(route.edges)
    }

    pub(super) fn port(&self, edge: u32) -> Option<Port> {
        self.ports.get(edge as usize).copied().flatten()
    }

    /// The edge of `route` that has its port.
    pub(super) fn synchronising_edge(&self, route: &Route) -> u32 {
        let edges = self.edges_of(route);
        edges.iter().copied().find(|&edge| self.port(edge).is_some()).unwrap_or(edges[0])
    }

    pub(super) fn origin(&self, edge: u32) -> Option<Origin> {
        self.origins.get(edge as usize).copied().flatten()
    }

    pub(super) fn array_of(&self, port: Port) -> &ChannelArray {
        &self.arrays[port.array as usize]
    }

    pub(super) fn is_urgent(&self, route: &Route) -> bool {
        route.port.is_some_and(|port| self.array_of(port).urgent)
    }

    pub(super) fn is_branchpoint(&self, location: u32) -> bool {
        self.branchpoints.get(location as usize) == Some(&true)
    }

    /// The pattern for the elements of the array with this name.
    pub(in crate::model) fn shape(&self, name: u32) -> Option<u32> {
        self.shapes.get(name as usize).copied().filter(|&pattern| pattern != NONE)
    }

    /// The level of a channel, or of an edge without one.
    pub(super) fn channel_level(&self, channel: Option<ChannelId>) -> u32 {
        let listed = channel.and_then(|channel| *self.channel_levels.get(channel.0 as usize)?);
        listed.unwrap_or(self.default_level)
    }

    pub(super) fn process_level(&self, process: u32) -> u32 {
        self.process_levels.get(process as usize).copied().unwrap_or(0)
    }

    /// What a receiver is filed under: its channel, or its array if the channel depends on the state.
    pub(super) fn key(&self, array: u32, channel: Option<ChannelId>) -> u32 {
        channel.map_or(self.count + array, |channel| channel.0)
    }

    /// The listeners with the keys from `first` to `last`.
    pub(super) fn listeners(&self, first: u32, last: u32) -> &[Listener] {
        let start = self.listener_starts[first as usize];
        let end = self.listener_starts[last as usize + 1];
        self.listeners.span(Span { start, end })
    }
}
