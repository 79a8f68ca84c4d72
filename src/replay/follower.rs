//! Follows the steps of a claim through the model, whatever the question is.

use super::claim::{Claim, Place, same_edges};
use super::clocks::{Clocks, Written};
use super::forever::Forever;
#[cfg(feature = "uppaal")]
use super::splits::Splits;
use crate::error::{Error, ErrorKind, bail, error};
use crate::lasso::{Cause, Lasso, Obstacle, Pace};
use crate::memory::{Boxed, List, Memory};
use crate::model::Model;
use crate::system::{HostSize, Kind, Source, erase};

pub(super) struct Follower<'a, 'm> {
    pub memory: Memory<'m>,
    pub model: &'m Model<'m>,
    pub claim: &'a Claim<'a>,
    pub source: Boxed<'m, Source<'m>>,
    /// How far the attempt from the current initial state has come.
    pub progress: usize,
    #[cfg(feature = "uppaal")]
    splits: Splits<'m>,
}

impl<'a, 'm> Follower<'a, 'm> {
    pub fn new(
        memory: Memory<'m>,
        model: &'m Model<'m>,
        claim: &'a Claim<'a>,
    ) -> Result<Self, Error> {
        let system = erase(memory, model.literal_system(memory)?)?;
        let host = HostSize::of(&*system);
        Ok(Self {
            memory,
            model,
            claim,
            source: Source::new(memory, system, host)?,
            progress: 0,
            #[cfg(feature = "uppaal")]
            splits: Splits::new(memory),
        })
    }

