//! What UPPAAL's files can hold that is not a network of timed automata, and the words that show it.

use super::lexer::{Kind, Token};
use crate::error::{Error, Position, error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Feature {
    Stopwatches,
    Reals,
    HybridClocks,
    Randomness,
    DynamicProcesses,
    Games,
    Charts,
    ExternalFunctions,
    Strings,
    Hooks,
    ValuePassing,
    Undirected,
    InputOutput,
}

/// UPPAAL's built-in functions of `double`s.
const REAL_FUNCTIONS: &str = "acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf \
    erfc exp exp2 expm1 fabs fdim fint floor fma fmax fmin fmod fpclassify hypot ilogb isfinite \
    isinf isnan isnormal isunordered ldexp lgamma ln log log10 log1p log2 logb nextafter pow round \
    signbit sin sinh sqrt tan tanh tgamma trunc";

const REAL_CONSTANTS: &str = "DBL_MAX DBL_MIN FLT_MAX FLT_MIN M_1_PI M_2_PI \
    M_2_SQRTPI M_E M_LN10 M_LN2 M_LOG10E M_LOG2E M_PI M_PI_2 M_PI_4 M_SQRT1_2 M_SQRT2";

const RANDOM_FUNCTIONS: &str = "random random_arcsine random_beta random_gamma random_normal \
    random_poisson random_tri random_weibull";

impl Feature {
    /// The feature that `word` belongs to where a value is expected, given the token after it.
    pub fn of_value(word: &str, next: Token<'_>) -> Option<Self> {
        let is_among = |words: &str| words.split(' ').any(|known| known == word);
        match (word, next.text) {
            ("spawn", _) if next.kind == Kind::Word => Some(Self::DynamicProcesses),
            ("exit" | "numOf" | "foreach", "(") => Some(Self::DynamicProcesses),
            (_, "(") if is_among(REAL_FUNCTIONS) => Some(Self::Reals),
            (_, "(") if is_among(RANDOM_FUNCTIONS) => Some(Self::Randomness),
            _ if is_among(REAL_CONSTANTS) => Some(Self::Reals),
            _ => None,
        }
    }

    /// The feature that `word` belongs to where a declaration or a type is expected.
    pub fn of_declaration(word: &str) -> Option<Self> {
        match word {
            "double" => Some(Self::Reals),
            "hybrid" => Some(Self::HybridClocks),
            "string" => Some(Self::Strings),
            "dynamic" => Some(Self::DynamicProcesses),
            "import" => Some(Self::ExternalFunctions),
            "before_update" | "after_update" => Some(Self::Hooks),
            "IO" => Some(Self::InputOutput),
            _ => None,
        }
    }

    /// Whether UPPAAL calls a function of this name unasked.
    pub fn is_hook(name: &str) -> bool {
        name.starts_with("__ON_") || matches!(name, "__before_update__" | "__after_update__")
    }

    fn name(self) -> &'static str {
        match self {
            Self::Stopwatches => "stopwatches and other clock rates (`x' == e`)",
            Self::Reals => "real numbers (`double`, of UPPAAL SMC)",
            Self::HybridClocks => "hybrid clocks (of UPPAAL SMC and Stratego)",
            Self::Randomness => "random numbers (of UPPAAL SMC)",
            Self::DynamicProcesses => "dynamic templates (`spawn` and `exit`, of UPPAAL SMC)",
            Self::Games => "games (uncontrollable edges, of UPPAAL Tiga and Stratego)",
            Self::Charts => "live sequence charts (LSC)",
            Self::ExternalFunctions => "external functions (`import`)",
            Self::Strings => "strings that are not constants in UTF-8 without `\\`",
            Self::Hooks => "hooks (`before_update`, `after_update` and `__ON_...__`)",
            Self::ValuePassing => "channels that carry values",
            Self::Undirected => "CSP synchronisations (a channel without `!` or `?`)",
            Self::InputOutput => "timed I/O automata (`IO`, of ECDAR)",
        }
    }

    pub fn refusal(self, at: Position) -> Error {
        error!(Unsupported, "{} are not supported", self.name()).at(at.line, at.column)
    }
}
