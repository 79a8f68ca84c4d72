//! What a tree may do with clocks in any state: it is followed with intervals for values.
//!
//! Each variable has two intervals. Its *hull* holds every value that it can have so far: for an
//! int its declared range, and for a local all that has been assigned to it. What is *known* of it
//! is sharper, and comes from the last assignment or from the condition of a branch. That holds
//! until the block in which it was learnt ends, and not inside a loop that starts later, since a
//! later turn may see another value. A loop is followed again until no hull grows.

use super::interval::Interval;
use super::operators::Arithmetic;
use super::tree::{Expr, Joint, Kind, Link, Storage, Tree, VariableId, next_link};
use crate::error::Position;
use crate::memory::{List, OutOfMemory};
use crate::system::Comparison;

/// After a loop has been followed this often, a hull that still grows gives up that side.
const PATIENT_ROUNDS: u32 = 32;

/// One thing that code may do with clocks. A missing clock is [`Interval::ZERO`].
#[derive(Clone, Copy)]
pub(crate) enum Deed {
    /// Compares `left - right` with `value`.
    Compare { left: Interval, right: Interval, how: Comparison, value: Interval },
    /// Sets `clock` to `source + offset`; `certain` if every run of the code does.
    Set { clock: Interval, source: Interval, offset: Interval, certain: bool },
}

/// A block, by the order in which blocks are entered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Block(u32);

#[derive(Clone, Copy)]
struct Knowledge {
    /// `None` for a local that has not been given a value.
    hull: Option<Interval>,
    known: Option<(Interval, Block)>,
    is_read: bool,
}

pub(crate) struct Ranges<'a, 'm> {
    tree: &'a Tree<'m>,
    /// By variable.
    variables: List<'m, Knowledge>,
    /// By block.
    is_open: List<'m, bool>,
    block: Block,
    /// The block of the whole piece of code, and that of the innermost loop if there is one.
    outermost: Block,
    innermost_loop: Option<Block>,
    /// How often the outermost loop has been followed, and whether a hull grew the last time.
    rounds: u32,
    has_grown: bool,
    links: List<'m, Link>,
    /// What the last piece of code may do, and where that is written.
    pub deeds: List<'m, (Deed, Position)>,
}

impl<'a, 'm> Ranges<'a, 'm> {
    pub fn new(tree: &'a Tree<'m>) -> Result<Self, OutOfMemory> {
        let memory = tree.memory();
        let mut variables = List::new(memory);
        for variable in tree.variables() {
            let hull = (variable.storage != Storage::Local).then_some(variable.range);
            variables.push(Knowledge { hull, known: None, is_read: false })?;
        }
        Ok(Self {
            tree,
            variables,
            is_open: List::new(memory),
            block: Block(0),
            outermost: Block(0),
            innermost_loop: None,
            rounds: 0,
            has_grown: false,
            links: List::new(memory),
            deeds: List::new(memory),
        })
    }

    /// Follows one guard, invariant or list of statements, and fills `deeds`.
    pub fn survey(&mut self, root: Expr) -> Result<(), OutOfMemory> {
        self.deeds.clear();
        self.outermost = Block(self.is_open.count());
        self.in_block(None, root).map(drop)
    }

    /// Whether any code so far reads `variable`.
    pub fn is_read(&self, variable: VariableId) -> bool {
        self.variables[variable.index()].is_read
    }

    /// Follows `body` in a block of its own, in which a condition may have a given truth value.
    fn in_block(
        &mut self,
        assumed: Option<(Expr, bool)>,
        body: Expr,
    ) -> Result<Interval, OutOfMemory> {
        let outer = self.enter()?;
        if let Some((condition, truth)) = assumed {
            self.assume(condition, truth)?;
        }
        let value = self.follow(body)?;
        self.leave(outer);
        Ok(value)
    }

    fn enter(&mut self) -> Result<Block, OutOfMemory> {
        let inner = Block(self.is_open.add(true)?);
        Ok(core::mem::replace(&mut self.block, inner))
    }

    fn leave(&mut self, outer: Block) {
        self.is_open[self.block.0 as usize] = false;
        self.block = outer;
    }

    fn value_of(&self, variable: VariableId) -> Interval {
        let Knowledge { hull, known, .. } = self.variables[variable.index()];
        match known {
            Some((known, block))
                if self.is_open[block.0 as usize] && Some(block) >= self.innermost_loop =>
            {
                known
            }
            _ => hull.unwrap_or(Interval::ZERO),
        }
    }

    /// Notes that `variable` is within `value` from here on. An array's other elements may not be.
    fn learn(&mut self, variable: VariableId, value: Interval) {
        if self.tree.variable(variable).array.len == 1 {
            self.variables[variable.index()].known = Some((value, self.block));
        }
    }

    fn store(&mut self, variable: VariableId, value: Interval) {
        let declared = self.tree.variable(variable).range;
        let value = value.within(declared);
        self.learn(variable, value);
        let hull = &mut self.variables[variable.index()].hull;
        let old = hull.unwrap_or(value);
        let mut new = old.hull(value);
        if self.rounds >= PATIENT_ROUNDS {
            new.min = if new.min < old.min { declared.min } else { new.min };
            new.max = if new.max > old.max { declared.max } else { new.max };
        }
        self.has_grown |= hull.replace(new) != Some(new);
    }

