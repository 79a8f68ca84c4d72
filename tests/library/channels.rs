//! UPPAAL's transition relation, rule by rule, on models whose answers are worked out by hand.

use std::sync::atomic::Ordering::Relaxed;

use nonzeno::{
    Answer, Budget, Claim, EdgeId, Error, ErrorKind, Fraction, Model, Options, Pause, Query,
};

use crate::support::allocators::Hooks;
use crate::support::verify::verify;
use crate::support::{Question, budget, every_way};

/// Checks the answers under each extrapolation. The witnesses must replay.
#[track_caller]
fn answers(model: &str, satisfied: &[&str], not_satisfied: &[&str]) {
    for (queries, answer) in [(satisfied, Answer::Satisfied), (not_satisfied, Answer::NotSatisfied)]
    {
        for query in queries {
            for way in every_way(Options::default()).iter().take(4) {
                let found = verify(model, query, way, 2).map(|(outcome, _)| outcome.answer);
                assert_eq!(found, Ok(answer), "{query}");
            }
        }
    }
}

/// Checks that reading or exploring `model` ends in an error of this kind, with all these words.
#[track_caller]
fn fails(model: &str, kind: ErrorKind, words: &[&str]) {
    let error = verify(model, "A[] true", &Options::default(), 1).unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.line().is_some(), "{error}");
    assert!(words.iter().all(|word| error.message().contains(word)), "{error}");
}

#[test]
fn a_binary_channel_joins_two_processes_and_the_sender_updates_first() {
    let model = "chan c, own; int n = 1;
        process R() { state a, b; init a; trans a -> b { guard n == 1; sync c?; assign n += 2; }; }
        process S() { state a, b, alone; init a; trans a -> b { sync c!; assign n *= 5; },
            a -> alone { sync own!; }, a -> alone { sync own?; }; }
        R1 = R(); R2 = R(); system R1, S, R2;";
    let holds = ["E<> R1.b", "E<> R2.b", "A[] S.b imply n == 7", "A[] S.b == (R1.b || R2.b)"];
    answers(model, &holds, &["E<> R1.b && R2.b", "E<> S.alone"]);
}

#[test]
fn indices_are_read_in_the_source_state() {
    let model = "chan c[3]; int[0,2] i = 1, j = 0;
        process S() { state a, b; init a; trans a -> b { sync c[i]!; assign i = 2; }; }
        process Fixed(const int[0,2] k) { state a, b; init a; trans a -> b { sync c[k]?; }; }
        process Moving() { state a, b; init a;
            trans a -> a { guard j < 2; assign j++; }, a -> b { sync c[j]?; }; }
        system S, Fixed, Moving;";
    let never = ["E<> Fixed(0).b || Fixed(2).b", "E<> Moving.b && j != 1"];
    answers(model, &["E<> Fixed(1).b", "E<> Moving.b"], &never);
}

#[test]
fn a_broadcast_takes_one_edge_of_each_receiver_in_the_order_of_the_system() {
    let model = "broadcast chan c[2], unheard; int n; int[0,1] i = 1;
        process A() { state a, b; init a;
            trans a -> b { select k : int[1,2]; sync c[i]?; assign n = n * 10 + k; }; }
        process S() { state a, b, done, heard; init a; trans a -> b { sync c[1]!; assign n = 9; },
            a -> heard { sync c[1]?; }, b -> done { sync unheard!; }; }
        process B() { state a, b; init a; trans a -> b { sync c[1]?; assign n = n * 10 + 3; }; }
        process Deaf() { state a, b; init a;
            trans a -> b { guard n == 9; sync c[1]?; }, a -> b { sync c[0]?; }; }
        system A, S, B, Deaf;";
    let holds =
        ["A[] S.b imply (n == 913 || n == 923)", "E<> n == 913", "E<> n == 923", "E<> S.done"];
    answers(model, &holds, &["E<> S.heard", "E<> Deaf.b"]);
}

