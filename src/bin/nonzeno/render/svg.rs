//! A timed run as a timeline, with a lane for each process and a row for each clock.
//!
//! Each state of the run gets a column wide enough for its names, and wider the longer it lasts,
//! so that states which take no time can still be read.

use std::io::{self, Write};

use nonzeno::{EdgeInfo, Fraction, Model, Step};

use super::escape::xml;
use super::run::Run;
use super::words::{join, one_move, time};

const MOST_STEPS: usize = 500;
const MOST_CLOCKS: usize = 12;
/// The height of a row of text.
const ROW: usize = 17;
const LANE: usize = 38;
const TOP: usize = 34;
/// The width of a character, and what the longest delay adds to its column.
const CHARACTER: usize = 7;
const LONGEST: f64 = 70.0;
const MARKED: &str = "#c62828";
const FAINT: &str = "#546e7a";
const COLOURS: [&str; 8] =
    ["#bbdefb", "#ffe0b2", "#c8e6c9", "#f8bbd0", "#d1c4e9", "#fff59d", "#b2ebf2", "#d7ccc8"];

/// A state of the run, or the end of its last wait.
struct Column<'a> {
    state: &'a [u8],
    /// The step that leads into it.
    entered_by: Option<Step<'a>>,
    time: String,
    /// The first few clocks at that time.
    clocks: Vec<String>,
    /// What is said of it.
    mark: Option<&'a str>,
    /// How long it lasts; `None` for the last.
    delay: Option<Fraction>,
    left: usize,
    right: usize,
}

impl Column<'_> {
    fn edges<'m>(&self, model: &'m Model<'_>) -> impl Iterator<Item = EdgeInfo<'m>> {
        self.entered_by.iter().flat_map(|step| step.ids).filter_map(|&id| model.edge(id))
    }
}

fn clock_names(run: &Run<'_>) -> Vec<String> {
    let is_timed = run.witness.run().len() > 0 || run.witness.wait().is_some();
    let clocks = is_timed.then(|| run.clocks_after(0)).into_iter().flatten();
    clocks.take(MOST_CLOCKS).map(|(name, _)| name).collect()
}

fn columns<'a>(run: &'a Run<'a>, left: usize) -> Vec<Column<'a>> {
    let Run { model, witness, .. } = *run;
    let len = witness.run().len();
    let column = |state, entered_by, now, clocks, mark| Column {
        state,
        entered_by,
        time: time(now),
        clocks,
        mark,
        delay: None,
        left,
        right: left,
    };
    let clocks = |position| {
        run.clocks_after(position).take(MOST_CLOCKS).map(|(_, value)| value.to_string()).collect()
    };
    let zeros = vec!["0".to_owned(); clock_names(run).len()];
    let mut columns =
        vec![column(witness.initial(), None, Some(Fraction::ZERO), zeros, run.mark_at(0, false))];
    let mut times = run.times();
    for (at, (delay, step)) in witness.run().take(MOST_STEPS).enumerate() {
        columns[at].delay = Some(delay);
        let (now, mark) = (times.next().flatten(), run.mark_at(at + 1, false));
        columns.push(column(step.target, Some(step), now, clocks(at), mark));
    }
    match witness.wait().filter(|_| len <= MOST_STEPS) {
        Some(Fraction::ZERO) => columns[len].mark = columns[len].mark.or(run.mark_at(len, true)),
        Some(wait) => {
            columns[len].delay = Some(wait);
            let (now, mark) = (times.next().flatten(), run.mark_at(len, true));
            columns.push(column(columns[len].state, None, now, clocks(len), mark));
        }
        None => {}
    }
    let length = |column: &Column<'_>| {
        column.delay.map_or(0.0, |d| d.numerator() as f64 / d.denominator() as f64)
    };
    let longest = columns.iter().map(length).fold(f64::MIN_POSITIVE, f64::max);
    let mut x = left;
    for (at, column) in columns.iter_mut().enumerate() {
        let entered = column.edges(model).map(|edge| edge.target);
        let names = entered.chain(model.state_locations(column.state).filter(|_| at == 0));
        let numbers = column.clocks.iter().chain([&column.time]).map(String::len);
        let characters =
            names.map(|location| location.name.len()).chain(numbers).fold(3, usize::max);
        let width = characters * CHARACTER + 12 + (LONGEST * length(column) / longest) as usize;
        (column.left, column.right, x) = (x, x + width, x + width);
    }
    columns
}

