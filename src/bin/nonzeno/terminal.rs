//! Messages for whoever is watching.

use std::io::{self, Write};

/// Writes to standard error. If that fails too, there is nobody left to tell.
pub fn diagnose(severity: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{severity}: {message}");
}
