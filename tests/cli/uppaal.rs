//! UPPAAL's files on the command line: saved queries, witnesses, labels and pictures.

use serde_json::{Value, json};

use crate::Shell;

const PRINTER: &str = "nonzeno verify models/printer.xml";

fn each<'a>(report: &'a Value, field: &str) -> Vec<&'a Value> {
    report["results"].as_array().unwrap().iter().map(|result| &result[field]).collect()
}

/// A model with the int `n` and one location, and from line 6 on these formulas, each on a new line.
fn with_formulas(formulas: &[&str]) -> String {
    let query = |formula| format!("<query><formula>{formula}</formula></query>\n");
    format!(
        "<nta>\n<declaration>int n = 1;</declaration>\n\
         <template><name>P</name><location id=\"a\"/><init ref=\"a\"/></template>\n\
         <system>system P;</system>\n<queries>\n{}</queries></nta>",
        formulas.iter().map(query).collect::<String>()
    )
}

#[test]
fn the_models_have_the_answers_that_they_state() {
    let shell = Shell::new();
    let report = shell.json(PRINTER, 1);
    assert_eq!(each(&report, "verdict"), ["satisfied", "satisfied", "satisfied", "not-satisfied"]);
    assert_eq!(each(&report, "values")[2], &json!(["<=8"]));
    assert_eq!(each(&report, "non_zeno")[3]["verdict"], "satisfied");
    shell.json("nonzeno verify - --non-zeno < models/printer.xml", 0);

    let report = shell.json("nonzeno verify models/heartbeat.xta models/heartbeat.q", 0);
    assert_eq!(each(&report, "values")[2], &json!(["<=7"]));

    let queries = "-q 'A[] Door.open imply Door.x <= 6' -q 'Door.open --> Door.shut'";
    let report = shell.json(&format!("nonzeno verify models/door.ta {queries}"), 1);
    assert_eq!(each(&report, "verdict"), ["satisfied", "not-satisfied"]);
}

#[test]
fn given_queries_replace_the_saved_ones() {
    let shell = Shell::new();
    let text = "//Saved by an editor\r\n\r\n/*\r\n\r\n*/\r\n//NO_QUERY\r\n\r\n/*\r\nBoth\r\n*/\r\n\
                E<> User(1).waiting and \\\r\nUser(2).waiting\r\n";
    let report = shell.write("m.q", text).json(&format!("{PRINTER} m.q"), 0);
    assert_eq!(each(&report, "query"), ["E<> User(1).waiting and User(2).waiting"]);
    assert_eq!(each(&shell.json(&format!("{PRINTER} -q 'E<> true'"), 0), "query"), ["E<> true"]);
    shell.write("m.q", "//NO_QUERY\r\n").refuses(&format!("{PRINTER} m.q"), "m.q has no query");
    shell.refuses("nonzeno verify models/door.ta", "door.ta has no query");
    assert_eq!(each(&shell.json(&format!("{PRINTER} --memory 1K"), 3), "reason"), ["memory"]);
}

#[test]
fn a_bad_saved_query_has_its_place_in_the_file_and_spoils_only_itself() {
    let text = with_formulas(&[
        "E&lt;&gt; n &#62; 0 &amp;&amp; first",
        "",
        "// a remark\nA[] n == 1 /* and */\n  &amp;&amp; n &lt; 2",
        "A[] n &lt; 2 &amp;&amp;\n n &gt; second",
        "<![CDATA[E<> n > 0 && third]]>",
        "Pr[&lt;=10](&lt;&gt; n == 1)",
    ]);
    for line_end in ["\n", "\r\n"] {
        let shell = Shell::new();
        let report =
            shell.write("m.xml", text.replace('\n', line_end)).json("nonzeno verify m.xml", 2);
        let verdicts = ["error", "satisfied", "error", "error", "unsupported"];
        assert_eq!(each(&report, "verdict"), verdicts);
        assert_eq!(each(&report, "query")[1], "A[] n == 1 && n < 2");
        for (index, name) in [(0, "first"), (2, "second"), (3, "third")] {
            let found = |(line, number): (&str, usize)| Some((number, line.find(name)? + 1));
            let (line, column) = text.lines().zip(1..).find_map(found).unwrap();
            let error = each(&report, "error")[index].as_str().unwrap();
            assert!(error.starts_with(&format!("m.xml:{line}:{column}: ")), "{error}");
        }
    }
}

#[test]
fn a_query_whose_meaning_has_changed_gets_a_warning() {
    let shell = Shell::new();
    shell.write("m.xml", with_formulas(&["A[] not (n == 2)", "E&lt;&gt; not n == 2"]));
    let report = shell.json("nonzeno verify m.xml", 1);
    let [warning] = &report["warnings"].as_array().unwrap()[..] else { panic!("{report}") };
    let warning = warning.as_str().unwrap();
    assert!(warning.starts_with("m.xml:7:") && warning.contains("UPPAAL 4.0"), "{warning}");
    shell.refuses("nonzeno verify m.xml --deny-warnings", "add parentheses");
}

