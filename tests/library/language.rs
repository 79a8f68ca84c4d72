//! The `.tck` language: what it means, what it refuses, and files as people save them.

use nonzeno::ErrorKind::{self, Invalid, Limit, Runtime, Syntax, Unsupported};
use nonzeno::{Error, Extrapolation, GraphKind, Model, Options};

use crate::support::{Question, budget, explore, read, small, utf16};

/// Whether `first` can be taken, and `second` after it. The first is on line 12.
fn passes(first: &str, second: &str) -> Result<bool, Error> {
    let text = small(&format!(
        "int:1:-9:9:0:n\nint:3:0:9:0:v\nint:1:2:2:2:K
         location:P:a{{initial:}}\nlocation:P:b\nlocation:P:c
         edge:P:a:b:e{{{first}}}\nedge:P:b:c:e{{{second}}}"
    ));
    Question::Formula("G !P.c").ask(&text, &Options::default())
}

#[test]
fn statements_compute_as_in_c() {
    for (statements, value) in [
        ("n = 1 + 2 * 3", 7),
        ("n = (1 + 2) * -3", -9),
        ("n = 7 - 2 - 1", 4),
        ("n = -7; n = n / K", -3),
        ("n = -7; n = n % K", -1),
        ("n = 7 % -2 + 8 / 2 / 2", 3),
        ("n = (n != 0 && 1 / n > 0) + 2", 2),
        ("n = (2 && 3) + (!0) + (1 < 2)", 3),
        ("v[1] = 2; v[v[1]] = 5; n = v[2] - v[0]", 5),
        ("if n == 0 then n = 1 else n = 2 end", 1),
        ("if n then n = 1 else if 0 then nop else n = 3 end end;", 3),
        ("local i = 1; while i <= 3 do n = n + i; i = i + 1 end", 6),
        ("local w[2]; local big = 1000000; w[1] = big * big; n = w[0] + w[1] / big / big", 1),
        ("n = (n == 0 || 1 / n > 0) + (0 || 5) + (false || true && n)", 2),
        ("if n == 0 then local k = 1; n = k else local k = 2; n = k end", 1),
        ("if n == 1 then local k = 1 else local k = 2 end; n = k", 2),
        ("if n == 0 then local k = 1 end; local k[2]; k[1] = 4; n = k[0] + k[1]", 4),
        ("local i; while i < 2 do local k; k = k + 3; n = n + k; i = i + 1 end", 6),
        ("n = (if n < 1 then 4 else 1 / n)", 4),
    ] {
        for (other, expected) in [(value, true), (value - 1, false)] {
            let found = passes(&format!("do: {statements}"), &format!("provided: n == {other}"));
            assert_eq!(found, Ok(expected), "{statements}");
        }
    }
    assert_eq!(passes("do: n = 2 : do: n = n * 3", "provided: n > 5 : provided: n < 7"), Ok(true));
    assert_eq!(passes("do: n = 7", "provided: n > 5 : provided: n < 7"), Ok(false));
}

