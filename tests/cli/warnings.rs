//! Warnings and errors reach programs as well as people.

use serde_json::json;

use crate::{Shell, small};

#[test]
fn every_command_has_the_readers_warnings_and_can_deny_them() {
    let shell = Shell::new();
    let many: String = (0..12).map(|n| format!(" : note{n}:")).collect();
    let text = small(&format!("location:P:a{{initial: : invarient: x <= 1{many}}}\nedge:P:a:a:e"));
    shell.write("m.tck", text).write("log", "1 e\n");
    shell.run("nonzeno check m.tck --witness w.json");
    for (line, status) in [
        ("check m.tck", 1),
        ("verify m.tck -q 'E<> true'", 0),
        ("explore m.tck", 0),
        ("replay m.tck w.json", 0),
        ("monitor m.tck log", 0),
    ] {
        let warnings = shell.json(&format!("nonzeno {line}"), status)["warnings"].clone();
        let first =
            "m.tck:5: the attribute `invarient` is unknown, and ignored; did you mean `invariant`?";
        assert_eq!((&warnings[0], warnings.as_array().unwrap().len()), (&json!(first), 13));
        shell.refuses(&format!("nonzeno {line} --deny-warnings"), "invarient");
        let denied = shell.json(&format!("nonzeno {line} --deny-warnings"), 2);
        assert!(denied["error"].is_string() && denied["warnings"] == warnings, "{denied}");
    }
    shell.refuses("nonzeno draw m.tck --deny-warnings", "--deny-warnings is set");
}

#[test]
fn the_warnings_before_an_error_are_kept() {
    let shell = Shell::new();
    for rest in ["location:P:a{inital:}", "location:P:a{initial: : inital:}\nedge:P:a:b:e"] {
        let object = shell.write("m.tck", small(rest)).json("nonzeno check m.tck", 2);
        assert!(object["warnings"][0].as_str().unwrap().contains("`inital`"), "{object}");
    }
}

#[test]
fn a_file_that_cannot_be_written_leaves_one_object() {
    let shell = Shell::new();
    for line in ["check models/fischer-3.tck", "verify models/retry.tck -q 'E<> trying'"] {
        let line = format!("nonzeno {line} --witness no/folder");
        assert!(shell.json(&line, 2)["error"].as_str().unwrap().contains("cannot write no/folder"));
        assert!(shell.run(&line).stdout.contains("start in"));
    }
}

#[test]
fn a_vacuous_verdict_can_be_denied() {
    let shell = Shell::new();
    shell.write("m.tck", small("location:P:a{initial: : invariant: x <= 1}"));
    shell.refuses("nonzeno check m.tck --ltl 'G !P.a' --deny-warnings", "no non-Zeno run at all");
    let clean = "nonzeno check models/fischer-3.tck --ltl 'G !(cs1 && cs2)' --deny-warnings";
    assert_eq!(shell.json(clean, 0)["warnings"], json!([]));
}

#[test]
fn an_error_is_an_object_too() {
    let shell = Shell::new();
    shell.write("bad.tck", small("location:P:a{initial: : invariant: y <= 1}"));
    for (line, words) in [
        ("check missing.tck", "cannot read missing.tck"),
        ("check bad.tck --memory lots", "invalid value 'lots'"),
        ("monitor", "<PROPERTY>"),
        ("explore bad.tck", "bad.tck:5:36: `y` is not declared"),
    ] {
        let object = shell.json(&format!("nonzeno {line}"), 2);
        assert!(object["error"].as_str().unwrap().contains(words), "{object}");
    }
    let object = shell.json("nonzeno check bad.tck", 2);
    assert_eq!((&object["line"], &object["column"]), (&json!(5), &json!(36)));
}

#[test]
fn an_error_at_run_time_shows_the_run_to_it() {
    let shell = Shell::new();
    let text = "int:1:0:2:0:n\nlocation:P:a{initial:}\nedge:P:a:a:e{provided: x > 3 : do: x = 0; n = n + 1}";
    shell.write("m.tck", small(text));
    let object = shell.json("nonzeno check m.tck", 2);
    let run = object["run"].as_array().unwrap();
    assert_eq!((run.len(), &run[1]["state"]["ints"]["n"]), (2, &json!(2)), "{object}");
    assert_eq!(object["wait"], run[0]["delay"]);
    shell.refuses("nonzeno check m.tck", "P: a -> a (e)  n=2");

    shell.write("m.tck", small(&text.replace("n + 1", "(n + 1) % 3")));
    let object = shell.json("nonzeno check m.tck --ltl 'G 6 / (n - 1) != 0'", 2);
    assert!(object["error"].as_str().unwrap().starts_with("formula:1:3: "), "{object}");
    assert_eq!(object["run"].as_array().unwrap().len(), 1, "{object}");
}
