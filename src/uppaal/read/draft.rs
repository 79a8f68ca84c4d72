//! A template while it is read: its locations, found by the keys that its edges use.

use super::parser::{Owner, Parser};
use crate::error::{ErrorKind, Position, Quoted};
use crate::memory::{Pool, Span};
use crate::text::{Failed, Parsed};
use crate::uppaal::syntax::{
    Declaration, DeclarationKind, Edge, Location, LocationKind, Named, Template,
};

/// What refers to a location, and where: its name in XTA, its `id` in XML.
#[derive(Clone, Copy)]
pub(super) struct Key<'t> {
    pub text: &'t str,
    pub at: Position,
}

pub(super) struct Draft<'m> {
    pub template: Template,
    /// In the order of the locations.
    keys: Pool<'m, u8>,
}

impl Draft<'_> {
    pub fn owner(&self) -> Owner {
        Owner::Template(self.template.named.name)
    }

    fn index_in_file(&self, location: u32) -> usize {
        (self.template.locations.start + location) as usize
    }
}

impl<'m> Parser<'_, 'm, '_> {
    pub fn start_template(&self, named: Named) -> Draft<'m> {
        let empty_at = |start: u32| Span { start, end: start };
        let template = Template {
            named,
            parameters: Span::default(),
            declarations: Span::default(),
            locations: empty_at(self.syntax.locations.count()),
            edges: empty_at(self.syntax.edges.count()),
            initial: None,
        };
        Draft { template, keys: Pool::new(self.syntax.locations.memory()) }
    }

    pub fn finish_template(&mut self, draft: Draft<'m>) -> Parsed<Declaration> {
        let mut template = draft.template;
        template.locations.end = self.syntax.locations.count();
        template.edges.end = self.syntax.edges.count();
        let kind = DeclarationKind::Template(self.syntax.templates.add(template)?);
        Ok(Declaration { named: template.named, kind })
    }

    /// Returns its number in the template.
    pub fn add_location(
        &mut self,
        draft: &mut Draft<'m>,
        key: Key<'_>,
        location: Location,
    ) -> Parsed<u32> {
        if draft.keys.find(key.text.as_bytes()).is_some() {
            return Err(self.bad_key(draft, key, "there is already a location"));
        }
        self.syntax.locations.push(location)?;
        Ok(draft.keys.intern(key.text.as_bytes())?)
    }

    pub fn find_location(&mut self, draft: &Draft<'m>, key: Key<'_>) -> Parsed<u32> {
        let found = draft.keys.find(key.text.as_bytes());
        found.ok_or_else(|| self.bad_key(draft, key, "there is no location"))
    }

    /// Makes a location urgent or committed.
    pub fn mark_location(
        &mut self,
        draft: &Draft<'m>,
        key: Key<'_>,
        kind: LocationKind,
    ) -> Parsed<()> {
        let index = draft.index_in_file(self.find_location(draft, key)?);
        let earlier = core::mem::replace(&mut self.syntax.locations[index].kind, kind);
        if earlier == LocationKind::Plain || earlier == kind {
            return Ok(());
        }
        let message = format_args!("only one of urgent, committed and branchpoint can apply");
        let failed = self.fail(key.at, ErrorKind::Invalid, message);
        let (template, location) = (draft.template.named, self.syntax.locations[index].named);
        let owner = Owner::Location { template: template.name, location: location.name };
        Err(self.blame("the kind", owner, failed))
    }

    fn bad_key(&mut self, draft: &Draft<'m>, key: Key<'_>, fault: &str) -> Failed {
        let failed =
            self.fail(key.at, ErrorKind::Invalid, format_args!("{fault} {}", Quoted(key.text)));
        self.blame("the automaton", draft.owner(), failed)
    }

    /// An edge without labels, and how errors name it.
    pub fn start_edge(&self, draft: &Draft<'m>, at: Position, ends: [u32; 2]) -> (Edge, Owner) {
        let [source, target] = ends;
        let (selects, nails) = (Span::default(), Span::default());
        let edge =
            Edge { at, source, target, selects, guard: None, channel: None, update: None, nails };
        let [source, target] =
            ends.map(|end| self.syntax.locations[draft.index_in_file(end)].named.name);
        (edge, Owner::Edge { template: draft.template.named.name, source, target })
    }
}
