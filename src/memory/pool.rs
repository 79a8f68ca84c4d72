//! Interning: each distinct row is stored once and named by a `u32`.

use bytemuck::Pod;

use super::table::{Table, hash, same};
use super::{List, Memory, OutOfMemory};

/// Rows with dense ids.
pub(crate) struct Pool<'m, T> {
    rows: Rows<'m, T>,
    table: Table<'m>,
}

struct Rows<'m, T> {
    items: List<'m, T>,
    /// The length of every row, or 0 if rows differ and `ends` says where each one ends.
    width: usize,
    ends: List<'m, u32>,
}

impl<'m, T: Pod> Rows<'m, T> {
    fn new(memory: Memory<'m>, width: usize) -> Self {
        Self { items: List::new(memory), width, ends: List::new(memory) }
    }

    #[inline]
    fn start(&self, id: u32) -> usize {
        match id as usize {
            id if self.width > 0 || id == 0 => id * self.width,
            id => self.ends[id - 1] as usize,
        }
    }

    #[inline]
    fn get(&self, id: u32) -> &[T] {
        let start = self.start(id);
        &self.items[start..if self.width > 0 {
            start + self.width
        } else {
            self.ends[id as usize] as usize
        }]
    }

    /// Appends `row` and enters it in `table`, under the name that `name` makes of its id.
    fn add(
        &mut self,
        table: &mut Table<'_>,
        row_hash: u64,
        row: &[T],
        name: fn(&Self, u32) -> u32,
    ) -> Result<u32, OutOfMemory> {
        let count = table.len() as u32;
        table.reserve(|table| {
            (0..count).for_each(|id| table.insert(hash(self.get(id)), name(self, id)))
        })?;
        self.ends.reserve(usize::from(self.width == 0))?;
        let end = self.items.extend(row)?.end;
        if self.width == 0 {
            self.ends.push(end)?;
        }
        table.insert(row_hash, name(self, count));
        Ok(name(self, count))
    }
}

impl<'m, T: Pod> Pool<'m, T> {
    /// A pool of rows of any length.
    pub fn new(memory: Memory<'m>) -> Self {
        Self::with_width(memory, 0)
    }

    /// A pool of rows that all have `width` items.
    pub fn with_width(memory: Memory<'m>, width: usize) -> Self {
        Self { rows: Rows::new(memory, width), table: Table::new(memory) }
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        self.rows.get(id)
    }

    pub fn find(&self, row: &[T]) -> Option<u32> {
        self.find_hashed(hash(row), row)
    }

    #[inline]
    fn find_hashed(&self, hash: u64, row: &[T]) -> Option<u32> {
        self.table.find(hash, |id| same(self.rows.get(id), row))
    }

    /// The id of `row`. A new row gets the id `len()`.
    pub fn intern(&mut self, row: &[T]) -> Result<u32, OutOfMemory> {
        let hash = hash(row);
        match self.find_hashed(hash, row) {
            Some(id) => Ok(id),
            None => self.rows.add(&mut self.table, hash, row, |_, id| id),
        }
    }
}

/// Rows that are named by where they start, for readers who know their length. That spares a
/// cache miss on each access. No row may start with another, or it could get two names.
pub(crate) struct Tape<'m, T> {
    rows: Rows<'m, T>,
    table: Table<'m>,
}

impl<'m, T: Pod> Tape<'m, T> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self { rows: Rows::new(memory, 0), table: Table::new(memory) }
    }

    #[inline]
    pub fn get(&self, start: u32, len: usize) -> &[T] {
        &self.starting_at(start)[..len]
    }

    /// A row and all those after it.
    #[inline]
    pub fn starting_at(&self, start: u32) -> &[T] {
        &self.rows.items[start as usize..]
    }

    pub fn find(&self, row: &[T]) -> Option<u32> {
        self.find_hashed(hash(row), row)
    }

    #[inline]
    fn find_hashed(&self, hash: u64, row: &[T]) -> Option<u32> {
        self.table.find(hash, |start| {
            self.starting_at(start).get(..row.len()).is_some_and(|own| same(own, row))
        })
    }

    pub fn intern(&mut self, row: &[T]) -> Result<u32, OutOfMemory> {
        let hash = hash(row);
        match self.find_hashed(hash, row) {
            Some(start) => Ok(start),
            None => self.rows.add(&mut self.table, hash, row, |rows, id| rows.start(id) as u32),
        }
    }
}