#[test]
fn a_receiver_whose_target_invariant_fails_loses_the_whole_broadcast() {
    let model = "broadcast chan c; clock x;
        process S() { state a, b; commit b; init a; trans a -> b { sync c!; }; }
        process R() { state a, b { x <= 3 }; init a; trans a -> b { sync c?; }; }
        system S, R;";
    answers(model, &["E<> S.b && x == 3", "A[] S.a && x > 3 imply deadlock"], &["E<> S.b && R.a"]);
}

const WINDOWS: &str = "broadcast chan c; clock x;
    process S() { state a, b; urgent b; init a; trans a -> b { sync c!; }; }
    process R() { state a, b; init a;
        trans a -> b { guard x >= 2 && x < 4; sync c?; }, a -> b { guard x == 6; sync c?; }; }
    system S, R;";

#[test]
fn a_receiver_stays_out_just_where_none_of_its_guards_holds() {
    let holds = [
        "A[] R.b imply (x >= 2 && x < 4 || x == 6)",
        "A[] S.b && R.a imply (x < 2 || x >= 4 && x != 6)",
        "E<> S.b && R.a && x < 2",
        "E<> S.b && R.a && x == 4",
        "E<> S.b && R.a && x > 6",
        "E<> R.b && x == 6",
    ];
    answers(WINDOWS, &holds, &["E<> S.a && deadlock"]);
}

#[test]
fn a_negated_guard_bounds_its_clock_from_the_other_side() {
    // No query names `x`, and the model only compares it from one side.
    let model = |wait: &str, guard: &str| {
        format!(
            "broadcast chan c; clock x, y;
            process S() {{ state a, ready, b; urgent ready; init a;
                trans a -> ready {{ guard {wait}; }}, ready -> b {{ sync c!; }}; }}
            process R() {{ state a, b; init a; trans a -> b {{ guard {guard}; sync c?; }}; }}
            system S, R;"
        )
    };
    answers(&model("y >= 5", "x >= 3"), &["E<> R.b"], &["E<> S.b && R.a"]);
    answers(&model("y <= 2", "x <= 3"), &["E<> R.b"], &["E<> S.b && R.a"]);
}

#[test]
fn a_negated_guard_can_be_a_zero_check() {
    // The broadcast only goes on while R stays out, which takes `x == 0`.
    let model = |guard: &str| {
        format!(
            "broadcast chan c; clock x;
            process S() {{ state a; init a; trans a -> a {{ sync c!; assign x = 0; }}; }}
            process R() {{ state a, b; init a; trans a -> b {{ guard {guard}; sync c?; }}; }}
            system S, R;"
        )
    };
    for way in every_way(Options::default()) {
        assert_eq!(Question::Labels(&["R.a"]).ask(&model("x > 0"), &way), Ok(false));
        assert_eq!(Question::Labels(&["R.a"]).ask(&model("x > 1"), &way), Ok(true));
    }
}

#[test]
fn receivers_whose_invariants_imply_their_guards_do_not_split_a_broadcast() {
    let model = "broadcast chan c;
        process S() { state a, b; init a; trans a -> b { sync c!; }; }
        process R(const int[1,40] id) { clock x; state a { x <= 5 }, b; init a;
            trans a -> b { guard x <= 5; sync c?; }; }
        system S, R;";
    answers(model, &["E<> S.b", "A[] S.b == R(40).b"], &[]);
}

#[test]
fn a_diagonal_guard_is_negated_too() {
    let model = "broadcast chan c; clock x, y; int[0,2] when;
        process S() { state a, ready, b; init a;
            trans a -> ready { guard x < 2; assign y = 0; },
                a -> ready { guard x >= 2 && x <= 3; assign y = 0, when = 1; },
                a -> ready { guard x > 3; assign y = 0, when = 2; }, ready -> b { sync c!; }; }
        process R() { state a, b; init a;
            trans a -> b { guard x - y >= 2 && x - y <= 3; sync c?; }; }
        system S, R;";
    let holds =
        ["A[] S.b imply R.b == (when == 1)", "E<> S.b && when == 0", "E<> S.b && when == 2"];
    answers(model, &holds, &[]);
}

