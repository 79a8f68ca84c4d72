//! Precedence, the three formats, errors with their places, refusals and limits.

use std::string::{String, ToString};
use std::vec::Vec;
use std::{format, vec};

use super::{Extent, expression, file, is_uppaal};
use crate::error::{Error, ErrorKind, Position};
use crate::limits::UPPAAL_NESTING;
use crate::memory::Budget;
use crate::uppaal::syntax::{
    Binary, DeclarationKind, ExpressionId, ExpressionKind, LocationKind, StatementKind, Syntax,
    TypeKind,
};

const BUDGET: usize = 64 << 20;

/// The expression with parentheses around every operator.
fn shown(syntax: &Syntax<'_>, id: ExpressionId) -> String {
    let show = |id| shown(syntax, id);
    let all = |span| syntax.operands.span(span).iter().copied().map(show).collect::<Vec<_>>();
    match syntax.expression(id).kind {
        ExpressionKind::Number(value) => value.to_string(),
        ExpressionKind::Name(name) => syntax.text(name).to_string(),
        ExpressionKind::Deadlock => "DEADLOCK".to_string(),
        ExpressionKind::Timelock => "TIMELOCK".to_string(),
        ExpressionKind::Index(array, index) => format!("{}[{}]", show(array), show(index)),
        ExpressionKind::Field(whole, name) => format!("{}.{}", show(whole), syntax.text(name)),
        ExpressionKind::Call(callee, span) => format!("{}({})", show(callee), all(span).join(", ")),
        ExpressionKind::Unary(operator, a) => format!("({operator:?} {})", show(a)),
        ExpressionKind::Binary(Binary::Compare(comparison), a, b) => {
            format!("({} {} {})", show(a), comparison.symbol(), show(b))
        }
        ExpressionKind::Binary(operator, a, b) => format!("({} {operator:?} {})", show(a), show(b)),
        ExpressionKind::Choice(a, b, c) => format!("({} ? {} : {})", show(a), show(b), show(c)),
        ExpressionKind::Assign(None, a, b) => format!("({} = {})", show(a), show(b)),
        ExpressionKind::Assign(Some(operator), a, b) => {
            format!("({} {operator:?}= {})", show(a), show(b))
        }
        ExpressionKind::Quantified(quantifier, name, _, body) => {
            format!("({quantifier:?} {} {})", syntax.text(name), show(body))
        }
        ExpressionKind::Braces(span) => format!("{{{}}}", all(span).join(", ")),
        ExpressionKind::Designated(name, value) => {
            format!("{}: {}", syntax.text(name), show(value))
        }
    }
}

/// The expression at the front of `text`, what is left, and the columns of its changed meanings.
fn front(text: &str, extent: Extent) -> (String, &str, Vec<u32>) {
    let budget = Budget::heap(BUDGET);
    let mut syntax = Syntax::new(&budget);
    let (id, used) = expression(&mut syntax, text, Position::START, extent).unwrap();
    let changed = syntax.changed_meanings.iter().map(|at| at.column).collect();
    (shown(&syntax, id), &text[used..], changed)
}

fn error_of(text: &str) -> Error {
    file(&Budget::heap(BUDGET), text).err().unwrap_or_else(|| panic!("this was read: {text}"))
}

/// A model in XML whose one edge has `labels`, on line 3.
fn with_labels(labels: &str) -> String {
    format!(
        "<nta><template><name>P</name><location id='a'><name>idle</name></location>\n\
         <location id='b'/><init ref='a'/><transition><source ref='a'/><target ref='b'/>\n\
         {labels}</transition></template><system>system P;</system></nta>"
    )
}

