//! UPPAAL's language: its types, operators, functions and templates. Each value is worked out by hand.

use nonzeno::{Answer, Budget, Check, Error, ErrorKind, Extreme, Model, Options, Query, Verdict};

use crate::support::budget;

fn ask(text: &str, query: &str) -> Result<(Answer, Vec<Extreme>), Error> {
    let budget = budget();
    let model = Model::parse(&budget, text)?;
    let mut query = Query::new(&budget, model.system(&budget)?, query, &Options::default())?;
    Ok((query.run()?, query.values().to_vec()))
}

fn holds(text: &str, query: &str) -> bool {
    ask(text, query).unwrap_or_else(|error| panic!("{query}: {error}\n{text}")).0
        == Answer::Satisfied
}

/// A model that runs `update` once.
fn once(declarations: &str, update: &str) -> String {
    format!(
        "{declarations}\nprocess P() {{ state a, b; init a; trans a -> b {{ assign {update}; }}; }}\nsystem P;"
    )
}

/// The value of `r` after `update`.
fn result(declarations: &str, update: &str) -> Result<i64, Error> {
    match ask(&once(&format!("int r, one = 1, two = 2; {declarations}"), update), "sup{P.b}: r")?.1
        [..]
    {
        [Extreme::AtMost(value)] => Ok(value),
        ref other => panic!("{update}: {other:?}"),
    }
}

#[test]
fn operators_have_their_values_whether_folded_or_run() {
    let cases = [
        ("-7 / TWO", -3),
        ("-7 % TWO", -1),
        ("TWO ** 5", 32),
        ("ONE << 4 | TWO >> 1", 17),
        ("-8 >> ONE", -4),
        ("(7 & TWO) + (7 ^ TWO)", 7),
        ("(ONE <? TWO) * 10 + (ONE >? TWO)", 12),
        ("ONE xor TWO", 0),
        ("ONE imply 0 imply 0", 1),
        ("(TWO && TWO) + (0 || TWO)", 2),
        ("!TWO == 2", 0),
        ("ONE < TWO < TWO", 1),
        ("ONE == 1 ? TWO == 1 ? 5 : 6 : 7", 6),
        ("ONE == 2 && 1 / (ONE - 1) > 0", 0),
        ("abs(ONE - 9)", 8),
        ("sum (i : int[1,4]) i * TWO", 20),
        ("forall (i : int[0,2]) exists (j : int[0,2]) i + j == TWO", 1),
        ("UINT8_MAX + INT8_MIN * ONE", 127),
    ];
    for (expression, value) in cases {
        for (one, two) in [("1", "2"), ("one", "two")] {
            let update = format!("r = ({})", expression.replace("ONE", one).replace("TWO", two));
            assert_eq!(result("", &update), Ok(value), "{update}");
        }
    }
}

#[test]
fn assignments_are_expressions_and_find_their_place_once() {
    let cases = [
        ("int a[3], i;", "a[i++] += 5, a[++i] = 7, r = a[0] * 100 + a[2] * 10 + i", 572),
        ("int a, b;", "r = (a = b = 3) + a-- + a", 8),
        ("int a, b;", "(one > 1 ? a : b) = 4, r = a * 10 + b", 4),
        ("int a;", "one == 2 && (a = 1), one == 1 || (a = 2), one == 1 && (a += 4), r = a", 4),
        ("bool b;", "b = 5, r = b", 1),
        ("int a = 6;", "a <<= 2, a %= 7, a |= 8, a ^= 1, a &= 14, a /= 2, r = a", 5),
        ("int a[int[3,5]] = {7, 8, 9};", "r = a[two + 2]", 8),
        ("int a[2][3] = {{1,2,3},{4,5,6}};", "a[0] = a[one], r = a[0][two] + (a[0] == a[1])", 7),
        ("int a[40], b[40];", "a[39] = 3, b = a, r = b[39] + (a != b)", 3),
        (
            "typedef struct { int n; struct { bool on; int[0,9] v[2]; } in; } T;\n\
             const T first = {1, {true, {2, 3}}}; T all[2] = {first, {in: {false, {4, 5}}, n: 6}};",
            "all[0].in = all[one].in, r = all[0].n * 100 + all[0].in.v[one] * 10 + first.in.v[one]",
            153,
        ),
        ("int a[2] = {1, 2}, b[2] = {3, 4}, c[2];", "c = one > 1 ? a : b, r = c[1]", 4),
    ];
    for (declarations, update, value) in cases {
        assert_eq!(result(declarations, update), Ok(value), "{update}");
    }
}

