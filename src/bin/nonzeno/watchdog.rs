//! `--timeout`, Ctrl-C and the progress line.
//!
//! Both set [`STOP`], which a search obeys at once. A phase that cannot, such as waiting for input,
//! is cut short a moment later: the watchdog prints the command's last word for it and exits.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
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
                TIMED_OUT.store(!STOP.load(Ordering::Relaxed), Ordering::Relaxed);
                stop();
            });
            started &= timer.is_ok();
        }
        if !started {
            warn("cannot start a thread, so --timeout and Ctrl-C may give no result".to_owned());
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
