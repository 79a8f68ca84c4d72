//! Types, constants and variables as they are declared.

use super::context::{Built, Elaborator, Value, stop};
use super::environment::{Closure, Home, Meaning, Place};
use super::storage::Kind;
use super::types::{Field, LONG, SHORT, ScalarSet, Shape, Ty, length};
use crate::error::Position;
use crate::expression::{Expr, Interval};
use crate::limits;
use crate::memory::{List, Span};
use crate::uppaal::syntax::{
    Declaration, DeclarationKind, ExpressionId, ExpressionKind, Named, Symbol, TypeId, TypeKind,
};

/// The types that every model has, unless it declares these names itself, and the stems of the
/// names of their least and greatest values.
const BUILT_IN: [(&str, &str, Interval); 5] = [
    ("int8_t", "INT8", Interval { min: i8::MIN as i64, max: i8::MAX as i64 }),
    ("uint8_t", "UINT8", Interval { min: 0, max: u8::MAX as i64 }),
    ("int16_t", "INT16", SHORT),
    ("uint16_t", "UINT16", Interval { min: 0, max: u16::MAX as i64 }),
    ("int32_t", "INT32", LONG),
];

pub(super) fn built_in_constant(name: &str) -> Option<i64> {
    BUILT_IN.iter().find_map(|(_, stem, range)| match name.strip_prefix(stem)? {
        "_MIN" => Some(range.min),
        "_MAX" => Some(range.max),
        _ => None,
    })
}

impl Elaborator<'_, '_> {
    /// The type that `name` stands for, if it is one's, and whether that is `const`.
    fn named_type(&mut self, name: Symbol) -> Built<Option<(Ty, bool)>> {
        let built_in = BUILT_IN.iter().find(|(own, ..)| *own == self.syntax.text(name));
        Ok(match (self.look_up(name), built_in) {
            (Some(Meaning::Type { ty, is_const }), _) => Some((ty, is_const)),
            (None, Some(&(.., range))) => {
                Some((self.env.types.add(Shape::Bounded(range, None))?, false))
            }
            _ => None,
        })
    }

    /// A type, and whether it is `const`.
    pub fn resolve(&mut self, id: TypeId) -> Built<(Ty, bool)> {
        self.nested(self.syntax.type_node(id).at, |own| own.resolve_node(id))
    }

    fn resolve_node(&mut self, id: TypeId) -> Built<(Ty, bool)> {
        let (node, mut is_const) = (self.syntax.type_node(id), false);
        let mut array_of = |own: &mut Self, element, (indices, set)| {
            let resolved = own.resolve(element)?;
            is_const = resolved.1;
            Built::Ok(Shape::Array { element: resolved.0, indices, set })
        };
        let shape = match node.kind {
            TypeKind::Void => Shape::Void,
            TypeKind::Bool => Shape::Bool,
            TypeKind::Int(None) => Shape::Int,
            TypeKind::Int(Some([min, max])) => {
                let (min, max) = (self.constant(min)?, self.constant(max)?);
                if min > max || LONG.hull(Interval { min, max }) != LONG {
                    stop!(
                        self,
                        node.at,
                        Invalid,
                        "the range [{min}, {max}] is empty, or beyond 32 bits"
                    );
                }
                Shape::Bounded(Interval { min, max }, None)
            }
            TypeKind::Scalar(size) => Shape::Bounded(self.counted(size)?, Some(id)),
            TypeKind::Clock => Shape::Clock,
            TypeKind::Channel { urgent, broadcast } => Shape::Channel { urgent, broadcast },
            TypeKind::Const(inner) => return Ok((self.resolve(inner)?.0, true)),
            TypeKind::Name(name) => {
                return self.named_type(name)?.ok_or_else(|| self.unknown(name, "type", node.at));
            }
            TypeKind::Struct(fields) => self.structure(fields)?,
            TypeKind::Indexed { element, index } => {
                let indices = self.domain(index)?;
                array_of(self, element, indices)?
            }
            TypeKind::Array { element, size } => {
                let named = match self.syntax.expression(size).kind {
                    ExpressionKind::Name(name) => self.named_type(name)?,
                    _ => None,
                };
                let indices = match named {
                    Some((ty, _)) => self.values_of(ty, node.at)?,
                    None => (self.counted(size)?, None),
                };
                array_of(self, element, indices)?
            }
        };
        let ty = self.env.types.add(shape)?;
        if self.env.types.size(ty) > limits::ARRAY_ELEMENTS
            || self.env.types.depth(ty) > limits::NESTING
        {
            let (most, deepest) = (limits::ARRAY_ELEMENTS, limits::NESTING);
            stop!(
                self,
                node.at,
                Limit,
                "this type has more than {most} elements, or is nested more than {deepest} deep"
            );
        }
        Ok((ty, is_const))
    }