#[test]
fn functions_copy_their_arguments_unless_they_are_references() {
    let cases = [
        ("int f(int a, int b) { return a * 10 + b; }", "r = f(f(one, two), f(two, one))", 141),
        ("int f(int a) { return a; }", "r = f(one) + f(two) * 10", 21),
        (
            "int a[3] = {1,2,3}; void swap(int &x, int &y) { int t = x; x = y; y = t; }",
            "swap(a[0], a[two]), swap(one, a[1]), r = a[0] * 100 + a[1] * 10 + one",
            312,
        ),
        ("int a[2]; int f(int v[2]) { v[0] = 9; return v[0]; }", "r = f(a) + a[0]", 9),
        (
            "void inc(int &n) { n++; } void both(int &v[2]) { inc(v[0]); inc(v[1]); inc(v[1]); } int m[2][2];",
            "both(m[one]), r = m[1][0] * 10 + m[1][1] + m[0][1]",
            12,
        ),
        (
            "int find(int v) { for (i : int[1,9]) { int j; for (j = 0; j < i; j++) if (i * j == v) return i * 10 + j; } return -1; }",
            "r = find(two * 6) + find(one * 11)",
            42,
        ),
        (
            "int f() { int n, k; do { n += 3; } while (n < one); while (true) { if (++k > 4) return n + k; } }",
            "r = f()",
            8,
        ),
        (
            "int f() { int s; for (i : int[1,3]) { int t; t += i; s += t; } return s * one; }",
            "r = f() + f()",
            12,
        ),
        (
            "typedef struct { int a; int b; } T; T make(int n) { T t = {n, n + 1}; return t; } const T k = make(5);",
            "r = (make(one) == make(two)) + make(two).b * 10 + k.b",
            36,
        ),
        (
            "int square(int n) { return n * n; } int a[square(2)] = {0, 0, 0, square(3)};",
            "r = a[3]",
            9,
        ),
        (
            "int next() { return ++one; } int f(int a, int b) { return a * 10 + b; }",
            "r = f(one, next())",
            12,
        ),
        (
            "int f(const int n) { const int k = n + 1, size = 2; int a[size] = {n, k}; return a[1]; }",
            "r = f(two)",
            3,
        ),
    ];
    for (declarations, update, value) in cases {
        assert_eq!(result(declarations, update), Ok(value), "{declarations}");
    }
}