#[test]
fn operators_bind_as_in_uppaal() {
    for (text, tree) in [
        ("a || b && c | d ^ e & f", "(a Or (b And (c BitOr (d BitXor (e BitAnd f)))))"),
        ("a & b == c < d <? e << f", "(a BitAnd (b == (c < (d Min (e ShiftLeft f)))))"),
        ("a >> b - c % d ** -e", "(a ShiftRight (b Subtract (c Remainder (d Power (Minus e)))))"),
        ("a ** b ** c", "((a Power b) Power c)"),
        ("a imply b imply c or d", "(((a Imply b) Imply c) Or d)"),
        ("1 < n < 3", "((1 < n) < 3)"),
        ("not n == 2", "((Not n) == 2)"),
        ("a ? b : c ? d : e", "(a ? b : (c ? d : e))"),
        ("a ? b : c = d += 1", "((a ? b : c) = (d Add= 1))"),
        ("-P(1, 2).a[i]++", "(Minus (After(1) P(1, 2).a[i]))"),
        ("a && forall (i : T) b || c", "(a And (Forall i (b Or c)))"),
        ("sum + sum (i : int[0,1]) i + 1", "(sum Add (Sum i (i Add 1)))"),
        ("-2147483648 /* least */ \\\r\n + true", "(-2147483648 Add 1)"),
        ("deadlock or deadlock.a$1", "(DEADLOCK Or deadlock.a$1)"),
    ] {
        let (found, rest, _) = front(text, Extent::Query);
        assert_eq!((&*found, rest), (tree, ""));
    }
}

#[test]
fn an_expression_leaves_what_is_not_its_own() {
    for (text, extent, rest) in [
        ("a || n-->b", Extent::Query, "-->b"),
        ("a -> b", Extent::Query, " -> b"),
        ("a}: b", Extent::Query, "}: b"),
        ("a, b", Extent::Query, ", b"),
        ("a /* open", Extent::Query, " /* open"),
        ("n + 1 == 2 & p", Extent::Atom, " & p"),
        ("n<->p", Extent::Atom, "<->p"),
        ("(a | b) == c[d ? 0 : 1] U p", Extent::Atom, " U p"),
        ("exists (i : int[0, a ? 1 : 2]) b[i] > 0 && p", Extent::Atom, " && p"),
    ] {
        assert_eq!(front(text, extent).1, rest, "{text}");
    }
}

#[test]
fn words_that_meant_something_else_are_noted() {
    for (text, columns) in [
        ("not a && b", vec![1]),
        ("not n == 2", vec![1]),
        ("a and not b || c", vec![7]),
        ("a || b and c", vec![8]),
        ("a and b && c || d", vec![3]),
        ("n = a or b", vec![7]),
        ("a imply b ? c : d", vec![3]),
        ("!a && b", vec![]),
        ("not a and b", vec![]),
        ("a && not b", vec![]),
        ("(not a) && (b and c) || d", vec![]),
        ("a and b or c || d", vec![]),
        ("a imply b || c && d", vec![]),
        ("a ? b and c : d", vec![]),
    ] {
        assert_eq!(front(text, Extent::Query).2, columns, "{text}");
    }
}

const XTA: &str = "typedef struct { int[0,3] a, b[2]; } pair;
    const pair first = { a: 1, b: {2, 3} };
    meta int exit, grid[2][int[1,5]];
    urgent broadcast chan go[2];
    chan priority go[0] < default, go[1];
    int f(int &n) { pair p; for (i : int[0,1]) n += i; if (n) return 1; else if (exit) ; return 0; }
    process P(const int k) {
        clock x;
        state a { x <= k ; 2 }, continue; branchpoint fork; commit continue; init a;
        trans a -> fork { select i : int[0,1]; guard x>1 /* late */
                          && i; sync go[i] !; assign x = 0, exit++; },
              -> continue { probability 0.5; };
    }
    Q(const int[0,1] j) = P(j);
    system Q < P;
    progress { exit; } gantt { G(i : int[0,1]): Q(i).a -> 1; }
    query { sup{exit}: grid[0][1] } query { /* none */ }";

