//! The steps whose edges name more than one transition.
//!
//! Priorities and guarded broadcasts split a transition into cases, which differ only in their
//! guards, and those are disjoint. So the timed run tells the case of each step that it covers, and
//! for any other step each case is tried. A step of the cycle keeps its case in all turns.

use super::claim::Claim;
use super::clocks::Clocks;
use crate::dbm::bound::Constraint;
use crate::error::{Error, ErrorKind};
use crate::lasso::Lasso;
use crate::memory::{List, Memory, OutOfMemory, Span};
use crate::model::Model;
use crate::system::{Kind, Transition, Transitions};

#[derive(Clone, Copy)]
struct Split {
    /// In the lasso.
    position: usize,
    /// Of [`Splits::guards`]: the cases that are to be tried, and the one at hand.
    cases: Span,
    chosen: u32,
}

pub(super) struct Splits<'m> {
    /// By position.
    steps: List<'m, Split>,
    guards: List<'m, Span>,
    constraints: List<'m, Constraint>,
}

impl<'m> Splits<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self { steps: List::new(memory), guards: List::new(memory), constraints: List::new(memory) }
    }

    pub fn clear(&mut self) {
        self.steps.clear();
        self.guards.clear();
        self.constraints.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// The guard for the step at `position`, which takes `taken` among `all`. A split that is met
    /// for the first time is noted, and has no guard yet.
    pub fn guard<'a>(
        &'a mut self,
        position: usize,
        taken: Transition<'a>,
        all: &Transitions<'_>,
    ) -> Result<&'a [Constraint], OutOfMemory> {
        if let Ok(at) = self.steps.binary_search_by_key(&position, |split| split.position) {
            return Ok(self.constraints.span(self.guards[self.steps[at].chosen as usize]));
        }
        let all = (0..all.len()).map(|index| all.get(index));
        let cases = all.filter(|other| other.kind == Kind::Ordinary && other.ids == taken.ids);
        if cases.clone().count() == 1 {
            return Ok(taken.guard);
        }
        let start = self.guards.count();
        for case in cases {
            self.guards.push(self.constraints.extend(case.guard)?)?;
        }
        let cases = Span { start, end: self.guards.count() };
        self.steps.push(Split { position, cases, chosen: start })?;
        Ok(&[])
    }

    /// Leaves one case for each step of the timed run: the one that its clock values satisfy. The
    /// `lasso` has no guards at the splits.
    pub fn settle(
        &mut self,
        model: &'m Model<'m>,
        lasso: &Lasso<'m>,
        claim: &Claim<'_>,
    ) -> Result<(), Error> {
        // A wrong run is left for its judge to reject. Where no case fits, the first one stays.
        let followed = self.choose_by_clocks(model, lasso, claim);
        for split in self.steps.iter_mut().filter(|split| split.position < claim.run.len()) {
            split.cases = Span { start: split.chosen, end: split.chosen + 1 };
        }
        followed
            .or_else(|error| if error.kind() == ErrorKind::Rejected { Ok(()) } else { Err(error) })
    }

    fn choose_by_clocks(
        &mut self,
        model: &'m Model<'m>,
        lasso: &Lasso<'m>,
        claim: &Claim<'_>,
    ) -> Result<(), Error> {
        let mut clocks = Clocks::new(model, lasso, claim)?;
        let mut splits = self.steps.iter_mut().peekable();
        for (position, (place, delay)) in claim.delays().enumerate() {
            if let Some(split) = splits.next_if(|split| split.position == position) {
                let holds = |&case: &u32| {
                    let guard = self.constraints.span(self.guards[case as usize]);
                    guard.iter().all(|&constraint| clocks.holds_after(delay, constraint))
                };
                let mut cases = split.cases.start..split.cases.end;
                split.chosen = cases.find(holds).unwrap_or(split.chosen);
            }
            clocks.take(place, delay)?;
        }
        Ok(())
    }

    /// Goes on to the next way to choose the cases, and tells whether there is one.
    pub fn advance(&mut self) -> bool {
        for split in self.steps.iter_mut() {
            split.chosen += 1;
            if split.chosen < split.cases.end {
                return true;
            }
            split.chosen = split.cases.start;
        }
        false
    }
}
