//! A timed run as a table for the terminal.

use std::io::{self, Write};

use nonzeno::{Fraction, Model, Witness};

use super::words::{ints, join, locations, moves, plural};

/// Of a longer run, the first and the last half of this many steps are shown.
const MOST_STEPS: usize = 200;

enum Row {
    Heading(String),
    /// The number, the delay, the time, the transition, and the ints that change.
    Step([String; 5]),
}

/// The time after each step; `None` once it no longer fits a fraction.
pub fn times(witness: &Witness<'_>) -> impl Iterator<Item = Option<Fraction>> {
    witness.run().scan(Some(Fraction::ZERO), |now, (delay, _)| {
        *now = now.and_then(|now| now.checked_add(delay));
        Some(*now)
    })
}

/// The turn of the cycle, from 1, that starts with the step at `position`.
pub fn turn_starting_at(witness: &Witness<'_>, position: usize) -> Option<usize> {
    let (on_cycle, len) =
        (position.checked_sub(witness.stem_steps().len())?, witness.cycle_steps().len());
    (on_cycle.checked_rem(len)? == 0).then(|| on_cycle / len + 1)
}

fn rows(model: &Model<'_>, witness: &Witness<'_>) -> Vec<Row> {
    let len = witness.run().len();
    let hidden = MOST_STEPS / 2..len.saturating_sub(MOST_STEPS / 2);
    let mut rows = vec![Row::Step(["step", "wait", "time", "transition", ""].map(str::to_owned))];
    for (position, ((delay, step), time)) in witness.run().zip(times(witness)).enumerate() {
        if hidden.contains(&position) {
            if position == hidden.start {
                rows.push(Row::Heading(format!(
                    "... {}; --json has them all",
                    plural(hidden.len() as u64, "step")
                )));
            }
            continue;
        }
        if let Some(turn) = turn_starting_at(witness, position) {
            rows.push(Row::Heading(format!("cycle, turn {turn}")));
        }
        let (time, changes) = (
            time.map_or("?".to_owned(), |time| time.to_string()),
            ints(model, step.target, Some(step.source)),
        );
        rows.push(Row::Step([
            (position + 1).to_string(),
            delay.to_string(),
            time,
            join(moves(model, step.ids), ", "),
            changes,
        ]));
    }
    if let Some(wait) = witness.wait() {
        let end = times(witness).last().unwrap_or(Some(Fraction::ZERO));
        let time =
            end.and_then(|end| end.checked_add(wait)).map_or("?".to_owned(), |t| t.to_string());
        rows.push(Row::Step([
            String::new(),
            wait.to_string(),
            time,
            "(end)".to_owned(),
            String::new(),
        ]));
    } else if len == witness.stem_steps().len() {
        rows.push(Row::Heading("cycle, not shown; see --unroll".to_owned()));
    }
    rows
}

pub fn write(out: &mut dyn Write, model: &Model<'_>, witness: &Witness<'_>) -> io::Result<()> {
    let start =
        format!("{} {}", locations(model, witness.initial()), ints(model, witness.initial(), None));
    writeln!(out, "  start in {}", start.trim_end())?;
    let rows = rows(model, witness);
    let width = |column: usize| {
        let cells =
            rows.iter().map(|row| if let Row::Step(cells) = row { cells[column].len() } else { 0 });
        cells.max().unwrap_or(0).min(72)
    };
    let [a, b, c, d] = [0, 1, 2, 3].map(width);
    for row in &rows {
        let line = match row {
            Row::Heading(text) => format!("  -- {text}"),
            Row::Step([step, wait, time, moves, ints]) => {
                format!("  {step:>a$}  {wait:>b$}  {time:>c$}  {moves:d$}  {ints}")
            }
        };
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
