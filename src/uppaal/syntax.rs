//! What a UPPAAL file says, before any name is looked up. All its formats are read into this.
//!
//! Nodes live in lists and name each other by index. A [`Span`] is a run of the list that its
//! comment names. Every [`Position`] is one in the file itself.
//!
//! Nesting is limited by the parser, but a chain such as `a && b && c && ...` may be of any
//! length. So a pass must not recurse into the left operand of [`ExpressionKind::Binary`].

use crate::error::Position;
use crate::memory::{List, Memory, OutOfMemory, Pool, Span};
use crate::system::Comparison;

/// A name, or any other text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Symbol(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ExpressionId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StatementId(pub u32);

/// A name where it is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Named {
    pub name: Symbol,
    pub at: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Minus,
    Plus,
    Not,
    /// `++a` or `--a`, by the amount.
    Before(i8),
    /// `a++` or `a--`.
    After(i8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
    Min,
    Max,
    BitAnd,
    BitXor,
    BitOr,
    Compare(Comparison),
    And,
    Or,
    Xor,
    Imply,
    /// In an update or the head of a `for`. In an old guard or invariant a comma is read as `And`.
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Forall,
    Exists,
    Sum,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum ExpressionKind {
    /// Also `true` and `false`.
    Number(i64),
    Name(Symbol),
    /// Only in a query: the word `deadlock` or `timelock`.
    Deadlock,
    Timelock,
    Index(ExpressionId, ExpressionId),
    Field(ExpressionId, Symbol),
    /// Of a function, or in a query also `P(1)`. The arguments are in `operands`.
    Call(ExpressionId, Span),
    Unary(Unary, ExpressionId),
    Binary(Binary, ExpressionId, ExpressionId),
    Choice(ExpressionId, ExpressionId, ExpressionId),
    /// `target = value`, or with an operator as in `+=`.
    Assign(Option<Binary>, ExpressionId, ExpressionId),
    Quantified(Quantifier, Symbol, TypeId, ExpressionId),
    /// An initialiser in braces, whose items are in `operands`.
    Braces(Span),
    /// An item of those that is written `name: value`.
    Designated(Symbol, ExpressionId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expression {
    pub kind: ExpressionKind,
    /// Where its text starts.
    pub at: Position,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum TypeKind {
    Void,
    Bool,
    /// With its least and greatest value, if they are given.
    Int(Option<[ExpressionId; 2]>),
    Scalar(ExpressionId),
    Clock,
    Channel {
        urgent: bool,
        broadcast: bool,
    },
    Name(Symbol),
    /// Its fields are in `declarations`, each a [`DeclarationKind::Variable`].
    Struct(Span),
    /// `int a[2][3]` is an array of 2 arrays of 3. A size that is a single name may be a type's.
    Array {
        element: TypeId,
        size: ExpressionId,
    },
    /// The same where the index is written as a type, as in `a[int[1,5]]`.
    Indexed {
        element: TypeId,
        index: TypeId,
    },
    Const(TypeId),
}

/// `meta` is left out: such a variable is kept like any other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Type {
    pub kind: TypeKind,
    pub at: Position,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum DeclarationKind {
    /// One name of a declaration. The names of one declaration share the node of their base type.
    Variable {
        ty: TypeId,
        value: Option<ExpressionId>,
    },
    Typedef(TypeId),
    /// Its parameters are in `declarations`, and its body is a [`StatementKind::Block`].
    Function {
        result: TypeId,
        parameters: Span,
        body: StatementId,
    },
    /// Of a function or a template; also a name that a `select` binds.
    Parameter {
        ty: TypeId,
        by_reference: bool,
    },
    /// The template with this index in `templates`.
    Template(u32),
    /// `name(parameters) = template(arguments);`, in `declarations` and in `operands`.
    Instance {
        parameters: Span,
        template: Named,
        arguments: Span,
    },
    /// `chan priority ...;`, in `ranked`. Its name is empty.
    ChannelPriorities(Span),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Declaration {
    pub named: Named,
    pub kind: DeclarationKind,
}

/// An item of `chan priority` or of the `system` line. Levels count from 0 at the left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranked {
    /// `None` for `default`. On the `system` line it is a name.
    pub item: Option<ExpressionId>,
    pub level: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum StatementKind {
    Empty,
    Expression(ExpressionId),
    /// `assert(e);`
    Assert(ExpressionId),
    /// Its declarations are in `declarations`, and its statements in `sequences`.
    Block {
        declarations: Span,
        statements: Span,
    },
    If(ExpressionId, StatementId, Option<StatementId>),
    While(ExpressionId, StatementId),
    DoWhile(StatementId, ExpressionId),
    For {
        start: Option<ExpressionId>,
        test: Option<ExpressionId>,
        step: Option<ExpressionId>,
        body: StatementId,
    },
    /// `for (name : type)`
    ForEach(Symbol, TypeId, StatementId),
    Return(Option<ExpressionId>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    pub at: Position,
}

/// An invariant, a guard, a channel or an update, with its text on one line and without comments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label {
    pub expression: ExpressionId,
    /// For a channel, this has the `!` or `?`.
    pub text: Symbol,
}

/// A place in the editor's picture.
pub(crate) type Point = [i32; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LocationKind {
    Plain,
    Urgent,
    Committed,
    Branchpoint,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Location {
    /// A nameless one is called `_` and its id.
    pub named: Named,
    pub kind: LocationKind,
    pub invariant: Option<Label>,
    pub point: Option<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub at: Position,
    /// Among the locations of its template, from 0.
    pub source: u32,
    pub target: u32,
    /// In `declarations`, each a [`DeclarationKind::Parameter`].
    pub selects: Span,
    pub guard: Option<Label>,
    /// With whether it sends.
    pub channel: Option<(Label, bool)>,
    pub update: Option<Label>,
    /// In `nails`.
    pub nails: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Template {
    pub named: Named,
    /// Both are in `declarations`.
    pub parameters: Span,
    pub declarations: Span,
    /// In `locations` and in `edges`.
    pub locations: Span,
    pub edges: Span,
    /// Among its locations. A template that is never used may have none.
    pub initial: Option<u32>,
}

/// A query of the file that is more than comments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SavedQuery {
    pub text: Symbol,
    pub at: Position,
}

pub(crate) struct Syntax<'m> {
    pub texts: Pool<'m, u8>,
    pub expressions: List<'m, Expression>,
    pub operands: List<'m, ExpressionId>,
    pub types: List<'m, Type>,
    pub declarations: List<'m, Declaration>,
    pub statements: List<'m, Statement>,
    pub sequences: List<'m, StatementId>,
    pub ranked: List<'m, Ranked>,
    pub templates: List<'m, Template>,
    pub locations: List<'m, Location>,
    pub edges: List<'m, Edge>,
    pub nails: List<'m, Point>,
    /// The declarations at the top level in the order of the file, with the templates and those of
    /// the system section.
    pub globals: List<'m, Declaration>,
    /// The `system` line, in `ranked`. It is empty if the file has none.
    pub system: Span,
    pub queries: List<'m, SavedQuery>,
    /// Where an expression with `not`, `and`, `or` or `imply` meant something else up to UPPAAL 4.0.
    pub changed_meanings: List<'m, Position>,
    /// The kinds of the labels of edges that UPPAAL does not have.
    pub unknown_labels: List<'m, Named>,
}

impl<'m> Syntax<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self {
            texts: Pool::new(memory),
            expressions: List::new(memory),
            operands: List::new(memory),
            types: List::new(memory),
            declarations: List::new(memory),
            statements: List::new(memory),
            sequences: List::new(memory),
            ranked: List::new(memory),
            templates: List::new(memory),
            locations: List::new(memory),
            edges: List::new(memory),
            nails: List::new(memory),
            globals: List::new(memory),
            system: Span::default(),
            queries: List::new(memory),
            changed_meanings: List::new(memory),
            unknown_labels: List::new(memory),
        }
    }

    /// A copy in `memory` of the names and the code, to which a query can be added.
    pub fn code_in<'n>(&self, memory: Memory<'n>) -> Result<Syntax<'n>, OutOfMemory> {
        let mut copy = Syntax::new(memory);
        for symbol in 0..self.texts.len() as u32 {
            copy.texts.intern(self.texts.get(symbol))?;
        }
        copy.expressions.extend(&self.expressions)?;
        copy.operands.extend(&self.operands)?;
        copy.types.extend(&self.types)?;
        copy.declarations.extend(&self.declarations)?;
        copy.statements.extend(&self.statements)?;
        copy.sequences.extend(&self.sequences)?;
        Ok(copy)
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        core::str::from_utf8(self.texts.get(symbol.0)).unwrap_or_default()
    }

    pub fn expression(&self, id: ExpressionId) -> Expression {
        self.expressions[id.0 as usize]
    }

    pub fn type_node(&self, id: TypeId) -> Type {
        self.types[id.0 as usize]
    }

    pub fn statement(&self, id: StatementId) -> Statement {
        self.statements[id.0 as usize]
    }
}
