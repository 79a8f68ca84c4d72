//! From the declarations and the `system` line to the processes of a network.

use super::context::{Built, Elaborator, Label, Target, Value, stop};
use super::environment::{Closure, Environment, Home, Meaning, Process, View};
use super::functions::parameter;
use super::questions::Names;
use super::storage::Kind;
use super::types::{ScalarSet, Shape, length};
use crate::error::{Error, Position};
use crate::expression::Interval;
use crate::limits;
use crate::memory::{List, Memory, OutOfMemory, Span};
use crate::model::{Builder, Doubt};
use crate::uppaal::read;
use crate::uppaal::syntax::{
    DeclarationKind, ExpressionKind, Named, Ranked, Symbol, Syntax, TypeId,
};

/// Reads the text of a model in any of UPPAAL's formats.
pub(crate) fn build<'m>(memory: Memory<'m>, text: &str) -> Result<Builder<'m>, Error> {
    network_of(memory, read::file(memory, text)?)
}

pub(crate) fn network_of<'m>(memory: Memory<'m>, syntax: Syntax<'m>) -> Result<Builder<'m>, Error> {
    let (mut builder, mut env) = (Builder::new(memory, "system")?, Environment::new(memory));
    builder.use_channels()?;
    Elaborator::run(&syntax, &mut env, Target::Model(&mut builder), Elaborator::network)?;
    syntax
        .queries
        .iter()
        .try_for_each(|query| builder.save_query(syntax.text(query.text), query.at))?;
    syntax.changed_meanings.iter().try_for_each(|&at| builder.changed_meaning(at))?;
    for label in syntax.unknown_labels.iter() {
        builder.line = label.at.line;
        builder.doubt(syntax.text(label.name), Doubt::UnknownLabel)?;
    }
    builder.set_dialect(Names { syntax, env })?;
    Ok(builder)
}

/// Counts through the combinations of some values, the last fastest.
pub(super) struct Combinations<'m> {
    domains: List<'m, (Interval, ScalarSet)>,
    values: List<'m, i64>,
}

impl<'m> Combinations<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self { domains: List::new(memory), values: List::new(memory) }
    }

    pub fn add(&mut self, domain: (Interval, ScalarSet)) -> Result<(), OutOfMemory> {
        self.values.push(domain.0.min)?;
        self.domains.push(domain)
    }

    pub fn count(&self) -> u64 {
        self.domains.iter().fold(1, |count, &(range, _)| count.saturating_mul(length(range) as u64))
    }

    pub fn current(&self) -> impl Iterator<Item = (i64, ScalarSet)> {
        self.values.iter().zip(self.domains.iter()).map(|(&value, &(_, set))| (value, set))
    }

    pub fn advance(&mut self) {
        for (value, (range, _)) in self.values.iter_mut().zip(self.domains.iter()).rev() {
            *value = if *value < range.max { *value + 1 } else { range.min };
            if *value != range.min {
                return;
            }
        }
    }
}

impl Elaborator<'_, '_> {
    fn network(&mut self) -> Built<()> {
        for &declaration in self.syntax.globals.iter() {
            self.declaration(declaration, None)?;
        }
        if self.syntax.system.is_empty() {
            stop!(self, Position::NONE, Invalid, "the model has no `system` line");
        }
        for &Ranked { item, level } in self.syntax.ranked.span(self.syntax.system) {
            if let Some(expression) = item.map(|item| self.expression(item))
                && let ExpressionKind::Name(name) = expression.kind
            {
                self.family(name, level, expression.at)?;
            }
        }
        Ok(())
    }

    fn template(&self, Named { name, at }: Named) -> Built<Closure> {
        match self.look_up(name) {
            Some(Meaning::Template(template)) => Ok(template),
            Some(_) => stop!(self, at, Invalid, "{} is no template", self.quoted(name)),
            None => Err(self.unknown(name, "template", at)),
        }
    }

