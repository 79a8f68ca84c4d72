//! Bounded response over events, as two deterministic automata with one clock.

use super::automaton::Automaton;
use super::{Options, Property};
use crate::dbm::bound::{Bound, Clock, Constraint, UNBOUNDED, Update, le, lt};
use crate::error::Error;
use crate::memory::Budget;
use crate::system::check_constant;
use crate::text::{Cursor, Parsed};

const RESTING: u32 = 0;
const WAITING: u32 = 1;
const FAILED: u32 = 2;

struct Response {
    trigger: u32,
    response: u32,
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
        let (reset, good) = ([Update::reset(Clock::new(1))], u64::from(!negated));
        let on_time = [if self.bound < le(0) {
            Constraint::FALSE
        } else {
            Constraint::new(Clock::new(1), Clock::ZERO, self.bound)
        }];
        let late = [Constraint::new(Clock::ZERO, Clock::new(1), self.bound.complement())];
        automaton.initial.push(RESTING)?;
        for state in RESTING..=if negated { FAILED } else { WAITING } {
            let bound = [if state == WAITING { self.bound.constant() } else { UNBOUNDED }];
            automaton.add_state(false, &[], &bound, &bound)?;
            for event in 0..events {
                let guard: &[Constraint] = if state == WAITING { &on_time } else { &[] };
                let (updates, target, marks): (&[Update], _, _) = match state {
                    FAILED => (&[], FAILED, 1),
                    WAITING if event != self.response => (&[], WAITING, 0),
                    _ if event == self.trigger => (&reset, WAITING, good),
                    _ => (&[], RESTING, good),
                };
                automaton.add_edge(event, guard, updates, target, marks)?;
                if negated && state == WAITING {
                    automaton.add_edge(event, &late, &[], FAILED, 1)?;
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
        let mut property = Self::empty(budget, options, 2)?;
        let response = Cursor::read(pattern, |cursor| property.parse_pattern(cursor))?;
        for name in others {
            property.events.intern(name.as_bytes())?;
        }
        for negated in [false, true] {
            let mut automaton = Automaton::new(budget, 1, 1, options.ticks_per_unit)?;
            response.build(&mut automaton, property.events.len() as u32, negated)?;
            property.add(automaton, options)?;
        }
        Ok(property)
    }

    #[inline(never)]
    fn parse_pattern(&mut self, mut cursor: Cursor<'_>) -> Parsed<Response> {
        let (mut events, mut limit, mut strict) = ([0; 2], 0, false);
        for token in ["G", "(", "a", "->", "F", "[", "<", "d", "]", "b", ")", ""] {
            cursor.take_while(char::is_whitespace);
            let found = match token {
                "a" | "b" => {
                    let event = cursor
                        .name()
                        .map(|name| self.events.intern(name.as_bytes()))
                        .transpose()?;
                    event.map(|event| events[usize::from(token == "b")] = event).is_some()
                }
                "d" => cursor.number()?.map(|number| limit = number).is_some(),
                "<" => cursor.eat("<").then(|| strict = !cursor.eat("=")).is_some(),
                "G" => cursor.eat("G") || cursor.eat("[]"),
                "F" => cursor.eat("F") || cursor.eat("<>"),
                "" => cursor.peek().is_none(),
                _ => cursor.eat(token),
            };
            if !found {
                return Err(cursor.expected("a pattern like `G(a -> F[<=30] b)`"));
            }
        }
        cursor.adopt(check_constant(limit))?;
        Ok(Response {
            trigger: events[0],
            response: events[1],
            bound: if strict { lt(limit) } else { le(limit) },
        })
    }
}
