//! The progress rule: what the facts of a strongly connected component say about its runs.
//!
//! Every infinite run ends up in one component, and every infinite path of the zone graph has a
//! run. In a component, one path takes all edges infinitely often. What is left to ask is whether
//! time can diverge along such a path, and the paper shows that only two things can prevent it: a
//! clock that is bounded and never reset, and a zero-check.
//!
//! The rule looks only at the edges of the component. What a run did to the clocks on its way
//! there does not matter: a clock that the component sets loses that value, and one that it does
//! not set grows from any value beyond every bound. So the paper's argument holds for a component
//! without assignments, even if the model has some elsewhere.

use crate::graph::facts::{self, CLEAR, DELAY, MOVE, Shape, TICK};

/// How a component shows that time can diverge in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// It need not: Zeno runs count.
    Any,
    /// By a tick of the extra clock (section 3.1 of the paper).
    Ticks,
    /// In a guessing graph: by a clear vertex and no blocking clock (section 4.1). In a graph of
    /// ages, the end of a tick counts as clear.
    Guesses,
    /// In the zone graph: by a clock that is reset and reaches 1, or as for `Unblocked`
    /// (section 4.2).
    Progress,
    /// By a state where time may pass, no blocking clock, no assignment and no zero-check. This
    /// is for graphs whose cycles need not be runs, where a clock that reaches 1 proves nothing.
    Unblocked,
}

#[derive(Clone, Copy)]
pub(crate) struct Rule {
    /// The marks that an accepting cycle has.
    pub marks: u64,
    pub timing: Timing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Judgement {
    /// No cycle in it is accepting.
    Barren,
    /// Every accepting cycle in it is Zeno.
    Zeno,
    /// A witness in it avoids the edges that bound a blocking clock.
    Blocked,
    /// The same, and it has assignments, so that a graph of ages can look for one meanwhile.
    BlockedAssigning,
    /// Only its graph of ages can tell.
    Assigning,
    /// Only its guessing graph can tell.
    ZeroChecked,
    Witness,
}

impl Rule {
    pub(super) fn with(self, timing: Timing) -> Self {
        Self { timing, ..self }
    }

    /// The flags that a witness has.
    pub(super) fn flags(self) -> u32 {
        MOVE | match self.timing {
            Timing::Any => 0,
            Timing::Ticks => TICK,
            Timing::Guesses => CLEAR,
            Timing::Progress | Timing::Unblocked => DELAY,
        }
    }

    /// Judges a component by `row`, the union of the facts of its edges.
    #[inline]
    pub(super) fn judge(self, shape: Shape, row: &[u32]) -> Judgement {
        let has_clock = |set: fn(Shape, &[u32], usize) -> u32| {
            (0..shape.words).any(|word| set(shape, row, word) != 0)
        };

        // An accepting run sees every mark, and takes real transitions.
        if facts::marks(row) & self.marks != self.marks || row[facts::FLAGS] & MOVE == 0 {
            return Judgement::Barren;
        }
        // A non-Zeno run waits infinitely often, so it delays, ticks or is clear infinitely often.
        if row[facts::FLAGS] & self.flags() != self.flags() {
            return Judgement::Zeno;
        }
        if matches!(self.timing, Timing::Any | Timing::Ticks) {
            return Judgement::Witness;
        }
        // A clock that goes from 0 to 1 again and again takes a time unit each time.
        if self.timing == Timing::Progress && has_clock(Shape::progressing) {
            return Judgement::Witness;
        }
        // An assignment can hide both a blocking clock and a zero-check from these facts, unless
        // they are those of a graph of ages.
        let assigning = self.timing != Timing::Guesses && has_clock(Shape::assigned);
        // A clock that is never set outgrows every bound, so a non-Zeno run takes the edges that
        // bound it only finitely often.
        if has_clock(Shape::blocking) {
            return if assigning { Judgement::BlockedAssigning } else { Judgement::Blocked };
        }
        if assigning {
            return Judgement::Assigning;
        }
        // At a clear vertex, the zero-checks are accounted for.
        if self.timing != Timing::Guesses && has_clock(Shape::zero_checked) {
            return Judgement::ZeroChecked;
        }
        // Late in a Zeno run, each bounded clock has been reset and is below a half. All bounds
        // are at least 1, so the run can wait half a unit, reset those clocks, and wait again.
        Judgement::Witness
    }
}
