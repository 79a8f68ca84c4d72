//! Reads the expressions of a query, over the atoms and clocks of any system.
//!
//! From loosest to tightest: `||`, `or` and `imply`; `&&` and `and`; `!` and `not`; comparisons;
//! `+ -`; `* / %`. As in UPPAAL, `imply` groups to the left. As in a `.tck` file, a negation takes
//! a whole comparison, and `1 < x <= 3` is a conjunction.

use super::names::{atoms, is_named, nearest_atom};
use crate::error::{Position, Quoted};
use crate::expression::{
    Arithmetic, Array, Expr, Interval, Kind, Operand, Storage, Tree, Typed, Variable,
};
use crate::limits;
use crate::system::Comparison::{AtLeast, AtMost, Greater, Less};
use crate::system::{Atom, System};
use crate::text::{Cursor, Failed, Parsed, refuse, suggestion};

const SUMS: &[(&str, Arithmetic)] = &[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)];
const PRODUCTS: &[(&str, Arithmetic)] =
    &[("*", Arithmetic::Multiply), ("/", Arithmetic::Divide), ("%", Arithmetic::Remainder)];

/// The words that stand for a truth value.
const WORDS: [&str; 4] = ["true", "false", "deadlock", "timelock"];

/// Skips spaces, comments, and a `\` that continues a line.
pub(super) fn skip(cursor: &mut Cursor<'_>) {
    loop {
        cursor.take_while(|c| c.is_whitespace() || c == '\u{feff}');
        let rest = cursor.rest();
        if cursor.eat("#") || cursor.eat("//") {
            cursor.take_while(|c| c != '\n');
        } else if let Some(len) = rest.strip_prefix("/*").and_then(|inner| inner.find("*/")) {
            cursor.at += len + "/**/".len();
        } else if !cursor.eat("\\\n") && !cursor.eat("\\\r\n") {
            return;
        }
    }
}

/// The clock arrays of `system`: the name, the first clock from 1, and the length.
fn clock_arrays(system: &dyn System) -> impl Iterator<Item = (&str, usize, usize)> {
    let arrays = (0..).map_while(|index| system.clock_array(index));
    let placed = arrays.scan(1_usize, |next, (name, len)| {
        Some((name, core::mem::replace(next, next.saturating_add(len)), len))
    });
    placed
        .take_while(|&(_, first, len)| len > 0 && first.saturating_add(len) <= system.clocks() + 1)
}

/// The name of a clock that counts from 1, and its index if it is in an array.
pub(crate) fn clock_name(system: &dyn System, clock: usize) -> (&str, Option<u32>) {
    let found = clock_arrays(system).find(|&(_, first, len)| clock < first + len);
    found
        .map_or(("?", None), |(name, first, len)| (name, (len > 1).then(|| (clock - first) as u32)))
}

pub(super) fn is_declared(system: &dyn System, name: &str) -> bool {
    atoms(system).any(|(_, atom)| is_named(atom, name))
        || clock_arrays(system).any(|(own, ..)| own == name)
}

/// Takes one expression.
pub(super) fn read(
    cursor: &mut Cursor<'_>,
    system: &dyn System,
    tree: &mut Tree<'_>,
) -> Parsed<Operand> {
    Terms { cursor, system, tree, depth: 0 }.disjunction()
}

struct Terms<'a, 'c, 'm> {
    cursor: &'a mut Cursor<'c>,
    system: &'a dyn System,
    tree: &'a mut Tree<'m>,
    depth: usize,
}

