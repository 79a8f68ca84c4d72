//! The storage of a list: items in one block of the budget.
//!
//! This is a `Vec` whose code for growing and freeing does not depend on the type of the items. The
//! library has lists of dozens of types, and firmware has no room for that code dozens of times.
#![allow(unsafe_code)]

use core::alloc::Layout;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use core::ptr::{self, NonNull};
use core::slice;

use allocator_api2::alloc::Allocator;

use super::budget::Counted;
use super::{Memory, OutOfMemory};

/// Lists stay short enough for a `u32` index, with a few values left over as markers.
const MAX_LEN: usize = (u32::MAX - 8) as usize;

/// Room for `capacity` items, of which the first `len` are initialised. `start` is aligned for
/// them, and is a block of `memory` unless that room is empty.
struct Untyped<'m> {
    start: NonNull<u8>,
    len: usize,
    capacity: usize,
    memory: Memory<'m>,
}

impl Untyped<'_> {
    /// The layout of the present room.
    ///
    /// # Safety
    ///
    /// `item` is the layout of the items, here and in the other methods.
    unsafe fn layout(&self, item: Layout) -> Layout {
        // SAFETY: `grow` has checked this layout, or its size is zero.
        unsafe { Layout::from_size_align_unchecked(self.capacity * item.size(), item.align()) }
    }

    #[inline]
    unsafe fn reserve(&mut self, additional: usize, item: Layout) -> Result<(), OutOfMemory> {
        if self.capacity - self.len >= additional {
            return Ok(());
        }
        // SAFETY: there is too little room.
        unsafe { self.grow(additional, item) }
    }

    /// Makes room for `least` more items than `len`, which there is not yet.
    ///
    /// It grows by half, but by as little as a sixteenth when the budget runs low, so that the
    /// spare room of one list does not starve the others.
    #[cold]
    #[inline(never)]
    unsafe fn grow(&mut self, least: usize, item: Layout) -> Result<(), OutOfMemory> {
        let most = MAX_LEN - self.len;
        if least > most {
            return Err(OutOfMemory);
        }
        let fair = self.memory.fair_share() / item.size().max(1);
        let capacity = self.len + fair.clamp(self.len / 16, self.len / 2).clamp(least, most);
        let bytes = capacity.checked_mul(item.size()).ok_or(OutOfMemory)?;
        let larger = Layout::from_size_align(bytes, item.align()).map_err(|_| OutOfMemory)?;
        // SAFETY: the room is this budget's or empty, and `Counted` takes any empty block for its
        // own. It is too small for `least` more items, so `larger` is no smaller.
        let block = unsafe { Counted(self.memory).grow(self.start, self.layout(item), larger) };
        self.start = block.map_err(|_| OutOfMemory)?.cast();
        self.capacity = capacity;
        Ok(())
    }

    /// Gives the room back. It is not used afterwards.
    #[inline]
    unsafe fn free(&mut self, item: Layout) {
        if self.capacity > 0 {
            // SAFETY: the room came from `grow`, with this layout.
            unsafe { Counted(self.memory).deallocate(self.start, self.layout(item)) }
        }
    }
}

pub(super) struct Block<'m, T>(Untyped<'m>, PhantomData<T>);

// SAFETY: a block owns its items, and a budget may be shared between threads.
unsafe impl<T: Send> Send for Block<'_, T> {}
// SAFETY: a shared block gives out only shared references to its items.
unsafe impl<T: Sync> Sync for Block<'_, T> {}

impl<'m, T> Block<'m, T> {
    pub fn new(memory: Memory<'m>) -> Self {
        let start = NonNull::<T>::dangling().cast();
        Self(Untyped { start, len: 0, capacity: 0, memory }, PhantomData)
    }

    pub fn memory(&self) -> Memory<'m> {
        self.0.memory
    }

    fn start(&self) -> *mut T {
        self.0.start.as_ptr().cast()
    }

    /// After this, `additional` more items can be added without failure.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<(), OutOfMemory> {
        // SAFETY: the items are of type `T`.
        unsafe { self.0.reserve(additional, Layout::new::<T>()) }
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), OutOfMemory> {
        self.reserve(1)?;
        // SAFETY: there is room for an item after the last.
        unsafe { self.start().add(self.0.len).write(item) };
        self.0.len += 1;
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.0.len = self.0.len.checked_sub(1)?;
        // SAFETY: this was the last item, and the block no longer counts it.
        Some(unsafe { self.start().add(self.0.len).read() })
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if let Some(surplus) = self.0.len.checked_sub(len) {
            self.0.len = len;
            // SAFETY: these were the last items, and the block no longer counts them.
            unsafe { ptr::slice_from_raw_parts_mut(self.start().add(len), surplus).drop_in_place() }
        }
    }

    /// Appends the items that `item` gives for the numbers below `count`.
    #[inline]
    pub fn append(&mut self, count: usize, item: impl Fn(usize) -> T) -> Result<(), OutOfMemory> {
        self.reserve(count)?;
        let (start, len) = (self.start(), self.0.len);
        for index in 0..count {
            // SAFETY: there is room for `count` items after the last.
            unsafe { start.add(len + index).write(item(index)) };
        }
        self.0.len = len + count;
        Ok(())
    }
}

impl<T> Deref for Block<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` items are initialised.
        unsafe { slice::from_raw_parts(self.start(), self.0.len) }
    }
}

impl<T> DerefMut for Block<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` items are initialised, and the block owns them.
        unsafe { slice::from_raw_parts_mut(self.start(), self.0.len) }
    }
}

impl<T> Drop for Block<'_, T> {
    fn drop(&mut self) {
        self.truncate(0);
        // SAFETY: the items were of type `T`, and this is the block's last use.
        unsafe { self.0.free(Layout::new::<T>()) }
    }
}
