//! Finds the variable, the element or the field that an expression names, and reads it.

use super::context::{Built, Elaborator, Stop, Value, stop};
use super::declarations::built_in_constant;
use super::environment::{Home, LeafId, Meaning, Place, Scope};
use super::types::{Shape, length};
use crate::error::{ErrorKind, Position, Quoted};
use crate::expression::{
    Arithmetic, Array, Expr, Interval, Operand, Purpose, Requirement, Storage, Variable,
};
use crate::text::suggestion;
use crate::uppaal::syntax::{ExpressionId, Symbol};

impl Elaborator<'_, '_> {
    #[cold]
    pub fn unknown(&self, name: Symbol, what: &str, at: Position) -> Stop {
        let (syntax, quoted) = (self.syntax, self.quoted(name));
        if self.frame.is_some_and(|frame| frame.name == name) {
            return self.hold(
                at,
                ErrorKind::Invalid,
                format_args!("the function {quoted} cannot call itself"),
            );
        }
        let stop =
            self.hold(at, ErrorKind::Invalid, format_args!("there is no {what} {quoted} here"));
        let owner =
            (0..self.env.processes.count()).find(|&process| self.member(process, name).is_some());
        if let Some(owner) = owner.filter(|_| self.is_question()) {
            let family = syntax.text(self.env.processes[owner as usize].family);
            return self.amend(
                stop,
                format_args!("; `{family}` has one, so name the process and a dot before it"),
            );
        }
        let own = self
            .view
            .process
            .into_iter()
            .flat_map(|(process, _)| self.env.names_in(Scope::Variables(process)));
        let stacked = self.stack[self.base..].iter().map(|&(name, _)| name);
        self.suggest(stop, name, &mut stacked.chain(own).chain(self.env.names_in(Scope::Global)))
    }

    fn suggest(&self, stop: Stop, name: Symbol, known: &mut dyn Iterator<Item = Symbol>) -> Stop {
        let others = &mut known.filter(|&own| own != name).map(|own| self.syntax.text(own));
        match suggestion(self.syntax.text(name), others) {
            Some(meant) => self.amend(stop, format_args!("; did you mean {}?", Quoted(meant))),
            None => stop,
        }
    }

    pub fn name(&mut self, name: Symbol, at: Position) -> Built<Value> {
        let meaning = self.look_up(name);
        if matches!(meaning, None | Some(Meaning::Template(_))) && self.is_family(name) {
            return self.process(name, &[], at);
        }
        let built_in =
            || built_in_constant(self.syntax.text(name)).map(|value| Meaning::Number(value, None));
        let meaning = meaning.or_else(built_in).ok_or_else(|| self.unknown(name, "name", at))?;
        self.value_of(meaning, name, at)
    }

    pub fn value_of(&mut self, meaning: Meaning, name: Symbol, at: Position) -> Built<Value> {
        Ok(match meaning {
            Meaning::Number(value, set) => Value::Term(self.tree().number(value, at)?, set),
            Meaning::Fixed { ty, leaf, index, is_const } => {
                Value::Place(Place { ty, leaf, index: self.number(index.into(), at)?, is_const })
            }
            Meaning::Reference(place) => {
                self.effects.reads_locals += 1;
                Value::Place(place)
            }
            Meaning::Location(location) => {
                // The atoms are a label for each location, and then the locations.
                let array = Array { name: 0, first: self.env.locations + location, len: 1 };
                let variable = self.tree().declare(Variable {
                    storage: Storage::Atom,
                    array,
                    range: Interval::TRUTH,
                })?;
                self.effects.reads_state += 1;
                Value::Term(Operand::new(self.tree().element(variable, Expr::ZERO, at)?, at), None)
            }
            Meaning::Type { .. } => stop!(self, at, Invalid, "{} is a type", self.quoted(name)),
            Meaning::Function(_) => {
                stop!(self, at, Invalid, "{} is a function; call it", self.quoted(name))
            }
            Meaning::Template(_) if self.is_question() => {
                stop!(
                    self,
                    at,
                    Invalid,
                    "{} is no process, since it is not on the `system` line",
                    self.quoted(name)
                )
            }
            Meaning::Template(_) => {
                stop!(
                    self,
                    at,
                    Invalid,
                    "{} is a template, and only a query can look into a process",
                    self.quoted(name)
                )
            }
        })
    }

    /// Whether a question can name processes by `name`.
    pub fn is_family(&self, name: Symbol) -> bool {
        self.is_question()
            && self.frame.is_none()
            && self.env.processes.iter().any(|own| own.family == name)
    }

    /// The process `family(arguments)`.
    pub fn process(
        &mut self,
        family: Symbol,
        arguments: &[ExpressionId],
        at: Position,
    ) -> Built<Value> {
        let start = self.env.values.len();
        for &argument in arguments {
            let value = self.any_constant(argument)?;
            self.env.values.push(value)?;
        }
        let values = &self.env.values;
        let found =
            self.env.processes.iter().position(|own| {
                own.family == family && *values.span(own.arguments) == values[start..]
            });
        let Some(process) = found else {
            let (name, given) = (self.quoted(family), &values[start..]);
            stop!(self, at, Invalid, "there is no process {name} with the arguments {given:?}");
        };
        self.env.values.truncate(start);
        Ok(Value::Process(process as u32))
    }

    pub fn member(&self, process: u32, name: Symbol) -> Option<Meaning> {
        let find = |scope| self.env.find(scope, name, u32::MAX);
        find(Scope::Locations(process)).or_else(|| find(Scope::Variables(process)))
    }

