//! The allocator that counts.
#![allow(unsafe_code)]

use core::alloc::{GlobalAlloc, Layout};
use core::fmt;
use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use allocator_api2::alloc::{AllocError, Allocator};

use super::arena::Arena;

/// A source of memory with a limit. Models, checks, witnesses and monitors take every byte they
/// hold from the budget they are given, and give it back when dropped.
///
/// A budget may be shared between threads.
pub struct Budget<'a> {
    source: Source<'a>,
    limit: AtomicUsize,
    used: AtomicUsize,
    peak: AtomicUsize,
}

enum Source<'a> {
    Heap,
    Buffer(Arena<'a>),
    Hooks(&'a (dyn GlobalAlloc + Sync)),
}

impl<'a> Budget<'a> {
    const fn new(source: Source<'a>, limit: usize, used: usize) -> Self {
        Self {
            source,
            limit: AtomicUsize::new(limit),
            used: AtomicUsize::new(used),
            peak: AtomicUsize::new(used),
        }
    }

    /// At most `limit` bytes from the global allocator.
    pub const fn heap(limit: usize) -> Self {
        Self::new(Source::Heap, limit, 0)
    }

    /// At most `limit` bytes from the caller's allocator. Only its `alloc` and `dealloc` are
    /// called, so a growing block counts twice for a moment.
    pub const fn hooks(allocator: &'a (dyn GlobalAlloc + Sync), limit: usize) -> Self {
        Self::new(Source::Hooks(allocator), limit, 0)
    }

    /// Memory from `buffer` alone. Freed blocks are reused. Each counts as a multiple of two
    /// words, and the holes between them do not count.
    ///
    /// A spin lock guards the buffer: give tasks that preempt each other a buffer each.
    pub fn buffer(buffer: &'a mut [MaybeUninit<u8>]) -> Self {
        let size = buffer.len();
        Self::new(Source::Buffer(Arena::new(buffer)), size, 0)
    }

    /// Counts `bytes` for the budget itself, within a new `limit`.
    #[cfg(feature = "capi")]
    pub(crate) fn with_own(self, bytes: usize, limit: usize) -> Self {
        Self::new(self.source, limit, self.used.into_inner() + bytes)
    }

    /// The most bytes that may be in use at once.
    pub fn limit(&self) -> usize {
        self.limit.load(Relaxed)
    }

    /// Changes the limit. A check that ran out of memory goes on when it is stepped again.
    pub fn set_limit(&self, limit: usize) {
        self.limit.store(limit, Relaxed);
    }

    /// The bytes in use now.
    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    /// The most bytes that have been in use at once.
    pub fn peak(&self) -> usize {
        self.peak.load(Relaxed)
    }

    /// The bytes that one container may take beyond what it needs. In a small buffer that is next
    /// to nothing, which keeps both the spare room and the holes between blocks small.
    pub(crate) fn fair_share(&self) -> usize {
        self.limit().saturating_sub(self.used()) / 512
    }

    fn cost(&self, layout: Layout) -> usize {
        match self.source {
            Source::Buffer(_) if layout.size() > 0 => Arena::footprint(layout.size()),
            _ => layout.size(),
        }
    }

    /// Runs `obtain` if `bytes` more fit under the limit, and keeps them counted if it succeeds.
    fn charge(
        &self,
        bytes: usize,
        size: usize,
        obtain: &dyn Fn() -> Option<NonNull<u8>>,
    ) -> Result<NonNull<[u8]>, AllocError> {
        let limit = self.limit();
        let fits = |used: usize| used.checked_add(bytes).filter(|&total| total <= limit);
        let before = self.used.fetch_update(Relaxed, Relaxed, fits).map_err(|_| AllocError)?;
        let Some(block) = obtain() else {
            self.used.fetch_sub(bytes, Relaxed);
            return Err(AllocError);
        };
        self.peak.fetch_max(before + bytes, Relaxed);
        Ok(NonNull::slice_from_raw_parts(block, size))
    }
}

impl fmt::Debug for Budget<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Budget({} of {} bytes)", self.used(), self.limit())
    }
}

/// The budget as containers see it. A private type keeps `allocator-api2` out of the public API.
#[derive(Clone, Copy)]
pub(crate) struct Counted<'m>(pub &'m Budget<'m>);

// SAFETY: each block comes from a source that keeps it valid until it is freed there, and the
// source outlives `'m`. Copies of `Counted` share one budget. Empty blocks reach no source.
unsafe impl Allocator for Counted<'_> {
    #[inline(never)]
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        self.0.charge(self.0.cost(layout), layout.size(), &|| match &self.0.source {
            _ if layout.size() == 0 => NonNull::new(ptr::without_provenance_mut(layout.align())),
            // SAFETY: the size is not zero.
            Source::Heap => NonNull::new(unsafe { alloc::alloc::alloc(layout) }),
            // SAFETY: the size is not zero.
            Source::Hooks(hooks) => NonNull::new(unsafe { hooks.alloc(layout) }),
            Source::Buffer(arena) => arena.allocate(layout),
        })
    }

    #[inline(never)]
    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller got `block` from this budget, hence from this source, for `layout`.
        unsafe {
            match &self.0.source {
                _ if layout.size() == 0 => {}
                Source::Heap => alloc::alloc::dealloc(block.as_ptr(), layout),
                Source::Hooks(hooks) => hooks.dealloc(block.as_ptr(), layout),
                Source::Buffer(arena) => arena.free(block, layout),
            }
        }
        self.0.used.fetch_sub(self.0.cost(layout), Relaxed);
    }

    #[inline(never)]
    unsafe fn grow(
        &self,
        block: NonNull<u8>,
        old: Layout,
        new: Layout,
    ) -> Result<NonNull<[u8]>, AllocError> {
        let extra = self.0.cost(new) - self.0.cost(old);
        let resizable = old.size() > 0 && old.align() == new.align();
        // SAFETY: the caller got `block` from this budget for `old`, and `new` is no smaller. A
        // fresh block does not overlap it.
        unsafe {
            match &self.0.source {
                Source::Heap if resizable => self.0.charge(extra, new.size(), &|| {
                    NonNull::new(alloc::alloc::realloc(block.as_ptr(), old, new.size()))
                }),
                Source::Buffer(arena) if resizable => {
                    self.0.charge(extra, new.size(), &|| arena.resize(block, old, new))
                }
                _ => {
                    let fresh = self.allocate(new)?;
                    fresh.cast::<u8>().copy_from_nonoverlapping(block, old.size());
                    self.deallocate(block, old);
                    Ok(fresh)
                }
            }
        }
    }
}
