//! The successor of a zone, computed on the rectangles that [`Frame`] describes without ever
//! building a full matrix.
//!
//! Read a tight matrix as the shortest paths of a graph, with an edge from `x` to `y` for a bound
//! on `x - y`. No constraint here is diagonal, so each is an edge to or from clock 0, and a
//! shortest path passes clock 0 at most once. So all constraints are applied together: find the
//! shortest way from each clock to 0 and from 0 to each clock, and lower each entry to their sum.
//!
//! The rectangle is enough for that. An upper bound on `x` is an edge from `x` to 0: paths reach it
//! through column `x`, which is there because `x` has a U bound. A lower bound is an edge from 0 to
//! `x`: paths leave it through row `x`, which is there because `x` has an L bound.
//!
//! All of this, and extrapolation, is sound only if the clock bounds cover what the system does.
//! That is checked on the way and never assumed: see [`Unsound`].
//!
//! Each function is inlined into [`Kernels::enter`], because only code in there is compiled for
//! the processor's vector instructions.

use super::bound::{Clock, Constraint, Entry, le};
use super::frame::{Frame, Place, Side};
use super::kernels::Kernels;
use super::zones::Unsound;
use crate::target::inline_unless_small;

/// How far a step goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Only tell whether the jump is enabled.
    Test,
    /// If it is, also compute the successor.
    Build,
}

/// What a clock is in the transition at hand.
#[derive(Clone, Copy)]
pub(super) struct Role<E> {
    /// Its row and its column in the source zone, by [`Side`].
    pub places: [Place; 2],
    /// The clock whose value it takes: itself if it is not updated, clock 0 if it is reset.
    pub source: Clock,
    /// Twice the offset that is added to that value: what the offset adds to an encoded bound.
    pub shift: E,
}