    /// The indices from 0 for a size.
    fn counted(&mut self, size: ExpressionId) -> Built<Interval> {
        let count = self.constant(size)?;
        if !(1..=LONG.max).contains(&count) {
            stop!(self, self.syntax.expression(size).at, Invalid, "a size cannot be {count}");
        }
        Ok(Interval { min: 0, max: count - 1 })
    }

    fn structure(&mut self, declarations: Span) -> Built<Shape> {
        let (mut fields, mut size) = (List::<Field>::new(self.memory()), 0);
        for &Declaration { named, kind } in self.syntax.declarations.span(declarations) {
            let DeclarationKind::Variable { ty, .. } = kind else { continue };
            let ty = self.resolve(ty)?.0;
            size += self.env.types.size(ty);
            if fields.iter().any(|field| field.name == named.name) {
                stop!(
                    self,
                    named.at,
                    Invalid,
                    "the field {} is declared twice",
                    self.quoted(named.name)
                );
            } else if size > limits::ARRAY_ELEMENTS {
                stop!(
                    self,
                    named.at,
                    Limit,
                    "this struct has more than {} elements",
                    limits::ARRAY_ELEMENTS
                );
            }
            fields.push(Field { name: named.name, ty })?;
        }
        if fields.is_empty() {
            stop!(self, Position::NONE, Invalid, "a struct has no field");
        }
        Ok(Shape::Struct(self.env.types.fields.extend(&fields)?))
    }

    /// The values that a `select`, a quantifier, a loop or an index runs over.
    pub fn domain(&mut self, id: TypeId) -> Built<(Interval, ScalarSet)> {
        let ty = self.resolve(id)?.0;
        self.values_of(ty, self.syntax.type_node(id).at)
    }

    fn values_of(&self, ty: Ty, at: Position) -> Built<(Interval, ScalarSet)> {
        let shape = self.env.types.shape(ty);
        let Some(range) = shape.range(false) else {
            stop!(self, at, Invalid, "a range of integers or a scalar set is needed here");
        };
        Ok((range, shape.set()))
    }

    /// Declares one name. In a function, `block` is where its block starts on the stack, and the
    /// result is the code that gives a local its first value.
    pub fn declaration(
        &mut self,
        declaration: Declaration,
        block: Option<usize>,
    ) -> Built<Option<Expr>> {
        let named = declaration.named;
        let closure = Closure { id: self.env.bindings(), declaration, view: self.view_so_far() };
        match declaration.kind {
            DeclarationKind::Variable { ty, value } => {
                return self.variable_declaration(named, ty, value, block);
            }
            DeclarationKind::Typedef(ty) => {
                let (ty, is_const) = self.resolve(ty)?;
                self.bind(named, Meaning::Type { ty, is_const }, block)?;
            }
            _ if block.is_some() => {
                stop!(self, named.at, Invalid, "a function can declare only variables and types")
            }
            DeclarationKind::Function { .. } => {
                self.bind(named, Meaning::Function(closure), None)?;
                self.check_function(closure)?;
            }
            DeclarationKind::Template(_) | DeclarationKind::Instance { .. } => {
                self.bind(named, Meaning::Template(closure), None)?;
            }
            DeclarationKind::ChannelPriorities(ranked) => {
                self.channel_priorities(ranked, named.at)?
            }
            DeclarationKind::Parameter { .. } => {}
        }
        Ok(None)
    }

    fn variable_declaration(
        &mut self,
        named: Named,
        ty: TypeId,
        value: Option<ExpressionId>,
        block: Option<usize>,
    ) -> Built<Option<Expr>> {
        let (ty, is_const) = self.resolve(ty)?;
        let (name, is_data) = (self.syntax.text(named.name), self.env.types.is_data(ty));
        if is_const && value.is_none() {
            stop!(self, named.at, Invalid, "the constant {} has no value", self.quoted(named.name));
        } else if !is_data && (block.is_some() || is_const) {
            stop!(
                self,
                named.at,
                Invalid,
                "{} cannot be a local or a constant of this type",
                self.quoted(named.name)
            );
        }
        // A constant of a function may hang on its parameters. Only trying tells.
        let is_table =
            block.is_none() || is_const && value.map_or(Ok(false), |value| self.is_fixed(value))?;
        let place = self.allocate(
            name,
            (ty, is_const),
            if is_table { Kind::Table } else { Kind::Local },
            named.at,
        )?;
        let mut code = None;
        match value {
            Some(value) => self.initialise(place, value, &mut code)?,
            None if is_table => {}
            None => self.clear(place, &mut code)?,
        }
        let meaning = self.finish_variable(name, place, is_const, named.at)?;
        self.bind(named, meaning, block)?;
        Ok(code)
    }

