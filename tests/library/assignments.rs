//! Clocks that are set to anything but 0: the verdicts, and work that ignores the constants.

use nonzeno::Extrapolation::LuPlus;
use nonzeno::{Algorithm, Model, Options, Reason, Verdict};

use crate::support::network::{Effect, Test};
use crate::support::random::Mix;
use crate::support::regions::{Oracle, Query};
use crate::support::write::label_names;
use crate::support::{Question, budget, every_way, options, seeds, small};

const MILLION: i64 = 1_000_000;

/// The verdict, and the visited nodes, stored nodes and transitions, within a limit on the work.
fn counts(text: &str, labels: &[&str], options: &Options<'static>) -> (Verdict, [u64; 3]) {
    let budget = budget();
    let model = Model::parse(&budget, text).unwrap();
    let mut check = Question::Labels(labels).start(&budget, &model, options).unwrap();
    let verdict = check.step(2_000_000).unwrap();
    let stats = check.stats();
    (verdict, [stats.visited, stats.stored, stats.transitions])
}

/// The extra clock and the paper's abstraction tell apart zones by the ratio of two constants.
fn coarse_ways() -> impl Iterator<Item = Options<'static>> {
    let ways = every_way(Options::default()).into_iter();
    ways.filter(|way| way.algorithm != Algorithm::Snz && way.extrapolation == LuPlus)
}

#[test]
fn networks_that_mostly_assign_agree_with_regions() {
    // By whether there is an accepting run, and whether there is a non-Zeno one.
    let mut kinds = [0; 3];
    for (seed, mut rng) in seeds(800) {
        let mut network = Mix { assignments: true, locations: 3, ..Mix::BASIC }.network(&mut rng);
        for effect in network.edges.iter_mut().flat_map(|edge| &mut edge.effects) {
            if let Effect::Clock(x, None, 0) = *effect {
                let y = rng.usize(..network.clocks);
                let sources = [(None, 0), (None, 1), (None, 2), (Some(y), 0), (Some(y), 0)];
                let (source, offset) = rng.choice(sources).unwrap();
                *effect = Effect::Clock(x, source, offset);
            }
        }
        let (text, oracle, labels) = (network.text(), Oracle::new(&network, None), rng.u8(..4));
        let expected = oracle.has_run(Query { labels, ..Query::default() });
        for way in every_way(Options::default()).iter().take(4) {
            let found = Question::Labels(&label_names(labels)).ask(&text, way);
            assert_eq!(found, Ok(expected), "seed {seed}, labels {labels}, {way:?}\n{text}");
        }
        let with_zeno = oracle.has_run(Query { labels, allow_zeno: true, ..Query::default() });
        kinds[usize::from(expected) + usize::from(with_zeno)] += 1;
    }
    let total: u64 = kinds.iter().sum();
    assert!(kinds.iter().all(|&kind| kind > total / 16), "the models are one-sided: {kinds:?}");
}

#[test]
fn the_unit_of_time_changes_no_count() {
    for (seed, mut rng) in seeds(300) {
        let mix = Mix { assignments: rng.u8(..4) > 0, diagonals: rng.bool(), ..Mix::BASIC };
        let (network, labels) = (mix.network(&mut rng), label_names(rng.u8(..4)));
        let (text, scaled) = (network.text(), network.scaled(MILLION).text());
        // Without a positive bound, nothing tells the extra clock the unit.
        let has_unit = network.tests().any(|test| matches!(test, Test::Clock(.., 1..)));
        for way in every_way(Options::default()) {
            if way.algorithm == Algorithm::Snz && !has_unit {
                continue;
            }
            let expected = counts(&text, &labels, &way);
            assert_eq!(counts(&scaled, &labels, &way), expected, "seed {seed}, {way:?}\n{text}");
        }
        let found = Question::Labels(&labels).ask(&scaled, &Options::default());
        assert_eq!(found, Question::Labels(&labels).ask(&text, &Options::default()));
    }
}

#[test]
fn a_value_above_every_bound_scales_too() {
    let model = |unit: i64| {
        small(&format!(
            "clock:1:z\nlocation:P:a{{initial:}}
             edge:P:a:a:e{{provided: y > {unit} && x > 0 : do: y = {}}}",
            2 * unit
        ))
    };
    for way in every_way(Options::default()) {
        assert_eq!(counts(&model(MILLION), &[], &way), counts(&model(1), &[], &way), "{way:?}");
    }
}

