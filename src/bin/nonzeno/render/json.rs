//! Witnesses as JSON. `docs/witnesses.md` has the format.

use nonzeno::{Fraction, Model, Step, Witness};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value, json};

use crate::witness_file::{Asked, VERSION};

fn state_json(model: &Model<'_>, state: &[u8]) -> Value {
    let locations: Map<_, _> =
        model.state_locations(state).map(|at| (at.process_name.into(), at.name.into())).collect();
    let ints: Map<_, _> =
        model.state_ints(state).map(|(name, value)| (name.to_string(), value.into())).collect();
    json!({ "locations": locations, "ints": ints })
}

pub fn step_json(model: &Model<'_>, step: Step<'_>) -> Value {
    let moves = step.ids.iter().filter_map(|&id| model.edge(id)).map(|edge| {
        json!({
            "process": edge.source.process_name,
            "source": edge.source.name,
            "target": edge.target.name,
            "event": edge.event,
            "line": edge.line,
        })
    });
    json!({ "edges": step.ids, "moves": moves.collect::<Value>(), "state": state_json(model, step.target) })
}

fn timed_json(model: &Model<'_>, (delay, step): (Fraction, Step<'_>)) -> Value {
    let mut json = step_json(model, step);
    json["delay"] = delay.to_string().into();
    json
}

/// The fields for a run that has no cycle.
pub fn finite_run(model: &Model<'_>, run: &Witness<'_>) -> [(String, Value); 3] {
    [
        ("initial", state_json(model, run.initial())),
        ("run", run.run().map(|step| timed_json(model, step)).collect()),
        ("wait", run.wait().map(|wait| wait.to_string()).into()),
    ]
    .map(|(name, value)| (name.to_owned(), value))
}

/// A sequence that is serialised as it is made, since a run can be long.
struct Streamed<F>(F);

impl<F: Fn() -> I, I: Iterator<Item = Value>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

pub struct Written<'a> {
    pub model: &'a Model<'a>,
    pub witness: &'a Witness<'a>,
    pub asked: &'a Asked,
}

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { model, witness, asked } = *self;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("version", &VERSION)?;
        map.serialize_entry("question", asked)?;
        map.serialize_entry("zeno", &witness.is_zeno())?;
        map.serialize_entry("initial", &state_json(model, witness.initial()))?;
        map.serialize_entry(
            "stem",
            &Streamed(|| witness.stem_steps().map(|step| step_json(model, step))),
        )?;
        map.serialize_entry(
            "cycle",
            &Streamed(|| witness.cycle_steps().map(|step| step_json(model, step))),
        )?;
        map.serialize_entry(
            "run",
            &Streamed(|| witness.run().map(|step| timed_json(model, step))),
        )?;
        map.end()
    }
}
