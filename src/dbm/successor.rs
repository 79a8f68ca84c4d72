//! The successor of a zone, computed on the rectangles that [`Frame`] describes without ever
//! building a full matrix.
//!
//! Every constraint of a guard or invariant is an edge to or from clock 0, and a shortest path
//! passes clock 0 once. So all of them are applied together: find the new column 0 and the new
//! row 0, and lower each entry to the path through 0. Resets only choose which source row and
//! column each target row and column copies.

use super::bound::{Constraint, Entry, le};
use super::frame::Frame;
use super::kernels::Kernels;
use super::zones::{Extrapolation, Jump, Sizing, Unsound};
use crate::memory::{List, Memory, NONE, OutOfMemory};

/// The place of a clock that is not on an axis.
const ABSENT: u16 = u16::MAX;

/// What a clock is in the transition at hand.
#[derive(Clone, Copy)]
struct Clock<E> {
    /// Its row and its column in the source zone.
    place: [u16; 2],
    /// It becomes `source + shift / 2`.
    source: u16,
    shift: E,
}

const ROW: usize = 0;
const COLUMN: usize = 1;

/// Scratch for one successor, sized once for the whole check.
pub(super) struct Work<'m, E, K> {
    pub kernels: K,
    sizing: Sizing,
    /// The frame that `Clock::place` describes.
    source_frame: u32,
    clocks: List<'m, Clock<E>>,

    changed: List<'m, bool>,
    /// For a source zone that has too little after it for the kernels to read.
    zone: List<'m, E>,
    /// Room for the seven vectors of a [`Step`].
    vectors: List<'m, E>,
    /// Ends up holding the successor, row by row.
    pub matrix: List<'m, E>,
}

/// One successor being computed: the parts of a [`Work`] as slices, which can stay in registers.
struct Step<'a, E, K> {
    kernels: K,
    /// Whether there are updates other than resets, and whether to use Extra LU+.
    assigns: bool,
    plus: bool,
    source: Frame<'a, E>,
    target: Frame<'a, E>,
    clocks: &'a [Clock<E>],
    zone: &'a [E],
    /// All bounds on `0 - x` by source row, and on `x - 0` by source column.
    guard: [&'a mut [E]; 2],
    /// The source row of each target row, and the source column of each target column.
    picks: [&'a mut [E]; 2],
    /// Row 0 of the source zone under those bounds.
    row: &'a mut [E],
    /// A value for each target row, and for each target column.
    by_row: &'a mut [E],
    by_column: &'a mut [E],
    matrix: &'a mut [E],
    changed: &'a mut [bool],
}

impl<'m, E: Entry, K: Kernels<E>> Work<'m, E, K> {
    pub fn new(memory: Memory<'m>, sizing: &Sizing, kernels: K) -> Result<Self, OutOfMemory> {
        let dim = sizing.clocks + 1;
        let width = dim.next_multiple_of(kernels.lanes());
        let absent = Clock { place: [ABSENT; 2], source: 0, shift: E::ZERO };
        let mut clocks = List::filled(memory, dim, absent)?;
        clocks.iter_mut().zip(0..).for_each(|(clock, index)| clock.source = index);
        Ok(Self {
            kernels,
            sizing: *sizing,
            source_frame: NONE,
            clocks,
            zone: List::new(memory),
            changed: List::filled(memory, dim, false)?,
            vectors: List::filled(memory, 7 * width, E::ZERO)?,
            matrix: List::new(memory),
        })
    }

    /// Makes room for the successors in `frame`, and one entry after them.
    pub fn admit(&mut self, frame: &Frame<'_, E>) -> Result<(), OutOfMemory> {
        if self.kernels.lanes() > 1 {
            self.zone.grow_to(frame.len() + self.kernels.lanes() - 1, E::ZERO)?;
        }
        self.matrix.grow_to(frame.rows.len() * self.stride(frame) + 1, E::ZERO)
    }

    /// Tells whether the zone at the front of `zone` can take `jump`, and if `build` computes the
    /// successor. `id` names the first of the `frames`, which are the source's and the target's.
    #[inline]
    pub fn take(
        &mut self,
        id: u32,
        frames: [&[E]; 2],
        zone: &[E],
        jump: Jump<'_>,
        build: bool,
    ) -> Result<bool, Unsound> {
        for update in jump.updates {
            // Past the largest bound, no guard tells one offset from another.
            let offset = update.offset.min(self.sizing.largest + 1);
            let clock = &mut self.clocks[update.clock.index()];
            (clock.source, clock.shift) = (update.source.index() as u16, E::narrow(2 * offset));
        }
        let enabled = self.kernels.enter(
            #[inline(always)]
            || {
                let (source, target) = (Frame::decode(frames[0]), Frame::decode(frames[1]));
                self.load(id, &source);
                let (lanes, strides) =
                    (self.kernels.lanes(), [self.stride(&source), self.stride(&target)]);
                // The usual case gets a copy of the code in which these are constants.
                let usual =
                    !self.sizing.assigns && self.sizing.extrapolation == Extrapolation::LuPlus;
                if lanes > 1 && strides == [lanes; 2] && usual {
                    let step = self.step(source, target, [lanes; 2], zone);
                    Step { assigns: false, plus: true, ..step }.run(jump.guard, build)
                } else {
                    self.step(source, target, strides, zone).run(jump.guard, build)
                }
            },
        );
        for update in jump.updates {
            let clock = &mut self.clocks[update.clock.index()];
            (clock.source, clock.shift) = (update.clock.index() as u16, E::ZERO);
        }
        enabled
    }

    #[inline(always)]
    fn stride(&self, frame: &Frame<'_, E>) -> usize {
        frame.columns.len().next_multiple_of(self.kernels.lanes())
    }

    #[inline(always)]
    fn load(&mut self, id: u32, frame: &Frame<'_, E>) {
        if self.source_frame != id {
            self.source_frame = id;
            let clocks = &mut *self.clocks;
            clocks.iter_mut().for_each(|clock| clock.place = [ABSENT; 2]);
            for (side, axis) in [frame.rows, frame.columns].iter().enumerate() {
                for (clock, place) in axis.clocks.iter().zip(0..) {
                    clocks[clock.index()].place[side] = place;
                }
            }
        }
    }

    #[inline(always)]
    fn step<'a>(
        &'a mut self,
        source: Frame<'a, E>,
        target: Frame<'a, E>,
        [from, to]: [usize; 2],
        mut zone: &'a [E],
    ) -> Step<'a, E, K> {
        if self.kernels.lanes() > 1 && zone.len() < source.len() + self.kernels.lanes() - 1 {
            self.zone[..zone.len()].copy_from_slice(zone);
            zone = &self.zone;
        }
        let (upper, rest) = self.vectors.split_at_mut(from);
        let (row, rest) = rest.split_at_mut(from);
        let (columns, rest) = rest.split_at_mut(to);
        let (by_column, rest) = rest.split_at_mut(to);
        let (lower, rest) = rest.split_at_mut(source.rows.len());
        let (rows, by_row) = rest.split_at_mut(target.rows.len());
        Step {
            kernels: self.kernels,
            assigns: self.sizing.assigns,
            plus: self.sizing.extrapolation == Extrapolation::LuPlus,
            clocks: &self.clocks,
            by_row: &mut by_row[..rows.len()],
            matrix: &mut self.matrix[..rows.len() * to],
            changed: &mut self.changed[..rows.len()],
            guard: [lower, upper],
            picks: [rows, columns],
            source,
            target,
            zone,
            row,
            by_column,
        }
    }
}

