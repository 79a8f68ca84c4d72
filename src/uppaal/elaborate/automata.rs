//! The locations and the edges of one process.

use super::context::{Built, Elaborator, Label as Text, stop};
use super::environment::{Home, Meaning, Scope};
use super::functions::parameter;
use super::processes::Combinations;
use super::types::Shape;
use crate::expression::Expr;
use crate::limits;
use crate::model::{EventId, LocationId, ProcessId, Scope as Namespace, Slot};
use crate::uppaal::syntax::{Edge, ExpressionId, Label, Location, LocationKind, Template};

/// The event of an edge that has no channel.
const NO_CHANNEL: &str = "tau";

/// An edge of a template in one process.
#[derive(Clone, Copy)]
struct Drawn<'a> {
    edge: &'a Edge,
    /// Among the edges of all templates.
    number: u32,
    template: &'a Template,
    /// The first location of the process.
    first: u32,
}

impl<'a> Elaborator<'a, '_> {
    /// Declares all that is in `template`, whose parameters have been bound, for `process`.
    pub fn automaton(&mut self, template: &'a Template, process: u32) -> Built<()> {
        let (syntax, name, first) =
            (self.syntax, self.quoted(template.named.name), self.env.locations);
        for &declaration in syntax.declarations.span(template.declarations) {
            let declared = self.declaration(declaration, None);
            declared.map_err(|stop| {
                self.amend(stop, format_args!(", in the declarations of {name}"))
            })?;
        }
        for location in syntax.locations.span(template.locations) {
            let (declared, own) =
                (self.location(location, process), self.quoted(location.named.name));
            declared.map_err(|stop| {
                self.amend(stop, format_args!(", at the location {own} of {name}"))
            })?;
        }
        let Some(initial) = template.initial else {
            stop!(self, template.named.at, Invalid, "the template {name} has no initial location");
        };
        self.declare(template.named.at, |model| model.initial(LocationId(first + initial)))?;
        for (edge, number) in syntax.edges.span(template.edges).iter().zip(template.edges.start..) {
            self.edges(Drawn { edge, number, template, first })?;
        }
        Ok(())
    }

    fn location(&mut self, location: &Location, process: u32) -> Built<()> {
        let (name, at) = (self.syntax.text(location.named.name), location.named.at);
        let label = Text::of(self.memory(), format_args!("{}{name}", self.prefix.as_str()))?;
        let id = self.declare(at, |model| {
            let id = model.location(ProcessId(process), name)?;
            model.label(id, label.as_str())?;
            match location.kind {
                LocationKind::Plain => {}
                LocationKind::Urgent => model.urgent(id)?,
                LocationKind::Committed => model.committed(id)?,
                LocationKind::Branchpoint => model.branchpoint(id)?,
            }
            location.point.map_or(Ok(()), |point| model.place(id, point)).map(|()| id)
        })?;
        self.env.locations += 1;
        self.env.bind(Scope::Locations(process), location.named.name, Meaning::Location(id.0))?;
        let Some(invariant) = location.invariant else { return Ok(()) };
        let condition = self.condition(invariant.expression);
        let condition =
            condition.map_err(|stop| self.amend(stop, format_args!(", in the invariant")))?;
        self.attach(Slot::Invariant(id.0), condition, invariant)
    }

    fn attach(&mut self, slot: Slot, root: Expr, label: Label) -> Built<()> {
        let text = self.syntax.text(label.text);
        self.declare(self.expression(label.expression).at, |model| {
            model.attach(slot, root, Some(text))
        })
    }

    /// Builds something that must leave the state as it is.
    pub fn without_effects<T>(
        &mut self,
        id: ExpressionId,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<T> {
        let before = self.effects.writes_state;
        let built = build(self)?;
        if self.effects.writes_state != before {
            stop!(
                self,
                self.expression(id).at,
                Invalid,
                "this changes a variable, which only an update may do; `==` compares"
            );
        }
        Ok(built)
    }

    /// A guard or an invariant.
    fn condition(&mut self, id: ExpressionId) -> Built<Expr> {
        let value = self.without_effects(id, |own| own.value(id))?;
        let term = self.plain_term(value, self.expression(id).at)?;
        Ok(self.tree().guard(term)?)
    }

    /// The first channel of an array, and the index in it.
    fn channel(&mut self, id: ExpressionId) -> Built<(u32, Expr)> {
        let place = self.without_effects(id, |own| own.place(id, "channel"))?;
        match (self.env.types.shape(place.ty), self.env.leaf(place.leaf).home) {
            (Shape::Channel { .. }, Home::Channels(first)) => Ok((first, place.index)),
            (_, Home::Channels(_)) => stop!(
                self,
                self.expression(id).at,
                Invalid,
                "this array of channels needs an index"
            ),
            _ => stop!(self, self.expression(id).at, Invalid, "this is no channel"),
        }
    }

    /// Builds one label of an edge, and says which if that fails.
    fn in_label<T>(
        &mut self,
        kind: &str,
        drawn: Drawn<'_>,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<T> {
        build(self).map_err(|stop| {
            let locations = self.syntax.locations.span(drawn.template.locations);
            let [source, target] = [drawn.edge.source, drawn.edge.target]
                .map(|at| self.syntax.text(locations[at as usize].named.name));
            let template = self.quoted(drawn.template.named.name);
            self.amend(
                stop,
                format_args!(", in the {kind} of the edge {source} -> {target} of {template}"),
            )
        })
    }

    /// Declares a copy of an edge for each combination of the values that it selects.
    fn edges(&mut self, drawn: Drawn<'a>) -> Built<()> {
        let selects =
            self.syntax.declarations.span(drawn.edge.selects).iter().filter_map(parameter);
        let mut choices = Combinations::new(self.memory());
        self.in_label("select", drawn, |own| {
            selects.clone().try_for_each(|(_, ty, _)| Built::Ok(choices.add(own.domain(ty)?)?))?;
            if choices.count() > limits::SELECTIONS {
                stop!(own, drawn.edge.at, Limit, "more than {} combinations", limits::SELECTIONS);
            }
            Ok(())
        })?;
        for _ in 0..choices.count() {
            self.nested(drawn.edge.at, |own| {
                let mut selected = Text::of(own.memory(), format_args!(""))?;
                for ((named, ..), (value, set)) in selects.clone().zip(choices.current()) {
                    let separator = if selected.0.is_empty() { "" } else { ", " };
                    selected.append(format_args!(
                        "{separator}{}={value}",
                        own.syntax.text(named.name)
                    ))?;
                    own.stack.push((named.name, Meaning::Number(value, set)))?;
                }
                own.edge(drawn, selected.as_str())
            })?;
            choices.advance();
        }
        Ok(())
    }

    fn edge(&mut self, drawn: Drawn<'a>, selected: &str) -> Built<()> {
        let (edge, syntax) = (drawn.edge, self.syntax);
        let guard = edge
            .guard
            .map(|guard| self.in_label("guard", drawn, |own| own.condition(guard.expression)))
            .transpose()?;
        // A choice that its guard rules out in every state is no edge.
        if !selected.is_empty() && guard.is_some_and(|guard| self.tree().constant(guard) == Some(0))
        {
            return Ok(());
        }
        let event = edge.channel.map_or(NO_CHANNEL, |(label, _)| syntax.text(label.text));
        let id = self.declare(edge.at, |model| {
            let event = model
                .lookup(Namespace::Event, event)
                .map_or_else(|| model.event(event), |id| Ok(EventId(id)))?;
            let [source, target] =
                [edge.source, edge.target].map(|own| LocationId(drawn.first + own));
            let id = model.edge(source, target, event)?;
            model
                .edge_origin(id, drawn.number, selected, syntax.nails.span(edge.nails))
                .map(|()| id)
        })?;
        if let Some((label, root)) = edge.guard.zip(guard) {
            self.attach(Slot::Guard(id.0), root, label)?;
        }
        if let Some((label, sends)) = edge.channel {
            self.in_label("synchronisation", drawn, |own| {
                let (first, index) = own.channel(label.expression)?;
                own.declare(own.expression(label.expression).at, |model| {
                    model.attach_channel(id, first, index, sends)
                })
            })?;
        }
        if let Some(label) = edge.update {
            let root = self.in_label("update", drawn, |own| own.effect(label.expression))?;
            self.attach(Slot::Action(id.0), root, label)?;
        }
        Ok(())
    }
}
