//! Gives the parts of a variable their storage, and their variables in the tree.

use super::context::{Built, Elaborator, Label, stop};
use super::environment::{Home, Leaf, LeafId, Place};
use super::types::{Shape, Ty, length};
use crate::error::Position;
use crate::expression::{Array, Expr, Interval, Storage, Variable, VariableId};
use crate::limits;
use crate::model::IntId;

/// What the numbers of a new variable are. Its clocks and channels are always the model's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A table of zeros, to be filled in. It stays a constant, or else it is [settled](Elaborator::settle).
    Table,
    Local,
}

/// The name of a part, and the same with its dimensions: `q.f` and `q[1:5].f[0:3]`.
pub(super) struct Path<'m> {
    name: Label<'m>,
    pattern: Label<'m>,
}

type Visit<'v, 'a, 'm> = &'v mut dyn FnMut(&mut Elaborator<'a, 'm>, &Path<'m>) -> Built<()>;

impl<'a, 'm> Elaborator<'a, 'm> {
    /// Calls `visit` for each part of the variable `name`, in order.
    fn each_part(&mut self, name: &str, ty: Ty, visit: Visit<'_, 'a, 'm>) -> Built<()> {
        let prefix = if self.frame.is_some() { "" } else { self.prefix.as_str() };
        let label = || Label::of(self.memory(), format_args!("{prefix}{name}"));
        let path = &mut Path { name: label()?, pattern: label()? };
        self.walk(ty, path, visit)
    }

    fn walk(&mut self, ty: Ty, path: &mut Path<'m>, visit: Visit<'_, 'a, 'm>) -> Built<()> {
        match self.env.types.shape(ty) {
            Shape::Array { element, indices, .. } => {
                path.pattern.append(format_args!("[{}:{}]", indices.min, length(indices)))?;
                self.walk(element, path, visit)
            }
            Shape::Struct(fields) => fields.range().try_for_each(|at| {
                let (field, lengths) =
                    (self.env.types.fields[at], (path.name.0.len(), path.pattern.0.len()));
                for label in [&mut path.name, &mut path.pattern] {
                    label.append(format_args!(".{}", self.syntax.text(field.name)))?;
                }
                self.walk(field.ty, path, visit)?;
                path.name.0.truncate(lengths.0);
                path.pattern.0.truncate(lengths.1);
                Ok(())
            }),
            _ => visit(self, path),
        }
    }

    fn declare_shape(&mut self, path: &Path<'_>, at: Position) -> Built<()> {
        let (name, pattern) = (path.name.as_str(), path.pattern.as_str());
        if name == pattern { Ok(()) } else { self.declare(at, |model| model.shape(name, pattern)) }
    }

    /// Makes a variable. A local that has clocks or channels can only stand in for a reference.
    pub fn allocate(
        &mut self,
        name: &str,
        (ty, is_const): (Ty, bool),
        kind: Kind,
        at: Position,
    ) -> Built<Place> {
        let first = self.next_leaf();
        self.each_part(name, ty, &mut |own, path| {
            let part = own.env.types.parts(ty)[(own.next_leaf().0 - first.0) as usize];
            let (shape, name, size) =
                (own.env.types.shape(part.ty), path.name.as_str(), part.count as usize);
            let home = match (shape, kind) {
                (Shape::Void, _) => stop!(own, at, Invalid, "only a function can be `void`"),
                (Shape::Clock, Kind::Local) => Home::Clocks(1),
                (Shape::Channel { .. }, Kind::Local) => Home::Channels(0),
                (_, Kind::Local) => Home::Locals(own.reserve_locals(part.count, at)?),
                (Shape::Clock, _) => {
                    Home::Clocks(own.declare(at, |model| model.clock(name, size))?.0 + 1)
                }
                (Shape::Channel { urgent, broadcast }, _) => Home::Channels(
                    own.declare(at, |model| model.channel(name, size, urgent, broadcast))?,
                ),
                _ => {
                    let start = own.env.values.count();
                    own.env.values.grow_to(start as usize + size, 0)?;
                    Home::Table(start)
                }
            };
            if kind == Kind::Table && !matches!(home, Home::Table(_)) {
                own.declare_shape(path, at)?;
            }
            let (range, name) =
                (shape.range(is_const).unwrap_or(Interval::ANY), own.name_for_errors(name)?);
            Ok(own.env.leaves.push(Leaf {
                home,
                ty: part.ty,
                len: part.count,
                range,
                reach: range,
                name,
                is_result: false,
                variable: None,
            })?)
        })?;
        Ok(Place { ty, leaf: first, index: Expr::ZERO, is_const: false })
    }

    /// Turns the tables of a new variable into ints of the model that start with their values.
    pub fn settle(&mut self, name: &str, place: Place, at: Position) -> Built<()> {
        let mut id = place.leaf;
        self.each_part(name, place.ty, &mut |own, path| {
            let (current, leaf) = (id, own.env.leaf(id));
            id = id.plus(1);
            let Home::Table(start) = leaf.home else { return Ok(()) };
            let (name, Interval { min, max }) = (path.name.as_str(), leaf.range);
            let starts = own.table_range(start, leaf.len);
            if starts.min < min || starts.max > max {
                stop!(
                    own,
                    at,
                    Invalid,
                    "`{name}` starts at 0, outside its range [{min}, {max}]; give it a value"
                );
            }
            let (first, variable) = own.declare(at, |model| {
                let first = model.int(name, leaf.len as usize, (min, max), starts.min)?;
                Ok((first, model.variable(name)))
            })?;
            for element in 0..leaf.len {
                let value = own.env.values[(start + element) as usize];
                if value != starts.min {
                    own.declare(at, |model| model.start_value(IntId(first.0 + element), value))?;
                }
            }
            own.declare_shape(path, at)?;
            variable.map_or(Ok(()), |variable| own.tree().starts.push((variable, starts)))?;
            own.env.leaves[current.0 as usize] =
                Leaf { home: Home::State(own.env.ints), variable, reach: starts, ..leaf };
            own.env.ints += 1;
            Ok(())
        })
    }

    fn table_range(&self, start: u32, len: u32) -> Interval {
        let values = self.env.values[start as usize..][..len as usize].iter();
        values.map(|&value| Interval::point(value)).reduce(Interval::hull).unwrap_or(Interval::ZERO)
    }

    fn reserve_locals(&mut self, count: u32, at: Position) -> Built<u32> {
        if count > limits::LOCALS - self.locals {
            stop!(
                self,
                at,
                Limit,
                "the functions of all processes have more than {} locals",
                limits::LOCALS
            );
        }
        self.locals += count;
        Ok(self.locals - count)
    }

    /// The element of a new local that can hold any number.
    pub fn temporary(&mut self, at: Position) -> Built<Expr> {
        let array = Array { name: 0, first: self.reserve_locals(1, at)?, len: 1 };
        let variable = self.tree().declare(Variable {
            storage: Storage::Local,
            array,
            range: Interval::ANY,
        })?;
        Ok(self.tree().element(variable, Expr::ZERO, at)?)
    }

    /// The variable of a leaf in the tree at hand.
    pub fn variable(&mut self, id: LeafId) -> Built<VariableId> {
        let Leaf { home, len, range, reach, name, variable, .. } = self.env.leaf(id);
        if let Some(variable) = variable {
            return Ok(variable);
        }
        let (storage, first, range) = match home {
            // The atoms are a label for each location, then the locations, and then the ints.
            Home::State(int) => (Storage::Atom, 2 * self.env.locations + int, reach),
            Home::Clocks(first) => (Storage::Clock, first, range),
            // A local is 0 until it is given a value.
            Home::Locals(first) | Home::Channels(first) => {
                (Storage::Local, first, range.hull(Interval::ZERO))
            }
            Home::Table(start) => {
                let first = self.tree().constants.count();
                for at in start..start + len {
                    let value = self.env.values[at as usize];
                    self.tree().constants.push(value)?;
                }
                (Storage::Constant, first, self.table_range(start, len))
            }
        };
        let variable =
            self.tree().declare(Variable { storage, array: Array { name, first, len }, range })?;
        self.env.leaves[id.0 as usize].variable = Some(variable);
        Ok(variable)
    }
}
