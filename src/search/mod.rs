//! The search for a non-Zeno accepting cycle, a unit of work at a time.
//!
//! | File | Job |
//! | --- | --- |
//! | `rule` | What the facts of a component say about time |
//! | `couvreur` | The components of a graph, with restarts for blocking clocks |
//! | `cycle` | A short cycle in a component, and the way to it |
//! | `inner` | The search within a component that the rule cannot settle |
//! | `analysis` | The paper's algorithms on one graph |
//! | `race` | The zone graph against the covering graph |
//! | `reach` | Reachability alone, for queries |

mod analysis;
mod couvreur;
mod cycle;
mod inner;
mod race;
#[cfg(feature = "query")]
mod reach;
mod rule;

pub(crate) use cycle::Paths;
pub(crate) use race::Search;
#[cfg(feature = "query")]
pub(crate) use reach::{Care, Reach, Visit};
pub(crate) use rule::{Rule, Timing};