#[test]
fn a_run_that_goes_wrong_is_an_error_with_its_cause() {
    let cases = [
        ("int a[int[1,2]];", "r = a[one - 1]", "index 0 of `a` is out of its bounds [1, 2]"),
        ("int a[2][2];", "r = a[0][two]", "index 2 of `a`"),
        ("", "r = 32767 + one", "`r` = 32768 leaves its range"),
        ("int f(int[0,1] n) { return n; }", "r = f(two)", "`n` = 2 leaves its range [0, 1]"),
        ("int[0,1] f(int n) { return n; }", "r = f(two)", "`f` = 2 leaves"),
        ("int f(int n) { if (n > 5) return 1; }", "r = f(two)", "ends without `return`"),
        ("void f() { assert(one == 2); }", "f()", "assertion"),
        ("", "r = 1 << -one", "shift count -1"),
        ("clock x;", "x = -one", "negative"),
    ];
    for (declarations, update, message) in cases {
        let error = result(declarations, update).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Runtime && error.message().contains(message),
            "{update}: {error}"
        );
    }
    assert_eq!(result("void f() { while (true) {} }", "f()").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn an_ill_formed_model_is_refused_with_its_place() {
    let cases = [
        ("const int[0,3] k = 7;", "r = 0", "not in the range [0, 3]"),
        ("int[1,3] k;", "r = 0", "`k` starts at 0"),
        ("int a[3] = {1, 2};", "r = 0", "2 values instead of 3"),
        ("int a[one];", "r = 0", "a constant is needed"),
        ("int f(int n) { return f(n); }", "r = 0", "cannot call itself"),
        ("void unused(int &n) { n = tow; }", "r = 0", "did you mean `two`?"),
        ("const int k = 1;", "k = 2", "in the update of the edge a -> b of `P`"),
        ("void f(int &n) {}", "f(3)", "needs a variable"),
        ("typedef scalar[2] S; S s; scalar[2] t;", "r = s == t", "within its own set"),
        ("typedef scalar[2] S; S s;", "s++", "a scalar can only"),
        ("clock x, y;", "x = y - one", "another clock"),
        ("int a[2], b[3];", "a = b", "the types differ"),
        ("const int one = 3;", "r = 0", "declared twice"),
        ("int a[2000][2000];", "r = 0", "more than 1048576 elements"),
    ];
    for (declarations, update, message) in cases {
        let error = result(declarations, update).unwrap_err();
        assert!(error.message().contains(message), "{declarations}: {error}");
        assert!(error.line().is_some() && error.column().is_some(), "{error}");
    }
    let guarded = "int n; bool f() { return ++n; } process P() { state a; init a; trans a -> a { guard f(); }; } system P;";
    assert!(ask(guarded, "E<> true").unwrap_err().message().contains("only an update may"));
}

const WORKERS: &str = "
    typedef int[0,1] row; typedef int[1,2] column;
    const int cost[row][column] = {{3, 4}, {5, 6}};
    int done[row]; clock t;
    process W(const row i, const column j, int &count, int left) {
        clock x;
        bool ready() { return left > 0; }
        state busy { x <= cost[i][j] }, idle; init busy;
        trans busy -> idle { guard ready() && x == cost[i][j]; assign count++, left--; };
    }
    Q(const row i, const column j) = W(i, j, done[i], 7);
    system Q;";

#[test]
fn free_parameters_make_a_process_each_and_queries_look_inside() {
    assert_eq!(
        ask(WORKERS, "inf{Q(1,2).idle}: t, done[0], Q(1,1).left").unwrap().1,
        [6, 2, 6].map(Extreme::AtLeast)
    );
    assert!(holds(WORKERS, "A[] forall (i : row) done[i] == (sum (j : column) Q(i,j).idle)"));
    assert!(holds(
        WORKERS,
        "A[] forall (i : row) i < 1 imply (Q(i + 1, 1).idle imply Q(i, 2).idle)"
    ));
    assert!(holds(
        WORKERS,
        "A[] forall (j : column) Q(0,j).ready() && (Q(0,j).busy imply Q(0,j).x <= cost[0][j])"
    ));
    assert!(!holds(WORKERS, "E<> exists (i : row) Q(i,1).busy && t > 5"));
    for (query, message) in [
        ("E<> Q(2,1).idle", "no process"),
        ("E<> Q(0,1).idel", "`idle`"),
        ("E<> done[0]++", "only an update"),
    ] {
        let error = ask(WORKERS, query).unwrap_err();
        assert!(error.is_in_question() && error.message().contains(message), "{error}");
    }
}

#[test]
fn formulas_have_the_same_atoms() {
    let cases = [
        ("F (forall (i : row) done[i] == 2)", Verdict::Empty),
        ("Q(1,1).busy U (Q(0,1).idle && (done[0] & 2) == 2)", Verdict::Empty),
        ("G (Q(0,1).idle -> F[<=3] Q(1,2).idle)", Verdict::Empty),
        ("G (Q(0,1).idle -> F[<3] Q(1,2).idle)", Verdict::NonEmpty),
        ("G (Q(0,1).ready() -> (Q(0,1).left == 7))", Verdict::NonEmpty),
    ];
    let budget = budget();
    let model = Model::parse(&budget, WORKERS).unwrap();
    for (formula, verdict) in cases {
        let check =
            Check::ltl(&budget, model.system(&budget).unwrap(), formula, &Options::default());
        assert_eq!(check.and_then(|mut check| check.run()), Ok(verdict), "{formula}");
    }
}

#[test]
fn a_name_means_what_was_declared_before_the_code_that_uses_it() {
    let text = "int n = 1; int global() { return n; }
        process P() { int early() { return n; } int n = 2; int late() { return n; } int r;
            state a, b; init a; trans a -> b { select n : int[3,3]; assign r = global() * 1000 + early() * 100 + late() * 10 + n; }; }
        system P;";
    assert_eq!(ask(text, "sup: P.r").unwrap().1, [Extreme::AtMost(1123)]);
}

#[test]
fn a_clock_that_a_function_may_leave_alone_keeps_its_bounds() {
    // Were the reset taken for certain, `a` would forget x, and `c` could be reached.
    let text = "clock x, y; int n; void maybe() { if (n == 0) return; x = 0; }
        process P() { state s { y <= 5 }, a { y <= 0 }, b { y <= 0 }, c; init s;
            trans s -> a { guard y == 5; assign y = 0; }, a -> b { assign maybe(); }, b -> c { guard x < 3; }, c -> c { assign n = 1; }; }
        system P;";
    assert!(!holds(text, "E<> P.c"));
}

#[test]
fn an_int_that_bounds_a_clock_counts_with_the_values_that_it_gets() {
    let text = |update: &str| {
        format!("clock x, y; int n = 2; process P() {{ state a {{ y <= 1 }}, b; init a;
            trans a -> a {{ guard y == 1; assign y = 0; }}, a -> b {{ guard x == n; assign {update}; }}, b -> a {{ assign y = 0; }}; }} system P;")
    };
    let budget = budget();
    let model = Model::parse(&budget, text("n = 5")).unwrap();
    let mut query =
        Query::new(&budget, model.system(&budget).unwrap(), "E<> false", &Options::default())
            .unwrap();
    assert_eq!(query.step(1000), Ok(Answer::NotSatisfied));
    assert_eq!(ask(&text("n = (n + 1) % 30, x = 0"), "sup: n").unwrap().1, [Extreme::AtMost(29)]);
}

