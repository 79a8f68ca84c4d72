//! Witnesses, their replay, and the account of rejected cycles.

use nonzeno::{ErrorKind, Fraction, Model, Options, Reason, Verdict};

use crate::support::random::Mix;
use crate::support::{Question, Stored, budget, every_way, options, read, seeds, small};

const ACC: Question<'static> = Question::Labels(&["acc"]);

fn trap(name: &str) -> String {
    read(&format!("tests/traps/{name}.tck"))
}

/// The witness, and whether it says that it is Zeno.
fn witness(
    text: &str,
    question: Question<'_>,
    options: &Options<'static>,
    turns: usize,
) -> Option<(Stored, bool)> {
    let budget = budget();
    let model = Model::parse(&budget, text).unwrap();
    let mut check = question.start(&budget, &model, options).unwrap();
    let witness = (check.run() == Ok(Verdict::NonEmpty)).then(|| check.witness(turns).unwrap());
    witness.map(|witness| (Stored::of(&witness), witness.is_zeno()))
}

fn lasso(stem: &[u64], cycle: &[u64], delays: &[&str]) -> Stored {
    let [stem, cycle] = [stem, cycle].map(|ids| ids.iter().map(|&id| vec![id]).collect::<Vec<_>>());
    let steps = stem.iter().chain(cycle.iter().cycle()).cloned();
    Stored {
        run: delays.iter().map(|delay| delay.parse().unwrap()).zip(steps).collect(),
        stem,
        cycle,
    }
}

fn rejection(stored: &Stored, text: &str, question: Question<'_>) -> String {
    let error = stored.replay(text, question, &Options::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Rejected);
    error.message().to_owned()
}

#[test]
fn replay_names_the_first_bad_step() {
    let text = small(
        "location:P:a{initial:}\nlocation:P:b{invariant: x <= 3 : labels: acc}\nlocation:P:c{urgent:}
         edge:P:a:b:e{provided: x >= 1 : do: x = 0}
         edge:P:b:c:e{provided: x > 2}
         edge:P:c:b:e{do: x = 0}
         edge:P:b:b:e
         edge:P:b:b:e{provided: x <= 0 : do: x = 0}
         edge:P:a:a:e",
    );
    let good = lasso(&[0], &[1, 2], &["1", "5/2", "0", "3", "0"]);
    assert_eq!(good.replay(&text, ACC, &Options::default()), Ok(()));
    for (bad, words) in [
        (
            lasso(&[0], &[1, 2], &["1/2", "5/2", "0"]),
            "step 1 of the run: the guard needs x>=1 (line 9), and x is 1/2",
        ),
        (
            lasso(&[0], &[1, 2], &["1", "3", "0", "2", "0"]),
            "step 4 of the run: the guard needs x>2",
        ),
        (
            lasso(&[0], &[1, 2], &["1", "7/2", "0"]),
            "step 2 of the run: after the delay, the invariant needs x<=3",
        ),
        (lasso(&[0], &[1, 2], &["1", "3", "1/9"]), "step 3 of the run waits in an urgent"),
        (lasso(&[0], &[3], &["1", "1", "1"]), "is Zeno: it never resets a clock that it bounds"),
        (lasso(&[0], &[4], &["1", "0", "0"]), "is Zeno: it lets no time pass"),
        (lasso(&[0], &[1], &["1", "3"]), "does not end in the locations"),
        (
            lasso(&[0], &[2], &["1", "3"]),
            "step 1 of the cycle takes P: c -> b, but the process is in b",
        ),
        (lasso(&[9], &[3], &["1", "1"]), "step 1 of the stem: the model has no edge 9"),
        (lasso(&[], &[5], &["1"]), "does not visit `acc`"),
        (lasso(&[0], &[1, 2], &["1", "3"]), "not after a whole turn"),
        (
            Stored { cycle: vec![vec![3]], ..good.clone() },
            "step 2 of the run does not follow the lasso",
        ),
        (Stored { cycle: vec![], ..good.clone() }, "the cycle has no step"),
    ] {
        let message = rejection(&bad, &text, ACC);
        assert!(message.contains(words), "{message}");
    }
    for formula in ["G F acc", "G(P.b -> F[<=3] P.c)"] {
        assert_eq!(
            rejection(&good, &text, Question::Formula(formula)),
            "the run satisfies the formula"
        );
    }
    assert_eq!(
        good.replay(&text, Question::Formula("G(P.b -> F[<3] P.c)"), &Options::default()),
        Ok(())
    );
}

