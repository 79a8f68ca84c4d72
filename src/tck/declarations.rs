//! The lines of a model: `system`, `process`, `event`, `clock`, `int`, `location`, `edge`, `sync`.

use super::parser::{Parser, skip, skip_inline};
use crate::error::{Error, Quoted};
use crate::memory::{Budget, List};
use crate::model::{
    Builder, Doubt, EdgeId, EventId, LocationId, ProcessId, Scope, Slot, SyncMember,
};
use crate::text::{Cursor, Failed, Parsed, refuse, suggestion};

/// What a list of attributes belongs to.
#[derive(Clone, Copy)]
enum Owner {
    Location(LocationId),
    Edge(EdgeId),
    Other,
}

impl Owner {
    fn attributes(self) -> &'static [&'static str] {
        match self {
            Self::Location(_) => &["initial", "urgent", "committed", "labels", "invariant"],
            Self::Edge(_) => &["provided", "do"],
            Self::Other => &[],
        }
    }
}

/// `at_end` sees the builder where the reading ends, at an error or not.
pub(super) fn parse<'m>(
    budget: &'m Budget<'m>,
    mut cursor: Cursor<'_>,
    at_end: impl FnOnce(&Builder<'m>),
) -> Parsed<Builder<'m>> {
    skip(&mut cursor);
    if !cursor.eat_word("system") {
        return Err(not_a_model(cursor));
    }
    let name = field(&mut cursor, "the name of the system")?;
    let mut builder = cursor.adopt(Builder::new(budget, name))?;
    let outcome = after_system(&mut builder, cursor);
    at_end(&builder);
    outcome.map(|()| builder)
}

/// Takes all that follows the name of the system.
fn after_system(builder: &mut Builder<'_>, cursor: Cursor<'_>) -> Parsed<()> {
    let mut parser = Parser::new(builder, cursor);
    parser.has_declarations_ahead = true;
    parser.builder.line = cursor.position_of(cursor.at).line;
    let mut owner = Owner::Other;
    loop {
        parser.finish_declaration(owner)?;
        parser.builder.line = parser.position().line;
        let start = parser.cursor.at;
        if parser.cursor.peek().is_none() {
            return Ok(());
        }
        owner = parser.declaration().map_err(|failed| parser.cursor.blame(start, failed))?;
    }
}

/// Says what a text is that does not start with `system`.
#[cold]
fn not_a_model(cursor: Cursor<'_>) -> Failed {
    let mut ahead = cursor;
    let uppaal = ["<?xml", "<nta", "<!DOCTYPE nta", "//", "/*"].iter().any(|s| ahead.eat(s))
        || ["const", "typedef", "chan", "broadcast", "urgent", "bool"]
            .iter()
            .any(|s| ahead.eat_word(s))
        || ["clock", "int", "process"].iter().any(|s| ahead.eat_word(s))
            && !ahead.rest().trim_start().starts_with(':');
    // With its reader, a UPPAAL file does not come here.
    if !uppaal || cfg!(feature = "uppaal") {
        return cursor.expected("`system:NAME`, which starts a model");
    }
    refuse!(
        cursor,
        cursor.at,
        Syntax,
        "this looks like a UPPAAL model, which needs the Cargo feature `uppaal`"
    )
}

/// Takes the `:` before a field, which is `wanted`.
fn colon(cursor: &mut Cursor<'_>, wanted: &str) -> Parsed<()> {
    skip_inline(cursor);
    if !cursor.eat(":") {
        return Err(refuse!(cursor, cursor.at, Syntax, "expected `:`; {wanted} is missing"));
    }
    skip_inline(cursor);
    Ok(())
}

/// Takes `:NAME`.
fn field<'a>(cursor: &mut Cursor<'a>, wanted: &str) -> Parsed<&'a str> {
    colon(cursor, wanted)?;
    cursor.name().ok_or_else(|| cursor.expected(wanted))
}

