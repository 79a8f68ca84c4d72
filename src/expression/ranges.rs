//! What a tree may do with clocks in any state: it is followed with intervals for values.
//!
//! Each variable has two intervals. Its *hull* holds every value that it can have so far: for an
//! int its declared range, and for a local all that has been assigned to it. What is *known* of it
//! is sharper, and comes from the last assignment or from the condition of a branch. That holds
//! until the block in which it was learnt ends, and not inside a loop that starts later, since a
//! later turn may see another value. A branch that these intervals rule out is not followed.
//!
//! A short loop is followed turn by turn, while its condition is sure to hold. What is left of a
//! loop is followed again and again until no hull grows. If that takes long, a hull that grows is
//! read as if it had no end on that side, and the rounds soon settle. All that the loop assigns has
//! then been seen, so the hulls hold every value as they are, and a last round uses them to find
//! what the loop does with clocks.

use super::interval::Interval;
use super::operators::Arithmetic;
use super::tree::{Expr, Joint, Kind, Link, Storage, Tree, VariableId, next_link};
use crate::error::Position;
use crate::limits;
use crate::memory::{List, OutOfMemory};
use crate::system::Comparison;

/// The turns of loops that are followed one by one in a piece of code.
const SINGLE_TURNS: u32 = 256;
/// Each such turn adds its own deeds, so a loop gets no further one when it has added this many.
const SINGLE_DEEDS: usize = 16;
/// After a loop has been followed this often, a hull that still grows is widened.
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
    /// What stands in for the hull while that block is [`Ranges::widening`].
    widened: Option<(Interval, Block)>,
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
    /// What is left of [`SINGLE_TURNS`].
    turns_left: u32,
    /// While hulls are widened, a block that names this spell of it.
    widening: Option<Block>,
    /// Whether a hull grew in this round of the outermost loop.
    has_grown: bool,
    links: List<'m, Link>,
    /// What the last piece of code may do, and where that is written. Only a literal value can be
    /// past [`limits::CONSTANT`].
    pub deeds: List<'m, (Deed, Position)>,
}

impl<'a, 'm> Ranges<'a, 'm> {
    pub fn new(tree: &'a Tree<'m>) -> Result<Self, OutOfMemory> {
        let memory = tree.memory();
        let mut variables = List::new(memory);
        for variable in tree.variables() {
            let hull = (variable.storage != Storage::Local).then_some(variable.range);
            variables.push(Knowledge { hull, widened: None, known: None, is_read: false })?;
        }
        Ok(Self {
            tree,
            variables,
            is_open: List::new(memory),
            block: Block(0),
            outermost: Block(0),
            innermost_loop: None,
            turns_left: 0,
            widening: None,
            has_grown: false,
            links: List::new(memory),
            deeds: List::new(memory),
        })
    }

    /// Follows one guard, invariant or list of statements, and fills `deeds`.
    pub fn survey(&mut self, root: Expr) -> Result<(), OutOfMemory> {
        self.deeds.clear();
        self.outermost = Block(self.is_open.count());
        self.turns_left = SINGLE_TURNS;
        let outer = self.enter()?;
        self.follow(root)?;
        self.leave(outer);
        Ok(())
    }

    /// Whether any code so far reads `variable`.
    pub fn is_read(&self, variable: VariableId) -> bool {
        self.variables[variable.index()].is_read
    }

