//! A count of the users of a shared value.

use core::sync::atomic::{AtomicUsize, Ordering};

pub(super) struct Users(AtomicUsize);

impl Users {
    pub fn one() -> Self {
        Self(AtomicUsize::new(1))
    }

    pub fn add(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    /// Tells whether that was the last.
    pub fn remove(&self) -> bool {
        self.0.fetch_sub(1, Ordering::AcqRel) == 1
    }
}