    /// What a new variable means once it has its first value.
    pub fn finish_variable(
        &mut self,
        name: &str,
        place: Place,
        is_const: bool,
        at: Position,
    ) -> Built<Meaning> {
        let (shape, home) = (self.env.types.shape(place.ty), self.env.leaf(place.leaf).home);
        match home {
            Home::Table(start) if is_const && !shape.is_compound() => {
                return Ok(Meaning::Number(self.env.values[start as usize], shape.set()));
            }
            Home::Locals(_) => {}
            _ if is_const => {}
            _ => self.settle(name, place, at)?,
        }
        Ok(Meaning::Fixed { ty: place.ty, leaf: place.leaf, index: 0, is_const })
    }

    /// Whether an initialiser is the same wherever it runs.
    fn is_fixed(&mut self, value: ExpressionId) -> Built<bool> {
        match self.syntax.expression(value).kind {
            ExpressionKind::Designated(_, inner) => self.is_fixed(inner),
            ExpressionKind::Braces(items) => {
                let mut items = self.syntax.operands.span(items).iter();
                items.try_fold(true, |so_far, &item| Ok(so_far && self.is_fixed(item)?))
            }
            _ => {
                let before = self.effects;
                if let Value::Place(place) = self.value(value)? {
                    self.note_read(place.leaf);
                }
                Ok(core::mem::replace(&mut self.effects, before).is_constant_since(before))
            }
        }
    }

    fn clear(&mut self, place: Place, code: &mut Option<Expr>) -> Built<()> {
        for part in 0..self.env.types.parts(place.ty).len() as u32 {
            let variable = self.variable(place.leaf.plus(part))?;
            let clear = self.tree().clear(variable)?;
            self.append(code, clear)?;
        }
        Ok(())
    }

    /// Fills in a table, or appends to `code` what gives a local its first value.
    fn initialise(
        &mut self,
        place: Place,
        value: ExpressionId,
        code: &mut Option<Expr>,
    ) -> Built<()> {
        let expression = self.expression(value);
        let ExpressionKind::Braces(items) = expression.kind else {
            let before = self.effects;
            let value = self.value(value)?;
            if let Home::Locals(_) = self.env.leaf(place.leaf).home {
                let store = self.store(place, value, expression.at)?;
                return self.append(code, store);
            }
            return self.fill_in(place, value, before, expression.at);
        };
        let (items, shape) = (self.syntax.operands.span(items), self.env.types.shape(place.ty));
        let wanted = match shape {
            Shape::Array { indices, .. } => length(indices) as usize,
            Shape::Struct(fields) => fields.range().len(),
            _ => stop!(self, expression.at, Invalid, "only an array or a struct takes braces"),
        };
        if items.len() != wanted {
            stop!(
                self,
                expression.at,
                Invalid,
                "these braces have {} values instead of {wanted}",
                items.len()
            );
        }
        let mut given = List::new(self.memory());
        for (position, &item) in items.iter().enumerate() {
            let (at, kind) = (self.expression(item).at, self.expression(item).kind);
            let (inner, item) = match (shape, kind) {
                (Shape::Struct(fields), _) => {
                    // A value without a name is for the field after the last one.
                    let fields = self.env.types.fields.span(fields);
                    let next = fields
                        .iter()
                        .position(|field| Some(&field.name) == given.last())
                        .map_or(0, |at| at + 1);
                    let (name, item) = match (kind, fields.get(next)) {
                        (ExpressionKind::Designated(name, item), _) => (name, item),
                        (_, next) => (next.unwrap_or(&fields[0]).name, item),
                    };
                    if given.contains(&name) {
                        stop!(
                            self,
                            at,
                            Invalid,
                            "the field {} is given two values",
                            self.quoted(name)
                        );
                    }
                    given.push(name)?;
                    (self.field(place, name, at)?, item)
                }
                _ => {
                    let offset = self.number(position as i64, at)?;
                    (self.element_at(place, offset, at)?, item)
                }
            };
            self.initialise(inner, item, code)?;
        }
        Ok(())
    }
}
