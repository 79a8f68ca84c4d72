//! What the searches have found out about a node.

/// What the search found in a component that it is done with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// No accepting cycle.
    Barren,
    /// Accepting cycles, all of them Zeno.
    Rejected,
    /// A cycle that passes the rule, but may owe that to covering edges.
    Suspect,
}

/// A set of properties of a node, or their union over several nodes.
#[derive(Clone, Copy)]
pub(crate) struct Flags(u8);

impl Flags {
    pub const EMPTY: Self = Self(0);
    pub const VISITED: Self = Self(1);
    /// In the covering graph, it has an edge with the first acceptance mark.
    pub const MARKED: Self = Self(2);
    /// It is in a component that was [`Outcome::Rejected`].
    pub const REJECTED: Self = Self(4);
    /// It is in a component that is [`Outcome::Suspect`].
    pub const SUSPECT: Self = Self(8);
    /// Of a discrete state only: the exact search has been in it.
    pub const ENTERED: Self = Self(16);
    /// Of a discrete state only: its transitions are listed zone by zone.
    #[cfg(feature = "uppaal")]
    pub const WIDE: Self = Self(32);
    /// In such a state: its zone has had its turn.
    #[cfg(feature = "uppaal")]
    pub const LISTED: Self = Self(64);

    /// Whether this has all of `flags`.
    #[inline(always)]
    pub fn has(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }

    #[inline(always)]
    pub fn insert(&mut self, flags: Self) {
        self.0 |= flags.0;
    }
}
