//! Where code is being built: into which tree, under which names, and with what effects so far.

use core::cell::Cell;
use core::fmt;

use super::environment::{Environment, LeafId, Meaning, Place, Scope, View};
use super::types::ScalarSet;
use crate::error::{Error, ErrorKind, Position, Quoted};
use crate::expression::{Calculator, Expr, Operand, Refusal, Tree};
use crate::limits;
use crate::memory::{List, Memory, OutOfMemory, Pool};
use crate::model::Builder;
use crate::uppaal::syntax::{Named, Symbol, Syntax};

/// Why building has failed. An [`Error`] is large, so it waits in the elaborator.
pub(super) enum Stop {
    Refused(Refusal),
    Held,
}

impl From<Refusal> for Stop {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Self {
        Self::Refused(Refusal::OutOfMemory)
    }
}

pub(super) type Built<T> = Result<T, Stop>;

/// Returns an error of the named kind at a position.
macro_rules! stop {
    ($elaborator:expr, $at:expr, $kind:ident, $($message:tt)+) => {
        return Err($elaborator.hold($at, $crate::error::ErrorKind::$kind, format_args!($($message)+)))
    };
}
pub(super) use stop;

/// What an expression comes to.
#[derive(Clone, Copy)]
pub(super) enum Value {
    /// A number, a sum with clocks, or a condition on clocks.
    Term(Operand, ScalarSet),
    Place(Place),
    /// The call of a function that gives nothing.
    Statement(Expr),
    /// In a question.
    Process(u32),
}

pub(super) enum Target<'a, 'm> {
    Model(&'a mut Builder<'m>),
    Question(&'a mut Tree<'m>),
}

/// Counts of what the code so far does. A piece of code has done it if it has changed the count.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Effects {
    pub reads_state: u64,
    pub reads_locals: u64,
    pub writes_state: u64,
    pub writes_locals: u64,
    /// Its nodes, with those of a function once for each call.
    pub size: u64,
}

impl Effects {
    pub fn writes_since(self, earlier: Self) -> bool {
        (self.writes_state, self.writes_locals) != (earlier.writes_state, earlier.writes_locals)
    }

    /// Whether the code since `earlier` does nothing, and has the same value wherever it runs.
    pub fn is_constant_since(self, earlier: Self) -> bool {
        Self { size: 0, ..self } == Self { size: 0, ..earlier }
    }
}

/// The code of a function for one choice of the variables behind its references.
#[derive(Clone, Copy)]
pub(super) struct Routine {
    pub call: Expr,
    /// In `Elaborator::slots`, from here: where each argument goes.
    pub first_slot: u32,
    pub result: Option<Place>,
    pub effects: Effects,
    pub depth: usize,
}

/// Where an argument goes.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Copy(Place),
    /// The element that takes the index of a reference, unless that can only be 0.
    Index(Option<Expr>),
}

/// The function whose body is being built.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub name: Symbol,
    pub result: Option<Place>,
    pub returns_early: bool,
}

pub(super) struct Elaborator<'a, 'm> {
    pub syntax: &'a Syntax<'m>,
    pub env: &'a mut Environment<'m>,
    pub target: Target<'a, 'm>,
    pub view: View,
    /// The names of blocks, parameters, selects and quantifiers. Those below `base` are a caller's.
    pub stack: List<'m, (Symbol, Meaning)>,
    pub base: usize,
    pub frame: Option<Frame>,
    /// In a function that a question calls, the place of that call: it stands for all others.
    pub call_site: Option<Position>,
    pub effects: Effects,
    /// How deep the code at hand is nested, and the deepest that it has been.
    pub depth: usize,
    pub deepest: usize,
    /// The expressions and statements that have been built, with each copy.
    pub work: u64,
    /// The next free slot. Slot 0 takes the result of a whole piece of code.
    pub locals: u32,
    /// The number of a function and the leaves of its references, for each routine.
    pub routine_keys: Pool<'m, u32>,
    pub routines: List<'m, Routine>,
    pub slots: List<'m, Slot>,
    pub calculator: Calculator<'m>,
    /// What goes before the names of the variables at hand, as in `P(1).`.
    pub prefix: Label<'m>,
    failure: Cell<Option<Error>>,
}

/// A text that is put together on the budget.
pub(super) struct Label<'m>(pub List<'m, u8>);

impl<'m> Label<'m> {
    pub fn of(memory: Memory<'m>, text: fmt::Arguments<'_>) -> Result<Self, OutOfMemory> {
        let mut label = Self(List::new(memory));
        label.append(text).map(|()| label)
    }

    pub fn append(&mut self, text: fmt::Arguments<'_>) -> Result<(), OutOfMemory> {
        fmt::Write::write_fmt(self, text).map_err(|_| OutOfMemory)
    }

    pub fn as_str(&self) -> &str {
        core::str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl fmt::Write for Label<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.extend(text.as_bytes()).map(drop).map_err(|_| fmt::Error)
    }
}

impl<'a, 'm> Elaborator<'a, 'm> {
    /// Runs `build` with every global name in view.
    pub fn run<T>(
        syntax: &'a Syntax<'m>,
        env: &'a mut Environment<'m>,
        target: Target<'a, 'm>,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Result<T, Error> {
        let memory = env.values.memory();
        let mut elaborator = Self {
            syntax,
            env,
            target,
            view: View::ALL,
            stack: List::new(memory),
            base: 0,
            frame: None,
            call_site: None,
            effects: Effects::default(),
            depth: 0,
            deepest: 0,
            work: 0,
            locals: 1,
            routine_keys: Pool::new(memory),
            routines: List::new(memory),
            slots: List::new(memory),
            calculator: Calculator::new(memory)?,
            prefix: Label(List::new(memory)),
            failure: Cell::new(None),
        };
        build(&mut elaborator).map_err(|stop| elaborator.error_of(stop))
    }

    pub fn memory(&self) -> Memory<'m> {
        self.stack.memory()
    }

