//! Which query runs when, and in what memory.
//!
//! Queries that run side by side draw on one budget. One that finds it spent gives its own share
//! back at once, and is tried again when it can have all. So `--jobs` never costs an answer.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use nonzeno::Budget;

use super::answer::{Setting, answer};
use super::outcome::Outcome;
use super::posed::Posed;
use super::report::Report;
use crate::watchdog::{STOP, Watchdog};

pub fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Schedule<'a> {
    pub setting: Setting<'a>,
    pub queries: &'a [Posed],
    /// The budget that holds the model. The queries get what is left of it.
    pub whole: &'a Budget<'a>,
    pub report: &'a Mutex<Report>,
    pub watchdog: &'a Mutex<Watchdog>,
}

impl Schedule<'_> {
    pub fn run(&self) {
        let jobs = self.setting.args.jobs.get().min(self.queries.len());
        if jobs > 1 {
            self.side_by_side(jobs);
        }
        for index in 0..self.queries.len() {
            if jobs == 1 || lock(self.report).outcomes[index].lacked_memory {
                self.attempt(index, &self.room());
            }
        }
    }

    fn room(&self) -> Budget<'static> {
        Budget::heap(self.whole.limit() - self.whole.used())
    }

    fn side_by_side(&self, jobs: usize) {
        let (room, next) = (self.room(), AtomicUsize::new(0));
        let work = || {
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in taken.take_while(|&index| index < self.queries.len()) {
                self.attempt(index, &room);
            }
        };
        thread::scope(|scope| {
            for _ in 1..jobs {
                // If there are no more threads to be had, those that run do all the work.
                if thread::Builder::new().spawn_scoped(scope, work).is_err() {
                    break;
                }
            }
            work();
        });
    }

    fn attempt(&self, index: usize, room: &Budget<'_>) {
        if STOP.load(Ordering::Relaxed) {
            return;
        }
        let publish = |so_far: &Outcome| self.publish(index, so_far);
        let mut outcome = answer(self.setting, &self.queries[index], room, &publish);
        outcome.peak_bytes += self.whole.used();
        let known = &mut lock(self.report).outcomes[index];
        // A second attempt may run out of time where the first lacked only its witness.
        if known.is_open() || !outcome.is_open() {
            *known = outcome;
        }
    }

    /// Keeps what the command would say if it were cut short now.
    fn publish(&self, index: usize, so_far: &Outcome) {
        let mut report = lock(self.report);
        let known = &mut report.outcomes[index];
        if known.is_open() {
            *known = so_far.clone();
            known.peak_bytes += self.whole.used();
        }
        let place = format!("query {} of {}", index + 1, self.queries.len());
        lock(self.watchdog).progress(|| format!("{place}: {}", report.counts()));
    }
}
