//! Calls. A function becomes one *routine* for each choice of the variables behind its references,
//! so a reference is only an index at run time, and every analysis knows what a call can change.

use super::context::{Built, Effects, Elaborator, Frame, Routine, Slot, Value, stop};
use super::environment::{Closure, Home, Meaning, Place};
use super::storage::Kind as Storage;
use super::types::Shape;
use crate::error::Position;
use crate::expression::{Arithmetic, Expr, Failure, Kind, Operand};
use crate::limits;
use crate::memory::{List, Span};
use crate::uppaal::syntax::{
    Declaration, DeclarationKind, ExpressionId, ExpressionKind, Named, TypeId,
};

/// UPPAAL's functions on real numbers and on chance.
const REAL_FUNCTIONS: [&str; 16] = [
    "fabs", "fint", "fmod", "fmax", "fmin", "exp", "ln", "log", "pow", "sqrt", "sin", "cos", "tan",
    "ceil", "floor", "round",
];

/// How far an argument is looked into to spare it a copy.
const SIMPLE_DEPTH: usize = 4;

/// A parameter of a function or a template: its name, its type, and whether it is a reference.
pub(super) fn parameter(declaration: &Declaration) -> Option<(Named, TypeId, bool)> {
    let DeclarationKind::Parameter { ty, by_reference } = declaration.kind else { return None };
    Some((declaration.named, ty, by_reference))
}

