//! `--timeout`, Ctrl-C and the progress line.
//!
//! Both set [`STOP`], which a search obeys at once. A phase that cannot, such as waiting for input,
//! is cut short a moment later: the watchdog prints the command's last word for it and exits.
//! A query has a timeout of its own, which stops nothing else: see [`within`].

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::Exit;
use crate::terminal::diagnose;
use crate::warnings::warn;

pub static STOP: AtomicBool = AtomicBool::new(false);
static TIMED_OUT: AtomicBool = AtomicBool::new(false);

/// Makes what to print and how to exit if the command is cut short.
type LastWord = Box<dyn Fn() -> (String, Exit) + Send>;

/// `None` once the command is writing its own result.
static LAST_WORD: Mutex<Option<LastWord>> = Mutex::new(None);

const GRACE: Duration = Duration::from_millis(250);
const WRITING_GRACE: Duration = Duration::from_secs(2);
/// How often the timer of a query looks whether the whole command has been stopped.
const POLL: Duration = Duration::from_millis(20);
const NO_THREAD: &str = "cannot start a thread, so --timeout and Ctrl-C may give no result";

fn last_word() -> MutexGuard<'static, Option<LastWord>> {
    LAST_WORD.lock().unwrap_or_else(PoisonError::into_inner)
}

fn stop() {
    STOP.store(true, Ordering::Relaxed);
    thread::sleep(GRACE);
    // The lock is held to the end, so the command cannot print as well.
    if let Some(speak) = &*last_word() {
        let (text, exit) = speak();
        let written = writeln!(io::stdout(), "{text}");
        std::process::exit(written.map_or(Exit::Error, |()| exit) as i32);
    }
    thread::sleep(WRITING_GRACE);
    diagnose("error", "stopped while writing the output");
    std::process::exit(Exit::Error as i32);
}

fn time_out() {
    TIMED_OUT.store(!STOP.load(Ordering::Relaxed), Ordering::Relaxed);
    stop();
}

/// Runs `work`, and ends the whole command if that takes longer than `timeout`.
pub fn or_give_up<T>(timeout: Option<Duration>, work: impl FnOnce() -> T) -> T {
    let Some(timeout) = timeout else { return work() };
    let (_working, finished) = mpsc::channel::<()>();
    let timer = thread::Builder::new().spawn(move || {
        if finished.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
            time_out();
        }
    });
    if timer.is_err() {
        warn(NO_THREAD.to_owned());
    }
    work()
}

/// Runs `work` with a flag that is set after `timeout`, or once [`STOP`] is.
pub fn within<T>(timeout: Option<Duration>, work: impl FnOnce(&AtomicBool) -> T) -> T {
    let Some(timeout) = timeout else { return work(&STOP) };
    let (flag, started) = (&AtomicBool::new(false), Instant::now());
    thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        let timer = thread::Builder::new().spawn_scoped(scope, move || {
            while let Some(left) = timeout.checked_sub(started.elapsed())
                && !STOP.load(Ordering::Relaxed)
                && finished.recv_timeout(left.min(POLL)) == Err(RecvTimeoutError::Timeout)
            {
            }
            flag.store(true, Ordering::Relaxed);
        });
        if timer.is_err() {
            warn(NO_THREAD.to_owned());
        }
        work(flag)
    })
}

/// Why the flag of [`within`] is set.
pub fn own_reason() -> &'static str {
    if STOP.load(Ordering::Relaxed) { reason() } else { "timeout" }
}

/// Why [`STOP`] is set.
pub fn reason() -> &'static str {
    if TIMED_OUT.load(Ordering::Relaxed) { "timeout" } else { "interrupted" }
}

pub struct Watchdog {
    started: Instant,
    /// When to draw the progress line next, if standard error is a terminal.
    next_progress: Option<Duration>,
    has_drawn: bool,
}

impl Watchdog {
    pub fn start(
        timeout: Option<Duration>,
        speak: impl Fn() -> (String, Exit) + Send + 'static,
    ) -> Self {
        *last_word() = Some(Box::new(speak));
        let mut started = ctrlc::set_handler(stop).is_ok();
        if let Some(timeout) = timeout {
            let timer = thread::Builder::new().spawn(move || {
                thread::sleep(timeout);
                time_out();
            });
            started &= timer.is_ok();
        }
        if !started {
            warn(NO_THREAD.to_owned());
        }
        let next_progress = io::stderr().is_terminal().then_some(Duration::from_millis(500));
        Self { started: Instant::now(), next_progress, has_drawn: false }
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Replaces the last word.
    pub fn update(&self, speak: impl Fn() -> (String, Exit) + Send + 'static) {
        *last_word() = Some(Box::new(speak));
    }

    /// Shows `line` now and then.
    pub fn progress(&mut self, line: impl FnOnce() -> String) {
        let now = self.started.elapsed();
        if self.next_progress.is_some_and(|due| now >= due) {
            let _ = write!(io::stderr(), "\r\x1b[K{}, {:.0} s", line(), now.as_secs_f64());
            (self.next_progress, self.has_drawn) = (Some(now + Duration::from_millis(200)), true);
        }
    }
}

/// From here on, the command speaks for itself.
impl Drop for Watchdog {
    fn drop(&mut self) {
        *last_word() = None;
        if self.has_drawn {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
    }
}