#[test]
fn an_urgent_channel_stops_time_while_the_ints_give_it_a_partner() {
    let model = "urgent chan c[2]; int[0,1] open, i; clock x;
        process S() { state a, b; init a; trans a -> b { guard open == 1; sync c[i]!; }; }
        process R() { state a, b; init a; trans a -> b { sync c[1]?; }; }
        process Flip() { state a; init a; trans a -> a { assign open = 1 - open, x = 0; },
            a -> a { assign i = 1 - i, x = 0; }; }
        system S, R, Flip;";
    let holds = ["E<> S.a && open == 1 && x > 0", "E<> S.a && i == 1 && x > 0", "E<> S.b && x > 0"];
    answers(model, &holds, &["E<> S.a && open == 1 && i == 1 && x > 0"]);
}

#[test]
fn an_urgent_broadcast_needs_only_a_sender_and_ignores_target_invariants() {
    let model = "urgent broadcast chan c; clock x, y;
        process S() { state a, ready, b { x <= 1 }; init a;
            trans a -> ready { assign y = 0; }, ready -> b { sync c!; }; }
        system S;";
    answers(model, &["E<> S.b", "E<> S.ready && x > 1 && deadlock"], &["E<> S.ready && y > 0"]);
    let listens = "urgent broadcast chan c; clock x;
        process R() { state a; init a; trans a -> a { sync c?; }; } system R;";
    answers(listens, &["E<> x > 0"], &[]);
}

#[test]
fn an_urgent_edge_cannot_test_a_clock() {
    for sync in ["c!", "c?"] {
        let model = format!(
            "urgent chan c; clock x;
            process P() {{ state a, b; init a; trans a -> b {{ guard x > 1; sync {sync}; }}; }}
            system P;"
        );
        fails(&model, ErrorKind::Unsupported, &["P: a -> b", "urgent"]);
    }
}

#[test]
fn a_committed_location_comes_first_and_a_receiver_counts() {
    let model = "broadcast chan all; chan one, other; clock x;
        process C() { state a, b, c; commit a, b; init a;
            trans a -> b { sync all?; }, b -> c { sync one?; }; }
        process S() { state a, b, c, early; init a; trans a -> b { sync all!; },
            b -> c { sync one!; }, a -> early { }, b -> early { sync other!; }; }
        process R() { state a, b; init a; trans a -> b { sync one?; }, a -> b { sync other?; }; }
        system C, S, R;";
    answers(model, &["E<> C.c && S.c"], &["E<> S.early", "E<> R.b", "E<> !C.c && x > 0"]);
    let stays_out = "broadcast chan c; clock x; int[0,1] late;
        process C() { state a, b, c; commit b; init a;
            trans a -> b { guard x < 2; }, a -> b { guard x >= 2; assign late = 1; },
                b -> c { guard x >= 2; sync c?; }; }
        process S() { state a, b; init a; trans a -> b { guard late == 0; sync c!; }; }
        system C, S;";
    answers(stays_out, &["A[] C.b && S.a imply deadlock"], &["E<> C.c"]);
}

/// `Low` stops time when it moves, so the clocks show where it could.
fn with_priorities(high: &str, other: &str) -> String {
    format!(
        "clock x, y; int[0,9] n = 9;
        process Low() {{ state a, b; commit b; init a; trans a -> b {{ }}; }}
        process High() {{ {high} }}
        process Other() {{ {other} }}
        system Low, Other < High;"
    )
}

const STILL: &str = "state a; init a;";

