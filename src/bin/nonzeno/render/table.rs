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
/// Longer lists go on in the next line.
const INTS_WIDTH: usize = 24;
const CLOCKS_WIDTH: usize = 28;
const START_WIDTH: usize = 88;

enum Row {
    Heading(String),
    Mark(String),
    /// The number, the delay, the time, the transition, the ints that change, and the clocks.
    Step([String; 6]),
}

/// The words of `text` in lines of at most `width` characters, unless one word is longer.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// The rows of one step: each move has its own, and the number and the times are in the first.
fn step_rows(head: [String; 3], moves: Vec<String>, ints: &str, clocks: &str) -> Vec<Row> {
    let [number, delay, now] = head.map(|cell| vec![cell]);
    let columns =
        [number, delay, now, moves, wrapped(ints, INTS_WIDTH), wrapped(clocks, CLOCKS_WIDTH)];
    let height = columns.iter().map(Vec::len).max().unwrap_or(0);
    let cells =
        |row: usize| columns.each_ref().map(|column| column.get(row).cloned().unwrap_or_default());
    (0..height).map(|row| Row::Step(cells(row))).collect()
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
        rows.extend(step_rows(
            [(position + 1).to_string(), delay.to_string(), time(now)],
            moves(model, step.ids, step.source),
            &ints(model, step.target, Some(step.source)),
            &run.clock_text(position),
        ));
        rows.extend(own_mark);
    }
    match witness.wait() {
        Some(Fraction::ZERO) => {}
        Some(wait) => rows.extend(step_rows(
            [String::new(), wait.to_string(), time(times.next().flatten())],
            vec!["(time passes)".to_owned()],
            "",
            &run.clock_text(len),
        )),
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
    writeln!(out, "  start in {}", join(wrapped(&start, START_WIDTH), "\n           "))?;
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
