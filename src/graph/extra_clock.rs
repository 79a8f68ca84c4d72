//! The strongly non-Zeno construction (section 3.1 of the paper, after Tripakis, Yovine and
//! Bouajjani), as a system around another.
//!
//! Each transition that has the first acceptance mark gets a twin, a *tick*, which needs an extra
//! clock to be at least 1 and resets it. The twin leads to a copy of the target, from which one
//! silent step leads on. A run is non-Zeno if and only if it can tick infinitely often. That holds
//! whatever the model does with its own clocks, so it also serves for assignments.

use crate::dbm::bound::{Clock, Constraint, Update, le};
use crate::error::Error;
use crate::system::{AnySystem, ClockBounds, Kind, StateInfo, System, Transitions};

pub(crate) struct ExtraClock<'m> {
    inner: AnySystem<'m>,
    /// The first of the wanted marks, or 0 if none is wanted.
    mark: u64,
}

impl<'m> ExtraClock<'m> {
    pub fn new(inner: AnySystem<'m>, wanted: u64) -> Self {
        Self { inner, mark: wanted & wanted.wrapping_neg() }
    }
}

impl System for ExtraClock<'_> {
    fn clocks(&self) -> usize {
        self.inner.clocks() + 1
    }

    /// The last byte tells the copy from the original.
    fn state_size(&self) -> usize {
        self.inner.state_size() + 1
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        if clock < self.inner.clocks() {
            self.inner.bounds(clock)
        } else {
            ClockBounds::new(Some(1), None)
        }
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        self.inner.initial(out)
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        let (copy, clock) = (self.inner.state_size(), self.clocks());
        if state[copy] != 0 {
            return out.stutter(&state[..copy], &[0], 0);
        }
        self.inner.transitions(&state[..copy], out)?;
        out.rewrite(&mut |out| {
            if out.draft.kind == Kind::Ordinary && out.draft.marks & self.mark == self.mark {
                out.draft.guard.push(Constraint::new(Clock::ZERO, Clock::new(clock), le(-1)))?;
                out.draft.updates.push(Update::reset(Clock::new(clock)))?;
                (out.draft.kind, out.draft.target[copy]) = (Kind::Tick, 1);
                out.commit()?;
                out.draft.guard.pop();
                out.draft.updates.pop();
                (out.draft.kind, out.draft.target[copy]) = (Kind::Ordinary, 0);
            }
            out.commit()
        })
    }

    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error> {
        let size = self.inner.state_size();
        self.inner.describe(&state[..size], out)
    }

    fn outline(&self, state: &mut [u8]) -> bool {
        self.inner.outline(&mut state[..self.inner.state_size()])
    }
}
