//! Diagonal constraints, kept out of the zones: extrapolation would be unsound with them.
//!
//! The difference of two clocks only changes when one is set. So for each pair, the discrete state
//! holds which of the thresholds that the model uses the difference is below. Setting one clock of
//! a pair to a constant splits the transition, with a guard on the other clock for each answer.
//! This is exact (Bérard, Diekert, Gastin and Petit, 1998).

use super::names::ClockNames;
use super::parts::Use;
use crate::dbm::bound::{Bound, Clock, Constraint, Entry, Update, le};
use crate::error::{Error, error};
use crate::expression::{Deed, Field, Interval, Layout};
use crate::limits;
use crate::memory::{List, Memory, Pool, Span, sort};
use crate::system::{Kind, Transitions, conjoin};

struct Pair {
    /// The first is the smaller.
    clocks: (Clock, Clock),
    /// A line on which the pair, or one that it is copied to, is compared.
    line: u32,
    /// Bounds on the first clock less the second, ascending.
    thresholds: Span,
    /// Holds the index of the first threshold that the difference is within.
    field: Field,
}

pub(crate) struct Diagonals<'m> {
    pairs: List<'m, Pair>,
    thresholds: List<'m, Bound>,
}

/// The distinct constraints of a model, while they are being collected.
struct Collected<'m>(Pool<'m, i64>, List<'m, Constraint>);

impl Collected<'_> {
    fn add(&mut self, left: usize, right: usize, bound: Bound, origin: u32) -> Result<(), Error> {
        let bound = if left < right { bound } else { bound.complement() };
        let (left, right) = (Clock::new(left.min(right)), Clock::new(left.max(right)));
        if left != right && self.0.intern(&[key(left, right), bound.raw()])? == self.1.count() {
            self.1.push(Constraint { left, right, origin, bound })?;
        }
        if self.1.len() > limits::DIAGONALS {
            let most = limits::DIAGONALS;
            return Err(error!(
                Limit,
                "more than {most} diagonal constraints, counting each value of a variable bound"
            )
            .at(origin, 0));
        }
        Ok(())
    }

    fn add_use(&mut self, found: &Use) -> Result<(), Error> {
        let Deed::Compare { left, right, how, value } = found.deed else { return Ok(()) };
        for x in left.clocks().filter(|&x| x != 0) {
            for y in right.clocks().filter(|&y| y != 0 && y != x) {
                for [above, under] in (value.min..=value.max).map(|value| how.bounds(value)) {
                    above.map_or(Ok(()), |bound| self.add(x, y, bound, found.line))?;
                    under.map_or(Ok(()), |bound| self.add(y, x, bound, found.line))?;
                }
            }
        }
        Ok(())
    }

    /// After `x = z`, a constraint on `x - y` is one on `z - y` before it.
    fn add_copied(&mut self, at: usize, uses: &[Use], names: ClockNames<'_>) -> Result<(), Error> {
        let Constraint { left, right, origin, bound } = self.1[at];
        let (left, right) = (left.index(), right.index());
        for found in uses {
            let Deed::Set { clock, source, offset, .. } = found.deed else { continue };
            for (own, other, bound) in [(left, right, bound), (right, left, bound.complement())] {
                if source == Interval::ZERO || !clock.clocks().contains(&own) {
                    continue;
                }
                if offset != Interval::ZERO {
                    let error = error!(
                        Unsupported,
                        "`{}` is set to a clock plus an offset and matters to the diagonal \
                         constraint on line {origin}; emptiness is undecidable with both",
                        names(own)
                    );
                    return Err(error.at(found.line, 0));
                }
                source.clocks().try_for_each(|source| self.add(source, other, bound, origin))?;
            }
        }
        Ok(())
    }
}

fn key(left: Clock, right: Clock) -> i64 {
    (left.index() as i64) << 16 | right.index() as i64
}

impl<'m> Diagonals<'m> {
    pub fn empty(memory: Memory<'m>) -> Self {
        Self { pairs: List::new(memory), thresholds: List::new(memory) }
    }