impl<'a, 'm> Elaborator<'a, 'm> {
    /// The parameters of a function, a template or a partial instance.
    pub fn parameters(&self, callee: Closure) -> &'a [Declaration] {
        self.syntax.declarations.span(match callee.declaration.kind {
            DeclarationKind::Function { parameters, .. }
            | DeclarationKind::Instance { parameters, .. } => parameters,
            DeclarationKind::Template(index) => self.syntax.templates[index as usize].parameters,
            _ => Span::default(),
        })
    }

    /// The same for a use `at` that has `given` arguments, which must be as many.
    pub fn parameters_for(
        &self,
        callee: Closure,
        given: usize,
        at: Position,
    ) -> Built<&'a [Declaration]> {
        let (parameters, name) =
            (self.parameters(callee), self.quoted(callee.declaration.named.name));
        if parameters.len() != given {
            stop!(
                self,
                at,
                Invalid,
                "{name} takes {} arguments, and is given {given}",
                parameters.len()
            );
        }
        Ok(parameters)
    }

    pub fn call(
        &mut self,
        callee: ExpressionId,
        arguments: &[ExpressionId],
        at: Position,
    ) -> Built<Value> {
        let (name, meaning) = match self.expression(callee).kind {
            ExpressionKind::Name(name) => (name, self.look_up(name)),
            ExpressionKind::Field(owner, name) => match self.value(owner)? {
                Value::Process(process) => (name, Some(self.required_member(process, name, at)?)),
                _ => stop!(self, at, Invalid, "{} is no function", self.quoted(name)),
            },
            _ => stop!(self, at, Invalid, "this is no function"),
        };
        let text = self.syntax.text(name);
        match (meaning, arguments) {
            (Some(Meaning::Function(function)), _) => self.call_function(function, arguments, at),
            _ if self.is_family(name) => self.process(name, arguments, at),
            (Some(meaning @ Meaning::Template(_)), _) => self.value_of(meaning, name, at),
            (Some(_), _) => stop!(self, at, Invalid, "{} is no function", self.quoted(name)),
            (None, &[argument]) if text == "abs" => self.magnitude(argument, at),
            (None, _) if REAL_FUNCTIONS.contains(&text) || text.starts_with("random") => {
                stop!(
                    self,
                    at,
                    Unsupported,
                    "`{text}` belongs to statistical model checking (SMC), which is not supported"
                )
            }
            (None, _) => Err(self.unknown(name, "function", at)),
        }
    }

    fn magnitude(&mut self, argument: ExpressionId, at: Position) -> Built<Value> {
        let (mut number, mut code) = (self.int(argument)?, None);
        if self.tree().constant(number).is_none() {
            number = self.remember(number, &mut code, at)?;
        }
        let opposite = self.apply(Arithmetic::Subtract, Expr::ZERO, number, at)?;
        let larger = self.apply(Arithmetic::Max, number, opposite, at)?;
        let result = code.map_or(Ok(larger), |code| self.tree().after(code, larger))?;
        Ok(Value::Term(Operand::new(result, at), None))
    }

    /// Builds a function where it is declared, so that its errors show even if nothing calls it.
    pub fn check_function(&mut self, function: Closure) -> Built<()> {
        let (at, mut stand_ins) = (function.declaration.named.at, List::new(self.memory()));
        self.within(function.view, at, |own| {
            for (named, ty, by_reference) in own.parameters(function).iter().filter_map(parameter) {
                let ty = own.resolve(ty)?;
                let stand_in = by_reference.then(|| own.allocate("", ty, Storage::Local, named.at));
                stand_ins.push(stand_in.transpose()?)?;
            }
            Ok(())
        })?;
        self.routine(function, &stand_ins, at).map(drop)
    }

    fn call_function(
        &mut self,
        function: Closure,
        arguments: &[ExpressionId],
        at: Position,
    ) -> Built<Value> {
        let parameters = self.parameters_for(function, arguments.len(), at)?;
        let (before, mut code) = (self.effects, None);
        let (mut values, mut references) = (List::new(self.memory()), List::new(self.memory()));
        for (position, (_, ty, by_reference)) in parameters.iter().filter_map(parameter).enumerate()
        {
            let (mut value, at) =
                (self.value(arguments[position])?, self.expression(arguments[position]).at);
            // Any argument but the first may call this very function, which overwrites the parameters
            // before it, or may change what an earlier argument has read.
            if !arguments[position.max(1)..].iter().all(|&own| self.is_simple(own, SIMPLE_DEPTH)) {
                value = self.snapshot(value, by_reference, &mut code, at)?;
            }
            let reference = by_reference.then(|| self.referent(function, ty, value, &mut code, at));
            references.push(reference.transpose()?)?;
            values.push((value, at))?;
        }

        let routine = self.routine(function, &references, at)?;
        for (position, &(value, at)) in values.iter().enumerate() {
            let pass =
                match (self.slots[routine.first_slot as usize + position], references[position]) {
                    (Slot::Copy(local), _) => self.store(local, value, at)?,
                    (Slot::Index(Some(index)), Some(place)) => {
                        self.tree().assign(index, Operand::new(place.index, at))?
                    }
                    (Slot::Index(_), place) => {
                        place.map(|place| self.pin(place, &mut code, at)).transpose()?;
                        continue;
                    }
                };
            self.append(&mut code, pass)?;
        }
        let code = self.sequence(code, routine.call)?;
        self.account_for(&routine, &references, at)?;
        self.result_of(routine.result, code, before, at)
    }

    /// Whether `id` can be seen, within `depth` levels, to call nothing and to change nothing.
    fn is_simple(&self, id: ExpressionId, depth: usize) -> bool {
        let is_simple = |operand| depth > 0 && self.is_simple(operand, depth - 1);
        match self.expression(id).kind {
            ExpressionKind::Number(_) | ExpressionKind::Name(_) => true,
            ExpressionKind::Field(owner, _) => is_simple(owner),
            ExpressionKind::Index(a, b) | ExpressionKind::Binary(_, a, b) => {
                is_simple(a) && is_simple(b)
            }
            _ => false,
        }
    }

    /// `value` as it is once `code` has run, whatever runs after that.
    fn snapshot(
        &mut self,
        value: Value,
        by_reference: bool,
        code: &mut Option<Expr>,
        at: Position,
    ) -> Built<Value> {
        match value {
            Value::Place(place) if by_reference => self.pin(place, code, at).map(Value::Place),
            Value::Place(place) if self.env.types.shape(place.ty).is_compound() => {
                let copy = self.allocate("", (place.ty, true), Storage::Local, at)?;
                let store = self.store(copy, value, at)?;
                self.append(code, store).map(|()| Value::Place(copy))
            }
            _ => {
                let (term, set) = self.term(value, at)?;
                let mut number = self.tree().int(term)?;
                if self.tree().constant(number).is_none() {
                    number = self.remember(number, code, at)?;
                }
                Ok(Value::Term(Operand::new(number, at), set))
            }
        }
    }

    /// The place that a reference parameter of type `ty` stands for. A `const` one takes any value.
    fn referent(
        &mut self,
        function: Closure,
        ty: TypeId,
        value: Value,
        code: &mut Option<Expr>,
        at: Position,
    ) -> Built<Place> {
        let (ty, is_const) = self.within(function.view, at, |own| own.resolve(ty))?;
        match value {
            Value::Place(place)
                if self.env.types.matches(ty, place.ty) && (is_const || !place.is_const) =>
            {
                Ok(place)
            }
            _ if is_const && self.env.types.is_data(ty) => {
                let copy = self.allocate("", (ty, true), Storage::Local, at)?;
                let store = self.store(copy, value, at)?;
                self.append(code, store).map(|()| copy)
            }
            _ => stop!(
                self,
                at,
                Invalid,
                "this parameter is a reference, so it needs a variable of its type"
            ),
        }
    }

    /// Adds what a call does to the effects of the code at hand.
    fn account_for(
        &mut self,
        routine: &Routine,
        references: &[Option<Place>],
        at: Position,
    ) -> Built<()> {
        self.effects.reads_state += routine.effects.reads_state.min(1);
        self.effects.writes_state += routine.effects.writes_state.min(1);
        self.effects.size += routine.effects.size;
        for place in references.iter().flatten() {
            self.note_read(place.leaf);
            let is_local = matches!(self.env.leaf(place.leaf).home, Home::Locals(_));
            self.effects.writes_locals += u64::from(is_local && routine.effects.writes_locals > 0);
        }
        self.charge(routine.depth, at)
    }

    /// The value of a call that is `code`. That is folded if it is the same in every state.
    fn result_of(
        &mut self,
        result: Option<Place>,
        code: Expr,
        before: Effects,
        at: Position,
    ) -> Built<Value> {
        let Some(result) = result else { return Ok(Value::Statement(code)) };
        let shape = self.env.types.shape(result.ty);
        if shape.is_compound() {
            // The next call overwrites the result, and may come before this one is used.
            let (copy, effects) =
                (self.allocate("", (result.ty, true), Storage::Local, at)?, self.effects);
            let store = self.store(copy, Value::Place(result), at)?;
            self.effects = effects;
            let code = self.tree().then(code, store)?;
            // The call is part of finding the copy, so reading that adds nothing to its effects.
            for part in 0..self.env.types.parts(copy.ty).len() as u32 {
                self.env.leaves[copy.leaf.plus(part).0 as usize].is_result = true;
            }
            return Ok(Value::Place(Place {
                index: self.tree().after(code, Expr::ZERO)?,
                is_const: true,
                ..copy
            }));
        }
        let element = self.node_of(result, at)?;
        let mut number = self.tree().after(code, element)?;
        if let Some(Ok(value)) = self.try_to_calculate(number, before)? {
            number = self.number(value, at)?;
        }
        Ok(Value::Term(Operand::new(number, at), shape.set()))
    }

    /// The routine of `function` for the places behind its parameters, where they are references.
    fn routine(
        &mut self,
        function: Closure,
        references: &[Option<Place>],
        at: Position,
    ) -> Built<Routine> {
        let mut key = List::filled(self.memory(), 1, function.id)?;
        references.iter().flatten().try_for_each(|place| key.push(place.leaf.0))?;
        if let Some(known) = self.routine_keys.find(&key) {
            return Ok(self.routines[known as usize]);
        }
        let outer = (self.frame, self.call_site, self.effects, self.deepest);
        self.call_site = self.call_site.or(self.is_question().then_some(at));
        (self.effects, self.deepest) = (Effects::default(), self.depth);
        let name = function.declaration.named.name;
        self.frame = Some(Frame { name, result: None, returns_early: false });
        let routine = self.within(function.view, at, |own| own.build_routine(function, references));
        (self.frame, self.call_site, self.effects, self.deepest) = outer;
        let routine = routine.map_err(|stop| {
            self.amend(stop, format_args!(", in the function {}", self.quoted(name)))
        })?;
        self.routine_keys.intern(&key)?;
        self.routines.push(routine)?;
        Ok(routine)
    }

    fn build_routine(&mut self, function: Closure, references: &[Option<Place>]) -> Built<Routine> {
        let Declaration { named, kind: DeclarationKind::Function { result, body, .. } } =
            function.declaration
        else {
            stop!(self, function.declaration.named.at, Invalid, "this is no function");
        };
        let (at, ty) = (self.call_site.unwrap_or(named.at), self.resolve(result)?);
        let result = match self.env.types.shape(ty.0) {
            Shape::Void => None,
            _ if !self.env.types.is_data(ty.0) => {
                stop!(self, at, Invalid, "a function cannot give a clock or a channel")
            }
            _ => Some(self.allocate(self.syntax.text(named.name), ty, Storage::Local, at)?),
        };
        self.frame = Some(Frame { name: named.name, result, returns_early: false });

        let mut slots = List::new(self.memory());
        for ((named, ty, _), &reference) in
            self.parameters(function).iter().filter_map(parameter).zip(references)
        {
            let (slot, meaning) = self.receive(named, ty, reference)?;
            slots.push(slot)?;
            self.bind(named, meaning, Some(self.base))?;
        }
        let may_fall_off = result.is_some() && !self.always_returns(body);
        let mut code = self.statement(body, !may_fall_off)?;
        if may_fall_off {
            let failure = self.tree().control(Kind::Fail(Failure::NoResult), at)?;
            code = self.tree().then(code, failure)?;
        }
        if self.effects.size > limits::CODE_NODES {
            stop!(
                self,
                at,
                Limit,
                "with all its calls, this has more than {} parts",
                limits::CODE_NODES
            );
        }
        let returns_early = self.frame.is_some_and(|frame| frame.returns_early);
        Ok(Routine {
            call: self.tree().control(Kind::Call { body: code, returns_early }, at)?,
            first_slot: self.slots.extend(&slots)?.start,
            result,
            effects: self.effects,
            depth: self.deepest - self.depth,
        })
    }

    /// Where the argument for one parameter goes, and what its name means in the body.
    fn receive(
        &mut self,
        named: Named,
        ty: TypeId,
        reference: Option<Place>,
    ) -> Built<(Slot, Meaning)> {
        let (ty, is_const) = self.resolve(ty)?;
        let Some(Place { leaf, .. }) = reference else {
            if !self.env.types.is_data(ty) {
                stop!(
                    self,
                    named.at,
                    Invalid,
                    "a clock or a channel can only be passed by reference, with `&`"
                );
            }
            let local = self.allocate(
                self.syntax.text(named.name),
                (ty, is_const),
                Storage::Local,
                named.at,
            )?;
            return Ok((
                Slot::Copy(local),
                Meaning::Fixed { ty, leaf: local.leaf, index: 0, is_const },
            ));
        };
        if self.env.leaf(leaf).len == self.env.types.parts(ty)[0].count {
            return Ok((Slot::Index(None), Meaning::Fixed { ty, leaf, index: 0, is_const }));
        }
        let index = self.temporary(named.at)?;
        Ok((Slot::Index(Some(index)), Meaning::Reference(Place { ty, leaf, index, is_const })))
    }
}
