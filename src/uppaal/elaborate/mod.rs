//! From the syntax of a model to its network: names are looked up, types are worked out, and each
//! process gets its own copy of its template's code, with the constants folded in.
//!
//! | File | Job |
//! | --- | --- |
//! | `types`, `environment` | The types, the storage and the names of a model, which its queries use too |
//! | `context` | Where code is being built, and what that code does |
//! | `declarations`, `storage` | Types and variables as they are declared |
//! | `expressions`, `places`, `assignments` | Code that computes, finds and stores values |
//! | `functions`, `statements` | Calls and bodies |
//! | `processes`, `automata` | The `system` line, and the locations and edges of each process |
//! | `questions` | The expressions in queries and formulas |

mod assignments;
mod automata;
mod context;
mod declarations;
mod environment;
mod expressions;
mod functions;
mod places;
mod processes;
mod questions;
mod statements;
mod storage;
mod types;

pub(crate) use processes::{build, network_of};
