//! Stack code: what a tree is compiled to, once every analysis has read it.

use super::field::CellId;
use super::operators::Arithmetic;
#[cfg(feature = "uppaal")]
use super::requirement::{Failure, Requirement};
use super::tree::Array;
use crate::dbm::bound::Clock;
use crate::error::Position;
use crate::memory::{List, Memory};
use crate::system::Comparison;

/// Jumps count operations from the one after the jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Constant(i64),
    /// Turns an index into the number of that element.
    Index(Array),
    /// Turns the number of a cell into its value.
    Load,
    LoadCell(CellId),
    LoadLocal,
    /// Turns the number of an element of this atom into its value.
    LoadAtom(u32),
    /// Pops a value, then the number of a cell.
    Store,
    StoreCell(CellId),
    SetCell(CellId, i64),
    StoreLocal,
    ClearLocals(Array),
    Apply(Arithmetic),
    ApplyWith(Arithmetic, i64),
    /// Jumps if the top is 0, and pops it otherwise.
    AndThen(u32),
    /// Jumps unless the top is 0, and pops it otherwise.
    OrElse(u32),
    /// Pops, and jumps if that was 0.
    Unless(u32),
    /// Pops, and jumps unless that was 0.
    When(u32),
    Skip(u32),
    /// Jumps backwards.
    Repeat(u32),
    /// Pops, and ends the run as false unless that compares so with the constant.
    Require(Comparison, i64),
    /// The same for a cell, without the stack.
    RequireCell(CellId, Comparison, i64),
    /// Pops a bound and the numbers of two clocks, and constrains their difference.
    Constrain(Comparison),
    /// Constrains one clock, without the stack.
    Bound(Clock, Comparison, i64),
    /// Pops an offset, the number of a source and the number of a clock, and sets that.
    SetClock,
    Reset(Clock),
    /// Turns the number of a constant into its value.
    #[cfg(feature = "uppaal")]
    LoadConstant,
    #[cfg(feature = "uppaal")]
    Check(Requirement),
    /// Pushes the number of the next operation, and goes on at this one.
    #[cfg(feature = "uppaal")]
    Call(u32),
    /// Pops the number of the operation to go on at.
    #[cfg(feature = "uppaal")]
    Return,
    #[cfg(feature = "uppaal")]
    Fail(Failure),
}

/// Where an operation that can fail comes from.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(super) op: u32,
    pub at: Position,
    /// The cell whose new value it helps to compute.
    pub destination: Option<CellId>,
}

/// The code of a model or a formula. A piece of it is a [`Span`](crate::memory::Span) of `ops`.
pub(crate) struct Code<'m> {
    pub(super) ops: List<'m, Op>,
    /// In the order of their operations.
    pub(super) sites: List<'m, Site>,
    /// The room that running any piece takes.
    pub(super) stack_size: usize,
    pub(super) locals: usize,
    /// Those of the tree, as far as the code may read them.
    #[cfg(feature = "uppaal")]
    pub(super) constants: List<'m, i64>,
}

impl<'m> Code<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self {
            ops: List::new(memory),
            sites: List::new(memory),
            stack_size: 0,
            locals: 0,
            #[cfg(feature = "uppaal")]
            constants: List::new(memory),
        }
    }

    /// Whether any operation can fail.
    pub fn can_fail(&self) -> bool {
        !self.sites.is_empty()
    }

    pub(super) fn site(&self, op: usize) -> Option<Site> {
        let found = self.sites.binary_search_by_key(&op, |site| site.op as usize);
        found.ok().map(|at| self.sites[at])
    }
}
