//! The automata of a model in DOT: where the file has them, or else where Graphviz puts them.

use std::collections::BTreeMap;
use std::io::{self, Write};

use nonzeno::{EdgeInfo, LocationInfo, Model};

use super::dot::{begin, entry};
use super::escape::dot;
use super::words::{NO_CHANNEL, join, selections};

/// A box with a name and an invariant needs more room than the editor's small circle.
const MAGNIFICATION: f64 = 1.25;
/// These lengths are in points.
const CHARACTER: f64 = 5.6;
const LINE: f64 = 12.0;
const LABEL_GAP: f64 = 7.0;
const ENTRY_ARROW: f64 = 40.0;
/// Around the locations and nails of a process, for its labels.
const MARGIN: Point = [110.0, 70.0];
/// A row of processes ends once it is this wide.
const ROW_WIDTH: f64 = 1000.0;

/// As in the editor, `y` grows downwards.
type Point = [f64; 2];

/// An edge as it is drawn: all the copies that a `select` makes of it are one.
struct Arrow<'a> {
    edge: EdgeInfo<'a>,
    lines: Vec<String>,
}

/// A conjunction or a sequence as it was written, on one line and without comments.
fn written<'a>(model: &Model<'_>, parts: impl Iterator<Item = &'a str>, separator: &str) -> String {
    if model.is_uppaal() {
        return join(parts, separator);
    }
    let code = |part: &'a str| {
        part.lines().filter_map(|line| line.split('#').next()).flat_map(str::split_whitespace)
    };
    join(parts.map(|part| join(code(part), " ")), separator)
}

/// Each name that a `select` binds, with its least and greatest value among the copies.
fn select_line(model: &Model<'_>, copies: &[EdgeInfo<'_>]) -> String {
    let mut ranges: Vec<_> =
        selections(model, copies[0].id).map(|(name, value)| (name, value, value)).collect();
    for copy in copies {
        for ((_, least, greatest), (_, value)) in ranges.iter_mut().zip(selections(model, copy.id))
        {
            *least = value.min(*least);
            *greatest = value.max(*greatest);
        }
    }
    let range = |(name, least, greatest)| format!("{name} : int[{least},{greatest}]");
    join(ranges.into_iter().map(range), ", ")
}

fn arrow<'a>(model: &Model<'_>, copies: &[EdgeInfo<'a>]) -> Arrow<'a> {
    let edge = copies[0];
    let guard = written(model, model.guard_text(edge.id), " && ");
    let action = written(model, model.action_text(edge.id), "; ");
    let mut lines = if model.is_uppaal() {
        let sync = if edge.event == NO_CHANNEL { "" } else { edge.event };
        vec![select_line(model, copies), guard, sync.to_owned(), action]
    } else {
        vec![edge.event.to_owned(), guard, action]
    };
    lines.retain(|line| !line.is_empty());
    Arrow { edge, lines }
}

fn arrows<'a>(model: &'a Model<'_>) -> Vec<Arrow<'a>> {
    let drawn = |edge: &EdgeInfo<'_>| (edge.source.process.0, model.drawn_edge(edge.id));
    let mut edges: Vec<_> = model.edges().collect();
    edges.sort_by_key(drawn);
    let copies = edges.chunk_by(|one, next| drawn(one) == drawn(next));
    copies.map(|copies| arrow(model, copies)).collect()
}

fn location_attributes(model: &Model<'_>, location: &LocationInfo<'_>) -> String {
    if model.is_branchpoint(location.id) {
        return "label=\"\", shape=diamond, style=solid, width=0.2, height=0.2".to_owned();
    }
    let kind = match (location.committed, location.urgent) {
        (true, _) => "committed",
        (false, true) => "urgent",
        (false, false) => "",
    };
    let invariant = written(model, model.invariant_text(location.id), " && ");
    // The one label of a location in a UPPAAL model is its own name.
    let labels = model.labels(location.id).filter(|_| !model.is_uppaal());
    let labels = join(labels.map(|label| format!("[{label}]")), " ");
    format!("label={}", dot([location.name, kind, &invariant, &labels]))
}

fn write_unplaced(out: &mut dyn Write, model: &Model<'_>) -> io::Result<()> {
    for location in model.locations() {
        let (node, process) = (location.id.0 as usize, location.process.0);
        let title = dot([location.process_name]);
        writeln!(out, "  subgraph cluster{process} {{ label={title}; color=gray;")?;
        writeln!(out, "  n{node} [{}];", location_attributes(model, &location))?;
        if location.initial {
            entry(out, node)?;
        }
        writeln!(out, "  }}")?;
    }
    for Arrow { edge, lines } in arrows(model) {
        writeln!(out, "  n{} -> n{} [label={}];", edge.source.id.0, edge.target.id.0, dot(lines))?;
    }
    Ok(())
}

fn magnified(point: [i32; 2]) -> Point {
    point.map(|coordinate| f64::from(coordinate) * MAGNIFICATION)
}

/// The attribute that pins a node. In Graphviz, `y` grows upwards.
fn pinned([x, y]: Point) -> String {
    format!("pos=\"{:.0},{:.0}!\"", x, 0.0 - y)
}

/// The middle of a label that stands to the left of the way from `from` to `to`.
fn beside(from: Point, to: Point, lines: &[String]) -> Point {
    let characters = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let half_size = [characters as f64 * CHARACTER / 2.0, lines.len() as f64 * LINE / 2.0];
    let way = [to[0] - from[0], to[1] - from[1]];
    let length = way[0].hypot(way[1]).max(1.0);
    let left = [way[1] / length, -way[0] / length];
    let distance = LABEL_GAP + left[0].abs() * half_size[0] + left[1].abs() * half_size[1];
    [0, 1].map(|axis| (from[axis] + to[axis]) / 2.0 + left[axis] * distance)
}

/// One process, with the file's coordinates.
#[derive(Default)]
struct Sheet<'a> {
    locations: Vec<LocationInfo<'a>>,
    arrows: Vec<Arrow<'a>>,
    /// What moves those coordinates to its place among the others.
    shift: Point,
}

