//! The released commands: each flag, each exit code, each JSON field, and stored witnesses.

use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::FOLDER;

/// In a pattern, any value of that type.
const NUMBER: &str = "<number>";
const TEXT: &str = "<text>";

/// Runs a shell line among the frozen files, in which `$OUT` names a new file. It must end with
/// `status`. Gives what it printed.
fn run(line: &str, status: i32) -> String {
    let scratch = TempDir::new().unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!("nonzeno() {{ \"$PROGRAM\" \"$@\"; }}; {line}")])
        .current_dir(format!("{FOLDER}/files"))
        .env("PROGRAM", env!("CARGO_BIN_EXE_nonzeno"))
        .env("OUT", scratch.path().join("out"))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(status), "{line}: {output:?}");
    assert!(status != 2 || !output.stderr.is_empty(), "{line}: an error without a message");
    String::from_utf8(output.stdout).unwrap()
}

/// Whether `value` has all that `pattern` has. An object may have more fields. A list of one item
/// stands for a list that is not empty, in which each item fits that one.
fn fits(value: &Value, pattern: &Value) -> bool {
    match (value, pattern) {
        (Value::Object(fields), Value::Object(wanted)) => wanted
            .iter()
            .all(|(name, pattern)| fields.get(name).is_some_and(|value| fits(value, pattern))),
        (Value::Array(items), Value::Array(wanted)) if wanted.len() == 1 => {
            !items.is_empty() && items.iter().all(|item| fits(item, &wanted[0]))
        }
        _ if pattern == NUMBER => value.is_number(),
        _ if pattern == TEXT => value.is_string(),
        _ => value == pattern,
    }
}

fn prints(line: &str, status: i32, pattern: Value) {
    let value = serde_json::from_str(&run(line, status)).unwrap();
    assert!(fits(&value, &pattern), "{line}\nprints {value:#}\nand not {pattern:#}");
}

#[test]
fn a_pattern_notices_what_is_lost() {
    let pattern = json!({"a": [{"b": NUMBER}], "c": null});
    assert!(fits(&json!({"a": [{"b": 1, "new": 2}], "c": null}), &pattern));
    assert!(!fits(&json!({"a": [{"b": 1}]}), &pattern));
    assert!(!fits(&json!({"a": [], "c": null}), &pattern));
    assert!(!fits(&json!({"a": [{"b": 1}, {"b": "1"}], "c": null}), &pattern));
}

#[test]
fn check_has_its_flags_and_exit_codes() {
    for flags in [
        "--algorithm optimized --extrapolation lu-plus",
        "--algorithm gzg --extrapolation m",
        "--algorithm snz --no-subsumption --scalar",
        "--same-state --no-idle --unroll 3 --memory 64M --timeout 600.5",
    ] {
        assert!(run(&format!("nonzeno check lamp.tck -l lit {flags}"), 1).starts_with("non-empty"));
        assert!(run(&format!("nonzeno check retry.tck -l trying {flags}"), 0).starts_with("empty"));
    }
    run("nonzeno check - --labels trying,trying --allow-zeno < retry.tck", 1);
    run("nonzeno check retry.tck", 0);
    run("nonzeno check retry.tck --idle", 1);
    assert!(run("nonzeno check lamp.tck --ltl 'F lit'", 1).starts_with("violated"));
    assert!(run("nonzeno check lamp.tck --ltl 'F lit' --no-idle", 0).starts_with("holds"));
    assert!(run("nonzeno check lamp.tck --memory 100", 3).starts_with("unknown"));
    for wrong in ["missing.tck", "lamp.tck -l missing", "lamp.tck --ltl 'G('", "lamp.tck --what"] {
        run(&format!("nonzeno check {wrong}"), 2);
    }
    assert!(run("nonzeno --version", 0).starts_with("nonzeno "));
    assert!(run("nonzeno check --help", 0).contains("--ltl"));
}

#[test]
fn check_has_its_fields() {
    let counts = json!({
        "verdict": "empty", "holds": true, "reason": null, "warnings": [],
        "visited": NUMBER, "stored": NUMBER, "transitions": NUMBER,
        "peak_bytes": NUMBER, "memory_limit": 2 << 20, "seconds": NUMBER,
    });
    prints("nonzeno check lamp.tck --ltl 'G(lit -> F[<=2] !lit)' --memory 2M --json", 0, counts);
    let unknown = json!({"verdict": "unknown", "holds": null, "reason": TEXT});
    prints("nonzeno check lamp.tck --ltl 'F lit' --memory 100 --json", 3, unknown);
    let vacuous = "nonzeno check retry.tck --ltl 'F trying' --no-idle --json";
    prints(vacuous, 0, json!({"warnings": [TEXT]}));
    let too_long = json!({"verdict": "non-empty", "evidence_error": TEXT});
    prints("nonzeno check lamp.tck --unroll 1000000000 --json", 1, too_long);

    let reason = json!({
        "kind": "blocking", "clock": "x", "constraint": "x<=5", "line": 12, "message": TEXT,
    });
    let cycle = json!([{"edges": [1], "moves": [{"event": "retry"}], "state": {}}]);
    let zeno = json!({"zeno_cycle": {"cycle": cycle, "reasons": [reason]}});
    prints("nonzeno check retry.tck -l trying --json", 0, zeno);
}