    /// Follows `body` in a block of its own, unless `condition` cannot have the value `truth`.
    fn follow_if(
        &mut self,
        condition: Expr,
        truth: bool,
        body: Expr,
    ) -> Result<Option<Interval>, OutOfMemory> {
        let outer = self.enter()?;
        let value = self.assume(condition, truth).map(|()| self.follow(body)).transpose()?;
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

    /// The hull of `variable`, as it is to be read in this round.
    fn hull_of(&self, variable: VariableId) -> Option<Interval> {
        let Knowledge { hull, widened, .. } = self.variables[variable.index()];
        match widened {
            Some((widened, block)) if Some(block) == self.widening => Some(widened),
            _ => hull,
        }
    }

    fn value_of(&self, variable: VariableId) -> Interval {
        match self.variables[variable.index()].known {
            Some((known, block))
                if self.is_open[block.0 as usize] && Some(block) >= self.innermost_loop =>
            {
                known
            }
            _ => self.hull_of(variable).unwrap_or(Interval::ZERO),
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
        let before = self.hull_of(variable);
        let old = before.unwrap_or(value);
        let mut new = old.hull(value);
        self.has_grown |= before != Some(new);
        let knowledge = &mut self.variables[variable.index()];
        knowledge.hull = Some(knowledge.hull.unwrap_or(value).hull(value));
        if let Some(block) = self.widening {
            new.min = if new.min < old.min { declared.min } else { new.min };
            new.max = if new.max > old.max { declared.max } else { new.max };
            knowledge.widened = Some((new, block));
        }
    }

    /// Learns what it can from `condition` having the value `truth`; `None` if it cannot have it.
    fn assume(&mut self, mut condition: Expr, mut truth: bool) -> Option<()> {
        while let Kind::Join(joint, left, right) = self.tree.node(condition).kind {
            match (joint, truth) {
                // A true conjunction, or a false disjunction, says as much of each operand.
                (Joint::And, true) | (Joint::Or, false) => self.assume(right, truth)?,
                (Joint::Arithmetic(Arithmetic::Compare(how)), _) => {
                    let how = if truth { how } else { how.negated() };
                    if right != Expr::ZERO
                        || !matches!(how, Comparison::Equal | Comparison::NotEqual)
                    {
                        self.narrow(left, how, right)?;
                        return self.narrow(right, how.mirrored(), left);
                    }
                    // The tree has `!c` as `c == 0`.
                    truth = how == Comparison::NotEqual;
                }
                _ => return Some(()),
            }
            condition = left;
        }
        let how = if truth { Comparison::NotEqual } else { Comparison::Equal };
        self.narrow(condition, how, Expr::ZERO)
    }

    /// If `subject` is a variable, learns that it compares so with `other`; `None` if it cannot.
    fn narrow(&mut self, subject: Expr, how: Comparison, other: Expr) -> Option<()> {
        // An index may assign, and the variables would then no longer be as they were compared.
        #[cfg(feature = "uppaal")]
        if [subject, other].into_iter().any(|side| self.tree.has_involved_index(side)) {
            return Some(());
        }
        if let Kind::Element(variable, _) = self.tree.node(subject).kind {
            // Only a plain operand is looked at, so that no nested condition is followed twice.
            let limit = match self.tree.node(other).kind {
                Kind::Constant(value) => Interval::point(value),
                Kind::Element(other, _) => self.value_of(other),
                _ => return Some(()),
            };
            self.learn(variable, self.value_of(variable).such_that(how, limit)?);
        }
        Some(())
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
                Joint::And => value.truth().apply(Arithmetic::Multiply, other.truth()),
                Joint::Or => value.truth().apply(Arithmetic::Add, other.truth()).truth(),
                Joint::Then => other,
            };
        }
        Ok(value)
    }

    /// The truth value of `condition`, if it can have only one.
    fn follow_condition(&mut self, condition: Expr) -> Result<Option<bool>, OutOfMemory> {
        Ok(self.follow(condition)?.truth().value().map(|value| value != 0))
    }

