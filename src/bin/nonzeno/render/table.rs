//! A timed run as a table for the terminal.

use std::io::{self, Write};

use nonzeno::Fraction;

use super::escape::printable;
use super::run::Run;
use super::words::{ints, join, locations, moves, plural, time};

/// Of a longer run, the first and the last half of this many steps are shown, and a marked one.
const MOST_STEPS: usize = 200;
/// A longer cell pushes its neighbours aside instead of widening its column.
const WIDEST: usize = 72;

enum Row {
    Heading(String),
    Mark(String),
    /// The number, the delay, the time, the transition, the ints that change, and the clocks.
    Step([String; 6]),
}

fn rows(run: &Run<'_>) -> Vec<Row> {
    let Run { model, witness, .. } = *run;
    let len = witness.run().len();
    let middle = MOST_STEPS / 2..len.saturating_sub(MOST_STEPS / 2);
    let mark = |steps, waited| run.mark_at(steps, waited).map(|text| Row::Mark(text.to_owned()));
    let mut rows = Vec::new();
    let mut times = run.times();
    let mut hidden = 0;
    for (position, (delay, step)) in witness.run().enumerate() {
        let now = times.next().flatten();
        let own_mark = mark(position + 1, false);
        if middle.contains(&position) && own_mark.is_none() {
            hidden += 1;
            continue;
        }
        if hidden > 0 {
            rows.push(Row::Heading(format!("... {}; --json has them all", plural(hidden, "step"))));
            hidden = 0;
        }
        if let Some(turn) = run.turn_starting_at(position) {
            rows.push(Row::Heading(format!("cycle, turn {turn}")));
        }
        rows.push(Row::Step([
            (position + 1).to_string(),
            delay.to_string(),
            time(now),
            join(moves(model, step.ids, step.source), ", "),
            ints(model, step.target, Some(step.source)),
            run.clock_text(position),
        ]));
        rows.extend(own_mark);
    }
    match witness.wait() {
        Some(Fraction::ZERO) => {}
        Some(wait) => rows.push(Row::Step([
            String::new(),
            wait.to_string(),
            time(times.next().flatten()),
            "(time passes)".to_owned(),
            String::new(),
            run.clock_text(len),
        ])),
        None if len == witness.stem_steps().len() => {
            rows.push(Row::Heading("cycle, not shown; see --unroll".to_owned()));
        }
        None => {}
    }
    rows.extend(mark(len, true));
    rows
}

pub fn write(out: &mut dyn Write, run: &Run<'_>) -> io::Result<()> {
    const TITLES: [&str; 6] = ["step", "wait", "time", "transition", "ints", "clocks"];
    let (model, initial) = (run.model, run.witness.initial());
    let start = format!("{} {}", locations(model, initial), ints(model, initial, None));
    writeln!(out, "  start in {}", start.trim_end())?;
    if let Some(text) = run.mark_at(0, false) {
        writeln!(out, "  => {}", printable(text))?;
    }

    let mut rows = rows(run);
    let widest = |rows: &[Row], column: usize| {
        let cells = rows.iter().filter_map(|row| match row {
            Row::Step(cells) => Some(cells[column].chars().count()),
            _ => None,
        });
        cells.max().unwrap_or(0).min(WIDEST)
    };
    if rows.iter().any(|row| matches!(row, Row::Step(_))) {
        let title =
            |column| if column == 0 || widest(&rows, column) > 0 { TITLES[column] } else { "" };
        rows.insert(0, Row::Step(std::array::from_fn(|column| title(column).to_owned())));
    }
    let [a, b, c, d, e] = std::array::from_fn(|column| widest(&rows, column));
    let gap = if e > 0 { "  " } else { "" };
    for row in &rows {
        let line = match row {
            Row::Heading(text) => format!("  -- {text}"),
            Row::Mark(text) => format!("  => {}", printable(text)),
            Row::Step([step, wait, time, moves, ints, clocks]) => {
                format!("  {step:>a$}  {wait:>b$}  {time:>c$}  {moves:d$}  {ints:e$}{gap}{clocks}")
            }
        };
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// The table, how the run ends, and if wanted why time does not diverge on it.
pub fn write_with_ending(out: &mut dyn Write, run: &Run<'_>, with_reasons: bool) -> io::Result<()> {
    write(out, run)?;
    if let Some(ending) = run.ending() {
        writeln!(out, "  {ending}")?;
    }
    let reasons = if with_reasons { run.reasons() } else { Vec::new() };
    reasons.iter().try_for_each(|reason| writeln!(out, "    {reason}"))
}
