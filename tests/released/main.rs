//! What release 0.1.0 promised: its Rust API, its C header and ABI, its flags, exit codes and JSON
//! fields, and the files that it read and wrote.
//!
//! This folder is frozen. If a test here fails, a user's program has broken: mend the library.
//! `include` has that release's headers, and `files` has models and the witnesses that it wrote.

mod c_abi;
#[cfg(all(unix, feature = "cli"))]
mod command_line;
mod rust_client;
mod rust_items;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");
