//! Frames and zones, interned, for one entry type and one set of kernels.

use super::bound::{Bound, Clock, Entry};
use super::frame::{Frame, FrameSpec};
use super::kernels::Kernels;
use super::matrix;
use super::memo::{Key, Memo};
use super::successor::{Work, below};
use super::zones::{FrameId, Jump, JumpId, Sizing, Unsound, Zone, ZoneId, Zones};
use crate::memory::{Boxed, List, Memory, NONE, OutOfMemory, Pool, Tape, boxed};

pub(super) struct Packed<'m, E, K> {
    frames: Pool<'m, E>,
    /// Each zone, then `E::MIN`, which is no bound.
    zones: Tape<'m, E>,
    work: Work<'m, E, K>,
    /// Successors by id, with `NONE` for a jump that is disabled.
    memo: Memo<'m>,
    candidate: Candidate,
    /// Scratch for encoding a frame.
    frame_words: List<'m, E>,
    places: List<'m, u16>,
}

struct Candidate {
    /// How it came about. The last part is its frame.
    key: Key,
    len: usize,
    /// Its id, if that is known. If not, it is at the front of `work.matrix`.
    id: Option<u32>,
}

impl<'m, E: Entry, K: Kernels<E>> Packed<'m, E, K> {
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
            candidate: Candidate { key: [0; 4], len: 0, id: None },
            frame_words: List::new(memory),
            places: List::filled(memory, sizing.clocks + 1, 0)?,
        };
        let mut packed = boxed(memory, packed)?;
        packed.frame(&FrameSpec { lower: &[0], upper: &[0], invariant: &[], urgent: true })?;
        packed.zones.intern(&[E::LE_ZERO, E::MIN])?;
        Ok(packed)
    }

    #[inline]
    fn candidate(&self) -> &[E] {
        match self.candidate {
            Candidate { id: Some(id), len, .. } => self.zones.get(id, len),
            Candidate { len, .. } => &self.work.matrix[..len],
        }
    }

    #[inline]
    fn candidate_frame(&self) -> Frame<'_, E> {
        Frame::decode(self.frames.get(self.candidate.key[3]))
    }

    #[inline]
    fn identify(&mut self, id: u32) -> u32 {
        self.memo.put(self.candidate.key, id);
        *self.candidate.id.insert(id)
    }

    #[inline(never)]
    fn take(&mut self, zone: Zone, jump: Jump<'_>, build: bool) -> Result<bool, Unsound> {
        let frames = [self.frames.get(zone.frame.0), self.frames.get(jump.target.0)];
        self.work.take(zone.frame.0, frames, self.zones.starting_at(zone.id.0), jump, build)
    }

    /// The aLU test of Herbreteau, Srivathsan and Walukiewicz, *Better abstractions for timed
    /// automata* (2012). Only an entry in which `outer` is tighter can refute it.
    fn simulates(&self, outer: &[E], inner: &[E]) -> bool {
        let kernels = self.work.kernels;
        kernels.enter(
            #[inline(always)]
            || {
                let mut from = 0;
                while let Some(at) = kernels.first_below(outer, inner, from) {
                    let frame = self.candidate_frame();
                    let columns = frame.columns.len() as u32;
                    let (y, x) = ((at as u32 / columns) as usize, (at as u32 % columns) as usize);
                    if inner[x] > below(frame.columns.limits[x])
                        && outer[at].sum(below(frame.rows.limits[y])) < inner[x]
                    {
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
        self.take(zone, jump, false)
    }

    fn successor(&mut self, zone: Zone, jump: Jump<'_>, name: JumpId) -> Result<bool, Unsound> {
        let key = [zone.frame.0, zone.id.0, name.0, jump.target.0];
        let id = self.memo.get(key);
        if id == Some(NONE) {
            return Ok(false);
        } else if id.is_none() && !self.take(zone, jump, true)? {
            self.memo.put(key, NONE);
            return Ok(false);
        }
        let len = Frame::len_of(self.frames.get(jump.target.0));
        self.work.matrix[len] = E::MIN;
        self.candidate = Candidate { key, len, id };
        Ok(true)
    }

    fn candidate_len(&self) -> usize {
        self.candidate.len
    }

    fn candidate_is_universal(&self) -> bool {
        let frame = self.candidate_frame();
        let (first, rest) = self.candidate().split_at(frame.columns.len());
        first.iter().all(|&entry| entry == E::LE_ZERO)
            && rest.iter().filter(|&&entry| entry != E::INFINITY).count() < frame.shared
    }

    fn find(&mut self) -> Option<ZoneId> {
        self.candidate
            .id
            .or_else(|| {
                Some(self.identify(self.zones.find(&self.work.matrix[..=self.candidate.len])?))
            })
            .map(ZoneId)
    }

    fn store(&mut self) -> Result<ZoneId, OutOfMemory> {
        if let Some(id) = self.candidate.id {
            return Ok(ZoneId(id));
        }
        let id = self.zones.intern(&self.work.matrix[..=self.candidate.len])?;
        Ok(ZoneId(self.identify(id)))
    }

    fn covers_candidate(&self, ZoneId(id): ZoneId) -> bool {
        self.candidate.id == Some(id)
            || self.simulates(self.zones.get(id, self.candidate.len), self.candidate())
    }

    fn candidate_covers(&self, ZoneId(id): ZoneId) -> bool {
        self.simulates(self.candidate(), self.zones.get(id, self.candidate.len))
    }

    fn bound(&self, zone: Zone, x: Clock, y: Clock) -> Option<Bound> {
        let frame = Frame::<E>::decode(self.frames.get(zone.frame.0));
        let at =
            frame.rows.place(x.index())? * frame.columns.len() + frame.columns.place(y.index())?;
        Some(Bound::from_raw(matrix::read(self.zones.get(zone.id.0, frame.len())[at])))
    }
}