#[test]
fn clock_constraints_can_be_written_in_any_order() {
    // At the second edge x is 3 and y is 1.
    for (guard, expected) in [
        ("3 > x", false),
        ("3 >= x", true),
        ("1 < x <= 3", true),
        ("1 < x < 3", false),
        ("y < x", true),
        ("x < y", false),
        ("x - y == K", true),
        ("x <= y + 1", false),
        ("K + 1 > y - x", true),
        ("1 && x <= K + 1", true),
        ("0 && x <= 3", false),
        ("!(x < 3)", true),
        ("!(x <= 3)", false),
        ("x + 1 == 4", true),
        ("x <= n", false),
        ("x > -1", true),
        ("true && x == 3", true),
        ("false", false),
        ("(n == 0 || x < 1)", true),
        ("(x < 1 || n == 1 || n == 2)", false),
        ("(x < 1 || n == 1 || n == 0)", true),
        ("(n == 1 || x > 2 && (n == 0 || y > 5))", true),
        ("(n == 1 || x > 2 && (n == 1 || y > 5))", false),
        ("-x < -2", true),
        ("!(n == 0 && x < 3)", true),
        ("!(n == 0 && x <= 3)", false),
        ("!(x <= 3 && n == 1)", true),
        ("!(n == 1 || x < 3)", true),
        ("!(n == 0 || x < 3)", false),
        ("!(x < 1 || x > 3)", true),
        ("!(x < 1 || x > 2)", false),
        ("!(n != 0 && x < 9 && 1 / n > 0)", true),
        ("!(x != 3 || !(x > 2 && y < 2))", true),
        ("!!(x == 2)", false),
        ("(x == 3 && (n == 0))", true),
    ] {
        let found = passes("provided: x == 2 : do: y = 0", &format!("provided: y == 1 && {guard}"));
        assert_eq!(found, Ok(expected), "{guard}");
    }
    for update in [
        "y = x + 1",
        "y = 1 + x",
        "y = 3",
        "y = x; y = y + 1",
        "n = 3; y = n",
        "local d = 1; y = x + d",
        "local d = 5; d = d - 4; y = x + d",
        "local d[2]; if n == 0 then d[1] = 1 end; y = x + d[1]",
        "local d = 3; while d > 0 do y = x + d; d = d - 1 end",
        "local d; while d < 100 do d = d + 1 end; y = x + d / 100",
        "local d = 33; while d > 1 do d = d - 1 end; y = x + d",
        "local d = 5000; while d > 1 do d = d - 1 end; y = x + d",
        "local d = 5000; while d != 1 do d = d - 1 end; y = x + d",
        "local d = 5000; while d do d = d - 1; y = x + 1 end; y = y + d",
        "local d = 5000; while d > 1 do d = d - 1; y = x + d end",
        "local d; while d < 900 do d = d + 1 end; while d > 1 do d = d - 1 end; y = x + d",
        "local i; local d = 4; while i < 3 do d = d - 1; i = i + 1 end; y = x + d",
        "local d = n + 1; y = x; if !(d < 0) then y = y + d end",
        "local d = n + 1; y = x; if !(d < 0 || d > 5) then y = y + d end",
    ] {
        for (value, expected) in [(4, true), (3, false)] {
            let found = passes(
                &format!("provided: x == 2 : do: {update}"),
                &format!("provided: x == 3 && y == {value}"),
            );
            assert_eq!(found, Ok(expected), "{update}");
        }
    }
}

#[test]
fn code_that_cannot_run_is_no_reason_to_refuse_a_model() {
    for first in [
        "provided: x <= 5 : do: if v[0] < 0 then x = x + v[0] else x = 0 end",
        "provided: x <= 5 : do: if n < -9 then x = x + n end",
        "provided: x <= 5 : do: if n > 0 && n < 0 then x = x - 1 end",
        "provided: x <= 5 : do: while n + 1 > 10 do x = x - 1 end",
        "provided: x <= 5 : do: x = x + (if n > 9 then 9 - n else n + 9)",
        "provided: x - y <= 2 : do: if n > 9 then x = y + n / 10 end",
        "do: if n == 2 then x = n * 1000000000000 end",
        "do: local i = 2000000000000; if n == 1 then x = i end",
    ] {
        assert_eq!(passes(first, ""), Ok(true), "{first}");
    }
    for first in ["do: if n == 1 then x = 2000000000000 end", "provided: x > -2000000000000"] {
        let error = passes(first, "").unwrap_err();
        assert_eq!((error.kind(), error.line()), (Limit, Some(12)), "{first}: {error}");
    }
}

#[test]
fn what_a_loop_computes_can_set_a_clock_of_a_diagonal() {
    for (statements, value) in [
        ("local s; while s < 100 do s = s + 1 end", 100),
        ("local s; while s < 5000 do s = s + 1 end", 5000),
        ("local i; local s; while i < 3 do s = s + 2; i = i + 1 end", 6),
        (
            "local i; local s; while i < 3 do local j; while j < i do s = s + 1; j = j + 1 end; i = i + 1 end",
            3,
        ),
    ] {
        for (other, expected) in [(value, true), (value - 1, false)] {
            let first = format!("do: {statements}; x = s; y = 0");
            assert_eq!(
                passes(&first, &format!("provided: x - y == {other}")),
                Ok(expected),
                "{first}"
            );
        }
    }
}