    /// Makes a process of the template `name` for each combination of its free parameters.
    fn family(&mut self, name: Symbol, level: u32, at: Position) -> Built<()> {
        let template = self.template(Named { name, at })?;
        if self.env.processes.iter().any(|process| process.family == name) {
            stop!(self, at, Invalid, "{} is on the `system` line twice", self.quoted(name));
        }
        let mut free = Combinations::new(self.memory());
        for (named, ty, by_reference) in self.parameters(template).iter().filter_map(parameter) {
            let (ty, _) = self.within(template.view, at, |own| own.resolve(ty))?;
            match self.env.types.shape(ty) {
                Shape::Bounded(range, set) if !by_reference => free.add((range, set))?,
                Shape::Bool if !by_reference => free.add((Interval::TRUTH, None))?,
                _ => {
                    let (parameter, template) = (self.quoted(named.name), self.quoted(name));
                    stop!(
                        self,
                        at,
                        Invalid,
                        "the parameter {parameter} of {template} needs an argument: only one with a declared range can be left free"
                    );
                }
            }
        }
        if free.count() > (limits::PROCESSES - self.env.processes.len()) as u64 {
            stop!(self, at, Limit, "more than {} processes", limits::PROCESSES);
        }
        for _ in 0..free.count() {
            let mut label = Label::of(self.memory(), format_args!("{}", self.syntax.text(name)))?;
            let (mut arguments, start) = (List::new(self.memory()), self.env.values.count());
            for (value, set) in free.current() {
                label.append(format_args!(
                    "{}{value}",
                    if arguments.is_empty() { '(' } else { ',' }
                ))?;
                arguments.push((Value::Term(self.tree().number(value, at)?, set), at))?;
                self.env.values.push(value)?;
            }
            label.append(format_args!("{}", if arguments.is_empty() { "" } else { ")" }))?;
            self.env.processes.push(Process {
                family: name,
                arguments: Span { start, end: self.env.values.count() },
            })?;
            let process = self.declare(at, |model| model.process(label.as_str()))?;
            if level > 0 {
                self.declare(at, |model| model.process_priority(process, level))?;
            }
            self.prefix = Label::of(self.memory(), format_args!("{}.", label.as_str()))?;
            self.instantiate(template, &arguments, process.0, at)?;
            free.advance();
        }
        Ok(())
    }

    /// Makes `process` from a template or a partial instance. The `arguments` are constant, or
    /// are places with a constant index.
    fn instantiate(
        &mut self,
        template: Closure,
        arguments: &[(Value, Position)],
        process: u32,
        at: Position,
    ) -> Built<()> {
        let parameters = self.parameters_for(template, arguments.len(), at)?;
        let is_last = matches!(template.declaration.kind, DeclarationKind::Template(_));
        let view = View { process: is_last.then_some((process, u32::MAX)), ..template.view };
        self.within(view, at, |own| {
            for (parameter, &(value, at)) in parameters.iter().filter_map(parameter).zip(arguments) {
                let meaning = own.argument(parameter, value, is_last, at)?;
                own.bind(parameter.0, meaning, (!is_last).then_some(own.base))?;
            }
            match template.declaration.kind {
                DeclarationKind::Template(index) => own.automaton(&own.syntax.templates[index as usize], process),
                DeclarationKind::Instance { template, arguments, .. } => {
                    let mut values = List::new(own.memory());
                    for &argument in own.syntax.operands.span(arguments) {
                        let (before, at) = (own.effects, own.expression(argument).at);
                        let value = own.value(argument)?;
                        if !own.effects.is_constant_since(before) {
                            stop!(own, at, Invalid, "an argument of a template must be a constant, or one fixed variable");
                        }
                        values.push((value, at))?;
                    }
                    own.instantiate(own.template(template)?, &values, process, template.at)
                }
                _ => Ok(()),
            }
        })
    }

    /// What a parameter means for an argument. One that is neither `const` nor a reference is a
    /// variable, if it belongs to the template `itself`.
    fn argument(
        &mut self,
        (named, ty, by_reference): (Named, TypeId, bool),
        value: Value,
        itself: bool,
        at: Position,
    ) -> Built<Meaning> {
        let ((ty, is_const), before) = (self.resolve(ty)?, self.effects);
        let is_data = self.env.types.is_data(ty);
        match value {
            Value::Place(place)
                if (by_reference || !is_data) && self.env.types.matches(ty, place.ty) =>
            {
                if place.is_const && !is_const {
                    stop!(
                        self,
                        at,
                        Invalid,
                        "the reference {} needs a variable, and this is constant",
                        self.quoted(named.name)
                    );
                }
                let index = self.calculate(place.index, before, at)? as u32;
                Ok(Meaning::Fixed { ty, leaf: place.leaf, index, is_const })
            }
            _ if is_data && (is_const || !by_reference) => {
                let name = self.syntax.text(named.name);
                let place = self.allocate(name, (ty, is_const), Kind::Table, named.at)?;
                self.fill_in(place, value, before, at)?;
                self.finish_variable(name, place, is_const || !itself, named.at)
            }
            _ => stop!(
                self,
                at,
                Invalid,
                "the parameter {} needs a variable of its type",
                self.quoted(named.name)
            ),
        }
    }

    /// `chan priority ...`. If `default` is left out, it is below all.
    pub fn channel_priorities(&mut self, ranked: Span, at: Position) -> Built<()> {
        for &Ranked { item, level } in self.syntax.ranked.span(ranked) {
            let Some(item) = item else {
                self.declare(at, |model| {
                    model.default_priority(level + 1);
                    Ok(())
                })?;
                continue;
            };
            let (before, at) = (self.effects, self.expression(item).at);
            let place = self.place(item, "channel")?;
            let (home, count) =
                (self.env.leaf(place.leaf).home, self.env.types.parts(place.ty)[0].count);
            let Home::Channels(first) = home else {
                stop!(self, at, Invalid, "this is no channel")
            };
            let first = first + self.calculate(place.index, before, at)? as u32 * count;
            self.declare(at, |model| model.channel_priority(first, count, level + 1))?;
        }
        Ok(())
    }
}