#[test]
fn xta_is_read() {
    let budget = Budget::heap(BUDGET);
    let syntax = file(&budget, XTA).unwrap();
    let names: Vec<_> = syntax.globals.iter().map(|it| syntax.text(it.named.name)).collect();
    assert_eq!(names, ["pair", "first", "exit", "grid", "go", "", "f", "P", "Q"]);

    let DeclarationKind::Variable { value, .. } = syntax.globals[1].kind else { panic!() };
    assert_eq!(shown(&syntax, value.unwrap()), "{a: 1, b: {2, 3}}");
    let DeclarationKind::Variable { ty, .. } = syntax.globals[3].kind else { panic!() };
    let TypeKind::Array { element, .. } = syntax.type_node(ty).kind else { panic!() };
    assert!(matches!(syntax.type_node(element).kind, TypeKind::Indexed { .. }));

    let DeclarationKind::Function { body, .. } = syntax.globals[6].kind else { panic!() };
    let StatementKind::Block { statements, .. } = syntax.statement(body).kind else { panic!() };
    let [_, conditional, _] = *syntax.sequences.span(statements) else { panic!() };
    let StatementKind::If(_, _, Some(rest)) = syntax.statement(conditional).kind else { panic!() };
    assert!(matches!(syntax.statement(rest).kind, StatementKind::If(_, _, None)));

    let kinds: Vec<_> = syntax.locations.iter().map(|location| location.kind).collect();
    assert_eq!(kinds, [LocationKind::Plain, LocationKind::Committed, LocationKind::Branchpoint]);
    let [first, second] = syntax.edges[..] else { panic!() };
    assert_eq!([first.source, first.target, second.source, second.target], [0, 2, 0, 1]);
    assert_eq!(syntax.text(first.guard.unwrap().text), "x>1 && i");
    assert_eq!(syntax.text(first.channel.unwrap().0.text), "go[i]!");

    let levels: Vec<_> = syntax.ranked.iter().map(|it| (it.item.is_some(), it.level)).collect();
    assert_eq!(levels, [(true, 0), (false, 1), (true, 1), (true, 0), (true, 1)]);
    let [query] = syntax.queries[..] else { panic!() };
    assert_eq!(syntax.text(query.text), "sup{exit}: grid[0][1]");
}

const XML: &str = "\n<?xml version='1.0' encoding='ISO-8859-1'?>\r
<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.1//EN' 'flat-1_2.dtd'>\r
<nta><declaration>clock x; // caf\u{fffd}</declaration><template><name x='1'> P </name>\r
<location id='id0' x='-8' y='16'><urgent/><label kind='invariant'>// none</label></location>\r
<init ref='id&#48;'/><transition><source ref='id0'/><target ref='id0'/><nail x='1' y='2'/>\r
<label kind='guard'>x &lt;&#x3d; 1 <!-- c --><![CDATA[&& x<]]>far</label>\r
<label kind='comments'>it's 0.5</label></transition><layout/></template>\r
<system>system P;</system><queries><query><formula/></query>\r
<query><formula>// why\r\n E&lt;&gt; (</formula></query></queries></nta>";

#[test]
fn xml_is_read_with_the_places_of_the_file() {
    let budget = Budget::heap(BUDGET);
    let syntax = file(&budget, XML).unwrap();
    let [location] = syntax.locations[..] else { panic!() };
    assert_eq!(syntax.text(location.named.name), "_id0");
    assert_eq!((location.kind, location.point), (LocationKind::Urgent, Some([-8, 16])));
    assert!(location.invariant.is_none());
    assert_eq!(syntax.templates[0].initial, Some(0));
    assert_eq!(syntax.nails.span(syntax.edges[0].nails), [[1, 2]]);
    assert_eq!(syntax.text(syntax.edges[0].guard.unwrap().text), "x <= 1 && x<far");
    let far = syntax.expressions.iter().find(|it| shown_name(&syntax, it.kind) == Some("far"));
    assert_eq!(far.unwrap().at, Position { line: 7, column: 63 });
    let [query] = syntax.queries[..] else { panic!() };
    assert_eq!((syntax.text(query.text), query.at), ("E<> (", Position { line: 11, column: 2 }));
}

fn shown_name<'s>(syntax: &'s Syntax<'_>, kind: ExpressionKind) -> Option<&'s str> {
    if let ExpressionKind::Name(name) = kind { Some(syntax.text(name)) } else { None }
}

