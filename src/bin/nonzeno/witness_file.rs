//! Reading stored witnesses. `docs/witnesses.md` has the format.

use nonzeno::{Budget, Claim, Error, Extreme, Fraction, Model};
use serde::de::{self, Deserializer, IgnoredAny};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

/// The version of a lasso that answers `check`.
pub const FIRST_VERSION: u64 = 1;
/// The version of a witness that answers a query, and of a list of them.
pub const QUERY_VERSION: u64 = 2;

/// The question of `check`.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Asked {
    pub labels: Vec<String>,
    pub same_state: bool,
    pub formula: Option<String>,
    pub allow_zeno: bool,
    pub idle: bool,
}

/// A question of `verify`.
#[derive(Clone, Deserialize, Serialize)]
pub struct Queried {
    pub query: String,
    #[serde(default)]
    pub non_zeno: bool,
    /// For `sup` and `inf`: which expression, from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expression: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<StoredExtreme>,
}

/// The question that a witness answers.
#[derive(Clone, Serialize)]
#[serde(untagged)]
pub enum Subject {
    Check(Asked),
    Query(Queried),
}

#[derive(Clone, Copy)]
pub struct StoredExtreme(pub Extreme);

impl Serialize for StoredExtreme {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for StoredExtreme {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let number = text.trim_start_matches(['<', '>', '=']);
        Ok(Self(match (&text[..text.len() - number.len()], number.parse()) {
            ("<=", Ok(value)) => Extreme::AtMost(value),
            ("<", Ok(value)) => Extreme::Below(value),
            (">=", Ok(value)) => Extreme::AtLeast(value),
            (">", Ok(value)) => Extreme::Above(value),
            _ => return Err(de::Error::custom(format!("no run can show the value `{text:.40}`"))),
        }))
    }
}

#[derive(Clone, Copy)]
struct Delay(Fraction);

impl<'de> Deserialize<'de> for Delay {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = match Value::deserialize(deserializer)? {
            Value::String(text) => text,
            other => other.to_string(),
        };
        text.parse().map(Self).map_err(de::Error::custom)
    }
}

#[derive(Deserialize)]
struct StoredStep {
    edges: Vec<u64>,
}

#[derive(Deserialize)]
struct TimedStep {
    edges: Vec<u64>,
    delay: Delay,
}

/// What `replay` needs of a witness; the other fields are for people.
pub struct Stored {
    pub subject: Subject,
    stem: Vec<StoredStep>,
    cycle: Vec<StoredStep>,
    run: Vec<TimedStep>,
    /// Only a finite run has one.
    wait: Option<Delay>,
    marked: Option<usize>,
}

impl Stored {
    /// Checks that this is a run of `model` that answers `subject`.
    pub fn replay<'m>(
        &self,
        budget: &'m Budget<'m>,
        model: &'m Model<'m>,
        subject: &Subject,
    ) -> Result<(), Error> {
        let [stem, cycle] = [&self.stem, &self.cycle]
            .map(|steps| steps.iter().map(|step| &*step.edges).collect::<Vec<_>>());
        let run: Vec<_> = self.run.iter().map(|step| (step.delay.0, &*step.edges)).collect();
        let labels: Vec<_>;
        let mut claim = Claim::default();
        (claim.stem, claim.cycle, claim.run) = (&stem, &cycle, &run);
        claim.wait = self.wait.map(|wait| wait.0);
        match subject {
            Subject::Check(asked) => {
                labels = asked.labels.iter().map(String::as_str).collect();
                claim.labels = &labels;
                claim.formula = asked.formula.as_deref();
                claim.same_state = asked.same_state;
                claim.allow_zeno = asked.allow_zeno;
                claim.idle = asked.idle;
            }
            Subject::Query(queried) => {
                claim.query = Some(&queried.query);
                claim.non_zeno = queried.non_zeno;
                claim.extreme =
                    queried.value.map(|value| (queried.expression.unwrap_or(0), value.0));
                // The mark says where the witness's own query fails, and nothing of another.
                let is_own =
                    matches!(&self.subject, Subject::Query(own) if own.query == queried.query);
                claim.marked = self.marked.filter(|_| is_own);
            }
        }
        nonzeno::replay(budget, model, &claim)
    }
}

