//! Checks a witness against a model with concrete clock values. Nothing here uses zones, the
//! search or the automaton of a formula, so a fault in those cannot vouch for itself.

mod clocks;
mod deadlines;
mod demands;
mod forever;
mod semantics;

use crate::error::{Error, ErrorKind, bail, error};
use crate::lasso::{Cause, Fraction, Lasso, Obstacle, Pace};
use crate::memory::{Boxed, Budget, List};
use crate::model::Model;
use crate::property::Labels;
use crate::property::formula::Formula;
use crate::system::{HostSize, Kind, Source, erase};
use clocks::{Clocks, Written};
use deadlines::Deadlines;
use forever::Forever;

/// What a witness is said to show. Start from `Claim::default()` and set fields.
///
/// A step is the numbers of its edges. A cycle of one step without edges stays in its state.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Claim<'a> {
    /// The steps from an initial state to the cycle.
    pub stem: &'a [&'a [u64]],
    /// The steps that repeat.
    pub cycle: &'a [&'a [u64]],
    /// The stem and any number of turns, each step with the delay before it.
    pub run: &'a [(Fraction, &'a [u64])],
    /// The labels that the cycle visits.
    pub labels: &'a [&'a str],
    /// Whether they hold in one state.
    pub same_state: bool,
    /// A formula that the run violates.
    pub formula: Option<&'a str>,
    /// Whether the lasso may be Zeno.
    pub allow_zeno: bool,
    /// Whether the run may end by letting time pass forever.
    pub idle: bool,
}

/// Checks that `claim` holds of `model`, from some initial state. If not, the error is
/// [`ErrorKind::Rejected`] and names the first bad step.
///
/// The run is checked step by step in exact arithmetic. The lasso must also have an infinite run,
/// on which time diverges unless the claim allows Zeno runs. That one may have other delays, but
/// where the claim rests on a missed deadline, it must miss it too.
pub fn replay<'m>(
    budget: &'m Budget<'m>,
    model: &'m Model<'m>,
    claim: &Claim<'_>,
) -> Result<(), Error> {
    check_shape(claim)?;
    let system = erase(budget, model.literal_system(budget)?)?;
    let labels = Labels::resolve(budget, &*system, claim.labels, claim.same_state)?;
    let formula = claim.formula.map(|text| Formula::parse(budget, &*system, text)).transpose()?;
    let host = HostSize::of(&*system);
    let source = Source::new(budget, system, host)?;
    let mut replay = Replay { model, claim, source, labels, formula, progress: 0 };

    let mut starts = List::new(budget);
    replay.source.expand(None)?;
    for index in 0..replay.source.transitions.len() {
        starts.extend(replay.source.transitions.get(index).target)?;
    }
    let mut furthest = (0, error!(Rejected, "the model has no initial state"));
    for start in starts.chunks_exact(host.bytes) {
        replay.progress = 0;
        match replay.check(start) {
            Err(error) if error.kind() == ErrorKind::Rejected => {
                if replay.progress > furthest.0 {
                    furthest = (replay.progress, error);
                }
            }
            outcome => return outcome,
        }
    }
    Err(furthest.1)
}

fn same_edges(a: &[u64], b: &[u64]) -> bool {
    a.len() == b.len()
        && a.iter().all(|edge| b.contains(edge))
        && b.iter().all(|edge| a.contains(edge))
}

/// Checks that the run follows the lasso, and that only a whole cycle idles.
fn check_shape(claim: &Claim<'_>) -> Result<(), Error> {
    let (stem, cycle) = (claim.stem, claim.cycle);
    let idles = matches!(cycle, [[]]);
    if cycle.is_empty() {
        bail!(Rejected, "the cycle has no step");
    } else if idles && !claim.idle {
        bail!(
            Rejected,
            "step 1 of the cycle takes no edge, and the question does not count idling"
        );
    }
    let mut lasso = stem.iter().chain(cycle).enumerate();
    if let Some((at, _)) = lasso.find(|(at, step)| step.is_empty() && !(idles && *at == stem.len()))
    {
        bail!(Rejected, "{} takes no edge", Place(at, stem.len()));
    }
    let mut pairs = claim.run.iter().zip(stem.iter().chain(cycle.iter().cycle()));
    if let Some(at) = pairs.position(|(timed, step)| !same_edges(timed.1, step)) {
        bail!(Rejected, "step {} of the run does not follow the lasso", at + 1);
    }
    if claim.run.len().checked_sub(stem.len()).is_none_or(|rest| rest % cycle.len() != 0) {
        bail!(
            Rejected,
            "the run ends at step {}, which is not after a whole turn",
            claim.run.len()
        );
    }
    Ok(())
}

/// A position in a lasso with a stem of the given length.
struct Place(usize, usize);

impl core::fmt::Display for Place {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self.0.checked_sub(self.1) {
            Some(at) => write!(f, "step {} of the cycle", at + 1),
            None => write!(f, "step {} of the stem", self.0 + 1),
        }
    }
}

struct Replay<'a, 'm> {
    model: &'m Model<'m>,
    claim: &'a Claim<'a>,
    source: Boxed<'m, Source<'m>>,
    labels: Labels<'m>,
    formula: Option<Boxed<'m, Formula<'m>>>,
    /// How far the attempt from the current initial state has come.
    progress: usize,
}

