//! Templates in the textual formats: `process P(...) { ... }`.

use super::draft::{Draft, Key};
use super::labels::EdgeLabel;
use super::parser::{Owner, Parser};
use crate::text::Parsed;
use crate::uppaal::syntax::{Declaration, Edge, Label, Location, LocationKind};

impl<'m, 't> Parser<'_, 'm, 't> {
    pub fn process(&mut self) -> Parsed<Declaration> {
        self.expect("process")?;
        let named = self.name()?;
        let mut draft = self.start_template(named);
        let owner = draft.owner();
        if self.is("(") || !self.is_old() {
            draft.template.parameters =
                self.within("the parameters", owner, Self::parameter_list)?;
        }
        self.expect("{")?;
        let mut declarations = self.list();
        while !self.is("state") && !self.is("}") {
            self.within("the declarations", owner, |parser| parser.declaration(&mut declarations))?;
        }
        draft.template.declarations = self.syntax.declarations.extend(&declarations)?;
        if self.eat("state") {
            self.automaton(&mut draft)?;
        }
        self.within("the automaton", owner, |parser| parser.expect("}"))?;
        self.finish_template(draft)
    }

    /// What follows the word `state`.
    fn automaton(&mut self, draft: &mut Draft<'m>) -> Parsed<()> {
        self.section(draft, |parser, draft| parser.state(draft, LocationKind::Plain))?;
        if self.eat("branchpoint") {
            self.section(draft, |parser, draft| parser.state(draft, LocationKind::Branchpoint))?;
        }
        while self.is("commit") || self.is("urgent") {
            let kind =
                if self.is("commit") { LocationKind::Committed } else { LocationKind::Urgent };
            self.advance();
            self.section(draft, |parser, draft| {
                let key = parser.key(draft)?;
                parser.mark_location(draft, key, kind)
            })?;
        }
        self.punctuation(draft, "init")?;
        draft.template.initial = Some(self.reference(draft)?);
        self.punctuation(draft, ";")?;
        if self.eat("trans") {
            let mut source = None;
            self.section(draft, |parser, draft| {
                source = Some(parser.transition(draft, source)?);
                Ok(())
            })?;
        }
        Ok(())
    }

    fn punctuation(&mut self, draft: &Draft<'m>, text: &str) -> Parsed<()> {
        self.within("the automaton", draft.owner(), |parser| parser.expect(text))
    }

    /// Items with commas between them, through the `;`.
    fn section(
        &mut self,
        draft: &mut Draft<'m>,
        mut item: impl FnMut(&mut Self, &mut Draft<'m>) -> Parsed<()>,
    ) -> Parsed<()> {
        item(self, draft)?;
        while self.eat(",") {
            item(self, draft)?;
        }
        self.within("the automaton", draft.owner(), |parser| parser.end_list(";"))
    }

    fn key(&mut self, draft: &Draft<'m>) -> Parsed<Key<'t>> {
        let key = Key { text: self.token.text, at: self.token.at };
        self.within("the automaton", draft.owner(), Self::word)?;
        Ok(key)
    }

    fn reference(&mut self, draft: &Draft<'m>) -> Parsed<u32> {
        let key = self.key(draft)?;
        self.find_location(draft, key)
    }

    fn state(&mut self, draft: &mut Draft<'m>, kind: LocationKind) -> Parsed<()> {
        let key = Key { text: self.token.text, at: self.token.at };
        let named = self.within("the automaton", draft.owner(), Self::word)?;
        let mut invariant = None;
        if kind == LocationKind::Plain && self.eat("{") {
            let owner =
                Owner::Location { template: draft.template.named.name, location: named.name };
            invariant = self.within("the invariant", owner, Self::invariant_and_rate)?;
        }
        self.add_location(draft, key, Location { named, kind, invariant, point: None }).map(drop)
    }

    /// The rest of `{ invariant ; rate }`. Only simulation has a use for the rate.
    fn invariant_and_rate(&mut self) -> Parsed<Option<Label>> {
        let invariant = if self.is(";") || self.is("}") { None } else { Some(self.constraint()?) };
        if self.eat(";") {
            self.skip_to("}")?;
        }
        self.expect("}")?;
        Ok(invariant)
    }

    /// Returns its source. An edge that names none has that of the `previous`.
    fn transition(&mut self, draft: &Draft<'m>, previous: Option<u32>) -> Parsed<u32> {
        let at = self.token.at;
        let source = match previous {
            Some(source) if self.is("->") || self.is("-") => source,
            _ => self.reference(draft)?,
        };
        if self.is("-") && self.ahead(1).text == "u" {
            self.uncontrollable.get_or_insert(self.token.at);
            self.advance();
            self.advance();
        }
        self.punctuation(draft, "->")?;
        let target = self.reference(draft)?;
        let (mut edge, owner) = self.start_edge(draft, at, [source, target]);
        self.within("the labels", owner, |parser| parser.expect("{"))?;
        while !self.eat("}") {
            self.labelled_part(&mut edge, owner)?;
        }
        self.syntax.edges.push(edge)?;
        Ok(source)
    }

    /// A keyword, its label and the `;`.
    fn labelled_part(&mut self, edge: &mut Edge, owner: Owner) -> Parsed<()> {
        let label = match self.token.text {
            "select" => EdgeLabel::Select,
            "guard" => EdgeLabel::Guard,
            "sync" => EdgeLabel::Channel,
            "assign" => EdgeLabel::Update,
            "probability" => {
                self.within("the weight", owner, |parser| parser.skip_to(";"))?;
                return self.expect(";");
            }
            _ => {
                let failed =
                    self.expected(format_args!("`select`, `guard`, `sync`, `assign` or `}}`"));
                return Err(self.blame("the labels", owner, failed));
            }
        };
        self.within(label.title(), owner, |parser| {
            parser.require_first(label.is_on(edge))?;
            parser.advance();
            parser.edge_label(label, edge)?;
            parser.expect(";")
        })
    }
}
