//! The one trait through which the search sees a model.

mod source;
mod state;
mod transitions;

pub(crate) use source::{HostSize, Source};
pub use state::StateInfo;
pub use transitions::Transitions;
pub(crate) use transitions::{Kind, Transition, set_clock};

use crate::dbm::bound::{Bound, Clock, Constraint, UNBOUNDED, le, lt};
use crate::error::{Error, bail};
use crate::limits;
use crate::memory::{Boxed, List, Memory, OutOfMemory, boxed, unsize};

/// A timed transition system whose discrete states are opaque bytes.
///
/// A [`Model`](crate::Model) gives one, and a host can implement it over its own successor
/// function. Two states are the same if their bytes are. Clocks count from 0, start at 0, and are
/// the library's business: the host only says what each transition does with them.
///
/// The methods must give the same answer, in the same order, each time they are asked. After one
/// fails for lack of memory or asks to stop, it is called again when the search goes on.
pub trait System {
    /// The number of clocks.
    fn clocks(&self) -> usize;

    /// The bytes in a state: at least 1.
    fn state_size(&self) -> usize;

    /// The largest constants that any guard or invariant compares `clock` with. A constraint
    /// above them is an error, since it would make the verdict wrong.
    fn bounds(&self, clock: usize) -> ClockBounds;

    /// Lists the initial states, each with [`Transitions::push`]. Guards are ignored here.
    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error>;

    /// Lists the transitions out of `state`, whatever the clocks are.
    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error>;

    /// Gives the invariant and urgency of `state`, and if wanted its own clock bounds.
    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error>;

    /// An optional shortcut: clears the bits of `state` that [`describe`](Self::describe) does not
    /// read, and returns `true`. States with the same outline are then described once.
    fn outline(&self, state: &mut [u8]) -> bool {
        let _ = state;
        false
    }

    /// The names that questions can use, for `index` from 0 until the first `None`.
    fn atom(&self, index: usize) -> Option<Atom<'_>> {
        let _ = index;
        None
    }

    /// The value in `state` of an element of the atom at `index`. Anything but 0 counts as true.
    fn value(&mut self, state: &[u8], index: usize, element: usize) -> Result<i64, Error> {
        let _ = (state, index, element);
        bail!(Host, "the system has atoms but gives them no values")
    }
}

impl<S: System + ?Sized> System for &mut S {
    fn clocks(&self) -> usize {
        S::clocks(self)
    }

    fn state_size(&self) -> usize {
        S::state_size(self)
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        S::bounds(self, clock)
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        S::initial(self, out)
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        S::transitions(self, state, out)
    }

    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error> {
        S::describe(self, state, out)
    }

    fn outline(&self, state: &mut [u8]) -> bool {
        S::outline(self, state)
    }

    fn atom(&self, index: usize) -> Option<Atom<'_>> {
        S::atom(self, index)
    }

    fn value(&mut self, state: &[u8], index: usize, element: usize) -> Result<i64, Error> {
        S::value(self, state, index, element)
    }
}

pub(crate) type AnySystem<'m> = Boxed<'m, dyn System + 'm>;