    /// Learns what it can from `condition` having the value `truth`.
    fn assume(&mut self, mut condition: Expr, truth: bool) -> Result<(), OutOfMemory> {
        // A true conjunction, or a false disjunction, says as much of each operand.
        let splits = if truth { Joint::And } else { Joint::Or };
        while let Kind::Join(joint, left, right) = self.tree.node(condition).kind {
            if let Joint::Arithmetic(Arithmetic::Compare(how)) = joint {
                let how = if truth { how } else { how.negated() };
                self.narrow(left, how, right)?;
                self.narrow(right, how.mirrored(), left)?;
            }
            if joint != splits {
                break;
            }
            self.assume(right, truth)?;
            condition = left;
        }
        Ok(())
    }

    /// If `subject` is a variable, learns that it compares so with `other`.
    fn narrow(&mut self, subject: Expr, how: Comparison, other: Expr) -> Result<(), OutOfMemory> {
        if let Kind::Element(variable, _) = self.tree.node(subject).kind {
            // Only a plain operand is looked at, so that no nested condition is followed twice.
            let limit = match self.tree.node(other).kind {
                Kind::Constant(value) => Interval::point(value),
                Kind::Element(other, _) => self.value_of(other),
                _ => return Ok(()),
            };
            self.learn(variable, self.value_of(variable).within(limit.compared(how)));
        }
        Ok(())
    }

    /// The values of `expr`; for a clock, its numbers.
    fn follow(&mut self, expr: Expr) -> Result<Interval, OutOfMemory> {
        let base = self.links.len();
        let first = self.tree.descend(expr, |_| true, &mut self.links)?;
        let mut value = self.follow_single(first)?;
        while let Some(Link { joint, right, .. }) = next_link(&mut self.links, base) {
            let other = self.follow(right)?;
            value = match joint {
                Joint::Arithmetic(operator) => value.apply(operator, other),
                Joint::And | Joint::Or => Interval::TRUTH,
                Joint::Then => other,
            };
        }
        Ok(value)
    }

    fn follow_clock(&mut self, clock: Option<Expr>) -> Result<Interval, OutOfMemory> {
        clock.map_or(Ok(Interval::ZERO), |clock| self.follow(clock))
    }

    fn follow_element(&mut self, id: VariableId, index: Expr) -> Result<Interval, OutOfMemory> {
        let index = self.follow(index)?;
        let variable = self.tree.variable(id);
        if variable.storage != Storage::Clock {
            self.variables[id.index()].is_read = true;
            return Ok(self.value_of(id));
        }
        let index = index.within(Interval { min: 0, max: i64::from(variable.array.len) - 1 });
        Ok(index.apply(Arithmetic::Add, Interval::point(variable.array.first.into())))
    }

    /// Follows anything but a chain.
    fn follow_single(&mut self, expr: Expr) -> Result<Interval, OutOfMemory> {
        let node = self.tree.node(expr);
        match node.kind {
            Kind::Constant(value) => return Ok(Interval::point(value)),
            Kind::Element(variable, index) => return self.follow_element(variable, index),
            Kind::Choice(condition, then, otherwise) => {
                self.follow(condition)?;
                let then = self.in_block(Some((condition, true)), then)?;
                return Ok(then.hull(self.in_block(Some((condition, false)), otherwise)?));
            }
            Kind::Join(..) | Kind::Nothing => {}
            Kind::Not(condition) => _ = self.follow(condition)?,
            Kind::Constraint { left, right, how, bound } => {
                let (left, right) = (self.follow_clock(left)?, self.follow_clock(right)?);
                let value = self.follow(bound)?;
                self.deeds.push((Deed::Compare { left, right, how, value }, node.at))?;
            }
            Kind::Clear(local) => self.store(local, Interval::ZERO),
            Kind::Assign { element, value } => {
                if let Kind::Element(variable, index) = self.tree.node(element).kind {
                    self.follow(index)?;
                    let value = self.follow(value)?;
                    self.store(variable, value);
                }
            }
            Kind::SetClock { clock, source, offset } => {
                let (clock, source) = (self.follow(clock)?, self.follow_clock(source)?);
                let offset = self.follow(offset)?;
                let certain = self.block == self.outermost && clock.value().is_some();
                self.deeds.push((Deed::Set { clock, source, offset, certain }, node.at))?;
            }
            Kind::While { condition, body } => self.follow_loop(condition, body)?,
        }
        Ok(Interval::TRUTH)
    }

    /// Only the outermost loop is repeated. That repeats those inside it as often as they need.
    fn follow_loop(&mut self, condition: Expr, body: Expr) -> Result<(), OutOfMemory> {
        let (outer_loop, earlier_deeds) = (self.innermost_loop, self.deeds.len());
        loop {
            let outer = self.enter()?;
            self.innermost_loop = Some(self.block);
            self.has_grown &= outer_loop.is_some();
            self.follow(condition)?;
            self.in_block(Some((condition, true)), body)?;
            self.leave(outer);
            self.innermost_loop = outer_loop;
            if outer_loop.is_some() {
                return Ok(());
            } else if !self.has_grown {
                self.rounds = 0;
                return Ok(());
            }
            self.rounds += 1;
            self.deeds.truncate(earlier_deeds);
        }
    }
}