#[test]
fn a_priority_blocks_only_where_the_higher_transition_can_be_taken() {
    let window = "state a, b { x <= 5 }; init a; trans a -> b { guard x >= 2; };";
    let holds =
        ["E<> Low.b && High.a && x < 2", "E<> Low.b && High.a && x > 5", "E<> High.a && x > 9"];
    answers(&with_priorities(window, STILL), &holds, &["E<> Low.b && High.a && x >= 2 && x <= 5"]);

    let resets = "state a, b { x <= 5 }; init a; trans a -> b { assign x = 0; };";
    answers(&with_priorities(resets, STILL), &["E<> Low.b"], &["E<> Low.b && High.a"]);

    for impossible in [
        "{ x <= 5 }; init a; trans a -> b { assign x = 6; };",
        "{ n < 9 }; init a; trans a -> b { };",
    ] {
        let model = with_priorities(&format!("state a, b {impossible}"), STILL);
        answers(&model, &["E<> Low.b && x == 0", "E<> Low.b && x == 7"], &["E<> High.b"]);
    }
}

#[test]
fn a_blocker_must_keep_the_invariants_of_processes_that_stay() {
    let high = "state a, b; init a; trans a -> b { assign n = 3; };";
    let model = with_priorities(high, "state a { x <= n }; init a;");
    answers(&model, &["E<> Low.b && High.a && x > 3"], &["E<> Low.b && High.a && x <= 3"]);

    // Nothing but the negation of `x <= 3` compares `x` from below, and `y` keeps it small.
    let high = "state a, b { x <= 3 }; init a; trans a -> b { };";
    let model = with_priorities(high, "state a { y <= 2 }; init a;");
    answers(&model, &["E<> Low.b"], &["E<> Low.b && High.a"]);
}

#[test]
fn channels_are_compared_before_processes() {
    let model = |order: &str, system: &str| {
        format!(
            "broadcast chan c[2]; chan d; chan priority {order}; int[0,3] first; int[0,1] i = 1;
            process C() {{ state a; init a;
                trans a -> a {{ guard first == 0; sync c[i]!; assign first = 1; }}; }}
            process D() {{ state a; init a;
                trans a -> a {{ guard first == 0; sync d!; assign first = 2; }}; }}
            process T() {{ state a; init a;
                trans a -> a {{ guard first == 0; assign first = 3; }}; }}
            process R() {{ state a; init a; trans a -> a {{ sync d?; }}; }}
            system {system};"
        )
    };
    for (order, system, first) in [
        ("d < default < c", "C < D, T, R", 1),
        ("c[0] < d < c[1]", "C, D, T, R", 1),
        ("c[1] < d < c[0]", "C, D, T, R", 2),
        ("c, d < default", "T < C, D, R", 3),
        ("c, d, default", "D < C, T < R", 2),
        ("c, d", "D, R < C < T", 1),
    ] {
        let only = format!("A[] first == 0 || first == {first}");
        answers(&model(order, system), &[&only, "E<> first != 0"], &[]);
    }
}

#[test]
fn commitment_comes_before_priority() {
    let model = "process Low() { state a, b; commit a; init a; trans a -> b { }; }
        process High() { state a, b; init a; trans a -> b { }; } system Low < High;";
    answers(model, &["E<> High.b"], &["E<> Low.a && High.b"]);
}

#[test]
fn the_edges_into_and_out_of_a_branchpoint_are_one_transition() {
    let model = "chan c; clock x, y; int n;
        process P() { state a, ready, left, right, early; branchpoint p, q; urgent ready; init a;
            trans a -> ready { guard y >= 4; }, ready -> p { sync c!; assign n = 1, x = 0; },
                p -> left { assign n = n * 10 + 2; }, p -> q { guard n == 0; },
                q -> right { guard x > 3; assign n = n * 10 + 3; }, q -> early { guard x <= 3; }; }
        process R() { state a, b; init a; trans a -> b { sync c?; assign n = n * 10 + 4; }; }
        system P, R;";
    let holds = ["E<> P.left && n == 124", "E<> P.right && n == 134"];
    answers(model, &holds, &["E<> P.early", "E<> n != 0 && n < 100"]);
    let cycle = "process P() { state a; branchpoint p, q; init a;
        trans a -> p { }, p -> q { }, q -> p { }; } system P;";
    fails(cycle, ErrorKind::Unsupported, &["cycle of branchpoints"]);
}

