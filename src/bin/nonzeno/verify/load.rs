//! The one place where `verify` gets its model and its queries.

use std::sync::Arc;

use nonzeno::{Budget, Error, Model, QueryFile, Text};

use crate::check::unknown_reason;
use crate::files::{self, Input};
use crate::{Failure, args};

/// A query, and where it was written.
pub struct Posed {
    /// As it was written, or why it could not be told from its neighbours.
    pub text: Result<String, Failure>,
    /// As results name it. This means the same.
    pub title: String,
    source: Arc<Input>,
    /// The place of its first character in the source.
    line: u32,
    column: u32,
}

impl Posed {
    /// The message of an error in this query, with its place in the source.
    pub fn failure(&self, error: &Error) -> Failure {
        let (line, column) = match error.line() {
            None => (self.line, None),
            Some(1) => (self.line, error.column().map(|column| self.column - 1 + column)),
            Some(later) => (self.line - 1 + later, error.column()),
        };
        self.source.failure_at(error.message(), Some(line), column)
    }
}

pub struct Workload<'m> {
    pub input: Input,
    /// The model, or why every answer is unknown.
    pub model: Result<Model<'m>, &'static str>,
    /// At least one.
    pub queries: Vec<Posed>,
}

fn queries_of_file(source: Input) -> Result<Vec<Posed>, Failure> {
    let source = Arc::new(source);
    let unlimited = Budget::heap(usize::MAX);
    let text = Text::decode(&unlimited, &source.bytes).map_err(|error| source.failure(&error))?;
    let posed = QueryFile::new(text.as_str()).map(|listed| match listed {
        Ok(listed) => Posed {
            text: Ok(listed.text.to_owned()),
            title: listed.to_string(),
            source: source.clone(),
            line: listed.line,
            column: listed.column,
        },
        Err(error) => Posed {
            text: Err(source.failure(&error)),
            title: format!("the rest of {}", source.name),
            source: source.clone(),
            line: 1,
            column: 1,
        },
    });
    Ok(posed.collect())
}

fn query_of_flag(name: &str, text: &str) -> Posed {
    let source = Arc::new(Input::argument(name, text));
    Posed { text: Ok(text.to_owned()), title: text.to_owned(), source, line: 1, column: 1 }
}

/// Reads the model, the queries of the file, and then those of the flags.
pub fn load<'m>(args: &args::Verify, budget: &'m Budget<'m>) -> Result<Workload<'m>, Failure> {
    files::at_most_one_standard(args.inputs(), "input")?;
    let input = Input::read(&args.model)?;
    let mut queries = match &args.file {
        Some(path) => queries_of_file(Input::read(path)?)?,
        None => Vec::new(),
    };
    let is_alone = queries.len() + args.queries.len() == 1;
    for text in &args.queries {
        let name =
            if is_alone { "query".to_owned() } else { format!("query {}", queries.len() + 1) };
        queries.push(query_of_flag(&name, text));
    }
    let model = match input.model(budget) {
        Ok(model) => Ok(model),
        Err(error) => Err(unknown_reason(&error).ok_or_else(|| input.failure(&error))?),
    };
    if queries.is_empty() {
        return Err(Failure::new(match &args.file {
            Some(path) => format!("{} has no query", files::display_name(path)),
            None => format!(
                "{} has no query; name a file of them, or ask one: -q 'A[] not deadlock'",
                input.name
            ),
        }));
    }
    Ok(Workload { input, model, queries })
}
