//! From which valuations can time diverge? A fixpoint that runs backwards over a zone graph.
//!
//! The graph covers by inclusion, so all that follows a valuation of one of its zones is in its
//! zones again, and the result is exact on each of them.
//!
//! This is the paper's rule, for sets of valuations. A path has a non-Zeno run just when it meets
//! each of some *conditions* again and again: time passes, and each clock is set or is above all
//! that could bound it. So start from all valuations. For one condition after the other, keep those
//! from which a path meets it and ends in one that is still kept. Stop when none takes any away.
//! No condition counts time, so the work does not grow with the constants.
//!
//! A copy is no reset, so if an edge copies a clock there is one more condition: that an extra
//! clock reaches a period. Any positive period will do, and it doubles while it takes valuations
//! away.
//!
//! The same fixpoint tells whether a clock is unbounded where a predicate holds. Its value there
//! has been carried along some path, perhaps from clock to clock. So a vertex is a node and a
//! *carrier*, edges that set the carrier to a constant are left out, and the start is the
//! valuations from which the predicate can be reached. There are finitely many regions, so the value
//! is unbounded just when some path stays among those forever while it grows: by time, or by the
//! offsets of copies.

use super::valuations::{Convex, before, fires_throughout, jump};
use crate::dbm::bound::{Bound, Clock, Constraint, Update, le, lt};
use crate::dbm::union::{Stop, Union, constraints};
use crate::error::Error;
use crate::graph::{Column, Hop, Id, Maybe, Node, ZoneGraph, id};
use crate::memory::{List, Memory, OutOfMemory};
use crate::search::Reach;

id! {
    /// A node together with a carrier.
    Place
}

id! {
    ArrowId
}

/// An edge between two places.
#[derive(Clone, Copy)]
struct Arrow {
    source: Place,
    target: Place,
    hop: Hop,
    /// Whether it adds to the carried value, beyond what other edges can take away again.
    gains: bool,
    /// The arrow before it with the same target.
    earlier: Maybe<ArrowId>,
}

/// What must happen again and again.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Condition {
    /// Once only, and first: the predicate holds, and the carrier is the measured clock.
    Goal,
    Delay,
    Fresh(Clock),
    Period,
    Gain,
}

#[derive(Clone, Copy)]
enum Stage {
    /// Making the places for this node.
    Places(Node),
    /// Making the arrows for this edge.
    Arrows(usize),
    /// Finding where a condition is met in this place, or on this arrow.
    SeedPlace(Place),
    SeedArrow(ArrowId),
    /// Going back along this arrow, or along those of the next place that has grown.
    Spread(Maybe<ArrowId>),
    /// Keeping, in this place, only what has been found.
    Settle(Place),
    Done,
}

struct Sets<'m> {
    /// The valuations that are still kept, or `None` for the whole zone.
    kept: Option<Union<'m>>,
    /// Those of them from which the condition can be met, unless `is_full` says that all are.
    found: Union<'m>,
    is_full: bool,
    is_waiting: bool,
    last_arrow: Maybe<ArrowId>,
}

/// What the fixpoint is for.
pub(super) enum Aim<'m> {
    Time,
    /// The value of the first of these clocks; the others may be copied to it. It is to grow by
    /// time, or else by offsets.
    Value {
        carriers: List<'m, Clock>,
        by_time: bool,
    },
}

/// Gives the valuations of a node's zone in which the predicate holds.
pub(super) type GoalSet<'a, 'm> = &'a mut dyn FnMut(Node) -> Result<Union<'m>, Error>;

pub(super) struct Divergence<'m> {
    aim: Aim<'m>,
    stage: Stage,
    places: List<'m, Sets<'m>>,
    arrows: Column<'m, ArrowId, Arrow>,
    /// The places whose `found` has grown since their arrows were followed. Large sets make small
    /// ones needless, so those that are `filled` come first, and the others go breadth first: this
    /// `round` before those that are `waiting`.
    filled: List<'m, Place>,
    round: List<'m, Place>,
    waiting: List<'m, Place>,
    condition: Condition,
    /// Whether this condition has taken valuations away, and the first since then that has not.
    has_shrunk: bool,
    steady_since: Option<Condition>,
    has_copies: bool,
    period: i64,
    zone: Convex<'m>,
    scratch: Convex<'m>,
    /// What must hold at the end of an arrow.
    arrival: List<'m, Constraint>,
    stop: Stop<'m>,
}

