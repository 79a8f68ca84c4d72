//! From edges of the zone graph to the steps of the system that users see.

use crate::error::Error;
use crate::graph::{Hop, ZoneGraph};
use crate::lasso::Lasso;

/// A transition of a [`Witness`](crate::Witness).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// For a model, the numbers of the edges taken; for a host, the one id that it gave. A step
    /// without any is the whole cycle of a run that stays in its last state forever.
    pub ids: &'a [u64],
    /// The state before.
    pub source: &'a [u8],
    /// The state after.
    pub target: &'a [u8],
}

impl<'a> Step<'a> {
    pub(super) fn at(lasso: &'a Lasso<'_>, position: usize) -> Self {
        Self {
            ids: lasso.ids(position),
            source: lasso.state(position),
            target: lasso.state(position + 1),
        }
    }
}

/// Asks the system again for the transitions behind edges of the graph. Steps that a construction
/// added are left out; if the cycle has no others, the run idles.
pub(super) fn transcribe<'m>(
    graph: &mut ZoneGraph<'m>,
    stem: &[Hop],
    cycle: &[Hop],
) -> Result<Lasso<'m>, Error> {
    let mut lasso = Lasso::new(graph.memory(), graph.sizing.clocks);
    for (at, hop) in stem.iter().chain(cycle).enumerate() {
        if at == stem.len() {
            lasso.end_stem();
        }
        let state = graph.state_of(hop.from);
        let asked = graph
            .discrete
            .ask_transitions(state)
            .and_then(|()| graph.discrete.ask_description(state));
        asked.map_err(|halt| graph.error(halt))?;
        let source = &graph.discrete.source;
        if source.transitions.len() != usize::from(graph.state(hop.from).moves) {
            return Err(Error::fickle_host());
        }
        let bytes = &graph.discrete.bytes(state).unwrap_or_default()[..source.host.bytes];
        let transition =
            Some(source.transitions.get(hop.index as usize)).filter(|t| !t.ids.is_empty());
        let idles = at + 1 == stem.len() + cycle.len() && lasso.cycle_len() == 0;
        if transition.is_some() || idles {
            lasso.push(bytes, &source.info, transition)?;
        }
    }
    Ok(lasso)
}