#[test]
fn an_index_that_assigns_does_not_mislead_the_inference() {
    let text =
        "clock x, y; int w; const int a[2] = {1, 0}; void f() { int v = 0; if (v < a[v++]) w = 9; }
        process P() { state s { y <= 5 }, m, b; urgent m; init s;
            trans s -> m { assign f(); }, m -> b { guard x > w; }; }
        system P;";
    assert!(!holds(text, "E<> P.b"));
}

#[test]
fn plain_ints_can_bound_differences_of_clocks() {
    let text = "clock x, y, z; int d, fixed = 3;
        process P() { state a { z <= 1 }, b; init a;
            trans a -> a { guard d < 20 && z == 1; assign d++, y = z = 0; }, a -> b { guard x - y > d; }; }
        system P;";
    assert!(holds(text, "A[] not P.b && y == z"));
    assert!(holds(text, "A[] x - y <= fixed imply d <= 3"));
}

#[test]
fn a_branch_can_have_the_channel_and_an_unknown_label_is_warned_of() {
    let text = "chan c; int n;
        process S() { state a, b; branchpoint p; init a; trans a -> p { assign n = 1; }, p -> b { sync c!; }; }
        process R() { state a, b; init a; trans a -> b { sync c?; assign n *= 5; }; }
        system S, R;";
    assert!(holds(text, "A[] S.b == R.b && n == 5 * S.b") && holds(text, "E<> S.b"));

    let text = "<nta><template><name>P</name><location id='a'/><init ref='a'/>
        <transition><source ref='a'/><target ref='a'/><label kind='synchronization'>c!</label></transition>
        </template><system>system P;</system></nta>";
    let budget = budget();
    let model = Model::parse(&budget, text).unwrap();
    let warnings: Vec<_> = model.warnings().map(|own| (own.line(), own.to_string())).collect();
    assert_eq!(
        warnings,
        [(2, "the kind of label `synchronization` is unknown, and ignored".into())]
    );
}

