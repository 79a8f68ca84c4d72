//! XML as a tree of elements, whose texts remember where they stand in the file.
//!
//! A DTD is passed over: nothing is fetched, and an entity other than XML's own five is an error.
//! The declared encoding is not needed either. Outside comments the language is ASCII, and
//! [`Text`](crate::Text) has replaced what is not UTF-8.

use xmlparser::{ElementEnd, StrSpan, Token, Tokenizer};

use super::lexer::{Anchor, Language, Lexer, after};
use crate::error::{Error, Position, Quoted, error};
use crate::limits;
use crate::memory::{List, Memory, Span};

#[derive(Clone, Copy)]
struct Node<'x> {
    name: &'x str,
    at: Position,
    /// All the elements inside it, at any depth.
    inner: Span,
    attributes: Span,
    /// All the text inside it, and the anchors of that.
    text: Span,
    anchors: Span,
}

#[derive(Clone, Copy)]
struct Attribute<'x> {
    name: &'x str,
    value: Span,
}

pub(super) struct Document<'m, 'x> {
    /// In the order of their start tags.
    nodes: List<'m, Node<'x>>,
    attributes: List<'m, Attribute<'x>>,
    /// The values of attributes, and the texts, with their references replaced.
    values: List<'m, u8>,
    text: List<'m, u8>,
    anchors: List<'m, Anchor>,
}

/// The character that `&name;` stands for.
fn referenced(name: &str) -> Option<char> {
    let (digits, radix) = match name {
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "amp" => return Some('&'),
        "apos" => return Some('\''),
        "quot" => return Some('"'),
        _ => match name.strip_prefix("#x") {
            Some(hexadecimal) => (hexadecimal, 16),
            None => (name.strip_prefix('#')?, 10),
        },
    };
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

fn malformed(at: Position, message: core::fmt::Arguments<'_>) -> Error {
    error!(Syntax, "malformed XML: {message}").at(at.line, at.column)
}

/// A document while it is read.
struct Reader<'m, 'x> {
    document: Document<'m, 'x>,
    source: &'x str,
    /// The last byte whose place was asked for, and that place.
    counted: (usize, Position),
    /// The elements whose end tag is still to come.
    open: List<'m, u32>,
}

impl<'x> Reader<'_, 'x> {
    /// The place of a byte. They are asked for in rising order.
    fn place(&mut self, offset: usize) -> Position {
        let (from, at) = self.counted;
        self.counted = (offset, after(at, self.source.get(from..offset).unwrap_or_default()));
        self.counted.1
    }

    fn take(&mut self, token: Token<'x>) -> Result<(), Error> {
        match token {
            Token::ElementStart { local, span, .. } => self.start(local.as_str(), span.start()),
            Token::Attribute { local, value, .. } => self.attribute(local.as_str(), value),
            Token::ElementEnd { end: ElementEnd::Empty, span } => self.end(None, span.start()),
            Token::ElementEnd { end: ElementEnd::Close(_, local), span } => {
                self.end(Some(local.as_str()), span.start())
            }
            Token::Text { text } => self.unescape(text, Self::add_text),
            Token::Cdata { text, .. } => self.add_text(text.as_str(), text.start()),
            _ => Ok(()),
        }
    }

    fn start(&mut self, name: &'x str, offset: usize) -> Result<(), Error> {
        let at = self.place(offset);
        if self.open.len() == limits::NESTING {
            let error = error!(Limit, "elements are nested more than {} deep", limits::NESTING);
            return Err(error.at(at.line, at.column));
        }
        let document = &mut self.document;
        let from = |start: u32| Span { start, end: start };
        let node = Node {
            name,
            at,
            inner: from(document.nodes.count() + 1),
            attributes: from(document.attributes.count()),
            text: from(document.text.count()),
            anchors: from(document.anchors.count()),
        };
        Ok(self.open.push(document.nodes.add(node)?)?)
    }

    fn attribute(&mut self, name: &'x str, value: StrSpan<'x>) -> Result<(), Error> {
        let start = self.document.values.count();
        self.unescape(value, |reader, piece, _| {
            reader.document.values.extend(piece.as_bytes())?;
            Ok(())
        })?;
        let document = &mut self.document;
        let value = Span { start, end: document.values.count() };
        document.attributes.push(Attribute { name, value })?;
        if let Some(node) = document.nodes.last_mut() {
            node.attributes.end += 1;
        }
        Ok(())
    }

    fn end(&mut self, name: Option<&str>, offset: usize) -> Result<(), Error> {
        let at = self.place(offset);
        let Some(index) = self.open.pop() else {
            return Err(malformed(at, format_args!("an end tag has no start tag")));
        };
        let document = &mut self.document;
        let elements = document.nodes.count();
        let node = &mut document.nodes[index as usize];
        if let Some(name) = name.filter(|&name| name != node.name) {
            let (found, open, line) = (Quoted(name), Quoted(node.name), node.at.line);
            return Err(malformed(
                at,
                format_args!("{found} ends, but {open} of line {line} is open"),
            ));
        }
        node.inner.end = elements;
        node.text.end = document.text.count();
        node.anchors.end = document.anchors.count();
        Ok(())
    }

    fn add_text(&mut self, piece: &str, offset: usize) -> Result<(), Error> {
        let anchor = Anchor { offset: self.document.text.count(), at: self.place(offset) };
        self.document.anchors.push(anchor)?;
        self.document.text.extend(piece.as_bytes())?;
        Ok(())
    }

    /// Hands `add` the plain pieces of `text` and the characters that it refers to, each with the
    /// byte of the source where it starts.
    fn unescape(
        &mut self,
        text: StrSpan<'x>,
        add: fn(&mut Self, &str, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut rest = text.as_str();
        while let Some((plain, reference)) = rest.split_once('&') {
            add(self, plain, text.end() - rest.len())?;
            let offset = text.end() - reference.len() - 1;
            let found = reference.split_once(';');
            let found = found.and_then(|(name, after)| Some((referenced(name)?, after)));
            let Some((character, after)) = found else {
                let message = format_args!(
                    "`&` must start `&amp;`, `&lt;`, `&gt;`, `&apos;`, `&quot;` or a character's \
                     number; other entities are not expanded"
                );
                return Err(malformed(self.place(offset), message));
            };
            add(self, character.encode_utf8(&mut [0; 4]), offset)?;
            rest = after;
        }
        add(self, rest, text.end() - rest.len())
    }
}

impl<'m, 'x> Document<'m, 'x> {
    pub fn read(memory: Memory<'m>, file: &'x str) -> Result<Self, Error> {
        // XML allows nothing before its declaration, but text that was pasted often has a blank line.
        let source = file.trim_start();
        let start = after(Position::START, &file[..file.len() - source.len()]);
        let document = Self {
            nodes: List::new(memory),
            attributes: List::new(memory),
            values: List::new(memory),
            text: List::new(memory),
            anchors: List::new(memory),
        };
        let mut reader = Reader { document, source, counted: (0, start), open: List::new(memory) };
        for token in Tokenizer::from(source) {
            reader.take(token.map_err(|error| tokenizer_error(error, start))?)?;
        }
        let end = reader.place(source.len());
        if let Some(index) = reader.open.pop() {
            let Node { name, at, .. } = reader.document.nodes[index as usize];
            let (name, line) = (Quoted(name), at.line);
            return Err(malformed(end, format_args!("the file ends inside {name} of line {line}")));
        }
        Ok(reader.document)
    }

    /// The outermost element, if there is one.
    pub fn root(&self) -> Option<Element<'_>> {
        let as_text = |bytes| core::str::from_utf8(bytes).unwrap_or_default();
        Some(Element {
            node: self.nodes.first()?,
            nodes: &self.nodes,
            attributes: &self.attributes,
            values: as_text(&self.values),
            text: as_text(&self.text),
            anchors: &self.anchors,
        })
    }
}