#[test]
fn the_old_language_is_told_by_the_text() {
    let textual = "const k 2, j 3; process P(clock x, y; const d) { state a; init a;
        trans a -> a { guard x =< k, y => d; }; } process R { state a; init a; }
        Q := P(u, v, 1); system Q;";
    let xml = with_labels("<label kind='guard'>x =&lt; k, y => d</label>")
        .replace("</name><location", "</name><parameter>clock x, y; const d</parameter><location");
    let budget = Budget::heap(BUDGET);
    for text in [textual, &xml] {
        let syntax = file(&budget, text).unwrap();
        let guard = syntax.edges[0].guard.unwrap().expression;
        assert_eq!(shown(&syntax, guard), "((x <= k) And (y >= d))");
        let parameters = syntax.declarations.span(syntax.templates[0].parameters).iter();
        let are_references = parameters
            .map(|it| matches!(it.kind, DeclarationKind::Parameter { by_reference: true, .. }));
        assert!(are_references.eq([true, true, false]));
    }
}

#[test]
fn formats_are_told_apart() {
    for text in [XTA, XML, "/* a: b */ system P;", "int n := 0;", "<nta"] {
        assert!(is_uppaal(text), "{text}");
    }
    for text in ["", "words", "# a; /* b\nsystem:s", "// c\nsystem : s\nprocess:P{}", "{\"a\": 1}"]
    {
        assert!(!is_uppaal(text), "{text}");
    }
}

#[test]
fn errors_say_where_they_are() {
    let guard = |text: &str| with_labels(&format!("<label kind='guard'>{text}</label>"));
    for (text, wanted) in [
        (
            &*guard("x &lt; &amp;&amp; y"),
            "line 3, column 28: expected an expression, found `&&`, in the guard of the edge \
             `idle` -> `_b` of template `P`",
        ),
        (&guard("a &custom; b"), "line 3, column 23: malformed XML: `&` must start"),
        (&guard("a < b"), "line 3, column 23: malformed XML: invalid tag"),
        (&guard("a</label><label kind='guard'>b"), "line 3, column 50: this label is given twice"),
        (&with_labels("<nail>"), "line 3, column 7: malformed XML: `transition` ends, but `nail`"),
        ("<nta>\n<system>", "line 2, column 9: malformed XML: the file ends inside `system`"),
        ("<svg/>", "line 1, column 1: a UPPAAL model is an `nta` element"),
        (
            "process P() { state a { x < }; init a; }",
            "line 1, column 29: expected an expression, found `}`, in the invariant of location \
             `a` of template `P`",
        ),
        ("process P() { state a; init b; }", "line 1, column 29: there is no location `b`"),
        ("process P() { state a, a; }", "line 1, column 24: there is already a location `a`"),
        ("process P() { state a; commit a; urgent a; }", "line 1, column 41: only one of urgent"),
        ("int n = 2147483648;", "line 1, column 9: this number does not fit 32 bits"),
        ("int n; /* m", "line 1, column 8: expected a type, found a comment that is never closed"),
        ("void f() { f(); int n; }", "line 1, column 17: declarations come before"),
        ("system P; int n;", "line 1, column 11: expected nothing more after the `system` line"),
        // The old language gets further in the first, and is ruled out by the second.
        (
            "const k 2;\nint n m;",
            "line 2, column 7: expected `,` or `;`, found `m` (read as UPPAAL",
        ),
        ("const k 2;\nconst int n = 1;", "line 1, column 9: expected a name, found `2`"),
    ] {
        let error = error_of(text).to_string();
        assert!(error.starts_with(wanted), "{error}");
    }
}

#[test]
fn what_is_beyond_is_refused_by_name() {
    for (text, feature) in [
        ("process P() { state a { x' == 0 }; init a; }", "stopwatches"),
        ("double d;", "real numbers"),
        ("const int n = 1e3;", "real numbers"),
        ("int n = fint(2);", "real numbers"),
        ("hybrid clock x;", "hybrid clocks"),
        ("int n = random(2);", "random numbers"),
        ("dynamic Child();", "dynamic templates"),
        ("void f() { spawn Child(); }", "dynamic templates"),
        ("void f() { exit(); }", "dynamic templates"),
        ("process P() { state a; init a; trans a -u-> a {}; }", "games"),
        (&with_labels("").replace("<transition", "<transition controllable='false'"), "games"),
        ("<nta><lsc/></nta>", "live sequence charts"),
        ("import \"lib.so\" { int f(); };", "external functions"),
        ("double d; import \"lib.so\" { int f(double d); };", "external functions"),
        ("string s;", "strings"),
        ("const string s = \"\\x41\";", "strings"),
        ("before_update { n = 0 }", "hooks"),
        ("void __ON_BEGIN__() {}", "hooks"),
        ("chan(int) c;", "channels that carry values"),
        (&with_labels("<label kind='synchronisation'>c</label>"), "CSP"),
        ("system P; IO P { a! }", "timed I/O automata"),
    ] {
        let error = error_of(text);
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}");
        assert!(error.message().starts_with(feature) && error.column().is_some(), "{error}");
    }
    let own = "typedef int string; string floor(string random) { return floor(random); }";
    assert!(file(&Budget::heap(BUDGET), own).is_ok());
}

