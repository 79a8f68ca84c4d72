//! `nonzeno monitor`.

use std::io::{self, Read};
use std::sync::atomic::Ordering;

use nonzeno::monitor::{Monitor, Options, Property, Trace, Verdict};
use nonzeno::{Budget, Error, ErrorKind, Model, Text, Warning};
use serde_json::json;

use crate::check::unknown_reason;
use crate::files::{self, Input};
use crate::render::escape::printable;
use crate::render::words::{because, plural};
use crate::terminal::diagnose;
use crate::watchdog::{self, STOP, Watchdog};
use crate::{Exit, Failure, args, machine, warnings};

/// Nanoseconds, if the unit is the second.
const FINEST: u64 = 1_000_000_000;

#[derive(Clone)]
struct Status {
    verdict: Verdict,
    /// Why the monitor could not go on.
    reason: Option<&'static str>,
    events: u64,
    observations: u64,
    line: u64,
    deadline: Option<String>,
    limit: usize,
    json: bool,
}

impl Status {
    fn update(&mut self, trace: &mut Trace<'_>) {
        (self.events, self.observations, self.line) =
            (trace.events(), trace.observations(), trace.lines());
        self.deadline = trace.deadline().map(|time| time.to_string());
    }

    fn result(&self) -> (String, Exit) {
        let place = if self.line == 0 {
            "before any line".to_owned()
        } else {
            format!("at line {}", self.line)
        };
        let (verdict, meaning, exit) = match (self.reason, self.verdict) {
            (Some(reason), _) => {
                ("unknown", format!("{place}, {}", because(reason, self.limit)), Exit::Unknown)
            }
            (_, Verdict::Violated) => {
                ("violated", format!("{place}, the property can no longer be met"), Exit::Found)
            }
            (_, Verdict::Satisfied) => {
                ("satisfied", format!("{place}, the property can no longer fail"), Exit::Fine)
            }
            (_, Verdict::Inconclusive) => {
                let deadline = self
                    .deadline
                    .as_ref()
                    .map(|time| format!("; if nothing happens, that changes at time {time}"));
                (
                    "inconclusive",
                    format!("the property can still be met{}", deadline.unwrap_or_default()),
                    Exit::Fine,
                )
            }
        };
        let object = json!({
            "verdict": verdict,
            "reason": self.reason,
            "events": self.events,
            "observations": self.observations,
            "line": self.line,
            "deadline": self.deadline,
        "warnings": warnings::all(),
        });
        let plain = format!("{verdict}: {meaning} ({} read)", plural(self.events, "event"));
        (if self.json { object.to_string() } else { plain }, exit)
    }

    fn last_word(&self) -> impl Fn() -> (String, Exit) + use<> {
        let status = self.clone();
        move || Self { reason: Some(watchdog::reason()), ..status.clone() }.result()
    }

    /// Notes an error that is no fault of the input, and makes any other a failure.
    fn absorb(&mut self, error: &Error, failure: impl FnOnce() -> Failure) -> Result<(), Failure> {
        let capacity = (error.kind() == ErrorKind::Capacity).then_some("capacity");
        self.reason = Some(capacity.or(unknown_reason(error)).ok_or_else(failure)?);
        Ok(())
    }
}

/// The property as it was given.
struct Sources {
    property: Input,
    notation: Notation,
    negation: Option<Input>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Notation {
    Pattern,
    Tck,
    /// A template of a UPPAAL file.
    Template,
}

impl Notation {
    fn of_file(input: &Input) -> Self {
        let budget = Budget::heap(usize::MAX);
        let is_uppaal = Text::decode(&budget, &input.bytes).is_ok_and(|text| text.is_uppaal());
        if is_uppaal { Self::Template } else { Self::Tck }
    }
}

/// Reads a template of `input` as a property automaton, and shows its warnings.
fn template<'m>(
    input: &Input,
    name: Option<&str>,
    flag: &str,
    budget: &'m Budget<'m>,
) -> Result<Model<'m>, Error> {
    let model = Model::parse_property(budget, &input.bytes, name).map_err(|error| {
        if error.kind() != ErrorKind::Argument {
            return error;
        }
        Error::new(ErrorKind::Argument, format_args!("{flag}: {}", error.message()))
    })?;
    let located = |warning: Warning<'_>| format!("{}:{}: {warning}", input.name, warning.line());
    warnings::warn_of(&input.name, model.warnings().map(|it| printable(&located(it))));
    Ok(model)
}

