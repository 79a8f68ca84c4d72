//! A type for each kind of index, and the containers that take only their own kind.

use core::marker::PhantomData;
use core::ops::{Deref, DerefMut, Index, IndexMut};

use crate::dbm::zones::FrameId;
use crate::memory::{List, Memory, OutOfMemory};

/// An index of 32 bits. No list is long enough for the largest few to be used.
pub(crate) trait Id: Copy {
    fn new(raw: u32) -> Self;

    fn raw(self) -> u32;

    #[inline(always)]
    fn index(self) -> usize {
        self.raw() as usize
    }

    /// The index `count` places after this one.
    #[inline(always)]
    fn plus(self, count: u32) -> Self {
        Self::new(self.raw() + count)
    }
}

/// Declares a kind of index.
macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[derive(bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(transparent)]
        $visibility struct $name(u32);

        impl Id for $name {
            #[inline(always)]
            fn new(raw: u32) -> Self {
                Self(raw)
            }

            #[inline(always)]
            fn raw(self) -> u32 {
                self.0
            }
        }
    };
}
pub(crate) use id;

id! {
    /// A discrete state.
    pub(crate) StateId
}

impl StateId {
    /// The state before the initial states. Its transitions lead to them and reset every clock.
    pub const START: Self = Self(0);
}

id! {
    /// A node of the zone graph: a discrete state and a zone.
    pub(crate) Node
}

impl Node {
    /// The node before the initial nodes. It is not counted.
    pub const ORIGIN: Self = Self(0);

    /// This node in the zone graph or the covering graph, which number their vertices alike.
    #[inline(always)]
    pub const fn vertex(self) -> Vertex {
        Vertex(self.0)
    }
}

id! {
    /// A vertex of whichever graph the search walks.
    pub(crate) Vertex
}

impl Vertex {
    /// The node that a vertex of the zone graph or the covering graph is.
    #[inline(always)]
    pub const fn node(self) -> Node {
        Node(self.0)
    }
}

impl Id for FrameId {
    #[inline(always)]
    fn new(raw: u32) -> Self {
        Self(raw)
    }

    #[inline(always)]
    fn raw(self) -> u32 {
        self.0
    }
}

/// An `Option` of an index, in the room of the index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Maybe<I>(u32, PhantomData<I>);

impl<I: Id> Maybe<I> {
    pub const NONE: Self = Self(u32::MAX, PhantomData);

    #[inline(always)]
    pub fn some(id: I) -> Self {
        Self(id.raw(), PhantomData)
    }

    #[inline(always)]
    pub fn is_some(self) -> bool {
        self.0 != Self::NONE.0
    }

    #[inline(always)]
    pub fn get(self) -> Option<I> {
        if self.is_some() { Some(I::new(self.0)) } else { None }
    }

    /// The index, where the caller knows that there is one.
    #[inline(always)]
    pub fn known(self) -> I {
        debug_assert!(self.is_some());
        I::new(self.0)
    }
}

/// A list with an item for each index of one kind.
pub(crate) struct Column<'m, I, T>(List<'m, T>, PhantomData<I>);

impl<'m, I: Id, T: Copy> Column<'m, I, T> {
    #[inline(always)]
    pub fn new(memory: Memory<'m>) -> Self {
        Self(List::new(memory), PhantomData)
    }

    /// A column with one item.
    #[inline(always)]
    pub fn with(memory: Memory<'m>, item: T) -> Result<Self, OutOfMemory> {
        Ok(Self(List::filled(memory, 1, item)?, PhantomData))
    }

    /// The index that the next item gets.
    #[inline(always)]
    pub fn end(&self) -> I {
        I::new(self.0.count())
    }

    #[inline(always)]
    pub fn add(&mut self, item: T) -> Result<I, OutOfMemory> {
        self.0.add(item).map(I::new)
    }

    #[inline(always)]
    pub fn get(&self, id: I) -> Option<&T> {
        self.0.get(id.index())
    }

    /// The index in `maybe` and its item. "None" is past the end, so one comparison does for both.
    #[inline(always)]
    pub fn follow(&self, maybe: Maybe<I>) -> Option<(I, &T)> {
        Some((I::new(maybe.0), self.0.get(maybe.0 as usize)?))
    }

    /// The items from `first` on.
    #[inline(always)]
    pub fn from(&self, first: I) -> &[T] {
        &self.0[first.index()..]
    }

    pub fn entries(&self) -> impl Iterator<Item = (I, &T)> {
        self.0.iter().enumerate().map(|(index, item)| (I::new(index as u32), item))
    }
}

impl<I: Id, T> Index<I> for Column<'_, I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Column<'_, I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<'m, I, T> Deref for Column<'m, I, T> {
    type Target = List<'m, T>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<I, T> DerefMut for Column<'_, I, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
