//! The warnings of this command so far. Each goes to standard error and into the JSON.

use std::sync::{Mutex, PoisonError};

use crate::terminal::diagnose;

/// Standard error gets this many of one input's warnings.
const SHOWN: usize = 10;

static ALL: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub fn all() -> Vec<String> {
    ALL.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// Gives the warnings about one thing, which is called `subject`.
pub fn warn_of(subject: &str, messages: impl IntoIterator<Item = String>) {
    let messages: Vec<_> = messages.into_iter().collect();
    messages.iter().take(SHOWN).for_each(|message| diagnose("warning", message));
    if let Some(more @ 1..) = messages.len().checked_sub(SHOWN) {
        diagnose("warning", &format!("{subject}: and {more} more"));
    }
    ALL.lock().unwrap_or_else(PoisonError::into_inner).extend(messages);
}

pub fn warn(message: String) {
    warn_of("", [message]);
}