impl Sources {
    fn read(args: &args::Monitor) -> Result<Self, Failure> {
        let pattern =
            args.property.to_str().filter(|text| text.contains("->") && !args.property.exists());
        if pattern.is_some() && (args.negation.is_some() || !args.labels.is_empty()) {
            return Err(Failure::new(
                "a pattern has its own negation and needs no labels".to_owned(),
            ));
        } else if pattern.is_none() && !args.events.is_empty() {
            return Err(Failure::new(
                "--events is for a pattern; an automaton declares its own".to_owned(),
            ));
        }
        let property = pattern.map_or_else(
            || Input::read(&args.property),
            |text| Ok(Input::argument("pattern", text)),
        )?;
        let negation = args.negation.as_deref().map(Input::read).transpose()?;
        let notation = pattern.map_or_else(|| Notation::of_file(&property), |_| Notation::Pattern);
        let sources = Self { property, notation, negation };
        sources.misfit(args).map_or(Ok(sources), |why| Err(Failure::new(why.to_owned())))
    }

    /// What does not go together with the notation of the property, if anything.
    fn misfit(&self, args: &args::Monitor) -> Option<&'static str> {
        let is_template = self.notation == Notation::Template;
        if !is_template && (args.template.is_some() || args.negation_template.is_some()) {
            return Some("--template and --negation-template are for a property in a UPPAAL file");
        }
        if is_template && (!args.labels.is_empty() || args.negation_labels.is_some()) {
            return Some(
                "a UPPAAL template needs no labels: locations whose names end in `_a` are accepting",
            );
        }
        let differs = |negation: &Input| Notation::of_file(negation) != self.notation;
        (self.negation.as_ref().is_some_and(differs))
            .then_some("the property and its negation must both be .tck files or both be UPPAAL's")
    }

    /// Prepares the property at the finest resolution that its constants allow. On failure,
    /// `blamed` is the input at fault.
    fn prepare<'a, 'm>(
        &'a self,
        args: &args::Monitor,
        budget: &'m Budget<'m>,
        blamed: &mut &'a Input,
    ) -> Result<Property<'m>, Error> {
        let mut options = Options::default();
        (options.capacity, options.stop) = (Some(args.capacity), Some(&STOP));
        let mut finest = |prepare: &dyn Fn(&Options<'_>) -> Result<Property<'m>, Error>| {
            options.ticks_per_unit = args.ticks_per_unit.unwrap_or(FINEST);
            loop {
                match prepare(&options) {
                    Err(error)
                        if error.kind() == ErrorKind::Overflow
                            && args.ticks_per_unit.is_none()
                            && options.ticks_per_unit > 1 =>
                    {
                        options.ticks_per_unit /= 10;
                    }
                    prepared => return prepared,
                }
            }
        };
        if self.notation == Notation::Template {
            let model = template(&self.property, args.template.as_deref(), "--template", budget)?;
            let labels = &[Model::ACCEPTING][..];
            let alone =
                finest(&|options| Property::projected(budget, &model, labels, None, options))?;
            if self.negation.is_none() && args.negation_template.is_none() {
                return Ok(alone);
            }
            drop(alone);
            *blamed = self.negation.as_ref().unwrap_or(&self.property);
            let name = args.negation_template.as_deref();
            let other = template(blamed, name, "--negation-template", budget)?;
            return finest(&|options| {
                Property::projected(budget, &model, labels, Some((&other, labels)), options)
            });
        }
        if self.notation == Notation::Pattern {
            let (pattern, events) =
                (String::from_utf8_lossy(&self.property.bytes), args::names(&args.events));
            return finest(&|options| Property::pattern(budget, &pattern, &events, options));
        }
        let (model, labels) = (self.property.model(budget)?, args::names(&args.labels));
        if labels.is_empty() && model.locations().any(|at| model.labels(at.id).next().is_some()) {
            diagnose(
                "note",
                "without -l, the automaton's labels play no part, and every run is accepting",
            );
        }
        let alone = finest(&|options| Property::new(budget, &model, &labels, None, options))?;
        let Some(negation) = &self.negation else { return Ok(alone) };
        // The property is sound on its own, so any error from here on is the negation's.
        drop(alone);
        *blamed = negation;
        let (other, other_labels) = (
            negation.model(budget)?,
            args::names(args.negation_labels.as_ref().unwrap_or(&args.labels)),
        );
        finest(&|options| {
            Property::new(budget, &model, &labels, Some((&other, &other_labels)), options)
        })
    }
}