impl<'m> Divergence<'m> {
    pub fn new(graph: &ZoneGraph<'m>, aim: Aim<'m>, stop: Stop<'m>) -> Result<Self, OutOfMemory> {
        let (memory, global) = (graph.memory(), &graph.discrete.source.info.global);
        // The extra clock comes last. It is free but while the period is being looked for.
        let dim = graph.sizing.clocks + 1 + usize::from(graph.sizing.assigns);
        let bounds = global.iter().flat_map(|bounds| [bounds.lower, bounds.upper]);
        Ok(Self {
            condition: if matches!(aim, Aim::Time) { Condition::Delay } else { Condition::Goal },
            aim,
            stage: Stage::Places(Node::ORIGIN),
            places: List::new(memory),
            arrows: Column::new(memory),
            filled: List::new(memory),
            round: List::new(memory),
            waiting: List::new(memory),
            has_shrunk: false,
            steady_since: None,
            has_copies: false,
            period: bounds.filter(|&bound| bound > 0).min().unwrap_or(1),
            zone: Convex::universe(memory, dim)?,
            scratch: Convex::universe(memory, dim)?,
            arrival: List::new(memory),
            stop,
        })
    }

    fn memory(&self) -> Memory<'m> {
        self.waiting.memory()
    }

    fn carriers(&self) -> &[Clock] {
        match &self.aim {
            Aim::Time => &[Clock::ZERO],
            Aim::Value { carriers, .. } => carriers,
        }
    }

    fn place(&self, node: Node, carrier: usize) -> Place {
        Place((node.index() * self.carriers().len() + carrier) as u32)
    }

    fn node(&self, place: Place) -> Node {
        Node::new(place.0 / self.carriers().len() as u32)
    }

    /// Once it is done: whether any valuation is kept.
    pub fn keeps_any(&self) -> bool {
        self.places.iter().any(|sets| sets.kept.as_ref().is_none_or(|kept| !kept.is_empty()))
    }

    /// Once it is done, for [`Aim::Time`]: the valuations of `node` from which time can diverge,
    /// over `dim - 1` clocks. `None` if that is all of them.
    pub fn kept(&self, node: Node, dim: usize) -> Result<Option<Union<'m>>, OutOfMemory> {
        self.places[node.index()].kept.as_ref().map(|kept| kept.resized(dim)).transpose()
    }

    /// Does a unit of work, and tells whether there was any left.
    pub fn step(
        &mut self,
        graph: &ZoneGraph<'m>,
        reach: &mut Reach<'m>,
        goal: GoalSet<'_, 'm>,
    ) -> Result<bool, Error> {
        let end = Place(self.places.count());
        self.stage = match self.stage {
            Stage::Places(node) if node == graph.end() => Stage::Arrows(0),
            Stage::Places(node) => {
                self.add_places(node != Node::ORIGIN && reach.is_maximal(node))?;
                Stage::Places(node.plus(1))
            }
            Stage::Arrows(edge) if edge == reach.edge_count() => Stage::SeedPlace(Place(0)),
            Stage::Arrows(edge) => {
                reach.edge(edge).map_or(Ok(()), |(hop, to)| self.add_arrows(graph, hop, to))?;
                Stage::Arrows(edge + 1)
            }
            Stage::SeedPlace(place) if place == end => Stage::SeedArrow(ArrowId(0)),
            Stage::SeedPlace(place) => {
                self.seed_place(graph, place, goal)?;
                Stage::SeedPlace(place.plus(1))
            }
            Stage::SeedArrow(arrow) if arrow == self.arrows.end() => Stage::Spread(Maybe::NONE),
            Stage::SeedArrow(id) => {
                let arrow = self.arrows[id];
                let meets = match self.condition {
                    Condition::Fresh(clock) => {
                        jump(graph, arrow.hop).updates.iter().any(|update| update.clock == clock)
                    }
                    condition => condition == Condition::Gain && arrow.gains,
                };
                if meets {
                    self.go_back(graph, arrow, true)?;
                }
                Stage::SeedArrow(id.plus(1))
            }
            Stage::Spread(next) => self.spread(graph, next)?,
            Stage::Settle(place) if place == end => self.next_condition(graph),
            Stage::Settle(place) => {
                self.settle(graph, place)?;
                Stage::Settle(place.plus(1))
            }
            Stage::Done => return Ok(false),
        };
        Ok(true)
    }

    fn add_places(&mut self, is_used: bool) -> Result<(), OutOfMemory> {
        self.places.reserve(self.carriers().len())?;
        for _ in 0..self.carriers().len() {
            self.places.push(Sets {
                kept: (!is_used).then(|| self.zone.nothing()),
                found: self.zone.nothing(),
                is_full: !is_used,
                is_waiting: false,
                last_arrow: Maybe::NONE,
            })?;
        }
        Ok(())
    }

    fn add_arrows(&mut self, graph: &ZoneGraph<'_>, hop: Hop, to: Node) -> Result<(), OutOfMemory> {
        let carriers = self.carriers().len();
        self.arrows.reserve(carriers)?;
        let updates = jump(graph, hop).updates;
        self.has_copies |= updates.iter().any(|update| !update.source.is_zero());
        for carrier in 0..carriers {
            let clock = self.carriers()[carrier];
            let (earlier_clock, offset) = Update::origin_of(updates, clock);
            let Some(earlier) = self.carriers().iter().position(|&own| own == earlier_clock) else {
                continue;
            };
            // The bound of a copied clock is at least that of its copy less the offset. So this is
            // never negative, and round a cycle it sums to the offsets.
            let bound = |clock: Clock| graph.discrete.source.info.global[clock.index()].largest();
            let gains = offset + bound(earlier_clock) - bound(clock) > 0;
            let (source, target) = (self.place(hop.from, earlier), self.place(to, carrier));
            let last = &mut self.places[target.index()].last_arrow;
            *last = Maybe::some(self.arrows.add(Arrow {
                source,
                target,
                hop,
                gains,
                earlier: *last,
            })?);
        }
        Ok(())
    }

    /// The valuations that `place` keeps. Leaves its zone in `self.zone`.
    fn kept_in(&mut self, graph: &ZoneGraph<'_>, place: Place) -> Result<Union<'m>, Error> {
        self.zone.load(graph, self.node(place))?;
        Ok(self.places[place.index()]
            .kept
            .as_ref()
            .map_or_else(|| self.zone.as_union(), Union::copy)?)
    }

    fn seed_place(
        &mut self,
        graph: &ZoneGraph<'m>,
        place: Place,
        goal: GoalSet<'_, 'm>,
    ) -> Result<(), Error> {
        let node = self.node(place);
        if self.places[place.index()].is_full {
            return Ok(());
        }
        let at_least = |clock, bound| Constraint::new(Clock::ZERO, clock, bound);
        let mut met = match self.condition {
            Condition::Gain => return Ok(()),
            Condition::Delay if !graph.delays(node) => return Ok(()),
            Condition::Goal if place != self.place(node, 0) => return Ok(()),
            Condition::Goal => goal(node)?.resized(self.zone.dim)?,
            Condition::Fresh(clock) => {
                let Some(upper) = graph.zones.upper_limit(graph.zone(node).frame, clock) else {
                    return Ok(self.fill(place)?);
                };
                let mut above = self.kept_in(graph, place)?;
                above.constrain(&at_least(clock, lt(-upper)))?;
                above
            }
            Condition::Period => {
                let mut late = self.kept_in(graph, place)?;
                late.constrain(&at_least(Clock::new(self.zone.dim - 1), le(-self.period)))?;
                late
            }
            Condition::Delay => {
                // A positive delay leads into a zone from just those that meet no upper bound of it.
                let mut earlier = self.kept_in(graph, place)?;
                earlier.down()?;
                earlier.transform(&|zone| {
                    for clock in (1..zone.dim).map(Clock::new) {
                        let upper = zone.get(clock, Clock::ZERO);
                        let strict = lt(upper.constant());
                        if upper != Bound::INFINITY
                            && !zone.constrain(clock, Clock::ZERO, strict)?
                        {
                            return Ok(false);
                        }
                    }
                    Ok(true)
                })?;
                earlier
            }
        };
        self.zone.load(graph, node)?;
        self.add_found(graph, place, &mut met)
    }

    fn fill(&mut self, place: Place) -> Result<(), OutOfMemory> {
        self.filled.push(place)?;
        let sets = &mut self.places[place.index()];
        sets.is_full = true;
        sets.found.take();
        Ok(())
    }

    fn wake(&mut self, place: Place) -> Result<(), OutOfMemory> {
        if !self.places[place.index()].is_waiting {
            self.waiting.push(place)?;
            self.places[place.index()].is_waiting = true;
        }
        Ok(())
    }

    /// Adds to what is found in `place` the valuations from which a delay leads into `met`. Its
    /// zone must be in `self.zone`.
    fn add_found(
        &mut self,
        graph: &ZoneGraph<'_>,
        place: Place,
        met: &mut Union<'m>,
    ) -> Result<(), Error> {
        if graph.delays(self.node(place)) {
            met.down()?;
        }
        met.intersect_zone(&self.zone.entries)?;
        let sets = &self.places[place.index()];
        if met.has_zone_around(&self.zone.entries) {
            return Ok(self.fill(place)?);
        }
        if sets.found.covers_all(met, self.stop)? {
            return Ok(());
        }
        met.unite(&sets.found)?;
        let is_full = match &sets.kept {
            Some(kept) => met.covers_all(kept, self.stop)?,
            None => met.covers_until(&self.zone.entries, self.stop)?,
        };
        if is_full {
            return Ok(self.fill(place)?);
        }
        self.wake(place)?;
        self.places[place.index()].found = met.take();
        Ok(())
    }

    /// Finds, in the source of `arrow`, the valuations from which it leads to one that is found,
    /// or if `to_kept` to one that is kept.
    fn go_back(&mut self, graph: &ZoneGraph<'_>, arrow: Arrow, to_kept: bool) -> Result<(), Error> {
        if self.places[arrow.source.index()].is_full {
            return Ok(());
        }
        let target = &self.places[arrow.target.index()];
        let ends = match &target.kept {
            _ if !to_kept && !target.is_full => &target.found,
            Some(kept) => kept,
            None => return self.go_back_from_all(graph, arrow),
        };
        if ends.is_empty() {
            return Ok(());
        }
        let (ends, mut starts) = (ends.copy()?, self.zone.nothing());
        self.zone.load(graph, arrow.hop.from)?;
        for end in ends.zones() {
            self.arrival.clear();
            constraints(end, self.zone.dim).try_for_each(|own| self.arrival.push(own))?;
            self.add_starts(graph, arrow, &mut starts)?;
        }
        self.add_found(graph, arrow.source, &mut starts)
    }

    /// The same if it may lead to any valuation of its target's zone. That holds all that the
    /// arrow leads to, so only the invariant is left to meet.
    fn go_back_from_all(&mut self, graph: &ZoneGraph<'_>, arrow: Arrow) -> Result<(), Error> {
        self.arrival.clear();
        graph
            .zones
            .write_invariant(graph.zone(self.node(arrow.target)).frame, &mut self.arrival)?;
        if fires_throughout(graph, arrow.hop.from, jump(graph, arrow.hop), &self.arrival) {
            return Ok(self.fill(arrow.source)?);
        }
        let mut starts = self.zone.nothing();
        self.zone.load(graph, arrow.hop.from)?;
        self.add_starts(graph, arrow, &mut starts)?;
        self.add_found(graph, arrow.source, &mut starts)
    }

    /// Adds the valuations of `self.zone` that `arrow` takes to one that meets `self.arrival`.
    fn add_starts(
        &mut self,
        graph: &ZoneGraph<'_>,
        arrow: Arrow,
        starts: &mut Union<'m>,
    ) -> Result<(), Error> {
        let jump = jump(graph, arrow.hop);
        self.scratch.entries.copy_from_slice(&self.zone.entries);
        let arriving = self.arrival.iter().map(|&own| before(jump.updates, own));
        for Constraint { left, right, bound, .. } in jump.guard.iter().copied().chain(arriving) {
            if !self.scratch.matrix().constrain(left, right, bound)? {
                return Ok(());
            }
        }
        starts.add(&self.scratch.entries)?;
        Ok(())
    }

    fn spread(&mut self, graph: &ZoneGraph<'_>, next: Maybe<ArrowId>) -> Result<Stage, Error> {
        if let Some((_, &arrow)) = self.arrows.follow(next) {
            self.go_back(graph, arrow, false)?;
            return Ok(Stage::Spread(arrow.earlier));
        }
        if let Some(place) = self.filled.pop() {
            return Ok(Stage::Spread(self.places[place.index()].last_arrow));
        }
        if self.round.is_empty() {
            core::mem::swap(&mut self.round, &mut self.waiting);
        }
        let Some(place) = self.round.pop() else { return Ok(Stage::Settle(Place(0))) };
        let sets = &mut self.places[place.index()];
        sets.is_waiting = false;
        // A place that has been filled since has had its turn.
        Ok(Stage::Spread(if sets.is_full { Maybe::NONE } else { sets.last_arrow }))
    }

    fn settle(&mut self, graph: &ZoneGraph<'_>, place: Place) -> Result<(), Error> {
        if !self.places[place.index()].is_full {
            let mut found = Union::new(self.memory(), self.zone.dim);
            found.unite(&self.places[place.index()].found)?;
            let mut is_less = true;
            if self.condition == Condition::Period {
                // The period starts with the extra clock at 0.
                let extra = Clock::new(self.zone.dim - 1);
                found.transform(&|zone| {
                    let is_left = zone.constrain(extra, Clock::ZERO, le(0))?;
                    zone.free(extra);
                    Ok(is_left)
                })?;
                is_less = !found.covers_all(&self.kept_in(graph, place)?, self.stop)?;
            }
            self.has_shrunk |= is_less;
            self.places[place.index()].kept = Some(found);
        }
        let sets = &mut self.places[place.index()];
        sets.found.take();
        sets.is_full = sets.kept.as_ref().is_some_and(Union::is_empty);
        Ok(())
    }

    fn next_condition(&mut self, graph: &ZoneGraph<'_>) -> Stage {
        if core::mem::take(&mut self.has_shrunk) || self.condition == Condition::Goal {
            self.steady_since = None;
            if self.condition == Condition::Period {
                self.period = (2 * self.period).min(graph.sizing.largest.max(1));
            }
        } else {
            self.steady_since.get_or_insert(self.condition);
        }
        let global = &graph.discrete.source.info.global;
        let after = |done: Clock| {
            let mut bounded =
                graph.clocks().filter(|&own| own > done && global[own.index()].upper >= 0);
            let last = if self.has_copies { Condition::Period } else { Condition::Delay };
            bounded.next().map_or(last, Condition::Fresh)
        };
        self.condition = match self.condition {
            _ if matches!(self.aim, Aim::Value { by_time: false, .. }) => Condition::Gain,
            Condition::Delay => after(Clock::ZERO),
            Condition::Fresh(clock) => after(clock),
            _ => Condition::Delay,
        };
        if self.steady_since == Some(self.condition) {
            Stage::Done
        } else {
            Stage::SeedPlace(Place(0))
        }
    }
}
