//! Writes stack code for a tree. The commonest shapes, such as `n == 2`, `x <= 5` and `x = 0`,
//! become one operation each.

use super::code::{Code, Op, Site};
use super::field::CellId;
use super::operators::Arithmetic;
use super::tree::{Array, Expr, Joint, Kind, Link, Storage, Tree, Type, VariableId, next_link};
use crate::dbm::bound::Clock;
use crate::error::Position;
use crate::memory::{List, OutOfMemory, Span};
use crate::system::Comparison;

type Written = Result<(), OutOfMemory>;

/// Makes a value 0 or 1.
const TRUTH: Op = Op::ApplyWith(Arithmetic::Compare(Comparison::NotEqual), 0);

/// A jump that is still to land.
struct Pending(usize);

pub(crate) struct Compiler<'a, 'm> {
    tree: &'a Tree<'m>,
    code: &'a mut Code<'m>,
    links: List<'m, Link>,
    /// The values on the stack at this point of the code.
    depth: usize,
    destination: Option<CellId>,
    /// Where the piece at hand starts.
    start: u32,
    /// By body: where the code of a function starts, and how much of the stack it takes.
    #[cfg(feature = "uppaal")]
    bodies: (crate::memory::Pool<'m, u32>, List<'m, (u32, usize)>),
}

impl<'a, 'm> Compiler<'a, 'm> {
    pub fn new(tree: &'a Tree<'m>, code: &'a mut Code<'m>) -> Self {
        let (links, start) = (List::new(tree.memory()), code.ops.count());
        Self {
            tree,
            code,
            links,
            depth: 0,
            destination: None,
            start,
            #[cfg(feature = "uppaal")]
            bodies: (crate::memory::Pool::with_width(tree.memory(), 1), List::new(tree.memory())),
        }
    }

    /// Adds to the piece at hand a statement, or a condition that must hold for the run to go on.
    pub fn append(&mut self, root: Expr) -> Written {
        if self.tree.node(root).ty == Type::Statement {
            self.emit(root)
        } else {
            self.require(root)
        }
    }

    /// Adds code that leaves the value of an int in the first local.
    #[cfg(feature = "query")]
    pub fn append_value(&mut self, value: Expr) -> Written {
        self.code.locals = self.code.locals.max(1);
        self.push(Op::Constant(0))?;
        self.emit(value)?;
        self.push(Op::StoreLocal)
    }

    /// Ends the piece at hand.
    pub fn finish(&mut self) -> Span {
        let end = self.code.ops.count();
        Span { start: core::mem::replace(&mut self.start, end), end }
    }

    /// The same, unless one of the `earlier` pieces has the same code: then that one's index.
    pub fn finish_distinct(&mut self, earlier: &[Span]) -> Result<Span, usize> {
        let (ops, start) = (&self.code.ops, self.start);
        match earlier.iter().position(|&piece| *ops.span(piece) == ops[start as usize..]) {
            None => Ok(self.finish()),
            Some(twin) => {
                self.code.ops.truncate(start as usize);
                let kept = self.code.sites.partition_point(|site| site.op < start);
                self.code.sites.truncate(kept);
                Err(twin)
            }
        }
    }

    fn push(&mut self, op: Op) -> Written {
        match op {
            Op::Constant(_) | Op::LoadCell(_) => self.depth += 1,
            Op::StoreCell(_) | Op::Apply(_) | Op::Require(..) => self.depth -= 1,
            Op::AndThen(_) | Op::OrElse(_) | Op::Unless(_) | Op::When(_) => self.depth -= 1,
            Op::Store | Op::StoreLocal => self.depth -= 2,
            Op::Constrain(_) | Op::SetClock => self.depth -= 3,
            _ => {}
        }
        self.code.stack_size = self.code.stack_size.max(self.depth);
        self.code.ops.push(op)
    }

    /// Writes an operation, and notes that it comes from `at` if it can fail.
    fn push_from(&mut self, op: Op, at: Position) -> Written {
        let compares = matches!(
            op,
            Op::Apply(Arithmetic::Compare(_)) | Op::ApplyWith(Arithmetic::Compare(_), _)
        );
        if !compares {
            let site = Site { op: self.code.ops.count(), at, destination: self.destination };
            self.code.sites.push(site)?;
        }
        self.push(op)
    }

    fn jump(&mut self, op: fn(u32) -> Op) -> Result<Pending, OutOfMemory> {
        self.push(op(0))?;
        Ok(Pending(self.code.ops.len() - 1))
    }

    fn land(&mut self, Pending(jump): Pending) {
        let distance = (self.code.ops.len() - jump - 1) as u32;
        if let Op::AndThen(by) | Op::OrElse(by) | Op::Unless(by) | Op::When(by) | Op::Skip(by) =
            &mut self.code.ops[jump]
        {
            *by = distance;
        }
    }