/// Gives the tokenizer's error our wording, and its place in a file whose XML begins at `start`.
fn tokenizer_error(error: xmlparser::Error, start: Position) -> Error {
    use xmlparser::{Error as Fault, StreamError as Cause};
    let (part, cause) = match error {
        Fault::InvalidDeclaration(cause, _) | Fault::InvalidPI(cause, _) => {
            ("`<?...?>`", Some(cause))
        }
        Fault::InvalidDoctype(cause, _) | Fault::InvalidEntity(cause, _) => {
            ("DOCTYPE", Some(cause))
        }
        Fault::InvalidComment(cause, _) => ("comment", Some(cause)),
        Fault::InvalidElement(cause, _) | Fault::InvalidAttribute(cause, _) => {
            ("tag (in a label, write `<` as `&lt;`)", Some(cause))
        }
        Fault::InvalidCdata(cause, _) | Fault::InvalidCharData(cause, _) => ("text", Some(cause)),
        Fault::UnknownToken(_) => ("markup", None),
    };
    let place = match cause {
        Some(Cause::NonXmlChar(_, place)) => place,
        _ => error.pos(),
    };
    let column = if place.row == 1 { start.column - 1 + place.col } else { place.col };
    malformed(Position { line: start.line - 1 + place.row, column }, format_args!("invalid {part}"))
}

/// An element of a document.
#[derive(Clone, Copy)]
pub(super) struct Element<'d> {
    node: &'d Node<'d>,
    nodes: &'d [Node<'d>],
    attributes: &'d [Attribute<'d>],
    values: &'d str,
    text: &'d str,
    anchors: &'d [Anchor],
}

impl<'d> Element<'d> {
    pub fn name(self) -> &'d str {
        self.node.name
    }

    pub fn at(self) -> Position {
        self.node.at
    }

    pub fn attribute(self, name: &str) -> Option<&'d str> {
        let own = &self.attributes[self.node.attributes.range()];
        self.values.get(own.iter().find(|attribute| attribute.name == name)?.value.range())
    }

    /// The elements of this name directly inside it.
    pub fn children(self, name: &'static str) -> impl Iterator<Item = Self> {
        let Span { start, end } = self.node.inner;
        let node_at = move |index: u32| self.nodes.get(index as usize).filter(|_| index < end);
        core::iter::successors(node_at(start), move |node| node_at(node.inner.end))
            .filter(move |node| node.name == name)
            .map(move |node| Self { node, ..self })
    }

    pub fn child(self, name: &'static str) -> Option<Self> {
        self.children(name).next()
    }

    /// The tokens of its text.
    pub fn lexer(self, language: Language) -> Lexer<'d> {
        let Node { text, anchors, at, .. } = *self.node;
        let up_to_its_end = self.text.get(..text.end as usize).unwrap_or_default();
        Lexer::new(language, up_to_its_end, at)
            .anchored(text.start as usize, &self.anchors[anchors.range()])
    }
}
