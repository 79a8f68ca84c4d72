//! A check from start to end: the question, the search, the verdict and its evidence.

mod explore;
mod options;

pub use explore::{Exploration, GraphEdge, GraphKind, GraphNode, ZoneConstraint};
pub use options::{Algorithm, Options};

use core::sync::atomic::AtomicBool;

use crate::dbm::bound::Clock;
use crate::error::{Error, bail};
use crate::graph::{ExtraClock, Halt, ZoneGraph};
use crate::memory::{Boxed, Budget, List, Memory, OutOfMemory};
use crate::property::{Labelled, Labels, Product, Violation, automaton_state};
use crate::search::{Rule, Search, Timing};
use crate::system::{AnySystem, HostSize, Source, System, check_limits, erase};
use crate::witness::{Explanation, Witness};

/// The answer to "is there a non-Zeno accepting run?". For a formula, such a run violates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is none; the formula holds. Only a finished search says this.
    Empty,
    /// There is one; the formula is violated.
    NonEmpty,
    /// The search is not finished. It goes on from where it is when stepped again.
    Unknown(Pause),
}

/// Why a search is not finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pause {
    /// It has done the units of work that it was given.
    StepLimit,
    /// The budget is spent.
    OutOfMemory,
    /// The stop flag is set, or the host asked to stop.
    Stopped,
}

/// The counts of a search so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The distinct nodes that were expanded, and the vertices of guessing graphs.
    pub visited: u64,
    /// The nodes that were stored. Under subsumption, some are covered before they are expanded.
    pub stored: u64,
    /// The enabled transitions that were followed.
    pub transitions: u64,
    /// The bits in an entry of a matrix: 16, 32 or 64.
    pub entry_bits: u32,
}

/// A search for a non-Zeno accepting run of a [`System`].
///
/// ```
/// use nonzeno::{Budget, Check, Model, Options, Verdict};
///
/// let text = "system:s\nevent:e\nclock:1:x\nprocess:P\n\
///             location:P:a{initial: : invariant: x<=5 : labels: busy}\n\
///             edge:P:a:a:e";
/// let budget = Budget::heap(1 << 20);
/// let model = Model::parse(&budget, text)?;
/// let mut check = Check::labels(&budget, model.system(&budget)?, &["busy"], &Options::default())?;
/// assert_eq!(check.run()?, Verdict::Empty); // the loop is Zeno: nothing resets x
/// # Ok::<(), nonzeno::Error>(())
/// ```
pub struct Check<'m> {
    search: Boxed<'m, Search<'m>>,
    stop: Option<&'m AtomicBool>,
    /// The answer and the counts, once the search is finished.
    answer: Option<(bool, Stats)>,
    failed: bool,
    /// Empty for labels.
    violations: List<'m, Violation>,
}

/// A system with acceptance marks.
struct Marked<'m> {
    system: AnySystem<'m>,
    host: HostSize,
    marks: u64,
    violations: List<'m, Violation>,
}

impl<'m> Marked<'m> {
    #[inline(never)]
    fn labels(
        memory: Memory<'m>,
        system: AnySystem<'m>,
        labels: &[&str],
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        check_limits(&*system)?;
        let labels = Labels::resolve(memory, &*system, labels, options.same_state)?;
        let (host, marks) = (HostSize::of(&*system), labels.all());
        let labelled = Labelled::new(system, labels, options.idle.unwrap_or(false))?;
        Ok(Self { system: erase(memory, labelled)?, host, marks, violations: List::new(memory) })
    }

    #[inline(never)]
    fn ltl(
        memory: Memory<'m>,
        system: AnySystem<'m>,
        formula: &str,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        check_limits(&*system)?;
        let host = HostSize::of(&*system);
        let mut product = Product::new(memory, system, formula, options.idle.unwrap_or(true))?;
        let (marks, violations) = (product.marks(), product.violations()?);
        Ok(Self { system: erase(memory, product)?, host, marks, violations })
    }

    /// Whether a clock can be set to anything but 0, which the progress rule cannot judge.
    fn assigns(&self) -> bool {
        (0..self.system.clocks()).any(|clock| self.system.bounds(clock).assigned)
    }

    #[inline(never)]
    fn graph(
        self,
        memory: Memory<'m>,
        extra_clock: bool,
        options: &Options<'_>,
    ) -> Result<Boxed<'m, ZoneGraph<'m>>, OutOfMemory> {
        let Self { mut system, host, marks, .. } = self;
        if extra_clock {
            system = erase(memory, ExtraClock::new(system, marks))?;
        }
        ZoneGraph::new(Source::new(memory, system, host)?, options.extrapolation, options.vectors)
    }
}

impl<'m> Check<'m> {
    /// Prepares to look for a run that visits each of `labels` infinitely often. With no labels,
    /// every run is accepting.
    pub fn labels(
        budget: &'m Budget<'m>,
        system: impl System + 'm,
        labels: &[&str],
        options: &Options<'m>,
    ) -> Result<Self, Error> {
        Self::of_labels(budget, erase(budget, system)?, labels, options)
    }

    pub(crate) fn of_labels(
        memory: Memory<'m>,
        system: AnySystem<'m>,
        labels: &[&str],
        options: &Options<'m>,
    ) -> Result<Self, Error> {
        Ok(Self::new(memory, Marked::labels(memory, system, labels, options)?, options)?)
    }

