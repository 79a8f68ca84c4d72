//! Phrases that several outputs share.

use nonzeno::{Fraction, Model, Reason, Restriction};

use super::escape::printable;
use crate::witness_file::Asked;

pub fn join<S: AsRef<str>>(parts: impl IntoIterator<Item = S>, separator: &str) -> String {
    parts.into_iter().map(|part| part.as_ref().to_owned()).collect::<Vec<_>>().join(separator)
}

pub fn plural(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The user's text, fit for one line of a terminal.
pub fn one_line(text: &str) -> String {
    printable(&join(text.lines().map(str::trim), " "))
}

/// A point in time, or `?` for one that does not fit a fraction.
pub fn time(time: Option<Fraction>) -> String {
    time.map_or("?".to_owned(), |time| time.to_string())
}

pub fn bytes(count: usize) -> String {
    let units = [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)];
    let unit = units.into_iter().find(|&(_, size)| count >= size);
    unit.map_or_else(
        || plural(count as u64, "byte"),
        |(name, size)| format!("{:.1} {name}", count as f64 / size as f64),
    )
}

/// A `reason` of the JSON output, in words. `limit` is the memory budget.
pub fn because(reason: &str, limit: usize) -> String {
    match reason {
        "memory" => format!("the memory budget of {} is spent (see --memory)", bytes(limit)),
        "capacity" => {
            "more configurations are possible than the monitor holds (see --capacity)".to_owned()
        }
        "timeout" => "the time is up (see --timeout)".to_owned(),
        _ => "it was interrupted".to_owned(),
    }
}

/// What an accepting run does.
pub fn what_it_does(asked: &Asked) -> String {
    let labels = join(asked.labels.iter().map(|label| format!("`{label}`")), " and ");
    let does = match &asked.formula {
        Some(formula) => format!("violates {}", formula.trim()),
        None if labels.is_empty() => "goes on forever".to_owned(),
        None if asked.same_state && asked.labels.len() > 1 => {
            format!("is in {labels} at once infinitely often")
        }
        None => format!("visits {labels} infinitely often"),
    };
    format!(
        "{does}{}",
        if asked.allow_zeno { ", whether or not time diverges" } else { " while time diverges" }
    )
}

/// The locations of a state, as `P.a Q.b`.
pub fn locations(model: &Model<'_>, state: &[u8]) -> String {
    join(model.state_locations(state).map(|at| format!("{}.{}", at.process_name, at.name)), " ")
}

/// The ints of a state, as `n=1 m=2`; with `before`, only those that have changed.
pub fn ints(model: &Model<'_>, state: &[u8], before: Option<&[u8]>) -> String {
    const SHOWN: usize = 12;
    let pairs = model.state_ints(state).zip(model.state_ints(before.unwrap_or(state)));
    let mut changed =
        pairs.filter(|(new, old)| before.is_none() || new.1 != old.1).map(|pair| pair.0);
    let shown =
        join(changed.by_ref().take(SHOWN).map(|(name, value)| format!("{name}={value}")), " ");
    if changed.next().is_some() { shown + " ..." } else { shown }
}

/// One phrase for each edge of a step.
pub fn moves(model: &Model<'_>, ids: &[u64]) -> Vec<String> {
    let edges = ids.iter().filter_map(|&id| model.edge(id));
    let moves: Vec<_> = edges.map(|edge| format!("{edge} ({})", edge.event)).collect();
    if moves.is_empty() { vec!["nothing happens".to_owned()] } else { moves }
}

pub fn clock(model: &Model<'_>, clock: nonzeno::ClockId) -> String {
    let extra = || "z".to_owned() + &"'".repeat(clock.0 as usize + 1 - model.clocks());
    model.clock_name(clock).map_or_else(extra, |name| name.to_string())
}

pub fn constraint(model: &Model<'_>, restriction: &Restriction) -> String {
    format!(
        "{}{}{}",
        clock(model, restriction.clock),
        restriction.comparison.symbol(),
        restriction.value
    )
}

/// A line for each of the first few reasons.
pub fn reasons<'a>(
    model: &Model<'_>,
    all: impl ExactSizeIterator<Item = Reason<'a>>,
) -> Vec<String> {
    abridged(all.map(|own| reason(model, &own)))
}

/// The first few lines, and how many more there are.
pub fn abridged(lines: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    const SHOWN: usize = 12;
    let rest = (lines.len() > SHOWN).then(|| format!("... and {} more", lines.len() - SHOWN));
    lines.take(SHOWN).chain(rest).collect()
}

pub fn reason(model: &Model<'_>, reason: &Reason<'_>) -> String {
    let cited = |restriction: &Restriction| {
        let source =
            if restriction.from_diagonal { "from the diagonal constraint on " } else { "" };
        match restriction.line {
            0 => format!("{} (in the question)", constraint(model, restriction)),
            line => format!("{} ({source}line {line})", constraint(model, restriction)),
        }
    };
    match reason {
        Reason::Blocking(by) => {
            format!("{} is bounded by {} and never reset", clock(model, by.clock), cited(by))
        }
        Reason::ZeroCheck(by) => format!(
            "the zero-check {} lets no time pass after {} is set",
            cited(by),
            clock(model, by.clock)
        ),
        Reason::Invariant(by) => format!("the invariant {} stops time", cited(by)),
        Reason::Urgent(state) => {
            let urgent = model.state_locations(state).filter(|at| at.urgent).map(|at| {
                format!(
                    "{}.{} is {}",
                    at.process_name,
                    at.name,
                    if at.committed { "committed" } else { "urgent" }
                )
            });
            format!("no time passes while {}", join(urgent, " and "))
        }
        _ => "time cannot pass".to_owned(),
    }
}
