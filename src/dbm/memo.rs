//! Remembers recent successors. Discrete states that differ only in their data often have the same
//! zones and take the same steps, and then the arithmetic need not be done again.
//!
//! A hit is exact: a successor depends on nothing but the parts of its [`Key`], a slot holds the
//! whole key, and stored frames and zones never change. A miss only costs the arithmetic.
//!
//! The table is direct-mapped. It starts empty, and grows only while it pays.

use super::tuning;
use super::zones::{FrameId, JumpId, Zone, ZoneId};
use crate::memory::{List, Memory, NONE};

/// All that a successor depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key([u32; 4]);

impl Key {
    /// The key of no successor: no frame has this id.
    pub const VACANT: Self = Self([NONE; 4]);

    pub fn new(source: Zone, jump: JumpId, target: FrameId) -> Self {
        Self([source.frame.0, source.id.0, jump.0, target.0])
    }

    pub fn target(self) -> FrameId {
        FrameId(self.0[3])
    }

    fn hash(self) -> usize {
        /// 2^32 divided by the golden ratio.
        const MULTIPLIER: u32 = 0x9e37_79b1;
        // A product's high bits are its best, and the low ones choose the slot.
        let mix = |hash: u32, word: &u32| (hash ^ word).wrapping_mul(MULTIPLIER).rotate_left(16);
        self.0.iter().fold(0, mix) as usize
    }
}

/// What is remembered in place of a successor if the jump is disabled. No zone has this id.
pub(super) const DISABLED: ZoneId = ZoneId(NONE);

#[derive(Clone, Copy)]
struct Slot {
    key: Key,
    successor: ZoneId,
}

pub(super) struct Memo<'m> {
    /// None, or a power of two.
    slots: List<'m, Slot>,
    /// Since the table was last judged.
    lookups: usize,
    hits: usize,
}

impl<'m> Memo<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self { slots: List::new(memory), lookups: 0, hits: 0 }
    }

    /// The one slot that can hold `key`, unless there are no slots.
    fn slot(&mut self, key: Key) -> Option<&mut Slot> {
        if !tuning::MEMO {
            return None;
        }
        let mask = self.slots.len().wrapping_sub(1);
        self.slots.get_mut(key.hash() & mask)
    }

    /// The successor for `key`, or [`DISABLED`], if it is remembered.
    #[inline]
    pub fn get(&mut self, key: Key) -> Option<ZoneId> {
        self.lookups += 1;
        let trial = tuning::MEMO_TRIAL * self.slots.len().max(tuning::MEMO_FIRST_SLOTS);
        if tuning::MEMO && self.lookups > trial {
            self.judge();
        }
        let found = self.slot(key).filter(|slot| slot.key == key).map(|slot| slot.successor);
        self.hits += usize::from(found.is_some());
        found
    }

    pub fn put(&mut self, key: Key, successor: ZoneId) {
        if let Some(slot) = self.slot(key) {
            *slot = Slot { key, successor };
        }
    }

    /// Ends a trial, and grows the table if it has paid or has not been tried.
    #[cold]
    fn judge(&mut self) {
        let slots = self.slots.len();
        let pays = self.hits > self.lookups / tuning::MEMO_LOOKUPS_PER_HIT;
        let wanted = slots == 0 || (pays && slots < tuning::MEMO_MOST_SLOTS);
        let larger = (tuning::MEMO_GROWTH * slots).max(tuning::MEMO_FIRST_SLOTS);
        let allowed_bytes = tuning::MEMO_FAIR_SHARES * self.slots.memory().fair_share();
        if wanted && larger * size_of::<Slot>() <= allowed_bytes {
            // A key that is now in the wrong slot is merely never found.
            let vacant = Slot { key: Key::VACANT, successor: DISABLED };
            let _can_do_without = self.slots.grow_to(larger, vacant);
        }
        self.lookups = 0;
        self.hits = 0;
    }
}
