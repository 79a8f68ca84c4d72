//! The system whose infinite runs are the Zeno runs of another.
//!
//! A run is Zeno just when, from some transition on, less than one time unit is left. So any
//! transition may reset an extra clock and start a *slow* phase, in which that clock stays below 1.
//! This is the slow zone graph of Herbreteau and Srivathsan (2013), with a clock of its own in
//! place of their guards on the clocks that are reset. That makes it right for assignments too, and
//! leaves the other clocks' bounds alone. The clock is never reset again, so it counts nothing.

use super::subject::Observed;
use crate::dbm::bound::{Clock, Constraint, Update, lt};
use crate::error::Error;
use crate::system::{ClockBounds, Kind, StateInfo, System, Transitions};

// The last byte of a state.
const FREE: u8 = 0;
const SLOW: u8 = 1;

/// The transitions of the slow phase have the mark 1.
pub(super) struct Slow<'m>(pub Observed<'m>);

impl System for Slow<'_> {
    fn clocks(&self) -> usize {
        self.0.clocks() + 1
    }

    fn state_size(&self) -> usize {
        self.0.state_size() + 1
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        if clock < self.0.clocks() { self.0.bounds(clock) } else { ClockBounds::new(None, Some(1)) }
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        self.0.initial(out)
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        let (last, clock) = (state.len() - 1, Clock::new(self.clocks()));
        self.0.transitions(&state[..last], out)?;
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
        self.0.describe(&state[..last], out)?;
        if state[last] == FREE {
            out.ignore(clock.index());
            return Ok(());
        }
        Ok(out.invariant.push(Constraint::new(clock, Clock::ZERO, lt(1)))?)
    }

    fn outline(&self, state: &mut [u8]) -> bool {
        let last = state.len() - 1;
        self.0.outline(&mut state[..last])
    }
}
