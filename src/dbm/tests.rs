//! The packed zones of the search against full matrices, for each entry type and set of kernels.

use std::vec::Vec;
use std::{format, vec};

use fastrand::Rng;

use super::bound::{Bound, Clock, Constraint, Entry, UNBOUNDED, Update, le, lt};
use super::matrix::Matrix;
use super::zones::{Extrapolation, FrameId, FrameSpec, Jump, JumpId, Sizing, Store, Zone};
use crate::memory::Budget;

/// A walk through random transitions, under clock bounds that stay the same.
struct Walk {
    rng: Rng,
    lower: Vec<i64>,
    upper: Vec<i64>,
    /// The constants are multiples of this.
    unit: i64,
}

impl Walk {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let clocks = [1, 2, 3, 4, 7, 9, 17, 20][rng.usize(..8)];
        let unit = [1, 100_000, 100_000_000_000][rng.usize(..3)];
        let mut bounds = || {
            let others = (0..clocks).map(|_| (rng.i64(-1..5) * unit).max(UNBOUNDED));
            [0].into_iter().chain(others).collect()
        };
        Self { lower: bounds(), upper: bounds(), rng, unit }
    }

    fn open<'m>(&self, budget: &'m Budget<'m>, vectors: bool) -> Store<'m> {
        let larger = self.lower.iter().zip(&self.upper).map(|(&l, &u)| l.max(u).max(0));
        let (largest, total) = (larger.clone().max().unwrap(), larger.sum());
        let (clocks, extrapolation) = (self.lower.len() - 1, Extrapolation::LuPlus);
        Sizing { clocks, largest, total, assigns: false, extrapolation, vectors }
            .open(budget)
            .unwrap()
    }

    fn constraints(&mut self) -> Vec<Constraint> {
        let one = |_| {
            let (x, above) = (self.rng.usize(1..self.lower.len()), self.rng.bool());
            let most = if above { self.upper[x] } else { self.lower[x] };
            let c = (most > 0).then(|| self.rng.i64(1..=most / self.unit) * self.unit)?;
            let encode = if self.rng.bool() { le } else { lt };
            Some(if above {
                Constraint::new(Clock::new(x), Clock::ZERO, encode(c))
            } else {
                Constraint::new(Clock::ZERO, Clock::new(x), encode(-c))
            })
        };
        (0..2).filter_map(one).collect()
    }

    /// The textbook successor.
    fn successor(&self, zone: &[i64], jump: Jump<'_>, target: &FrameSpec<'_>) -> Option<Vec<i64>> {
        let mut entries = zone.to_vec();
        let mut zone = Matrix { entries: &mut entries, dim: self.lower.len() };
        let meet = |zone: &mut Matrix<'_, i64>, all: &[Constraint]| {
            all.iter().all(|c| zone.constrain(c.left, c.right, c.bound).unwrap()).then_some(())
        };
        meet(&mut zone, jump.guard)?;
        jump.updates.iter().for_each(|update| zone.assign(update.clock, Clock::ZERO, 0).unwrap());
        meet(&mut zone, target.invariant)?;
        if !target.urgent {
            zone.up();
            meet(&mut zone, target.invariant)?;
        }
        zone.extrapolate(&|x| (self.lower[x.index()], self.upper[x.index()])).unwrap();
        Some(entries)
    }
}

#[test]
fn successors_are_the_textbooks() {
    let mut taken = 0;
    for seed in 0..600 {
        let (budget, mut walk) = (Budget::heap(1 << 24), Walk::new(seed));
        let dim = walk.lower.len();
        let mut stores = [true, false].map(|vectors| (walk.open(&budget, vectors), Zone::ORIGIN));
        let (mut full, mut invariant) = (vec![le(0).raw(); dim * dim], Vec::new());
        for name in 0..25 {
            let resets = (1..dim).filter(|_| name == 0 || walk.rng.usize(..dim) == 0);
            let updates: Vec<_> = resets.map(Clock::new).map(Update::reset).collect();
            let [guard, next] =
                [(); 2].map(|()| if name == 0 { vec![] } else { walk.constraints() });
            let (urgent, lower, upper) = (walk.rng.u8(..5) == 0, &walk.lower, &walk.upper);
            let spec = FrameSpec { lower, upper, invariant: &next, urgent };
            let jump = Jump { guard: &guard, updates: &updates, target: FrameId(0) };
            let expected = walk.successor(
                &full,
                Jump { guard: &[&guard[..], &invariant].concat(), ..jump },
                &spec,
            );
            for (store, zone) in &mut stores {
                let (frame, place) =
                    (store.frame(&spec).unwrap(), format!("seed {seed}, step {name}"));
                let enabled =
                    store.successor(*zone, Jump { target: frame, ..jump }, JumpId(name)).unwrap();
                assert_eq!(enabled, expected.is_some(), "{place}");
                let Some(expected) = &expected else { continue };
                *zone = Zone { frame, id: store.store().unwrap() };
                for (at, &entry) in expected.iter().enumerate() {
                    let (x, y) = (at / dim, at % dim);
                    let kept = (lower[x] >= 0 && upper[y] >= 0).then_some(Bound::from_raw(entry));
                    assert_eq!(
                        store.bound(*zone, Clock::new(x), Clock::new(y)),
                        kept,
                        "{place}, entry {x} {y}"
                    );
                }
            }
            if let Some(expected) = expected {
                (full, invariant, taken) = (expected, next, taken + 1);
            }
        }
    }
    assert!(taken > 5000, "{taken}");
}

