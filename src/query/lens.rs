//! What a query needs zones to keep, beyond what the system itself does.
//!
//! Extrapolation keeps only what the clock bounds ask for. So the constants of a query count among
//! them, in every state, and so do those of a clock that is copied to one that it reads. Its
//! diagonals are kept in the discrete state, just as a model's are.

use crate::dbm::bound::Clock;
use crate::error::{Error, ErrorKind, error};
use crate::expression::{Deed, Interval, Layout};
use crate::memory::{List, Memory};
use crate::model::{Bounds, Diagonals, Name, Slot, Use};
use crate::property::clock_name;
use crate::system::{Assignment, ClockBounds, Comparison, StateInfo, System};

/// How fine the zones of a search are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// Lower and upper bounds apart, and a zone covers those that it simulates. A zone then holds
    /// valuations that can do less than any real one, and a real one may be in no zone.
    Simulation,
    /// The same, but a zone covers only those that it includes. So every real valuation is in one.
    Inclusion,
    /// Lower and upper bounds are equal, so each valuation of a zone is in the region of a real
    /// one, and can do just what that can.
    Regions,
}

/// A clock whose values up to `ceiling` are to be told apart from one side.
#[derive(Clone, Copy)]
pub(super) struct Gauge {
    pub clock: Clock,
    /// `AtLeast` keeps how large it can be, and `AtMost` how small.
    pub side: Comparison,
    pub ceiling: i64,
}

pub(super) struct Lens<'m> {
    pub diagonals: Diagonals<'m>,
    bounds: Bounds<'m>,
    /// The bytes in a state, with those for the diagonals.
    pub state_size: usize,
    pub grain: Grain,
}

fn interval([min, max]: [i64; 2]) -> Interval {
    Interval { min, max }
}

/// The one combination that [`Diagonals`] refuse, where the diagonal is on no line of the model.
fn in_words_of_queries(error: Error) -> Error {
    if error.kind() != ErrorKind::Unsupported {
        return error;
    }
    let refusal = error!(
        Unsupported,
        "this sets a clock to a clock plus an offset, and the query needs a difference with it: one \
         that it names, or a border of a timelock on its paths; both at once are undecidable"
    );
    refusal.at(error.line().unwrap_or(0), 0)
}

impl<'m> Lens<'m> {
    pub fn new(
        memory: Memory<'m>,
        system: &dyn System,
        comparisons: &mut dyn Iterator<Item = Deed>,
        gauge: Option<Gauge>,
        grain: Grain,
    ) -> Result<Self, Error> {
        let mut bounds = Bounds::new(memory, system.clocks())?;
        for clock in 0..system.clocks() {
            bounds.global[clock + 1] = system.bounds(clock);
        }
        let mut uses = List::new(memory);
        let mut add = |deed, line| uses.push(Use { slot: Slot::Guard(0), line, deed });
        for deed in comparisons {
            match deed {
                // A comparison may stand under a negation, so it counts on both sides.
                Deed::Compare { left, right: Interval::ZERO, value, .. } => {
                    for clock in left.clocks() {
                        bounds.raise_floor(clock, [value.max.max(0); 2]);
                    }
                }
                // `!=` is the negation of `==`, and has its thresholds.
                Deed::Compare { left, right, how: Comparison::NotEqual, value } => {
                    add(Deed::Compare { left, right, how: Comparison::Equal, value }, 0)?;
                }
                _ => add(deed, 0)?,
            }
        }
        if let Some(Gauge { clock, side, ceiling }) = gauge {
            let sides = [Comparison::AtLeast, Comparison::AtMost];
            bounds.raise_floor(
                clock.index(),
                sides.map(|own| if own == side { ceiling } else { -1 }),
            );
        }
        for &Assignment { clocks, sources, offsets, line } in system.assignments() {
            let [clock, source, offset] = [clocks, sources, offsets].map(interval);
            add(Deed::Set { clock, source, offset, certain: false }, line)?;
        }
        let names = |clock| {
            let (array, index) = clock_name(system, clock);
            Name::new(array, index)
        };
        let mut layout = Layout::after(system.state_size());
        let diagonals =
            Diagonals::of(memory, &uses, &mut layout, &names).map_err(in_words_of_queries)?;
        bounds.raise_floors(&diagonals, &uses, &names)?;
        let state_size = if diagonals.is_empty() { system.state_size() } else { layout.bytes() };
        Ok(Self { diagonals, bounds, state_size, grain })
    }

    /// The bounds of a clock that counts from 0.
    pub fn bounds(&self, clock: usize) -> ClockBounds {
        let own = self.bounds.global[clock + 1];
        let both = own.lower.max(own.upper);
        if self.grain == Grain::Regions {
            ClockBounds { lower: both, upper: both, ..own }
        } else {
            own
        }
    }

    /// Raises the bounds that the system has given a state.
    pub fn describe(&self, info: &mut StateInfo<'_>) {
        for (clock, &[lower, upper]) in self.bounds.floors.iter().enumerate().skip(1) {
            let (lower, upper) = (info.lower[clock].max(lower), info.upper[clock].max(upper));
            let both = lower.max(upper);
            (info.lower[clock], info.upper[clock]) =
                if self.grain == Grain::Regions { (both, both) } else { (lower, upper) };
        }
    }
}
