//! UPPAAL's models: `.xml`, `.xta` and the old `.ta`.
#![allow(dead_code)]

mod read;
mod syntax;