pub(crate) fn erase<'m>(
    memory: Memory<'m>,
    system: impl System + 'm,
) -> Result<AnySystem<'m>, OutOfMemory> {
    Ok(unsize(boxed(memory, system)?, |system| system as *mut (dyn System + 'm)))
}

/// Refuses a system that is past the limits.
pub(crate) fn check_limits(system: &dyn System) -> Result<(), Error> {
    if system.clocks() > limits::CLOCKS {
        bail!(Limit, "more than {} clocks", limits::CLOCKS);
    }
    if !(1..=limits::STATE_BYTES).contains(&system.state_size()) {
        bail!(Limit, "a state must have between 1 and {} bytes", limits::STATE_BYTES);
    }
    for bounds in (0..system.clocks()).map(|clock| system.bounds(clock)) {
        check_constant(bounds.largest())?;
    }
    Ok(())
}

pub(crate) fn check_constant(value: i64) -> Result<(), Error> {
    if !(-limits::CONSTANT..=limits::CONSTANT).contains(&value) {
        bail!(Limit, "the clock constant {value} is beyond {}", limits::CONSTANT);
    }
    Ok(())
}

/// The L and U bounds of a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockBounds {
    pub(crate) lower: i64,
    pub(crate) upper: i64,
    /// Whether a constraint may give the clock the upper bound 0.
    pub(crate) zero_checked: bool,
    /// Whether the clock may be set to anything but 0.
    pub(crate) assigned: bool,
}

impl ClockBounds {
    /// `lower` is the largest `c` in any `x > c`, `x >= c` or `x == c`, and `upper` the largest in
    /// any `x < c`, `x <= c` or `x == c`. `None` says that there is no such constraint.
    pub fn new(lower: Option<i64>, upper: Option<i64>) -> Self {
        let [lower, upper] = [lower, upper].map(|c| c.map_or(UNBOUNDED, |c| c.max(UNBOUNDED)));
        Self { lower, upper, zero_checked: upper >= 0, assigned: false }
    }

    pub(crate) fn largest(&self) -> i64 {
        self.lower.max(self.upper).max(0)
    }
}

/// Something that has a name and a value in each state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Atom<'a> {
    /// A label: true or false.
    Label(&'a str),
    /// A process and one of its locations, written `Process.location`.
    Location(&'a str, &'a str),
    /// An array of integers with this many elements; a plain integer has 1.
    Int(&'a str, usize),
}

/// How a clock or an int is compared with a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `!=`, for ints only.
    NotEqual,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Comparison {
    /// The comparison as it is written.
    pub fn symbol(self) -> &'static str {
        ["<", "<=", "==", "!=", ">=", ">"][self as usize]
    }

    #[inline]
    pub(crate) fn holds(self, a: i64, b: i64) -> bool {
        // One bit each for less, equal and greater, which spares a branch.
        let accepted = [0b001, 0b011, 0b010, 0b101, 0b110, 0b100][self as usize];
        accepted >> (a.cmp(&b) as i32 + 1) & 1 != 0
    }

    pub(crate) fn negated(self) -> Self {
        use Comparison::*;
        [AtLeast, Greater, NotEqual, Equal, Less, AtMost][self as usize]
    }

    /// The bounds on `left - right` and on `right - left` for a comparison with `value`.
    pub(crate) fn bounds(self, value: i64) -> [Option<Bound>; 2] {
        match self {
            Self::Less => [Some(lt(value)), None],
            Self::AtMost => [Some(le(value)), None],
            Self::Equal => [Some(le(value)), Some(le(-value))],
            Self::NotEqual => [None, None],
            Self::AtLeast => [None, Some(le(-value))],
            Self::Greater => [None, Some(lt(-value))],
        }
    }
}

/// Adds `constraint` to a conjunction. Clocks are never negative, so what that settles is left
/// out or becomes [`Constraint::FALSE`].
pub(crate) fn conjoin(
    conjunction: &mut List<'_, Constraint>,
    constraint: Constraint,
) -> Result<(), OutOfMemory> {
    let Constraint { left, right, bound, .. } = constraint;
    match bound >= le(0) {
        true if left.is_zero() || left == right => Ok(()),
        false if right.is_zero() || left == right => conjunction.push(Constraint::FALSE),
        _ => conjunction.push(constraint),
    }
}

/// Adds `left - right` compared with `value`, from line `origin`, to a conjunction.
pub(crate) fn conjoin_comparison(
    conjunction: &mut List<'_, Constraint>,
    (left, right): (Clock, Clock),
    comparison: Comparison,
    value: i64,
    origin: u32,
) -> Result<(), OutOfMemory> {
    let [above, under] = comparison.bounds(value);
    if let Some(bound) = above {
        conjoin(conjunction, Constraint { left, right, origin, bound })?;
    }
    if let Some(bound) = under {
        conjoin(conjunction, Constraint { left: right, right: left, origin, bound })?;
    }
    Ok(())
}

/// The number, from 1, of a clock that a host names from 0.
fn host_clock(clock: usize, clocks: usize) -> Result<Clock, Error> {
    if clock >= clocks {
        bail!(Host, "clock {clock} is not among the {clocks} declared clocks");
    }
    Ok(Clock::new(clock + 1))
}

/// Checks a host's constraint and adds it to a conjunction.
fn conjoin_checked(
    conjunction: &mut List<'_, Constraint>,
    clock: Clock,
    comparison: Comparison,
    value: i64,
) -> Result<(), Error> {
    if comparison == Comparison::NotEqual {
        bail!(Host, "a clock cannot be compared with `!=`");
    }
    check_constant(value)?;
    Ok(conjoin_comparison(conjunction, (clock, Clock::ZERO), comparison, value, 0)?)
}
