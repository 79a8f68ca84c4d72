//! What a transition asks of the clocks at the moment it fires.

use crate::dbm::bound::{Bound, Constraint, Update};
use crate::dbm::matrix::Overflow;
use crate::error::{Error, ErrorKind};
use crate::memory::{List, Memory};
use crate::system::{Kind, Source};

/// What must hold before `updates` for `constraint` to hold after them.
pub(super) fn before(updates: &[Update], constraint: Constraint) -> Result<Constraint, Overflow> {
    let (left, ahead) = Update::origin_of(updates, constraint.left);
    let (right, behind) = Update::origin_of(updates, constraint.right);
    let raw = constraint.bound.raw().checked_add(2 * (behind - ahead));
    let bound = raw.map(Bound::from_raw).filter(|&bound| bound < Bound::INFINITY);
    Ok(Constraint { left, right, bound: bound.ok_or(Overflow)?, ..constraint })
}

/// Fills the `info` of `source` for the target of its transition at `index`. Returns `false` if
/// the model goes wrong in that transition, or in the invariant of its target.
pub(super) fn describe_target(source: &mut Source<'_>, index: usize) -> Result<bool, Error> {
    let transition = source.transitions.get(index);
    if transition.kind != Kind::Ordinary {
        return Ok(false);
    }
    match source.info.load(&mut *source.system, transition.target) {
        Err(error) if error.kind() == ErrorKind::Runtime => Ok(false),
        described => described.map(|()| true),
    }
}

/// Gives `visit`, for each transition out of `state`, the constraints under which it
/// fires. One that goes wrong fires where its guard holds: that is an error, and no deadlock.
pub(super) fn for_each(
    memory: Memory<'_>,
    source: &mut Source<'_>,
    state: &[u8],
    visit: &mut dyn FnMut(&[Constraint]) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut constraints = List::new(memory);
    source.expand(Some(state))?;
    for index in 0..source.transitions.len() {
        let has_target = describe_target(source, index)?;
        let transition = source.transitions.get(index);
        constraints.assign(transition.guard)?;
        for &constraint in source.info.invariant.iter().filter(|_| has_target) {
            constraints.push(before(transition.updates, constraint)?)?;
        }
        visit(&constraints)?;
    }
    Ok(())
}