impl<'m> Replay<'_, 'm> {
    fn check(&mut self, start: &[u8]) -> Result<(), Error> {
        let lasso = self.follow(start)?;
        let mut clocks = Clocks::new(self.model, &lasso, self.claim.run)?;
        for (position, &(delay, _)) in self.claim.run.iter().enumerate() {
            self.progress += 1;
            clocks.take(position, delay)?;
        }
        self.progress += 1;
        let forever = self.check_forever(&lasso)?;
        self.progress += 1;
        let (system, mut marks) = (&mut *self.source.system, 0);
        for position in lasso.stem..lasso.stem + lasso.cycle_len() {
            marks |= self.labels.marks(system, lasso.state(position))?;
        }
        if marks != self.labels.all() && self.claim.same_state {
            bail!(Rejected, "no state of the cycle has all the labels");
        } else if marks != self.labels.all() {
            bail!(
                Rejected,
                "the cycle does not visit `{}`",
                self.claim.labels[marks.trailing_ones() as usize]
            );
        }
        let Some(formula) = &mut self.formula else { return Ok(()) };
        let mut deadlines = Deadlines::new(&clocks, forever);
        if !semantics::holds(formula, system, &lasso, &mut deadlines)? {
            return Ok(());
        }
        let Some(conflict) = deadlines.dead_end else {
            bail!(Rejected, "the run satisfies the formula");
        };
        let why = "no run that misses the deadline as this one does can go on forever";
        Err(self.rejection(&lasso, why, conflict.obstacle()))
    }

    /// Follows the stem and the cycle, leaving the clocks aside.
    fn follow(&mut self, start: &[u8]) -> Result<Lasso<'m>, Error> {
        let (memory, stem) = (self.source.info.global.memory(), self.claim.stem.len());
        let (mut lasso, mut state) = (Lasso::new(memory, self.model.clocks()), List::new(memory));
        state.assign(start)?;
        for (position, &edges) in self.claim.stem.iter().chain(self.claim.cycle).enumerate() {
            self.progress += 1;
            if position == stem {
                lasso.end_stem();
            }
            self.source.describe(&state)?;
            self.source.expand(Some(&state))?;
            let all =
                (0..self.source.transitions.len()).map(|index| self.source.transitions.get(index));
            let matching = all.filter(|t| t.kind == Kind::Ordinary && same_edges(t.ids, edges));
            // Two syncs can join the same edges in different orders.
            let transition = matching.min_by_key(|transition| transition.ids != edges);
            if transition.is_none() && !edges.is_empty() {
                return Err(self.no_transition(Place(position, stem), edges, &state));
            }
            lasso.push(&state, &self.source.info, transition)?;
            transition.map_or(Ok(()), |transition| state.assign(transition.target))?;
        }
        if *state != *lasso.state(stem) {
            bail!(Rejected, "the cycle does not end in the locations and ints that it starts from");
        }
        Ok(lasso)
    }

    #[cold]
    fn no_transition(&self, place: Place, edges: &[u64], state: &[u8]) -> Error {
        for &id in edges {
            let Some(edge) = self.model.edge(id) else {
                return error!(Rejected, "{place}: the model has no edge {id}");
            };
            let mut locations = self.model.state_locations(state);
            let current = locations.find(|location| location.process == edge.source.process);
            if let Some(current) = current.filter(|current| current.id != edge.source.id) {
                return error!(
                    Rejected,
                    "{place} takes {edge}, but the process is in {}", current.name
                );
            }
        }
        error!(
            Rejected,
            "{place} is no transition: a guard on ints fails, a statement goes wrong, no sync joins \
             these edges, or a committed location comes first"
        )
    }

    /// Checks that the lasso has an infinite run, and one on which time diverges if it must.
    fn check_forever<'l>(&self, lasso: &'l Lasso<'m>) -> Result<Forever<'l, 'm>, Error> {
        const STOPS: &str = "the cycle cannot repeat forever";
        let first = |obstacles: &[Obstacle]| {
            obstacles.iter().copied().min_by_key(|obstacle| lasso.fold(obstacle.position))
        };
        let zeno = match lasso.pace(None)? {
            Pace::Diverges => None,
            Pace::Blocked(obstacles) => Some((
                "the cycle is Zeno: it never resets a clock that it bounds",
                first(&obstacles),
            )),
            Pace::Frozen(obstacles) => {
                Some(("the cycle is Zeno: it lets no time pass", first(&obstacles)))
            }
            Pace::Drifts(obstacles) => return Err(self.rejection(lasso, STOPS, first(&obstacles))),
        };
        // Time must diverge and cannot. Going backwards finds that too, but only at its last turn.
        if let Some((_, obstacle)) = zeno
            && lasso.takes_time()?
        {
            return Err(self.rejection(lasso, STOPS, obstacle));
        }
        let mut forever = Forever::new(lasso)?;
        forever.check().map_err(|conflict| self.rejection(lasso, STOPS, conflict.obstacle()))?;
        // The pace is exact, now that there is an infinite run. To idle is to let time diverge.
        let must_diverge = !self.claim.allow_zeno || lasso.ids(lasso.stem).is_empty();
        match zeno {
            Some((why, obstacle)) if must_diverge => Err(self.rejection(lasso, why, obstacle)),
            _ => Ok(forever),
        }
    }

    fn rejection(&self, lasso: &Lasso<'_>, why: &str, obstacle: Option<Obstacle>) -> Error {
        let mut error = error!(Rejected, "{why}");
        let Some(Obstacle { position, cause }) = obstacle else { return error };
        let place = Place(lasso.fold(position), lasso.stem);
        match cause {
            Cause::Constraint(index) => {
                let needed = Written(self.model, lasso.constraints[index as usize]);
                error.append(format_args!("; {place} needs {needed}"));
            }
            Cause::Urgency | Cause::Order => {
                error.append(format_args!("; {place} leaves an urgent state"));
            }
        }
        error
    }
}
