//! What the guards, invariants and statements of a whole model may do with clocks.

use super::data::Model;
use super::parts::{Slot, Use};
use crate::error::{Error, Position};
use crate::expression::{Deed, Expr, Ranges, Tree};
use crate::memory::List;
use crate::system::check_constant;

pub(super) struct Survey<'m> {
    pub uses: List<'m, Use>,
    /// For each int, whether an invariant reads it.
    pub in_invariants: List<'m, bool>,
}

impl<'m> Survey<'m> {
    #[inline(never)]
    pub fn of(model: &Model<'m>, tree: &Tree<'m>) -> Result<Self, Error> {
        let memory = tree.memory();
        let mut survey = Self { uses: List::new(memory), in_invariants: List::new(memory) };
        let mut ranges = Ranges::new(tree)?;
        survey.scan(model, &mut ranges, true, &|_| true)?;
        for int in model.ints.iter() {
            survey.in_invariants.push(ranges.is_read(int.variable))?;
        }
        #[cfg(feature = "uppaal")]
        if !tree.starts.is_empty() {
            return survey.with_inference(model, tree, ranges);
        }
        survey.scan(model, &mut ranges, false, &|_| true)?;
        Ok(survey)
    }

    /// Goes on for a model with functions, whose ints are mostly declared far wider than they get.
    /// Following its code can take long, so only what matters to the clocks is followed.
    #[cfg(feature = "uppaal")]
    fn with_inference(
        mut self,
        model: &Model<'m>,
        tree: &Tree<'m>,
        mut ranges: Ranges<'_, 'm>,
    ) -> Result<Self, Error> {
        let timed = tree.timed_nodes()?;
        let is_timed = &|root: Expr| timed[root.index()];
        self.scan(model, &mut ranges, false, is_timed)?;
        let varies = |found: &Use| {
            let (Deed::Compare { value, .. } | Deed::Set { offset: value, .. }) = found.deed;
            value.value().is_none()
        };
        if self.uses.iter().any(varies) {
            // The guard of an edge comes just before its update, and still holds if no other runs first.
            let earlier = [None].into_iter().chain(model.fragments.iter().map(Some));
            let actions = model.fragments.iter().zip(earlier).filter_map(|(own, earlier)| {
                let Slot::Action(edge) = own.slot else { return None };
                let runs_first =
                    model.channels.as_ref().is_some_and(|all| all.runs_first(model, edge));
                let guard = earlier.filter(|guard| runs_first && guard.slot == Slot::Guard(edge));
                Some((guard.map(|guard| guard.root), own.root))
            });
            let mut ranges = Ranges::new(tree)?;
            ranges.infer(actions)?;
            self.uses.clear();
            self.scan(model, &mut ranges, true, is_timed)?;
            self.scan(model, &mut ranges, false, is_timed)?;
        }
        Ok(self)
    }

    /// Adds the uses in the invariants, or else those on the edges.
    fn scan(
        &mut self,
        model: &Model<'_>,
        ranges: &mut Ranges<'_, '_>,
        invariants: bool,
        matters: &dyn Fn(Expr) -> bool,
    ) -> Result<(), Error> {
        for fragment in model.fragments.iter() {
            if matches!(fragment.slot, Slot::Invariant(_)) != invariants || !matters(fragment.root)
            {
                continue;
            }
            let (slot, line) = (fragment.slot, model.line_of(fragment.slot));
            ranges.survey(fragment.root)?;
            for &(deed, at) in ranges.deeds.iter() {
                let (Deed::Compare { value, .. } | Deed::Set { offset: value, .. }) = deed;
                // This refuses a literal. A computed value is an error of the run that meets it.
                let at = Position::within(line, Some(at));
                check_constant(value.min).map_err(|error| error.at(at.line, at.column))?;
                self.uses.push(Use { slot, line, deed })?;
            }
        }
        Ok(())
    }
}
