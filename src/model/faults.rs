//! What goes wrong while a model runs, in the model's own words.

use core::fmt;

use super::data::Model;
use crate::error::{Error, Position, error};
use crate::expression::{Fault, Site};
use crate::limits;
use crate::memory::OutOfMemory;

impl Model<'_> {
    /// The error for a `fault` at `site`, in the code of `place`, which is declared on `line`.
    #[cold]
    pub(super) fn error(
        &self,
        fault: Fault,
        site: Option<Site>,
        place: &dyn fmt::Display,
        line: u32,
    ) -> Error {
        let mut error = match fault {
            // A model reads no atoms.
            Fault::OutOfMemory | Fault::Atom => return OutOfMemory.into(),
            Fault::Range { cell, value } => {
                let (name, range) = (self.cell_name(cell), self.int_of(cell).range);
                error!(
                    Runtime,
                    "`{name}` = {value} leaves its range [{}, {}]", range.min, range.max
                )
            }
            Fault::Index { array, index } => {
                let (name, len) = (self.names.text(array.name), array.len);
                error!(Runtime, "index {index} is out of bounds for `{name}`, of size {len}")
            }
            Fault::DivisionByZero => error!(Runtime, "division by zero"),
            Fault::Overflow => error!(Runtime, "a result overflows 64 bits"),
            Fault::NegativeClock(clock) => {
                let name = self.clock_named(clock.index() as u32);
                error!(Runtime, "clock `{name}` gets a negative value")
            }
            Fault::LargeConstant(value) => {
                error!(Limit, "the clock constant {value} is beyond {}", limits::CONSTANT)
            }
            Fault::Loop => {
                error!(Limit, "`while` has not ended after {} turns", limits::LOOP_STEPS)
            }
            #[cfg(feature = "uppaal")]
            Fault::Outside { requirement, value } => {
                use crate::expression::Purpose;
                let (name, range) = (self.names.text(requirement.name), requirement.range());
                let mut error = match requirement.purpose {
                    Purpose::Index => {
                        error!(Runtime, "index {value} of `{name}` is out of its bounds")
                    }
                    Purpose::Value => error!(Runtime, "`{name}` = {value} leaves its range"),
                    Purpose::Operand => error!(Runtime, "the {name} {value} is not in"),
                };
                error.append(format_args!(" [{}, {}]", range.min, range.max));
                error
            }
            #[cfg(feature = "uppaal")]
            Fault::Failed(_) => error!(Runtime, "{}", fault.cause()),
        };
        error.append(format_args!(", in {place}"));
        if let Some(cell) = site.and_then(|site| site.destination) {
            error.append(format_args!(", while computing `{}`", self.cell_name(cell)));
        }
        let at = Position::within(line, site.map(|site| site.at));
        error.at(at.line, at.column)
    }
}
