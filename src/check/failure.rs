//! The state of a witness in which its formula fails.
//!
//! That is where the automaton for the negation settles down: from there on, it is only in states
//! that it also has on the cycle. For `G !bad` it is the first bad state, and for
//! `G(request -> F grant)` the request that is never granted.

use crate::error::Error;
use crate::graph::{Hop, ZoneGraph};
use crate::property::{IDLE, automaton_state};
use crate::witness::{Witness, transcribe};

/// Marks that state in the witness for this stem and cycle.
pub(super) fn mark<'m>(
    mut witness: Witness<'m>,
    graph: &mut ZoneGraph<'m>,
    stem: &[Hop],
    cycle: &[Hop],
) -> Result<Witness<'m>, Error> {
    let state_before = |hop: &Hop| {
        let bytes = graph.discrete.bytes(graph.state_of(hop.from));
        bytes.map_or(IDLE, |bytes| automaton_state(bytes, graph.discrete.source.host.bytes))
    };
    // A run that idles stays in the state that the automaton had before.
    let last = stem.iter().chain(cycle).map(state_before).rfind(|&state| state != IDLE);
    let is_final = |state| {
        state == IDLE
            || Some(state) == last
            || cycle.iter().map(state_before).any(|own| own == state)
    };
    let settled = stem.iter().rposition(|hop| !is_final(state_before(hop))).map_or(0, |at| at + 1);
    witness.details.marked = Some(transcribe(graph, &stem[..settled], &[])?.cycle_len());
    Ok(witness)
}