/// Feeds the trace until it ends or the verdict is final.
fn watch(
    args: &args::Monitor,
    trace: &mut Trace<'_>,
    status: &mut Status,
    watchdog: &Watchdog,
) -> Result<(), Failure> {
    let (mut source, mut buffer) = (files::open(&args.trace)?, vec![0; 1 << 16]);
    let (mut fed, mut ended) = (trace.feed(&[]), false);
    loop {
        status.update(trace);
        match fed {
            Ok(verdict) => status.verdict = verdict,
            Err(error) => {
                return status
                    .absorb(&error, || files::located(&files::display_name(&args.trace), &error));
            }
        }
        if ended || status.verdict != Verdict::Inconclusive {
            return Ok(());
        } else if STOP.load(Ordering::Relaxed) {
            status.reason = Some(watchdog::reason());
            return Ok(());
        }
        watchdog.update(status.last_word());
        fed = match source.read(&mut buffer) {
            Ok(0) => {
                ended = true;
                trace.finish()
            }
            Ok(count) => trace.feed(&buffer[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(status.verdict),
            Err(error) => return Err(files::cannot_read(&args.trace, &error)),
        };
    }
}

pub fn run(args: &args::Monitor) -> Result<Exit, Failure> {
    let inputs = [Some(&*args.property), Some(&*args.trace), args.negation.as_deref()];
    files::at_most_one_standard(inputs.into_iter().flatten(), "input")?;
    let budget = machine::budget(args.common.memory);
    let (verdict, limit, json) = (Verdict::Inconclusive, budget.limit(), args.common.json);
    let mut status = Status {
        verdict,
        reason: None,
        events: 0,
        observations: 0,
        line: 0,
        deadline: None,
        limit,
        json,
    };
    let watchdog = Watchdog::start(args.common.timeout, status.last_word());
    let sources = Sources::read(args)?;
    let mut blamed = &sources.property;
    let property = sources.prepare(args, &budget, &mut blamed);
    Failure::if_warned(args.common.deny_warnings)?;
    let property = property.as_ref().map_err(Error::clone);
    match property
        .and_then(|property| Ok((Trace::new(&budget, Monitor::new(&budget, property)?)?, property)))
    {
        Ok((mut trace, property)) => {
            if sources.notation == Notation::Template {
                trace.allow_foreign_events();
            }
            watch(args, &mut trace, &mut status, &watchdog)?;
            if let Some((line, name)) = trace.first_foreign_event() {
                let (events, name) = (plural(trace.foreign_events(), "event"), printable(name));
                warnings::warn(format!(
                    "{events} had no edge in the property, and only told the time; the first is `{name}`, at line {line}"
                ));
            }
            if trace.rounded() > 0 {
                let (times, ticks) = (plural(trace.rounded(), "time"), property.ticks_per_unit());
                warnings::warn(format!(
                    "{times} fell between two ticks, at {ticks} to the unit, and counted as that interval; see --ticks-per-unit"
                ));
            }
        }
        Err(error) => status.absorb(&error, || blamed.failure(&error))?,
    }
    drop(watchdog);
    Failure::if_warned(args.common.deny_warnings)?;
    let (text, exit) = status.result();
    files::print(|out| writeln!(out, "{text}")).map(|()| exit)
}