    pub fn tree(&mut self) -> &mut Tree<'m> {
        match &mut self.target {
            Target::Model(builder) => &mut builder.tree,
            Target::Question(tree) => tree,
        }
    }

    pub fn is_question(&self) -> bool {
        matches!(self.target, Target::Question(_))
    }

    /// Calls the model's builder for something that is declared `at`.
    pub fn declare<T>(
        &mut self,
        at: Position,
        call: impl FnOnce(&mut Builder<'m>) -> Result<T, Error>,
    ) -> Built<T> {
        let Target::Model(builder) = &mut self.target else {
            stop!(self, at, Invalid, "a question cannot declare this");
        };
        builder.line = at.line;
        call(builder).map_err(|error| self.keep(error.at(at.line, at.column)))
    }

    /// The number of `text` among the names of the model. A question's errors use none.
    pub fn name_for_errors(&mut self, text: &str) -> Built<u32> {
        match &mut self.target {
            Target::Model(builder) => Ok(builder.intern(text)?),
            Target::Question(_) => Ok(0),
        }
    }

    pub fn quoted(&self, name: Symbol) -> Quoted<'a> {
        Quoted(self.syntax.text(name))
    }

    fn keep(&self, error: Error) -> Stop {
        self.failure.set(Some(error));
        Stop::Held
    }

    fn error_of(&self, stop: Stop) -> Error {
        match stop {
            Stop::Refused(refusal) => refusal.into(),
            Stop::Held => self.failure.take().unwrap_or_else(|| OutOfMemory.into()),
        }
    }

    #[cold]
    #[inline(never)]
    pub fn hold(&self, at: Position, kind: ErrorKind, message: fmt::Arguments<'_>) -> Stop {
        self.keep(Error::new(kind, message).at(at.line, at.column))
    }

    /// Adds to the message of a failure.
    #[cold]
    #[inline(never)]
    pub fn amend(&self, stop: Stop, more: fmt::Arguments<'_>) -> Stop {
        let mut error = self.error_of(stop);
        if error.kind() != ErrorKind::OutOfMemory {
            error.append(more);
        }
        self.keep(error)
    }

    /// Counts one more piece of code, `levels` below the one at hand.
    pub fn charge(&mut self, levels: usize, at: Position) -> Built<()> {
        self.deepest = self.deepest.max(self.depth + levels);
        (self.work, self.effects.size) = (self.work + 1, self.effects.size + 1);
        if self.deepest > limits::CALL_NESTING {
            stop!(
                self,
                at,
                Limit,
                "code and calls are nested more than {} deep",
                limits::CALL_NESTING
            );
        } else if self.work > limits::CODE_NODES {
            let most = limits::CODE_NODES;
            stop!(
                self,
                at,
                Limit,
                "with all its instances, selects and quantifiers, the code has more than {most} parts"
            );
        }
        Ok(())
    }

    /// Builds something that is nested in the code at hand, and drops the names that it binds.
    pub fn nested<T>(
        &mut self,
        at: Position,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<T> {
        self.charge(1, at)?;
        let names = self.stack.len();
        self.depth += 1;
        let built = build(self);
        self.depth -= 1;
        self.stack.truncate(names);
        built
    }

    /// Builds something that sees only `view`, and what it binds itself.
    pub fn within<T>(
        &mut self,
        view: View,
        at: Position,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<T> {
        let outer = (self.view, self.base);
        (self.view, self.base) = (view, self.stack.len());
        let built = self.nested(at, build);
        (self.view, self.base) = outer;
        built
    }

    pub fn look_up(&self, name: Symbol) -> Option<Meaning> {
        let own = self.stack[self.base..].iter().rfind(|(own, _)| *own == name);
        own.map(|&(_, meaning)| meaning).or_else(|| self.env.look_up(self.view, name))
    }

    /// What the code that is declared next can see.
    pub fn view_so_far(&self) -> View {
        let now = self.env.bindings();
        View {
            globals: self.view.globals.min(now),
            process: self.view.process.map(|(process, _)| (process, now)),
        }
    }

    /// Binds a name in the function, the process or the model at hand. The names of its block
    /// start at `block` on the stack.
    pub fn bind(&mut self, named: Named, meaning: Meaning, block: Option<usize>) -> Built<()> {
        let scope =
            self.view.process.map_or(Scope::Global, |(process, _)| Scope::Variables(process));
        let is_new = match block {
            Some(start) => {
                let is_new = self.stack[start..].iter().all(|&(own, _)| own != named.name);
                self.stack.push((named.name, meaning)).map(|()| is_new)?
            }
            None => self.env.bind(scope, named.name, meaning)?,
        };
        if !is_new {
            stop!(self, named.at, Invalid, "{} is declared twice", self.quoted(named.name));
        }
        Ok(())
    }

    /// `first`, if there is one, and then `second`.
    pub fn sequence(&mut self, first: Option<Expr>, second: Expr) -> Built<Expr> {
        first.map_or(Ok(second), |first| Ok(self.tree().then(first, second)?))
    }

    /// Appends `statement` to `code`.
    pub fn append(&mut self, code: &mut Option<Expr>, statement: Expr) -> Built<()> {
        *code = Some(self.sequence(*code, statement)?);
        Ok(())
    }

    pub fn or_nothing(&mut self, code: Option<Expr>) -> Built<Expr> {
        code.map_or_else(|| Ok(self.tree().nothing()?), Ok)
    }

    pub fn next_leaf(&self) -> LeafId {
        LeafId(self.env.leaves.count())
    }
}
