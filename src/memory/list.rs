//! A vector that only grows fallibly.

use core::ops::{Deref, DerefMut, Range};

use super::block::Block;
use super::{Memory, OutOfMemory};

/// The index that points nowhere.
pub(crate) const NONE: u32 = u32::MAX;

pub(crate) struct List<'m, T>(Block<'m, T>);

impl<'m, T> List<'m, T> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self(Block::new(memory))
    }

    pub fn memory(&self) -> Memory<'m> {
        self.0.memory()
    }

    /// The length, as the index that the next item gets.
    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }

    /// After this, `additional` more items can be added without failure.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<(), OutOfMemory> {
        self.0.reserve(additional)
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), OutOfMemory> {
        self.0.push(item)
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
        self.0.truncate(0);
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
        self.0.append(items.len(), |index| items[index])?;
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
        self.0.append(len.saturating_sub(self.0.len()), |_| item)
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
