//! `nonzeno replay`.

use nonzeno::{Budget, Error, ErrorKind, Form, Model, Options, Query, Text};
use serde_json::json;

use crate::check::{question_failure, unknown_reason};
use crate::files::{self, Input};
use crate::render::escape::printable;
use crate::render::words::{because, join, one_line, what_it_does};
use crate::watchdog::{self, Watchdog};
use crate::witness_file::{self, Asked, Queried, Stored, Subject};
use crate::{Exit, Failure, args, machine, warnings};

/// What became of one witness.
struct Finding {
    /// `None` if that is unknown.
    valid: Option<bool>,
    message: String,
}

impl Finding {
    fn unknown(reason: &str, limit: usize) -> Self {
        Self { valid: None, message: because(reason, limit) }
    }

    fn exit(&self) -> Exit {
        self.valid.map_or(Exit::Unknown, |valid| if valid { Exit::Fine } else { Exit::Found })
    }

    fn line(&self) -> String {
        let word = self.valid.map_or("unknown", |valid| if valid { "valid" } else { "rejected" });
        format!("{word}: {}", printable(&self.message))
    }
}

/// The output for some findings, of which the worst decides.
fn result(json: bool, findings: &[Finding]) -> (String, Exit) {
    let first_with = |valid| findings.iter().find(|finding| finding.valid == valid);
    let worst = first_with(Some(false)).or(first_with(None)).unwrap_or(&findings[0]);
    if !json {
        return (join(findings.iter().map(Finding::line), "\n"), worst.exit());
    }
    let object = |finding: &Finding| json!({ "valid": finding.valid, "message": finding.message });
    let mut whole = object(worst);
    whole["results"] = findings.iter().map(object).collect();
    whole["warnings"] = warnings::all().into();
    (whole.to_string(), worst.exit())
}

/// The witness's own question, as far as the flags do not ask another.
fn subject(args: &args::Replay, stored: &Subject) -> Result<Subject, Failure> {
    let flags = &args.question;
    let asks_check = !flags.labels.is_empty() || flags.ltl.is_some();
    let subject = match (stored, &args.query) {
        _ if asks_check => Subject::Check(flags.asked(args.allow_zeno)),
        (Subject::Query(own), query) => Subject::Query(Queried {
            query: query.as_ref().unwrap_or(&own.query).clone(),
            non_zeno: args.non_zeno || own.non_zeno && query.is_none(),
            ..*own
        }),
        (Subject::Check(_), Some(query)) => Subject::Query(Queried {
            query: query.clone(),
            non_zeno: args.non_zeno,
            expression: None,
            value: None,
        }),
        (Subject::Check(own), None) => Subject::Check(Asked {
            same_state: own.same_state || flags.same_state,
            allow_zeno: (own.allow_zeno || args.allow_zeno) && !args.non_zeno,
            idle: flags.idle().unwrap_or(own.idle),
            ..own.clone()
        }),
    };
    let has_check_flags = flags.same_state || flags.idle().is_some() || args.allow_zeno;
    if has_check_flags && matches!(subject, Subject::Query(_)) {
        let flags = "--same-state, --idle, --no-idle and --allow-zeno";
        return Err(Failure::new(format!("{flags} do not apply to a query")));
    }
    Ok(subject)
}

/// What a valid witness of a query does.
fn what_it_shows<'m>(
    budget: &'m Budget<'m>,
    model: &'m Model<'m>,
    queried: &Queried,
) -> Result<String, Error> {
    let query = Query::new(budget, model.system(budget)?, &queried.query, &Options::default())?;
    let text = one_line(&queried.query);
    let paths = if queried.non_zeno { " while time diverges" } else { "" };
    Ok(match (query.form(), queried.value) {
        (Form::Sup | Form::Inf, Some(value)) => format!("gets to the bound {} of {text}", value.0),
        (Form::Possibly, _) => format!("satisfies {text}"),
        (Form::PotentiallyAlways, _) => format!("satisfies {text}{paths}"),
        (Form::Eventually | Form::LeadsTo, _) => format!("violates {text}{paths}"),
        _ => format!("violates {text}"),
    })
}

fn judge<'m>(
    budget: &'m Budget<'m>,
    model: &'m Model<'m>,
    input: &Input,
    (stored, subject): (&Stored, Subject),
) -> Result<Finding, Failure> {
    let does = stored.replay(budget, model, &subject).and_then(|()| match &subject {
        Subject::Check(asked) => Ok(what_it_does(asked)),
        Subject::Query(queried) => what_it_shows(budget, model, queried),
    });
    let error = match does {
        Ok(does) => {
            let message = format!("the witness is a run of the model that {does}");
            return Ok(Finding { valid: Some(true), message });
        }
        Err(error) => error,
    };
    if error.kind() == ErrorKind::Rejected {
        return Ok(Finding { valid: Some(false), message: error.message().to_owned() });
    }
    match (unknown_reason(&error), &subject) {
        (Some(reason), _) => Ok(Finding::unknown(reason, budget.limit())),
        (None, Subject::Query(queried)) if error.is_in_question() => {
            Err(Input::argument("query", &queried.query).failure(&error))
        }
        (None, Subject::Query(_)) => Err(input.failure(&error)),
        (None, Subject::Check(asked)) => {
            Err(question_failure(input, asked.formula.as_deref(), &error))
        }
    }
}

pub fn run(args: &args::Replay) -> Result<Exit, Failure> {
    files::at_most_one_standard([&*args.model, &*args.witness], "input")?;
    let (budget, json) = (machine::budget(args.common.memory), args.common.json);
    let watchdog = Watchdog::start(args.common.timeout, move || {
        result(json, &[Finding::unknown(watchdog::reason(), 0)])
    });
    let (input, file) = (Input::read(&args.model)?, Input::read(&args.witness)?);
    let unlimited = Budget::heap(usize::MAX);
    let text = Text::decode(&unlimited, &file.bytes).map_err(|error| file.failure(&error))?;
    let witnesses = witness_file::read(text.as_str())
        .map_err(|why| Failure::new(format!("{}: {}", file.name, printable(&why))))?;
    let model = input.model(&budget);
    let mut findings = Vec::new();
    for stored in &witnesses {
        let subject = subject(args, &stored.subject)?;
        findings.push(match &model {
            Ok(model) => judge(&budget, model, &input, (stored, subject))?,
            Err(error) => {
                let reason = unknown_reason(error).ok_or_else(|| input.failure(error))?;
                Finding::unknown(reason, budget.limit())
            }
        });
    }
    drop(watchdog);
    Failure::if_warned(args.common.deny_warnings)?;
    let (text, exit) = result(json, &findings);
    files::print(|out| writeln!(out, "{text}")).map(|()| exit)
}