    fn fixed_cell(&self, expr: Expr) -> Option<CellId> {
        self.tree.fixed_element(expr, Storage::State).map(CellId)
    }

    fn fixed_clock(&self, expr: Expr) -> Option<Clock> {
        self.tree.fixed_element(expr, Storage::Clock).map(|clock| Clock::new(clock as usize))
    }

    /// Writes code that ends the run as false unless `condition` holds, and that gives the bounds
    /// on clocks under which it does.
    fn require(&mut self, condition: Expr) -> Written {
        let base = self.links.len();
        let first = self.tree.descend(condition, |joint| joint == Joint::And, &mut self.links)?;
        self.require_single(first)?;
        while let Some(link) = next_link(&mut self.links, base) {
            self.require(link.right)?;
        }
        Ok(())
    }

    fn require_single(&mut self, condition: Expr) -> Written {
        let node = self.tree.node(condition);
        match node.kind {
            Kind::Constant(value) if value != 0 => Ok(()),
            Kind::Join(Joint::Or, excuse, rest) if node.ty != Type::Int => {
                self.emit(excuse)?;
                let excused = self.jump(Op::When)?;
                self.require(rest)?;
                self.land(excused);
                Ok(())
            }
            Kind::Constraint { left, right, how, bound } => {
                if let (Some(left), None) = (left, right)
                    && let Some(clock) = self.fixed_clock(left)
                    && let Some(value) = self.tree.constant(bound)
                {
                    return self.push(Op::Bound(clock, how, value));
                }
                self.emit(left.unwrap_or(Expr::ZERO))?;
                self.emit(right.unwrap_or(Expr::ZERO))?;
                self.emit(bound)?;
                self.push_from(Op::Constrain(how), node.at)
            }
            Kind::Join(Joint::Arithmetic(Arithmetic::Compare(how)), left, right) => {
                match self.tree.constant(right) {
                    Some(value) => self.require_comparison(left, how, value),
                    None => self.require_comparison(condition, Comparison::NotEqual, 0),
                }
            }
            _ => self.require_comparison(condition, Comparison::NotEqual, 0),
        }
    }

    fn require_comparison(&mut self, left: Expr, how: Comparison, value: i64) -> Written {
        if let Some(cell) = self.fixed_cell(left) {
            return self.push(Op::RequireCell(cell, how, value));
        }
        self.emit(left)?;
        self.push(Op::Require(how, value))
    }

    /// Writes code that runs a statement, or that pushes an int or the number of a clock.
    fn emit(&mut self, expr: Expr) -> Written {
        let base = self.links.len();
        let first = self.tree.descend(expr, |_| true, &mut self.links)?;
        self.emit_single(first)?;
        while let Some(Link { joint, right, at }) = next_link(&mut self.links, base) {
            match (joint, self.tree.constant(right)) {
                (Joint::Arithmetic(operator), Some(value)) => {
                    self.push_from(Op::ApplyWith(operator, value), at)?;
                }
                (Joint::Arithmetic(operator), None) => {
                    self.emit(right)?;
                    self.push_from(Op::Apply(operator), at)?;
                }
                (Joint::And | Joint::Or, _) => {
                    let settled =
                        self.jump(if joint == Joint::And { Op::AndThen } else { Op::OrElse })?;
                    self.emit(right)?;
                    self.land(settled);
                    self.push(TRUTH)?;
                }
                (Joint::Then, _) => self.emit(right)?,
            }
        }
        Ok(())
    }

    /// Pushes the number of an element, and tells where such elements are.
    fn emit_address(&mut self, element: Expr) -> Result<Storage, OutOfMemory> {
        let node = self.tree.node(element);
        let Kind::Element(variable, index) = node.kind else { return Ok(Storage::Local) };
        let (storage, mut array) = (self.tree.variable(variable).storage, self.array(variable));
        if storage == Storage::Atom {
            array.first = 0;
        }
        match self.tree.constant(index).filter(|index| (0..array.len.into()).contains(index)) {
            Some(index) => self.push(Op::Constant(i64::from(array.first) + index))?,
            None => {
                self.emit(index)?;
                self.push_from(Op::Index(array), node.at)?;
            }
        }
        Ok(storage)
    }

    /// The array of a variable that the code uses.
    fn array(&mut self, variable: VariableId) -> Array {
        let variable = self.tree.variable(variable);
        if variable.storage == Storage::Local {
            let end = variable.array.first as usize + variable.array.len as usize;
            self.code.locals = self.code.locals.max(end);
        }
        variable.array
    }