/// Any object of a file: a witness, a result that holds some, or a list of either.
#[derive(Deserialize)]
struct Object {
    version: Option<u64>,
    question: Option<Value>,
    stem: Option<Vec<StoredStep>>,
    cycle: Option<Vec<StoredStep>>,
    run: Option<Vec<TimedStep>>,
    wait: Option<Delay>,
    marked: Option<usize>,
    verdict: Option<String>,
    error: Option<IgnoredAny>,
    witness: Option<Box<Object>>,
    witnesses: Option<Vec<Option<Object>>>,
    results: Option<Vec<Object>>,
}

/// The same with only the versions, since a later version may give the other fields any shape.
#[derive(Deserialize)]
struct Outline {
    version: Option<u64>,
    witness: Option<Box<Outline>>,
    witnesses: Option<Vec<Option<Outline>>>,
    results: Option<Vec<Outline>>,
}

impl Outline {
    /// This recurses as deep as the JSON nests, which its reader limits to 128.
    fn unknown_version(&self) -> Option<u64> {
        let own = self.version.filter(|version| !(FIRST_VERSION..=QUERY_VERSION).contains(version));
        let listed = self.witnesses.iter().flatten().flatten().chain(self.results.iter().flatten());
        own.or_else(|| listed.chain(self.witness.as_deref()).find_map(Self::unknown_version))
    }
}

fn malformed(why: impl ToString) -> String {
    format!("not a witness: {:.200}", why.to_string())
}

impl Object {
    fn into_stored(self) -> Result<Stored, String> {
        let missing = |field: &str| malformed(format!("missing field `{field}`"));
        let is_of_query = self.version == Some(QUERY_VERSION);
        let subject = match self.question {
            Some(question) if is_of_query => serde_json::from_value(question).map(Subject::Query),
            Some(question) => serde_json::from_value(question).map(Subject::Check),
            None if is_of_query => return Err(missing("question")),
            None => Ok(Subject::Check(Asked::default())),
        };
        let wait = self.wait.filter(|_| is_of_query);
        let (stem, cycle) = match (wait, self.stem, self.cycle) {
            (Some(_), _, Some(_)) => return Err(malformed("it has both `wait` and `cycle`")),
            (Some(_), _, None) => (Vec::new(), Vec::new()),
            (None, stem, cycle) => {
                (stem.ok_or_else(|| missing("stem"))?, cycle.ok_or_else(|| missing("cycle"))?)
            }
        };
        let run = self.run.ok_or_else(|| missing("run"))?;
        Ok(Stored {
            subject: subject.map_err(malformed)?,
            stem,
            cycle,
            run,
            wait,
            marked: self.marked,
        })
    }

    /// The witnesses of a result or a list.
    fn held(self) -> Vec<Object> {
        match self.witnesses {
            Some(all) => all.into_iter().flatten().collect(),
            None => self.witness.into_iter().map(|witness| *witness).collect(),
        }
    }
}

/// Reads the witnesses in what `--witness` or `--json` wrote. There is at least one.
pub fn read(text: &str) -> Result<Vec<Stored>, String> {
    if !text.trim_start().starts_with('{') {
        return Err(malformed(
            "expected the JSON of `check` or `verify`, from --json or --witness",
        ));
    }
    let outline: Outline = serde_json::from_str(text).map_err(malformed)?;
    if let Some(version) = outline.unknown_version() {
        return Err(format!(
            "the witness has version {version}, and this program reads versions {FIRST_VERSION} and {QUERY_VERSION}"
        ));
    }
    let mut object: Object = serde_json::from_str(text).map_err(malformed)?;
    let witnesses = if let Some(results) = object.results.take() {
        results.into_iter().flat_map(Object::held).collect()
    } else if object.witness.is_some() || object.witnesses.is_some() {
        object.held()
    } else if let Some(verdict) = object.verdict {
        return Err(format!("this result has the verdict `{verdict:.20}` and no witness"));
    } else if object.error.is_some() {
        return Err("this is the report of an error, and has no witness".to_owned());
    } else {
        vec![object]
    };
    if witnesses.is_empty() {
        return Err("none of these results has a witness".to_owned());
    }
    witnesses.into_iter().map(Object::into_stored).collect()
}
