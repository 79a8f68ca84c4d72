//! A vector that only grows fallibly.

use core::ops::{Deref, DerefMut, Range};

use allocator_api2::vec::Vec;

use super::budget::Counted;
use super::{Memory, OutOfMemory};

/// Lists stay short enough for a `u32` index, with a few values left over as markers.
const MAX_LEN: usize = (u32::MAX - 8) as usize;

/// The index that points nowhere.
pub(crate) const NONE: u32 = u32::MAX;

/// The items to grow by: half as many, but as few as a sixteenth when the budget runs low, so that
/// the spare room of one list does not starve the others. Too many for any list if `least` is.
#[inline(never)]
fn growth(memory: Memory<'_>, len: usize, item: usize, least: usize) -> usize {
    let (room, fair) = (MAX_LEN - len, memory.fair_share() / item.max(1));
    if least <= room { fair.clamp(len / 16, len / 2).clamp(least, room) } else { usize::MAX }
}

pub(crate) struct List<'m, T>(Vec<T, Counted<'m>>);

impl<'m, T> List<'m, T> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self(Vec::new_in(Counted(memory)))
    }

    pub fn memory(&self) -> Memory<'m> {
        self.0.allocator().0
    }

    /// The length, as the index that the next item gets.
    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }

    /// After this, `additional` more items can be added without failure.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<(), OutOfMemory> {
        if self.0.capacity() - self.0.len() >= additional { Ok(()) } else { self.grow(additional) }
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, additional: usize) -> Result<(), OutOfMemory> {
        let more = growth(self.memory(), self.0.len(), size_of::<T>(), additional);
        self.0.try_reserve_exact(more).map_err(|_| OutOfMemory)
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), OutOfMemory> {
        self.reserve(1)?;
        self.0.push_within_capacity(item).map_err(|_| OutOfMemory)
    }

    /// Pushes `item` and returns its index.
    pub fn add(&mut self, item: T) -> Result<u32, OutOfMemory> {
        self.push(item)?;
        Ok(self.count() - 1)
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    pub fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Empties the list and gives its memory back.
    pub fn release(&mut self) {
        *self = Self::new(self.memory());
    }

    pub fn span(&self, span: Span) -> &[T] {
        &self.0[span.range()]
    }
}

impl<'m, T: Copy> List<'m, T> {
    pub fn filled(memory: Memory<'m>, len: usize, item: T) -> Result<Self, OutOfMemory> {
        let mut list = Self::new(memory);
        list.grow_to(len, item)?;
        Ok(list)
    }

    /// Appends `items` and returns where they are.
    #[inline]
    pub fn extend(&mut self, items: &[T]) -> Result<Span, OutOfMemory> {
        let start = self.count();
        self.reserve(items.len())?;
        for &item in items {
            self.0.push_within_capacity(item).map_err(|_| OutOfMemory)?;
        }
        Ok(Span { start, end: self.count() })
    }

    /// The same for many items, in two passes that can use vectors.
    pub fn extend_long(&mut self, items: &[T]) -> Result<Span, OutOfMemory> {
        let Some(&filler) = items.first().filter(|_| !crate::target::SMALL_DEVICE) else {
            return self.extend(items);
        };
        let start = self.count();
        self.reserve(items.len())?;
        self.0.resize(start as usize + items.len(), filler);
        self.0[start as usize..].copy_from_slice(items);
        Ok(Span { start, end: self.count() })
    }

    /// Appends a copy of the items in `range`.
    pub fn repeat(&mut self, range: Range<usize>) -> Result<(), OutOfMemory> {
        self.reserve(range.len())?;
        range.into_iter().try_for_each(|index| self.push(self.0[index]))
    }

    /// Makes the list a copy of `items`.
    pub fn assign(&mut self, items: &[T]) -> Result<(), OutOfMemory> {
        self.clear();
        self.extend(items).map(drop)
    }

    /// Appends copies of `item` until there are at least `len` items.
    #[inline]
    pub fn grow_to(&mut self, len: usize, item: T) -> Result<(), OutOfMemory> {
        self.reserve(len.saturating_sub(self.0.len()))?;
        while self.0.len() < len {
            self.0.push_within_capacity(item).map_err(|_| OutOfMemory)?;
        }
        Ok(())
    }

    /// Removes the first `count` items.
    pub fn drop_front(&mut self, count: usize) {
        self.0.copy_within(count.., 0);
        self.truncate(self.0.len() - count);
    }

    /// Keeps the items that pass `keep`, in order.
    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.retain_from(0, keep);
    }

    /// The same for the items from `start` on.
    pub fn retain_from(&mut self, start: usize, mut keep: impl FnMut(&T) -> bool) {
        let mut kept = start;
        for index in start..self.0.len() {
            if keep(&self.0[index]) {
                self.0[kept] = self.0[index];
                kept += 1;
            }
        }
        self.truncate(kept);
    }
}

impl<T> Deref for List<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for List<'_, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// A range of a list, in half the room of a `Range<usize>`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[cfg(feature = "query")]
impl<T: Copy> List<'_, T> {
    pub fn copy(&self) -> Result<Self, OutOfMemory> {
        let mut copy = Self::new(self.memory());
        copy.extend(self)?;
        Ok(copy)
    }
}
