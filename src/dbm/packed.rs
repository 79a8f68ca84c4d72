//! The store of frames and zones, for one entry type and one set of kernels.
//!
//! A zone is stored as the rectangle that its [`Frame`] describes, row by row. It is tight, so two
//! zones of one frame are equal just when their entries are, and each is stored once.

use super::bound::{Bound, Clock, Entry};
use super::frame::{Frame, FrameSpec, Place};
use super::kernels::Kernels;
use super::matrix;
use super::memo::{DISABLED, Key, Memo};
use super::successor::Goal;
use super::work::Work;
use super::zones::{FrameId, Jump, JumpId, Sizing, Unsound, Zone, ZoneId, Zones};
use crate::memory::{Boxed, List, Memory, OutOfMemory, Pool, Tape, boxed};

pub(super) struct Packed<'m, E, K> {
    frames: Pool<'m, E>,
    /// Each zone, then [`Self::END`].
    zones: Tape<'m, E>,
    work: Work<'m, E, K>,
    memo: Memo<'m>,
    candidate: Candidate,
    /// Scratch for encoding a frame.
    frame_words: List<'m, E>,
    places: List<'m, Place>,
    #[cfg(feature = "query")]
    by_inclusion: bool,
}

/// The last successor that was asked for.
struct Candidate {
    /// How it came about.
    key: Key,
    len: usize,
    /// Its id, if that is known. If not, it is at the front of `work.matrix`, with its end mark.
    id: Option<ZoneId>,
}

impl<'m, E: Entry, K: Kernels<E>> Packed<'m, E, K> {
    /// Marks the end of a zone. It is no bound, so no zone is taken for the start of a longer one.
    const END: E = E::MIN;

    /// A store that holds [`Zone::ORIGIN`].
    pub fn new(
        memory: Memory<'m>,
        sizing: &Sizing,
        kernels: K,
    ) -> Result<Boxed<'m, Self>, OutOfMemory> {
        let packed = Self {
            frames: Pool::new(memory),
            zones: Tape::new(memory),
            work: Work::new(memory, sizing, kernels)?,
            memo: Memo::new(memory),
            candidate: Candidate { key: Key::VACANT, len: 0, id: None },
            frame_words: List::new(memory),
            places: List::filled(memory, sizing.clocks + 1, Place::new(0))?,
            #[cfg(feature = "query")]
            by_inclusion: false,
        };
        let mut packed = boxed(memory, packed)?;
        packed.frame(&FrameSpec { lower: &[0], upper: &[0], invariant: &[], urgent: true })?;
        packed.zones.intern(&[E::LE_ZERO, Self::END])?;
        Ok(packed)
    }

    /// The entries of a stored zone that is in the candidate's frame.
    fn rival(&self, id: ZoneId) -> &[E] {
        self.zones.get(id.0, self.candidate.len)
    }

    fn candidate(&self) -> &[E] {
        match self.candidate.id {
            Some(id) => self.rival(id),
            None => &self.work.matrix[..self.candidate.len],
        }
    }

    #[inline]
    fn candidate_frame(&self) -> Frame<'_, E> {
        Frame::decode(self.frames.get(self.candidate.key.target().0))
    }

    /// Notes that the candidate is the stored zone `id`.
    fn identify(&mut self, id: ZoneId) -> ZoneId {
        self.memo.put(self.candidate.key, id);
        self.candidate.id = Some(id);
        id
    }

    /// The one copy of the arithmetic, which is large, for both of its callers.
    #[inline(never)]
    fn take(&mut self, zone: Zone, jump: Jump<'_>, goal: Goal) -> Result<bool, Unsound> {
        let frames = [self.frames.get(zone.frame.0), self.frames.get(jump.target.0)];
        self.work.take(zone.frame, frames, self.zones.starting_at(zone.id.0), jump, goal)
    }

    /// Whether each valuation of `inner` is simulated by one of `outer`: the aLU test of
    /// Herbreteau, Srivathsan and Walukiewicz, *Better abstractions for timed automata* (2012).
    ///
    /// By their theorem, that fails just when there are clocks `x` and `y` such that
    ///
    /// 1. `outer` bounds `y - x` more tightly than `inner` does,
    /// 2. `x` can be at most U(x) in `inner`, and
    /// 3. `outer`'s bound on `y - x`, plus `< -L(y)`, is tighter than `inner`'s on `0 - x`.
    ///
    /// The second needs `x` to have a U bound and the third needs `y` to have an L bound, so the
    /// rectangle holds every pair that can matter. The kernel finds those that meet the first.
    fn simulates(&self, outer: &[E], inner: &[E]) -> bool {
        let kernels = self.work.kernels;
        kernels.enter(
            #[inline(always)]
            || {
                let mut from = 0;
                while let Some(at) = kernels.first_below(outer, inner, from) {
                    #[cfg(feature = "query")]
                    if self.by_inclusion {
                        return false;
                    }
                    let frame = self.candidate_frame();
                    // Dividing 32 bits is faster, and a zone has fewer entries than that.
                    let columns = frame.columns.len() as u32;
                    let y = (at as u32 / columns) as usize;
                    let x = (at as u32 % columns) as usize;
                    let within_upper = inner[x] > frame.columns.limits[x].complement();
                    if within_upper && outer[at].sum(frame.rows.limits[y].complement()) < inner[x] {
                        return false;
                    }
                    from = at + 1;
                }
                true
            },
        )
    }
}