#[test]
fn a_fault_names_the_line_and_the_variable() {
    for (first, kind, words) in [
        ("do: n = 10", Runtime, "`n` = 10 leaves its range [-9, 9]"),
        ("do: v[1] = -1", Runtime, "`v[1]` = -1 leaves its range"),
        ("do: v[n + 3] = 1", Runtime, "index 3 is out of bounds for `v`"),
        ("provided: v[n - 1] == 0", Runtime, "index -1 is out of bounds for `v`"),
        (
            "do: v[2] = 1 / n",
            Runtime,
            "division by zero, in edge P: a -> b, while computing `v[2]`",
        ),
        ("do: n = 9223372036854775807 + K", Runtime, "overflows 64 bits"),
        ("provided: x >= 0 || 1 / n > 0", Runtime, "division by zero"),
        ("do: local i = 2000000000000; x = i", Limit, "2000000000000 is beyond"),
        ("provided: !(x < 1 && y < 1)", Invalid, "this negation is no conjunction"),
        ("do: x = n - 1", Runtime, "clock `x` gets a negative value"),
        ("do: x = y - 1", Runtime, "clock `x` gets a negative value"),
        ("do: while 1 do nop end", Limit, "`while` has not ended after 1000000 turns"),
        ("do: x = x - 1 : provided: x >= 1", Unsupported, "no finite bounds"),
        ("do: x = y + 1 : provided: x - y < 3", Unsupported, "undecidable with both"),
    ] {
        let error = passes(first, "").unwrap_err();
        assert_eq!((error.kind(), error.line()), (kind, Some(12)), "{first}: {error}");
        assert!(error.message().contains(words), "{first}: {error}");
    }
    // What the clocks never allow is no fault.
    assert_eq!(passes("provided: x < 1 && y > 1 : do: n = 10", ""), Ok(false));
    assert_eq!(passes("provided: y >= 1 : do: x = y - 1", "provided: x == 0 && y == 1"), Ok(true));
}

fn refusal(text: impl AsRef<[u8]>) -> Error {
    Model::parse(&budget(), text).unwrap_err()
}

#[test]
fn an_error_gives_its_line_column_and_cause() {
    let cases: [(&str, ErrorKind, u32, &str); 16] = [
        ("edge:P:a:b:e", Invalid, 10, "`b` is not declared as a location of this process"),
        ("edge:P:a:a:f", Invalid, 12, "`f` is not declared as an event"),
        ("edge:P:a:a", Syntax, 11, "an event is missing"),
        ("edge:P:a:a:e{provided: z < 1}", Invalid, 24, "`z` is not declared"),
        ("edge:P:a:a:e{provided: x < 1 || y < 1}", Invalid, 24, "write two edges"),
        ("edge:P:a:a:e{provided: x = 1}", Invalid, 24, "a clock is no condition"),
        ("edge:P:a:a:e{provided: x != 1}", Invalid, 24, "`!=`"),
        ("edge:P:a:a:e{provided: x + y < 1}", Invalid, 28, "clocks cannot be added"),
        ("edge:P:a:a:e{provided: x < 1.5}", Syntax, 28, "numbers are integers"),
        ("edge:P:a:a:e{do: x = 0", Syntax, 23, "the end of the input"),
        ("edge:P:a:a:e{do: x = 2 * y}", Invalid, 26, "involves a clock"),
        ("location:P:a", Invalid, 1, "already declared"),
        ("int:1:0:3:4:n", Invalid, 1, "initial value 4 is not in the range"),
        ("clock:0:z", Invalid, 1, "size 0"),
        ("sync:P@e:P@e", Invalid, 1, "twice"),
        ("place:P:b", Syntax, 1, "found `place`"),
    ];
    for (line, kind, column, words) in cases {
        let error = refusal(small(&format!("location:P:a{{initial:}}\n{line}")));
        assert_eq!(
            (error.kind(), error.line(), error.column()),
            (kind, Some(7), Some(column)),
            "{line}: {error}"
        );
        assert!(error.message().contains(words), "{line}: {error}");
    }
    assert!(refusal(small("location:P:a")).message().contains("no initial location"));
    let weak = "location:P:a{initial:}\nedge:P:a:a:e{provided: x < 1}\nprocess:Q\nlocation:Q:a{initial:}\nsync:Q@e:P@e?";
    assert_eq!((refusal(small(weak)).kind(), refusal(small(weak)).line()), (Unsupported, Some(7)));
}

