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
    /// It has ended, and the name has stood for several variables.
    Ambiguous,
}

#[derive(Clone, Copy)]
struct Declaration {
    local: VariableId,
    block: Block,
    /// Whether every earlier declaration of the name was of the same variable.
    is_sole: bool,
}

pub(crate) struct Scopes<'m> {
    names: Pool<'m, u8>,
    /// By name, its last declaration.
    declarations: List<'m, Declaration>,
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
        let name = self.names.intern(name.as_bytes())? as usize;
        let earlier = self.declarations.get(name);
        let is_sole = earlier.is_none_or(|earlier| earlier.is_sole && earlier.local == local);
        let declaration = Declaration { local, block: self.current, is_sole };
        self.declarations.grow_to(name + 1, declaration)?;
        self.declarations[name] = declaration;
        Ok(())
    }

    /// The last local that was declared under `name`.
    pub fn lookup(&self, name: &str) -> Option<(VariableId, Visibility)> {
        let name = self.names.find(name.as_bytes())? as usize;
        let Declaration { local, block, is_sole } = *self.declarations.get(name)?;
        match self.visibility[block.0 as usize] {
            Visibility::Ended if !is_sole => Some((local, Visibility::Ambiguous)),
            visibility => Some((local, visibility)),
        }
    }
}
