//! The strongly non-Zeno construction (section 3.1 of the paper, after Tripakis, Yovine and
//! Bouajjani), as a system around another.
//!
//! Each transition that has the first acceptance mark gets a twin, a *tick*, which needs an extra
//! clock to have reached some period and resets it. The twin leads to a copy of the target, from
//! which one silent step leads on. A run is non-Zeno if and only if it can tick infinitely often.
//! That holds whatever the model does with its own clocks, and for any positive period.
//!
//! The paper's period is 1. Here it is the greatest common divisor of the clock bounds, so that
//! the graph does not depend on the unit in which the model counts time.

use super::facts;
use crate::dbm::bound::{Clock, Constraint, Update, le};
use crate::error::Error;
use crate::system::{AnySystem, ClockBounds, Kind, StateInfo, System, Transitions};

// The last byte of a state.
const ORIGINAL: u8 = 0;
const COPY: u8 = 1;

pub(crate) struct ExtraClock<'m> {
    inner: AnySystem<'m>,
    /// The first of the wanted marks, or 0 if none is wanted.
    mark: u64,
    period: i64,
}

fn greatest_common_divisor(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The unit in which `system` counts time, as far as its clock bounds show.
pub(crate) fn unit_of_time(system: &dyn System) -> i64 {
    let mut divisor = 0;
    for clock in 0..system.clocks() {
        let bounds = system.bounds(clock);
        for bound in [bounds.lower, bounds.upper] {
            divisor = greatest_common_divisor(divisor, bound.max(0) as u64);
        }
    }
    divisor.max(1) as i64
}

impl<'m> ExtraClock<'m> {
    pub fn new(inner: AnySystem<'m>, wanted: u64) -> Self {
        Self { mark: facts::first_mark(wanted), period: unit_of_time(&*inner), inner }
    }
}

impl System for ExtraClock<'_> {
    fn clocks(&self) -> usize {
        self.inner.clocks() + 1
    }

    fn state_size(&self) -> usize {
        self.inner.state_size() + 1
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        if clock < self.inner.clocks() {
            self.inner.bounds(clock)
        } else {
            ClockBounds::new(Some(self.period), None)
        }
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        self.inner.initial(out)
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        let last = self.inner.state_size();
        if state[last] == COPY {
            return out.stutter(&state[..last], &[ORIGINAL], 0);
        }
        let clock = Clock::new(self.clocks());
        self.inner.transitions(&state[..last], out)?;
        out.rewrite(&mut |out| {
            if out.draft.kind == Kind::Ordinary && out.draft.marks & self.mark == self.mark {
                out.draft.guard.push(Constraint::new(Clock::ZERO, clock, le(-self.period)))?;
                out.draft.updates.push(Update::reset(clock))?;
                out.draft.kind = Kind::Tick;
                out.draft.target[last] = COPY;
                out.commit()?;
                out.draft.guard.pop();
                out.draft.updates.pop();
                out.draft.kind = Kind::Ordinary;
                out.draft.target[last] = ORIGINAL;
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