    fn emit_single(&mut self, expr: Expr) -> Written {
        let node = self.tree.node(expr);
        match node.kind {
            Kind::Constant(value) => self.push(Op::Constant(value)),
            Kind::Element(variable, _) => {
                if let Some(cell) = self.fixed_cell(expr) {
                    return self.push(Op::LoadCell(cell));
                }
                match self.emit_address(expr)? {
                    Storage::State => self.push(Op::Load),
                    Storage::Local => self.push(Op::LoadLocal),
                    Storage::Atom => {
                        self.push(Op::LoadAtom(self.tree.variable(variable).array.first))
                    }
                    Storage::Clock => Ok(()),
                    #[cfg(feature = "uppaal")]
                    Storage::Constant => {
                        self.code
                            .constants
                            .extend(&self.tree.constants[self.code.constants.len()..])?;
                        self.push(Op::LoadConstant)
                    }
                }
            }
            Kind::Choice(condition, then, otherwise) => {
                self.emit(condition)?;
                let to_otherwise = self.jump(Op::Unless)?;
                let depth = self.depth;
                self.emit(then)?;
                let to_end = self.jump(Op::Skip)?;
                self.land(to_otherwise);
                self.depth = depth;
                self.emit(otherwise)?;
                self.land(to_end);
                Ok(())
            }
            Kind::Clear(local) => {
                let array = self.array(local);
                self.push(Op::ClearLocals(array))
            }
            Kind::Assign { element, value } => self.emit_assignment(element, value, node.at),
            Kind::SetClock { clock, source, offset } => {
                if let (Some(clock), None, Expr::ZERO) = (self.fixed_clock(clock), source, offset) {
                    return self.push(Op::Reset(clock));
                }
                self.emit(clock)?;
                self.emit(source.unwrap_or(Expr::ZERO))?;
                self.emit(offset)?;
                self.push_from(Op::SetClock, node.at)
            }
            Kind::While { condition, body } => {
                let start = self.code.ops.count();
                self.emit(condition)?;
                let exit = self.jump(Op::Unless)?;
                self.emit(body)?;
                self.push_from(Op::Repeat(self.code.ops.count() + 1 - start), node.at)?;
                self.land(exit);
                Ok(())
            }
            #[cfg(feature = "uppaal")]
            Kind::Checked(value, requirement) => {
                self.emit(value)?;
                self.push_from(Op::Check(requirement), node.at)
            }
            #[cfg(feature = "uppaal")]
            Kind::Call { body, .. } => self.emit_call(body, node.at),
            #[cfg(feature = "uppaal")]
            Kind::Return => self.push(Op::Return),
            #[cfg(feature = "uppaal")]
            Kind::Fail(failure) => self.push_from(Op::Fail(failure), node.at),
            // `emit` takes chains apart, and the typing rules keep clock conditions out of ints.
            Kind::Nothing | Kind::Join(..) | Kind::Not(_) | Kind::Constraint { .. } => Ok(()),
            #[cfg(feature = "query")]
            Kind::Deadlock | Kind::Timelock => Ok(()),
        }
    }

    /// The first call of a function has its code before it, and jumps over that. A statement leaves
    /// the stack as it finds it, so each `return` finds on top where to go on.
    #[cfg(feature = "uppaal")]
    fn emit_call(&mut self, body: Expr, at: Position) -> Written {
        let key = [body.index() as u32];
        let (start, room) = match self.bodies.0.find(&key) {
            Some(known) => self.bodies.1[known as usize],
            None => {
                let over = self.jump(Op::Skip)?;
                let (start, outer) =
                    (self.code.ops.count(), (self.depth, self.code.stack_size, self.destination));
                (self.depth, self.code.stack_size, self.destination) = (1, 1, None);
                self.emit(body)?;
                self.push(Op::Return)?;
                self.land(over);
                let written = (start, self.code.stack_size);
                (self.depth, self.code.stack_size, self.destination) = outer;
                self.bodies.0.intern(&key)?;
                self.bodies.1.push(written)?;
                written
            }
        };
        self.code.stack_size = self.code.stack_size.max(self.depth + room);
        self.push_from(Op::Call(start), at)
    }

    fn emit_assignment(&mut self, element: Expr, value: Expr, at: Position) -> Written {
        let store = match (self.fixed_cell(element), self.tree.constant(value)) {
            (Some(cell), Some(value)) => Op::SetCell(cell, value),
            (Some(cell), None) => {
                let outer = self.destination.replace(cell);
                self.emit(value)?;
                self.destination = outer;
                Op::StoreCell(cell)
            }
            (None, _) => {
                let storage = self.emit_address(element)?;
                self.emit(value)?;
                if storage == Storage::State { Op::Store } else { Op::StoreLocal }
            }
        };
        self.push_from(store, at)
    }
}