impl<'a, E: Entry, K: Kernels<E>> Step<'a, E, K> {
    #[inline(always)]
    fn run(mut self, guard: &[Constraint], build: bool) -> Result<bool, Unsound> {
        if !self.collect(guard)? {
            return Ok(false);
        }
        self.pick(ROW)?;
        self.pick(COLUMN)?;
        let enabled = self.meet();
        if build && enabled {
            self.jump();
            self.extrapolate();
        }
        Ok(enabled)
    }

    /// Gathers the source's invariant and the guard as bounds on its clocks. Gives up if one
    /// constraint alone leaves no valuation, as it mostly does for a jump that is disabled.
    #[inline(always)]
    fn collect(&mut self, constraints: &[Constraint]) -> Result<bool, Unsound> {
        let Self { source: Frame { rows, columns, .. }, guard: [lower, upper], .. } = self;
        pad(self.kernels, upper, E::INFINITY);
        lower.copy_from_slice(rows.invariant);
        upper[..columns.len()].copy_from_slice(columns.invariant);
        for constraint in constraints {
            let places = self.clocks[constraint.clock().index()].place;
            let (guard, limits, place, pitch) = match constraint.right.index() {
                0 => (&mut **upper, columns.limits, usize::from(places[COLUMN]), 1),
                _ => (&mut **lower, rows.limits, usize::from(places[ROW]), columns.len()),
            };
            if place >= limits.len()
                || limits[place].widen() < le(constraint.bound.constant().abs()).raw()
            {
                return Err(Unsound::Constraint(*constraint));
            }
            let bound = E::narrow(constraint.bound.raw());
            if self.zone[place * pitch].plus(bound) < E::LE_ZERO {
                return Ok(false);
            }
            guard[place] = bound.min(guard[place]);
        }
        Ok(true)
    }