    /// What `name` means in a process.
    pub fn required_member(&self, process: u32, name: Symbol, at: Position) -> Built<Meaning> {
        self.member(process, name).ok_or_else(|| {
            let (family, quoted) =
                (self.quoted(self.env.processes[process as usize].family), self.quoted(name));
            let stop = self.hold(
                at,
                ErrorKind::Invalid,
                format_args!("{family} has no location or variable {quoted}"),
            );
            let known = [Scope::Locations(process), Scope::Variables(process)];
            self.suggest(
                stop,
                name,
                &mut known.into_iter().flat_map(|scope| self.env.names_in(scope)),
            )
        })
    }

    pub fn field(&mut self, place: Place, name: Symbol, at: Position) -> Built<Place> {
        let Shape::Struct(fields) = self.env.types.shape(place.ty) else {
            stop!(self, at, Invalid, "this is no struct, so it has no field {}", self.quoted(name));
        };
        let Some((ty, before)) = self.env.types.field(fields, name) else {
            let stop = self.hold(
                at,
                ErrorKind::Invalid,
                format_args!("this struct has no field {}", self.quoted(name)),
            );
            return Err(self.suggest(
                stop,
                name,
                &mut self.env.types.fields.span(fields).iter().map(|field| field.name),
            ));
        };
        Ok(Place { ty, leaf: place.leaf.plus(before), ..place })
    }

    /// `place[index]`
    pub fn element(&mut self, place: Place, index: ExpressionId, at: Position) -> Built<Place> {
        let Shape::Array { indices, set, .. } = self.env.types.shape(place.ty) else {
            stop!(self, at, Invalid, "this is no array, so it takes no index");
        };
        let (value, index_at) = (self.value(index)?, self.expression(index).at);
        let index = self.int_of(value, set, index_at)?;
        let requirement = Requirement::new(indices, self.env.leaf(place.leaf).name, Purpose::Index);
        let index = self.tree().checked(index, requirement, index_at)?;
        let low = self.number(indices.min, at)?;
        let offset = self.apply(Arithmetic::Subtract, index, low, at)?;
        self.element_at(place, offset, at)
    }

    /// The element of an array that has `offset` others before it.
    pub fn element_at(&mut self, place: Place, offset: Expr, at: Position) -> Built<Place> {
        let Shape::Array { element, indices, .. } = self.env.types.shape(place.ty) else {
            return Ok(place);
        };
        Ok(Place {
            ty: element,
            index: self.scaled(place.index, length(indices), offset, at)?,
            ..place
        })
    }

    /// `index * count + offset`
    fn scaled(&mut self, mut index: Expr, count: i64, offset: Expr, at: Position) -> Built<Expr> {
        if count != 1 {
            let count = self.number(count, at)?;
            index = self.apply(Arithmetic::Multiply, index, count, at)?;
        }
        self.apply(Arithmetic::Add, index, offset, at)
    }

    /// The number, clock or channel at `offset` in one part of `place`.
    pub fn cell(&mut self, place: Place, part: usize, offset: Expr, at: Position) -> Built<Place> {
        let own = self.env.types.parts(place.ty)[part];
        let index = self.scaled(place.index, own.count.into(), offset, at)?;
        Ok(Place { ty: own.ty, leaf: place.leaf.plus(part as u32), index, ..place })
    }

    /// `place` with an index that can be used again and again. What finds it is appended to `code`.
    pub fn pin(&mut self, place: Place, code: &mut Option<Expr>, at: Position) -> Built<Place> {
        if self.tree().constant(place.index).is_some() {
            return Ok(place);
        }
        Ok(Place { index: self.remember(place.index, code, at)?, ..place })
    }

    /// A new local, and in `code` a statement that gives it `value`.
    pub fn remember(&mut self, value: Expr, code: &mut Option<Expr>, at: Position) -> Built<Expr> {
        let local = self.temporary(at)?;
        let keep = self.tree().assign(local, Operand::new(value, at))?;
        self.append(code, keep).map(|()| local)
    }

    pub fn note_read(&mut self, leaf: LeafId) {
        match self.env.leaf(leaf).home {
            Home::Table(_) => {}
            Home::Locals(_) if self.env.leaf(leaf).is_result => {}
            Home::Locals(_) => self.effects.reads_locals += 1,
            _ => self.effects.reads_state += 1,
        }
    }

    /// The node for a place that is one number or one clock.
    pub fn node_of(&mut self, place: Place, at: Position) -> Built<Expr> {
        match self.env.types.shape(place.ty) {
            Shape::Array { .. } => stop!(self, at, Invalid, "this array needs an index"),
            Shape::Struct(_) => stop!(self, at, Invalid, "this struct needs a field"),
            Shape::Channel { .. } => stop!(self, at, Invalid, "a channel has no value"),
            _ => {}
        }
        let variable = self.variable(place.leaf)?;
        Ok(self.tree().element(variable, place.index, at)?)
    }

    pub fn read(&mut self, place: Place, at: Position) -> Built<Operand> {
        self.note_read(place.leaf);
        if let (Home::Table(start), Some(index)) =
            (self.env.leaf(place.leaf).home, self.tree().constant(place.index))
            && !self.env.types.shape(place.ty).is_compound()
        {
            let value = self.env.values[start as usize + index as usize];
            return Ok(self.tree().number(value, at)?);
        }
        let element = self.node_of(place, at)?;
        Ok(self.tree().read(element)?)
    }
}
