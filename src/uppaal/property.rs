//! One template as a property automaton, by the convention of the monitoring tool MoniTAal.
//!
//! The template stands alone: its sync labels are events, whether they send or receive, and its
//! locations whose names end in `_a` are accepting. Such files are drawn but never run in UPPAAL, so
//! their clocks and channels are often undeclared, and their `system` line is a leftover.
//!
//! The syntax is rewritten into a network of that one process, which is then built like any other.

use super::syntax::{
    Binary, Declaration, DeclarationKind, Expression, ExpressionId, ExpressionKind, Label,
    Location, Named, Ranked, Symbol, Syntax, Template, Type, TypeId, TypeKind,
};
use super::{elaborate, read};
use crate::error::{Error, Position, Quoted, bail, error};
use crate::memory::{Budget, List, OutOfMemory, Pool, Span};
use crate::model::{LocationId, Model};
use crate::text::Text;

const ACCEPTING_SUFFIX: &str = "_a";

/// The channel that stands in for all the others. No name in a file can be spelt like this.
const OBSERVER: &str = "(observer)";

impl<'m> Model<'m> {
    /// The label that [`parse_property`](Self::parse_property) gives to accepting locations.
    pub const ACCEPTING: &'static str = "accepting";

    /// Reads one template of a UPPAAL file as a property automaton, the way MoniTAal does.
    /// `template` may be left out if the file has only one.
    ///
    /// The channel of each edge is its event. Locations whose names end in `_a` get the label
    /// [`ACCEPTING`](Self::ACCEPTING). Channels and clocks need no declaration, and the `system`
    /// line plays no part. [`Property::projected`](crate::monitor::Property::projected) makes a
    /// property of the result.
    pub fn parse_property(
        budget: &'m Budget<'m>,
        source: impl AsRef<[u8]>,
        template: Option<&str>,
    ) -> Result<Self, Error> {
        let text = Text::decode(budget, source.as_ref())?;
        let mut syntax = read::file(budget, text.as_str())?;
        let (position, index) = choose(&syntax, template)?;
        let template = syntax.templates[index];
        if let Some(parameter) = syntax.declarations.span(template.parameters).first() {
            let at = parameter.named.at;
            return Err(error!(Invalid, "a property has no parameters").at(at.line, at.column));
        }
        let accepting = accepting_locations(&syntax, &template)?;
        let template = drop_idle_loops(&mut syntax, index);
        isolate(&mut syntax, position, &template)?;
        let mut builder = elaborate::network_of(budget, syntax)?;
        for &location in accepting.iter() {
            builder.label(location, Self::ACCEPTING)?;
        }
        builder.finish()
    }
}

impl Text<'_> {
    /// Whether this is meant as a UPPAAL file, in any of its formats, rather than a `.tck` file.
    pub fn is_uppaal(&self) -> bool {
        read::is_uppaal(self.as_str())
    }
}

/// Where the template that is `wanted` stands among the globals, and among the templates.
fn choose(syntax: &Syntax<'_>, wanted: Option<&str>) -> Result<(usize, usize), Error> {
    let name_of = |template: &Template| syntax.text(template.named.name);
    let templates = syntax.globals.iter().enumerate().filter_map(|(position, global)| {
        let DeclarationKind::Template(index) = global.kind else { return None };
        Some((position, index as usize))
    });
    let mut fitting = templates
        .filter(|&(_, index)| wanted.is_none_or(|name| name == name_of(&syntax.templates[index])));
    let mut error = match (fitting.next(), fitting.next(), wanted) {
        (Some(only), None, _) => return Ok(only),
        _ if syntax.templates.is_empty() => bail!(Invalid, "the file has no template"),
        (_, _, None) => error!(Argument, "name the template to monitor"),
        (None, _, Some(name)) => error!(Argument, "no template is called {}", Quoted(name)),
        (_, _, Some(name)) => error!(Invalid, "several templates are called {}", Quoted(name)),
    };
    for (index, template) in syntax.templates.iter().enumerate() {
        let before = if index == 0 { "; the file has" } else { "," };
        error.append(format_args!("{before} {}", name_of(template)));
    }
    Err(error)
}

fn is_accepting(syntax: &Syntax<'_>, location: &Location) -> bool {
    syntax.text(location.named.name).ends_with(ACCEPTING_SUFFIX)
}

/// Takes out of a template the loops that a slip of the mouse leaves: with no event and no update,
/// on a location that is not accepting. The words that it accepts are the same with or without them.
fn drop_idle_loops(syntax: &mut Syntax<'_>, index: usize) -> Template {
    let mut template = syntax.templates[index];
    let mut kept = template.edges.start;
    for number in template.edges.range() {
        let edge = syntax.edges[number];
        let source = &syntax.locations.span(template.locations)[edge.source as usize];
        let does_nothing =
            edge.source == edge.target && edge.channel.is_none() && edge.update.is_none();
        if !does_nothing || is_accepting(syntax, source) {
            syntax.edges[kept as usize] = edge;
            kept += 1;
        }
    }
    template.edges.end = kept;
    syntax.templates[index] = template;
    template
}