fn lane(
    out: &mut dyn Write,
    model: &Model<'_>,
    columns: &[Column<'_>],
    process: usize,
) -> io::Result<()> {
    let y = TOP + process * LANE + 6;
    let is_own = |edge: &EdgeInfo<'_>| edge.source.process.0 as usize == process;
    for stay in columns.chunk_by(|_, next| !next.edges(model).any(|edge| is_own(&edge))) {
        let (first, right) = (&stay[0], stay[stay.len() - 1].right);
        let Some(location) = model.state_locations(first.state).nth(process) else { continue };
        let rank = model
            .locations()
            .filter(|other| other.process == location.process && other.id.0 < location.id.0)
            .count();
        let how = first.entered_by.map_or("initial".to_owned(), |step| {
            let own = first.edges(model).filter(is_own);
            let moves = join(own.map(|edge| one_move(model, edge, step.source)), ", ");
            format!("{moves} at time {}", first.time)
        });
        let (x, width, fill) =
            (first.left + 1, right - first.left - 2, COLOURS[rank % COLOURS.len()]);
        writeln!(
            out,
            r##"<rect x="{x}" y="{y}" width="{width}" height="26" rx="4" fill="{fill}" stroke="#607d8b"><title>{}</title></rect>"##,
            xml(&how)
        )?;
        writeln!(out, r#"<text x="{}" y="{}">{}</text>"#, x + 5, y + 17, xml(location.name))?;
    }
    Ok(())
}

/// What stands above and below the lanes at the start of a column: a turn, the time, the clocks.
fn scale(
    out: &mut dyn Write,
    run: &Run<'_>,
    columns: &[Column<'_>],
    at: usize,
    bottom: usize,
) -> io::Result<()> {
    let column = &columns[at];
    let (x, width) = (column.left, column.right - column.left);
    if column.delay == Some(Fraction::ZERO) {
        let height = bottom - TOP;
        writeln!(
            out,
            r##"<rect x="{x}" y="{TOP}" width="{width}" height="{height}" fill="#e4e7ea"/>"##
        )?;
    }
    writeln!(out, r##"<path d="M{x} {TOP}V{}" stroke="#b0bec5"/>"##, bottom + 5)?;
    for (text, row) in [&column.time].into_iter().chain(&column.clocks).zip(1..) {
        let (y, fill) = (bottom + row * ROW, if row == 1 { "black" } else { FAINT });
        writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="middle" fill="{fill}">{text}</text>"#)?;
    }
    if let Some(turn) = run.turn_starting_at(at).filter(|_| column.delay.is_some()) {
        let next = columns.get(at + run.witness.cycle_steps().len());
        let end = next.map_or(columns[columns.len() - 1].right, |next| next.left);
        let (from, to, middle) = (x + 1, end - 1, (x + end) / 2);
        writeln!(
            out,
            r##"<path d="M{from} 30v-6H{to}v6" fill="none" stroke="#1565c0" stroke-width="1.5"/>"##
        )?;
        writeln!(
            out,
            r##"<text x="{middle}" y="18" text-anchor="middle" fill="#1565c0">turn {turn}</text>"##
        )?;
    }
    Ok(())
}

/// The lines under the picture, each with its colour.
fn legend(run: &Run<'_>, columns: &[Column<'_>]) -> Vec<(String, &'static str)> {
    let marks = columns.iter().filter_map(|column| column.mark);
    let mut lines: Vec<_> = marks.map(|text| (format!("\u{25bc} {text}"), MARKED)).collect();
    let ending = run.ending().map(str::to_owned).into_iter().chain(run.reasons());
    lines.extend(ending.map(|line| (line, "black")));
    if columns.iter().any(|column| column.delay == Some(Fraction::ZERO)) {
        lines.push(("Grey columns take no time.".to_owned(), FAINT));
    }
    if run.witness.run().len() > MOST_STEPS {
        lines.push((format!("Only the first {MOST_STEPS} steps are shown."), FAINT));
    }
    lines
}

pub fn timeline(out: &mut dyn Write, run: &Run<'_>) -> io::Result<()> {
    let model = run.model;
    let processes: Vec<_> =
        model.state_locations(run.witness.initial()).map(|at| at.process_name).collect();
    let rows: Vec<_> = ["time".to_owned()].into_iter().chain(clock_names(run)).collect();
    let names = processes.iter().map(|name| name.len()).chain(rows.iter().map(String::len));
    let left = names.max().unwrap_or(0) * (CHARACTER + 1) + 24;
    let columns = columns(run, left);
    let legend = legend(run, &columns);
    let bottom = TOP + processes.len() * LANE;
    let legend_top = bottom + rows.len() * ROW + 8;
    let legend_widths = legend.iter().map(|(line, _)| line.chars().count() * CHARACTER);
    let width = legend_widths.fold(columns[columns.len() - 1].right, usize::max) + 12;
    let height = legend_top + legend.len() * ROW + 10;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="12">"#
    )?;
    let title = xml(model.name());
    writeln!(
        out,
        r#"<title>A run of {title}</title><rect width="100%" height="100%" fill="white"/>"#
    )?;
    for at in 0..columns.len() {
        scale(out, run, &columns, at, bottom)?;
    }
    for (process, name) in processes.iter().enumerate() {
        let y = TOP + process * LANE + 23;
        writeln!(out, r#"<text x="10" y="{y}" font-weight="bold">{}</text>"#, xml(name))?;
        lane(out, model, &columns, process)?;
    }
    for column in columns.iter().filter(|column| column.mark.is_some()) {
        let (x, tip) = (column.left, TOP + 2);
        let shape = format!("M{x} {}V{tip}l-4 -7h8l-4 7", bottom + 5);
        writeln!(out, r#"<path d="{shape}" fill="{MARKED}" stroke="{MARKED}" stroke-width="2"/>"#)?;
    }
    let captions = rows.iter().zip(1..).map(|(name, row)| (name, FAINT, bottom + row * ROW));
    let notes =
        legend.iter().zip(1..).map(|((line, fill), row)| (line, *fill, legend_top + row * ROW));
    for (text, fill, y) in captions.chain(notes) {
        writeln!(out, r#"<text x="10" y="{y}" fill="{fill}">{}</text>"#, xml(text))?;
    }
    writeln!(out, "</svg>")
}
