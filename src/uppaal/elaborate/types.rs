//! Types, and how their values are laid out.
//!
//! A variable is kept as one flat array for each of its *parts*: the ints, clocks and channels at
//! the ends of its fields. `struct { int a; bool b[2]; } s[3]` has the parts `s.a`, of 3 elements,
//! and `s.b`, of 6. So each flat array has one range, and a field costs nothing at run time.

use crate::expression::Interval;
use crate::memory::{List, Memory, OutOfMemory, Span};
use crate::uppaal::syntax::{Symbol, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ty(u32);

/// The range of a plain `int`.
pub(super) const SHORT: Interval = Interval { min: i16::MIN as i64, max: i16::MAX as i64 };
/// That of a `const int`.
pub(super) const LONG: Interval = Interval { min: i32::MIN as i64, max: i32::MAX as i64 };

/// The set of a scalar, by the place where it is written. Every other number has none.
pub(super) type ScalarSet = Option<TypeId>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Void,
    Bool,
    /// An `int` with no range of its own.
    Int,
    Bounded(Interval, ScalarSet),
    Clock,
    Channel {
        urgent: bool,
        broadcast: bool,
    },
    Array {
        element: Ty,
        indices: Interval,
        set: ScalarSet,
    },
    /// Its fields are in `Types::fields`.
    Struct(Span),
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub name: Symbol,
    pub ty: Ty,
}

#[derive(Clone, Copy)]
pub(super) struct Part {
    /// Neither an array nor a struct.
    pub ty: Ty,
    /// How many elements it has in one value of the whole type.
    pub count: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    shape: Shape,
    parts: Span,
    /// How deep arrays and structs are nested in it.
    depth: usize,
}

pub(super) struct Types<'m> {
    entries: List<'m, Entry>,
    pub fields: List<'m, Field>,
    parts: List<'m, Part>,
}

pub(super) fn length(indices: Interval) -> i64 {
    indices.max - indices.min + 1
}

impl Shape {
    /// The values of a number.
    pub fn range(self, is_const: bool) -> Option<Interval> {
        match self {
            Self::Bool => Some(Interval::TRUTH),
            Self::Int => Some(if is_const { LONG } else { SHORT }),
            Self::Bounded(range, _) => Some(range),
            _ => None,
        }
    }

    pub fn set(self) -> ScalarSet {
        if let Self::Bounded(_, set) = self { set } else { None }
    }

    pub fn is_compound(self) -> bool {
        matches!(self, Self::Array { .. } | Self::Struct(_))
    }
}

impl<'m> Types<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self { entries: List::new(memory), fields: List::new(memory), parts: List::new(memory) }
    }

    pub fn copy_in<'n>(&self, memory: Memory<'n>) -> Result<Types<'n>, OutOfMemory> {
        let mut copy = Types::new(memory);
        copy.entries.extend(&self.entries)?;
        copy.fields.extend(&self.fields)?;
        copy.parts.extend(&self.parts)?;
        Ok(copy)
    }

    pub fn add(&mut self, shape: Shape) -> Result<Ty, OutOfMemory> {
        let (ty, start, mut depth) = (Ty(self.entries.count()), self.parts.count(), 0);
        let mut include = |types: &mut Self, inner: Ty, times: i64| {
            depth = depth.max(types.depth(inner) + 1);
            types.entries[inner.0 as usize].parts.range().try_for_each(|at| {
                let part = types.parts[at];
                let count =
                    i64::from(part.count).saturating_mul(times).try_into().unwrap_or(u32::MAX);
                types.parts.push(Part { count, ..part })
            })
        };
        match shape {
            Shape::Array { element, indices, .. } => include(self, element, length(indices))?,
            Shape::Struct(fields) => {
                fields.range().try_for_each(|at| include(self, self.fields[at].ty, 1))?
            }
            _ => self.parts.push(Part { ty, count: 1 })?,
        }
        self.entries.push(Entry {
            shape,
            parts: Span { start, end: self.parts.count() },
            depth,
        })?;
        Ok(ty)
    }

    pub fn shape(&self, ty: Ty) -> Shape {
        self.entries[ty.0 as usize].shape
    }

    pub fn depth(&self, ty: Ty) -> usize {
        self.entries[ty.0 as usize].depth
    }

    pub fn parts(&self, ty: Ty) -> &[Part] {
        self.parts.span(self.entries[ty.0 as usize].parts)
    }

    /// The elements of all its parts.
    pub fn size(&self, ty: Ty) -> u64 {
        self.parts(ty).iter().map(|part| u64::from(part.count)).sum()
    }

    /// Whether it holds only numbers.
    pub fn is_data(&self, ty: Ty) -> bool {
        self.parts(ty).iter().all(|part| self.shape(part.ty).range(false).is_some())
    }

    /// The field of a struct with this name, and how many parts come before its own.
    pub fn field(&self, fields: Span, name: Symbol) -> Option<(Ty, u32)> {
        let fields = self.fields.span(fields);
        let at = fields.iter().position(|field| field.name == name)?;
        Some((
            fields[at].ty,
            fields[..at].iter().map(|field| self.parts(field.ty).len() as u32).sum(),
        ))
    }

    /// Whether a value of one type can stand for one of the other. Ranges may differ, since each
    /// store is checked against that of its own variable.
    pub fn matches(&self, a: Ty, b: Ty) -> bool {
        match (self.shape(a), self.shape(b)) {
            (
                Shape::Array { element, indices, set },
                Shape::Array { element: other, indices: others, set: own },
            ) => length(indices) == length(others) && set == own && self.matches(element, other),
            (Shape::Struct(fields), Shape::Struct(others)) => {
                let (fields, others) = (self.fields.span(fields), self.fields.span(others));
                let agree = |(a, b): (&Field, &Field)| a.name == b.name && self.matches(a.ty, b.ty);
                fields.len() == others.len() && fields.iter().zip(others).all(agree)
            }
            // A channel keeps the kind that it was declared with.
            (Shape::Clock, Shape::Clock) | (Shape::Channel { .. }, Shape::Channel { .. }) => true,
            (a, b) => a.range(false).is_some() && b.range(false).is_some() && a.set() == b.set(),
        }
    }
}
