//! A small zone graph in DOT, with clear nodes, τ edges and blocking edges marked.

use std::io::{self, Write};

use nonzeno::{ClockId, Error, Exploration, GraphNode, Model, ZoneConstraint};

use super::dot::{self, BLOCKING};
use super::escape;
use super::words::{clock, ints, join, locations, moves};

pub const MOST_NODES: u64 = 1000;

struct Edge {
    source: usize,
    target: usize,
    /// `None` for a τ edge.
    lines: Option<Vec<String>>,
    bounds: Vec<ClockId>,
    resets: Vec<ClockId>,
}

/// The DOT text of a graph.
pub struct Picture(Vec<u8>);

fn inequality(model: &Model<'_>, constraint: ZoneConstraint) -> String {
    let (or_equal, value) = (if constraint.strict { "" } else { "=" }, constraint.value);
    match [constraint.left, constraint.right].map(|side| side.map(|id| clock(model, id))) {
        [Some(x), Some(y)] if value == 0 => format!("{x}<{or_equal}{y}"),
        [Some(x), Some(y)] => format!("{x}-{y}<{or_equal}{value}"),
        [Some(x), None] => format!("{x}<{or_equal}{value}"),
        [None, y] => format!("{}>{or_equal}{}", y.unwrap_or_default(), -value),
    }
}

fn node_attributes(model: &Model<'_>, node: &GraphNode<'_>, labels: &[String]) -> String {
    let zone: Vec<_> = node.zone().map(|constraint| inequality(model, constraint)).collect();
    let guess = node
        .guess()
        .map(|guess| format!("Y = {{{}}}", join(guess.map(|id| clock(model, id)), ", ")));
    let lines = [locations(model, node.state()), ints(model, node.state(), None)].into_iter();
    let lines = lines.chain(zone.chunks(4).map(|row| row.join(", "))).chain(guess);
    let fill =
        if node.is_clear() { ", style=\"rounded,filled\", fillcolor=\"#c8e6c9\"" } else { "" };
    format!("label={}{fill}{}", escape::dot(lines), dot::border(model, node.state(), labels))
}

/// For each node, whether it reaches each other node.
fn reachability(nodes: usize, edges: &[Edge]) -> Vec<Vec<bool>> {
    let mut successors = vec![Vec::new(); nodes];
    edges.iter().for_each(|edge| successors[edge.source].push(edge.target));
    let from = |start: usize| {
        let (mut seen, mut pending) = (vec![false; nodes], vec![start]);
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                pending.extend(&successors[node]);
            }
        }
        seen
    };
    (0..nodes).map(from).collect()
}

/// For each edge, the clocks that it bounds and that its component never resets.
fn blocking_clocks(nodes: usize, edges: &[Edge]) -> Vec<Vec<ClockId>> {
    let reaches = reachability(nodes, edges);
    let least = |node: usize| {
        (0..node).find(|&other| reaches[node][other] && reaches[other][node]).unwrap_or(node)
    };
    let component: Vec<_> = (0..nodes).map(least).collect();
    let inside = |edge: &Edge| component[edge.source] == component[edge.target];
    let mut reset = std::collections::HashSet::new();
    for edge in edges.iter().filter(|edge| inside(edge)) {
        reset.extend(edge.resets.iter().map(|clock| (component[edge.source], clock.0)));
    }
    let blocks = |edge: &Edge, clock: &ClockId| {
        inside(edge) && !reset.contains(&(component[edge.source], clock.0))
    };
    edges
        .iter()
        .map(|edge| edge.bounds.iter().copied().filter(|clock| blocks(edge, clock)).collect())
        .collect()
}

impl Picture {
    pub fn of(
        exploration: &mut Exploration<'_>,
        model: &Model<'_>,
        labels: &[String],
    ) -> Result<Self, Error> {
        let (nodes, mut edges) = (exploration.nodes() as usize + 1, Vec::new());
        let clocks = || (0..model.clocks() as u32).map(ClockId);
        for source in 0..nodes {
            let state = exploration.node(source).map_or(Vec::new(), |node| node.state().to_vec());
            exploration.for_each_edge(source, |edge| {
                edges.push(Edge {
                    source,
                    target: edge.target(),
                    lines: edge.ids().map(|ids| moves(model, ids, &state)),
                    bounds: clocks().filter(|&clock| edge.bounds(clock)).collect(),
                    resets: clocks().filter(|&clock| edge.resets(clock)).collect(),
                });
            })?;
        }
        let mut text = Vec::new();
        let _cannot_fail = Self::draw(&mut text, exploration, model, labels, &edges);
        Ok(Self(text))
    }

    fn draw(
        out: &mut dyn Write,
        exploration: &Exploration<'_>,
        model: &Model<'_>,
        labels: &[String],
        edges: &[Edge],
    ) -> io::Result<()> {
        let nodes = exploration.nodes() as usize + 1;
        let guessing = exploration.node(1).is_some_and(|node| node.guess().is_some());
        let legend = if guessing {
            "green: clear node    dashed: τ edge    red: blocking edge"
        } else {
            "red: blocking edge"
        };
        dot::begin(out, model, &[legend.to_owned()])?;
        for (number, node) in
            (1..nodes).filter_map(|number| Some((number, exploration.node(number)?)))
        {
            writeln!(out, "  n{number} [{}];", node_attributes(model, &node, labels))?;
        }
        for (edge, blocking) in edges.iter().zip(blocking_clocks(nodes, edges)) {
            let attributes = match &edge.lines {
                _ if edge.source == 0 => {
                    dot::entry(out, edge.target)?;
                    continue;
                }
                None => "label=\"τ\", style=dashed".to_owned(),
                Some(lines) if blocking.is_empty() => format!("label={}", escape::dot(lines)),
                Some(lines) => {
                    let by = format!(
                        "blocked by {}",
                        join(blocking.iter().map(|&id| clock(model, id)), ", ")
                    );
                    format!("label={}, {BLOCKING}", escape::dot(lines.iter().chain([&by])))
                }
            };
            writeln!(out, "  n{} -> n{} [{attributes}];", edge.source, edge.target)?;
        }
        writeln!(out, "}}")
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.0)
    }
}