impl<'m> Parser<'_, 'm> {
    /// Takes `:INTEGER`.
    fn integer(&mut self, wanted: &str) -> Parsed<i64> {
        colon(&mut self.cursor, wanted)?;
        let sign = if self.cursor.eat("-") { -1 } else { 1 };
        self.cursor.eat("+");
        self.cursor.number()?.map(|value| sign * value).ok_or_else(|| self.cursor.expected(wanted))
    }

    fn size(&mut self) -> Parsed<usize> {
        Ok(usize::try_from(self.integer("a size")?.max(0)).unwrap_or(usize::MAX))
    }

    /// Takes the name of something that is declared.
    fn declared(&mut self, scope: Scope, what: &str) -> Parsed<u32> {
        let at = self.cursor.at;
        let name = self.cursor.name().ok_or_else(|| self.cursor.expected(what))?;
        self.builder.lookup(scope, name).ok_or_else(|| {
            refuse!(self.cursor, at, Invalid, "{} is not declared as {what}", Quoted(name))
        })
    }

    fn reference(&mut self, scope: Scope, what: &str) -> Parsed<u32> {
        colon(&mut self.cursor, what)?;
        self.declared(scope, what)
    }

    /// Takes the fields of a `clock` or an `int`. It is declared unless that has been done ahead.
    fn global(&mut self, is_int: bool, declare: bool) -> Parsed<()> {
        let size = self.size()?;
        let (mut range, mut initial) = ((0, 0), 0);
        if is_int {
            range = (self.integer("a minimum")?, self.integer("a maximum")?);
            initial = self.integer("an initial value")?;
        }
        let name = field(&mut self.cursor, "a name")?;
        self.cursor.adopt(match (declare, is_int) {
            (false, _) => {
                self.first_ahead += 1;
                Ok(())
            }
            (true, false) => self.builder.clock(name, size).map(drop),
            (true, true) => self.builder.int(name, size, range, initial).map(drop),
        })
    }

    /// From inside a list of attributes: declares all the clocks and ints in the rest of the text,
    /// so that they can be used before their lines. They get the numbers they would have got anyway.
    #[cold]
    #[inline(never)]
    pub(super) fn declare_ahead(&mut self) -> Parsed<()> {
        if !core::mem::take(&mut self.has_declarations_ahead) {
            return Ok(());
        }
        self.first_ahead = self.builder.tree.variables().len();
        let (resume, mut in_braces) = (self.cursor, true);
        loop {
            self.cursor.take_while(|c| !matches!(c, '{' | '}' | '#' | '\n'));
            if self.cursor.eat("{") {
                in_braces = true;
            } else if self.cursor.eat("}") {
                in_braces = false;
            } else {
                let start = self.next();
                if self.cursor.peek().is_none() {
                    break;
                } else if !in_braces && let Some(word @ ("clock" | "int")) = self.cursor.name() {
                    let declared = self.global(word == "int", true);
                    declared.map_err(|failed| self.cursor.blame(start, failed))?;
                }
            }
        }
        self.cursor = resume;
        Ok(())
    }

    /// Takes a declaration up to its attributes.
    fn declaration(&mut self) -> Parsed<Owner> {
        let start = self.cursor;
        let declared = match self.cursor.name() {
            Some("process") => self.builder.process(field(&mut self.cursor, "a name")?).map(drop),
            Some("event") => self.builder.event(field(&mut self.cursor, "a name")?).map(drop),
            Some(word @ ("clock" | "int")) => {
                return self
                    .global(word == "int", self.has_declarations_ahead)
                    .map(|()| Owner::Other);
            }
            Some("location") => {
                let process = ProcessId(self.reference(Scope::Process, "a process")?);
                let name = field(&mut self.cursor, "a name")?;
                return start.adopt(self.builder.location(process, name)).map(Owner::Location);
            }
            Some("edge") => {
                let scope = Scope::Location(self.reference(Scope::Process, "a process")?);
                let source = LocationId(self.reference(scope, "a location of this process")?);
                let target = LocationId(self.reference(scope, "a location of this process")?);
                let event = EventId(self.reference(Scope::Event, "an event")?);
                return start.adopt(self.builder.edge(source, target, event)).map(Owner::Edge);
            }
            Some("sync") => return self.sync().map(|()| Owner::Other),
            Some("system") => {
                return Err(refuse!(start, start.at, Invalid, "a model has only one `system`"));
            }
            _ => return Err(start.expected("process, event, clock, int, location, edge or sync")),
        };
        start.adopt(declared).map(|()| Owner::Other)
    }

    fn eat_inline(&mut self, token: &str) -> bool {
        skip_inline(&mut self.cursor);
        let found = self.cursor.eat(token);
        skip_inline(&mut self.cursor);
        found
    }

    fn sync(&mut self) -> Parsed<()> {
        let mut members = List::new(self.builder.budget());
        colon(&mut self.cursor, "a process")?;
        loop {
            let process = ProcessId(self.declared(Scope::Process, "a process")?);
            if !self.eat_inline("@") {
                return Err(self.cursor.expected("`@`"));
            }
            let event = EventId(self.declared(Scope::Event, "an event")?);
            members.push(SyncMember { process, event, weak: self.eat_inline("?") })?;
            if !self.eat_inline(":") || self.cursor.peek() == Some('{') {
                return self.cursor.adopt(self.builder.sync(&members));
            }
        }
    }

    /// Takes the attributes, if there are any, and the end of the line.
    fn finish_declaration(&mut self, owner: Owner) -> Parsed<()> {
        self.eat_inline(":");
        let before = self.cursor;
        if self.eat("{") {
            while !self.eat("}") {
                self.attribute(owner)?;
                self.eat(":");
            }
        } else {
            self.cursor = before;
        }
        if self.eat_inline("\n") || self.cursor.peek().is_none() {
            return Ok(());
        }
        Err(self.cursor.expected("the end of the line"))
    }

    fn attribute(&mut self, owner: Owner) -> Parsed<()> {
        const ENDS: &[char] = &[':', '}'];
        self.next();
        let key = self.cursor.name().ok_or_else(|| self.cursor.expected("an attribute or `}`"))?;
        if !self.eat(":") && self.cursor.peek() != Some('}') {
            return Err(self.cursor.expected("`:` after the name of the attribute"));
        }
        match (owner, key) {
            (Owner::Location(id), "initial") => self.flag(id, Builder::initial),
            (Owner::Location(id), "urgent") => self.flag(id, Builder::urgent),
            (Owner::Location(id), "committed") => self.flag(id, Builder::committed),
            (Owner::Location(id), "labels") => self.labels(id),
            (Owner::Location(id), "invariant") => self.attribute_value(Slot::Invariant(id.0), ENDS),
            (Owner::Edge(id), "provided") => self.attribute_value(Slot::Guard(id.0), ENDS),
            (Owner::Edge(id), "do") => self.attribute_value(Slot::Action(id.0), ENDS),
            _ => {
                while !matches!(self.cursor.peek(), None | Some(':' | '}' | '{')) {
                    self.cursor.take_while(|c| !matches!(c, ':' | '}' | '{' | '#'));
                    self.next();
                }
                let meant = suggestion(key, &mut owner.attributes().iter().copied());
                Ok(self.builder.doubt(key, Doubt::UnknownAttribute(meant))?)
            }
        }
    }

    /// Takes the value of an attribute that needs none.
    fn flag(
        &mut self,
        location: LocationId,
        set: fn(&mut Builder<'m>, LocationId) -> Result<(), Error>,
    ) -> Parsed<()> {
        self.cursor.adopt(set(self.builder, location))?;
        let _ = self.eat_word("true") || self.eat("1");
        self.end_of_value(
            "`:` or `}`, since this attribute has no value, as in `initial: : labels: a`",
        )
    }

    fn labels(&mut self, location: LocationId) -> Parsed<()> {
        loop {
            self.next();
            let label = self.cursor.take_while(|c| {
                let reserved = matches!(c, ',' | ':' | '@' | '#' | '{' | '}' | '\u{fffd}');
                !(reserved || c.is_whitespace() || c.is_control())
            });
            if !label.is_empty() {
                self.cursor.adopt(self.builder.label(location, label))?;
            }
            if !self.eat(",") {
                return self.end_of_value("`,`, `:` or `}`");
            }
        }
    }

    fn end_of_value(&mut self, wanted: &str) -> Parsed<()> {
        self.next();
        match self.cursor.peek() {
            Some(':' | '}') => Ok(()),
            _ => Err(self.cursor.expected(wanted)),
        }
    }
}