impl<E: Entry, K: Kernels<E>> Zones for Packed<'_, E, K> {
    fn frame(&mut self, spec: &FrameSpec<'_>) -> Result<FrameId, OutOfMemory> {
        Frame::encode(spec, &mut self.places, &mut self.frame_words)?;
        self.work.admit(&Frame::decode(&self.frame_words))?;
        self.frames.intern(&self.frame_words).map(FrameId)
    }

    fn enables(&mut self, zone: Zone, jump: Jump<'_>) -> Result<bool, Unsound> {
        self.take(zone, jump, Goal::Test)
    }

    fn successor(&mut self, zone: Zone, jump: Jump<'_>, name: JumpId) -> Result<bool, Unsound> {
        let key = Key::new(zone, name, jump.target);
        let remembered = self.memo.get(key);
        if remembered == Some(DISABLED) {
            return Ok(false);
        }
        if remembered.is_none() && !self.take(zone, jump, Goal::Build)? {
            self.memo.put(key, DISABLED);
            return Ok(false);
        }
        let len = Frame::len_of(self.frames.get(jump.target.0));
        self.work.matrix[len] = Self::END;
        self.candidate = Candidate { key, len, id: remembered };
        Ok(true)
    }

    fn candidate_len(&self) -> usize {
        self.candidate.len
    }

    fn candidate_is_universal(&self) -> bool {
        let frame = self.candidate_frame();
        let (row_zero, other_rows) = self.candidate().split_at(frame.columns.len());
        if row_zero.iter().any(|&entry| entry != E::LE_ZERO) {
            return false;
        }
        // Each shared clock but the reference clock has a finite entry on the diagonal.
        let finite = other_rows.iter().filter(|&&entry| entry != E::INFINITY).count();
        finite < frame.shared
    }

    fn find(&mut self) -> Option<ZoneId> {
        if self.candidate.id.is_some() {
            return self.candidate.id;
        }
        let id = self.zones.find(&self.work.matrix[..=self.candidate.len])?;
        Some(self.identify(ZoneId(id)))
    }

    fn store(&mut self) -> Result<ZoneId, OutOfMemory> {
        if let Some(id) = self.candidate.id {
            return Ok(id);
        }
        let id = self.zones.intern(&self.work.matrix[..=self.candidate.len])?;
        Ok(self.identify(ZoneId(id)))
    }

    fn covers_candidate(&self, id: ZoneId) -> bool {
        self.candidate.id == Some(id) || self.simulates(self.rival(id), self.candidate())
    }

    fn candidate_covers(&self, id: ZoneId) -> bool {
        self.simulates(self.candidate(), self.rival(id))
    }

    fn invariant(&self, frame: FrameId, x: Clock) -> Bound {
        let columns = Frame::<E>::decode(self.frames.get(frame.0)).columns;
        let Some(column) = columns.place(x) else { return Bound::INFINITY };
        Bound::from_raw(matrix::read(columns.invariant[column.index()]))
    }

    fn bound(&self, zone: Zone, x: Clock, y: Clock) -> Option<Bound> {
        let frame = Frame::<E>::decode(self.frames.get(zone.frame.0));
        let row = frame.rows.place(x)?;
        let column = frame.columns.place(y)?;
        let entries = self.zones.get(zone.id.0, frame.len());
        let entry = entries[row.index() * frame.columns.len() + column.index()];
        Some(Bound::from_raw(matrix::read(entry)))
    }

    #[cfg(feature = "query")]
    fn cover_by_inclusion(&mut self) {
        self.by_inclusion = true;
    }

    #[cfg(feature = "query")]
    fn write_matrix(&self, zone: Zone, full: &mut matrix::Matrix<'_, i64>) {
        let frame = Frame::<E>::decode(self.frames.get(zone.frame.0));
        let rows = self.zones.get(zone.id.0, frame.len()).chunks_exact(frame.columns.len());
        full.set_universe();
        for (x, row) in frame.rows.clocks.iter().map(|x| x.index()).zip(rows) {
            let full_row = &mut full.entries[x * full.dim..][..full.dim];
            full_row.fill(matrix::read(row[0]));
            for (y, &entry) in frame.columns.clocks.iter().zip(row) {
                full_row[y.index()] = matrix::read(entry);
            }
            full_row[x] = i64::LE_ZERO;
        }
    }

    #[cfg(feature = "query")]
    fn write_invariant(
        &self,
        frame: FrameId,
        invariant: &mut List<'_, super::bound::Constraint>,
    ) -> Result<(), OutOfMemory> {
        let frame = Frame::<E>::decode(self.frames.get(frame.0));
        for (axis, is_upper) in [(frame.columns, true), (frame.rows, false)] {
            let bounds = axis.clocks.iter().zip(axis.invariant);
            for (clock, &bound) in bounds.filter(|(_, bound)| **bound < E::INFINITY) {
                let (clock, bound) = (Clock::new(clock.index()), Bound::from_raw(bound.widen()));
                let (left, right) =
                    if is_upper { (clock, Clock::ZERO) } else { (Clock::ZERO, clock) };
                invariant.push(super::bound::Constraint::new(left, right, bound))?;
            }
        }
        Ok(())
    }

    #[cfg(feature = "query")]
    fn upper_limit(&self, frame: FrameId, x: Clock) -> Option<i64> {
        let columns = Frame::<E>::decode(self.frames.get(frame.0)).columns;
        Some(Bound::from_raw(columns.limits[columns.place(x)?.index()].widen()).constant())
    }
}
