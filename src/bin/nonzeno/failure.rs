//! An error that ends a command: on standard error, and with `--json` on standard output too.

use std::io::{self, Write};

use serde_json::{Map, Value};

use crate::terminal::diagnose;
use crate::warnings;

#[derive(Clone)]
pub struct Failure {
    /// One line, which starts with the place if there is one.
    pub message: String,
    /// For people: what is shown under the message.
    pub below: String,
    /// For programs: the fields beside `error`.
    pub fields: Map<String, Value>,
}

impl Failure {
    pub fn new(message: String) -> Self {
        Self { message, below: String::new(), fields: Map::new() }
    }

    /// With `--deny-warnings`, fails if there has been any.
    pub fn if_warned(denied: bool) -> Result<(), Self> {
        match warnings::all().len() {
            1 if denied => {
                Err(Self::new("there is a warning, and --deny-warnings is set".to_owned()))
            }
            2.. if denied => {
                Err(Self::new("there are warnings, and --deny-warnings is set".to_owned()))
            }
            _ => Ok(()),
        }
    }

    pub fn report(self, json: bool) {
        diagnose("error", &format!("{}{}", self.message, self.below));
        if json {
            self.print_object();
        }
    }

    /// If standard output is what failed, the message on standard error has to do.
    pub fn print_object(self) {
        let mut object = Map::from_iter([("error".to_owned(), self.message.into())]);
        object.extend(self.fields);
        object.insert("warnings".to_owned(), warnings::all().into());
        let _ = writeln!(io::stdout(), "{}", Value::Object(object));
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::new(format!("cannot write the output: {error}"))
    }
}
