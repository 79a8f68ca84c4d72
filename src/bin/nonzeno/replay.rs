//! `nonzeno replay`.

use nonzeno::{Budget, ErrorKind, Text};
use serde_json::json;

use crate::check::{question_failure, unknown_reason};
use crate::files::{self, Input};
use crate::render::escape::printable;
use crate::render::words::{because, what_it_does};
use crate::watchdog::{self, Watchdog};
use crate::witness_file::{self, Asked};
use crate::{Exit, Failure, args, machine, warnings};

fn result(json: bool, valid: Option<bool>, message: &str) -> (String, Exit) {
    let (word, exit) = match valid {
        Some(true) => ("valid", Exit::Fine),
        Some(false) => ("rejected", Exit::Found),
        None => ("unknown", Exit::Unknown),
    };
    let object = json!({ "valid": valid, "message": message, "warnings": warnings::all() });
    (if json { object.to_string() } else { format!("{word}: {}", printable(message)) }, exit)
}

/// The witness's own question, unless the flags ask one.
fn question(args: &args::Replay, stored: &Asked) -> Asked {
    let flags = &args.question;
    if flags.labels.is_empty() && flags.ltl.is_none() {
        let (same_state, allow_zeno) =
            (stored.same_state || flags.same_state, stored.allow_zeno || args.allow_zeno);
        return Asked {
            same_state,
            allow_zeno,
            idle: flags.idle().unwrap_or(stored.idle),
            ..stored.clone()
        };
    }
    flags.asked(args.allow_zeno)
}

pub fn run(args: &args::Replay) -> Result<Exit, Failure> {
    files::at_most_one_standard([&*args.model, &*args.witness], "input")?;
    let (budget, json) = (machine::budget(args.common.memory), args.common.json);
    let watchdog = Watchdog::start(args.common.timeout, move || {
        result(json, None, &because(watchdog::reason(), 0))
    });
    let (input, file) = (Input::read(&args.model)?, Input::read(&args.witness)?);
    let unlimited = Budget::heap(usize::MAX);
    let text = Text::decode(&unlimited, &file.bytes).map_err(|error| file.failure(&error))?;
    let stored = witness_file::read(text.as_str())
        .map_err(|why| Failure::new(format!("{}: {}", file.name, printable(&why))))?;
    let asked = question(args, &stored.question);
    let replayed = input.model(&budget).and_then(|model| stored.replay(&budget, &model, &asked));
    drop(watchdog);
    Failure::if_warned(args.common.deny_warnings)?;
    let (text, exit) = match replayed {
        Ok(()) => result(
            json,
            Some(true),
            &format!("the witness is a run of the model that {}", what_it_does(&asked)),
        ),
        Err(error) if error.kind() == ErrorKind::Rejected => {
            result(json, Some(false), error.message())
        }
        Err(error) => {
            let reason = unknown_reason(&error)
                .ok_or_else(|| question_failure(&input, asked.formula.as_deref(), &error))?;
            result(json, None, &because(reason, budget.limit()))
        }
    };
    files::print(|out| writeln!(out, "{text}")).map(|()| exit)
}