    #[inline(never)]
    pub fn of(
        memory: Memory<'m>,
        uses: &[Use],
        layout: &mut Layout,
        names: ClockNames<'_>,
    ) -> Result<Self, Error> {
        let mut collected = Collected(Pool::with_width(memory, 2), List::new(memory));
        uses.iter().try_for_each(|found| collected.add_use(found))?;
        let mut sorted = List::new(memory);
        while let Some(&constraint) = collected.1.get(sorted.len()) {
            collected.add_copied(sorted.len(), uses, names)?;
            sorted.push([key(constraint.left, constraint.right), constraint.bound.raw()])?;
        }
        sort(&mut sorted);
        layout.end_word();
        let mut diagonals = Self::empty(memory);
        for run in sorted.chunk_by(|a, b| a[0] == b[0]) {
            let (first, start) =
                (collected.1[collected.0.intern(&run[0])? as usize], diagonals.thresholds.count());
            run.iter()
                .try_for_each(|&[_, bound]| diagonals.thresholds.push(Bound::from_raw(bound)))?;
            diagonals.pairs.push(Pair {
                clocks: (first.left, first.right),
                line: first.origin,
                thresholds: Span { start, end: diagonals.thresholds.count() },
                field: layout.field(run.len() as u32),
            })?;
        }
        Ok(diagonals)
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// Each clock of each pair, with the magnitude of the pair's largest threshold.
    pub fn clocks(&self) -> impl Iterator<Item = (usize, i64)> {
        self.pairs.iter().flat_map(|pair| {
            let constants =
                self.thresholds.span(pair.thresholds).iter().map(|&t| t.constant().abs());
            let magnitude = constants.max().unwrap_or(0);
            [(pair.clocks.0.index(), magnitude), (pair.clocks.1.index(), magnitude)]
        })
    }

    /// The tightest threshold on `x - y` that holds in `state`.
    fn bound(&self, state: &[u8], x: Clock, y: Clock) -> Bound {
        let found = self.pairs.binary_search_by_key(&(x.min(y), x.max(y)), |pair| pair.clocks);
        let Ok(pair) = found.map(|at| &self.pairs[at]) else { return Bound::INFINITY };
        let (thresholds, at) =
            (self.thresholds.span(pair.thresholds), pair.field.get(state) as usize);
        let bound = match x < y {
            true => thresholds.get(at).copied(),
            false => thresholds.get(at.wrapping_sub(1)).map(|&bound| bound.complement()),
        };
        bound.unwrap_or(Bound::INFINITY)
    }

    /// Records in `state` that the difference of `pair` is within `bound` and no tighter threshold.
    fn record(&self, pair: &Pair, state: &mut [u8], bound: Bound) {
        let at = self.thresholds.span(pair.thresholds).partition_point(|&other| other < bound);
        pair.field.set(state, at as u32);
    }

    /// Records that all clocks are equal.
    pub fn start(&self, state: &mut [u8]) {
        self.pairs.iter().for_each(|pair| self.record(pair, state, le(0)));
    }

    /// Takes the diagonal constraints out of `conjunction`, and tells whether they hold in `state`.
    pub fn settle(&self, state: &[u8], conjunction: &mut List<'_, Constraint>) -> bool {
        let holds =
            |c: &Constraint| !c.is_diagonal() || self.bound(state, c.left, c.right) <= c.bound;
        let all = conjunction.iter().all(holds);
        conjunction.retain(|constraint| !constraint.is_diagonal());
        all
    }

    /// Makes the transitions out of `state` free of diagonals.
    pub fn resolve(&self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        out.rewrite(&mut |out| match self.settle(state, &mut out.draft.guard) {
            true => out.commit(),
            false => Ok(()),
        })?;
        self.pairs.iter().try_for_each(|pair| out.rewrite(&mut |out| self.split(pair, state, out)))
    }

    /// Commits the draft once for each answer that `pair` can have after it.
    fn split(&self, pair: &Pair, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        if matches!(out.draft.kind, Kind::Fault(_)) {
            return out.commit();
        }
        let (x, plus) = Update::origin_of(&out.draft.updates, pair.clocks.0);
        let (y, minus) = Update::origin_of(&out.draft.updates, pair.clocks.1);
        let offset = plus - minus;
        if x == y || (!x.is_zero() && !y.is_zero()) {
            let bound = if x == y { le(offset) } else { self.bound(state, x, y) };
            self.record(pair, &mut out.draft.target, bound);
            return out.commit();
        }
        let (thresholds, kept) = (self.thresholds.span(pair.thresholds), out.draft.guard.len());
        let origin = pair.line | Constraint::DERIVED;
        for at in 0..=thresholds.len() {
            let guard = &mut out.draft.guard;
            guard.truncate(kept);
            if let Some(&bound) = thresholds.get(at) {
                conjoin(
                    guard,
                    Constraint { left: x, right: y, origin, bound: bound.shifted(-offset) },
                )?;
            }
            if let Some(&bound) = thresholds.get(at.wrapping_sub(1)) {
                let bound = bound.shifted(-offset).complement();
                conjoin(guard, Constraint { left: y, right: x, origin, bound })?;
            }
            let clash = |a: &Constraint, b: &Constraint| {
                (a.left, a.right) == (b.right, b.left)
                    && a.bound.raw().sum(b.bound.raw()) < le(0).raw()
            };
            if !guard[kept..].iter().any(|new| guard.iter().any(|old| clash(new, old))) {
                pair.field.set(&mut out.draft.target, at as u32);
                out.commit()?;
            }
        }
        Ok(())
    }
}