#[test]
fn an_unknown_label_is_an_error_and_an_unknown_attribute_a_warning() {
    let text = small("location:P:a{initial: : colour: red : labels: p, q}");
    let error = Question::Labels(&["r"]).ask(&text, &Options::default()).unwrap_err();
    assert_eq!(error.message(), "no location has the label `r`; the labels are: p, q");
    let budget = budget();
    let model = Model::parse(&budget, text).unwrap();
    let warnings: Vec<_> =
        model.warnings().map(|warning| (warning.line(), warning.to_string())).collect();
    assert_eq!(warnings, [(6, "the attribute `colour` is unknown, and ignored".to_owned())]);
}

fn warnings(text: &str) -> Vec<String> {
    let budget = budget();
    Model::parse(&budget, text).unwrap().warnings().map(|warning| warning.to_string()).collect()
}

#[test]
fn only_a_close_name_is_suggested() {
    for (attribute, meant) in [
        ("invarient", Some("invariant")),
        ("Urgent", Some("urgent")),
        ("lable", Some("labels")),
        ("provided", None),
        ("layout", None),
    ] {
        let [warning] = &warnings(&small(&format!("location:P:a{{initial: : {attribute}:}}")))[..]
        else {
            panic!("{attribute}")
        };
        let suggested =
            warning.split_once("did you mean `").map(|(_, rest)| &rest[..rest.len() - 2]);
        assert_eq!(suggested, meant, "{warning}");
    }
    let model = small("int:1:0:1:0:level\nlocation:P:a{initial: : labels: ready}");
    for (name, meant) in
        [("levle", true), ("raedy", true), ("P.b", true), ("n", false), ("broken", false)]
    {
        let error = Question::Formula(name).ask(&model, &Options::default()).unwrap_err();
        assert_eq!(error.message().contains("did you mean"), meant, "{error}");
    }
    let error = refusal(format!("{model}\nedge:P:a:a:e{{do: levl = 1}}"));
    assert!(error.message().ends_with("did you mean `level`?"), "{error}");
}

#[test]
fn a_local_never_shows_what_another_edge_or_run_left_in_it() {
    let second = "do: if n == 1 then local k = 1 end; n = k";
    let text = |last: &str| {
        small(&format!(
            "int:1:0:3:0:n\nlocation:P:a{{initial:}}\nlocation:P:b\nlocation:P:c
             edge:P:a:b:e{{do: local j = 3}}\nedge:P:b:c:e{{{second}}}\n{last}"
        ))
    };
    assert_eq!(Question::Formula("G n == 0").ask(&text(""), &Options::default()), Ok(false));
    let again = text("edge:P:c:b:e{do: local j[2]; j[0] = 2}");
    assert_eq!(Question::Formula("G n == 0").ask(&again, &Options::default()), Ok(false));
    assert!(warnings(&again)[0].contains("`k` is used outside the block"));
    let nested = refusal(text("edge:P:c:c:e{do: local k; if n then local k end}"));
    assert!(nested.message().contains("already declared"), "{nested}");
}

#[test]
fn a_local_of_two_sizes_cannot_be_used_outside_its_blocks() {
    for statements in [
        "if n == 0 then local b[2]; b[0] = 4 else local b[3] end; n = b[0]",
        "if n then local b[2] end; if n then local b[3] end; if n then local b[3] end; n = b[0]",
        "while n < 2 do if n then local b[2] end; n = b[0]; local b[3]; b[0] = 2 end",
    ] {
        let error = passes(&format!("do: {statements}"), "").unwrap_err();
        assert!(error.message().contains("`b` has two sizes"), "{statements}: {error}");
    }
}