#[test]
fn one_edge_on_the_way_through_a_branchpoint_can_synchronise() {
    let model = |first: &str| {
        format!(
            "chan c, d;
            process P() {{ state a, left, right; branchpoint p; init a;
                trans a -> p {{ {first} }}, p -> left {{ sync c!; }}, p -> right {{ sync d!; }}; }}
            process R() {{ state a, b; init a; trans a -> b {{ sync c?; }}; }}
            system P, R;"
        )
    };
    answers(&model(""), &["E<> P.left", "A[] P.left == R.b"], &["E<> P.right"]);
    fails(&model("sync d!;"), ErrorKind::Invalid, &["P: p -> left", "has a channel"]);
}

#[test]
fn a_fault_is_raised_only_if_its_transition_can_be_taken() {
    let model = |labels: &str, partner: &str| {
        format!(
            "chan c[2]; clock x; int[0,3] n; int zero;
            process S() {{ state a {{ x <= 5 }}, b; init a;
                trans a -> b {{ select k : int[2,2]; {labels} }}; }}
            process R() {{ state a, b; init a; trans a -> b {{ guard {partner}; sync c[0]?; }}; }}
            system S, R;"
        )
    };
    for (labels, label) in [
        ("guard 1 / zero > 0; sync c[0]!;", "the guard of"),
        ("sync c[n + k]!;", "the synchronisation of"),
        ("sync c[0]!; assign n = k + 2;", "the update of"),
    ] {
        fails(&model(labels, "x == 5"), ErrorKind::Runtime, &[label, "S: a -> b", "k=2"]);
        answers(&model(labels, "x > 5"), &["A[] S.a"], &[]);
        answers(&model(labels, "n == 1"), &["A[] S.a"], &[]);
    }
    answers(&model("guard n == 1; sync c[n + k]!;", "true"), &["A[] S.a"], &[]);

    let wrong = "state a, b; init a; trans a -> b { guard x < 4; assign n = n + 1; };";
    let high = |guard: &str| format!("state a; init a; trans a -> a {{ guard {guard}; }};");
    answers(&with_priorities(&high("x < 4"), wrong), &["A[] Other.a"], &[]);
    fails(&with_priorities(&high("x < 3"), wrong), ErrorKind::Runtime, &["Other: a -> b"]);
}

fn replay(
    model: &str,
    set: impl FnOnce(Claim<'static>) -> Claim<'static>,
) -> Result<(), ErrorKind> {
    let budget = budget();
    let model = Model::parse(&budget, model).unwrap();
    nonzeno::replay(&budget, &model, &set(Claim::default())).map_err(|error| error.kind())
}

#[test]
fn replay_finds_the_case_of_a_step_and_rejects_a_step_that_has_none() {
    for delay in 0..8 {
        let outcome = replay(WINDOWS, |mut claim| {
            claim.run = vec![(Fraction::new(delay, 1).unwrap(), &[0][..])].leak();
            (claim.query, claim.wait) = (Some("E<> S.b"), Some(Fraction::ZERO));
            claim
        });
        let must_join = [2, 3, 6].contains(&delay);
        assert_eq!(outcome, if must_join { Err(ErrorKind::Rejected) } else { Ok(()) }, "{delay}");
    }
}

#[test]
fn replay_tries_each_case_of_a_cycle_without_delays() {
    // `x` is never reset, so time only diverges in the case that has no upper bound.
    let model = |guard: &str| {
        format!(
            "broadcast chan c; clock x;
            process S() {{ state a; init a; trans a -> a {{ sync c!; }}; }}
            process R() {{ state a, b; init a; trans {guard}; }}
            system S, R;"
        )
    };
    let alone = |mut claim: Claim<'static>| {
        claim.cycle = &[&[0]];
        claim.labels = &["R.a"];
        claim
    };
    for guard in ["x >= 2 && x <= 4", "x <= 4 && x >= 2"] {
        let edge = format!("a -> b {{ guard {guard}; sync c?; }}");
        assert_eq!(replay(&model(&edge), alone), Ok(()));
        let closed = format!("{edge}, a -> b {{ guard x > 6; sync c?; }}");
        assert_eq!(replay(&model(&closed), alone), Err(ErrorKind::Rejected));
    }
}

