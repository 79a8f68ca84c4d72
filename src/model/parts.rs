//! The parts of a model.

use crate::expression::{Array, Deed, Expr, Field, Interval, VariableId};
use crate::memory::Span;

pub(super) struct Process {
    pub name: u32,
    pub line: u32,
    pub locations: u32,
    /// The last call of `Builder::sync` that named this process.
    pub seen_by: u64,
    /// Holds the `rank` of the current location.
    pub field: Field,
}

pub(super) struct Location {
    pub name: u32,
    pub line: u32,
    pub process: u32,
    /// The position among the locations of its process.
    pub rank: u32,
    pub initial: bool,
    pub urgent: bool,
    pub committed: bool,
    pub invariant: Span,
    pub offers: Span,
}

pub(crate) struct Edge {
    pub line: u32,
    pub source: u32,
    pub target: u32,
    pub event: u32,
    /// 0 for an asynchronous edge, or else a number for its pair of process and event.
    pub port: u32,
    pub guard: Span,
    pub action: Span,
}

pub(super) struct ClockArray {
    pub array: Array,
    pub variable: VariableId,
}

pub(super) struct Int {
    pub array: Array,
    pub variable: VariableId,
    pub range: Interval,
    pub initial: i64,
}

pub(super) struct Sync {
    pub line: u32,
    pub members: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub process: u32,
    pub event: u32,
    pub port: u32,
    pub weak: bool,
}

/// Where a piece of code belongs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slot {
    Invariant(u32),
    Guard(u32),
    Action(u32),
}

/// The tree of one attribute, and the name under which its text is kept.
pub(super) struct Fragment {
    pub slot: Slot,
    pub root: Expr,
    pub text: u32,
}

/// One thing that may be done with clocks, and where.
#[derive(Clone, Copy)]
pub(crate) struct Use {
    pub slot: Slot,
    /// The line of the location or edge, or 0.
    pub line: u32,
    pub deed: Deed,
}
