//! Bounded response over events, as two deterministic automata with one clock.

use super::automaton::{Automaton, StateId};
use super::event::Event;
use super::options::Options;
use super::property::Property;
use crate::dbm::bound::{Bound, Clock, Constraint, UNBOUNDED, Update, le, lt};
use crate::error::Error;
use crate::memory::Budget;
use crate::system::check_constant;
use crate::text::{Cursor, Failed, Parsed};

/// No trigger is waiting for its response.
const RESTING: StateId = StateId(0);
/// The clock has the age of the oldest trigger that is.
const WAITING: StateId = StateId(1);
/// A response came too late. Only the negation has this state.
const FAILED: StateId = StateId(2);

const AGE: Clock = Clock::new(1);

/// The one mark of an accepting run.
const ACCEPTING: u64 = 1;

/// The most configurations that either automaton can have, which takes an interval.
const CAPACITY: usize = 2;

struct Response {
    trigger: Event,
    response: Event,
    bound: Bound,
}

impl Response {
    /// Adds the states and edges for the property or, if `negated`, for its negation.
    fn build(
        &self,
        automaton: &mut Automaton<'_>,
        events: u32,
        negated: bool,
    ) -> Result<(), Error> {
        let reset = [Update::reset(AGE)];
        let on_time = [if self.bound < le(0) {
            Constraint::FALSE
        } else {
            Constraint::new(AGE, Clock::ZERO, self.bound)
        }];
        let late = [Constraint::new(Clock::ZERO, AGE, self.bound.complement())];
        let answered = if negated { 0 } else { ACCEPTING };
        let states: &[StateId] =
            if negated { &[RESTING, WAITING, FAILED] } else { &[RESTING, WAITING] };

        automaton.initial.push(RESTING)?;
        for &state in states {
            let bound = [if state == WAITING { self.bound.constant() } else { UNBOUNDED }];
            let guard: &[Constraint] = if state == WAITING { &on_time } else { &[] };
            automaton.add_state(false, &[], &bound, &bound)?;
            for event in (0..events).map(Event) {
                let (updates, target, marks): (&[Update], _, _) = if state == FAILED {
                    (&[], FAILED, ACCEPTING)
                } else if state == WAITING && event != self.response {
                    (&[], WAITING, 0)
                } else if event == self.trigger {
                    (&reset, WAITING, answered)
                } else {
                    (&[], RESTING, answered)
                };
                automaton.add_edge(event, guard, updates, target, marks)?;
                if negated && state == WAITING {
                    automaton.add_edge(event, &late, &[], FAILED, ACCEPTING)?;
                }
            }
        }
        Ok(())
    }
}

impl<'m> Property<'m> {
    /// Bounded response, written `G(a -> F[<=30] b)` or with `<`: each `a` is followed by a later
    /// `b` in time. The two may be one event, which makes a heartbeat.
    ///
    /// The events are `a`, then `b` if it differs, then the `others` that may be observed.
    pub fn pattern(
        budget: &'m Budget<'m>,
        pattern: &str,
        others: &[&str],
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let mut property = Self::empty(budget, options, CAPACITY)?;
        let response = Cursor::read(pattern, |cursor| property.parse_pattern(cursor))?;
        for name in others {
            property.declare(name)?;
        }
        for negated in [false, true] {
            let mut automaton = Automaton::new(budget, 1, ACCEPTING, options.ticks_per_unit)?;
            response.build(&mut automaton, property.events.len() as u32, negated)?;
            property.add(automaton, options)?;
        }
        Ok(property)
    }

    #[inline(never)]
    fn parse_pattern(&mut self, mut cursor: Cursor<'_>) -> Parsed<Response> {
        let cursor = &mut cursor;
        expect(cursor, &["G", "("])?;
        let trigger = self.parse_event(cursor)?;
        expect(cursor, &["->", "F", "[", "<"])?;
        let is_strict = !cursor.eat("=");
        cursor.take_while(char::is_whitespace);
        let limit = cursor.number()?.ok_or_else(|| no_pattern(cursor))?;
        expect(cursor, &["]"])?;
        let response = self.parse_event(cursor)?;
        expect(cursor, &[")"])?;
        cursor.take_while(char::is_whitespace);
        if cursor.peek().is_some() {
            return Err(no_pattern(cursor));
        }
        cursor.adopt(check_constant(limit))?;
        Ok(Response { trigger, response, bound: if is_strict { lt(limit) } else { le(limit) } })
    }

    fn parse_event(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Event> {
        cursor.take_while(char::is_whitespace);
        let name = cursor.name().ok_or_else(|| no_pattern(cursor))?;
        Ok(self.declare(name)?)
    }
}

/// Takes `tokens` in turn. `G` and `F` have a second spelling each.
fn expect(cursor: &mut Cursor<'_>, tokens: &[&str]) -> Parsed<()> {
    for &token in tokens {
        cursor.take_while(char::is_whitespace);
        let found = match token {
            "G" => cursor.eat("G") || cursor.eat("[]"),
            "F" => cursor.eat("F") || cursor.eat("<>"),
            _ => cursor.eat(token),
        };
        if !found {
            return Err(no_pattern(cursor));
        }
    }
    Ok(())
}

fn no_pattern(cursor: &Cursor<'_>) -> Failed {
    cursor.expected("a pattern like `G(a -> F[<=30] b)`")
}