#[test]
fn a_step_is_named_by_its_channel_and_its_selected_values() {
    let text = "typedef int[1,2] row_t; broadcast chan c[row_t][3]; int[1,2] i = 2;
        process P() { state a, b; init a;
            trans a -> b { select k : int[1,1]; sync c[i][k]!; assign i = 1; }; } system P;";
    let budget = budget();
    let model = Model::parse(&budget, text).unwrap();
    let system = model.system(&budget).unwrap();
    let mut query = Query::new(&budget, system, "E<> P.b", &Options::default()).unwrap();
    assert_eq!(query.run(), Ok(Answer::Satisfied));
    let witness = query.witness(1).unwrap().unwrap();
    let channel = model.channel_of(&budget, 0, witness.initial()).unwrap();
    assert_eq!((channel.to_string().as_str(), model.selected(EdgeId(0))), ("c[2][1]", "k=1"));
    assert_eq!(model.channel_of(&budget, 1, witness.initial()), None);
}

/// Has a bit of every rule.
const EVERYTHING: &str = "broadcast chan all[2]; urgent chan u; chan priority u < default < all;
    clock x, y; int[0,1] i[2] = { 1, 0 };
    process S() { state a, b, c; branchpoint p; init a;
        trans a -> p { guard x >= 1 && x <= 3; sync all[i[0]]!; assign y = 0; },
            p -> b { guard x - y < 9; }, b -> c { guard i[1] == 0; sync u!; }; }
    process R() { state a, b { x <= 2 }, c; init a;
        trans a -> b { guard x > 1; sync all[i[0]]?; }, a -> c { }, c -> c { sync u?; }; }
    system S < R;";

#[test]
fn any_allocation_may_fail() {
    // The run has a split step: R leaves before 1 or after 2, where the broadcast is impossible.
    let text = "E<> S.c";
    let (_, witnesses) = verify(EVERYTHING, text, &Options::default(), 1).unwrap();
    for failing in 0.. {
        let hooks = Hooks { failing: failing..failing + 1, ..Hooks::default() };
        let budget = Budget::hooks(&hooks, usize::MAX);
        let run = || -> Result<(), Error> {
            let model = Model::parse(&budget, EVERYTHING)?;
            let mut query = Query::new(&budget, model.system(&budget)?, text, &Options::default())?;
            let answer = match query.run()? {
                Answer::Unknown(Pause::OutOfMemory) => query.run()?,
                answer => answer,
            };
            assert_eq!(answer, Answer::Satisfied, "at {failing}");
            let (witness, _) = &witnesses[0];
            witness.with_claim(text, false, |claim| nonzeno::replay(&budget, &model, claim))
        };
        let outcome = run().map_err(|error| error.kind());
        assert_eq!((budget.used(), hooks.live.load(Relaxed)), (0, 0), "a leak at {failing}");
        if hooks.calls.load(Relaxed) <= failing {
            return assert_eq!(outcome, Ok(()));
        }
        assert!(matches!(outcome, Ok(()) | Err(ErrorKind::OutOfMemory)), "{outcome:?}");
    }
}