    /// Prepares to look for a run that violates `formula`; see `docs/properties.md`.
    pub fn ltl(
        budget: &'m Budget<'m>,
        system: impl System + 'm,
        formula: &str,
        options: &Options<'m>,
    ) -> Result<Self, Error> {
        Self::of_formula(budget, erase(budget, system)?, formula, options)
    }

    pub(crate) fn of_formula(
        memory: Memory<'m>,
        system: AnySystem<'m>,
        formula: &str,
        options: &Options<'m>,
    ) -> Result<Self, Error> {
        Ok(Self::new(memory, Marked::ltl(memory, system, formula, options)?, options)?)
    }

    #[inline(never)]
    fn new(
        memory: Memory<'m>,
        mut marked: Marked<'m>,
        options: &Options<'m>,
    ) -> Result<Self, OutOfMemory> {
        let timing = match options.algorithm {
            _ if options.allow_zeno => Timing::Any,
            _ if marked.assigns() => Timing::Ticks,
            Algorithm::Optimized => Timing::Progress,
            Algorithm::Gzg => Timing::Guesses,
            Algorithm::Snz => Timing::Ticks,
        };
        let rule = Rule { marks: marked.marks, timing };
        let violations = core::mem::replace(&mut marked.violations, List::new(memory));
        let graph = marked.graph(memory, timing == Timing::Ticks, options)?;
        let search = Search::new(graph, rule, options.subsumption)?;
        Ok(Self { search, stop: options.stop, answer: None, failed: false, violations })
    }

    /// Searches until there is a verdict, the budget is spent or it is asked to stop.
    pub fn run(&mut self) -> Result<Verdict, Error> {
        self.step(u64::MAX)
    }

    /// Does at most `units` units of work. A unit follows one edge, or merges or retires one node.
    /// How the work is cut up changes neither the verdict nor the counts.
    ///
    /// An error is the model's or the host's, and is final.
    pub fn step(&mut self, units: u64) -> Result<Verdict, Error> {
        if self.answer.is_none() && !self.failed {
            match self.search.run(units, self.stop) {
                Ok(Some(found)) => self.answer = Some((found, self.stats())),
                Ok(None) => return Ok(Verdict::Unknown(Pause::StepLimit)),
                Err(Halt::OutOfMemory) => return Ok(Verdict::Unknown(Pause::OutOfMemory)),
                Err(Halt::Stopped) => return Ok(Verdict::Unknown(Pause::Stopped)),
                Err(Halt::Failed) => self.failed = true,
            }
        }
        match self.answer {
            Some((found, _)) => Ok(if found { Verdict::NonEmpty } else { Verdict::Empty }),
            None => Err(self.search.graph.error(Halt::Failed)),
        }
    }

    /// The counts so far. The budget has the bytes.
    pub fn stats(&self) -> Stats {
        let (search, graph) = (&self.search, &self.search.graph);
        self.answer.map_or_else(
            || Stats {
                visited: search.visited(),
                stored: graph.len() as u64 - 1,
                transitions: search.transitions,
                entry_bits: graph.sizing.entry_bits(),
            },
            |(_, stats)| stats,
        )
    }

    fn require(&self, found: bool, what: &str) -> Result<(), Error> {
        if self.answer.is_none_or(|answer| answer.0 != found) {
            bail!(Argument, "only a search that has ended with {what}");
        }
        Ok(())
    }

    /// After [`Verdict::NonEmpty`]: a lasso, with delays for its stem and `turns` turns of its
    /// cycle. This takes memory too; if it fails, the verdict stands and it can be tried again.
    pub fn witness(&mut self, turns: usize) -> Result<Witness<'m>, Error> {
        self.require(true, "`non-empty` has a witness")?;
        Witness::extract(&mut self.search, turns, self.stop)
    }

    /// After [`Verdict::Empty`]: an accepting cycle that was rejected as Zeno, and why. `None` if
    /// there was none, or if confirming one would take much longer than the verdict did.
    pub fn explain(&mut self) -> Result<Option<Explanation<'m>>, Error> {
        self.require(false, "`empty` has an explanation")?;
        Explanation::find(&mut self.search, self.stop)
    }

    /// Whether the search has reached a state, or passed a deadline, after which the formula is
    /// violated whatever follows.
    ///
    /// With [`Verdict::Empty`], the formula then holds only because no run goes on from there.
    pub fn reached_violation(&self) -> bool {
        let graph = &self.search.graph;
        let host = graph.discrete.source.host;
        let is_at = |node: u32, &Violation { state, late }: &Violation| {
            let bytes = graph.discrete.bytes(graph.state_of(node));
            let longest =
                || graph.zones.bound(graph.zone(node), Clock::new(host.clocks + 1), Clock::ZERO);
            bytes.is_some_and(|bytes| automaton_state(bytes, host.bytes) == state)
                && late.is_none_or(|late| longest().is_some_and(|bound| bound > late.complement()))
        };
        self.violations
            .iter()
            .any(|violation| (0..graph.len() as u32).any(|node| is_at(node, violation)))
    }
}

impl core::fmt::Debug for Check<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_tuple("Check").field(&self.stats()).finish()
    }
}
