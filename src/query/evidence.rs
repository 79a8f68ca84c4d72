//! From the path or the cycle that a search has found to a witness.
//!
//! The path may have silent steps, by which it keeps a predicate through a delay. They are timed
//! like any other, and then their delays go to the next step of the model.

use core::sync::atomic::AtomicBool;

use super::goal::{Arrival, bytes_of};
use super::subject::Subject;
use super::valuations::Convex;
use super::within::Phase;
use crate::dbm::union::constraints;
use crate::error::Error;
use crate::graph::{Hop, ZoneGraph};
use crate::lasso::{Lasso, Pace};
use crate::memory::{List, Shared};
use crate::property::Form;
use crate::search::Search;
use crate::witness::{Ending, Witness, ask_again, transcribe};

/// Adds a leg for each of `hops`, silent or not.
fn add_legs(lasso: &mut Lasso<'_>, graph: &mut ZoneGraph<'_>, hops: &[Hop]) -> Result<(), Error> {
    for hop in hops {
        ask_again(graph, hop.from, true)?;
        let source = &graph.discrete.source;
        let state = &bytes_of(graph, hop.from)[..source.host.bytes];
        lasso.push(state, &source.info, Some(source.transitions.get(hop.index as usize)))?;
    }
    Ok(())
}

/// How many steps of the model a leads-to takes along `hops` before its trigger.
fn steps_before_trigger(graph: &ZoneGraph<'_>, hops: &[Hop]) -> usize {
    let before =
        hops.iter().take_while(|hop| Phase::of(bytes_of(graph, hop.from)) == Phase::Before);
    // The last of those is the silent step at the trigger.
    before.count().saturating_sub(1)
}

/// The run along the path of `arrival`.
pub(super) fn finite_witness<'m>(
    graph: &mut ZoneGraph<'m>,
    subject: &Shared<'m, Subject<'m>>,
    arrival: &Arrival<'m>,
    stop: Option<&AtomicBool>,
) -> Result<Witness<'m>, Error> {
    let mut full = Lasso::new(graph.memory(), graph.sizing.clocks);
    add_legs(&mut full, graph, &arrival.path)?;
    let mut shown = transcribe(graph, &arrival.path, &[])?;
    ask_again(graph, arrival.node, false)?;

    let (subject, state) = (&mut *subject.get(), bytes_of(graph, arrival.node));
    let (state, is_urgent) = (&state[..subject.host.bytes], subject.is_urgent(state)?);
    let bounds = |zone: &Convex<'_>| {
        let mut bounds = List::new(graph.memory());
        constraints(&zone.entries, zone.dim).try_for_each(|own| bounds.push(own)).map(|()| bounds)
    };
    let (in_graph, in_system) = (&*graph.discrete.source.info, &*subject.deadlocks.info);
    match &arrival.start {
        Some(start) => {
            full.end_path(state, in_graph, &bounds(start)?)?;
            full.end_path(state, in_system, &bounds(&arrival.end)?)?;
        }
        None => full.end_path(state, in_graph, &bounds(&arrival.end)?)?,
    }
    shown.end_path(state, in_system, &[])?;

    let mut witness = Witness::of_silent_path(&full, shown, stop)?;
    witness.details.clocks = subject.host.clocks;
    witness.details.ending = arrival.ending;
    witness.details.marked = match subject.question.form {
        Form::LeadsTo => Some(steps_before_trigger(graph, &arrival.path)),
        Form::PotentiallyAlways | Form::Eventually => None,
        _ => Some(witness.run().len()),
    };
    if arrival.is_dead && arrival.ending != Ending::Idles {
        witness.blame_last_state(&in_system.invariant, is_urgent)?;
    }
    Ok(witness)
}

/// The lasso that `search` has found for a query of this `form`.
pub(super) fn lasso_witness<'m>(
    search: &mut Search<'m>,
    form: Form,
    turns: usize,
    stop: Option<&'m AtomicBool>,
) -> Result<Witness<'m>, Error> {
    let [mut stem, mut cycle] = Witness::hops(search, stop)?;
    let graph = &mut *search.graph;

    // A turn must end with a step of the model, or the delays after that one would not be shown.
    let is_silent = |hop: &Hop| graph.facts(*hop).marks() == 0;
    if cycle.last().is_some_and(is_silent) {
        let moved = cycle.iter().take_while(|hop| is_silent(hop)).count() + 1;
        stem.extend(&cycle[..moved])?;
        cycle.rotate_left(moved);
    }
    let mut full = Lasso::new(graph.memory(), graph.sizing.clocks);
    add_legs(&mut full, graph, &stem)?;
    full.end_stem();
    add_legs(&mut full, graph, &cycle)?;

    let clocks = graph.discrete.source.host.clocks;
    let zeno = !matches!(full.pace(stop)?, Pace::Diverges);
    let timed = full.time(turns, !zeno, stop)?;
    let mut witness =
        Witness::of_silent_lasso(&full, &timed, transcribe(graph, &stem, &cycle)?, zeno)?;
    witness.details.clocks = clocks;
    witness.details.marked = (form == Form::LeadsTo).then(|| steps_before_trigger(graph, &stem));
    if zeno {
        // The clock that only says that the run is Zeno is no reason why it is.
        full.relax_clocks_after(clocks);
        witness.blame_cycle(&full, stop)?;
    }
    Ok(witness)
}
