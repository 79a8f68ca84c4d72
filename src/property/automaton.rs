//! The generalised Büchi automaton for the negation of a formula, built as the product asks.
//!
//! A state is a set of obligations for the rest of the word. Given the letter, each obligation
//! unfolds into *terms*: what is left for the next position, and which `U` were put off (Couvreur,
//! FM 1999). A transition has the mark of each `U` that it does not put off. A term that asks for
//! no less than another is dropped (Gastin and Oddoux, CAV 2001). The letter is known, so `n`
//! fairness assumptions give one transition and not `2^n`.

use super::doubt::Doubt;
use super::formula::Formula;
use super::normal::{Form, Id, Normal};
use crate::dbm::bound::Bound;
use crate::error::{Error, bail};
use crate::limits;
use crate::memory::{Boxed, List, Memory, OutOfMemory, Pool, Span, boxed};

/// The state without obligations, which accepts every word.
const ANYTHING: u32 = 0;

/// A set of obligations, or of predicates, a bit each.
type Bits = u128;

fn words(bits: Bits) -> [u64; 2] {
    [bits as u64, (bits >> 64) as u64]
}

fn bits(words: &[u64]) -> Bits {
    Bits::from(words[0]) | Bits::from(words[1]) << 64
}

#[derive(Clone, Copy)]
struct Term {
    next: Bits,
    postponed: u64,
    start: bool,
    late: Bound,
    /// A predicate without a value that it takes to have the one it needs.
    assumed: Option<u8>,
}

/// What the automaton reads of a state: which predicates hold, and which have no value.
#[derive(Clone, Copy, Default)]
struct Letter {
    truths: Bits,
    unknown: Bits,
}

/// The obligations that a letter fulfils when it is repeated forever.
#[derive(Clone, Copy)]
struct Steady {
    surely: Bits,
    /// If the predicates without a value are read as it suits.
    possibly: Bits,
}

impl Term {
    const FREE: Self =
        Self { next: 0, postponed: 0, start: false, late: Bound::INFINITY, assumed: None };

    fn and(self, other: Self) -> Self {
        Self {
            next: self.next | other.next,
            postponed: self.postponed | other.postponed,
            start: self.start | other.start,
            late: self.late.min(other.late),
            assumed: self.assumed.or(other.assumed),
        }
    }

    fn asks_no_more_than(self, other: Self) -> bool {
        self.next & !other.next == 0
            && self.postponed & !other.postponed == 0
            && self.start <= other.start
            && self.late >= other.late
            && self.assumed.is_some() <= other.assumed.is_some()
    }
}

/// A transition of the automaton.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub target: u32,
    pub marks: u64,
    /// Whether it resets the property's clock.
    pub start: bool,
    /// A bound on 0 less that clock, if it has a guard.
    pub late: Option<Bound>,
    /// The node of the formula that has no value, if this transition hangs on one.
    pub assumed: Option<u32>,
}

/// A state of the automaton in which the formula is violated whatever follows.
#[derive(Clone, Copy)]
pub(crate) struct Violation {
    pub state: u32,
    /// If that is only so past a deadline, the bound on 0 less the property's clock.
    pub late: Option<Bound>,
}

/// What is known of a form.
#[derive(Clone, Copy, Default)]
struct Role {
    /// Its bit in a state, if it can be an obligation.
    own: Bits,
    /// The obligations that it amounts to or implies.
    obliges: Bits,
    /// For a literal, the bit of its predicate; for a `U`, its mark.
    bit: Bits,
    /// Scratch: whether it matters to the question at hand, and its terms.
    needed: bool,
    terms: Span,
}

pub(super) struct Automaton<'m> {
    forms: List<'m, Form>,
    roles: List<'m, Role>,
    /// The nodes of the formula whose truth values make a letter.
    predicates: List<'m, u32>,
    pub initial: u32,
    pub marks: u64,
    /// The obligations that wait for a deadline, and the longest deadline.
    timed: Bits,
    pub longest: Option<i64>,
    states: Pool<'m, u64>,
    letters: Pool<'m, u64>,
    /// By letter.
    steady: List<'m, Steady>,
    /// The pairs of a state and a letter whose choices are known.
    known: Pool<'m, u32>,
    spans: List<'m, Span>,
    choices: List<'m, Choice>,
    terms: List<'m, Term>,
}