/// Cycles with tiny and huge constants, and whether time can diverge on them.
const MIXED: [(&str, bool); 10] = [
    // Nothing reaches the assignment.
    (
        "location:P:a{initial: : invariant: x <= 1000000000}\nedge:P:a:a:e
         location:P:never\nedge:P:never:never:e{do: y = 2}",
        false,
    ),
    // Another clock blocks.
    (
        "location:P:a{initial: : invariant: x <= 1000000000}
         edge:P:a:a:e{provided: y <= 5 : do: y = 2}",
        false,
    ),
    // A copy is no reset.
    ("location:P:a{initial: : invariant: x <= 1000000000}\nedge:P:a:a:e{do: x = y + 1}", false),
    // Nor is a swap.
    (
        "clock:1:t\nlocation:P:a{initial: : invariant: x <= 1000000000}
         edge:P:a:a:e{do: t = x; x = y; y = t; t = 1}",
        false,
    ),
    // A copy of a clock that is reset is as good as one.
    ("location:P:a{initial: : invariant: x <= 1000000000}\nedge:P:a:a:e{do: x = y; y = 1}", true),
    // A bound that equals the assigned value is a zero-check.
    (
        "location:P:a{initial:}
         edge:P:a:a:e{provided: x <= 2 && y <= 1000000000 : do: x = 2; y = 7}",
        false,
    ),
    (
        "location:P:a{initial:}
         edge:P:a:a:e{provided: x < 3 && y <= 1000000000 : do: x = 2; y = 7}",
        true,
    ),
    // A lower bound that the assignment meets shows no progress.
    (
        "location:P:a{initial:}
         edge:P:a:a:e{provided: x == 1000000000 : do: x = 1000000000; y = 1}",
        false,
    ),
    // The offsets of a chain of copies add up.
    (
        "location:P:a{initial:}\nlocation:P:b\nedge:P:a:b:e{do: y = 1000000000}
         location:P:c\nedge:P:b:c:e{do: x = y - 999999999}\nedge:P:c:a:e{provided: x <= 1}
         clock:1:z\nprocess:Q\nlocation:Q:q{initial: : invariant: z <= 1}
         edge:Q:q:q:e{provided: z <= 0 : do: z = 0}",
        false,
    ),
    // An assignment on the way to a cycle does not matter to it.
    (
        "location:P:a{initial:}\nlocation:P:b\nedge:P:a:b:e{do: x = 1000000000}
         edge:P:b:b:e{provided: x <= 1000000000 : do: x = 0}",
        true,
    ),
];

#[test]
fn tiny_and_huge_constants_together_take_few_nodes() {
    for (rest, diverges) in MIXED {
        let text = small(rest);
        for way in coarse_ways() {
            let (_, [visited, ..]) = counts(&text, &[], &way);
            assert!(visited < 200, "{visited} nodes, {way:?}\n{text}");
            assert_eq!(Question::Labels(&[]).ask(&text, &way), Ok(diverges), "{way:?}\n{text}");
        }
    }
}

/// Checks the verdict in each coarse way, and returns the most nodes that one of them visits.
fn most_visited(text: &str, diverges: bool) -> u64 {
    let visited = |way| {
        let (verdict, [visited, ..]) = counts(text, &["acc"], &way);
        let expected = if diverges { Verdict::NonEmpty } else { Verdict::Empty };
        assert_eq!(verdict, expected, "{way:?}\n{text}");
        assert_eq!(Question::Labels(&["acc"]).ask(text, &way), Ok(diverges), "{way:?}\n{text}");
        visited
    };
    coarse_ways().filter(|way| way.subsumption).map(visited).max().unwrap()
}

#[test]
fn a_constant_outside_the_component_costs_nothing() {
    for elsewhere in ["y >=", "y <="] {
        let model = |constant: i64| {
            small(&format!(
                "location:P:a{{initial:}}\nlocation:P:c{{labels: acc}}\nlocation:P:dead
                 edge:P:a:a:e{{do: x = x + 1}}\nedge:P:a:a:e{{do: x = 0}}
                 edge:P:a:c:e{{provided: x <= 0}}\nedge:P:c:a:e
                 edge:P:dead:dead:e{{provided: {elsewhere} {constant}}}"
            ))
        };
        let visited = most_visited(&model(1000 * MILLION), true);
        assert_eq!(visited, most_visited(&model(10), true));
        assert!(visited < 40, "{visited} nodes");
    }
}

