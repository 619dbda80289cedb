//! Every way in which the core refuses a request. Messages use the Python interface's names.

/// The advice that ends each message about a search that is too long.
const NO_SEARCH: &str = "no search is needed for a common factor that covers the errors, at the full \
    range or times pairwise coprime cofactors, as design_moduli makes them";

pub type Result<T> = std::result::Result<T, Error>;

/// A refusal. Its message is the one that Python shows.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    // Fields, back ends and sizes.
    #[error("p must be a prime, but {0} is not; for a prime power, use ExtensionFieldPoly")]
    NotPrime(u64),
    #[error("no field has {0} elements, since that is no prime power")]
    NotPrimePower(u64),
    /// Holds the order that was asked for.
    #[error("GF({0}) is past the limit of 65536 (2^16) elements for a field that is not prime")]
    OrderLimit(u64),
    #[error("irreducible must have degree {expected} for this field, not {found}")]
    IrreducibleDegree { expected: usize, found: i64 },
    /// Holds the characteristic.
    #[error(
        "irreducible is reducible over GF({0}), so it makes no field; leave it out for Conway's"
    )]
    Reducible(u64),
    #[error("the tables of all the fields that this process has used are past the limit of 1 GiB")]
    TooManyFields,
    #[error("the zero polynomial has no factorisation, and every element is a root of it")]
    FactorsOfZero,
    /// Holds the name that was given.
    #[error(
        "ROBUST_CRT_BACKEND is {0:?}; set it to 'avx512', 'avx2', 'neon' or 'portable', or unset it"
    )]
    UnknownBackend(String),
    #[error("degree {degree} is past the limit of {limit} (2^24)")]
    DegreeLimit { degree: u128, limit: usize },
    #[error(
        "{what} could take {mebibytes} MiB, past the limit of {limit} MiB; use fewer or \
         smaller moduli"
    )]
    MemoryLimit { what: &'static str, mebibytes: u128, limit: u128 },

    // Reading polynomials, and their arithmetic.
    #[error("cannot read the polynomial at position {position} (near {near:?}): {problem}")]
    Text { position: usize, near: String, problem: String },
    #[error("division by the zero polynomial")]
    DivisionByZero,
    /// Holds the degree of the common factor.
    #[error("there is no inverse: the polynomial and the modulus share a factor of degree {0}")]
    NotInvertible(usize),

    // Making a code.
    #[error("moduli must hold {least} to {most} polynomials, not {found}")]
    ModuliCount { least: usize, most: usize, found: usize },
    /// Holds the position of the modulus.
    #[error("moduli[{0}] is zero or constant; a modulus needs degree 1 or more")]
    ConstantModulus(usize),
    #[error("level {level} does not exist; these moduli have levels 1 to {count}")]
    NoSuchLevel { level: i64, count: usize },
    #[error("{name} must be at least {least}, not {found}")]
    TooSmall { name: &'static str, least: i64, found: i64 },
    /// `asked` and `nearest` are choices of bounds, written as Python arguments.
    #[error("{asked} is not feasible for these moduli; the nearest feasible choice is {nearest}")]
    Infeasible { asked: String, nearest: String },

    // Encoding and reconstructing.
    #[error(
        "the message has degree {degree}, but must be below dynamic_range={range}; \
         shorten it or choose a lower level"
    )]
    MessageDegree { degree: usize, range: usize },
    #[error("residues has {found} entries for {expected} moduli; give one for each, in order")]
    ResidueCount { expected: usize, found: usize },
    #[error(
        "residues[{index}] has degree {degree}, but its modulus has degree {limit}; \
         reduce it, or check that the residues are in the order of the moduli"
    )]
    ResidueDegree { index: usize, degree: usize, limit: usize },
    #[error(
        "the residues fail a check: no message in range explains them with errors of degree \
         at most max_error_degree"
    )]
    Inconsistent,
    #[error("the residues that are left do not suffice for {needed}; they support {supported}")]
    TooManyLost { needed: String, supported: String },
    #[error("{what} belongs to the paper's Algorithm 1, which takes 2 moduli, not {found}")]
    NeedsTwoModuli { what: &'static str, found: usize },
    #[error("trace is the paper's Algorithm 1, which has one max_error_degree for both residues")]
    NeedsEqualBounds,
    #[error(
        "there is no solution: residues[{first}] and residues[{second}] differ modulo the gcd of \
         their moduli; for residues with errors, use RobustCRT or RealCRT"
    )]
    NoSolution { first: usize, second: usize },
    #[error(
        "a cascade tries every split of the moduli, so its limit is {limit} moduli, not {found}; \
         RobustCRT(moduli).levels is at least as good"
    )]
    TooManySplits { found: usize, limit: usize },

    // Correcting gross errors, and designing moduli.
    #[error(
        "no message lies within the radius: more than {radius} of the residues must be grossly \
         wrong, which is the most that is corrected with {lost} lost"
    )]
    PastRadius { radius: usize, lost: usize },
    #[error(
        "correct needs fewer lost residues than the distance, {distance}, but has {lost}; \
         reconstruct may still work, if the rest have only small errors"
    )]
    NoRadius { lost: usize, distance: usize },
    #[error(
        "no message lies within the weighted radius: twice the total degree of the wrong \
         cofactors, plus that of the lost ones, must be more than the {spare_degree} that the code \
         can spare"
    )]
    PastWeightedRadius { spare_degree: usize },
    #[error(
        "the weighted decoder needs moduli whose cofactors are pairwise coprime, and whose gcd has \
         a degree above max_error_degree and below dynamic_range, as design_moduli gives them; \
         so coprime moduli need max_error_degree=-1, and correct without weights serves every code"
    )]
    CannotWeigh,
    #[error(
        "the distance of this code needs a search over subsets of the moduli that is past the limit on work; {NO_SEARCH}"
    )]
    DistanceSearch,
    /// `wrong` is the number of grossly wrong residues at which the search became too long.
    #[error(
        "correcting this word needs a search over subsets of the moduli that is past the limit on \
         work; {}, and {NO_SEARCH}",
        cheaper_than_search(*wrong)
    )]
    CorrectionSearch { wrong: usize },
    #[error("count is {count}, past the limit of {most} moduli")]
    CountPastLimit { count: usize, most: usize },
    #[error("distance={distance} needs at least that many moduli, but count is {count}")]
    DistancePastCount { distance: usize, count: usize },
    #[error(
        "dynamic_range={range} is too short to share among {}: each needs a coefficient above \
         max_error_degree, so ask for at least {least}{}",
        sharers(*count, *needed_count),
        if *can_be_fewer { ", or for fewer moduli" } else { "" }
    )]
    RangeTooShort {
        range: usize,
        count: usize,
        needed_count: usize,
        least: u128,
        can_be_fewer: bool,
    },
    #[error(
        "GF({order}) has no {count} pairwise coprime cofactors that share the degree {total} evenly; \
         ask for fewer moduli, a longer dynamic_range or a larger p"
    )]
    TooFewCofactors { order: u64, count: usize, total: usize },

    // Real moduli.
    /// Holds the subject of the message: what is past the limit.
    #[error("{0} is past the precision limit: float64 carries at most 2^44 times max_error")]
    PrecisionLimit(String),
    /// Holds the subject of the message: the start and the bounds.
    #[error(
        "{0} is past the precision limit: a start must be at most 2^46 times max_error, and not so \
         large that adding the range leaves it unchanged"
    )]
    StartPrecision(String),
    #[error("sigma[{index}] must be positive, but holds {found}")]
    Sigma { index: usize, found: String },
    #[error("within must be positive, but holds {0}; for a value that is not known, pass NaN")]
    Within(String),
    #[error("choices has {found} different periods, too few to choose count={count} of them")]
    TooFewChoices { found: usize, count: usize },
    #[error(
        "no {count} of these choices have an lcm that reaches dynamic_range={range}; allow more \
         choices, or raise count"
    )]
    NoPeriods { count: usize, range: String },
    #[error("the search has {0}; give fewer choices, or longer ones")]
    DesignLimit(String),
}

/// The moduli that share a message, if any `needed_count` of the `count` must suffice.
fn sharers(count: usize, needed_count: usize) -> String {
    if needed_count == count {
        format!("{count} moduli")
    } else {
        format!("any {needed_count} of the {count} moduli, as the distance asks")
    }
}

/// What a caller can do if the search for `wrong` wrong residues is too long.
fn cheaper_than_search(wrong: usize) -> String {
    match wrong.checked_sub(1) {
        Some(radius) => format!("radius={radius} would work"),
        None => "with so many lost, only reconstruct can work".to_owned(),
    }
}
