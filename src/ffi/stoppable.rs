//! Work that one call at a time may do, and that any call may cancel.

use core::sync::atomic::{AtomicBool, Ordering};

use super::handle::{Exclusive, Handle};
use crate::error::{Error, ErrorKind};

pub(super) struct Stoppable<T> {
    /// It borrows the flag, and so comes first.
    pub value: Exclusive<T>,
    pub stop: Handle<AtomicBool>,
}

impl<T> Stoppable<T> {
    /// Runs `work`. If it has `stopped`, the cancellation is spent.
    #[inline(always)]
    pub fn work<R>(
        &self,
        work: impl FnOnce(&mut T) -> Result<R, Error>,
        stopped: fn(&R) -> bool,
    ) -> Result<R, Error> {
        let result = self.value.with(work);
        if result.as_ref().map_or_else(|error| error.kind() == ErrorKind::Stopped, stopped) {
            self.flag().store(false, Ordering::Relaxed);
        }
        result
    }

    pub fn cancel(&self) {
        self.flag().store(true, Ordering::Relaxed);
    }

    fn flag(&self) -> &AtomicBool {
        // SAFETY: `self` holds the handle for as long as the result is borrowed.
        unsafe { self.stop.get() }
    }
}
