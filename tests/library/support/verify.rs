//! Queries to the library, whose witnesses must replay.

use nonzeno::{
    Answer, Claim, Ending, Error, Extreme, Form, Fraction, Model, Options, Query, Stats, Witness,
};

use super::ask::{Stored, budget};

/// The witness of a query, which can be tampered with.
#[derive(Clone, Debug, PartialEq)]
pub struct Evidence {
    pub steps: Stored,
    pub wait: Option<Fraction>,
    pub marked: Option<usize>,
    pub extreme: Option<(usize, Extreme)>,
}

impl Evidence {
    pub fn of(witness: &Witness<'_>) -> Self {
        Self {
            steps: Stored::of(witness),
            wait: witness.wait(),
            marked: witness.marked(),
            extreme: None,
        }
    }

    pub fn replay(&self, model: &str, query: &str, non_zeno: bool) -> Result<(), Error> {
        let budget = budget();
        self.with_claim(query, non_zeno, |claim| {
            nonzeno::replay(&budget, &Model::parse(&budget, model)?, claim)
        })
    }

    pub fn with_claim<T>(
        &self,
        query: &str,
        non_zeno: bool,
        check: impl FnOnce(&Claim<'_>) -> T,
    ) -> T {
        let [stem, cycle] = [&self.steps.stem, &self.steps.cycle]
            .map(|steps| steps.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let run: Vec<_> = self.steps.run.iter().map(|(delay, ids)| (*delay, &ids[..])).collect();
        let mut claim = Claim::default();
        (claim.stem, claim.cycle, claim.run) = (&stem, &cycle, &run);
        (claim.query, claim.non_zeno) = (Some(query), non_zeno);
        (claim.wait, claim.marked, claim.extreme) = (self.wait, self.marked, self.extreme);
        check(&claim)
    }
}

/// All that a finished query says, but for its witnesses.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub answer: Answer,
    pub non_zeno_answer: Option<Answer>,
    pub values: Vec<Extreme>,
    pub stats: Stats,
}

impl Outcome {
    pub fn of(query: &mut Query<'_>) -> Result<Self, Error> {
        let answer = query.run()?;
        let (non_zeno_answer, values) = (query.non_zeno_answer(), query.values().to_vec());
        Ok(Self { answer, non_zeno_answer, values, stats: query.stats() })
    }
}

/// The witnesses of a finished query. There must be one for all that a run can show.
pub fn evidence(query: &mut Query<'_>, turns: usize) -> Result<Vec<(Evidence, Ending)>, Error> {
    let is_satisfied = query.run()? == Answer::Satisfied;
    let can_be_shown = match query.form() {
        Form::Possibly | Form::PotentiallyAlways => is_satisfied,
        _ => !is_satisfied,
    };
    let mut all = Vec::from_iter(query.witness(turns)?.map(|it| (Evidence::of(&it), it.ending())));
    assert_eq!(all.len(), usize::from(can_be_shown));
    for (index, value) in query.values().to_vec().into_iter().enumerate() {
        let witness = query.value_witness(index)?;
        assert_eq!(witness.is_none(), matches!(value, Extreme::Unbounded | Extreme::None));
        let extreme = Some((index, value));
        all.extend(witness.map(|it| (Evidence { extreme, ..Evidence::of(&it) }, it.ending())));
    }
    Ok(all)
}

/// Answers `query`. Each of its witnesses must replay.
pub fn verify(
    text: &str,
    query: &str,
    options: &Options<'static>,
    turns: usize,
) -> Result<(Outcome, Vec<(Evidence, Ending)>), Error> {
    let budget = budget();
    let model = Model::parse(&budget, text)?;
    let mut asked = Query::new(&budget, model.system(&budget)?, query, options)?;
    let (outcome, witnesses) = (Outcome::of(&mut asked)?, evidence(&mut asked, turns)?);
    for (witness, _) in &witnesses {
        let replayed = witness.replay(text, query, options.non_zeno);
        assert_eq!(replayed, Ok(()), "{query}, non_zeno {}\n{witness:?}\n{text}", options.non_zeno);
    }
    Ok((outcome, witnesses))
}