impl<'m> Terms<'_, '_, 'm> {
    fn build<T>(&mut self, build: impl FnOnce(&mut Tree<'m>) -> Typed<T>) -> Parsed<T> {
        self.cursor.typed(build(self.tree))
    }

    fn position(&mut self) -> Position {
        skip(self.cursor);
        self.cursor.position_of(self.cursor.at)
    }

    fn eat(&mut self, token: &str) -> bool {
        skip(self.cursor);
        let rest = self.cursor.rest();
        !rest.starts_with("-->") && !rest.starts_with("->") && self.cursor.eat(token)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        skip(self.cursor);
        self.cursor.eat_word(word)
    }

    fn expect(&mut self, token: &str, wanted: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.cursor.expected(wanted)) }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed<Operand>) -> Parsed<Operand> {
        if self.depth == limits::NESTING {
            let most = limits::NESTING;
            return Err(refuse!(
                self.cursor,
                self.cursor.at,
                Limit,
                "nested more than {most} deep"
            ));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    fn disjunction(&mut self) -> Parsed<Operand> {
        let (mut left, depth) = (self.conjunction()?, self.depth);
        loop {
            if self.eat_word("imply") {
                // All that came before goes under a negation, so this nests.
                left = self.build(|tree| tree.not(left, left.at))?;
                self.nested(|terms| Ok(Operand::new(Expr::ZERO, terms.position())))?;
                self.depth += 1;
            } else if !self.eat("||") && !self.eat_word("or") {
                self.depth = depth;
                return Ok(left);
            }
            let right = self.conjunction()?;
            left = self.build(|tree| tree.or(left, right))?;
        }
    }

    fn conjunction(&mut self) -> Parsed<Operand> {
        let mut left = self.negation()?;
        while self.eat("&&") || self.eat_word("and") {
            let right = self.negation()?;
            left = self.build(|tree| tree.and(left, right))?;
        }
        Ok(left)
    }

    fn negation(&mut self) -> Parsed<Operand> {
        let at = self.position();
        if !self.eat("!") && !self.eat_word("not") {
            return self.comparison();
        }
        let operand = self.nested(Self::negation)?;
        self.build(|tree| tree.not(operand, at))
    }

    fn comparison(&mut self) -> Parsed<Operand> {
        let left = self.sum()?;
        let Some(how) = self.cursor.comparison() else { return Ok(left) };
        let middle_start = self.cursor.at;
        let middle = self.sum()?;
        let first = self.build(|tree| tree.arithmetic(Arithmetic::Compare(how), left, middle))?;
        let is_simple = !self.cursor.since(middle_start).contains(['<', '>', '=']);
        match (how, self.cursor.comparison()) {
            (_, None) => Ok(first),
            (Less | AtMost, Some(next @ (Less | AtMost)))
            | (Greater | AtLeast, Some(next @ (Greater | AtLeast)))
                if is_simple =>
            {
                let right = self.sum()?;
                self.build(|tree| {
                    let second = tree.arithmetic(Arithmetic::Compare(next), middle, right)?;
                    tree.and(first, second)
                })
            }
            _ => self.build(|_| first.refuse("write this chain of comparisons with `&&`")),
        }
    }

    fn chain(
        &mut self,
        operators: &[(&str, Arithmetic)],
        operand: fn(&mut Self) -> Parsed<Operand>,
    ) -> Parsed<Operand> {
        let mut left = operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| self.eat(token)) {
            let right = operand(self)?;
            left = self.build(|tree| tree.arithmetic(operator, left, right))?;
        }
        Ok(left)
    }

    fn sum(&mut self) -> Parsed<Operand> {
        self.chain(SUMS, |terms| terms.chain(PRODUCTS, Self::factor))
    }

    fn factor(&mut self) -> Parsed<Operand> {
        let at = self.position();
        if let Some(value) = self.cursor.number()? {
            self.build(|tree| tree.number(value, at))
        } else if self.eat("-") {
            let operand = self.nested(Self::factor)?;
            self.build(|tree| tree.negate(operand, at))
        } else if self.eat("(") {
            let mut operand = self.nested(Self::disjunction)?;
            operand.at = at;
            self.expect(")", "an operator or `)`").map(|()| operand)
        } else if let Some(word) = WORDS.into_iter().find(|word| self.cursor.clone().eat_word(word))
        {
            self.word(word, at)
        } else {
            self.element(at)
        }
    }

    fn word(&mut self, word: &str, at: Position) -> Parsed<Operand> {
        if is_declared(self.system, word) {
            let why = "is a word of queries and a name in the model; rename that, or write";
            return Err(refuse!(
                self.cursor,
                self.cursor.at,
                Invalid,
                "`{word}` {why} `\"{word}\"` for it"
            ));
        }
        self.cursor.name();
        self.build(|tree| match word {
            "deadlock" => tree.stuck(Kind::Deadlock, at),
            "timelock" => tree.stuck(Kind::Timelock, at),
            _ => tree.number((word == "true").into(), at),
        })
    }

    /// Takes `NAME` or `NAME[INDEX]`. The name may be in double quotes.
    fn element(&mut self, at: Position) -> Parsed<Operand> {
        let start = self.cursor.at;
        let quoted = self.cursor.eat("\"");
        let name =
            if quoted { Some(self.cursor.take_while(|c| c != '"')) } else { self.cursor.name() };
        let name = name.ok_or_else(|| self.cursor.expected("a name, a number, `(` or `not`"))?;
        if quoted {
            self.expect("\"", "`\"`")?;
        }
        let indexed = self.eat("[");
        let variable = self.resolve(name, quoted, indexed, start)?;
        let mut index = Operand::new(Expr::ZERO, at);
        if indexed {
            index = self.nested(Self::disjunction)?;
            self.expect("]", "`]`")?;
        } else if variable.array.len > 1 {
            return Err(refuse!(self.cursor, start, Invalid, "{} needs an index", Quoted(name)));
        }
        self.build(|tree| {
            let variable = tree.declare(variable)?;
            let element = tree.element(variable, tree.int(index)?, at)?;
            tree.read(element)
        })
    }

    /// What `name` stands for. If a label shares its name, quotes alone choose the label, and an
    /// index chooses the other.
    fn resolve(&self, name: &str, quoted: bool, indexed: bool, start: usize) -> Parsed<Variable> {
        let system = self.system;
        let array =
            |first: usize, len: usize| Array { name: 0, first: first as u32, len: len as u32 };
        let is_label =
            quoted && !indexed && atoms(system).any(|(_, atom)| atom == Atom::Label(name));
        let named = atoms(system).filter(|&(_, atom)| {
            let fits = if matches!(atom, Atom::Label(_)) { !indexed } else { !is_label };
            fits && is_named(atom, name)
        });
        let values = named.map(|(index, atom)| {
            let len = if let Atom::Int(_, len) = atom { len } else { 1 };
            let range = system.range(index).filter(|(min, max)| min <= max);
            let range = range.map_or(Interval::ANY, |(min, max)| Interval { min, max });
            Variable { storage: Storage::Atom, array: array(index, len), range }
        });
        let clocks = clock_arrays(system).filter(|&(own, ..)| own == name && !is_label);
        let mut found = values.chain(clocks.map(|(_, first, len)| Variable {
            storage: Storage::Clock,
            array: array(first, len),
            range: Interval::ANY,
        }));
        match (found.next(), found.next()) {
            (Some(variable), None) => Ok(variable),
            (Some(_), Some(_)) => Err(refuse!(
                self.cursor,
                start,
                Invalid,
                "{} names two things; put a label in double quotes, or `[0]` after the other",
                Quoted(name)
            )),
            (None, _) => Err(self.unknown(name, start)),
        }
    }

    #[cold]
    fn unknown(&self, name: &str, start: usize) -> Failed {
        let (cursor, quoted) = (&*self.cursor, Quoted(name));
        match name {
            "zeno" => {
                return refuse!(
                    cursor,
                    start,
                    Invalid,
                    "the one query on `zeno` is `A[] not zeno`"
                );
            }
            "A" | "E" => return refuse!(cursor, start, Syntax, "path quantifiers do not nest"),
            _ => {}
        }
        let failed =
            refuse!(cursor, start, Invalid, "{quoted} is no label, location, int or clock");
        let mut others = clock_arrays(self.system).map(|(own, ..)| own).chain(WORDS);
        let atom = nearest_atom(self.system, name);
        cursor.suggest(atom.as_deref().or_else(|| suggestion(name, &mut others)), failed)
    }
}