#[test]
fn a_lasso_replays_as_non_zeno_just_when_it_says_that_it_is() {
    let (mut zeno_lassos, question) = (0, Question::Labels(&["p"]));
    for (seed, mut rng) in seeds(2000) {
        let network = Mix { assignments: rng.bool(), ..Mix::BASIC }.network(&mut rng);
        let (text, starts) = (network.text(), network.locations.iter().filter(|at| at.initial));
        let Some((stored, zeno)) = witness(&text, question, &options(|o| o.allow_zeno = true), 3)
        else {
            continue;
        };
        let turns = &stored.run[stored.stem.len()..];
        assert!(zeno || turns.iter().any(|step| step.0 != Fraction::ZERO), "seed {seed}");
        let replayed = stored.replay(&text, question, &Options::default());
        // The same edges may let time diverge from another initial state.
        let elsewhere = replayed.is_ok() && starts.count() > network.processes;
        assert!(replayed.is_err() == zeno || elsewhere, "seed {seed}: {replayed:?}\n{text}");
        let non_zeno = || question.ask(&text, &Options::default()) == Ok(true);
        assert!(replayed.is_err() || non_zeno(), "seed {seed}");
        zeno_lassos += u32::from(zeno);
    }
    assert!(zeno_lassos > 100);
}

#[test]
fn a_run_whose_clock_values_never_repeat_has_any_number_of_turns() {
    let text = trap("no-periodic-run");
    for way in every_way(Options::default()) {
        for turns in [0, 1, 50] {
            let (stored, _) = witness(&text, ACC, &way, turns).unwrap();
            assert_eq!(stored.run.len(), stored.stem.len() + turns * stored.cycle.len());
            assert_eq!(stored.replay(&text, ACC, &way), Ok(()));
            let time = stored
                .run
                .iter()
                .try_fold(Fraction::ZERO, |sum, step| sum.checked_add(step.0))
                .unwrap();
            assert!(time.numerator() / time.denominator() >= turns as u64 / 2, "{time}");
        }
    }
}

#[test]
fn a_lasso_is_short() {
    let ring: String =
        (1..=50).map(|at| format!("location:P:l{at}\nedge:P:l{}:l{at}:e\n", at - 1)).collect();
    let text = small(&format!(
        "location:P:l0{{initial:}}\n{ring}location:P:z{{labels: acc}}
         edge:P:l50:z:e\nedge:P:l0:z:e\nedge:P:z:z:e"
    ));
    let (stored, _) = witness(&text, ACC, &Options::default(), 1).unwrap();
    assert_eq!((stored.stem.len(), stored.cycle.len()), (1, 1));
}

fn reasons(text: &str, options: &Options<'static>) -> Option<Vec<String>> {
    let budget = budget();
    let model = Model::parse(&budget, text).unwrap();
    let mut check = Question::Labels(&["p"]).start(&budget, &model, options).unwrap();
    let why = (check.run() == Ok(Verdict::Empty)).then(|| check.explain().unwrap())??;
    let words = why.reasons().map(|reason| match reason {
        Reason::Blocking(by) | Reason::ZeroCheck(by) => {
            let kind = if matches!(reason, Reason::Blocking(_)) { "blocking" } else { "zero" };
            let clock = model.clock_name(by.clock).unwrap();
            format!("{kind} {clock}{}{} on {}", by.comparison.symbol(), by.value, by.line)
        }
        _ => "urgent".to_owned(),
    });
    let mut words: Vec<_> = words.collect();
    words.sort();
    Some(words)
}

#[test]
fn rejected_cycles_are_explained_in_the_models_words() {
    let start = "location:P:a{initial: : labels: p";
    for (rest, expected) in [
        (" : invariant: y <= 808}\nedge:P:a:a:e{do: x = 0}", &["blocking y<=808 on 6"][..]),
        (" : urgent:}\nedge:P:a:a:e", &["urgent"]),
        (
            "}\nlocation:P:b\nedge:P:a:b:e{provided: y == 0 : do: x = 0}\nedge:P:b:a:e{provided: x == 0 : do: y = 0}",
            &["zero x<=0 on 9", "zero y<=0 on 8"],
        ),
    ] {
        for way in every_way(Options::default()) {
            assert_eq!(
                reasons(&small(&format!("{start}{rest}")), &way).unwrap(),
                expected,
                "{way:?}"
            );
        }
    }
}

#[test]
fn there_is_an_explanation_just_when_zeno_runs_change_the_verdict() {
    let mut explained = 0;
    for (seed, mut rng) in seeds(2000) {
        let text = Mix { assignments: rng.u8(..4) == 0, ..Mix::BASIC }.network(&mut rng).text();
        let [strict, lax] = [false, true]
            .map(|zeno| Question::Labels(&["p"]).ask(&text, &options(|o| o.allow_zeno = zeno)));
        let way = rng.choice(every_way(Options::default())).unwrap();
        assert_eq!(reasons(&text, &way).is_some(), strict != lax, "seed {seed} {way:?}\n{text}");
        explained += u32::from(strict != lax);
    }
    assert!(explained > 100);
}
