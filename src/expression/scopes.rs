//! The locals of one piece of code, by name, in nested blocks.

use super::tree::VariableId;
use crate::memory::{List, Memory, OutOfMemory, Pool};

/// A block, by the order in which blocks are opened.
#[derive(Clone, Copy)]
pub(crate) struct Block(u32);

/// Whether the block that declared a local is still open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Visibility {
    InScope,
    Ended,
}

pub(crate) struct Scopes<'m> {
    names: Pool<'m, u8>,
    /// By name, its last declaration.
    declarations: List<'m, (VariableId, Block)>,
    /// By block.
    visibility: List<'m, Visibility>,
    current: Block,
}

impl<'m> Scopes<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self {
            names: Pool::new(memory),
            declarations: List::new(memory),
            visibility: List::new(memory),
            current: Block(0),
        }
    }

    /// Opens a block, and returns the one around it.
    pub fn open(&mut self) -> Result<Block, OutOfMemory> {
        let inner = Block(self.visibility.add(Visibility::InScope)?);
        Ok(core::mem::replace(&mut self.current, inner))
    }

    /// Ends the current block, and goes back to `outer`.
    pub fn close(&mut self, outer: Block) {
        self.visibility[self.current.0 as usize] = Visibility::Ended;
        self.current = outer;
    }

    /// Declares `name` in the current block. It must not be in scope.
    pub fn declare(&mut self, name: &str, local: VariableId) -> Result<(), OutOfMemory> {
        let declaration = (local, self.current);
        let name = self.names.intern(name.as_bytes())? as usize;
        self.declarations.grow_to(name + 1, declaration)?;
        self.declarations[name] = declaration;
        Ok(())
    }

    /// The last local that was declared under `name`.
    pub fn lookup(&self, name: &str) -> Option<(VariableId, Visibility)> {
        let (local, block) = *self.declarations.get(self.names.find(name.as_bytes())? as usize)?;
        Some((local, self.visibility[block.0 as usize]))
    }
}