#[test]
fn a_game_that_saves_a_plain_query_is_a_network() {
    let game = "process P() { state a; init a; trans a -u-> a {}, -u-> a {}; } system P;
        query { control: A[] P.a }";
    assert_eq!(error_of(game).kind(), ErrorKind::Unsupported);
    let budget = Budget::heap(BUDGET);
    assert_eq!(file(&budget, &format!("{game} query {{ E<> P.a }}")).unwrap().edges.len(), 2);
}

#[test]
fn equal_strings_are_equal_numbers() {
    let budget = Budget::heap(BUDGET);
    let syntax = file(&budget, r#"const string a = "x//y", b = "x", c = "x//y";"#).unwrap();
    let [a, b, c] = [0, 1, 2].map(|index| match syntax.globals[index].kind {
        DeclarationKind::Variable { value: Some(value), .. } => shown(&syntax, value),
        _ => panic!(),
    });
    assert!(a == c && a != b);
}

#[test]
fn nesting_is_limited_and_fits_a_small_stack() {
    const STACK_BYTES: usize = 512 << 10;
    let shapes = [
        ["int n = ", "(", "1", ")", ";"],
        ["int n = ", "f(", "1", ")", ";"],
        ["int n = ", "a[", "1", "]", ";"],
        ["int n = ", "- ", "1", "", ";"],
        ["int n = ", "", "a", ".b", ";"],
        ["int n = ", "a = ", "1", "", ";"],
        ["int n = ", "a ? 1 : ", "1", "", ";"],
        ["int n = ", "a ? ", "1", " : 1", ";"],
        ["int n = ", "sum (i : T) ", "1", "", ";"],
        ["int n = ", "{", "1", "}", ";"],
        ["int n", "", "", "[1]", ";"],
        ["", "struct { ", "int a;", "} a;", ""],
        ["void f() ", "{", "", "}", ""],
        ["void f() {", "while (a) ", ";", "", "}"],
        ["void f() {", "if (a) ", ";", "", "}"],
        ["void f() {", "if (a) n = 1; else ", ";", "", "}"],
    ];
    let read_all = move || {
        for [before, open, core, close, after] in shapes {
            let text =
                |n: usize| format!("{before}{}{core}{}{after}", open.repeat(n), close.repeat(n));
            assert!(file(&Budget::heap(BUDGET), &text(UPPAAL_NESTING - 4)).is_ok(), "{}", text(2));
            assert_eq!(error_of(&text(10 * UPPAAL_NESTING)).kind(), ErrorKind::Limit);
        }
        let chain = format!("int n = 1{};", " + a * 2".repeat(50 * UPPAAL_NESTING));
        assert!(file(&Budget::heap(BUDGET), &chain).is_ok());
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(read_all).unwrap().join().unwrap();
    assert_eq!(error_of(&"<nta>".repeat(1000)).kind(), ErrorKind::Limit);
}

#[test]
fn every_budget_gives_the_syntax_or_runs_out() {
    for text in [XTA, XML, "const k 2; system P;"] {
        let is_enough = |bytes: &usize| match file(&Budget::heap(*bytes), text) {
            Ok(_) => true,
            Err(error) if error.kind() == ErrorKind::OutOfMemory => false,
            Err(error) => panic!("{error}"),
        };
        assert!((0..BUDGET).step_by(8).find(is_enough).unwrap() > 0);
    }
}