#[test]
fn a_witness_has_its_fields() {
    let one_move =
        json!({"process": "Lamp", "source": TEXT, "target": TEXT, "event": TEXT, "line": NUMBER});
    let state = json!({"locations": {"Lamp": TEXT}, "ints": {"uses": NUMBER}});
    let step = json!({"edges": [NUMBER], "moves": [one_move], "state": state});
    let mut timed = step.clone();
    timed["delay"] = json!(TEXT);
    let question = json!({
        "labels": ["lit"], "same_state": false, "formula": null, "allow_zeno": false, "idle": false,
    });
    let witness = json!({
        "version": 1, "question": question, "zeno": false,
        "initial": {"locations": {"Lamp": "off"}, "ints": {"uses": 0}},
        "cycle": [step], "run": [timed],
    });
    let report = json!({"verdict": "non-empty", "witness": witness});
    prints("nonzeno check lamp.tck -l lit --json", 1, report);
    let stored = "nonzeno check lamp.tck -l lit --witness \"$OUT\" > /dev/null; cat \"$OUT\"";
    prints(stored, 0, witness);
    let stem = json!({"witness": {"zeno": true, "stem": [{"edges": [NUMBER]}]}});
    prints("nonzeno check retry.tck -l trying --allow-zeno --json", 1, stem);
}

#[test]
fn witnesses_that_the_release_wrote_replay() {
    for files in [
        "lamp.tck labels.json",
        "lamp.tck deadline.json",
        "lamp.tck idle.json",
        "retry.tck zeno-report.json",
        "lamp.tck - -l lit --same-state --no-idle --memory 8M --timeout 600 < labels.json",
        "lamp.tck idle.json --ltl 'G F lit' --idle",
        "retry.tck zeno-report.json --labels trying --allow-zeno",
    ] {
        prints(
            &format!("nonzeno replay {files} --json"),
            0,
            json!({"valid": true, "message": TEXT}),
        );
    }
    let slower = "sed 's/x > 1/x > 5/' lamp.tck | nonzeno replay - labels.json --json";
    prints(slower, 1, json!({"valid": false, "message": TEXT}));
    run("nonzeno replay lamp.tck lamp.tck", 2);
    run("nonzeno replay lamp.tck labels.json --memory 100", 3);
}

#[test]
fn explore_has_its_flags_and_fields() {
    let whole = json!({
        "complete": true, "reason": null, "nodes": 4, "edges": 4, "discrete_states": 4,
        "peak_bytes": NUMBER,
    });
    prints("nonzeno explore lamp.tck --json", 0, whole);
    for flags in [
        "--graph zg --extrapolation lu-plus --ltl 'F lit' --no-idle",
        "--graph gzg --extrapolation m --idle --timeout 600",
        "--graph snz -l lit --same-state --memory 1G",
    ] {
        prints(&format!("nonzeno explore lamp.tck {flags} --json"), 0, json!({"complete": true}));
    }
    let incomplete = json!({"complete": false, "reason": TEXT});
    prints("nonzeno explore lamp.tck --memory 100 --json", 3, incomplete);
    run("nonzeno explore missing.tck", 2);
}

#[test]
fn pictures_go_to_a_file_or_to_standard_output() {
    for (command, status, opening) in [
        ("check lamp.tck -l lit --dot", 1, "digraph"),
        ("check lamp.tck -l lit --svg", 1, "<svg"),
        ("explore lamp.tck --dot", 0, "digraph"),
        ("draw lamp.tck --dot", 0, "digraph"),
    ] {
        assert!(run(&format!("nonzeno {command}"), status).contains(opening), "{command}");
        let to_file = format!("nonzeno {command} \"$OUT\" > /dev/null; cat \"$OUT\"");
        assert!(run(&to_file, 0).contains(opening), "{command}");
    }
    assert!(run("nonzeno draw lamp.tck", 0).contains("digraph"));
}

#[test]
fn monitor_has_its_flags_and_fields() {
    let watch = |trace: &str, arguments: &str| {
        format!("printf '{trace}' | nonzeno monitor {arguments} --json")
    };
    let violated = json!({
        "verdict": "violated", "reason": null, "events": 2, "observations": 3, "line": 3,
        "deadline": null,
    });
    prints(&watch("1 a\\n20 c\\n32\\n", "response.tck - -l ok"), 1, violated);
    let pattern = "'G(a -> F[<=30] b)' - --events c,d --ticks-per-unit 10 --capacity 8";
    let waiting = json!({"verdict": "inconclusive", "deadline": "31.1"});
    prints(&watch("time,event\\n1,a\\n2,d\\n", pattern), 0, waiting);
    let swapped = "response-negation.tck - --labels ok --negation response.tck \
                   --negation-labels ok --memory 64M --timeout 600";
    prints(&watch("@1 a @[40,41] c\\n", swapped), 0, json!({"verdict": "satisfied"}));
    let unknown = json!({"verdict": "unknown", "reason": TEXT});
    prints(&watch("1 a\\n", "response-negation.tck - -l ok --capacity 1"), 3, unknown);
    run(&watch("2 a\\n1 b\\n", "response.tck -"), 2);
    run(&watch("1 z\\n", "'G(a -> F[<=30] b)' -"), 2);
}
