//! Queries as plain data, at random and as text.

use fastrand::Rng;
use nonzeno::Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};

use super::network::{LABELS, Network, Test};

#[derive(Clone, Debug)]
pub enum Predicate {
    Constant(bool),
    /// A process, and the number of a location in the network.
    At(usize, usize),
    Label(usize),
    Test(Test),
    Deadlock,
    Timelock,
    Not(Box<Predicate>),
    And(Box<[Predicate; 2]>),
    Or(Box<[Predicate; 2]>),
    Imply(Box<[Predicate; 2]>),
}

impl Predicate {
    /// With operators nested up to `depth`.
    pub fn random(rng: &mut Rng, network: &Network, depth: usize) -> Self {
        if depth == 0 || rng.u8(..5) == 0 {
            return Self::atom(rng, network);
        }
        let operator = rng.u8(..7);
        let mut operand = || Self::random(rng, network, depth - 1);
        match operator {
            0 => operand().not(),
            1 | 2 => Self::And(Box::new([operand(), operand()])),
            3 => Self::Imply(Box::new([operand(), operand()])),
            _ => Self::Or(Box::new([operand(), operand()])),
        }
    }

    fn atom(rng: &mut Rng, network: &Network) -> Self {
        let how = rng.choice([Less, AtMost, Equal, NotEqual, AtLeast, Greater]).unwrap();
        let (x, y) = (rng.usize(..network.clocks), rng.usize(..network.clocks));
        let at = rng.usize(..network.locations.len());
        let label = rng.usize(..LABELS.len());
        match rng.u8(..20) {
            0 => Self::Constant(rng.bool()),
            1..=4 => Self::At(network.locations[at].process, at),
            5 | 6 if network.locations.iter().any(|it| it.labels >> label & 1 != 0) => {
                Self::Label(label)
            }
            7 => Self::Test(Test::Int(how, rng.i64(0..3))),
            8 | 9 => Self::Deadlock,
            10 | 11 => Self::Timelock,
            12..=14 if x != y && !network.has_offsets() => {
                Self::Test(Test::Difference(x, y, how, rng.i64(-1..=2)))
            }
            _ => Self::Test(Test::Clock(x, how, rng.i64(0..=3))),
        }
    }

    pub fn not(&self) -> Self {
        Self::Not(Box::new(self.clone()))
    }

    pub fn tests(&self) -> Vec<Test> {
        match self {
            Self::Test(test) => vec![*test],
            Self::Not(operand) => operand.tests(),
            Self::And(both) | Self::Or(both) | Self::Imply(both) => {
                both.iter().flat_map(Self::tests).collect()
            }
            _ => Vec::new(),
        }
    }

    /// With the constants of clocks multiplied by `scale`.
    pub fn text(&self, scale: i64) -> String {
        let binary = |[left, right]: &[Self; 2], operator: &str| {
            format!("({} {operator} {})", left.text(scale), right.text(scale))
        };
        match self {
            Self::Constant(value) => value.to_string(),
            Self::At(process, location) => format!("P{process}.l{location}"),
            Self::Label(label) => LABELS[*label].to_owned(),
            Self::Test(Test::Int(how, c)) => format!("n {} {c}", how.symbol()),
            Self::Test(Test::Clock(x, how, c)) => format!("x{x} {} {}", how.symbol(), c * scale),
            Self::Test(Test::Difference(x, y, how, c)) => {
                format!("x{x} - x{y} {} {}", how.symbol(), c * scale)
            }
            Self::Deadlock => "deadlock".to_owned(),
            Self::Timelock => "timelock".to_owned(),
            Self::Not(operand) => format!("!({})", operand.text(scale)),
            Self::And(both) => binary(both, "&&"),
            Self::Or(both) => binary(both, "||"),
            Self::Imply(both) => binary(both, "imply"),
        }
    }
}

/// What `sup` or `inf` measures: a clock, or else the int.
pub type Measure = Option<usize>;

#[derive(Clone, Debug)]
pub enum Asked {
    Possibly(Predicate),
    Invariantly(Predicate),
    PotentiallyAlways(Predicate),
    Eventually(Predicate),
    LeadsTo(Predicate, Predicate),
    Sup(Predicate, Vec<Measure>),
    Inf(Predicate, Vec<Measure>),
    NotZeno,
}

impl Asked {
    /// A query of each form, over two random predicates.
    pub fn each_form(rng: &mut Rng, network: &Network) -> [Self; 8] {
        let [p, q] = [2, 1].map(|depth| Predicate::random(rng, network, depth));
        let mut measures = vec![Some(rng.usize(..network.clocks)), None];
        rng.shuffle(&mut measures);
        [
            Self::Possibly(p.clone()),
            Self::Invariantly(q.clone()),
            Self::PotentiallyAlways(p.clone()),
            Self::Eventually(q.clone()),
            if rng.bool() {
                Self::LeadsTo(p.clone(), q.clone())
            } else {
                Self::LeadsTo(q.clone(), p.clone())
            },
            Self::Sup(q, measures.clone()),
            Self::Inf(p, measures),
            Self::NotZeno,
        ]
    }

    /// For a query on maximal paths: the trigger if there is one, and what a witness keeps.
    pub fn duty(&self) -> Option<(Option<&Predicate>, Predicate)> {
        match self {
            Self::PotentiallyAlways(p) => Some((None, p.clone())),
            Self::Eventually(p) => Some((None, p.not())),
            Self::LeadsTo(p, q) => Some((Some(p), q.not())),
            _ => None,
        }
    }

    /// Whether the library may refuse this. The timelocks on a path are told apart by diagonals.
    pub fn may_be_refused(&self, network: &Network) -> bool {
        network.has_offsets() && self.duty().is_some() && self.text(1).contains("timelock")
    }

    /// Whether a witness shows that the query is satisfied, and not that it is not.
    pub fn is_existential(&self) -> bool {
        matches!(self, Self::Possibly(_) | Self::PotentiallyAlways(_))
    }

    pub fn tests(&self) -> Vec<Test> {
        match self {
            Self::Possibly(p) | Self::Invariantly(p) => p.tests(),
            Self::PotentiallyAlways(p) | Self::Eventually(p) => p.tests(),
            Self::Sup(p, _) | Self::Inf(p, _) => p.tests(),
            Self::LeadsTo(p, q) => [p.tests(), q.tests()].concat(),
            Self::NotZeno => Vec::new(),
        }
    }

    pub fn text(&self, scale: i64) -> String {
        let list = |measures: &[Measure]| {
            let name = |measure: &Measure| measure.map_or("n".to_owned(), |x| format!("x{x}"));
            measures.iter().map(name).collect::<Vec<_>>().join(", ")
        };
        match self {
            Self::Possibly(p) => format!("E<> {}", p.text(scale)),
            Self::Invariantly(p) => format!("A[] {}", p.text(scale)),
            Self::PotentiallyAlways(p) => format!("E[] {}", p.text(scale)),
            Self::Eventually(p) => format!("A<> {}", p.text(scale)),
            Self::LeadsTo(p, q) => format!("{} --> {}", p.text(scale), q.text(scale)),
            Self::Sup(p, measures) => format!("sup{{{}}}: {}", p.text(scale), list(measures)),
            Self::Inf(p, measures) => format!("inf{{{}}}: {}", p.text(scale), list(measures)),
            Self::NotZeno => "A[] not zeno".to_owned(),
        }
    }
}
