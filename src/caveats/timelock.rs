//! The short look for a timelock that follows a formula that holds.

use super::caveat::CaveatKind;
use crate::check::{Options, Pause};
use crate::error::Error;
use crate::graph::tuning;
use crate::memory::Memory;
use crate::property::Question;
use crate::query::{Answer, Query};
use crate::system::AnySystem;
use crate::witness::Witness;

/// The look may cost the work of the check divided by this, and a few milliseconds in any case.
const PARTS_OF_THE_WORK: u64 = 10;

/// The units between two looks at the cost.
const BATCH: u64 = 16;

type Found<'m> = Option<(CaveatKind, Option<Witness<'m>>)>;

/// What there is to say about the timelocks of `system`, whose check has cost `work`.
pub(super) fn look<'m>(
    memory: Memory<'m>,
    system: AnySystem<'m>,
    work: u64,
    options: &Options<'m>,
) -> Found<'m> {
    let allowance = (work / PARTS_OF_THE_WORK).max(tuning::HEAD_START);
    let options = Options { shortest: false, ..*options };
    let ask = || {
        let mut query =
            Query::of_question(memory, system, Question::possibly_timelock(memory)?, &options)?;
        let mut answer = Answer::Unknown(Pause::StepLimit);
        while answer == Answer::Unknown(Pause::StepLimit) && query.work() < allowance {
            answer = query.step(BATCH)?;
        }
        Ok::<_, Error>((answer, query))
    };
    match ask() {
        Ok((Answer::NotSatisfied, _)) => None,
        Ok((Answer::Satisfied, mut query)) => {
            Some((CaveatKind::Timelock, query.witness(0).ok().flatten()))
        }
        // The verdict stands, whatever the look has run into.
        Ok((Answer::Unknown(_), _)) | Err(_) => Some((CaveatKind::TimelockNotRuledOut, None)),
    }
}
