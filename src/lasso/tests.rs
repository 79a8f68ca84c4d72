//! Finite paths, and the values of clocks along a run.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::{Fraction, Lasso};
use crate::dbm::bound::{Bound, Clock, Constraint, le, lt};
use crate::error::ErrorKind;
use crate::memory::Budget;
use crate::model::Model;
use crate::system::{HostSize, Source, erase};

const ZERO: Clock = Clock::ZERO;
const X: Clock = Clock::new(1);
const Y: Clock = Clock::new(2);

/// Takes the first transition `steps` times from the location `a` of a model with the clocks `x`
/// and `y`. With a `goal`, that is a finite path; without, the last step is the cycle.
fn along<T>(
    rest: &str,
    steps: usize,
    goal: Option<&[(Clock, Clock, Bound)]>,
    ask: impl FnOnce(&Lasso<'_>) -> T,
) -> T {
    let budget = Budget::heap(1 << 24);
    let start = "system:s\nevent:e\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:a{initial:}";
    let model = Model::parse(&budget, format!("{start}\n{rest}").as_str()).unwrap();
    let system = erase(&budget, model.literal_system(&budget).unwrap()).unwrap();
    let host = HostSize::of(&*system);
    let mut source = Source::new(&budget, system, host).unwrap();
    let mut lasso = Lasso::new(&budget, 2);
    source.expand(None).unwrap();
    let mut state = source.transitions.get(0).target.to_vec();
    for _ in 0..steps {
        source.describe(&state).unwrap();
        source.expand(Some(&state)).unwrap();
        lasso.end_stem();
        lasso.push(&state, &source.info, Some(source.transitions.get(0))).unwrap();
        state = source.transitions.get(0).target.to_vec();
    }
    if let Some(goal) = goal {
        let goal: Vec<_> = goal.iter().map(|&(x, y, bound)| Constraint::new(x, y, bound)).collect();
        source.describe(&state).unwrap();
        lasso.end_path(&state, &source.info, &goal).unwrap();
    }
    ask(&lasso)
}

fn words(fractions: &[Fraction]) -> String {
    fractions.iter().map(Fraction::to_string).collect::<Vec<_>>().join(" ")
}

/// The delays of a path, its wait, and the clocks at its end.
fn timed(rest: &str, steps: usize, goal: &[(Clock, Clock, Bound)]) -> Option<String> {
    along(rest, steps, Some(goal), |path| {
        let timed = path.time_path(None).unwrap()?;
        let values = path.clock_values(timed.delays.iter().copied().chain([timed.wait])).unwrap();
        Some(format!("[{}] {} [{}]", words(&timed.delays), timed.wait, words(values.after(steps))))
    })
}

#[test]
fn a_path_without_steps_only_waits() {
    assert_eq!(timed("", 0, &[]).unwrap(), "[] 0 [0 0]");
    assert_eq!(timed("", 0, &[(ZERO, X, lt(-2)), (Y, ZERO, lt(3))]).unwrap(), "[] 5/2 [5/2 5/2]");
    assert_eq!(timed("", 0, &[(X, Y, lt(0))]), None);
}

#[test]
fn a_goal_decides_the_earlier_delays() {
    let rest = "location:P:b{invariant: y <= 4}\nedge:P:a:b:e{provided: x >= 1 : do: y = 0}";
    assert_eq!(timed(rest, 1, &[]).unwrap(), "[1] 0 [1 0]");
    assert_eq!(timed(rest, 1, &[(ZERO, X, le(-10))]).unwrap(), "[6] 4 [10 4]");
    assert_eq!(timed(rest, 1, &[(Y, X, le(-7)), (ZERO, Y, le(-2))]).unwrap(), "[7] 2 [9 2]");
    assert_eq!(timed(rest, 1, &[(ZERO, Y, lt(-4))]), None);
    assert_eq!(timed(rest, 1, &[(X, Y, lt(1))]), None);
}

#[test]
fn a_path_does_not_wait_in_an_urgent_state() {
    let rest = "location:P:b{urgent:}\nedge:P:a:b:e{do: y = 0}";
    assert_eq!(timed(rest, 1, &[(ZERO, X, le(-3))]).unwrap(), "[3] 0 [3 0]");
    assert_eq!(timed(rest, 1, &[(ZERO, Y, lt(0))]), None);
}

#[test]
fn clock_values_follow_assignments_round_the_cycle() {
    let rest = "location:P:b\nedge:P:a:b:e{do: x = 5}\nedge:P:b:b:e{do: y = x + 2; x = 1}";
    along(rest, 2, None, |lasso| {
        let delays = ["1/2", "1/3", "2"].map(|delay| delay.parse().unwrap());
        let values = lasso.clock_values(delays).unwrap();
        assert_eq!([0, 1, 2].map(|step| words(values.after(step))), ["5 1/2", "1 22/3", "1 5"]);
        let too_long = lasso.clock_values([Fraction::new(u64::MAX, 1).unwrap(); 2]);
        assert_eq!(too_long.err().map(|error| error.kind()), Some(ErrorKind::Overflow));
    });
}
