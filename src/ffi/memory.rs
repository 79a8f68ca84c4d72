//! `nz_memory`: a budget whose own bytes come from its source too.

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};

use super::arguments::{Growing, checked, one, place, read_growing, refuse};
use super::status::{call, nz_error, nz_status};
use super::users::Users;
use crate::error::Error;
use crate::memory::{Budget, Memory, OutOfMemory};

/// A source of memory with a limit.
pub struct nz_memory {
    budget: Budget<'static>,
    users: Users,
    home: Home,
}

enum Home {
    Heap,
    Buffer,
    Hooks(nz_hooks),
}

/// The caller's allocator. If threads share the memory, they call it at the same time.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nz_hooks {
    /// The sizeof this struct.
    pub size: usize,
    /// Passed to both functions.
    pub user: *mut c_void,
    /// Returns `size` bytes, or NULL. `size` is not 0, and `alignment` is at most 16.
    pub allocate: Option<
        unsafe extern "C" fn(user: *mut c_void, size: usize, alignment: usize) -> *mut c_void,
    >,
    /// Takes back a block, with the size that it was asked for.
    pub release: Option<unsafe extern "C" fn(user: *mut c_void, block: *mut c_void, size: usize)>,
}

// SAFETY: its fields are integers and nullable pointers.
unsafe impl Growing for nz_hooks {
    const FIRST: (usize, usize) = (4, 0);
}

// SAFETY: the header makes the caller answer for calls from several threads.
unsafe impl Sync for nz_hooks {}

// SAFETY: the header asks of the two functions what this trait does, and alignment is checked.
unsafe impl GlobalAlloc for nz_hooks {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(allocate) = self.allocate else { return ptr::null_mut() };
        let block = allocate(self.user, layout.size(), layout.align()).cast::<u8>();
        if !block.addr().is_multiple_of(layout.align()) {
            self.dealloc(block, layout);
            return ptr::null_mut();
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if let Some(release) = self.release {
            release(self.user, block.cast(), layout.size());
        }
    }
}

const OWN: Layout = Layout::new::<nz_memory>();

/// One use of an `nz_memory`.
pub(super) struct MemoryUser(NonNull<nz_memory>);

impl MemoryUser {
    pub unsafe fn share(pointer: *const nz_memory) -> Result<Self, Error> {
        let memory = checked(pointer, 1, "memory")?;
        memory.as_ref().users.add();
        Ok(Self(memory))
    }

    /// The caller keeps a user for as long as it uses the result.
    pub unsafe fn budget(&self) -> Memory<'static> {
        &self.0.as_ref().budget
    }

    pub fn as_ptr(&self) -> *const nz_memory {
        self.0.as_ptr()
    }
}

impl Clone for MemoryUser {
    fn clone(&self) -> Self {
        // SAFETY: this user keeps the memory alive.
        unsafe { self.0.as_ref() }.users.add();
        Self(self.0)
    }
}

impl Drop for MemoryUser {
    fn drop(&mut self) {
        // SAFETY: the memory is alive until its last user gets here, and goes back where it came from.
        unsafe {
            if self.0.as_ref().users.remove() {
                match self.0.as_ref().home {
                    Home::Heap => alloc::alloc::dealloc(self.0.as_ptr().cast(), OWN),
                    Home::Hooks(hooks) => hooks.dealloc(self.0.as_ptr().cast(), OWN),
                    Home::Buffer => {}
                }
            }
        }
    }
}

/// Makes a memory in the block that `obtain` gives, which is null or has the layout `OWN`.
unsafe fn settle(
    out: &mut *mut nz_memory,
    limit: usize,
    home: Home,
    obtain: impl FnOnce() -> *mut u8,
    budget: impl FnOnce(&'static Home) -> Budget<'static>,
) -> Result<(), Error> {
    let block = (limit >= OWN.size()).then(obtain).and_then(NonNull::new).ok_or(OutOfMemory)?;
    let memory = block.cast::<nz_memory>().as_ptr();
    // SAFETY: each field is written once, and `home` stays in place for as long as the budget.
    unsafe {
        (&raw mut (*memory).home).write(home);
        (&raw mut (*memory).users).write(Users::one());
        (&raw mut (*memory).budget).write(budget(&(*memory).home).with_own(OWN.size(), limit));
    }
    *out = memory;
    Ok(())
}

/// Memory from malloc, at most `limit` bytes at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_memory_new(
    limit: usize,
    out: *mut *mut nz_memory,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let out = place(out, "out")?.write(ptr::null_mut());
        // SAFETY: the layout is not empty.
        let obtain = || unsafe { alloc::alloc::alloc(OWN) };
        settle(out, limit, Home::Heap, obtain, |_| Budget::heap(limit))
    })
}

/// Memory from `buffer` alone, which needs no alignment and holds the handle too. Freed blocks are
/// reused. The buffer is the library's until this and all handles on it are freed, or are never
/// used again. A spin lock guards it: give tasks that preempt each other a buffer each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_memory_in_buffer(
    buffer: *mut c_void,
    size: usize,
    out: *mut *mut nz_memory,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let out = place(out, "out")?.write(ptr::null_mut());
        let start = checked(buffer.cast::<MaybeUninit<u8>>(), size, "buffer")?.as_ptr();
        let padding = start.addr().wrapping_neg() % OWN.align();
        let rest = size.checked_sub(padding + OWN.size()).ok_or(OutOfMemory)?;
        // SAFETY: the handle and the rest lie in the buffer, one after the other.
        let (own, rest) = unsafe {
            (start.add(padding), core::slice::from_raw_parts_mut(start.add(size - rest), rest))
        };
        settle(out, size - padding, Home::Buffer, || own.cast(), |_| Budget::buffer(rest))
    })
}

/// Memory from the caller's allocator, at most `limit` bytes at once. `hooks` is copied; its
/// functions are called until this and all handles on it are freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_memory_with_hooks(
    hooks: *const nz_hooks,
    limit: usize,
    out: *mut *mut nz_memory,
    error: *mut nz_error,
) -> nz_status {
    call(error, || {
        let (out, hooks) =
            (place(out, "out")?.write(ptr::null_mut()), read_growing(hooks, "hooks")?);
        if hooks.allocate.is_none() || hooks.release.is_none() {
            return Err(refuse("hooks", "needs both functions"));
        }
        let budget = |home: &'static Home| match home {
            Home::Hooks(hooks) => Budget::hooks(hooks, limit),
            _ => Budget::heap(0),
        };
        settle(out, limit, Home::Hooks(hooks), || hooks.alloc(OWN), budget)
    })
}

/// Changes the limit. A search that ran out of memory goes on when it is stepped again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_memory_set_limit(
    memory: *const nz_memory,
    limit: usize,
    error: *mut nz_error,
) -> nz_status {
    call(error, || one(memory, "memory").map(|memory| memory.budget.set_limit(limit)))
}

/// The bytes in use now, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_memory_used(memory: *const nz_memory) -> usize {
    one(memory, "memory").map_or(0, |memory| memory.budget.used())
}

/// The most bytes that have been in use at once, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_memory_peak(memory: *const nz_memory) -> usize {
    one(memory, "memory").map_or(0, |memory| memory.budget.peak())
}

/// Frees the handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nz_memory_free(memory: *mut nz_memory) {
    drop(checked(memory, 1, "memory").map(MemoryUser));
}
