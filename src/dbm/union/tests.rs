//! Each operation on unions against the same operation on sets of points.

use std::vec;
use std::vec::Vec;

use fastrand::Rng;

use super::Union;
use crate::dbm::bound::{Bound, Clock, Constraint, le, lt};
use crate::dbm::matrix::{Matrix, includes};
use crate::error::{Error, ErrorKind};
use crate::memory::Budget;

const DIM: usize = 3;
/// Constants are multiples of this. Even values then give two clocks a point in every region, and
/// whole delays from them pass through every region on the way.
const UNIT: i64 = 6;
const LARGEST: i64 = 2;
/// Past any sum of two constants, so that no zone starts beyond it.
const FAR: i64 = (2 * LARGEST + 2) * UNIT;

type Point = [i64; DIM];

fn points() -> impl Iterator<Item = Point> {
    let values = || (0..=FAR).step_by(2);
    values().flat_map(move |x| values().map(move |y| [0, x, y]))
}

fn in_zone(zone: &[i64], point: Point) -> bool {
    let mut entries = zone.iter().enumerate();
    entries.all(|(at, &entry)| le(point[at / DIM] - point[at % DIM]) <= Bound::from_raw(entry))
}

fn in_union(union: &Union<'_>, point: Point) -> bool {
    union.zones().any(|zone| in_zone(zone, point))
}

fn random_constraint(rng: &mut Rng) -> Constraint {
    let left = rng.usize(..DIM);
    let right = (left + rng.usize(1..DIM)) % DIM;
    let constant = rng.i64(-LARGEST..=LARGEST) * UNIT;
    let bound = if rng.bool() { le(constant) } else { lt(constant) };
    Constraint::new(Clock::new(left), Clock::new(right), bound)
}

fn random_zone(rng: &mut Rng) -> Vec<i64> {
    loop {
        let mut entries = vec![0; DIM * DIM];
        let mut zone = Matrix { entries: &mut entries, dim: DIM };
        zone.set_universe();
        let mut constraints = (0..rng.usize(1..5)).map(|_| random_constraint(rng));
        if constraints.all(|c| zone.constrain(c.left, c.right, c.bound).unwrap()) {
            return entries;
        }
    }
}

fn random_union<'m>(budget: &'m Budget<'m>, rng: &mut Rng) -> Union<'m> {
    let mut union = Union::new(budget, DIM);
    for _ in 0..rng.usize(..6) {
        union.add(&random_zone(rng)).unwrap();
    }
    union
}

/// Checks the points of `union`, and that its zones are tight, not empty and not nested.
#[track_caller]
fn assert_holds(union: &Union<'_>, seed: u64, expected: &dyn Fn(Point) -> bool) {
    for point in points() {
        assert_eq!(in_union(union, point), expected(point), "seed {seed}, {point:?}");
    }
    assert_eq!(union.is_empty(), !points().any(expected), "seed {seed}");
    for zone in union.zones() {
        let mut closed = zone.to_vec();
        assert_eq!(Matrix { entries: &mut closed, dim: DIM }.close(), Ok(true), "seed {seed}");
        assert_eq!(closed, zone, "seed {seed}");
        assert_eq!(union.zones().filter(|other| includes(other, zone)).count(), 1, "seed {seed}");
    }
}

#[test]
fn operations_agree_with_sets_of_points() {
    let budget = Budget::heap(1 << 20);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let own = random_union(&budget, rng);
        let other = random_union(&budget, rng);
        let zone = random_zone(rng);
        let constraint = random_constraint(rng);

        let after = |change: &dyn Fn(&mut Union<'_>) -> Result<(), Error>| {
            let mut union = own.copy().unwrap();
            change(&mut union).unwrap();
            union
        };
        let had = |point| in_union(&own, point);
        let satisfies = |point: Point| {
            le(point[constraint.left.index()] - point[constraint.right.index()]) <= constraint.bound
        };
        let delayed = |[_, x, y]: Point, delay: i64| had([0, x + delay, y + delay]);

        let added = after(&|union| Ok(union.add(&zone).map(drop)?));
        assert_holds(&added, seed, &|p| had(p) || in_zone(&zone, p));
        assert_holds(&after(&|u| u.constrain(&constraint)), seed, &|p| had(p) && satisfies(p));
        assert_holds(&after(&|u| u.intersect_zone(&zone)), seed, &|p| had(p) && in_zone(&zone, p));
        assert_holds(&after(&|u| u.subtract_zone(&zone, None)), seed, &|p| {
            had(p) && !in_zone(&zone, p)
        });
        assert_holds(&after(&|u| u.intersect(&other)), seed, &|p| had(p) && in_union(&other, p));
        assert_holds(&after(&|u| u.subtract(&other)), seed, &|p| had(p) && !in_union(&other, p));
        assert_holds(&after(&|u| u.down()), seed, &|p| (0..=FAR).any(|d| delayed(p, d)));
        assert_holds(&after(&|u| u.up()), seed, &|p| (0..=p[1].min(p[2])).any(|d| delayed(p, -d)));

        let mut source = own.copy().unwrap();
        assert_holds(&source.take(), seed, &had);
        assert_holds(&source, seed, &|_| false);
    }
}

#[test]
fn zones_may_cover_together_what_none_covers_alone() {
    let budget = Budget::heap(1 << 20);
    let mut only_together = 0;
    for seed in 0..4000 {
        let rng = &mut Rng::with_seed(seed);
        let union = random_union(&budget, rng);
        let zone = random_zone(rng);
        let expected = points().all(|point| !in_zone(&zone, point) || in_union(&union, point));
        assert_eq!(union.covers(&zone), Ok(expected), "seed {seed}");
        only_together += usize::from(expected && !union.has_zone_around(&zone));
    }
    assert!(only_together > 50, "{only_together}");
}

#[test]
fn what_can_take_long_can_be_stopped() {
    let budget = Budget::heap(1 << 20);
    let stop = core::sync::atomic::AtomicBool::new(true);
    let mut stopped = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (union, zone) = (random_union(&budget, rng), random_zone(rng));
        if union.is_empty() || union.has_zone_around(&zone) {
            continue;
        }
        assert_eq!(union.covers_until(&zone, Some(&stop)), Err(Error::stopped()));
        assert_eq!(
            union.copy().unwrap().subtract_until(&union, Some(&stop)),
            Err(Error::stopped())
        );
        stopped += 1;
    }
    assert!(stopped > 50, "{stopped}");
}

#[test]
fn running_out_of_memory_changes_nothing() {
    let roomy = Budget::heap(1 << 20);
    let mut failures = 0;
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let tight = Budget::heap(rng.usize(..1200));
        let other = random_union(&roomy, rng);
        let mut union = Union::new(&tight, DIM);
        for _ in 0..6 {
            let before = union.entries.to_vec();
            let outcome = match rng.u8(..6) {
                0 => union.subtract(&other),
                1 => union.intersect(&other),
                2 => union.down(),
                _ => union.add(&random_zone(rng)).map(drop).map_err(Error::from),
            };
            if let Err(error) = outcome {
                assert_eq!(error.kind(), ErrorKind::OutOfMemory, "seed {seed}");
                assert_eq!(*union.entries, before, "seed {seed}");
                failures += 1;
            }
        }
    }
    assert!(failures > 500, "{failures}");
}