impl Sheet<'_> {
    fn shifted(&self, point: [i32; 2]) -> Point {
        let [x, y] = magnified(point);
        [x + self.shift[0], y + self.shift[1]]
    }

    fn place_of(&self, model: &Model<'_>, location: &LocationInfo<'_>) -> Point {
        self.shifted(model.point(location.id).unwrap_or_default())
    }

    /// Moves the top left of its margin to `corner`, and gives its size with that margin.
    fn move_to(&mut self, model: &Model<'_>, corner: Point) -> Point {
        let locations = self.locations.iter().filter_map(|location| model.point(location.id));
        let nails = self.arrows.iter().flat_map(|arrow| model.nails(arrow.edge.id));
        let points: Vec<_> = locations.chain(nails.copied()).map(magnified).collect();
        [0, 1].map(|axis| {
            let along = points.iter().map(|point| point[axis]);
            let least = along.clone().fold(f64::INFINITY, f64::min);
            self.shift[axis] = corner[axis] + MARGIN[axis] - least;
            along.fold(least, f64::max) - least + 2.0 * MARGIN[axis]
        })
    }

    fn write_locations(&self, out: &mut dyn Write, model: &Model<'_>) -> io::Result<()> {
        for location in &self.locations {
            let (node, [x, y]) = (location.id.0, self.place_of(model, location));
            let attributes = location_attributes(model, location);
            writeln!(out, "  n{node} [{attributes}, {}];", pinned([x, y]))?;
            if location.initial {
                let start = pinned([x - ENTRY_ARROW, y - ENTRY_ARROW]);
                writeln!(out, "  start{node} [shape=point, {start}];\n  start{node} -> n{node};")?;
            }
        }
        Ok(())
    }

    /// Graphviz bends an edge only at a node, so each nail is one that cannot be seen.
    fn write_arrow(
        &self,
        out: &mut dyn Write,
        model: &Model<'_>,
        Arrow { edge, lines }: &Arrow<'_>,
    ) -> io::Result<()> {
        let (number, source, target) = (edge.id.0, edge.source.id.0, edge.target.id.0);
        let nails = model.nails(edge.id);
        if nails.is_empty() && source == target {
            return writeln!(out, "  n{source} -> n{target} [label={}];", dot(lines));
        }
        let mut last = format!("n{source}");
        let mut way = vec![self.place_of(model, &edge.source)];
        for (index, &nail) in nails.iter().enumerate() {
            let (name, place) = (format!("nail{number}_{index}"), self.shifted(nail));
            writeln!(out, "  {name} [shape=point, width=0, {}];", pinned(place))?;
            writeln!(out, "  {last} -> {name} [arrowhead=none];")?;
            way.push(place);
            last = name;
        }
        writeln!(out, "  {last} -> n{target};")?;
        way.push(self.place_of(model, &edge.target));
        let middle = nails.len() / 2;
        let place = pinned(beside(way[middle], way[middle + 1], lines));
        writeln!(out, "  label{number} [shape=plain, fontsize=10, label={}, {place}];", dot(lines))
    }
}

/// The processes stand in rows, each as its template was drawn.
fn write_placed(out: &mut dyn Write, model: &Model<'_>) -> io::Result<()> {
    writeln!(out, "  graph [layout=neato, inputscale=72];")?;
    let mut sheets = BTreeMap::<u32, Sheet<'_>>::new();
    for location in model.locations() {
        sheets.entry(location.process.0).or_default().locations.push(location);
    }
    for arrow in arrows(model) {
        sheets.entry(arrow.edge.source.process.0).or_default().arrows.push(arrow);
    }
    let mut corner = [0.0, 0.0];
    let mut row_height = 0.0;
    for (process, mut sheet) in sheets {
        let [width, height] = sheet.move_to(model, corner);
        let title = dot([sheet.locations[0].process_name]);
        let place = pinned([corner[0] + width / 2.0, corner[1] + LINE]);
        writeln!(out, "  process{process} [shape=plain, fontsize=15, label={title}, {place}];")?;
        sheet.write_locations(out, model)?;
        sheet.arrows.iter().try_for_each(|arrow| sheet.write_arrow(out, model, arrow))?;
        corner[0] += width;
        row_height = height.max(row_height);
        if corner[0] > ROW_WIDTH {
            corner = [0.0, corner[1] + row_height];
            row_height = 0.0;
        }
    }
    Ok(())
}

pub fn write(out: &mut dyn Write, model: &Model<'_>) -> io::Result<()> {
    begin(out, model, &[])?;
    if model.is_uppaal() && model.locations().all(|location| model.point(location.id).is_some()) {
        write_placed(out, model)?;
    } else {
        write_unplaced(out, model)?;
    }
    writeln!(out, "}}")
}