#[test]
fn a_local_hides_a_later_variable_and_no_earlier_one() {
    let edge = "edge:P:a:b:e{do: local i = 1; n = i}";
    for guard in ["1", "true", "i == 0"] {
        let text = |rest: &str| {
            small(&format!(
                "location:P:a{{initial: : invariant: {guard}}}\nlocation:P:b\nint:1:0:1:0:n\n{rest}"
            ))
        };
        let later = text(&format!("{edge}\nint:1:0:1:0:i"));
        let hides =
            Question::Formula("G(P.b -> n == 1 && i == 0)").ask(&later, &Options::default());
        assert_eq!(hides, Ok(false), "{guard}");
        let earlier = refusal(text(&format!("int:1:0:1:0:i\n{edge}")));
        assert!(earlier.message().contains("already declared"), "{guard}: {earlier}");
    }
}

#[test]
fn a_variable_may_be_declared_after_its_use() {
    let text = small(
        "location:P:a{initial: : invariant: z <= late[1] # clock:1:no {
         }\nlocation:P:b\nedge:P:a:b:e{provided: z == 2 && true == 7 :
         int: 3}\n  clock:1:z\nint:2:0:5:2:late{note: any}\nint:1:0:9:7:true",
    );
    assert_eq!(Question::Formula("F[<=2] P.b").ask(&text, &Options::default()), Ok(false));
    assert_eq!(Question::Formula("F[<2] P.b").ask(&text, &Options::default()), Ok(true));
    let twice = refusal(format!("{text}\nclock:1:z"));
    assert_eq!((twice.line(), twice.kind()), (Some(14), Invalid), "{twice}");
}

#[test]
fn a_chain_of_any_length_needs_no_stack() {
    let chain = |operand: &str, joint: &str| vec![operand; 50_000].join(joint);
    let first = format!(
        "provided: {} && ({}) : do: {}; n = {} + 1",
        chain("x >= n", " && "),
        chain("n == 0", " || "),
        chain("n = n", "; "),
        chain("n", " + "),
    );
    assert_eq!(passes(&first, "provided: n == 1"), Ok(true));
    let negated = |operand: &str| passes(&format!("provided: !({})", chain(operand, " || ")), "");
    assert_eq!(negated("x < 1 || n == 1"), Ok(true));
    assert_eq!(negated("x == 1 || n == 1").unwrap_err().kind(), Invalid);
}

#[test]
fn ordinary_files_give_the_clean_files_model() {
    let clean = read("tests/samples/language.tck");
    let marked = format!("\u{feff}{clean}");
    let spaced =
        clean.replace(':', "\t: ").replace('{', " {\n\t").replace('}', "\n} ").replace('@', " @ ");
    let size = |text: &str| explore(text, GraphKind::Zg, &["p", "q"], Extrapolation::LuPlus);
    for bytes in [
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.trim_end().into(),
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        utf16(&clean, u16::to_le_bytes),
        [b"# Gr\xf6\xdfe\n", clean.as_bytes()].concat(),
        spaced.into_bytes(),
    ] {
        let budget = budget();
        assert_eq!(Model::parse(&budget, &bytes).unwrap().edges().count(), 5);
        assert_eq!(size(nonzeno::Text::decode(&budget, &bytes).unwrap().as_str()), size(&clean));
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    for (bytes, words) in [
        (&b"<?xml version=\"1.0\"?>\n<nta></nta>"[..], "has no `system` line"),
        (b"const int N = 3;\nprocess P() {}", "has no `system` line"),
        (b"clock x, y;", "has no `system` line"),
        (b"\xff\xfe\0\0s\0\0\0", "UTF-32"),
        (b"system:caf\xe9", "save the file as UTF-8"),
        (b"", "expected `system:NAME`"),
        (b"\x7fELF\x02", "expected `system:NAME`"),
    ] {
        assert!(refusal(bytes).message().contains(words), "{}", refusal(bytes));
    }
}

#[test]
fn what_a_converter_from_uppaal_writes_is_read() {
    let text = "system:System\nevent:tau\nint:1:4:4:4:Train.0.d\nclock:1:Train.0.x\nprocess:Train.0
        location:Train.0:id0{initial::invariant:(1 && Train.0.x <= Train.0.d)}
        location:Train.0:id1{labels:}
        edge:Train.0:id0:id1:tau{provided:1 && (Train.0.x >= 2):do:Train.0.x = 0}";
    for (formula, violated) in [("F[<=4] Train.0.id1", false), ("F[<4] Train.0.id1", true)] {
        assert_eq!(Question::Formula(formula).ask(text, &Options::default()), Ok(violated));
    }
}