#[test]
fn a_witness_has_the_channel_and_the_selected_values() {
    let shell = Shell::new();
    let line = format!("{PRINTER} -q 'E<> Printer.finished && User(1).waiting' --shortest");
    for flag in ["", "--dot", "--svg"] {
        let shown = shell.run(&format!("{line} {flag}")).stdout;
        for words in ["(ask[2]!)", "(ask[2]? i=2)", "(done[2]!)"] {
            assert!(shown.contains(words), "{words}: {shown}");
        }
    }
    let report = shell.json(&line, 0);
    let run = &report["results"][0]["witness"]["run"];
    let (receiver, sender) = (&run[0]["moves"][1], &run[2]["moves"][0]);
    assert_eq!([&receiver["channel"], &receiver["selected"]], [&json!("ask[2]"), &json!({"i": 2})]);
    assert_eq!([&sender["event"], &sender["channel"]], ["done[queue[0]]!", "done[2]"]);
    let graph = shell.run("nonzeno explore models/printer.xml --dot").stdout;
    assert!(graph.contains("(done[1]!)") && graph.contains("(done[2]!)"), "{graph}");
}

#[test]
fn witnesses_replay_and_false_ones_do_not() {
    let shell = Shell::new();
    let replay = "nonzeno replay models/printer.xml w.json";
    shell.json(&format!("{PRINTER} --witness w.json"), 1);
    assert_eq!(each(&shell.json(replay, 0), "valid"), [true; 2]);
    shell.json("nonzeno check models/printer.xml --ltl 'F User(1).waiting' --witness w.json", 1);
    shell.json(replay, 0);

    let witness = |user| {
        let line = format!("{PRINTER} -q 'E<> User({user}).waiting' --shortest");
        shell.json(&line, 0)["results"][0]["witness"].clone()
    };
    let (own, other) = (witness(1), witness(2));
    shell.write("w.json", own.to_string()).json(replay, 0);
    let sender = &own["run"][0]["edges"][0];
    for edges in [json!([sender]), json!([sender, other["run"][0]["edges"][1]])] {
        let mut forged = own.clone();
        forged["run"][0]["edges"] = edges;
        shell.write("w.json", forged.to_string()).json(replay, 1);
    }
}

#[test]
fn a_label_keeps_the_commas_of_its_process() {
    let shell = Shell::new();
    let text = "process P(const int[0,1] i, const int[-1,0] j, const int[2,2] k) {\n\
                state a, b; init a; trans a -> b {guard i == 1;}, b -> a {}; }\nsystem P;";
    shell.write("m.xta", text);
    let report = shell.json("nonzeno check m.xta -l 'P(1,-1,2).b,P(1, 0, 2).b' -l 'P(0,0,2).a'", 1);
    let labels = json!(["P(1,-1,2).b", "P(1,0,2).b", "P(0,0,2).a"]);
    assert_eq!(report["witness"]["question"]["labels"], labels);
    shell.json("nonzeno check m.xta -l 'P(0,0,2).b'", 0);

    shell.write("m.tck", crate::small("location:P:a{initial: : labels: f(1,g)}\nedge:P:a:a:e"));
    shell.json("nonzeno check m.tck -l 'f(1,g)'", 1);
}

#[test]
fn an_urgent_channel_is_named_as_what_stops_time() {
    let shell = Shell::new();
    let text = "urgent broadcast chan go;\n\
                process P() { state a; init a; trans a -> a {sync go!;}; }\nsystem P;";
    let shown = shell.write("m.xta", text).run("nonzeno verify m.xta -q 'A[] not zeno'").stdout;
    assert!(shown.contains("no time passes while an urgent channel can"), "{shown}");
}

#[test]
fn a_drawing_has_the_files_coordinates_and_a_selected_edge_once() {
    let shell = Shell::new();
    let dot = shell.run("nonzeno draw models/printer.xml").stdout;
    assert_eq!(dot.matches("i : int[1,2]\\nask[i]?").count(), 2, "{dot}");
    assert_eq!(dot.matches("[shape=point, width=0").count(), 2 * 4 + 6, "{dot}");
    let place = |label: &str| {
        let line = dot.lines().find(|line| line.contains(&format!("[label=\"{label}"))).unwrap();
        let (x, y) = line.split(['"', '!']).nth(3).unwrap().split_once(',').unwrap();
        [x, y].map(|number| number.parse::<f64>().unwrap())
    };
    let [ready, printing, finished] = ["ready", "printing", "finished"].map(place);
    let scale = (printing[0] - ready[0]) / 238.0;
    let in_file = [finished[0] - ready[0], ready[1] - finished[1]].map(|length| length / scale);
    assert!((in_file[0] - 119.0).abs() < 2.0 && (in_file[1] - 136.0).abs() < 2.0, "{dot}");

    let dot = shell.run("nonzeno draw models/heartbeat.xta").stdout;
    assert!(dot.contains("Watcher(2)") && dot.contains("beat?") && !dot.contains("pos="), "{dot}");
}
