//! Each public item of the release, with its signature and its traits. Most of this is checked by
//! compiling it. `rust_client` calls the functions that take or give an `impl Trait`.

use std::alloc::GlobalAlloc;
use std::fmt::{self, Debug, Display};
use std::mem::MaybeUninit;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::atomic::AtomicBool;

use nonzeno::dbm::{self, Dbm};
use nonzeno::monitor::{self, Decimal, Event, Monitor, Property, Time, Trace};
use nonzeno::{
    Action, Algorithm, Atom, Budget, Builder, Check, Claim, ClockBounds, ClockId, Comparison,
    Condition, EdgeId, EdgeInfo, Error, ErrorKind, EventId, Explanation, Exploration,
    Extrapolation, Fraction, GraphEdge, GraphKind, GraphNode, IntId, LocationId, LocationInfo,
    Model, Name, Network, Options, Pause, ProcessId, Reason, Restriction, StateInfo, Stats, Step,
    SyncMember, System, Text, Transitions, Verdict, Warning, Witness, ZoneConstraint, limits,
};

type Fallible<T = ()> = Result<T, Error>;

/// Compiles if each type has all the traits.
macro_rules! implement {
    ([$($bounds:tt)*] $($type:ty),*) => {
        const _: () = {
            const fn has<T: $($bounds)*>() {}
            $(has::<$type>();)*
        };
    };
}