    /// Follows the claim from each initial state, until `judge` accepts a path. If it accepts none,
    /// the rejection is that of the attempt that came furthest.
    pub fn try_each_start(
        &mut self,
        judge: &mut dyn FnMut(&mut Self, &Lasso<'m>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut starts = List::new(self.memory);
        self.source.expand(None)?;
        for index in 0..self.source.transitions.len() {
            starts.extend(self.source.transitions.get(index).target)?;
        }
        let mut furthest = (0, error!(Rejected, "the model has no initial state"));
        for start in starts.chunks_exact(self.source.host.bytes) {
            self.progress = 1;
            match self.try_start(start, judge) {
                Err(error) if error.kind() == ErrorKind::Rejected => {
                    if self.progress > furthest.0 {
                        furthest = (self.progress, error);
                    }
                }
                outcome => return outcome,
            }
        }
        Err(furthest.1)
    }

    fn try_start(
        &mut self,
        start: &[u8],
        judge: &mut dyn FnMut(&mut Self, &Lasso<'m>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        #[cfg(feature = "uppaal")]
        self.splits.clear();
        let lasso = self.follow(start)?;
        #[cfg(feature = "uppaal")]
        if !self.splits.is_empty() {
            self.splits.settle(self.model, &lasso, self.claim)?;
            drop(lasso);
            return self.try_each_case(start, judge);
        }
        judge(self, &lasso)
    }

    /// Tries each way to choose the cases that the timed run leaves open.
    #[cfg(feature = "uppaal")]
    fn try_each_case(
        &mut self,
        start: &[u8],
        judge: &mut dyn FnMut(&mut Self, &Lasso<'m>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let most = crate::limits::REPLAY_CASES;
        for _ in 0..most {
            self.progress = 1;
            match self.follow(start).and_then(|lasso| judge(self, &lasso)) {
                Err(error) if error.kind() == ErrorKind::Rejected && self.splits.advance() => {}
                outcome => return outcome,
            }
        }
        bail!(Limit, "the cycle has more than {most} cases; give the delays of one turn")
    }

    /// Follows the steps, leaving the clocks aside. A finite run becomes a lasso that idles.
    fn follow(&mut self, start: &[u8]) -> Result<Lasso<'m>, Error> {
        let claim = self.claim;
        let mut lasso = Lasso::new(self.memory, self.model.clocks());
        let mut state = List::new(self.memory);
        state.assign(start)?;
        if claim.wait.is_some() {
            for (at, &(_, edges)) in claim.run.iter().enumerate() {
                self.take(&mut lasso, &mut state, edges, Place::Run(at))?;
            }
            lasso.end_stem();
            self.take(&mut lasso, &mut state, &[], Place::Wait(claim.run.len()))?;
            return Ok(lasso);
        }
        for (at, edges) in claim.stem.iter().enumerate() {
            self.take(&mut lasso, &mut state, edges, Place::Stem(at))?;
        }
        lasso.end_stem();
        for (at, edges) in claim.cycle.iter().enumerate() {
            self.take(&mut lasso, &mut state, edges, Place::Cycle(at))?;
        }
        if *state != *lasso.state(lasso.stem) {
            bail!(Rejected, "the cycle does not end in the locations and ints that it starts from");
        }
        Ok(lasso)
    }

    /// Adds the transition with these `edges` to `lasso`, and moves `state` to its target.
    fn take(
        &mut self,
        lasso: &mut Lasso<'m>,
        state: &mut [u8],
        edges: &[u64],
        place: Place,
    ) -> Result<(), Error> {
        self.progress += 1;
        self.source.describe(state)?;
        if edges.is_empty() {
            return Ok(lasso.push(state, &self.source.info, None)?);
        }
        self.source.expand(Some(state))?;
        let all =
            (0..self.source.transitions.len()).map(|index| self.source.transitions.get(index));
        let matching = all.filter(|t| t.kind == Kind::Ordinary && same_edges(t.ids, edges));
        // Two syncs can join the same edges in different orders.
        let Some(transition) = matching.min_by_key(|transition| transition.ids != edges) else {
            return Err(self.no_transition(place, edges, state));
        };
        #[cfg(feature = "uppaal")]
        let transition = if self.model.is_uppaal() {
            let position = lasso.stem + lasso.cycle_len();
            let guard = self.splits.guard(position, transition, &self.source.transitions)?;
            crate::system::Transition { guard, ..transition }
        } else {
            transition
        };
        lasso.push(state, &self.source.info, Some(transition))?;
        state.copy_from_slice(transition.target);
        Ok(())
    }

    /// Checks the timed run against the guards and invariants, and gives the clocks at its end.
    pub fn check_run<'l>(&mut self, lasso: &'l Lasso<'m>) -> Result<Clocks<'l, 'm>, Error> {
        let mut clocks = Clocks::new(self.model, lasso, self.claim)?;
        for (place, delay) in self.claim.delays() {
            self.progress += 1;
            clocks.take(place, delay)?;
        }
        Ok(clocks)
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
        #[cfg(feature = "uppaal")]
        if self.model.is_uppaal() {
            return error!(
                Rejected,
                "{place} is no transition: a guard on ints fails, an update goes wrong, no channel \
                 joins just these edges, or a committed location or a higher priority comes first"
            );
        }
        error!(
            Rejected,
            "{place} is no transition: a guard on ints fails, a statement goes wrong, no sync joins \
             these edges, or a committed location comes first"
        )
    }

    /// Checks that the lasso has an infinite run, and one on which time diverges if it must.
    pub fn check_forever<'l>(
        &mut self,
        lasso: &'l Lasso<'m>,
        allow_zeno: bool,
    ) -> Result<Forever<'l, 'm>, Error> {
        const STOPS: &str = "the cycle cannot repeat forever";
        self.progress += 1;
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
        let must_diverge = !allow_zeno || lasso.ids(lasso.stem).is_empty();
        match zeno {
            Some((why, obstacle)) if must_diverge => Err(self.rejection(lasso, why, obstacle)),
            _ => Ok(forever),
        }
    }

    pub fn rejection(&self, lasso: &Lasso<'_>, why: &str, obstacle: Option<Obstacle>) -> Error {
        let mut error = error!(Rejected, "{why}");
        let Some(Obstacle { position, cause }) = obstacle else { return error };
        let place = Place::in_lasso(lasso.fold(position), lasso.stem);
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
