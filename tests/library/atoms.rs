//! The atoms of formulas: names that look like operators, and atoms that have no value.

use nonzeno::{CaveatKind, Error, ErrorKind, Model, Options, Verdict};

use crate::support::{Question, budget, every_way, small};

/// Whether `formula` holds, which must be the same for every way to search.
fn holds(model: &str, formula: &str) -> Result<bool, Error> {
    let ask = |options| Question::Formula(formula).ask(model, options).map(|violated| !violated);
    let ways = every_way(Options::default());
    for options in &ways {
        assert_eq!(ask(options), ask(&ways[0]), "{formula} {options:?}");
    }
    ask(&ways[0])
}

#[test]
fn a_name_is_never_silently_an_operator() {
    let model =
        small("int:1:0:9:5:X\nint:2:0:9:1:F\nint:1:0:9:0:U\nlocation:P:a{initial: : labels: G, p}");
    for (formula, expected) in [
        ("G \"X\" == 5", true),
        ("G(\"X\" - 1 < 0)", false),
        ("G X == 5", true),
        ("G X != 5", false),
        ("G(1 + X > F[1] * 5)", true),
        ("G F[0] == 1", true),
        ("G \"F\"[1] == 2", false),
        ("G F p", true),
        ("X(U == 0) && X !U", true),
        ("F[<=1] G", true),
        ("G G && (G -> p)", true),
        ("G \"P.a\"", true),
        ("X(-1 < 0)", true),
    ] {
        assert_eq!(holds(&model, formula), Ok(expected), "{formula}");
    }
    for formula in ["G(X - 1 < 0)", "GX -1 < 0"] {
        let error = holds(&model, formula).unwrap_err();
        assert!(error.is_in_question() && error.message().contains("write `\"X\"`"), "{error}");
    }
    let model = small("int:1:0:1:0:true\nlocation:P:a{initial:}");
    assert_eq!(holds(&model, "G true"), Ok(true));
    assert_eq!(holds(&model, "G \"true\""), Ok(false));
}

#[test]
fn a_label_takes_no_index() {
    let error = holds(&small("location:P:a{initial: : labels: p}"), "p[0]").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert_eq!(error.message(), "`p` is a label, and takes no index");
}

/// `i` counts from 0 to 3, which is past the end of `slot`.
fn stairs() -> String {
    small(
        "int:1:0:3:0:i\nint:3:0:1:0:slot\nlocation:P:a{initial: : invariant: x <= 1}
         edge:P:a:a:e{provided: x == 1 && i < 3 : do: x = 0; i = i + 1}
         edge:P:a:a:e{provided: x == 1 && i == 3 : do: x = 0}",
    )
}

#[test]
fn an_atom_that_the_verdict_does_not_need_may_have_no_value() {
    for (formula, expected) in [
        ("G(i < 3 -> F slot[i] == 0)", true),
        ("G(i != 0 -> F[<=2] 6 / i >= 2)", true),
        ("G(slot[i] == 0 || i == 3)", true),
        ("G(slot[i] == 0 || X i == 3)", true),
        ("slot[i] == 0 U i == 3", true),
        ("F 6 / i == 3", true),
        ("X 6 / i == 6", true),
        ("X 6 / i == 5", false),
        ("G(i < 3 && slot[i] == 0)", false),
    ] {
        assert_eq!(holds(&stairs(), formula), Ok(expected), "{formula}");
    }
    let barred = small(
        "int:1:0:3:1:n\nlocation:P:a{initial:}\nlocation:P:b{invariant: x <= 0}
         edge:P:a:b:e{provided: x >= 1 : do: n = 0}",
    );
    assert_eq!(holds(&barred, "G(6 / n > 1)"), Ok(true));
}

#[test]
fn an_atom_that_the_verdict_hangs_on_is_an_error() {
    let stays = small("int:1:0:3:0:i\nlocation:P:a{initial:}");
    for (model, formula, column, words) in [
        (stairs(), "G slot[i] == 0", 3, "an index out of bounds"),
        (stairs(), "G F !(slot[i] == 1)", 7, "an index out of bounds"),
        (stairs(), "G(i == 0 -> F[<1] 6 / i > 0)", 19, "a division by zero"),
        (stairs(), "G i * 9223372036854775807 >= 0", 3, "an overflow"),
        (stays, "F 6 / i == 1", 3, "a division by zero"),
    ] {
        let error = holds(&model, formula).unwrap_err();
        assert_eq!((error.kind(), error.column()), (ErrorKind::Runtime, Some(column)), "{error}");
        assert!(error.is_in_question() && error.message().contains(words), "{error}");
    }
}

#[test]
fn a_formula_that_holds_for_want_of_runs_has_a_caveat() {
    let stops = "location:P:b{invariant: x <= 1}\nedge:P:a:b:e";
    for (rest, formula, expected) in [
        (
            "location:P:a{initial: : invariant: x > 1}".to_owned(),
            "false",
            Some(CaveatKind::NoStart),
        ),
        ("location:P:a{initial: : invariant: x < 1}".to_owned(), "false", Some(CaveatKind::NoRun)),
        (format!("location:P:a{{initial:}}\n{stops}"), "G P.a", Some(CaveatKind::ViolationReached)),
        ("location:P:a{initial:}".to_owned(), "G P.a", None),
    ] {
        let budget = budget();
        let model = Model::parse(&budget, small(&rest)).unwrap();
        let mut check =
            Question::Formula(formula).start(&budget, &model, &Options::default()).unwrap();
        assert_eq!(check.run(), Ok(Verdict::Empty));
        let first = check.caveats(model.system(&budget).unwrap()).unwrap().next();
        assert_eq!(first.map(|caveat| caveat.kind()), expected, "{rest}");
    }
}