implement!(
    [Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe]
    Action, Algorithm, Atom, ClockBounds, ClockId, Comparison, Condition, Decimal, EdgeId, EdgeInfo,
    ErrorKind, Event, EventId, Extrapolation, Fraction, GraphKind, IntId, LocationId, LocationInfo,
    Name, Pause, ProcessId, Reason, Restriction, Stats, Step, SyncMember, Time, Verdict,
    ZoneConstraint, monitor::Verdict
);
implement!([Copy + Debug + Default + Send + Sync] Claim, Options, monitor::Options);
implement!([Copy + Debug + Display + Send + Sync] Warning);
implement!([Default] Algorithm, Extrapolation, GraphKind, Stats);
implement!([Display] Decimal, EdgeInfo, Fraction, Name);
implement!([Debug] Budget, Check, Model, Witness);
implement!([Clone + Eq + std::error::Error + Send + Sync + UnwindSafe + 'static] Error);
implement!([FromStr<Err = Error>] Fraction);
implement!([System] Network, &mut Network, &mut dyn System);
implement!(
    [Send + Sync + Unpin]
    Budget, Builder, Dbm, Explanation, GraphEdge, Model, Monitor, Network, Property, StateInfo,
    Text, Trace, Transitions, Witness
);
implement!([Unpin] Check, Exploration, GraphNode);

/// Compiles if each function can be called with those arguments, and gives that result.
macro_rules! signatures {
    ($($function:path: ($($argument:ty),*) -> $result:ty;)*) => {
        $(let _: fn($($argument),*) -> $result = $function;)*
    };
}

#[expect(dead_code, reason = "it is checked by compiling it")]
fn functions<'m: 'm>() {
    signatures! {
        Budget::heap: (usize) -> Budget<'m>;
        Budget::hooks: (&'m (dyn GlobalAlloc + Sync), usize) -> Budget<'m>;
        Budget::buffer: (&'m mut [MaybeUninit<u8>]) -> Budget<'m>;
        Budget::limit: (&Budget<'m>) -> usize;
        Budget::set_limit: (&Budget<'m>, usize) -> ();
        Budget::used: (&Budget<'m>) -> usize;
        Budget::peak: (&Budget<'m>) -> usize;

        Error::new: (ErrorKind, fmt::Arguments<'_>) -> Error;
        Error::kind: (&Error) -> ErrorKind;
        Error::line: (&Error) -> Option<u32>;
        Error::column: (&Error) -> Option<u32>;
        Error::message: (&Error) -> &str;

        Fraction::new: (u64, u64) -> Option<Fraction>;
        Fraction::numerator: (Fraction) -> u64;
        Fraction::denominator: (Fraction) -> u64;
        Fraction::checked_add: (Fraction, Fraction) -> Option<Fraction>;
        Text::decode: (&'m Budget<'m>, &'m [u8]) -> Fallible<Text<'m>>;
        Text::as_str: (&'m Text<'m>) -> &'m str;

        Builder::new: (&'m Budget<'m>, &str) -> Fallible<Builder<'m>>;
        Builder::clock: (&mut Builder<'m>, &str, usize) -> Fallible<ClockId>;
        Builder::int: (&mut Builder<'m>, &str, usize, (i64, i64), i64) -> Fallible<IntId>;
        Builder::process: (&mut Builder<'m>, &str) -> Fallible<ProcessId>;
        Builder::event: (&mut Builder<'m>, &str) -> Fallible<EventId>;
        Builder::location: (&mut Builder<'m>, ProcessId, &str) -> Fallible<LocationId>;
        Builder::initial: (&mut Builder<'m>, LocationId) -> Fallible;
        Builder::urgent: (&mut Builder<'m>, LocationId) -> Fallible;
        Builder::committed: (&mut Builder<'m>, LocationId) -> Fallible;
        Builder::label: (&mut Builder<'m>, LocationId, &str) -> Fallible;
        Builder::edge: (&mut Builder<'m>, LocationId, LocationId, EventId) -> Fallible<EdgeId>;
        Builder::sync: (&mut Builder<'m>, &[SyncMember]) -> Fallible;
        Builder::invariant: (&mut Builder<'m>, LocationId, Condition) -> Fallible;
        Builder::guard: (&mut Builder<'m>, EdgeId, Condition) -> Fallible;
        Builder::action: (&mut Builder<'m>, EdgeId, Action) -> Fallible;
        Builder::invariant_text: (&mut Builder<'m>, LocationId, &str) -> Fallible;
        Builder::guard_text: (&mut Builder<'m>, EdgeId, &str) -> Fallible;
        Builder::action_text: (&mut Builder<'m>, EdgeId, &str) -> Fallible;
        Builder::finish: (Builder<'m>) -> Fallible<Model<'m>>;

        Model::parse: (&'m Budget<'m>, Vec<u8>) -> Fallible<Model<'m>>;
        Model::system: (&'m Model<'m>, &'m Budget<'m>) -> Fallible<Network<'m>>;
        Model::name: (&'m Model<'m>) -> &'m str;
        Model::clocks: (&Model<'m>) -> usize;
        Model::discrete_size: (&Model<'m>) -> usize;
        Model::clock_name: (&'m Model<'m>, ClockId) -> Option<Name<'m>>;
        Model::event: (&Model<'m>, &str) -> Option<EventId>;
        Model::edge: (&'m Model<'m>, u64) -> Option<EdgeInfo<'m>>;
        Warning::line: (&Warning<'m>) -> u32;

        ClockBounds::new: (Option<i64>, Option<i64>) -> ClockBounds;
        Comparison::symbol: (Comparison) -> &'static str;
        StateInfo::invariant: (&mut StateInfo<'m>, usize, Comparison, i64) -> Fallible;
        StateInfo::urgent: (&mut StateInfo<'m>) -> ();
        StateInfo::local_bounds: (&mut StateInfo<'m>, usize, ClockBounds) -> Fallible;
        Transitions::guard: (&mut Transitions<'m>, usize, Comparison, i64) -> Fallible;
        Transitions::reset: (&mut Transitions<'m>, usize) -> Fallible;
        Transitions::push: (&mut Transitions<'m>, &[u8], u64) -> Fallible;

        Check::labels: (&'m Budget<'m>, Network<'m>, &[&str], &Options<'m>) -> Fallible<Check<'m>>;
        Check::ltl: (&'m Budget<'m>, Network<'m>, &str, &Options<'m>) -> Fallible<Check<'m>>;
        Check::run: (&mut Check<'m>) -> Fallible<Verdict>;
        Check::step: (&mut Check<'m>, u64) -> Fallible<Verdict>;
        Check::stats: (&Check<'m>) -> Stats;
        Check::witness: (&mut Check<'m>, usize) -> Fallible<Witness<'m>>;
        Check::explain: (&mut Check<'m>) -> Fallible<Option<Explanation<'m>>>;
        Check::reached_violation: (&Check<'m>) -> bool;
        Witness::initial: (&'m Witness<'m>) -> &'m [u8];
        Witness::is_zeno: (&Witness<'m>) -> bool;
        nonzeno::replay: (&'m Budget<'m>, &'m Model<'m>, &Claim<'_>) -> Fallible;

        Exploration::labels: (&'m Budget<'m>, Network<'m>, GraphKind, &[&str], &Options<'m>)
            -> Fallible<Exploration<'m>>;
        Exploration::ltl: (&'m Budget<'m>, Network<'m>, GraphKind, &str, &Options<'m>)
            -> Fallible<Exploration<'m>>;
        Exploration::step: (&mut Exploration<'m>, u64) -> Fallible<Option<Pause>>;
        Exploration::nodes: (&Exploration<'m>) -> u64;
        Exploration::edges: (&Exploration<'m>) -> u64;
        Exploration::discrete_states: (&Exploration<'m>, usize) -> Fallible<u64>;
        Exploration::node: (&'m Exploration<'m>, usize) -> Option<GraphNode<'m>>;
        Exploration::for_each_edge: (&mut Exploration<'m>, usize, fn(GraphEdge<'_>)) -> Fallible;
        GraphNode::state: (&GraphNode<'m>) -> &'m [u8];
        GraphNode::is_clear: (&GraphNode<'m>) -> bool;
        GraphEdge::target: (&GraphEdge<'m>) -> usize;
        GraphEdge::ids: (&GraphEdge<'m>) -> Option<&'m [u64]>;
        GraphEdge::bounds: (&GraphEdge<'m>, ClockId) -> bool;
        GraphEdge::resets: (&GraphEdge<'m>, ClockId) -> bool;

        Property::new: (
            &'m Budget<'m>, &Model<'_>, &[&str], Option<(&Model<'_>, &[&str])>, &monitor::Options<'_>
        ) -> Fallible<Property<'m>>;
        Property::pattern: (&'m Budget<'m>, &str, &[&str], &monitor::Options<'_>)
            -> Fallible<Property<'m>>;
        Property::event: (&Property<'m>, &str) -> Option<Event>;
        Property::ticks_per_unit: (&Property<'m>) -> u64;
        Monitor::new: (&'m Budget<'m>, &'m Property<'m>) -> Fallible<Monitor<'m>>;
        Monitor::reset: (&mut Monitor<'m>) -> ();
        Monitor::property: (&Monitor<'m>) -> &'m Property<'m>;
        Monitor::verdict: (&Monitor<'m>) -> Fallible<monitor::Verdict>;
        Monitor::observe: (&mut Monitor<'m>, Time, Option<Event>) -> Fallible<monitor::Verdict>;
        Monitor::deadline: (&mut Monitor<'m>) -> Option<u64>;
        Time::at: (u64) -> Time;
        Time::between: (u64, u64) -> Time;
        Time::from_units: (f64, u64) -> Fallible<Time>;
        Trace::new: (&'m Budget<'m>, Monitor<'m>) -> Fallible<Trace<'m>>;
        Trace::feed: (&mut Trace<'m>, &[u8]) -> Fallible<monitor::Verdict>;
        Trace::finish: (&mut Trace<'m>) -> Fallible<monitor::Verdict>;
        Trace::events: (&Trace<'m>) -> u64;
        Trace::observations: (&Trace<'m>) -> u64;
        Trace::lines: (&Trace<'m>) -> u64;
        Trace::rounded: (&Trace<'m>) -> u64;
        Trace::deadline: (&mut Trace<'m>) -> Option<Decimal>;

        dbm::at_most: (i32) -> Fallible<i32>;
        dbm::less_than: (i32) -> Fallible<i32>;
        Dbm::new: (&'m mut [i32], usize) -> Fallible<Dbm<'m>>;
        Dbm::entries: (&'m Dbm<'m>) -> &'m [i32];
        Dbm::get: (&Dbm<'m>, usize, usize) -> Fallible<i32>;
        Dbm::set_zero: (&mut Dbm<'m>) -> ();
        Dbm::set_universe: (&mut Dbm<'m>) -> ();
        Dbm::close: (&mut Dbm<'m>) -> Fallible<bool>;
        Dbm::constrain: (&mut Dbm<'m>, usize, usize, i32) -> Fallible<bool>;
        Dbm::intersect: (&mut Dbm<'m>, &[i32]) -> Fallible<bool>;
        Dbm::includes: (&Dbm<'m>, &[i32]) -> Fallible<bool>;
        Dbm::up: (&mut Dbm<'m>) -> ();
        Dbm::down: (&mut Dbm<'m>) -> ();
        Dbm::assign: (&mut Dbm<'m>, usize, usize, i32) -> Fallible;
        Dbm::forget: (&mut Dbm<'m>, usize) -> Fallible;
        Dbm::extrapolate: (&mut Dbm<'m>, &[i32], &[i32]) -> Fallible;

        Condition::Clock: (ClockId, Comparison, i64) -> Condition;
        Condition::Difference: (ClockId, ClockId, Comparison, i64) -> Condition;
        Condition::Int: (IntId, Comparison, i64) -> Condition;
        Action::SetClock: (ClockId, i64) -> Action;
        Action::CopyClock: (ClockId, ClockId, i64) -> Action;
        Action::SetInt: (IntId, i64) -> Action;
        Action::CopyInt: (IntId, IntId, i64) -> Action;
        Atom::Label: (&'m str) -> Atom<'m>;
        Atom::Location: (&'m str, &'m str) -> Atom<'m>;
        Atom::Int: (&'m str, usize) -> Atom<'m>;
        Reason::Blocking: (Restriction) -> Reason<'m>;
        Reason::ZeroCheck: (Restriction) -> Reason<'m>;
        Reason::Urgent: (&'m [u8]) -> Reason<'m>;
        ClockId: (u32) -> ClockId;
        IntId: (u32) -> IntId;
        ProcessId: (u32) -> ProcessId;
        EventId: (u32) -> EventId;
        LocationId: (u32) -> LocationId;
        EdgeId: (u32) -> EdgeId;
        Event: (u32) -> Event;
    }
}

/// Compiles if each struct has those public fields.
macro_rules! fields {
    ($($struct:ty { $($field:ident: $type:ty),* })*) => {
        $($(let _: fn($struct) -> $type = |value| value.$field;)*)*
    };
}

#[expect(dead_code, reason = "it is checked by compiling it")]
fn structs<'a: 'a>() {
    fields! {
        Options<'a> {
            algorithm: Algorithm, extrapolation: Extrapolation, allow_zeno: bool, same_state: bool,
            idle: Option<bool>, subsumption: bool, vectors: bool, stop: Option<&'a AtomicBool>
        }
        monitor::Options<'a> {
            ticks_per_unit: u64, capacity: Option<usize>, exact_times: bool,
            stop: Option<&'a AtomicBool>
        }
        Claim<'a> {
            stem: &'a [&'a [u64]], cycle: &'a [&'a [u64]], run: &'a [(Fraction, &'a [u64])],
            labels: &'a [&'a str], same_state: bool, formula: Option<&'a str>, allow_zeno: bool,
            idle: bool
        }
        Stats { visited: u64, stored: u64, transitions: u64, entry_bits: u32 }
        Step<'a> { ids: &'a [u64], source: &'a [u8], target: &'a [u8] }
        Restriction {
            clock: ClockId, comparison: Comparison, value: i64, line: u32, from_diagonal: bool
        }
        ZoneConstraint { left: Option<ClockId>, right: Option<ClockId>, strict: bool, value: i64 }
        LocationInfo<'a> {
            id: LocationId, name: &'a str, process: ProcessId, process_name: &'a str,
            initial: bool, urgent: bool, committed: bool
        }
        EdgeInfo<'a> {
            id: EdgeId, source: LocationInfo<'a>, target: LocationInfo<'a>, event: &'a str,
            line: u32
        }
    }
    // A client may write this one out, so it cannot gain a field.
    let _ = SyncMember { process: ProcessId(0), event: EventId(0), weak: false };
}

/// A client may match these without a wildcard, so they cannot gain a variant.
#[expect(dead_code, reason = "it is checked by compiling it")]
fn closed_enums(verdict: Verdict, watched: monitor::Verdict, comparison: Comparison) {
    use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
    use monitor::Verdict::{Inconclusive, Satisfied, Violated};
    let (Verdict::Empty | Verdict::NonEmpty | Verdict::Unknown(_)) = verdict;
    let (Inconclusive | Violated | Satisfied) = watched;
    let (Less | AtMost | Equal | NotEqual | AtLeast | Greater) = comparison;
}

/// A client may cast a variant to its number.
#[test]
fn variants_keep_their_numbers() {
    macro_rules! in_order {
        ($enum:ty: $($variant:ident),*) => {
            let numbers = [$(<$enum>::$variant as usize),*];
            assert!(numbers.into_iter().eq(0..numbers.len()), stringify!($enum));
        };
    }
    in_order!(Algorithm: Optimized, Gzg, Snz);
    in_order!(Comparison: Less, AtMost, Equal, NotEqual, AtLeast, Greater);
    in_order!(Extrapolation: LuPlus, M);
    in_order!(GraphKind: Zg, Gzg, Snz);
    in_order!(Pause: StepLimit, OutOfMemory, Stopped);
    in_order!(monitor::Verdict: Inconclusive, Violated, Satisfied);
    in_order!(
        ErrorKind: OutOfMemory, Stopped, Argument, Syntax, Invalid, Unsupported, Limit, Runtime,
        Host, Overflow, Capacity, Rejected
    );
}

/// A limit may rise, and keeps its type.
const _: () = {
    assert!(limits::FILE_BYTES >= 256_usize << 20);
    assert!(limits::NESTING >= 100_usize);
    assert!(limits::CLOCKS >= 1000_usize);
    assert!(limits::INTS >= 65_536_usize);
    assert!(limits::INT_VALUES >= 1_u64 << 32);
    assert!(limits::CONSTANT >= 1_000_000_000_000_i64);
    assert!(limits::STATE_BYTES >= 1_usize << 20);
    assert!(limits::LABELS >= 64_usize);
    assert!(limits::LOOP_STEPS >= 1_000_000_u32);
    assert!(limits::BRANCHING >= 65_535_usize);
    assert!(limits::SYNC_ATTEMPTS >= 1_000_000_u32);
    assert!(limits::DIAGONALS >= 4096_usize);
    assert!(limits::FORMULA_NODES >= 4096_usize);
    assert!(limits::FORMULA_ATOMS >= 128_usize);
    assert!(limits::FORMULA_CHOICES >= 1024_usize);
    assert!(limits::RUN_STEPS >= 10_000_000_usize);
    assert!(limits::TRACE_LINE_BYTES >= 1_usize << 20);
};

#[test]
fn constants_and_defaults_keep_their_values() {
    static HEAP: Budget = Budget::heap(1);
    static HOOKS: Budget = Budget::hooks(&std::alloc::System, 2);
    assert_eq!((HEAP.limit(), HOOKS.limit()), (1, 2));
    assert_eq!(dbm::INFINITY, i32::MAX - 1);
    assert_eq!(Some(Fraction::ZERO), Fraction::new(0, 7));

    let options = Options::default();
    assert_eq!(options.algorithm, Algorithm::Optimized);
    assert_eq!(options.extrapolation, Extrapolation::LuPlus);
    assert!(options.subsumption && options.vectors && !options.allow_zeno && !options.same_state);
    assert!(options.idle.is_none() && options.stop.is_none());
    let options = monitor::Options::default();
    assert_eq!((options.ticks_per_unit, options.capacity, options.exact_times), (1, None, false));
    assert_eq!(GraphKind::default(), GraphKind::Zg);
}
