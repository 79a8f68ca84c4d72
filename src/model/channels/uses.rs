//! What channels, branchpoints and priorities add to a model's uses of clocks and ints.
//!
//! A constraint that may be negated bounds its clock from both sides. It counts in the location
//! that has it, so the bound is there also when the transition is one of other processes.

use super::tables::{ChannelId, Channels, Route};
use crate::error::{Error, error};
use crate::expression::{Deed, Interval, Ranges, Tree};
use crate::memory::{Groups, List, OutOfMemory};
use crate::model::data::Model;
use crate::model::parts::{Slot, Use};
use crate::model::survey::Survey;
use crate::system::Comparison;

/// What the routes that have an edge do with its guard.
#[derive(Clone, Copy, Default)]
struct Roles {
    urgent: bool,
    negated: bool,
}

/// The lowest levels in a model.
struct Lowest {
    channel: u32,
    process: u32,
    processes_differ: bool,
}

impl<'m> Channels<'m> {
    /// Checks the uses of clocks, and adds what the routes imply.
    pub(super) fn amend(
        &mut self,
        model: &Model<'m>,
        tree: &Tree<'m>,
        survey: &mut Survey<'m>,
    ) -> Result<(), Error> {
        let roles = self.assign_roles(model)?;
        for found in survey.uses.iter_mut() {
            check_use(model, found, &roles)?;
            let negated = match found.slot {
                Slot::Guard(edge) => roles[edge as usize].negated,
                // A transition only blocks another where all invariants hold after it.
                Slot::Invariant(_) => self.has_priorities,
                Slot::Action(_) => false,
            };
            // The thresholds of a diagonal serve its negation as they are.
            if let Deed::Compare { left, right, how, .. } = &mut found.deed
                && negated
                && (*left == Interval::ZERO || *right == Interval::ZERO)
            {
                *how = Comparison::Equal;
            }
        }
        self.hoist_branch_guards(model, &mut survey.uses)?;
        Ok(self.note_urgent_reads(model, tree, &roles, &mut survey.in_invariants)?)
    }

    /// The roles of each edge. Also finds out whether the model has priorities.
    fn assign_roles(&mut self, model: &Model<'m>) -> Result<List<'m, Roles>, OutOfMemory> {
        let mut roles = List::filled(model.memory(), model.edges.len(), Roles::default())?;
        let mut array_levels = List::new(model.memory());
        for own in self.arrays.iter() {
            let channels = own.array.first..own.array.first + own.array.len;
            let levels = channels.map(|channel| self.channel_level(Some(ChannelId(channel))));
            array_levels.push((levels.clone().min().unwrap_or(0), levels.max().unwrap_or(0)))?;
        }
        // The least and the greatest level of the channel of a route.
        let levels = |route: &Route| match route.port {
            Some(port) if port.fixed.is_none() => array_levels[port.array as usize],
            port => {
                let level = self.channel_level(port.and_then(|port| port.fixed));
                (level, level)
            }
        };
        let processes = self.routes.iter().map(|route| self.process_level(route.process));
        let lowest = Lowest {
            channel: self.routes.iter().map(|route| levels(route).0).min().unwrap_or(0),
            process: processes.clone().min().unwrap_or(0),
            processes_differ: processes.clone().min() != processes.max(),
        };
        let mut has_priorities = false;
        for route in self.routes.iter() {
            // A synchronisation may take its level from the partner.
            let may_block = levels(route).1 > lowest.channel
                || self.process_level(route.process) > lowest.process
                || lowest.processes_differ && route.port.is_some();
            let may_stay_out =
                route.port.is_some_and(|port| !port.sends && self.array_of(port).broadcast);
            has_priorities |= may_block;
            for &edge in self.edges_of(route) {
                roles[edge as usize].urgent |= self.is_urgent(route);
                roles[edge as usize].negated |= may_block || may_stay_out;
            }
        }
        self.has_priorities = has_priorities;
        Ok(roles)
    }

    /// A guard after a branchpoint reads the clocks as they are before the whole route, so it also
    /// counts as one of the first edge, whatever that edge resets.
    fn hoist_branch_guards(
        &self,
        model: &Model<'m>,
        uses: &mut List<'m, Use>,
    ) -> Result<(), OutOfMemory> {
        if self.branchpoints.is_empty() {
            return Ok(());
        }
        let slots = 2 * model.edges.len() + model.locations.len();
        let by_slot = |at: usize| (model.slot_key(uses[at].slot), at as u32);
        let by_slot = Groups::new(model.memory(), slots, uses.len(), &by_slot)?;
        for route in self.routes.iter() {
            let edges = self.edges_of(route);
            for &later in &edges[1..] {
                for &at in by_slot.of(model.slot_key(Slot::Guard(later))) {
                    uses.push(Use { slot: Slot::Guard(edges[0]), ..uses[at as usize] })?;
                }
            }
        }
        Ok(())
    }

    /// Whether time can pass depends on the ints that urgent edges read, as on those of invariants.
    fn note_urgent_reads(
        &self,
        model: &Model<'m>,
        tree: &Tree<'m>,
        roles: &[Roles],
        is_described: &mut [bool],
    ) -> Result<(), OutOfMemory> {
        if self.urgent.all().is_empty() {
            return Ok(());
        }
        let mut ranges = Ranges::new(tree)?;
        for fragment in model.fragments.iter() {
            if matches!(fragment.slot, Slot::Guard(edge) if roles[edge as usize].urgent) {
                ranges.survey(fragment.root)?;
            }
        }
        for port in self.ports.iter().flatten().filter(|&&port| self.array_of(port).urgent) {
            ranges.survey(port.index)?;
        }
        for (int, is_described) in model.ints.iter().zip(is_described) {
            *is_described |= ranges.is_read(int.variable);
        }
        Ok(())
    }
}

fn check_use(model: &Model<'_>, found: &Use, roles: &[Roles]) -> Result<(), Error> {
    let error = match (found.slot, found.deed) {
        (Slot::Guard(edge), _) if roles[edge as usize].urgent => error!(
            Unsupported,
            "the guard of edge {} tests a clock, which is not allowed with an urgent channel",
            model.edge_info(edge)
        ),
        (Slot::Action(edge), Deed::Set { source, .. }) if source != Interval::ZERO => error!(
            Unsupported,
            "the update of edge {} sets a clock to another clock, and not to an integer",
            model.edge_info(edge)
        ),
        _ => return Ok(()),
    };
    Err(error.at(found.line, 0))
}
