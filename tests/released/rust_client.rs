//! A client of the released Rust API, which checks the answers that it gets.

use nonzeno::monitor::{self, Monitor, Property, Time, Trace};
use nonzeno::{
    Atom, Budget, Check, Claim, ClockBounds, ClockId, Comparison, EdgeId, Error, ErrorKind,
    Exploration, Fraction, GraphKind, LocationId, Model, Name, Options, Reason, StateInfo, Step,
    System, Transitions, Verdict, Warning, ZoneConstraint, replay,
};

const LAMP: &str = include_str!("files/lamp.tck");
const RETRY: &str = include_str!("files/retry.tck");

fn all<T>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect()
}

/// The same for an iterator that was released as knowing its length.
fn counted<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    items.collect()
}

#[test]
fn a_model_describes_itself() -> Result<(), Error> {
    let budget = Budget::heap(1 << 20);
    // The model outlives its text.
    let model = Model::parse(&budget, LAMP.replace("initial:", "initial: : colour: red"))?;
    assert_eq!((model.name(), model.clocks()), ("lamp", 1));
    assert_eq!(all::<Warning>(model.warnings())[0].line(), 10);
    assert_eq!(counted::<&str>(model.events()), ["press", "fade"]);
    assert_eq!(all(model.locations().map(|location| location.name)), ["off", "on"]);
    assert_eq!(all(model.edges().map(|edge| edge.line)), [12, 13]);
    assert_eq!(all::<&str>(model.labels(LocationId(1))), ["lit"]);
    assert_eq!(all::<&str>(model.invariant_text(LocationId(1))), ["x <= 2"]);
    assert_eq!(all::<&str>(model.guard_text(EdgeId(1))), ["x > 1"]);
    assert_eq!(all::<&str>(model.action_text(EdgeId(0))), ["x = 0; uses = 1 - uses"]);

    let error = Model::parse(&budget, "system:s\nplace").unwrap_err();
    assert_eq!((error.kind(), error.line(), error.column()), (ErrorKind::Syntax, Some(2), Some(1)));
    Ok(())
}

#[test]
fn a_witness_outlives_its_check_and_replays() -> Result<(), Error> {
    let budget = Budget::heap(1 << 20);
    let model = Model::parse(&budget, LAMP)?;
    let mut check = Check::labels(&budget, model.system(&budget)?, &["lit"], &Options::default())?;
    assert_eq!(check.run()?, Verdict::NonEmpty);
    let witness = check.witness(2)?;
    drop(check);
    assert_eq!(all(model.state_locations(witness.initial()))[0].name, "off");
    let (name, value): (Name, i64) = all(model.state_ints(witness.initial()))[0];
    assert_eq!((name.to_string(), value), ("uses".to_owned(), 0));

    let stem = counted(witness.stem_steps().map(|step: Step| step.ids));
    let cycle = counted(witness.cycle_steps().map(|step: Step| step.ids));
    let run = counted(witness.run().map(|(delay, step): (Fraction, Step)| (delay, step.ids)));
    let mut claim = Claim::default();
    claim.stem = &stem;
    claim.cycle = &cycle;
    claim.run = &run;
    claim.labels = &["lit"];
    replay(&budget, &model, &claim)?;
    let hasty = all(run.iter().map(|&(_, ids)| (Fraction::ZERO, ids)));
    claim.run = &hasty;
    assert_eq!(replay(&budget, &model, &claim).unwrap_err().kind(), ErrorKind::Rejected);
    Ok(())
}

#[test]
fn a_zeno_cycle_is_explained() -> Result<(), Error> {
    let budget = Budget::heap(1 << 20);
    let model = Model::parse(&budget, RETRY)?;
    let system = model.system(&budget)?;
    let mut check = Check::labels(&budget, system, &["trying"], &Options::default())?;
    assert_eq!(check.run()?, Verdict::Empty);
    let explanation = check.explain()?.unwrap();
    assert_eq!(counted::<Step>(explanation.cycle_steps())[0].ids, [1]);
    let [Reason::Blocking(by)] = counted(explanation.reasons())[..] else { panic!() };
    assert_eq!(
        (by.clock, by.comparison, by.value, by.line),
        (ClockId(0), Comparison::AtMost, 5, 12)
    );
    Ok(())
}

