//! Witnesses in Graphviz's DOT.

use std::io::{self, Write};

use nonzeno::{Explanation, Fraction, Model};

use super::escape::dot;
use super::run::Run;
use super::words::{ints, locations, moves, reason};

pub const BLOCKING: &str = "color=\"#c62828\", fontcolor=\"#c62828\", penwidth=2";
const CYCLE: &str = "color=\"#1565c0\", penwidth=2";
const MARKED: &str = ", style=\"rounded,filled\", fillcolor=\"#ffcdd2\"";

pub fn begin(out: &mut dyn Write, model: &Model<'_>, caption: &[String]) -> io::Result<()> {
    writeln!(out, "digraph {} {{", dot([model.name()]))?;
    writeln!(out, "  graph [fontname=\"Helvetica\", fontsize=11, label={}];", dot(caption))?;
    writeln!(out, "  node [fontname=\"Helvetica\", fontsize=11, shape=box, style=rounded];")?;
    writeln!(out, "  edge [fontname=\"Helvetica\", fontsize=10];")
}

/// An arrow from nowhere into `node`.
pub fn entry(out: &mut dyn Write, node: usize) -> io::Result<()> {
    writeln!(out, "  start{node} [shape=point];\n  start{node} -> n{node};")
}

/// The attribute that gives a double border to a state with one of `labels`.
pub fn border(model: &Model<'_>, state: &[u8], labels: &[String]) -> &'static str {
    let mut own = model.state_locations(state).flat_map(|location| model.labels(location.id));
    if own.any(|label| labels.iter().any(|wanted| wanted == label)) {
        ", peripheries=2"
    } else {
        ""
    }
}

/// Draws the states of a witness as a chain, with the delays and clocks of their first visit.
pub fn witness(out: &mut dyn Write, run: &Run<'_>, labels: &[String]) -> io::Result<()> {
    let Run { model, witness, .. } = *run;
    let (stem, cycle) = (witness.stem_steps().len(), witness.cycle_steps().len());
    let caption: Vec<_> =
        run.ending().map(str::to_owned).into_iter().chain(run.reasons()).collect();
    begin(out, model, &caption)?;
    entry(out, 0)?;

    // A mark in a later turn of the cycle belongs to the node of the first.
    let node_after = |steps: usize| match steps.checked_sub(stem) {
        Some(on_cycle) if cycle > 0 => stem + on_cycle % cycle,
        _ => steps,
    };
    let delays: Vec<_> = witness.run().map(|(delay, _)| delay).take(stem + cycle).collect();
    let wait = witness.wait().filter(|&wait| wait != Fraction::ZERO);
    let marked = run.mark.as_ref().map(|mark| {
        (node_after(mark.steps) + usize::from(mark.waited && wait.is_some()), &*mark.text)
    });
    let node = |out: &mut dyn Write, at: usize, state: &[u8]| {
        let is_timed = (1..=delays.len() + usize::from(wait.is_some())).contains(&at);
        let clocks = if is_timed { run.clock_text(at - 1) } else { String::new() };
        let mark = marked.filter(|mark| mark.0 == at).map(|mark| mark.1);
        let (locations, ints) = (locations(model, state), ints(model, state, None));
        let label = dot([&locations, &ints, &clocks, mark.unwrap_or_default()]);
        let fill = if mark.is_some() { MARKED } else { "" };
        writeln!(out, "  n{at} [label={label}{}{fill}];", border(model, state, labels))
    };

    let cycle_style = if witness.is_zeno() { BLOCKING } else { CYCLE };
    let mut last = witness.initial();
    for (at, step) in witness.stem_steps().chain(witness.cycle_steps()).enumerate() {
        node(out, at, step.source)?;
        let delay = delays.get(at).filter(|&&delay| delay != Fraction::ZERO);
        let label = dot(delay.map(|d| format!("wait {d}")).into_iter().chain(moves(
            model,
            step.ids,
            step.source,
        )));
        let style = if at < stem { "" } else { cycle_style };
        writeln!(out, "  n{at} -> n{} [label={label}, {style}];", node_after(at + 1))?;
        last = step.target;
    }
    if cycle == 0 {
        node(out, stem, last)?;
    }
    if let Some(wait) = wait {
        node(out, stem + 1, last)?;
        writeln!(out, "  n{stem} -> n{} [label=\"wait {wait}\", style=dashed];", stem + 1)?;
    }
    writeln!(out, "}}")
}

pub fn rejected_cycle(
    out: &mut dyn Write,
    model: &Model<'_>,
    why: &Explanation<'_>,
    labels: &[String],
) -> io::Result<()> {
    let reasons = why.reasons().map(|own| reason(model, &own));
    begin(
        out,
        model,
        &["This accepting cycle is Zeno:".to_owned()]
            .into_iter()
            .chain(reasons)
            .collect::<Vec<_>>(),
    )?;
    for (at, step) in why.cycle_steps().enumerate() {
        let label = dot([locations(model, step.source), ints(model, step.source, None)]);
        writeln!(out, "  n{at} [label={label}{}];", border(model, step.source, labels))?;
        let next = (at + 1) % why.cycle_steps().len();
        writeln!(
            out,
            "  n{at} -> n{next} [label={}, {BLOCKING}];",
            dot(moves(model, step.ids, step.source))
        )?;
    }
    writeln!(out, "}}")
}