    /// The values that a clock can be compared with or set to by `expr`. A run that computes one
    /// past the limit ends in an error instead. A literal is kept, for the caller to refuse.
    fn follow_constant(&mut self, expr: Expr) -> Result<Option<Interval>, OutOfMemory> {
        let allowed = Interval { min: -limits::CONSTANT, max: limits::CONSTANT };
        let computed = self.follow(expr)?.meet(allowed);
        Ok(self.tree.constant(expr).map(Interval::point).or(computed))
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
                if let Some(truth) = self.follow_condition(condition)? {
                    return self.follow(if truth { then } else { otherwise });
                }
                let then = self.follow_if(condition, true, then)?;
                let otherwise = self.follow_if(condition, false, otherwise)?;
                let either = then.or(otherwise).unwrap_or(Interval::ZERO);
                return Ok(either.hull(otherwise.unwrap_or(either)));
            }
            Kind::Join(..) | Kind::Nothing => {}
            #[cfg(feature = "query")]
            Kind::Deadlock | Kind::Timelock => {}
            Kind::Not(condition) => _ = self.follow(condition)?,
            Kind::Constraint { left, right, how, bound } => {
                let (left, right) = (self.follow_clock(left)?, self.follow_clock(right)?);
                if let Some(value) = self.follow_constant(bound)? {
                    self.deeds.push((Deed::Compare { left, right, how, value }, node.at))?;
                }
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
                let certain = self.block == self.outermost && clock.value().is_some();
                if let Some(offset) = self.follow_constant(offset)? {
                    self.deeds.push((Deed::Set { clock, source, offset, certain }, node.at))?;
                }
            }
            Kind::While { condition, body } => self.follow_loop(condition, body)?,
            #[cfg(feature = "uppaal")]
            Kind::Checked(value, requirement) => {
                return Ok(self.follow(value)?.within(requirement.range()));
            }
            #[cfg(feature = "uppaal")]
            Kind::Call { body, returns_early: false } => _ = self.follow(body)?,
            // Any part of this body may be left out, so nothing that it learns lasts.
            #[cfg(feature = "uppaal")]
            Kind::Call { body, .. } => {
                let outer = self.enter()?;
                self.follow(body)?;
                self.leave(outer);
            }
            #[cfg(feature = "uppaal")]
            Kind::Return | Kind::Fail(_) => {}
        }
        Ok(Interval::TRUTH)
    }

    fn follow_loop(&mut self, condition: Expr, body: Expr) -> Result<(), OutOfMemory> {
        if self.innermost_loop.is_some() {
            // Only the outermost loop is repeated. That repeats this one as often as it needs.
            self.follow_round(condition, body)?;
        } else if !self.follow_turns(condition, body)? {
            self.follow_rounds(condition, body)?;
        }
        // If the condition cannot fail then no run goes on, and whatever is learnt will do.
        self.assume(condition, false);
        Ok(())
    }

    /// Follows the first turns that a loop is sure to take. Tells whether it is sure to end there.
    fn follow_turns(&mut self, condition: Expr, body: Expr) -> Result<bool, OutOfMemory> {
        let most_deeds = self.deeds.len() + SINGLE_DEEDS;
        loop {
            let truth = self.follow_condition(condition)?;
            if truth != Some(true) || self.turns_left == 0 || self.deeds.len() >= most_deeds {
                return Ok(truth == Some(false));
            }
            self.turns_left -= 1;
            self.follow(body)?;
        }
    }

    /// Follows any number of turns of an outermost loop.
    fn follow_rounds(&mut self, condition: Expr, body: Expr) -> Result<(), OutOfMemory> {
        let earlier_deeds = self.deeds.len();
        for round in 0.. {
            if round == PATIENT_ROUNDS {
                self.widening = Some(Block(self.is_open.count()));
            }
            self.has_grown = false;
            self.follow_round(condition, body)?;
            self.deeds.truncate(earlier_deeds);
            if !self.has_grown {
                break;
            }
        }
        self.widening = None;
        self.follow_round(condition, body)
    }

    /// Follows one turn that starts with any values in the hulls.
    fn follow_round(&mut self, condition: Expr, body: Expr) -> Result<(), OutOfMemory> {
        let outer = self.enter()?;
        let outer_loop = self.innermost_loop.replace(self.block);
        if self.follow_condition(condition)? != Some(false) {
            self.follow_if(condition, true, body)?;
        }
        self.leave(outer);
        self.innermost_loop = outer_loop;
        Ok(())
    }
}

/// The values of ints in the whole of a model.
#[cfg(feature = "uppaal")]
impl Ranges<'_, '_> {
    /// Narrows the hull of each of the tree's `starts` to what it starts with and what any of the
    /// `statements` can give it, each with a condition that holds when it starts. A plain `int` that bounds a clock then counts with its few
    /// values, and not as 32767.
    pub fn infer(
        &mut self,
        statements: impl Iterator<Item = (Option<Expr>, Expr)> + Clone,
    ) -> Result<(), OutOfMemory> {
        /// After so many rounds, a hull that grows is stretched by this factor.
        const PATIENCE: u32 = 4;
        const STRETCH: i64 = 4;
        /// After so many, all go back to their declared ranges.
        const MOST_ROUNDS: u32 = 32;
        let (tree, mut hulls) = (self.tree, self.tree.starts.copy()?);
        for round in 0..MOST_ROUNDS {
            hulls
                .iter()
                .for_each(|&(variable, hull)| self.variables[variable.index()].hull = Some(hull));
            for (guard, root) in statements.clone() {
                let outer = self.enter()?;
                if guard.is_none_or(|guard| self.assume(guard, true).is_some()) {
                    self.survey(root)?;
                }
                self.leave(outer);
            }
            let mut is_steady = true;
            for (variable, old) in hulls.iter_mut() {
                let (declared, new) = (tree.variable(*variable).range, self.value_of(*variable));
                let reach = if round < PATIENCE { 0 } else { (new.max - new.min) * (STRETCH - 1) };
                let min = if new.min < old.min { new.min - reach } else { new.min };
                let max = if new.max > old.max { new.max + reach } else { new.max };
                is_steady &= core::mem::replace(old, Interval { min, max }.within(declared)) == new;
            }
            if is_steady {
                return Ok(());
            }
        }
        for &(variable, _) in hulls.iter() {
            self.variables[variable.index()].hull = Some(tree.variable(variable).range);
        }
        Ok(())
    }
}