#[test]
fn a_graph_can_be_read() -> Result<(), Error> {
    let budget = Budget::heap(1 << 20);
    let model = Model::parse(&budget, LAMP)?;
    let system = model.system(&budget)?;
    let mut graph = Exploration::labels(&budget, system, GraphKind::Zg, &[], &Options::default())?;
    assert_eq!(graph.step(u64::MAX)?, None);
    assert_eq!((graph.nodes(), graph.edges()), (4, 4));
    let mut first = Vec::new();
    graph.for_each_edge(0, |edge| first.push(edge.target()))?;
    let node = graph.node(first[0]).unwrap();
    assert_eq!(all::<ZoneConstraint>(node.zone()), []);
    assert_eq!(node.guess().map(all::<ClockId>), None);
    Ok(())
}

/// Has only the methods that were required: one state, and a loop with this guard and a reset.
struct Loop(Comparison, i64);

impl System for Loop {
    fn clocks(&self) -> usize {
        1
    }

    fn state_size(&self) -> usize {
        1
    }

    fn bounds(&self, _clock: usize) -> ClockBounds {
        ClockBounds::new(Some(self.1), Some(self.1))
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        out.push(&[7], 0)
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        out.guard(0, self.0, self.1)?;
        out.reset(0)?;
        out.push(state, 1)
    }

    fn describe(&mut self, _state: &[u8], _out: &mut StateInfo<'_>) -> Result<(), Error> {
        Ok(())
    }
}

/// Has the optional methods too. It is neither `Send` nor `'static`, which a host need not be.
struct Named<'a>(&'a str, Loop, std::marker::PhantomData<*const ()>);

impl System for Named<'_> {
    fn clocks(&self) -> usize {
        self.1.clocks()
    }

    fn state_size(&self) -> usize {
        self.1.state_size()
    }

    fn bounds(&self, clock: usize) -> ClockBounds {
        self.1.bounds(clock)
    }

    fn initial(&mut self, out: &mut Transitions<'_>) -> Result<(), Error> {
        self.1.initial(out)
    }

    fn transitions(&mut self, state: &[u8], out: &mut Transitions<'_>) -> Result<(), Error> {
        self.1.transitions(state, out)
    }

    fn describe(&mut self, state: &[u8], out: &mut StateInfo<'_>) -> Result<(), Error> {
        self.1.describe(state, out)
    }

    fn outline(&self, state: &mut [u8]) -> bool {
        state.fill(0);
        true
    }

    fn atom(&self, index: usize) -> Option<Atom<'_>> {
        (index == 0).then_some(Atom::Int(self.0, 1))
    }

    fn value(&mut self, state: &[u8], _index: usize, _element: usize) -> Result<i64, Error> {
        Ok(state[0].into())
    }
}

#[test]
fn a_host_is_searched() -> Result<(), Error> {
    let budget = Budget::heap(1 << 20);
    let options = Options::default();
    for (constant, verdict) in [(0, Verdict::Empty), (1, Verdict::NonEmpty)] {
        let host = Loop(Comparison::AtMost, constant);
        assert_eq!(Check::labels(&budget, host, &[], &options)?.run()?, verdict);
    }
    let name = String::from("n");
    let mut host = Named(&name, Loop(Comparison::AtLeast, 1), std::marker::PhantomData);
    for (formula, verdict) in [("G n == 7", Verdict::Empty), ("F n == 8", Verdict::NonEmpty)] {
        let borrowed: &mut dyn System = &mut host;
        assert_eq!(Check::ltl(&budget, borrowed, formula, &options)?.run()?, verdict);
    }
    Ok(())
}

#[test]
fn a_monitor_watches_events_and_traces() -> Result<(), Error> {
    let budget = Budget::heap(1 << 20);
    let mut options = monitor::Options::default();
    options.ticks_per_unit = 10;
    let property = Property::pattern(&budget, "G(a -> F[<=30] b)", &["c"], &options)?;
    assert_eq!(property.event("c"), Some(monitor::Event(2)));
    let mut monitor = Monitor::new(&budget, &property)?;
    monitor.observe(Time::at(5), property.event("a"))?;
    assert_eq!(monitor.deadline(), Some(306));
    assert_eq!(monitor.observe(Time::at(306), None)?, monitor::Verdict::Violated);
    monitor.reset();

    let mut trace = Trace::new(&budget, monitor)?;
    trace.feed(b"# a comment\n1.5 a\n2")?;
    assert_eq!(trace.finish()?, monitor::Verdict::Inconclusive);
    assert_eq!((trace.events(), trace.observations(), trace.lines()), (1, 2, 3));
    assert_eq!(trace.deadline().unwrap().to_string(), "31.6");
    Ok(())
}
