//! Why an `empty` verdict may say less than it seems to.

use core::fmt;

use crate::witness::Witness;

/// What a [`Caveat`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CaveatKind {
    /// No initial state meets its invariants, so nothing happens at all.
    NoStart,
    /// The model has no run of the kind that counts, so every formula holds.
    NoRun,
    /// A state that violates the formula is reachable, but no run that counts goes on from there.
    ViolationReached,
    /// The budget or a stop cut short the look for a run that counts.
    Unfinished,
    /// The formula holds, but a state is reachable from which time cannot diverge. No formula can
    /// fail on a run through it.
    Timelock,
    /// The short look for such a state did not finish.
    TimelockNotRuledOut,
}

/// A warning that goes with an `empty` verdict. It displays as its message.
#[derive(Debug)]
pub struct Caveat<'m> {
    pub(super) kind: CaveatKind,
    pub(super) is_of_formula: bool,
    pub(super) allows_zeno: bool,
    pub(super) idles: bool,
    pub(super) witness: Option<Witness<'m>>,
}

impl<'m> Caveat<'m> {
    /// What it is about.
    pub fn kind(&self) -> CaveatKind {
        self.kind
    }

    /// Whether it is a warning. If not, it is only a note on what was left unchecked.
    pub fn is_warning(&self) -> bool {
        self.kind != CaveatKind::TimelockNotRuledOut
    }

    /// For [`CaveatKind::Timelock`]: a run into it, if there was memory for one.
    pub fn witness(&self) -> Option<&Witness<'m>> {
        self.witness.as_ref()
    }
}

impl fmt::Display for Caveat<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NO_START: &str = "no initial state meets its invariants at time 0";
        const ONLY: &str = "the formula holds only because";
        let run = if self.allows_zeno { "run" } else { "non-Zeno run" };
        match self.kind {
            CaveatKind::NoStart if !self.is_of_formula => {
                write!(f, "the model has no run at all: {NO_START}")
            }
            CaveatKind::NoStart => write!(f, "{ONLY} the model has no {run} at all: {NO_START}"),
            CaveatKind::NoRun => write!(f, "{ONLY} the model has no {run} at all"),
            CaveatKind::ViolationReached => {
                f.write_str("a state that violates the formula is reachable; ")?;
                write!(f, "{ONLY} no {run} goes on from there")?;
                // Otherwise a run may also be missing because it would have to stop moving.
                let time_stops = self.idles && !self.allows_zeno;
                f.write_str(if time_stops { ": time cannot diverge" } else { "" })
            }
            CaveatKind::Unfinished => write!(f, "could not tell whether the model has any {run}"),
            CaveatKind::Timelock => f.write_str(
                "the model has a timelock, and the formula says nothing of the runs into it; the \
                 query `E<> timelock` shows one",
            ),
            CaveatKind::TimelockNotRuledOut => f.write_str(
                "a short look did not rule out a timelock; the query `A[] not timelock` would",
            ),
        }
    }
}