/// The next bit of a set that has `used`.
fn fresh(used: Bits, limit: usize, what: &str) -> Result<Bits, Error> {
    if used.count_ones() as usize >= limit {
        bail!(Limit, "the formula has more than {limit} {what}");
    }
    Ok(used + 1)
}

impl<'m> Automaton<'m> {
    #[inline(never)]
    pub fn new(memory: Memory<'m>, formula: &Formula<'_>) -> Result<Boxed<'m, Self>, Error> {
        let (Normal { forms, .. }, root) = Normal::negation(memory, formula)?;
        let automaton = Self {
            roles: List::filled(memory, forms.len(), Role::default())?,
            forms,
            predicates: List::new(memory),
            initial: ANYTHING,
            marks: 0,
            timed: 0,
            longest: None,
            states: Pool::with_width(memory, 2),
            letters: Pool::with_width(memory, 4),
            steady: List::new(memory),
            known: Pool::with_width(memory, 2),
            spans: List::new(memory),
            choices: List::new(memory),
            terms: List::new(memory),
        };
        let mut automaton = boxed(memory, automaton)?;
        automaton.assign_roles(root)?;
        automaton.states.intern(&words(0))?;
        let initial = words(automaton.obliges(root));
        automaton.initial = automaton.states.intern(&initial)?;
        Ok(automaton)
    }

    /// Spreads `needed` to operands; to that of `X` only if `ahead`.
    fn spread_need(&mut self, ahead: bool) {
        for id in (0..self.forms.len()).rev() {
            match self.forms[id] {
                _ if !self.roles[id].needed => {}
                Form::Next(a) => self.roles[a as usize].needed |= ahead,
                Form::Junction(_, a, b) | Form::Fixpoint(_, a, b) => {
                    (self.roles[a as usize].needed, self.roles[b as usize].needed) = (true, true);
                }
                _ => {}
            }
        }
    }

    fn assign_roles(&mut self, root: Id) -> Result<(), Error> {
        self.roles[root as usize].needed = true;
        self.spread_need(true);
        // Besides fixpoints, the conjuncts of the root and of what is under `X` are obligations.
        let mut stands = List::filled(self.forms.memory(), self.forms.len(), false)?;
        stands[root as usize] = true;
        for id in (0..self.forms.len()).rev().filter(|&id| self.roles[id].needed) {
            match self.forms[id] {
                Form::Next(a) => stands[a as usize] = true,
                Form::Junction(true, a, b) if stands[id] => {
                    (stands[a as usize], stands[b as usize]) = (true, true)
                }
                Form::Fixpoint(..) => stands[id] = true,
                _ => {}
            }
        }
        let mut used = 0;
        for id in 0..self.forms.len() {
            let (form, mut role) = (self.forms[id], self.roles[id]);
            if stands[id] && !matches!(form, Form::Junction(true, ..) | Form::Constant(true)) {
                role.own = fresh(used, limits::FORMULA_ATOMS, "temporal parts")?;
                used |= role.own;
            }
            role.obliges = role.own;
            match form {
                _ if !role.needed => {}
                Form::Junction(true, a, b) => role.obliges = self.obliges(a) | self.obliges(b),
                Form::Fixpoint(true, a, b) => {
                    role.obliges |= self.obliges(b);
                    self.timed |=
                        if matches!(self.forms[a as usize], Form::Late(_)) { role.own } else { 0 };
                }
                Form::Fixpoint(false, ..) => {
                    role.bit = fresh(self.marks.into(), limits::LABELS, "eventualities")?;
                    self.marks |= role.bit as u64;
                }
                Form::Literal(node, _) => role.bit = self.predicate(node)?,
                Form::Late(bound) => self.longest = self.longest.max(Some(bound.constant().abs())),
                _ => {}
            }
            self.roles[id] = role;
        }
        Ok(())
    }

    /// The state without obligations, and each that only waits for one deadline to pass.
    pub fn violations(&mut self) -> Result<List<'m, Violation>, OutOfMemory> {
        let mut found =
            List::filled(self.forms.memory(), 1, Violation { state: ANYTHING, late: None })?;
        for (form, role) in self.forms.iter().zip(self.roles.iter()) {
            if let Form::Fixpoint(true, first, _) = *form
                && role.own != 0
                && let Form::Late(late) = self.forms[first as usize]
            {
                let state = self.states.intern(&words(role.obliges))?;
                found.push(Violation { state, late: Some(late) })?;
            }
        }
        Ok(found)
    }

    fn obliges(&self, id: Id) -> Bits {
        self.roles[id as usize].obliges
    }

    fn predicate(&mut self, node: u32) -> Result<Bits, Error> {
        let at = self.predicates.iter().take_while(|&&known| known != node).count();
        if at == limits::FORMULA_ATOMS {
            bail!(Limit, "the formula has more than {at} conditions on states");
        } else if at == self.predicates.len() {
            self.predicates.push(node)?;
        }
        Ok(1 << at)
    }

    /// The letter of the state that `formula` was last evaluated in.
    pub fn letter(&mut self, formula: &Formula<'_>) -> Result<u32, OutOfMemory> {
        let mut letter = Letter::default();
        for (at, &node) in self.predicates.iter().enumerate() {
            match formula.truth(node as usize) {
                Ok(holds) => letter.truths |= Bits::from(holds) << at,
                Err(_) => letter.unknown |= 1 << at,
            }
        }
        self.steady.reserve(1)?;
        let id =
            self.letters.intern([words(letter.truths), words(letter.unknown)].as_flattened())?;
        if id == self.steady.count() {
            let surely = self.steady_obligations(letter, false);
            let possibly = self.steady_obligations(letter, true);
            self.steady.push(Steady { surely, possibly })?;
        }
        Ok(id)
    }

    /// On a word of one letter, every position is like the first. No `Late` is needed there: a
    /// response that has not come never does. A literal without a value counts as `unknown`.
    fn steady_obligations(&mut self, letter: Letter, unknown: bool) -> Bits {
        let mut steady = 0;
        for id in 0..self.forms.len() {
            let holds = |id: Id| self.roles[id as usize].needed;
            self.roles[id].needed = match self.forms[id] {
                Form::Constant(value) => value,
                Form::Literal(..) if letter.unknown & self.roles[id].bit != 0 => unknown,
                Form::Literal(_, sign) => (letter.truths & self.roles[id].bit != 0) == sign,
                Form::Start => true,
                Form::Late(_) => false,
                Form::Next(b) | Form::Fixpoint(_, _, b) => holds(b),
                Form::Junction(true, a, b) => holds(a) && holds(b),
                Form::Junction(false, a, b) => holds(a) || holds(b),
            };
            steady |= if self.roles[id].needed { self.roles[id].own } else { 0 };
        }
        steady
    }

    /// Whether `state` accepts `letter` repeated forever. That is the letter which `formula` was
    /// last evaluated to.
    pub fn accepts_forever(
        &self,
        state: u32,
        letter: u32,
        formula: &Formula<'_>,
    ) -> Result<bool, Doubt> {
        let (obligations, steady) = (bits(self.states.get(state)), self.steady[letter as usize]);
        if obligations & !steady.possibly != 0 {
            return Ok(false);
        } else if obligations & !steady.surely != 0 {
            self.predicates.iter().try_for_each(|&node| formula.truth(node as usize).map(drop))?;
        }
        Ok(true)
    }

    /// Whether the property's clock matters in `state`.
    pub fn is_timing(&self, state: u32) -> bool {
        bits(self.states.get(state)) & self.timed != 0
    }

    /// The transitions from `state` on `letter`.
    pub fn choices(&mut self, state: u32, letter: u32) -> Result<&[Choice], Error> {
        let known = match self.known.find(&[state, letter]) {
            Some(known) => known,
            None => self.learn(state, letter)?,
        };
        Ok(self.choices.span(self.spans[known as usize]))
    }

    #[cold]
    #[inline(never)]
    fn learn(&mut self, state: u32, letter: u32) -> Result<u32, Error> {
        let (obligations, row) = (bits(self.states.get(state)), self.letters.get(letter));
        let read = Letter { truths: bits(row), unknown: bits(&row[2..]) };
        self.roles.iter_mut().for_each(|role| role.needed = role.own & obligations != 0);
        self.spread_need(false);
        self.terms.clear();
        let mut all = self.single(Term::FREE)?;
        for id in 0..self.forms.len() {
            if self.roles[id].needed {
                self.roles[id].terms = self.unfold(id, read)?;
            }
            if self.roles[id].own & obligations != 0 {
                all = self.product(all, self.roles[id].terms)?;
            }
        }
        let start = self.choices.count();
        for &Term { next, postponed, start, late, assumed } in self.terms.span(all) {
            let (target, late) =
                (self.states.intern(&words(next))?, (late != Bound::INFINITY).then_some(late));
            let assumed = assumed.map(|predicate| self.predicates[usize::from(predicate)]);
            self.choices.push(Choice {
                target,
                marks: self.marks & !postponed,
                start,
                late,
                assumed,
            })?;
        }
        self.spans.reserve(1)?;
        self.known.intern(&[state, letter])?;
        Ok(self.spans.add(Span { start, end: self.choices.count() })?)
    }

    fn unfold(&mut self, id: usize, letter: Letter) -> Result<Span, Error> {
        let (role, terms) = (self.roles[id], |id: Id| self.roles[id as usize].terms);
        let again = Term { next: role.obliges, postponed: role.bit as u64, ..Term::FREE };
        let only = match self.forms[id] {
            Form::Constant(true) => Term::FREE,
            Form::Literal(..) if letter.unknown & role.bit != 0 => {
                Term { assumed: Some(role.bit.trailing_zeros() as u8), ..Term::FREE }
            }
            Form::Literal(_, sign) if (letter.truths & role.bit != 0) == sign => Term::FREE,
            Form::Constant(_) | Form::Literal(..) => return Ok(Span::default()),
            Form::Start => Term { start: true, ..Term::FREE },
            Form::Late(late) => Term { late, ..Term::FREE },
            Form::Next(a) => Term { next: self.obliges(a), ..Term::FREE },
            Form::Junction(true, a, b) => return self.product(terms(a), terms(b)),
            Form::Junction(false, a, b) => return self.union(terms(a), terms(b)),
            // a R b = b && (a || X(a R b)), and a U b = b || (a && X(a U b))
            Form::Fixpoint(release, a, b) => {
                let (a, b, again) = (terms(a), terms(b), self.single(again)?);
                let rest = if release { self.union(a, again)? } else { self.product(a, again)? };
                return if release { self.product(b, rest) } else { self.union(b, rest) };
            }
        };
        Ok(self.single(only)?)
    }

    fn single(&mut self, term: Term) -> Result<Span, OutOfMemory> {
        self.terms.extend(&[term])
    }

    fn union(&mut self, a: Span, b: Span) -> Result<Span, Error> {
        let start = self.terms.count();
        a.range().chain(b.range()).try_for_each(|at| self.offer(start as usize, self.terms[at]))?;
        Ok(Span { start, end: self.terms.count() })
    }

    fn product(&mut self, a: Span, b: Span) -> Result<Span, Error> {
        let start = self.terms.count();
        for left in a.range() {
            b.range().try_for_each(|at| {
                self.offer(start as usize, self.terms[left].and(self.terms[at]))
            })?;
        }
        Ok(Span { start, end: self.terms.count() })
    }

    /// Adds `term` to those from `start` on, and keeps only those that ask least.
    fn offer(&mut self, start: usize, term: Term) -> Result<(), Error> {
        if self.terms[start..].iter().any(|old| old.asks_no_more_than(term)) {
            return Ok(());
        }
        self.terms.retain_from(start, |&old| !term.asks_no_more_than(old));
        if self.terms.len() - start == limits::FORMULA_CHOICES {
            bail!(
                Limit,
                "the formula leaves more than {} choices at once",
                limits::FORMULA_CHOICES
            );
        }
        Ok(self.terms.push(term)?)
    }
}
