//! Exact clock values along a run, as multiples of one common fraction.

use core::fmt;

use super::claim::{Claim, Place};
use crate::dbm::bound::{Bound, Clock, Constraint};
use crate::error::{Error, bail, error};
use crate::lasso::{Fraction, Lasso};
use crate::memory::{List, Span};
use crate::model::Model;

/// A constraint as a model would write it, with its line.
pub(super) struct Written<'a>(pub &'a Model<'a>, pub Constraint);

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Constraint { left, right, origin, bound } = self.1;
        let (name, or_equal) = (
            |clock: Clock| self.0.clock_named(clock.index() as u32),
            if bound.is_strict() { "" } else { "=" },
        );
        match (left.index(), right.index()) {
            (0, 0) => return f.write_str("a condition that is false"),
            (_, 0) => write!(f, "{}<{or_equal}{}", name(left), bound.constant())?,
            (0, _) => write!(f, "{}>{or_equal}{}", name(right), -bound.constant())?,
            _ => write!(f, "{}-{}<{or_equal}{}", name(left), name(right), bound.constant())?,
        }
        if origin > 0 { write!(f, " (line {origin})") } else { Ok(()) }
    }
}

pub(super) struct Clocks<'a, 'm> {
    model: &'m Model<'m>,
    pub lasso: &'a Lasso<'m>,
    /// The parts that a time unit has.
    pub unit: u64,
    /// By clock, from 1.
    pub values: List<'m, i128>,
    before: List<'m, i128>,
    /// When each state so far was entered.
    pub times: List<'m, i128>,
}

/// Values stay below this, so that no sum or difference of two overflows.
const LARGEST: i128 = 1 << 120;

fn overflow() -> Error {
    error!(Overflow, "the delays are too large or too fine to be added exactly")
}

impl<'a, 'm> Clocks<'a, 'm> {
    pub fn new(
        model: &'m Model<'m>,
        lasso: &'a Lasso<'m>,
        claim: &Claim<'_>,
    ) -> Result<Self, Error> {
        let memory = lasso.constraints.memory();
        let unit = claim
            .delays()
            .try_fold(1, |unit, (_, delay)| delay.common_denominator(unit))
            .ok_or_else(overflow)?;
        let (values, times) =
            (List::filled(memory, lasso.clocks + 1, 0)?, List::filled(memory, 1, 0)?);
        let clocks = Self { model, lasso, unit, values, before: List::new(memory), times };
        clocks.require(lasso.leg(0).invariant, Place::Run(0), "the initial state")?;
        Ok(clocks)
    }

    /// Whether `amount` of time is within the encoded `bound`.
    pub fn is_within(&self, amount: i128, bound: Bound) -> bool {
        amount + i128::from(bound.is_strict())
            <= i128::from(bound.constant()) * i128::from(self.unit)
    }

    fn require(&self, constraints: Span, place: Place, what: &str) -> Result<(), Error> {
        for &constraint in self.lasso.constraints.span(constraints) {
            let [left, right] = [constraint.left, constraint.right].map(Clock::index);
            if self.is_within(self.values[left] - self.values[right], constraint.bound) {
                continue;
            }
            let needed = Written(self.model, constraint);
            let mut error = error!(Rejected, "{place}: {what} needs {needed}");
            for clock in [left, right].into_iter().filter(|&clock| clock != 0) {
                let value = u64::try_from(self.values[clock])
                    .ok()
                    .and_then(|n| Fraction::new(n, self.unit));
                if let Some(value) = value {
                    error.append(format_args!(
                        ", and {} is {value}",
                        self.model.clock_named(clock as u32)
                    ));
                }
            }
            return Err(error);
        }
        Ok(())
    }

    /// `delay` in parts of the unit.
    pub fn parts(&self, delay: Fraction) -> i128 {
        i128::from(delay.numerator()).saturating_mul((self.unit / delay.denominator()).into())
    }

    /// Whether `constraint` would hold after waiting for `delay`.
    #[cfg(feature = "uppaal")]
    pub fn holds_after(&self, delay: Fraction, constraint: Constraint) -> bool {
        let value = |clock: Clock| match clock.index() {
            0 => 0,
            clock => self.values[clock] + self.parts(delay).min(LARGEST),
        };
        self.is_within(value(constraint.left) - value(constraint.right), constraint.bound)
    }

    /// Waits for `delay`, then takes the next transition, which a rejection calls `place`.
    pub fn take(&mut self, place: Place, delay: Fraction) -> Result<(), Error> {
        let position = self.times.len() - 1;
        let leg = self.lasso.leg(position);
        if leg.urgent && delay != Fraction::ZERO {
            bail!(Rejected, "{place} waits in an urgent or committed location");
        }
        let add =
            |a: i128, b: i128| a.checked_add(b).filter(|&sum| sum < LARGEST).ok_or_else(overflow);
        let delay = self.parts(delay);
        self.times.push(add(self.times[position], delay)?)?;
        for value in &mut self.values[1..] {
            *value = add(*value, delay)?;
        }
        self.require(leg.invariant, place, "after the delay, the invariant")?;
        self.require(leg.guard, place, "the guard")?;
        self.before.assign(&self.values)?;
        for update in self.lasso.updates.span(leg.updates) {
            let offset = i128::from(update.offset) * i128::from(self.unit);
            self.values[update.clock.index()] = add(self.before[update.source.index()], offset)?;
        }
        self.require(self.lasso.leg(position + 1).invariant, place, "the invariant of its target")
    }
}
