//! The system whose infinite runs are the Zeno runs of another.
//!
//! A run is Zeno just when, from some transition on, less than a given time is left. So any
//! transition may reset an extra clock and start a *slow* phase, in which that clock stays below
//! that *window*. Any will do; it is the unit of the model, so that no count depends on that unit.
//! This is the slow zone graph of Herbreteau and Srivathsan (2013), with a clock of its own in
//! place of their guards on the clocks that are reset. That makes it right for assignments too, and
//! leaves the other clocks' bounds alone.

use super::subject::Observed;
use crate::dbm::bound::{Clock, Constraint, Update, lt};
use crate::error::Error;
use crate::graph::unit_of_time;
use crate::system::{ClockBounds, Kind, StateInfo, System, Transitions};

// The last byte of a state.
const FREE: u8 = 0;
const SLOW: u8 = 1;

/// The transitions of the slow phase have the mark 1.
pub(super) struct Slow<'m> {
    inner: Observed<'m>,
    window: i64,
}

impl<'m> Slow<'m> {
    pub fn new(inner: Observed<'m>) -> Self {
        Self { window: unit_of_time(&inner), inner }
    }
}

impl System for Slow<'_> {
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
            ClockBounds::new(None, Some(self.window))
        }
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        self.inner.initial(out)
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        let (last, clock) = (state.len() - 1, Clock::new(self.clocks()));
        self.inner.transitions(&state[..last], out)?;
        out.rewrite(&mut |out| {
            if state[last] == FREE && out.draft.kind == Kind::Ordinary {
                out.draft.target[last] = SLOW;
                out.draft.updates.push(Update::reset(clock))?;
                out.commit()?;
                out.draft.updates.pop();
            }
            out.draft.target[last] = state[last];
            out.draft.marks = (state[last] == SLOW).into();
            out.commit()
        })
    }

    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error> {
        let (last, clock) = (state.len() - 1, Clock::new(self.clocks()));
        self.inner.describe(&state[..last], out)?;
        if state[last] == FREE {
            out.ignore(clock.index());
            return Ok(());
        }
        Ok(out.invariant.push(Constraint::new(clock, Clock::ZERO, lt(self.window)))?)
    }

    fn outline(&self, state: &mut [u8]) -> bool {
        let last = state.len() - 1;
        self.inner.outline(&mut state[..last])
    }
}