/// In a network of one process, the locations are numbered as in its template.
fn accepting_locations<'m>(
    syntax: &Syntax<'m>,
    template: &Template,
) -> Result<List<'m, LocationId>, Error> {
    let mut accepting = List::new(syntax.locations.memory());
    for (location, number) in syntax.locations.span(template.locations).iter().zip(0..) {
        if is_accepting(syntax, location) {
            accepting.push(LocationId(number))?;
        }
    }
    if accepting.is_empty() {
        let (name, at) = (Quoted(syntax.text(template.named.name)), template.named.at);
        let error = error!(
            Invalid,
            "{name} accepts nothing: no name of a location ends in `{ACCEPTING_SUFFIX}`"
        );
        return Err(error.at(at.line, at.column));
    }
    Ok(accepting)
}

/// Leaves a model whose one process is `template`, which is at `position` among the globals.
fn isolate(syntax: &mut Syntax<'_>, position: usize, template: &Template) -> Result<(), Error> {
    let itself = syntax.globals[position];
    syntax.globals.truncate(position);
    syntax.globals.retain(|global| {
        use DeclarationKind::{Function, Typedef, Variable};
        matches!(global.kind, Variable { .. } | Typedef(_) | Function { .. })
    });
    declare_clocks(syntax, template)?;
    make_events(syntax, template)?;
    syntax.globals.push(itself)?;

    let process = name_node(syntax, template.named)?;
    syntax.system = syntax.ranked.extend(&[Ranked { item: Some(process), level: 0 }])?;
    syntax.queries.clear();
    Ok(())
}

fn name_node(syntax: &mut Syntax<'_>, named: Named) -> Result<ExpressionId, OutOfMemory> {
    let expression = Expression { kind: ExpressionKind::Name(named.name), at: named.at };
    syntax.expressions.add(expression).map(ExpressionId)
}

fn declare(syntax: &mut Syntax<'_>, named: Named, kind: TypeKind) -> Result<(), OutOfMemory> {
    let ty = TypeId(syntax.types.add(Type { kind, at: named.at })?);
    syntax.globals.push(Declaration { named, kind: DeclarationKind::Variable { ty, value: None } })
}

/// Declares as a clock each unknown name that a label compares with a number or sets to one. In any
/// other place, such as the bound in `x <= LIMIT`, an unknown name stays an error.
fn declare_clocks(syntax: &mut Syntax<'_>, template: &Template) -> Result<(), OutOfMemory> {
    let memory = syntax.globals.memory();
    let mut known = Pool::new(memory);
    let mut pending = List::new(memory);
    let edges = syntax.edges.span(template.edges);
    let inner = edges.iter().map(|edge| edge.selects).chain([template.declarations]);
    let inner = inner.flat_map(|span: Span| syntax.declarations.span(span));
    for declaration in syntax.globals.iter().chain(inner) {
        known.intern(&[declaration.named.name.0])?;
    }
    let invariants = syntax.locations.span(template.locations).iter().map(|it| it.invariant);
    for label in edges.iter().flat_map(|edge| [edge.guard, edge.update]).chain(invariants).flatten()
    {
        pending.push(label.expression)?;
    }

    while let Some(id) = pending.pop() {
        let (left, right) = match syntax.expression(id).kind {
            ExpressionKind::Binary(Binary::And | Binary::Comma, left, right) => {
                pending.extend(&[left, right])?;
                continue;
            }
            ExpressionKind::Binary(Binary::Compare(_), left, right)
            | ExpressionKind::Assign(None, left, right) => (left, right),
            _ => continue,
        };
        if let Expression { kind: ExpressionKind::Name(name), at } = syntax.expression(left)
            && matches!(syntax.expression(right).kind, ExpressionKind::Number(_))
            && known.find(&[name.0]).is_none()
        {
            known.intern(&[name.0])?;
            declare(syntax, Named { name, at }, TypeKind::Clock)?;
        }
    }
    Ok(())
}

/// Lets each edge send on a broadcast channel, which needs no partner. The text of a sync label is
/// what names the edge's event, so it becomes the bare name of the channel that was written.
fn make_events(syntax: &mut Syntax<'_>, template: &Template) -> Result<(), Error> {
    let name = Symbol(syntax.texts.intern(OBSERVER.as_bytes())?);
    let observer = Named { name, at: template.named.at };
    declare(syntax, observer, TypeKind::Channel { urgent: false, broadcast: true })?;
    let expression = name_node(syntax, observer)?;
    for index in template.edges.range() {
        let edge = syntax.edges[index];
        let text = match edge.channel.map(|(label, _)| syntax.expression(label.expression)) {
            Some(Expression { kind: ExpressionKind::Name(event), .. }) => event,
            Some(other) => return Err(no_event(syntax, template, index, other.at)),
            None => return Err(no_event(syntax, template, index, edge.at)),
        };
        syntax.edges[index].channel = Some((Label { expression, text }, true));
    }
    Ok(())
}

fn no_event(syntax: &Syntax<'_>, template: &Template, edge: usize, at: Position) -> Error {
    let (edge, locations) = (syntax.edges[edge], syntax.locations.span(template.locations));
    let [source, target] = [edge.source, edge.target].map(|end| locations[end as usize].named);
    let [source, target, template] =
        [source, target, template.named].map(|named| Quoted(syntax.text(named.name)));
    let error = error!(
        Invalid,
        "the edge {source} -> {target} of template {template} needs an event: a sync that is just \
         a name, such as `a!`"
    );
    error.at(at.line, at.column)
}
