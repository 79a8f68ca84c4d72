//! Finds the events that a trace names.

use crate::monitor::event::Event;
use crate::monitor::property::Property;

/// The guesses that are kept.
const PLACES: usize = 16;

/// A trace repeats a few names. So the event that a like name stood for last is tried first, which
/// is cheaper than hashing the name.
pub(super) struct Names<'m> {
    property: &'m Property<'m>,
    /// A name and its event. An empty name, which is never looked for, marks a free place.
    guesses: [(&'m [u8], Event); PLACES],
}

impl<'m> Names<'m> {
    pub fn new(property: &'m Property<'m>) -> Self {
        Self { property, guesses: [(&[], Event(0)); PLACES] }
    }

    /// The event called `name`.
    #[inline]
    pub fn find(&mut self, name: &[u8]) -> Option<Event> {
        let place = (usize::from(*name.last()?) + 3 * name.len()) % PLACES;
        match self.guesses[place] {
            (known, event) if same(known, name) => Some(event),
            _ => self.look_up(name, place),
        }
    }

    #[cold]
    #[inline(never)]
    fn look_up(&mut self, name: &[u8], place: usize) -> Option<Event> {
        let events = &self.property.events;
        let event = events.find(name)?;
        self.guesses[place] = (events.get(event), Event(event));
        Some(Event(event))
    }
}

/// Names are too short for a call of `memcmp` to pay.
#[inline]
fn same(known: &[u8], name: &[u8]) -> bool {
    known.len() == name.len() && known.iter().zip(name).all(|(known, byte)| known == byte)
}