/// Ear `i` starts its clock at time `i`, and hears only while that is from 2 to 4. The call comes
/// at any time from `count` to 2 later, and again 1 after that.
fn ears(count: usize) -> String {
    format!(
        "const int N = {count}; typedef int[0,N-1] ear; broadcast chan c; clock t, since; int heard;
        process E(const ear i) {{ clock x; state off {{ x <= i }}, on; init off;
            trans off -> on {{ guard x == i; assign x = 0; }},
                on -> on {{ guard x >= 2 && x <= 4; sync c?; assign heard++; }}; }}
        process S() {{ state a {{ t <= N + 2 }}, b {{ since <= 1 }}, d; init a;
            trans a -> b {{ guard t >= N; sync c!; assign since = 0; }},
                b -> d {{ guard since == 1; sync c!; }}; }}
        system S, E;"
    )
}

#[test]
fn a_broadcast_with_many_guarded_receivers_is_listed_zone_by_zone() {
    // With 20 ears there are far too many cases to list for all clock values.
    for text in [4, 6, 20].map(ears) {
        let extremes = |query| ask(&text, query).unwrap().1;
        assert_eq!(extremes("sup{S.b}: heard"), [Extreme::AtMost(3)]);
        assert_eq!(extremes("inf{S.b}: heard"), [Extreme::AtLeast(2)]);
        assert_eq!(extremes("sup{S.d}: heard"), [Extreme::AtMost(6)]);
        assert_eq!(extremes("inf{S.d}: heard"), [Extreme::AtLeast(3)]);
        assert!(holds(&text, "A[] deadlock imply S.d"));
        assert!(holds(&text, "A<> S.d") && holds(&text, "A[] not timelock"));

        let budget = budget();
        let model = Model::parse(&budget, &text).unwrap();
        let check = |formula| {
            Check::ltl(&budget, model.system(&budget).unwrap(), formula, &Options::default())
                .unwrap()
        };
        assert_eq!(check("F G heard >= 3").run(), Ok(Verdict::Empty));
        let mut violated = check("G heard < 6");
        assert_eq!(violated.run(), Ok(Verdict::NonEmpty));
        let witness = violated.witness(1).unwrap();
        let calls = witness.run().map(|(_, step)| step.ids.len()).filter(|&edges| edges > 1);
        assert_eq!(calls.collect::<Vec<_>>(), [4, 4]);
    }
}

#[test]
fn reading_and_asking_survive_each_size_of_budget() {
    let mut size = 0;
    loop {
        size += 512;
        let budget = Budget::heap(size);
        let answer = Model::parse(&budget, WORKERS).and_then(|model| {
            Query::new(
                &budget,
                model.system(&budget)?,
                "E<> Q(1,2).ready() && done[1] == 2",
                &Options::default(),
            )?
            .run()
        });
        match answer {
            Ok(Answer::Satisfied) => break,
            Ok(answer) => assert!(matches!(answer, Answer::Unknown(_))),
            Err(error) => assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{error}"),
        }
    }
    assert!(size > 4096);
}