/// Many clocks that `a` sets in two ways each, and `b` bounds by 5. The first way also sets `y`
/// to `start`, and `a` bounds it by `limit`.
fn many_clocks(clocks: usize, [first, second]: [&str; 2], start: i64, limit: i64) -> String {
    let bounds: Vec<_> = (0..clocks).map(|i| format!("c[{i}] <= 5")).collect();
    let mut text = format!(
        "clock:{clocks}:c\nlocation:P:a{{initial: : labels: acc : invariant: y <= {limit}}}
         location:P:b{{invariant: {}}}\n",
        bounds.join(" && ")
    );
    for i in 0..clocks {
        text += &format!("edge:P:a:a:e{{do: c[{i}] = {first}; y = {start}}}\n");
        text += &format!("edge:P:a:a:e{{do: c[{i}] = {second}}}\n");
    }
    small(&(text + "edge:P:a:b:e\nedge:P:b:a:e"))
}

#[test]
fn clocks_that_do_not_decide_the_verdict_do_not_multiply() {
    // Values below the bound, a value at the bound, and copies.
    for values in [["1", "2"], ["1", "5"], ["0", "y + 1"]] {
        // A zero-check, and one that an assignment hides.
        for (start, limit) in [(0, 0), (3, 3)] {
            for clocks in [4, 8, 14] {
                let visited = most_visited(&many_clocks(clocks, values, start, limit), false);
                assert!(visited < 20 * clocks as u64, "{visited} nodes, {clocks} of {values:?}");
            }
        }
    }
}

#[test]
fn a_witness_among_many_assigned_clocks_takes_few_nodes() {
    for values in [["1", "2"], ["1", "5"], ["0", "y + 1"]] {
        let visited = most_visited(&many_clocks(14, values, 3, 4), true);
        assert!(visited < 1000, "{visited} nodes, {values:?}");
    }
}

#[test]
fn a_cycle_that_its_assignments_make_zeno_is_explained() {
    for (case, blocking) in [(2, true), (5, false)] {
        let budget = budget();
        let model = Model::parse(&budget, small(MIXED[case].0)).unwrap();
        let mut check = Question::Labels(&[]).start(&budget, &model, &Options::default()).unwrap();
        assert_eq!(check.run(), Ok(Verdict::Empty));
        let explanation = check.explain().unwrap().unwrap();
        match explanation.reasons().next() {
            Some(Reason::Blocking(bound)) if blocking => assert_eq!(bound.value, 1_000_000_000),
            Some(Reason::ZeroCheck(bound)) if !blocking => assert_eq!(bound.value, 2),
            other => panic!("case {case}: {other:?}"),
        }
    }
}

/// One component of 4^12 discrete states, in which every edge assigns, after the lines `first`.
fn rings(first: &str) -> String {
    let mut text = format!("system:s\nevent:e\n{first}\n");
    for p in 0..12 {
        text += &format!("clock:1:x{p}\nprocess:P{p}\n");
        for at in 0..4 {
            text += &format!("location:P{p}:l{at}{}\n", if at == 0 { "{initial:}" } else { "" });
        }
        for (at, next) in (0..4).map(|at| (at, (at + 1) % 4)) {
            text += &format!("edge:P{p}:l{at}:l{next}:e{{provided: x{p} <= 5 : do: x{p} = 2}}\n");
        }
    }
    text
}

#[test]
fn a_witness_is_found_long_before_its_component_is_complete() {
    let blocked = "clock:1:z\nprocess:Z\nlocation:Z:z{initial:}\nedge:Z:z:z:e{provided: z <= 5}";
    for text in [rings(""), rings(blocked)] {
        for subsumption in [true, false] {
            let way = options(|o| o.subsumption = subsumption);
            let (verdict, [visited, ..]) = counts(&text, &[], &way);
            assert_eq!(verdict, Verdict::NonEmpty);
            assert!(visited < 20_000, "{visited}");
        }
    }
}
