//! From which clock values can time diverge along the arcs of a graph?
//!
//! They are the greatest set from which some arcs take a *stride* of time or more and lead back
//! into the set (Henzinger, Nicollin, Sifakis and Yovine, 1994). Any positive stride will do, and
//! each round may have a longer one. It starts at the least constant and doubles up to the greatest,
//! so the unit of time does not change the work, and a far bound is passed in few rounds.

use super::backward::{Space, covers_all};
use crate::dbm::bound::{Clock, Constraint, Update, le};
use crate::dbm::union::Union;
use crate::error::{Error, bail};
use crate::limits;
use crate::memory::List;

/// Counts the passes of a fixpoint. With a clock that is advanced again and again and a diagonal
/// in the query, there need be no last one.
#[derive(Default)]
pub(super) struct Passes(usize);

impl Passes {
    pub fn count(&mut self) -> Result<(), Error> {
        self.0 += 1;
        if self.0 > limits::RUN_STEPS {
            bail!(Limit, "the claim rests on runs of more than {} steps", limits::RUN_STEPS);
        }
        Ok(())
    }
}

/// The least and the greatest magnitude among the constants that are not 0.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    least: i64,
    greatest: i64,
}

impl Scale {
    pub fn of(constraints: impl Iterator<Item = Constraint>, updates: &[Update]) -> Self {
        let bounds = constraints.map(|constraint| constraint.bound.constant());
        let constants = bounds.chain(updates.iter().map(|update| update.offset));
        let mut scale = Self { least: limits::CONSTANT, greatest: 1 };
        for magnitude in constants.map(i64::abs).filter(|&magnitude| magnitude > 0) {
            scale.least = scale.least.min(magnitude);
            scale.greatest = scale.greatest.max(magnitude);
        }
        Self { least: scale.least.min(scale.greatest), ..scale }
    }
}

/// Nodes with arcs between them. An arc is any delays and transitions.
pub(super) trait Graph<'m> {
    fn arcs(&self) -> usize;

    /// The source and the target of an arc.
    fn ends(&self, arc: usize) -> (usize, usize);

    /// The values at the source from which `arc` leads into `after`.
    fn before(&self, arc: usize, after: &Union<'m>) -> Result<Union<'m>, Error>;
}

/// Narrows `sets`, which has all values for each node, to those from which time can diverge.
pub(super) fn keep_divergent<'m>(
    space: Space<'m>,
    graph: &dyn Graph<'m>,
    scale: Scale,
    sets: &mut [Union<'m>],
) -> Result<(), Error> {
    let stopwatch = space.stopwatch();
    let mut passes = Passes::default();
    let mut stride = scale.least;
    loop {
        let mut goals = List::new(space.memory);
        for set in sets.iter() {
            let mut goal = set.copy()?;
            goal.constrain(&Constraint::new(Clock::ZERO, stopwatch, le(-stride)))?;
            goals.push(goal)?;
        }
        let mut narrowed = false;
        for (set, reaching) in sets.iter_mut().zip(&mut *reach(space, graph, goals, &mut passes)?) {
            reaching.transform(&|zone| {
                let starts_at_zero = zone.constrain(stopwatch, Clock::ZERO, le(0))?;
                zone.free(stopwatch);
                Ok(starts_at_zero)
            })?;
            if !covers_all(reaching, set)? {
                *set = reaching.take();
                narrowed = true;
            }
        }
        if !narrowed {
            return Ok(());
        }
        stride = scale.greatest.min(2 * stride);
    }
}

/// For each node, the values from which one arc or more lead into the `goals`.
fn reach<'m>(
    space: Space<'m>,
    graph: &dyn Graph<'m>,
    goals: List<'m, Union<'m>>,
    passes: &mut Passes,
) -> Result<List<'m, Union<'m>>, Error> {
    let nodes = goals.len();
    let empty_sets = || {
        let mut sets = List::new(space.memory);
        (0..nodes).try_for_each(|_| sets.push(space.empty())).map(|()| sets)
    };
    let mut reaching = empty_sets()?;
    let mut frontier = goals;
    while frontier.iter().any(|set| !set.is_empty()) {
        passes.count()?;
        let mut fresh = empty_sets()?;
        for arc in 0..graph.arcs() {
            let (source, target) = graph.ends(arc);
            if frontier[target].is_empty() {
                continue;
            }
            for zone in graph.before(arc, &frontier[target])?.zones() {
                if !reaching[source].covers(zone)? {
                    reaching[source].add(zone)?;
                    fresh[source].add(zone)?;
                }
            }
        }
        frontier = fresh;
    }
    Ok(reaching)
}
