//! Runs the code of a model on a packed state.

use core::fmt;

use super::code::{Binary, Op};
use super::{Array, Model};
use crate::dbm::bound::{Clock, Constraint, Update, le};
use crate::error::{Error, error};
use crate::limits;
use crate::memory::{List, Memory, OutOfMemory, Span};
use crate::system::{Comparison, conjoin_comparison, set_clock};

/// Why code could not run to its end.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    OutOfMemory,
    Range { cell: u32, value: i64 },
    Index { array: Array, index: i64 },
    Arithmetic { op: Binary, right: i64 },
    NegativeClock { clock: u32 },
    LargeConstant { value: i64 },
    Loop,
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl Fault {
    /// The error for this fault in the code of `place`, which is on `line`.
    #[cold]
    pub fn error(self, model: &Model<'_>, place: &dyn fmt::Display, line: u32) -> Error {
        let mut error = match self {
            Self::OutOfMemory => return OutOfMemory.into(),
            Self::Range { cell, value } => {
                let int = &model.ints[model.cells[cell as usize].int as usize];
                let name = model.element_name(int.array, cell);
                error!(Runtime, "`{name}` = {value} leaves its range [{}, {}]", int.min, int.max)
            }
            Self::Index { array, index } => {
                let (name, len) = (model.names.text(array.name), array.len);
                error!(Runtime, "index {index} is out of bounds for `{name}`, of size {len}")
            }
            Self::Arithmetic { op: Binary::Divide | Binary::Remainder, right: 0 } => {
                error!(Runtime, "division by zero")
            }
            Self::Arithmetic { .. } => error!(Runtime, "a result overflows 64 bits"),
            Self::NegativeClock { clock } => {
                error!(Runtime, "clock `{}` gets a negative value", model.clock_named(clock))
            }
            Self::LargeConstant { value } => {
                error!(Limit, "the clock constant {value} is beyond {}", limits::CONSTANT)
            }
            Self::Loop => error!(Limit, "`while` has not ended after {} turns", limits::LOOP_STEPS),
        };
        error.append(format_args!(", in {place}"));
        error.at(line, 0)
    }
}

/// What code reads and writes.
pub(super) struct Context<'a, 'm> {
    pub state: &'a mut [u8],
    pub constraints: &'a mut List<'m, Constraint>,
    /// `None` for code that sets no clock.
    pub updates: Option<&'a mut List<'m, Update>>,
    /// The line for the constraints.
    pub line: u32,
}

pub(super) struct Machine<'m> {
    model: &'m Model<'m>,
    stack: List<'m, i64>,
    locals: List<'m, i64>,
    /// For each `x = y - c` that ran, the clock `x` and the constraint `y >= c` that it relies on.
    pub assumptions: List<'m, (u32, Constraint)>,
    /// The cell whose new value was being computed when the last run ended, if any.
    destination: Option<u32>,
}

fn checked_constant(value: i64) -> Result<i64, Fault> {
    let fits = (-limits::CONSTANT..=limits::CONSTANT).contains(&value);
    if fits { Ok(value) } else { Err(Fault::LargeConstant { value }) }
}

impl Context<'_, '_> {
    #[inline]
    fn constrain(&mut self, clocks: (u16, u16), how: Comparison, value: i64) -> Result<(), Fault> {
        let clocks = (Clock::new(clocks.0.into()), Clock::new(clocks.1.into()));
        Ok(conjoin_comparison(self.constraints, clocks, how, checked_constant(value)?, self.line)?)
    }
}

impl<'m> Machine<'m> {
    pub fn new(memory: Memory<'m>, model: &'m Model<'m>) -> Result<Self, OutOfMemory> {
        Ok(Self {
            model,
            stack: List::filled(memory, model.stack_size + 1, 0)?,
            locals: List::filled(memory, model.locals, 0)?,
            assumptions: List::new(memory),
            destination: None,
        })
    }

    /// The int that the statement which just failed was assigning to.
    pub fn take_destination(&mut self) -> Option<u32> {
        self.destination.take()
    }

    /// Runs `code`, and tells whether every requirement held.
    #[inline]
    pub fn run(&mut self, code: Span, context: &mut Context<'_, '_>) -> Result<bool, Fault> {
        if code.is_empty() { Ok(true) } else { self.interpret(self.model.code.span(code), context) }
    }

