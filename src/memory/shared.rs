//! A value on the budget with several owners on one thread.
#![allow(unsafe_code)]

use core::cell::{Cell, RefCell, RefMut};
use core::marker::PhantomData;
use core::ptr::NonNull;

use super::boxed::{Boxed, boxed};
use super::budget::Counted;
use super::{Memory, OutOfMemory};

struct Block<'m, T> {
    owners: Cell<usize>,
    memory: Memory<'m>,
    value: RefCell<T>,
}

/// `Rc<RefCell<T>>`, which stable Rust cannot allocate fallibly.
pub(crate) struct Shared<'m, T>(NonNull<Block<'m, T>>, PhantomData<Block<'m, T>>);

impl<'m, T> Shared<'m, T> {
    pub fn new(memory: Memory<'m>, value: T) -> Result<Self, OutOfMemory> {
        let block = Block { owners: Cell::new(1), memory, value: RefCell::new(value) };
        Ok(Self(NonNull::from(Boxed::leak(boxed(memory, block)?)), PhantomData))
    }

    fn block(&self) -> &Block<'m, T> {
        // SAFETY: the block lives as long as any owner, and is only reached by shared references.
        unsafe { self.0.as_ref() }
    }

    /// The value. No owner may call another while it holds this.
    pub fn get(&self) -> RefMut<'_, T> {
        self.block().value.borrow_mut()
    }
}

impl<T> Clone for Shared<'_, T> {
    fn clone(&self) -> Self {
        self.block().owners.set(self.block().owners.get() + 1);
        Self(self.0, PhantomData)
    }
}

impl<T> Drop for Shared<'_, T> {
    fn drop(&mut self) {
        let (owners, memory) = (self.block().owners.get() - 1, self.block().memory);
        self.block().owners.set(owners);
        if owners == 0 {
            // SAFETY: this was the last owner, and the block came from `boxed` on this budget.
            drop(unsafe { Boxed::from_raw_in(self.0.as_ptr(), Counted(memory)) });
        }
    }
}
