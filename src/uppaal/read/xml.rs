//! The elements of UPPAAL's XML format. Those that are not named here are passed over.

use super::beyond::Feature;
use super::document::Element;
use super::draft::{Draft, Key};
use super::labels::EdgeLabel;
use super::parser::{Owner, Parser};
use crate::error::{ErrorKind, Quoted};
use crate::text::{Failed, Parsed};
use crate::uppaal::syntax::{Label, Location, LocationKind, Named, Point, Symbol};

fn point(element: Element<'_>) -> Option<Point> {
    let coordinate = |axis: &str| element.attribute(axis)?.trim().parse().ok();
    Some([coordinate("x")?, coordinate("y")?])
}

impl<'m, 't> Parser<'_, 'm, 't> {
    pub fn network(&mut self, root: Element<'t>) -> Parsed<()> {
        if root.name() != "nta" {
            let name = Quoted(root.name());
            let message = format_args!("a UPPAAL model is an `nta` element, but this is {name}");
            return Err(self.fail(root.at(), ErrorKind::Syntax, message));
        }
        if let Some(chart) = root.child("lsc") {
            return Err(self.refuse(chart.at(), Feature::Charts));
        }
        for declarations in root.children("declaration") {
            self.enter(declarations);
            self.globals()?;
        }
        for template in root.children("template") {
            self.template(template)?;
        }
        for section in root.children("instantiation").chain(root.children("system")) {
            self.enter(section);
            self.globals()?;
        }
        let queries = root.children("queries").flat_map(|queries| queries.children("query"));
        for formula in queries.flat_map(|query| query.children("formula")) {
            self.enter(formula);
            let first = self.token;
            while !self.is_at_end() {
                self.advance();
            }
            self.save_query(first)?;
        }
        Ok(())
    }

    /// Goes on with the text of `element`. Returns whether that is more than comments.
    fn enter(&mut self, element: Element<'t>) -> bool {
        self.open(element.lexer(self.lexer.language));
        !self.is_at_end()
    }

    /// Runs `parse`, which must take all the rest of the text.
    fn whole<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let parsed = parse(self)?;
        if !self.is_at_end() {
            return Err(self.expected(format_args!("nothing more")));
        }
        Ok(parsed)
    }

    fn lacks(&mut self, element: Element<'t>, part: &str) -> Failed {
        let message = format_args!("this `{}` element has no `{part}`", element.name());
        self.fail(element.at(), ErrorKind::Invalid, message)
    }

    /// The name inside `element`, unless it has none or a blank one.
    fn name_of(&mut self, element: Element<'t>) -> Parsed<Option<Named>> {
        let has_name = element.child("name").is_some_and(|name| self.enter(name));
        if has_name { self.whole(Self::word).map(Some) } else { Ok(None) }
    }

    fn key_in(&mut self, draft: &Draft<'m>, element: Element<'t>, name: &str) -> Parsed<Key<'t>> {
        self.within("the automaton", draft.owner(), |parser| match element.attribute(name) {
            Some(text) => Ok(Key { text, at: element.at() }),
            None => Err(parser.lacks(element, name)),
        })
    }

    fn template(&mut self, element: Element<'t>) -> Parsed<()> {
        let Some(named) = self.name_of(element)? else { return Err(self.lacks(element, "name")) };
        let mut draft = self.start_template(named);
        let owner = draft.owner();
        if element.child("parameter").is_some_and(|parameters| self.enter(parameters)) {
            draft.template.parameters =
                self.within("the parameters", owner, |parser| parser.whole(Self::parameters))?;
        }
        let mut declared = self.list();
        for declarations in element.children("declaration") {
            self.enter(declarations);
            while !self.is_at_end() {
                self.within("the declarations", owner, |parser| parser.declaration(&mut declared))?;
            }
        }
        draft.template.declarations = self.syntax.declarations.extend(&declared)?;
        for location in element.children("location") {
            self.location(&mut draft, location, LocationKind::Plain)?;
        }
        for branchpoint in element.children("branchpoint") {
            self.location(&mut draft, branchpoint, LocationKind::Branchpoint)?;
        }
        for init in element.children("init") {
            let initial = self.referred_to(&draft, init)?;
            if draft.template.initial.replace(initial).is_some() {
                let message = format_args!("there is a second initial location");
                let failed = self.fail(init.at(), ErrorKind::Invalid, message);
                return Err(self.blame("the automaton", owner, failed));
            }
        }
        for transition in element.children("transition") {
            self.edge(&draft, transition)?;
        }
        let declaration = self.finish_template(draft)?;
        Ok(self.syntax.globals.push(declaration)?)
    }

    fn location(
        &mut self,
        draft: &mut Draft<'m>,
        element: Element<'t>,
        kind: LocationKind,
    ) -> Parsed<()> {
        let key = self.key_in(draft, element, "id")?;
        let name =
            self.within("a location's name", draft.owner(), |parser| parser.name_of(element));
        let named = match name? {
            Some(named) => named,
            None => Named { name: self.name_by_id(key.text)?, at: key.at },
        };
        let owner = Owner::Location { template: draft.template.named.name, location: named.name };
        let invariant = self.within("the invariant", owner, |parser| parser.invariant(element))?;
        self.add_location(draft, key, Location { named, kind, invariant, point: point(element) })?;
        if element.child("urgent").is_some() {
            self.mark_location(draft, key, LocationKind::Urgent)?;
        }
        if element.child("committed").is_some() {
            self.mark_location(draft, key, LocationKind::Committed)?;
        }
        Ok(())
    }

    fn name_by_id(&mut self, id: &str) -> Parsed<Symbol> {
        let mut name = self.list();
        name.push(b'_')?;
        name.extend(id.as_bytes())?;
        Ok(Symbol(self.syntax.texts.intern(&name)?))
    }

    fn invariant(&mut self, location: Element<'t>) -> Parsed<Option<Label>> {
        let mut invariant = None;
        for label in location.children("label") {
            if label.attribute("kind") == Some("invariant") && self.enter(label) {
                self.require_first(invariant.is_some())?;
                invariant = Some(self.whole(Self::constraint)?);
            }
        }
        Ok(invariant)
    }

    fn referred_to(&mut self, draft: &Draft<'m>, element: Element<'t>) -> Parsed<u32> {
        let key = self.key_in(draft, element, "ref")?;
        self.find_location(draft, key)
    }

    fn end_of(&mut self, draft: &Draft<'m>, edge: Element<'t>, end: &'static str) -> Parsed<u32> {
        let Some(reference) = edge.child(end) else {
            let failed = self.lacks(edge, end);
            return Err(self.blame("the automaton", draft.owner(), failed));
        };
        self.referred_to(draft, reference)
    }

    fn edge(&mut self, draft: &Draft<'m>, element: Element<'t>) -> Parsed<()> {
        let ends = [self.end_of(draft, element, "source")?, self.end_of(draft, element, "target")?];
        let (mut edge, owner) = self.start_edge(draft, element.at(), ends);
        if element.attribute("controllable") == Some("false") {
            self.uncontrollable.get_or_insert(element.at());
        }
        for text in element.children("label") {
            let label = match text.attribute("kind") {
                Some("select") => EdgeLabel::Select,
                Some("guard") => EdgeLabel::Guard,
                Some("synchronisation") => EdgeLabel::Channel,
                Some("assignment") => EdgeLabel::Update,
                Some("comments" | "probability") | None => continue,
                Some(kind) if kind.starts_with("testcode") => continue,
                Some(kind) => {
                    let name = Symbol(self.syntax.texts.intern(kind.as_bytes())?);
                    self.syntax.unknown_labels.push(Named { name, at: text.at() })?;
                    continue;
                }
            };
            if self.enter(text) {
                self.within(label.title(), owner, |parser| {
                    parser.require_first(label.is_on(&edge))?;
                    parser.whole(|parser| parser.edge_label(label, &mut edge))
                })?;
            }
        }
        edge.nails.start = self.syntax.nails.count();
        for nail in element.children("nail").filter_map(point) {
            self.syntax.nails.push(nail)?;
        }
        edge.nails.end = self.syntax.nails.count();
        Ok(self.syntax.edges.push(edge)?)
    }
}
