//! The searches that a query is made of. `plan` says which comes after which.

use crate::search::Timing;

/// How a maximal path with finitely many transitions goes on after the last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// Time passes forever.
    Idles,
    /// Time is bounded, and nothing can fire any more.
    TimeStops,
}

/// What a search for one state is after.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// The predicate of `E<>`, or the negation of that of `A[]`.
    Predicate,
    /// The last stretch of a maximal path that keeps the predicate.
    End(End),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Task {
    /// Works out which reachable states are timelocked.
    Locks,
    /// Looks for a state. The first try is on coarse zones, which hold valuations that no run has.
    /// If all that it finds is such a one, the second is `by_regions`.
    Find { goal: Goal, by_regions: bool },
    /// Looks for an infinite path that keeps the predicate.
    Cycle(Timing),
    /// Looks for any Zeno run.
    ZenoRun,
    /// Finds the extremes of all the int expressions.
    Ints,
    /// Finds the extreme of the clock that is expression `index`, unless it is above `ceiling`.
    Clock { index: usize, ceiling: i64, is_bounded: bool },
    /// Tells whether that clock has no supremum.
    Growth { index: usize, ceiling: i64 },
}

/// How a task has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Finding {
    Found,
    /// There is nothing to find, or all that was to be worked out has been.
    Nothing,
    /// The zones were too coarse to tell.
    TooCoarse,
}
