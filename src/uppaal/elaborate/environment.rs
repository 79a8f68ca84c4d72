//! The names of a model and the storage behind them. The model keeps this for its queries.

use super::types::{ScalarSet, Ty, Types};
use crate::expression::{Expr, Interval, VariableId};
use crate::memory::{List, Memory, OutOfMemory, Pool, Span};
use crate::uppaal::syntax::{Declaration, Symbol};

/// Where the elements of one part of a variable are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Home {
    /// In the discrete state, as the model's array of ints with this index.
    State(u32),
    /// Among the clocks from this one, counted from 1.
    Clocks(u32),
    Channels(u32),
    /// In `Environment::values` from here. They are constant.
    Table(u32),
    /// In the locals from this slot.
    Locals(u32),
}

/// One part of one variable.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub home: Home,
    pub ty: Ty,
    pub len: u32,
    pub range: Interval,
    /// The values that it can have: only its first ones, unless some code assigns to it.
    pub reach: Interval,
    /// Among the names of the model, for messages.
    pub name: u32,
    /// Whether it only hands on what a function gives.
    pub is_result: bool,
    /// Its variable in the tree at hand, once it has been used there.
    pub variable: Option<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LeafId(pub u32);

impl LeafId {
    pub fn plus(self, parts: u32) -> Self {
        Self(self.0 + parts)
    }
}

/// A variable, or an element or a field of one.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub ty: Ty,
    /// The leaf of the first part of its type. Those of the others follow.
    pub leaf: LeafId,
    /// Which of the values of its type in those leaves it is.
    pub index: Expr,
    pub is_const: bool,
}

/// The global names, the variables of a process, or the locations of one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Global,
    Variables(u32),
    Locations(u32),
}

/// The names that a piece of code can see: those that were declared before it.
#[derive(Clone, Copy)]
pub(super) struct View {
    /// The bindings below this number are seen in the global scope.
    pub globals: u32,
    /// A process, and the same for its scope.
    pub process: Option<(u32, u32)>,
}

impl View {
    pub const ALL: Self = Self { globals: u32::MAX, process: None };
}

/// A function, a template or a partial instance, with what it sees.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    /// The number of its binding.
    pub id: u32,
    pub declaration: Declaration,
    pub view: View,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Number(i64, ScalarSet),
    /// A place whose index is this constant.
    Fixed {
        ty: Ty,
        leaf: LeafId,
        index: u32,
        is_const: bool,
    },
    /// A reference parameter of a function.
    Reference(Place),
    Type {
        ty: Ty,
        is_const: bool,
    },
    Function(Closure),
    Template(Closure),
    /// Among the locations of all processes.
    Location(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Process {
    /// The name on the `system` line that it comes from.
    pub family: Symbol,
    /// The values of its free parameters, in `Environment::values`.
    pub arguments: Span,
}

pub(super) struct Environment<'m> {
    pub types: Types<'m>,
    pub leaves: List<'m, Leaf>,
    pub values: List<'m, i64>,
    pub processes: List<'m, Process>,
    /// How many locations and arrays of ints the model has.
    pub locations: u32,
    pub ints: u32,
    /// Pairs of a scope and a name, in the order of declaration.
    keys: Pool<'m, u32>,
    meanings: List<'m, Meaning>,
}

fn key(scope: Scope, name: Symbol) -> [u32; 2] {
    let scope = match scope {
        Scope::Global => 0,
        Scope::Variables(process) => 2 * process + 1,
        Scope::Locations(process) => 2 * process + 2,
    };
    [scope, name.0]
}

impl<'m> Environment<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self {
            types: Types::new(memory),
            leaves: List::new(memory),
            values: List::new(memory),
            processes: List::new(memory),
            locations: 0,
            ints: 0,
            keys: Pool::with_width(memory, 2),
            meanings: List::new(memory),
        }
    }

    /// A copy in `memory`, for building another tree.
    pub fn copy_in<'n>(&self, memory: Memory<'n>) -> Result<Environment<'n>, OutOfMemory> {
        let (types, locations, ints) = (self.types.copy_in(memory)?, self.locations, self.ints);
        let mut copy = Environment { types, locations, ints, ..Environment::new(memory) };
        copy.leaves.extend(&self.leaves)?;
        copy.leaves.iter_mut().for_each(|leaf| leaf.variable = None);
        copy.values.extend(&self.values)?;
        copy.processes.extend(&self.processes)?;
        copy.meanings.extend(&self.meanings)?;
        (0..self.bindings()).try_for_each(|id| copy.keys.intern(self.keys.get(id)).map(drop))?;
        Ok(copy)
    }

    pub fn leaf(&self, id: LeafId) -> Leaf {
        self.leaves[id.0 as usize]
    }

    /// How many names have been bound.
    pub fn bindings(&self) -> u32 {
        self.meanings.count()
    }

    /// Binds `name`, and tells whether it was new in `scope`.
    pub fn bind(
        &mut self,
        scope: Scope,
        name: Symbol,
        meaning: Meaning,
    ) -> Result<bool, OutOfMemory> {
        let is_new = self.keys.intern(&key(scope, name))? == self.bindings();
        if is_new {
            self.meanings.push(meaning)?;
        }
        Ok(is_new)
    }

    /// What `name` means in `scope`, among the bindings below `limit`.
    pub fn find(&self, scope: Scope, name: Symbol, limit: u32) -> Option<Meaning> {
        self.keys
            .find(&key(scope, name))
            .filter(|&id| id < limit)
            .map(|id| self.meanings[id as usize])
    }

    pub fn look_up(&self, view: View, name: Symbol) -> Option<Meaning> {
        let own = view
            .process
            .and_then(|(process, limit)| self.find(Scope::Variables(process), name, limit));
        own.or_else(|| self.find(Scope::Global, name, view.globals))
    }

    pub fn names_in(&self, scope: Scope) -> impl Iterator<Item = Symbol> {
        let keys = (0..self.bindings()).map(|id| self.keys.get(id));
        keys.filter(move |own| own[0] == key(scope, Symbol(0))[0]).map(|own| Symbol(own[1]))
    }
}