    fn interpret(&mut self, code: &[Op], context: &mut Context<'_, '_>) -> Result<bool, Fault> {
        let (model, stack) = (self.model, &mut *self.stack);
        // The top of the stack is kept apart from the `depth` values below it.
        let (mut top, mut depth) = (0_i64, 0);
        let (mut next, mut turns, mut noted) = (0, 0, (0, 0));
        macro_rules! push {
            ($value:expr) => {{
                (stack[depth], top) = (top, $value);
                depth += 1;
            }};
        }
        macro_rules! pop {
            () => {{
                depth -= 1;
                core::mem::replace(&mut top, stack[depth])
            }};
        }
        macro_rules! apply {
            ($op:expr, $right:expr) => {{
                let Some(value) = $op.apply(top, $right) else {
                    self.destination = destination(&code[next..], &stack[..depth]);
                    return Err(Fault::Arithmetic { op: $op, right: $right });
                };
                top = value;
            }};
        }
        while let Some(op) = code.get(next) {
            next += 1;
            match *op {
                Op::Constant(value) => push!(value),
                Op::Index(array) if (0..array.len.into()).contains(&top) => {
                    top += i64::from(array.first);
                }
                Op::Index(array) => return Err(Fault::Index { array, index: top }),
                Op::Load => top = model.read(context.state, top as u32),
                Op::LoadCell(cell) => push!(model.read(context.state, cell)),
                Op::LoadLocal => top = self.locals[top as usize],
                Op::Store => {
                    let (value, cell) = (pop!(), pop!() as u32);
                    model.write(context.state, cell, value)?;
                }
                Op::StoreLocal => {
                    let (value, local) = (pop!(), pop!());
                    self.locals[local as usize] = value;
                }
                Op::ClearLocals(array) => {
                    self.locals[array.first as usize..][..array.len as usize].fill(0);
                }
                Op::Binary(op) => {
                    let right = pop!();
                    apply!(op, right);
                }
                Op::BinaryWith(op, right) => apply!(op, right),
                Op::AndThen(by) if top == 0 => next += by as usize,
                Op::AndThen(_) => _ = pop!(),
                Op::Truth => top = (top != 0).into(),
                Op::Unless(by) => next += if pop!() == 0 { by as usize } else { 0 },
                Op::Skip(by) => next += by as usize,
                Op::Repeat(_) if turns == limits::LOOP_STEPS => return Err(Fault::Loop),
                Op::Repeat(by) => (next, turns) = (next - by as usize, turns + 1),
                Op::Join => {}
                Op::Require(how, value) if how.holds(top, value) => _ = pop!(),
                Op::RequireCell(cell, how, value)
                    if how.holds(model.read(context.state, cell), value) => {}
                Op::Require(..) | Op::RequireCell(..) => return Ok(false),
                Op::Clock { negative: false } => (noted.0, top) = (top as u16, 0),
                Op::Clock { negative: true } => (noted.1, top) = (top as u16, 0),
                Op::Constrain(how) => {
                    context.constrain(noted, how, top.saturating_neg())?;
                    (noted, top) = ((0, 0), 1);
                }
                Op::Bound(clock, how, value) => {
                    context.constrain((clock, 0), how, value)?;
                    push!(1);
                }
                Op::SetClock => {
                    let (offset, clock) = (checked_constant(pop!())?, pop!() as u32);
                    let source = Clock::new(core::mem::take(&mut noted).0.into());
                    assign(
                        Update::new(Clock::new(clock as usize), source, offset),
                        context,
                        &mut self.assumptions,
                    )?;
                }
            }
        }
        Ok(true)
    }
}

/// The cell that the statement at hand stores to, given the `rest` of the code. Its number is the
/// first thing that such a statement pushes.
fn destination(rest: &[Op], stack: &[i64]) -> Option<u32> {
    let ends = |op: &&Op| matches!(op, Op::Store | Op::StoreLocal | Op::SetClock | Op::Unless(_));
    let computed = rest.iter().take_while(|op| !ends(op)).all(|op| !matches!(op, Op::Index(_)));
    let stores = computed && rest.iter().find(ends) == Some(&Op::Store);
    stack.get(1).filter(|_| stores).map(|&cell| cell as u32)
}

/// Composes an assignment with the ones that ran before it.
fn assign(
    update: Update,
    context: &mut Context<'_, '_>,
    assumptions: &mut List<'_, (u32, Constraint)>,
) -> Result<(), Fault> {
    let Some(updates) = &mut context.updates else { return Ok(()) };
    let (source, earlier) = Update::origin_of(updates, update.source);
    let (clock, offset) = (update.clock.index() as u32, checked_constant(earlier + update.offset)?);
    if offset < 0 && source.is_zero() {
        return Err(Fault::NegativeClock { clock });
    } else if offset < 0 {
        let at_least = Constraint::new(Clock::ZERO, source, le(offset));
        assumptions.push((clock, Constraint { origin: context.line, ..at_least }))?;
    }
    Ok(set_clock(updates, Update::new(update.clock, source, offset))?)
}

impl Model<'_> {
    #[inline]
    pub(super) fn read(&self, state: &[u8], cell: u32) -> i64 {
        let cell = &self.cells[cell as usize];
        cell.min.wrapping_add(cell.field.get(state).into())
    }

    #[inline]
    pub(super) fn write(&self, state: &mut [u8], cell: u32, value: i64) -> Result<(), Fault> {
        let place = &self.cells[cell as usize];
        if value < place.min || value > self.ints[place.int as usize].max {
            return Err(Fault::Range { cell, value });
        }
        place.field.set(state, (value - place.min) as u32);
        Ok(())
    }
}
