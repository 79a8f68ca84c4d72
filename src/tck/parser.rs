//! The state of the reader, and its tokens.

use crate::error::Position;
use crate::expression::{Scopes, Tree, Typed, VariableId};
use crate::limits;
use crate::memory::{List, Memory};
use crate::model::{Builder, Slot};
use crate::text::{Cursor, Failed, Parsed, refuse};

/// The locals of the attribute at hand.
pub(super) struct Locals<'m> {
    pub scopes: Scopes<'m>,
    /// The slots that they take.
    pub slots: usize,
    /// Those that are named after their block has ended.
    pub used_outside: List<'m, VariableId>,
}

impl<'m> Locals<'m> {
    pub fn new(memory: Memory<'m>) -> Self {
        Self { scopes: Scopes::new(memory), slots: 0, used_outside: List::new(memory) }
    }
}

pub(super) struct Parser<'a, 'm> {
    pub cursor: Cursor<'a>,
    pub builder: &'a mut Builder<'m>,
    depth: usize,
    pub locals: Locals<'m>,
    /// Whether the rest of the text may hold clocks and ints that are not declared yet.
    pub has_declarations_ahead: bool,
    /// The clocks and ints from this variable on have been declared ahead of their lines.
    pub first_ahead: usize,
}

/// Skips spaces and a comment, up to the end of the line.
pub(super) fn skip_inline(cursor: &mut Cursor<'_>) {
    cursor.take_while(|c| c != '\n' && (c.is_whitespace() || c == '\u{feff}'));
    if cursor.eat("#") {
        cursor.take_while(|c| c != '\n');
    }
}

/// Skips spaces, comments and line ends.
pub(super) fn skip(cursor: &mut Cursor<'_>) {
    skip_inline(cursor);
    while cursor.eat("\n") {
        skip_inline(cursor);
    }
}

impl<'a, 'm> Parser<'a, 'm> {
    pub fn new(builder: &'a mut Builder<'m>, cursor: Cursor<'a>) -> Self {
        let locals = Locals::new(builder.budget());
        Self {
            cursor,
            builder,
            depth: 0,
            locals,
            has_declarations_ahead: false,
            first_ahead: usize::MAX,
        }
    }

    /// Adds to the tree, or fails as its typing rules say.
    #[inline]
    pub fn build<T>(&mut self, build: impl FnOnce(&mut Tree<'m>) -> Typed<T>) -> Parsed<T> {
        self.cursor.typed(build(&mut self.builder.tree))
    }

    /// Skips to the next token, and returns its line and column.
    pub fn position(&mut self) -> Position {
        let at = self.next();
        self.cursor.position_of(at)
    }

    /// Skips to the next token inside braces, and returns where it is.
    pub fn next(&mut self) -> usize {
        skip(&mut self.cursor);
        self.cursor.at
    }

    pub fn eat(&mut self, token: &str) -> bool {
        self.next();
        self.cursor.eat(token)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.next();
        self.cursor.eat_word(word)
    }

    /// Takes the token that `quoted` has between backticks.
    pub fn expect(&mut self, quoted: &str) -> Parsed<()> {
        let token = quoted.get(1..quoted.len() - 1).unwrap_or_default();
        let found = if token.len() > 1 { self.eat_word(token) } else { self.eat(token) };
        if found { Ok(()) } else { Err(self.cursor.expected(quoted)) }
    }

    /// Runs `parse` one level of nesting deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == limits::NESTING {
            return Err(refuse!(
                self.cursor,
                self.cursor.at,
                Limit,
                "nested more than {} deep",
                limits::NESTING
            ));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Reads the value of an attribute into `slot`. It ends at one of `ends`, or, if there are
    /// none, with the text.
    pub fn attribute_value(&mut self, slot: Slot, ends: &[char]) -> Parsed<()> {
        let text = self.next();
        let is_over = |next: Option<char>| next.map_or(ends.is_empty(), |c| ends.contains(&c));
        let root = if is_over(self.cursor.peek()) {
            self.build(|tree| tree.nothing())?
        } else if matches!(slot, Slot::Action(_)) {
            self.action()?
        } else {
            self.guard()?
        };
        self.next();
        if !is_over(self.cursor.peek()) {
            return Err(self.stray(slot));
        }
        let text = Some(self.cursor.since(text).trim_end()).filter(|text| !text.is_empty());
        self.cursor.adopt(self.builder.attach(slot, root, text))
    }

    /// The error for what follows a complete value.
    #[cold]
    fn stray(&mut self, slot: Slot) -> Failed {
        let at = self.cursor.at;
        match slot {
            Slot::Action(_) => self.cursor.expected("`;` or the end of the attribute"),
            _ if self.cursor.eat("=") => {
                refuse!(self.cursor, at, Syntax, "`=` assigns; compare with `==`")
            }
            _ => self.cursor.expected("an operator or the end of the attribute"),
        }
    }
}
