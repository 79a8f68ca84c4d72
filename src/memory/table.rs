//! A hash table of `u32` ids whose keys are stored elsewhere.

use core::hash::Hasher;

use bytemuck::Pod;
use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::budget::Counted;
use super::{Memory, OutOfMemory};
use crate::target::inline_unless_small;

#[inline]
pub(crate) fn hash<T: Pod>(key: &[T]) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(bytemuck::cast_slice(key));
    hasher.finish()
}

/// Compares short keys, as states mostly are, without a call.
#[inline]
pub(super) fn same<T: Pod>(a: &[T], b: &[T]) -> bool {
    let (a, b): (&[u8], &[u8]) = (bytemuck::cast_slice(a), bytemuck::cast_slice(b));
    match a.len() {
        len if len != b.len() => false,
        _ if crate::target::SMALL_DEVICE => a == b,
        len @ 1..4 => [0, len / 2, len - 1].iter().all(|&at| a[at] == b[at]),
        4..8 => a.first_chunk::<4>() == b.first_chunk() && a.last_chunk::<4>() == b.last_chunk(),
        8..=16 => a.first_chunk::<8>() == b.first_chunk() && a.last_chunk::<8>() == b.last_chunk(),
        _ => a == b,
    }
}

pub(crate) struct Table<'m>(HashTable<u32, Counted<'m>>);

/// The table is only written while it has room, so it never asks for a hash.
fn never_rehashed(_: &u32) -> u64 {
    0
}

impl<'m> Table<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self(HashTable::new_in(Counted(memory)))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    inline_unless_small! {
        pub fn find(&self, hash: u64, is_key: impl Fn(u32) -> bool) -> Option<u32> {
            self.0.find(hash, |&id| is_key(id)).copied()
        }
    }

    /// Makes room for one more id. If that takes a larger table, `refill` inserts all the ids
    /// again. It can read their keys in sequence, and the old table is gone by then.
    #[inline]
    pub fn reserve(&mut self, refill: impl FnOnce(&mut Self)) -> Result<(), OutOfMemory> {
        if self.0.len() == self.0.capacity() {
            self.enlarge()?;
            refill(self);
        }
        Ok(())
    }

    #[cold]
    fn enlarge(&mut self) -> Result<(), OutOfMemory> {
        let mut larger = HashTable::new_in(*self.0.allocator());
        larger.try_reserve(self.0.len() + 1, never_rehashed).map_err(|_| OutOfMemory)?;
        self.0 = larger;
        Ok(())
    }

    /// After `reserve`, or within it.
    pub fn insert(&mut self, hash: u64, id: u32) {
        debug_assert!(self.0.len() < self.0.capacity());
        self.0.insert_unique(hash, id, never_rehashed);
    }
}