/// Whether each point of `inner` is simulated by one of `outer`, from the definition of the LU
/// preorder. Points count in thirds, which gives two clocks a point in every region.
fn simulates(walk: &Walk, outer: &[i64], inner: &[i64]) -> bool {
    let thirds =
        |bound: i64| if bound == i64::INFINITY { bound } else { 3 * (bound & !1) + (bound & 1) };
    let mut points = (0..=30).flat_map(|x| (0..=30).map(move |y| [0, x, y]));
    points.all(|point| {
        let mut entries: Vec<_> = outer.iter().map(|&bound| thirds(bound)).collect();
        let mut zone = Matrix { entries: &mut entries, dim: 3 };
        (0..9).any(|at| le(point[at / 3] - point[at % 3]).raw() > thirds(inner[at]))
            || (1..3).all(|x| {
                let (value, lower, upper) = (point[x], 3 * walk.lower[x], 3 * walk.upper[x]);
                zone.constrain(
                    Clock::ZERO,
                    Clock::new(x),
                    if value > lower { lt(-lower) } else { le(-value) },
                )
                .unwrap()
                    && (value > upper
                        || zone.constrain(Clock::new(x), Clock::ZERO, le(value)).unwrap())
            })
    })
}

#[test]
fn covering_is_simulation() {
    let mut outcomes = [0; 2];
    for mut walk in (0..1500).map(Walk::new).filter(|walk| walk.lower.len() == 3 && walk.unit == 1)
    {
        let (budget, (lower, upper)) =
            (Budget::heap(1 << 20), (walk.lower.clone(), walk.upper.clone()));
        let spec = FrameSpec { lower: &lower, upper: &upper, invariant: &[], urgent: false };
        let vectors = walk.rng.bool();
        let mut store = walk.open(&budget, vectors);
        let (frame, mut zones) =
            (store.frame(&spec).unwrap(), vec![(Zone::ORIGIN, vec![le(0).raw(); 9])]);
        for name in 0..12 {
            let guard = if name == 0 { vec![] } else { walk.constraints() };
            let updates: Vec<_> = (1..3)
                .filter(|_| name == 0 || walk.rng.u8(..3) == 0)
                .map(Clock::new)
                .map(Update::reset)
                .collect();
            let (jump, (from, full)) =
                (Jump { guard: &guard, updates: &updates, target: frame }, &zones[zones.len() - 1]);
            let Some(new) = walk.successor(full, jump, &spec) else { continue };
            assert!(store.successor(*from, jump, JumpId(name)).unwrap());
            for (zone, old) in &zones[1..] {
                let expected = (simulates(&walk, old, &new), simulates(&walk, &new, old));
                assert_eq!(
                    (store.covers_candidate(zone.id), store.candidate_covers(zone.id)),
                    expected
                );
                outcomes[usize::from(expected.0)] += 1;
            }
            zones.push((Zone { frame, id: store.store().unwrap() }, new));
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn equal_entries_in_two_frames_have_their_own_successors() {
    let (budget, bounds) = (Budget::heap(1 << 24), vec![0, 5, 5, 5]);
    let walk = Walk { lower: bounds.clone(), upper: bounds, unit: 1, ..Walk::new(0) };
    let mut store = walk.open(&budget, true);
    let mut take = |from, name, guard: &[_], updates: &[_], active: &[usize]| {
        let bounds = [0, 1, 2, 3].map(|x| {
            if x == 0 {
                0
            } else if active.contains(&x) {
                5
            } else {
                UNBOUNDED
            }
        });
        let spec = FrameSpec { lower: &bounds, upper: &bounds, invariant: &[], urgent: name > 0 };
        let frame = store.frame(&spec).unwrap();
        assert!(
            store.successor(from, Jump { guard, updates, target: frame }, JumpId(name)).unwrap()
        );
        let zone = Zone { frame, id: store.store().unwrap() };
        (zone, store.bound(zone, Clock::new(2), Clock::ZERO))
    };
    let (start, _) =
        take(Zone::ORIGIN, 0, &[], &[1, 2, 3].map(Clock::new).map(Update::reset), &[1, 2, 3]);
    let early = [Constraint::new(Clock::new(1), Clock::ZERO, le(1))];
    let zones = [1, 2]
        .map(|x| take(start, x as u32, &early, &[Update::reset(Clock::new(x + 1))], &[x, x + 1]).0);
    assert_eq!(zones[0].id, zones[1].id);
    // Often enough for successors to be remembered.
    for _ in 0..5000 {
        assert_eq!(zones.map(|zone| take(zone, 3, &[], &[], &[2]).1), [Some(le(0)), Some(le(1))]);
    }
}