    /// Finds where the target's rows or columns come from, and takes its invariant back to there.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn pick(&mut self, side: usize) -> Result<(), Unsound> {
        let axis = |frame: Frame<'a, E>| if side == ROW { frame.rows } else { frame.columns };
        let (limits, to) = (axis(self.source).limits, axis(self.target));
        let (guard, picks) = (&mut self.guard[side][..limits.len()], &mut *self.picks[side]);
        if side == COLUMN {
            pad(self.kernels, picks, E::ZERO);
        }
        for (((clock, &limit), &invariant), pick) in
            to.clocks.iter().zip(to.limits).zip(to.invariant).zip(picks)
        {
            let Clock { source, shift, .. } = self.clocks[clock.index()];
            let shift = if self.assigns { shift } else { E::ZERO };
            let place = usize::from(self.clocks[usize::from(source)].place[side]);
            if place >= limits.len() || source != 0 && limits[place] < limit - shift {
                return Err(Unsound::Growth(super::bound::Clock::new(clock.index())));
            }
            *pick = E::narrow(place as i64);
            let back = if side == ROW { shift } else { -shift } + E::LE_ZERO;
            guard[place] =
                if self.assigns { invariant.plus(back) } else { invariant }.min(guard[place]);
        }
        Ok(())
    }

    /// Computes row 0 under the collected bounds, and tells whether any valuation is left.
    #[inline(always)]
    fn meet(&mut self) -> bool {
        let Self { kernels, source, zone, guard: [lower, upper], row, .. } = self;
        row.copy_from_slice(&zone[..row.len()]);
        for (y, &bound) in lower.iter().enumerate() {
            kernels.relax(row, bound, &zone[y * source.columns.len()..]);
        }
        upper[0] = upper[0].min(E::LE_ZERO);
        kernels.least_sum(row, upper) >= E::LE_ZERO
    }

    /// Builds the target zone in `matrix`, after the delay and before extrapolation.
    #[inline(always)]
    fn jump(&mut self) {
        let Self {
            kernels,
            target,
            guard: [_, upper],
            picks: [rows, picks],
            by_column,
            matrix,
            ..
        } = self;
        let (stride, columns) = (picks.len(), self.source.columns.len());
        kernels.gather(by_column, self.row, columns, picks);
        for (i, pick) in rows.iter().enumerate() {
            let (entries, from) =
                (&mut matrix[i * stride..][..stride], &self.zone[pick.index() * columns..]);
            kernels.gather(entries, from, columns, picks);
            kernels.relax(entries, kernels.least_sum(from, upper), by_column);
        }
        if self.assigns {
            let shift = |clock: &E| self.clocks[clock.index()].shift;
            for (i, up) in target.rows.clocks.iter().map(shift).enumerate() {
                let shifts = target.columns.clocks.iter().map(shift);
                for (entry, down) in matrix[i * stride..].iter_mut().zip(shifts) {
                    *entry = entry.plus(up - down + E::LE_ZERO);
                }
            }
        }
        if !target.urgent {
            pad(*kernels, by_column, E::INFINITY);
            by_column[..target.columns.len()].copy_from_slice(target.columns.invariant);
            for i in 1..rows.len() {
                matrix[i * stride] = kernels.least_sum(&matrix[i * stride..], by_column);
            }
        }
    }

    /// Extrapolates `matrix`, closes the rows that this changed, and removes the padding.
    #[inline(always)]
    fn extrapolate(self) {
        let Self { kernels, target, by_row: limits, by_column: floors, matrix, changed, .. } = self;
        let (stride, plus) = (floors.len(), self.plus);

        // Extra LU+ forgets the row of a clock that is above L and the column of one above U.
        for (i, (limit, &own)) in limits.iter_mut().zip(target.rows.limits).enumerate() {
            let least = if i < target.shared {
                matrix[i]
            } else {
                let Clock { source, shift, .. } = self.clocks[target.rows.clocks[i].index()];
                let [y, x] = self.clocks[usize::from(source)].place.map(usize::from);
                self.row.get(x).copied().unwrap_or(self.guard[ROW][y].min(E::LE_ZERO)) - shift
            };
            *limit = if plus && least < below(own) { E::MIN } else { own };
        }
        let mut forgot = false;
        pad(kernels, floors, E::INFINITY);
        for ((floor, &own), &least) in floors.iter_mut().zip(target.columns.limits).zip(&*matrix) {
            let above = plus && least < below(own);
            *floor = if above {
                E::INFINITY
            } else if plus {
                E::MIN
            } else {
                below(own)
            };
            forgot |= above;
        }
        kernels.widen(matrix, limits, floors, changed);
        for k in 0..target.shared {
            matrix[k * stride + k] = E::LE_ZERO;
        }
        if forgot {
            for (entry, &own) in matrix.iter_mut().zip(target.columns.limits) {
                *entry = if *entry == E::INFINITY { below(own) } else { *entry };
            }
        }
        // An entry that was kept is still tight, because the zone has only grown.
        changed.iter_mut().zip(limits).for_each(|(changed, limit)| *changed &= *limit != E::MIN);
        if changed.contains(&true) {
            kernels.close(matrix, stride, target.shared, changed);
        }
        if forgot {
            // A forgotten column can only be reached through clock 0.
            changed.fill(true);
            kernels.close(matrix, stride, 1, changed);
        }
        kernels.pack(matrix, stride, target.rows.len(), target.columns.len());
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

/// `< -c` from `<= c`.
#[inline(always)]
pub(super) fn below<E: Entry>(limit: E) -> E {
    E::LE_ZERO - limit
}
