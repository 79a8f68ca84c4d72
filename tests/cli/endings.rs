//! Timeouts, Ctrl-C, closed pipes and full disks.

use std::io::Write;
use std::process::Stdio;

use crate::{Shell, small};

/// A search without an end.
fn endless() -> Shell {
    let shell = Shell::new();
    let slow = "local i; while i < 1000 do i = i + 1 end";
    shell.write("m.tck", small(&format!("int:1:0:4000000000:0:n\nlocation:P:a{{initial:}}\nedge:P:a:a:e{{do: {slow}; n = n + 1}}")));
    shell
}

/// Starts `line` with an input that stays open, after more than a pipe holds has been read from it.
/// Then runs `finish`, and gives the status and the output.
fn while_reading(line: &str, finish: impl FnOnce(u32)) -> (Option<i32>, String) {
    let shell = Shell::new();
    let mut command = shell.command(&format!("exec nonzeno {line}"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // A timeout may have closed the pipe already.
    let _ = input.write_all(&vec![b'\n'; 1 << 20]);
    finish(child.id());
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

const READERS: [&str; 6] = [
    "verify - -q 'E<> true'",
    "verify models/retry.tck -",
    "check -",
    "explore -",
    "replay models/retry.tck -",
    "monitor 'G(a -> F[<3] b)' -",
];

#[test]
fn a_timeout_ends_a_search() {
    for command in ["check", "explore"] {
        assert_eq!(
            endless().json(&format!("nonzeno {command} m.tck --timeout 0.1"), 3)["reason"],
            "timeout"
        );
    }
    assert_eq!(
        endless().json("nonzeno monitor m.tck /dev/null --timeout 0.1", 3)["reason"],
        "timeout"
    );
}

#[test]
fn each_query_has_a_timeout_of_its_own() {
    for jobs in [1, 2] {
        let queries = "-q 'A[] P.a' -q 'sup: n' -q 'E<> n == 2'";
        let line = format!("nonzeno verify m.tck {queries} --timeout 0.5 --jobs {jobs}");
        let results = &endless().json(&line, 3)["results"];
        assert_eq!([&results[0]["reason"], &results[1]["reason"]], ["timeout"; 2]);
        assert_eq!(results[2]["verdict"], "satisfied");
    }
}

#[test]
fn a_timeout_ends_a_wait_for_input() {
    for line in READERS {
        let (status, output) = while_reading(&format!("{line} --timeout 0.1"), drop);
        assert!(status == Some(3) && output.contains("the time is up"), "{line}: {output}");
    }
}

#[test]
fn an_interrupt_gives_unknown() {
    for line in READERS {
        let (status, output) = while_reading(line, |id| {
            assert_eq!(Shell::new().run(&format!("kill -INT {id}")).status, 0)
        });
        assert!(status == Some(3) && output.contains("it was interrupted"), "{line}: {output}");
    }
}

#[test]
fn a_closed_pipe_is_a_plain_error() {
    let line = "(nonzeno check models/fischer-3.tck -l cs1 --unroll 2000 --json; echo status $? >&2) | true";
    let stderr = Shell::new().run(line).stderr;
    assert!(
        stderr.starts_with("error: cannot write the output") && stderr.ends_with(")\nstatus 2\n"),
        "{stderr}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_plain_error() {
    for line in [
        "check models/retry.tck > /dev/full",
        "check models/fischer-3.tck --svg /dev/full > /dev/null",
        "verify models/retry.tck -q 'E<> true' > /dev/full",
        "explore models/retry.tck > /dev/full",
        "draw models/retry.tck --dot /dev/full",
        "monitor 'G(a -> F[<3] b)' /dev/null > /dev/full",
    ] {
        Shell::new().refuses(&format!("nonzeno {line}"), "No space left on device");
    }
}