/// One successor being computed. Its scratch is held as slices, which can stay in registers.
pub(super) struct Step<'a, E, K> {
    pub kernels: K,
    /// Whether there are updates other than resets.
    pub assigns: bool,
    /// Whether to extrapolate by Extra LU+, and not by the paper's one constant M.
    pub lu_plus: bool,
    pub source: Frame<'a, E>,
    pub target: Frame<'a, E>,
    /// By clock.
    pub roles: &'a [Role<E>],
    /// The source zone, and enough after it to fill a vector.
    pub zone: &'a [E],
    /// All bounds on `0 - x` by source row, and on `x - 0` by source column.
    pub guard: [&'a mut [E]; 2],
    /// The source row of each target row, and the source column of each target column.
    pub picks: [&'a mut [E]; 2],
    /// Row 0 of the source zone under the bounds of `guard`.
    pub row_zero: &'a mut [E],
    /// Scratch with an item for each target row, and with one for each target column.
    pub by_row: &'a mut [E],
    pub by_column: &'a mut [E],
    /// The target zone. Until the end, its rows are padded to whole vectors.
    pub matrix: &'a mut [E],
    /// For each target row, whether it may no longer be tight.
    pub changed: &'a mut [bool],
}

impl<E: Entry, K: Kernels<E>> Step<'_, E, K> {
    /// Tells whether some valuation can take the jump, and goes on as far as `goal`.
    #[inline(always)]
    pub fn run(mut self, guard: &[Constraint], goal: Goal) -> Result<bool, Unsound> {
        if !self.collect(guard)? {
            return Ok(false);
        }
        self.pick(Side::Rows)?;
        self.pick(Side::Columns)?;
        let enabled = self.meet();
        if enabled && goal == Goal::Build {
            self.jump();
            self.add_offsets();
            self.delay();
            self.extrapolate();
        }
        Ok(enabled)
    }

    /// Gathers the guard and the source's invariant, which extrapolation may have taken out of the
    /// zone. Gives up if one constraint alone leaves no valuation, as it mostly does for a jump
    /// that is disabled.
    #[inline(always)]
    fn collect(&mut self, constraints: &[Constraint]) -> Result<bool, Unsound> {
        let Self { source: Frame { rows, columns, .. }, guard: [lower, upper], .. } = self;
        pad(self.kernels, upper, E::INFINITY);
        lower.copy_from_slice(rows.invariant);
        upper[..columns.len()].copy_from_slice(columns.invariant);
        for constraint in constraints {
            let [row, column] = self.roles[constraint.clock().index()].places;
            // The zone's bound in the opposite direction is entry `place * pitch`: it is in row 0
            // for a column, and in column 0 for a row.
            let (bounds, limits, place, pitch) = match Side::of(constraint) {
                Side::Columns => (&mut **upper, columns.limits, column.index(), 1),
                Side::Rows => (&mut **lower, rows.limits, row.index(), columns.len()),
            };
            // The zone has forgotten what a constant above the clock's bound would ask about.
            let needed = le(constraint.bound.constant().abs());
            if place >= limits.len() || limits[place].widen() < needed.raw() {
                return Err(Unsound::Constraint(*constraint));
            }
            let bound = E::narrow(constraint.bound.raw());
            let cycle = self.zone[place * pitch].plus(bound);
            if cycle < E::LE_ZERO {
                return Ok(false);
            }
            bounds[place] = bound.min(bounds[place]);
        }
        Ok(true)
    }

    inline_unless_small! {
        /// Finds where the target's rows or columns come from, and takes its invariant back there.
        ///
        /// After `x = y + c`, the row and the column of `x` are those of `y`, moved by `c`. And the
        /// invariant holds of `x` after the jump just when it holds of `y + c` before it, so it
        /// can be applied together with the guard.
        fn pick(&mut self, side: Side) -> Result<(), Unsound> {
            let (source_limits, axis) = match side {
                Side::Rows => (self.source.rows.limits, self.target.rows),
                Side::Columns => (self.source.columns.limits, self.target.columns),
            };
            let bounds = &mut self.guard[side as usize][..source_limits.len()];
            let picks = &mut *self.picks[side as usize];
            if side == Side::Columns {
                pad(self.kernels, picks, E::ZERO);
            }
            let places = axis.clocks.iter().zip(axis.limits).zip(axis.invariant);
            for (((clock, &limit), &invariant), pick) in places.zip(picks) {
                let Role { source, shift, .. } = self.roles[clock.index()];
                let shift = if self.assigns { shift } else { E::ZERO };
                let place = self.roles[source.index()].places[side as usize].index();
                // The target must not ask about values that the source zone has forgotten.
                // Clock 0 is known exactly.
                if place >= source_limits.len()
                    || (!source.is_zero() && source_limits[place] < limit - shift)
                {
                    return Err(Unsound::Growth(Clock::new(clock.index())));
                }
                *pick = E::narrow(place as i64);
                let back = if side == Side::Rows { shift } else { -shift };
                let before =
                    if self.assigns { invariant.plus(back + E::LE_ZERO) } else { invariant };
                bounds[place] = before.min(bounds[place]);
            }
            Ok(())
        }
    }

    /// Computes row 0 under the collected bounds, and tells whether any valuation is left.
    ///
    /// The zone had no negative cycle, so a new one passes clock 0: it leaves by the new row 0, and
    /// comes back by an upper bound.
    #[inline(always)]
    fn meet(&mut self) -> bool {
        let Self { kernels, source, zone, guard: [lower, upper], row_zero, .. } = self;
        row_zero.copy_from_slice(&zone[..row_zero.len()]);
        for (row, &bound) in lower.iter().enumerate() {
            kernels.relax(row_zero, bound, &zone[row * source.columns.len()..]);
        }
        // With an edge from clock 0 to itself, the zone's own column 0 counts as a way back.
        upper[0] = upper[0].min(E::LE_ZERO);
        kernels.least_sum(row_zero, upper) >= E::LE_ZERO
    }

    /// Fills `matrix` with the picked entries of the source zone, each lowered to the path through
    /// clock 0. They are shortest paths, so the result is tight.
    #[inline(always)]
    fn jump(&mut self) {
        let Self { kernels, guard: [_, upper], picks: [rows, columns], matrix, .. } = self;
        let stride = columns.len();
        let source_columns = self.source.columns.len();
        let from_zero = &mut *self.by_column;
        kernels.gather(from_zero, self.row_zero, source_columns, columns);
        for (i, pick) in rows.iter().enumerate() {
            let row = &mut matrix[i * stride..][..stride];
            let source_row = &self.zone[pick.index() * source_columns..];
            kernels.gather(row, source_row, source_columns, columns);
            let to_zero = kernels.least_sum(source_row, upper);
            kernels.relax(row, to_zero, from_zero);
        }
    }

    /// Adds to each bound on `x - y` the offset of `x`, less that of `y`. All paths from `x` to `y`
    /// change alike, so the matrix stays tight.
    #[inline(always)]
    fn add_offsets(&mut self) {
        if !self.assigns {
            return;
        }
        let stride = self.by_column.len();
        let shift = |clock: &E| self.roles[clock.index()].shift;
        for (i, up) in self.target.rows.clocks.iter().map(shift).enumerate() {
            let shifts = self.target.columns.clocks.iter().map(shift);
            for (entry, down) in self.matrix[i * stride..].iter_mut().zip(shifts) {
                *entry = entry.plus(up - down + E::LE_ZERO);
            }
        }
    }

    /// Lets time pass within the target's invariant, unless it is urgent.
    ///
    /// A delay drops column 0, and the invariant's upper bounds are then the only ways to clock 0.
    /// The zone met them before the delay, so they shorten no path between two other clocks.
    #[inline(always)]
    fn delay(&mut self) {
        let Self { kernels, target, by_column: invariant, matrix, .. } = self;
        if target.urgent {
            return;
        }
        let stride = invariant.len();
        pad(*kernels, invariant, E::INFINITY);
        invariant[..target.columns.len()].copy_from_slice(target.columns.invariant);
        for i in 1..self.by_row.len() {
            matrix[i * stride] = kernels.least_sum(&matrix[i * stride..], invariant);
        }
    }

    /// Extrapolates `matrix`, makes it tight again, and removes the padding.
    ///
    /// Both abstractions drop a bound on `x - y` that is above L(x). The paper's also raises one
    /// that is below -M to `< -M`. Extra LU+ (Behrmann, Bouyer, Larsen and Pelánek, 2006) instead
    /// forgets the whole row of a clock that is above its L throughout the zone, and the column of
    /// one that is above its U, except that it is above.
    #[inline(always)]
    fn extrapolate(mut self) {
        self.choose_limits();
        let forgot_a_column = self.choose_floors();
        let Self { kernels, target, by_row: limits, by_column: floors, matrix, changed, .. } = self;
        let stride = floors.len();

        kernels.widen(matrix, limits, floors, changed);
        for k in 0..target.shared {
            matrix[k * stride + k] = E::LE_ZERO;
        }
        if forgot_a_column {
            // No clock is negative, so only forgetting makes an entry of row 0 infinite.
            for (entry, &upper) in matrix.iter_mut().zip(target.columns.limits) {
                *entry = if *entry == E::INFINITY { upper.complement() } else { *entry };
            }
        }

        // An entry that was kept is still tight, because the zone has only grown. A forgotten row
        // is tight too, because no edge leaves its clock.
        for (changed, &limit) in changed.iter_mut().zip(&*limits) {
            *changed &= limit != E::MIN;
        }
        if changed.contains(&true) {
            // A path enters a clock by its column and leaves by its row, so pivots are shared.
            kernels.close(matrix, stride, target.shared, changed);
        }
        if forgot_a_column {
            // The only edge into a forgotten column is that from clock 0, so one pivot is enough.
            changed.fill(true);
            kernels.close(matrix, stride, 1, changed);
        }
        kernels.pack(matrix, stride, target.rows.len(), target.columns.len());
    }

    /// Sets `by_row` to the largest entry that each row keeps: `E::MIN` if it is forgotten.
    #[inline(always)]
    fn choose_limits(&mut self) {
        let rows = self.target.rows;
        for (i, (limit, &lower)) in self.by_row.iter_mut().zip(rows.limits).enumerate() {
            // The bound on `0 - x`. A clock without a column has it from before the jump. If its
            // source had no column either, the zone let that be as small as the guard does.
            let from_zero = if i < self.target.shared {
                self.matrix[i]
            } else {
                let Role { source, shift, .. } = self.roles[rows.clocks[i].index()];
                let [row, column] = self.roles[source.index()].places;
                let guarded = self.guard[Side::Rows as usize][row.index()].min(E::LE_ZERO);
                self.row_zero.get(column.index()).copied().unwrap_or(guarded) - shift
            };
            let forgotten = self.lu_plus && from_zero < lower.complement();
            *limit = if forgotten { E::MIN } else { lower };
        }
    }

    /// Sets `by_column` to the smallest entry that each column keeps: infinity if it is forgotten.
    /// Tells whether any is.
    #[inline(always)]
    fn choose_floors(&mut self) -> bool {
        let mut forgot_a_column = false;
        pad(self.kernels, self.by_column, E::INFINITY);
        let columns = self.by_column.iter_mut().zip(self.target.columns.limits);
        for ((floor, &upper), &from_zero) in columns.zip(&*self.matrix) {
            let forgotten = self.lu_plus && from_zero < upper.complement();
            *floor = if forgotten {
                E::INFINITY
            } else if self.lu_plus {
                E::MIN
            } else {
                upper.complement()
            };
            forgot_a_column |= forgotten;
        }
        forgot_a_column
    }
}

/// Fills the last vector of `row`, which reaches past its last column.
#[inline(always)]
fn pad<E: Entry>(kernels: impl Kernels<E>, row: &mut [E], entry: E) {
    if kernels.lanes() > 1 {
        let last = row.len() - kernels.lanes();
        row[last..].fill(entry);
    }
}
